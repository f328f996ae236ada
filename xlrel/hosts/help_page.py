"""The page that the Help button opens. It is written at installation, so it opens even if Python does not start."""

from html import escape
from itertools import groupby

from xlrel.functions.declaration import Function, all_functions
from xlrel.version import __version__

_OPENING = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>xlrel help</title>
<style>
body { font: 16px/1.45 system-ui, sans-serif; max-width: 54em; margin: 2em auto; padding: 0 1em }
h3 { font-family: monospace; margin: 1.6em 0 0 } h3 + p { margin-top: .3em } nav a { font-family: monospace }
</style>
"""
_BUTTONS = """<ul>
<li><b>New study</b> saves an empty study workbook. Its guide says what to fill in.
<li><b>Rebuild</b> recomputes the result sheets of the open study from its input sheets.
<li><b>Explain error</b> says why the selected xlrel formula shows an error, and how to mend it.
<li><b>Repair links</b> (Excel) points a colleague's formulas at your own copy of the add-in.
</ul>
<p>If nothing calculates, run <code>xlrel doctor</code> in a terminal.</p>
"""


def help_page() -> str:
    parts = [_OPENING, f"<h1>xlrel {__version__}</h1>", _BUTTONS]
    for category, members in groupby(all_functions(), lambda function: function.category):
        functions = list(members)
        links = ", ".join(f'<a href="#{function.name}">{function.name}</a>' for function in functions)
        parts += [f"<h2>{category}</h2><nav>{links}</nav>", *map(_entry, functions)]
    return "\n".join(parts)


def _entry(function: Function) -> str:
    paragraphs = "".join(
        f"<p>{escape(text)}</p>" for text in (function.summary, *function.details.split("\n\n")) if text
    )
    arguments = "".join(f"<li><code>{p.name}</code>: {escape(p.kind.help)}" for p in function.parameters)
    return f'<h3 id="{function.name}">{function.signature}</h3>{paragraphs}<ul>{arguments}</ul>'
