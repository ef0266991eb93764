"""How hot loops are compiled, and the small vector algebra that they share.

Vectors are tuples, so that inner loops allocate nothing.
"""

import hashlib
import math
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import is_jitted

from rc_plugin import references
from rc_plugin.arrays import Floats

Vector = tuple[float, float, float]
Matrix = tuple[Vector, Vector, Vector]
_Function = TypeVar("_Function", bound=Callable[..., Any])

# Passing a literal to a routine compiles it again for that value; `runtime_int(0)` does not.
runtime_int = cast(Callable[[int], int], np.int64)

# No "nnan" or "ninf": infinity is a meaningful factor and a meaningful strain limit.
_OPTIONS = {"error_model": "numpy", "fastmath": {"contract", "nsz"}, "no_cfunc_wrapper": True}


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls, and keep the machine code on disk."""
    return _cached(function, _OPTIONS)


def filling_kernel(function: _Function) -> _Function:
    """A kernel that only fills the arrays it is given, and so needs no reference counts."""
    return _cached(function, {**_OPTIONS, "_nrt": False})


def _cached(function: _Function, options: dict[str, Any]) -> _Function:
    # Numba notices a change only in the kernel's own file, and its cache outlives an upgrade.
    function.__qualname__ += f"_{_sources_digest(function)}"
    try:
        return cast(_Function, numba.njit(cache=True, nogil=True, **options)(function))
    except RuntimeError:  # neither the package's nor the user's cache folder can be written
        return cast(_Function, numba.njit(nogil=True, **options)(function))


def _sources_digest(function: Callable[..., Any]) -> str:
    """A digest of every module whose compiled functions this one can reach."""
    pending, seen = [function.__globals__, vars(references)], {__name__: globals()}
    while pending:
        module = pending.pop()
        if module["__name__"] not in seen:
            seen[module["__name__"]] = module
            pending += [v.py_func.__globals__ for v in module.values() if is_jitted(v)]
    sources = b"".join(_source(seen[name].get("__file__", "")) for name in sorted(seen))
    return hashlib.sha256(sources).hexdigest()[:8]


@cache
def _source(path: str) -> bytes:
    return Path(path).read_bytes() if Path(path).is_file() else b""


def routine(function: _Function) -> _Function:
    """Compile a function that only compiled code calls and that creates no array.

    Leaving out the Python wrapper and reference counts shortens both compilation and calls. For
    the same reason it must never return an array, or a tuple that holds one, to a kernel.
    """
    return cast(_Function, numba.njit(no_cpython_wrapper=True, _nrt=False, **_OPTIONS)(function))


def melted(function: _Function) -> _Function:
    """A routine whose machine code goes into each caller, less what that caller does not use."""
    options = {"no_cpython_wrapper": True, "_nrt": False, "forceinline": True}
    return cast(_Function, numba.njit(**options, **_OPTIONS)(function))


def passage(function: _Function) -> _Function:
    """A routine that is compiled as part of its caller, a routine or a filling kernel.

    Every separate routine optimises all that it calls once more, which deep searches pay for. But
    the time to compile one function grows faster than its length, so long parts stay routines.
    """
    return cast(_Function, numba.njit(inline="always")(function))


@routine
def row(table: Floats, index: int) -> Vector:
    return table[index, 0], table[index, 1], table[index, 2]


@routine
def put(table: Floats, index: int, a: Vector) -> None:
    table[index, 0], table[index, 1], table[index, 2] = a


@routine
def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@routine
def times(a: Vector, factor: float) -> Vector:
    return a[0] * factor, a[1] * factor, a[2] * factor


@routine
def along(start: Vector, direction: Vector, distance: float) -> Vector:
    return (
        start[0] + distance * direction[0],
        start[1] + distance * direction[1],
        start[2] + distance * direction[2],
    )


@routine
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@routine
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@routine
def norm(a: Vector) -> float:
    return math.sqrt(dot(a, a))


@routine
def unit(a: Vector) -> Vector:
    return times(a, 1.0 / norm(a))


@routine
def product(matrix: Matrix, a: Vector) -> Vector:
    return dot(matrix[0], a), dot(matrix[1], a), dot(matrix[2], a)


@routine
def blend(rows: Matrix, weights: Vector) -> Vector:
    """The transposed product: the rows added up by weight."""
    return along(along(times(rows[0], weights[0]), rows[1], weights[1]), rows[2], weights[2])


@routine
def solve(matrix: Matrix, right: Vector) -> Vector:
    """Cramer's rule. A singular matrix gives infinities or NaN, which callers test for."""
    first, second, third = matrix
    cofactors = cross(second, third), cross(third, first), cross(first, second)
    return times(blend(cofactors, right), 1.0 / dot(first, cofactors[0]))


@routine
def normals_to(direction: Vector) -> tuple[Vector, Vector]:
    """Two unit vectors that complete a unit vector to a right-handed basis."""
    other = (1.0, 0.0, 0.0) if abs(direction[0]) < 0.7 else (0.0, 1.0, 0.0)
    first = unit(cross(direction, other))
    return first, cross(direction, first)


# A sign change of a function: the older point and its value, then the newer point and its value.
Bracket = tuple[float, float, float, float]


@routine
def next_trial(bracket: Bracket, iteration: int) -> float:
    """False position, with every fourth step a bisection so that plateaus cannot stall it."""
    old, old_value, new, new_value = bracket
    share = old_value / (old_value - new_value)
    if iteration % 4 == 3 or not 0.0 < share < 1.0:
        share = 0.5
    return old + share * (new - old)


@routine
def narrowed(bracket: Bracket, trial: float, value: float) -> Bracket:
    """The bracket after a trial, by Anderson and Björck's rule."""
    old, old_value, new, new_value = bracket
    if (value > 0.0) != (new_value > 0.0):
        return new, new_value, trial, value
    shrink = 1.0 - value / new_value
    return old, old_value * (shrink if shrink > 0.0 else 0.5), trial, value
