"""What a run skipped, mended or decided about its records, for the result."""

from collections import Counter
from collections.abc import Iterator
from enum import StrEnum

from probfm.io.result import Summary

_MOST_NAMED = 5
_MOST_LISTED = 1000


class Kind(StrEnum):
    MENDED = "mended"
    DIVIDED = "divided"
    DOUBTFUL = "doubtful"
    SAME = "same"
    REPLACES = "replaces"
    ALIKE = "alike"
    WITHDRAWN = "withdrawn"
    UNCHANGED = "unchanged"


_OVERRULE = "If one is a flight of its own, name it in flights.separate."
_WORDS = {
    Kind.MENDED: ("Logs that were mended", ""),
    Kind.DIVIDED: ("Logs that were divided into flights", "flights.split decides this."),
    Kind.DOUBTFUL: ("Flights that were followed but deserve a look", ""),
    Kind.SAME: ("Records that repeat or overlap a booked flight, and count once", _OVERRULE),
    Kind.REPLACES: (
        "Records that overlap a booked flight, and replace it",
        "If that was another flight, 'probfm accounts --reinstate' books it again.",
    ),
    Kind.ALIKE: (
        "Flights that are booked although they repeat or overlap another",
        "If one is booked twice, take it out with 'probfm accounts --withdraw'.",
    ),
    Kind.WITHDRAWN: (
        "Records of withdrawn flights, which are not booked again",
        "'probfm accounts --reinstate' brings one back.",
    ),
    Kind.UNCHANGED: (
        "Files that this deck reads otherwise than when they were booked, and whose flights stand "
        "as they were charged",
        "To charge one anew, withdraw it with 'probfm accounts --withdraw' and run again.",
    ),
}


class Findings:
    def __init__(self) -> None:
        self._counts: Counter[Kind] = Counter()
        self._texts: dict[Kind, list[tuple[str, str]]] = {kind: [] for kind in Kind}

    def add(self, kind: Kind, record: str, text: str) -> None:
        self._counts[kind] += 1
        if self._counts[kind] <= _MOST_LISTED:
            self._texts[kind].append((record, text))

    def warnings(self) -> Iterator[str]:
        for kind in (kind for kind in Kind if self._counts[kind]):
            what, remedy = _WORDS[kind]
            count = self._counts[kind]
            named = [f"{record}: {text}" for record, text in self._texts[kind][:_MOST_NAMED]]
            named += ["…"] * (count > _MOST_NAMED)
            yield f"{what}: {count:,} ({'; '.join(named)}). {remedy}".strip()

    def listed(self) -> list[Summary]:
        return [
            {"kind": kind.value, "record": record, "finding": text}
            for kind, texts in self._texts.items()
            for record, text in texts
        ]
