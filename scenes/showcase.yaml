# No solid here has a 3D texture or a voxel: each inside is worked out where the rays hit.
# For the README, it is rendered with --set image.noise=0.002 --samples 512.
version: 1
image: {width: 1200, height: 560, samples: 32}
integrator: {type: path, max_bounces: 4, clamp: 0.5}
camera: {position: [0, 3.1, 9], look_at: [0, 0.72, 0], fov: 21}
lights:
  - {type: area, position: [-4, 7, 6], look_at: [0, 0, 0], size: [4, 4], intensity: 14, color: "#fff3e2"}
  - {type: area, position: [7, 4, 2], look_at: [0, 1, 0], size: [1.5, 4], intensity: 7, color: "#cfe2ff"}
  - {type: environment, sky: "#b9c8e0", ground: "#20222a", intensity: 0.3}
fields:
  melon: {mesh: assets/melon.obj, section: assets/melon_cut.jpg}
  orange: {mesh: assets/orange.obj, section: assets/orange_cut.jpg, section_mode: sweep, section_axis: [0, 0, 1]}
  granite: {mesh: assets/ball.obj, swatch: assets/granite.jpg, swatch_size: 35%}
  wood: {mesh: assets/knot.obj, swatch: assets/wood.jpg, swatch_size: 35%}
  stone: {mesh: assets/agate.obj, texture: assets/agate.png, interpolate: uv}
objects:
  # One picture of a cut, scattered by depth.
  - mesh: assets/melon.obj
    transform: {scale: 1.12, rotate: [8, -50, 0], translate: [0.05, 1.11, -0.3]}
    material: {type: glossy, color: {field: melon}, roughness: 0.22}
    cap_material: {color: {field: melon}}
    cut:
      - wedge:
          - {point: [0, 0, 0], normal: [-0.1, 0.2, 1]}
          - {point: [0, 0, 0], normal: [1, 0.2, -0.05]}
          - {point: [0, -0.3, 0], normal: [0, 1, 0]}
  - mesh: assets/melon.obj
    transform: {scale: 0.85, rotate: [-14, -12, 0], translate: [-1.15, 0.85, 1.6]}
    material: {type: glossy, color: {field: melon}, roughness: 0.22}
    cap_material: {type: glossy, color: {field: melon}, roughness: 0.14}
    cut:
      - {point: [0, 0, 0.14], normal: [0, 0, 1]}
      - {point: [0, 0, -0.12], normal: [0, 0, -1]}
      - {point: [0, 0, 0], normal: [0.65, 1, 0]}
      - {point: [0, 0, 0], normal: [-0.65, 1, 0]}
  # Another, swept along an axis.
  - mesh: assets/orange.obj
    transform: {scale: 0.46, rotate: [-26, 16, 0], translate: [1.15, 0.45, 1.7]}
    material: {type: glossy, color: {field: orange}, roughness: 0.3}
    cap_material: {color: {field: orange}}
    cut:
      - {point: [0, 0, 0.1], normal: [0.15, 0, 1]}
  # Swatches of granite and wood, under vertex colours.
  - mesh: assets/ball.obj
    transform: {scale: 0.6, rotate: [10, -52, 0], translate: [2.5, 0.56, 0.85]}
    material: {type: glossy, color: {field: granite}, roughness: 0.15}
    cap_material: {color: {field: granite}}
    cut:
      - wedge:
          - {point: [0, 0, 0.05], normal: [0, 0, 1]}
          - {point: [0, -0.2, 0], normal: [0, 1, 0]}
  - mesh: assets/knot.obj
    transform: {scale: 0.88, rotate: [-12, 20, 0], translate: [-2.45, 1.0, -0.6]}
    material: {type: glossy, color: {field: wood}, roughness: 0.15}
    cap_material: {color: {field: wood}}
    cut:
      - {point: [0, 0, 0.27], normal: [0, 0, 1]}
  # The skin's own texture, carried inside through its uv.
  - mesh: assets/agate.obj
    transform: {scale: 1.0, rotate: [0, -42, 0], translate: [2.25, 1.0, -1.5]}
    material: {type: glossy, color: {field: stone}, roughness: 0.12}
    cap_material: {color: {field: stone}}
    cut:
      - wedge:
          - {point: [0, 0, 0], normal: [0, 0, 1]}
          - {point: [0, 0, 0], normal: [1, 0, 0.25]}
          - {point: [0, -0.35, 0], normal: [0, 1, 0]}
  - shape: ground
    material: {type: glossy, color: "#2f333c", roughness: 0.3}
