# A worked example of Boyd-Lee et al., who find a risk of 2.8e-8 per hour at the safe life.
format: 1
analysis: safe_life
title: Risk at a safe life of 10,000 cycles from three tests

declared: {life: 10000, tests: 3}
dysfunction: {propagation_ratio: 0.5, scatter_factor: 5}  # as in their formula for the risk
exchange_rates: {initiation: 2, propagation: 5}
