"""The ultimate state: the strain planes at which some part of a section reaches its limit.

Every limit is linear in the strain plane, so any plane can be scaled onto the ultimate state.
"""

from typing import NamedTuple

import numpy as np
import shapely

from rc_plugin.arrays import Floats
from rc_plugin.compiled import Vector, along, dot, filling_kernel, melted, routine, times
from rc_plugin.materials.grades import Concrete
from rc_plugin.materials.laws import Law
from rc_plugin.references import lent
from rc_plugin.sections.stressed import StressedSection

# Columns of `Limits.rows`. Among the points FIRST to END, the greatest strain may not pass MOST,
# and WEIGHT × the least strain + (1 - WEIGHT) × the greatest may not fall below LEAST.
FIRST, END, LEAST, MOST, WEIGHT = range(5)

# Closes the ultimate state where no material limits tension, far beyond any effect on forces.
_UNLIMITED_STRAIN = 1.0

CRUSHING = "concrete crushing"
SQUASH = "concrete in uniform compression"
STEEL_LIMIT = "steel strain limit"


class Limits(NamedTuple):
    """Strain limits as compiled code reads them. The first row covers the whole section."""

    points: Floats
    rows: Floats


class LimitReached(NamedTuple):
    """How much of a limit a strain plane uses, which limit that is, and where."""

    usage: float
    name: str
    location: tuple[float, float]


class StrainLimits:
    """The limits of every law in a section, with the pivot for uniform compression."""

    def __init__(self, section: StressedSection) -> None:
        self._names: list[str] = []
        self._points: list[Floats] = []
        self._rows: list[tuple[float, ...]] = []
        corners = [np.array(region.outline) for region, _ in section.regions]
        self._add("tensile strength", np.vstack(corners), -_UNLIMITED_STRAIN, _UNLIMITED_STRAIN)

        concretes: dict[Law, list[Floats]] = {}
        steels: dict[tuple[Law, float], list[Floats]] = {}
        for (region, law), points in zip(section.regions, corners, strict=True):
            if isinstance(region.material, Concrete):
                concretes.setdefault(law, []).append(points)
            else:
                steels.setdefault((law, 0.0), []).append(points)
        for bar, law in section.bars:
            steels.setdefault((law, bar.prestrain), []).append(np.array([[bar.y, bar.z]]))

        for law, parts in concretes.items():
            self._add(CRUSHING, np.vstack(parts), law.min_strain, law.max_strain)
            if law.squash_strain > law.min_strain:
                everywhere = np.vstack([part for parts in concretes.values() for part in parts])
                weight = law.squash_strain / law.min_strain
                self._add(SQUASH, everywhere, law.squash_strain, np.inf, weight)
        for (law, prestrain), parts in steels.items():
            least, most = law.min_strain - prestrain, law.max_strain - prestrain
            self._add(STEEL_LIMIT, np.vstack(parts), least, most)
        self.packed = Limits(np.vstack(self._points), np.array(self._rows))

    def reached(self, strain: Floats) -> LimitReached:
        """The limit that a strain plane is closest to, or furthest beyond."""
        usage, index, y, z = _limit_reached(self.packed, (strain[0], strain[1], strain[2]))
        return LimitReached(usage, self._names[index], (y, z))

    def _add(
        self, name: str, points: Floats, least: float, most: float, weight: float = 1.0
    ) -> None:
        hull = hull_points(points)
        first = sum(len(earlier) for earlier in self._points)
        self._names.append(name)
        self._points.append(hull)
        self._rows.append((first, first + len(hull), least, most, weight))


def hull_points(points: Floats) -> Floats:
    """The points at which a strain plane can be extreme."""
    hull = shapely.get_coordinates(shapely.multipoints(points).convex_hull)
    return hull[:-1] if len(hull) > 2 else hull


@melted
def extremes(points: Floats, first: int, end: int, strain: Vector) -> tuple[Vector, Vector]:
    """(1, z, -y) at the points of least and of greatest strain."""
    least, most, low, high = np.inf, -np.inf, first, first
    for point in range(first, end):
        value = strain[1] * points[point, 1] - strain[2] * points[point, 0]
        if value < least:
            least, low = value, point
        if value > most:
            most, high = value, point
    return (1.0, points[low, 1], -points[low, 0]), (1.0, points[high, 1], -points[high, 0])


@melted
def limit_gradients(limits: Limits, index: int, strain: Vector) -> tuple[Vector, Vector]:
    """Times a plane, these give its shares of one row's least and greatest strain.

    They serve every plane that is curved the same way as `strain`.
    """
    rows = limits.rows
    low, high = extremes(limits.points, int(rows[index, FIRST]), int(rows[index, END]), strain)
    pivot = along(times(low, rows[index, WEIGHT]), high, 1.0 - rows[index, WEIGHT])
    return times(pivot, 1.0 / rows[index, LEAST]), times(high, 1.0 / rows[index, MOST])


@routine
def limit_usage(limits: Limits, strain: Vector) -> tuple[float, Vector, int]:
    """The greatest share of any limit that a plane uses, its gradient, and that limit's row."""
    usage, gradient, governing = 0.0, (1.0, 0.0, 0.0), 0
    for index in range(len(limits.rows)):
        least, most = limit_gradients(limits, index, strain)
        if dot(least, strain) > usage:
            usage, gradient, governing = dot(least, strain), least, index
        if dot(most, strain) > usage:
            usage, gradient, governing = dot(most, strain), most, index
    return usage, gradient, governing


@filling_kernel
def _limit_reached(limits: Limits, strain: Vector) -> tuple[float, int, float, float]:
    usage, gradient, index = limit_usage(lent(limits), strain)
    return usage, index, -gradient[2] / gradient[0], gradient[1] / gradient[0]
