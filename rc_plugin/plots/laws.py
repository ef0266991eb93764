"""Stress-strain laws."""

import math
from typing import Any

import numpy as np

from rc_plugin.materials.laws import Law
from rc_plugin.plots import style
from rc_plugin.plots.dispatch import draw
from rc_plugin.tables.sections import law_knots
from rc_plugin.unit_systems import STRESS, UnitSystem

_PER_MILLE = 1e3


@draw.register
def _law(law: Law, ax: Any, *, units: UnitSystem, label: str | None = None) -> Any:
    style.label_axis(ax, "x", "Strain [‰], tension positive")
    size = style.label_axis(ax, "y", "Stress", STRESS, units)
    knots, colour = law_knots(law), style.next_colour(ax)
    strains = np.linspace(knots[:-1], knots[1:], 25).T.ravel()
    name = label and style.literal(label)
    ax.plot(_PER_MILLE * strains, law.stress(strains) / size, color=colour, label=name)
    limits = np.array([s for s in (law.min_strain, law.max_strain) if math.isfinite(s)])
    ax.scatter(_PER_MILLE * limits, law.stress(limits) / size, color=colour, marker="x")
    return style.finish(ax, "" if label else f"{law.name.capitalize()} law")
