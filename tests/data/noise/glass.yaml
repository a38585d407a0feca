# The caustic under the glass is found only by rare, bright paths: the hardest case for a variance.
image: {width: 128, height: 128, samples: 32, aovs: [variance]}
integrator: path
camera: {position: [0, 2.5, 6], look_at: [0, -0.3, 0]}
lights:
  - {type: area, position: [-3, 4, 2], look_at: [0, 0, 0], size: 1.5, intensity: 25}
  - {type: environment, sky: 0.5, ground: 0.2}
objects:
  - {shape: sphere, material: {type: glass}}
  - {shape: box, material: {color: [0.6, 0.3, 0.2]}, transform: {scale: 0.3, translate: [-1, -0.7, 1.2]}}
  - {shape: ground, material: {color: {checker: [0.2, 0.6], squares: 1}}}
