"""The forces in a section at one strain plane, as a few resultants that the integrator gives."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from rc_plugin.arrays import Floats
from rc_plugin.capacity.solver import CapacitySolver
from rc_plugin.codes.aci318_frames import PROBABLE_YIELD
from rc_plugin.materials.grades import Concrete, Steel
from rc_plugin.materials.laws import Law
from rc_plugin.sections.integrator import AREA, PRESTRAIN, Packed, Y, Z, integrate_planes
from rc_plugin.sections.regions import Region
from rc_plugin.sections.stressed import StressedSection

CONCRETE, BARS, TENDONS, PROFILE = "concrete", "bars", "tendons", "profile"
_COMPRESSED = Law.table([-1e-13, 0.0], [-1.0, 0.0])  # under which a force is an area
_NO_FORCE = 1e-6  # kN


class Resultant(NamedTuple):
    """Of the compressed concrete, of steel bars that are in one state, or of a profile's side."""

    kind: str
    forces: Floats  # N, My and Mz, less those of any concrete that is displaced
    area: float
    displaced: float = 0.0  # the force of that concrete, as a compression
    number: int = 0  # of bars
    yields: bool = False
    modulus: float = 0.0

    @property
    def spot(self) -> Floats:
        """The y and z at which it acts."""
        return np.array([-self.forces[2], self.forces[1]]) / self.forces[0]


def resultants(solver: CapacitySolver, plane: Floats) -> list[Resultant]:
    """Four groups of bars at most, however many there are: so a wall takes no more lines."""
    found = [*_concrete(solver, plane), *_bars(solver, plane), *_profiles(solver, plane)]
    return [own for own in found if abs(own.forces[0]) > _NO_FORCE]


def _forces(packed: Packed, plane: Floats) -> Floats:
    return integrate_planes(packed, np.array([plane]), 1.0)[0][0]


def _concrete(solver: CapacitySolver, plane: Floats) -> Iterator[Resultant]:
    if solver.section.concrete:
        gross, compressed = _concrete_alone(solver)
        yield Resultant(CONCRETE, _forces(gross, plane), -_forces(compressed, plane)[0])


@lru_cache(maxsize=128)
def _concrete_alone(solver: CapacitySolver) -> tuple[Packed, Packed]:
    regions = [pair for pair in solver.stressed.regions if isinstance(pair[0].material, Concrete)]
    gross = StressedSection(tuple(regions), ())
    return gross.packed, gross.with_concrete(lambda *_: _COMPRESSED).packed


@lru_cache(maxsize=128)
def _elastic_limits(solver: CapacitySolver) -> Floats:
    """Rows of each bar's modulus and of the strain at which its design law yields."""
    bars = [(bar.material, law) for bar, law in solver.stressed.bars]
    stresses = {(steel, law): _yield_stress(steel, law) for steel, law in set(bars)}
    return np.array([(s.modulus, stresses[s, law] / s.modulus) for s, law in bars]).reshape(-1, 2)


def _yield_stress(steel: Steel, law: Law) -> float:
    """The law of a probable strength stays elastic beyond the steel's own yield."""
    strain = PROBABLE_YIELD * steel.yield_strain
    is_elastic = np.isclose(law.stress(strain), steel.modulus * strain)
    return float(law.stress(strain if is_elastic else steel.yield_strain))


def _bars(solver: CapacitySolver, plane: Floats) -> Iterator[Resultant]:
    """From the most stretched to the most compressed."""
    packed, count = solver.stressed.packed, len(solver.stressed.bars)
    bars, holes = packed.points[:count], packed.points[count:]
    moduli, limits = _elastic_limits(solver).T
    strains = plane[0] + plane[1] * bars[:, Z] - plane[2] * bars[:, Y] + bars[:, PRESTRAIN]
    is_tendon, has_yielded = bars[:, PRESTRAIN] != 0, np.abs(strains) >= limits
    states = np.where(is_tendon, 3, np.sign(strains) * (1 + has_yielded))

    def of_points(points: Floats) -> Floats:
        return _forces(packed._replace(regions=packed.regions[:0], points=points), plane)

    for state in np.unique(states)[::-1]:
        own = np.flatnonzero(states == state)
        displaced = of_points(holes[own] if len(holes) else holes)
        yield Resultant(
            TENDONS if is_tendon[own[0]] else BARS,
            of_points(bars[own]) + displaced,
            float(bars[own, AREA].sum()),
            float(displaced[0]),
            len(own),
            bool(has_yielded[own].all()),
            float(moduli[own[0]]),
        )


def _profiles(solver: CapacitySolver, plane: Floats) -> Iterator[Resultant]:
    """Those parts that are stretched, and those that are compressed."""
    profiles = [pair for pair in solver.stressed.regions if isinstance(pair[0].material, Steel)]
    for sign in (1, -1) if profiles else ():
        side = _stretched(sign * plane, 2 * (solver.section.width + solver.section.height))
        parts = tuple(
            (part, law)
            for whole, law in profiles
            for part in Region.covering(whole.polygon & side, whole.material)
        )
        if parts:
            area = sum(part.polygon.area for part, _ in parts)
            yield Resultant(PROFILE, _forces(StressedSection(parts, ()).packed, plane), area)


def stretching(plane: Floats) -> tuple[Floats, float]:
    """The direction in (y, z) along which the strain grows, and how fast."""
    curvature = float(np.hypot(plane[1], plane[2]))
    way = np.array([-plane[2], plane[1]]) / curvature if curvature else np.array([0.0, -1.0])
    return way, curvature


def _stretched(plane: Floats, reach: float) -> shapely.Polygon:
    """All that is stretched within this reach of the centroid."""
    way, curvature = stretching(plane)
    axis = np.clip(-plane[0] / max(curvature, 1e-12), -reach, reach)
    corners = np.array([(axis, -reach), (2 * reach, -reach), (2 * reach, reach), (axis, reach)])
    return shapely.Polygon(corners @ [way, (-way[1], way[0])])
