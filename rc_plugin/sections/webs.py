"""The sizes that shear formulas ask of a section, read from its outline and its bars.

`axis` is 0 for shear along y and 1 for shear along z.
"""

import math
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.polygon import orient

from rc_plugin.arrays import Flags, Floats
from rc_plugin.materials.grades import Concrete
from rc_plugin.sections.bars import LARGEST_BAR, clear_distance
from rc_plugin.sections.regions import Region
from rc_plugin.sections.section import Section

ENCASED, FILLED = "encased", "filled"


class Web(NamedTuple):
    """With one face in tension: bw, d, and the area of the bars at that face."""

    width: float
    depth: float
    tension_steel: float


def concrete_outline(section: Section) -> shapely.Geometry:
    """The concrete, with any profile that it encases."""
    concrete = [r.polygon for r in section.regions if isinstance(r.material, Concrete)]
    if len(concrete) == len(section.regions):
        return section.outline
    return section.outline.intersection(shapely.union_all(concrete).convex_hull)


def concrete_around_profiles(section: Section) -> str:
    """ENCASED or FILLED for a composite column; empty for others, such as a slab on a beam."""
    steel = [r.polygon for r in section.regions if not isinstance(r.material, Concrete)]
    concrete = [r.polygon for r in section.regions if isinstance(r.material, Concrete)]
    if not (steel and concrete):
        return ""
    profiles, body = shapely.union_all(steel), shapely.union_all(concrete)
    tubes = shapely.union_all(
        shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(profiles)))
    )
    if (body - tubes).area < 0.01 * body.area:
        return FILLED
    return ENCASED if (profiles & body.convex_hull).area > 0.05 * profiles.area else ""


def is_round(area: shapely.Geometry) -> bool:
    """Whether an area is a circle or a ring, however it was drawn."""
    if shapely.get_num_coordinates(area) <= 8:  # too few corners to fill a circle
        return False
    hull = area.convex_hull
    return bool(hull.area > 0.95 * math.pi * shapely.minimum_bounding_radius(hull) ** 2)


def webs(section: Section, axis: int) -> list[Web]:
    """One for each face that has bars; bars in the outer quarter of the depth belong to it.

    Fewer than the rules for detailing count, since a bar too many would raise the resistance.
    """
    outline, found = concrete_outline(section), []
    low, high = outline.bounds[axis::2]
    levels = np.array([(bar.y, bar.z)[axis] for bar in section.bars])
    areas = np.array([bar.area for bar in section.bars])
    for face, side in ((low, 1), (high, -1)):
        depths = side * (levels - face)
        # Round a circle, that would count too few bars at too great a depth.
        share = 0.5 if is_round(outline) else 0.75
        near = depths > min(share * (high - low) + 1e-9, depths.max(initial=0.0) - 1e-6)
        if len(depths) and not is_round(outline):
            near |= _second_layer(section, depths) & (depths > (high - low) / 2)
        if near.any() and depths.max() > (high - low) / 2 - 1e-9:
            depth = float(np.average(depths[near], weights=areas[near]))
            chords = sorted([face + side * 0.1 * depth, face + side * depth])
            found.append(Web(least_width(outline, axis, *chords), depth, float(areas[near].sum())))
    return found


def _second_layer(section: Section, depths: Floats) -> Flags:
    """The bars no further behind the outermost than the clear distance between layers."""
    sizes = np.minimum([bar.diameter for bar in section.bars], LARGEST_BAR)
    outer = depths > depths.max() - sizes.max() / 2
    gaps = (depths - sizes / 2)[outer].min() - depths - sizes / 2
    return gaps <= clear_distance(float(sizes.max())) + 1e-9


def web_width(area: shapely.Geometry, axis: int) -> float:
    """The least width across `axis`, but for the outer tenths, where corners may be cut."""
    low, high = area.bounds[axis::2]
    return least_width(area, axis, low + 0.1 * (high - low), high - 0.1 * (high - low))


def least_width(area: shapely.Geometry, axis: int, low: float, high: float) -> float:
    """The least width across `axis`, holes left out, between two levels along it."""
    bounds = area.bounds
    sides = bounds[2] - bounds[0], bounds[3] - bounds[1]
    is_within = bounds[axis] <= low < high - 1e-7 and high <= bounds[axis + 2]
    if is_within and area.area > (1 - 1e-12) * sides[0] * sides[1]:  # a rectangle, as most are
        return float(sides[1 - axis])
    pieces = [orient(piece) for piece in shapely.get_parts(area) if piece.area > 0]
    loops = [shapely.get_coordinates(ring) for ring in shapely.get_rings(pieces)]
    edges = np.vstack([np.hstack([loop[:-1], loop[1:]]) for loop in loops])
    start, end = edges[:, axis], edges[:, axis + 2]
    corners = np.unique(np.r_[low, high, start[(start > low) & (start < high)]].round(9))
    # The width changes in a line between corners, and may jump at one.
    levels = np.r_[corners[:-1] + 1e-8, corners[1:] - 1e-8][:, None]
    sense = (levels > start).astype(np.float64) - (levels > end)
    shares = (levels - start) / np.where(end == start, 1.0, end - start)
    across = edges[:, 1 - axis] + shares * (edges[:, 3 - axis] - edges[:, 1 - axis])
    return float(np.abs((sense * across).sum(axis=1)).min())


def profile_shear_area(profile: Region, axis: int, *, flat_walls: bool = False) -> float:
    """The walls along `axis`, between the middles of those across it: 2A/π for a tube.

    With `flat_walls`, as AISC 360-16 counts hollow profiles: A/2 of a round one (G5), and of any
    other its walls less three thicknesses (G4).
    """
    polygon = profile.polygon
    is_hollow = flat_walls and bool(polygon.interiors)
    if is_hollow and is_round(polygon):
        return polygon.area / 2
    low, high = polygon.bounds[axis::2]
    thickness = 2 * polygon.area / polygon.length
    depth = max(high - low - (3 if is_hollow else 1) * thickness, 0.0)
    return web_width(polygon, axis) * depth
