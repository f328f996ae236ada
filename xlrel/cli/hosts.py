"""The commands that put xlrel into a spreadsheet program. Each imports late, to keep the others quick to start."""

from pathlib import Path

import click


def _say(lines: list[str]) -> None:
    for line in lines:
        click.echo(line, err=True)


@click.command()
def install() -> None:
    """Add the formulas to Excel and LibreOffice."""
    from xlrel.hosts import commands

    _say(commands.install())


@click.command()
def uninstall() -> None:
    """Undo what install did."""
    from xlrel.hosts import commands

    _say(commands.uninstall())


@click.command()
def doctor() -> None:
    """Say what is wrong with the installation, and how to mend it."""
    from xlrel.hosts import commands

    healthy, lines = commands.doctor()
    _say(lines)
    if not healthy:
        raise SystemExit(1)


@click.command()
@click.option(
    "-o", "--output", type=click.Path(dir_okay=False, path_type=Path), default="self-test.xlsm", show_default=True
)
def selftest(output: Path) -> None:
    """Write a workbook that checks every formula."""
    from xlrel.hosts import commands

    commands.write_self_test(output)
    _say([f"Wrote {output}"])


@click.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path), default="xlrel-lite")
def lite(folder: Path) -> None:
    """Write the files for xlwings Lite (Excel on Mac and the web)."""
    from xlrel.hosts import commands

    _say([f"Wrote {path}" for path in commands.write_lite(folder)])


COMMANDS = [install, uninstall, doctor, selftest, lite]
