"""Findings as tables. Nothing here knows any one kind of check."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any

import numpy as np

from rc_plugin.checks.findings import Finding, by_kind, by_place, governing, worst, worst_first
from rc_plugin.tables.columns import FACTOR, section_name
from rc_plugin.tables.table import UTILISATION_STYLE, Amount, Cell, Column, Table

RATIO = Column("ratio", "Ratio", style=UTILISATION_STYLE)
SIDES = (Column("demand", "Demand"), Column("resistance", "Resistance"), Column("unit", "Unit"))


def sides(finding: Finding) -> list[Cell]:
    """The cells under SIDES."""
    demand, resistance, dimension = finding.demand, finding.resistance, finding.dimension
    return [Amount(value, dimension, resistance) for value in (demand, resistance, None)]


def kinds_table(findings: Sequence[Finding]) -> Table:
    """The worst finding of each kind."""
    columns = [
        Column("kind", "Check"),
        RATIO,
        Column("name", "Worst at"),
        *SIDES,
        Column("failing", "Failing"),
        Column("clause", "Clause"),
    ]
    rows: list[list[Cell]] = []
    for kind, own in by_kind(findings).items():
        top, places = worst(own), {finding.place[:2] for finding in own}
        failing = {finding.place[:2] for finding in own if not finding.holds}
        share = f"{len(failing)} of {len(places)}"
        rows.append([kind, top.ratio, top.name, *sides(top), share, top.clause])
    return Table("Checks", columns, rows)


def failures_table(findings: Sequence[Finding]) -> Table:
    """The worst place under each rule that fails, the worst first."""
    rules: dict[str, list[Finding]] = {}
    for finding in findings:
        if not finding.holds:
            rules.setdefault(finding.label, []).append(finding)
    columns = [Column("rule", "Fails"), RATIO, Column("name", "Worst at"), *SIDES]
    columns += [Column("places", "Places"), Column("clause", "Clause")]
    pairs = sorted(((worst(own), own) for own in rules.values()), key=lambda pair: -pair[0].ratio)
    rows: list[list[Cell]] = [
        [top.label, top.ratio, top.name, *sides(top), len(by_place(own)), top.clause]
        for top, own in pairs
    ]
    return Table("What fails", columns, rows)


def findings_table(findings: Sequence[Finding], title: str = "Findings") -> Table:
    """The worst first."""
    columns = [
        Column("kind", "Check"),
        Column("rule", "Rule"),
        Column("tag", "Tag"),
        Column("name", "Place"),
        Column("section", "Section"),
        Column("situation", "Situation"),
        Column("case", "Case"),
        *SIDES,
        RATIO,
        FACTOR,
        Column("limit", "Limit"),
        Column("clause", "Clause"),
    ]
    rows: list[list[Cell]] = [
        [
            *(f.kind, f.rule, f.tag, f.name, _section(f), f.situation),
            *(f.case, *sides(f), f.ratio, f.factor, f.limit, f.clause),
        ]
        for f in worst_first(findings)
    ]
    return Table(title, columns, rows)


def finding_records(findings: Sequence[Finding]) -> Table:
    """For JSON, in kN, m and s."""
    keys = "kind", "rule", "tag", "name", "situation", "case", "clause", "demand", "resistance"
    plain = attrgetter(*keys, "ratio", "factor", "limit")
    rows: list[Any] = [(*plain(own), dict(own.terms), _section(own)) for own in findings]
    every = *keys, "ratio", "factor", "limit", "terms", "section"
    return Table("Findings", [Column(key, key) for key in every], rows)


def with_ratios(table: Table, tags: Sequence[Any], findings: Sequence[Finding]) -> Table:
    """A table of members, one a tag, with the worst finding that concerns each and its greatest
    ratio in every kind of check. A column counts for its storey, and a member for its joints.
    """
    kinds, concerning = list(by_kind(findings)), defaultdict(list)
    for finding in findings:
        for tag in finding.place.elements or [finding.tag]:
            concerning[tag].append(finding)
    columns = [Column("worst_check", "Worst check"), *SIDES, RATIO]
    columns += [
        Column(f"ratio_{kind.replace(' ', '_')}", f"Ratio, {kind}", style=UTILISATION_STYLE)
        for kind in kinds
    ]
    rows = []
    for row, tag in zip(table.rows, tags, strict=True):
        own = by_kind(concerning[tag])
        top = governing(concerning[tag]) if own else None
        first = [top.kind, *sides(top), top.ratio] if top else [None] * 5
        rows.append([*row, *first, *(worst(own[k]).ratio if k in own else None for k in kinds)])
    return replace(table, columns=[*table.columns, *columns], rows=rows)


def by_ratio(table: Table) -> Table:
    """A table with ratios, the greatest first."""
    at = table.columns.index(RATIO)
    ratios = [row[at] if isinstance(row[at], float) else 0.0 for row in table.rows]
    order = np.argsort(-np.array(ratios), kind="stable").tolist()
    return replace(table, rows=[table.rows[index] for index in order])


def _section(finding: Finding) -> str | None:
    return section_name(finding.section) if finding.section else None
