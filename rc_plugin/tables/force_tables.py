"""The tables of a check of forces from another program."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rc_plugin.checks.force_table import ForceCheck
from rc_plugin.tables.columns import (
    CASE,
    FACTOR,
    FORCES,
    KIND,
    LIMIT,
    MEMBER,
    SECTION,
    SHEAR,
    SHEAR_FORCES,
    STEEL,
    section_name,
    shear_cells,
    steel_cells,
)
from rc_plugin.tables.table import Cell, Column, Table


def members_table(check: ForceCheck) -> Table:
    columns = [
        MEMBER,
        KIND,
        SECTION,
        CASE,
        FACTOR._replace(title="Bending"),
        *FORCES,
        LIMIT,
        *STEEL,
        *SHEAR,
    ]
    rows: list[list[Cell]] = [
        [
            m.name,
            m.kind,
            section_name(m.section),
            m.case,
            m.factor,
            *m.forces.tolist(),
            m.limit,
            *steel_cells(m.section.steel_area, check.steel.get(m.name)),
            *shear_cells(check.shear.get(m.name)),
        ]
        for m in sorted(check.members.values(), key=lambda member: member.factor)
    ]
    return Table("Members", columns, rows)


def rows_table(check: ForceCheck) -> Table:
    columns = [
        MEMBER,
        CASE,
        Column("station", "Station"),
        *FORCES,
        *SHEAR_FORCES,
        FACTOR._replace(title="Bending"),
        SHEAR[0],
        Column("step", "Step"),
    ]
    return Table("Rows of the table, in our signs", columns, _Rows(check))


def worst_rows(check: ForceCheck, most: int) -> Table:
    """All the rows of a short table, and those with the least factors of a long one."""
    table = rows_table(check)
    if len(table.rows) <= most:
        return table
    factors = np.fmin(*np.array([check.row_factors, check.row_shear_factors], dtype=np.float64))
    rows = [table.rows[row] for row in np.argsort(factors)[:most].tolist()]
    return Table(f"The worst {most} rows of the table, in our signs", table.columns, rows)


class _Rows(Sequence[Sequence[Cell]]):
    """Rows that are made as they are asked for, since there may be a million."""

    def __init__(self, check: ForceCheck) -> None:
        self._check = check

    def __len__(self) -> int:
        return len(self._check.row_factors)

    def __getitem__(self, at: Any) -> Any:
        if not isinstance(at, slice):
            return self[at : at + 1 or None][0]
        check, rows = self._check, self._check.rows
        names = rows.members[at], rows.cases[at], rows.stations[at]
        factors = check.row_factors[at], check.row_shear_factors[at]
        return list(zip(*names, *rows.forces[at].T.tolist(), *factors, rows.steps[at], strict=True))
