"""From forces to the strain plane that gives them (Santos's method 2)."""

import math

from rc_plugin.compiled import (
    Matrix,
    Vector,
    along,
    dot,
    kernel,
    minus,
    narrowed,
    next_trial,
    product,
    routine,
    solve,
)
from rc_plugin.references import lent
from rc_plugin.sections.integrator import Packed, integrate

_TOLERANCE = 1e-11


@routine
def _stiffened(tangent: Matrix, elastic: Matrix, share: float) -> Matrix:
    return (
        along(tangent[0], elastic[0], share),
        along(tangent[1], elastic[1], share),
        along(tangent[2], elastic[2], share),
    )


@kernel
def solve_strain(
    section: Packed, elastic: Matrix, target: Vector, start: Vector, scale: float
) -> tuple[Vector, int]:
    """The strain plane and the iterations taken, which are -1 if none was found.

    Forces are the gradient of the strain energy, so a search along each Newton step for the
    least energy converges on yield plateaus too. `elastic` is any uncracked stiffness: it
    measures the residual and keeps the tangent invertible.
    """
    section, strain = lent(section), start
    forces, tangent = integrate(section, strain, scale)
    size = math.sqrt(dot(target, solve(elastic, target)) / elastic[0][0])
    for iteration in range(200):
        residual = minus(target, forces)
        error = math.sqrt(dot(residual, solve(elastic, residual)) / elastic[0][0])
        if error <= _TOLERANCE * (size + 1e-5):
            return strain, iteration
        step = solve(_stiffened(tangent, elastic, min(error, 1e-4) + 1e-12), residual)
        if not dot(step, residual) > 0.0:  # softening has made the tangent indefinite
            step = solve(elastic, residual)
        slope = dot(step, residual)
        # Long steps could leap over the peak of a softening law.
        reach = math.sqrt(dot(step, product(elastic, step)) / elastic[0][0])
        present = math.sqrt(dot(strain, product(elastic, strain)) / elastic[0][0])
        longest = (present + 1e-3) / reach
        length = min(1.0, longest)
        bracket, closed = (0.0, slope, 0.0, slope), False
        for trial in range(40):
            forces, tangent = integrate(section, along(strain, step, length), scale)
            left = dot(step, minus(target, forces))
            if abs(left) <= 0.5 * slope or trial == 39 or (left > 0.0 and length >= longest):
                break
            if closed:
                bracket = narrowed(bracket, length, left)
            else:
                bracket, closed = (bracket[2], bracket[3], length, left), left < 0.0
            length = next_trial(bracket, trial) if closed else min(3.0 * length, longest)
        strain = along(strain, step, length)
        if present > 10.0:
            break
    return strain, -1
