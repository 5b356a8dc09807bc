# The example disk misses its risk limit. This deck finds how much lower its stress would have to
# be, and how far the probability of fracture may be off because the flaws are known from few data.
# The disk, the steel, the flaws and their uncertainty are invented: not for design.
format: 1
analysis: volume
title: Example turbine disk, the stress at which it meets its limit
assumptions: [The disk and the flaws are invented.]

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

fracture: {model: fad}
cycles: 10000
service: {starts_per_year: 200, annual_risk_limit: 5e-6}

solve: {key: component.stress_scatter, between: [0.8, 1.1]}   # a constant factor on every stress

uncertainty:
  - {key: flaws.density, count: 12}   # the density rests on 12 ultrasonic indications
  - {key: flaws.diameter.median, factor: {distribution: lognormal, sigma: 0.14}}
