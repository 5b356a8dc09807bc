"""The requirements of a part or an engine, and the deterministic surface crack, in words."""

from collections import Counter

from probfm.io.result import Summary
from probfm.report.display import Display
from probfm.report.summaries.rows import Row, counted, life_text, row_of_list

_UNITS = {
    "events_per_life": "events per life",
    "events_per_cycle": "events per cycle",
}
_FAULTS = {
    "misses": "missed",
    "not shown": "not shown to be met",
    "not assessed": "not assessed",
    "not run": "not yet run",
}


def is_fault(row: Summary) -> bool:
    return row["verdict"] in _FAULTS


def verdict_of(row: Summary) -> str:
    word = row["verdict"].upper() if is_fault(row) else row["verdict"]
    return word + f", with {counted(row['departures'], 'departure')}" * bool(row["departures"])


def overall(summary: Summary) -> str:
    rows = summary["requirements"]
    counts = Counter(row["verdict"] for row in rows)
    departures = sum(row["departures"] for row in rows if row["part"] is not None)
    departed = f", with {counted(departures, 'departure')} from the circulars" * bool(departures)
    if summary["meets_target"]:
        waived = f"; {counts['not applicable']} said not to apply" * ("not applicable" in counts)
        return f"meets {counts['meets']} of {counted(len(rows), 'requirement')}{departed}{waived}"
    faults = (f"{counts[key]} {words}" for key, words in _FAULTS.items() if key in counts)
    word = "MISSES" if "misses" in counts else "NOT SHOWN"
    return f"{word}: of {counted(len(rows), 'requirement')}, {' and '.join(faults)}{departed}"


def value_of(row: Summary) -> str:
    """The result with its unit, or nothing if the requirement has no result."""
    if row["measure"] == "cycles" and row["verdict"] in ("meets", "misses", "not shown"):
        return life_text(row["value"])
    return "" if row["value"] is None else f"{row['value']:.3g} {_UNITS[row['measure']]}"


def bound_of(row: Summary) -> str:
    """The upper bound, or nothing if it rounds to the same digits as the value."""
    is_same = row["upper"] is None or f"{row['upper']:.3g}" == f"{row['value']:.3g}"
    return "" if is_same else f"{row['upper']:.3g}"


def target_of(row: Summary) -> str:
    if row["target"] is None:
        return ""
    is_life = row["measure"] == "cycles"
    return f"at least {row['target']:,g} cycles" if is_life else f"at most {row['target']:g}"


def subject_of(row: Summary, summary: Summary) -> str:
    is_engine = summary["requirements"][-1]["part"] is None
    if is_engine and row["part"] not in (None, row["subject"]):
        return f"{row['part']}, {row['subject']}"
    return row["subject"]


def _requirement(row: Summary, summary: Summary) -> str:
    result = value_of(row)
    bound = bound_of(row)
    target = target_of(row)
    if result:
        result += f" (upper bound {bound})" if bound else ""
        result += f"; target {target}." if target else "."
    heading = f"{verdict_of(row)}: {subject_of(row, summary)} [{row['paragraph']}]."
    return " ".join(filter(None, [heading, result, row["remark"]]))


def life_verdict(summary: Summary) -> str:
    life = summary["residual_life_cycles"]
    rule = f"the {summary['required_cycles']:,g} cycles of AC 33.70-1"
    if summary["meets_target"]:
        return f"meets {rule}"
    return f"MISSES {rule}" if life < summary["required_cycles"] else f"NOT SHOWN to meet {rule}"


def _shortest(summary: Summary, display: Display) -> str:
    worst = summary["worst_cracks"][0]
    life = life_text(summary["residual_life_cycles"])
    margin = "" if summary["margin"] is None else f" (margin {summary['margin']:+.0%})"
    return f"{life}{margin}, for a {worst['crack']} crack{_at(worst, display)} in {worst['name']}"


def _at(crack: Summary, display: Display) -> str:
    return f" at {display.point(crack['position_m'])}" if "position_m" in crack else ""


def _crack(crack: Summary, display: Display) -> str:
    life = life_text(crack["life_cycles"])
    life_with_minor_cycles = life_text(crack["all_cycles_life_cycles"])
    name = crack["name"] + " (exempt)" * bool(crack["exempt"])
    stress = display.text(crack["max_stress_pa"], "Pa", 4)
    text = f"{name}: {life} for a {crack['crack']} crack{_at(crack, display)} under {stress}"
    if life_with_minor_cycles != life:
        text += f"; {life_with_minor_cycles} if minor cycles count"
    return text


def _searched(summary: Summary) -> str:
    grown = f"; {summary['cracks_grown']:,} cracks grown" if "cracks_grown" in summary else ""
    return f"{summary['surface_places']:,} nodes and face centres{grown}"


def part_line(part: Summary) -> str:
    text = f"{part['name']}: a life of {part['cycles']:,} cycles"
    text += f", {part['count']} in the engine" * (part["count"] > 1)
    if "meets_target" not in part:
        return text
    return f"{text}; {'meets' if part['meets_target'] else 'DOES NOT MEET'} all its requirements"


def _assessment(entry: Summary) -> str:
    return f"{entry['label']}, of the kind '{entry['kind'].replace('_', ' ')}'"


def rows(display: Display) -> list[Row]:
    return [
        Row(
            "requirements",
            "Requirement",
            lambda summary: [_requirement(row, summary) for row in summary["requirements"]],
        ),
        Row("assessments", "Part", lambda summary: list(map(part_line, summary["parts"]))),
        row_of_list("assessments", "Assessment", _assessment),
        Row("not_covered", "Not covered", lambda summary: summary["not_covered"]),
        Row("worst_cracks", "Shortest life", lambda summary: _shortest(summary, display)),
        Row(
            "required_cycles",
            "Required life",
            lambda summary: (
                f"{summary['required_cycles']:,g} cycles, for a certified "
                f"life of {summary['cycles']:,}"
            ),
        ),
        row_of_list("worst_cracks", "Worst crack", lambda crack: _crack(crack, display)),
        Row("surface_places", "Places searched", _searched),
    ]
