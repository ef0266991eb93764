"""The summary of a check of forces from a table."""

from rc_plugin.checks.ductility import DuctilityCheck
from rc_plugin.checks.force_table import ForceCheck
from rc_plugin.reports.check_summary import RATIO_KEYS, SHEAR_KEYS, SHOWN_MEMBERS, collapses
from rc_plugin.reports.ductility_summary import (
    drawn_ductility,
    ductility_assumptions,
    ductility_data,
    ductility_omissions,
    ductility_rows,
    ductility_tables,
)
from rc_plugin.reports.exports import described_rules
from rc_plugin.reports.in_words import rules_sentence
from rc_plugin.reports.summary import Summary
from rc_plugin.reports.verdict import NOT_A_STANDARD, brief_of, verdict
from rc_plugin.sizing.steel import steel_warnings
from rc_plugin.tables.checks import by_shear
from rc_plugin.tables.findings import by_ratio, with_ratios
from rc_plugin.tables.force_tables import members_table, rows_table, worst_rows
from rc_plugin.unit_systems import UnitSystem
from rc_plugin.wording import counted

_KEYS = ("name", "section", "case", "factor", "limit", "steel_provided", "steel_required")
_MOST_SHOWN_ROWS = 2000


def summarise_forces(
    check: ForceCheck,
    title: str,
    units: UnitSystem,
    ductility: DuctilityCheck | str = "not asked for",
) -> Summary:
    """`ductility` is that check of the same members, or why there is none."""
    ductile = None if isinstance(ductility, str) else ductility
    findings = [*check.findings, *(ductile.findings if ductile else ())]
    worst = min([check.governing, *ductility_rows(ductile)], key=lambda row: row.factor)
    members, rows = members_table(check), rows_table(check)
    members = with_ratios(
        members, [check.members[str(row[0])].tag for row in members.rows], findings
    )
    scaled = f'what each row adds to "{check.gravity}"' if check.gravity else "each row's forces"
    remarks = [*check.mapping, f"There are {len(rows.rows)} rows. A factor multiplies {scaled}."]
    remarks += collapses(check.members, check.shear)
    tables = [
        by_ratio(members).view("Worst members", RATIO_KEYS, SHOWN_MEMBERS),
        members.view("Least safety factors and the steel needed", _KEYS, SHOWN_MEMBERS),
        by_shear(members).view(
            "Least safety factors in shear", [*SHEAR_KEYS, "shear_case"], SHOWN_MEMBERS
        ),
    ]
    last_line = _with_left_out(verdict(findings, len(set(check.rows.members)), worst), check)
    not_checked = [*check.not_checked, *ductility_omissions(ductility)]
    return Summary(
        title=title,
        passed=all(finding.holds for finding in findings),
        verdict=last_line,
        brief=brief_of(last_line, not_checked, remarks),
        findings=findings,
        tables=[*(table for table in tables if table.rows), *ductility_tables(ductile)],
        full_table=lambda: members,
        data=lambda: {
            "factor": worst.factor,
            "governing_name": worst.name,
            "limit": worst.limit,
            "rules": described_rules(check.rules),
            "members": members.records(),
            "rows": rows,
            "program": check.program,
            "mapping": check.mapping,
            "left_out": check.left_out,
            **ductility_data(ductile),
        },
        units=units,
        remarks=remarks,
        assumptions=[
            rules_sentence(check.rules),
            "Signs: tension is positive, positive My stretches the top of the section, and "
            "positive Mz its side of negative y.",
            *ductility_assumptions(ductile),
        ],
        warnings=[
            *check.warnings,
            *steel_warnings(list(check.steel.items()), given=False),
            *(ductile.warnings if ductile else ()),
        ],
        not_checked=not_checked,
        results=[check, *drawn_ductility(ductile)],
        details=[worst_rows(check, _MOST_SHOWN_ROWS), *ductility_tables(ductile, whole=True)],
    )


def _with_left_out(line: str, check: ForceCheck) -> str:
    if not (count := len(check.left_out)):
        return line
    left = (
        f"{counted(count, 'member')} without a section {'was' if count == 1 else 'were'} left out."
    )
    return line.replace(NOT_A_STANDARD, f"{left} {NOT_A_STANDARD}")
