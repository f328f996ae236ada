"""Running studies in tests."""

from functools import cache

from click.testing import CliRunner

from xlrel.cli import main
from xlrel.studies.running import run_example, run_files

example = cache(run_example)


def run_texts(study, folder, settings=None, **files):
    """Run a study on CSV texts, each given under the name of its table."""
    paths = [folder / f"{name}.csv" for name in files]
    for path, text in zip(paths, files.values(), strict=True):
        path.write_text(text, encoding="utf-8")
    return run_files(study, paths, list((settings or {}).items()))


def command(*arguments):
    """Run the command line in this process. An exception that would show as a traceback is raised."""
    return CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)
