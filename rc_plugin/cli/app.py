"""The rc-plugin command: one subcommand for each module in `rc_plugin.cli.commands`."""

import gc
import importlib
import inspect
import io
import pkgutil
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from rc_plugin.cli import commands

_OUTPUTS = {
    "json": "Write all results as JSON.",
    "csv": "Write the full table as CSV.",
    "report": "Write a report as one HTML file that needs no network.",
}

_DETAILS = Annotated[bool, typer.Option("--details", help="Show all that one screen leaves out.")]
_EXPLAIN = Annotated[
    str | None,
    typer.Option(
        metavar="MEMBER", help="Show the sheet of a member, by name or tag, a joint or a storey."
    ),
]
# A command's module names those that it takes in SCREEN_FLAGS.
_SCREEN_FLAGS = {"details": (_DETAILS, False), "explain": (_EXPLAIN, None)}

app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"rc-plugin {version('rc-plugin')}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    """Seismic design and assessment of reinforced concrete.

    Exit status 0: all checks hold. 1: a check fails. 2: bad input.
    3: the analysis could not finish.
    """


def _on_file(name: str, run: Callable[..., Any], flags: Sequence[str]) -> Callable[..., None]:
    """A command with FILE, the output flags, and the options that `run` adds."""

    def command(file: Path, **options: Any) -> None:
        from rc_plugin.cli.running import run_on_file

        outputs = {kind: options.pop(kind) for kind in _OUTPUTS}
        screen = {flag: options.pop(flag) for flag in flags}
        run_on_file(name, run, file, outputs, options, **screen)

    def parameter(key: str, annotation: Any, default: Any) -> inspect.Parameter:
        return inspect.Parameter(
            key, inspect.Parameter.KEYWORD_ONLY, annotation=annotation, default=default
        )

    argument = Annotated[Path, typer.Argument(metavar="FILE", help="A TOML project file.")]
    parameters = [parameter("file", argument, inspect.Parameter.empty)]
    for kind, text in _OUTPUTS.items():
        parameters.append(parameter(kind, Annotated[Path | None, typer.Option(help=text)], None))
    parameters += [parameter(flag, *_SCREEN_FLAGS[flag]) for flag in flags]
    own = list(inspect.signature(run).parameters.values())[2:]
    parameters += [parameter(option.name, option.annotation, option.default) for option in own]
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {option.name: option.annotation for option in parameters}
    return command


for _found in pkgutil.iter_modules(commands.__path__):
    _module = importlib.import_module(f"{commands.__name__}.{_found.name}")
    if hasattr(_module, "run"):
        _command = _on_file(_found.name, _module.run, getattr(_module, "SCREEN_FLAGS", ()))
    else:
        _command = _module.command
    app.command(_found.name, help=_module.__doc__)(_command)


def main() -> None:
    # Imports and compilation make millions of lasting objects, which collecting only walks over.
    gc.set_threshold(500_000, 10, 20)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a legacy console lacks φ and the like
    try:
        app(prog_name="rc-plugin")
    finally:
        gc.freeze()  # or the collection at exit takes half a second
        if "openseespy" in sys.modules:
            from rc_plugin.frames.solver import load_solver

            load_solver().silence_exit()
