# A coarse mesh, a box, and the soft shadow of another box that is out of view.
image: {width: 128, height: 128, samples: 32, aovs: [variance]}
integrator: path
camera: {position: [0, 2.5, 6], look_at: [0, -0.3, 0]}
lights:
  - {type: directional, direction: [0.8, -1, -0.2], intensity: 2.2, angle: 3}
  - {type: environment, sky: 0.5, ground: 0.2}
objects:
  - {mesh: ../../../scenes/assets/pentagons.obj, material: {color: [0.6, 0.3, 0.2]}, crease_angle: 180}
  - {shape: box, material: {color: [0.2, 0.4, 0.6]}, transform: {scale: 0.3, translate: [-1, -0.7, 1.2]}}
  - {shape: box, transform: {scale: 0.15, translate: [-2.6, 3, 2.4]}}
  - {shape: ground, material: {color: 0.5}}
