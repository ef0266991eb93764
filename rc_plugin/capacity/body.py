"""The capacity as compiled searches see it: a map from ultimate strain planes to forces.

Searches work in scaled coordinates, in which every section is about as wide as it is long:
forces are divided by the squash load, and moments and curvatures are measured in radii of
gyration. `scale` is everywhere the multiplier on the bars.
"""

import math
from typing import NamedTuple

import numpy as np

from rc_plugin.arrays import Floats, Integers, normalised
from rc_plugin.capacity.rules import Reduction
from rc_plugin.codes import aci318
from rc_plugin.compiled import (
    Matrix,
    Vector,
    along,
    dot,
    filling_kernel,
    melted,
    norm,
    put,
    routine,
    row,
    runtime_int,
    times,
)
from rc_plugin.materials.grades import Steel
from rc_plugin.references import lent
from rc_plugin.sections.integrator import Packed, integrate, integrate_forces
from rc_plugin.sections.limits import (
    END,
    Limits,
    StrainLimits,
    extremes,
    hull_points,
    limit_gradients,
    limit_usage,
)
from rc_plugin.sections.stressed import StressedSection

# Entries of `Body.constants`. G is the inverse of the matrix of radii of gyration. The least
# axial force allowed is CAP + scale × CAP_STEEL. DENTED marks a clearly concave surface. Where a
# law softens, the table of `peaks` follows them.
FORCE, G11, G12, G22, PHI_COMPRESSION, PHI_TENSION, TRANSITION, CAP, CAP_STEEL, DENTED = range(10)
_CONSTANTS = 10
PEAK_ANGLES, PEAK_DEPTHS = 48, 51

SEED_ANGLES, SEED_DEPTHS = 48, 24
TENSION_SEED, COMPRESSION_SEED, _SEEDS = (SEED_ANGLES * SEED_DEPTHS + extra for extra in range(3))
# Rings round the surface at the foot of the dent, by the share of the rise in φ that they have.
RING_ANGLES, RING_SHARES, FIRST_RING = 96, (0.0, 0.2), 2 * _SEEDS
_FINE_ANGLES = 8 * RING_ANGLES  # from which those of a ring are chosen
# The parts of a meridian over which the section is wholly in tension and wholly in compression.
_TENSION_END, _COMPRESSION_START = 0.04, 0.8
SEED_STEP = (1 - _TENSION_END) / SEED_DEPTHS
FIRST_SEED_DEPTH = _TENSION_END + 0.3 * SEED_STEP

# The direction of a unit curvature, and its least and its greatest strain in the section.
Meridian = tuple[float, float, float, float]


class Body(NamedTuple):
    section: Packed
    limits: Limits
    tension_steel: Floats  # y, z and yield strain, where ACI 318's net tensile strain can occur
    constants: Floats
    seeds: Floats  # a grid of ultimate states: strain, forces without bars, forces of the bars


def make_body(section: StressedSection, limits: StrainLimits, reduction: Reduction) -> Body:
    """A body without seeds, which only the searches need."""
    moments = np.sum([region.moments for region, _ in section.regions], axis=0)
    squares, axes = np.linalg.eigh(moments[1:, 1:] / moments[0, 0])
    g = axes / np.sqrt(squares) @ axes.T
    squash = np.array([-aci318.SQUASH_STEEL_STRAIN, 0.0, 0.0])
    plain, reinforced = (section.integrate(squash, scale)[0][0, 0] for scale in (0.0, 1.0))
    cap = reduction.cap_ratio * reduction.compression
    capped = math.isfinite(cap) and any(
        not isinstance(r.material, Steel) for r, _ in section.regions
    )
    laws = {law for _, law in (*section.regions, *section.bars)}
    softens = any(law.softens for law in laws)
    force = max(abs(reinforced), abs(plain))
    phi = reduction.compression, reduction.tension, reduction.transition
    caps = (cap * plain / force, cap * (reinforced - plain) / force) if capped else (-math.inf, 0.0)
    constants = [1 / force, g[0, 0], g[0, 1], g[1, 1], *phi, *caps, softens]
    steel = _tension_steel(section)
    return Body(section.packed, limits.packed, steel, np.array(constants), np.empty((0, 9)))


