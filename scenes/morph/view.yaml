# Shows a planar mesh from above. Choose the mesh with --set objects.0.mesh=PATH.
version: 1
image: {width: 400, height: 400}
camera: {type: orthographic, direction: [0, 0, -1], height: 2}
objects:
  - mesh: whirl.obj
    material: {type: emissive, color: {checker: ["#ffd166", "#5b3fa8"], squares: 8}}
