"""Drawings of a bridge design: displacement capacity, moments, and the model."""

from typing import Any

import numpy as np

from rc_plugin.bridges.columns import column_section
from rc_plugin.bridges.criteria import CODE_RULE, ENVELOPE
from rc_plugin.bridges.demands import load_cases
from rc_plugin.bridges.flexure import nominal_solver
from rc_plugin.bridges.pier import DIRECTIONS
from rc_plugin.bridges.results import BridgeDesign
from rc_plugin.capacity.searches import FACTOR, FORCES
from rc_plugin.errors import choice
from rc_plugin.plots import style
from rc_plugin.plots.dispatch import Canvas, View, canvas, draw, views
from rc_plugin.plots.frames import to_scale
from rc_plugin.tables.table import quantity
from rc_plugin.unit_systems import FORCE, LENGTH, MOMENT, UnitSystem

_CANVASES = {
    "displacement": Canvas(columns=2, size=(9.5, 4.2)),
    "moments": Canvas(size=(7.0, 5.4)),
    "model": Canvas(projection="3d", size=(9.5, 4.6)),
}


@draw.register
@canvas(lambda design, view="displacement": _CANVASES[choice(view, _CANVASES, "view")])
def _design(design: BridgeDesign, ax: Any, *, units: UnitSystem, view: str = "displacement") -> Any:
    drawings = {"displacement": _displacement, "moments": _moments, "model": _model}
    return drawings[choice(view, drawings, "view")](design, ax, units)


@views.register
def _views(design: BridgeDesign) -> list[View]:
    return [
        View(design, "The spine model", {"view": "model"}),
        View(design, "Design moments and strength of the weakest pier", {"view": "moments"}),
        View(design, "Displacement capacity and demand"),
    ]


def _displacement(design: BridgeDesign, axes: Any, units: UnitSystem) -> Any:
    for ax, way in zip(np.ravel(axes), DIRECTIONS, strict=False):
        pier = design.least_displacement(way)
        hand = pier.displacement[way]
        x = style.label_axis(ax, "x", "Displacement of the cap", LENGTH, units)
        y = style.label_axis(ax, "y", "Base shear", FORCE, units)
        knee = min(hand.yield_displacement, hand.ultimate_displacement)
        moves = np.array([0, knee, hand.ultimate_displacement])
        shears = hand.base_shear * np.minimum(moves / hand.yield_displacement, 1)
        label = f"FHWA: {hand.governing.name}"
        ax.plot(moves / x, shears / y, "--s", color=style.INK, markevery=[2], label=label)
        if pushed := design.pushovers.get(way):
            curve, label = pushed.curve, f"OpenSees: {pushed.limit}"
            ax.plot(curve.displacement / x, curve.base_shear / y, color=style.CAPACITY, label=label)
            if (end := pushed.ultimate_displacement) is not None:
                shear = np.interp(end, curve.displacement, curve.base_shear)
                ax.plot(end / x, shear / y, "o", color=style.CAPACITY)
        ax.axvline(hand.demand / x, color=style.DEMAND, label="Demand")
        ax.axvline(hand.deck_demand / x, color=style.DEMAND, linestyle=":", label="Deck")
        ax.set_ylim(bottom=0)
        style.finish(ax, f"Pier {pier.number}, {way} direction")
    return axes


def _moments(design: BridgeDesign, ax: Any, units: UnitSystem) -> Any:
    """At the column end that 100/30 loads most, with the strength at each case's worst N."""
    pier = min(design.piers, key=lambda pier: round(pier.flexure.ratio, 6))
    size = style.label_axis(ax, "x", "Moment, strong direction", MOMENT, units)
    style.label_axis(ax, "y", "Moment, weak direction", MOMENT, units)
    solver, phi = nominal_solver(design.bridge), pier.flexure.rules.phi
    scale = pier.flexure.area / column_section(design.bridge).steel_area
    corners = np.array(load_cases(pier.demand.forces[CODE_RULE], design.bridge.skew))
    rows = corners.reshape(-1, 3) / phi
    ratios = solver.ray_exits(rows * [1, 0, 0], rows * [0, 1, 1], scale)[:, FACTOR]
    ratios = ratios.reshape(corners.shape[:-1])
    end = int(ratios.min(axis=(0, 2)).argmin())
    angles = np.linspace(0, 2 * np.pi, 121)
    ways = np.column_stack([0 * angles, np.sin(angles), np.cos(angles)])
    for case, way in enumerate(DIRECTIONS):
        points, colour = corners[case, end], style.CYCLE[case]
        axial = points[ratios[case, end].argmin(), 0]
        label = f"100/30, {way} case"
        ax.plot(*points.T[:0:-1] / size, style.MARKERS[case], color=colour, label=label)
        exits = solver.ray_exits(np.array([axial / phi, 0, 0]), ways, scale)
        if exits[:, FACTOR].min() > 0:
            label = f"φMn at its N = {quantity(axial, FORCE, units)}"
            contour = phi * exits[:, FORCES].T[:0:-1] / size
            ax.plot(*contour, style.DASHES[case], color=colour, label=label)
    envelope = pier.demand.forces[ENVELOPE][end]
    shadow = np.array([envelope.extreme(way) for way in ways]).T[:0:-1] / size
    ax.plot(*shadow, ":", color=style.INK, label="True envelope, at any N")
    style.legend_below(ax)
    heads = design.criteria.heads
    model, top, column = np.unravel_index(end, (len(heads), 2, design.bridge.pier.columns))
    place = f"{'top' if top else 'base'} of column {column + 1}"
    title = f"Pier {pier.number}, {place}, head {heads[model]}"
    return style.finish(ax, title, legend=False)


def _model(design: BridgeDesign, ax: Any, units: UnitSystem) -> Any:
    frame = design.frame
    for axis in "xyz":
        size = style.label_axis(ax, axis, axis, LENGTH, units)
    for member in frame.members.values():
        if member.name.startswith("bearing"):
            ax.plot(*frame.ends(member)[0] / size, ".", color=style.DEMAND, markersize=3)
        else:
            nodes = np.array([frame.nodes[member.start], frame.nodes[member.end]]) / size
            colour = style.CAPACITY if member.name else style.INK
            ax.plot(*nodes.T, color=colour, linewidth=2.5 if member.name else 1.5)
    to_scale(ax, design.response.structure.end_points.reshape(-1, 3) / size)
    ax.xaxis.labelpad = 18
    return style.titled(ax, "Deck, caps, columns and bearings")