def _tension_steel(section: StressedSection) -> Floats:
    """The bars, and apart from them the profiles, each with the greatest of their yield strains."""
    bars = [
        (b.y, b.z, aci318.TENDON_YIELD_STRAIN if b.prestrain else b.material.yield_strain)
        for b, _ in section.bars
    ]
    profiles = [
        (y, z, region.material.yield_strain)
        for region, _ in section.regions
        if isinstance(region.material, Steel)
        for y, z in region.outline
    ]
    rows = []
    for kind in map(np.array, filter(None, (bars, profiles))):
        rows += [(y, z, kind[:, 2].max()) for y, z in hull_points(kind[:, :2])]
    return np.array(rows, dtype=np.float64).reshape(-1, 3)


@routine
def _by_radii(constants: Floats, a: Vector) -> Vector:
    g11, g12, g22 = constants[G11], constants[G12], constants[G22]
    return a[0], g11 * a[1] + g12 * a[2], g12 * a[1] + g22 * a[2]


@routine
def true_strain(constants: Floats, scaled: Vector) -> Vector:
    return _by_radii(constants, scaled)


@routine
def scaled_forces(constants: Floats, forces: Vector) -> Vector:
    """Also turns a direction in scaled space into the same one among true forces."""
    return times(_by_radii(constants, forces), constants[FORCE])


@routine
def true_forces(constants: Floats, scaled: Vector) -> Vector:
    g11, g12, g22 = constants[G11], constants[G12], constants[G22]
    area = g11 * g22 - g12 * g12
    my, mz = (g22 * scaled[1] - g12 * scaled[2]) / area, (g11 * scaled[2] - g12 * scaled[1]) / area
    return times((scaled[0], my, mz), 1.0 / constants[FORCE])


@routine
def axial_cap(body: Body, scale: float) -> float:
    return body.constants[CAP] + scale * body.constants[CAP_STEEL]


@routine
def reduction_at(body: Body, strain: Vector) -> tuple[float, Vector]:
    """φ at a true strain plane, and its gradient."""
    constants = body.constants
    low, rise = constants[PHI_COMPRESSION], constants[PHI_TENSION] - constants[PHI_COMPRESSION]
    if rise == 0.0:
        return low, (0.0, 0.0, 0.0)
    steel, beyond, points = (0.0, 0.0, 0.0), -np.inf, body.tension_steel
    for index in range(len(points)):
        at = 1.0, points[index, 1], -points[index, 0]
        if dot(at, strain) - points[index, 2] > beyond:
            steel, beyond = at, dot(at, strain) - points[index, 2]
    share = beyond / constants[TRANSITION]
    slope = rise / constants[TRANSITION] if 0.0 < share < 1.0 else 0.0
    return low + rise * min(max(share, 0.0), 1.0), times(steel, slope)


@routine
def _past_peak(body: Body, plane: Vector) -> float:
    """How many times further a plane's limit lies than its peak: the inverse of `meridian_plane`,
    looked up in the table."""
    strain, limits = true_strain(body.constants, plane), body.limits
    low, high = extremes(limits.points, runtime_int(0), int(limits.rows[0, END]), strain)
    least, most = dot(low, strain), dot(high, strain)
    if least >= 0.0:
        depth = _TENSION_END * (1.0 - (least / most) ** (1.0 / 3.0))
    elif most > 0.0:
        share = (math.sqrt(0.09 + 2.8 * least / (least - most)) - 0.3) / 1.4
        depth = _TENSION_END + share * (_COMPRESSION_START - _TENSION_END)
    else:
        depth = _COMPRESSION_START + (1.0 - _COMPRESSION_START) * most / least
    down = depth * (PEAK_DEPTHS - 1)
    round_ = (math.atan2(-plane[2], -plane[1]) / math.pi + 1.0) * (PEAK_ANGLES / 2)
    if not down + round_ >= 0.0:  # a search that has run astray
        return 1.0
    i, j = min(int(round_), PEAK_ANGLES - 1), min(int(down), PEAK_DEPTHS - 2)
    table, near = body.constants, _CONSTANTS + i * PEAK_DEPTHS + j
    far = near + PEAK_DEPTHS
    first = table[near] + (down - j) * (table[near + 1] - table[near])
    second = table[far] + (down - j) * (table[far + 1] - table[far])
    return first + (round_ - i) * (second - first)


@routine
def _has_peaks(body: Body) -> bool:
    return len(body.constants) > 2 * _CONSTANTS


@melted
def _usage(body: Body, plane: Vector) -> tuple[float, Vector]:
    """How far a scaled plane is on its way to the ultimate state, and the gradient of that."""
    usage, gradient, _ = limit_usage(body.limits, true_strain(body.constants, plane))
    gradient = _by_radii(body.constants, gradient)
    if not _has_peaks(body):
        return usage, gradient
    past, step = _past_peak(body, plane), 1e-7 * norm(plane)
    changes = (
        _past_peak(body, (plane[0] + step, plane[1], plane[2])) - past,
        _past_peak(body, (plane[0], plane[1] + step, plane[2])) - past,
        _past_peak(body, (plane[0], plane[1], plane[2] + step)) - past,
    )
    return usage * past, along(times(gradient, past), changes, usage / step)


