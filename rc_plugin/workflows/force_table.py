"""The member check of a project that has a table of forces in place of a frame."""

from rc_plugin.checks.ductility import LoadedSection
from rc_plugin.checks.options import CheckOptions
from rc_plugin.errors import InputError
from rc_plugin.files.force_sections import ProjectSections
from rc_plugin.files.force_table import check_forces
from rc_plugin.files.project import Project
from rc_plugin.files.schema.checks import ForcesTable
from rc_plugin.files.schema.table import look_up
from rc_plugin.progress import Progress
from rc_plugin.reports.force_summary import summarise_forces
from rc_plugin.reports.summary import Summary
from rc_plugin.workflows.ductility import section_ductility


def check_table(
    project: Project, forces: ForcesTable, options: CheckOptions, progress: Progress
) -> Summary:
    if project.document.frame or project.document.grid:
        cause = "takes the place of a frame. Keep the two in separate files."
        raise InputError(cause, "checks.forces")
    known, rules = project.sections, project.rules
    mapped = {
        key: look_up(name, known, "section", f"checks.forces.sections.{key}")
        for key, name in forces.sections.items()
    }
    try:
        result = check_forces(
            forces.file,
            ProjectSections(mapped, known),
            rules=rules,
            units=forces.units or str(project.units),
            cot_theta=options.cot_theta,
            progress=progress,
            **forces.given("file", "sections", "units"),
        )
    except InputError as error:
        joint = "." if error.place.split(".")[0] in ForcesTable.model_fields else ": "
        raise InputError(error.cause, f"checks.forces{joint}{error.place}") from None
    progress(f"Finding the ratios and the required steel of {len(result.members)} members")
    cases = [
        LoadedSection(name, result.sections[name].zone(), member.kind, result.envelopes[name])
        for name, member in result.members.items()
    ]
    return summarise_forces(result, project.title, project.units, section_ductility(project, cases))
