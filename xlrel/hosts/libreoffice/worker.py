"""The process that LibreOffice starts. It answers one JSON line for each that it reads, and ends with its input."""

import json
import os
import sys
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from typing import TYPE_CHECKING, Any

from xlrel.hosts.formulas import evaluate, explanation
from xlrel.hosts.libreoffice.spelling import for_calc

if TYPE_CHECKING:
    from xlrel.hosts.buttons import HostSheet

# The buttons import pandas when first pressed, so that formulas do not wait for it.


def _formula(name: str, arguments: list[object]) -> object:
    return vars(evaluate(name, arguments))


def _sheets_to_send(mark: list[list[object]]) -> object:
    from xlrel.workbook.rebuild import sheets_to_send

    return sheets_to_send(mark)


def _rebuild(sheets: "list[HostSheet]", epoch: str) -> object:
    from xlrel.hosts.buttons import rebuild_blocks

    return list(map(vars, rebuild_blocks(sheets, datetime.fromisoformat(epoch), for_calc)))


def _new_study(study: str, path: str) -> object:
    from xlrel.hosts.buttons import new_study

    return str(new_study(study, Path(path)))


_COMMANDS: dict[str, Callable[..., object]] = {
    "formula": _formula,
    "sheets_to_send": _sheets_to_send,
    "rebuild": _rebuild,
    "new_study": _new_study,
}


def _answer(line: bytes) -> dict[str, Any]:
    try:
        command, *arguments = json.loads(line)
        return {"result": _COMMANDS[command](*arguments)}
    except Exception as error:
        return {"refusal": explanation(error)}


def _listen(requests: SimpleQueue[bytes]) -> None:
    for line in sys.stdin.buffer:
        requests.put(line)
    # The host has gone. Leave at once, even in the middle of a long calculation.
    os._exit(0)


def main() -> None:
    # A stray print must not be taken for an answer.
    answers, sys.stdout = sys.stdout, sys.stderr
    requests: SimpleQueue[bytes] = SimpleQueue()
    Thread(target=_listen, args=(requests,), daemon=True).start()
    while True:
        print(json.dumps(_answer(requests.get())), file=answers, flush=True)


if __name__ == "__main__":
    main()
