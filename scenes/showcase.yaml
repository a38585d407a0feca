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
objects:
  # A texture, through uv.
  - mesh: assets/agate.obj
    transform: {scale: 1.12, rotate: [0, -30, 0], translate: [0, 1.12, 0]}
    material: {type: glossy, color: {field: stone}, roughness: 0.12}
    cap_material: {color: {field: stone}}
    cut:
      - wedge:
          - {point: [0, 0, 0], normal: [0, 0, 1]}
          - {point: [0, 0, 0], normal: [1, 0, 0.25]}
          - {point: [0, -0.35, 0], normal: [0, 1, 0]}
  # Vertex colours.
  - mesh: assets/knot.obj
    transform: {scale: 0.88, rotate: [-12, 20, 0], translate: [-2.3, 1.0, -0.3]}
    material: {type: glossy, roughness: 0.15}
    cap_material: {type: diffuse}
    cut:
      - {point: [0, 0, 0.27], normal: [0, 0, 1]}
  # A table of numbers, and a cavity.
  - mesh: assets/geode.obj
    transform: {scale: 0.92, rotate: [22, -38, 0], translate: [2.2, 0.92, -0.2]}
    material: {type: glossy, color: {field: heat}, roughness: 0.25}
    cap_material: {color: {field: heat}}
    cut:
      - wedge:
          - {point: [0, 0, 0], normal: [0, 0, 1]}
          - {point: [0, -0.1, 0], normal: [0, 1, 0]}
  # Only 32 faces, with normals and colours interpolated over each whole face.
  - mesh: assets/ball.obj
    transform: {scale: 0.42, translate: [1.15, 0.41, 1.6]}
    material: {type: glossy, roughness: 0.1}
  - shape: ground
    material: {type: glossy, color: "#2f333c", roughness: 0.3}
