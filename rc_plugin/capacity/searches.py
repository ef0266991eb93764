"""The compiled entry points of a capacity. They take and return true forces and strains."""

import threading
from typing import NamedTuple

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.capacity.aiming import pole
from rc_plugin.capacity.body import (
    Body,
    axial_cap,
    has_core,
    reduction_at,
    scaled_forces,
    true_forces,
    true_strain,
)
from rc_plugin.capacity.demands import Demands
from rc_plugin.capacity.descent import Search, starts_in_core
from rc_plugin.capacity.polytope import MOST_VERTICES, Polytope, empty_polytope
from rc_plugin.capacity.rays import ON_SURFACE, excess, outwardness
from rc_plugin.capacity.touching import touch
from rc_plugin.compiled import (
    Vector,
    along,
    filling_kernel,
    kernel,
    minus,
    narrowed,
    next_trial,
    passage,
    row,
)
from rc_plugin.references import lent

# Columns of a table of exits. A negative FACTOR says that the start is outside, NaN that the
# search failed. CAPPED marks an exit through the axial cap, which has no ultimate plane.
FACTOR, FORCES, STRAIN, CAPPED = 0, slice(1, 4), slice(4, 7), 7
COLUMNS = 8
OUTSIDE = -1.0
_MOST_DESIGNS = 100


class Workspace(NamedTuple):
    hull: Polytope
    rays: Floats
    memory: Floats


_threads = threading.local()


def workspace() -> Workspace:
    """This thread's working arrays, which carry nothing from one search to the next."""
    if not hasattr(_threads, "workspace"):
        _threads.workspace = Workspace(
            empty_polytope(), np.empty((MOST_VERTICES, 4)), np.zeros((3, 3))
        )
    return _threads.workspace


@passage
def _inside(body: Body, scale: float, forces: Vector) -> tuple[float, Vector]:
    """1 and a start strictly inside, OUTSIDE, or NaN."""
    beyond = excess(body, scale, forces)
    if not beyond <= ON_SURFACE:
        return (OUTSIDE if beyond > 0.0 else np.nan), forces
    if beyond > -ON_SURFACE:
        return 1.0, along(forces, minus(pole(body, scale), forces), 3 * ON_SURFACE)
    return 1.0, forces


@passage
def _note_exit(
    body: Body, scale: float, exit_row: Floats, factor: float, start: Vector, offset: Vector
) -> None:
    exit_row[FACTOR] = factor
    forces, strain, capped = start, (0.0, 0.0, 0.0), False
    if 0.0 <= factor < np.inf:
        forces = along(start, offset, factor)
        beyond, plane = outwardness(body, scale, forces)
        strain = true_strain(body.constants, plane)
        capped = beyond < -1e-7 and forces[0] <= axial_cap(body, scale) + 1e-7
    exit_row[1], exit_row[2], exit_row[3] = true_forces(body.constants, forces)
    exit_row[4], exit_row[5], exit_row[6] = strain
    exit_row[CAPPED] = capped


@passage
def _steel_for_point(body: Body, forces: Vector, least: float, most: float) -> float:
    """The least multiplier from `least` up that brings one point inside (method 4)."""
    low, low_excess = least, excess(body, least, forces)
    if not low_excess > 0.0:
        return least if low_excess <= 0.0 else np.nan
    bracket, closed = (low, low_excess, low, low_excess), False
    for iteration in range(300):
        scale = next_trial(bracket, iteration) if closed else min(1.3 * bracket[2] + 0.02, most)
        beyond = excess(body, scale, forces)
        if np.isnan(beyond):
            break
        if closed:
            bracket = narrowed(bracket, scale, beyond)
            if abs(beyond) < 1e-9 or abs(bracket[2] - bracket[0]) < 1e-10 * scale:
                return scale
        elif beyond > 0.0 and scale >= most:
            return np.inf
        else:
            bracket, closed = (bracket[2], bracket[3], scale, beyond), beyond <= 0.0
    return np.nan


@filling_kernel
def envelope_exits(
    body: Body,
    scale: float,
    demands: Demands,
    ceilings: Floats,
    design: bool,
    work: Workspace,
    exits: Floats,
) -> None:
    """Fill a table of exits, one for each envelope (method 5); exact only below its ceiling.

    With `design`, FACTOR is instead the least steel multiplier from `scale` up to the ceiling
    that holds the envelope and all before it (method 6). A ray is an envelope of one point
    (method 3). One kernel serves all three, because each kernel compiles the whole search again.
    """
    body, demands, hull = lent(body), lent(demands), lent(work.hull)
    for index in range(len(exits)):
        centre = scaled_forces(body.constants, row(demands.centres, index))
        factor, start = (1.0, centre) if design else _inside(body, scale, centre)
        offset = shift = 0.0, 0.0, 0.0
        critical = centre
        # A design takes in the point that sticks out furthest, until none does.
        for _ in range(_MOST_DESIGNS):
            if not (factor > 0.0 or design) or not scale < np.inf:
                break
            if design:
                # The centre may be outside with too little steel, but this sees the whole surface.
                start = (0.0, 0.0, 0.0) if has_core(body) else pole(body, scale)
                shift = minus(centre, start)
            in_core = starts_in_core(body, scale, start)
            search = lent(Search(body, scale, demands, index, start, shift, in_core, work.memory))
            factor, offset = touch(search, hull, work.rays, 1.0 if design else ceilings[index])
            critical = along(start, offset, 1.0) if factor < np.inf else critical
            if not (design and factor < 1.0):
                break
            # Aim a hair beyond, so that what is left of the tolerance is on the safe side.
            beyond = along(start, offset, 1.0 + 2e-5)
            needed = _steel_for_point(body, beyond, scale, ceilings[index])
            # Where the surface folds, a point can be inside one sheet and outside the other.
            scale = 1.001 * scale if needed == scale else needed
        if design:
            scale = scale if factor >= 1.0 or scale == np.inf else np.nan
            factor, start, offset = 1.0 if scale < np.inf else scale, critical, (0.0, 0.0, 0.0)
        _note_exit(body, scale, exits[index], factor, start, offset)
        if design:
            exits[index, FACTOR] = scale


@kernel
def reduction_factors(body: Body, strains: Floats) -> Floats:
    """φ at each strain plane."""
    factors = np.empty(len(strains))
    for index in range(len(strains)):
        factors[index] = reduction_at(lent(body), row(strains, index))[0]
    return factors
