# A worked example of Boyd-Lee et al. At the four ages in 'at_cycles', they find risks of 7e-8,
# 1e-7, 3e-7 and 1e-6 per hour.
format: 1
analysis: safe_life
title: Risk beyond a safe life of 5,200 cycles

declared: {life: 5200, tests: 5}
dysfunction: {propagation_ratio: 0.5, scatter_factor: 5}  # as in their formula for the risk
exchange_rates: {initiation: 3, propagation: 7.5}
risk:
  at_cycles: [5201, 5344, 5828, 6464]
  levels: [1e-7, 3e-7, 1e-6]
