"""The summary of checks of single sections."""

from collections.abc import Sequence

from rc_plugin.checks.ductility import DuctilityCheck
from rc_plugin.checks.remarks import fault_sentences
from rc_plugin.checks.single_section import SectionCheck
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
from rc_plugin.reports.verdict import verdict
from rc_plugin.sizing.steel import steel_warnings
from rc_plugin.tables.checks import demands_table
from rc_plugin.tables.columns import STEEL
from rc_plugin.tables.ductility import with_ductility_columns
from rc_plugin.tables.findings import with_ratios
from rc_plugin.unit_systems import UnitSystem


def summarise_sections(
    checks: Sequence[SectionCheck], ductility: DuctilityCheck | str, title: str, units: UnitSystem
) -> Summary:
    """`ductility` is that check of the same demands, or why there is none."""
    ductile = None if isinstance(ductility, str) else ductility
    findings = [check.finding(number) for number, check in enumerate(checks, start=1)]
    findings += ductile.findings if ductile else ()
    worst = min([*checks, *ductility_rows(ductile)], key=lambda row: row.factor)
    table = demands_table(checks)
    full = with_ductility_columns(table, ductile) if ductile else table
    faults = [(fault, check.section) for check in checks for fault in check.faults]
    return Summary(
        title=title,
        passed=all(finding.holds for finding in findings),
        verdict=verdict(findings, len(checks), worst, noun="demand"),
        findings=findings,
        tables=[
            table.view("Safety factor, with the forces at failure", table.keys[: -len(STEEL)]),
            table.view("Required steel", ["name", *table.keys[-len(STEEL) :]]),
            *ductility_tables(ductile),
        ],
        full_table=lambda: with_ratios(full, range(1, len(checks) + 1), findings),
        data=lambda: {
            "factor": worst.factor,
            "rules": described_rules(checks[0].rules),
            "demands": table.records(),
            **ductility_data(ductile),
        },
        units=units,
        assumptions=[rules_sentence(checks[0].rules), *ductility_assumptions(ductile)],
        warnings=[
            *steel_warnings([(check.name, check.steel) for check in checks if check.steel]),
            *fault_sentences(faults),
            *(ductile.warnings if ductile else ()),
        ],
        not_checked=["Shear, torsion and second-order effects.", *ductility_omissions(ductility)],
        results=[*checks, *drawn_ductility(ductile)],
        details=ductility_tables(ductile, whole=True),
    )
