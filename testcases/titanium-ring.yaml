# The calibration case of FAA AC 33.70-3, appendix A. No input is fitted to its answer. The circular
# accepts events per cycle from 1.27e-9 to 1.93e-9 without inspection, and from 8.36e-10 to 1.53e-9
# with it. The events per cycle are the probability of fracture divided by the life of 20,000
# cycles.
format: 1
analysis: volume
title: Titanium ring with hard alpha anomalies (AC 33.70-3, appendix A)

component:
  ring:
    inner_radius: 0.3 m
    outer_radius: 0.425 m
    thickness: 0.1 m
    density: 4450 kg/m^3
    poisson_ratio: 0.361
    speed: 6800 rpm
    rim_traction: 50 MPa

material:
  name: Titanium alloy of the test case (not for design)
  toughness: {value: 64.5 MPa*m^0.5}
  growth:
    law: paris
    C: 9.25e-13
    m: 3.87
    units: {rate: m, stress_intensity: MPa*m^0.5}

flaws:
  exceedance: {table: tables/ac33-70-3-exceedance.csv}
  aspect_ratio: 1

# The circular's case has no crack closure and no higher toughness where a crack meets the surface.
fracture:
  surface_layer: 0.5 mm
  transition: same_shape
  surface_closure: false
  surface_toughness_factor: 1

inspections:
  - at: 10000
    pod: {table: tables/ac33-14-1-ut-pod.csv}

cycles: 20000
sampling: {precision: 0.003, seed: 1}
