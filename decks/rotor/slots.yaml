# The disk's blade slots by FAA AC 33.70-5, at the bottom of a slot and at its edge.
format: 1
analysis: surface
title: Blade slots of the example disk

material: titanium.yaml
cycles: 15000

feature: {type: slot, count: 36}
anomalies: default
locations:
  - name: slot bottom
    crack: surface
    credits: [process_validation]
    fe: &model
      file: disk.frd
      geometry: solid
      units: {length: mm, stress: MPa, temperature: degC}
      sectors: 36
      axis: z
      symmetry_planes: [{normal: z}, {normal: y}]
      at: [227 mm, 0 mm, 0 mm]   # a search would pick the bolt hole, whose stress is higher
  - name: slot edge
    crack: corner
    credits: [process_validation]
    fe: {<<: *model, at: [227 mm, 0 mm, 12 mm]}
