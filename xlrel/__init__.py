"""Plant reliability engineering inside the spreadsheet.

The names in ``__all__`` are the whole public Python API. Every submodule is private and may change.
"""

from xlrel.errors import XlrelError
from xlrel.functions.calling import call
from xlrel.version import __version__

__all__ = ["XlrelError", "__version__", "call"]
