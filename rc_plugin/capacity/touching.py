"""How far an envelope can grow before it touches the surface (Santos's method 5).

Points of the true surface span a polytope inside it. The face of that polytope that the
envelope meets first gives a lower bound of the factor, and the ray through the point where it
does gives an upper bound and a new vertex. The bounds close on the global minimum of a convex
surface, whatever the shape or dimension of the envelope. Real surfaces have dents, which the
polytope bridges, so a direct search then starts from each promising ray. Where dents are deep,
as under ACI 318, the polytope is first built again close round the envelope, with short bridges,
and further rays are aimed at the foot of the dent.
"""

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.capacity.aiming import seed_forces
from rc_plugin.capacity.body import (
    DENTED,
    FIRST_RING,
    RING_ANGLES,
    RING_SHARES,
    core,
    has_core,
    scaled_forces,
)
from rc_plugin.capacity.demands import rounding_basis
from rc_plugin.capacity.descent import (
    Search,
    blurred_offset,
    careful_factor,
    descend,
    growth_to,
    least_on_edge,
    offset_towards,
    ray_factor,
)
from rc_plugin.capacity.polytope import (
    DISTANCE,
    FACTOR,
    MOST_VERTICES,
    Polytope,
    add_vertex,
    start_octahedron,
)
from rc_plugin.compiled import (
    Matrix,
    Vector,
    along,
    blend,
    dot,
    minus,
    norm,
    passage,
    product,
    put,
    routine,
    row,
    runtime_int,
    solve,
    times,
    unit,
)
from rc_plugin.references import lent

_MOST_RAYS = MOST_VERTICES - len(RING_SHARES) * RING_ANGLES
_GAP = 3e-4  # between the bounds, before the direct search
_FEW_POINTS = 12  # up to this many, a ray to each is cheaper than the polytope
_PROMISE = 1.03  # how far above the best ray another may be and still lead to the minimum
_SLACK = 0.015  # between an envelope and the polytope that is built close round it
_LOOSENING = 0.35  # the share of its room to the surface that such a polytope may take up
# A dent can pierce a flat side of a sum of envelopes, so a descent there begins with a blur.
_BLURS = (0.08, 0.015, 0.0)
_BLURRED_PROMISE = 1.05  # the same as _PROMISE, from one blur to the next
_DENT = 1.3  # how far a polytope that bridges deep dents may overstate the factor


