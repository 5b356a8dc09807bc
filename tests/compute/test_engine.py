"""The dealing of batches, within one process. tests/cli/test_ranks.py has real ranks."""

import math
import random
from dataclasses import dataclass

import numpy as np
import pytest

from probfm.compute.batches import Batches
from probfm.compute.engine import Engine


@dataclass
class Marker:
    """Counts how often each sample is drawn, and calls `after` with the end of each batch."""

    count: int
    after: object = lambda stop: None
    batch_size: int = 100

    def empty_tallies(self):
        return {"drawn": np.zeros(self.count, dtype=np.int64)}

    def sample(self, start, stop, tallies):
        tallies["drawn"][start:stop] += 1
        self.after(stop)


def assert_exactly(tallies, start, stop):
    numbers = np.arange(len(tallies["drawn"]))
    assert (tallies["drawn"] == ((start <= numbers) & (numbers < stop))).all()


@pytest.mark.parametrize("workers", [1, 3, 40])
@pytest.mark.parametrize(("start", "stop"), [(0, 0), (5, 6), (7, 70), (13, 9973)])
def test_every_sample_is_drawn_once(workers, start, stop):
    tallies, reached = Engine(workers).run(Marker(10_000), start, stop)
    assert reached == stop
    assert_exactly(tallies, start, stop)


def test_a_pause_leaves_exactly_the_samples_below_a_number():
    engine = Engine(3)
    sampler = Marker(10**5, lambda stop: stop > 5000 and setattr(engine, "stopping", True))
    tallies, reached = engine.run(sampler, 11, 10**5, 1e6)
    assert 5000 < reached <= 5000 + 4 * sampler.batch_size
    assert_exactly(tallies, 11, reached)
    assert engine.run(sampler, 0, 10**5)[1] == 10**5  # a run without a time limit never pauses


def test_a_run_whose_time_is_up_still_advances():
    tallies, reached = Engine(2).run(Marker(10_000), 3, 10_000, -1.0)
    assert reached == 103
    assert_exactly(tallies, 3, reached)


def test_an_error_in_one_thread_ends_an_endless_run():
    with pytest.raises(ZeroDivisionError):
        Engine(3).run(Marker(1, lambda stop: 1 / (stop - 500)), 0, 10**18)


def test_a_thousand_ranks_ask_seldom_and_end_on_small_batches():
    ranks, largest, stop = 1000, 10_000, 3 * 10**9 + 7
    batches, turns = (
        Batches((0, stop), largest, ranks, 1, math.inf, lambda: False),
        random.Random(1),
    )
    grants = []
    while grant := batches.grant(turns.choice([1, 1, 1, 2])):
        grants.append(grant)
    given = [batch for grant in grants for batch in grant]
    assert [start for start, _ in given] + [stop] == [0] + [end for _, end in given]
    assert len(grants) < stop / largest / 8
    assert max(grant[-1][1] - grant[0][0] for grant in grants[-ranks:]) <= largest / 2
