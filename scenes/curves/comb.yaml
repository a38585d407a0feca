# A concave polygon on which the methods differ most:
#   cevian plot scenes/curves/comb.yaml --vertex 4 --method mean_value,max_entropy,harmonic -o plot.png
version: 1
curves:
  - polygon: [[0, 0], [5, 0], [5, 4], [3.7, 4], [3.7, 1.4], [3.2, 1.4], [3.2, 3.2], [1.8, 3.2],
              [1.8, 1.4], [1.3, 1.4], [1.3, 4], [0, 4]]
    values: [[0.02, 0.05, 0.3], [0.02, 0.3, 0.3], [1, 0.7, 0.05], [1, 0.7, 0.05], [0.05, 0.3, 0.4],
             [0.05, 0.3, 0.4], [0.9, 0.05, 0.1], [0.9, 0.05, 0.1], [0.05, 0.2, 0.4],
             [0.05, 0.2, 0.4], [0.5, 0.9, 0.9], [0.5, 0.9, 0.9]]
