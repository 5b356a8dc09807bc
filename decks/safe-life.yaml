# A safe life from five spin tests, and the risk of a fleet that flies beyond it.
# The method is in docs/fleet.md. The tests and the fleet are invented: not for design.
format: 1
analysis: safe_life
title: Safe life from spin tests, and the risk of a fleet that flies beyond it
assumptions: [The tests and the fleet are invented.]

tests: {finite: [14200, 17900, 12800], non_finite: [15000, 15000]}
scatter_factor: 6
dysfunction: {propagation_ratio: 1, propagation_scatter_factor: 4, dependence: 0.5}
exchange_rates: {initiation: 2, propagation: 5}

risk:
  levels: [1e-7, 1e-6]
  years: 6
  retire_at: 3600 h
  fleet:
    - {name: leaders, parts: 12, age: 2700 h, yearly: 250 h}
    - {name: the rest, parts: 88, age: 1800 h, yearly: 300 h}
