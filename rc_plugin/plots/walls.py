"""A wall's moments and shears over its height."""

from typing import Any

import numpy as np

from rc_plugin.plots import style
from rc_plugin.plots.dispatch import Canvas, View, canvas, draw, views
from rc_plugin.standards.wall_design import Diagram, WallEnvelopes
from rc_plugin.unit_systems import FORCE, LENGTH, MOMENT, UnitSystem

_CAPTION = (
    "Wall {} in the earthquake. The resistance in bending is the least under its axial forces, "
    "about one axis alone. The shear is that of the leg which is most used."
)


def _canvas(wall: WallEnvelopes) -> Canvas:
    columns = 2 * max(len(wall.moments), 1)
    return Canvas(columns=columns, size=(2.0 + 2.3 * columns, 4.6))


@draw.register
@canvas(_canvas)
def _envelopes(wall: WallEnvelopes, ax: Any, *, units: UnitSystem) -> Any:
    """The moment and the shear for each axis, on as many axes as there are."""
    panels = [
        (f"{title}, sway along {axis}", dimension, diagrams[axis])
        for axis in wall.moments
        for title, dimension, diagrams in (
            ("Moment", MOMENT, wall.moments),
            ("Shear", FORCE, wall.shears),
        )
    ]
    for index, (own, (title, dimension, diagram)) in enumerate(
        zip(np.ravel(ax), panels, strict=False)
    ):
        height = style.labelled("", LENGTH, units)[1]
        size = style.label_axis(own, "x", title.partition(",")[0], dimension, units)
        levels, critical = wall.levels / height, wall.critical_level / height
        if critical > levels[0]:
            own.axhspan(levels[0], critical, color=style.PALE, alpha=0.6, label="critical region")
        _lines(own, Diagram(*(values / size for values in diagram)), levels)
        own.set(xlim=0, ylim=(levels[0], levels[-1]))
        own.locator_params(axis="x", nbins=4)
        if not index:
            style.label_axis(own, "y", f"Level in {style.literal(wall.name)}", LENGTH, units)
        style.finish(own, title, legend=False)
    style.legend_below(np.ravel(ax)[0], columns=2)
    return ax


@views.register
def _views(wall: WallEnvelopes) -> list[View]:
    return [View(wall, _CAPTION.format(wall.name))] if wall.moments else []


def _lines(ax: Any, diagram: Diagram, levels: np.ndarray) -> None:
    ax.plot(diagram.resistance, levels, color=style.CAPACITY, label="resistance")
    ax.plot(diagram.design, levels, color=style.DEMAND, linewidth=2, label="design")
    ax.plot(diagram.analysed, levels, color=style.INK, linestyle=":", label="analysis")
