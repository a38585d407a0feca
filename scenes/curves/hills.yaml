# Heights along four curves, after Hormann 2004, Figure 12.
version: 1
curves:
  - parametric:
      x: (2.9 + 0.25*cos(10*pi*t))*cos(2*pi*t)
      y: (2.2 + 0.2*cos(10*pi*t))*sin(2*pi*t)
    values: 0.25 + 0.2*sin(8*pi*t)
  - circle: {center: [-1.25, 0.45], radius: 0.6}
    values: 1.35 + 0.1*cos(6*pi*t)
  - ellipse: {center: [1.2, 0.55], radii: [0.75, 0.45], rotate: -25}
    values: 0.95 + 0.25*(x - 1.2)
  - spline: [[-0.5, -1.1], [0.2, -1.45], [0.9, -1.05], [0.2, -0.7]]
    values: [0, 0.1, 0.05, 0.15]
