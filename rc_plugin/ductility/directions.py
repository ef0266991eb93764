"""The direction of bending in which a section has the least of something, such as ductility."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
import shapely
from shapely.geometry.polygon import orient

from rc_plugin.arrays import Floats
from rc_plugin.sections.section import Section

# Takes axial forces and angles that broadcast, and gives a value for each.
Measure = Callable[[Floats, Floats], Floats]

_STEPS = 12  # in each quarter turn
_HALVINGS = 5
_LONG_FACE = 0.06  # of the perimeter


def spread_angles(section: Section, turns: Floats) -> Floats:
    """The angles that even `turns` become when a square is stretched to the section's shape."""
    return np.arctan2(np.sin(turns) / section.width, np.cos(turns) / section.height)


def worst_directions(section: Section, axials: Floats, measure: Measure) -> tuple[Floats, Floats]:
    """For each axial force, the least measure over all directions, and its angle."""
    step = math.pi / 2 / _STEPS
    first, last = _distinct_quarters(section)
    turns = step * np.arange(first * _STEPS, last * _STEPS + 1, dtype=np.float64)
    values = measure(axials[:, None], spread_angles(section, turns))
    # The two lowest dips are both followed down, since the scan may rank them wrongly.
    beside = np.pad(values, ((0, 0), (1, 1)), constant_values=np.inf)
    dips = np.where((values <= beside[:, :-2]) & (values <= beside[:, 2:]), values, np.inf)
    order = np.argsort(dips, axis=1)[:, :2]
    at, least = turns[order], np.take_along_axis(values, order, axis=1)
    for _ in range(_HALVINGS):
        step /= 2
        centre = at
        for trial in (centre - step, centre + step):
            found = measure(axials[:, None], spread_angles(section, trial))
            at, least = np.where(found < least, trial, at), np.minimum(found, least)
    best = np.take_along_axis(at, least.argmin(axis=1)[:, None], axis=1)[:, 0]
    return least.min(axis=1), spread_angles(section, best) % (2 * math.pi)


def face_angles(section: Section) -> Floats:
    """The directions that compress one long face squarely, without their mirror images."""
    corners = np.vstack([region.outline for region in section.regions])
    hull = orient(shapely.multipoints(corners).convex_hull.simplify(1e-6))
    sides = np.diff(shapely.get_coordinates(hull.exterior), axis=0)
    long = sides[np.linalg.norm(sides, axis=1) > _LONG_FACE * hull.length]
    first, last = (quarter * math.pi / 2 for quarter in _distinct_quarters(section))
    turns = (np.arctan2(long[:, 1], long[:, 0]) - first + 1e-9) % (2 * math.pi)
    return (first + turns[turns <= last - first + 2e-9].round(8)) % (2 * math.pi)


def is_doubly_symmetric(section: Section) -> bool:
    return _distinct_quarters(section) == (0, 1)


@lru_cache(maxsize=512)
def _distinct_quarters(section: Section) -> tuple[int, int]:
    """The quarter turns, from and to, that mirror symmetry does not repeat."""
    same_in_y, same_in_z = (_mirrors(section, signs) for signs in ((-1, 1), (1, -1)))
    if same_in_y:
        return (0, 1) if same_in_z else (0, 2)
    return (-1, 1) if same_in_z else (0, 4)


def _mirrors(section: Section, signs: tuple[int, int]) -> bool:
    def bars(y: int, z: int) -> set[tuple[object, ...]]:
        return {
            (round(y * bar.y, 7), round(z * bar.z, 7), bar.area, bar.steel, bar.prestrain)
            for bar in section.bars
        }

    return bars(1, 1) == bars(*signs) and all(
        (region.polygon ^ shapely.transform(region.polygon, lambda p: p * signs)).area
        < 1e-9 * section.area
        for region in section.regions
    )
