"""The rows of another program's table of forces, and the places that they stand for."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rc_plugin.arrays import Flags, Floats, Integers, freeze_fields

FORCE_NAMES = ("N", "My", "Mz", "Vy", "Vz")
MAX, MIN, ABSOLUTE = "Max", "Min", "All"  # the steps whose rows are bounds
COMBINATION, LOAD_CASE, SPECTRAL, MODE = "combination", "load case", "spectral", "mode"


@dataclass(frozen=True, eq=False)
class ForceRows:
    """The rows of a table, in kN and m and in our signs. A force that it lacks is zero."""

    members: tuple[str, ...]
    cases: tuple[str, ...]
    stations: tuple[str, ...]
    forces: Floats  # (rows, 5), in the order of FORCE_NAMES
    given: frozenset[str]  # which of those the table has
    steps: tuple[str, ...]  # such as "Max" or "Step 2"; empty where a case has one row
    natures: tuple[str, ...]  # such as "load case"; empty where the table does not say
    positions: Floats  # the stations as numbers, or NaN
    two_sided: bool = False  # whether an inner station may have a row for each of its sides

    def __post_init__(self) -> None:
        freeze_fields(self)

    @cached_property
    def member_numbers(self) -> Integers:
        return numbered(self.members)

    @cached_property
    def case_numbers(self) -> Integers:
        return numbered(self.cases)

    @cached_property
    def spots(self) -> Integers:
        """A number for each member and station."""
        return paired(self.member_numbers, numbered(self.stations))

    @cached_property
    def shares(self) -> Floats:
        """How far each row lies from its member's first station to its last, or NaN."""
        members = self.member_numbers
        first, last = np.full((2, members.max() + 1), np.nan)
        np.fmin.at(first, members, self.positions)
        np.fmax.at(last, members, self.positions)
        lengths = np.where(last > first, last - first, np.nan)
        return (self.positions - first[members]) / lengths[members]

    @cached_property
    def places(self) -> Integers:
        """The spots, parted where a program gives both sides of a point load or of a node."""
        if not self.two_sided:
            return self.spots
        keys = paired(paired(self.spots, self.case_numbers), numbered(self.steps))
        order, sides = np.argsort(keys, kind="stable"), np.zeros_like(keys)
        sides[order] = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
        return paired(self.spots, sides * ((self.shares > 0) & (self.shares < 1)))

    def label(self, row: int) -> str:
        return self.cases[row] + self.where(row)

    def where(self, row: int) -> str:
        return f" at {self.stations[row]}" if self.stations[row] else ""

    def cases_in(self, chosen: Flags) -> list[str]:
        rows = np.flatnonzero(chosen)
        return [self.cases[row] for row in rows[firsts(self.case_numbers[rows])].tolist()]


def numbered(names: Sequence[Hashable]) -> Integers:
    """Each name's place among the different ones, in the order in which they first come."""
    numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
    return np.fromiter(map(numbers.__getitem__, names), np.int64, len(names))


def paired(first: Integers, second: Integers) -> Integers:
    """A number for each different pair, from zero and in their order."""
    return np.unique(first * (second.max(initial=0) + 1) + second, return_inverse=True)[1]


def firsts(numbers: Integers) -> Integers:
    """Where each different number first stands."""
    return np.unique(numbers, return_index=True)[1]


def among(names: Sequence[str], *wanted: str) -> Flags:
    return np.fromiter(map(set(wanted).__contains__, names), bool, len(names))
