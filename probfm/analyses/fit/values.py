"""Fit distributions to a column of test results, some of which may be run-outs."""

from dataclasses import replace

import numpy as np

from probfm import units
from probfm.analyses.fit import groups, uncertainty
from probfm.analyses.fit.candidates import (
    FEWEST,
    check_spread,
    distribution_text,
    parameters,
    ranked,
)
from probfm.analyses.fit.records import Records, opened
from probfm.analyses.fit.request import Data
from probfm.errors import InputError
from probfm.io.fit_result import Candidate, FitResult, Group, Labels
from probfm.io.result import Notes
from probfm.io.tables.outcomes import OUTCOME, run_outs
from probfm.material.fit_errors import sigma_error
from probfm.material.fitting import FAMILIES, FEWEST_FAILURES, Fit, fit_distribution
from probfm.numerics.arrays import Flags, Floats

COLUMNS = ("value", OUTCOME, *groups.CONDITIONS)
_ALIASES = {"value": ("cycles", "life", "cycles to failure", "kilocycles")}
_PROPERTIES = (units.INTENSITY, units.STRESS, units.ENERGY)  # that a deck has against temperature


def _open(data: Data) -> Records:
    """Open the table of values.

    Columns of test conditions are sought only if there are several columns. A lone column holds the
    values, even if its heading looks like that of a condition.
    """
    table = opened(data, COLUMNS[:2], ["value"], aliases=_ALIASES)
    if len(table.heading.cells) > 1 or len(data.options.columns) > 1:
        table = opened(data, COLUMNS, ["value"], aliases=_ALIASES, harmless=groups.CONDITIONS)
    return Records(data, table)


def fit_values(data: Data, family: str | None) -> FitResult:
    notes = Notes()
    records = _open(data)
    run_out = np.array([bool(mark) for mark in run_outs(records.table, "value")])
    values, unit = records.as_typed("value", records.table.words("value"))
    if unit and not units.is_unit(unit):
        problem = f"a deck knows no unit '{unit}'; change the heading, or give --unit value=UNIT"
        raise records.table.error(records.table.heading.line, problem)
    records.refuse(values <= 0, "a value must be more than zero; correct or remove this row")
    check_spread(data.file, "the column", values)
    columns = _labels(records, notes)
    fitted = []
    for labels, rows in groups.split(data.file, columns, len(values)):
        place = groups.place(data.file, labels)
        fitted.append(_fit(place, labels, values[rows], run_out[rows], unit, family, notes))
        groups.warn_of_hidden_groups(records, rows, np.log(values[rows]), notes)
    if run_out.any():
        notes.assumptions.append(
            f"{run_out.sum()} run-outs count as lower bounds. The tests of fit reach only to "
            "the longest test, and say nothing of the distribution beyond it."
        )
    fragments = [(group.labels, group.fragment) for group in fitted]
    is_property = any(units.measures(unit, dimension) for dimension in _PROPERTIES)
    is_table = is_property and len(set(columns.get("temperature", []))) > 1
    if is_property:
        fitted = [_with_property(group, unit) for group in fitted]
    # A table against temperature offers an entry of its own.
    fitted = [_with_uncertainty(group, Notes() if is_table else notes) for group in fitted]
    if is_table:
        fragments = _against_temperature(fitted, unit, notes)
    return FitResult(fitted, groups.joined(fragments), records.summary(notes), notes)


def _labels(records: Records, notes: Notes) -> dict[str, list[str]]:
    """Each row's group label in each column. Different temperatures or R are never pooled."""
    columns = dict(records.grouping(notes, groups.CONDITIONS).columns)
    conditions = {
        "stress_ratio": groups.ratio_labels(groups.ratios_of(records)),
        "temperature": list(map(groups.temperature_text, groups.temperatures_of(records, notes))),
    }
    return columns | {name: labels for name, labels in conditions.items() if len(set(labels)) > 1}


