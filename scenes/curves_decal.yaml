# A drawing's outlines colour a box and emboss it. Neither field has a resolution.
version: 1
image: {width: 800, height: 600, samples: 16}
camera: {direction: [-0.6, -0.55, -1]}
lights:
  - {type: directional, direction: [0.25, -1, -0.9], intensity: 2.5, angle: 6}
  - {type: directional, direction: [-1, -0.4, 0.1], intensity: 1.2, angle: 6}
  - {type: ambient, intensity: 0.15}
fields:
  enamel: {curves: curves/emblem.svg, bounds: [0, 0, 200, 200], outside: "#e9dfc8", tolerance: 4e-3}
objects:
  - shape: box
    material: {color: {field: enamel}, bump: {field: enamel, height: 0.12}}
  - shape: ground
    material: {color: "#6d6a68"}
