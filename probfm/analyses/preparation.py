"""The context in which an analysis is prepared: progress messages, a cache and saved steps.

An analysis is built from its deck alone, and reaches its context through `stage`, `shared` and
`resumable`. Without a context these only do the work, and neither report nor keep it.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from probfm.analyses.saved_steps import SavedSteps

Value = TypeVar("Value")


def _ignore(_text: str) -> None:
    """Show no progress."""


@dataclass(frozen=True)
class _Preparation:
    listener: Callable[[str], None] = _ignore
    steps: SavedSteps | None = None
    values: dict[Hashable, Any] | None = None
    stages: tuple[str, ...] = ()


_current = ContextVar("preparation", default=_Preparation())  # noqa: B039 (it is frozen)


@contextmanager
def _with(**changes: Any) -> Iterator[None]:
    token = _current.set(replace(_current.get(), **changes))
    try:
        yield
    finally:
        _current.reset(token)


@contextmanager
def preparing(listener: Callable[[str], None], steps: SavedSteps | None = None) -> Iterator[None]:
    """Within the block, `listener` is told each stage and `steps` keeps all `resumable` work."""
    with _with(listener=listener, steps=steps):
        yield


@contextmanager
def stage(name: str) -> Iterator[None]:
    """Report what is being done. The name is appended to those of any enclosing stages."""
    outer = _current.get()
    outer.listener(", ".join((*outer.stages, name)))
    with _with(stages=(*outer.stages, name)):
        yield
    outer.listener(", ".join(outer.stages))


@contextmanager
def sharing() -> Iterator[None]:
    """Within the block, `shared` work is done only once for each key."""
    with _with(values={}):
        yield


def shared(key: Hashable, work: Callable[[], Value]) -> Value:
    """The result of `work`, or of earlier work with the same key.

    The key must identify all that `work` reads, and no caller may change the value.
    """
    values = _current.get().values
    if values is None:
        return work()
    if key not in values:
        values[key] = work()
    return values[key]


def resumable(key: str, work: Callable[[], Value], known: Sequence[object]) -> Value:
    """The result of `work`, or the one that an interrupted run saved. See `SavedSteps.step`."""
    steps = _current.get().steps
    return steps.step(key, work, known) if steps else work()
