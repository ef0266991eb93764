"""One column of a table against another, as a study plots its cases."""

from dataclasses import dataclass
from typing import Any

from rc_plugin.display import Displayable
from rc_plugin.plots import style
from rc_plugin.plots.dispatch import draw
from rc_plugin.tables.table import Cell, Table, format_cell
from rc_plugin.unit_systems import UnitSystem


@dataclass(frozen=True)
class Scatter(Displayable):
    """The columns are x, y and optionally one whose values each get a marker."""

    table: Table


@draw.register
def _scatter(scatter: Scatter, ax: Any, *, units: UnitSystem) -> Any:
    columns = scatter.table.columns
    for axis, column in zip("xy", columns, strict=False):
        style.label_axis(ax, axis, style.literal(column.title), column.dimension, units)
    rows = [row for row in scatter.table.converted(units)[1] if None not in row[:2]]
    is_text = [any(isinstance(row[at], str | bool) for row in rows) for at in range(2)]
    groups: dict[str, list[list[Cell]]] = {}
    for row in rows:
        point = [_words(cell) if text else cell for cell, text in zip(row, is_text, strict=False)]
        groups.setdefault(_words(row[2]) if len(row) > 2 else "", []).append(point)
    if len(groups) > len(style.MARKERS):  # too many to tell apart
        groups = {"": [point for points in groups.values() for point in points]}
    for (name, points), marker, colour in zip(
        groups.items(), style.MARKERS, style.CYCLE, strict=False
    ):
        x, y = zip(*points, strict=True)
        ax.plot(x, y, marker, color=colour, fillstyle="none", markersize=5, label=name or None)
    if any(groups):
        style.legend_beside(ax, title=style.literal(columns[2].title))
    return style.finish(ax, f"{len(rows)} cases", legend=False)


def _words(cell: Cell) -> str:
    text = format_cell(cell)
    return style.literal(text if len(text) <= 60 else f"{text[:28]} ... {text[-28:]}")
