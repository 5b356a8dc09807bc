"""Fit a Paris or Walker law to growth rates. Its constants are in mm and MPa√m."""

from dataclasses import dataclass

import numpy as np

from probfm.analyses.fit import groups, growth_scatter, uncertainty
from probfm.analyses.fit.candidates import (
    FEWEST,
    check_spread,
    distribution_text,
    parameters,
    ranked,
)
from probfm.analyses.fit.crack_lengths import reduced_rates
from probfm.analyses.fit.rates import GrowthTests, Rates, measured_rates
from probfm.analyses.fit.request import Data, GrowthRequest
from probfm.errors import InputError
from probfm.io.fit_result import Candidate, FitResult, Group, GrowthPoints, Labels
from probfm.io.result import Notes, Summary
from probfm.material.fitting import Fit
from probfm.material.growth_fit import Constants, PowerLawModel, least_squares_residuals
from probfm.numerics.arrays import Floats


@dataclass(frozen=True)
class Curves:
    """The growth curves of one group of tests, with one curve for each temperature."""

    law: str
    temperatures: Floats  # 0 where the table has none
    place: str  # for messages

    @property
    def model(self) -> PowerLawModel:
        return PowerLawModel(is_walker=self.law == "walker", temperatures=self.temperatures)

    def design(self, rates: Rates) -> Floats:
        return self.model.design(rates.delta_k, rates.ratio, rates.temperature)

    def check(self, rates: Rates) -> None:
        """Refuse rates that do not determine every constant and a scatter."""
        is_walker = self.model.is_walker
        for temperature in self.temperatures:
            of_curve = rates[rates.temperature == temperature]
            terms = self.model.terms(of_curve.delta_k, of_curve.ratio)
            one_ratio = np.ptp(groups.nominal_ratios(of_curve.ratio)) == 0
            undetermined = np.linalg.matrix_rank(terms, tol=1e-3) < terms.shape[1]
            if len(of_curve) < FEWEST or undetermined or (is_walker and one_ratio):
                at = f" at {groups.temperature_text(temperature)}" if temperature else ""
                varied = "delta_k and stress_ratio" if is_walker else "delta_k"
                raise InputError(
                    f"{self.place}: too few different points{at}; give {FEWEST} or more for each "
                    f"nominal temperature, at several values of {varied}"
                )
        if np.ptp(least_squares_residuals(self.design(rates), np.log(rates.rate))) < 1e-6:
            raise InputError(
                f"{self.place}: the rates lie exactly on a curve; give measured points"
            )

    def constants(self, beta: Floats) -> list[Constants]:
        """The law's constants at each temperature. They must lie in the range that a deck takes."""
        rows = self.model.constants(beta)
        for row in rows:
            if not (0.1 <= row["m"] <= 20 and 0 <= row.get("gamma", 1) <= 1):
                constants = ", ".join(f"{key} = {value:.3g}" for key, value in row.items())
                raise InputError(
                    f"{self.place}: the fit gives {constants}, which is no {self.law} law; "
                    "check the data"
                )
        return rows

    def candidate(self, beta: Floats, scatter: Fit) -> Candidate:
        """The law with one family of scatter, and its text for a deck."""
        rows = self.constants(beta)
        texts = [[f"{key}: {value:.5g}" for key, value in row.items()] for row in rows]
        constants = texts[0]
        if len(rows) > 1:
            constants = ["table:"] + [
                f"  - {{temperature: {groups.temperature_text(temperature)}, {', '.join(text)}}}"
                for temperature, text in zip(self.temperatures, texts, strict=True)
            ]
        lines = [
            "growth:",
            f"law: {self.law}",
            *constants,
            "units: {rate: mm, stress_intensity: MPa*m^0.5}",
            f"scatter: {distribution_text(scatter)}",
        ]
        fitted: Summary = {"curves": rows, **parameters(scatter)}
        if self.temperatures.any():
            fitted["temperatures_k"] = self.temperatures.tolist()
        return Candidate(scatter, scatter.goodness(), "\n  ".join(lines), fitted)


def fit_growth(data: Data, request: GrowthRequest, family: str | None) -> FitResult:
    notes = Notes()
    tests = (reduced_rates if request.geometry else measured_rates)(data, request, notes)
    rates = tests.rates
    fitted = [
        _fit_group(tests, rates[members], labels, str(request.law), family, notes)
        for labels, members in groups.split(data.file, tests.labels(), len(rates))
    ]
    if rates.ratio.min() < 0:
        notes.assumptions.append(
            "At a negative R, ΔK is the full range of K, compression included, as in a deck. "
            "ASTM E647 counts only its tensile part."
        )
    fragment = groups.joined([(group.labels, group.fragment) for group in fitted])
    return FitResult(fitted, fragment, tests.records.summary(notes), notes, tests.table())


def _fit_group(
    tests: GrowthTests, rates: Rates, labels: Labels, law: str, family: str | None, notes: Notes
) -> Group:
    """Fit the law and its scatter to the rates of one group, and check how well they serve."""
    place = groups.place(tests.records.data.file, labels)
    curves = Curves(law, np.unique(rates.temperature), place)
    _check(curves, rates)
    design = curves.design(rates)
    scatter = growth_scatter.fit_scatter(design, rates, family, labels, notes)
    candidates = ranked((curves.candidate(beta, fit) for beta, fit in scatter.fits), labels, notes)
    best_family = candidates[0].fit.family
    beta = next(beta for beta, fit in scatter.fits if fit.family == best_family)
    on_curve = np.exp(design @ beta)
    residuals = np.log(rates.rate / on_curve)
    growth_scatter.check_residuals(tests.records, rates, residuals, scatter, labels, notes)

    errors = uncertainty.of_curves(curves.constants(beta), scatter.covariance)
    errors += uncertainty.of_width(best_family, scatter.sigma_error).within("scatter")
    entry = uncertainty.offered(errors, "material.growth", labels, notes)
    figures = scatter.figures | {"uncertainty": entry}
    if tests.intervals is not None:
        intervals = tests.intervals[np.isin(tests.intervals.row, rates.row)]
        predicted = np.exp(curves.design(intervals) @ beta)
        figures |= growth_scatter.check_lives(intervals, predicted, scatter, labels, notes)
    if law == "paris" and tests.ratio_is_known:
        valid = f"The Paris law holds for R = {groups.ratio_labels(rates.ratio)[0]} only."
        notes.assumptions.append(groups.about(labels, valid))
    return Group(
        labels=labels,
        values=len(rates),
        fragment=candidates[0].fragment,
        figures=figures,
        candidates=candidates,
        what=scatter.what,
        growth=GrowthPoints(rates.delta_k, rates.rate, on_curve, _curve_names(rates)),
    )


def _check(curves: Curves, rates: Rates) -> None:
    if curves.law == "paris" and np.ptp(groups.nominal_ratios(rates.ratio)) > 0:
        raise InputError(
            f"{curves.place}: the Paris law ignores R, and R runs from {rates.ratio.min():.3g} to "
            f"{rates.ratio.max():.3g}; give --growth walker, "
            "or --group stress_ratio for a law at each"
        )
    check_spread(curves.place, "delta_k", rates.delta_k)
    check_spread(curves.place, "rate", rates.rate)
    curves.check(rates)


def _curve_names(rates: Rates) -> list[str]:
    ratios = groups.ratio_labels(rates.ratio)
    several = len(set(ratios)) > 1
    return [
        ", ".join(
            [groups.temperature_text(temperature)] * bool(temperature) + [f"R = {ratio}"] * several
        )
        for temperature, ratio in zip(rates.temperature, ratios, strict=True)
    ]
