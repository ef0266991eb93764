"""What the summaries of several commands say of a ductility check, if there is one."""

from typing import Any

from rc_plugin.checks.ductility import DuctilityCheck
from rc_plugin.checks.factors import Row
from rc_plugin.reports.exports import described_rules
from rc_plugin.tables.columns import section_name
from rc_plugin.tables.ductility import ductility_table
from rc_plugin.tables.table import Table
from rc_plugin.wording import listing

_SHOWN = 10
_FACTORS = {"EC8": "times 1.5 unless the bars are of class C", "NTC2018": "times 1.2"}


def ductility_tables(check: DuctilityCheck | None, *, whole: bool = False) -> list[Table]:
    if not (check and check.members):
        return []
    table = ductility_table(check)
    return [table if whole else table.view("Least curvature ductility", table.keys[1:9], _SHOWN)]


def ductility_data(check: DuctilityCheck | None) -> dict[str, Any]:
    if not (check and check.members):
        return {}
    data = {
        "code": check.demand.code,
        "factor": check.factor,
        "passed": check.passed,
        "rules": described_rules(check.rules),
        "members": ductility_table(check).records(),
    }
    return {"ductility": data}


def ductility_assumptions(check: DuctilityCheck | None) -> list[str]:
    if not (check and check.members):
        return []
    demand, by_note = check.demand, dict[str, dict[str, None]]()
    for member in check.members.values():
        name = section_name(member.section)
        by_note.setdefault(member.confinement.note, {})[name] = None
    raised = "" if demand.is_final else f", {_FACTORS[demand.code]}"
    return [
        f"Ductility demand ({demand.code}): {demand.ductility:.3g} {demand.basis}{raised}. Every "
        "member end is a critical region; columns bend in any direction, beams sag and hog. "
        f"Strengths are those of {type(check.rules).__name__}.",
        *(f"Ductility of {listing(list(names))}: {note}" for note, names in by_note.items()),
    ]


def drawn_ductility(check: DuctilityCheck | None) -> list[DuctilityCheck]:
    return [check] if check and check.members else []


def ductility_rows(check: DuctilityCheck | None) -> list[Row]:
    return list(check.members.values()) if check else []


def ductility_omissions(check: DuctilityCheck | str) -> list[str]:
    """Text in place of a check says why there is none."""
    if isinstance(check, str):
        return [f"Curvature ductility: {check}."]
    return [omission.reason for omission in check.omissions]
