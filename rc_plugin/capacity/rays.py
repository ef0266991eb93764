"""Where a ray of forces leaves the capacity (Santos's method 3), in scaled coordinates.

A failed search returns NaN, which the Python side turns into an error.
"""

import numpy as np

from rc_plugin.capacity.aiming import from_pole, nearest_seed, newton, pole
from rc_plugin.capacity.body import (
    COMPRESSION_SEED,
    DENTED,
    PHI_COMPRESSION,
    Body,
    axial_cap,
    core,
    has_core,
    reduction_at,
    true_strain,
)
from rc_plugin.compiled import (
    Vector,
    along,
    minus,
    narrowed,
    next_trial,
    norm,
    passage,
    routine,
    row,
    runtime_int,
    times,
)
from rc_plugin.references import lent

# A start this close to the surface, as a share of its distance from the pole, counts as on it.
ON_SURFACE = 1e-9
NO_GUESS = 0.0, 0.0, 0.0
# Where a ray is tried for a dent. Near its end no later sample would show a peak, so they crowd.
_SAMPLES = np.r_[np.arange(12) / 12, 0.945, 0.972, 0.999]


@routine
def outwardness(body: Body, scale: float, forces: Vector) -> tuple[float, Vector]:
    """Distance from the pole as a share of the surface's, less one: negative inside.

    The axial cap is left out. Also gives the ultimate plane in that direction.
    """
    size = norm(forces)
    if has_core(body) and size > 1e-14:
        # A dent can hide part of the surface from the pole. But φ scales the core from the
        # origin, so from there nothing is hidden. Newton fails only on plateaus, far from dents.
        origin, way = (0.0, 0.0, 0.0), times(forces, 1.0 / size)
        inner = lent(core(body))
        seed = row(body.seeds, nearest_seed(inner, scale, origin, way))
        reach, plane = newton(inner, scale, origin, way, seed)
        if reach > 1e-6:
            phi = reduction_at(body, true_strain(body.constants, plane))[0]
            return size * body.constants[PHI_COMPRESSION] / (reach * phi) - 1.0, plane
    offset = minus(forces, pole(body, scale))
    distance = norm(offset)
    if distance < 1e-14:
        return -1.0, row(body.seeds, runtime_int(COMPRESSION_SEED))
    reach, plane = from_pole(body, scale, times(offset, 1.0 / distance))
    return distance / reach - 1.0, plane


@passage
def excess(body: Body, scale: float, forces: Vector) -> float:
    """Like `outwardness`, with the axial cap."""
    beyond = outwardness(body, scale, forces)[0]
    centre = pole(body, scale)[0]
    past_cap = (forces[0] - centre) / (axial_cap(body, scale) - centre) - 1.0
    return past_cap if past_cap > beyond else beyond


@routine
def _crossing(
    body: Body, scale: float, start: Vector, way: Vector, inside: float, outside: float
) -> tuple[float, Vector]:
    """The exit between two distances along the ray."""
    low, plane = outwardness(body, scale, along(start, way, inside))
    high = outwardness(body, scale, along(start, way, outside))[0]
    bracket = inside, min(low, -1e-13), outside, high
    for iteration in range(200):
        distance = next_trial(bracket, iteration)
        beyond, plane = outwardness(body, scale, along(start, way, distance))
        if np.isnan(beyond):
            break
        bracket = narrowed(bracket, distance, beyond)
        # Near the start the distance itself is small, and must still be accurate.
        if (
            abs(beyond) < 1e-9 * min(-low, 1.0)
            or abs(bracket[2] - bracket[0]) < 1e-9 * distance + 1e-13
        ):
            return distance, plane
        if iteration % 3 == 2:
            polished, better = newton(body, scale, start, way, plane)
            if min(bracket[0], bracket[2]) <= polished <= max(bracket[0], bracket[2]):
                return polished, better
    return np.nan, plane


@routine
def _capped(body: Body, scale: float, start: Vector, way: Vector, distance: float) -> float:
    to_cap = (axial_cap(body, scale) - start[0]) / way[0] if way[0] < 0.0 else np.inf
    return max(to_cap, 0.0) if to_cap < distance else distance


@routine
def shoot(
    body: Body, scale: float, start: Vector, direction: Vector, guess: Vector
) -> tuple[float, Vector]:
    """The multiple of `direction` that takes an inside `start` to the surface, and the plane.

    `guess` is the plane of a ray nearby, or NO_GUESS.
    """
    length = norm(direction)
    way = times(direction, 1.0 / length)
    distance, plane = np.nan, guess
    for attempt in range(int(norm(guess) == 0.0), 2):
        seed = row(body.seeds, nearest_seed(body, scale, start, way)) if attempt else guess
        distance, plane = newton(body, scale, start, way, seed)
        if distance > 1e-6:
            break
    # A start on the surface is itself a root, whichever way the ray points.
    if not distance > 1e-6:
        distance, plane = _crossing(body, scale, start, way, 0.0, 8.0 * (1.0 + scale))
    return _capped(body, scale, start, way, distance) / length, plane


@routine
def first_exit(body: Body, scale: float, start: Vector, direction: Vector) -> tuple[float, Vector]:
    """Like `shoot`, and safe for a ray that cuts across a dent and comes back in."""
    factor, plane = shoot(body, scale, start, direction, NO_GUESS)
    if not (body.constants[DENTED] and factor > 0.0):
        return factor, plane
    length = norm(direction)
    way, distance = times(direction, 1.0 / length), factor * length
    before = last = -np.inf
    clear = -1.0  # how far along the ray no sample is needed
    for sample in range(len(_SAMPLES)):
        at = distance * _SAMPLES[sample]
        if at + distance * _SAMPLES[1] < clear:
            before = last = -np.inf
            continue
        beyond = outwardness(body, scale, along(start, way, at))[0]
        if has_core(body):  # no dent is steep enough to come nearer than this
            clear = at - 0.5 * beyond * norm(along(start, way, at))
        inside, outside = distance * _SAMPLES[max(sample - 2, 0)], at
        peak = beyond
        if beyond <= 1e-7 and sample > 1 and before < last > max(beyond, -0.05):
            outside, peak = _highest(body, scale, start, way, inside, at)
        if peak > 1e-7 and sample > 0:
            distance, plane = _crossing(body, scale, start, way, inside, outside)
            return distance / length, plane
        before, last = last, beyond
    return factor, plane


@passage
def _highest(
    body: Body, scale: float, start: Vector, way: Vector, low: float, high: float
) -> tuple[float, float]:
    """Golden-section search for where a stretch of the ray is most outward."""
    best = low + 0.382 * (high - low)
    peak = outwardness(body, scale, along(start, way, best))[0]
    for _ in range(14):
        trial = low + high - best
        beyond = outwardness(body, scale, along(start, way, trial))[0]
        if beyond > peak:
            best, trial, peak = trial, best, beyond
        low, high = (trial, high) if trial < best else (low, trial)
    return best, peak
