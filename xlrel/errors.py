"""The one error that users see, and help for wording it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class XlrelError(ValueError):
    """Bad input. The message names the argument, the cause and the remedy."""


@contextmanager
def blaming(where: str) -> Iterator[None]:
    """Put the argument, or the place in the inputs, before any refusal. Code that runs for each cell uses ``try``."""
    try:
        yield
    except XlrelError as error:
        raise XlrelError(f"{where}: {error}") from None


def quoted(value: object, longest: int = 60) -> str:
    """A user's value as it appears in a message: in quotes, on one line, and short."""
    text = "".join(char if char.isprintable() else " " for char in str(value)[: longest + 1])
    return f"'{text[:longest]}...'" if len(text) > longest else f"'{text}'"


def suggestion(name: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, or else the list.

    >>> suggestion("wiebull", ["normal", "weibull"])
    "Did you mean 'weibull'?"
    """
    by_lower_case = {option.lower(): option for option in known}
    nearest = get_close_matches(name[:100].lower(), by_lower_case, n=1)
    if nearest:
        return f"Did you mean '{by_lower_case[nearest[0]]}'?"
    options = list(by_lower_case.values())
    return f"Use one of: {', '.join(options[:30])}{', ...' if len(options) > 30 else ''}."
