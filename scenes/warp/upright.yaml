# Around the tower in lighthouse.png, in pixels from the top left corner.
version: 1
curves:
  - polygon: [[160, 290], [163, 230], [166, 170], [167, 120], [167, 80], [171, 55], [183, 38],
              [200, 32], [217, 38], [229, 55], [233, 80], [233, 120], [234, 170], [237, 230], [240, 290]]
