"""Warnings about a deck that is valid, but may not say what was meant."""

from collections.abc import Iterator
from typing import Any

from probfm.io.deck.document import Location
from probfm.io.deck.section import Section


class Doubtful(Section):
    """A section that can warn of its own values."""

    def doubts(self) -> Iterator[str]:
        raise NotImplementedError


def doubts_in(value: Any, at: Location = ()) -> Iterator[str]:
    """The warnings of every section within the value, each headed by its dotted key."""
    if isinstance(value, Doubtful):
        yield from (f"{'.'.join(map(str, at))}: {doubt}" for doubt in value.doubts())
    if isinstance(value, Section | list):
        for key, inner in enumerate(value) if isinstance(value, list) else vars(value).items():
            if isinstance(inner, Section | list):
                yield from doubts_in(inner, (*at, key))
