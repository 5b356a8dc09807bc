"""What the engine needs of an analysis, and several samplers as one."""

from dataclasses import dataclass
from typing import Protocol

from probfm.compute.tallies import Tallies, part, prefixed


class Sampler(Protocol):
    @property
    def batch(self) -> int:
        """How many samples take about a tenth of a second."""

    @property
    def least(self) -> int:
        """How many samples a run needs before its precision can end it."""

    def empty_tallies(self) -> Tallies: ...

    def sample(self, start: int, stop: int, tallies: Tallies) -> None:
        """Add the samples numbered from `start` to before `stop`, without holding the GIL."""


@dataclass(frozen=True)
class Together:
    """Samplers that draw the same sample numbers, by the prefix of their tallies."""

    parts: dict[str, Sampler]

    @property
    def batch(self) -> int:
        return max(int(1 / sum(1 / sampler.batch for sampler in self.parts.values())), 1)

    @property
    def least(self) -> int:
        return max(sampler.least for sampler in self.parts.values())

    def empty_tallies(self) -> Tallies:
        each = [prefixed(name, sampler.empty_tallies()) for name, sampler in self.parts.items()]
        return {name: tally for tallies in each for name, tally in tallies.items()}

    def sample(self, start: int, stop: int, tallies: Tallies) -> None:
        for name, sampler in self.parts.items():
            sampler.sample(start, stop, part(name, tallies))


@dataclass(frozen=True)
class Thinned:
    """Draws one sample for every `stride` that it is asked for."""

    sampler: Sampler
    stride: int

    @property
    def batch(self) -> int:
        return self.sampler.batch * self.stride

    @property
    def least(self) -> int:
        return self.sampler.least * self.stride

    def drawn(self, samples: int) -> int:
        return -(-samples // self.stride)

    def empty_tallies(self) -> Tallies:
        return self.sampler.empty_tallies()

    def sample(self, start: int, stop: int, tallies: Tallies) -> None:
        self.sampler.sample(self.drawn(start), self.drawn(stop), tallies)
