"""Manufacturing credits for axial blade slots (FAA AC 33.70-5, appendix F)."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from probfm.errors import suggestion

# The credit of each process control, from Table F-1 for surfaces and Table F-2 for edges.
SURFACE_CREDITS = {
    "process_validation": 5,
    "machine_condition": 5,
    "fluid_monitoring": 5,
    "process_monitoring": 10,
    "geometry_inspection": 2,
    "nondestructive_inspection": 5,
    "cutup": 2,
    "etch": 2,
}
EDGE_CREDITS = {
    "process_validation": 5,
    "manual_deburr": 5,
    "manual_finishing": 8,
    "automated_processing": 15,
    "geometry_inspection": 5,
    "nondestructive_inspection": 5,
    "cutup": 2,
    "etch": 2,
}
_ANOMALY_INSPECTIONS = ("nondestructive_inspection", "cutup", "etch")
_EDGE_AUTOMATION = ("manual_deburr", "manual_finishing", "automated_processing")
_SURFACE_AUTOMATION = ("machine_condition", "fluid_monitoring", "process_monitoring")
_ONLY_ONE = (_ANOMALY_INSPECTIONS, _EDGE_AUTOMATION)  # one of each group may be claimed
_PREREQUISITES = {
    "fluid_monitoring": ("machine_condition",),
    "process_monitoring": ("machine_condition", "fluid_monitoring"),
}
_FULL_SLOTS = 90  # so many slots always count in full
_MOST_AUTOMATION = Fraction(9, 10)


def credit_problems(claimed: Sequence[str], edge: bool) -> Iterator[str]:
    """Each rule of the circular that the claimed credits break."""
    allowed, other = (EDGE_CREDITS, SURFACE_CREDITS) if edge else (SURFACE_CREDITS, EDGE_CREDITS)
    here, there = ("edges", "surface") if edge else ("surfaces", "edge")
    for name in dict.fromkeys(claimed):
        missing = [needed for needed in _PREREQUISITES.get(name, ()) if needed not in claimed]
        if name not in allowed and name in other:
            yield f"remove {name}: {there} credits cannot be used for {here} (AC 33.70-5, F.3.2)"
        elif name not in allowed:
            yield f"'{name}' is no credit for slot {here}; {suggestion(name, allowed)}"
        elif claimed.count(name) > 1:
            yield f"{name} is claimed twice; keep one"
        elif missing:
            yield f"{name} cannot be claimed without {' and '.join(missing)} (AC 33.70-5, F.3.1)"
    if claimed and "process_validation" not in claimed:
        yield "no credit can be claimed without process_validation (AC 33.70-5, F.3.2)"
    for group in _ONLY_ONE:
        if len(both := [name for name in group if name in claimed and name in allowed]) > 1:
            table = "F-2" if edge else "F-1"
            yield f"only one of {' and '.join(both)} may be claimed (AC 33.70-5, Table {table})"


def total_credit(claimed: Sequence[str], edge: bool) -> int:
    """The factor by which the risk is divided: the sum of the credits, or 1 without any."""
    return max(sum((EDGE_CREDITS if edge else SURFACE_CREDITS)[name] for name in claimed), 1)


def effective_slots(slots: int, claimed: Sequence[str], edge: bool) -> int:
    """The number of slots that count towards the risk (AC 33.70-5, F.2).

        N_eff = N up to 90, and 90 + (1 − a) (N − 90) beyond, rounded up

    N is the number of slots. a is the claimed share of the credits for automation, and is 0.9 at
    most. The worked examples of F.5.1 print a minus in place of the plus.
    """
    if edge:
        automation = Fraction(sum(EDGE_CREDITS[n] for n in _EDGE_AUTOMATION if n in claimed), 15)
    else:
        automation = Fraction(
            sum(SURFACE_CREDITS[n] for n in _SURFACE_AUTOMATION if n in claimed), 20
        )
    beyond = max(slots - _FULL_SLOTS, 0)
    return slots - beyond + math.ceil((1 - min(automation, _MOST_AUTOMATION)) * beyond)
