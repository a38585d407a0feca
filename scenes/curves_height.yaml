# A height field over four curves, after Hormann 2004, Figure 12, coloured by its height.
version: 1
image: {width: 800, height: 520, samples: 32}
camera: {direction: [-0.15, -0.8, -1]}
lights:
  - {type: directional, direction: [1, -1.2, -0.5], intensity: 2.6, angle: 12}
  - {type: environment, sky: "#dfe8f5", ground: "#5b5650", intensity: 0.25}
  - {type: ambient, intensity: 0.17}
objects:
  - curves: curves/hills.yaml
    surface: height
    colormap: ["#1f6f8f", "#4fae6a", "#d9cf6a", "#c9783f", "#fff6ea"]
    material: {type: glossy, roughness: 0.35}
    transform: {rotate: [-90, 0, 0]}
  - shape: ground
    transform: {translate: [0, -0.1, 0]}
    material: {color: "#565b66"}
