"""Every table that is written into the manual, and whether the tests recompute it."""

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path

import cracked_errors
from verification import (
    blades,
    calibration,
    crack_decks,
    fitting,
    forgings,
    hard_alpha,
    intensities,
    lifing,
    lives,
    rings,
)
from verification.running import ROOT, UnavailableError
from verification.table import Table

VERIFICATION = ROOT / "docs" / "verification.md"
CALIBRATION = ROOT / "docs" / "calibration.md"

_STORED = Path(__file__).with_name("stored")
_CALCULIX = "it needs CalculiX"
_SLOW = "it takes too long"


@dataclass(frozen=True)
class Entry:
    """A table of the manual.

    If the tests cannot recompute a table, the output of its last run is kept in `stored/`, and the
    page is written from that file and compared with it.
    """

    name: str
    page: Path
    compute: Callable[[], Table]
    stored_because: str | None = None

    @property
    def file(self) -> Path:
        return _STORED / f"{self.name}.json"

    def run_and_store(self) -> None:
        content = json.dumps(asdict(self.compute()), indent=1, ensure_ascii=False)
        self.file.write_text(content + "\n", "utf-8")

    def text(self) -> str:
        """What the page must show, from a fresh run or from the stored one."""
        if not self.stored_because:
            return self.compute().markdown()
        if not self.file.exists():
            raise UnavailableError("it has no stored run; name it on the command line to run it")
        table = Table(**json.loads(self.file.read_text("utf-8")))
        return (
            f"{table.markdown()}\n\n"
            f"*This is a stored run. The tests do not repeat it, since {self.stored_because}.*\n"
            f"*To repeat it, run `python scripts/verification_tables.py {self.name}`.*"
        )


ENTRIES = [
    Entry("lives", VERIFICATION, lives.table),
    Entry("stress-intensities", VERIFICATION, intensities.table),
    Entry("crack-decks", VERIFICATION, crack_decks.table),
    Entry("cracked-models", VERIFICATION, cracked_errors.comparison),
    Entry("cracked-model-checks", VERIFICATION, cracked_errors.model_checks),
    Entry("ring", VERIFICATION, rings.table),
    Entry("ring-elements", VERIFICATION, rings.other_elements, _CALCULIX),
    Entry("voxels", VERIFICATION, rings.voxels),
    Entry("blades", VERIFICATION, blades.table),
    Entry("forgings", VERIFICATION, forgings.table),
    Entry("hard-alpha", VERIFICATION, hard_alpha.examples),
    Entry("hard-alpha-causes", VERIFICATION, hard_alpha.causes, _SLOW),
    Entry("safe-lives", VERIFICATION, lifing.safe_lives),
    Entry("scatter-factors", VERIFICATION, lifing.scatter_factors),
    Entry("tf33", VERIFICATION, lifing.tf33),
    Entry("fleets", VERIFICATION, lifing.fleets),
    Entry("fitting", VERIFICATION, fitting.table),
    Entry("virkler", VERIFICATION, fitting.virklers_panels, "it needs outside data"),
    Entry("calibration", CALIBRATION, calibration.results),
    Entry("hole-choices", CALIBRATION, calibration.hole_choices),
    Entry("hole-meshes", CALIBRATION, calibration.hole_meshes, _CALCULIX),
    Entry("slot-assumptions", CALIBRATION, calibration.slot_assumptions, _SLOW),
]
