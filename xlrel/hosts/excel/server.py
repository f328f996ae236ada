"""What the add-in's VBA calls, through the xlwings server.

Arguments and replies skip xlwings' converters, which turn error cells into blanks and a column into a row. A reply
is one flat list, since COM carries that unchanged: 0 and the result, or an error's number and its message.
"""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import xlwings

from xlrel.hosts.formulas import evaluate, explanation

_ERROR_NUMBERS = {
    "#NULL!": 2000,
    "#DIV/0!": 2007,
    "#VALUE!": 2015,
    "#REF!": 2023,
    "#NAME?": 2029,
    "#NUM!": 2036,
    "#N/A": 2042,
}
# COM delivers the error that VBA numbers n as the signed 32-bit integer 0x800A0000 + n.
_COM_ERROR = 0x800A0000 - 2**32
_ERROR_TEXTS = {_COM_ERROR + number: text for text, number in _ERROR_NUMBERS.items()}
_FILE_PREFIX = re.compile(r"""("(?:[^"]|"")*"|'(?:[^']|'')*')|_xl(?:fn|ws)\.""")


def _action(body: Callable[..., list[Any]]) -> Any:
    def action(*arguments):  # type: ignore[no-untyped-def]  # xlwings would take annotations for converters.
        try:
            return [body(*map(_from_com, arguments))]
        except Exception as error:
            return [[_ERROR_NUMBERS["#VALUE!"], explanation(error)]]

    return xlwings.ret("raw")(xlwings.arg("*arguments", "raw")(xlwings.func(action)))


def _from_com(value: object) -> object:
    if isinstance(value, tuple):
        return list(map(_from_com, value))
    # A cell's number is always a float. The newer errors, such as #SPILL!, become #VALUE!, which any Excel can make.
    if type(value) is int and value < _COM_ERROR + 0x10000:
        return _ERROR_TEXTS.get(value, "#VALUE!")
    return value


def _grid(value: Any) -> list[list[object]]:
    """VBA gives a single cell as a scalar, and a one-row array constant with one dimension."""
    if not isinstance(value, list):
        return [[value]]
    return value if isinstance(value[0], list) else [value]


@_action
def formula(name: str, *arguments: object) -> list[Any]:
    outcome = evaluate(name, [_grid(argument) for argument in arguments])
    if outcome.error:
        return [_ERROR_NUMBERS.get(outcome.error, _ERROR_NUMBERS["#VALUE!"]), outcome.message]
    cells = [float(cell) if type(cell) is int else cell for row in outcome.rows for cell in row]
    return [0, len(outcome.rows), len(outcome.rows[0]), *cells]


# The buttons import the studies when first pressed, so that formulas do not wait for them.


@_action
def sheets_to_send(mark: object) -> list[Any]:
    from xlrel.workbook import rebuild

    return [0, *rebuild.sheets_to_send(_grid(mark))]


@_action
def rebuild(date1904: bool, *sent: Any) -> list[Any]:
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

    from xlrel.hosts.buttons import rebuild_blocks

    sheets = [
        (
            name,
            _grid(values),
            [(row - 1, column - 1, height, 1, code) for row, column, height, code in _groups(runs, 4)],
        )
        for name, values, runs in _groups(sent, 3)
    ]
    reply: list[Any] = [0]
    for block in rebuild_blocks(sheets, MAC_EPOCH if date1904 else WINDOWS_EPOCH, _as_typed):
        reply += [block.sheet, block.row + 1, block.column + 1, len(block.entries), block.width, block.grows]
        reply += ["" if entry is None else entry for row in block.entries for entry in row]
    return reply


@_action
def new_study(study: str, path: str) -> list[Any]:
    from xlrel.hosts import buttons

    return [0, str(buttons.new_study(study, Path(path)))]


def _groups(items: Any, size: int) -> list[Any]:
    return [items[start : start + size] for start in range(0, len(items), size)]


def _as_typed(stored: str) -> str:
    """A formula without the prefixes that newer functions have only in a file."""
    return _FILE_PREFIX.sub(lambda match: match[1] or "", stored)
