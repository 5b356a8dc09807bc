"""The cases of a study in words."""

from probfm.io.result import Summary
from probfm.report.display import Display
from probfm.report.summaries.risk import short_pof
from probfm.report.summaries.rows import Row, life_text, row_of_list
from probfm.report.summaries.volume import deterministic_life


def _case(case: Summary, display: Display) -> str:
    text = f"{case['name']}: {short_pof(case) if 'pof' in case else life_text(case['life_cycles'])}"
    if case["ratio"] is not None and case["name"] != "baseline":
        error = f" ± {case['ratio_std_error']:.2g}" if case.get("ratio_std_error") else ""
        text += f", {case['ratio']:.4g}{error} times the baseline"
    if "deterministic" in case:
        text += f"; deterministic life {deterministic_life(case, display)}"
    return text


def _cases_to_run(summary: Summary) -> str | list[str]:
    return [] if "study" in summary else ", ".join(summary["cases"])


def rows(display: Display) -> list[Row]:
    return [
        row_of_list("study", "Case", lambda case: _case(case, display)),
        Row("cases", "Cases", _cases_to_run),
    ]
