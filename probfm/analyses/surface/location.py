"""From a deck's location to its crack model, and the figures that describe it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from probfm.analyses.cracks import options, plate_model
from probfm.analyses.cracks.mission import check_cycled, mission_of
from probfm.analyses.cracks.plate_model import plate_problem, shakedown_errors
from probfm.analyses.material_use import celsius, checked_material
from probfm.analyses.surface import peening
from probfm.analyses.surface.models import SurfaceModels
from probfm.analyses.surface.placing import FeSite, SiteFinder, anomaly_shape, median_scatter
from probfm.fea.holes import HoleRow
from probfm.fracture.counting import count_cycles
from probfm.fracture.history import Scatter
from probfm.fracture.integrator import SAMPLED
from probfm.fracture.mission import Mission
from probfm.fracture.model import Crack, Section
from probfm.fracture.plate import ResidualStress
from probfm.fracture.sites import CrackModel
from probfm.io.deck import document
from probfm.io.deck.features import FeatureSet, Location
from probfm.io.deck.scatter import is_random
from probfm.io.result import Dataset, Summary


@dataclass(frozen=True)
class PreparedLocation:
    place: Location  # as in the deck, with the kind of its crack filled in
    key: str  # of that location in the deck
    model: CrackModel
    full: CrackModel  # the model without `fracture.simplified`
    shape: Crack  # the median anomaly, at any size
    scatter: Scatter  # the medians
    table: Mission | None  # if the stress comes from one
    holes: Sequence[HoleRow]  # those of an FE model among which it lies
    summary: Summary
    datasets: dict[str, Dataset]


class LocationReader:
    def __init__(
        self, feature_set: FeatureSet, at: document.Location, models: SurfaceModels
    ) -> None:
        self.feature_set = feature_set
        self.at = at
        self.models = models
        self.deck = models.deck
        self.source = models.source
        self.notes = models.notes
        self.place = feature_set.locations[at]
        self.key = ".".join(map(str, at))
        plate = {"plate": self.place.plate} if self.place.plate else {}
        self.fracture = self.deck.fracture.model_copy(update=plate)
        self.scatter = median_scatter(self.deck, self.place)
        self.material = self.deck.material.build()
        self.rules = options.crack_rules(self.fracture, self.material.growth, SAMPLED)

    def prepare_all(self) -> list[PreparedLocation]:
        """Prepare the location. The search of a hole may turn it into several places."""
        with shakedown_errors(self.source, self.at):
            if not self.place.fe:
                return [self._from_table()]
            finder = SiteFinder(
                self.feature_set, self.at, self.place.fe, self.fracture, self.models
            )
            return [self._from_fe(site) for site in finder.sites()]

    def _from_table(self) -> PreparedLocation:
        mission = mission_of(self.place.mission or [], self.source, (*self.at, "mission"))
        thickness, width = options.plate_of(self.fracture)
        side = 0.0 if self.place.crack == "corner" else width / 2
        section = Section(depth=0.0, thickness=thickness, side=side, width=width)
        return self._prepare(self.place, mission, section, in_fe=None)

    def _from_fe(self, site: FeSite) -> PreparedLocation:
        check_cycled(site.mission, self.source, self.at)
        chosen = site.section
        section = Section(
            depth=0.0,
            thickness=float(chosen.thickness[0]),
            side=float(chosen.side[0]),
            width=float(chosen.width[0]),
        )
        place = self.place.model_copy(update={"crack": site.crack})
        prepared = self._prepare(place, site.mission, section, site.model)
        whereabouts = {
            "name": self._name(site.label),
            "searched": site.searched,
            "position_m": chosen.centre[0].tolist(),
            "direction": chosen.inward[0].tolist(),
            "crack_normal": chosen.normal[0].tolist(),
            "edge_distance_m": section.side,
        }
        return replace(prepared, holes=site.holes, summary=prepared.summary | whereabouts)

    def _name(self, label: str = "") -> str:
        is_alone = len(self.feature_set.locations) == 1
        name = self.place.name or ("" if label and is_alone else f"location {int(self.at[-1]) + 1}")
        feature = self.feature_set.name if self.deck.features else ""
        return ", ".join(filter(None, (feature, name, label)))

    def _prepare(
        self, place: Location, mission: Mission, section: Section, in_fe: CrackModel | None
    ) -> PreparedLocation:
        shape = anomaly_shape(place, str(place.crack))
        problem = plate_problem(
            self.fracture, self.deck.material, self.material, self.rules, shape.kind, section
        )
        residual = problem.residual(mission, self.scatter.stress)
        if in_fe:
            model = full = in_fe._replace(rules=problem.rules_under(mission))
        else:
            model = full = problem.under_mission(mission, residual)
        if self.fracture.simplified:
            centred = section._replace(width=min(2 * section.side, section.width) or section.width)
            model = replace(problem, section=centred).simplified().under_mission(mission, residual)
        summary, datasets = self._describe(mission, section, residual)
        # What is left of a hole's fe.residual is tension, which may well rise with the depth.
        is_stripped = self.feature_set.is_hole and place.fe and place.fe.residual
        layer = 0.0 if is_stripped else peening.compressed_layer(mission)
        peening.note_layer(layer, self.feature_set.feature.type, self.key, self.notes)
        named = {"name": self._name(), "feature": self.feature_set.name, "crack": place.crack}
        return PreparedLocation(
            place=place,
            key=self.key,
            model=model,
            full=full,
            shape=shape,
            scatter=self.scatter,
            table=None if in_fe else mission,
            holes=(),
            summary=named | {"searched": False, "compressed_layer_pa": layer} | summary,
            datasets=datasets,
        )

    def _describe(
        self, mission: Mission, section: Section, residual: ResidualStress
    ) -> tuple[Summary, dict[str, Dataset]]:
        """The summary and datasets of the mission, with its rainflow cycles at the surface."""
        kelvin = mission.kelvin
        stress = self.scatter.stress * mission.stress
        cycled = np.ptp(stress, axis=0) > 1e-3 * np.ptp(stress, axis=0).max()
        pairs = count_cycles(stress[:, cycled.argmax()], kelvin)
        ends = np.array([(pair.peak, pair.valley) for pair in pairs])
        hotter = kelvin[ends].max(axis=1)
        name = self.key
        temperatures = None if mission.temperature is None else (kelvin, hotter)
        remedy = f"give the temperatures of {name}"
        checked_material(
            self.deck.material, self.fracture, self.source, temperatures, remedy, self.notes
        )
        if self.fracture.shakedown:
            plate_model.note_reversed_yielding(
                self.deck.material, stress[:, 0], kelvin, name, self.notes
            )
            if is_random(self.place.stress_scale):
                self.notes.assumptions.append(
                    "The residual stress is that of the median stress_scale."
                )
        key = "time_s" if mission.timed else "point"
        bounded = section.thickness < np.inf
        summary = {
            "peak_stress_pa": float(stress[:, 0].max()),
            "residual_stress_pa": float(residual[1][0]) if self.fracture.shakedown else None,
            "plate_thickness_m": section.thickness if bounded else None,
            "plate_width_m": section.width if bounded else None,
            "pairs": [
                {
                    f"max_{key}": float(mission.times[pair.peak]),
                    f"min_{key}": float(mission.times[pair.valley]),
                    "max_stress_pa": float(stress[pair.peak, 0]),
                    "min_stress_pa": float(stress[pair.valley, 0]),
                    "temperature_degc": celsius(float(hot)) if hot else None,
                    "count": pair.cycles,
                }
                for pair, hot in zip(pairs, hotter, strict=True)
            ],
        }
        datasets = {
            "time": Dataset(
                mission.times, "s" if mission.timed else "1", "or number, of each point"
            ),
            "depth": Dataset(mission.depths, "m", "below the surface"),
            "stress": Dataset(stress, "Pa", "elastic, at each point and depth"),
            "residual_stress": Dataset(np.interp(mission.depths, *residual), "Pa", "by depth"),
            "pairs": Dataset(ends, "1", "the points of each cycle's peak and valley, from 0"),
        }
        if mission.temperature is not None:
            datasets["temperature"] = Dataset(kelvin, "K", "at each point")
        return summary, {f"mission/{name}": dataset for name, dataset in datasets.items()}