@routine
def ultimate(body: Body, scale: float, plane: Vector) -> tuple[Vector, Vector, Matrix, Vector]:
    """Scale a plane onto the ultimate state. Returns it, its design forces, their derivatives,
    and the normal of the ultimate state in strain space, all in scaled coordinates."""
    constants = body.constants
    usage, normal = _usage(body, plane)
    plane = times(plane, 1.0 / usage)
    strain = true_strain(constants, plane)
    forces, tangent = integrate(body.section, strain, scale)
    phi, slope = reduction_at(body, strain)
    n = scaled_forces(constants, along(times(tangent[0], phi), slope, forces[0]))
    my = scaled_forces(constants, along(times(tangent[1], phi), slope, forces[1]))
    mz = scaled_forces(constants, along(times(tangent[2], phi), slope, forces[2]))
    derivatives = (
        n,
        along(times(my, constants[G11]), mz, constants[G12]),
        along(times(my, constants[G12]), mz, constants[G22]),
    )
    design = scaled_forces(constants, times(forces, phi))
    return plane, design, derivatives, normal


@routine
def meridian_plane(body: Body, angle: float, depth: float) -> Vector:
    """A scaled plane from uniform tension (`depth` 0) to uniform compression (1), any size."""
    return _plane_on(_meridian(body, angle), depth)


@routine
def _meridian(body: Body, angle: float) -> Meridian:
    direction = 0.0, math.cos(angle), math.sin(angle)
    gradient = true_strain(body.constants, direction)
    low, high = extremes(
        body.limits.points, runtime_int(0), int(body.limits.rows[0, END]), gradient
    )
    return direction[1], direction[2], dot(low, gradient), dot(high, gradient)


@routine
def _plane_on(meridian: Meridian, depth: float) -> Vector:
    cos, sin, least, most = meridian
    if depth < _TENSION_END:
        compressed, stretched = (1.0 - depth / _TENSION_END) ** 3, 1.0
    elif depth < _COMPRESSION_START:
        share = (depth - _TENSION_END) / (_COMPRESSION_START - _TENSION_END)
        zone = share * (0.3 + 0.7 * share)  # compressed depth over the whole depth
        compressed, stretched = -zone, 1.0 - zone
    else:
        compressed, stretched = -1.0, (_COMPRESSION_START - depth) / (1.0 - _COMPRESSION_START)
    curvature = (stretched - compressed) / (most - least)
    return compressed - curvature * least, curvature * cos, curvature * sin


def ultimate_grid(body: Body, scale: float, angles: int, depths: Floats) -> tuple[Floats, Floats]:
    """True ultimate planes and their true forces, meridian by meridian."""
    strains, forces = np.empty((angles * len(depths), 3)), np.empty((angles * len(depths), 3))
    _fill_grid(body, scale, depths, np.empty(len(depths)), strains, forces)
    return strains, forces


@filling_kernel
def _fill_grid(
    body: Body, scale: float, depths: Floats, usages: Floats, strains: Floats, forces: Floats
) -> None:
    body, count = lent(body), len(depths)
    for first in range(0, len(strains), count):
        meridian = _meridian(body, 2.0 * math.pi * first / len(strains))
        for index in range(count):
            strain = true_strain(body.constants, _plane_on(meridian, depths[index]))
            put(strains, first + index, strain)
            usages[index] = 0.0
        # All along a meridian, each limit is reached at the same point of the section.
        curved = true_strain(body.constants, (0.0, meridian[0], meridian[1]))
        for limit in range(len(body.limits.rows)):
            least, most = limit_gradients(body.limits, limit, curved)
            for index in range(count):
                strain = row(strains, first + index)
                usages[index] = max(usages[index], max(dot(least, strain), dot(most, strain)))
        for index in range(count):
            if _has_peaks(body):
                usages[index] *= _past_peak(body, _plane_on(meridian, depths[index]))
            at = first + index
            strain = times(row(strains, at), 1.0 / usages[index])
            nominal = integrate_forces(body.section, strain, scale)
            put(strains, at, strain)
            put(forces, at, times(nominal, reduction_at(body, strain)[0]))


def with_seeds(body: Body) -> Body:
    """Add the grid that searches start from."""
    return body._replace(seeds=_seeds(body))


