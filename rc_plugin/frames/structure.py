"""A structure as plain arrays, and its one equilibrium matrix.

Every node has six degrees of freedom and every element six basic forces, in 2D as in 3D. For
a beam these are (N, Mz start, Mz end, My start, My end, T): the end moments that act on it,
about its section's axes. For a spring they are the forces and moments along its own axes.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from scipy import sparse

from rc_plugin.arrays import Flags, Floats, Integers, ReadOnlyDict, freeze_fields
from rc_plugin.errors import InputError, between, require_type
from rc_plugin.frames.meshes import Meshes
from rc_plugin.frames.parts import PLANE_DOFS
from rc_plugin.sections.section import Section
from rc_plugin.wording import tag_ranges

BEAM, COLUMN, BRACE, SPRING = "beam", "column", "brace", "spring"
WALL, CONSTRAINT = "wall", "constraint"
AXIAL, MZ_START, MZ_END, MY_START, MY_END, TORSION = range(6)
# Just short of 45°, so that no rounding decides the kind of a member that is drawn at that slope.
COLUMN_LEAN = math.radians(44.6)


class Tie(NamedTuple):
    """Degrees of freedom of `slave` that follow `master`; both are node indices.

    A rigid tie moves as a rigid body, through those rotations that it also ties.
    """

    master: int
    slave: int
    dofs: tuple[int, ...]
    rigid: bool


class Foreign(NamedTuple):
    """A part of a user's model that the solver analyses and these arrays do not describe."""

    tag: int
    kind: str  # the solver's name for it, such as "ShellMITC4", or "constraint"
    nodes: tuple[int, ...]  # indices


