# Three curves that carry their own normals, after Hormann 2004, Figure 11. See the field with
#   cevian refine scenes/curves/normals.yaml -o normals.png --lic streamlines.png
version: 1
curves:
  - spline: [[-3, 0], [-2.2, -1.8], [-0.2, -1.3], [2, -2], [3.1, -0.2], [2, 1.9], [0.2, 1.3], [-1.9, 2]]
    values: [nx, ny]
  - ellipse: {center: [-1.5, 0.2], radii: [0.75, 0.4], rotate: 60}
    values: [nx, ny]
  - parametric:
      x: 1.5 + (0.55 + 0.12*cos(6*pi*t))*cos(2*pi*t)
      y: -0.1 + (0.55 + 0.12*cos(6*pi*t))*sin(2*pi*t)
    values: [nx, ny]
