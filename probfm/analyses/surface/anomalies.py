"""How many anomalies the features of one kind have, how deep they are, and their credits."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from probfm.analyses.surface.location import PreparedLocation
from probfm.inspection import credits
from probfm.inspection import default_curves as default
from probfm.inspection.hole_credits import total_hole_credit
from probfm.io.deck.features import FeatureSet
from probfm.io.deck.flaws import exceedance_curve
from probfm.io.deck.surface import SurfaceDeck
from probfm.io.result import Notes, Summary
from probfm.numerics.distributions import Distribution, Exponential

_ASSUMED_LENGTHS = (0.0254, 0.15)  # metres: the least and the most, for a hole of unknown size
_SAME_AREA = 0.02
_TITANIUM = re.compile(r"titan|\bti(?![a-z])|\bimi ?\d", re.IGNORECASE)


@dataclass(frozen=True)
class Exposure:
    """The anomalies at one location."""

    expected: float  # in one feature, before credits: a chance, unless they are `per_area`
    per_area: bool
    credit: int
    features: int  # the effective number


class HoleSize(NamedTuple):
    diameter: float
    length: float
    origin: str  # stated, measured or assumed

    @property
    def area(self) -> float:
        return math.pi * self.diameter * self.length


def anomaly_depth(deck: SurfaceDeck, notes: Notes) -> Distribution:
    section = deck.anomalies
    feature_type = deck.feature_sets[0].feature.type
    if isinstance(section, str):
        if feature_type == "other":
            notes.warnings.append("The default anomaly curve is calibrated for blade slots only.")
        return (
            default.HOLE_ANOMALY_DEPTH if feature_type == "hole" else default.DEFAULT_ANOMALY_DEPTH
        )
    if section.equation:
        return Exponential(section.equation.smallest, section.equation.decay)
    notes.assumptions.append(
        "Anomalies beyond the end of the exceedance curve have its last depth."
    )
    return exceedance_curve(section.table or [])


def slot_exposure(
    deck: SurfaceDeck, feature_set: FeatureSet, location: PreparedLocation
) -> Exposure:
    """The anomalies at one location of a slot, or of any other feature that is not a hole."""
    place = location.place
    section = deck.anomalies
    total = default.DEFAULT_ANOMALY_CHANCE if isinstance(section, str) else section.total.value
    edge = place.crack == "corner"
    return Exposure(
        expected=total * (place.area or 1.0),
        per_area=deck.per_area,
        credit=credits.total_credit(place.credits, edge),
        features=credits.effective_slots(feature_set.feature.count, place.credits, edge),
    )


def hole_exposure(
    deck: SurfaceDeck, feature_set: FeatureSet, locations: Sequence[PreparedLocation], notes: Notes
) -> tuple[Exposure, Summary]:
    """The anomalies of a whole hole (AC 33.70-2, figure A7-4), and the figures behind them."""
    feature = feature_set.feature
    section = deck.anomalies
    figures: Summary = {"diameter_m": feature.diameter, "length_m": feature.length}
    if isinstance(section, str):
        size = _hole_size(feature_set, locations, notes)
        expected = default.hole_anomaly_chance(size.diameter, size.length)
        figures = {
            "diameter_m": size.diameter,
            "length_m": size.length,
            "dimensions": size.origin,
            "area_m2": size.area,
            "frequency_factor": default.hole_frequency_factor(size.diameter, size.length),
        }
    elif deck.per_area:
        figures["area_m2"] = _hole_area(feature_set, notes)
        expected = section.total.value * figures["area_m2"]
    else:
        expected = section.total.value
    if "single_point_boring" in feature_set.hole_credits and not _TITANIUM.search(
        deck.material.name or ""
    ):
        notes.warnings.append(
            f"{feature_set.key!r} has the credit single_point_boring, which is for titanium "
            "alloys only (AC 33.70-2, Table A6-1), but material.name does not say that it is one."
        )
    credit = total_hole_credit(feature_set.hole_credits)
    figures |= {"credit": credit, "credits": feature_set.hole_credits}
    return Exposure(expected, deck.per_area, credit, feature.count), figures


def _hole_size(
    feature_set: FeatureSet, locations: Sequence[PreparedLocation], notes: Notes
) -> HoleSize:
    diameter = feature_set.feature.diameter
    length = feature_set.feature.length
    if diameter and length:
        return HoleSize(diameter, length, "stated")
    if rows := [row for location in locations for row in location.holes]:
        sizes = [HoleSize(diameter or r.diameter, length or r.length, "measured") for r in rows]
        size = max(sizes, key=lambda s: default.hole_anomaly_chance(s.diameter, s.length))
        reason = "as measured in the FE model"
    else:
        size = _assumed_size(diameter, length, locations)
        reason = "which is an assumption. A longer hole has a higher risk"
    missing = [
        f"{feature_set.key}.{key}"
        for key in ("diameter", "length")
        if not getattr(feature_set.feature, key)
    ]
    notes.warnings.append(
        f"The anomaly curve of AC 33.70-2 needs {' and '.join(missing)}. The hole is taken to be "
        f"{1e3 * size.diameter:.4g} mm across and {1e3 * size.length:.4g} mm long, {reason}."
    )
    return size


def _assumed_size(
    diameter: float | None, length: float | None, locations: Sequence[PreparedLocation]
) -> HoleSize:
    """Assume the size of a hole for which the deck and the FE model give none.

    Its length is the width of the widest plate, within limits, and its diameter is the one that
    gives the most anomalies.
    """
    if not length:
        least, most = _ASSUMED_LENGTHS
        widest = max(location.summary["plate_width_m"] or most for location in locations)
        length = max(min(widest, most), least, default.FULL_SLENDERNESS * (diameter or 0))
    return HoleSize(diameter or length / default.FULL_SLENDERNESS, length, "assumed")


def _hole_area(feature_set: FeatureSet, notes: Notes) -> float:
    """The area of one hole's whole wall, all of which takes the risk of the worst location."""
    diameter = feature_set.feature.diameter
    length = feature_set.feature.length
    areas = [place.area for place in feature_set.locations.values() if place.area]
    if diameter and length:
        wall = math.pi * diameter * length
        area = max([wall, *areas])
        if any(abs(stated / wall - 1) > _SAME_AREA for stated in areas):
            notes.warnings.append(
                f"The wall of {feature_set.key!r} has {1e6 * wall:.4g} mm², but a location gives "
                f"another area. The largest, {1e6 * area:.4g} mm², is used. Remove the key 'area'."
            )
        return area
    are_alike = max(areas) < (1 + _SAME_AREA) * min(areas)
    area = max(areas) if are_alike else sum(areas)
    if len(areas) > 1:
        notes.warnings.append(
            f"The whole wall of one hole is taken to have {1e6 * area:.4g} mm², "
            f"{'the area that each location gives' if are_alike else 'the sum of the areas'}. "
            f"Give {feature_set.key}.diameter and {feature_set.key}.length in place of the areas."
        )
    return area
