"""How well a fit's parameters are known, as an entry of a deck's `uncertainty`.

The errors are those of large samples, from the curvature of the log-likelihood.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import block_diag

from probfm.analyses.fit.groups import about
from probfm.io.fit_result import Labels
from probfm.io.result import Notes
from probfm.material.fitting import Fit
from probfm.material.likelihood import slope_and_curvature
from probfm.numerics.arrays import Floats

ANY_KEY = "KEY"  # stands for the key at which the user puts a fit

_NORMAL = ("m", "gamma")  # ln rate is linear in these, and so their errors are normal
# How the logarithm of each parameter moves with those of a `Fit`'s scale and shape.
_PARAMETERS = {
    "lognormal": {"median": (1, 0), "sigma": (0, 1)},
    "normal": {"mean": (1, 0), "std": (1, 1)},
    "weibull": {"scale": (1, 0), "shape": (0, 1)},
    "gamma": {"scale": (1, 0), "shape": (0, 1)},
}
# And with that of the scatter's width, about the same centre.
_WIDTHS = {
    "lognormal": {"sigma": 1},
    "normal": {"std": 1},
    "weibull": {"shape": -1},
    "gamma": {"shape": -2, "scale": 2},
}


@dataclass(frozen=True)
class Errors:
    keys: list[str]  # within the fit's own section
    covariance: Floats  # of their relative errors
    most: dict[str, float]  # the largest factor that a key can bear

    def __add__(self, other: "Errors") -> "Errors":
        """Both, as independent of each other."""
        covariance = block_diag(self.covariance, other.covariance)
        return Errors(self.keys + other.keys, covariance, self.most | other.most)

    def within(self, section: str) -> "Errors":
        return replace(self, keys=[f"{section}.{key}" for key in self.keys])

    def entry(self, section: str) -> str:
        sizes = np.sqrt(self.covariance.diagonal())
        pairs = zip(self.keys, sizes, strict=True)
        factors = ", ".join(f"{key}: {self._factor(key, size)}" for key, size in pairs)
        correlation = (self.covariance + self.covariance.T) / 2 / np.outer(sizes, sizes)
        rows = ", ".join(
            f"[{', '.join(f'{x:g}' for x in row)}]" for row in correlation.round(6) + 0
        )
        return f"{{key: {section}, factors: {{{factors}}}, correlation: [{rows}]}}"

    def _factor(self, key: str, size: float) -> str:
        if key.rpartition(".")[2] not in _NORMAL:
            return f"{{distribution: lognormal, sigma: {size:.5g}}}"
        most = f", max: {self.most[key]:.5g}" if key in self.most else ""
        return f"{{distribution: normal, std: {size:.5g}{most}}}"


def _covariance(fit: Fit) -> Floats:
    """Of ln scale and ln shape. It is widened as a variance is, for the two fitted numbers."""
    width = float(np.log(fit.values).std())
    # The first move shifts the centre by about one width. The second leaves the centre.
    moves = np.array([[width, -float(fit.family == "gamma")], [0.0, 1.0]])

    def log_likelihood(move: Floats) -> Floats:
        scale, shape = np.array([fit.scale, fit.shape]) * np.exp(moves @ move)
        own = replace(fit, scale=scale, shape=shape).distribution
        return np.where(fit.run_out, own.logsf(fit.values), own.logpdf(fit.values)).sum()

    curvature = slope_and_curvature(log_likelihood, np.zeros(2))[1]
    failures = (~fit.run_out).sum()
    return moves @ np.linalg.inv(-curvature) @ moves.T * failures / (failures - 2)


def of_distribution(fit: Fit) -> Errors:
    slopes = np.array(list(_PARAMETERS[fit.family].values()))
    return Errors(list(_PARAMETERS[fit.family]), slopes @ _covariance(fit) @ slopes.T, {})


def of_median(fit: Fit, key: str) -> Errors:
    step = 1e-4
    moved = replace(fit, shape=fit.shape * np.exp(step)).distribution.median()
    slopes = np.array([[1, np.log(moved / fit.distribution.median()) / step]])
    return Errors([key], slopes @ _covariance(fit) @ slopes.T, {})


def of_width(family: str, error: float) -> Errors:
    """`error` is the relative one of the scatter's standard deviation."""
    slopes = error * np.array(list(_WIDTHS[family].values()))
    return Errors(list(_WIDTHS[family]), np.outer(slopes, slopes), {})


def of_curves(rows: list[dict[str, float]], covariance: Floats) -> Errors:
    """From the covariance of ln C, m and m (γ − 1) at each temperature."""
    keys = []
    blocks = []
    most = {}
    for index, row in enumerate(rows):
        prefix = f"table.{index}." * (len(rows) > 1)
        m = row["m"]
        keys += [prefix + name for name in row]
        slopes = np.diag([1, 1 / m, 0.0][: len(row)])
        if gamma := row.get("gamma"):
            slopes[2, 1:] = (1 - gamma) / (m * gamma), 1 / (m * gamma)
            most[f"{prefix}gamma"] = 0.9999 / gamma
        blocks.append(slopes)
    joined = block_diag(*blocks)
    return Errors(keys, joined @ covariance @ joined.T, most)


def offered(errors: Errors, section: str, labels: Labels, notes: Notes) -> str:
    """The entry, which the notes show too."""
    entry = errors.entry(section)
    what = "property" if "." in errors.keys[0] else "distribution, or of a property's scatter,"
    where = f", with the key of the {what} for {ANY_KEY}"
    advice = (
        "The fragment takes the parameters as exact. For a band on the POF, add this to the deck"
    )
    text = f"{advice}{where * (section == ANY_KEY)}: uncertainty: [{entry}]"
    notes.assumptions.append(about(labels, text))
    return entry
