"""Pure numbers in a table: their multipliers, and headings that cannot stand over cycles."""

import re
from decimal import Decimal
from functools import lru_cache

from probfm import units

_CYCLES = r"(?:(?:load |reference |ref\.? )?(?:cycles?|cycs?\.?)|zyklen|lastwechsel)"
_MULTIPLIERS = {
    r"": "1",
    r"%|percent|per cent|pct": "0.01",
    r"kilo|thousands?|1[,. ']?000s?|'?000s": "1e3",
    r"mega|millions?|mio\.?|1(?:[,. ']?000){2}": "1e6",
}
_PREFIXED = {"k": "1e3", "K": "1e3", "M": "1e6"}
_SCALE_WORD = re.compile(rf"(?i)\b(?:(?:kilo|mega|k|m)-? ?{_CYCLES}|thousands?|millions?)\b")
_UNREAD_SCALE = re.compile(r"(?i)10 ?(?:\^|\*\*)|\d[,.]?000|\de[-+]?\d|[x×*/] ?10")
_NO_CYCLES = re.compile(r"(?i)log(?:10)?|lg|ln|reversals?|2nf|stunden|heures|horas|e?fh")
_OTHER_QUANTITY = re.compile(
    r"(?i)time|duration|zeit|date|stress|strain|load|speed|temp|temperature|length|depth|size"
)


@lru_cache(1024)
def multiplier(unit: str) -> Decimal | None:
    """What a unit such as '%', 'kilocycles' or 'x 10^3' multiplies by, if it is a pure number."""
    text = units.tidy(unit)
    if prefixed := re.fullmatch(rf"([kKM])[- ]?(?i:{_CYCLES})", text):
        return Decimal(_PREFIXED[prefixed[1]])
    text = re.sub(rf"[- ]?(?:of )?{_CYCLES}", "", text.lower()).strip()
    text = re.sub(r"^(?:[x×*]|in )\s*(?=\S)", "", text)
    if power := re.fullmatch(r"(?:10 ?(?:\^|\*\*) ?|1e\+?0?)(\d)", text):
        return Decimal(10) ** int(power[1])
    found = (size for form, size in _MULTIPLIERS.items() if re.fullmatch(form, text))
    return next(map(Decimal, found), None)


def scale_word_in(heading: str) -> str:
    """Such as 'kilocycles' in 'Kilocycles to first crack'."""
    found = _SCALE_WORD.search(heading.replace("_", " "))
    return found[0] if found else ""


def contradicts_cycles(heading: str, unit: str) -> bool:
    """Whether a column with this heading and unit holds something other than cycles."""
    size = multiplier(unit)
    words = re.findall(r"[^\W_]+", heading)
    if size is None or size < 1 or any(map(_NO_CYCLES.fullmatch, words)):
        return True
    if size == 1 and _UNREAD_SCALE.search(units.tidy(heading)):
        return True
    if unit or re.search(f"(?i){_CYCLES}", heading):
        return False
    measures = (w for w in words if w not in ("N", "in") and (len(w) > 1 or w in "hs"))
    return any(_OTHER_QUANTITY.fullmatch(word) or units.is_unit(word) for word in measures)
