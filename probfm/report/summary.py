"""A summary in words. Each row is shown if the summary has the key that it is filed under."""

from probfm.io.result import Summary
from probfm.report import (
    allowables,
    certification_summary,
    decision_summary,
    fleet_summary,
    risk_summary,
    surface_summary,
)
from probfm.report.display import SI, Display
from probfm.report.risk_summary import full_pof, short_pof, verdict

_MOST_COLUMNS = 12
_MOST_SETS = 30
_ENDS = {
    "toughness": "K reaches the toughness",
    "collapse": "plastic collapse",
    "breakthrough": "the crack has cut its section",
}


def _region(region: Summary, u: Display) -> str:
    risk = (
        f"{short_pof(region)}, {region['risk_share']:.1%} of the risk; " if "pof" in region else ""
    )
    material = f" of {region['material']}" if region["material"] else ""
    return (
        f"{region['name']}: {risk}{u.text(region['volume_m3'], 'm^3', 4)}{material} with "
        f"{region['flaws_per_component']:.4g} flaws, peak {u.text(region['peak_stress_pa'], 'Pa')}"
    )


def _element_sets(sets: list[Summary], u: Display) -> list[str]:
    more = len(sets) - _MOST_SETS
    return [
        f"{own['name']}: {own['elements']:,} elements, {u.text(own['volume_m3'], 'm^3', 5)}, "
        f"peak {u.text(own['peak_stress_pa'], 'Pa')} at {u.point(own['peak_stress_at_m'])}"
        for own in sets[:_MOST_SETS]
    ] + [f"and {more:,} more, which --json lists"] * (more > 0)


def _case(case: Summary, u: Display) -> str:
    text = f"{case['name']}: {short_pof(case) if 'pof' in case else _cycles(case['life_cycles'])}"
    more = f"; deterministic life {_deterministic(case, u)}" if "deterministic" in case else ""
    if case["ratio"] is None or case["name"] == "baseline":
        return text + more
    error = f" ± {case['ratio_std_error']:.2g}" if case.get("ratio_std_error") else ""
    return f"{text}, {case['ratio']:.4g}{error} times the baseline{more}"


def _cycles(life: float | None) -> str:
    return "no failure" if life is None else f"{life:,.0f} cycles"


def _deterministic(s: Summary, u: Display) -> str:
    found = s["deterministic"]
    risk = "" if found["pof"] is None else f"; {short_pof(found)} by then"
    return f"{_cycles(found['life_cycles'])} at {u.point(found['position_m'])}{risk}"


def _flaw(s: Summary, u: Display) -> str:
    factors = ", ".join(f"{name} × {x:.3g}" for name, x in s["factors"].items() if x != 1)
    delay = f", after {s['nucleation_cycles']:,.0f} cycles to nucleate" * bool(
        s["nucleation_cycles"]
    )
    return (
        f"{s['sample']}: {u.text(s['diameter_m'], 'm')} across at {u.point(s['position_m'])}"
        f"{delay}, weight {s['weight']:.3g}; {factors or 'nominal material'}"
    )


def _samples(s: Summary) -> str:
    if s["method"] == "integration":
        return f"{s['samples']:,} nodes of a quadrature"
    text = f"{s['samples']:,} {s['method']} with seed {s['seed']}"
    text += " at each location" * (len(s.get("locations", [])) > 1)
    text += " in each region" * (len(s.get("regions", [])) > 1)
    if "failures" not in s:
        goal = f" at most, for a precision of {s['precision']:g}" if s.get("precision") else ""
        return f"{text}{goal}, to {s['cycles']:,} cycles"
    pilots = f" after {s['pilot_samples']:,} pilots" if s.get("pilot_samples") else ""
    return (
        f"{text}{pilots}: {s['failures']:,} failed; {s['sampling_seconds']:.1f} s on "
        f"{s['ranks']} × {s['workers']} threads; ended by {s['ended_by']}"
    )


def _mesh(s: Summary) -> str:
    elements = ", ".join(f"{count:,} {name}" for name, count in s["elements"].items())
    copies = f", {s['mesh_copies']} copies" if s["mesh_copies"] > 1 else ""
    elements += f" from {s['fe_format']}" if s.get("fe_format") else ""
    voxels = f", {s['voxels']:,} voxels" if "voxels" in s else ""
    return f"{elements}{copies}, {s['load_steps']} load steps{voxels}"


def _life(s: Summary) -> str:
    if s["life_cycles"] is None:
        return f"no failure within {s['cycles']:.6g} cycles"
    return f"{s['life_cycles']:,.0f} cycles, until {_ENDS[s['outcome']]}"


def _crack(s: Summary, u: Display, when: str) -> str:
    a, c = (u.text(s[f"{when}_{axis}_m"], "m") for axis in "ac")
    return f"{s[f'{when}_type']}, a = {a}, c = {c}"


def _validity(s: Summary) -> str:
    what = "risk" if "pof" in s else "life"
    yielding = s["above_yield_share"]
    text = f"{s['extrapolated_share']:.0%} of the {what} is from outside the fitted range of K"
    return text if yielding is None else f"{text}, and {yielding:.0%} from stress above yield"


