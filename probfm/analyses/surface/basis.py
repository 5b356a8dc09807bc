"""The rules of the circulars that a result rests on, each with the input that answers it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from probfm.analyses.surface import peening
from probfm.io.deck.surface import SurfaceDeck
from probfm.io.result import Summary

_TARGET = 2e-5
_TEMPERATURES = {
    "worse": "the worse of the temperature at its peak and the mission's highest",
    "hotter_end": "the higher of the temperatures at its peak and its valley",
}


class Rule(NamedTuple):
    paragraph: str
    requirement: str
    input: str
    followed: bool = True


def basis(
    deck: SurfaceDeck, sets: Sequence[Summary], locations: Sequence[Summary]
) -> list[Summary]:
    """The rules that the result rests on. A feature that is not a hole follows those for slots."""
    if not deck.feature_sets[0].is_hole:
        return [rule._asdict() for rule in _slot_rules(deck, locations)]
    rules = list(_common_hole_rules(deck, locations))
    for row in sets:
        places = [place for place in locations if place["feature"] == row["name"]]
        label = f"{row['name']}: " * (len(sets) > 1)
        rules += [rule._replace(input=label + rule.input) for rule in _hole_rules(row, places)]
    return [rule._asdict() for rule in rules]


def _common_hole_rules(deck: SurfaceDeck, locations: Sequence[Summary]) -> Iterator[Rule]:
    yield Rule(
        "AC 33.70-2, chapter 2, 6.c",
        f"Each hole feature, on its own, has a risk of at most {_TARGET:g} over the life.",
        _target(deck),
    )
    yield Rule(
        "AC 33.70-2, appendix 2, equation A2-1",
        "Anomalies follow the default curve per area, or an approved one, and grow as cracks.",
        _curve(deck),
    )
    yield _temperature(deck, "AC 33.70-2, chapter 2, 2.c(4)(d)", "worse")
    yield _peening(deck, "hole", locations)
    yield from _inspections(deck, "AC 33.70-2, chapter 2, 5")


def _hole_rules(row: Summary, places: Sequence[Summary]) -> Iterator[Rule]:
    if "area_m2" in row:
        size = f"{1e6 * row['area_m2']:.4g} mm²"
        if "dimensions" in row:
            diameter = 1e3 * row["diameter_m"]
            length = 1e3 * row["length_m"]
            size += f", from D = {diameter:.4g} mm and L = {length:.4g} mm, as {row['dimensions']}"
        yield Rule("AC 33.70-2, chapter 2, 2.c(1)(b)", "The area is one hole's whole wall.", size)
    if "frequency_factor" in row:
        yield Rule(
            "AC 33.70-2, appendix 2, equation A2-2",
            "The curve is multiplied by a factor for the hole's length over its diameter.",
            f"L/D = {row['length_m'] / row['diameter_m']:.4g}, so {row['frequency_factor']:.3g}",
        )
    tried = [f"{place['crack']} crack {_how_placed(place)}" for place in places]
    missing = {"surface", "corner"} - {place["crack"] for place in places}
    yield Rule(
        "AC 33.70-2, appendix 7, figures A7-2 and A7-3",
        "A surface and a corner crack are grown at their limiting places, and the worse is kept.",
        "; ".join([*dict.fromkeys(tried), *(f"no {crack} crack" for crack in missing)]),
    )
    yield Rule(
        "AC 33.70-2, appendix 6",
        "The risk is divided by the sum of the manufacturing credits.",
        f"{', '.join(row['credits'])}: {row['credit']}" if row["credits"] else "none claimed",
    )
    yield Rule(
        "AC 33.70-2, appendix 7, figure A7-5",
        "The risk of a feature of n holes is 1 − (1 − p)^n, where p is that of one.",
        f"{row['count']} holes",
    )


def _how_placed(place: Summary) -> str:
    return "found by search" if place["searched"] else "at the deck's place"


def _slot_rules(deck: SurfaceDeck, locations: Sequence[Summary]) -> Iterator[Rule]:
    def each(key: str) -> str:
        return "; ".join(f"{place['name']}: {place[key]}" for place in locations)

    yield Rule(
        "AC 33.70-5, 3.6.3",
        f"The set of slots has a risk of at most {_TARGET:g} over the life.",
        _target(deck),
    )
    yield Rule(
        "AC 33.70-5, 3.2.3.5 and appendix B",
        "Anomalies follow the default curve per slot, and grow as cracks.",
        _curve(deck),
    )
    yield _temperature(deck, "AC 33.70-5, 3.2.3.4", "hotter_end")
    yield _peening(deck, "slot", locations)
    yield from _inspections(deck, "AC 33.70-5, 3.5")
    yield Rule(
        "AC 33.70-5, A.3.5.1",
        "The risk is found at the limiting places of the slot's surface and of its edge.",
        "; ".join(f"{p['name']}: {p['crack']} crack {_how_placed(p)}" for p in locations),
    )
    yield Rule(
        "AC 33.70-5, appendix F",
        "The risk of a location is divided by the sum of its manufacturing credits.",
        each("credit"),
    )
    yield Rule(
        "AC 33.70-5, equation A-4 and F.2",
        "The risk of N effective slots is 1 − (1 − p)^N, where p is that of one.",
        each("effective_features"),
    )


def _target(deck: SurfaceDeck) -> str:
    remark = "" if deck.target_risk == _TARGET else ", which is not the circular's"
    return f"{deck.cycles:,} cycles and a target of {deck.target_risk:g}{remark}"


def _curve(deck: SurfaceDeck) -> str:
    return "the default curve" if isinstance(deck.anomalies, str) else "the deck's own curve"


def _temperature(deck: SurfaceDeck, paragraph: str, rule: str) -> Rule:
    used = deck.fracture.growth_temperature
    answer = "the same rule" if used == rule else f"another rule: {_TEMPERATURES[used]}"
    return Rule(paragraph, f"A cycle grows at {_TEMPERATURES[rule]}.", answer, used == rule)


def _peening(deck: SurfaceDeck, kind: str, locations: Sequence[Summary]) -> Rule:
    places = [
        place for feature_set in deck.feature_sets for place in feature_set.locations.values()
    ]
    answer = "no compressed layer was found in the stress"
    if any(place.fe and place.fe.residual for place in places):
        answer = "only the tension of fe.residual" if kind == "hole" else "fe.residual, as given"
    if peened := [place["name"] for place in locations if place["compressed_layer_pa"]]:
        answer = f"NOT MET: the stress has a compressed layer at {', '.join(peened)}"
    return Rule(peening.PARAGRAPHS[kind], "Peening earns no credit.", answer, not peened)


def _inspections(deck: SurfaceDeck, paragraph: str) -> Iterator[Rule]:
    if deck.inspections:
        pods = [e.pod if isinstance(e.pod, str) else "the deck's own POD" for e in deck.inspections]
        requirement = "An inspection in service has a default POD curve, or a demonstrated one."
        yield Rule(paragraph, requirement, ", ".join(dict.fromkeys(pods)))
