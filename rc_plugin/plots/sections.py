"""A section with its bars and, under a strain plane, its neutral axis and stresses."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.collections import PatchCollection
from matplotlib.patches import Circle, PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from rc_plugin.arrays import Floats, checked_array
from rc_plugin.capacity.capacity import Capacity
from rc_plugin.capacity.rules import EC2, Rules
from rc_plugin.errors import InputError
from rc_plugin.materials.grades import Concrete
from rc_plugin.materials.laws import Law
from rc_plugin.plots import style
from rc_plugin.plots.dispatch import draw
from rc_plugin.sections.bars import Bar
from rc_plugin.sections.regions import Region
from rc_plugin.sections.section import Section
from rc_plugin.sections.stressed import StressedSection
from rc_plugin.sections.wall_layout import BoundaryElement, boundary_elements
from rc_plugin.tables.table import quantity
from rc_plugin.unit_systems import LENGTH, STRESS, UnitSystem

_MOST_LABELLED_BARS = 16
_GRID = 120


@draw.register
def _section(
    section: Section,
    ax: Any,
    *,
    units: UnitSystem,
    strain: ArrayLike | None = None,
    forces: ArrayLike | None = None,
    rules: Rules | None = None,
) -> Any:
    if strain is not None and forces is not None:
        raise InputError("give either a strain plane or forces, not both.", "strain")
    size, rules = outline(ax, section, units), rules or EC2()
    ax.set_adjustable("datalim")  # so that a slender wall keeps room for its ticks
    if forces is not None:
        strain = Capacity(section, rules).strain(forces)
    if strain is not None:
        _stresses(ax, rules.stressed(section), checked_array(strain, (3,), "strain"), units, size)
        style.legend_below(ax, columns=1)
    return style.titled(ax, section.name or section.shape.capitalize())


def outline(ax: Any, section: Section, units: UnitSystem) -> float:
    """Draw the areas and the bars to scale, and return the size of the unit of length."""
    size = style.label_axis(ax, "x", "y", LENGTH, units)
    style.label_axis(ax, "y", "z", LENGTH, units)
    for region in section.regions:
        fill = style.PALE if isinstance(region.material, Concrete) else style.GREY
        ax.add_patch(_patch(region, size, facecolor=fill, edgecolor="none"))
        ax.add_patch(_patch(region, size, facecolor="none", edgecolor=style.INK, zorder=3))
    for element in boundary_elements(section):
        _boundary(ax, element, size)
    _bars(ax, section.bars, size, style.INK)
    ax.set_aspect("equal")
    ax.margins(0.08)
    ax.autoscale_view()
    return size


def _boundary(ax: Any, element: BoundaryElement, size: float) -> None:
    """A darker patch, and the centreline of its hoops."""
    for piece in shapely.get_parts(element.area):
        ax.fill(*shapely.get_coordinates(piece).T / size, color=style.GREY, alpha=0.35, linewidth=0)
    if element.core:
        hoop = shapely.get_coordinates(element.core.area.convex_hull).T / size
        ax.plot(*hoop, color=style.INK, linewidth=0.6, zorder=3)


def _patch(region: Region, size: float, **look: Any) -> PathPatch:
    loops = [np.array([*loop, loop[0]]) / size for loop in (region.outline, *region.holes)]
    return PathPatch(Path.make_compound_path(*(Path(loop, closed=True) for loop in loops)), **look)


def _bars(ax: Any, bars: Sequence[Bar], size: float, fill: str) -> None:
    discs = [Circle((bar.y / size, bar.z / size), bar.diameter / 2 / size) for bar in bars]
    ax.add_collection(
        PatchCollection(discs, facecolor=fill, edgecolor=style.INK, linewidth=0.6, zorder=4)
    )


def _strain_at(plane: Floats, y: Any, z: Any) -> Any:
    return plane[0] + plane[1] * z - plane[2] * y


def _stresses(
    ax: Any, stressed: StressedSection, plane: Floats, units: UnitSystem, size: float
) -> None:
    for name, colours in (("Concrete", "Blues_r"), ("Profile", "PuOr_r")):
        wanted = name == "Concrete"
        parts = [p for p in stressed.regions if isinstance(p[0].material, Concrete) == wanted]
        if parts:
            _shade(ax, parts, plane, size, style.labelled(name, STRESS, units), colours)
    _bar_stresses(ax, stressed, plane, units, size)
    _neutral_axis(ax, shapely.union_all([r.polygon for r, _ in stressed.regions]), plane, size)


def _shade(
    ax: Any,
    parts: Sequence[tuple[Region, Law]],
    plane: Floats,
    size: float,
    scale: tuple[str, float],
    colours: str,
) -> None:
    """Bands of equal stress. Cracked concrete carries none, and stays grey."""
    fields, peaks = [], [0.0]
    for region, law in parts:
        left, bottom, right, top = region.polygon.bounds
        y, z = np.meshgrid(np.linspace(left, right, _GRID), np.linspace(bottom, top, _GRID))
        corners = _strain_at(plane, *np.array(region.outline).T)
        # The grid overhangs the outline, where the plane would give stresses that do not exist.
        strains = np.clip(_strain_at(plane, y, z), corners.min(), corners.max())
        stress = law.stress(strains) / scale[1]
        fields.append((region, y / size, z / size, stress))
        peaks += [stress.min(), stress.max()]
    low, high = min(peaks), max(peaks)
    if low == high:
        return
    if not isinstance(parts[0][0].material, Concrete):
        low, high = -max(-low, high), max(-low, high)
    levels = np.linspace(low * (1 + 1e-9), high * (1 + 1e-9) or 1e-9 * low, 13)
    for region, y, z, stress in fields:
        bands = ax.contourf(y, z, stress, levels, cmap=colours, alpha=0.75)
        bands.set_clip_path(_patch(region, size, transform=ax.transData))
        bands.sticky_edges.x.clear()
        bands.sticky_edges.y.clear()
    bar = ax.figure.colorbar(bands, ax=ax, label=scale[0], shrink=0.7)
    inner = np.array(MaxNLocator(4).tick_values(low, high))
    inner = inner[np.minimum(inner - low, high - inner) > 0.08 * (high - low)]
    bar.set_ticks([levels[0], *inner, levels[-1]], labels=[f"{v:.3g}" for v in (low, *inner, high)])


def _bar_stresses(
    ax: Any, stressed: StressedSection, plane: Floats, units: UnitSystem, size: float
) -> None:
    stresses = [
        (bar, float(law.stress(_strain_at(plane, bar.y, bar.z) + bar.prestrain)))
        for bar, law in stressed.bars
    ]
    for name, sign, fill in (("tension", 1, style.VERMILION), ("compression", -1, "white")):
        group = [(bar, stress) for bar, stress in stresses if sign * stress > 0]
        if group:
            _bars(ax, [bar for bar, _ in group], size, fill)
            peak = quantity(max(abs(stress) for _, stress in group), STRESS, units, ".3g")
            ax.plot([], [], "o", mfc=fill, mec=style.INK, label=f"bars in {name}, up to {peak}")
    if len(stresses) <= _MOST_LABELLED_BARS:
        unit = style.labelled("", STRESS, units)[1]
        for bar, stress in stresses:
            text, spot = f"{stress / unit:.0f}", (bar.y / size, bar.z / size)
            offset = 0, -15 if bar.z > 0 else 9
            ax.annotate(text, spot, offset, textcoords="offset points", zorder=5, **style.TAG)


def _neutral_axis(ax: Any, area: shapely.Geometry, plane: Floats, size: float) -> None:
    corners = _strain_at(plane, *shapely.get_coordinates(area).T)
    if not corners.min() < 0 < corners.max():
        return
    rise = np.array([-plane[2], plane[1]])
    nearest, span = -plane[0] * rise / (rise @ rise), area.length
    along = span * np.array([rise[1], -rise[0]]) / np.linalg.norm(rise)
    line = shapely.LineString([nearest - along, nearest + along])
    ends = shapely.get_coordinates(line & area.envelope.buffer(0.01 * area.envelope.length))
    ax.plot(*(ends / size).T, "--", color=style.INK, zorder=3, label="neutral axis")
