# An SVG drawing of overlapping shapes, whose outlines' colours shade the regions between them.
version: 1
image: {width: 900, height: 630, samples: 4}
camera: {type: orthographic, position: [200, 140, 100], direction: [0, 0, -1], height: 280}
objects:
  - {curves: curves/lily.svg, regions: painted, material: {type: emissive}}
