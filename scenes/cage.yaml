# One fish twice: as it is, and following a bent cage.
version: 1
image: {width: 900, height: 400, samples: 32}
camera: {position: [0, 1.3, 6], look_at: [0, 0.02, 0], fov: 22}
objects:
  - mesh: deform/koi.obj
    transform: {translate: [-1.25, -0.2, 0]}
    material: &scales {type: glossy, roughness: 0.3}
  - mesh: deform/koi.obj
    cage: deform/cage.obj
    pose: deform/leaping.obj
    transform: {translate: [1.2, 0.15, 0]}
    material: *scales
  - {shape: ground, material: {color: "#2b7fa8"}}
