"""Match the headings of a table to the columns that are wanted, and find their units."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import permutations

from probfm import units
from probfm.io.tables.counts import multiplier, scale_word_in

# Other names for a column. Spaces, hyphens and underscores are ignored.
_ALIASES = {
    "temperature": ("temp",),
    "delta_k": ("dk", "δk", "∆k"),
    "rate": ("da/dn", "dadn"),
    "stress_ratio": ("r",),
    "aspect_ratio": ("a/c",),
    "pod": ("probability of detection",),
    "length": ("crack length",),
    "depth": ("crack depth",),
    "element": ("element label", "element id", "element number", "elem"),
    "node": ("node label", "node id", "node number", "nid"),
    **{
        f"s{axes}": (f"s{axes[::-1]}", f"stress {axes}", f"sigma {axes}")
        for axes in ("xx", "yy", "zz", "xy", "yz", "xz")
    },
}
# Names that count only where no column has one of those above.
_LOOSE_ALIASES = {
    "temperature": ("test temperature", "test temp", "metal temperature", "metal temp"),
    "delta_k": ("k range", "stress intensity range", "stress intensity factor range", "sif range"),
    "rate": ("growth rate", "crack growth rate", "fatigue crack growth rate", "fcgr"),
    "stress_ratio": ("r ratio", "r value", "load ratio", "force ratio"),
    "stress": ("σ",),
    "min_stress": ("minimum stress", "stress min", "smin", "σmin", "sigma min"),
    "max_stress": ("maximum stress", "stress max", "smax", "σmax", "sigma max"),
    "cycles": (
        *("life", "fatigue life", "nf", "number of cycles", "no. of cycles", "cycle count"),
        *("cycles to failure", "cycles to crack", "cycles to first crack", "cycles to burst"),
        *("kilocycles", "kcycles", "megacycles", "mcycles"),
    ),
}
# A letter counts with a unit of its kind or, with no unit, in its own case.
_SYMBOLS = {"temperature": "T", "time": "t", "cycles": "N"}
_SYMBOL_DIMENSIONS = {"temperature": units.TEMPERATURE, "time": units.TIME}
_LABELS = ("name", "flight", "set", "specimen", "serial", "outcome")
_BRACKETED = re.compile(r"(.*?)\s*(?:\[([^\]]*)\]|\(((?:[^()]|\([^()]*\))*)\))")
_SEPARATOR = re.compile(r"\s+in\s+(?=\S)|\s*[,/]\s*|[\s_]+")
_NO_UNIT = ("-", "--", "–", "—", "1", "none", "fraction", "dimensionless", "unitless")


@dataclass(frozen=True)
class Match:
    index: int
    unit: str


@dataclass(frozen=True)
class Wanted:
    """The columns that a caller asks for. See `open_table`."""

    names: Sequence[str]
    required: Sequence[str]
    labels: Sequence[str] = ()
    harmless: Sequence[str] = ()
    aliases: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def is_label(self, name: str) -> bool:
        return name in _LABELS or name in self.labels


@lru_cache(1024)
def plain(name: str) -> str:
    return re.sub(r"[\s_\-]+", "", units.tidy(name).lstrip("#").rstrip(":*"))


def unit_text(text: str) -> str:
    """A unit as it stands in a heading or below one. Dashes and the like mean none."""
    text = text.strip()
    text = text[1:-1].strip() if text[:1] + text[-1:] in ("[]", "()") else text
    return "" if text.lower() in _NO_UNIT else text


def is_unit(text: str) -> bool:
    """Whether the text is a unit, or a multiplier such as '%'."""
    return bool(text) and (multiplier(text) is not None or units.is_unit(text))


@lru_cache(4096)
def _readings(heading: str) -> list[tuple[str, str]]:
    """Each way to take a heading as a name and a unit."""
    found = [(heading, "")]
    if bracketed := _BRACKETED.fullmatch(heading):
        return [*found, (bracketed[1], unit_text(bracketed[2] or bracketed[3] or ""))]
    for gap in _SEPARATOR.finditer(heading):
        unit = heading[gap.end() :].replace("_", " ")
        if is_unit(unit) and not unit.isdecimal():
            found.append((heading[: gap.start()], unit))
    return found


@lru_cache(1024)
def _forms(name: str, aliases: tuple[str, ...] = ()) -> dict[str, bool]:
    """Each spelling of a column in lower case, and whether it is a strict one."""
    strict = [name, *_ALIASES.get(name, ())]
    single = [*strict, *_LOOSE_ALIASES.get(name, ()), *aliases, *_SYMBOLS.get(name, "")]
    # A name may be followed by its symbol, as in 'Stress ratio, R'.
    paired = [a + gap + b for a, b in permutations(single, 2) for gap in ("", ",") if len(a) > 3]
    return {plain(form).casefold(): form in strict for form in [*paired, *single]}


def _fit(heading: str, name: str, aliases: tuple[str, ...]) -> tuple[int, str] | None:
    """How well a heading fits a name, from 0 for exactly to 2 for loosely, and its unit."""
    forms = _forms(name, aliases)
    fits = []
    for text, unit in _readings(heading):
        form = plain(text).casefold()
        if form not in forms or (
            form == _SYMBOLS.get(name, "").lower() and _no_symbol(name, text, unit)
        ):
            continue
        if name == "cycles" and unit.lower() in ("", "n", "nf"):
            unit = scale_word_in(text)
        elif plain(unit).casefold() in forms and not is_unit(unit):
            unit = ""  # 'Stress ratio (R)'
        fits.append((0 if plain(text) == plain(name) else 1 if forms[form] else 2, unit))
    return min(fits, key=lambda fit: fit[0], default=None)


def _no_symbol(name: str, letter: str, unit: str) -> bool:
    if not unit:
        return plain(letter) != _SYMBOLS[name]
    if name in _SYMBOL_DIMENSIONS:
        return not units.measures(unit, _SYMBOL_DIMENSIONS[name])
    return multiplier(unit) is None


def _fit_renamed(heading: str, chosen: str) -> tuple[int, str] | None:
    """A user may name a column by its whole heading, brackets and all."""
    for text, unit in _readings(heading):
        if plain(text).casefold() == plain(chosen).casefold():
            unit = unit or (unit_in(heading) if _BRACKETED.fullmatch(text) else "")
            return -2 if plain(text) == plain(chosen) else -1, unit
    return None


def match(
    headings: Sequence[str], wanted: Wanted, renamed: Mapping[str, str], ignore: Sequence[str] = ()
) -> dict[str, list[Match]]:
    """The headings that fit each wanted column. Case matters only between two wanted names."""
    strict: dict[str, list[Match]] = {}
    loose: dict[str, list[Match]] = {}
    for index, heading in enumerate(map(str.strip, headings)):
        if not 0 < len(heading) < 200 or is_among(heading, ignore):
            continue
        fits = {
            name: _fit_renamed(heading, renamed[name])
            if name in renamed
            else _fit(heading, name, tuple(wanted.aliases.get(name, ())))
            for name in wanted.names
        }
        if ranked := [(*fit, name) for name, fit in fits.items() if fit]:
            rank, unit, name = min(ranked, key=lambda fit: fit[0])
            (loose if rank == 2 else strict).setdefault(name, []).append(Match(index, unit))
    return loose | strict


def is_among(heading: str, names: Sequence[str]) -> bool:
    return any(_fit_renamed(heading.strip(), name) for name in names)


def names_cycles(heading: str) -> bool:
    return _fit(heading.strip(), "cycles", ()) is not None


def names_in(heading: str) -> list[str]:
    return [text for text, _ in _readings(heading.strip())]


def unit_in(heading: str) -> str:
    readings = _readings(heading.strip())
    return readings[1][1] if len(readings) > 1 else ""
