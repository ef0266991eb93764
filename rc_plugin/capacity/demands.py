"""An envelope as compiled searches see it, in the scaled coordinates of one capacity."""

import math
from typing import NamedTuple

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.capacity.body import scaled_forces
from rc_plugin.compiled import Matrix, Vector, along, dot, minus, routine, row, runtime_int
from rc_plugin.seismic.envelopes import Envelope


class Demands(NamedTuple):
    """A batch of envelopes along one leading axis, in true forces."""

    centres: Floats
    quadrics: Floats  # (envelopes, terms, 27)
    offsets: Floats


def as_demands(envelope: Envelope) -> Demands:
    """Fresh copies, so that compiled code always meets the same array type."""
    count = envelope.centre.size // 3
    return Demands(
        np.array(envelope.centre, order="C").reshape(count, 3),
        np.array(envelope.quadrics, order="C").reshape(count, envelope.quadrics.shape[-4], 27),
        np.array(envelope.offsets, order="C").reshape(count, envelope.offsets.shape[-2], 3),
    )


def as_rays(starts: Floats, directions: Floats) -> Demands:
    """Envelopes of one point each. One start may serve all directions."""
    ways = np.array(directions, order="C", dtype=np.float64).reshape(-1, 1, 3)
    centres = np.empty((len(ways), 3))
    centres[:] = starts
    return Demands(centres, np.empty((len(ways), 0, 27)), ways)


@routine
def _pull(quadrics: Floats, index: int, term: int, first: int, n: Vector) -> Vector:
    q = quadrics[index, term]
    return (
        q[first] * n[0] + q[first + 1] * n[1] + q[first + 2] * n[2],
        q[first + 3] * n[0] + q[first + 4] * n[1] + q[first + 5] * n[2],
        q[first + 6] * n[0] + q[first + 7] * n[1] + q[first + 8] * n[2],
    )


@routine
def support(constants: Floats, demands: Demands, index: int, normal: Vector, blur: float) -> Vector:
    """The offset from its centre at which an envelope reaches furthest along `normal`.

    That point jumps across each flat side of a sum. With a `blur` it slides across instead, where
    parts reach less than that far, and stays within the envelope by about the square of it.
    """
    n, quadrics, offsets = scaled_forces(constants, normal), demands.quadrics, demands.offsets
    furthest, best = 0, -np.inf
    for point in range(offsets.shape[1]):
        reach = dot(row(offsets[index], point), n)
        if reach > best:
            furthest, best = point, reach
    total, weights = row(offsets[index], furthest), 0.0
    for point in range(offsets.shape[1] if blur else 0):
        weight = dot(row(offsets[index], point), n) - best + 2.0 * blur
        if weight > 0.0:
            weights += weight
            total = along(total, minus(row(offsets[index], point), total), weight / weights)
    for term in range(quadrics.shape[1]):
        a = _pull(quadrics, index, term, runtime_int(0), n)
        b = _pull(quadrics, index, term, runtime_int(9), n)
        c = _pull(quadrics, index, term, runtime_int(18), n)
        swing = math.sqrt(dot(b, n) ** 2 + dot(c, n) ** 2)
        if swing > 0.0:
            a = along(along(a, b, dot(b, n) / swing), c, dot(c, n) / swing)
        q = quadrics[index, term]
        square = max(dot(a, n), blur * blur)
        # Across a flat envelope the square is rounding noise, and the point would be too.
        if square > 1e-11 * (q[0] * n[0] ** 2 + q[4] * n[1] ** 2 + q[8] * n[2] ** 2):
            total = along(total, a, 1.0 / math.sqrt(square))
    return scaled_forces(constants, total)


@routine
def rounding_basis(constants: Floats, demands: Demands, index: int) -> tuple[Matrix, int]:
    """Three normals along which the envelope reaches about equally far, and its dimension.

    Evenly spread blends of them have evenly spread support points, however thin the envelope.
    """
    quadrics, offsets = demands.quadrics, demands.offsets
    first = second = third = (0.0, 0.0, 0.0)
    for axis in range(3):
        n = scaled_forces(constants, (1.0 * (axis == 0), 1.0 * (axis == 1), 1.0 * (axis == 2)))
        column = 0.0, 0.0, 0.0
        for term in range(quadrics.shape[1]):
            column = along(column, _pull(quadrics, index, term, runtime_int(0), n), 1.0)
        for point in range(offsets.shape[1]):
            offset = row(offsets[index], point)
            column = along(column, offset, dot(offset, n) / offsets.shape[1])
        first, second, third = second, third, scaled_forces(constants, column)
    # The inverse of the Cholesky factor of that spread, thickened to stay invertible.
    floor = 1e-8 * (first[0] + second[1] + third[2]) + 1e-200
    l00 = math.sqrt(first[0] + floor)
    l10, l20 = first[1] / l00, first[2] / l00
    l11 = math.sqrt(max(second[1] - l10 * l10, 0.0) + floor)
    l21 = (second[2] - l20 * l10) / l11
    l22 = math.sqrt(max(third[2] - l20 * l20 - l21 * l21, 0.0) + floor)
    basis = (
        (1.0 / l00, 0.0, 0.0),
        (-l10 / (l00 * l11), 1.0 / l11, 0.0),
        ((l10 * l21 - l11 * l20) / (l00 * l11 * l22), -l21 / (l11 * l22), 1.0 / l22),
    )
    dimension = 0
    for normal in basis:
        dimension += dot(normal, normal) * floor < 0.5
    return basis, dimension
