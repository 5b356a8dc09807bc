"""Draw the figures of the manual into docs/figures.

    python scripts/draw_figures.py [NAME...]

The module scripts/figures/crack_geometries.py draws docs/figures/crack-geometries.png. A module
whose name starts with an underscore holds helpers.
"""

import importlib
import pkgutil
import sys
from pathlib import Path

import figures
from probfm.report.canvas import encoded, styled

FOLDER = Path(__file__).parent.parent / "docs" / "figures"
NAMES = [
    module.name.replace("_", "-")
    for module in pkgutil.iter_modules(figures.__path__)
    if not module.name.startswith("_")
]


def picture(name: str) -> bytes:
    module = importlib.import_module(f"figures.{name.replace('-', '_')}")
    with styled():
        return encoded(module.draw(), "png", dpi=110)


if __name__ == "__main__":
    for name in sys.argv[1:] or NAMES:
        (FOLDER / f"{name}.png").write_bytes(picture(name))
