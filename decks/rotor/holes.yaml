# The disk's bolt holes by FAA AC 33.70-2. probfm searches the hole for the worst place for a crack.
format: 1
analysis: surface
title: Bolt holes of the example disk

material: titanium.yaml
cycles: 15000

feature:
  type: hole
  count: 36
  diameter: 8 mm
  length: 16 mm
  credits: [process_validation, honing, coolant_monitor, power_monitor]
anomalies: default
locations:
  - fe:
      file: disk.frd
      geometry: solid
      units: {length: mm, stress: MPa, temperature: degC}
      sectors: 36
      axis: z
      symmetry_planes: [{normal: z}, {normal: y}]

inspections:
  - {at: 7500, pod: eci_half_threshold}
