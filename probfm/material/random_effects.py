"""Tell the scatter between specimens from the noise within one.

The model is y = design · β + b + e, with one normal b for each specimen and one normal e for each
point. It is fitted by restricted maximum likelihood, which allows for the constants in β and so
does not understate the scatter of a few specimens.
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
    within: float  # that of e
    offsets: Floats  # each specimen's mean distance from the curve
    points: Ints  # of each specimen
    freedom: int  # the degrees of freedom between specimens

    @property
    def resolution(self) -> float:
        """The scatter that the noise alone gives to the specimens' offsets."""
        return float(self.within * np.sqrt((1 / self.points).mean()))

    def upper_bound(self, confidence: float = 0.95) -> float:
        """Of `between`, with the variance of the offsets taken as a chi-square."""
        variance = self.between**2 + self.resolution**2
        most = variance * self.freedom / stats.chi2.ppf(1 - confidence, self.freedom)
        return float(np.sqrt(most - self.resolution**2))


def _means(columns: Floats, specimen: Ints) -> Floats:
    sums = np.column_stack([np.bincount(specimen, column) for column in columns.T])
    return sums / np.bincount(specimen)[:, None]


def degrees_of_freedom(design: Floats, specimen: Ints) -> tuple[int, int]:
    """Between specimens and within them. Specimens are numbered from 0, without gaps.

    A constant that no specimen settles by itself, such as C, uses up one specimen.
    """
    inside = design - _means(design, specimen)[specimen]
    settled = int(np.linalg.matrix_rank(inside, tol=0.01 * np.sqrt(len(design))))
    specimens = int(specimen.max()) + 1
    return specimens - (design.shape[1] - settled), len(design) - specimens - settled


def fit_random_effects(design: Floats, y: Floats, specimen: Ints) -> RandomEffects:
    both = np.column_stack([design, y])
    points = np.bincount(specimen)
    means = _means(both, specimen)
    inside = np.linalg.qr(both - means[specimen], mode="r")
    left = len(y) - design.shape[1]

    def triangle(log_ratio: float) -> Floats:
        """R of the data's QR factors, once the data are weighted to have independent errors."""
        weights = np.sqrt(points / (1 + points * np.exp(log_ratio)))
        return np.asarray(np.linalg.qr(np.vstack([inside, weights[:, None] * means]), mode="r"))

    def cost(log_ratio: float) -> float:
        *fixed, residual = np.log(np.abs(triangle(log_ratio).diagonal()))
        return float(left * residual + sum(fixed) + np.log1p(points * np.exp(log_ratio)).sum() / 2)

    near = min(_LOG_RATIOS, key=cost)
    log_ratio = optimize.minimize_scalar(
        cost, bounds=(near - 1, near + 1), method="bounded", options={"xatol": 1e-7}
    ).x
    best = triangle(log_ratio)
    beta = np.linalg.solve(best[:-1, :-1], best[:-1, -1]).astype(float)
    within = float(abs(best[-1, -1]) / np.sqrt(left))
    return RandomEffects(
        beta=beta,
        between=within * float(np.exp(log_ratio / 2)),
        within=within,
        offsets=means[:, -1] - means[:, :-1] @ beta,
        points=points,
        freedom=degrees_of_freedom(design, specimen)[0],
    )
