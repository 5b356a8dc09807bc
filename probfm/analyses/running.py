"""A deck with its analysis, run to a result file with checkpoints."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from probfm.analyses.interface import Analysis, Combined, carry_out
from probfm.analyses.prepare import prepare
from probfm.analyses.saved_steps import SavedSteps
from probfm.compute.engine import Engine
from probfm.compute.stopping import Run
from probfm.errors import InputError
from probfm.io.deck.common import Deck
from probfm.io.deck.reader import Source, fingerprint, read_deck
from probfm.io.files import check_writable, write_whole
from probfm.io.hdf5 import result_image
from probfm.io.outputs import RESULT, check_output
from probfm.io.result import Result
from probfm.io.stored import open_result
from probfm.version import __version__


@dataclass(frozen=True)
class Job:
    deck: Deck
    source: Source
    analysis: Analysis

    @classmethod
    def of(
        cls,
        path: Path,
        settings: Sequence[str] = (),
        output: Path | None = None,
        steps: SavedSteps | None = None,
        on_deck: Callable[[Deck], None] | None = None,
    ) -> "Job":
        """Read and prepare a deck, and raise on any bad input or on an unwritable `output`.

        Before the deck's files are read, `steps` gets its time between checkpoints and `on_deck` is
        called with it.
        """
        deck, source = read_deck(path, settings)
        if steps and (sampling := getattr(deck, "sampling", None)):
            steps.checkpoint_seconds = sampling.checkpoint
        if output:
            check_output(output, RESULT, source.checksums)
        if on_deck:
            on_deck(deck)
        job = cls(deck, source, prepare(deck, source))
        if output:
            check_writable(output, [*source.checksums, *job.analysis.inputs])
        return job

    def saved_run(self, path: Path) -> Run | None:
        """What an earlier run of this job left at the path, if anything."""
        if not path.exists():
            return None
        stored = open_result(path)
        remedy = "restore it, or run without --resume to start afresh"
        if (version := stored.attributes["code_version"]) != __version__:
            raise InputError(f"{path}: cannot resume what probfm {version} began; {remedy}")
        if isinstance(self.analysis, Combined) and "assessments" in stored.summary:
            return self.analysis.saved_run(stored)
        if stored.attributes["fingerprint"] != fingerprint(self.deck, self.source):
            files = {str(file): checksum for file, checksum in self.source.checksums.items()}
            before = list(
                zip(stored.texts["input/files"], stored.texts["input/sha256"], strict=True)
            )
            changed = [
                name for name, checksum in before[1:] if files.get(name, checksum) != checksum
            ]
            what = changed[0] if changed else "the deck"
            raise InputError(f"{path}: cannot resume, since {what} has changed; {remedy}")
        tallies = stored.group("tallies")
        if not tallies:
            return None
        return Run(tallies, int(tallies["samples"]), stored.summary["sampling_seconds"])

    def write(self, path: Path, result: Result) -> None:
        write_whole(path, result_image(result, self.deck, self.source))

    def run(
        self,
        engine: Engine,
        output: Path,
        resumed: Run | None,
        warn: Callable[[Sequence[str]], None],
        progress: Callable[[float], None],
        steps: SavedSteps,
    ) -> Result:
        """Run the analysis, with checkpoints at `output`. The caller writes the final result.

        A checkpoint that cannot be written gives a warning, and the run goes on.
        """

        def save(partial: Result) -> None:
            try:
                self.write(output, partial)
            except InputError as error:
                warn([f"no checkpoint: {error}"])
            steps.save_if_slow()

        return carry_out(self.analysis, engine, resumed, save, progress)
