"""Running a command on a project file: outputs, messages and the exit status."""

import codecs
import os
import re
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import typer
from rich.console import Console
from rich.text import Text

from rc_plugin.cli.status import showing_progress
from rc_plugin.errors import AnalysisError, InputError, located
from rc_plugin.files.project import read_project
from rc_plugin.files.text import write_atomically
from rc_plugin.reports.console import Screen
from rc_plugin.reports.exports import as_csv, as_json
from rc_plugin.reports.provenance import Source, input_files, source_of
from rc_plugin.reports.sheets.book import find, sheets_of
from rc_plugin.reports.summary import Summary
from rc_plugin.wording import printable

HOLDS, FAILS, BAD_INPUT, UNFINISHED = range(4)
_INPUT_SUFFIXES = (".toml", ".py", ".dxf", ".xlsx", ".xlsm")


def run_on_file(
    command: str,
    run: Callable[..., Summary],
    file: Path,
    outputs: Mapping[str, Path | None],
    options: Mapping[str, Any],
    *,
    details: bool = False,
    explain: str | None = None,
) -> None:
    wanted = {kind: path for kind, path in outputs.items() if path}
    with explained_errors() as errors:
        project = read_project(file)
        _check_outputs(input_files(project), wanted)
        with located(str(file), ": "), showing_progress(errors) as progress:
            source = source_of(project) if "report" in wanted else None
            summary = run(project, progress, **options)
        writers: dict[str, Callable[[], str]] = {
            "json": lambda: as_json(summary, command),
            "csv": lambda: as_csv(summary.full_table(), summary.units),
            "report": lambda: _report(summary, command, source, errors),
        }
        # Files first: they must not be lost to a pipe that closes early.
        try:
            for kind, path in wanted.items():
                write_atomically(path, writers[kind]())
        finally:
            screen = Screen(Console(highlight=False))
            if explain is None:
                screen.show(summary, details=details)
        if explain is not None:
            screen.explain(find(sheets_of(summary), explain), summary)
    raise typer.Exit(UNFINISHED if not summary.complete else HOLDS if summary.passed else FAILS)


def _report(summary: Summary, command: str, source: Source | None, console: Console) -> str:
    with showing_progress(console) as progress:
        progress("Drawing the report")
        from rc_plugin.reports.report import as_html

        return as_html(summary, command, source)


@contextmanager
def explained_errors() -> Iterator[Console]:
    """Turn errors into a message and a status. Our own fault must not pass for a failed check."""
    # Bound to the stream itself, since the adapter redirects sys.stderr to catch the solver.
    console = Console(file=sys.stderr, highlight=False)
    try:
        yield console
    except (InputError, AnalysisError) as error:
        is_input = isinstance(error, InputError)
        message = str(error) if is_input else f"The analysis could not finish. {error}"
        console.print(Text(printable(message), "red"), soft_wrap=True)
        raise typer.Exit(BAD_INPUT if is_input else UNFINISHED) from None
    except (typer.Exit, BrokenPipeError):
        raise
    except Exception:
        console.print_exception()
        console.print("This is a fault in rc-plugin. Please report it with the file.")
        raise typer.Exit(UNFINISHED) from None


def _check_outputs(inputs: Sequence[Path], outputs: Mapping[str, Path]) -> None:
    """Before the work, so that none is lost to a mistyped path."""
    taken = {path.resolve() for path in inputs}
    for kind, path in outputs.items():
        if path.resolve() in taken:
            raise InputError(f"{path} would overwrite an input or another output.", f"--{kind}")
        if _is_input(path):
            cause = f"{path} is named or written like an input. Give the output another name."
            raise InputError(cause, f"--{kind}")
        if path.is_dir() or not path.resolve().parent.is_dir():
            raise InputError(f"{path} must be a file in a folder that exists.", f"--{kind}")
        taken.add(path.resolve())


def _is_input(path: Path) -> bool:
    """Whether a file is of a kind that we only read, or is a project under any name."""
    if {path.suffix.lower(), path.resolve().suffix.lower()} & set(_INPUT_SUFFIXES):
        return True
    if not (path.is_file() and os.access(path, os.R_OK)):
        return False
    with path.open("rb") as file:
        start = file.read(4096).removeprefix(codecs.BOM_UTF8)
    return not start.startswith(b"<") and bool(re.search(rb"(?im)^\s*format\s*=\s*\d", start))
