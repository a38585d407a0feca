# Four nested polygons with a colour on each vertex, after Hormann 2004, Figure 5.
version: 1
curves:
  - polygon: [[-3, -2], [0, -1.5], [3, -2], [2.5, 0], [3.1, 2], [0.3, 1.6], [-1.2, 2.2], [-3.1, 1.3]]
    values: ["#e8402f", "#ff9a1f", "#ffe14a", "#4fc24a", "#14b8b0", "#2a6fe0", "#7a3fd0", "#e0409a"]
  - polygon: [[-2.3, -1.2], [-0.5, -0.8], [-0.2, 0.7], [-1.3, 1.4], [-2.4, 0.7]]
    values: ["#ffd23f", "#e8402f", "#14b8b0", "#ffffff", "#ff7a1f"]
  - polygon: [[-1.8, -0.6], [-0.8, -0.3], [-1.2, 0.8], [-1.9, 0.4]]
    values: ["#2a6fe0", "#4fc24a", "#e8402f", "#ffe14a"]
  - polygon: [[0.7, -0.7], [1.9, -1.1], [1.4, 0], [2, 1], [0.8, 0.7]]
    values: ["#7a3fd0", "#e0409a", "#ffffff", "#ffe14a", "#4fc24a"]
