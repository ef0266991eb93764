"""The member check of a project: its frame in every design situation, or a table of forces."""

from dataclasses import replace

from rc_plugin.checks.subject import situation_of
from rc_plugin.checks.torsion import shaken_axes, why_no_torsion, with_accidental_torsion
from rc_plugin.codes import ec8
from rc_plugin.errors import between, located
from rc_plugin.files.project import Project
from rc_plugin.files.schema.checks import ChecksTable
from rc_plugin.frames.response import Response
from rc_plugin.progress import Progress
from rc_plugin.reports.check_summary import summarise_situations
from rc_plugin.reports.summary import Summary
from rc_plugin.seismic.spectra import EC8, unscaled
from rc_plugin.sizing.check import Check
from rc_plugin.sizing.proposal import Analyse, propose_bars
from rc_plugin.workflows.analysis import with_modelling
from rc_plugin.workflows.ductility import frame_ductility
from rc_plugin.workflows.situations import design_situations


def check_project(project: Project, progress: Progress) -> Summary:
    """Each kind of project loads only its own modules."""
    if project.document.standard:
        from rc_plugin.workflows.verification import verify_project

        return verify_project(project, progress)
    table = project.document.checks or ChecksTable()
    with located("checks"):
        options = table.options()
        between(table.eccentricity or 0, 0, 0.5, "eccentricity")
    if table.forces:
        from rc_plugin.workflows.force_table import check_table

        return check_table(project, table.forces, options, progress)
    checks = check_situations(project, progress)
    progress("Finding the required steel")
    steel = [result.steel for result in checks.values()]
    proposal = None
    if table.propose_bars and steel[0].members:
        progress("Choosing real bars and checking them")
        proposal = propose_bars(list(checks.values()), _new_analysis(project, progress))
    summary = summarise_situations(checks, proposal, project.title, project.units)
    return with_modelling(summary, project)


def _new_analysis(project: Project, progress: Progress) -> Analyse | None:
    """For proposed bars, where the members' stiffness depends on them."""
    if not project.analysis.is_secant and project.build_options["elements"] != "fiber":
        return None
    return lambda sections: [*check_situations(project.with_sections(sections), progress).values()]


def check_situations(project: Project, progress: Progress) -> dict[str, Check]:
    """The check of the project's frame in each of its design situations."""
    table, rules = project.document.checks or ChecksTable(), project.rules
    with located("checks"):
        options = table.options()
    checks: dict[str, Check] = {}
    for name, response in design_situations(project, progress).items():
        progress(f"Checking {len(response.structure.sections)} members ({name})")
        wanted = response.modes or (project.document.ductility and not checks)
        own = replace(options, ductility=frame_ductility(project, response)) if wanted else options
        checks[name] = Check(with_torsion(project, response), rules, own, situation_of(response))
    return checks


def with_torsion(project: Project, response: Response) -> Response:
    """With accidental torsion where the file asks for it; by default, where EC8 does."""
    table, wanted = project.document.checks or ChecksTable(), False
    if response.excitation and shaken_axes(response):
        spectra = map(unscaled, response.excitation.spectra.values())
        usual = any(isinstance(s, EC8) for s in spectra) and not why_no_torsion(response)
        asked = usual or table.eccentricity is not None
        wanted = asked if table.accidental_torsion is None else table.accidental_torsion
    share = ec8.ACCIDENTAL_ECCENTRICITY if table.eccentricity is None else table.eccentricity
    with located("checks"):
        return with_accidental_torsion(response, share) if wanted and share else response
