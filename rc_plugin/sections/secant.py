"""Secant stiffness of a section whose laws have no memory, exact over polygons.

A point's secant modulus Δσ/Δε is the mean of its tangent modulus over the step. So the secant
stiffness of an area is the mean of the integrator's tangent along the straight path between two
strain planes. Gauss's rule takes that mean, on intervals that shrink until each one returns the
change of forces across it.
"""

import math

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.compiled import Vector, along, kernel, minus, product, put, routine, row
from rc_plugin.materials.branches import STRESS
from rc_plugin.references import lent
from rc_plugin.sections.integrator import PRESTRAIN, Packed, Y, Z, integrate

EXACT, ROUGH = 1e-12, 1e-4  # tolerances for a result, and for the matrix of an iteration
NO_STEP = 1e-12  # a smaller change of strain takes the tangent modulus

_ROUNDING, _PATIENCE = 1e-14, 1000
_GAUSS = np.array([[0.5 - 0.15**0.5, 5 / 18], [0.5, 8 / 18], [0.5 + 0.15**0.5, 5 / 18]])


@routine
def _add_point(stiffness: Floats, y: float, z: float, rigidity: float) -> None:
    """Add a point whose area times modulus is `rigidity`."""
    arm = (1.0, z, -y)
    for line in range(3):
        put(stiffness, line, along(row(stiffness, line), arm, rigidity * arm[line]))


@routine
def _size(forces: Vector, reach: float) -> float:
    return abs(forces[0]) + math.hypot(forces[1], forces[2]) / reach


@routine
def _add_areas(
    areas: Packed, start: Vector, end: Vector, tolerance: float, stiffness: Floats
) -> None:
    step, reach, strength = minus(end, start), 0.0, 0.0
    for branch in range(len(areas.branches)):
        strength = max(strength, abs(areas.branches[branch, STRESS]))
    for edge in range(len(areas.edges)):
        reach = max(reach, abs(areas.edges[edge, 0]), abs(areas.edges[edge, 1]))
    before, last = integrate(areas, start, 1.0)[0], integrate(areas, end, 1.0)[0]
    allowed = tolerance * _size(minus(last, before), reach) + _ROUNDING * strength * reach**2
    done, width = 0.0, 1.0
    for attempt in range(1_000_000):
        width = min(width, 1.0 - done)
        first = second = third = (0.0, 0.0, 0.0)
        for point in range(3):
            plane = along(start, step, done + width * _GAUSS[point, 0])
            tangent, weight = integrate(areas, plane, 1.0)[1], width * _GAUSS[point, 1]
            first, second = along(first, tangent[0], weight), along(second, tangent[1], weight)
            third = along(third, tangent[2], weight)
        after = integrate(areas, along(start, step, done + width), 1.0)[0]
        part = first, second, third
        error = _size(minus(minus(after, before), product(part, step)), reach)
        if error > allowed and width > 1e-13:
            # Curved laws are not integrated exactly, which halving alone would never make up for.
            width, allowed = 0.5 * width, allowed if attempt < _PATIENCE else 1.1 * allowed
            continue
        for line in range(3):
            put(stiffness, line, along(row(stiffness, line), part[line], 1.0))
        done, width, before = done + width, 2.0 * width, after
        if done >= 1.0:
            return


@kernel
def secant_stiffnesses(
    section: Packed, starts: Floats, ends: Floats, full: bool, tolerance: float
) -> Floats:
    """(n, 3, 3) stiffnesses between pairs of strain planes.

    With `full` the starts are zero, and a tendon's modulus is its whole stress over its whole
    strain.
    """
    edges, regions, points, branches = section
    areas = lent(Packed(edges, regions, points[:0], branches))
    stiffness = np.zeros((len(ends), 3, 3))
    for index in range(len(ends)):
        start, end = row(starts, index), row(ends, index)
        _add_areas(areas, start, end, tolerance, stiffness[index])
        step = minus(end, start)
        for point in range(len(points)):
            bar = lent(Packed(edges, regions[:0], points[point : point + 1], branches))
            y, z = points[point, Y], points[point, Z]
            forces, tangent = integrate(bar, end, 1.0)
            force, strain = forces[0], step[0] + step[1] * z - step[2] * y
            if full:
                strain += points[point, PRESTRAIN]
            else:
                force -= integrate(bar, start, 1.0)[0][0]
            rigidity = force / strain if abs(strain) > NO_STEP else tangent[0][0]
            _add_point(stiffness[index], y, z, rigidity)
    return stiffness
