"""Compile the kernels on two cores, so that the tests' processes need not each do it."""

from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import probfm

DECKS = Path(__file__).parent.parent / "decks"
_COARSE = {"component.voxels": {"size": "1 m", "tolerance": 1}}


def _sector() -> None:
    probfm.run(DECKS / "sector.yaml", settings=_COARSE | {"sampling": {"samples": 100}})


def _plain_and_screened() -> None:
    probfm.run(DECKS / "crack.yaml")
    direct = {"sampling": {"method": "direct", "samples": 100}}
    probfm.run(DECKS / "disk-transient.yaml", settings=_COARSE | direct)


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        for task in [pool.submit(_sector), pool.submit(_plain_and_screened)]:
            task.result()
