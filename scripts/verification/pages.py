"""The tables in a page of the manual, each between `<!-- table: name -->` and `<!-- end -->`."""

import re
from decimal import Decimal
from itertools import zip_longest
from pathlib import Path

_BLOCK = re.compile(r"<!-- table: ([\w-]+) -->\n(.*?)<!-- end -->", re.DOTALL)
_NUMBER = re.compile(r"([+−]?\d+(?:,\d{3})*(?:\.\d+)?(?:e-?\d+)?)")


def read_blocks(page: Path) -> dict[str, str]:
    return {name: text.strip() for name, text in _BLOCK.findall(page.read_text("utf-8"))}


def write_block(page: Path, name: str, text: str) -> None:
    if name not in read_blocks(page):
        raise SystemExit(f"{page} has no markers for the table '{name}'.")
    block = f"<!-- table: {name} -->\n\n{text}\n\n<!-- end -->"
    content = _BLOCK.sub(lambda old: block if old[1] == name else old[0], page.read_text("utf-8"))
    page.write_text(content, "utf-8")


def differing_lines(shown: str, computed: str) -> list[tuple[str, str]]:
    """The pairs of lines that disagree.

    The words must be the same, and so must the label in a row's first cell. Any other number may
    differ by one in its last digit, since another processor may round it the other way.
    """
    pairs = zip_longest(shown.splitlines(), computed.splitlines(), fillvalue="")
    return [(old, new) for old, new in pairs if not _agree(old, new)]


def _agree(shown: str, computed: str) -> bool:
    if shown.split(" | ")[0] != computed.split(" | ")[0]:
        return False
    old, new = _NUMBER.split(shown), _NUMBER.split(computed)  # words and numbers take turns
    return old[::2] == new[::2] and all(map(_within_last_digit, old[1::2], new[1::2]))


def _within_last_digit(shown: str, computed: str) -> bool:
    old, new = (Decimal(text.replace(",", "").replace("−", "-")) for text in (shown, computed))
    return abs(old - new) <= Decimal(1).scaleb(int(new.as_tuple().exponent))
