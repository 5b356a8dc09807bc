"""A single crack in words: its life, its sizes and its stress."""

from probfm.io.result import Summary
from probfm.report.display import Display
from probfm.report.summaries.rows import Row

_ENDS = {
    "toughness": "K reaches the toughness",
    "collapse": "plastic collapse",
    "breakthrough": "the crack has cut its section",
}
_SECTION_LENGTHS = {
    "thickness_m": "thickness t",
    "width_m": "width W",
    "depth_m": "depth D",
    "edge_distance_m": "edge distance E",
}


def life(summary: Summary) -> str:
    if summary["life_cycles"] is None:
        return f"no failure within {summary['cycles']:.6g} cycles"
    return f"{summary['life_cycles']:,.0f} cycles, until {_ENDS[summary['outcome']]}"


def _size(summary: Summary, display: Display, when: str) -> str:
    a, c = (display.text(summary[f"{when}_{axis}_m"], "m") for axis in "ac")
    return f"{summary[f'{when}_type']}, a = {a}, c = {c}"


def _initial_k(summary: Summary, display: Display) -> str:
    k_a, k_c = (display.text(summary[f"initial_k_{tip}_pa_sqrt_m"], "Pa*m^0.5", 4) for tip in "ac")
    return f"{k_a} at the a tip and {k_c} at the c tip, at the worst point of the mission"


def _section(summary: Summary, display: Display) -> str:
    lengths = [
        f"{name} = {display.text(length, 'm', 4)}"
        for key, name in _SECTION_LENGTHS.items()
        if (length := summary["section"][key])
    ]
    return ", ".join(lengths) or "unbounded"


def _transition(summary: Summary) -> str:
    return f"the crack changes its type at cycle {summary['transition_cycles']:,.0f}"


def _stress(summary: Summary, display: Display) -> str:
    peak = display.text(summary["max_stress_pa"], "Pa")
    return f"peak {peak}, range {display.text(summary['stress_range_pa'], 'Pa')}, over the mission"


def rows(display: Display) -> list[Row]:
    return [
        Row("initial_type", "Initial crack", lambda summary: _size(summary, display, "initial")),
        Row("initial_k_a_pa_sqrt_m", "Initial K", lambda summary: _initial_k(summary, display)),
        Row("section", "Section", lambda summary: _section(summary, display)),
        Row("transition_cycles", "Transition", _transition),
        Row("final_type", "Final crack", lambda summary: _size(summary, display, "final")),
        Row("max_stress_pa", "Stress", lambda summary: _stress(summary, display)),
    ]
