"""The report: one HTML file that needs no network and prints cleanly."""

import os
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2

from rc_plugin.bridges.results import BridgeDesign
from rc_plugin.checks.force_table import ForceCheck
from rc_plugin.errors import InputError
from rc_plugin.files.text import write_atomically
from rc_plugin.inelastic.pushover.assessment import Assessment, Assessments
from rc_plugin.inelastic.shakedown.results import Shakedown
from rc_plugin.plots.frames import BANDS
from rc_plugin.reports import basis
from rc_plugin.reports.bridge_summary import summarise_bridge
from rc_plugin.reports.check_summary import summarise_check
from rc_plugin.reports.design_summary import summarise_design
from rc_plugin.reports.explorer import explorer_of, is_explored
from rc_plugin.reports.explorer_data import page_data
from rc_plugin.reports.figures import Picture, picture, views_of
from rc_plugin.reports.force_summary import summarise_forces
from rc_plugin.reports.page_tables import PageTable, laid_out, page_table
from rc_plugin.reports.provenance import Source, versions
from rc_plugin.reports.pushover_summary import summarise_pushovers
from rc_plugin.reports.shakedown_summary import summarise_shakedown
from rc_plugin.reports.sheets.book import Sheet, worst_of_groups
from rc_plugin.reports.sheets.drawing import drawings
from rc_plugin.reports.summary import Summary
from rc_plugin.reports.verification_summary import summarise_verification
from rc_plugin.sizing.building.result import BuildingDesign
from rc_plugin.sizing.check import Check
from rc_plugin.standards.verification import Verification
from rc_plugin.tables.dispatch import as_units
from rc_plugin.tables.findings import failures_table, kinds_table
from rc_plugin.tables.table import Table
from rc_plugin.unit_systems import UnitSystem

_MOST_SHEETS, _MOST_PICTURES = 24, 40
_SUMMARIES: dict[type, tuple[str, Callable[[Any, str, UnitSystem], Summary]]] = {
    Check: ("Member check", summarise_check),
    Verification: ("Verification", summarise_verification),
    BuildingDesign: ("Design", summarise_design),
    ForceCheck: ("Check of a table of forces", summarise_forces),
    Shakedown: ("Shakedown", lambda found, *rest: summarise_shakedown({"given": found}, *rest)),
    Assessment: ("Pushover", lambda run, *rest: summarise_pushovers(Assessments((run,)), *rest)),
    BridgeDesign: ("Design of bridge piers", summarise_bridge),
}


def write_report(
    result: Any, path: str | os.PathLike[str], *, title: str = "", units: str = "kN-m"
) -> None:
    """Write a verification, a check, a shakedown, an assessment or a design as one HTML file."""
    if type(result) not in _SUMMARIES:
        known = (
            "verify(), design(), check(), check_forces(), shakedown(), assess() or design_bridge()"
        )
        raise InputError(f"must be the result of {known}, not {type(result).__name__}.", "result")
    usual_title, summarise = _SUMMARIES[type(result)]
    summary = summarise(result, str(title or usual_title), as_units(units))
    write_atomically(Path(path), as_html(summary))


def as_html(summary: Summary, command: str = "", source: Source | None = None) -> str:
    units, found = summary.units, explorer_of(summary)
    others = [result for result in summary.results if not is_explored(result)]
    others += [r for r in basis.responses_of(summary.results) if r.modes and r not in others][:1]
    defined = source.project.sections.values() if source else ()
    inputs = [*summary.inputs, *basis.input_tables(summary.results, defined, units)]
    full = [summary.full_table()] if summary.reports_full_table else []
    groups = worst_of_groups(found.sheets) if found else []
    return _template().render(
        summary=summary,
        command=command,
        source=source,
        kinds=page_table(kinds_table(summary.findings), units),
        failures=page_table(failures_table(summary.findings), units),
        explorer=found,
        links=_links(found.sheets) if found else {},
        places=found and page_table(found.table, units),
        stills=[picture(view, units) for view in found.stills] if found else [],
        printed=groups[:_MOST_SHEETS],
        groups=len(groups),
        data=found and page_data(found, units),
        plotly=_plotly() if found else "",
        pictures=_pictures(others, units),
        results=_tables([*summary.tables, *summary.details, *full], units),
        inputs=_tables([*inputs, *([*source.tables, source.files] if source else [])], units),
        clauses=list(dict.fromkeys([*basis.clauses_of(summary.results), *summary.clauses])),
        versions=versions(),
        written=datetime.now(UTC),
    )


def _links(sheets: Sequence[Sheet]) -> dict[str, int]:
    """The sheet that each name in a table opens. A name that several share opens none."""
    found: dict[str, set[int]] = {}
    for number, sheet in enumerate(sheets):
        for name in {sheet.name, *(finding.name for finding in sheet.findings)}:
            found.setdefault(name, set()).add(number)
    return {name: own.pop() for name, own in found.items() if len(own) == 1}


def _pictures(results: Sequence[Any], units: UnitSystem) -> list[Picture]:
    views = views_of(results)
    drawn = [picture(view, units) for view in views[:_MOST_PICTURES]]
    if len(views) > len(drawn):
        drawn.append(Picture("", f"The first {len(drawn)} of {len(views)} pictures are shown."))
    return drawn


def _tables(tables: Sequence[Table], units: UnitSystem) -> list[PageTable]:
    distinct = {id(table): table for table in tables if table.rows}.values()
    return [part for table in distinct for part in laid_out(table, units)]


def _plotly() -> str:
    from plotly.offline import get_plotlyjs

    return get_plotlyjs()


def _asset(name: str) -> str:
    return (files("rc_plugin.reports") / "page" / name).read_text(encoding="utf-8")


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {
        "separators": (",", ":"),
        "allow_nan": False,
        "ensure_ascii": False,
    }
    environment.globals.update(asset=_asset, bands=BANDS, drawings=drawings)
    return environment.get_template("report.html")
