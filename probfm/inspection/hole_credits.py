"""Manufacturing credits for circular holes (FAA AC 33.70-2, appendix 6)."""

from collections.abc import Iterator, Sequence

from probfm.errors import suggestion

# Table A6-1. `etch` is its inspection for anomalies that are not geometric.
HOLE_CREDITS = {
    "process_validation": 5,
    "single_point_boring": 5,
    "honing": 5,
    "coolant_monitor": 5,
    "power_monitor": 20,
    "feed_force_monitor": 20,
    "etch": 5,
}
_MONITORS = ("power_monitor", "feed_force_monitor")
_BOTH_MONITORS = 30
_RULES = "AC 33.70-2, appendix 6"


def hole_credit_problems(claimed: Sequence[str]) -> Iterator[str]:
    """Each rule of the circular that the claimed credits break."""
    for name in dict.fromkeys(claimed):
        if name not in HOLE_CREDITS:
            yield f"'{name}' is no credit for holes ({_RULES}); {suggestion(name, HOLE_CREDITS)}"
        elif claimed.count(name) > 1:
            yield f"{name} is claimed twice; keep one"
        elif name in _MONITORS and "coolant_monitor" not in claimed:
            yield f"{name} cannot be claimed without coolant_monitor ({_RULES}, 2.d)"
    if claimed and "process_validation" not in claimed:
        yield f"no credit can be claimed without process_validation ({_RULES}, 2.a)"
    if "single_point_boring" in claimed and "honing" in claimed:
        yield f"only one of single_point_boring and honing may be claimed ({_RULES}, 2.e)"


def total_hole_credit(claimed: Sequence[str]) -> int:
    """The factor by which the risk is divided: the sum of the credits, or 1 without any.

    The power monitor and the feed force monitor give 30 together.
    """
    monitoring = sum(HOLE_CREDITS[name] for name in claimed if name in _MONITORS)
    others = sum(HOLE_CREDITS[name] for name in claimed if name not in _MONITORS)
    return max(others + min(monitoring, _BOTH_MONITORS), 1)
