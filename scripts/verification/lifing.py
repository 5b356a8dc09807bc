"""Safe lives against Boyd-Lee et al., and retirement for cause against Hill et al."""

import math
from collections.abc import Iterator

from scipy import stats

from verification.running import DECKS, TESTCASES, summary_of
from verification.table import Comparison, Table, comparison_table, worst

_STOPPED = (10000, 8000, 6000, 4000, 2000, 1000)
# The safe lives of Boyd-Lee et al., Tables 1 to 3. Every finite result is 10,000 cycles.
# The first are listed by the number of finite results, and the others follow _STOPPED.
_LIVES_OF_FIVE_TESTS = {0: 4235, 1: 4235, 2: 3857, 3: 3611, 4: 3427, 5: 3278}
_LIVES_OF_TWO_TESTS = (3254, 3000, 2752, 2556, 2499, 2498)
_LIVES_OF_THREE_TESTS = (3693, 3505, 3346, 3264, 3254, 3254)
_RISKS_PER_HOUR = (7e-8, 1e-7, 3e-7, 1e-6)  # their Table 5
# Their Table 4, by the scatter factor to first crack and the propagation ratio, at each dependence.
_DEPENDENCES = (1, 0, 0.5)
_SCATTER_FACTORS = {
    (6, 0.5): (5.6, 4.4, 5.0),
    (10, 0.5): (8.6, 5.8, 7.2),
    (6, 2): (5.0, 2.9, 3.9),
    (10, 2): (6.6, 3.2, 4.9),
}


def safe_lives() -> Table:
    rows = [worst(_spin_tests()), *_risks_per_hour()]
    return comparison_table(rows, source="example of Boyd-Lee et al.")


def _spin_tests() -> Iterator[Comparison]:
    cases = [(n, (5 - n) * [10000], life) for n, life in _LIVES_OF_FIVE_TESTS.items()]
    cases += [(1, [stop], life) for stop, life in zip(_STOPPED, _LIVES_OF_TWO_TESTS, strict=True)]
    cases += [
        (1, [10000, stop], life) for stop, life in zip(_STOPPED, _LIVES_OF_THREE_TESTS, strict=True)
    ]
    for finite, stopped, printed in cases:
        tests = {"tests": {"finite": finite * [10000], "non_finite": stopped}}
        yield Comparison(
            case="worst of {count} safe lives, in cycles",
            source="spin tests, some stopped early",
            reference=printed,
            value=summary_of(TESTCASES / "safe-life-table-2.yaml", tests)["safe_life_cycles"],
            tolerance=2 / printed,
            style=",.1f",
            reference_style=",.0f",
        )


def _risks_per_hour() -> Iterator[Comparison]:
    """The paper prints one or two digits, and rounds a factor of 1.487 in its equation to 1.5."""

    def row(case: str, source: str, printed: float, value: float, miss: bool = False) -> Comparison:
        return Comparison(
            case=case,
            source=source,
            reference=printed,
            value=value,
            tolerance=0.1,
            style=".2e",
            reference_style="g",
            known_miss=miss,
        )

    deck = TESTCASES / "safe-life-5-6-1.yaml"
    yield row("risk per hour", "a part at its safe life", 2.8e-8, summary_of(deck)["risk_per_hour"])
    life, age = 8000, 10000
    (risk,) = summary_of(deck, {"declared.life": life, "risk": {"at_cycles": [age]}})["risks"]
    case = f"risk per hour at {age:,} cycles, with the safe life cut to {life:,}"
    yield row(case, "the same part", 2.1e-7, risk["risk_per_hour"], miss=True)
    risks = summary_of(TESTCASES / "safe-life-table-5.yaml")["risks"]
    yield worst(
        row(
            "worst of {count} risks per hour",
            "parts past their safe life",
            printed,
            risk["risk_per_hour"],
        )
        for printed, risk in zip(_RISKS_PER_HOUR, risks[: len(_RISKS_PER_HOUR)], strict=True)
    )


def _scatter_factor(first_crack: float, ratio: float, dependence: float) -> float:
    settings = {
        "scatter_factor": first_crack,
        "dysfunction": {
            "propagation_ratio": ratio,
            "propagation_scatter_factor": 4,
            "dependence": dependence,
        },
    }
    summary = summary_of(TESTCASES / "safe-life-5-6-1.yaml", settings)
    return summary["dysfunction_scatter_factor_hours"]


def scatter_factors() -> Table:
    rows = [
        Comparison(
            case=f"scatter factor {first_crack}, propagation ratio {ratio}",
            source=f"{dependence:.0%}",
            reference=printed[column],
            value=_scatter_factor(first_crack, ratio, dependence),
            tolerance=0.051 / printed[column],  # the rounding of the printed value
            style=".2f",
            reference_style=".1f",
            known_miss=dependence < 1 and (first_crack, ratio, dependence) != (6, 0.5, 0.5),
        )
        for column, dependence in enumerate(_DEPENDENCES)
        for (first_crack, ratio), printed in _SCATTER_FACTORS.items()
    ]
    return comparison_table(rows, "life to first crack, and after it", "dependence")


def tf33() -> Table:
    summary = summary_of(TESTCASES / "tf33.yaml")
    predicted, tested = summary["compared"]
    assumed, equal, lower = summary["study"]
    rows = [
        Comparison(
            case=name,
            source=published["name"],
            reference=published["life_cycles"],
            value=case["life_cycles"],
            tolerance=0.25,
            known_miss=case is lower and published is predicted,
        )
        for name, case in (
            ("the same stress at every depth", assumed),
            (equal["name"], equal),
            (lower["name"], lower),
        )
        for published in (predicted, tested)
    ]
    return comparison_table(rows, "life in cycles, under an assumed stress")


def fleets() -> Table:
    return comparison_table([_perfect_inspection()])


def _perfect_inspection() -> Comparison:
    """A crack bursts only if it starts at least its own life before the next inspection."""
    deck = DECKS / "retirement.yaml"
    cycles_per_hour, intervals = 5, 4
    initiation = stats.lognorm(0.3, scale=20000 / 2)  # in hours
    life = summary_of(deck, {"fleet": None})["life_cycles"] / cycles_per_hour
    interval = 1.6 * life
    settings = {
        "fleet.pod": 1,
        "fleet.costs": None,
        "fleet.retire_at": f"{intervals * interval} h",
        "material.growth.scatter": 1,
        "inspection": {"interval": cycles_per_hour * interval},
    }
    (policy,) = (row for row in summary_of(deck, settings)["policies"] if row["name"] == "fixed")
    return Comparison(
        case="bursts per part, with inspections that find every crack",
        source="closed form",
        reference=math.fsum(
            initiation.cdf((n + 1) * interval - life) - initiation.cdf(n * interval)
            for n in range(intervals)
        ),
        value=policy["failures"] / policy["parts_replaced"],
        tolerance=0.01,
        style=".3e",
    )
