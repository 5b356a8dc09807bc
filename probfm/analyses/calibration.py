"""The FAA's calibration cases, run from their decks and set beside their published bands."""

from dataclasses import dataclass, replace
from pathlib import Path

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

_KSI = 6.894757293e6
_OWN = "your stress"

# AC 33.70-5, Table A-8, without and with inspection.
SLOT_MEANS = {"surface": (9.15e-5, 6.10e-5), "edge": (4.74e-5, 1.74e-5)}
_SLOT_BANDS = {
    "surface": ((8.14e-5, 1.03e-4), (4.95e-5, 7.52e-5)),
    "edge": ((3.74e-5, 6.02e-5), (1.06e-5, 2.86e-5)),
}
_PEAK_BAND = (172.0, 177.1)  # ksi, A.4.3
_RING_BANDS = ((1.27e-9, 1.93e-9), (8.36e-10, 1.53e-9))  # AC 33.70-3, in events per cycle
_HOLE_BANDS = ((2.58e-4, 3.22e-4), (7.29e-5, 2.25e-4))  # AC 33.70-2, Table A1-1
_HOLE_BASES = ("predicted, nothing fitted", "predicted, with a stand-in POD")
_STATES = (("uninspected", "_uninspected"), ("inspected", ""))

_MISPRINT = (
    "Table A-8 prints 1.06e-06 as the lower bound of the inspected edge. Its own lognormal rule "
    "gives 1.06e-05, and the verdict goes by that."
)


@dataclass(frozen=True)
class Case:
    name: str
    value: float
    low: float
    high: float
    units: str
    basis: str
    std_error: float = 0.0

    def summary(self) -> Summary:
        return vars(self) | {"passed": self.low <= self.value <= self.high}


def calibrate(
    engine: Engine, stress_scale: float, own: dict[str, Path | None]
) -> tuple[list[Case], Notes]:
    """`own` has the applicant's file for the slot's surface and edge, where there is one."""
    cases = []
    notes = Notes([_MISPRINT])

    def run(deck: Deck, source: Source) -> Summary:
        result = carry_out(prepare(deck, source), engine)
        notes.warnings.extend(f"{source.path.name}: {line}" for line in result.notes.warnings)
        notes.assumptions.extend(line for line in deck.assumptions if line not in notes.assumptions)
        return result.summary

    for place, bands in _SLOT_BANDS.items():
        summary = run(*_slot_deck(place, stress_scale, own[place]))
        for (state, suffix), band, basis in zip(
            _STATES, bands, ("fitted", "predicted"), strict=True
        ):
            basis = _OWN if own[place] else f"{basis}, on reconstructed stress"
            cases.append(
                Case(
                    f"slot {place}, {state}",
                    summary[f"pof{suffix}"],
                    *band,
                    "events per life",
                    basis,
                )
            )
        if own[place] and place == "surface":
            peak = summary["locations"][0]["peak_stress_pa"] / _KSI
            cases.append(Case("slot surface, peak stress", peak, *_PEAK_BAND, "ksi", _OWN))
    if own["edge"] and not own["surface"]:
        notes.warnings.append("The peak stress of A.4.3 is checked only with --surface.")

    ring = shipped("testcases") / "titanium-ring.yaml"
    summary = run(*read_deck(ring, [f"component.stress_scatter={stress_scale!r}"]))
    for (state, suffix), band in zip(_STATES, _RING_BANDS, strict=True):
        value, error = (summary[key + suffix] / summary["cycles"] for key in ("pof", "std_error"))
        cases.append(
            Case(
                f"titanium ring, {state}",
                value,
                *band,
                "events per cycle",
                "predicted, nothing fitted",
                error,
            )
        )

    holes = shipped("testcases") / "hole-ring.yaml"
    summary = run(*read_deck(holes, [f"locations.0.stress_scale={stress_scale!r}"]))
    for (state, suffix), band, basis in zip(_STATES, _HOLE_BANDS, _HOLE_BASES, strict=True):
        value = summary[f"pof{suffix}"]
        cases.append(Case(f"bolt holes, {state}", value, *band, "events per life", basis))
    if stress_scale != 1:
        notes.warnings.append(f"All stresses are multiplied by {stress_scale:g}.")
    return cases, notes


def _slot_deck(place: str, stress_scale: float, own: Path | None) -> tuple[Deck, Source]:
    """The applicant's file is a mission table, or YAML with `mission` or `fe` and a `plate`."""
    path = shipped("testcases") / f"slot-{place}.yaml"
    scale = f"locations.0.stress_scale={stress_scale!r}"
    deck, source = read_deck(path, [scale])
    if own is None:
        return deck, source
    if own.suffix.lower() == ".frd":
        raise InputError(
            f"{own}: an FE result needs its units; give a YAML file with its 'fe' section"
        )
    keys = {"mission": own.name}
    changes: dict[str, object] = {
        "assumptions": ["The plate is the assumed one: give yours in a YAML file."]
    }
    if own.suffix.lower() in (".yaml", ".yml"):
        document = parse(str(own), decode(read_bytes(own, MOST_BYTES)))
        document.raise_problems()
        keys = document.data if isinstance(document.data, dict) else {}
        if not keys or keys.keys() - {"mission", "fe", "plate"}:
            raise InputError(f"{own}:1: give only a location's keys 'mission' or 'fe', and 'plate'")
        changes = {"assumptions": [], "locations.0.plate": None, "locations.0.mission": None}
    changes |= {f"locations.0.{key}": value for key, value in keys.items()}
    return varied(replace(source, path=own), (), changes)
