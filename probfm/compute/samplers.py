"""What the engine needs of a sampler, and ways to combine samplers."""

from dataclasses import dataclass
from typing import Protocol

from probfm.compute.tallies import Tallies, part, prefixed


class Sampler(Protocol):
    @property
    def batch_size(self) -> int:
        """How many samples take about a tenth of a second."""

    @property
    def min_samples(self) -> int:
        """How many samples a run needs before its precision can end it."""

    def empty_tallies(self) -> Tallies: ...

    def sample(self, start: int, stop: int, tallies: Tallies) -> None:
        """Add the samples numbered from `start` to before `stop`, without holding the GIL."""


@dataclass(frozen=True)
class JointSampler:
    """Several samplers that draw the same sample numbers. Each key is the prefix of its tallies."""

    parts: dict[str, Sampler]

    @property
    def batch_size(self) -> int:
        return max(int(1 / sum(1 / sampler.batch_size for sampler in self.parts.values())), 1)

    @property
    def min_samples(self) -> int:
        return max(sampler.min_samples for sampler in self.parts.values())

    def empty_tallies(self) -> Tallies:
        each = [prefixed(name, sampler.empty_tallies()) for name, sampler in self.parts.items()]
        return {name: tally for tallies in each for name, tally in tallies.items()}

    def sample(self, start: int, stop: int, tallies: Tallies) -> None:
        for name, sampler in self.parts.items():
            sampler.sample(start, stop, part(name, tallies))


@dataclass(frozen=True)
class ThinnedSampler:
    """Draws one sample for every `stride` that it is asked for."""

    sampler: Sampler
    stride: int

    @property
    def batch_size(self) -> int:
        return self.sampler.batch_size * self.stride

    @property
    def min_samples(self) -> int:
        return self.sampler.min_samples * self.stride

    def drawn(self, samples: int) -> int:
        """How many are really drawn out of so many that are asked for."""
        return -(-samples // self.stride)

    def empty_tallies(self) -> Tallies:
        return self.sampler.empty_tallies()

    def sample(self, start: int, stop: int, tallies: Tallies) -> None:
        self.sampler.sample(self.drawn(start), self.drawn(stop), tallies)
