"""Write the errors of a fit's parameters as an entry of a deck's `uncertainty`."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import block_diag

from probfm.analyses.fit.groups import about
from probfm.io.fit_result import Labels
from probfm.io.result import Notes
from probfm.material.fit_errors import log_covariance, median_sensitivities
from probfm.material.fitting import Fit
from probfm.material.growth_fit import Constants, relative_sensitivities
from probfm.numerics.arrays import Floats

ANY_KEY = "KEY"  # stands for the key at which the user puts a fit

_NORMAL = ("m", "gamma")  # ln rate is linear in these, and so their errors are normal
# The derivatives of the logarithm of each deck parameter by those of a `Fit`'s scale and shape.
_PARAMETERS = {
    "lognormal": {"median": (1, 0), "sigma": (0, 1)},
    "normal": {"mean": (1, 0), "std": (1, 1)},
    "weibull": {"scale": (1, 0), "shape": (0, 1)},
    "gamma": {"scale": (1, 0), "shape": (0, 1)},
}
# The derivatives of those logarithms by ln(standard deviation), while the centre stays fixed.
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
    largest: dict[str, float]  # the largest factor with which a key stays in its range

    def __add__(self, other: "Errors") -> "Errors":
        """Join two sets of errors that are independent of each other."""
        covariance = block_diag(self.covariance, other.covariance)
        return Errors(self.keys + other.keys, covariance, self.largest | other.largest)

    def within(self, section: str) -> "Errors":
        return replace(self, keys=[f"{section}.{key}" for key in self.keys])

    def entry(self, section: str) -> str:
        """A random factor on each key, and the correlations of those factors, as YAML."""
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
        most = f", max: {self.largest[key]:.5g}" if key in self.largest else ""
        return f"{{distribution: normal, std: {size:.5g}{most}}}"


def of_distribution(fit: Fit) -> Errors:
    slopes = np.array(list(_PARAMETERS[fit.family].values()))
    return Errors(list(_PARAMETERS[fit.family]), slopes @ log_covariance(fit) @ slopes.T, {})


def of_median(fit: Fit, key: str) -> Errors:
    slopes = median_sensitivities(fit)
    return Errors([key], slopes @ log_covariance(fit) @ slopes.T, {})


def of_width(family: str, error: float) -> Errors:
    """The errors of a scatter's parameters, from the relative error of its standard deviation."""
    slopes = error * np.array(list(_WIDTHS[family].values()))
    return Errors(list(_WIDTHS[family]), np.outer(slopes, slopes), {})


def of_curves(rows: list[Constants], covariance: Floats) -> Errors:
    """The errors of a growth law's constants, from the covariance of its linear coefficients."""
    keys = []
    largest = {}
    for index, row in enumerate(rows):
        prefix = f"table.{index}." if len(rows) > 1 else ""
        keys += [prefix + name for name in row]
        if gamma := row.get("gamma"):
            largest[f"{prefix}gamma"] = 0.9999 / gamma
    slopes = block_diag(*map(relative_sensitivities, rows))
    return Errors(keys, slopes @ covariance @ slopes.T, largest)


def offered(errors: Errors, section: str, labels: Labels, notes: Notes) -> str:
    """Write the errors as an entry of `uncertainty`, and add it to the notes with advice."""
    entry = errors.entry(section)
    what = "property" if "." in errors.keys[0] else "distribution, or of a property's scatter,"
    where = f", with the key of the {what} for {ANY_KEY}"
    advice = (
        "The fragment takes the parameters as exact. For a band on the POF, add this to the deck"
    )
    text = f"{advice}{where * (section == ANY_KEY)}: uncertainty: [{entry}]"
    notes.assumptions.append(about(labels, text))
    return entry
