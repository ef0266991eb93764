"""A frame made ready for the secant solver: its sections, loads and kinematics as arrays."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from scipy import sparse

from rc_plugin.arrays import Floats
from rc_plugin.frames.floor_thrust import sliding_beams
from rc_plugin.frames.frame import Frame
from rc_plugin.frames.layout import lay_out, member_rigidities
from rc_plugin.frames.loading import combine_cases, loads_at_nodes
from rc_plugin.frames.states import BENDING
from rc_plugin.frames.structure import AXIAL, MY_START, MZ_START, TORSION, WALL, Structure
from rc_plugin.inelastic.secant.assembly import Assembly
from rc_plugin.inelastic.secant.sections import Sections
from rc_plugin.inelastic.secant.stations import force_interpolation, lobatto
from rc_plugin.sections.stressed import StressedSection

GEOMETRIES = SECOND_ORDER, P_DELTA, LINEAR = "second-order", "p-delta", "linear"
# A member's deformations are its six basic ones, then the turns of its chord about y and z.
BASIC, CHORD, DEFORMATIONS = slice(0, 6), slice(6, 8), 8
STARTS = MY_START, MZ_START  # the end moment follows each


class Loads(NamedTuple):
    nodal: Floats  # on the free degrees of freedom
    sections: Floats  # (members, stations, 3): the forces of each member simply supported

    def plus(self, other: "Loads", factor: float) -> "Loads":
        return Loads(self.nodal + factor * other.nodal, self.sections + factor * other.sections)


class Model:
    """`stressed` gives the section of a member at a fraction of its length, or None where the
    member is elastic. Beams in a rigid floor are free to lengthen."""

    def __init__(
        self,
        frame: Frame,
        stressed: Callable[[int, float], StressedSection | None],
        *,
        points: int,
        geometry: str,
        memory: bool,
    ) -> None:
        self.frame, self.geometry = frame, geometry
        self.structure = structure = lay_out(frame)
        self.stations = stations = lobatto(points)
        count = len(frame.members)
        self.lengths = structure.lengths[:count]
        self.weights = np.outer(self.lengths, stations.weights)
        self.carried = structure.carried[:count].copy()
        self.carried[sliding_beams(structure), AXIAL] = False
        self.interpolation = force_interpolation(stations.at)

        rows: list[StressedSection | Floats] = []
        self.elastic_flexibility = np.zeros((count, 6, 6))  # in torsion and shear
        for index, (tag, rigidity) in enumerate(member_rigidities(frame).items()):
            length = self.lengths[index]
            unbending = 1e3 * rigidity.axial * length**2
            elastic = np.array(
                [rigidity.axial, rigidity.bending_y or unbending, rigidity.bending_z or unbending]
            )
            rows += [stressed(tag, at) or elastic for at in stations.at.tolist()]
            flexibility = self.elastic_flexibility[index]
            flexibility[TORSION, TORSION] = length / (rigidity.torsion or np.inf)
            if rows[-1] is elastic or structure.kinds[index] == WALL:
                for first, shear in zip(STARTS, (rigidity.shear_z, rigidity.shear_y), strict=True):
                    flexibility[first : first + 2, first : first + 2] = (
                        1 / length / (shear or np.inf)
                    )
        self.sections = Sections(rows, memory=memory, plane=frame.dimensions == 2)

        self.deformations = _deformations(structure, count)
        self.equilibrium = sparse.csr_array(self.deformations.T)
        self.springs = structure.assemble(structure.stiffness * structure.is_spring[:, None, None])
        self.assemble = Assembly(self.deformations, DEFORMATIONS, self.springs)
        self.arms = _arms(structure, count) * (geometry == SECOND_ORDER)

    def loads(self, factors: Mapping[str, float]) -> Loads:
        """The frame's load cases, added up by factor."""
        structure, at = self.structure, self.stations.at
        loading, count = combine_cases(self.frame, structure, factors), len(self.lengths)
        forces = np.zeros((count * len(at), 1, 6))
        members = np.repeat(np.arange(count), len(at))
        loading.spans.add_effects(forces, structure.lengths, members, np.tile(at, count))
        nodal = structure.constraints.T @ loads_at_nodes(structure, loading).ravel()
        return Loads(nodal, forces[:, 0, BENDING].reshape(count, -1, 3))


def _deformations(structure: Structure, count: int) -> sparse.csr_array:
    """From the free degrees of freedom to the eight deformations of each member."""
    basic = structure.equilibrium.T.tocsr()
    members = np.arange(count)
    # The chord turns by the start's rotation, less that rotation against the chord.
    rows = np.repeat(np.arange(2 * count), 3)
    columns = np.repeat(6 * structure.ends[:count, :1] + [3, 4, 5], 2, axis=0).ravel()
    turns = sparse.csr_array(
        (structure.axes[:count, 1:].ravel(), (rows, columns)), (2 * count, structure.fixed.size)
    )
    chords = turns @ structure.constraints - basic[(6 * members[:, None] + STARTS).ravel()]
    order = np.c_[
        np.arange(6 * count).reshape(-1, 6), 6 * count + np.arange(2 * count).reshape(-1, 2)
    ]
    return sparse.vstack([basic[: 6 * count], chords], format="csr")[order.ravel()]


def _arms(structure: Structure, count: int) -> Floats:
    """(members, 2, 8, 8): the geometric stiffness of each rigid offset under a unit tension."""
    reach = np.einsum("mei,mi->me", structure.offsets[:count], structure.axes[:count, 0]) * [1, -1]
    turns = np.zeros((2, 2, DEFORMATIONS))
    for axis, first in enumerate(STARTS):
        turns[[0, 1], axis, [first, first + 1]] = turns[:, axis, CHORD.start + axis] = 1
    return np.einsum("me,eai,eaj->meij", reach, turns, turns)
