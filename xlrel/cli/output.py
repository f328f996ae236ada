"""Handing over a run: the workbook, the JSON, and the decision on the terminal."""

import json
import sys
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import TextIO

import click
from tqdm import tqdm

from xlrel.errors import XlrelError
from xlrel.studies.running import Run
from xlrel.workbook.content import plain_values
from xlrel.workbook.saving import atomic_path
from xlrel.workbook.writer import write_book

_STANDARD_OUTPUT = Path("-")
_ROWS_AT_ONCE = 20_000


def default_book(source: Path, tag: str, suffix: str) -> Path:
    """A name for a workbook that the user did not name. Nothing is replaced unasked."""
    book = Path(f"{source.stem}-{tag}{suffix}")
    if book.exists():
        raise XlrelError(f"{book} is already there. Name the workbook with -o, which may replace one.")
    return book


def check_outputs(book: Path | None, json_path: Path | None, inputs: Sequence[Path]) -> None:
    """Refuse before the work, not after it."""
    if book and book.suffix.lower() not in (".xlsx", ".xlsm"):
        raise XlrelError(f"{book} is not the name of a workbook. End it in .xlsx, or in .xlsm for a Rebuild button.")
    outputs = [path for path in (book, json_path) if path and path != _STANDARD_OUTPUT]
    if len({path.resolve() for path in outputs}) < len(outputs):
        raise XlrelError(f"-o and --json both name {book}. Give each its own file.")
    for path in outputs:
        if not path.resolve().parent.is_dir():
            raise XlrelError(f"The folder {path.parent} does not exist. Make it first.")
        if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
            raise XlrelError(f"{path} is an input, and xlrel never changes one. Write to another name.")


def deliver(run: Run, book: Path | None, json_path: Path | None) -> None:
    results = run.results
    for line in (*results.decision, *(f"Warning: {warning}" for warning in results.warnings), *run.row_counts):
        _say(line)
    if book:
        save_book(run, book)
    if json_path == _STANDARD_OUTPUT:
        _write_json(run, sys.stdout)
    elif json_path:
        with atomic_path(json_path) as draft, draft.open("w", encoding="utf-8") as stream:
            _write_json(run, stream)
        _say(f"Wrote {json_path}")


def save_book(run: Run, book: Path) -> None:
    vba_project = None
    if book.suffix.lower() == ".xlsm":
        from xlrel.hosts import macros

        vba_project = macros.vba_project
    with tqdm(desc=f"Writing {book.name}", unit=" rows", unit_scale=True, delay=1, leave=False, disable=None) as bar:

        def advance(rows: int, total: int) -> None:
            bar.total = total
            bar.update(rows)

        cuts = write_book(run, book, vba_project, advance)
    for cut in cuts:
        _say(f"Warning: {cut}")
    _say(f"Wrote {book}")


def _say(line: str) -> None:
    # A tag could hold the escape codes that drive a terminal.
    click.echo("".join(char if char.isprintable() else " " for char in line), err=True)


def _write_json(run: Run, stream: TextIO) -> None:
    """``{table: [row objects]}``, with null for a missing value. Long tables go out in pieces, to bound memory."""
    for number, (name, table) in enumerate(run.results.tables.items()):
        stream.write(f"{',' if number else '{'}\n{json.dumps(name)}: [")
        for start in range(0, len(table), _ROWS_AT_ONCE):
            piece = table.iloc[start : start + _ROWS_AT_ONCE]
            rows = [
                dict(zip(piece, row, strict=True)) for row in zip(*(plain_values(piece[c]) for c in piece), strict=True)
            ]
            stream.write((", " if start else "") + json.dumps(rows, default=_iso, allow_nan=False)[1:-1])
        stream.write("]")
    stream.write("\n}\n")


def _iso(moment: date) -> str:
    return moment.isoformat()
