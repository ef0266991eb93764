"""Whether the bars of a section fit: their clear spacing and their cover."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from rc_plugin.arrays import Floats
from rc_plugin.capacity.rules import Rules
from rc_plugin.sections.bars import LARGEST_BAR
from rc_plugin.sections.section import Section
from rc_plugin.units import mm

_LARGEST_BUNDLE = 4  # EN 1992-1-1, 8.9.1(2), and ACI 318-19, 25.6.1.1
_TOUCHING = 1 * mm
_POLYGON_ERROR = 6.6e-4  # of its radius: how far the polygon of a circle strays from it


class Room(NamedTuple):
    """A distance where it is tightest, and the least that the rules allow there."""

    found: float
    least: float

    @property
    def spare(self) -> float:
        return round(self.found - self.least, 8)


class BarFit(NamedTuple):
    """`cover` is to the outside of the hoops. Both are endless where there is nothing to judge."""

    spacing: Room
    cover: Room

    @property
    def fits(self) -> bool:
        return self.spacing.spare >= 0 and self.cover.spare >= 0


@lru_cache(maxsize=2048)
def bar_fit(section: Section, rules: Rules, member: str) -> BarFit:
    """The worst of all zones of a "beam", "column" or "wall".

    Tendons, and bars so large that each stands for a layer, are not judged. Up to four bars that
    touch are a bundle. The cover is not judged for exposure or fire.
    """
    spacings, covers = [Room(math.inf, 0.0)], [Room(math.inf, 0.0)]
    hoop = section.hoops.diameter if section.hoops else 0.0
    for zone in section.bars, section.span_bars or ():
        real = [bar for bar in zone if not bar.prestrain and bar.diameter <= LARGEST_BAR]
        if not real:
            continue
        spots = np.array([(bar.y, bar.z) for bar in real])
        sizes, which = np.unique([bar.diameter for bar in real], return_inverse=True)
        apart = np.array([rules.least_clear_spacing(size, member) for size in sizes.tolist()])
        spacings += _tightest(*_gaps(spots, sizes[which], apart[which]))
        least = np.array([rules.least_cover(size, hoop, member) for size in sizes.tolist()])
        covers += _tightest(_depths(section, spots) - sizes[which] / 2 - hoop, least[which])
    return BarFit(*(min(rooms, key=lambda room: room.spare) for rooms in (spacings, covers)))


def fit_faults(section: Section, rules: Rules, member: str) -> list[str]:
    """The same in words."""
    spacing, cover = bar_fit(section, rules, member)
    faults = {
        f"The clear spacing of the bars is less than {rules.spacing_clause} asks": spacing,
        f"The cover is less than {rules.cover_clause} asks": cover,
    }
    return [fault for fault, room in faults.items() if room.spare < 0]


def _tightest(found: Floats, least: Floats) -> list[Room]:
    if not len(found):
        return []
    worst = int(np.argmin(found - least))
    exact = abs(found[worst] - least[worst]) < 1e-8  # so that rounding fails no ratio of the two
    return [Room(float(least[worst] if exact else found[worst]), float(least[worst]))]


def _gaps(spots: Floats, sizes: Floats, apart: Floats) -> tuple[Floats, Floats]:
    """Between all pairs of bars that might be the tightest, and the least for each."""
    points = shapely.points(spots)
    tree = shapely.STRtree(points)
    nearest = tree.query_nearest(points, exclusive=True, return_distance=True)[1]
    reach = nearest.min(initial=np.inf) + 2 * sizes.max() + apart.max()
    one, other = tree.query(points, "dwithin", distance=min(reach, 100.0))
    one, other = one[one != other], other[one != other]
    gaps = np.hypot(*(spots[one] - spots[other]).T) - (sizes[one] + sizes[other]) / 2
    bundles = np.arange(len(spots))  # so few bars touch that scipy's graphs are not worth loading
    for a, b in zip(one[gaps < _TOUCHING], other[gaps < _TOUCHING], strict=True):
        bundles[bundles == bundles[a]] = bundles[b]
    is_small = np.bincount(bundles)[bundles[one]] <= _LARGEST_BUNDLE
    judged = (bundles[one] != bundles[other]) | ~is_small
    return gaps[judged], np.maximum(apart[one], apart[other])[judged]


def _depths(section: Section, spots: Floats) -> Floats:
    """Of the centres below the nearest face."""
    depths = shapely.distance(section.outline.boundary, shapely.points(spots))
    if section.layout and section.layout.radii:
        return depths + _POLYGON_ERROR * max(section.layout.radii)
    return depths
