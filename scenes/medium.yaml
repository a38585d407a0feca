# Fields as participating media. On the left, a transfer function picks thin, glowing shells out of
# a scalar field. On the right, a knot's vertex colours tint the light that passes through it.
# Where the knot passes close by itself its colours overshoot, and the render warns of that.
version: 1
image: {width: 900, height: 500, samples: 32}
camera: {position: [0, 1.9, 7], look_at: [0, -0.15, 0], fov: 24}
lights:
  - {type: directional, direction: [0.35, -1, 0.5], intensity: 1.6, angle: 5}
  - {type: environment, sky: "#39445c", ground: "#20222a", intensity: 1}
fields:
  heat: {mesh: assets/geode.obj, values: assets/geode.csv, colormap: inferno}
  stripes: {mesh: assets/knot.obj}
objects:
  - medium:
      field: heat
      absorption: 2.5
      emission: 4
      transfer: [[0.15, 1], [0.3, 0.1], [0.52, 0.05], [0.56, 2], [0.6, 0.05], [0.78, 0.05], [0.9, 3]]
    transform: {translate: [-1.3, 0, 0]}
  - medium: {field: stripes, absorption: 7, emission: 2.5, tint: 0.9}
    transform: {translate: [1.25, 0.05, 0], rotate: [0, -15, 60]}
  - shape: ground
    material: {color: "#5a5d66"}
