"""The runs of a search for a limit, and the slope of the risk between them."""

import math
from dataclasses import dataclass
from itertools import combinations

_CLEAR = 10  # two runs that differ by this many standard errors give a usable slope
_BEND = 0.1  # the share by which a slope may change while the risk grows by a factor of e
# A difference between two runs is real if it exceeds so many standard errors, plus so much ln risk.
_SIGNIFICANT = 4
_NOTABLE = 0.01


@dataclass(frozen=True)
class Point:
    """One run of the deck, at one value of the key."""

    value: float  # of the key, in SI
    position: float  # on its `Scale`
    is_full: bool  # whether it was sampled as the deck says
    pof: float
    meets: bool  # the run's verdict, which goes by upper bounds
    limit: str  # the key of the limit that governs
    log_ratio: float  # ln(risk / limit); −inf if no sample failed
    error: float  # its standard error
    upper: float  # the largest such logarithm from an upper bound

    @property
    def exceeds(self) -> bool:
        return self.log_ratio > 0


@dataclass(frozen=True)
class Slope:
    value: float  # of ln risk against the position
    relative_error: float
    rise: float  # the change in ln risk that it was taken over
    offset: float  # the other run's position less this one's


def slope_at(point: Point, points: list[Point], safe_side: int, resolution: float) -> Slope:
    """The secant to the nearest run that differs clearly, or else to the one that differs most."""

    def rise(other: Point) -> float:
        """Positive if the risk falls towards the safe side."""
        direction = math.copysign(1, other.position - point.position) * safe_side
        return (point.log_ratio - other.log_ratio) * direction

    def noise(other: Point) -> float:
        return math.hypot(point.error, other.error)

    others = [
        other for other in points if other.value != point.value and 0 < rise(other) < math.inf
    ]
    if not others:  # the risk jumps from zero
        return Slope(value=-safe_side / resolution, relative_error=1.0, rise=0.0, offset=0.0)
    clear = [other for other in others if rise(other) > min(_CLEAR * noise(other), 1) + _NOTABLE]
    if clear:
        other = min(clear, key=lambda other: abs(other.position - point.position))
    else:
        other = max(others, key=rise)
    distance = other.position - point.position
    relative_error = math.hypot(noise(other) / rise(other), _BEND * rise(other))
    return Slope(
        value=-safe_side * rise(other) / abs(distance),
        relative_error=relative_error,
        rise=rise(other),
        offset=distance,
    )


def is_monotonic(points: list[Point]) -> bool:
    """False if the risk both rises and falls by more than its sampling error explains."""

    def is_above(one: Point, other: Point) -> bool:
        lower = other.upper if math.isinf(other.log_ratio) else other.log_ratio
        return one.log_ratio - lower > _SIGNIFICANT * math.hypot(one.error, other.error) + _NOTABLE

    pairs = list(combinations(points, 2))
    return not (any(is_above(a, b) for a, b in pairs) and any(is_above(b, a) for a, b in pairs))
