# The spin test of a cracked TF33 third turbine disk (Hill et al.).
# The report's stresses are in figures that its public text lacks. See docs/verification.md.
format: 1
analysis: retirement
title: TF33 third turbine disk, bolt hole 2
assumptions:
  - >-
    The stress is assumed: 144 ksi from rest, at every depth. It is the effective stress at which the
    report's critical depth of 0.335 in has its toughness of 110 ksi√in. It is fitted to no life.
  - The thickness is assumed to be so large that the crack never becomes a through crack.
  - >-
    The Bowie cases take the report's nominal 84.7 ksi from 500 of 6,400 rpm, all centrifugal. Their
    hole radius of 0.3 in, thickness of 0.75 in and radial stress are assumed.

material:
  name: Incoloy 901 as in the report (not for design)
  toughness: {value: 110 ksi*in^0.5}
  growth:
    law: modified_walker
    C: 1.537e-10
    n: 2.937
    M: 0.5
    units: {rate: in, stress_intensity: ksi*in^0.5}

hole: {correction: none, thickness: 2 in}
crack: {length: 0.052 in, aspect_ratio: 0.7}  # the report's 0.35 is depth over length
fracture: {simplified: true}  # the report's own fixed shape, from which the stress was derived
loads:
  - {min_stress: 0 ksi, max_stress: 144 ksi}
inspection: {detectable_length: 0.031 in, interval: 2500}
compare: {predicted in the report: 15090, spin test: 13860}

study:
  variations:
    - name: Bowie, radial stress equal to hoop
      set: &bowie
        hole: {radius: 0.3 in, thickness: 0.75 in}
        loads: [{min_stress: 0.517 ksi, max_stress: 84.7 ksi, biaxiality: 1}]
    - name: Bowie, radial stress 0.8 of hoop
      set: {<<: *bowie, loads.0.biaxiality: 0.8}
