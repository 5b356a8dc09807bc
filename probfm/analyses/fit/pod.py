"""Fit a curve of the probability of detection (POD), and write it as a deck's table."""

import numpy as np

from probfm.analyses.fit import groups
from probfm.analyses.fit.pod_curves import Axis, Curve, Model
from probfm.analyses.fit.pod_records import Inspections, open_inspections, read_inspections
from probfm.analyses.fit.request import Data, PodRequest, flag
from probfm.errors import InputError
from probfm.inspection.hit_miss import HitMiss
from probfm.io.fit_result import FitResult, Group, Labels, PodPoints, Signals
from probfm.io.result import Notes, Summary

_ADVISED_FOR_HITS, _ADVISED_FOR_SIGNALS = 60, 40  # flaws, by MIL-HDBK-1823A
_LEAST_POD, _MOST_POD = 0.01, 0.999  # of the table
_TABLE_ROWS = 30
_BENT = 0.01  # the p-value below which the model is said not to fit


def fit_pod(data: Data, request: PodRequest) -> FitResult:
    notes = Notes()
    records = open_inspections(data, request)
    inspections = read_inspections(records, request, notes)
    _refuse_idle_options(request, inspections)
    in_decibels = inspections.has_signals and records.table.columns["signal"].unit.lower() == "db"
    model = Model(
        size_axis=Axis(request.size_axis != "linear"),
        signal_axis=Axis(
            request.signal_axis == "log" if in_decibels else request.signal_axis != "linear"
        ),
        link=request.link or "logit",
        threshold=request.threshold or 0.0,
    )
    columns = records.grouping(notes).labels(inspections.row)
    fitted = []
    table = [[*columns, f"{inspections.measure} [{inspections.unit}]", "pod"]]
    for labels, members in groups.split(data.file, columns, len(inspections.row)):
        of_group = inspections[members]
        curve = model.fit(groups.place(data.file, labels), of_group)
        figures = _figures(model, curve, of_group)
        _warn(labels, curve, of_group, figures["a90_95"], notes)
        groups.warn_of_hidden_groups(
            records, of_group.row, of_group.found - curve.pod(curve.x), notes
        )
        rows = _table_rows(model, curve, request.lower_bound)
        table += [[*labels.values(), *row] for row in rows]
        fragment = _fragment(of_group, rows, request.lower_bound)
        fitted.append(
            Group(labels, len(members), fragment, figures, pod=_points(model, curve, of_group))
        )
    notes.assumptions.append(_model_in_words(model, inspections))
    fragment = groups.joined([(group.labels, group.fragment) for group in fitted])
    return FitResult(fitted, fragment, records.summary(notes), notes, table)


def _refuse_idle_options(request: PodRequest, inspections: Inspections) -> None:
    for_signals = ("threshold", "noise_floor", "saturation", "signal_axis")
    for name in ("link",) if inspections.has_signals else for_signals:
        if getattr(request, name) is not None:
            kind = "signals" if inspections.has_signals else "hits and misses"
            raise InputError(f"{flag(name)} has no effect on {kind}; leave it out")


def _model_in_words(model: Model, inspections: Inspections) -> str:
    size = (
        f"the logarithm of the {inspections.measure}"
        if model.size_axis.logarithmic
        else f"the {inspections.measure}"
    )
    if not inspections.has_signals:
        return (
            f"The {model.link} of the POD is linear in {size}. Bounds are by the likelihood ratio."
        )
    signal = "The logarithm of the signal" if model.signal_axis.logarithmic else "The signal"
    return f"{signal} is linear in {size}, with normal scatter. Bounds are Wald's."


