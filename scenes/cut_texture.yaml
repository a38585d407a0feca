# A textured egg with a wedge cut out. Interpolated uv carry the bands through the stone
# (Ju et al. 2005, section 4.2).
version: 1
image: {width: 800, height: 600, samples: 32}
camera: {direction: [-0.75, -0.45, -1]}
lights:
  - {type: directional, direction: [-0.45, -1, -1], intensity: 2.4, angle: 14}
  - {type: environment, sky: "#dfe8f5", ground: "#8a8580", intensity: 0.6}
fields:
  stone: {mesh: assets/agate.obj, texture: assets/agate.png, interpolate: uv}
objects:
  - mesh: assets/agate.obj
    material: {type: glossy, color: {field: stone}, roughness: 0.15}
    cut:
      - wedge:
          - {point: [0, 0, 0], normal: [0, 0, 1]}
          - {point: [0, 0, 0], normal: [1, 0, 0.25]}
          - {point: [0, -0.35, 0], normal: [0, 1, 0]}
  - shape: ground
    material: {color: "#6d6a68"}
