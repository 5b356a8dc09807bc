# The five inspection examples of FAA AC 33.70-3, appendix B, on the ring of its appendix A. No
# input is fitted to their answers. For the deck and its four variations, the circular gives 1.3e-9,
# 9.9e-10, 1.2e-9, 8.3e-10 and 1.0e-9 events per cycle. docs/verification.md has the comparison.
format: 1
analysis: volume
title: Titanium ring inspected at opportunities (AC 33.70-3, appendix B)
assumptions:
  - The times of exposure are normal. The circular's text gives their means and deviations only.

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
  - shop_visits: {distribution: normal, mean: 9000, std: 1500}
    once: true
    pod: ut_3fbh

cycles: 20000
service: {events_per_cycle_limit: 1e-9}
sampling: {precision: 0.005, seed: 1}

study:
  variations:
    - name: half the reject level
      set: {inspections.0.pod: ut_3fbh_half}
    - name: later piece-part exposure
      set:
        inspections.0.pod: ut_3fbh_half
        inspections.0.shop_visits: {distribution: normal, mean: 19000, std: 7000}
    - name: module exposure
      set:
        inspections.0.pod: ut_3fbh_half
        inspections.0.shop_visits: {distribution: normal, mean: 13000, std: 3000}
    - name: soft time
      set:
        inspections.0.pod: ut_3fbh_half
        inspections.0.shop_visits: {distribution: normal, mean: 13000, std: 3000}
        inspections.0.soft_time: 12300
        inspections.0.piece_part: {distribution: normal, mean: 19000, std: 7000}
