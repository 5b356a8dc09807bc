"""Read from a job's input which of its steps give only an increment of stress."""

import re
from dataclasses import dataclass
from pathlib import Path

from probfm.errors import InputError
from probfm.fea.readers.abaqus.cards import read_cards
from probfm.fea.readers.contents import Request

_LOADING = (
    "STATIC",
    "DYNAMIC",
    "VISCO",
    "COUPLEDTEMPERATURE-DISPLACEMENT",
    "UNCOUPLEDTEMPERATURE-DISPLACEMENT",
)
_WORTH_READING = re.compile(rb"(?i)PERTURBATION|FREQUENCY|\*INCLUDE")


@dataclass
class Procedure:
    perturbs: bool
    preloaded: bool  # by an ordinary step before it
    by_modes: bool = False

    @property
    def is_increment(self) -> bool:
        return self.preloaded and (self.perturbs or self.by_modes)


def procedures(result: Path, request: Request) -> list[Procedure]:
    """One for each *STEP of the `.inp` beside a result, if there is one that can be read."""
    path = result.with_suffix(".inp")
    try:
        content = request.read(path)
        cards = read_cards(path, content, request.read) if _WORTH_READING.search(content) else []
    except InputError:
        return []
    steps: list[Procedure] = []
    loaded = False
    for card in cards:
        if card.keyword == "RESTART" and "READ" in card.options:
            return []  # its steps are numbered on from those of another job
        if card.keyword == "STEP":
            steps.append(Procedure("PERTURBATION" in card.options, loaded))
        elif steps and card.keyword == "MODALDYNAMIC":
            steps[-1].by_modes = True
        elif steps and card.keyword in _LOADING:
            loaded |= not steps[-1].perturbs
    return steps
