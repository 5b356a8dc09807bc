"""Read the files that a deck's `fe` section names."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from probfm.errors import InputError
from probfm.fea.elements import TYPES
from probfm.fea.readers.contents import Cells, Contents, Request
from probfm.io.deck.component import FeResult
from probfm.io.deck.document import Location
from probfm.io.deck.reader import Source
from probfm.io.fe_files import MOST_BYTES, join_fe_files, read_fe_file
from probfm.text import decode, read_bytes

_MAY_BE_PLANE = re.compile(r"(?i)= *CP[SE]|\*INCLUDE")


@dataclass(frozen=True)
class FeFiles:
    fe: FeResult
    source: Source
    at: Location  # where the section stands in the deck

    def refuse(self, *keys_and_problem: str | int) -> None:
        self.source.refuse([((*self.at, *keys_and_problem[:-1]), str(keys_and_problem[-1]))])

    def read(
        self, paths: Sequence[Path], stress: bool = True, temperature: bool = True
    ) -> list[Contents]:
        fe = self.fe
        fields = self.fe.fields
        request = Request(
            read=partial(self.source.read, most=MOST_BYTES),
            planar=fe.geometry == "axisymmetric",
            units=dict(fe.units),
            stress_field=fields.stress if fields and stress else None,
            temperature_field=fields.temperature if fields and temperature else None,
            tensor_order=fe.tensor_order,
            decimal=fe.decimal,
            sectors=fe.sectors or 1,
        )
        return [read_fe_file(path, request) for path in paths]

    def joined(self, paths: Sequence[Path], stress: bool, temperature: bool) -> list[Contents]:
        files = self.read(paths, stress, temperature)
        join_fe_files(files)
        return files

    def mesh_and_results(
        self, paths: Sequence[Path], sets: Sequence[str]
    ) -> tuple[list[Contents], list[Contents]]:
        """Return all files, those of the mesh first, and then the results alone.

        `sets` are the element sets that the deck uses.
        """
        results = self.read(paths, temperature=not self.fe.temperature_file)
        files = self.read(self.fe.mesh or [], stress=False, temperature=False) + results
        join_fe_files(files)
        if not self.fe.mesh and results[0].format == "CalculiX result":
            self._add_job_input(results[0], paths[0].with_suffix(".inp"), sets)
        return files, results

    def _add_job_input(self, result: Contents, path: Path, sets: Sequence[str]) -> None:
        """Take element sets and plane-stress sections, which an .frd lacks, from the .inp beside
        it.
        """
        lacks_sets = {name.casefold() for name in sets} - {name.casefold() for name in result.sets}
        planar = any(c.type in TYPES and TYPES[c.type].dimension == 2 for c in result.cells)
        if not path.is_file() or not (planar or lacks_sets):
            return
        try:
            if not lacks_sets and not _MAY_BE_PLANE.search(decode(read_bytes(path, MOST_BYTES))):
                return
            job = self.read([path], stress=False, temperature=False)[0]
        except InputError:
            return  # the deck does not name it, and the stress still shows any plane stress
        cells = _as_in_job(result.cells, job.cells)
        if cells is None:
            return
        result.assumptions.append(f"Element types, sections and sets are taken from {path}.")
        result.cells, result.sets = cells, job.sets | result.sets


def _as_in_job(cells: list[Cells], of_job: list[Cells]) -> list[Cells] | None:
    """The result's elements with their behaviour and thickness, or None if the job has others."""
    found = []
    for group in cells:
        count = 0
        for other in (other for other in of_job if other.type == group.type):
            _, here, there = np.intersect1d(group.labels, other.labels, return_indices=True)
            if not len(here):
                continue
            if group.type in TYPES and not np.array_equal(group.nodes[here], other.nodes[there]):
                return None
            thickness = None if other.thickness is None else other.thickness[there]
            count += len(here)
            found.append(
                replace(
                    other, labels=group.labels[here], nodes=group.nodes[here], thickness=thickness
                )
            )
        if group.type not in TYPES:
            found.append(group)
        elif count != len(group.labels):
            return None
    return found
