"""The rows of a summary that only the analyses of a fleet have."""

from probfm.io.result import Summary
from probfm.report.display import Display
from probfm.report.summaries.rows import Row, row_of_list

POLICIES = {"safe_life": "Safe life", "fixed": "Fixed intervals", "risk": "Risk-based intervals"}
_ENDS = {
    "safe_life": "the safe life",
    "cost": "flying on would raise the cost per hour",
    "shortest_interval": "the next interval is too short",
    "retire_at": "the age limit",
    "none_left": "under 1 part in 1,000 is left",
    "most_inspections": "the most inspections that probfm follows",
}


def _life(summary: Summary, name: str) -> str:
    hours = summary.get(f"{name}_hours")
    return f"{summary[f'{name}_cycles']:,.0f} cycles" + (f", {hours:,.0f} h" if hours else "")


def _tests(summary: Summary) -> str:
    tests = summary["tests"]
    return (
        f"{tests['finite']} cracked (finite), {tests['non_finite']} stopped uncracked (non-finite)"
    )


def _interval(summary: Summary) -> str:
    return (
        f"{summary['interval_cycles']:,.0f} cycles: {summary['chances']} chances to find a crack "
        f"in the {summary['propagation_cycles']:,.0f} cycles from the detectable size to failure"
    )


def _scatter(summary: Summary) -> str:
    check = summary["scatter_check"]
    return (
        f"the tests {'agree with' if check['passed'] else 'EXCEED'} a scatter factor of "
        f"{summary['scatter_factor']:g} (χ² = {check['chi_squared']:.3g}, p = {check['p']:.2g})"
    )


def _risk(row: Summary) -> str:
    if row["cycles"] is None:
        return f"{row['risk_per_hour']:.3g} per hour is not reached within the median life"
    return (
        f"{row['risk_per_hour']:.3g} per hour at {row['cycles']:,.0f} cycles, {row['hours']:,.0f} h"
    )


def _databank(summary: Summary, display: Display) -> list[str]:
    bank = summary["databank"]
    fitted, design = (display.text(bank[f"{name}_flaw_m"], "m", 3) for name in ("fitted", "design"))
    return [
        f"{bank['tests']} tests; 1 flaw in 750 is deeper than {fitted} "
        f"(fitted), or {design} with 95% confidence",
        f"a flaw of {design} bursts the part in {bank['life_cycles']:,.0f} cycles; two thirds of "
        f"that is {bank['safe_life_cycles']:,.0f} cycles",
    ]


def _compared(row: Summary) -> str:
    gap = "" if row["ratio"] is None else f"; probfm's life differs by {row['ratio'] - 1:+.1%}"
    return f"{row['name']}: {row['life_cycles']:,.0f} cycles{gap}"


def _policy(row: Summary) -> list[str]:
    cost = "" if row["cost"] is None else f", cost {row['cost']:,.0f}"
    return [
        f"{POLICIES[row['name']]}: {len(row['inspection_hours'])} inspections, retire at "
        f"{row['retirement_hours']:,.0f} h ({_ENDS[row['ended_by']]})",
        f"  peak risk {row['peak_risk_per_hour']:.3g} per hour "
        f"({'within' if row['holds_limit'] else 'OVER'} the limit); over the fleet's service "
        f"{row['failures']:.3g} bursts expected, "
        f"{row['parts_replaced']:,.0f} parts replaced, {row['life_used']:.0%} of the mean life to "
        f"first crack used{cost}",
    ]


def best_policy(summary: Summary) -> str:
    within = [row for row in summary["policies"] if row["holds_limit"]]
    limit = f"{summary['risk_limit']:g} per hour"
    if not within:
        return f"no policy holds the limit of {limit}"
    best = min(within, key=lambda row: row["cost"] or row["parts_replaced"])
    merit = "costs least" if best["cost"] else "needs the fewest parts"
    return f"of the policies within {limit}, '{POLICIES[best['name']]}' {merit}"


def _hours(hours: float | None) -> str:
    return "no limit at this usage" if hours is None else f"{hours:,.0f} h"


def _area(row: Summary) -> list[str]:
    rates = f"  {row['beta_initiation']:.3g} cycles per hour before a crack"
    if row["beta_propagation"] is not None:
        rates += f", {row['beta_propagation']:.3g} with a crack"
    if row["gain"] is not None:
        rates += f"; counting the crack growth life changes the total hours by {row['gain']:+.0%}"
    return [
        f"{row['name']}: {row['used_cycles']:,.2f} of {row['released_cycles']:,.0f} cycles used, "
        f"in crack {row['regime']}; left: {_hours(row['remaining_hours'])}",
        rates,
    ]


def _flights(summary: Summary) -> list[str]:
    kinds = ", ".join(
        f"{count:,} {name}" for name, count in summary["flights_by_status"].items() if count
    )
    lines = [
        f"{summary['flights']:,} in the account, {summary['flight_hours']:,.1f} h: "
        f"{kinds or 'none'}",
        f"{summary['new_flights']:,} are new; {summary['known_flights']:,} were in the account "
        "already and do not count again",
    ]
    if replaced := summary.get("replaced_flights"):
        lines.append(f"{replaced:,} replaced by a new record")
    if withdrawn := summary.get("withdrawn_flights"):
        lines.append(f"{withdrawn:,} withdrawn, and not counted")
    return lines


def rows(display: Display) -> list[Row]:
    return [
        Row("safe_life_cycles", "Safe life", lambda summary: _life(summary, "safe_life")),
        Row(
            "dysfunction_life_cycles",
            "2/3 of burst life",
            lambda summary: _life(summary, "dysfunction_life"),
        ),
        Row(
            "risk_per_hour",
            "Risk",
            lambda summary: f"{summary['risk_per_hour']:.3g} per hour at the safe life",
        ),
        row_of_list("risks", "Risk", _risk),
        Row(
            "yearly_risk",
            "Fleet risk by year",
            lambda summary: ", ".join(f"{p:.2g}" for p in summary["yearly_risk"]),
        ),
        Row("tests", "Tests", _tests),
        Row("scatter_check", "Scatter", _scatter),
        Row("databank", "Databank", lambda summary: _databank(summary, display)),
        row_of_list("compared", "Compared with", _compared),
        Row("interval_cycles", "Inspect every", _interval),
        Row(
            "policies",
            "Policy",
            lambda summary: [line for row in summary["policies"] for line in _policy(row)],
        ),
        Row("areas", "Life left", lambda summary: _hours(summary["remaining_hours"])),
        Row(
            "areas",
            "Critical area",
            lambda summary: [line for row in summary["areas"] for line in _area(row)],
        ),
        Row("flights", "Flights", _flights),
        Row(
            "serial",
            "Part",
            lambda summary: f"{summary['serial']}, from {summary['flight_files']:,} files",
        ),
    ]
