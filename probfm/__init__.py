"""Probabilistic fracture mechanics for turbine rotors.

Only the names in `__all__` are public; docs/commands.md describes them. They are imported on first
use, so that the command starts quickly.
"""

from typing import TYPE_CHECKING, Any

from probfm.errors import InputError
from probfm.version import __version__

if TYPE_CHECKING:
    from probfm.api import Result, open_result, run

__all__ = ["InputError", "Result", "__version__", "open_result", "run"]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'probfm' has no attribute '{name}'")
    from probfm import api

    return getattr(api, name)
