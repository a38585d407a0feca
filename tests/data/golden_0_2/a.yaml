image: {width: 24, height: 18}
lights: studio
objects: [{shape: sphere, material: {color: "#d0a060"}}]
