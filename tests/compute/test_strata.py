import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.stats import qmc

from probfm.compute import confidence
from probfm.compute.allocation import allocate
from probfm.compute.inputs import INPUTS, PLACE_WORD, VOXEL_WORD
from probfm.compute.size_grid import SizeProposal, size_grid
from probfm.compute.strata import NET, assign_to_strata, strata_of
from probfm.numerics.distributions import Empirical, Lognormal
from probfm.numerics.quantiles import draw_many, quantile_table


def test_the_net_is_sobols():
    published = (32 * qmc.Sobol(NET.shape[1], scramble=False).random(32)).astype(int)
    assert sorted(NET.tolist()) == sorted(published.tolist())


def test_no_two_inputs_share_random_bits():
    words = [own.word for own in INPUTS] + [VOXEL_WORD, *range(PLACE_WORD, PLACE_WORD + 3)]
    assert len(set(words)) == len(words) and len(INPUTS) + 4 <= NET.shape[1]


@given(st.lists(st.floats(1e-9, 1), min_size=1, max_size=50), st.integers(1, 3000))
def test_each_stratum_gets_its_share_of_any_number_of_samples(wanted, count):
    wanted = np.array(wanted) / sum(wanted)
    strata = strata_of(wanted, np.arange(len(wanted)))
    shares = 2.0**-strata.levels
    assert shares.sum() == 1 and (shares >= wanted / 2).all()
    samples = assign_to_strata((count, 0), strata, np.arange(count), 1)
    assert np.abs(np.bincount(samples.strata, minlength=len(wanted)) - count * shares).max() < 1
    for stratum in set(samples.strata):
        indices = np.sort(samples.indices[samples.strata == stratum])
        assert np.array_equal(indices, np.arange(len(indices)))


def test_a_stratum_with_less_than_one_sample_gets_it_at_random():
    strata = strata_of(np.array([8.0, 4, 2, 1, 1]), np.arange(5))
    hits = sum(
        4 in assign_to_strata((seed, 0), strata, np.arange(5), 1).strata for seed in range(2000)
    )
    assert stats.binomtest(hits, 2000, 5 / 16).pvalue > 1e-4


def test_each_net_of_a_pair_is_even_and_its_points_are_uniform():
    samples = assign_to_strata(
        (1, 0), strata_of(np.ones(1), np.arange(1)), np.arange(64 * 2000), 16
    )
    order = samples.indices.argsort()
    nets = samples.uniforms[:, order].reshape(16, 2000, 32, 2)
    assert (np.sort((32 * nets).astype(int), axis=2) == np.arange(32)[:, None]).all()
    assert (np.bitwise_xor.reduce(samples.groups[order].reshape(-1, 2), axis=1) == 1).all()
    one_of_each = nets[:, :, 5].transpose(0, 2, 1).reshape(32, -1)
    assert min(stats.kstest(own, "uniform").pvalue for own in one_of_each) > 1e-5
    assert np.abs(np.corrcoef(one_of_each) - np.eye(32)).max() < 5 / np.sqrt(2000)


def test_a_voxel_that_seems_harmless_is_still_sampled():
    probabilities = np.zeros((3, 1000))
    probabilities[:, 0] = 1e-2, 1e-3, 1e-5
    found = allocate(probabilities, np.append(np.full(999, 1 / 999), 0))
    samples = assign_to_strata((1, 0), found.strata, np.arange(found.for_every_voxel), 1)
    assert set(found.voxels[samples.strata][found.horizons[samples.strata] == 0]) == set(
        range(1000)
    )


@pytest.mark.parametrize("guess", [0.5e-3, 3e-3, 9e-3])
@pytest.mark.parametrize(
    "sizes", [Lognormal(1e-3, 0.5), Empirical(np.array([1, 1, 2, 5]) * 1e-3)], ids=["log", "steps"]
)
def test_the_sizes_weights_undo_any_proposal(sizes, guess):
    table, count = quantile_table(sizes), 1 << 20
    proposal = SizeProposal(
        *(np.full(count, own) for own in (np.log(guess), 0.1, np.log(2e-3), 0.05, 0.3))
    )
    uniforms = (np.arange(count) + 0.5) / count
    tails, density = size_grid(table).draw(proposal, uniforms, np.arange(0))
    found = np.mean((draw_many(table, tails) > 4e-3) / density)
    assert found == pytest.approx(sizes.exceedance(np.array(4e-3)), rel=0.005)


def test_two_failures_that_cancel_do_not_pass_for_an_exact_result():
    share = confidence.paired_estimate(np.array([2.0]), np.zeros((64, 1)), np.array([2]), 1000, 32)
    assert share.std_error[0] > 0.7 * share.value[0]


@pytest.mark.parametrize("pairs", [4, 64])
def test_the_bounds_hold_however_few_pairs_carry_the_risk(pairs):
    nets = np.random.default_rng(1).normal(1, 0.02, (2, pairs, 4000))
    differences = np.pad(nets[0] - nets[1], ((0, 64 - pairs), (0, 0)))
    share = confidence.paired_estimate(nets.sum(axis=(0, 1)), differences, np.array(10**6), 1, 32)
    covered = (share.lower <= 2 * pairs) & (2 * pairs <= share.upper)
    assert 0.935 < covered.mean() < 0.98
