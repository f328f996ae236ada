"""Long work says what it is doing. Nothing is shown unless a host has set a display."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass
class Stage:
    """Work that can be counted has a ``total``, and adds to ``done``."""

    name: str
    total: int | None = None
    done: int = 0

    def advance(self, count: int) -> None:
        self.done += count


# Shows a stage for as long as it is entered.
Display = Callable[[Stage], AbstractContextManager[object]]

_display: ContextVar[Display] = ContextVar("display", default=nullcontext)


@contextmanager
def shown_by(display: Display) -> Iterator[None]:
    token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(token)


@contextmanager
def stage(name: str, total: int | None = None) -> Iterator[Stage]:
    """For a ``with`` block, or as a decorator."""
    current = Stage(name, total)
    with _display.get()(current):
        yield current
