"""How well the parameters of a fitted distribution are known.

The errors are those of large samples, from the curvature of the log-likelihood. They are errors of
logarithms, and so they are relative.
"""

from dataclasses import replace

import numpy as np

from probfm.material.fitting import Fit
from probfm.material.likelihood import slope_and_curvature
from probfm.numerics.arrays import Floats


def log_covariance(fit: Fit) -> Floats:
    """The covariance of ln scale and ln shape.

        covariance = (−H)⁻¹ n / (n − 2)

    H is the Hessian of the log-likelihood, and n is the number of failures. The last factor allows
    for the two fitted parameters, as the divisor of a sample's variance does for its mean.
    """
    width = float(np.log(fit.values).std())
    # The first offset shifts the centre by about one width. The second changes only the width.
    to_logs = np.array([[width, -float(fit.family == "gamma")], [0.0, 1.0]])

    def log_likelihood(offsets: Floats) -> Floats:
        scale, shape = np.array([fit.scale, fit.shape]) * np.exp(to_logs @ offsets)
        trial = replace(fit, scale=scale, shape=shape).distribution
        return np.where(fit.run_out, trial.logsf(fit.values), trial.logpdf(fit.values)).sum()

    _, hessian = slope_and_curvature(log_likelihood, np.zeros(2))
    failures = (~fit.run_out).sum()
    return to_logs @ np.linalg.inv(-hessian) @ to_logs.T * failures / (failures - 2)


def median_sensitivities(fit: Fit) -> Floats:
    """The derivatives of ln median by ln scale and by ln shape, as one row."""
    step = 1e-4
    moved = replace(fit, shape=fit.shape * np.exp(step)).distribution.median()
    return np.array([[1, np.log(moved / fit.distribution.median()) / step]])


def sigma_error(freedom: int) -> float:
    """The relative standard error of a standard deviation with ν degrees of freedom, 1 / √(2ν)."""
    return float(1 / np.sqrt(2 * freedom))
