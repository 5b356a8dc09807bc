"""The result of `probfm fit`, as JSON and as rows for a terminal."""

from probfm.io.fit_result import FitResult, Group, named
from probfm.io.result import Summary

_MOST_LISTED = 8  # columns
_TESTS = {
    "log_likelihood": "log-likelihood",
    "ks": "KS",
    "ks_p": "p of KS",
    "ad": "AD",
    "ad_p": "p of AD",
}
_SIZES = {"a50": "a50", "a90": "a90", "a90_95": "a90/95"}


def _fits(group: Group) -> list[Summary]:
    return [
        {
            "distribution": candidate.fit.family,
            "log_likelihood": candidate.fit.log_likelihood,
            **candidate.goodness,
            "parameters": candidate.parameters,
            "fragment": candidate.fragment,
            "group": group.labels,
        }
        for candidate in group.candidates
    ]


def summary(result: FitResult) -> Summary:
    """The JSON of a fit. If there is only one group, its figures also stand at the top level."""
    groups = result.groups
    return {
        "values": sum(group.values for group in groups),
        **(groups[0].figures if len(groups) == 1 else {}),
        "fits": [fit for group in groups for fit in _fits(group)],
        "groups": [
            {
                "group": group.labels,
                "values": group.values,
                **group.figures,
                "fragment": group.fragment,
            }
            for group in groups
        ],
        "fragment": result.fragment,
        "tables": [result.read],
        "assumptions": result.notes.assumptions,
        "warnings": result.notes.warnings,
    }


def _listed(texts: list[str]) -> str:
    more = len(texts) - _MOST_LISTED
    return ", ".join(texts[:_MOST_LISTED]) + (f" and {more} more" if more > 0 else "")


def rows(result: FitResult) -> list[tuple[str, str]]:
    read = result.read
    columns = [
        f"'{heading}'" + ("" if name == heading else f" as {name}")
        for name, heading in read["columns"].items()
    ]
    lines = [
        ("Rows read", f"{read['rows']:,}, from {read['file']}"),
        ("Columns read", _listed(columns)),
        ("Columns ignored", ", ".join(f"'{c}'" for c in read["columns_ignored"]) or "none"),
    ]
    for group in result.groups:
        prefix = f"{named(group.labels)}: " if group.labels else ""
        lines += [(label, prefix + text) for label, text in _figures(group.figures)]
    return lines


def _figures(figures: Summary) -> list[tuple[str, str]]:
    lines = []
    if "property" in figures:
        lines.append(("As a property", figures["property"]))
    if figures.get("scatter_of") == "specimens":
        scatter = (
            f"sigma {figures['sigma_between']:.3g} between {figures['specimens']} specimens "
            f"(at most {figures['sigma_between_95']:.3g} at 95%), "
            f"and {figures['sigma_within']:.3g} within one"
        )
        lines.append(("Scatter", scatter))
    if "life_by_law_over_measured" in figures:
        sigma = figures["sigma_of_lives"]
        lives = f"the law gives {figures['life_by_law_over_measured']:.3f} of the measured cycles"
        lines.append(("Lives", lives + (f", with a sigma of {sigma:.3g}" if sigma else "")))
    if "in_noise" in figures:
        lines.append(
            ("Censored", f"{figures['in_noise']} in the noise, {figures['saturated']} saturated")
        )
    return lines


def table(result: FitResult) -> tuple[list[str], list[list[str]]]:
    """The headings and the rows of the table that compares the fits."""
    first = result.groups[0]
    cells = []
    for group in result.groups:
        labels = list(group.labels.values())
        figures = group.figures
        if group.pod:
            sizes = [
                "none" if figures[key] is None else f"{figures[key]:.4g} {figures['unit']}"
                for key in _SIZES
            ]
            cells.append([*labels, figures["measure"], str(figures["flaws"]), *sizes])
        for fit in _fits(group):
            cells.append([*labels, fit["distribution"], *(f"{fit[key]:.4g}" for key in _TESTS)])
    headings = (
        ["size", "flaws", *_SIZES.values()] if first.pod else ["distribution", *_TESTS.values()]
    )
    return [*first.labels, *headings], cells
