"""Separate the scatter between specimens from the noise within one.

    y = design · β + b + e

Each specimen has one normal b, and each point one normal e. The model is fitted by restricted
maximum likelihood (REML), which allows for the constants in β and so does not understate the
scatter of a few specimens.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, stats

from probfm.numerics.arrays import Floats, Ints

_LOG_RATIOS = np.linspace(-16, 24, 41)  # of the variance between to that within


@dataclass(frozen=True)
class RandomEffects:
    beta: Floats
    between: float  # the standard deviation of b
    within: float  # the standard deviation of e
    offsets: Floats  # each specimen's mean distance from the curve
    points: Ints  # the number of points of each specimen
    freedom: int  # the degrees of freedom between specimens

    @property
    def resolution(self) -> float:
        """The scatter that noise alone gives to the offsets: r = σ_e √(mean of 1 / points)."""
        return float(self.within * np.sqrt((1 / self.points).mean()))

    def upper_bound(self, confidence: float = 0.95) -> float:
        """An upper confidence bound on σ_b, with the offsets' variance taken as a chi-square.

            bound² = (σ_b² + r²) ν / χ²(1 − confidence, ν) − r²

        r is the `resolution` and ν the degrees of freedom between specimens.
        """
        variance = self.between**2 + self.resolution**2
        largest_variance = variance * self.freedom / stats.chi2.ppf(1 - confidence, self.freedom)
        return float(np.sqrt(largest_variance - self.resolution**2))

    def sigma_error(self, sigma: float) -> float:
        """The relative standard error of σ_b where it is `sigma`: (1 + r² / σ_b²) / √(2ν)."""
        return float((1 + (self.resolution / sigma) ** 2) / np.sqrt(2 * self.freedom))


def _means(columns: Floats, specimen: Ints) -> Floats:
    sums = np.column_stack([np.bincount(specimen, column) for column in columns.T])
    return sums / np.bincount(specimen)[:, None]


def degrees_of_freedom(design: Floats, specimen: Ints) -> tuple[int, int]:
    """The degrees of freedom between specimens and within them.

    Specimens are numbered from 0, without gaps. A constant that no specimen determines by itself,
    such as C, uses up one specimen.
    """
    deviations = design - _means(design, specimen)[specimen]
    rank_within = int(np.linalg.matrix_rank(deviations, tol=0.01 * np.sqrt(len(design))))
    specimens = int(specimen.max()) + 1
    return specimens - (design.shape[1] - rank_within), len(design) - specimens - rank_within


def fit_random_effects(design: Floats, y: Floats, specimen: Ints) -> RandomEffects:
    """Maximise the restricted likelihood over λ = σ_b² / σ_e².

        −ln L = (N − p) ln|R_yy| + Σ_j ln|R_jj| + ½ Σ_i ln(1 + n_i λ) + a constant

    There are N points and p constants, and specimen i has n_i points. R is the triangular factor of
    the weighted columns of the design, j, and of y. β and σ_e follow from R at the best λ.
    """
    columns = np.column_stack([design, y])
    points = np.bincount(specimen)
    means = _means(columns, specimen)
    deviations = np.linalg.qr(columns - means[specimen], mode="r")
    residual_freedom = len(y) - design.shape[1]

    def r_factor(log_ratio: float) -> Floats:
        """R of the data's QR factors, once the data are weighted to have independent errors."""
        weights = np.sqrt(points / (1 + points * np.exp(log_ratio)))
        return np.asarray(np.linalg.qr(np.vstack([deviations, weights[:, None] * means]), mode="r"))

    def negative_log_likelihood(log_ratio: float) -> float:
        *fixed, residual = np.log(np.abs(r_factor(log_ratio).diagonal()))
        return float(
            residual_freedom * residual
            + sum(fixed)
            + np.log1p(points * np.exp(log_ratio)).sum() / 2
        )

    coarse = min(_LOG_RATIOS, key=negative_log_likelihood)
    log_ratio = optimize.minimize_scalar(
        negative_log_likelihood,
        bounds=(coarse - 1, coarse + 1),
        method="bounded",
        options={"xatol": 1e-7},
    ).x
    best = r_factor(log_ratio)
    beta = np.linalg.solve(best[:-1, :-1], best[:-1, -1]).astype(float)
    within = float(abs(best[-1, -1]) / np.sqrt(residual_freedom))
    return RandomEffects(
        beta=beta,
        between=within * float(np.exp(log_ratio / 2)),
        within=within,
        offsets=means[:, -1] - means[:, :-1] @ beta,
        points=points,
        freedom=degrees_of_freedom(design, specimen)[0],
    )


def covariance_of_beta(design: Floats, specimen: Ints, between: float, within: float) -> Floats:
    """The covariance of β by generalised least squares, for given σ_b and σ_e.

        covariance⁻¹ = DᵀD / σ_e² + Σ_i m_i m_iᵀ / (σ_b² + σ_e² / n_i)

    Specimen i has n_i points, and m_i is the mean of its rows of the design. D is the design less
    those means.
    """
    points = np.bincount(specimen)[:, None]
    means = _means(design, specimen)
    deviations = design - means[specimen]
    of_means = means.T @ (means / (between**2 + within**2 / points))
    return np.linalg.inv(deviations.T @ deviations / within**2 + of_means).astype(float)
