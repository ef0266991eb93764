"""Proposed bars, and the factors of a table of forces."""

from typing import Any

import numpy as np

from rc_plugin.checks.force_table import ForceCheck
from rc_plugin.plots import style
from rc_plugin.plots.dispatch import draw
from rc_plugin.sizing.proposal import Proposal
from rc_plugin.unit_systems import AREA, UnitSystem

_MOST_ROWS = 20
_FULL_SCALE = 2.0  # the longest bar, which a member that fails under gravity gets


@draw.register
def _proposal(proposal: Proposal, ax: Any, *, units: UnitSystem) -> Any:
    size = style.label_axis(ax, "x", "Longitudinal steel", AREA, units)
    groups = proposal.groups[:_MOST_ROWS]
    series = {
        "given": [group.given.steel_area / size for group in groups],
        "proposed": [group.section.steel_area / size for group in groups],
    }
    _paired_bars(ax, [f"{group.name}, {group.kind}s" for group in groups], series)
    needed = np.array([group.required_area for group in groups]) / size
    ax.plot(needed, range(len(groups)), "D", color=style.DEMAND, mec="white", label="needed")
    return _finished(ax, "Proposed bars")


@draw.register
def _forces(check: ForceCheck, ax: Any) -> Any:
    def usage(table: Any, name: str) -> float:
        return 1 / max(table[name].factor, 1 / _FULL_SCALE) if name in table else 0.0

    tables = {"bending": check.members} | ({"shear": check.shear} if check.shear else {})
    names = sorted(check.members, key=lambda name: -max(usage(t, name) for t in tables.values()))
    names = names[:_MOST_ROWS]
    _paired_bars(ax, names, {key: [usage(t, name) for name in names] for key, t in tables.items()})
    ax.axvline(1, color=style.DEMAND, linestyle="--", label="limit")
    ax.set_xlabel(f"Utilisation, one over the factor (shown up to {_FULL_SCALE:g})")
    return _finished(ax, "Worst members of the table")


def _paired_bars(ax: Any, names: list[str], series: dict[str, list[float]]) -> None:
    rows, looks = np.arange(len(names)), ((style.CAPACITY, ""), (style.SKY, "//"))
    for index, (label, values) in enumerate(series.items()):
        (colour, hatch), shift = looks[index], 0.36 * (index - (len(series) - 1) / 2)
        ax.barh(rows + shift, values, 0.36, color=colour, hatch=hatch, ec="white", label=label)
    ax.set_yticks(rows, [style.literal(name) for name in names])
    ax.invert_yaxis()


def _finished(ax: Any, title: str) -> Any:
    return style.legend_below(style.finish(ax, title, legend=False))
