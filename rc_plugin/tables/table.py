"""Tables of results, and how their numbers and units are written."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from rc_plugin import unit_systems as dimensions
from rc_plugin.unit_systems import NUMBER, Dimension, UnitSystem


class Amount(NamedTuple):
    """A cell with a dimension of its own. Without a value, it stands for the name of the unit."""

    value: float | None
    dimension: Dimension
    magnitude: float = math.inf  # of what it is compared with, so that they share a unit

    def shown_in(self, units: UnitSystem) -> float | str:
        name, size = fitting_unit(self.magnitude, self.dimension, units)
        return name if self.value is None else self.value / size


Cell = str | float | int | bool | Amount | None


class Column(NamedTuple):
    """`key` heads a CSV column and `title` a displayed one; `style` is a format for numbers."""

    key: str
    title: str
    dimension: Dimension = NUMBER
    style: str = ".4g"


@dataclass(frozen=True)
class Table:
    """Rows in kN, m and s; they are converted only when shown."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]

    @property
    def keys(self) -> list[str]:
        return [column.key for column in self.columns]

    def records(self) -> list[dict[str, Cell]]:
        keys = self.keys
        return [dict(zip(keys, map(_in_base_units, row), strict=True)) for row in self.rows]

    def view(self, title: str, keys: Sequence[str], most: int | None = None) -> "Table":
        """Some of the columns of the first rows."""
        at = [self.keys.index(key) for key in keys]
        rows = [[row[index] for index in at] for row in self.rows[:most]]
        return Table(title, [self.columns[index] for index in at], rows)

    def converted(self, units: UnitSystem) -> tuple[list[str], list[list[Cell]]]:
        """Each column's unit, and the rows in those units."""
        shown = [display_unit(column.dimension, units) for column in self.columns]
        rows: list[list[Cell]] = [
            [
                c / size
                if isinstance(c, float)
                else c.shown_in(units)
                if isinstance(c, Amount)
                else c
                for c, (_, size) in zip(row, shown, strict=True)
            ]
            for row in self.rows
        ]
        return [name for name, _ in shown], rows

    def formatted(self, units: UnitSystem) -> tuple[list[str], list[list[str]]]:
        """The same as text for people."""
        names, rows = self.converted(units)
        styles = [_style_in(column, units) for column in self.columns]
        return names, [list(map(format_cell, row, styles)) for row in rows]


FACTOR_STYLE, UTILISATION_STYLE = "factor", "utilisation"
_SHORT, _FINER = 2.0, {"m": "mm", "ft": "in"}


def _in_base_units(cell: Cell) -> Cell:
    if not isinstance(cell, Amount):
        return cell
    return _unit_name(cell.dimension, UnitSystem()) if cell.value is None else cell.value


def format_cell(value: Cell, style: str = ".4g") -> str:
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return str(value)
    if math.isinf(value):
        return "inf"
    if style == FACTOR_STYLE:
        # A factor that fails must not be rounded up to look like one that holds.
        return f"{min(value, 0.99) if value < 1 else value:.2f}" if value < 1e4 else f"{value:.3g}"
    if style == UTILISATION_STYLE:
        return f"{max(value, 1.01) if value > 1 else value:.2f}"
    if style == ".4g" and 1e4 <= abs(value) < 1e10:
        style = ".0f"
    text = format(value, style)
    return text.lstrip("-") if not text.strip("-0.%") else text


def factor_text(factor: float) -> str:
    return format_cell(float(factor), FACTOR_STYLE)


@cache
def display_unit(dimension: Dimension, units: UnitSystem) -> tuple[str, float]:
    """The name and size of the unit in which a system's users read this dimension."""
    if units.length_name == "m" and dimension == dimensions.AREA:
        return "mm2", 1e-6
    if units.length_name == "ft" and dimension == dimensions.AREA:
        return "in2", UnitSystem("kip", "in").size(dimension)
    if dimension == dimensions.STRESS:
        if units.length_name in ("m", "cm", "mm"):
            return "MPa", UnitSystem("N", "mm").size(dimension)
        return "ksi", UnitSystem("kip", "in").size(dimension)
    if dimension == dimensions.MASS:
        return "t", 1.0
    return _unit_name(dimension, units), units.size(dimension)


def fitting_unit(value: float, dimension: Dimension, units: UnitSystem) -> tuple[str, float]:
    """The same, but a length such as a spacing or a depth is in millimetres or inches."""
    if dimension == dimensions.LENGTH and abs(value) < _SHORT and units.length_name in _FINER:
        units = UnitSystem(units.force_name, _FINER[units.length_name])
    return display_unit(dimension, units)


def _unit_name(dimension: Dimension, units: UnitSystem) -> str:
    powers = list(zip((units.force_name, units.length_name, "s"), dimension, strict=True))
    above, below = (
        "-".join(
            name + (str(abs(power)) if abs(power) > 1 else "")
            for name, power in powers
            if power * sign > 0
        )
        for sign in (1, -1)
    )
    return f"{above or 1}/{below}" if below else above


def _style_in(column: Column, units: UnitSystem) -> str:
    """Fixed decimals are given for kN and m. In MN or in mm, the same precision takes others."""
    fixed = re.fullmatch(r"\.(\d+)f", column.style)
    if not fixed:
        return column.style
    own, usual = (display_unit(column.dimension, system)[1] for system in (units, UnitSystem()))
    return f".{max(0, int(fixed[1]) + int(round(math.log10(own / usual), 6)))}f"


def typeset(unit: str) -> str:
    """A unit as it is printed: "kN-m2" becomes "kN·m²"."""
    return unit.translate(str.maketrans("-234", "·²³⁴"))


def quantity(value: float, dimension: Dimension, units: UnitSystem, style: str = ".4g") -> str:
    """A value in kN, m and s as text in the reader's units."""
    name, size = display_unit(dimension, units)
    return f"{format_cell(float(value) / size, style)} {typeset(name)}".strip()
