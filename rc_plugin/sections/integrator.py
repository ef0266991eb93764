"""The integrator: from a strain plane to forces and tangent stiffness, exact over polygons.

Green's theorem turns each area integral into one round the edges. With u along the strain
gradient and v across it, the stress depends on u alone, so the integral of f(u) vⁿ over the
area is that of -f(u) vⁿ⁺¹ / (n + 1) du round the boundary. Edges are cut where the law changes
branch, and Gauss's rule is exact on each polynomial piece.
"""

import math
from typing import NamedTuple

import numpy as np

from rc_plugin.arrays import Floats, Integers
from rc_plugin.compiled import Matrix, Vector, filling_kernel, melted, put, routine, row
from rc_plugin.materials.branches import (
    END,
    KIND,
    branch_response,
    law_response,
)
from rc_plugin.references import lent

# Columns of `Packed.points`. RADIUS spreads an abrupt law over the concrete that a bar
# displaces, which keeps the forces smooth; SCALED marks what the steel multiplier acts on.
Y, Z, AREA, PRESTRAIN, RADIUS, SCALED, LAW = range(7)


class Packed(NamedTuple):
    """A section with its laws, as compiled code reads it."""

    edges: Floats  # rows of y1, z1, y2, z2
    regions: Integers  # rows of first edge, end of edges, first branch
    points: Floats  # bars, and with a negative area the concrete that they displace
    branches: Floats


def _gauss(count: int) -> Floats:
    points, weights = np.polynomial.legendre.leggauss(count)
    return np.column_stack([(points + 1) / 2, weights / 2])


# Two points are exact on a line and three on a parabola; curved laws take six.
_GAUSS = np.vstack([_gauss(2), _gauss(3), _gauss(6)])
_GAUSS_ROWS = np.array([(0, 0), (0, 2), (2, 5), (5, 11), (5, 11), (5, 11)])  # by kind of branch


@routine
def integrate(section: Packed, strain: Vector, scale: float) -> tuple[Vector, Matrix]:
    """(N, My, Mz) and their derivatives by (e0, ky, kz), with bar areas times `scale`."""
    return _integrate(section, strain, scale)


@routine
def integrate_forces(section: Packed, strain: Vector, scale: float) -> Vector:
    """The same without the derivatives, whose sums the compiler then leaves out."""
    return _integrate(section, strain, scale)[0]


@melted
def _integrate(section: Packed, strain: Vector, scale: float) -> tuple[Vector, Matrix]:
    e0, ky, kz = strain
    curvature = math.sqrt(ky * ky + kz * kz)
    cos, sin = (-kz / curvature, ky / curvature) if curvature > 0.0 else (1.0, 0.0)
    edges, branches = section.edges, section.branches
    n = su = sv = k = ku = kv = kuu = kuv = kvv = 0.0

    for region in range(len(section.regions)):
        for edge in range(section.regions[region, 0], section.regions[region, 1]):
            u1 = cos * edges[edge, 0] + sin * edges[edge, 1]
            v1 = cos * edges[edge, 1] - sin * edges[edge, 0]
            u2 = cos * edges[edge, 2] + sin * edges[edge, 3]
            v2 = cos * edges[edge, 3] - sin * edges[edge, 2]
            sign = -1.0
            if u2 < u1:
                u1, v1, u2, v2, sign = u2, v2, u1, v1, 1.0
            du, dv = u2 - u1, v2 - v1
            low, high = e0 + curvature * u1, e0 + curvature * u2
            branch = section.regions[region, 2]
            while low > branches[branch, END]:
                branch += 1
            begin = 0.0
            while True:
                last = not high > branches[branch, END]  # so that NaN ends the walk too
                end = 1.0 if last else (branches[branch, END] - low) / (high - low)
                kind = int(branches[branch, KIND])
                for point in range(_GAUSS_ROWS[kind, 0], _GAUSS_ROWS[kind, 1]):
                    share = begin + (end - begin) * _GAUSS[point, 0]
                    u, v = u1 + share * du, v1 + share * dv
                    stress, modulus = branch_response(branches, branch, e0 + curvature * u)
                    strip = sign * du * (end - begin) * _GAUSS[point, 1] * v
                    force, stiffness, half = stress * strip, modulus * strip, 0.5 * v
                    n, su, sv = n + force, su + force * u, sv + force * half
                    k, ku, kv = k + stiffness, ku + stiffness * u, kv + stiffness * half
                    kuu, kuv = kuu + stiffness * u * u, kuv + stiffness * u * half
                    kvv += stiffness * v * v * (1.0 / 3.0)
                if last:
                    break
                branch, begin = branch + 1, end

    # Back to the section's axes: z = sin u + cos v and -y = sin v - cos u.
    my, mz = sin * su + cos * sv, sin * sv - cos * su
    k01, k02 = sin * ku + cos * kv, sin * kv - cos * ku
    k11 = sin * sin * kuu + 2.0 * sin * cos * kuv + cos * cos * kvv
    k12 = sin * cos * (kvv - kuu) + (sin * sin - cos * cos) * kuv
    k22 = kuu + kvv - k11

    points = section.points
    for point in range(len(points)):
        y, z, law = points[point, Y], points[point, Z], int(points[point, LAW])
        at = e0 + ky * z - kz * y + points[point, PRESTRAIN]
        reach = points[point, RADIUS] * curvature
        if reach > 1e-9:
            stress, modulus = _mean_response(branches, law, at - reach, at + reach)
        else:
            stress, modulus = law_response(branches, law, at)
        area = points[point, AREA] * (scale if points[point, SCALED] else 1.0)
        force, stiffness = stress * area, modulus * area
        n, my, mz = n + force, my + force * z, mz - force * y
        k, k01, k02 = k + stiffness, k01 + stiffness * z, k02 - stiffness * y
        k11, k12, k22 = k11 + stiffness * z * z, k12 - stiffness * y * z, k22 + stiffness * y * y
    return (n, my, mz), ((k, k01, k02), (k01, k11, k12), (k02, k12, k22))


@routine
def _mean_response(branches: Floats, first: int, low: float, high: float) -> tuple[float, float]:
    """Stress and modulus averaged over a short range of strain."""
    stress = modulus = 0.0
    branch, begin = first, low
    while begin < high:
        end = min(branches[branch, END], high)
        if end > begin:
            middle = branch_response(branches, branch, 0.5 * (begin + end))
            stress, modulus = (
                stress + middle[0] * (end - begin),
                modulus + middle[1] * (end - begin),
            )
            begin = end
        branch += 1
    return stress / (high - low), modulus / (high - low)


def integrate_planes(section: Packed, strains: Floats, scale: float) -> tuple[Floats, Floats]:
    """Forces (n, 3) and tangent stiffnesses (n, 3, 3) of many strain planes."""
    forces, stiffness = np.empty((len(strains), 3)), np.empty((3 * len(strains), 3))
    _integrate_each(section, strains, scale, forces, stiffness)
    return forces, stiffness.reshape(-1, 3, 3)


@filling_kernel
def _integrate_each(
    section: Packed, strains: Floats, scale: float, forces: Floats, stiffness: Floats
) -> None:
    for index in range(len(strains)):
        resultant, tangent = integrate(lent(section), row(strains, index), scale)
        put(forces, index, resultant)
        for line in range(3):
            put(stiffness, 3 * index + line, tangent[line])
