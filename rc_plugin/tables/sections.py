"""The tables of sections, laws and capacities."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from rc_plugin.capacity.capacity import Capacity
from rc_plugin.capacity.ellipse import InertiaEllipse
from rc_plugin.capacity.results import Curve, UltimateState
from rc_plugin.materials.laws import Law
from rc_plugin.sections.bars import Bar, Hoops, counted, is_us_size, size_name
from rc_plugin.sections.regions import Region
from rc_plugin.sections.section import Section
from rc_plugin.tables.columns import FACTOR, FORCES, LIMIT, RIGIDITY
from rc_plugin.tables.dispatch import tabulate
from rc_plugin.tables.table import Cell, Column, Table
from rc_plugin.unit_systems import AREA, FORCE, LENGTH, LENGTHS, STRESS


@tabulate.register
def _section_table(section: Section) -> list[Table]:
    return [sections_table([section])]


def sections_table(sections: Sequence[Section]) -> Table:
    columns = [
        Column("name", "Section"),
        Column("shape", "Shape"),
        Column("width", "Width", LENGTH),
        Column("height", "Height", LENGTH),
        Column("materials", "Materials"),
        Column("bars", "Bars"),
        Column("steel_area", "As", AREA),
        Column("steel_ratio", "Steel ratio", style=".2%"),
        Column("hoops", "Hoops"),
    ]
    rows: list[list[Cell]] = [
        [
            section.name or None,
            section.shape,
            section.width,
            section.height,
            materials_text(section),
            bars_text(section),
            float(section.steel_area),
            section.steel_area / section.area,
            hoops_text(section.hoops),
        ]
        for section in sections
    ]
    return Table("Sections", columns, rows)


def bars_text(section: Section) -> str:
    """Such as "8Ø25 + 4Ø16 mm" or "12#9"."""
    if section.span_bars is not None:
        ends, span = bars_text(section.zone()), bars_text(section.zone(span_bars=True))
        return f"{ends}; in the span {span}"
    if section.bars and all(is_us_size(b.diameter) and not b.prestrain for b in section.bars):
        return counted(bar.diameter for bar in section.bars).replace("+", " + ")
    counts = Counter((round(bar.diameter * 1e3, 1), bool(bar.prestrain)) for bar in section.bars)
    groups = [
        f"{count}{' tendons ' if tendon else ''}Ø{diameter:g}"
        for (diameter, tendon), count in sorted(counts.items(), reverse=True)
    ]
    return f"{' + '.join(groups)} mm" if groups else "no bars"


def hoops_text(hoops: Hoops | None) -> str | None:
    if hoops is None:
        return None
    legs = "spiral" if hoops.spiral else f"{hoops.legs_y:g} × {hoops.legs_z:g} legs"
    bar, unit = f"Ø{hoops.diameter * 1e3:.3g}", "mm"
    if is_us_size(hoops.diameter):
        bar, unit = size_name(hoops.diameter), "in"
    apart = [own / LENGTHS[unit] for own in (hoops.spacing, hoops.middle_spacing) if own]
    return f"{bar}@{'/'.join(f'{own:.4g}' for own in apart)} {unit}, {legs}"


def materials_text(section: Section) -> str:
    parts: list[Region | Bar] = [*section.regions, *section.bars]
    return ", ".join(dict.fromkeys(part.material.name for part in parts))


@tabulate.register
def _law_table(law: Law) -> list[Table]:
    columns = [Column("strain", "Strain"), Column("stress", "Stress", STRESS)]
    rows: list[list[Cell]] = [[strain, float(law.stress(strain))] for strain in law_knots(law)]
    return [Table(f"{law.name.capitalize()} law", columns, rows)]


def law_knots(law: Law) -> list[float]:
    """The ends of the branches within the limits, and a level stretch where there is no limit."""
    ends = [branch.end for branch in law.branches[:-1]]
    low = law.min_strain if math.isfinite(law.min_strain) else 4 * min(ends)
    high = law.max_strain if math.isfinite(law.max_strain) else 4 * max(ends)
    return sorted({low, 0.0, high, *(end for end in ends if low < end < high)})


@tabulate.register
def _curve_table(curve: Curve) -> list[Table]:
    step = math.ceil((len(curve.points) - 1) / 24)
    rows = curve.points[:-1:step].tolist()
    return [Table(f"{len(rows)} of {len(curve.points) - 1} points", FORCES, rows)]


@tabulate.register
def _capacity_tables(capacity: Capacity) -> list[Table]:
    axes = np.vstack([np.eye(3), -np.eye(3)])[[0, 3, 1, 4, 2, 5]]
    rows = [capacity.load_factor(np.zeros(3), axis).forces.tolist() for axis in axes]
    title = f"Resistance to each force alone, under {capacity.rules!r}"
    return [sections_table([capacity.section]), Table(title, FORCES, rows)]


@tabulate.register
def _state_table(state: UltimateState) -> list[Table]:
    columns = [FACTOR, *FORCES, LIMIT]
    columns += [Column(axis, axis, LENGTH, ".3f") for axis in "yz"]
    row = [state.factor, *state.forces.tolist(), state.limit, *map(float, state.location)]
    return [Table("Ultimate state", columns, [row])]


@tabulate.register
def _ellipse_table(ellipse: InertiaEllipse) -> list[Table]:
    if ellipse.problem:
        return [Table(ellipse.kind.capitalize(), [Column("problem", "")], [[ellipse.problem]])]
    columns = [
        Column("y", "Centroid y", LENGTH),
        Column("z", "Centroid z", LENGTH),
        Column("major", "Major radius", LENGTH),
        Column("minor", "Minor radius", LENGTH),
        Column("angle", "Angle from y [°]"),
        Column("axial", "EA", FORCE),
        Column("greater", "Greater EI", RIGIDITY),
        Column("lesser", "Lesser EI", RIGIDITY),
    ]
    shape = np.r_[ellipse.centroid, ellipse.radii, np.degrees(ellipse.angle)]
    row = np.r_[shape, ellipse.axial_stiffness, ellipse.bending_stiffness].tolist()
    return [Table(f"{ellipse.kind.capitalize()} ellipse of inertia", columns, [row])]
