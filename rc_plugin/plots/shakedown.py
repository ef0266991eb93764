"""Force envelopes before and after shakedown, with moments on the tension side."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from matplotlib.collections import PolyCollection

from rc_plugin.arrays import Floats, Integers
from rc_plugin.errors import choice
from rc_plugin.frames.states import MY, MZ, VY, VZ, N
from rc_plugin.frames.structure import Structure
from rc_plugin.inelastic.shakedown.limits import AXIAL_FORCE, SHEAR
from rc_plugin.inelastic.shakedown.options import select
from rc_plugin.inelastic.shakedown.results import CriticalSection, Shakedown
from rc_plugin.plots import frames, style
from rc_plugin.plots.dispatch import Canvas, View, canvas, draw, views
from rc_plugin.tables.table import factor_text, quantity
from rc_plugin.unit_systems import FORCE, LENGTH, MOMENT, UnitSystem

# The force of each kind in a member that bends about y in the plane drawn, and about z.
_FORCES = {"moment": (MY, MZ), "shear": (VZ, VY), "axial": (N, N)}
_PLACES = np.linspace(0, 1, 25)
_DEPTH = 0.3  # of the largest force, over the usual member's length
_MOST_LABELLED = 24
_STATES = ("Elastic", style.DEMAND, "--"), ("After shakedown", style.CAPACITY, "-")


class _Elevation(NamedTuple):
    """The members in one plane, in its coordinates."""

    elements: Integers
    lines: Floats  # (members, 2, 2)
    about_z: np.ndarray
    sides: Floats  # (members, 2): where a positive moment puts tension
    axes: str


@draw.register
@canvas(Canvas(columns=2, size=(10.5, 5.0)))
def _shakedown(
    result: Shakedown,
    ax: Any,
    *,
    units: UnitSystem,
    force: str = "moment",
    member: int | str | None = None,
) -> Any:
    """Two axes get one state each, and a single one both. A space frame is shown in the plane in
    which the governing section bends, or `member` does about its y axis."""
    force, view = choice(force, _FORCES, "force"), _chosen_elevation(result, member)
    states = [_extremes(result, view, force, redistributed) for redistributed in (False, True)]
    usual = np.median(result.response.structure.lengths[view.elements])
    scale = _DEPTH * usual / max(np.abs(states).max(), 1e-9)
    axes, dimension = np.ravel(ax), MOMENT if force == "moment" else FORCE
    for each, values, (name, colour, dashes) in zip(axes[[0, -1]], states, _STATES, strict=True):
        size = _bare_frame(each, view, _outlines(view, np.hstack(states) * scale), units)
        label = f"{name.lower()}, up to {quantity(np.abs(values).max(), dimension, units)}"
        outlines = _outlines(view, values * scale) / size
        look: Any = {"facecolor": (colour, 0.2), "edgecolor": colour, "linestyle": dashes}
        each.add_collection(PolyCollection(list(outlines), linewidth=0.9, label=label, **look))
        if len(axes) > 1 and len(view.elements) <= _MOST_LABELLED:
            _label_peaks(each, outlines, values / units.size(dimension))
        title = f"{name}: {force} envelope" if len(axes) > 1 else f"Envelopes: {force}"
        style.titled(each, f"{title} at a factor of {factor_text(result.factor)}")
    mark = partial(_mark, axes[-1], result.response.structure, view, size)
    mark(result.hinges, "yields", "o", "white")
    mark(result.governing, f"governs: {result.mode}", "D", style.YELLOW)
    for each in axes:
        style.legend_below(each, columns=1)
    return ax


@views.register
def _shakedown_views(result: Shakedown) -> list[View]:
    plane = ""
    if result.response.structure.dimensions == 3:
        plane = f" The plane is that of {result.governing[0].name}."
    shown = [View(result, f"Moments are drawn on the tension side.{plane}")]
    for limit, force in ((SHEAR, "shear"), (AXIAL_FORCE, "axial")):
        if any(section.limit == limit for section in result.governing):
            shown.append(View(result, f"The {limit} that governs.{plane}", {"force": force}))
    return shown


def _bare_frame(ax: Any, view: _Elevation, outlines: Floats, units: UnitSystem) -> float:
    """The members, with room for these outlines; returns the size of the unit of length."""
    size = style.label_axis(ax, "x", view.axes[0], LENGTH, units)
    style.label_axis(ax, "y", view.axes[1], LENGTH, units)
    frames.add_lines(ax, view.lines / size, color=style.INK, linewidth=1.2)
    frames.to_scale(ax, outlines.reshape(-1, 2) / size)
    return size


def _chosen_elevation(result: Shakedown, member: int | str | None) -> _Elevation:
    structure, section = result.response.structure, result.governing[0]
    if member is not None:
        return _elevation(structure, min(select(structure, member, "member")), about_z=False)
    _, first, second = np.abs(section.forces)
    about_z = first > second if section.limit == SHEAR else second > first
    return _elevation(structure, structure.element_index(section.tag), bool(about_z))


def _elevation(structure: Structure, through: int, about_z: bool) -> _Elevation:
    up, normal = np.eye(3)[structure.vertical], structure.axes[through, 2 if about_z else 1]
    if structure.dimensions == 2:
        normal = np.eye(3)[2]
    elif not structure.carried[through, 1:5].any():  # a brace has no plane of its own
        across = np.cross(structure.axes[through, 0], up)
        normal = across / np.linalg.norm(across) if np.linalg.norm(across) > 0.1 else normal
    up = np.eye(3)[0] if abs(normal @ up) > 0.9 else up
    level = np.cross(up, normal)
    basis = np.array([level, np.cross(normal, level)]) / np.linalg.norm(level)
    basis *= np.sign(basis[[0, 1], np.abs(basis).argmax(axis=1)])[:, None]
    distances = np.abs((structure.end_points - structure.end_points[through, 0]) @ normal)
    near = distances.max(axis=1) <= 0.1 * structure.lengths[through]
    elements = np.flatnonzero(near & structure.carried.any(axis=1) & ~structure.is_spring)
    y, z = structure.axes[elements, 1], structure.axes[elements, 2]
    turned = np.abs(z @ normal) > np.abs(y @ normal)
    names = "".join("xyz"[axis] for axis in np.abs(basis).argmax(axis=1))
    lines, sides = structure.end_points[elements], np.where(turned[:, None], -y, z)
    return _Elevation(elements, lines @ basis.T, turned, sides @ basis.T, names)


def _extremes(result: Shakedown, view: _Elevation, force: str, redistributed: bool) -> Floats:
    """(members, 2 × places): the greatest along each member, then the least on the way back."""
    elements, at = np.repeat(view.elements, len(_PLACES)), np.tile(_PLACES, len(view.elements))
    rows = np.arange(len(at)), np.repeat(np.take(_FORCES[force], view.about_z), len(_PLACES))
    least, most = (
        values[rows].reshape(-1, len(_PLACES))
        for values in result.extremes(elements, at, redistributed=redistributed)
    )
    return np.hstack([np.maximum(most, 0), np.minimum(least, 0)[:, ::-1]])


def _outlines(view: _Elevation, offsets: Floats) -> Floats:
    along = np.resize(np.r_[_PLACES, _PLACES[::-1]], offsets.shape[1])[:, None]
    spines = view.lines[:, :1] + along * np.diff(view.lines, axis=1)
    return spines + offsets[..., None] * view.sides[:, None]


def _label_peaks(ax: Any, outlines: Floats, values: Floats) -> None:
    for outline, own in zip(outlines, np.abs(values), strict=True):
        if own.max() > 0.15 * np.abs(values).max():
            text = f"{own.max():.0f}" if own.max() >= 100 else f"{own.max():.3g}"
            ax.text(*outline[own.argmax()], text, va="center", **style.TAG)


def _mark(
    ax: Any,
    structure: Structure,
    view: _Elevation,
    size: float,
    sections: tuple[CriticalSection, ...],
    label: str,
    marker: str,
    colour: str,
) -> None:
    lines = dict(zip(structure.element_tags[view.elements].tolist(), view.lines, strict=True))
    points = []
    for section in sections:
        if section.tag in lines:
            # A little inside the member, so that the hinges at one joint stay apart.
            at = 0.5 if section.limit == AXIAL_FORCE else np.clip(section.at, 0.05, 0.95)
            points.append([1 - at, at] @ lines[section.tag] / size)
    if points:
        ax.plot(*np.transpose(points), marker, mfc=colour, mec=style.INK, markersize=5, label=label)