def _figures(model: Model, curve: Curve, inspections: Inspections) -> Summary:
    on_axis = {
        "a50": curve.size_at(0.5),
        "a90": curve.size_at(0.9),
        "a90_95": curve.size_bound(0.9),
    }
    sizes = {
        name: float(model.size_axis.inverse(np.array(x))) if np.isfinite(x) else None
        for name, x in on_axis.items()
    }
    suffix = "_m2" if inspections.measure == "area" else "_m"
    figures: Summary = {
        "model": model.link if isinstance(curve, HitMiss) else "signal_response",
        "measure": inspections.measure,
        "unit": inspections.unit,
        "flaws": inspections.flaws,
        **sizes,
        **{name + suffix: size and size * inspections.unit_size for name, size in sizes.items()},
        "parameters": curve.parameters,
        "log_likelihood": curve.log_likelihood,
    }
    if inspections.has_signals:
        figures |= {
            "in_noise": int(inspections.in_noise.sum()),
            "saturated": int(inspections.saturated.sum()),
        }
    return figures


def _warn(
    labels: Labels, curve: Curve, inspections: Inspections, bound: float | None, notes: Notes
) -> None:
    advised = _ADVISED_FOR_SIGNALS if inspections.has_signals else _ADVISED_FOR_HITS
    warnings = []
    if inspections.flaws < advised:
        warnings.append(
            f"There are {inspections.flaws} flaws, and MIL-HDBK-1823A advises {advised} or more."
        )
    if bound is None:
        warnings.append("There is no a90/95: at 95% confidence the POD may never reach 90%.")
    elif bound > inspections.size.max():
        warnings.append(
            "a90/95 lies beyond the largest flaw, so these tests do not demonstrate it."
        )
    if curve.misfit() < _BENT:
        axes = "--size-axis" + " or --signal-axis" * inspections.has_signals
        warnings.append(
            f"The data bend away from the model. Look at the plots, and try another {axes}."
        )
    notes.warnings.extend(groups.about(labels, warning) for warning in warnings)
    if inspections.repeats > 1:
        repeated = (
            f"The {len(inspections)} inspections are of {inspections.flaws} flaws, and the bounds "
            "count each flaw once."
        )
        notes.assumptions.append(groups.about(labels, repeated))


def _table_rows(model: Model, curve: Curve, lower_bound: bool) -> list[list[str]]:
    """Rows of size and POD, within the sizes that were inspected.

    A deck takes the POD as 0 below the first row, and holds that of the last row above it.
    """
    last = curve.size_bound(_MOST_POD) if lower_bound else curve.size_at(_MOST_POD)
    first, last = np.clip([curve.size_at(_LEAST_POD), last], curve.x.min(), curve.x.max())
    wanted = model.size_axis.inverse(np.linspace(first, last, _TABLE_ROWS))
    sizes = np.unique([float(f"{size:.4g}") for size in wanted])
    pods = (curve.lower_pod if lower_bound else curve.pod)(model.size_axis(sizes))
    return [[f"{size:g}", f"{pod:.4f}"] for size, pod in zip(sizes, pods, strict=True)]


def _fragment(inspections: Inspections, rows: list[list[str]], lower_bound: bool) -> str:
    kind = "the 95% lower bound of a curve " * lower_bound
    lines = [
        f"    - {{{inspections.measure}: {size} {inspections.unit}, pod: {pod}}}"
        for size, pod in rows
    ]
    return "\n".join(
        [f"pod:  # {kind}fitted to {len(inspections.row)} inspections", "  table:", *lines]
    )


def _points(model: Model, curve: Curve, inspections: Inspections) -> PodPoints:
    x = np.linspace(curve.x.min(), curve.x.max(), 50)
    signals = None
    if inspections.has_signals:
        line = curve.parameters["intercept"] + curve.parameters["slope"] * x
        signals = Signals(
            logarithmic=model.signal_axis.logarithmic,
            values=inspections.signal,
            censored=inspections.in_noise | inspections.saturated,
            line=model.signal_axis.inverse(line),
            threshold=model.threshold,
        )
    return PodPoints(
        label=f"{inspections.measure} [{inspections.unit}]",
        logarithmic=model.size_axis.logarithmic,
        sizes=inspections.size,
        found=inspections.found,
        curve_sizes=model.size_axis.inverse(x),
        pod=curve.pod(x),
        lower_pod=curve.lower_pod(x),
        signals=signals,
    )