def _table(entry: Summary) -> str:
    def counted(number: int, thing: str) -> str:
        return f"{number:,} {thing}{'s' * (number != 1)}"

    text = f"{entry['file']}: {counted(entry['rows'], 'row')} read"
    text += f" from {entry['files']:,} files" * (entry["files"] > 1)
    if entry["lines_skipped"]:
        text += f", {counted(entry['lines_skipped'], 'line')} of titles or comments skipped"
    if ignored := entry["columns_ignored"]:
        more = len(ignored) - _MOST_COLUMNS
        text += f"; columns ignored: {', '.join(ignored[:_MOST_COLUMNS])}"
        text += f" and {more} more" * (more > 0)
    return text


def _verdict(s: Summary) -> str:
    if "requirements" in s:
        return certification_summary.overall(s)
    if "worst_cracks" in s:
        return certification_summary.life_verdict(s)
    return verdict(s) + decision_summary.qualifiers(s)


def _rows(u: Display) -> list[fleet_summary.Row]:
    return [
        ("valid", "Deck", lambda s: "is valid"),
        ("meets_target", "Verdict", _verdict),
        *certification_summary.rows(u),
        ("policies", "Verdict", fleet_summary.best_policy),
        *decision_summary.ROWS,
        ("pof", "POF", full_pof),
        *decision_summary.BAND_ROWS,
        ("pof_uninspected", "Uninspected", lambda s: full_pof(s, "_uninspected")),
        ("outcome", "Life", _life),
        *fleet_summary.rows(u),
        ("study", "Case", lambda s: [_case(case, u) for case in s["study"]]),
        ("cases", "Cases", lambda s: [] if "study" in s else ", ".join(s["cases"])),
        *surface_summary.rows(u),
        ("regions", "Region", lambda s: [_region(own, u) for own in s["regions"]]),
        (
            "indications",
            "Indication",
            lambda s: [f"{entry['name']}: {short_pof(entry)}" for entry in s["indications"]],
        ),
        (
            "pof_without_indications",
            "Other flaws",
            lambda s: f"POF {s['pof_without_indications']:.4g}",
        ),
        ("deterministic", "Deterministic", lambda s: [] if "study" in s else _deterministic(s, u)),
        *allowables.rows(u),
        (
            "interaction_probability",
            "Interaction",
            lambda s: f"at most {s['interaction_probability']:.3g}",
        ),
        ("sample", "Sample", lambda s: _flaw(s, u)),
        *risk_summary.LIMIT_ROWS,
        ("initial_type", "Initial crack", lambda s: _crack(s, u, "initial")),
        ("transition_cycles", "Transition", lambda s: f"at cycle {s['transition_cycles']:,.0f}"),
        ("final_type", "Final crack", lambda s: _crack(s, u, "final")),
        (
            "max_stress_pa",
            "Stress",
            lambda s: (
                f"{u.text(s['max_stress_pa'], 'Pa')}, range {u.text(s['stress_range_pa'], 'Pa')}"
            ),
        ),
        ("samples", "Samples", _samples),
        (
            "volume_m3",
            "Component",
            lambda s: (
                f"{u.text(s['volume_m3'], 'm^3', 6)} with {s['flaws_per_component']:.4g} flaws, "
                f"free surface {u.text(s['free_surface_m2'], 'm^2', 4)}"
            ),
        ),
        ("assessment", "Assessment", lambda s: s["assessment"].replace("_", " ")),
        ("elements", "Mesh", _mesh),
        ("bodies", "Body", lambda s: _element_sets(s["bodies"], u)),
        ("sets", "Set", lambda s: _element_sets(s["sets"], u)),
        ("bounds_m", "Bounds", lambda s: " to ".join(map(u.point, s["bounds_m"]))),
        (
            "peak_stress_pa",
            "Peak stress",
            lambda s: f"{u.text(s['peak_stress_pa'], 'Pa')} at {u.point(s['peak_stress_at_m'])}",
        ),
        (
            "temperature_range_degc",
            "Temperature",
            lambda s: " to ".join(u.text(t + 273.15, "K") for t in s["temperature_range_degc"]),
        ),
        ("extrapolated_share", "Validity", _validity),
        ("fracture_model", "Model", lambda s: s["fracture_model"]),
        ("lr", "Lr", lambda s: f"{s['lr']:.4g}"),
        ("material", "Material", lambda s: s["material"]),
        ("tables", "Table", lambda s: [_table(entry) for entry in s["tables"]]),
        ("output", "Result", lambda s: s["output"]),
        ("report", "Report", lambda s: s["report"]),
    ]


def summary_rows(summary: Summary, u: Display = SI) -> list[tuple[str, str]]:
    found = (
        (label, text(summary)) for key, label, text in _rows(u) if summary.get(key) is not None
    )
    return [
        (label, x) for label, lines in found for x in ([lines] if isinstance(lines, str) else lines)
    ]
