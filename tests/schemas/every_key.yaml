# A place for each kind of map and word. Paths lead to the examples' assets.
version: 1
image: {width: 4, height: 4, samples: 1, noise: 0.01, exposure: -1, tone: neutral, aovs: [normal]}
integrator: {type: path}
camera: {type: orthographic, height: 3}
lights:
  - {type: directional, direction: [0, -1, 0]}
  - {type: point, position: [0, 3, 0]}
  - {type: area, position: [0, 3, 0], look_at: [0, 0, 0], size: [1, 2]}
  - {type: environment, sky: "#aabbff"}
  - {type: ambient, color: 0.5}
fields:
  corner: {shape: box, vertex: 1, method: mean_value, colormap: gray, interpolate: color}
  layered: {shape: box, layers: [{depth: 0.1, color: surface}, {depth: 50%, color: {field: corner}}]}
  fruit:
    mesh: ../../scenes/assets/orange.obj
    parts: {skin: {section: ../../scenes/assets/orange_cut.jpg, section_mode: sweep}}
  decal:
    bounds: fit
    regions: nested
    inflate: 1
    curves:
      - {circle: {radius: 3}, stops: [{t: 0, value: 1}], slopes: [{t: 0, value: 1}]}
      - {ellipse: {radii: [0.2, 0.3], center: [2, 0]}, values: [x], slopes: nx}
      - {parametric: {x: cos(2*pi*t), y: sin(2*pi*t)}, values: 0}
objects:
  - shape: plane
    shading: flat
    normals: weighted
    transform: {rotate: {axis: [0, 1, 0], angle: 20}}
    material: {type: diffuse, color: {checker: [0, 1]}, bump: {field: decal}}
  - shape: box
    shells: separate
    nested: cavity
    vertex_colors: auto
    cut: [{wedge: [{point: [0, 0, 0], normal: [0, 0, 1]}]}]
    material: {type: glossy, color: {field: corner, space: world}}
    cap_material: {type: glass}
  - mesh: ../../scenes/deform/cage.obj
    cage: {mesh: ../../scenes/deform/cage.obj}
    pose: ../../scenes/deform/leaping.obj
    material: {type: mirror}
  - curves: [{svg: ../../scenes/curves/emblem.svg}]
    regions: painted
    surface: flat
    tolerance: 0.1
    material: {type: emissive}
    cap_material: {type: file, relief: 0.01}
  - medium: {field: corner, cells: 64}
  - iso_surface: {field: corner, cells: 64, where: inside}
