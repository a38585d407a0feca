# A knot cut open. Its vertex colours carry on inside, with no field to declare.
version: 1
image: {width: 800, height: 600, samples: 32}
camera: {direction: [-0.25, -1, -0.9]}
lights:
  - {type: directional, direction: [1, -2.2, -0.6], intensity: 2.1, angle: 14}
  - {type: environment, sky: "#dfe8f5", ground: "#5b5650", intensity: 0.5}
objects:
  - mesh: assets/knot.obj
    transform: {rotate: [-90, 0, 0]}
    material: {type: glossy, roughness: 0.25}
    cap_material: {type: diffuse}
    cut:
      - {point: [0, 0, 0.27], normal: [0, 0, 1]}
  - shape: ground
    material: {color: "#565b66"}
