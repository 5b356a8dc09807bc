# The 96 blade slots of a disk by FAA AC 33.70-5, with manufacturing credits and an inspection at
# shop visits. The stresses and the alloy are invented: not for design.
format: 1
analysis: surface
title: Example blade slots
assumptions: [The stresses are invented.]

feature: {type: slot, count: 96}
anomalies: default

material:
  name: Example nickel alloy (assumed values, not for design)
  toughness: {value: 75 MPa*m^0.5}
  growth:
    law: walker
    gamma: 0.62
    gamma_negative: 0.15
    table:
      - {temperature: 0 degC, C: 2e-9, m: 3.2}
      - {temperature: 650 degC, C: 3e-8, m: 2.9}
    units: {rate: mm, stress_intensity: MPa*m^0.5}
  ramberg_osgood: [{E: 185 GPa, K: 1400 MPa, n: 0.055}]

locations:
  - name: slot bottom
    crack: surface
    mission: tables/slot-mission.csv
    plate: {thickness: 40 mm, width: 30 mm}
    credits: [process_validation, machine_condition, fluid_monitoring]
  - name: slot edge
    crack: corner
    mission: tables/slot-mission.csv
    stress_scale: 0.85
    plate: {thickness: 40 mm, width: 30 mm}
    credits: [process_validation, manual_finishing]

fracture: {shakedown: true}
inspections:
  - shop_visits: {distribution: weibull, shape: 2.5, scale: 2500}
    soft_time: 2000
    pod: eci_threshold
cycles: 8000
