"""Say how far a result rests on a model that was used outside its range."""

import math

from probfm.fracture.history import History
from probfm.fracture.sites import CrackModel
from probfm.io.deck.fracture import FractureSection
from probfm.io.result import Notes, Summary
from probfm.material.properties import VALUE

_NOTABLE_EXTRAPOLATION = 0.1
_NOTABLE_YIELDING = 0.05
NOTABLY_SHORTER = 0.95


def validity(
    fracture: FractureSection,
    model: CrackModel,
    extrapolated: float,
    above_yield: float,
    what: str,
    notes: Notes,
) -> Summary:
    """The two shares of `what`, such as "the risk", with a warning where either matters."""
    if extrapolated > _NOTABLE_EXTRAPOLATION:
        notes.warnings.append(
            f"{extrapolated:.0%} of {what} comes from growth outside the range to which the K "
            "solutions were fitted: cracks that are very slender, very deep or very near a second "
            "surface. Their K is less sure. Compare it with a cracked FE model, whose values "
            "fracture.solutions can take."
        )
    is_known = model.material.yield_strength[0, VALUE] < math.inf
    unchecked = "The material has no yield strength, so stress above yield cannot be detected."
    if not is_known and unchecked not in notes.assumptions:
        notes.assumptions.append(unchecked)
    if above_yield > _NOTABLE_YIELDING and not fracture.shakedown:
        criterion = "" if fracture.model == "fad" else "'fracture.model: fad' with "
        local = (
            "" if fracture.lr == "local" and not criterion else f"{criterion}'fracture.lr: local', "
        )
        notes.warnings.append(
            f"{above_yield:.0%} of {what} comes from where the elastic stress is above the yield "
            f"strength, which elastic K does not describe. Consider {local}'fracture.shakedown: "
            "true', or a residual stress from a plastic FE analysis."
        )
    return {
        "extrapolated_share": extrapolated,
        "above_yield_share": above_yield if is_known else None,
    }


def crack_validity(
    fracture: FractureSection, model: CrackModel, path: History, what: str, notes: Notes
) -> Summary:
    return validity(fracture, model, path.extrapolated, float(path.above_yield), what, notes)


def judge_simplification(ratio: float, what: str, notes: Notes) -> Summary:
    """`ratio` is a life by the full model over that by the simplified one."""
    if ratio < NOTABLY_SHORTER:
        notes.warnings.append(
            f"What fracture.simplified leaves out shortens {what} by {1 - ratio:.0%}, so this "
            "result is on the unsafe side. Remove that key."
        )
    return {"full_model_life_ratio": ratio if math.isfinite(ratio) else None}


def life_ratio(full: float | None, simplified: float | None) -> float:
    """The full life over the simplified one. A life of None never ends."""
    if full == simplified:
        return 1.0
    if full is None or simplified == 0:
        return math.inf
    return 0.0 if simplified is None else full / simplified
