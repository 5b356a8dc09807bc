# The calibration case of FAA AC 33.70-2, appendix 1. No input is fitted to its answer. The circular
# accepts a probability of fracture (Table A1-1) from 2.58e-4 to 3.22e-4 without inspection, and
# from 7.29e-5 to 2.25e-4 with it.
format: 1
analysis: surface
title: Titanium ring with 40 holes (AC 33.70-2, appendix 1)
assumptions:
  - >-
    The POD of the holes is a stand-in for figure A4-2 of AC 33.70-2, which is not available. It is
    Table D-3 of AC 33.70-5, for eddy current with rejection at half the calibration response.

feature: {type: hole, count: 40, diameter: 0.5 in, length: 1 in}
anomalies: default
locations:
  - fe:   # without 'crack' and 'at', surface and corner cracks are tried all over the hole
      file: hole-ring.frd   # from scripts/hole_model.py
      geometry: solid
      units: {length: mm, stress: MPa}
      sectors: 40
      axis: z
      symmetry_planes: [{normal: z}, {normal: y}]
      from_rest: true

# The case gives no stress-strain curve, so the stress stays elastic and every cycle has R = 0.
material:
  name: Titanium alloy of the test case (not for design)
  toughness: {value: 64.5 MPa*m^0.5}
  growth:
    law: paris
    C: 9.25e-13
    m: 3.87
    units: {rate: m, stress_intensity: MPa*m^0.5}
  tensile:
    yield_strength: {value: 834 MPa}

# Each inspection has its own entry, because the 90% of the parts that get it are chosen afresh.
inspections:
  - {at: 4000, fraction: 0.9, pod: eci_half_threshold}
  - {at: 8000, fraction: 0.9, pod: eci_half_threshold}
cycles: 20000
