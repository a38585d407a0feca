# Shows a mesh's uv. Choose the mesh with --set objects.0.mesh=PATH.
version: 1
image: {width: 400, height: 400, background: "#1d2433"}
camera: {direction: [-0.5, -0.1, -1]}
objects:
  - mesh: mask.obj
    material: {type: glossy, color: {checker: ["#f5efe0", "#19a5b4"], squares: 20}}
