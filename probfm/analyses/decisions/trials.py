"""Run a deck with other values, all on the same random numbers, and remember each outcome.

A search depends on nothing but those outcomes. A resumed search therefore starts again from its
beginning, is given the saved outcomes without running anything, and goes on where it stopped.
"""

import hashlib
import json
import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import copy_context
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from probfm.analyses.interface import Analysis, carry_out
from probfm.analyses.preparation import preparing, sharing
from probfm.compute import stopping
from probfm.compute.engine import Engine
from probfm.compute.stopping import Plan, Run
from probfm.io.deck.common import Deck
from probfm.io.deck.decisions import SECTIONS
from probfm.io.deck.document import Location
from probfm.io.deck.reader import Source, varied
from probfm.io.result import Dataset, Result

Changes = dict[str, Any]  # dotted keys, with values as a deck has them
Outcome = dict[str, Any]  # JSON values

_QUICK_SAMPLES = 1 << 14  # about 1% on the example disk
_QUICK_SHARE = 16  # a quick direct run draws one in so many of the deck's samples
_MOST_DIRECT = 10**6
_PREPARED_FROM = ("component", "material", "fracture", "regions")


class StoppedError(Exception):
    """A signal has ended the runs."""


@dataclass(frozen=True)
class Trial:
    changes: Changes
    origin: Location  # the place in the deck that asks for it
    effort: int = 0  # times the samples of a quick run; 0 for the deck's own sampling

    @property
    def name(self) -> str:
        return hashlib.sha256(json.dumps([self.changes, self.effort]).encode()).hexdigest()[:24]


class Variants:
    """Prepares the deck with other values, and reuses all that those do not change."""

    def __init__(
        self, deck: Deck, source: Source, prepare: Callable[[Deck, Source], Analysis]
    ) -> None:
        self.source = source
        self._prepare = prepare
        with sharing():
            self.as_written = prepare(deck, source)
            self._shared_context = copy_context()

    def deck(self, changes: Changes, origin: Location) -> tuple[Deck, Source]:
        plain: Changes = {name: None for name in SECTIONS if name in self.source.document.data}
        return varied(self.source, origin, plain | changes)

    def analysis(self, trial: Trial) -> Analysis:
        """Prepare the analysis of a trial.

        A preparation that no other run will need is not kept, since it may be large.
        """
        if not trial.changes and not trial.effort:
            return self.as_written

        def prepared() -> Analysis:
            with _without_saved_steps():
                return self._prepare(*self.deck(trial.changes, trial.origin))

        needs_preparing = any(map(_changes_preparation, trial.changes))
        analysis = prepared() if needs_preparing else self._shared_context.run(prepared)
        if analysis.plan and trial.effort:
            analysis.keeps_maps = False
            analysis.plan = _quick(analysis.plan, analysis.understood["method"], trial.effort)
        return analysis


def _changes_preparation(key: str) -> bool:
    """Whether the key may change the voxels or their crack planes.

    A wrong answer costs only time or memory.
    """
    steps = key.split(".")
    return steps[0] in _PREPARED_FROM and not {"scatter", "flaws"} & {*steps}


def _quick(plan: Plan, method: str, effort: int) -> Plan:
    """The plan of a quick run, which has few samples and no target for its precision."""
    samples = _QUICK_SAMPLES
    if method == "direct":
        samples = max(min(plan.samples // _QUICK_SHARE, _MOST_DIRECT), samples)
    return Plan(min(samples * effort, plan.samples), None, math.inf, plan.checkpoint_seconds)


@contextmanager
def _without_saved_steps() -> Iterator[None]:
    """Neither report nor save the preparation. `--resume` has the outcomes instead."""
    with preparing(lambda _stage: None):
        yield


class Trials:
    """The runs of one command. The result file holds one of them, which is called the shown run."""

    def __init__(
        self,
        variants: Variants,
        engine: Engine,
        resumed: Run | None,
        save: Callable[[Result], None],
        progress: Callable[[float], None],
    ) -> None:
        self.variants = variants
        self.engine = engine
        self._save = save
        self._progress = progress
        self.expected = 1  # about how many runs there will be, for the progress
        self.shown: tuple[Trial, Result] | None = None  # the run that a result file holds
        self._outcomes: dict[str, Outcome] = {}
        self._resumed: dict[str, Run] = {}
        self._count = 0
        self._saved_at = time.monotonic()
        if resumed and "trials" in resumed.tallies:
            state = json.loads(resumed.tallies["trials"].tobytes())
            self._outcomes = state["outcomes"]
            self._resumed = {state["shown"]: resumed}

    def result(self, trial: Trial) -> Result:
        """The result of a trial, which becomes the shown run."""
        if self.shown and self.shown[0].name == trial.name:
            return self.shown[1]
        return self._run(trial, show=True)

    def outcome(self, trial: Trial, measure: Callable[[Result], Outcome], show: bool) -> Outcome:
        """The figures that `measure` takes from a trial's result. `show` makes it the shown run."""
        plan = self.variants.as_written.plan
        sampling = plan and (plan.samples, None if trial.effort else plan.precision)
        name = f"{trial.name} {sampling}"
        if name not in self._outcomes:
            result = self._run(trial, show)
            if result.summary.get("ended_by") == stopping.TIME:  # a resumed run goes on with it
                return measure(result)
            self._outcomes[name] = measure(result)
        return self._outcomes[name]

    def with_state(self, result: Result) -> Result:
        """Add the outcomes, for `--resume`. A quadrature needs none, being quick to repeat."""
        if not self.shown or "tallies/samples" not in result.datasets:
            return result
        state = json.dumps({"outcomes": self._outcomes, "shown": self.shown[0].name})
        text = "what each finished run gave, as JSON, for --resume"
        saved = Dataset(np.frombuffer(state.encode(), np.uint8), "1", text)
        return replace(result, datasets=result.datasets | {"tallies/trials": saved})

    def _run(self, trial: Trial, show: bool) -> Result:
        if self.shown and self.engine.stopping:
            raise StoppedError
        plan = self.variants.as_written.plan
        if self.shown and plan and time.monotonic() > self._saved_at + plan.checkpoint_seconds:
            self._checkpoint(self.shown[1])

        def checkpoint(partial: Result) -> None:
            if show:
                self.shown = trial, partial
                self._checkpoint(partial)

        def report(share: float) -> None:
            self._progress((self._count + share) / max(self.expected, self._count + 1.5))

        analysis = self.variants.analysis(trial)
        resumed = self._resumed.get(trial.name)
        if analysis is self.variants.as_written:
            result = carry_out(analysis, self.engine, resumed, checkpoint, report)
        else:
            with _without_saved_steps():
                result = carry_out(analysis, self.engine, resumed, checkpoint, report)
        self._count += 1
        if show:
            self.shown = trial, result
        if result.summary.get("partial"):
            raise StoppedError
        return result

    def _checkpoint(self, result: Result) -> None:
        self._save(result)
        self._saved_at = time.monotonic()
