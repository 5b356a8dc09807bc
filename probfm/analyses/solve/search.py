"""Find where a sampled risk crosses its limit, in few runs.

Quick runs narrow a bracket by secants in the logarithm of the risk, and by halving where those
fail (Dekker's method). Runs with the deck's own sampling then correct the value by Newton's
method, until one meets the limits with little to spare.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

from probfm.analyses.solve.points import Point, Slope, slope_at
from probfm.analyses.solve.scale import Scale

_NEAR = 0.1  # in ln risk: this near the limit, the risk is taken as linear
_WIDEST_SECANT = 0.7  # in ln risk, for a slope that counts as local
_SLACK = 0.01  # in ln risk: the last run may be so far within the limit, or 3 standard errors
_MOST_QUICK = 30
_MOST_FULL = 8
_INNER = (0.5, 0.25, 0.75)  # where to look if the ends of the range agree
_CLOSER_LOOKS = 2


@dataclass(frozen=True)
class Root:
    value: float
    std_error: float
    safe_side: int  # −1 if the limits hold below it, and 1 if above
    is_jump: bool  # whether the risk jumps over the limit there
    nearest: Point  # the run that it rests on


@dataclass(frozen=True)
class Solution:
    root: Root | None
    final: Point  # the last value shown to meet the limits, or else the nearest to them
    points: list[Point]  # by rising value


class Search:
    def __init__(self, scale: Scale, run: Callable[[float, bool], Point]) -> None:
        """`run` takes a value, and whether to sample as the deck says."""
        self.scale = scale
        self._run = run
        self._points: dict[float, Point] = {}
        self._next_crossing = math.inf  # from this value on, runs belong to another crossing

    @property
    def points(self) -> list[Point]:
        return [
            self._points[value] for value in sorted(self._points) if value < self._next_crossing
        ]

    def find(self) -> Solution:
        self._at(self.scale.low)
        self._at(self.scale.high)
        if not self._bracket():
            self._look_inside()
        if not (bracket := self._bracket()):
            return Solution(root=None, final=self._nearest(full=True), points=self.points)
        safe_side = 1 if bracket[0].exceeds else -1
        later = (other for other in self.points if other.value > bracket[1].value)
        self._next_crossing = next(
            (p.value for p in later if p.exceeds != bracket[1].exceeds), math.inf
        )
        self._refine_with_full_runs(self._narrow_bracket(*bracket), safe_side)
        root = self._root(safe_side)
        nearest = self._nearest(full=True)
        met = [point for point in self.points if point.is_full and point.meets]
        final = min(met, key=lambda point: safe_side * point.value) if met and root else nearest
        return Solution(
            root=root, final=final, points=[self._points[value] for value in sorted(self._points)]
        )

    def _at(self, value: float, full: bool = False) -> Point:
        """The run at a value, which is made only once. A full run replaces a quick one."""
        if value not in self._points or (full and not self._points[value].is_full):
            self._points[value] = self._run(value, full)
        return self._points[value]

    def _bracket(self) -> tuple[Point, Point] | None:
        return next(((a, b) for a, b in pairwise(self.points) if a.exceeds != b.exceeds), None)

    def _nearest(self, full: bool = False) -> Point:
        points = (point for point in self.points if point.is_full or not full)
        return min(points, key=lambda point: abs(point.log_ratio))

    def _look_inside(self) -> None:
        """Try values inside a range whose two ends both meet the limits, or both miss them.

        The risk may dip or peak between them, as it does with the time of an inspection.
        """
        low, high = (point.position for point in self.points)
        for share in _INNER:
            self._at(self.scale.value(low + share * (high - low)))
        for _ in range(_CLOSER_LOOKS):
            points = self.points
            index = points.index(self._nearest())
            if not self._bracket() and 0 < index < len(points) - 1:
                for neighbour in points[index - 1], points[index + 1]:
                    self._at(self.scale.value((neighbour.position + points[index].position) / 2))
        if not self._bracket():
            nearest = self._nearest()
            self._at(nearest.value, full=True)
            if math.isinf(nearest.log_ratio):  # nothing tells which end is the worse
                self._at(self.scale.high, full=True)

    def _narrow_bracket(self, low: Point, high: Point) -> Point:
        """Make quick runs until one is near the limit. At a jump, give the run on its safe side."""
        tried = [low, high]
        widths = [math.inf] * 2
        for _ in range(_MOST_QUICK):
            widths.append(high.position - low.position)
            stalled = widths[-1] > widths[-3] / 2 and len(widths) % 2
            guess = math.nan if stalled else _secant(tried)
            if not low.position < guess < high.position:
                guess = (low.position + high.position) / 2
            value = self.scale.value(guess)
            if self.scale.is_whole:
                value = min(max(value, low.value + 1), high.value - 1)
            if not low.value < value < high.value or widths[-1] < self.scale.resolution:
                break
            tried.append(point := self._at(value))
            if _is_near(point):
                self._add_neighbour(point, 1 if low.exceeds else -1)
                return point
            low, high = (point, high) if point.exceeds == low.exceeds else (low, point)
        return high if low.exceeds else low

    def _add_neighbour(self, point: Point, safe_side: int) -> None:
        """Make one more quick run near the point, if its secant is too wide for a local slope."""
        slope = self._slope(point, safe_side)
        wanted = max(3 * _NEAR, 15 * point.error)
        if slope.rise > max(_WIDEST_SECANT, 2 * wanted):
            step = math.copysign(wanted / slope.value, slope.offset)
            self._at(self.scale.value(point.position + step))

    def _slope(self, point: Point, safe_side: int) -> Slope:
        return slope_at(point, self.points, safe_side, self.scale.resolution)

    def _refine_with_full_runs(self, point: Point, safe_side: int) -> None:
        for _ in range(_MOST_FULL):
            slack = max(_SLACK, 3 * point.error)
            if point.is_full and point.meets and point.upper >= -slack:
                return
            value = self._newton_step(point, safe_side)
            if value in self._points and self._points[value].is_full:
                return
            point = self._at(value, full=True)

    def _newton_step(self, point: Point, safe_side: int) -> float:
        """The value at which the upper bound should just meet the limit:

            x′ = x − (ln(risk / limit) + margin) / slope

        x is the position. The margin allows for the distance from the risk to its upper bound.
        """
        if math.isinf(point.log_ratio):
            step = (
                0.0
                if not point.is_full
                else (self._position_across_limit(point) - point.position) / 2
            )
        else:
            margin = point.upper - point.log_ratio + point.error if point.is_full else 0.0
            margin = margin if _is_near(point) else min(margin, _NEAR / 2)
            excess = point.log_ratio + margin + _SLACK / 4
            step = -excess / self._slope(point, safe_side).value
        if abs(step) < self.scale.resolution and not _is_near(point) and not point.exceeds:
            return point.value
        position = point.position + step
        # Positions times the safe side rise towards safety. Stay between the full runs.
        full = [(safe_side * other.position, other.meets) for other in self.points if other.is_full]
        met = min((at for at, meets in full if meets), default=math.inf)
        missed = max((at for at, meets in full if not meets and at < met), default=-math.inf)
        if math.isfinite(met - missed) and not missed < safe_side * position < met:
            position = safe_side * (met + missed) / 2
        return self.scale.value(position, safe_side)

    def _position_across_limit(self, point: Point) -> float:
        """The position of the nearest run on the other side of the limit."""
        others = (other.position for other in self.points if other.exceeds != point.exceeds)
        return min(others, key=lambda at: abs(at - point.position), default=point.position)

    def _root(self, safe_side: int) -> Root | None:
        """The crossing, by one Newton step Δx from the full run that is nearest to the limit:

            standard error = √((s / slope)² + (e Δx)²)

        s is the run's error in ln risk, and e the slope's relative error. It is None if the full
        runs put the whole range on one side of the limit after all.
        """
        point = self._nearest(full=True)
        scale = self.scale
        slope = self._slope(point, safe_side)
        step = -point.log_ratio / slope.value
        if not self._bracket():
            return None
        across = self._position_across_limit(point) - point.position
        is_jump = not _is_near(point) and abs(across) < 2 * scale.resolution
        if is_jump or math.isinf(point.log_ratio):
            position = point.position + across * point.exceeds
            error = abs(across)
        else:
            position = point.position + step
            error = math.hypot(point.error / slope.value, step * slope.relative_error)
        value = scale.value(position, safe_side)
        return Root(
            value=value,
            std_error=error * scale.derivative(value),
            safe_side=safe_side,
            is_jump=is_jump,
            nearest=point,
        )


def _is_near(point: Point) -> bool:
    return abs(point.log_ratio) < _NEAR + 2 * point.error


def _secant(points: list[Point]) -> float:
    """The position at which the secant through the two nearest runs meets the limit, or NaN."""
    a, b = sorted(points, key=lambda point: abs(point.log_ratio))[:2]
    if math.isinf(b.log_ratio) or a.log_ratio == b.log_ratio:
        return math.nan
    return a.position - a.log_ratio * (b.position - a.position) / (b.log_ratio - a.log_ratio)
