"""List the shipped decks, and copy one with the files that it names."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from probfm.errors import InputError, suggestion
from probfm.io.files import make_folder, write_whole
from probfm.shipped import shipped
from probfm.text import read_bytes

_INPUTS = (".yaml", ".csv", ".frd")


def examples() -> dict[str, Path]:
    folders = (shipped(name) for name in ("decks", "testcases"))
    return {path.stem: path for folder in folders for path in sorted(folder.glob("*.yaml"))}


def content_of(deck: Path) -> Any:
    return yaml.safe_load(deck.read_text("utf-8"))


def _words(value: Any) -> Iterator[str]:
    if isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from _words(inner)
    elif isinstance(value, str):
        yield value


def _needed(path: Path) -> Iterator[Path]:
    """The file, all that it names, and the solver's input beside an FE result."""
    yield path.resolve()
    if path.suffix == ".frd" and path.with_suffix(".inp").exists():
        yield path.with_suffix(".inp").resolve()
    for word in _words(content_of(path)) if path.suffix == ".yaml" else ():
        for named in sorted(path.parent.glob(word)) if word.endswith(_INPUTS) else ():
            yield from _needed(named)


def copy_example(name: str, folder: Path) -> list[Path]:
    """Copy an example, and return the new paths, the deck's first. No user's file is replaced."""
    known = examples()
    deck = known.get(name.removesuffix(".yaml"))
    if deck is None:
        raise InputError(f"there is no example '{name}'; {suggestion(name, known)}")
    root = deck.parent.resolve()
    files = {folder / path.relative_to(root): path.read_bytes() for path in _needed(deck)}
    if taken := [p for p, content in files.items() if p.exists() and read_bytes(p) != content]:
        raise InputError(
            *(
                f"{path}: it exists and differs from the example; give -o a new folder"
                for path in taken
            )
        )
    for path, content in files.items():
        make_folder(path.parent)
        write_whole(path, content)
    return list(files)
