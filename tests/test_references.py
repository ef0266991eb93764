"""A named tuple that compiled routines take by reference reads as it does in Python."""

from typing import NamedTuple

import numba
import numpy as np

from rc_plugin.compiled import routine
from rc_plugin.references import lent


class Inner(NamedTuple):
    values: np.ndarray
    scale: float


class Outer(NamedTuple):
    is_on: bool
    inner: Inner
    results: np.ndarray


@routine
def _fill(outer, index):
    outer.results[index] = outer.inner.scale * outer.inner.values[index] if outer.is_on else 0.0


@numba.njit
def _fill_in_turn(outer, other):
    whole = lent(outer)
    for index in range(len(outer.results)):
        # One that is put together from a reference has the same type as one from Python.
        mixed = lent(Outer(index != 3, lent(other), whole.results))
        _fill(mixed if index % 2 else whole, index)


def test_fields_are_read_and_arrays_are_shared():
    outer = Outer(True, Inner(np.arange(6.0), 2.0), np.full(6, np.nan))
    _fill_in_turn(outer, Inner(np.ones(6), -1.0))
    assert outer.results.tolist() == [0, -1, 4, 0, 8, -1]
    assert len(_fill.signatures) == 1
