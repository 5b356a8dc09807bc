import threading

import numpy as np
import pytest

from probfm.analyses.volume.prepared import prepared_component
from probfm.io.deck.reader import read_deck
from probfm.io.result import Notes
from probfm.numerics import threads
from probfm.numerics.threads import at_most, even_slices, in_parallel
from support import ROOT


@pytest.fixture(autouse=True)
def four_cores(monkeypatch):
    monkeypatch.setattr(threads, "cores", lambda: 4)


def test_outcomes_keep_their_order_and_the_first_error_is_raised():
    assert in_parallel(lambda n: n * n, range(50)) == [n * n for n in range(50)]
    with pytest.raises(ValueError, match="'b'"):
        in_parallel(int, ["1", "b", "c", "4"])


def test_one_worker_starts_no_thread_and_nor_does_work_within_a_thread():
    def threads_used(_item=None):
        return set(in_parallel(lambda _: threading.get_ident(), range(9)))

    with at_most(1):
        assert threads_used() == {threading.get_ident()}
    assert threading.get_ident() not in threads_used()
    assert [len(used) for used in in_parallel(threads_used, range(3))] == [1, 1, 1]


def test_threads_keep_the_callers_handling_of_numpy_errors():
    with np.errstate(divide="raise"), pytest.raises(FloatingPointError):
        in_parallel(lambda n: np.ones(1) / n, range(4))


@pytest.mark.parametrize(("count", "most"), [(0, 5), (5, 5), (6, 5), (11, 5), (3, 1), (1000, 7)])
def test_slices_cover_every_row_once(count, most):
    pieces = [range(count)[rows] for rows in even_slices(count, most)]
    assert [row for piece in pieces for row in piece] == list(range(count))
    assert max(map(len, pieces)) <= most


def test_a_component_has_the_same_bits_on_any_number_of_threads():
    def arrays(workers):
        with at_most(workers):
            voxel_sites = (
                prepared_component(*read_deck(ROOT / "decks/disk.yaml"), Notes())
                .zones[0]
                .voxel_sites
            )
        return [
            *vars(voxel_sites.voxels).values(),
            *voxel_sites.sections,
            *voxel_sites.model.sites,
            *voxel_sites.model.faces,
        ]

    for one, several in zip(arrays(1), arrays(4), strict=True):
        np.testing.assert_array_equal(one, several)
