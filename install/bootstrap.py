"""Installs the xlrel of this folder into a private Python environment, then adds it to Excel and LibreOffice.

install.bat and install.sh run this with a Python that they have found. XLREL_HOME moves the environment.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
ON_WINDOWS = sys.platform == "win32"


def data_folder() -> Path:
    if ON_WINDOWS:
        return Path(os.environ["LOCALAPPDATA"], "xlrel")
    if sys.platform == "darwin":
        return Path.home() / "Library/Application Support/xlrel"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share", "xlrel")


def run(remedy: str, *command: object) -> None:
    if subprocess.run(list(map(str, command)), check=False).returncode:
        sys.exit(f"\n{remedy}")


def add_launcher(program: Path) -> Path:
    """Put the command in the user's own folder of programs, which is usually on the PATH already."""
    folder = Path(os.environ["LOCALAPPDATA"], "Microsoft/WindowsApps") if ON_WINDOWS else Path.home() / ".local/bin"
    launcher = folder / program.name
    folder.mkdir(parents=True, exist_ok=True)
    launcher.unlink(missing_ok=True)
    # pip's launcher names its interpreter in full, so a copy works anywhere.
    shutil.copy(program, launcher)
    if str(folder) not in os.environ.get("PATH", ""):
        print(f"To type 'xlrel' in a terminal, add {folder} to your PATH.")
    return launcher


def main() -> None:
    if not (CHECKOUT / "pyproject.toml").is_file():
        sys.exit("This installer must stay in xlrel's folder. Unpack the whole download, and run it from there.")
    environment = Path(os.environ.get("XLREL_HOME") or data_folder()).resolve() / "xlrel-python"
    scripts, suffix = (environment / "Scripts", ".exe") if ON_WINDOWS else (environment / "bin", "")
    print(f"Installing xlrel in {environment}. This takes a few minutes.", flush=True)
    run(
        "The environment could not be made. Close Excel and LibreOffice. On Debian and Ubuntu, install python3-venv.",
        *(sys.executable, "-m", "venv", "--clear", environment),
    )
    run(
        "xlrel's libraries could not be installed. Check the internet connection; behind a proxy, set HTTPS_PROXY.",
        *(scripts / f"python{suffix}", "-I", "-m", "pip", "install", "--disable-pip-version-check", "-q", CHECKOUT),
    )
    launcher = add_launcher(scripts / f"xlrel{suffix}")
    # This file is what allows 'xlrel uninstall' to remove the environment.
    (environment / "xlrel-launcher.txt").write_text(str(launcher), "utf-8")
    run("The xlrel command is installed, but the add-in is not. The reason is above.", launcher, "install")


if __name__ == "__main__":
    try:
        main()
    except OSError as error:
        sys.exit(f"xlrel was not installed: {error}")
