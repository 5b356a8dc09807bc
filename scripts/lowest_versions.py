"""Print pip constraints that hold each dependency at the lowest version that probfm allows."""

import re
import tomllib
from pathlib import Path

PYPROJECT = Path(__file__).parent.parent / "pyproject.toml"


def constraints() -> list[str]:
    pins = []
    for requirement in tomllib.loads(PYPROJECT.read_text())["project"]["dependencies"]:
        bound = re.match(r"([\w-]+)>=([\d.]+)", requirement)
        if not bound:
            raise SystemExit(f"pyproject.toml: give {requirement!r} a lower bound with >=")
        pins.append(f"{bound[1]}=={bound[2]}")
    return pins


if __name__ == "__main__":
    print("\n".join(constraints()))
