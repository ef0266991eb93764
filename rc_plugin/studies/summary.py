"""The summary of a study."""

import statistics
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from rc_plugin.files.project import Project
from rc_plugin.reports.summary import Summary
from rc_plugin.studies.cases import Plan
from rc_plugin.studies.worker import FAILED, PASSED, STATUSES, Outcome
from rc_plugin.tables.table import Cell, Column, Table, display_unit, format_cell
from rc_plugin.unit_systems import UnitSystem

_SHOWN_PROBLEMS, _SHOWN_NOTES = 5, 12
_RETRY = "Cases that did not finish run again when their input changes, or with --retry."


def summarise_study(
    project: Project, plan: Plan, table: Table, outcomes: Sequence[Outcome]
) -> Summary:
    statuses = Counter(outcome.status for outcome in outcomes)
    complete, passed = statuses.keys() <= {PASSED, FAILED}, statuses.keys() == {PASSED}
    counts = ", ".join(f"{statuses[status]} {status}" for status in STATUSES if statuses[status])
    cases = f"{len(plan.cases)} cases"
    if len(outcomes) < len(plan.cases):
        cases = f"the first {len(outcomes)} of {cases}"
    warnings = [
        f"Sweeping {key} changed no result. Does the project use that key?"
        for key in plan.swept
        if _has_no_effect(key, plan, outcomes)
    ]
    if warned := sum(bool(outcome.results.get("warnings")) for outcome in outcomes):
        warnings.append(f"{warned} cases have warnings: see the table's last column.")
    noted = [outcome.notes for outcome in outcomes if outcome.notes]

    def notes(kind: str) -> Counter[str]:
        return Counter(line for of_case in noted for line in dict.fromkeys(of_case[kind]))

    return Summary(
        title=project.title,
        passed=passed,
        complete=complete,
        verdict=f"{'PASS' if passed else 'FAIL' if complete else 'INCOMPLETE'}: "
        f"of {cases}, {counts}.",
        tables=[ranges] if (ranges := _ranges(table, project.units)).rows else [],
        full_table=lambda: table,
        data=lambda: {"study": plan.command, "statuses": dict(statuses), "cases": table.records()},
        units=project.units,
        remarks=[*_problems(table), *([] if complete else [_RETRY])],
        warnings=warnings,
        assumptions=[line for line, count in notes("assumptions").items() if count == len(noted)],
        clauses=list(notes("clauses")),
        not_checked=[line for line, _ in notes("not_checked").most_common(_SHOWN_NOTES)],
    )


def _has_no_effect(key: str, plan: Plan, outcomes: Sequence[Outcome]) -> bool:
    """As when a section names its own concrete, and the sweep is over the default one."""
    alike: dict[str, list[Mapping[str, Any]]] = {}
    for case, outcome in zip(plan.cases, outcomes, strict=False):
        if outcome.results:
            others = [case.name, *(item for item in case.inputs.items() if item[0] != key)]
            alike.setdefault(repr(others), []).append(outcome.results)
    compared = [results == first for first, *rest in alike.values() for results in rest]
    return bool(compared) and all(compared)


def _ranges(table: Table, units: UnitSystem) -> Table:
    """Of each result, with the cases that give its two ends."""
    rows: list[list[Cell]] = []
    first = [column.key for column in table.columns].index("status") + 1
    for at, column in enumerate(table.columns[first:], start=first):
        values = {row[0]: cell for row in table.rows if isinstance(cell := row[at], float)}
        if values:
            unit, size = display_unit(column.dimension, units)
            low, high = (end(values, key=values.__getitem__) for end in (min, max))
            spread = values[low], statistics.median_low(values.values()), values[high]
            least, median, most = (format_cell(value / size, column.style) for value in spread)
            rows.append([column.title, unit, least, low, median, most, high])
    titles = ("Result", "Unit", "Least", "In case", "Median", "Greatest", "In case")
    keys = ("result", "unit", "least", "least_case", "median", "greatest", "greatest_case")
    return Table("Ranges", list(map(Column, keys, titles)), rows)


def _problems(table: Table) -> list[str]:
    """Cases that did not finish come before those that fail a check."""
    troubled = [row for row in table.records() if row["status"] != PASSED]
    troubled.sort(key=lambda row: row["status"] == FAILED)
    lines = [f"Case {row['case']}, {row['status']}: {row['message']}" for row in troubled]
    more = [f"And {len(lines) - _SHOWN_PROBLEMS} more."] if len(lines) > _SHOWN_PROBLEMS else []
    return [*lines[:_SHOWN_PROBLEMS], *more]
