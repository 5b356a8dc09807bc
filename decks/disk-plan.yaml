# When to inspect the example disk: the run finds the fewest inspections that meet the limit.
# The disk, the steel, the flaws and the POD are invented: not for design.
format: 1
analysis: volume
title: Example turbine disk with planned inspections
assumptions: ["The disk, the flaws and the POD are invented."]

component:
  fe:
    file: disk.frd
    geometry: axisymmetric
    units: {length: mm, stress: MPa, temperature: degC}
    symmetry_planes: [{normal: y}]

material: materials/rotor-steel.yaml

flaws:
  density: 0.5 /m^3
  diameter: {distribution: lognormal, median: 3 mm, sigma: 0.5}
  aspect_ratio: {distribution: uniform, low: 0.3, high: 1}

inspections:
  - plan: auto   # or a number of inspections, which are then timed for the least risk
    pod: {table: [{diameter: 3 mm, pod: 0}, {diameter: 10 mm, pod: 0.9}]}

fracture: {model: fad}
cycles: 10000
service: {pof_limit: 5e-6}
sampling: {precision: 0.01}
