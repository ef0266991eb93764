"""Linear static analysis of a structure, from its own arrays."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from rc_plugin.arrays import Floats
from rc_plugin.errors import InputError, MechanismError
from rc_plugin.frames.loading import Loading, as_point_forces, joined, loads_at_nodes
from rc_plugin.frames.stability import require_stable
from rc_plugin.frames.states import SpanLoads, States
from rc_plugin.frames.structure import AXIAL, MY_START, MZ_START, Structure
from rc_plugin.sections.stiffness import Stiffness

# Static cases, modes and missing mass follow one another. Factors are too large to keep more.
_LATEST: WeakKeyDictionary[Structure, SuperLU] = WeakKeyDictionary()


class StaticSolver:
    """The tangent stiffness under gravity, factorised once.

    `rigidities`, by tag, tell bending from shear in a member with a release, which its one
    remaining stiffness cannot.
    """

    def __init__(
        self, structure: Structure, rigidities: Mapping[int, Stiffness] | None = None
    ) -> None:
        if structure.unread:
            kinds = ", ".join(sorted({part.kind for part in structure.unread}))
            raise InputError(
                f"the model has parts whose stiffness cannot be read ({kinds}), so it cannot be "
                "solved for further loads."
            )
        if not structure.meshes:
            require_stable(structure)
        self.structure, self._bending = structure, np.zeros((len(structure.element_tags), 2))
        for tag, given in (rigidities or {}).items():
            self._bending[structure.element_index(tag)] = given.bending_y or 0, given.bending_z or 0
        is_free = len(structure.free_dofs) > 0
        self._factors = factorised(structure) if is_free else None

    def free_displacements(self, loads: Floats) -> Floats:
        """From loads on the free degrees of freedom, one column a state."""
        return loads if self._factors is None else self._factors.solve(loads)

    def displaced(self, loads: Floats) -> States:
        """The states under such loads."""
        structure = self.structure
        moved = structure.constraints @ self.free_displacements(loads)
        displacements = moved.T.reshape(loads.shape[1], -1, 6)
        return States(displacements, structure.basic_forces(displacements))

    def solve(self, loadings: Sequence[Loading]) -> States:
        """One state for each loading."""
        structure, count = self.structure, len(loadings)
        spans = joined(
            [
                replace(loading.spans, states=np.full_like(loading.spans.states, state))
                for state, loading in enumerate(loadings)
            ]
        )
        held = fixed_end_forces(structure, spans, count, self._bending)
        nodal = np.array([loads_at_nodes(structure, loading).ravel() for loading in loadings])
        loads = structure.constraints.T @ nodal.T
        moved = self.displaced(loads - structure.equilibrium @ held.reshape(count, -1).T)
        return States(moved.displacements, moved.basic_forces + held, spans)


def tangent_stiffness(structure: Structure) -> sparse.csc_array:
    tangent = structure.assemble(structure.stiffness)
    if structure.meshes:
        ties = structure.constraints
        tangent = sparse.csc_array(tangent + ties.T @ structure.meshes.stiffness @ ties)
    if structure.p_delta:
        tangent = sparse.csc_array(tangent + structure.geometric_stiffness)
    return tangent


def factorised(structure: Structure) -> SuperLU:
    """The factors of its tangent stiffness."""
    if (known := _LATEST.get(structure)) is not None:
        return known
    tangent = tangent_stiffness(structure)
    unstable = MechanismError("the structure is unstable under gravity: a mode has no stiffness.")
    try:
        factors = splu(
            tangent, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True}
        )
    except RuntimeError:
        raise unstable from None
    if factors.U.diagonal().min() <= 0:
        raise unstable
    _LATEST.clear()
    _LATEST[structure] = factors
    return factors


def fixed_end_forces(structure: Structure, spans: SpanLoads, count: int, bending: Floats) -> Floats:
    """(states, elements, 6): the basic forces of prismatic members whose nodes are held."""
    points = as_point_forces(structure, spans)
    elements, at, forces = points.elements, points.spans[:, :1], points.intensities[:, 0]
    lengths = structure.lengths[elements, None]
    # The end rotations of a simple beam under a unit force along z, times EI.
    turns = lengths**2 * at * (1 - at) * np.hstack([at - 2, at + 1]) / 6
    rows = np.zeros((len(elements), 6))
    rows[:, AXIAL] = -forces[:, 0] * at[:, 0]
    planes = (MY_START, forces[:, 2:]), (MZ_START, -forces[:, 1:2])
    for (first, across), known in zip(planes, bending[elements].T, strict=True):
        plane = slice(first, first + 2)
        stiffness = structure.stiffness[elements, plane, plane]
        rotations = turns * across * _inverse_rigidity(stiffness, lengths[:, 0], known)[:, None]
        rows[:, plane] = -np.einsum("eij,ej->ei", stiffness, rotations)
    held = np.zeros((count, len(structure.element_tags), 6))
    np.add.at(held, (points.states, elements), rows)
    return held


def _inverse_rigidity(stiffness: Floats, lengths: Floats, known: Floats) -> Floats:
    """1 / EI from the end stiffnesses of one plane, whatever its shear strain, and although
    one end is released or softened.
    """
    start, end, mutual = stiffness[:, 0, 0], stiffness[:, 1, 1], stiffness[:, 0, 1]
    both = (start != 0) & (end != 0)
    above = np.where(both, 2 * (np.minimum(start, end) + mutual), 3.0)
    below = np.where(both, start * end - mutual**2, start + end) * lengths
    inverse = np.divide(above, below, out=np.zeros_like(above), where=below != 0)
    return np.divide(1, known, out=inverse, where=~both & (known > 0))
