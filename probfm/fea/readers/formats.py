"""The interface of an FE format: how its files are recognised, read and combined."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from probfm.fea.readers.contents import Contents, Request
from probfm.text import decode

HEAD = 1 << 16  # a format's signature must lie within this many bytes of the start


@dataclass(frozen=True)
class Format:
    signature: str | bytes  # a pattern for a line near the start, or the very first bytes
    read: Callable[[Path, bytes, Request], Contents]
    # For a format whose files complete each other. It is given all the files of one model, of any
    # format and in the deck's order, and updates those of its own format.
    join: Callable[[list[Contents]], None] | None = None

    def matches(self, content: bytes) -> bool:
        if isinstance(self.signature, bytes):
            return content.startswith(self.signature)
        return bool(re.search(self.signature, decode(content[:HEAD]), re.MULTILINE))
