# One disk whose ultrasonic scan showed an indication in the hub, by the method of Amann (2017).
# The disk, the steel and the database are invented: not for design.
format: 1
analysis: volume
title: Example turbine disk with an indication
assumptions: [The disk and the flaws are invented.]

component:
  fe:
    file: disk.frd
    geometry: axisymmetric
    units: {length: mm, stress: MPa, temperature: degC}
    symmetry_planes: [{normal: y}]

material: materials/rotor-steel.yaml

flaws:
  ultrasonic:
    database: {ksr: tables/indications.csv, volume: 600 m^3}
    # A flaw's true diameter over the flat-bottom-hole diameter of its echo, KSR (Amann 2017).
    conversion: {distribution: gamma, shape: 3.74, scale: 0.38}
    database_pod: {threshold: 1 mm}
    pod_floor: 0.1
    acceptance: {pod: 0.95, limit: 2 mm, noise_threshold: 1 mm}
  aspect_ratio: {distribution: uniform, low: 0.2, high: 0.5}
  interaction: {critical_diameter: 20 mm}

indications:
  - {name: hub, at: [150 mm, 20 mm], ksr: 2 mm}

fracture: {model: fad}
cycles: 10000
sampling: {samples: 3e5}