def level_body(body: Body) -> Body | None:
    """The same section with its least φ throughout; None where φ does not vary."""
    constants = body.constants.copy()
    if constants[PHI_TENSION] == constants[PHI_COMPRESSION] or not len(body.tension_steel):
        return None
    constants[PHI_TENSION] = constants[PHI_COMPRESSION]
    return with_seeds(body._replace(constants=constants))


def with_dent(body: Body, inner: Body | None, section: StressedSection) -> Body:
    """A body whose φ varies, with any `core` and the rings stored after it."""
    constants = np.r_[body.constants, inner.constants if inner else []]
    constants[DENTED] = True
    seeds = np.vstack([body.seeds, inner.seeds, _rings(body, section)]) if inner else body.seeds
    return body._replace(constants=constants, seeds=seeds)


def _rings(body: Body, section: StressedSection) -> Floats:
    """Rows like those of the seeds. Between two ultimate planes the steel's strain is linear."""
    constants, (y, z, yielding) = body.constants, body.tension_steel.T
    grid = ultimate_grid(body, 1.0, _FINE_ANGLES, np.linspace(0, 1, 9))[0].reshape(-1, 9, 3)
    beyond = (grid @ np.array([np.ones_like(y), z, -y]) - yielding).max(axis=2)
    rows, turns = [], np.arange(_FINE_ANGLES)
    for share in RING_SHARES:
        past = beyond - share * constants[TRANSITION]
        inner = (past > 0).sum(axis=1).clip(1, 8)
        low, high = past[turns, inner], past[turns, inner - 1]
        weights = (low / np.minimum(low - high, -1e-12)).clip(0, 1)[:, None]
        planes = (1 - weights) * grid[turns, inner] + weights * grid[turns, inner - 1]
        phi = np.interp(share, [0, 1], constants[[PHI_COMPRESSION, PHI_TENSION]])
        plain, whole = (phi * section.integrate(planes, scale)[0] for scale in (0, 1))
        ring = _seed_rows(body, planes, plain, whole)
        rows.append(ring[_outline_of(ring[:, 3:6] + ring[:, 6:])])
    return np.vstack(rows)


def _outline_of(loop: Floats) -> Integers:
    """The points that follow a closed curve best. Beside a flange it turns within a few degrees."""
    sides = np.roll(loop, -1, axis=0) - loop
    lengths, ways = np.linalg.norm(sides, axis=1), normalised(sides)
    bends = np.linalg.norm(ways - np.roll(ways, 1, axis=0), axis=1)
    sizes = (lengths + np.roll(lengths, 1)) / 2
    weights = np.cumsum(np.sqrt(bends * sizes * sizes.sum() / (2 * math.pi)) + sizes)
    return weights.searchsorted(weights[-1] * (np.arange(RING_ANGLES) + 0.5) / RING_ANGLES)


@routine
def has_core(body: Body) -> bool:
    return len(body.seeds) > _SEEDS


@routine
def core(body: Body) -> Body:
    """The part without the dent of a varying φ: the same section with its least φ throughout."""
    constants, seeds = body.constants[len(body.constants) // 2 :], body.seeds[_SEEDS:FIRST_RING]
    return Body(body.section, body.limits, body.tension_steel, constants, seeds)


def _seeds(body: Body) -> Floats:
    """Ultimate planes do not depend on the amount of steel, so one grid serves every `scale`."""
    depths = FIRST_SEED_DEPTH + SEED_STEP * np.arange(SEED_DEPTHS)
    parts = []
    for angles, at in ((SEED_ANGLES, depths), (1, np.array([0.0, 1.0]))):
        planes, plain = ultimate_grid(body, 0.0, angles, at)
        parts.append(_seed_rows(body, planes, plain, ultimate_grid(body, 1.0, angles, at)[1]))
    return np.vstack(parts)


def _seed_rows(body: Body, strains: Floats, plain: Floats, whole: Floats) -> Floats:
    """From true strains, and true forces without and with the bars."""
    scaling = force_scaling(body)
    planes = strains @ np.linalg.inv(scaling / body.constants[FORCE])
    return np.hstack([planes, plain @ scaling, (whole - plain) @ scaling])


def force_scaling(body: Body) -> Floats:
    """The symmetric matrix that turns true forces into scaled ones."""
    force, g11, g12, g22 = body.constants[[FORCE, G11, G12, G22]]
    return force * np.array([[1.0, 0.0, 0.0], [0.0, g11, g12], [0.0, g12, g22]])
