"""The tables of a verification."""

from collections.abc import Sequence
from dataclasses import replace

from rc_plugin.checks.findings import Finding, worst, worst_first
from rc_plugin.seismic.combination import AXES
from rc_plugin.standards.verification import Verification
from rc_plugin.tables.columns import (
    KIND,
    MEMBER,
    SECTION,
    TAG,
    mass_column,
    notes_table,
    section_name,
)
from rc_plugin.tables.dispatch import tabulate
from rc_plugin.tables.findings import RATIO, SIDES, by_ratio, kinds_table, sides, with_ratios
from rc_plugin.tables.table import Cell, Column, Table
from rc_plugin.unit_systems import FORCE, TIME, UnitSystem

_METRIC = UnitSystem()


@tabulate.register
def _tables(result: Verification) -> list[Table]:
    title = f"{result.standard.title}: {result.status}"
    kinds = kinds_table(result.findings)
    notes = notes_table(warning=result.warnings, not_checked=result.not_checked)
    return [replace(kinds, title=title), action_table(result), notes]


def action_table(result: Verification, units: UnitSystem = _METRIC) -> Table:
    mass, scale = mass_column("mass", "", units)
    columns = [
        Column("axis", "Along"),
        Column("period", "Period", TIME, ".3f"),
        mass,
        Column("mass_ratio", "In the modes", style=".1%"),
        Column("base_shear", "Base shear", FORCE, ".0f"),
    ]
    response, modes = result.response, result.response.modes
    assert modes is not None
    rows: list[list[Cell]] = []
    for name, shear in result.base_shear.items():
        axis = AXES.index(name)
        period = float(response.periods[modes.mass_ratios[:, axis].argmax()])
        total = scale * float(modes.free_mass[axis])
        rows.append([name, period, total, response.mass_ratios[name], shear])
    return Table("Design earthquake", columns, rows)


def worst_by_rule(findings: Sequence[Finding]) -> list[Finding]:
    rules: dict[tuple[str, str, str], list[Finding]] = {}
    for finding in findings:
        rules.setdefault((finding.kind, finding.rule, finding.situation), []).append(finding)
    return [worst(own) for own in rules.values()]


def rules_table(findings: Sequence[Finding]) -> Table:
    """Of the worst finding under each rule."""
    names = {"kind": "Check", "rule": "Rule", "situation": "Situation", "name": "Place"}
    columns = [
        *(Column(*pair) for pair in names.items()),
        *SIDES,
        RATIO,
        Column("clause", "Clause"),
    ]
    rows: list[list[Cell]] = [
        [f.kind, f.rule, f.situation, f.name, *sides(f), f.ratio, f.clause]
        for f in worst_first(findings)
    ]
    return Table("The worst under each rule", columns, rows)


def members_table(result: Verification) -> Table:
    """Every element with a section, the worst first."""
    structure = result.response.structure
    columns = [TAG, MEMBER, KIND]
    rows: list[list[Cell]] = [
        [tag, structure.name(tag), structure.kinds[structure.element_index(tag)], section_name(own)]
        for tag, own in structure.sections.items()
    ]
    plain = Table("Members", [*columns, SECTION], rows)
    return by_ratio(with_ratios(plain, list(structure.sections), result.findings))


def ratios_by_kind(members: Table) -> Table:
    keys = [column.key for column in members.columns if column.key.startswith("ratio_")]
    table = members.view("Ratios of every member, its joints and its storey", ["name", *keys])
    titled = [c._replace(title=c.title.removeprefix("Ratio, ").capitalize()) for c in table.columns]
    return Table(table.title, titled, table.rows)
