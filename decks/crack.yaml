# One embedded flaw 2 mm below a bore. It grows through to the surface, and then on to fracture.
# The steel is invented: not for design.
format: 1
analysis: crack
title: Example crack below a bore

crack: {type: embedded, diameter: 2.5 mm, aspect_ratio: 0.5, depth: 2 mm}
load: {max_stress: 550 MPa, min_stress: 0 MPa, gradient: 3 MPa/mm, temperature: 100 degC}
material: materials/rotor-steel.yaml
fracture: {model: fad, plate: {thickness: 300 mm, width: 250 mm}}