@dataclass(frozen=True, eq=False, repr=False)
class Structure:
    """Geometry, restraints and sections. A plane structure lies in global x and y."""

    dimensions: int
    node_tags: Integers
    coordinates: Floats  # (nodes, 3)
    fixed: Flags  # (nodes, 6), with those that a plane structure lacks
    ties: tuple[Tie, ...]
    masses: Floats  # (nodes, 6)
    element_tags: Integers
    kinds: tuple[str, ...]
    ends: Integers  # (elements, 2) node indices
    offsets: Floats  # (elements, 2, 3)
    axes: Floats  # (elements, 3, 3): the element's x and the section's y and z, as rows
    stiffness: Floats  # (elements, 6, 6), from basic deformations to basic forces
    sections: Mapping[int, Section]  # by element tag
    names: Mapping[int, str]
    foreign: tuple[Foreign, ...] = ()  # with any, `equilibrium` lacks their forces
    p_delta: tuple[int, ...] = ()  # indices of the elements whose stiffness is of second order
    tensions: tuple[float, ...] = ()  # the axial force in each of those under gravity
    corotational: tuple[int, ...] = ()  # those of them whose axes follow the deformed chord
    massive: tuple[int, ...] = ()  # elements with a mass of their own, which `masses` lumps
    y_up: bool = False  # a space structure whose vertical is y, not z
    consistent: tuple[tuple[int, float], ...] = ()  # those of `massive` not lumped, with their mass
    masses_from_loads: bool = False  # the solver's own model lacks these masses
    penalised: bool = False  # the solver holds some ties only with penalties
    thrust: sparse.csr_array | None = None  # from axial forces to the false part that floors cause
    meshes: Meshes | None = None  # what is known of the foreign parts

    def __post_init__(self) -> None:
        freeze_fields(self)

    @property
    def dofs(self) -> list[int]:
        """Which of a node's six degrees of freedom the structure has."""
        return list(PLANE_DOFS if self.dimensions == 2 else range(6))

    @property
    def vertical(self) -> int:
        """The global axis along which gravity acts."""
        return 1 if self.y_up else self.dimensions - 1

    @property
    def level_axes(self) -> list[int]:
        """The horizontal global axes."""
        return [axis for axis in range(self.dimensions) if axis != self.vertical]

    @property
    def unchecked(self) -> tuple[str, ...]:
        """A sentence for each type of foreign element, for the list of what was not checked."""
        by_kind: dict[str, list[int]] = {}
        named = self.meshes.named if self.meshes else ()
        for part in self.foreign:
            if part.kind != CONSTRAINT and part.tag not in named:
                by_kind.setdefault(part.kind, []).append(part.tag)
        return tuple(
            f"{kind} elements, which stay in the analysis: {tag_ranges(tags)}."
            for kind, tags in by_kind.items()
        )

    @cached_property
    def unread(self) -> tuple[Foreign, ...]:
        """The foreign parts whose stiffness is not known, so that only their solver can solve."""
        read = self.meshes.tags if self.meshes else ()
        return tuple(p for p in self.foreign if p.kind == CONSTRAINT or p.tag not in read)

    @cached_property
    def lengths(self) -> Floats:
        """Between the offsets."""
        return np.linalg.norm(np.diff(self.end_points, axis=1)[:, 0], axis=1)

    @cached_property
    def end_points(self) -> Floats:
        return self.coordinates[self.ends] + self.offsets

    @cached_property
    def masters(self) -> Mapping[int, int]:
        """For each node in a tie, the master of that tie."""
        return {node: tie.master for tie in self.ties for node in (tie.master, tie.slave)}

    @cached_property
    def is_spring(self) -> Flags:
        return self.of_kind(SPRING)

    @cached_property
    def bends(self) -> Flags:
        """The elements of beams, columns and walls, as against braces and springs."""
        return ~self.of_kind(BRACE, SPRING)

    @cached_property
    def stands(self) -> Flags:
        """The elements of columns and walls."""
        return self.of_kind(COLUMN, WALL)

    @property
    def slopes(self) -> Floats:
        """By element: the sine of its angle to the level."""
        return np.abs(self.axes[:, 0, self.vertical])

    @property
    def levels(self) -> Floats:
        """Of the nodes."""
        return self.coordinates[:, self.vertical]

    @cached_property
    def carried(self) -> Flags:
        """(elements, 6): the basic forces that exist, which a released moment does not."""
        carried = np.diagonal(self.stiffness, axis1=1, axis2=2) != 0
        if self.meshes:
            in_plane = np.isin(range(6), (AXIAL, MY_START, MY_END))
            carried[self.meshes.bands] = in_plane | (self.dimensions == 3)
        return carried

    def of_kind(self, *kinds: str) -> Flags:
        return np.array([kind in kinds for kind in self.kinds], dtype=bool)

    def section_of(self, element: int) -> Section | None:
        """Of the element with this index."""
        return self.sections.get(int(self.element_tags[element]))

    def node_index(self, tag: int) -> int:
        if tag not in self._node_indices:
            raise InputError(f"there is no node {tag}.", "node")
        return self._node_indices[tag]

    def element_index(self, tag: int) -> int:
        if tag not in self._element_indices:
            raise InputError(f"there is no member {tag}.", "element")
        return self._element_indices[tag]

    def station(self, tag: int, at: float) -> tuple[Integers, Floats]:
        """A user's member and fraction of its length, as a batch of one station."""
        index = self.element_index(tag)
        if self.is_spring[index]:
            raise InputError(f"{tag} is a spring, which has no section forces.", "element")
        return np.array([index]), np.array([between(at, 0, 1, "at")])

    def with_sections(self, sections: Mapping[Any, Section]) -> Self:
        """With other sections for a tag or a collection of tags, and the stiffness as it is."""
        changed = dict(self.sections)
        for key, section in sections.items():
            require_type(section, Section, f"sections[{key}]")
            for tag in key if isinstance(key, Collection) else [key]:
                changed[int(self.element_tags[self.element_index(tag)])] = section
        return replace(self, sections=ReadOnlyDict(changed))

    def name(self, tag: int) -> str:
        return self.names.get(tag) or str(tag)

    @cached_property
    def compatibility(self) -> sparse.csr_array:
        """B, from all nodal displacements to all basic deformations."""
        count = len(self.element_tags)
        inverse = 1 / np.where(self.is_spring, 1.0, self.lengths)[:, None]
        blocks = np.zeros((count, 6, 2, 6))
        for end, sign in enumerate((-1.0, 1.0)):
            # The end of the flexible part moves by u + θ × offset.
            arms = np.cross(self.offsets[:, end, None, :], self.axes)
            moves = sign * np.concatenate([self.axes, arms], axis=2)
            turns = np.concatenate([np.zeros_like(self.axes), self.axes], axis=2)
            block = blocks[:, :, end]
            block[:, AXIAL], block[:, TORSION] = moves[:, 0], sign * turns[:, 0]
            block[:, [MZ_START, MZ_END]] = (-moves[:, 1] * inverse)[:, None]
            block[:, [MY_START, MY_END]] = (moves[:, 2] * inverse)[:, None]
            block[:, MZ_START + end] += turns[:, 2]
            block[:, MY_START + end] += turns[:, 1]
            block[self.is_spring] = np.concatenate([moves, sign * turns], axis=1)[self.is_spring]
        rows = np.broadcast_to(np.arange(6 * count).reshape(count, 6, 1, 1), blocks.shape)
        columns = np.broadcast_to(6 * self.ends[:, None, :, None] + np.arange(6), blocks.shape)
        kept = blocks != 0
        shape = 6 * count, self.fixed.size
        return sparse.csr_array((blocks[kept], (rows[kept], columns[kept])), shape=shape)

    @cached_property
    def free_dofs(self) -> Integers:
        """The independent degrees of freedom, as indices into (nodes × 6)."""
        free = ~self.fixed
        for tie in self.ties:
            free[tie.slave, list(tie.dofs)] = False
        return np.flatnonzero(free)

    @cached_property
    def constraints(self) -> sparse.csr_array:
        """Z, from the free degrees of freedom to all nodal displacements."""
        entries = [(dof, dof, 1.0) for dof in self.free_dofs.tolist()]
        for tie in self.ties:
            x, y, z = (self.coordinates[tie.slave] - self.coordinates[tie.master]).tolist()
            levers = ((0.0, z, -y), (-z, 0.0, x), (y, -x, 0.0))
            for dof in tie.dofs:
                entries.append((6 * tie.slave + dof, 6 * tie.master + dof, 1.0))
                if tie.rigid and dof < 3:
                    entries += [
                        (6 * tie.slave + dof, 6 * tie.master + turn, levers[dof][turn - 3])
                        for turn in tie.dofs
                        if turn >= 3
                    ]
        rows, columns, values = zip(*entries, strict=True) if entries else ((), (), ())
        step = sparse.csr_array((values, (rows, columns)), shape=(self.fixed.size,) * 2)
        for _ in range(5):  # squaring follows chains of ties, up to 32 long
            step = step @ step
        return sparse.csr_array(step[:, self.free_dofs])

    @cached_property
    def moves(self) -> Flags:
        """(nodes, 6): the degrees of freedom that are free, or follow a free one."""
        return (np.diff(self.constraints.indptr) > 0).reshape(-1, 6)

    @cached_property
    def equilibrium(self) -> sparse.csr_array:
        """(BZ)ᵀ, from all basic forces to the loads on the free degrees of freedom."""
        return sparse.csr_array((self.compatibility @ self.constraints).T)

    def assemble(self, stiffness: Floats) -> sparse.csc_array:
        """The stiffness on the free degrees of freedom, from (elements, 6, 6) basic ones."""
        count = len(stiffness)
        blocks = sparse.bsr_array((stiffness, np.arange(count), np.arange(count + 1)))
        return sparse.csc_array(self.equilibrium @ blocks.tocsr() @ self.equilibrium.T)

    @cached_property
    def geometric_stiffness(self) -> sparse.csc_array:
        """The P-Delta stiffness on the free degrees of freedom, which adds to `assemble`'s."""
        elements = np.array(self.p_delta, dtype=np.int64)
        # Rows that give the sway of each chord along the section's y and z.
        across = self.axes[elements, 1:, None, :]
        arms = np.cross(self.offsets[elements, None], across)
        blocks = np.concatenate([np.broadcast_to(across, arms.shape), arms], axis=3) * [[-1], [1]]
        rows = np.repeat(np.arange(2 * len(elements)), 12)
        columns = np.broadcast_to(6 * self.ends[elements, None, :, None] + range(6), blocks.shape)
        shape = 2 * len(elements), self.fixed.size
        sway = sparse.csr_array((blocks.ravel(), (rows, columns.ravel())), shape) @ self.constraints
        strings = np.repeat(np.array(self.tensions) / self.lengths[elements], 2)
        return sparse.csc_array(sway.T @ sway.multiply(strings[:, None]))

    @cached_property
    def described(self) -> Flags:
        """The free degrees of freedom on which no foreign part acts."""
        touched = np.zeros(self.fixed.shape)
        touched[[node for part in self.foreign for node in part.nodes]] = 1
        return abs(self.constraints).T @ touched.ravel() == 0

    def basic_forces(self, displacements: Floats) -> Floats:
        """(states, elements, 6) forces from (states, nodes, 6) small displacements."""
        return self.relieved(self.tangent_forces(displacements))

    def relieved(self, forces: Floats) -> Floats:
        """(states, elements, 6) basic forces without the false thrust of rigid floors."""
        if self.thrust is None:
            return forces
        forces = forces.copy()
        forces[..., AXIAL] -= (self.thrust @ forces[..., AXIAL].T).T
        return forces

    def tangent_forces(self, displacements: Floats) -> Floats:
        """The basic forces as the solver has them, with that thrust."""
        count = len(displacements)
        deformations = (self.compatibility @ displacements.reshape(count, -1).T).reshape(
            -1, 6, count
        )
        forces = np.ascontiguousarray((self.stiffness @ deformations).transpose(2, 0, 1))
        if self.meshes:
            forces[:, self.meshes.bands] = self.meshes.band_forces(displacements)
        return forces

    @cached_property
    def _node_indices(self) -> dict[int, int]:
        return {tag: index for index, tag in enumerate(self.node_tags.tolist())}

    @cached_property
    def _element_indices(self) -> dict[int, int]:
        return {tag: index for index, tag in enumerate(self.element_tags.tolist())}

    def __repr__(self) -> str:
        return f"<Structure, {len(self.node_tags)} nodes, {len(self.element_tags)} elements>"


def kind_by_slope(axis: Floats, vertical: int) -> str:
    """A member that leans less than 45° is a column."""
    return COLUMN if abs(axis[vertical]) > math.cos(COLUMN_LEAN) else BEAM
