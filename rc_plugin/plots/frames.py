"""The members of a frame, plain or coloured by utilisation."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d.art3d import Line3DCollection, Poly3DCollection

from rc_plugin.arrays import Floats, Integers
from rc_plugin.frames.structure import WALL, Structure
from rc_plugin.plots import style
from rc_plugin.plots.dispatch import Canvas
from rc_plugin.tables.columns import utilisation
from rc_plugin.unit_systems import LENGTH, UnitSystem


class Band(NamedTuple):
    """Members whose utilisation is at most `limit`, and above that of the band before."""

    limit: float
    label: str
    colour: str
    width: float


# Darker and thicker as the utilisation rises, so that the order survives without colour. The
# lightest still has a contrast of 3 to 1 with white paper.
BANDS = (
    Band(0.5, "up to 0.50", "#35A585", 1.4),
    Band(0.7, "0.50 to 0.70", "#2F88C5", 1.8),
    Band(0.85, "0.70 to 0.85", "#1F509E", 2.2),
    Band(1.0, "0.85 to 1.00", "#081F4D", 2.7),
    Band(math.inf, "over 1: fails", "#E66100", 4.0),
)


def band_of(factor: float) -> int:
    return next(index for index, band in enumerate(BANDS) if utilisation(factor) <= band.limit)


def frame_canvas(structure: Structure) -> Canvas:
    return Canvas(projection="3d", size=(6.4, 5.6)) if structure.dimensions == 3 else Canvas()


def skeleton(ax: Any, structure: Structure, units: UnitSystem) -> float:
    """Draw the members in grey and to scale, and return the size of the unit of length."""
    size = frame_axes(ax, structure, units)
    add_lines(ax, member_lines(structure) / size, color=style.GREY, linewidth=0.9)
    return size


def frame_axes(
    ax: Any, structure: Structure, units: UnitSystem, reached: Floats | None = None
) -> float:
    """Label and scale the axes and mark walls and supports; return the size of the unit of length.

    The axes also hold the points `reached`, such as those of a displaced shape.
    """
    count = 3 if ax.name == "3d" else 2
    for name in "xyz"[:count]:
        size = style.label_axis(ax, name, name, LENGTH, units)
    nodes = structure.coordinates[:, :count] / size
    ax.plot(*nodes[supported_nodes(structure)].T, "^", color=style.GREY, markersize=5)
    if ax.name == "3d":
        ax.view_init(
            20, 35 if structure.y_up else -55, vertical_axis="xyz"[max(1, structure.vertical)]
        )
    if len(faces := wall_faces(structure)[..., :count] / size):
        look = {"facecolor": to_rgba(style.GREY, 0.16), "edgecolor": to_rgba(style.GREY, 0.5)}
        kind: Any = Poly3DCollection if ax.name == "3d" else PolyCollection
        ax.add_collection(kind(faces, linewidth=0.4, zorder=0, **look), autolim=False)
        nodes = np.vstack([nodes, *faces])
    to_scale(ax, nodes if reached is None else np.vstack([nodes, reached[:, :count] / size]))
    return size


def member_lines(structure: Structure) -> Floats:
    """(elements, 2, 3): from node to node, but from the face of a wall."""
    at_wall = np.isin(structure.ends, structure.ends[structure.of_kind(WALL)])
    return np.where(at_wall[..., None], structure.end_points, structure.coordinates[structure.ends])


def bent_lines(structure: Structure, shape: Floats) -> Floats:
    """(members, points, 3) under (nodes, 6) displacements: cubics between the rigid offsets."""
    own = ~structure.is_spring
    nodes, offsets = shape[structure.ends[own]], structure.offsets[own]
    ends = structure.end_points[own] + nodes[..., :3] + np.cross(nodes[..., 3:], offsets)
    chords = np.diff(structure.end_points[own], axis=1)
    slopes = chords + np.cross(nodes[..., 3:], chords) - np.diff(ends, axis=1)
    at = np.linspace(0, 1, 9)[:, None]
    bows = at * (1 - at) * np.c_[1 - at, -at] @ (slopes * structure.bends[own, None, None])
    moved = structure.coordinates[structure.ends[own]] + nodes[..., :3]
    return np.concatenate([moved[:, :1], np.c_[1 - at, at] @ ends + bows, moved[:, 1:]], axis=1)


def wall_faces(structure: Structure) -> Floats:
    """(faces, 4, 3): the sides of the walls; in a plane frame, one for each wall."""
    faces = []
    for element in np.flatnonzero(structure.of_kind(WALL)).tolist():
        if section := structure.section_of(element):
            edges = np.vstack([region.edges for region in section.regions]).reshape(-1, 2, 2)
            if structure.dimensions == 2:
                edges = np.array([[[0, edges[..., 1].min()], [0, edges[..., 1].max()]]])
            across, (start, end) = (
                edges @ structure.axes[element, 1:],
                structure.end_points[element],
            )
            faces += list(np.concatenate([start + across, end + across[:, ::-1]], axis=1))
    return np.reshape(faces, (-1, 4, 3))


def supported_nodes(structure: Structure) -> Integers:
    """Without the masters of floors, which are restrained but end no member."""
    held = np.flatnonzero(structure.fixed[:, : structure.dimensions].any(axis=1))
    return held[np.isin(held, structure.ends)]


def to_scale(ax: Any, points: Floats) -> None:
    """Equal scales, with room for all these points even where they lie on a line."""
    low, high = points.min(axis=0), points.max(axis=0)
    spans = 1.08 * np.maximum(high - low, 0.3 * (high - low).max() or 1.0)
    limits = np.column_stack([low + high - spans, low + high + spans]) / 2
    if ax.name != "3d":
        ax.update_datalim(limits.T)
        ax.set_aspect("equal", adjustable="datalim")
        ax.autoscale_view()
        return
    ax.set(xlim=limits[0], ylim=limits[1], zlim=limits[2])
    ax.set_box_aspect(spans, zoom=0.95)
    for axis in (ax.xaxis, ax.yaxis, ax.zaxis):
        axis.set_major_locator(MaxNLocator(4))
    style.quiet_space(ax)


def add_lines(ax: Any, lines: Any, **look: Any) -> None:
    """Polylines through (x, y, z), on plane or 3D axes."""
    if not len(lines):
        return
    if ax.name == "3d":
        ax.add_collection(Line3DCollection(lines, **look), autolim=False)
    else:
        ax.add_collection(LineCollection([line[:, :2] for line in lines], **look))


def draw_utilisation(
    ax: Any, structure: Structure, factors: Mapping[int, float], units: UnitSystem
) -> float:
    """Colour members by the safety factors of their tags; return the size of the unit of length."""
    size = frame_axes(ax, structure, units)
    lines = member_lines(structure) / size
    bands = np.array([band_of(factors[t]) if t in factors else -1 for t in structure.element_tags])
    for index, band in enumerate(BANDS):
        look = {"color": band.colour, "linewidth": band.width, "label": band.label}
        add_lines(ax, lines[bands == index], **look)
    bare = lines[(bands < 0) & ~structure.is_spring]
    add_lines(ax, bare, color=style.GREY, linewidth=0.9, linestyle=":", label="not checked")
    return size
