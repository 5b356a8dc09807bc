"""Tell the load steps of a `.frd` file from its modes and harmonic results (see `frdheader.c`)."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from probfm.fea.readers.calculix.job import Procedure, procedures
from probfm.fea.readers.calculix.records import Records
from probfm.fea.readers.contents import Contents, Nodal, Request, Step

_STRESS_COMPONENTS = [b"XX", b"YY", b"ZZ", b"XY", b"YZ", b"ZX"]
_STATIC, _IN_TIME, _OTHER = b"0", b"1", b"3"  # the kinds of analysis that may be load steps
# Imaginary parts, and magnitudes with their phases.
_COMPLEX = {"DISPI", "STRESSI", "TOSTRAII", "MESTRAII", "FORCI", "ERRORI", "ZZSTRI", "CONTACTI"}
_COMPLEX |= {"PDISP", "PSTRESS", "PFORC", "PNDTEMP"}

_MODES = "modes of vibration or buckling are left out."
_HARMONIC = (
    "results of *STEADY STATE DYNAMICS are left out, as they are vibrations and no load steps."
)
_INCREMENTS = (
    "results of *MODAL DYNAMIC or of a PERTURBATION step are left out, as they lack the stress of "
    "the steps before them. Apply those loads in an ordinary step."
)


@dataclass
class _Frame:
    """The results of one increment, mode or frequency."""

    first: Records
    blocks: list[tuple[str, Records]] = field(default_factory=list)  # each with its name

    @property
    def analysis(self) -> bytes:
        return self.first.heading[56:58].strip()

    @property
    def step(self) -> int:
        """Which *STEP of the job it belongs to, or 0 if the file does not say."""
        found = re.search(rb"1PSTEP +\d+ +\d+ +(\d+)", self.first.parameters)
        return int(found[1]) if found else 0

    def has(self, *names: str) -> bool:
        return any(name in names for name, _ in self.blocks)

    @property
    def is_mode(self) -> bool:
        known = self.analysis in (_STATIC, _IN_TIME, _OTHER)
        return not known or b"1PMODE" in self.first.parameters

    @property
    def is_harmonic(self) -> bool:
        """With HARMONIC=NO it is a time within a period, and the title gives the frequency."""
        periodic = re.fullmatch(rb" *\d+\.[\dE+-]* *", self.first.heading[36:48])
        return self.has(*_COMPLEX) or (self.analysis == _IN_TIME and bool(periodic))


def add_steps(records: list[Records], path: Path, request: Request, contents: Contents) -> None:
    stress = request.stress_field or "STRESS"
    temperature = request.temperature_field or "NDTEMP"
    frames = _frames(records)
    job = procedures(path, request) if len({frame.step for frame in frames}) > 1 else []
    left_out: Counter[str] = Counter()
    after_modes = False
    doubtful = 0
    for frame in frames:
        procedure = job[frame.step - 1] if 0 < frame.step <= len(job) else None
        if reason := _why_no_load_step(frame, procedure):
            left_out[reason] += frame.has(stress, "PSTRESS")
        else:
            contents.steps.append(_step(frame, stress, temperature))
            by_modes = (
                procedure.by_modes if procedure else after_modes and frame.analysis == _IN_TIME
            )
            doubtful += by_modes and frame.has(stress)
        after_modes |= frame.is_mode
    notes = [f"{count} {reason}" for reason, count in left_out.items() if count]
    if doubtful:
        notes.append(
            f"{doubtful} steps in time follow modes of vibration. If they are of *MODAL DYNAMIC, "
            "they hold only the stress of those modes; leave them out with fe.steps."
        )
    contents.warnings += [f"{contents.file}: {note}" for note in notes]
    if left_out.total():
        contents.no_steps = f"no load step has stress, and {notes[0]} Add a *STATIC step with S"


def _why_no_load_step(frame: _Frame, procedure: Procedure | None) -> str:
    if frame.is_mode:
        return _MODES
    if frame.is_harmonic:
        return _HARMONIC
    return _INCREMENTS if procedure and procedure.is_increment else ""


def _frames(records: list[Records]) -> list[_Frame]:
    frames: list[_Frame] = []
    for block in (block for block in records if block.heading.startswith(b"  100C")):
        lines = _headings(block)
        if len(lines) < 2 or not lines[1].startswith(b" -4"):
            raise block.error(1, "a result has lost its name; write the file again")
        if not frames or block.heading[56:63] != frames[-1].first.heading[56:63]:
            frames.append(_Frame(block))
        frames[-1].blocks.append((lines[1][5:13].strip().decode("ascii", "replace"), block))
    return frames


def _headings(block: Records) -> list[bytes]:
    return bytes(block.text[:2000]).splitlines()


def _step(frame: _Frame, stress: str, temperature: str) -> Step:
    step = Step()
    for name, block in frame.blocks:
        if name == temperature:
            step.temperature = at_nodes(block, 1)
        elif name == stress:
            if [line[5:13].strip()[-2:] for line in _headings(block)[2:8]] != _STRESS_COMPONENTS:
                raise block.error(2, "expected SXX SYY SZZ SXY SYZ SZX; write the file again")
            if step.stress:
                raise block.error(0, "a second stress field for one step; write the file again")
            step.stress = at_nodes(block, 6)
    return step


def at_nodes(block: Records, columns: int) -> Nodal:
    return Nodal(f"{block.file}:{block.first_line}", partial(block.nodal_values, columns))
