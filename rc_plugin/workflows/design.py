"""The design of a project's building, and the project file that results."""

import tomllib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from rc_plugin.errors import InputError
from rc_plugin.files.designed import DesignedFile
from rc_plugin.files.grid_sections import beams_that_follow
from rc_plugin.files.project import Project, project_from
from rc_plugin.files.quantities import read_quantity
from rc_plugin.files.schema.materials import MaterialsTable
from rc_plugin.files.schema.table import made
from rc_plugin.files.text import write_atomically
from rc_plugin.frames.frame import Frame
from rc_plugin.progress import Progress, silent
from rc_plugin.reports.design_summary import summarise_design
from rc_plugin.reports.summary import Summary
from rc_plugin.sections.section import Section
from rc_plugin.sizing.building.design import Designer
from rc_plugin.sizing.building.options import DesignOptions
from rc_plugin.standards.roles import Wishes
from rc_plugin.standards.verification import FAIL, Verification
from rc_plugin.unit_systems import LENGTH
from rc_plugin.units import ksi
from rc_plugin.workflows.analysis import frame_table
from rc_plugin.workflows.verification import whole_verification


def design_project(project: Project, progress: Progress, target: Path | None = None) -> Summary:
    """What is verified is the new file's text, read back. It is written unless it fails."""
    if project.document.standard is None or project.standard is None:
        cause = 'is missing: a design needs a standard to pass, such as code = "EC8".'
        raise InputError(cause, "standard")
    path, options = target or project.path, project.document.standard.options()
    frame, given, texts = project.frame, _options(project), list[str]()
    try:
        designer = Designer(
            frame,
            project.standard,
            given,
            Wishes(*(options[name] for name in Wishes._fields)),
            (options["dead"], options["live"]),
            progress,
            is_us=project.units.is_us,
            follows=beams_that_follow(frame) if project.document.grid else None,
        )
        file = DesignedFile(project, path.parent, _usual_materials(designer.options, given))

        def judge(sections: Mapping[int, Section]) -> tuple[Frame, Verification]:
            texts.append(file.text(sections))
            written = project_from(tomllib.loads(texts[-1]), path)
            return written.frame, whole_verification(written, silent)

        result = designer.run(judge, file.lasting)
    except InputError as error:
        key = error.place.split(".")[0]
        home = "design" if key in DesignOptions.__dataclass_fields__ else frame_table(project)
        home = "standard" if key in options else "" if key in ("grid", "frame") else home
        raise type(error)(error.cause, f"{home}.{error.place}".strip(".")) from None
    summary = summarise_design(result, project.title, project.units)
    is_written = target is not None and result.status != FAIL
    remark = "No project was written." if result.status == FAIL else "Add --write PATH to keep it."
    if target and is_written:
        write_atomically(target, texts[-1])
        remark = f"The designed project is in {target}."
    kept = {"written": str(target) if is_written else None}
    brief = summary.brief and summary.brief._replace(closing=[remark, *summary.brief.closing])
    remarks = [*summary.remarks, remark]
    return replace(summary, data=lambda: {**summary.data(), **kept}, brief=brief, remarks=remarks)


def _options(project: Project) -> dict[str, Any]:
    table, materials = project.document.design, project.document.materials or MaterialsTable()
    given = table.given() if table else {}
    for key in given.keys() & {"bars", "hoops"}:
        given[key] = [_diameter(own, project, key) for own in given[key]]
    return given | {name: made(own, f"materials.{name}") for name, own in materials}


def _diameter(value: str | float, project: Project, key: str) -> str | float:
    """A length, unless it is a size such as "Ø16"."""
    if isinstance(value, str) and not value.strip()[:1].isdigit():
        return value
    try:
        return read_quantity(value, LENGTH, project.units)
    except InputError as error:
        raise InputError(error.cause, f"design.{key}") from None


def _usual_materials(options: DesignOptions, given: Mapping[str, Any]) -> dict[str, str]:
    """For what [materials] leaves out."""
    concrete, steel = options.materials
    names = {
        "concrete": f"{concrete.strength / ksi:g} ksi" if options.is_us else concrete.name,
        "steel": steel.name,
    }
    return {key: name for key, name in names.items() if given[key] is None}
