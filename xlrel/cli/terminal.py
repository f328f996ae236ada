"""A long run on a terminal: its progress, and being told to stop."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import NoReturn

from xlrel.progress import Stage, shown_by

_SECONDS_UNSEEN, _SECONDS_A_FRAME = 0.5, 0.2
# Windows has no SIGHUP, and only Windows has SIGBREAK.
_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]


def printable(text: str) -> str:
    # A tag or a file's name could hold the escape codes that drive a terminal.
    return "".join(char if char.isprintable() else " " for char in text)


@contextmanager
def attended() -> Iterator[None]:
    """Show each stage on a terminal, and unwind on a signal to stop as on Ctrl-C, so that drafts are removed."""
    with ExitStack() as stack:
        if sys.stderr and sys.stderr.isatty():
            stack.enter_context(shown_by(_bar))
        if threading.current_thread() is threading.main_thread():
            # A signal that is ignored, as under nohup, stays so.
            for number in (number for number in _STOP_SIGNALS if signal.getsignal(number) == signal.SIG_DFL):
                stack.callback(signal.signal, number, signal.signal(number, _stop))
        yield


def _stop(number: int, _frame: object) -> NoReturn:
    raise SystemExit(128 + number)


@contextmanager
def _bar(stage: Stage) -> Iterator[None]:
    """Drawn by a thread, so that the clock runs on through work that cannot be counted."""
    from tqdm import tqdm

    shape = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}, {remaining} to go" if stage.total else "{desc}: {elapsed}"
    over = threading.Event()
    with tqdm(
        desc=printable(stage.name), total=stage.total, bar_format=shape, delay=_SECONDS_UNSEEN, miniters=0, leave=False
    ) as bar:

        def draw() -> None:
            while not over.wait(_SECONDS_A_FRAME):
                bar.update(stage.done - bar.n)

        drawing = threading.Thread(target=draw, daemon=True)
        drawing.start()
        try:
            yield
        finally:
            over.set()
            drawing.join()
