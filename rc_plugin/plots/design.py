"""The sections of a designed building, with their bars and hoops."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from rc_plugin.plots import style
from rc_plugin.plots.dispatch import Canvas, View, canvas, draw, views
from rc_plugin.plots.sections import outline
from rc_plugin.sections.core import core_of
from rc_plugin.sections.section import Section
from rc_plugin.sizing.building.result import BuildingDesign
from rc_plugin.tables.design import described
from rc_plugin.tables.table import display_unit
from rc_plugin.unit_systems import LENGTH, UnitSystem
from rc_plugin.units import inch, mm

_ACROSS, _PANEL = 4, (2.4, 2.9)  # inches


def _panels(result: BuildingDesign, kind: str | None) -> list[tuple[Section, bool]]:
    """Each section at the ends of its members, and again in the span if that differs."""
    kinds = {group.section.label: group.kind for group in result.groups}
    return [
        (section, in_span)
        for section in result.distinct_sections
        if kind in (None, kinds[section.label])
        for in_span in (False, True)[: 1 + (section.span_bars is not None)]
    ]


def _canvas(result: BuildingDesign, *, kind: str | None = None) -> Canvas:
    count = max(len(_panels(result, kind)), 1)
    rows, columns = math.ceil(count / _ACROSS), min(count, _ACROSS)
    tall = 1.6 if kind == "wall" else 1.0
    return Canvas(rows, columns, size=(columns * _PANEL[0], rows * _PANEL[1] * tall))


@draw.register
@canvas(_canvas)
def _design(result: BuildingDesign, ax: Any, *, units: UnitSystem, kind: str | None = None) -> Any:
    """All but walls to one scale."""
    panels, axes = _panels(result, kind), np.atleast_1d(ax).ravel()
    reach = 0.55 * max((max(s.width, s.height) for s, _ in panels if not s.legs), default=1.0)
    unit, fine = ("in", inch) if units.is_us else ("mm", mm)
    for own in axes:
        own.set_axis_off()
    for own, (section, in_span) in zip(axes, panels, strict=False):
        zone = section.zone(span_bars=in_span)
        size = outline(own, zone, units)
        _hoops(own, zone, display_unit(LENGTH, units)[1])
        if not section.legs:
            own.set(xlim=(-reach / size, reach / size), ylim=(-reach / size, reach / size))
        _, _, _, bars, span, hoops = map(str, described(section))
        sides = (side / fine for side in (section.width, section.height))
        place = "" if section.span_bars is None else ", span" if in_span else ", supports"
        heading = f"{' × '.join(f'{side:.4g}' for side in sides)} {unit}"
        own.set_title(f"{section.label}{place}\n{heading}", fontsize=9, parse_math=False)
        notes = f"{span if in_span else bars}, {'hoops ' * (not section.legs)}{hoops}".replace(
            ", ", "\n"
        )
        own.annotate(notes, (0.5, 0), xycoords="axes fraction", ha="center", va="top", fontsize=8)
    return ax


@views.register
def _views(result: BuildingDesign) -> Sequence[View]:
    kinds = dict.fromkeys(group.kind for group in result.groups)
    return [View(result, f"The sections of the {kind}s.", {"kind": kind}) for kind in kinds]


def _hoops(ax: Any, section: Section, size: float) -> None:
    """The outer one, and each further leg at the bar that it holds."""
    if not (section.hoops and (core := core_of(section))):
        return
    look = {"color": style.INK, "linewidth": 0.7, "zorder": 3}
    ax.plot(*shapely.get_coordinates(core.area.convex_hull).T / size, **look)
    bounds = np.reshape(core.area.bounds, (2, 2))
    spots = np.array([(b.y, b.z) for b in section.bars])
    for axis, legs in enumerate((section.hoops.legs_z, section.hoops.legs_y)):
        for wanted in np.linspace(bounds[0, axis], bounds[1, axis], math.ceil(legs))[1:-1]:
            line = bounds.copy()
            line[:, axis] = spots[np.abs(spots[:, axis] - wanted).argmin(), axis]
            ax.plot(*line.T / size, **look)
