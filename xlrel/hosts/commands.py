"""What the command line calls: install, uninstall, doctor, and the files for the self-test and xlwings Lite."""

import sys
from collections.abc import Callable
from contextlib import closing, suppress
from typing import Protocol

from xlrel.errors import XlrelError
from xlrel.functions.declaration import all_functions
from xlrel.hosts.environment import data_folder, help_path, remove_private_environment
from xlrel.hosts.excel import setup as excel
from xlrel.hosts.help_page import help_page
from xlrel.hosts.libreoffice import setup as libreoffice
from xlrel.hosts.libreoffice.extension.link import Refusal, Worker
from xlrel.hosts.libreoffice.package import worker_command
from xlrel.hosts.lite import write_lite
from xlrel.hosts.selftest.book import write_self_test
from xlrel.version import __version__

__all__ = ["doctor", "install", "uninstall", "write_lite", "write_self_test"]

_NO_HOST = (
    "Found neither Excel for Windows nor LibreOffice. Install one, and run 'xlrel install'. "
    "For Excel on a Mac or the web, run 'xlrel lite'. The other commands need no add-in."
)
_NEXT_STEP = "To check every formula, run 'xlrel selftest' and open the workbook that it writes."


class _Host(Protocol):
    NAME: str

    def is_present(self) -> bool: ...
    def install(self) -> list[str]: ...
    def uninstall(self) -> list[str]: ...
    def problems(self) -> list[str]: ...


_HOSTS: tuple[_Host, ...] = (excel, libreoffice)


def install() -> list[str]:
    """Add xlrel to each spreadsheet program on this computer."""
    hosts = [host for host in _HOSTS if host.is_present()]
    if not hosts:
        raise XlrelError(_NO_HOST)
    for problem in _python_problems():
        raise XlrelError(f"Python: {problem}")
    try:
        data_folder().mkdir(parents=True, exist_ok=True)
        help_path().write_text(help_page(), "utf-8")
    except OSError as error:
        raise XlrelError(f"{data_folder()} could not be written: {error.strerror}. Check its permissions.") from None
    return [*_in_each({host.NAME: host.install for host in hosts}), _NEXT_STEP]


def uninstall() -> list[str]:
    lines = _in_each({host.NAME: host.uninstall for host in _HOSTS}) or ["No add-in was installed."]
    lines += _in_each({"Python": remove_private_environment})
    with suppress(OSError):
        help_path().unlink(missing_ok=True)
        data_folder().rmdir()
    return lines


def doctor() -> tuple[bool, list[str]]:
    """Whether all is well, and a line for each finding."""
    found = {"Python": _python_problems()}
    for host in _HOSTS:
        try:
            found |= {host.NAME: host.problems()} if host.is_present() else {}
        except (XlrelError, OSError) as error:
            found[host.NAME] = [str(error)]
    if len(found) == 1:
        found["Spreadsheet"] = [_NO_HOST]
    lines = [f"xlrel {__version__}, {len(all_functions())} functions, run by {sys.executable}"]
    for name, problems in found.items():
        lines += [f"PROBLEM  {name}: {problem}" for problem in problems] or [f"ok       {name}"]
    healthy = not any(found.values())
    return healthy, [*lines, _NEXT_STEP] if healthy else lines


def _in_each(steps: dict[str, Callable[[], list[str]]]) -> list[str]:
    """One host's failure does not stop the others, and the error then tells of both."""
    done, failed = [], []
    for name, step in steps.items():
        try:
            done += step()
        except (XlrelError, OSError) as error:
            failed.append(f"{name}: {error}")
    if failed:
        raise XlrelError("\n".join([*failed, *done]))
    return done


def _python_problems() -> list[str]:
    """Start Python as a host would, and have it work out a formula."""
    function = all_functions()[0]
    with closing(Worker(worker_command())) as worker, suppress(Refusal):
        message = worker.ask("formula", function.name, function.example.arguments)["message"]
        return [message] if message else []
    return [
        f"{sys.executable} cannot load xlrel without PYTHONPATH or the current folder, which a spreadsheet does not "
        "give it. Run the installer in xlrel's install folder."
    ]
