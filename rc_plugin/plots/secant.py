"""Drawings of ellipses of inertia, of a frame's history, and of a slender pier."""

from typing import Any

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.capacity.ellipse import InertiaEllipse
from rc_plugin.errors import choice
from rc_plugin.frames.parts import DOFS
from rc_plugin.inelastic.pier.results import PierCheck, PierState
from rc_plugin.inelastic.secant.cracked import SecantResponse
from rc_plugin.inelastic.secant.history import History, SectionHistory
from rc_plugin.inelastic.secant.member import MemberFlexibility
from rc_plugin.plots import style
from rc_plugin.plots.dispatch import Canvas, canvas, draw
from rc_plugin.plots.sections import outline
from rc_plugin.tables.columns import RIGIDITY
from rc_plugin.tables.table import factor_text
from rc_plugin.unit_systems import (
    CURVATURE,
    LENGTH,
    MOMENT,
    NUMBER,
    TIME,
    UnitSystem,
)


@draw.register
def _ellipse(ellipse: InertiaEllipse, ax: Any, *, units: UnitSystem) -> Any:
    size, name = outline(ax, ellipse.section, units), ellipse.kind.capitalize()
    if ellipse.problem:
        return style.titled(ax, f"{name}: no real ellipse")
    turn = np.linspace(0, 2 * np.pi, 181)
    semi_axes, centre = ellipse.radii[:, None] * ellipse.axes, ellipse.centroid
    ring = centre + np.c_[np.cos(turn), np.sin(turn)] @ semi_axes
    ax.plot(*ring.T / size, color=style.BLUE, zorder=4, label="Ellipse")
    for semi_axis in semi_axes:
        ends = centre + np.outer([-1, 1], semi_axis)
        ax.plot(*ends.T / size, color=style.BLUE, linewidth=0.7, zorder=4)
    # The tangent belongs to no particular change of strain.
    if ellipse.kind != "tangent":
        n, my, mz = ellipse.stiffness @ (ellipse.strain - ellipse.start_strain)
        reach = 2 * max(ellipse.section.width, ellipse.section.height)
        if np.hypot(my, mz) < reach * abs(n):
            point = np.array([-mz, my]) / n / size
            ax.plot(*point, "X", color=style.VERMILION, zorder=5, label="Load centre")
        _neutral_axis(ax, ellipse.strain - ellipse.start_strain, reach, size)
    style.legend_beside(ax)
    return style.titled(ax, f"{name} ellipse of inertia")


def _neutral_axis(ax: Any, plane: Floats, reach: float, size: float) -> None:
    slope = np.array([-plane[2], plane[1]])
    steepness = np.linalg.norm(slope)
    if abs(plane[0]) < reach * steepness:
        point = -plane[0] * slope / steepness**2 / size
        look = {"color": style.VERMILION, "linestyle": "--", "zorder": 4, "label": "Neutral axis"}
        ax.axline(point, point + 1e-3 * plane[1:] / steepness / size, **look)


@draw.register
def _member(member: MemberFlexibility, ax: Any, *, units: UnitSystem) -> Any:
    style.label_axis(ax, "x", "Fraction of the length")
    size = style.label_axis(ax, "y", "EI about the ellipse's centre", RIGIDITY, units)
    for axis, name in ((1, "About y"), (2, "About z")):
        rigidities = [1 / ellipse.flexibility[axis, axis] / size for ellipse in member.ellipses]
        ax.plot(member.at, rigidities, ".-", color=style.next_colour(ax), label=name)
    ax.set_ylim(bottom=0)
    return style.finish(ax, f"{member.ellipses[0].kind.capitalize()} stiffness along the member")


@draw.register
def _history(
    history: History, ax: Any, *, units: UnitSystem, node: int | None = None, dof: str = "x"
) -> Any:
    """Without a `node`: the controlled one, or else the translation that changes most."""
    if node is None:
        ranges = np.ptp(history.displacements[..., :3], axis=0)
        index, most = np.unravel_index(ranges.argmax(), ranges.shape)
        node, dof = history.control or (int(history.structure.node_tags[index]), DOFS[most])
    moves, is_turn = history.displacement(node, dof), dof.lower().startswith("r")
    title = f"{'Rotation' if is_turn else 'Displacement'} {dof} of node {node}"
    moves = moves / style.label_axis(ax, "x", title, NUMBER if is_turn else LENGTH, units)
    style.label_axis(ax, "y", "Load factor")
    limit = history.limit
    name = f"Member {limit.member}: {limit.name}" if limit else ""
    _loop(ax, moves, history.factors, limit.step if limit else None, name)
    return style.finish(ax, "Load and displacement")


