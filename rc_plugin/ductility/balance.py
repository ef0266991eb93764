"""The strain plane that holds an axial force at a given curvature.

Both searches are Newton's method inside a bracket. They follow the rising side of the force, so
that where concrete softens they find the stable plane and not the one beyond the peak.
"""

import math

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.capacity.body import FORCE, G11, G22, Body, reduction_at
from rc_plugin.compiled import Matrix, Vector, dot, kernel, product, put, routine, times
from rc_plugin.references import lent
from rc_plugin.sections.integrator import integrate

# The axial force, the cosine and sine of the direction, and 1 if that is the moment's direction.
Loading = tuple[float, float, float, float]
# Curvature along the direction, e0, curvature across it, and the moment along it (NaN if no
# plane holds the axial force).
State = tuple[float, float, float, float]
CURVATURE, CENTRE, ACROSS, MOMENT = range(4)

_TOLERANCE = 1e-10  # of the squash load
_STRAIN_STEP = 4e-4
_ITERATIONS = 100


@routine
def plane(loading: Loading, state: State) -> Vector:
    _, cos, sin, _ = loading
    along, across = state[CURVATURE], state[ACROSS]
    return state[CENTRE], along * cos - across * sin, along * sin + across * cos


@routine
def _search_step(
    x: float, residual: float, slope: float, bounds: Vector, iteration: int
) -> tuple[float, Vector]:
    """The next trial for a rising function. `bounds` is (below, above, longest step)."""
    low, high, reach = bounds
    low, high = (low, x) if residual > 0.0 else (x, high)
    step = abs(residual) / slope if slope > 0.0 else math.inf
    if step > reach:
        step, reach = reach, 1.5 * reach
    trial = x - math.copysign(step, residual)
    stalling = iteration > 8 and iteration % 2 == 0
    if high - low < math.inf and (stalling or not low < trial < high):
        trial = 0.5 * (low + high)
    return trial, (low, high, reach)


@routine
def _hold_axial(body: Body, axial: float, strain: Vector) -> tuple[float, Vector, Matrix]:
    """e0 (NaN if there is none), with the design forces and the nominal tangent there."""
    centre, ky, kz = strain
    bounds = -math.inf, math.inf, _STRAIN_STEP
    for iteration in range(_ITERATIONS):
        forces, tangent = integrate(body.section, (centre, ky, kz), 1.0)
        phi, rise = reduction_at(body, (centre, ky, kz))
        residual = phi * forces[0] - axial
        if abs(residual) * body.constants[FORCE] <= _TOLERANCE:
            return centre, times(forces, phi), tangent
        slope = phi * tangent[0][0] + rise[0] * forces[0]
        centre, bounds = _search_step(centre, residual, slope, bounds, iteration)
        if abs(centre) > 4.0:
            break
    return math.nan, forces, tangent


@routine
def balanced(body: Body, loading: Loading, guess: State) -> State:
    """The state at the curvature of `guess`, searched for from its other strains."""
    axial, cos, sin, holds_moment = loading
    curvature, centre, across, _ = guess
    per_radius = min(body.constants[G11], body.constants[G22])
    normal, last = (0.0, -sin, cos), (math.nan, math.nan)
    bounds = -math.inf, math.inf, 0.25 * (curvature + abs(across) + _STRAIN_STEP * per_radius)
    for iteration in range(_ITERATIONS):
        strain = plane(loading, (curvature, centre, across, 0.0))
        centre, forces, tangent = _hold_axial(body, axial, strain)
        if math.isnan(centre):
            if iteration == 0 or iteration > 20:
                break
            centre, across = last[0], 0.5 * (last[1] + across)
            continue
        residual = dot(normal, forces)
        error = abs(residual) * per_radius * body.constants[FORCE]
        if not holds_moment or error <= 30 * _TOLERANCE:
            return curvature, centre, across, cos * forces[1] + sin * forces[2]
        pull, last = product(tangent, normal), (centre, across)
        coupling = pull[0] / tangent[0][0] if tangent[0][0] > 0.0 else 0.0
        slope = (dot(normal, pull) - coupling * pull[0]) * reduction_at(body, strain)[0]
        across, bounds = _search_step(across, residual, slope, bounds, iteration)
        centre -= min(max(coupling * per_radius, -3.0), 3.0) / per_radius * (across - last[1])
    return curvature, guess[CENTRE], guess[ACROSS], math.nan


@kernel
def balance_all(body: Body, loading: Loading, guesses: Floats) -> tuple[Floats, Floats]:
    """Strain planes and design forces, for rows of guessed states. NaN marks a failure."""
    body = lent(body)
    strains, forces = np.empty((len(guesses), 3)), np.empty((len(guesses), 3))
    for index in range(len(guesses)):
        guess = guesses[index, CURVATURE], guesses[index, CENTRE], guesses[index, ACROSS], 0.0
        state = balanced(body, loading, guess)
        strain = plane(loading, state)
        phi = math.nan if math.isnan(state[MOMENT]) else reduction_at(body, strain)[0]
        put(strains, index, strain)
        put(forces, index, times(integrate(body.section, strain, 1.0)[0], phi))
    return strains, forces
