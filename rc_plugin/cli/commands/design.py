"""Choose the sizes, bars and hoops of a building that pass its standard at a low cost."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rc_plugin.progress import Progress

if TYPE_CHECKING:
    from rc_plugin.files.project import Project
    from rc_plugin.reports.summary import Summary

SCREEN_FLAGS = ("details", "explain")


def run(
    project: "Project",
    progress: Progress,
    write: Annotated[
        Path | None, typer.Option(help="Write the designed project here, unless it fails.")
    ] = None,
) -> "Summary":
    from rc_plugin.errors import InputError
    from rc_plugin.reports.provenance import input_files
    from rc_plugin.workflows.design import design_project

    if write and write.resolve() in {path.resolve() for path in input_files(project)}:
        raise InputError(f"{write} would overwrite an input. Give another name.", "--write")
    if write and (write.is_dir() or not write.resolve().parent.is_dir()):
        raise InputError(f"{write} must be a file in a folder that exists.", "--write")
    return design_project(project, progress, write)
