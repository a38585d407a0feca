# Iso-surfaces. On the left, levels of a scalar field. Then levels of one vertex's coordinate
# function, inside a box and outside it (Floater, Kós and Reimers 2005).
version: 1
image: {width: 1000, height: 460, samples: 32}
camera: {position: [0, 3.6, 10], look_at: [0, -0.05, 0], fov: 17}
lights:
  - {type: directional, direction: [0.3, -0.9, -1], intensity: 2, angle: 14}
  - {type: environment, sky: "#dfe8f5", ground: "#8a8580", intensity: 0.4}
  - {type: ambient, intensity: 0.25}
fields:
  heat: {mesh: assets/geode.obj, values: assets/geode.csv, colormap: inferno, range: [0.1, 1]}
  corner: {shape: box, vertex: 4, colormap: viridis, range: [-0.15, 0.6]}
objects:
  - iso_surface: {field: heat, levels: [0.5, 0.62, 0.75, 0.9]}
    material: &paint {type: glossy, roughness: 0.3}
    cut:
      - wedge:
          - {point: [0, 0, 0], normal: [0, 0, 1]}
          - {point: [0, -0.1, 0], normal: [0, 1, 0]}
    transform: {translate: [-2.05, 0, 0]}
  - iso_surface: {field: corner, levels: [0.02, 0.06, 0.125, 0.22, 0.36, 0.55]}
    material: *paint
    transform:  {scale: 0.6, rotate: [0, -35, 0], translate: [0.05, -0.42, 0]}
  - iso_surface: {field: corner, levels: [0.125, 0.22, 0.36, 0.55], where: outside,
                  bounds: [-1, -1, -1, 1.8, 1.8, 1]}
    material: *paint
    transform: &second {scale: 0.55, rotate: [0, -15, 0], translate: [1.9, -0.47, 0]}
  - shape: box
    material: {color: "#d9d5cc"}
    transform: *second
  - shape: ground
    material: {color: "#8b8f98"}
