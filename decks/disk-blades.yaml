# An axisymmetric disk whose blades are plane-stress elements. The region of the bore has its own
# material and flaws. The element sets and the blades' thickness are read from disk-blades.inp, the
# solver's input, which must lie beside the FE result.
format: 1
analysis: volume
title: Example disk with blades and two materials
assumptions: [The disk and the flaws are invented.]

component:
  fe:
    file: disk-blades.frd
    geometry: axisymmetric
    units: {length: mm, stress: MPa}
    symmetry_planes: [{normal: y, at: 0 mm}]
    plane_stress: [{name: blades, count: 48}]

material:
  name: Example rim steel (assumed values, not for design)
  toughness: {value: 50 MPa*m^0.5, scatter: {distribution: lognormal, sigma: 0.15}}
  growth: &growth
    law: paris
    C: 1.5e-7
    m: 2.2
    units: {rate: mm, stress_intensity: MPa*m^0.5}
    scatter: {distribution: lognormal, sigma: 0.2}

flaws:
  density: 0.5 /m^3
  diameter: {distribution: lognormal, median: 3 mm, sigma: 0.5}
  aspect_ratio: {distribution: uniform, low: 0.3, high: 1}

regions:
  - name: bore
    element_sets: [BORE]
    material:
      name: Example bore steel (assumed values, not for design)
      toughness: {value: 80 MPa*m^0.5, scatter: {distribution: lognormal, sigma: 0.15}}
      growth: *growth
    flaws:
      density: 1 /m^3
      diameter: {distribution: lognormal, median: 2 mm, sigma: 0.5}
      aspect_ratio: {distribution: uniform, low: 0.3, high: 1}

cycles: 20000
sampling: {seed: 1}
