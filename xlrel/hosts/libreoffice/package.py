"""Builds xlrel.oxt. It needs no SDK: LibreOffice reads the interfaces from their IDL source."""

import zipfile
from importlib.resources import files
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from xlrel.functions.declaration import Function, all_functions
from xlrel.hosts.environment import help_path, python_command
from xlrel.hosts.menu import out_of_date, study_titles
from xlrel.version import __version__
from xlrel.workbook.rebuild import MARK_SHEET

IDENTIFIER = "org.xlrel.addin"

_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
_COMPONENT = "from xlrel_calc.components import implementations\ng_ImplementationHelper = implementations({config!a})\n"
_MEDIA_TYPES = {
    "xlrel.idl": "uno-typelibrary;type=RDB",
    "xlrel_component.py": "uno-component;type=Python",
    "CalcAddIns.xcu": "configuration-data",
    "Addons.xcu": "configuration-data",
}


def worker_command() -> list[str]:
    return [*python_command(), "-m", "xlrel.hosts.libreoffice.worker"]


def extension_parts() -> dict[str, str]:
    """The text of each file in the extension."""
    config: dict[str, Any] = {
        "worker": worker_command(),
        "functions": {function.name: function.parameters[-1].repeats for function in all_functions()},
        "help": help_path().as_uri(),
        "mark_sheet": MARK_SHEET,
        "status": out_of_date(),
    }
    code = files("xlrel.hosts.libreoffice").joinpath("extension")
    return {
        "META-INF/manifest.xml": _manifest(),
        "description.xml": _description(),
        "xlrel.idl": _interfaces(),
        "CalcAddIns.xcu": _function_help(),
        "Addons.xcu": _menu(),
        "xlrel_component.py": _COMPONENT.format(config=config),
    } | {f"pythonpath/xlrel_calc/{f.name}": f.read_text("utf-8") for f in code.iterdir() if f.name.endswith(".py")}


def write_extension(path: Path) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in sorted(extension_parts().items()):
            archive.writestr(name, text)


def _manifest() -> str:
    entries = "".join(
        f'<manifest:file-entry manifest:full-path="{name}" manifest:media-type="application/vnd.sun.star.{kind}"/>'
        for name, kind in _MEDIA_TYPES.items()
    )
    return (
        f'{_XML}<manifest:manifest xmlns:manifest="http://openoffice.org/2001/manifest">{entries}</manifest:manifest>'
    )


def _description() -> str:
    return (
        f'{_XML}<description xmlns="http://openoffice.org/extensions/description/2006">'
        f'<identifier value="{IDENTIFIER}"/><version value="{__version__}"/>'
        '<display-name><name lang="en">xlrel</name></display-name></description>'
    )


def _interfaces() -> str:
    methods = "\n".join(map(_method, all_functions()))
    return f"""module org {{ module xlrel {{
interface XFunctions {{
{methods}
}};
interface XHost {{
    sequence< sequence< any > > evaluate([in] string name, [in] sequence< any > given, [in] sequence< any > repeated);
    string explain([in] any document);
    void rebuild([in] any document);
}};
}}; }};
"""


def _method(function: Function) -> str:
    # The prefix keeps names such as "string" and "type" apart from the words of IDL.
    parameters = (f"[in] {'sequence< any >' if p.repeats else 'any'} the{n}" for n, p in enumerate(function.parameters))
    return f"    sequence< sequence< any > > {function.name}({', '.join(parameters)});"


def _node(name: str, content: str) -> str:
    return f'<node oor:name="{name}" oor:op="replace">{content}</node>'


def _group(name: str, content: str) -> str:
    return f'<node oor:name="{name}">{content}</node>'


def _property(name: str, text: str, *, worded: bool = True) -> str:
    language = ' xml:lang="en-US"' if worded else ""
    return f'<prop oor:name="{name}"><value{language}>{escape(text)}</value></prop>'


def _configuration(name: str, content: str) -> str:
    return (
        f'{_XML}<oor:component-data xmlns:oor="http://openoffice.org/2001/registry" oor:name="{name}" '
        f'oor:package="org.openoffice.Office">{content}</oor:component-data>'
    )


def _function_help() -> str:
    def described(function: Function) -> str:
        parameters = "".join(
            _node(f"the{n}", _property("DisplayName", p.name) + _property("Description", p.kind.help))
            for n, p in enumerate(function.parameters)
        )
        return _node(
            function.name,
            _property("DisplayName", function.name)
            + _property("CompatibilityName", function.name)
            + _property("Description", function.summary)
            + _property("Category", "Add-In", worded=False)
            + _group("Parameters", parameters),
        )

    functions = _group("AddInFunctions", "".join(map(described, all_functions())))
    return _configuration("CalcAddIns", _group("AddInInfo", _node("org.xlrel.Functions", functions)))


def _menu() -> str:
    def submenu(title: str, items: list[str]) -> str:
        numbered = "".join(_node(f"item{number:02}", item) for number, item in enumerate(items))
        only_in_calc = _property("Context", "com.sun.star.sheet.SpreadsheetDocument", worded=False)
        return _property("Title", title) + only_in_calc + _group("Submenu", numbered)

    def command(title: str, name: str) -> str:
        return _property("Title", title) + _property("URL", f"service:org.xlrel.Host?{name}", worded=False)

    studies = submenu("New study", [command(title, f"new-{name}") for name, title in study_titles().items()])
    items = [studies, command("Rebuild", "rebuild"), command("Explain error", "explain"), command("Help", "help")]
    return _configuration(
        "Addons", _group("AddonUI", _group("OfficeMenuBar", _node(IDENTIFIER, submenu("xlrel", items))))
    )
