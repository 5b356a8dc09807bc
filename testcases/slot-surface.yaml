# The calibration case of FAA AC 33.70-5, appendix A, at the slot's surface. The circular accepts a
# probability of fracture (Table A-8) from 8.14e-5 to 1.03e-4 without inspection, and from 4.95e-5
# to 7.52e-5 with it.
format: 1
analysis: surface
title: Axial blade slot, surface (AC 33.70-5, appendix A), on reconstructed stress
assumptions:
  - >-
    The slot's stress and plate are reconstructed, since the AC's geometry is not available. The
    depth over which the stress decays and its peak at the edge are fitted to the two uninspected
    means of Table A-8. The inspected values are predictions. See docs/calibration.md.

material: materials/slot-alloy.yaml
feature: {type: slot, count: 72}
anomalies: default
locations:
  - name: slot surface
    crack: surface
    mission: tables/slot-surface.csv   # written by scripts/slot_stress.py
    plate: {thickness: 6.38 in, width: 1 in}
fracture: {shakedown: true}
inspections:
  - {at: 1500, pod: fpi_directed}
cycles: 3000
