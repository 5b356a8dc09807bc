"""The regions, indications and single flaws of a volume analysis in words."""

from probfm.io.result import Summary
from probfm.report.display import Display
from probfm.report.summaries.risk import short_pof
from probfm.report.summaries.rows import Row, input_name, life_text, row_of_list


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
    return f"POF {summary['pof_without_indications']:.4g}"


def deterministic_life(summary: Summary, display: Display) -> str:
    crack = summary["deterministic"]
    risk = "" if crack["pof"] is None else f"; {short_pof(crack)} by then"
    return f"{life_text(crack['life_cycles'])} at {display.point(crack['position_m'])}{risk}"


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

    return [
        row_of_list("regions", "Region", lambda region: _region(region, display)),
        row_of_list("indications", "Indication", _indication),
        Row("pof_without_indications", "Other flaws", _other_flaws),
        Row("deterministic", "Deterministic life", outside_a_study),
        Row("interaction_probability", "Flaw interaction", _interaction),
        Row("sample", "Sample", lambda summary: _replayed_flaw(summary, display)),
    ]
