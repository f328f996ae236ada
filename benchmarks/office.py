"""In a real LibreOffice, with the extension installed in a home folder of its own."""

import shutil
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from benchmarks.formulas import as_arguments, by_scipy, sheet_cases
from benchmarks.measuring import Bench, Disagreement, Row, agree

_SHEET, _SUMMARY = "Formulas", "Summary"


def libreoffice(bench: Bench) -> Iterator[Row]:
    if not shutil.which("soffice"):
        click.echo("LibreOffice is not installed, so its cases are left out.", err=True)
        return
    from tests.hosts.calc import Calc, private_home
    from tests.support.studies import command

    # The worker's caches are out of reach, so nothing is repeated, and each Rebuild has a new LibreOffice.
    once, folder = replace(bench, patience=0), bench.folder / "examples"
    with private_home() as home:
        for arguments in (["install"], ["demo", folder, "--xlsm"]):
            if (done := command(*arguments)).exit_code:
                raise RuntimeError(done.output)
        with closing(Calc(home)) as calc:
            yield _recalculation(once, calc)
        for book in sorted(folder.iterdir()):
            with closing(Calc(home)) as calc:
                yield _rebuild(once, calc, book)


def _recalculation(bench: Bench, calc: Any) -> Row:
    """From pasting new times and models to having every result."""
    count = bench.size(5000)
    cases = sheet_cases(count, count)
    calc.open()
    calc.add_sheet(_SHEET)
    calc.put(_SHEET, 0, 0, [[1, "weibull(2, 3000)"]] * count)
    for row in range(1, count + 1):
        calc.enter(_SHEET, f"C{row}", f"=RELIABILITY(A{row};B{row})")
    calc.recalculate()

    def paste() -> Any:
        calc.put(_SHEET, 0, 0, as_arguments(cases))
        return calc.values(_SHEET)

    seconds, rows = bench.time(paste)
    check = agree("R", [row[2] for row in rows], by_scipy(cases), 1e-12)
    return Row(f"LibreOffice: {count:,} `RELIABILITY` formulas recalculated", seconds, check=check)


def _rebuild(bench: Bench, calc: Any, book: Path) -> Row:
    """The first press, which also starts xlrel's Python."""
    from tests.hosts.books import by_address
    from tests.support.office import differences

    calc.open(book)
    built = calc.values(_SUMMARY)
    calc.clear(_SUMMARY, "A3:Z500")
    seconds, _ = bench.time(lambda: calc.press(_SUMMARY))
    if wrong := differences(*(by_address({_SUMMARY: rows[2:]}) for rows in (built, calc.values(_SUMMARY)))):
        raise Disagreement(f"the rebuilt {book.name} differs from the command line's: {wrong}")
    return Row(f"LibreOffice: Rebuild of the {book.stem} example", seconds, check="the cleared Summary comes back")
