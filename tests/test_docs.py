"""The manual's links lead somewhere, and its commands run. pytest runs its Python examples as doctests."""

import re
import shlex
import shutil

import pytest

from tests.support.studies import command
from tools.regenerate import ROOT
from xlrel import limits

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_files_and_headings(page):
    for target, heading in re.findall(
        r"\]\((?!https?:)([^)#\s]*)(?:#([^)\s]+))?\)", re.sub(r"`.*?`", "", page.read_text("utf-8"))
    ):
        path = page.parent / target if target else page
        assert path.exists(), target
        if heading:
            titles = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert heading in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```console" in page.read_text("utf-8")], ids=lambda page: page.stem
)
def test_console_examples_print_what_the_page_shows(page, tmp_path, monkeypatch):
    """They run in order, in a copy of the folders of the checkout that they name."""
    for folder in ("docs/samples", "xlrel/examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    text = "\n".join(re.findall(r"```console\n(.*?)```", page.read_text("utf-8"), re.DOTALL)).replace("\\\n", "")
    for example in text.split("$ xlrel ")[1:]:
        line, *shown = example.strip().splitlines()
        arguments = [
            str(path) for word in shlex.split(line) for path in (sorted(tmp_path.glob(word)) if "*" in word else [word])
        ]
        result = command(*arguments)
        assert (result.exit_code == 0) != any(text.startswith("Error") for text in shown), result.output
        for expected in shown:
            assert expected.strip(". ") in result.output


def test_every_limit_is_stated():
    page = (ROOT / "docs/limits.md").read_text("utf-8")
    for name in filter(str.isupper, vars(limits)):
        value = getattr(limits, name)
        assert (f"{value // 1024**3} GiB" if name.endswith("BYTES") else f"{value:,}") in page, name
