# Sharp highlights from a small light, and reflections between the objects.
image: {width: 128, height: 128, samples: 32, aovs: [variance]}
integrator: path
camera: {position: [0, 2.5, 6], look_at: [0, -0.3, 0]}
lights:
  - {type: area, position: [-3, 4, 2], look_at: [0, 0, 0], size: 0.7, intensity: 110}
  - {type: environment, sky: 0.5, ground: 0.2}
objects:
  - {shape: sphere, material: {type: glossy, roughness: 0.15, color: [0.6, 0.3, 0.2]}}
  - shape: torus
    material: {type: glossy, metallic: 1, color: [0.9, 0.7, 0.3]}
    transform: {scale: 0.6, translate: [-0.9, -0.75, 1.2]}
  - {shape: ground, material: {type: glossy, color: 0.4}}
