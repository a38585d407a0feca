# No solid here has a 3D texture or a voxel: each inside is interpolated from its surface.
version: 1
image: {width: 1200, height: 560, samples: 32}
integrator: {type: path, max_bounces: 4, clamp: 0.5}
camera: {position: [0, 3.1, 9], look_at: [0, 0.72, 0], fov: 21}
lights:
  - {type: area, position: [-4, 7, 6], look_at: [0, 0, 0], size: [4, 4], intensity: 14, color: "#fff3e2"}
  - {type: area, position: [7, 4, 2], look_at: [0, 1, 0], size: [1.5, 4], intensity: 7, color: "#cfe2ff"}
  - {type: environment, sky: "#b9c8e0", ground: "#20222a", intensity: 0.3}
fields:
  stone: {mesh: assets/agate.obj, texture: assets/agate.png, interpolate: uv}
  heat: {mesh: assets/geode.obj, values: assets/geode.csv, colormap: inferno, range: [-0.1, 1.15]}
  flesh: {mesh: assets/melon.obj, texture: assets/melon_flesh.jpg, interpolate: uv, nested: solid}
  melon:
    mesh: assets/melon.obj
    texture: assets/melon.jpg
    interpolate: uv
    nested: solid
    layers:
      - {depth: 0.016, color: surface}
      - {depth: 0.035, color: "#8fc45a"}
      - {depth: 0.075, color: "#e4efb8"}
      - {depth: 0.11, color: "#f8e9cf"}
      - {depth: 0.17, color: {field: flesh}}
objects:
  # Layers by depth. The seeds are parts of their own, and too thin to reach the second layer.
  - mesh: assets/melon.obj
    nested: solid
    transform: {scale: 1.08, rotate: [-24, -30, 0], translate: [0.1, 1.07, -0.1]}
    material: {type: glossy, color: {field: melon}, roughness: 0.22}
    cap_material: {type: glossy, color: {field: melon}, roughness: 0.14}
    cut:
      - {point: [0, 0, 0], normal: [0, 0, 1]}
  - mesh: assets/melon.obj
    nested: solid
    transform: {scale: 0.85, rotate: [-14, -12, 0], translate: [-1.05, 0.85, 1.75]}
    material: {type: glossy, color: {field: melon}, roughness: 0.22}
    cap_material: {type: glossy, color: {field: melon}, roughness: 0.14}
    cut:
      - {point: [0, 0, 0], normal: [0, 0, 1]}
      - {point: [0, 0, -0.25], normal: [0, 0, -1]}
      - {point: [0, 0, 0], normal: [0.65, 1, 0]}
      - {point: [0, 0, 0], normal: [-0.65, 1, 0]}
  # A texture, through uv.
  - mesh: assets/agate.obj
    transform: {scale: 1.0, rotate: [0, -42, 0], translate: [1.95, 1.0, -1.3]}
    material: {type: glossy, color: {field: stone}, roughness: 0.12}
    cap_material: {color: {field: stone}}
    cut:
      - wedge:
          - {point: [0, 0, 0], normal: [0, 0, 1]}
          - {point: [0, 0, 0], normal: [1, 0, 0.25]}
          - {point: [0, -0.35, 0], normal: [0, 1, 0]}
  # Vertex colours.
  - mesh: assets/knot.obj
    transform: {scale: 0.88, rotate: [-12, 20, 0], translate: [-2.45, 1.0, -0.6]}
    material: {type: glossy, roughness: 0.15}
    cap_material: {type: diffuse}
    cut:
      - {point: [0, 0, 0.27], normal: [0, 0, 1]}
  # A table of numbers, and a cavity.
  - mesh: assets/geode.obj
    transform: {scale: 0.62, rotate: [22, -38, 0], translate: [2.5, 0.62, 0.7]}
    material: {type: glossy, color: {field: heat}, roughness: 0.25}
    cap_material: {color: {field: heat}}
    cut:
      - wedge:
          - {point: [0, 0, 0], normal: [0, 0, 1]}
          - {point: [0, -0.1, 0], normal: [0, 1, 0]}
  # Only 32 faces, with normals and colours interpolated over each whole face.
  - mesh: assets/ball.obj
    transform: {scale: 0.36, translate: [1.2, 0.35, 1.7]}
    material: {type: glossy, roughness: 0.1}
  - shape: ground
    material: {type: glossy, color: "#2f333c", roughness: 0.3}
