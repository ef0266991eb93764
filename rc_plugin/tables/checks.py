"""The tables of a member check, over all its design situations."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from rc_plugin.checks.bending import MemberCheck
from rc_plugin.checks.frame_check import FrameCheck
from rc_plugin.checks.single_section import SectionCheck
from rc_plugin.sizing.steel import SteelDemand
from rc_plugin.tables.columns import (
    AT,
    CASE,
    FACTOR,
    FORCES,
    KIND,
    LIMIT,
    MEMBER,
    SECTION,
    SHEAR,
    STEEL,
    TAG,
    UTILISATION,
    notes_table,
    section_name,
    shear_cells,
    steel_cells,
    utilisation,
)
from rc_plugin.tables.dispatch import tabulate
from rc_plugin.tables.findings import kinds_table, with_ratios
from rc_plugin.tables.table import FACTOR_STYLE, Cell, Column, Table
from rc_plugin.unit_systems import AREA, FORCE, LENGTH


class Verdict(NamedTuple):
    """The least factor of one member over all that was checked, and the limit that sets it."""

    tag: int
    name: str
    factor: float
    limit: str


def member_verdicts(check: FrameCheck) -> list[Verdict]:
    """By element, worst first. A finding on a whole member counts for each of its elements."""
    verdicts = [
        Verdict(tag, check.structure.name(tag), *row) for tag, row in check.least_factors.items()
    ]
    return sorted(verdicts, key=lambda verdict: verdict.factor)


def members_table(checks: Mapping[str, FrameCheck], steel: SteelDemand) -> Table:
    """`factor` is that in bending with axial force, and `least_factor` the least of all."""
    columns = [
        TAG,
        MEMBER,
        KIND,
        SECTION,
        Column("least_factor", "Least", style=FACTOR_STYLE),
        FACTOR._replace(title="Bending"),
        AT,
        *FORCES,
        LIMIT,
        CASE,
        *STEEL,
        Column("steel_required_box", "As for box", AREA),
        *SHEAR,
        Column("shear_at", "Shear at", style=".2f"),
        Column("brace_factor", "Brace", style=FACTOR_STYLE),
    ]
    least = least_factors(checks)
    rows: list[list[Cell]] = []
    for tag in sorted(least, key=least.__getitem__):
        situation = min(checks, key=lambda name: checks[name].members[tag].factor)
        member, boxed = checks[situation].members[tag], steel.box_members.get(tag)
        shearing = {name: c.shear[tag] for name, c in checks.items() if tag in c.shear}
        worst = min(shearing, key=lambda name: shearing[name].factor, default="")
        shear, section = shearing.get(worst), member.section
        rows.append(
            [
                tag,
                member.name,
                member.kind,
                section_name(section),
                least[tag],
                member.factor,
                member.at,
                *member.forces.tolist(),
                member.limit,
                member.case or situation,
                *steel_cells(section.steel_area, steel.members.get(tag)),
                boxed.area if boxed else None,
                *shear_cells(shear)[:-1],
                *((shear.case or worst, shear.at) if shear else (None, None)),
                min(
                    (c.braces[tag].factor for c in checks.values() if tag in c.braces), default=None
                ),
            ]
        )
    findings = [finding for check in checks.values() for finding in check.findings]
    return with_ratios(Table("Members", columns, rows), [row[0] for row in rows], findings)


def least_factors(checks: Mapping[str, FrameCheck]) -> dict[int, float]:
    tags = next(iter(checks.values())).members
    return {tag: min(check.member_factors[tag] for check in checks.values()) for tag in tags}


def braces_table(checks: Mapping[str, FrameCheck]) -> Table:
    columns = [
        TAG,
        MEMBER,
        FACTOR,
        Column("N", "N", FORCE, ".1f"),
        Column("tension", "In tension", FORCE, ".1f"),
        Column("compression", "In buckling", FORCE, ".1f"),
        Column("length", "Length", LENGTH),
        Column("slenderness", "Slenderness", style=".2f"),
        LIMIT,
    ]
    every = sorted((b for c in checks.values() for b in c.braces.values()), key=lambda b: -b.factor)
    worst = sorted({brace.tag: brace for brace in every}.values(), key=lambda b: (b.factor, b.tag))
    rows: list[list[Cell]] = [
        [
            b.tag,
            b.name,
            b.factor,
            b.axial,
            b.tension,
            b.compression,
            b.length,
            b.slenderness,
            b.limit,
        ]
        for b in worst
    ]
    return Table("Steel braces", columns, rows)


@tabulate.register
def _check_tables(check: FrameCheck) -> list[Table]:
    heads = [Column("outcome", "Outcome"), FACTOR, Column("governing", "Governed by")]
    outcome = "passes" if check.passed else "fails", check.factor, check.governing.name
    return [
        Table("Check", heads, [outcome]),
        kinds_table(check.findings),
        verdicts_table(member_verdicts(check)),
        notes_table(warning=check.warnings, not_checked=check.not_checked),
    ]


@tabulate.register(MemberCheck)
@tabulate.register(SectionCheck)
def _row_table(check: MemberCheck | SectionCheck) -> list[Table]:
    columns = [SECTION, FACTOR, *FORCES, LIMIT]
    row: list[Cell] = [
        section_name(check.section),
        check.factor,
        *check.forces.tolist(),
        check.limit,
    ]
    return [Table(f"{check.name}, with the forces at failure", columns, [row])]


@tabulate.register
def _steel_table(steel: SteelDemand) -> list[Table]:
    columns = [TAG, Column("true", "As needed", AREA)]
    columns += [Column("box", "As for box", AREA), Column("governed_by", "Set by")]
    rows: list[list[Cell]] = [
        [tag, true.area, steel.box_members[tag].area, true.governed_by]
        for tag, true in sorted(steel.members.items(), key=lambda pair: -pair[1].area)
    ]
    return [Table(f"Required steel; the envelope saves {steel.saving:.1%}", columns, rows)]


def verdicts_table(verdicts: Sequence[Verdict]) -> Table:
    columns = [MEMBER, UTILISATION, FACTOR, LIMIT]
    rows: list[list[Cell]] = [
        [row.name, utilisation(row.factor), row.factor, row.limit] for row in verdicts
    ]
    return Table("Members, worst first", columns, rows)


def by_shear(members: Table) -> Table:
    """The rows that were checked in shear, the worst first."""
    pairs = zip(members.records(), members.rows, strict=True)
    factors = [(f, row) for record, row in pairs if isinstance(f := record["shear_factor"], float)]
    rows = [row for _, row in sorted(factors, key=lambda pair: pair[0])]
    return Table(members.title, members.columns, rows)


def demands_table(checks: Sequence[SectionCheck]) -> Table:
    columns = [
        Column("name", "Demand"),
        SECTION,
        FACTOR,
        *FORCES,
        LIMIT,
        Column("y", "y", LENGTH, ".3f"),
        Column("z", "z", LENGTH, ".3f"),
        *STEEL,
    ]
    rows: list[list[Cell]] = [
        [
            check.name,
            check.section.name,
            check.factor,
            *check.forces.tolist(),
            check.limit,
            *(check.location or (None, None)),
            *steel_cells(check.section.steel_area, check.steel),
        ]
        for check in checks
    ]
    return Table("Demands", columns, rows)
