"""The two texts to paste into xlwings Lite, which runs Python inside Excel on a Mac or the web.

The module carries xlrel's formula code within it, so the workbook needs no copy of xlrel from anywhere else.
"""

import base64
import textwrap
import zipfile
from io import BytesIO
from pathlib import Path

import xlrel
from xlrel.errors import XlrelError
from xlrel.functions.declaration import Function, all_functions
from xlrel.workbook.saving import atomic_path

# Lite's numpy and scipy come with its Python, so their versions cannot be chosen.
_REQUIREMENTS = "# Add these lines to those that xlwings Lite already lists.\nnumpy\nscipy\n"
_NOT_FOR_FORMULAS = {"cli", "examples", "hosts", "studies", "workbook"}
_FOR_FORMULAS = ("hosts/__init__.py", "hosts/formulas.py")

_OPENING = '''"""xlrel {version} for xlwings Lite. Written by 'xlrel lite': run that again to upgrade."""

import base64
import io
import sys
import tempfile
import zipfile
from functools import cache

from xlwings import arg, func


@cache
def _formulas():
    folder = tempfile.mkdtemp()
    zipfile.ZipFile(io.BytesIO(base64.b64decode(_XLREL_ZIP))).extractall(folder)
    sys.path.insert(0, folder)
    from xlrel.hosts import formulas

    return formulas


def _call(name, *arguments):
    outcome = _formulas().evaluate(name, arguments)
    if outcome.error:
        # The message appears in Lite's Output pane, and xlwings turns the text into an error value.
        print(outcome.message)
        return outcome.error
    return outcome.rows
'''


def write_lite(folder: Path) -> list[Path]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise XlrelError(f"{folder} could not be made: {error.strerror}. Choose another folder.") from None
    texts = {folder / "main.py": _module(), folder / "requirements.txt": _REQUIREMENTS}
    for path, text in texts.items():
        with atomic_path(path) as draft:
            draft.write_text(text, "utf-8")
    return list(texts)


def _module() -> str:
    packed = "\n".join(textwrap.wrap(base64.b64encode(_formula_code()).decode(), 120))
    closing = f'# xlrel\'s own source, as a zip file.\n_XLREL_ZIP = """\n{packed}\n"""\n'
    return "\n\n".join([_OPENING.format(version=xlrel.__version__), *map(_wrapper, all_functions()), closing])


def _wrapper(function: Function) -> str:
    names = [f"*{p.name}" if p.repeats else p.name for p in function.parameters]
    pairs = list(zip(names, function.parameters, strict=True))
    # By default xlwings makes a row and a column alike, and an error cell a blank.
    options = "".join(f'@arg("{name}", ndim=2, err_to_str=True, doc={p.kind.help!r})\n' for name, p in pairs)
    declared = ", ".join(name if p.required else f"{name}=None" for name, p in pairs)
    return (
        f"@func\n{options}def {function.name.lower()}({declared}):\n"
        f'    {function.summary!r}\n    return _call("{function.name}", {", ".join(names)})\n'
    )


def _formula_code() -> bytes:
    root = Path(xlrel.__file__).parent
    packed = BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for path in sorted(root.rglob("*")):
            inner = path.relative_to(root)
            wanted = inner.parts[0] not in _NOT_FOR_FORMULAS or inner.as_posix() in _FOR_FORMULAS
            if wanted and path.is_file() and "__pycache__" not in inner.parts:
                archive.writestr(
                    zipfile.ZipInfo(f"xlrel/{inner.as_posix()}"), path.read_bytes(), zipfile.ZIP_DEFLATED, 9
                )
    return packed.getvalue()
