"""Compare retirement at the safe life, fixed intervals, and intervals set by a risk limit."""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import ndtr

from probfm.analyses.retirement.hole_crack import HolePath
from probfm.fracture.model import SURFACE, Crack
from probfm.inspection.schedule import measure_of
from probfm.io.deck.inspection import pod_of
from probfm.io.deck.lifing import HOUR
from probfm.io.deck.retirement import FleetSection, RetirementDeck
from probfm.io.deck.scatter import distribution_of, is_random
from probfm.io.result import Dataset, Result, Summary
from probfm.lifing import policies
from probfm.lifing.fleet import Fleet, Kinds, normal_nodes
from probfm.lifing.policies import Costs, Policy
from probfm.lifing.spin_tests import WEAKEST
from probfm.numerics.distributions import median, quantile

# The median crack's path, with a factor on its toughness.
Paths = Callable[[float], HolePath]


def build_fleet(deck: RetirementDeck, section: FleetSection, paths: Paths) -> Fleet:
    toughness, growth = deck.material.scatter()[:2]
    both = is_random(deck.material.growth.scatter) and is_random(deck.material.toughness.scatter)

    def kinds(count: int, reach: float) -> Kinds:
        scores, weights, speeds = normal_nodes(growth, count // 3 | 1 if both else count, reach)
        _, shares, factors = normal_nodes(toughness, 13 if both else count // 3 | 1, reach - 1)
        cycles = np.array([paths(f / median(toughness)).cycles[-1] for f in factors])
        speeds = speeds / median(growth) * section.exchange_rates.propagation
        columns = weights * shares[:, None], scores, speeds, cycles[:, None] / speeds
        return Kinds(*(column.reshape(-1, 1) for column in np.broadcast_arrays(*columns)))

    path = paths(float(toughness.above(np.array(1e-12))) / median(toughness))
    cycles = np.union1d(path.cycles, np.linspace(0, path.cycles[-1], 2000))
    pod = pod_of(section.pod)
    sizes = [
        measure_of(Crack(SURFACE, a, c), pod.measure)
        for a, c in zip(*(np.interp(cycles, path.cycles, x) for x in (path.a, path.c)), strict=True)
    ]
    return Fleet(
        distribution_of(section.initiation),
        section.exchange_rates.initiation,
        section.dependence,
        kinds(1501, 7.5),
        kinds(151, 5),
        cycles,
        pod.at(np.array(sizes) * (1 + 1e-9)),
    )


def compare_policies(
    deck: RetirementDeck, section: FleetSection, paths: Paths, result: Result
) -> None:
    fleet = build_fleet(deck, section, paths)
    rates = section.exchange_rates
    costs = Costs(**dict(section.costs)) if section.costs else None
    safe = section.safe_life or quantile(fleet.initiation, float(ndtr(-WEAKEST)))
    interval = result.summary["interval_cycles"] / rates.propagation
    last = section.retire_at
    first = section.first_inspection / HOUR if section.first_inspection else interval
    last = (last or math.inf) / HOUR
    shortest = section.shortest_interval / HOUR
    found = {
        "safe_life": policies.retire_uninspected(fleet, safe / rates.initiation),
        "fixed": policies.fixed_intervals(fleet, first, interval, last, costs),
        "risk": policies.risk_intervals(fleet, section.risk_limit, shortest, last, costs),
    }
    mean_life = fleet.initiation.below((np.arange(2000) + 0.5) / 2000).mean() / rates.initiation
    result.summary["risk_limit"] = section.risk_limit
    result.summary["policies"] = [
        {"name": name} | _figures(policy, section, costs, float(mean_life))
        for name, policy in found.items()
    ]
    for name, policy in found.items():
        result.datasets.update({f"policies/{name}/{n}": d for n, d in _curves(policy, costs)})
        if policy.ended_by == "most_inspections":
            result.notes.warnings.append(
                f"The {name} policy is followed for {policies.MOST_INSPECTIONS} inspections only."
            )
    result.notes.assumptions.append(
        "The fleet's totals are long-run rates times its flying time. Every lost part is replaced, "
        "inspections are independent, and none finds a crack shorter than crack.length."
    )


def _figures(policy: Policy, section: FleetSection, costs: Costs | None, life: float) -> Summary:
    last = policy.flown[-1]
    hours = section.parts * section.service / HOUR
    peak = max(float(own.risk.max()) for own in policy.flown)
    parts = hours / last.flown
    return {
        "inspection_hours": [float(own.hours[-1]) for own in policy.flown[:-1]],
        "retirement_hours": float(last.hours[-1]),
        "ended_by": policy.ended_by,
        "peak_risk_per_hour": peak,
        "mean_risk_per_hour": last.failures / last.flown,
        "holds_limit": peak <= section.risk_limit,
        "mean_service_hours": last.flown,
        "life_used": last.flown / life,
        "failures": parts * last.failures,
        "parts_replaced": parts,
        "cracks_found": parts * last.found,
        "inspections": parts * last.inspections,
        "cost": hours * last.cost_per_hour(costs) if costs else None,
    }


def _curves(policy: Policy, costs: Costs | None) -> list[tuple[str, Dataset]]:
    hours, risk = (
        np.concatenate([vars(i)[key] for i in policy.flown]) for key in ("hours", "risk")
    )
    curves = {
        "hours": Dataset(hours, "h", "a part's age; that of an inspection stands twice"),
        "risk": Dataset(risk, "1/h", "its risk of bursting then"),
    }
    if costs:
        ends, rates = zip(
            *((i.hours[-1], i.cost_per_hour(costs)) for i in policy.intervals), strict=True
        )
        curves["retirement"] = Dataset(ends, "h", "each age at which the rest might be retired")
        curves["cost"] = Dataset(rates, "1/h", "the cost per flying hour if they are")
    return list(curves.items())
