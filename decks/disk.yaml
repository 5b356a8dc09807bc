# A turbine disk through a cold start, from a CalculiX result with eight load steps.
# The disk (disk.inp), the steel and the flaws are invented: not for design.
format: 1
analysis: volume
title: Example turbine disk, cold starts
assumptions: [The disk and the flaws are invented.]

component:
  fe:
    file: disk.frd
    geometry: axisymmetric
    units: {length: mm, stress: MPa, temperature: degC}
    symmetry_planes: [{normal: y, at: 0 mm}]   # only the upper half is meshed

material:
  name: Example rotor steel (assumed values, not for design)
  toughness:
    table:
      - {temperature: 0 degC, value: 50 MPa*m^0.5}
      - {temperature: 60 degC, value: 70 MPa*m^0.5}
      - {temperature: 150 degC, value: 150 MPa*m^0.5}
      - {temperature: 400 degC, value: 150 MPa*m^0.5}
    scatter: {distribution: lognormal, sigma: 0.15}
  growth:
    law: paris
    table:
      - {temperature: 20 degC, C: 1.5e-7, m: 2.2}
      - {temperature: 400 degC, C: 2.5e-7, m: 2.2}
    units: {rate: mm, stress_intensity: MPa*m^0.5}
    scatter: {distribution: lognormal, sigma: 0.2}
  tensile:
    yield_strength:
      table:
        - {temperature: 0 degC, value: 850 MPa}
        - {temperature: 400 degC, value: 700 MPa}
      scatter: {distribution: normal, std: 0.03}
    ultimate_strength:
      table:
        - {temperature: 0 degC, value: 1000 MPa}
        - {temperature: 400 degC, value: 820 MPa}
    youngs_modulus: {value: 210 GPa}

flaws:
  density: 0.5 /m^3
  diameter: {distribution: lognormal, median: 3 mm, sigma: 0.5}
  aspect_ratio: {distribution: uniform, low: 0.3, high: 1}

fracture: {model: fad}
cycles: 10000
service: {starts_per_year: 200, annual_risk_limit: 5e-6}
sampling: {seed: 1}
