"""Registers the add-in with Excel on Windows, removes it, and checks it. It writes only the user's own settings."""

import os
import re
import subprocess
import sys
import zipfile
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from pyopenvba import PyOpenVBAError

from xlrel.errors import XlrelError
from xlrel.hosts.environment import python_command
from xlrel.hosts.excel.addin import dll_folder, dll_names, is_current, server_command, write_addin

NAME = "Excel"

_ON_WINDOWS = sys.platform == "win32"
# Every Excel since 2016 is version 16.0.
_EXCEL = r"Microsoft\Office\16.0\Excel"
_OPTIONS = rf"Software\{_EXCEL}\Options"
_UNTICKED = rf"Software\{_EXCEL}\Add-in Manager"
_OPEN = re.compile(r"open(\d*)")
_OURS = re.compile(r'(^|[\\/"\s])xlrel\.xlam"?\s*$', re.IGNORECASE)
_BLOCKING_SETTINGS = {
    "requireaddinsig": "Excel loads only signed add-ins, and xlrel's is not signed",
    "disablealladdins": "Excel is set to disable all add-ins",
}


def is_present() -> bool:
    return _ON_WINDOWS and bool(_values("HKEY_CLASSES_ROOT", r"Excel.Application\CurVer"))


def install() -> list[str]:
    for problem in _python_problems():
        raise XlrelError(problem)
    _require_excel_closed()
    addin = _addin()
    addin.parent.mkdir(parents=True, exist_ok=True)
    write_addin(addin)
    _set_startup_files([*_other_startup_files(), f'/R "{addin}"'])
    return [f"Excel: added {addin}. Start Excel, and look for the xlrel tab."]


def uninstall() -> list[str]:
    if not _ON_WINDOWS or not (_addin().exists() or _is_registered()):
        return []
    _require_excel_closed()
    _set_startup_files(_other_startup_files())
    _addin().unlink(missing_ok=True)
    return ["Excel: removed the add-in."]


def problems() -> list[str]:
    return [*_python_problems(), *_addin_problems(), *_security_problems()]


def _addin() -> Path:
    return Path(os.environ["APPDATA"], "Microsoft", "AddIns", "xlrel.xlam")


def _python_problems() -> list[str]:
    version = _values("HKEY_CLASSES_ROOT", r"Excel.Application\CurVer").get("", "")
    if version != "Excel.Application.16":
        return [f"this Excel ({version}) is not supported. Use Excel 2016 or later."]
    if "WindowsApps" in sys.base_prefix:
        return [
            "Python from the Microsoft Store hides its files from Excel. Install xlrel with Python from python.org."
        ]
    if not _fits_code_page(server_command() + str(dll_folder())):
        return [
            f"xlwings cannot start {sys.executable}: the path has letters outside this Windows' code page. "
            "Set XLREL_HOME to a folder such as C:\\xlrel, and run the installer again."
        ]
    missing = [name for name in dll_names().values() if not (dll_folder() / name).is_file()]
    if missing:
        return [
            f"{missing[0]} is not in {dll_folder()}. Run xlrel's installer, or: pip install --force-reinstall xlwings"
        ]
    probe = _run([*python_command(), "-c", "import xlwings, xlrel.hosts.excel.server; xlwings.serve"])
    if probe.returncode:
        cause = probe.stderr.strip().rpartition("\n")[2]
        return [f"the xlwings server does not load ({cause}). Run: pip install --force-reinstall pywin32 xlwings"]
    return []


def _fits_code_page(text: str) -> bool:
    # Windows may put a look-alike letter in place of one that it lacks, so check by the way back.
    return text.isascii() or text.encode("mbcs", "replace").decode("mbcs") == text


def _addin_problems() -> list[str]:
    if not _addin().is_file():
        return ["the add-in is not installed. Close Excel, and run 'xlrel install'."]
    if not _is_registered():
        return ["the add-in is switched off. Tick Xlrel under File > Options > Add-ins > Go, or run 'xlrel install'."]
    with suppress(PyOpenVBAError, zipfile.BadZipFile):
        if is_current(_addin()):
            return []
    return ["the add-in was made by another version or copy of xlrel or xlwings. Close Excel, and run 'xlrel install'."]


def _security_problems() -> list[str]:
    own = _values("HKEY_CURRENT_USER", rf"Software\{_EXCEL}\Security")
    policy = _values("HKEY_CURRENT_USER", rf"Software\Policies\{_EXCEL}\Security")
    found = [
        f"{what}. "
        + (
            "Ask your IT department."
            if name in policy
            else "Change that under File > Options > Trust Center > Add-ins."
        )
        for name, what in _BLOCKING_SETTINGS.items()
        if (own | policy).get(name)
    ]
    disabled = _values("HKEY_CURRENT_USER", rf"Software\{_EXCEL}\Resiliency\DisabledItems").values()
    if any(isinstance(item, bytes) and "xlrel.xlam".encode("utf-16-le") in item.lower() for item in disabled):
        found.append(
            "Excel disabled the add-in after a crash. Enable it under File > Options > Add-ins > Disabled Items."
        )
    return found


def _require_excel_closed() -> None:
    """A running Excel locks the add-in, and writes its own list of add-ins back when it closes."""
    filters = ["/FI", "IMAGENAME eq EXCEL.EXE", "/FI", f"USERNAME eq {os.environ.get('USERNAME', '*')}"]
    if "EXCEL.EXE" in _run(["tasklist", "/NH", *filters]).stdout.upper():
        raise XlrelError("Excel is running. Close it, and run the command again.")


def _run(command: list[str]) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)


def _startup_values() -> dict[str, str]:
    """Excel opens OPEN, OPEN1, OPEN2 and so on, and stops at the first that is missing."""
    values = _values("HKEY_CURRENT_USER", _OPTIONS)
    numbers = {name: int(match[1] or 0) for name in values if (match := _OPEN.fullmatch(name))}
    return {name: str(values[name]) for name in sorted(numbers, key=numbers.__getitem__)}


def _is_registered() -> bool:
    return any(map(_OURS.search, _startup_values().values()))


def _other_startup_files() -> list[str]:
    return [entry for entry in _startup_values().values() if not _OURS.search(entry)]


def _set_startup_files(entries: list[str]) -> None:
    winreg = import_module("winreg")
    wanted = {f"OPEN{number or ''}": entry for number, entry in enumerate(entries)}
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, _OPTIONS) as key:
        for name, entry in wanted.items():
            winreg.SetValueEx(key, name, 0, winreg.REG_SZ, entry)
    _delete_values(_OPTIONS, [name for name in _startup_values() if name.upper() not in wanted])
    _delete_values(_UNTICKED, list(filter(_OURS.search, _values("HKEY_CURRENT_USER", _UNTICKED))))


def _delete_values(path: str, names: list[str]) -> None:
    winreg = import_module("winreg")
    for name in names:
        with winreg.CreateKey(winreg.HKEY_CURRENT_USER, path) as key:
            winreg.DeleteValue(key, name)


def _values(hive: str, path: str) -> dict[str, Any]:
    """A key's values, by their names in lower case, since the registry ignores case."""
    winreg = import_module("winreg")
    try:
        with winreg.OpenKey(getattr(winreg, hive), path) as key:
            entries = [winreg.EnumValue(key, index) for index in range(winreg.QueryInfoKey(key)[1])]
    except FileNotFoundError:
        return {}
    return {name.lower(): value for name, value, _ in entries}
