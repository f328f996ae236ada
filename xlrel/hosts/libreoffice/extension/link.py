"""The link to the worker process, which runs in xlrel's own Python."""

from __future__ import annotations

import json
import os
import subprocess
from contextlib import suppress
from threading import Lock
from typing import Any

# LibreOffice sets these for its own Python, and they would break any other.
_HOST_VARIABLES = ("PYTHONPATH", "PYTHONHOME", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH")


class Refusal(Exception):
    """A failure whose message is meant for the user."""


class Worker:
    """Starts on first use, and again if it has died."""

    def __init__(self, command: list[str]) -> None:
        self._command = command
        self._process: Any = None
        self._lock = Lock()

    def ask(self, command: str, *arguments: object) -> Any:
        request = json.dumps([command, *arguments]).encode() + b"\n"
        with self._lock:
            line = self._exchange(request) or self._exchange(request)
        if not line:
            raise Refusal("xlrel's Python did not start, or stopped. Run 'xlrel doctor' in a terminal.")
        answer = json.loads(line)
        if "refusal" in answer:
            raise Refusal(answer["refusal"])
        return answer["result"]

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            with suppress(OSError), process:
                pass

    def _exchange(self, request: bytes) -> bytes | None:
        with suppress(OSError):
            self._process = self._process or self._start()
            self._process.stdin.write(request)
            self._process.stdin.flush()
            line: bytes = self._process.stdout.readline()
            if line.endswith(b"\n"):
                return line
        self.close()
        return None

    def _start(self) -> subprocess.Popen[bytes]:
        return subprocess.Popen(
            self._command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={name: value for name, value in os.environ.items() if name not in _HOST_VARIABLES},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
