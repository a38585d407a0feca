# Each visible region of a drawing is raised into a cushion, and keeps its colours.
version: 1
image: {width: 900, height: 630, samples: 8}
integrator: {max_bounces: 1}
camera: {type: orthographic, position: [200, 140, 100], direction: [0, 0, -1], height: 280}
lights:
  - {type: directional, direction: [1, -1, -1.1], intensity: 2.8}
  - {type: ambient, intensity: 0.45}
objects:
  - curves: curves/lily.svg
    inflate: 1.5
    tolerance: 3e-3
    material: {type: glossy, roughness: 0.35}
