# A wavy hill with a hole in its top, which a blend surface fills. On the left the patch has only the
# positions of the rim. On the right it also has the hill's slopes there, and leaves no crease.
version: 1
image: {width: 1000, height: 360, samples: 32}
integrator: {max_bounces: 1}
camera: {position: [0, 8.4, 17], direction: [0, -0.483, -1], fov: 9.6}
lights:
  - {type: directional, direction: [1, -0.9, -0.45], intensity: 2.8, angle: 6}
  - {type: ambient, intensity: 0.3}
objects:
  - &hill
    curves:
      - {circle: {radius: 2.1}, values: [x, y, "0"], slopes: [nx, ny, "-0.25"]}
      - circle: &rim {radius: 1.1}
        values: &positions [x, y, 0.75 + 0.07*cos(10*pi*t)]
        slopes: [nx, ny, 0.95]
    surface: blend
    resolution: 120
    material: &paint {type: glossy, color: "#2f9fb5", roughness: 0.4}
    transform: &left {rotate: [-90, 0, 0], translate: [-2.15, 0, 0]}
  - {<<: *hill, transform: &right {<<: *left, translate: [2.15, 0, 0]}}
  - &patch
    curves: [{circle: *rim, values: *positions}]
    surface: blend
    resolution: 80
    material: *paint
    transform: *left
  - <<: *patch
    # Here the normal points the other way, so the slope of the height changes its sign.
    curves: [{circle: *rim, values: *positions, slopes: [nx, ny, -0.95]}]
    transform: *right
  - shape: ground
    material: {color: "#77736e"}
