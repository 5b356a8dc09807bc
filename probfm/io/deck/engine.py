"""The deck of `analysis: engine`."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from probfm.io.deck import values as v
from probfm.io.deck.part import CertificationDeck, NamedDeck, repeated_names
from probfm.io.deck.section import Problem


class EngineDeck(CertificationDeck):
    parts: Annotated[list[NamedDeck], v.must(len, "needs a deck or more")] = Field(
        description="the decks of the engine's life-limited rotating parts; an entry may also be "
        "a single assessment"
    )

    def problems(self) -> Iterator[Problem]:
        yield from repeated_names("parts", self.parts)
