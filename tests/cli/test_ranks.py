"""Real runs under mpiexec."""

from pathlib import Path

import h5py
import numpy as np
import pytest

from support import COARSE, RING_SURFACES, command, summary_of

RUN = ("run", RING_SURFACES, "--set", COARSE, "--set", "sampling.samples=1000003", "--json")
UNEVEN = Path(__file__).with_name("uneven_ranks.py")


def program(code):
    """The command, after some code that prepares a fault."""
    return "-c", f"import os, sys\n{code}\nfrom probfm.cli.app import main\nmain()"


def stored(path):
    with h5py.File(path) as file:
        return np.concatenate([file[name][:] for name in ("pof/value", "maps/risk")]).tobytes()


def test_results_are_identical_for_any_threads_and_ranks(probfm, tmp_path):
    for workers in (1, 2):
        assert probfm(*RUN, "--workers", workers, "-o", f"threads{workers}.h5").exit_code == 0
    for ranks in (1, 2, 5):
        summary = summary_of(command(*RUN, "-o", f"ranks{ranks}.h5", cwd=tmp_path, ranks=ranks))
        assert (summary["ranks"], summary["workers"]) == (ranks, 1)
    results = [stored(path) for path in tmp_path.glob("*.h5")]
    assert len(results) == 5 and len(set(results)) == 1
    probfm(*RUN, "--set", "sampling.seed=2", "-o", "other.h5")
    assert stored("other.h5") != results[0]


def uneven(folder, scenario, rank, workers):
    return command(scenario, rank, workers, cwd=folder, ranks=3, program=[UNEVEN])


@pytest.mark.parametrize(("slow", "workers"), [(0, 1), (1, 1), (2, 2)])
def test_a_slow_rank_takes_fewer_batches_and_changes_no_bit(tmp_path, slow, workers):
    """The other ranks also get batches while all threads of the first are held up."""
    found = summary_of(uneven(tmp_path, "slow", slow, workers))
    batches = found["batches"]
    assert 1 <= batches[slow] <= 2 * workers and sum(batches) >= 200
    assert found["each_once_below"] == found["reached"] == 200_000
    assert found["same_as_alone"] and found["tallied"]


@pytest.mark.parametrize("rank", [0, 2])
def test_a_signal_to_one_rank_leaves_exactly_the_samples_below_a_number(tmp_path, rank):
    found = summary_of(uneven(tmp_path, "signal", rank, 2))
    assert 0 < found["each_once_below"] == found["reached"] < 200_000
    assert found["stopping"] and found["same_as_alone"] and found["tallied"]


@pytest.mark.parametrize("rank", [0, 2])
def test_an_error_in_the_middle_of_a_run_ends_all_ranks(tmp_path, rank):
    done = uneven(tmp_path, "error", rank, 2)
    assert done.returncode == 3 and "ZeroDivisionError" in done.stderr
    assert "reached" not in done.stdout


def test_a_bad_deck_exits_2_on_every_rank_with_one_message(tmp_path):
    code = (
        "leave = sys.exit\n"
        "sys.exit = lambda n: (open('exit' + os.environ['PMI_RANK'], 'w').write(str(n)), leave(n))"
    )
    done = command(*RUN, "--set", "cycels=5", cwd=tmp_path, ranks=3, program=program(code))
    assert done.returncode == 2 and done.stderr.count("did you mean 'cycles'") == 1
    assert [path.read_text() for path in tmp_path.iterdir()] == ["2", "2", "2"]


def test_an_error_on_one_rank_ends_all_of_them(tmp_path):
    code = (
        "from probfm.compute.flaw_sampler import FlawSampler\n"
        "if os.environ['PMI_RANK'] == '1': FlawSampler.sample = lambda *_: 1 / 0"
    )
    endless = ("--set", "sampling.samples=1e15")
    done = command(*RUN, *endless, cwd=tmp_path, ranks=2, program=program(code))
    assert done.returncode == 3 and "ZeroDivisionError" in done.stderr
    assert not list(tmp_path.iterdir())


def test_no_mpi_library_is_needed_without_a_launcher(tmp_path):
    without = program("sys.modules['mpi4py'] = None")
    assert summary_of(command(*RUN, cwd=tmp_path, program=without))["pof"] > 0
    launched = command(*RUN, cwd=tmp_path, program=without, env={"SLURM_STEP_NUM_TASKS": "4"})
    assert launched.returncode == 2 and "no MPI library" in launched.stderr


@pytest.mark.parametrize("variable", ["SLURM_STEP_NUM_TASKS", "OMPI_COMM_WORLD_SIZE"])
def test_the_launcher_of_another_library_is_found_out(tmp_path, variable):
    done = command(*RUN, cwd=tmp_path, env={variable: "4"})
    assert done.returncode == 2 and "started 4 tasks but MPI sees 1" in done.stderr
