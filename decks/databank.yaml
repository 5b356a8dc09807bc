# The safe life of a bore that has not been tested, from tests of other features of its material.
# The method is in docs/fleet.md. The tests and the alloy are invented: not for design.
format: 1
analysis: safe_life
title: Databank life of a bore from tests of other features
assumptions: [The tests are synthetic.]

material: materials/disk-alloy.yaml
databank:
  tests: tables/databank.csv
  part: {min_stress: 0 MPa, max_stress: 800 MPa, aspect_ratio: 1}
exchange_rates: {initiation: 2, propagation: 5}
