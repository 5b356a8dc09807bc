"""The scatter of a growth law.

A deck draws one factor for a crack's whole life. That is the scatter between specimens: the noise
from one reading to the next averages out as a crack grows.
"""

from dataclasses import dataclass

import numpy as np

from probfm.analyses.fit.candidates import FEWEST
from probfm.analyses.fit.groups import about, numbered, temperature_text, warn_of_hidden_groups
from probfm.analyses.fit.rates import Intervals, Rates
from probfm.analyses.fit.records import Records
from probfm.errors import InputError
from probfm.io.fit_result import Labels
from probfm.io.result import Notes, Summary
from probfm.material.fit_errors import sigma_error
from probfm.material.fitting import FAMILIES, Fit, fit_curve, fit_distribution
from probfm.material.growth_fit import least_squares_covariance, log_life_ratios
from probfm.material.pooling import p_of_no_more_scatter
from probfm.material.random_effects import (
    covariance_of_beta,
    degrees_of_freedom,
    fit_random_effects,
)
from probfm.numerics.arrays import Floats, Ints

_LEAST_FREEDOM = 2  # degrees of freedom between specimens, and within them
_UNEVEN = 0.01  # the p-value below which one temperature is said to scatter more
_LIFE_TOO_LONG = 1.1  # the life by the law over the measured one, above which there is a warning
_SCATTER_TOO_SMALL = 1.25  # the sigma of the lives over that of the rates that brings a warning


@dataclass(frozen=True)
class Scatter:
    fits: list[tuple[Floats, Fit]]  # the curve's constants and the factor, for each family
    what: str  # the quantity that scatters, in words
    figures: Summary
    unit: Ints  # points with the same number share one factor
    covariance: Floats  # of the curve's constants
    sigma_error: float  # the relative standard error of the factor's sigma

    @property
    def sigma(self) -> float:
        return float(np.log(self.fits[0][1].values).std())


def fit_scatter(
    design: Floats, rates: Rates, family: str | None, labels: Labels, notes: Notes
) -> Scatter:
    """The scatter between specimens if the tests can show it, and else that of all points."""
    specimen = numbered(rates.specimen, rates.temperature)
    between, within = degrees_of_freedom(design, specimen)
    named = any(rates.specimen)
    if named and min(between, within) >= _LEAST_FREEDOM:
        return _between_specimens(design, rates, specimen, family or "lognormal", labels, notes)
    if not named:
        cause = "No column names the specimens"
    elif within < _LEAST_FREEDOM:
        cause = "Each specimen has only one point or so"
    else:
        cause = "There are too few specimens"
    warning = (
        f"{cause}, so the scatter between specimens, which drives the risk, cannot be told from "
        "the noise within one. The scatter given is that of all points, and is too small if they "
        "come from only one or two specimens. So is the uncertainty of the law."
    )
    notes.warnings.append(about(labels, warning))
    fits = [fit_curve(name, design, rates.rate) for name in ([family] if family else FAMILIES[:3])]
    figures = {"scatter_of": "points", "specimens": int(specimen.max()) + 1 if named else None}
    return Scatter(
        fits=fits,
        what="rate over curve",
        figures=figures,
        unit=np.arange(len(rates)),
        covariance=least_squares_covariance(design, np.log(rates.rate)),
        sigma_error=sigma_error(freedom=len(rates) - design.shape[1]),
    )


def _between_specimens(
    design: Floats, rates: Rates, specimen: Ints, family: str, labels: Labels, notes: Notes
) -> Scatter:
    effects = fit_random_effects(design, np.log(rates.rate), specimen)
    sigma = max(effects.between, effects.resolution)
    count = len(effects.points)
    if effects.between < effects.resolution:
        warning = (
            "The specimens differ by no more than the noise of their points allows one to see. "
            f"The scatter given is that limit, {sigma:.3g}."
        )
        notes.warnings.append(about(labels, warning))
    if effects.freedom < FEWEST - 1:
        warning = (
            f"The scatter rests on only {count} specimens. At 95% confidence its sigma could be as "
            f"large as {effects.upper_bound():.3g}."
        )
        notes.warnings.append(about(labels, warning))
    # The offsets hold some noise, so they are rescaled to the scatter between specimens.
    offsets = effects.offsets - effects.offsets.mean()
    if offsets.std() < 1e-9:
        problem = "the specimens have the same rates; remove those that are copies"
        raise InputError(about(labels, problem))
    factors = fit_distribution(family, np.exp(offsets * sigma / offsets.std()))
    figures = {
        "scatter_of": "specimens",
        "specimens": count,
        "sigma_between": effects.between,
        "sigma_between_95": effects.upper_bound(),
        "sigma_within": effects.within,
    }
    return Scatter(
        fits=[(effects.beta, factors)],
        what="factor of a specimen",
        figures=figures,
        unit=specimen,
        covariance=covariance_of_beta(design, specimen, between=sigma, within=effects.within),
        sigma_error=effects.sigma_error(sigma),
    )


def check_residuals(
    records: Records,
    rates: Rates,
    residuals: Floats,
    scatter: Scatter,
    labels: Labels,
    notes: Notes,
) -> None:
    """Warn of an ignored column that matters, and of a temperature with a larger scatter."""
    first = np.unique(scatter.unit, return_index=True)[1]
    offsets = np.bincount(scatter.unit, residuals) / np.bincount(scatter.unit)
    warn_of_hidden_groups(records, rates.row[first], offsets, notes)
    for temperature in np.unique(rates.temperature):
        here = rates.temperature[first] == temperature
        at_temperature = offsets[here]
        others = offsets[~here]
        if min(len(at_temperature), len(others)) < 3:
            continue
        if p_of_no_more_scatter(at_temperature, others) < _UNEVEN:
            warning = (
                f"At {temperature_text(temperature)} the scatter's sigma is "
                f"{at_temperature.std(ddof=1):.3g}, more than the one that all temperatures share. "
                "Give --group temperature to fit a scatter for each."
            )
            notes.warnings.append(about(labels, warning))


def check_lives(
    intervals: Intervals, predicted: Floats, scatter: Scatter, labels: Labels, notes: Notes
) -> Summary:
    """Integrate the law over each specimen's record, and compare that with its cycles."""
    specimen = numbered(intervals.specimen, intervals.temperature)
    logs = log_life_ratios(specimen, intervals.cycles, intervals.rate, predicted)
    ratio = float(np.exp(logs.mean()))
    sigma = float(logs.std(ddof=1)) if len(logs) > _LEAST_FREEDOM else None
    if ratio > _LIFE_TOO_LONG:
        warning = f"The law gives the specimens {ratio:.3g} times their measured lives."
        notes.warnings.append(about(labels, warning))
    if sigma and sigma > _SCATTER_TOO_SMALL * scatter.sigma:
        warning = (
            f"The specimens' lives scatter about the law with a sigma of {sigma:.3g}, against "
            f"the {scatter.sigma:.3g} of their rates. The larger one is the safer for a deck."
        )
        notes.warnings.append(about(labels, warning))
    return {"life_by_law_over_measured": ratio, "sigma_of_lives": sigma}
