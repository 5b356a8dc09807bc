"""Tests of whether groups of results are alike enough to be fitted together."""

import numpy as np
from scipy import stats

from probfm.numerics.arrays import Floats, Ints

_LEAST_VARIANCE = 1e-300


def p_of_equal_means(group: Ints, values: Floats) -> float:
    """The p-value of a one-way analysis of variance, for N values in k groups numbered from 0.

        F = [variance between the groups / (k − 1)] / [variance within them / (N − k)]

    It is small if the groups differ by more than their own scatter explains.
    """
    groups = group.max() + 1
    means = (np.bincount(group, values) / np.bincount(group))[group]
    between = means.var() / (groups - 1)
    within = max((values - means).var() / (len(values) - groups), _LEAST_VARIANCE)
    return float(stats.f.sf(between / within, groups - 1, len(values) - groups))


def p_of_no_more_scatter(values: Floats, others: Floats) -> float:
    """The p-value of a one-sided F test. It is small if `values` scatter more than `others`."""
    ratio = values.var(ddof=1) / max(others.var(ddof=1), _LEAST_VARIANCE)
    return float(stats.f.sf(ratio, len(values) - 1, len(others) - 1))
