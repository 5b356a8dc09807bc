"""The anomaly that just fails in the last cycle at a location, with all scatter at its median."""

import numpy as np

from probfm.analyses.cracks import options, plate_model, validity
from probfm.analyses.cracks.result import ResultPart, path_datasets, shown_crack
from probfm.analyses.surface.location import PreparedLocation
from probfm.fracture import model as m
from probfm.fracture.history import ONLY_SITE, History, history, limiting_size
from probfm.fracture.model import Crack
from probfm.fracture.sites import CrackModel
from probfm.io.deck.surface import SurfaceDeck
from probfm.io.result import Dataset, Notes

_ROWS = 60
_STORED = ("cycles", "a", "c", "k_a", "k_c")
_MUCH_SHORTER = 0.8


def limiting_crack(deck: SurfaceDeck, prepared: PreparedLocation, notes: Notes) -> ResultPart:
    model = prepared.model
    shape = prepared.shape
    scatter = prepared.scatter
    name = prepared.key
    depth = float(
        limiting_size(
            model, shape, np.array([ONLY_SITE]), float(deck.cycles), scatter, halvings=30
        )[0]
    )

    def grow(model: CrackModel, depth: float) -> History:
        return history(model, Crack(shape.kind, depth, depth / shape.a), m.FOR_EVER, scatter)

    def life_ratio(other: CrackModel) -> float:
        """Compare the lives of a slightly smaller anomaly, which survives its first cycle."""
        return validity.life_ratio(*(grow(each, 0.95 * depth).life for each in (other, model)))

    path = grow(model, depth)
    if path.outcome == m.BREAKTHROUGH:
        notes.warnings.append(f"At {name} cracks cut through the plate, which counts as failure.")
    if prepared.table:
        plate_model.note_short_table(prepared.table, path, name, notes)
    summary = {
        "limiting_depth_m": depth,
        **shown_crack("final", path.last),
        "outcome": m.OUTCOMES[path.outcome],
    }
    if deck.fracture.simplified:
        what = f"the life at {name}"
        summary |= validity.judge_simplification(life_ratio(prepared.full), what, notes)
    if deck.fracture.growth_temperature != "worse" and len(model.material.growth.constants) > 1:
        rule = options.temperature_rule("worse", model.material.growth)
        ratio = life_ratio(model._replace(rules=model.rules._replace(growth_temperature=rule)))
        if ratio < _MUCH_SHORTER:
            notes.warnings.append(
                f"At {name} each cycle grows at the hotter of its two ends, as AC 33.70-5 has it "
                "for slots. At the worse of its peak's temperature and the mission's hottest, as "
                f"AC 33.70-2 has it, the life is {1 - ratio:.0%} shorter. "
                "'fracture.growth_temperature: worse' takes that rule."
            )
    rows = np.unique(np.linspace(0, len(path.a) - 1, _ROWS).astype(int))
    datasets = path_datasets(path)
    whole = {key: datasets[f"history/{key}"] for key in _STORED}
    return summary, {
        f"history/{key}": Dataset(
            np.asarray(dataset.values)[rows], dataset.units, dataset.description
        )
        for key, dataset in whole.items()
    }
