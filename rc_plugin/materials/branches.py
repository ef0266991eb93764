"""The compiled form of a stress-strain law: a table with one row for each smooth branch.

The rows run without gaps from minus to plus infinity, and the stress is continuous.
Tension is positive.
"""

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.compiled import filling_kernel, routine, runtime_int

START, END, KIND, STRESS, STRAIN, SHAPE = range(6)

# Kinds, with x = strain / STRAIN.
EMPTY = 0  # no stress
LINE = 1  # STRESS + SHAPE (strain - STRAIN)
PARABOLA = 2  # STRESS (1 - (1 - x)²)
POWER = 3  # STRESS (1 - (1 - x)^SHAPE)
SARGIN = 4  # STRESS (k x - x²) / (1 + (k - 2) x), k = SHAPE
POPOVICS = 5  # STRESS r x / (r - 1 + x^r), r = SHAPE


@routine
def branch_response(branches: Floats, branch: int, strain: float) -> tuple[float, float]:
    """Stress and tangent modulus on one branch."""
    kind = branches[branch, KIND]
    stress, anchor = branches[branch, STRESS], branches[branch, STRAIN]
    shape = branches[branch, SHAPE]
    if kind <= LINE:
        return stress + shape * (strain - anchor), shape
    inverse = 1.0 / anchor
    x, slope = max(strain * inverse, 0.0), stress * inverse
    if kind == PARABOLA:
        return stress * x * (2.0 - x), 2.0 * slope * (1.0 - x)
    if kind == POWER:
        power = max(1.0 - x, 0.0) ** (shape - 1.0)
        return stress * (1.0 - power * (1.0 - x)), slope * shape * power
    if kind == SARGIN:
        below = 1.0 + (shape - 2.0) * x
        ratio = x * (shape - x) / below
        return stress * ratio, slope * (shape - 2.0 * x - ratio * (shape - 2.0)) / below
    power = x**shape
    below = shape - 1.0 + power
    return stress * shape * x / below, slope * shape * (shape - 1.0) * (1.0 - power) / below**2


@routine
def law_response(branches: Floats, first: int, strain: float) -> tuple[float, float]:
    """Stress and tangent modulus of the law whose rows begin at `first`."""
    branch = first
    while strain > branches[branch, END]:
        branch += 1
    return branch_response(branches, branch, strain)


def law_responses(branches: Floats, strains: Floats) -> Floats:
    """Rows of stress and tangent modulus."""
    rows = np.empty((len(strains), 2))
    _respond_to_each(branches, strains, rows)
    return rows


@filling_kernel
def _respond_to_each(branches: Floats, strains: Floats, rows: Floats) -> None:
    for index in range(len(strains)):
        rows[index, 0], rows[index, 1] = law_response(branches, runtime_int(0), strains[index])
