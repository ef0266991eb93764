"""Rays to the points of one envelope, and local searches for the least factor among them."""

from typing import NamedTuple

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.capacity.body import (
    DENTED,
    PHI_COMPRESSION,
    Body,
    core,
    has_core,
    reduction_at,
    true_strain,
)
from rc_plugin.capacity.demands import Demands, support
from rc_plugin.capacity.rays import NO_GUESS, first_exit, outwardness, shoot
from rc_plugin.compiled import (
    Matrix,
    Vector,
    along,
    blend,
    dot,
    minus,
    norm,
    normals_to,
    passage,
    product,
    put,
    routine,
    row,
    runtime_int,
    times,
    unit,
)
from rc_plugin.references import lent

_REACH = 0.5  # radians: a search ends when its slope, kept up this far, would not win
_RINGED_REACH = 0.2  # the same where other searches start in the dent itself
_WAY, _PLANE, _OUTER_PLANE = map(runtime_int, range(3))
_NEARBY = 0.99  # the cosine between two rays that have much the same ultimate plane


class Search(NamedTuple):
    """One envelope of a batch, moved by `shift` and grown from `start`, in one capacity."""

    body: Body
    scale: float
    demands: Demands
    envelope: int
    start: Vector
    shift: Vector
    in_core: bool
    memory: Floats  # the last ray's direction and ultimate planes, from which the next one starts


@passage
def starts_in_core(body: Body, scale: float, start: Vector) -> bool:
    return has_core(body) and outwardness(lent(core(body)), scale, start)[0] < -1e-6


@routine
def offset_towards(search: Search, normal: Vector) -> Vector:
    offset = support(search.body.constants, search.demands, search.envelope, normal, 0.0)
    return along(search.shift, offset, 1.0)


@routine
def blurred_offset(search: Search, basis: Matrix, direction: Vector, blur: float) -> Vector:
    constants, normal = search.body.constants, blend(basis, direction)
    offset = support(constants, search.demands, search.envelope, normal, blur * norm(direction))
    return along(search.shift, offset, 1.0)


@routine
def growth_to(
    search: Search, basis: Matrix, point: Vector, blur: float, most: float
) -> tuple[float, Vector]:
    """How far the envelope must grow to reach a point in the coordinates of `basis`, and the
    direction whose blurred offset then lies there. Beyond `most` a lower bound will do."""
    way = direction = unit(point)
    growth, step, before = np.inf, 0.5, (0.0, 0.0, 0.0)
    for attempt in range(runtime_int(30)):
        offset = product(basis, minus(blurred_offset(search, basis, direction, blur), search.shift))
        least = dot(point, direction) / max(dot(offset, direction), 1e-100)
        growth, miss = max(least, growth) if attempt else least, minus(way, unit(offset))
        if not (growth < most and norm(miss) > 0.01 and blur):
            break
        step *= 1.2 if dot(miss, before) >= 0.0 else 0.4
        direction, before = unit(along(direction, miss, step)), miss
    return growth, direction


@routine
def ray_factor(search: Search, offset: Vector) -> float:
    if norm(offset) < 1e-100:
        return np.inf
    body, memory, way = search.body, search.memory, unit(offset)
    if has_core(body) and not search.in_core:
        return careful_factor(search, offset)
    is_near = dot(way, row(memory, _WAY)) > _NEARBY
    put(memory, _WAY, way)
    inner = lent(core(body)) if search.in_core else body
    guess = row(memory, _PLANE) if is_near else NO_GUESS
    factor, plane = shoot(inner, search.scale, search.start, offset, guess)
    outer = plane
    # A ray that leaves the core where φ is least has left the body, though it may come back in.
    phi = reduction_at(body, true_strain(body.constants, plane))[0]
    if search.in_core and phi > body.constants[PHI_COMPRESSION]:
        if is_near:
            outer = along(plane, minus(row(memory, _OUTER_PLANE), guess), 1.0)
        factor, outer = shoot(body, search.scale, search.start, offset, outer)
    put(memory, _PLANE, plane)
    put(memory, _OUTER_PLANE, outer)
    return factor


@passage
def careful_factor(search: Search, offset: Vector) -> float:
    if norm(offset) < 1e-100:
        return np.inf
    return first_exit(search.body, search.scale, search.start, offset)[0]


@routine
def descend(
    search: Search, basis: Matrix, first: Vector, to_beat: float, blur: float
) -> tuple[float, Vector, Vector]:
    """Nelder and Mead's search over directions, which follows creases as well as slopes.

    Returns the factor, its offset and its direction.
    """
    across, up = normals_to(first)
    dented = search.body.constants[DENTED] != 0.0
    size = 0.06 if dented else 0.03
    second, third = along(first, across, size), along(first, up, size)
    reach = _RINGED_REACH if has_core(search.body) else _REACH
    middle = worst = np.nan
    best = ray_factor(search, blurred_offset(search, basis, first, blur))
    for _ in range(150):
        while np.isnan(worst):  # the two corners are new
            second, third, worst = third, second, middle
            middle = ray_factor(search, blurred_offset(search, basis, second, blur))
            middle = np.inf if np.isnan(middle) else middle
        if worst < middle:
            second, third, middle, worst = third, second, worst, middle
        if middle < best:
            first, second, best, middle = second, first, middle, best
        if worst < middle:
            second, third, middle, worst = third, second, worst, middle
        size = max(norm(minus(third, first)), norm(minus(second, first)))
        # Equal values on the two sides of a crease say nothing of its depth.
        is_level = worst - best <= (2e-4 if dented else 1e-5) * best
        if size < 1e-5 or (is_level and (size < 5e-3 or not dented)):
            break
        if best - (worst - best) / size * reach > to_beat:
            break
        away = minus(times(along(first, second, 1.0), 0.5), third)
        trial = along(third, away, 2.0)
        value = ray_factor(search, blurred_offset(search, basis, trial, blur))
        if not best <= value < middle:
            other = along(third, away, 3.0 if value < best else 1.5 if value < worst else 0.5)
            other_value = ray_factor(search, blurred_offset(search, basis, other, blur))
            if other_value < value:
                trial, value = other, other_value
        if value < worst:
            third, worst = trial, value
        else:
            second, third = (
                times(along(first, second, 1.0), 0.5),
                times(along(first, third, 1.0), 0.5),
            )
            middle = worst = np.nan
    return best, blurred_offset(search, basis, first, blur), first


@passage
def least_on_edge(search: Search, one: Vector, other: Vector) -> tuple[float, Vector]:
    """The least factor between two points of an envelope: a dent can reach in between them."""
    best, share, centre, width, step = np.inf, 0.0, 0.0, 0.125, minus(other, one)
    for trial in range(27):
        at = trial * width
        if trial > 8:  # either side of the best so far, ever closer
            if trial % 2:
                centre, width = share, width / 2
            at = centre + (width if trial % 2 else -width)
        if 0.0 <= at <= 1.0:
            factor = ray_factor(search, along(one, step, at))
            if factor <= best:
                best, share = factor, at
    return best, along(one, step, share)
