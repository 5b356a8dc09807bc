# A worked example of Boyd-Lee et al., who find a safe life of 3,000 cycles from these two tests.
format: 1
analysis: safe_life
title: Two spin tests, one stopped before cracking

tests: {finite: [10000], non_finite: [8000]}
scatter_factor: 6
