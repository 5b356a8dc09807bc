"""The cases of a study share a prepared component only where that changes nothing."""

import json
from contextlib import nullcontext

import numpy as np
import pytest

from probfm.analyses import deck_part
from probfm.analyses.interface import carry_out
from probfm.analyses.preparation import sharing
from probfm.analyses.prepare import prepare
from probfm.analyses.volume import prepared
from probfm.analyses.volume.prepared import prepared_component
from probfm.compute.engine import Engine
from probfm.errors import InputError
from probfm.io.deck.reader import read_deck, varied
from probfm.io.deck.scatter import distribution_of
from probfm.io.result import Notes
from support import COARSE, DISK

SHARED = [
    {"flaws.diameter.sigma": 0.4},
    {"cycles": 5000, "service.annual_risk_limit": 1e-5},
    {"material.toughness.scatter.sigma": 0.1, "material.name": "another"},
    {"material.growth.scatter": 2, "material.tensile.yield_strength.scatter.std": 0.05},
    {"indications": [{"at": ["200 mm", "20 mm"], "diameter": "4 mm"}]},
]
OWN = [
    {"material.toughness.table.0.value": "45 MPa*m^0.5"},
    {"material.growth.table.0.C": 2e-7},
    {"fracture.overspeed": 1.1},
    {"component.stress_scatter": 1.05},
    {"component.fe.steps": [3, 4]},
]


def studied(changes):
    variations = [{"name": str(index), "set": own} for index, own in enumerate(changes)]
    study = "study=" + json.dumps({"variations": variations})
    deck, source = read_deck(DISK, [COARSE, "sampling={samples: 2e4, method: direct}", study])
    return prepare(deck, source), source


def test_sharing_changes_no_bit_note_or_checksum(monkeypatch):
    built, voxelised = [], prepared.voxelise
    monkeypatch.setattr(prepared, "voxelise", lambda *all: built.append(1) or voxelised(*all))
    changes = [*OWN[:2], *SHARED, *OWN[2:], OWN[-1] | SHARED[0]]
    study, source = studied(changes)
    assert len(built) == 1 + len(OWN)
    monkeypatch.setattr("probfm.analyses.study.sharing", nullcontext)
    monkeypatch.setattr(deck_part, "without", lambda deck, _keys: deck)
    apart, own_source = studied(changes)
    assert len(built) == 2 + len(OWN) + len(changes)

    assert list(source.checksums.items()) == list(own_source.checksums.items())
    assert [case.notes for case in study.cases] == [case.notes for case in apart.cases]
    assert any("is unloaded" in line for line in study.cases[-1].notes.warnings)
    one, other = (carry_out(analysis, Engine(2)) for analysis in (study, apart))
    assert one.notes == other.notes and one.summary["study"] == other.summary["study"]
    assert one.datasets.keys() == other.datasets.keys()
    for name, dataset in one.datasets.items():
        values = (np.asarray(d.values).tobytes() for d in (dataset, other.datasets[name]))
        assert len(set(values)) == 1, name


def test_a_case_holds_the_same_arrays_but_refuses_in_its_own_name():
    deck, source = read_deck(DISK, [COARSE])
    other = varied(read_deck(DISK, [COARSE])[1], ("study", "sweep"), {"cycles": "5000"})
    with sharing():
        first = prepared_component(deck, source, Notes()).zones[0]
        second = prepared_component(*other, Notes()).zones[0]
    assert (
        second.voxel_sites is first.voxel_sites
        and second.modeller.component is first.modeller.component
    )
    assert other[1].checksums == source.checksums and len(source.checksums) == 2
    with pytest.raises(InputError, match=r"in study\.sweep"):
        second.modeller.source.refuse([(("fracture",), "fails")])


def test_a_key_that_is_left_out_cannot_be_used():
    deck = deck_part.without(read_deck(DISK)[0], ["flaws", "cycles", "material.growth.scatter"])
    for use in (
        lambda: deck.flaws.density,
        lambda: deck.flaws or 1,
        lambda: deck.cycles == 5,
        lambda: 2 * deck.cycles,
        lambda: np.array([deck.cycles], dtype=float),
        lambda: distribution_of(deck.material.growth.scatter).value * 1.0,
    ):
        with pytest.raises((RuntimeError, TypeError)):
            use()


def leaves(data, path=()):
    if isinstance(data, dict | list):
        for key, value in data.items() if isinstance(data, dict) else enumerate(data):
            yield from leaves(value, (*path, str(key)))
    else:
        yield ".".join(path), data


def test_the_last_digit_of_every_number_is_in_the_checksum():
    deck, source = read_deck(DISK)
    checksums = [deck_part.checksum(deck)]
    for key, text in leaves(source.document.data):
        number, _, unit = text.partition(" ")
        if key.startswith(("component", "material")) and number[0].isdigit():
            nudged = f"{float(number) * (1 + 1e-14) or 1e-9!r} {unit}".strip()
            checksums.append(deck_part.checksum(varied(source, (), {key: nudged})[0]))
    assert len(set(checksums)) == len(checksums) > 20
    assert deck_part.checksum(read_deck(DISK)[0]) == checksums[0]