@draw.register
def _section_history(
    history: SectionHistory, ax: Any, *, units: UnitSystem, axis: str = "y"
) -> Any:
    axis = choice(axis, ("y", "z"), "axis")
    index, beyond = 1 + (axis == "z"), history.usage > 1
    x = style.label_axis(ax, "x", f"Curvature k{axis}", CURVATURE, units)
    y = style.label_axis(ax, "y", f"Moment M{axis}", MOMENT, units)
    step = int(beyond.argmax()) if beyond.any() else None
    _loop(ax, history.strains[:, index] / x, history.forces[:, index] / y, step, "Limit strain")
    return style.finish(ax, f"Member {history.member} at {history.at:.3g} of its length")


def _loop(ax: Any, x: Floats, y: Floats, limit: int | None, name: str) -> None:
    """A history, dotted from the step that passes a limit strain."""
    colour, sound = style.next_colour(ax), slice(None if limit is None else limit + 1)
    ax.plot(x[sound], y[sound], color=colour, linewidth=1.2)
    if limit is not None:
        ax.plot(x[limit:], y[limit:], ":", color=colour, linewidth=1.2)
        ax.plot(x[limit], y[limit], "X", color=style.VERMILION, label=name)


@draw.register
@canvas(Canvas(columns=4, size=(11.0, 5.0)))
def _pier_state(state: PierState, axes: Any, *, units: UnitSystem) -> Any:
    deflection, moment, strain, angle = axes
    heights = state.heights / style.label_axis(deflection, "y", "Height", LENGTH, units)
    length = style.label_axis(deflection, "x", "Deflection", LENGTH, units)
    size = style.label_axis(moment, "x", "Moment", MOMENT, units)
    # A deflection along y goes with Mz, so the two share a colour.
    for index, (along, about, colour) in enumerate(
        (("y", "z", style.BLUE), ("z", "y", style.GREEN))
    ):
        deflection.plot(state.deflections[:, index] / length, heights, color=colour, label=along)
        moment.plot(state.forces[:, 2 - index] / size, heights, color=colour, label=f"M{about}")
        moment.plot(state.first_order_forces[:, 2 - index] / size, heights, ":", color=colour)
    moment.plot([], [], ":", color=style.GREY, label="First order")
    moment.locator_params(axis="x", nbins=3)
    least, most = 1000 * state.extreme_strains.T
    strain.fill_betweenx(heights, least, most, color=style.PALE)
    strain.plot(least, heights, color=style.INK, label="Least")
    strain.plot(most, heights, color=style.VERMILION, label="Greatest")
    style.label_axis(strain, "x", "Strain on the outline [‰]")
    angle.plot(np.degrees(state.neutral_axis_angles), heights, ".", color=style.INK)
    angle.set(xlim=(-95, 95), xticks=range(-90, 91, 45), xlabel="Neutral axis from y [°]")
    for ax in axes:
        ax.axvline(0, color=style.GREY, linewidth=0.6)
        ax.set_ylim(0, heights[-1])
        ax.tick_params(labelleft=ax is deflection)
        style.finish(ax)
    style.titled(deflection, f"At load factor {factor_text(state.factor)}")
    return axes


@draw.register
def _pier(check: PierCheck, ax: Any, *, units: UnitSystem) -> Any:
    moves = check.deflections / style.label_axis(ax, "x", "Greatest deflection", LENGTH, units)
    style.label_axis(ax, "y", "Load factor")
    ax.plot(moves, check.factors, color=style.next_colour(ax))
    label = f"{check.limit.capitalize()} at {factor_text(check.factor)}"
    ax.plot(moves[-1], check.factor, "X", color=style.VERMILION, label=label)
    ax.axhline(1, color=style.GREY, linestyle="--", label="Given loads")
    return style.finish(ax, "Slender pier, up to collapse")


@draw.register
def _rounds(result: SecantResponse, ax: Any, *, units: UnitSystem) -> Any:
    rounds = np.arange(1, len(result.periods) + 1)
    ax.set(xlabel="Round", xticks=rounds)
    style.label_axis(ax, "y", "Period", TIME, units)
    for mode in range(min(3, *map(len, result.periods))):
        periods = [each[mode] for each in result.periods]
        ax.plot(rounds, periods, "o-", color=style.next_colour(ax), label=f"Mode {mode + 1}")
    return style.finish(ax, "Periods at the secant stiffness")
