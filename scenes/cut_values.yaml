# A number on each vertex, high around a cavity and low outside, through a colour map.
version: 1
image: {width: 800, height: 600, samples: 32}
camera: {direction: [-0.7, -0.6, -1]}
lights:
  - {type: directional, direction: [-0.5, -1.1, -1], intensity: 2.3, angle: 14}
  - {type: environment, sky: "#dfe8f5", ground: "#8a8580", intensity: 0.6}
fields:
  heat: {mesh: assets/geode.obj, values: assets/geode.csv, colormap: inferno}
objects:
  - mesh: assets/geode.obj
    material: {type: glossy, color: {field: heat}, roughness: 0.35}
    cut:
      - wedge:
          - {point: [0, 0, 0], normal: [0, 0, 1]}
          - {point: [0, -0.1, 0], normal: [0, 1, 0]}
  - shape: ground
    material: {color: "#8b8f98"}
