# Three pentagons in four shadings, after Hormann 2004, Figure 7.
# From the left: flat, Gouraud, Phong, generalized. The middle two show the triangles.
version: 1
image: {width: 1200, height: 340, samples: 16, background: "#15181e"}
integrator: {max_bounces: 1}
camera: {type: orthographic, direction: [0, 0, -1]}
lights:
  - {type: directional, direction: [0.55, -0.75, -1], intensity: 2.6}
  - {type: ambient, intensity: 0.03}
objects:
  - &pentagons
    mesh: assets/pentagons.obj
    material: {type: glossy, color: "#f08a3c", roughness: 0.55, metallic: 0.45}
    crease_angle: 90
    shading: flat
  - {<<: *pentagons, shading: gouraud, transform: {translate: [2.1, 0, 0]}}
  - {<<: *pentagons, shading: phong, transform: {translate: [4.2, 0, 0]}}
  - {<<: *pentagons, shading: generalized, transform: {translate: [6.3, 0, 0]}}
