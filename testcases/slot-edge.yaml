# The calibration case of FAA AC 33.70-5, appendix A, at the slot's edge. The circular accepts a
# probability of fracture (Table A-8) from 3.74e-5 to 6.02e-5 without inspection, and from 1.06e-5
# to 2.86e-5 with it.
format: 1
analysis: surface
title: Axial blade slot, edge (AC 33.70-5, appendix A), on reconstructed stress
assumptions:
  - >-
    The slot's stress and plate are reconstructed, since the AC's geometry is not available. The
    depth over which the stress decays and its peak at the edge are fitted to the two uninspected
    means of Table A-8. The inspected values are predictions. See docs/calibration.md.

material: materials/slot-alloy.yaml
feature: {type: slot, count: 72}
anomalies: default
locations:
  - name: slot edge
    crack: corner
    mission: tables/slot-edge.csv   # written by scripts/slot_stress.py
    plate: {thickness: 6.38 in, width: 1 in}
fracture: {shakedown: true}
inspections:
  - {at: 1500, pod: fpi_directed}
cycles: 3000
