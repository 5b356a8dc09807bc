"""Monte Carlo sampling: random inputs, samplers, tallies, estimators, threads and ranks."""
