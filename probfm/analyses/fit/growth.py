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
from probfm.analyses.fit.rates import Rates, measured_rates
from probfm.analyses.fit.request import Data, GrowthRequest
from probfm.errors import InputError
from probfm.io.fit_result import Candidate, FitResult, Group, GrowthPoints
from probfm.io.result import Notes, Summary
from probfm.material.fitting import Fit
from probfm.numerics.arrays import Floats


@dataclass(frozen=True)
class Curves:
    """ln rate = ln C + m ln ΔK + m (γ − 1) ln(1 − R), with constants for each temperature."""

    law: str
    temperatures: Floats  # 0 where the table has none
    place: str

    def _terms(self, rates: Rates) -> Floats:
        terms = [np.ones(len(rates)), np.log(rates.delta_k), np.log(1 - rates.ratio)]
        return np.column_stack(terms if self.law == "walker" else terms[:2])

    def design(self, rates: Rates) -> Floats:
        terms = self._terms(rates)
        return np.hstack([terms * (rates.temperature == t)[:, None] for t in self.temperatures])

    def check(self, rates: Rates) -> None:
        walker = self.law == "walker"
        for kelvin in self.temperatures:
            own = rates[rates.temperature == kelvin]
            terms = self._terms(own)
            one_ratio = np.ptp(groups.nominal_ratios(own.ratio)) == 0
            flat = np.linalg.matrix_rank(terms, tol=1e-3) < terms.shape[1]
            if len(own) < FEWEST or flat or (walker and one_ratio):
                at = f" at {groups.temperature_text(kelvin)}" if kelvin else ""
                raise InputError(
                    f"{self.place}: too few different points{at}; give {FEWEST} or more for each "
                    "nominal temperature, at several values of delta_k"
                    + " and stress_ratio"
                    * walker
                )
        logs = np.log(rates.rate)
        design = self.design(rates)
        if np.ptp(logs - design @ np.linalg.lstsq(design, logs)[0]) < 1e-6:
            raise InputError(
                f"{self.place}: the rates lie exactly on a curve; give measured points"
            )

    def constants(self, beta: Floats) -> list[dict[str, float]]:
        rows = []
        for own in beta.reshape(len(self.temperatures), -1).tolist():
            row = {"C": float(np.exp(own[0])), "m": own[1]}
            if self.law == "walker":
                row["gamma"] = 1 + own[2] / own[1]
            if not (0.1 <= row["m"] <= 20 and 0 <= row.get("gamma", 1) <= 1):
                found = ", ".join(f"{key} = {value:.3g}" for key, value in row.items())
                raise InputError(
                    f"{self.place}: the fit gives {found}, which is no {self.law} law; "
                    "check the data"
                )
            rows.append(row)
        return rows

    def candidate(self, beta: Floats, scatter: Fit) -> Candidate:
        rows = self.constants(beta)
        texts = [[f"{key}: {value:.5g}" for key, value in row.items()] for row in rows]
        constants = texts[0]
        if len(rows) > 1:
            constants = ["table:"] + [
                f"  - {{temperature: {groups.temperature_text(kelvin)}, {', '.join(text)}}}"
                for kelvin, text in zip(self.temperatures, texts, strict=True)
            ]
        lines = [
            "growth:",
            f"law: {self.law}",
            *constants,
            "units: {rate: mm, stress_intensity: MPa*m^0.5}",
            f"scatter: {distribution_text(scatter)}",
        ]
        found: Summary = {"curves": rows, **parameters(scatter)}
        if self.temperatures.any():
            found["temperatures_k"] = self.temperatures.tolist()
        return Candidate(scatter, scatter.goodness(), "\n  ".join(lines), found)


def fit_growth(data: Data, request: GrowthRequest, family: str | None) -> FitResult:
    notes = Notes()
    tests = (reduced_rates if request.geometry else measured_rates)(data, request, notes)
    rates = tests.rates
    records = tests.records
    fitted = []
    for labels, members in groups.split(data.file, tests.labels(), len(rates)):
        own = rates[members]
        curves = Curves(
            str(request.law), np.unique(own.temperature), groups.place(data.file, labels)
        )
        _check(curves, own)
        scatter = growth_scatter.fit_scatter(curves.design(own), own, family, labels, notes)
        by_family = {fit.family: beta for beta, fit in scatter.fits}
        candidates = ranked((curves.candidate(*fit) for fit in scatter.fits), labels, notes)
        beta = by_family[candidates[0].fit.family]
        on_curve = np.exp(curves.design(own) @ beta)
        residuals = np.log(own.rate / on_curve)
        growth_scatter.check_residuals(records, own, residuals, scatter, labels, notes)
        errors = uncertainty.of_curves(curves.constants(beta), scatter.covariance)
        errors += uncertainty.of_width(candidates[0].fit.family, scatter.error).within("scatter")
        entry = uncertainty.offered(errors, "material.growth", labels, notes)
        figures = scatter.figures | {"uncertainty": entry}
        if tests.intervals is not None:
            steps = tests.intervals[np.isin(tests.intervals.row, own.row)]
            predicted = np.exp(curves.design(steps) @ beta)
            figures |= growth_scatter.check_lives(steps, predicted, scatter, labels, notes)
        if request.law == "paris" and tests.ratio_is_known:
            valid = f"The Paris law holds for R = {groups.ratio_labels(own.ratio)[0]} only."
            notes.assumptions.append(groups.about(labels, valid))
        fitted.append(
            Group(
                labels=labels,
                values=len(own),
                fragment=candidates[0].fragment,
                figures=figures,
                candidates=candidates,
                what=scatter.what,
                growth=GrowthPoints(own.delta_k, own.rate, on_curve, _curve_names(own)),
            )
        )
    if rates.ratio.min() < 0:
        notes.assumptions.append(
            "At a negative R, ΔK is the full range of K, compression included, as in a deck. "
            "ASTM E647 counts only its tensile part."
        )
    fragment = groups.joined([(group.labels, group.fragment) for group in fitted])
    return FitResult(fitted, fragment, records.summary(notes), notes, tests.table())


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
        ", ".join([groups.temperature_text(kelvin)] * bool(kelvin) + [f"R = {ratio}"] * several)
        for kelvin, ratio in zip(rates.temperature, ratios, strict=True)
    ]
