"""What the steps of one run's preparation share: their values, a listener, and a place on disk.

An analysis is built from its deck alone. It reaches the preparation that it is part of through the
functions here, which merely do the work if there is none.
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
def _changed(**changes: Any) -> Iterator[None]:
    token = _current.set(replace(_current.get(), **changes))
    try:
        yield
    finally:
        _current.reset(token)


@contextmanager
def followed(listener: Callable[[str], None], steps: SavedSteps | None = None) -> Iterator[None]:
    """Within the block `listener` hears of each stage, and `steps` keeps what is `resumable`."""
    with _changed(listener=listener, steps=steps):
        yield


@contextmanager
def stage(name: str) -> Iterator[None]:
    """Say what is being done. The name follows those of the stages that hold this one."""
    outer = _current.get()
    outer.listener(", ".join((*outer.stages, name)))
    with _changed(stages=(*outer.stages, name)):
        yield
    outer.listener(", ".join(outer.stages))


@contextmanager
def sharing() -> Iterator[None]:
    """Within the block, what is `shared` is worked out once for each key."""
    with _changed(values={}):
        yield


def shared(key: Hashable, work: Callable[[], Value]) -> Value:
    """`key` must cover all that `work` reads, and nobody may change the value."""
    values = _current.get().values
    if values is None:
        return work()
    if key not in values:
        values[key] = work()
    return values[key]


def resumable(key: str, work: Callable[[], Value], known: Sequence[object]) -> Value:
    """As `SavedSteps.step`."""
    steps = _current.get().steps
    return steps.step(key, work, known) if steps else work()
