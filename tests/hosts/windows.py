"""xlwings' own Windows server, run with stand-ins for pywin32."""

import ctypes
import sys
from contextlib import contextmanager
from importlib import import_module
from unittest.mock import MagicMock

import pytest
import xlwings

_PYWIN32 = (
    *("pythoncom", "pywintypes", "win32api", "win32con", "win32event", "win32gui", "win32process", "win32timezone"),
    *("win32com", "win32com.client", "win32com.server", "win32com.server.dispatcher", "win32com.server.policy"),
    "win32com.server.util",
)
_LOADED_HERE = ("xlwings._xlwindows", "xlwings._win32patch", "xlwings.udfs", "xlwings.com_server")
SERVER = "xlrel.hosts.excel.server"

# What COM makes of an omitted argument, and of the error that VBA numbers n.
MISSING = -2147352572


def com_error(number):
    return ctypes.c_int32(0x800A0000 + number).value


@contextmanager
def xlwings_server():
    """The object that Excel's VBA would hold. Its ``CallUDF`` goes through the real ``call_udf``."""
    with pytest.MonkeyPatch.context() as patch:
        for name in _PYWIN32:
            patch.setitem(sys.modules, name, MagicMock(name=name))
        sys.modules["pywintypes"].TimeType = type("TimeType", (), {})
        sys.modules["pythoncom"].__file__ = "pythoncom.dll"
        for name in ("oledll", "windll", "PyDLL"):
            patch.setattr(ctypes, name, MagicMock(), raising=False)
        patch.delitem(sys.modules, SERVER, raising=False)
        windows, _, udfs, server = map(import_module, _LOADED_HERE)
        # Only Python objects that VBA holds can be unwrapped, and xlrel passes none.
        server.win32com.server.util.unwrap.side_effect = ValueError
        patch.setitem(xlwings.engines.engines_by_name, "excel", xlwings.Engine(impl=windows.engine))
        for name in ("func", "arg", "ret"):
            patch.setattr(xlwings, name, getattr(udfs, f"xl{name}"))
        try:
            yield server.XLPython()
        finally:
            server.loop.close()
            for name in (*_LOADED_HERE, SERVER):
                sys.modules.pop(name, None)
