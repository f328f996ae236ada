"""The installer scripts. They install a stand-in for xlrel that needs nothing from the network."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from xlrel.hosts.environment import remove_private_environment

INSTALL = Path(__file__).parents[2] / "install"

_BACKEND = """
import zipfile

def build_wheel(folder, config_settings=None, metadata_directory=None):
    with zipfile.ZipFile(f"{folder}/xlrel-0-py3-none-any.whl", "w") as wheel:
        wheel.writestr("xlrel.py", "import sys\\ndef main(): print('ran', *sys.argv[1:], 'in', sys.prefix)")
        wheel.writestr("xlrel-0.dist-info/METADATA", "Metadata-Version: 2.1\\nName: xlrel\\nVersion: 0")
        wheel.writestr("xlrel-0.dist-info/WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\nTag: py3-none-any")
        wheel.writestr("xlrel-0.dist-info/entry_points.txt", "[console_scripts]\\nxlrel = xlrel:main")
        wheel.writestr("xlrel-0.dist-info/RECORD", "")
    return "xlrel-0-py3-none-any.whl"
"""


def run_installer(checkout, home):
    shutil.copytree(INSTALL, checkout / "install")
    path = f"{Path(sys.executable).parent}{os.pathsep}/usr/bin:/bin"
    environment = {"HOME": str(home), "PATH": path, "PIP_NO_INDEX": "1"}
    return subprocess.run([checkout / "install/install.sh"], env=environment, capture_output=True, text=True)


def test_it_installs_its_own_checkout_privately_and_uninstall_removes_that(tmp_path, monkeypatch):
    checkout, home = tmp_path / "my download", tmp_path / "my home"
    checkout.mkdir()
    (checkout / "backend.py").write_text(_BACKEND)
    (checkout / "pyproject.toml").write_text('[build-system]\nrequires=[]\nbuild-backend="backend"\nbackend-path=["."]')
    done = run_installer(checkout, home)
    environment = home / ".local/share/xlrel/xlrel-python"
    assert done.returncode == 0, done.stderr
    assert f"ran install in {environment}" in done.stdout
    assert (home / ".local/bin/xlrel").is_file()
    monkeypatch.setattr(sys, "prefix", str(environment))
    remove_private_environment()
    assert [path for path in home.rglob("*") if path.is_file() and ".cache" not in path.parts] == []


def test_it_refuses_outside_a_checkout(tmp_path):
    done = run_installer(tmp_path, tmp_path / "home")
    assert (done.returncode, "must stay in xlrel's folder" in done.stderr) == (1, True)


def test_uninstall_spares_an_environment_that_no_installer_made(tmp_path, monkeypatch):
    (tmp_path / "pyvenv.cfg").touch()
    monkeypatch.setattr(sys, "prefix", str(tmp_path))
    assert "pip uninstall" in remove_private_environment()[0]
    assert (tmp_path / "pyvenv.cfg").exists()


def test_the_batch_file_has_windows_line_ends_and_all_its_labels():
    lines = (INSTALL / "install.bat").read_bytes().decode("ascii").split("\r\n")
    assert not any("\n" in line for line in lines)
    targets = {line.split()[-1].lstrip(":") for line in lines if "goto " in line or line.startswith("call :")}
    assert targets == {line[1:] for line in lines if line.startswith(":")}
