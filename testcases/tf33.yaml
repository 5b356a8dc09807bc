# The spin test of a cracked third turbine disk of the TF33 engine, from the report of Hill et al.
# (1981). The report gives its stresses in figures that its public text lacks, so they are assumed
# here. docs/verification.md compares the lives.
format: 1
analysis: retirement
title: TF33 third turbine disk, bolt hole 2
assumptions:
  - >-
    The stress is assumed to cycle from 0 to 144 ksi at every depth. At that stress, K reaches the
    report's toughness of 110 ksi√in at its critical depth of 0.335 in. It is not fitted to a life.
  - The thickness is assumed to be so large that the crack never becomes a through crack.
  - >-
    The Bowie cases cycle from 500 to 6,400 rpm, where the report's nominal stress is 84.7 ksi, and
    take all of that stress as centrifugal. Their hole radius of 0.3 in, their thickness of 0.75 in
    and their radial stress are assumed.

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
crack: {length: 0.052 in, aspect_ratio: 0.7}  # a/c; the report gives a/2c, which is 0.35
# The crack keeps its shape, as in the report. The stress below was derived with that shape.
fracture: {simplified: true}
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
