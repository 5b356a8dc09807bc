"""The regions, indications and single flaws of a volume analysis in words."""

from probfm.io.result import Summary
from probfm.report.display import Display
from probfm.report.summaries import crack
from probfm.report.summaries.risk import mean_failure_rate, probability, short_pof
from probfm.report.summaries.rows import Row, input_name, life_text, row_of_list


def _pof_from_flaws(summary: Summary) -> str | list[str]:
    """The two factors of the POF, so that a reader can multiply them out."""
    if not summary["flaws_per_component"] or not (chance := mean_failure_rate(summary)):
        return []
    text = (
        f"{summary['flaws_per_component']:.4g} flaws in a component, each with a chance of "
        f"{probability(chance)} to fail: POF = 1 − exp(−flaws × chance)"
    )
    return f"{text}, without the indications" if summary.get("indications") else text


def _risk_band(summary: Summary, display: Display) -> str:
    inner, outer = (display.text(radius, "m", 4) for radius in summary["half_of_risk_radii_m"])
    return f"half of it at radii from {inner} to {outer}"


def _region(region: Summary, display: Display) -> str:
    text = f"{region['name']}: "
    if "pof" in region:
        text += f"{short_pof(region)}, {region['risk_share']:.1%} of the risk; "
    text += display.text(region["volume_m3"], "m^3", 4)
    if region["material"]:
        text += f" of {region['material']}"
    peak = display.text(region["peak_stress_pa"], "Pa")
    return f"{text} with {region['flaws_per_component']:.4g} flaws expected, peak stress {peak}"


def _indication(indication: Summary) -> str:
    return f"{indication['name']}: {short_pof(indication)}"


def _other_flaws(summary: Summary) -> str:
    return f"POF {probability(summary['pof_without_indications'])}"


def deterministic_life(summary: Summary, display: Display) -> str:
    found = summary["deterministic"]
    risk = "" if found["pof"] is None else f"; {short_pof(found)} by then"
    return f"{life_text(found['life_cycles'])} at {display.point(found['position_m'])}{risk}"


def _interaction(summary: Summary) -> str:
    return f"a chance of at most {summary['interaction_probability']:.3g} that two flaws interact"


def _replayed_flaw(summary: Summary, display: Display) -> str:
    diameter = display.text(summary["diameter_m"], "m")
    text = f"{summary['sample']}: {diameter} across at {display.point(summary['position_m'])}"
    if summary["nucleation_cycles"]:
        text += f", after {summary['nucleation_cycles']:,.0f} cycles to form a crack"
    factors = ", ".join(
        f"{input_name(name)} × {factor:.3g}"
        for name, factor in summary["factors"].items()
        if factor != 1
    )
    return f"{text}, sampling weight {summary['weight']:.3g}; {factors or 'nominal material'}"


def rows(display: Display) -> list[Row]:
    def outside_a_study(summary: Summary) -> str | list[str]:
        return [] if "study" in summary else deterministic_life(summary, display)

    def describe_crack(summary: Summary) -> list[str]:
        found = {} if "study" in summary else summary["deterministic"]
        lines = ((row.label, row.text(found)) for row in crack.rows(display) if found.get(row.key))
        return [f"{label}: {text}" for label, text in lines]

    return [
        Row("expected_failing_flaws", "POF from", _pof_from_flaws),
        Row("half_of_risk_radii_m", "Risk lies", lambda summary: _risk_band(summary, display)),
        row_of_list("regions", "Region", lambda region: _region(region, display)),
        row_of_list("indications", "Indication", _indication),
        Row("pof_without_indications", "Other flaws", _other_flaws),
        Row("deterministic", "Deterministic life", outside_a_study),
        Row("deterministic", "Deterministic crack", describe_crack),
        Row("interaction_probability", "Flaw interaction", _interaction),
        Row("sample", "Sample", lambda summary: _replayed_flaw(summary, display)),
    ]
