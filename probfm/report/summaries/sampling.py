"""How the POF was estimated, in words."""

from probfm.io.result import Summary
from probfm.report.summaries.rows import Row, counted

_ENDS = {
    "samples": "ended at the set number of samples",
    "precision": "ended on reaching the precision",
    "time": "ended at the time limit",
    "signal": "interrupted",
    "checkpoint": "saved as a checkpoint",
}


def _samples(summary: Summary) -> str:
    """A summary from `probfm check` has no failures yet, and says what the run will do."""
    text = f"{summary['samples']:,}"
    if summary["method"] == "integration":
        return f"{text} points of a numerical integration"
    if len(summary.get("locations", [])) > 1:
        text += " at each location"
    if len(summary.get("regions", [])) > 1:
        text += " in each region"
    if summary.get("indications"):
        text += ", and as many for each indication,"
    method = f"by {summary['method']} sampling with seed {summary['seed']}"
    if "failures" in summary:
        text += f" {method}; {summary['failures']:,} failed in all"
        if summary["method"] == "importance":
            text += ", as this method seeks out failures and weights them down"
        return text
    if summary.get("precision"):
        text += f" at most, for a precision of {summary['precision']:g},"
    return f"{text} {method}, to {summary['cycles']:,} cycles"


def _run(summary: Summary) -> str | list[str]:
    if summary["method"] == "integration":
        return []
    text = f"{summary['sampling_seconds']:.1f} s with {counted(summary['workers'], 'thread')}"
    if summary["ranks"] > 1:
        text += f" on each of {summary['ranks']} MPI ranks"
    if summary.get("pilot_samples"):
        text += f", after a pilot run of {summary['pilot_samples']:,} cracks"
    return f"{text}; {_ENDS[summary['ended_by']]}"


ROWS = [Row("samples", "Samples", _samples), Row("failures", "Sampling", _run)]
