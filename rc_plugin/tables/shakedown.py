"""The tables of a shakedown analysis, for notebooks and summaries alike."""

from collections.abc import Mapping, Sequence

import numpy as np

from rc_plugin.inelastic.shakedown.limits import SHEAR
from rc_plugin.inelastic.shakedown.results import CriticalSection, Shakedown
from rc_plugin.tables.columns import AT, FORCES, LIMIT, MEMBER, SHEAR_FORCES, TAG, notes_table
from rc_plugin.tables.dispatch import tabulate
from rc_plugin.tables.table import FACTOR_STYLE, Cell, Column, Table
from rc_plugin.unit_systems import FORCE, MOMENT, TIME
from rc_plugin.wording import listing

_PLACES = (0.0, 0.5, 1.0)
_FORCES = {"N": FORCE, "My": MOMENT, "Mz": MOMENT, "Vy": FORCE, "Vz": FORCE}
_FACTORS = (
    Column("elastic_factor", "Elastic", style=FACTOR_STYLE),
    Column("factor", "Shakedown", style=FACTOR_STYLE),
    Column("upper_bound", "At most", style=FACTOR_STYLE),
    Column("mode", "Mode of failure"),
)


def factors_table(results: Mapping[str, Shakedown]) -> Table:
    rows: list[list[Cell]] = [
        [name, *(getattr(result, column.key) for column in _FACTORS)]
        for name, result in results.items()
    ]
    return Table("Factors", [Column("situation", "Situation"), *_FACTORS], rows)


def stages_table(result: Shakedown) -> Table:
    name = result.response.structure.name
    columns = [Column("stage", "Stage"), Column("period", "Period", TIME, ".3f"), *_FACTORS]
    rows: list[list[Cell]] = [
        [
            number,
            stage.periods[0] if stage.periods else None,
            *(getattr(stage, column.key) for column in _FACTORS),
            listing([name(tag) for tag in stage.failing], 4) or None,
        ]
        for number, stage in enumerate(result.stages, start=1)
    ]
    return Table("Stages", [*columns, Column("failing", "Fuses that fail")], rows)


def sections_table(title: str, sections: Sequence[CriticalSection]) -> Table:
    columns = [
        TAG,
        MEMBER,
        AT,
        LIMIT,
        *FORCES,
        *SHEAR_FORCES,
        Column("compression_controlled", "In compression"),
    ]
    rows: list[list[Cell]] = []
    for section in sections:
        axial, *others = section.forces.tolist()
        forces = [None, None, *others] if section.limit == SHEAR else [*others, None, None]
        place: list[Cell] = [section.tag, section.name, section.at, section.limit]
        rows.append([*place, axial, *forces, section.compression_controlled])
    return Table(title, columns, rows)


@tabulate.register
def _shakedown_tables(result: Shakedown) -> list[Table]:
    actions = ", ".join(action.name for action in result.response.actions)
    return [
        factors_table({actions: result}),
        *([stages_table(result)] if len(result.stages) > 1 else []),
        sections_table("Governing sections", result.governing),
        notes_table(
            warning=result.warnings, assumed=result.assumptions, not_checked=result.not_checked
        ),
    ]


def force_columns() -> list[Column]:
    columns = [TAG, MEMBER, AT]
    for kind in ("residual", "min", "max"):
        columns += [
            Column(f"{f}_{kind}", f"{f} {kind}", size, ".1f") for f, size in _FORCES.items()
        ]
    return columns


def forces_table(result: Shakedown) -> Table:
    """Residual forces, and the least and greatest redistributed ones, at ends and mid-spans."""
    structure = result.response.structure
    members = np.flatnonzero(~structure.is_spring)
    elements, at = np.repeat(members, len(_PLACES)), np.tile(_PLACES, len(members))
    residual = result.residual.section_forces(structure.lengths, elements, at)[:, 0]
    least, most = result.extremes(elements, at)
    values = np.hstack([forces[:, : len(_FORCES)] for forces in (residual, least, most)]).round(6)
    places = zip(structure.element_tags[elements].tolist(), at.tolist(), values + 0.0, strict=True)
    rows: list[list[Cell]] = [[t, structure.name(t), at, *row.tolist()] for t, at, row in places]
    return Table("Residual forces and redistributed envelopes", force_columns(), rows)
