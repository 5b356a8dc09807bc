"""The POF of the rotating ring, against quadrature, on other meshes and on finer voxels."""

import math
import tempfile
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path

import probfm
from ring_model import calculix_input
from verification.plain import ring
from verification.running import DATA, TESTCASES, solve_with_calculix, summary_of
from verification.table import Comparison, Table, comparison_table

_FE_DECK = TESTCASES / "ring-frd.yaml"
_SAMPLING = {"sampling": {"samples": 2e5, "seed": 1}}
_STORED_SECTORS = 24  # of the rings in tests/data
_CYCLES = 20_000
_VOXEL_TOLERANCE = 0.005  # for the steps in which voxels follow the stress
_MESH_TOLERANCE = 0.03  # for the different nodal stresses of another mesh


def table() -> Table:
    stored = [
        _other_mesh(element, DATA / f"ring_{element}.frd", _STORED_SECTORS)
        for element in ("brick20", "wedge15", "tet10")
    ]
    return comparison_table([*_shipped_decks(), *stored], "POF")


def other_elements() -> Table:
    rows = []
    for element, cells, sectors in (
        ("tri3", (96, 24), None),
        ("tri6", (32, 8), None),
        ("quad4", (96, 24), None),
        ("brick8", (48, 2, 12), 72),
        ("wedge6", (48, 2, 12), 72),
        ("tet4", (48, 2, 12), 72),
        ("brick20", (12, 16, 4), 1),
    ):
        with tempfile.TemporaryDirectory() as folder:
            model = calculix_input(element, cells, sectors or 1)
            rows.append(_other_mesh(element, solve_with_calculix(model, Path(folder)), sectors))
    return comparison_table(rows, "POF")


def voxels() -> Table:
    deck = TESTCASES / "ring-surfaces.yaml"
    finer = {"component.voxels": {"size": "2.5 mm", "tolerance": 5e-4}}
    default, fine = (probfm.run(deck, settings=_SAMPLING | more) for more in ({}, finer))
    row = Comparison(
        case=f"`{deck.stem}`, on the default voxels",
        source=f"{len(fine['maps/risk']):,} voxels in place of {len(default['maps/risk']):,}",
        reference=fine.summary["pof"],
        value=default.summary["pof"],
        std_error=math.hypot(default.summary["std_error"], fine.summary["std_error"]),
        style=".3e",
    )
    return comparison_table([row], "POF")


@cache
def _quad8_pof(cycles: float) -> float:
    return ring.pof(ring.quad8_ring(TESTCASES / "ring_cax8.frd"), cycles)


def _shipped_decks() -> Iterator[Comparison]:
    analytic = ring.plane_stress_ring()
    for deck, settings, exact_pof, cycle_counts in (
        ("ring-bulk", {}, partial(ring.pof, analytic), (5000, 10_000, _CYCLES)),
        ("ring-bulk", _SAMPLING, partial(ring.pof, analytic), (1, _CYCLES)),
        ("ring-rare", {}, partial(ring.pof, analytic, median_toughness=80), (1000,)),
        ("ring-frd", _SAMPLING, _quad8_pof, (1, _CYCLES)),
    ):
        result = probfm.run(TESTCASES / f"{deck}.yaml", settings=settings)
        for cycles in cycle_counts:
            index = result["pof/cycles"].tolist().index(cycles)
            yield Comparison(
                case=f"`{deck}` at cycle {cycles:,}, {result.summary['method']} sampling",
                source="quadrature",
                reference=exact_pof(cycles),
                value=result["pof/value"][index],
                tolerance=0 if deck == "ring-rare" else _VOXEL_TOLERANCE,
                std_error=result["pof/std_error"][index],
                style=".3e",
            )


def _other_mesh(element: str, result: Path, sectors: int | None) -> Comparison:
    """`sectors` is None for an axisymmetric model."""
    settings: dict[str, object] = {"component.fe.file": result}
    shape = "axisymmetric model"
    if sectors:
        settings |= {"component.fe.geometry": "solid", "component.fe.axis": "z"}
        settings |= {"component.fe.sectors": sectors} if sectors > 1 else {}
        shape = f"{360 / sectors:g}° sector" if sectors > 1 else "whole ring"
    summary = summary_of(_FE_DECK, settings | _SAMPLING)
    if not math.isclose(summary["volume_m3"], ring.VOLUME, rel_tol=1e-3):
        raise RuntimeError(f"{result} is no {shape} of the ring.")
    return Comparison(
        case=f"{shape} of {element} elements, at cycle {summary['cycles']:,.0f}",
        source=f"quadrature of `{_FE_DECK.stem}`",
        reference=_quad8_pof(_CYCLES),
        value=summary["pof"],
        tolerance=_MESH_TOLERANCE,
        std_error=summary["std_error"],
        style=".3e",
    )
