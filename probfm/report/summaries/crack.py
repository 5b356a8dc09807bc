"""A single crack in words: its life, its sizes and its stress."""

from probfm.io.result import Summary
from probfm.report.display import Display
from probfm.report.summaries.rows import Row

_ENDS = {
    "toughness": "K reaches the toughness",
    "collapse": "plastic collapse",
    "breakthrough": "the crack has cut its section",
}


def life(summary: Summary) -> str:
    if summary["life_cycles"] is None:
        return f"no failure within {summary['cycles']:.6g} cycles"
    return f"{summary['life_cycles']:,.0f} cycles, until {_ENDS[summary['outcome']]}"


def _size(summary: Summary, display: Display, when: str) -> str:
    a, c = (display.text(summary[f"{when}_{axis}_m"], "m") for axis in "ac")
    return f"{summary[f'{when}_type']}, a = {a}, c = {c}"


def _transition(summary: Summary) -> str:
    return f"the crack changes its type at cycle {summary['transition_cycles']:,.0f}"


def _stress(summary: Summary, display: Display) -> str:
    peak = display.text(summary["max_stress_pa"], "Pa")
    return f"peak {peak}, range {display.text(summary['stress_range_pa'], 'Pa')}"


def rows(display: Display) -> list[Row]:
    return [
        Row("initial_type", "Initial crack", lambda summary: _size(summary, display, "initial")),
        Row("transition_cycles", "Transition", _transition),
        Row("final_type", "Final crack", lambda summary: _size(summary, display, "final")),
        Row("max_stress_pa", "Stress", lambda summary: _stress(summary, display)),
    ]
