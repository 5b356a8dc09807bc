"""From a deck to the crack model of a plate, and the warnings that such a model can need."""

from collections.abc import Iterator
from contextlib import contextmanager

from probfm.fracture import shakedown
from probfm.fracture.history import History
from probfm.fracture.mission import Mission
from probfm.fracture.model import Rules, Section
from probfm.fracture.plate import PlateProblem, compression_reached
from probfm.fracture.sites import CrackModel
from probfm.io.deck.document import Location
from probfm.io.deck.fracture import FractureSection
from probfm.io.deck.material import MaterialSection
from probfm.io.deck.reader import Source
from probfm.io.result import Notes
from probfm.material.properties import Material
from probfm.numerics.arrays import Floats


def plate_problem(
    fracture: FractureSection,
    deck_material: MaterialSection,
    material: Material,
    rules: Rules,
    kind: int,
    section: Section,
) -> PlateProblem:
    return PlateProblem(
        material=material,
        rules=rules,
        kind=kind,
        section=section,
        stress_gradient=fracture.stress_gradient is not False,
        hardening=deck_material.hardening() if fracture.shakedown else None,
    )


@contextmanager
def shakedown_errors(source: Source, at: Location = ("fracture", "shakedown")) -> Iterator[None]:
    """Refuse the deck at that place if its section cannot shake down."""
    try:
        yield
    except shakedown.NoShakedown as error:
        source.refuse([(at, str(error))])
        raise


def note_reversed_yielding(
    material: MaterialSection, stress: Floats, temperature: Floats, where: str, notes: Notes
) -> None:
    """`stress` and `temperature` are those of one place, at each point of the mission."""
    if shakedown.yields_in_reverse(stress, shakedown.curves_at(material.hardening(), temperature)):
        notes.warnings.append(
            f"At {where} the stress range is more than twice the yield strength, so the "
            "surface yields in every cycle and does not truly shake down."
        )


def note_steep_gradient(model: CrackModel, path: History, key: str, notes: Notes) -> None:
    """Warn if the crack grows to where a linear stress has fallen to zero, as few real ones do."""
    distance = compression_reached(model, path)
    if distance is not None:
        notes.warnings.append(
            f"{key} carries the stress into compression {distance * 1e3:.3g} mm from the flaw, and "
            "the crack grows that far, so its life is too long unless the part is truly in "
            "bending. Give the real stress against depth as load.mission in 'analysis: crack'."
        )


def note_short_table(mission: Mission, path: History, where: str, notes: Notes) -> None:
    """Warn if the crack grows deeper than the mission's table of stress goes."""
    reached = path.greatest_depth
    if len(mission.depths) > 1 and reached > 1.001 * mission.depths[-1]:
        notes.warnings.append(
            f"At {where} cracks grow to {reached * 1e3:.3g} mm, but the stress ends at "
            f"{mission.depths[-1] * 1e3:.3g} mm and is held beyond. Extend the table."
        )
