"""This installation: how a host starts its Python, where its files go, and the installer's private environment."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from platformdirs import user_data_path

# The installers write this file into the environment that they make. It holds the path of their launcher.
_PRIVATE_MARK = "xlrel-launcher.txt"


def python_command() -> list[str]:
    """-E and -P keep environment variables, and the folder of the open workbook, from choosing what is imported."""
    return [sys.executable, "-E", "-P"]


def data_folder() -> Path:
    return user_data_path("xlrel", appauthor=False)


def help_path() -> Path:
    return data_folder() / "help.html"


def remove_private_environment() -> list[str]:
    """Remove the running environment, but only if an xlrel installer made it."""
    root = Path(sys.prefix)
    mark = root / _PRIVATE_MARK
    launcher = Path(mark.read_text("utf-8").strip() if mark.is_file() else "")
    if launcher.stem != "xlrel":
        return ["The Python package is still there. To remove it: pip uninstall xlrel"]
    if sys.platform == "win32":
        # Windows cannot delete a running program, so another does it once this one has ended.
        subprocess.Popen(
            'cmd.exe /d /c timeout /t 5 /nobreak >nul & del /q "%XLREL_LAUNCHER%" & rmdir /s /q "%XLREL_ROOT%"',
            cwd=root.anchor,
            env={**os.environ, "XLREL_LAUNCHER": str(launcher), "XLREL_ROOT": str(root)},
            creationflags=subprocess.CREATE_NO_WINDOW,
        )
    else:
        launcher.unlink(missing_ok=True)
        shutil.rmtree(root)
    return [f"Removed xlrel's private Python environment, {root}"]
