# An engine disk with 24 bolt holes, from a 3D CalculiX result. Its flight has ten load steps: rest,
# take-off, climb, cruise, idle, approach, go-around, landing, reverse thrust and shutdown. The mesh
# is half of one sector, and only the part above the disk's mid-plane.
# The disk, the alloy and the flaws are invented: not for design.
format: 1
analysis: volume
title: Example engine disk with bolt holes, one flight a cycle
assumptions: ["The disk, its flight and the flaws are invented."]

component:
  fe:
    file: sector.frd
    geometry: solid
    units: {length: mm, stress: MPa, temperature: degC}
    sectors: 24
    axis: z
    symmetry_planes: [{normal: z}, {normal: y}]

material:
  name: Example nickel alloy (assumed values, not for design)
  toughness: {value: 90 MPa*m^0.5, scatter: {distribution: lognormal, sigma: 0.08}}
  growth:
    law: walker
    gamma: 0.62
    gamma_negative: 0.15
    table:
      - {temperature: 0 degC, C: 2e-9, m: 3.2}
      - {temperature: 650 degC, C: 3e-8, m: 2.9}
    units: {rate: mm, stress_intensity: MPa*m^0.5}
    scatter: {distribution: lognormal, sigma: 0.25}
  tensile:
    yield_strength: {value: 1000 MPa}

flaws:
  density: 20 /m^3
  diameter: {distribution: lognormal, median: 0.15 mm, sigma: 0.6}
  aspect_ratio: {distribution: uniform, low: 0.5, high: 1}

deterministic:
  crack: {type: corner, a: 0.38 mm, aspect_ratio: 1}   # put at the edge with the shortest life
cycles: 15000
sampling: {precision: 0.01, seed: 1}
