"""What the report of a part or an engine shows: its requirements, and then each assessment."""

from pathlib import Path
from typing import Any

from probfm.io.result import Summary
from probfm.report.figures.panel import View
from probfm.report.summaries import certification as words


def _requirements(view: View) -> list[dict[str, Any]]:
    summary = view.summary
    return [
        row
        | {
            "subject": words.subject_of(row, summary),
            "inputs": [(index, _input(summary, row, index)) for index in row["assessments"]],
            "result": words.value_of(row),
            "bound": words.bound_of(row),
            "target": words.target_of(row),
            "verdict": words.verdict_of(row),
            "look": _css_class(row),
        }
        for row in summary["requirements"]
    ]


def _css_class(row: Summary) -> str:
    if words.is_fault(row):
        return "bad"
    return "doubtful" if row["departures"] else "good" if row["verdict"] == "meets" else ""


def _input(summary: Summary, row: Summary, index: int) -> str:
    """The deck's file or, in the engine's sum, the part."""
    entry = summary["assessments"][index]
    if row["part"] is not None:
        return Path(entry["deck"]).name
    count = next(part["count"] for part in summary["parts"] if part["name"] == entry["part"])
    return f"{count} × {entry['part']}"


def _not_assessed(view: View) -> list[str]:
    """All that a reader might take to be covered, and is not."""
    summary = view.summary
    lines = []
    for row in summary["requirements"]:
        if row["verdict"] in ("not assessed", "not applicable", "not run"):
            subject = f"{words.subject_of(row, summary)} ({row['paragraph']})"
            lines.append(f"{subject}: {row['verdict']}. {row['remark'] or ''}")
    for entry in summary["assessments"]:
        cracks = (entry["summary"] or {}).get("worst_cracks", [])
        exemptions = {crack["name"]: crack["exempt"] for crack in cracks if crack["exempt"]}
        for name, reason in exemptions.items():
            lines.append(f"The surface crack in region {name} of {entry['part']}: exempt. {reason}")
    return [*lines, *summary["not_covered"]]


def assessment_views(view: View) -> list[View]:
    """The results of the decks of a part or an engine. Other kinds of result hold none."""
    count = len(view.summary.get("assessments", []))
    return [View(view.result.assessment(index), view.display) for index in range(count)]


def heading_of(view: View, index: int) -> dict[str, str]:
    assessment = view.summary["assessments"][index]
    return {"heading": assessment["label"], "path": assessment["deck"]}


def _grouped(view: View, lines: list[str]) -> list[tuple[str, list[str]]]:
    """Notes under the label of their assessment. Those of no assessment come first."""
    groups: dict[str, list[str]] = {"": []}
    labels = [assessment["label"] for assessment in view.summary["assessments"]]
    for line in lines:
        label = max((name for name in labels if line.startswith(f"{name}: ")), key=len, default="")
        groups.setdefault(label, []).append(line.removeprefix(f"{label}: ") if label else line)
    return [(label, notes) for label, notes in groups.items() if notes]


def contents(view: View) -> dict[str, Any]:
    """All of the page but the assessments."""
    parts = view.summary["parts"]
    texts = view.result.texts
    notes = view.result.notes
    return {
        "parts": list(map(words.part_line, parts)),
        "requirements": _requirements(view),
        "not_assessed": _not_assessed(view),
        "warnings": _grouped(view, notes.warnings),
        "assumptions": _grouped(view, notes.assumptions),
        "part_decks": [
            (part["name"], texts[f"parts/{index}/deck"])
            for index, part in enumerate(parts)
            if f"parts/{index}/deck" in texts
        ],
    }
