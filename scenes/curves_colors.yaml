# Colours between nested polygons, after Hormann 2004, Figure 5: a flat shape with holes.
version: 1
image: {width: 800, height: 560, samples: 32}
camera: {direction: [0, -1, -0.35]}
lights:
  - {type: directional, direction: [0.7, -1.6, 0.6], intensity: 2, angle: 16}
  - {type: environment, intensity: 0.2}
  - {type: ambient, intensity: 0.2}
objects:
  - curves: curves/islands.yaml
    transform: {rotate: [-90, 0, 0]}
  - shape: ground
    transform: {translate: [0, -0.25, 0]}
    material: {color: "#c9ccd2"}
