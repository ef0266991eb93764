"""Progress on the error stream: a spinner on a terminal, plain lines elsewhere."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from numba.core import event
from rich.console import Console
from rich.text import Text

from rc_plugin.progress import Progress

_COMPILING = "Compiling the numerical kernels. This happens once and takes about half a minute"
_QUIET_SECONDS = 5.0  # between plain lines


class _CompileListener(event.Listener):
    def __init__(self, action: Callable[[], None]) -> None:
        self._action = action

    def on_start(self, _: Any) -> None:
        self._action()

    def on_end(self, _: Any) -> None:
        """Nothing follows from the end of one."""


@contextmanager
def showing_progress(console: Console) -> Iterator[Progress]:
    # A spinner that nobody sees would still take its time from the work.
    spinner = console.status("Reading", refresh_per_second=4) if console.is_terminal else None
    with spinner or nullcontext():
        last_line, said = time.monotonic(), set[str]()

        def progress(message: str) -> None:
            nonlocal last_line
            if spinner:
                spinner.update(Text(message))
            is_due = message == _COMPILING or time.monotonic() - last_line > _QUIET_SECONDS
            if is_due and not spinner and message not in said:
                console.print(Text(f"{message} ..."), soft_wrap=True)
                last_line = time.monotonic()
                said.add(message)

        listener = _CompileListener(lambda: progress(_COMPILING))
        with event.install_listener("numba:compile", listener):
            yield progress
