# Shapes carved out of a textured solid: each shows the stone that lies where its surface is. The
# egg's texture is carried inside by its uv on the left, and by its colour on the right.
version: 1
image: {width: 900, height: 500, samples: 32}
camera: {position: [0, 1.8, 7.5], look_at: [0, -0.1, 0], fov: 22}
lights:
  - {type: directional, direction: [-0.45, -1, -0.8], intensity: 2.4, angle: 14}
  - {type: environment, sky: "#dfe8f5", ground: "#8a8580", intensity: 0.6}
fields:
  banded: {mesh: assets/agate.obj, texture: assets/agate.png, interpolate: uv}
  blended: {mesh: assets/agate.obj, texture: assets/agate.png}
objects:
  # The lower part of the egg, and a ring that is left standing where the rest was.
  - mesh: assets/agate.obj
    material: {type: glossy, color: {field: banded}, roughness: 0.15}
    cut: [{point: [0, -0.2, 0], normal: [0, 1, 0]}]
    transform: &egg {translate: [-1.2, 0, 0]}
  - shape: torus
    material: {type: glossy, color: {field: banded, space: world, transform: *egg}, roughness: 0.15}
    transform: {scale: 0.76, rotate: [90, 15, 0], translate: [-1.2, 0.05, 0]}
  # A knot from an egg that is flattened to fit it.
  - mesh: assets/knot.obj
    material:
      type: glossy
      color: {field: blended, transform: {scale: [1.4, 1.2, 0.7]}}
      roughness: 0.15
    transform: {scale: 0.9, rotate: [0, -15, 60], translate: [1.15, -0.05, 0]}
  - shape: ground
    material: {color: "#6d6a68"}
