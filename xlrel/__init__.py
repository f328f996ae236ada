"""Plant reliability engineering inside the spreadsheet.

The names in ``__all__`` are the whole public Python API. Every submodule is private and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from xlrel.errors import XlrelError
from xlrel.functions.calling import call
from xlrel.version import __version__

if TYPE_CHECKING:
    from xlrel.life.fitting.bounds import Bounds
    from xlrel.life.fitting.fleet import FleetFit, fit_fleet

__all__ = ["Bounds", "FleetFit", "XlrelError", "__version__", "call", "fit_fleet"]


def __getattr__(name: str) -> object:
    # The fitting code loads on first use, so that the first formula does not wait for it.
    if name in __all__:
        return getattr(import_module("xlrel.life.fitting.fleet"), name)
    raise AttributeError(f"module 'xlrel' has no attribute '{name}'")
