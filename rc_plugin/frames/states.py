"""States of a structure, and the section forces anywhere along its members."""

from dataclasses import dataclass, field, replace

import numpy as np

from rc_plugin.arrays import Flags, Floats, Integers, freeze_fields
from rc_plugin.frames.structure import AXIAL, MY_END, MY_START, MZ_END, MZ_START, TORSION

# The section forces. Vy = -dMz/dx and Vz = dMy/dx.
N, MY, MZ, VY, VZ, T = range(6)
BENDING = (N, MY, MZ)


def _no_rows(*shape: int) -> Floats:
    return np.zeros((0, *shape))


@dataclass(frozen=True, eq=False)
class SpanLoads:
    """Loads along members, one a row, in the axes of the section.

    A row whose span has no length is a force; any other is a force per length that varies in a
    line between its two intensities.
    """

    states: Integers = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    elements: Integers = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    spans: Floats = field(default_factory=lambda: _no_rows(2))  # fractions of the length
    intensities: Floats = field(default_factory=lambda: _no_rows(2, 3))

    def __post_init__(self) -> None:
        freeze_fields(self)

    @classmethod
    def of(
        cls, rows: list[tuple[int, float, float, Floats, Floats]], state: int = 0
    ) -> "SpanLoads":
        """From rows of element index, both ends of the span, and the intensity at each."""
        return cls(
            np.full(len(rows), state, dtype=np.int64),
            np.array([row[0] for row in rows], dtype=np.int64),
            np.array([row[1:3] for row in rows], dtype=np.float64).reshape(-1, 2),
            np.array([row[3:] for row in rows], dtype=np.float64).reshape(-1, 2, 3),
        )

    @property
    def is_uniform(self) -> Flags:
        """The rows that are the same all along their element."""
        return (self.spans == [0, 1]).all(axis=1) & ~np.diff(self.intensities, axis=1).any((1, 2))

    @property
    def loaded_across(self) -> Integers:
        """The elements whose moments these loads curve, as a column's weight does not."""
        sizes = np.abs(self.intensities).max(axis=1)
        return self.elements[sizes[:, 1:].max(axis=1) > 1e-9 * sizes[:, 0]]

    def scaled(self, factor: float) -> "SpanLoads":
        return replace(self, intensities=self.intensities * factor)

    def add_effects(self, forces: Floats, lengths: Floats, elements: Integers, at: Floats) -> None:
        """Add to (stations, states, 6) `forces` those of each member simply supported, with the
        axial load taken at its start."""
        order = np.argsort(self.elements, kind="stable")
        first, last = (
            np.searchsorted(self.elements[order], elements, side) for side in ("left", "right")
        )
        stations = np.repeat(np.arange(len(elements)), last - first)
        rows = order[
            np.arange(len(stations)) - np.repeat(np.cumsum(last - first) - last, last - first)
        ]
        length = lengths[self.elements[rows]][:, None]
        x = at[stations, None] * length
        total, moment = self._up_to(rows, length, np.full_like(x, np.inf))
        # A force at the very start goes straight into the node.
        passed, passed_moment = self._up_to(rows, length, np.maximum(x, 1e-12))
        reaction = total - moment / length
        shear, bending = passed - reaction, x * (passed - reaction) - passed_moment
        effects = np.zeros((len(rows), 6))
        effects[:, N] = (total - passed)[:, 0]
        effects[:, MY], effects[:, MZ] = -bending[:, 2], bending[:, 1]
        effects[:, VY], effects[:, VZ] = -shear[:, 1], -shear[:, 2]
        np.add.at(forces, (stations, self.states[rows]), effects)

    def _up_to(self, rows: Integers, length: Floats, x: Floats) -> tuple[Floats, Floats]:
        """The resultant of each load before x, and its moment about the member's start."""
        start, end = self.spans[rows, :1] * length, self.spans[rows, 1:] * length
        first, second = self.intensities[rows, 0], self.intensities[rows, 1]
        is_force = end == start
        covered = np.clip(x, start, end) - start
        slope = (second - first) / np.where(is_force, 1.0, end - start)
        total = np.where(is_force, first * (x > start), covered * (first + slope * covered / 2))
        return total, start * total + covered**2 * (first / 2 + slope * covered / 3)


@dataclass(frozen=True, eq=False)
class States:
    """Several states of one structure: load cases, mode shapes, or steps in time."""

    displacements: Floats  # (states, nodes, 6)
    basic_forces: Floats  # (states, elements, 6)
    loads: SpanLoads = field(default_factory=SpanLoads)

    def __post_init__(self) -> None:
        freeze_fields(self)

    def __len__(self) -> int:
        return len(self.basic_forces)

    def section_forces(self, lengths: Floats, elements: Integers, at: Floats) -> Floats:
        """(stations, states, 6), at fractions `at` of the elements with these indices."""
        basic = self.basic_forces[:, elements].transpose(1, 0, 2)
        share, length = at[:, None], lengths[elements, None]
        forces = np.empty(basic.shape)
        forces[..., N], forces[..., T] = basic[..., AXIAL], basic[..., TORSION]
        forces[..., MY] = (share - 1) * basic[..., MY_START] + share * basic[..., MY_END]
        forces[..., MZ] = (share - 1) * basic[..., MZ_START] + share * basic[..., MZ_END]
        forces[..., VY] = -(basic[..., MZ_START] + basic[..., MZ_END]) / length
        forces[..., VZ] = (basic[..., MY_START] + basic[..., MY_END]) / length
        if len(self.loads.elements):
            self.loads.add_effects(forces, lengths, elements, at)
        return forces
