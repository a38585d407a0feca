version: 1
curves:
  - &outer {path: "M 0 0 h 9 a 2 3 10 0 1 0 9 Q 5 12 3 9 t -3 0 z", values: ["t < 0.5 ? x : ny"]}
  - {<<: *outer, path: "m 2 2 c 1 0 1 1 0 1 s -1 -1 0 -1"}
  - {spline: [[4, 4], [5, 4], [5, 5]], stops: [{t: 0, value: 1}, {t: 0.5, value: 2}]}
