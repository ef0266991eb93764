"""The summary of a verification to a standard."""

from dataclasses import asdict

from rc_plugin.checks.findings import by_kind
from rc_plugin.reports.exports import described_rules
from rc_plugin.reports.in_words import rules_sentence
from rc_plugin.reports.summary import Brief, Summary
from rc_plugin.standards.coverage import NEVER_CHECKED
from rc_plugin.standards.verification import FAIL, INCOMPLETE, Verification
from rc_plugin.tables.columns import SHOWN_MODES, modes_table
from rc_plugin.tables.findings import findings_table
from rc_plugin.tables.table import UTILISATION_STYLE, format_cell, quantity
from rc_plugin.tables.verification import (
    action_table,
    members_table,
    ratios_by_kind,
    rules_table,
    worst_by_rule,
)
from rc_plugin.unit_systems import FORCE, UnitSystem
from rc_plugin.wording import counted, joined


def summarise_verification(result: Verification, title: str, units: UnitSystem) -> Summary:
    response, top, standard = result.response, result.governing, result.standard
    worst, members = worst_by_rule(result.findings), members_table(result)
    ratio = format_cell(top.ratio, UTILISATION_STYLE)
    tighter = top.holds and any(finding.ratio > top.ratio for finding in worst)
    margin = f"The worst ratio is {ratio}: {top.label} in {top.name}."
    margin += " Detailing is nearer its limit." * tighter
    outcome, kinds = _outcome(result), list(by_kind(f for f in result.findings if not f.holds))
    where = f", in {joined(kinds)}" if kinds else ""
    shears = [f"{quantity(v, FORCE, units)} along {a}" for a, v in result.base_shear.items()]
    period = f"The first period is {response.periods[0]:.2f} s."
    return Summary(
        title=title,
        passed=result.passed,
        complete=result.status != INCOMPLETE,
        verdict=f"{outcome}{where}. {margin}",
        brief=Brief(
            outcome=f"{outcome}.",
            closing=[margin],
            remarks=[f"Base shear: {joined(shears)}. {period}"],
            gaps=[gap for gap in result.not_checked if gap != NEVER_CHECKED.reason],
            scope=[NEVER_CHECKED.reason.removesuffix(".")],
            qualifies=False,
        ),
        findings=result.findings,
        tables=[
            action_table(result, units),
            modes_table(response, SHOWN_MODES),
            rules_table(worst),
        ],
        full_table=lambda: findings_table(result.findings),
        reports_full_table=False,
        data=lambda: {
            "status": result.status,
            "standard": {"code": standard.code, **asdict(standard)},
            "ratio": result.ratio,
            "factor": min(finding.factor for finding in result.findings),
            "governing": top.tag,
            "governing_name": top.name,
            "limit": top.limit,
            "base_shear": result.base_shear,
            "parameters": result.parameters,
            "rules": described_rules(standard.rules),
            "periods": response.periods,
            "mass_ratios": response.mass_ratios,
            "members": members.records(),
        },
        units=units,
        assumptions=[*result.assumptions, rules_sentence(standard.rules)],
        warnings=result.warnings,
        not_checked=result.not_checked,
        results=[result],
        clauses=standard.rules.clauses,
        details=[ratios_by_kind(members)],
    )


def _outcome(result: Verification) -> str:
    title = result.standard.title
    if result.status == FAIL:
        return f"FAIL: the building does not comply with {title}"
    if result.status == INCOMPLETE:
        gaps = counted(len(result.gaps), "thing")
        return f"INCOMPLETE: what was checked holds, but {title} asks for {gaps} more"
    return f"PASS: the building complies with {title}"
