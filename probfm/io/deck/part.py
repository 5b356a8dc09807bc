"""The deck of `analysis: part`."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from probfm.io.deck import values as v
from probfm.io.deck.common import Deck, defaults
from probfm.io.deck.section import Problem, Section, is_false


def _reason(text: str) -> str:
    if not text.strip() or is_false(text) or text.lower() in ("true", "yes"):
        raise ValueError("must be the reason in words; remove it if the assessment applies")
    return text


Reason = Annotated[v.Text, AfterValidator(_reason)]


class NamedDeck(Section):
    deck: v.File = Field(description="the path of the deck to run")
    name: v.Text | None = Field(None, description="a label; by default the name of the deck's file")
    count: Annotated[v.Whole, v.between(1, 1e4)] = Field(
        1,
        description="how many identical items that deck stands for; it multiplies the deck's "
        "risk in a sum",
    )
    set: Annotated[dict[str, Any], v.Kind("mapping")] | None = Field(
        None,
        description="keys of that deck to change, each written as for --set, with their new values",
    )

    @property
    def label(self) -> str:
        return self.name or self.deck.stem


class Assessment(NamedDeck):
    stage: v.Text | None = Field(
        None,
        description="the name of the spool's stage that this deck belongs to; each stage is "
        "judged on its own",
    )


class NotApplicable(Section):
    hard_alpha: Reason | None = Field(
        None, description="why the part needs no assessment of hard alpha in titanium (AC 33.70-3)"
    )
    holes: Reason | None = Field(
        None, description="why the part needs no assessment of holes (AC 33.70-2)"
    )
    slots: Reason | None = Field(
        None, description="why the part needs no assessment of blade slots (AC 33.70-5)"
    )
    surface_crack: Reason | None = Field(
        None,
        description="why the part needs no assessment of an assumed surface crack (AC 33.70-1)",
    )


class CertificationDeck(Deck):
    report: bool = Field(True, description="whether 'probfm run' also writes the HTML report")


def repeated_names(key: str, entries: Sequence[NamedDeck]) -> Iterator[Problem]:
    labels = [entry.label for entry in entries]
    for index, label in enumerate(labels):
        if label in labels[:index]:
            yield (key, index), f"is the second one called '{label}'; give it a name of its own"


class PartDeck(CertificationDeck):
    cycles: v.Cycles = Field(
        description="the part's certified life in cycles; each of its decks must have the same "
        "'cycles'"
    )
    assessments: Annotated[list[Assessment], v.must(len, "needs a deck or more")] = Field(
        description="the part's decks, each of the analysis volume, surface or residual_life"
    )
    not_applicable: NotApplicable = defaults(
        NotApplicable, "the kinds of assessment that the part does not need, each with the reason"
    )

    def problems(self) -> Iterator[Problem]:
        yield from repeated_names("assessments", self.assessments)
