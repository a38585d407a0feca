# A blend surface between two rings of vertices, after Hormann 2004, Figure 8. On the left it has
# its own normals; on the right, normals that are interpolated like its positions.
version: 1
image: {width: 1000, height: 440, samples: 32}
camera: {direction: [0, -0.95, -1], fov: 18}
lights:
  - {type: directional, direction: [1, -1.3, -0.7], intensity: 2.6, angle: 12}
  - {type: environment, sky: "#dfe8f5", ground: "#5b5650", intensity: 0.25}
  - {type: ambient, intensity: 0.17}
objects:
  - &blend
    curves: curves/rings.yaml
    surface: blend
    material: {type: glossy, color: "#2f9fb5", roughness: 0.3}
    transform: {rotate: [-90, 0, 0], translate: [2.2, 0, 0]}
  - {<<: *blend, normals: recompute, transform: {rotate: [-90, 0, 0], translate: [-2.2, 0, 0]}}
  - shape: ground
    material: {color: "#77736e"}
