"""Which of an FE model's holes a deck means, and whether they are as it says."""

import numpy as np

from probfm.analyses.surface.models import SurfaceModel
from probfm.fea.holes import HoleRow
from probfm.inspection.default_curves import hole_anomaly_chance
from probfm.io.deck import values as v
from probfm.io.deck.features import FeatureSet, FePlace
from probfm.io.deck.reader import Source
from probfm.io.result import Notes
from probfm.numerics.arrays import Floats

_SAME_DIAMETER = 0.05
_SHORTEST_WALL, _LONGEST_WALL = 0.75, 1.1  # over the stated length, which may include chamfers
_SMALLEST_OF_FEATURE = 0.75  # of the largest diameter (AC 33.70-2, appendix 5)
_MORE_ANOMALIES = 1.02
_MOST_LISTED = 8
# The fewest elements around a hole with which its peak stress may be within a few percent.
_FEWEST_LINEAR = 32
_FEWEST_QUADRATIC = 15


class HoleMatcher:
    def __init__(
        self,
        feature_set: FeatureSet,
        fe: FePlace,
        model: SurfaceModel,
        source: Source,
        notes: Notes,
    ) -> None:
        self.feature_set = feature_set
        self.feature = feature_set.feature
        self.model = model
        self.source = source
        self.notes = notes
        self.axis = v.AXES.index(fe.axis) if fe.axis else None
        self.label = f"{model.mesh.name}: "

    def rows_to_search(self) -> list[HoleRow]:
        """The rows of holes that fit the deck's feature.

        If none does, the deck is refused, unless it gives only the number of its holes. The list is
        then empty, and the whole surface is searched.
        """
        feature = self.feature
        rows = [row for row in self.model.holes if self._fits(row) and not self._is_bore(row)]
        counted = [row for row in rows if row.count == feature.count]
        if not (counted or feature.diameter or feature.length or feature.pitch_radius):
            self.notes.warnings.append(
                f"{self.label}no row of {feature.count} circular holes was found, so the whole "
                "surface was searched, with any bore and rim. A hole needs a solid model that "
                "shows its peak of stress."
            )
            return []
        if not rows:
            self.source.refuse([(self.feature_set.at, self._mismatch())])
        rows = self._with_smaller(counted or rows)
        if len(rows) > 1 and sum(row.count for row in rows) != feature.count:
            self.notes.warnings.append(
                f"{self.label}{self.feature_set.key!r} could mean any of these, so all were "
                f"searched: {self._listed(rows)}. Its diameter, length and pitch_radius choose "
                "among them."
            )
        else:
            self._check_count(rows)
        self._check_size(rows)
        self._check_mesh(rows)
        return rows

    def rows_at(self, point: Floats, name: str) -> list[HoleRow]:
        """The rows of holes on which a named place lies."""
        rows = [row for row in self.model.holes if row.touches(point) and not self._is_bore(row)]
        if not any(map(self._fits, rows)):
            instead = f"It is on {self._listed(rows)}" if rows else "No hole was found there"
            self.notes.warnings.append(
                f"{self.label}{name}.fe.at is not on a hole such as {self.feature_set.key!r} "
                f"describes. {instead}. Check the place, and that its stress includes the hole's "
                "peak."
            )
        elif rows:
            self._check_count(self._with_smaller(rows))
            self._check_size(rows)
            self._check_mesh(rows)
        return rows

    def _fits(self, row: HoleRow) -> bool:
        diameter = self.feature.diameter
        length = self.feature.length
        if diameter and abs(row.diameter / diameter - 1) > _SAME_DIAMETER:
            return False
        if length and not _SHORTEST_WALL < row.length / length < _LONGEST_WALL:
            return False
        if self.feature.pitch_radius and self.axis is not None:
            return abs(row.pitch_radius(self.axis) - self.feature.pitch_radius) < row.diameter / 2
        return True

    def _is_bore(self, row: HoleRow) -> bool:
        """Whether a hole is the rotor's bore, to which AC 33.70-2 does not apply.

        Without an axis of rotation, a central hole counts as the bore unless the deck asks for one
        hole of a stated diameter, as in a test piece.
        """
        if self.axis is None:
            return row.is_central and not (self.feature.diameter and self.feature.count == 1)
        return row.pitch_radius(self.axis) < row.diameter / 2

    def _with_smaller(self, rows: list[HoleRow]) -> list[HoleRow]:
        """Add the slightly smaller holes on the same circle, if the deck counts more holes."""
        others = [row for row in self.model.holes if all(row is not member for member in rows)]
        smaller = [row for row in others if any(is_one_feature(member, row) for member in rows)]
        return rows + smaller if sum(row.count for row in rows) < self.feature.count else rows

    def _check_count(self, rows: list[HoleRow]) -> None:
        in_model = sum(row.count for row in rows)
        if in_model != self.feature.count:
            self.notes.warnings.append(
                f"{self.label}the model has {self._listed(rows)}, but {self.feature_set.key}.count "
                f"is {self.feature.count}, which is used. Check it, fe.sectors and "
                "fe.symmetry_planes."
            )

    def _check_size(self, rows: list[HoleRow]) -> None:
        diameter = self.feature.diameter
        length = self.feature.length
        if not (diameter and length):
            return
        chance = max(hole_anomaly_chance(row.diameter, row.length) for row in rows)
        if (ratio := chance / hole_anomaly_chance(diameter, length)) > _MORE_ANOMALIES:
            self.notes.warnings.append(
                f"{self.label}the model has {self._listed(rows)}. By the default curve they have "
                f"{ratio - 1:.0%} more anomalies than with the diameter and length of "
                f"{self.feature_set.key!r}, which are used."
            )

    def _check_mesh(self, rows: list[HoleRow]) -> None:
        is_linear = any(len(block.type.nodes) <= 8 for block in self.model.mesh.blocks)
        fewest = _FEWEST_LINEAR if is_linear else _FEWEST_QUADRATIC
        around = round(2 * np.pi / max(wall.face_angle for row in rows for wall in row.walls))
        if around < fewest:
            self.notes.warnings.append(
                f"{self.label}only about {around} elements go round a hole, so its peak stress and "
                f"its risk may be much too low. Use {fewest} or more, and see that a finer mesh "
                "changes the POF by less than 5% (AC 33.70-2, appendix 1, 3.a)."
            )

    def _mismatch(self) -> str:
        holes = [row for row in self.model.holes if not self._is_bore(row)]
        if self.model.mesh.dimension == 2:
            return f"{self.label}an axisymmetric model has no holes; use a solid one, or a mission"
        if any(map(self._fits, self.model.holes)):
            return (
                f"{self.label}the only such hole is the bore, to which AC 33.70-2 does not apply "
                "(chapter 2, 2.c(3)(a)); give the size of the other holes"
            )
        listed = self._listed(holes) or "none that goes all the way round"
        return (
            f"{self.label}the model has no such hole. It has {listed}. Check the hole's size, "
            "fe.units, fe.sectors and fe.symmetry_planes, or name the place as fe.at"
        )

    def _listed(self, rows: list[HoleRow]) -> str:
        def text(row: HoleRow) -> str:
            size = f"{1e3 * row.diameter:.4g} mm across and {1e3 * row.length:.4g} mm long"
            if self.axis is not None:
                size += f" at a radius of {1e3 * row.pitch_radius(self.axis):.4g} mm"
            return f"{row.count} hole{'s' * (row.count > 1)} {size}"

        more = len(rows) - _MOST_LISTED
        return "; ".join([*map(text, rows[:_MOST_LISTED]), *[f"and {more} more rows"] * (more > 0)])


def is_one_feature(one: HoleRow, other: HoleRow) -> bool:
    """Whether two rows of holes have about one size and one circle (AC 33.70-2, appendix 5)."""
    smaller, larger = sorted((one.diameter, other.diameter))
    apart = abs(np.linalg.norm(one.centre - one.middle) - np.linalg.norm(other.centre - one.middle))
    return smaller > _SMALLEST_OF_FEATURE * larger and bool(apart < (smaller + larger) / 2)
