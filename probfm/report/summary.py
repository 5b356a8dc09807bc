"""The summary of a result in words: which rows it has, and in what order."""

from probfm.io.result import Summary
from probfm.report.display import SI, Display
from probfm.report.summaries import (
    allowables,
    certification,
    crack,
    decision,
    fleet,
    model,
    plan,
    risk,
    sampling,
    study,
    surface,
    volume,
)
from probfm.report.summaries.rows import Row


def _verdict(summary: Summary) -> str:
    if "requirements" in summary:
        return certification.overall(summary)
    if "worst_cracks" in summary:
        return certification.life_verdict(summary)
    return risk.verdict(summary) + decision.qualifiers(summary)


def _rows(display: Display) -> list[Row]:
    """The report takes the first line after the verdict as the answer, so the order matters."""
    return [
        Row("valid", "Deck", lambda summary: "is valid"),
        Row("meets_target", "Verdict", _verdict),
        *certification.rows(display),
        Row("policies", "Verdict", fleet.best_policy),
        *decision.ROWS,
        Row("pof", "POF", risk.full_pof),
        *decision.BAND_ROWS,
        Row("pof_uninspected", "POF uninspected", risk.uninspected_pof),
        Row("outcome", "Life", crack.life),
        *fleet.rows(display),
        *study.rows(display),
        *surface.rows(display),
        *volume.rows(display),
        *allowables.rows(display),
        *risk.LIMIT_ROWS,
        *plan.ROWS,
        *crack.rows(display),
        *sampling.ROWS,
        *model.rows(display),
        Row("output", "Result", lambda summary: summary["output"]),
        Row("report", "Report", lambda summary: summary["report"]),
    ]


def summary_rows(summary: Summary, display: Display = SI) -> list[tuple[str, str]]:
    """The label and the text of each line. A label repeats if its row has several lines."""
    lines = []
    for row in _rows(display):
        if summary.get(row.key) is not None:
            text = row.text(summary)
            lines += [(row.label, line) for line in ([text] if isinstance(text, str) else text)]
    return lines
