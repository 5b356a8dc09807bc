"""Records of arrays as bytes, and the folder that holds them."""

import hashlib
import json
from pathlib import Path

import numpy as np
import pytest

from probfm.fracture.faces import Faces
from probfm.io.result import Dataset
from probfm.io.snapshot import SnapshotError, restored, snapshot
from probfm.io.snapshot_folder import SnapshotFolder

GRID = np.arange(60.0).reshape(3, 4, 5)


def content_of(value, known=()):
    return np.frombuffer(b"".join(snapshot(value, "key", known)), np.uint8).copy()


@pytest.mark.parametrize(
    "array",
    [
        GRID,
        GRID.T,
        GRID[::-1, 1::2, ::-2],
        GRID[:0],
        np.array(2.5),
        np.broadcast_to(np.arange(3, dtype=np.float32), (4, 3)),
        GRID > 7,
    ],
)
def test_an_array_comes_back_with_its_values_and_layout(array):
    first, back, last = restored(content_of([GRID[0, 0], array, GRID[1]]), "key")
    for found, expected in ((first, GRID[0, 0]), (back, array), (last, GRID[1])):
        assert np.array_equal(found, expected) and found.dtype == expected.dtype
        assert found.flags.writeable == expected.flags.writeable and found.flags.aligned
        assert found.strides == expected.strides


def test_records_come_back_with_their_types_and_what_they_share():
    known, numbers = Faces(), (0.1, -np.inf, 2**70, True, None, np.float32(0.1), np.int64(3))
    value = Dataset([Faces(GRID, GRID), known, numbers], "µm", "two\nlines")
    back = restored(content_of(value, [known]), "key", [known])
    faces, same, again = back.values
    assert (type(back), back.units, back.description) == (Dataset, "µm", "two\nlines")
    assert type(faces) is Faces and faces.layout is faces.values and same is known
    assert repr(again) == repr(numbers)


def test_every_damaged_byte_and_any_other_key_is_found_out():
    content = content_of(Faces(GRID[0]))
    for index in range(len(content)):
        damaged = content.copy()
        damaged[index] ^= 1
        for bad in (damaged, content[:index]):
            with pytest.raises(SnapshotError):
                restored(bad, "key")
    with pytest.raises(SnapshotError):
        restored(content, "other")


@pytest.mark.parametrize(
    "description",
    [
        ["record", "pathlib", "Path", {}],
        ["record", "probfm.io.files", "write_whole", {}],
        ["record", "probfm.io.snapshot_folder", "SnapshotFolder", {}],
        ["record", "this", "s", {}],
        ["array", "|O", 0, [1], [8], True],
        ["array", "<f8", 0, [9], [8], True],
    ],
)
def test_only_records_and_numbers_are_built_even_with_the_right_checksum(description):
    body = (json.dumps(description).encode() + b"\n").ljust(128, b"\0")
    content = np.frombuffer(body + hashlib.sha256(b"key" + body).digest(), np.uint8).copy()
    with pytest.raises(SnapshotError):
        restored(content, "key")


def test_a_value_that_cannot_be_held_leaves_nothing(tmp_path):
    with pytest.raises(SnapshotError, match="function"):
        SnapshotFolder(tmp_path / "out.h5").save("key", [GRID, content_of], ())
    assert not list(tmp_path.iterdir())


def test_another_version_does_not_find_a_file(tmp_path, monkeypatch):
    folder = SnapshotFolder(tmp_path / "out.h5")
    folder.save("key", [1], ())
    assert folder.load("key", ()) == [1] and folder.load("other", ()) is None
    monkeypatch.setattr("probfm.io.snapshot_folder._code", lambda: "another")
    assert folder.load("key", ()) is None


def test_a_users_files_in_the_folder_stay(tmp_path):
    folder = SnapshotFolder(tmp_path / "out.h5")
    folder.save("key", [1], ())
    Path(folder.path, "rotor.step").write_text("mine")
    folder.remove_all()
    assert [path.name for path in folder.path.iterdir()] == ["rotor.step"]
