"""The tables of curvature and ductility."""

import math
from dataclasses import replace

import numpy as np

from rc_plugin.checks.ductility import DuctilityCheck
from rc_plugin.ductility.domain import CurvatureDomain
from rc_plugin.ductility.moment_curvature import CurvePoint, MomentCurvature
from rc_plugin.tables.columns import FACTOR, LIMIT, SECTION, TAG
from rc_plugin.tables.dispatch import tabulate
from rc_plugin.tables.table import Cell, Column, Table
from rc_plugin.unit_systems import CURVATURE, FORCE, MOMENT


@tabulate.register
def _curve_table(curve: MomentCurvature) -> list[Table]:
    columns = [
        Column("point", "Point"),
        Column("curvature", "Curvature", CURVATURE),
        Column("moment", "Moment", MOMENT),
        Column("cause", "Cause"),
    ]
    ideal = CurvePoint(*curve.bilinear[:2], f"ductility {curve.ductility:.3g}")
    points = [*named_points(curve), ("Bilinear yield", ideal)]
    return [Table("Moment-curvature", columns, [[name, *at] for name, at in points if at])]


@tabulate.register
def _domain_table(domain: CurvatureDomain) -> list[Table]:
    columns = [
        Column("angle", "Angle (°)", style=".0f"),
        Column("yield", "Yield", CURVATURE),
        Column("ultimate", "Ultimate", CURVATURE),
        Column("ductility", "Ductility"),
    ]
    at = np.r_[np.arange(8) * math.pi / 4, domain.worst.angle]
    rows = np.c_[np.degrees(at), domain.yielding(at), domain.ultimate(at), domain.ductility(at)]
    return [Table("Curvatures; the last direction is the worst", columns, rows.tolist())]


def named_points(curve: MomentCurvature) -> list[tuple[str, CurvePoint | None]]:
    points = curve.cracking, curve.first_yield, curve.peak, curve.ultimate
    return list(zip(("Cracking", "First yield", "Peak", "Ultimate"), points, strict=True))


def ductility_table(check: DuctilityCheck) -> Table:
    columns = (
        TAG,
        Column("name", "Name"),
        SECTION,
        FACTOR,
        Column("ductility", "Supply", style=".1f"),
        Column("demand", "Demand", style=".1f"),
        Column("N", "N", FORCE, ".1f"),
        Column("angle_degrees", "Angle (°)", style=".0f"),
        LIMIT,
        Column("N_least", "Least N", FORCE, ".1f"),
        Column("N_greatest", "Greatest N", FORCE, ".1f"),
        Column("confinement", "Confinement"),
    )
    rows: list[list[Cell]] = [
        [
            tag,
            m.name,
            m.section.name,
            m.factor,
            m.ductility,
            m.demand,
            m.axial,
            math.degrees(m.angle),
            m.cause,
            *m.axial_range,
            m.confinement.model,
        ]
        for tag, m in sorted(check.members.items(), key=lambda pair: pair[1].factor)
    ]
    return Table("Curvature ductility", columns, rows)


def with_ductility_columns(table: Table, check: DuctilityCheck) -> Table:
    """The table of demands with the ductility of each, for a check that numbers them from 1."""
    columns = [
        Column("ductility_factor", "Ductility factor", style=FACTOR.style),
        Column("ductility", "Ductility"),
        Column("ductility_demand", "Ductility demand"),
    ]
    found = [check.members.get(number + 1) for number in range(len(table.rows))]
    cells = [(m.factor, m.ductility, m.demand) if m else (None, None, None) for m in found]
    rows = [[*row, *more] for row, more in zip(table.rows, cells, strict=True)]
    return replace(table, columns=[*table.columns, *columns], rows=rows)
