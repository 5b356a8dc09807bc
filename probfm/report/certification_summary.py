"""The requirements of a part or an engine, and the deterministic surface crack, in words."""

from collections import Counter

from probfm.io.result import Summary
from probfm.report.display import Display
from probfm.report.fleet_summary import Row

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


def _counted(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'s' * (number != 1)}"


def is_fault(row: Summary) -> bool:
    return row["verdict"] in _FAULTS


def verdict_of(row: Summary) -> str:
    word = row["verdict"].upper() if is_fault(row) else row["verdict"]
    return word + f", with {_counted(row['departures'], 'departure')}" * bool(row["departures"])


def overall(s: Summary) -> str:
    rows = s["requirements"]
    counts = Counter(row["verdict"] for row in rows)
    departures = sum(row["departures"] for row in rows if row["part"] is not None)
    apart = f", with {_counted(departures, 'departure')} from the circulars" * bool(departures)
    if s["meets_target"]:
        waived = f"; {counts['not applicable']} said not to apply" * ("not applicable" in counts)
        return f"meets {counts['meets']} of {_counted(len(rows), 'requirement')}{apart}{waived}"
    faults = (f"{counts[key]} {words}" for key, words in _FAULTS.items() if key in counts)
    word = "MISSES" if "misses" in counts else "NOT SHOWN"
    return f"{word}: of {_counted(len(rows), 'requirement')}, {' and '.join(faults)}{apart}"


def value_of(row: Summary) -> str:
    """Empty if the requirement has no result."""
    if row["measure"] == "cycles" and row["verdict"] in ("meets", "misses", "not shown"):
        return _life(row["value"])
    return "" if row["value"] is None else f"{row['value']:.3g} {_UNITS[row['measure']]}"


def bound_of(row: Summary) -> str:
    """Empty if the upper bound reads as the value does."""
    is_same = row["upper"] is None or f"{row['upper']:.3g}" == f"{row['value']:.3g}"
    return "" if is_same else f"{row['upper']:.3g}"


def target_of(row: Summary) -> str:
    if row["target"] is None:
        return ""
    is_life = row["measure"] == "cycles"
    return f"at least {row['target']:,g}" if is_life else f"at most {row['target']:g}"


def subject_of(row: Summary, s: Summary) -> str:
    is_engine = s["requirements"][-1]["part"] is None
    return (
        f"{row['part']}, " * (is_engine and row["part"] not in (None, row["subject"]))
        + row["subject"]
    )


def _requirement(row: Summary, s: Summary) -> str:
    result = value_of(row)
    bound = bound_of(row)
    target = target_of(row)
    if result:
        result += (
            f" (upper bound {bound})" * bool(bound) + f"; target {target}" * bool(target) + "."
        )
    heading = f"{verdict_of(row)}: {subject_of(row, s)} [{row['paragraph']}]."
    return " ".join(filter(None, [heading, result, row["remark"]]))


def _life(cycles: float | None) -> str:
    return "no failure" if cycles is None else f"{cycles:,.0f} cycles"


def life_verdict(s: Summary) -> str:
    life = s["residual_life_cycles"]
    rule = f"the {s['required_cycles']:,g} cycles of AC 33.70-1"
    if s["meets_target"]:
        return f"meets {rule}"
    return f"MISSES {rule}" if life < s["required_cycles"] else f"NOT SHOWN to meet {rule}"


def _shortest(s: Summary, u: Display) -> str:
    worst = s["worst_cracks"][0]
    life = _life(s["residual_life_cycles"])
    margin = "" if s["margin"] is None else f" (margin {s['margin']:+.0%})"
    return f"{life}{margin}, for a {worst['crack']} crack{_at(worst, u)} in {worst['name']}"


def _at(crack: Summary, u: Display) -> str:
    return f" at {u.point(crack['position_m'])}" if "position_m" in crack else ""


def _crack(crack: Summary, u: Display) -> str:
    life = _life(crack["life_cycles"])
    flown = _life(crack["all_cycles_life_cycles"])
    name = crack["name"] + " (exempt)" * bool(crack["exempt"])
    stress = u.text(crack["max_stress_pa"], "Pa", 4)
    text = f"{name}: {life} for a {crack['crack']} crack{_at(crack, u)} under {stress}"
    return text + f"; {flown} if minor cycles count" * (flown != life)


def _searched(s: Summary) -> str:
    grown = f"; {s['cracks_grown']:,} cracks grown" if "cracks_grown" in s else ""
    return f"{s['surface_places']:,} nodes and face centres{grown}"


def part_line(part: Summary) -> str:
    text = f"{part['name']}: a life of {part['cycles']:,} cycles"
    text += f", {part['count']} in the engine" * (part["count"] > 1)
    if "meets_target" not in part:
        return text
    return f"{text}; {'meets' if part['meets_target'] else 'DOES NOT MEET'} all its requirements"


def _assessment(entry: Summary) -> str:
    return f"{entry['label']}, of the kind {entry['kind']}"


def rows(u: Display) -> list[Row]:
    return [
        ("requirements", "Requirement", lambda s: [_requirement(r, s) for r in s["requirements"]]),
        ("assessments", "Part", lambda s: list(map(part_line, s["parts"]))),
        ("assessments", "Assessment", lambda s: list(map(_assessment, s["assessments"]))),
        ("not_covered", "Not covered", lambda s: s["not_covered"]),
        ("worst_cracks", "Shortest life", lambda s: _shortest(s, u)),
        (
            "required_cycles",
            "Required",
            lambda s: f"{s['required_cycles']:,g} cycles, for a certified life of {s['cycles']:,}",
        ),
        ("worst_cracks", "Worst crack", lambda s: [_crack(own, u) for own in s["worst_cracks"]]),
        ("surface_places", "Surface", _searched),
    ]
