"""Columns and tables that notebooks and commands share."""

import math
from collections.abc import Sequence

from rc_plugin.capacity.results import RequiredSteel
from rc_plugin.checks.shear import ShearCheck
from rc_plugin.frames.response import Response
from rc_plugin.sections.section import Section
from rc_plugin.tables.dispatch import tabulate
from rc_plugin.tables.table import FACTOR_STYLE, UTILISATION_STYLE, Cell, Column, Table
from rc_plugin.unit_systems import AREA, FORCE, MASS, MOMENT, TIME, Dimension, UnitSystem
from rc_plugin.units import g

SHOWN_MODES = 12
RIGIDITY = Dimension(force=1, length=2)

TAG, MEMBER, KIND = Column("tag", "Tag"), Column("name", "Member"), Column("kind", "Kind")
SECTION, CASE, LIMIT = (
    Column("section", "Section"),
    Column("case", "Case"),
    Column("limit", "Limit"),
)
AT = Column("at", "At", style=".2f")
FACTOR = Column("factor", "Factor", style=FACTOR_STYLE)
UTILISATION = Column("utilisation", "Utilisation", style=UTILISATION_STYLE)
FORCES = (
    Column("N", "N", FORCE, ".1f"),
    Column("My", "My", MOMENT, ".1f"),
    Column("Mz", "Mz", MOMENT, ".1f"),
)
SHEAR_FORCES = Column("Vy", "Vy", FORCE, ".1f"), Column("Vz", "Vz", FORCE, ".1f")
SHEAR = (
    Column("shear_factor", "Shear", style=FACTOR_STYLE),
    Column("shear_direction", "Along"),
    Column("shear_N", "N with V", FORCE, ".1f"),
    *SHEAR_FORCES,
    Column("shear_resistance", "Resistance", FORCE, ".1f"),
    Column("shear_limit", "Shear limit"),
    Column("shear_case", "Shear case"),
)
STEEL = (
    Column("steel_provided", "As given", AREA),
    Column("steel_required", "As needed", AREA),
    Column("steel_scale", "Steel scale", style=".2f"),
    Column("omega", "Omega", style=".3f"),
    Column("steel_governed_by", "Set by"),
    Column("exceeds_maximum", "Over max"),
)


def shear_cells(shear: ShearCheck | None) -> list[Cell]:
    if shear is None:
        return [None] * len(SHEAR)
    forces = shear.forces.tolist()
    return [shear.factor, shear.direction, *forces, shear.resistance, shear.limit, shear.case]


def steel_cells(provided: float, required: RequiredSteel | None) -> list[Cell]:
    if required is None:
        return [float(provided), None, None, None, None, None]
    return [
        float(provided),
        required.area,
        required.scale,
        required.omega,
        required.governed_by,
        required.exceeds_maximum,
    ]


def modes_table(response: Response, most: int | None = None) -> Table:
    axes = list(response.mass_ratios)
    columns = [Column("mode", "Mode"), Column("period", "Period", TIME, ".3f")]
    columns += [Column(f"mass_{axis}", f"Mass {axis}", style=".1%") for axis in axes]
    ratios = response.modes.mass_ratios[:most, : len(axes)].tolist() if response.modes else []
    rows: list[list[Cell]] = [
        [mode + 1, float(response.periods[mode]), *shares] for mode, shares in enumerate(ratios)
    ]
    return Table("Modes", columns, rows)


@tabulate.register
def _response_tables(response: Response) -> list[Table]:
    return [modes_table(response)] if response.modes else []


def mass_column(key: str, words: str, units: UnitSystem) -> tuple[Column, float]:
    """With the multiplier on tonnes: in US units, a mass is read as its weight."""
    if units.is_us:
        return Column(key, f"Weight {words}".strip(), FORCE), g
    return Column(key, f"Mass {words}".strip(), MASS), 1.0


def utilisation(factor: float) -> float:
    return 1 / factor if factor > 0 else math.inf


def notes_table(**notes: Sequence[str]) -> Table:
    """Sentences under their kind, such as not_checked."""
    rows = [[kind.replace("_", " ").capitalize(), text] for kind in notes for text in notes[kind]]
    return Table("Notes", [Column("kind", ""), Column("note", "")], rows)


def section_name(section: Section) -> str:
    return section.name or section.shape
