"""The FAA's calibration cases, run from their decks and set beside their published bands."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from probfm.analyses.interface import carry_out
from probfm.analyses.prepare import prepare
from probfm.compute.engine import Engine
from probfm.errors import InputError
from probfm.io.deck.common import Deck
from probfm.io.deck.document import MOST_BYTES, parse
from probfm.io.deck.reader import Source, read_deck, varied
from probfm.io.result import Notes, Summary
from probfm.shipped import shipped
from probfm.text import decode, read_bytes

_PASCALS_PER_KSI = 6.894757293e6
_USERS_STRESS = "your stress"
_NOTHING_FITTED = "predicted, nothing fitted"


class Band(NamedTuple):
    """The range within which a circular accepts a result."""

    low: float
    high: float


class Bands(NamedTuple):
    uninspected: Band
    inspected: Band


# AC 33.70-5, Table A-8, in events per life. The means are without and with inspection.
SLOT_MEANS = {"surface": (9.15e-5, 6.10e-5), "edge": (4.74e-5, 1.74e-5)}
_SLOT_BANDS = {
    "surface": Bands(uninspected=Band(8.14e-5, 1.03e-4), inspected=Band(4.95e-5, 7.52e-5)),
    "edge": Bands(uninspected=Band(3.74e-5, 6.02e-5), inspected=Band(1.06e-5, 2.86e-5)),
}
# AC 33.70-5, A.4.3, in ksi.
_PEAK_STRESS_BAND = Band(172.0, 177.1)
# AC 33.70-3, appendix A, in events per cycle.
_RING_BANDS = Bands(uninspected=Band(1.27e-9, 1.93e-9), inspected=Band(8.36e-10, 1.53e-9))
# AC 33.70-2, Table A1-1, in events per life.
_HOLE_BANDS = Bands(uninspected=Band(2.58e-4, 3.22e-4), inspected=Band(7.29e-5, 2.25e-4))

_MISPRINT = (
    "Table A-8 prints 1.06e-06 as the lower bound of the inspected edge. Its own lognormal rule "
    "gives 1.06e-05, and the verdict goes by that."
)


@dataclass(frozen=True, kw_only=True)
class Case:
    """One of probfm's results, with the band that it must lie in."""

    name: str
    value: float
    low: float
    high: float
    units: str
    basis: str  # whether the value is fitted or predicted, and from what
    std_error: float = 0.0

    def summary(self) -> Summary:
        return vars(self) | {"passed": self.low <= self.value <= self.high}


def calibrate(
    engine: Engine, stress_scale: float, stress_files: dict[str, Path | None]
) -> tuple[list[Case], Notes]:
    """Run all the cases, with every stress multiplied by `stress_scale`.

    `stress_files` holds the user's stress for the slot's "surface" and "edge", or None where the
    reconstructed stress is to be used.
    """
    cases = []
    notes = Notes([_MISPRINT])

    def run(deck: Deck, source: Source) -> Summary:
        result = carry_out(prepare(deck, source), engine)
        notes.warnings.extend(f"{source.path.name}: {line}" for line in result.notes.warnings)
        notes.assumptions.extend(line for line in deck.assumptions if line not in notes.assumptions)
        return result.summary

    for place in _SLOT_BANDS:
        file = stress_files[place]
        summary = run(*_slot_deck(place, stress_scale, file))
        cases += _slot_cases(place, summary, has_users_stress=file is not None)
    if stress_files["edge"] and not stress_files["surface"]:
        notes.warnings.append("The peak stress of A.4.3 is checked only with --surface.")

    ring = shipped("testcases") / "titanium-ring.yaml"
    cases += _ring_cases(run(*read_deck(ring, [f"component.stress_scatter={stress_scale!r}"])))

    holes = shipped("testcases") / "hole-ring.yaml"
    summary = run(*read_deck(holes, [f"locations.0.stress_scale={stress_scale!r}"]))
    bases = (_NOTHING_FITTED, "predicted, with a stand-in POD")
    cases += _cases_per_life("bolt holes", summary, _HOLE_BANDS, bases)
    if stress_scale != 1:
        notes.warnings.append(f"All stresses are multiplied by {stress_scale:g}.")
    return cases, notes


def _cases_per_life(
    feature: str, summary: Summary, bands: Bands, bases: tuple[str, str]
) -> list[Case]:
    """The POF without inspection and with it. `bases` has the basis of each, in that order."""
    pofs = (summary["pof_uninspected"], summary["pof"])
    return [
        Case(
            name=f"{feature}, {state}",
            value=pof,
            low=band.low,
            high=band.high,
            units="events per life",
            basis=basis,
        )
        for state, pof, band, basis in zip(Bands._fields, pofs, bands, bases, strict=True)
    ]


def _slot_cases(place: str, summary: Summary, has_users_stress: bool) -> list[Case]:
    bases = ("fitted, on reconstructed stress", "predicted, on reconstructed stress")
    if has_users_stress:
        bases = (_USERS_STRESS, _USERS_STRESS)
    cases = _cases_per_life(f"slot {place}", summary, _SLOT_BANDS[place], bases)
    if has_users_stress and place == "surface":
        peak_stress = Case(
            name="slot surface, peak stress",
            value=summary["locations"][0]["peak_stress_pa"] / _PASCALS_PER_KSI,
            low=_PEAK_STRESS_BAND.low,
            high=_PEAK_STRESS_BAND.high,
            units="ksi",
            basis=_USERS_STRESS,
        )
        cases.append(peak_stress)
    return cases


def _ring_cases(summary: Summary) -> list[Case]:
    """The events per cycle, which are the POF divided by the cycles of the life."""
    suffixes = ("_uninspected", "")
    return [
        Case(
            name=f"titanium ring, {state}",
            value=summary[f"pof{suffix}"] / summary["cycles"],
            low=band.low,
            high=band.high,
            units="events per cycle",
            basis=_NOTHING_FITTED,
            std_error=summary[f"std_error{suffix}"] / summary["cycles"],
        )
        for state, suffix, band in zip(Bands._fields, suffixes, _RING_BANDS, strict=True)
    ]


def _slot_deck(place: str, stress_scale: float, file: Path | None) -> tuple[Deck, Source]:
    """The shipped deck of the slot's surface or edge, with the user's stress if there is a file.

    The file is a mission table, or YAML with a location's `mission` or `fe`, and its `plate`.
    """
    path = shipped("testcases") / f"slot-{place}.yaml"
    scale = f"locations.0.stress_scale={stress_scale!r}"
    deck, source = read_deck(path, [scale])
    if file is None:
        return deck, source
    if file.suffix.lower() == ".frd":
        raise InputError(
            f"{file}: an FE result needs its units; give a YAML file with its 'fe' section"
        )
    keys = {"mission": file.name}
    changes: dict[str, object] = {
        "assumptions": ["The plate is the assumed one: give yours in a YAML file."]
    }
    if file.suffix.lower() in (".yaml", ".yml"):
        document = parse(str(file), decode(read_bytes(file, MOST_BYTES)))
        document.raise_problems()
        keys = document.data if isinstance(document.data, dict) else {}
        if not keys or keys.keys() - {"mission", "fe", "plate"}:
            raise InputError(
                f"{file}:1: give only a location's keys 'mission' or 'fe', and 'plate'"
            )
        changes = {"assumptions": [], "locations.0.plate": None, "locations.0.mission": None}
    changes |= {f"locations.0.{key}": value for key, value in keys.items()}
    return varied(replace(source, path=file), (), changes)
