"""What the strains of a push say: the damage in each section, and its curvature's share."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import scipy  # loads its subpackages on first use

from rc_plugin.arrays import Floats, Integers
from rc_plugin.capacity.rules import Rules
from rc_plugin.ductility.confinement import confined_section, continuous_law
from rc_plugin.ductility.failure import buckling_strain
from rc_plugin.ductility.members import as_lapped
from rc_plugin.ductility.solver import curvature_solver_for
from rc_plugin.frames.push import AS_GIVEN, LUMPED, Push
from rc_plugin.frames.states import N
from rc_plugin.inelastic.pushover.chords import surveyed
from rc_plugin.inelastic.pushover.usage import Usage, axial_grid
from rc_plugin.materials.concrete_laws import landmarks
from rc_plugin.materials.grades import Concrete, Steel
from rc_plugin.materials.laws import Law
from rc_plugin.sections.limits import hull_points
from rc_plugin.sections.section import Section

YIELD, SPALLING, CRUSHING = "yield", "spalling", "core crushing"
BUCKLING, FRACTURE = "bar buckling", "bar fracture"

# The domain of a rectangle has cusps on its axes, so the angles crowd there.
_OCTANT = np.array([0, 1.5, 4, 8, 15, 25, 35])
_QUADRANT = np.r_[_OCTANT, 45, 90 - _OCTANT[:0:-1]]
_ANGLES = np.radians(np.r_[np.add.outer([-180, -90, 0, 90], _QUADRANT).ravel(), 180])
_LEAST_CURVATURE = 1e-9  # stands for the none that a section has beyond its axial strength
# Across a section: less does no damage, and uses so little of any limit that a typical one serves.
_SLIGHT_STRAIN = 1e-3


def damage_usages(push: Push) -> dict[str, Usage]:
    """For each kind of damage, the strain over that at which it occurs."""
    (elements, at), parts = push.stations, defaultdict(list)
    axials = push.section_forces(elements, at)[..., N]
    for section, rows in _sections(push):
        planes = push.strains[:, rows]
        if push.members == LUMPED:
            planes = _balanced(section, push.rules, planes, axials[:, rows])
        ratios: dict[str, Floats] = {}
        for kind, points, limit in _strain_limits(section, push.rules):
            y, z = hull_points(points).T
            shares = (planes @ np.array([np.ones_like(y), z, -y]) / limit).max(axis=2)
            ratios[kind] = np.maximum(ratios.get(kind, 0.0), shares)
        for kind, values in ratios.items():
            parts[kind].append(Usage.of_ratios(elements[rows], at[rows], values))
    kinds = YIELD, SPALLING, CRUSHING, BUCKLING, FRACTURE
    return {kind: Usage.joined(parts[kind], len(push.states)) for kind in kinds}


def curvature_usage(push: Push) -> Usage:
    """The curvature over the ultimate one in its direction, at the axial force of that step."""
    (elements, at), parts = push.stations, []
    axials = push.section_forces(elements, at)[..., N]
    angles = _ANGLES if push.structure.dimensions == 3 else np.array([-math.pi, 0, math.pi])
    for section, rows in _sections(push):
        grid = axial_grid(section, axials[:, rows])
        ky, kz = push.strains[:, rows, 1], push.strains[:, rows, 2]
        sizes, places = np.hypot(ky, kz), (axials[:, rows], np.arctan2(kz, ky))
        counts = sizes >= min(_SLIGHT_STRAIN / section.height, sizes.max())
        needed = _corners((grid, angles), [values[counts] for values in places])
        solver = curvature_solver_for(section, push.rules)
        points = solver.key_points(grid[needed[0]], angles[needed[1]])
        # The inverse is the nearer to a straight line in the axial force.
        known = 1 / np.maximum(points.ultimate_curvature, _LEAST_CURVATURE)
        inverse = np.full((len(grid), len(angles)), np.median(known))
        inverse[needed] = known
        table = scipy.interpolate.RegularGridInterpolator((grid, angles), inverse)
        parts.append(Usage(elements[rows], at[rows], sizes, sizes * table(places)))
    return Usage.joined(parts, len(push.states))


def _corners(axes: tuple[Floats, Floats], points: list[Floats]) -> tuple[Integers, ...]:
    """The entries of a table that these points are read from."""
    used = np.zeros([len(axis) for axis in axes], dtype=bool)
    rows, columns = (
        np.clip(axis.searchsorted(values), 1, len(axis) - 1)
        for axis, values in zip(axes, points, strict=True)
    )
    for up, left in np.ndindex(2, 2):
        used[rows - up, columns - left] = True
    return np.nonzero(used)


def _sections(push: Push) -> Iterator[tuple[Section, Integers]]:
    """As a built frame has them, with weaker bars where their laps are short."""
    for section, rows in surveyed(push.structure, *push.stations):
        yield section if push.members == AS_GIVEN else as_lapped(section, push.rules), rows


def _strain_limits(section: Section, rules: Rules) -> Iterator[tuple[str, Floats, float]]:
    """A kind of damage, the points where it may start, and the signed strain at which it does."""
    stressed = confined_section(section, rules)
    for region, law in stressed.regions:
        points = np.array(region.outline)
        if isinstance(region.material, Concrete):
            plain = continuous_law(region.material, rules)
            yield SPALLING, points, -landmarks(plain).ultimate_strain
            yield CRUSHING, points, law.min_strain
        else:
            yield from ((YIELD, points, s * _yield_strain(region.material, law)) for s in (1, -1))
    bars = defaultdict(list)
    for bar, law in stressed.bars:
        strain, buckling = _yield_strain(bar.material, law), buckling_strain(bar, section)
        limits = strain, -strain, -buckling, law.max_strain
        for kind, limit in zip((YIELD, YIELD, BUCKLING, FRACTURE), limits, strict=True):
            bars[kind, limit - bar.prestrain].append((bar.y, bar.z))
    yield from ((kind, np.array(points), limit) for (kind, limit), points in bars.items())


def _yield_strain(steel: Steel, law: Law) -> float:
    if law.name != "steel":
        return steel.yield_strain
    return min(row.end for row in law.branches if row.end > 0)


def _balanced(section: Section, rules: Rules, planes: Floats, axials: Floats) -> Floats:
    """The strain planes that have the curvatures of lumped hinges and carry their axial force."""
    stressed, planes = confined_section(section, rules), planes.copy()
    spread = np.abs(planes[..., 1:]) @ [section.height, section.width]
    bent = spread > _SLIGHT_STRAIN
    trial, low, high = planes[bent], -0.002 - spread[bent] / 4, 0.003 + spread[bent]
    for _ in range(14):
        trial[:, 0] = (low + high) / 2
        is_high = stressed.integrate(trial)[0][:, 0] > axials[bent]
        low, high = np.where(is_high, low, trial[:, 0]), np.where(is_high, trial[:, 0], high)
    planes[bent] = trial
    return planes
