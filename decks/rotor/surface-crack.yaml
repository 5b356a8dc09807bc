# The assumed crack of FAA AC 33.70-1, grown at every node and edge of the disk's free surface.
format: 1
analysis: residual_life
title: Surface crack in the example disk

material: titanium.yaml
cycles: 15000   # the certified life

fe:
  file: disk.frd   # rest, take-off, cruise, approach, thrust reverse, shutdown
  geometry: solid
  units: {length: mm, stress: MPa, temperature: degC}
  sectors: 36
  axis: z
  symmetry_planes: [{normal: z}, {normal: y}]

# The result lists the worst cracks of each region. To leave a region out of the verdict, give it
# 'exempt: REASON'.
regions:
  - {name: bore, radius: [0 mm, 90 mm]}
  - {name: bolt holes, radius: [150 mm, 170 mm]}
  - {name: slots, radius: [220 mm, 260 mm]}
