"""A deck with `solve`, `uncertainty` or both. The band is then that of the run at the solution."""

from collections.abc import Callable
from dataclasses import replace

from probfm.analyses.decisions.trials import StoppedError, Trial, Trials, Variants
from probfm.analyses.interface import Analysis, Combined
from probfm.analyses.solve.solver import Solver
from probfm.analyses.uncertainty.propagation import Propagation
from probfm.compute import stopping
from probfm.compute.engine import Engine
from probfm.compute.stopping import Run
from probfm.errors import InputError
from probfm.io.deck.common import Deck, RiskDeck
from probfm.io.deck.reader import Source
from probfm.io.result import Result
from probfm.io.stored import StoredResult


class Decisions(Combined):
    def __init__(
        self, deck: RiskDeck, source: Source, prepare: Callable[[Deck, Source], Analysis]
    ) -> None:
        self.variants = variants = Variants(deck, source, prepare)
        plain = variants.as_written
        self.has_target = plain.has_target
        self.notes = plain.notes.copy()
        self.solver = Solver(deck.solve, variants) if deck.solve else None
        self.propagation = Propagation(deck, variants) if deck.uncertainty else None
        self.understood = dict(plain.understood)
        if self.solver:
            self.understood["solve"] = self.solver.understood
        if self.propagation:
            self.understood["uncertain_inputs"] = self.propagation.understood

    def check(self) -> None:
        self.variants.as_written.check()
        self.understood |= self.variants.as_written.understood

    def saved_run(self, stored: StoredResult) -> Run:
        raise InputError(f"{stored.path}: cannot resume another deck's run; leave out --resume")

    def carry_out(
        self,
        engine: Engine,
        resumed: Run | None,
        save: Callable[[Result], None],
        progress: Callable[[float], None],
    ) -> Result:
        def checkpoint(_shown: Result) -> None:
            save(self._unfinished(trials, stopping.CHECKPOINT))

        trials = Trials(self.variants, engine, resumed, checkpoint, progress)
        trials.expected = sum(
            section.runs for section in (self.solver, self.propagation) if section
        )
        try:
            if self.solver:
                trial, result = self.solver.solved(trials)
            else:
                trial = Trial({}, ())
                result = trials.result(trial)
            if self.propagation:
                result = self.propagation.with_band(result, trial, trials)
        except StoppedError:
            return self._unfinished(trials, stopping.SIGNAL)
        progress(1.0)
        return trials.with_state(result)

    def _unfinished(self, trials: Trials, ended_by: str) -> Result:
        """The result of the last run alone, marked as partial."""
        assert trials.shown
        trial, result = trials.shown
        summary = result.summary | {"partial": True, "ended_by": ended_by}
        notes = result.notes.copy()
        if self.solver:
            summary["solution"] = self.solver.unfinished(trial)
        if self.propagation:
            notes.warnings.append("The band from the uncertain inputs is not yet known.")
        if not result.summary.get("partial"):
            notes.warnings.append("This result is partial. Continue it with --resume.")
        return trials.with_state(replace(result, summary=summary, notes=notes))
