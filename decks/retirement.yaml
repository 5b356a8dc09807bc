# A fatigue crack in a bolt hole: its life, the inspection interval, and the risks and costs of
# three ways to run a fleet. The method is in docs/fleet.md. All values are invented: not for
# design.
format: 1
analysis: retirement
title: Retirement for cause at a bolt hole
assumptions: ["The disk, its loads, the fleet and the costs are invented."]

material: materials/disk-alloy.yaml
hole: {radius: 6 mm, thickness: 20 mm}
crack: {length: 0.76 mm, aspect_ratio: 0.7}
loads:
  - {min_stress: 20 MPa, max_stress: 520 MPa, biaxiality: 0.8}
inspection: {share: 0.5}

fleet:
  parts: 200
  service: 20000 h
  initiation: {distribution: lognormal, median: 20000, sigma: 0.3}
  exchange_rates: {initiation: 2, propagation: 5}
  pod: eci_half_threshold
  risk_limit: 1e-7
  costs: {part: 60000, inspection: 5000, failure: 2e7}
