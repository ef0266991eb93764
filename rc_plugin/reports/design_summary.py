"""The summary of a building's design."""

from dataclasses import replace

from rc_plugin.reports.summary import Summary
from rc_plugin.reports.verification_summary import summarise_verification
from rc_plugin.sizing.building.result import BuildingDesign
from rc_plugin.standards.verification import FAIL
from rc_plugin.tables.design import groups_table, quantities_table, schedule_table, sections_table
from rc_plugin.unit_systems import UnitSystem
from rc_plugin.wording import counted

_GOVERNING = ("group", "section", "size_by", "bars_by", "hoops_by", "ratio")


def summarise_design(result: BuildingDesign, title: str, units: UnitSystem) -> Summary:
    verified = summarise_verification(result.verification, title, units)
    standard, schedule = result.verification.standard, schedule_table(result)
    sections, groups = sections_table(result), groups_table(result)
    count, remarks = len(result.distinct_sections), list(result.blocked)
    price = f"It costs {result.cost:,.0f}, with {counted(count, 'section')}."
    verdict = f"{verified.verdict} {price}"
    if result.status == FAIL:
        verdict = (
            f"FAIL: no design was found that complies with {standard.title}. This is the nearest."
        )
    elif result.box_cost is None:
        remarks.append("On the box of peaks, no design was found that passes.")
    assert verified.brief is not None
    brief = verified.brief._replace(
        closing=[*remarks, *[price] * (result.status != FAIL), *verified.brief.closing],
        tables=[sections, quantities_table(result, units)],
    )
    return replace(
        verified,
        verdict=verdict,
        brief=brief._replace(outcome=verdict) if result.status == FAIL else brief,
        tables=[
            *verified.tables,
            sections,
            groups.view(groups.title, _GOVERNING),
            quantities_table(result, units),
        ],
        full_table=lambda: schedule,
        reports_full_table=True,
        data=lambda: {
            **verified.data(),
            "quantities": result.quantities._asdict(),
            "cost": result.cost,
            "box_cost": result.box_cost,
            "section_count": count,
            "sections": sections.records(),
            "groups": groups.records(),
            "schedule": schedule.records(),
            "blocked": result.blocked,
        },
        remarks=[*verified.remarks, *remarks],
        assumptions=[*result.assumptions, *verified.assumptions],
        results=[result, *verified.results],
    )