def _fit(
    place: str,
    labels: Labels,
    values: Floats,
    run_out: Flags,
    unit: str,
    family: str | None,
    notes: Notes,
) -> Group:
    failures = values[~run_out]
    if len(failures) < FEWEST_FAILURES:
        pooling = ", or pool the groups with --ignore HEADING" * bool(labels)
        raise InputError(
            f"{place}: {len(failures)} {'failures' if run_out.any() else 'values'} are too few for "
            f"a fit; give {FEWEST_FAILURES} or more{pooling}"
        )
    check_spread(place, "the column", failures, FEWEST_FAILURES)
    if len(failures) < FEWEST:
        warning = f"The scatter rests on only {len(failures)} results, and may be much larger."
        notes.warnings.append(groups.about(labels, warning))
    fits = (fit_distribution(name, values, run_out) for name in ([family] if family else FAMILIES))
    candidates = ranked(
        (Candidate(f, f.goodness(), distribution_text(f, unit), parameters(f)) for f in fits),
        labels,
        notes,
    )
    figures = {"run_outs": int(run_out.sum())}
    what = f"value [{unit}]" if unit else "value"
    return Group(labels, len(values), candidates[0].fragment, figures, candidates, what)


def _as_factor(fit: Fit) -> Fit:
    """The fitted distribution scaled to a median of 1, as a deck's `scatter` takes it."""
    return replace(fit, scale=fit.scale / fit.distribution.median())


def _with_property(group: Group, unit: str) -> Group:
    fit = group.candidates[0].fit
    value = f"{fit.distribution.median():.5g} {unit}"
    scatter = distribution_text(_as_factor(fit))
    text = f"{{value: {value}, scatter: {scatter}}}"
    return replace(group, figures=group.figures | {"property": text})


def _with_uncertainty(group: Group, notes: Notes) -> Group:
    errors = uncertainty.of_distribution(group.candidates[0].fit)
    entry = uncertainty.offered(errors, uncertainty.ANY_KEY, group.labels, notes)
    return replace(group, figures=group.figures | {"uncertainty": entry})


def _against_temperature(fitted: list[Group], unit: str, notes: Notes) -> list[tuple[Labels, str]]:
    """Join the groups that differ only in temperature into the table of one deck property."""
    series: dict[tuple[tuple[str, str], ...], list[Group]] = {}
    for group in fitted:
        others = tuple(item for item in group.labels.items() if item[0] != "temperature")
        series.setdefault(others, []).append(group)
    return [(dict(key), _table(dict(key), members, unit, notes)) for key, members in series.items()]


def _table(labels: Labels, series: list[Group], unit: str, notes: Notes) -> str:
    """A property with the median at each temperature, and the widest of their scatters."""
    if len(series) == 1:
        _with_uncertainty(series[0], notes)
        return str(series[0].figures["property"])
    by_family: dict[str, dict[str, Fit]] = {}
    for group in series:
        for candidate in group.candidates:
            by_family.setdefault(candidate.fit.family, {})[group.labels["temperature"]] = (
                candidate.fit
            )
    fits = max(
        by_family.values(),
        key=lambda by_temperature: sum(f.log_likelihood for f in by_temperature.values()),
    )
    widest = max(fits, key=lambda at: _as_factor(fits[at]).distribution.std())
    assumption = (
        f"A deck has one scatter for all temperatures. It gets the widest, that at {widest}."
    )
    notes.assumptions.append(groups.about(labels, assumption))
    medians = (uncertainty.of_median(f, f"table.{n}.value") for n, f in enumerate(fits.values()))
    error = sigma_error(freedom=int((~fits[widest].run_out).sum()) - 1)
    width = uncertainty.of_width(fits[widest].family, error).within("scatter")
    uncertainty.offered(sum(medians, width), uncertainty.ANY_KEY, labels, notes)
    rows = [
        f"  - {{temperature: {at}, value: {fit.distribution.median():.5g} {unit}}}"
        for at, fit in fits.items()
    ]
    return "\n".join(["table:", *rows, f"scatter: {distribution_text(_as_factor(fits[widest]))}"])
