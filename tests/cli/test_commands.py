import errno
import hashlib
import json
import os

import h5py
import pytest

from support import COARSE, CRACK, DATA, DISK, RING, RING_FRD, command, summary_of

QUICK = ("--set", COARSE, "--set", "sampling.samples=2e5")


def test_run_writes_the_result_and_prints_one_json_object(probfm, tmp_path):
    done = probfm("run", RING_FRD, *QUICK, "--json")
    summary = json.loads(done.stdout)
    assert summary.keys() >= {"std_error", "expected_failing_flaws", "flaws_per_component"}
    assert summary["samples"] == 200_000 and "sampled 100%" in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["ring-frd.h5"]
    with h5py.File("ring-frd.h5") as file:
        assert (file.attrs["format_version"], file.attrs["seed"]) == (1, 1)
        assert file["pof/cycles"][[0, -1]].tolist() == [1, 20_000]
        assert file["pof/value"][-1] == summary["pof"] > 0
        assert file["tallies/failures"][:].sum() == summary["failures"]
        mesh = (RING_FRD.parent / "ring_cax8.frd").read_bytes()
        assert hashlib.sha256(mesh).hexdigest() in file["input/sha256"].asstr()[:]
        for group in ("pof", "maps", "tallies"):
            assert all(dataset.attrs["units"] for dataset in file[group].values())
        (tmp_path / "again.yaml").write_bytes(file["input/resolved_deck"][()])
    assert json.loads(probfm("run", "again.yaml", "--json").stdout)["pof"] == summary["pof"]


def test_the_summary_is_plain_text_and_labels_the_material(probfm):
    done = probfm("run", DISK, *QUICK, "--set", "title='[red]Stage 1[/red]'")
    assert done.stdout.startswith("[red]Stage 1[/red]\n  Verdict ")
    assert "not for design" in done.stdout and "\x1b" not in done.output


def test_check_samples_nothing(probfm, tmp_path):
    summary = json.loads(probfm("check", RING, "--set", "sampling.samples=1e15", "--json").stdout)
    assert summary["peak_stress_pa"] == pytest.approx(635.53e6, rel=1e-4)
    assert not list(tmp_path.iterdir())


def test_bad_input_exits_2_with_a_message(probfm):
    done = probfm("run", "absent.yaml", "--json")
    assert done.exit_code == 2
    assert "absent.yaml: cannot read it" in json.loads(done.stdout)["errors"][0]
    assert done.stderr.startswith("error: absent.yaml")


@pytest.mark.parametrize("output", ["absent/out.h5", ".", "deck.yaml"])
def test_a_bad_output_path_is_found_before_sampling(probfm, tmp_path, output):
    (tmp_path / "deck.yaml").write_text(RING.read_text())
    done = probfm("run", "deck.yaml", "--set", "sampling.samples=1e15", "-o", output)
    assert done.exit_code == 2 and "give -o" in done.stderr
    assert (tmp_path / "deck.yaml").read_text() == RING.read_text()


def test_a_full_disk_leaves_the_earlier_result_whole(probfm, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    probfm("run", CRACK, "-o", "out.h5")
    before = (tmp_path / "out.h5").read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    done = probfm("run", CRACK, "-o", "out.h5", "--set", "crack.aspect_ratio=1")
    assert done.exit_code == 2 and "No space left" in done.stderr and "6,372" in done.stderr
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]


def test_help_does_not_import_the_numerical_packages(tmp_path):
    done = command("--help", cwd=tmp_path, program=("-X", "importtime", "-m", "probfm"))
    assert "run" in done.stdout and "typer" in done.stderr
    assert "numba" not in done.stderr and "mpi4py" not in done.stderr


def test_plain_python_gives_the_compiled_answer(probfm, tmp_path):
    settings = ["component.voxels={size: 1 m, tolerance: 1}", "flaws.diameter.median=25 mm"]
    arguments = [
        "run",
        DATA / "cracks" / "local-yield" / "deck.yaml",
        "--json",
        *(f"--set={s}" for s in (*settings, "sampling={method: direct, samples: 60}")),
    ]
    plain = summary_of(command(*arguments, cwd=tmp_path, env={"NUMBA_DISABLE_JIT": "1"}))
    assert plain["failures"] == json.loads(probfm(*arguments).stdout)["failures"] > 0