@routine
def _close_bounds(
    search: Search, hull: Polytope, rays: Floats, enough: float, longest: float
) -> int:
    """Grow the polytope, noting each ray's normal and factor. Returns their count, or -1.

    No vertex goes further out than the factor `longest`.
    """
    for vertex in range(6):
        sign = 1.0 - 2.0 * (vertex % 2)
        axis = sign * (vertex // 2 == 0), sign * (vertex // 2 == 1), sign * (vertex // 2 == 2)
        factor = ray_factor(search, axis)
        if np.isnan(factor):
            return -1
        put(
            hull.vertices,
            vertex,
            times(axis, max(factor, 1e-12) * (1.0 if longest == np.inf else 0.02)),
        )
    faces, best = start_octahedron(hull), np.inf
    for count in range(_MOST_RAYS):
        bound, nearest = np.inf, 0
        for face in range(faces):
            if np.isnan(hull.planes[face, FACTOR]):
                normal = row(hull.planes, face)
                reach = dot(normal, offset_towards(search, normal))
                distance = hull.planes[face, DISTANCE]
                if longest < np.inf:
                    # Seen from a start outside it, an envelope has faces that would never close.
                    behind = -dot(normal, offset_towards(search, times(normal, -1.0)))
                    distance += _SLACK * longest * max(0.5 * (behind - reach), 0.0)
                hull.planes[face, FACTOR] = distance / reach if reach > 0.0 else np.inf
            if hull.planes[face, FACTOR] < bound:
                bound, nearest = hull.planes[face, FACTOR], face
        # Rounding can tear a polytope of slivers, whose faces would then never close.
        is_torn = longest < np.inf and (bound < 0.0 or faces > 2 * (count + 6) - 4)
        if bound >= min(best * (1.0 - _GAP), enough) or is_torn:
            return count
        normal = row(hull.planes, nearest)
        offset = offset_towards(search, normal)
        factor = ray_factor(search, offset)
        if np.isnan(factor):
            return -1
        put(rays, count, normal)
        rays[count, 3], best = factor, min(best, factor)
        if factor * norm(offset) < 1e-9:  # the start is on the surface
            return count + 1
        hull.planes[nearest, FACTOR] = np.inf
        if factor > longest:
            # Far from the surface it need not be close, if rings mark where the dent is.
            loose = _LOOSENING * has_core(search.body)
            factor = longest + loose * (min(factor, 2.0 * longest) - longest)
        faces = add_vertex(hull, faces, count + 6, times(offset, factor))
    return -1 if longest == np.inf else _MOST_RAYS


@passage
def touch(search: Search, hull: Polytope, rays: Floats, ceiling: float) -> tuple[float, Vector]:
    """The least factor and the offset that has it. Above `ceiling`, any larger factor will do."""
    body, demands, in_core, memory = search.body, search.demands, search.in_core, search.memory
    put(memory, runtime_int(0), (0.0, 0.0, 0.0))  # so that no result depends on an earlier search
    points, smooth = demands.offsets.shape[1], demands.quadrics.shape[1] > 0
    if not smooth and (body.constants[DENTED] or points <= _FEW_POINTS):
        return _touch_points(search)
    # The body holds its core, so a factor found on the core is final where φ is least.
    level, envelope, scale = lent(core(body)), search.envelope, search.scale
    inner = lent(
        Search(level, scale, demands, envelope, search.start, search.shift, has_core(level), memory)
    )
    while True:
        factor, offset = _touch_curved(inner if in_core else search, hull, rays, ceiling)
        if not in_core:
            return factor, offset
        if not factor < ceiling:
            return np.inf if factor >= ceiling else factor, offset
        if ray_factor(search, offset) <= factor * (1.0 + 1e-9):
            return factor, offset
        in_core = False


@passage
def _touch_points(search: Search) -> tuple[float, Vector]:
    best, critical, offsets = np.inf, (0.0, 0.0, 0.0), search.demands.offsets[search.envelope]
    for point in range(len(offsets)):
        offset = along(search.shift, scaled_forces(search.body.constants, row(offsets, point)), 1.0)
        factor = careful_factor(search, offset)
        if np.isnan(factor):
            return factor, offset
        if factor < best:
            best, critical = factor, offset
    return best, critical


@passage
def _touch_curved(
    search: Search, hull: Polytope, rays: Floats, ceiling: float
) -> tuple[float, Vector]:
    dented = search.body.constants[DENTED] != 0.0
    promise = _DENT if dented else _PROMISE
    best, critical = np.inf, (0.0, 0.0, 0.0)
    enough, longest, count = ceiling * promise, np.inf, 0
    for _ in range(20):
        count, before = _close_bounds(search, hull, rays, enough, longest), best
        if count < 0:
            return np.nan, critical
        for ray in range(count):
            if rays[ray, 3] < best:
                best, critical = rays[ray, 3], offset_towards(search, row(rays, ray))
        settled = best > 0.99 * before or (longest == np.inf and best >= enough)
        if not dented or best == 0.0 or settled:
            break
        enough = min(best, ceiling)
        longest = (1.0 + _SLACK) * enough
    if best >= ceiling * promise or best == 0.0 or search.demands.quadrics.shape[1] == 0:
        return best, critical
    return _polish(search, rays, count, best, critical, ceiling)


@routine
def _polish(
    search: Search, rays: Floats, count: int, best: float, critical: Vector, ceiling: float
) -> tuple[float, Vector]:
    """Descend from each promising ray, best first."""
    demands, dented = search.demands, search.body.constants[DENTED] != 0.0
    promise, radius = (_DENT, 0.2) if dented else (_PROMISE, 0.4)
    has_edges = demands.quadrics.shape[1] > 1 or demands.offsets.shape[1] > 1
    basis, dimension = rounding_basis(search.body.constants, demands, search.envelope)
    columns = (
        (basis[0][0], basis[1][0], basis[2][0]),
        (basis[0][1], basis[1][1], basis[2][1]),
        (basis[0][2], basis[1][2], basis[2][2]),
    )
    for ray in range(count):
        put(rays, ray, unit(solve(columns, row(rays, ray))))
    aimed, widest = count, _BLURS[0] if dented and has_edges and dimension > 1 else 0.0
    if has_core(search.body):
        if not widest:  # the rings lead into the dent, so fewer other rays are followed
            promise, radius = 1.15, 0.35
        aimed = _aim_at_rings(search, basis, rays, count, min(best, ceiling), promise, widest)
    for ray in range(count, aimed):
        rays[ray, 3] = ray_factor(search, blurred_offset(search, basis, row(rays, ray), widest))
    rays = rays[:aimed]
    for _ in range(min(len(rays), 60)):
        start = 0
        for ray in range(len(rays)):
            if rays[ray, 3] < rays[start, 3]:
                start = ray
        direction, factor = row(rays, start), rays[start, 3]
        if not factor < min(best, ceiling) * promise:
            break
        offset = blurred_offset(search, basis, direction, widest if start >= count else 0.0)
        _drop_neighbours(search, rays, basis, offset, best * promise, radius)
        rays[start, 3] = np.inf
        to_beat = min(best, ceiling)
        for blur in _BLURS:
            if dimension > 1 and blur <= widest:
                lower, at, direction = descend(search, basis, direction, to_beat, blur)
                if lower < factor:
                    factor, offset = lower, at
                if lower > _BLURRED_PROMISE * to_beat:
                    break
        if dented and factor < best:
            factor = careful_factor(search, offset)
            if np.isnan(factor):
                return factor, offset
        if dented and dimension == 1 and norm(search.shift) > 0.0:
            other = offset_towards(search, blend(basis, times(direction, -1.0)))
            lower, at = least_on_edge(search, offset, other)
            if lower < factor:
                factor, offset = lower, at
        if factor < best:
            best, critical = factor, offset
    return best, critical


@routine
def _aim_at_rings(
    search: Search,
    basis: Matrix,
    rays: Floats,
    count: int,
    factor: float,
    promise: float,
    blur: float,
) -> int:
    """Add a ray to each stretch of the dent that comes near the envelope grown by `factor`.

    The dent is a sharp ridge, which rays spread over the envelope could miss. Returns the count.
    """
    for ring in range(len(RING_SHARES)):
        last = last_direction = (0.0, 0.0, 0.0)
        before = last_growth = 0.0
        for step in range(RING_ANGLES + 3):
            seed = FIRST_RING + ring * RING_ANGLES + step % RING_ANGLES
            offset = minus(seed_forces(search.body, search.scale, seed), search.start)
            point = product(basis, minus(times(offset, 1.0 / factor), search.shift))
            side = minus(point, last)
            share = min(max(-dot(last, side) / (dot(side, side) + 1e-100), 0.0), 1.0)
            growth, direction = growth_to(search, basis, along(last, side, share), blur, promise)
            if step > 2 and min(before, promise) > last_growth <= growth:
                put(rays, count, last_direction)
                count += 1
            before, last_growth, last_direction, last = last_growth, growth, direction, point
    return count


@routine
def _drop_neighbours(
    search: Search, rays: Floats, basis: Matrix, offset: Vector, worst: float, radius: float
) -> None:
    """Rays through the same part of the envelope would lead to the same minimum."""
    near = radius * norm(product(basis, minus(offset, search.shift)))
    for ray in range(len(rays)):
        if rays[ray, 3] < worst:
            apart = minus(offset_towards(search, blend(basis, row(rays, ray))), offset)
            if norm(product(basis, apart)) < near:
                rays[ray, 3] = np.inf
