"""The residual forces that a structure may take: which exist, their equilibrium and energy."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from rc_plugin.arrays import Flags, Floats, Integers
from rc_plugin.frames.anatomy.anatomy import anatomy_of
from rc_plugin.frames.anatomy.hubs import IN_LINE
from rc_plugin.frames.anatomy.plan import plan_angle, turned_axes
from rc_plugin.frames.near_idle import firm_equations
from rc_plugin.frames.states import States
from rc_plugin.frames.structure import AXIAL, BEAM, MY_START, MZ_START, TORSION, Structure
from rc_plugin.inelastic.shakedown.limits import Limit, Strengths

_SQUARE = 0.0075  # in radians, and for offsets in metres
_SLIGHT = 0.033  # about a kink of 3°: the share of a force that one held at zero may take up


class Residuals:
    """The unknowns are the basic forces that are `free`, as one vector."""

    def __init__(self, structure: Structure, strengths: Strengths) -> None:
        self.structure = structure
        self.free, self._balance = _free_forces(structure, strengths)
        self._able = structure.carried & ~strengths.brittle[:, None]
        self.count = int(self.free.sum())
        self._columns = np.cumsum(self.free).reshape(-1, 6) - 1

    def basic_forces(self, unknowns: Floats) -> Floats:
        forces = np.zeros(self.free.shape)
        forces[self.free] = unknowns
        return forces

    def influences(self, limit: Limit, elements: Integers, at: Floats) -> Floats:
        """(stations, 6, 3): a limit's section forces under each free basic force of unit size."""
        forces = self._unit_states.section_forces(self.structure.lengths, elements, at)
        return forces[..., list(limit.forces)] * self.free[elements, :, None]

    def rows(self, elements: Integers, coefficients: Floats) -> sparse.csr_array:
        """One row over the unknowns for each row of six coefficients on an element's forces."""
        row, force = np.nonzero(self.free[elements] & (coefficients != 0))
        entries = coefficients[row, force], (row, self._columns[elements[row], force])
        return sparse.csr_array(entries, shape=(len(elements), self.count))

    @cached_property
    def equilibrium(self) -> sparse.csr_array:
        return firm_equations(self.structure, self._balance, self.free, self._able, _SLIGHT)

    @cached_property
    def flexibility(self) -> sparse.csc_array:
        """F, of which the complementary energy is qᵀFq / 2."""
        stiffness, count = self.structure.stiffness, len(self.free)
        sizes = np.sqrt(np.abs(np.diagonal(stiffness, axis1=1, axis2=2)))
        inverse = np.divide(1, sizes, out=np.zeros_like(sizes), where=sizes > 0)
        scales = inverse[:, :, None] * inverse[:, None, :]
        # A softened tangent is not positive, and any positive energy would serve.
        values, axes = np.linalg.eigh(stiffness * scales)
        blocks = axes / np.maximum(np.abs(values), 1e-3)[:, None] @ axes.swapaxes(1, 2) * scales
        whole = sparse.bsr_array((blocks, np.arange(count), np.arange(count + 1))).tocsr()
        kept = np.flatnonzero(self.free)
        flexibility = sparse.csc_array(whole[kept][:, kept])
        flexibility.eliminate_zeros()
        return flexibility

    @cached_property
    def _unit_states(self) -> States:
        units = np.broadcast_to(np.eye(6)[:, None], (6, *self.free.shape))
        return States(np.zeros((6, 0, 6)), units)


def _free_forces(structure: Structure, strengths: Strengths) -> tuple[Flags, sparse.csr_array]:
    """An optimiser uses any force that costs nothing, so those are held at zero.

    With the forces that are left comes the matrix of their equilibrium.
    """
    able = structure.carried & ~strengths.brittle[:, None]
    if structure.meshes:  # a meshed wall must stay elastic
        able[structure.meshes.bands] = False
    free = able.copy()
    free[~structure.is_spring, TORSION] = False
    free[strengths.brittle_axial, AXIAL] = False
    is_beam = structure.of_kind(BEAM)
    in_floor = is_beam & anatomy_of(structure).in_rigid_floor
    if structure.dimensions == 3:
        for axis, first in ((1, MY_START), (2, MZ_START)):
            upright = np.abs(structure.axes[:, axis, structure.vertical]) > 0.5**0.5
            free[in_floor & upright, first : first + 2] = False
    bent = strengths.bends & structure.bends & free[:, AXIAL]
    beams, unlimited = bent & is_beam & strengths.interacting, bent & ~strengths.interacting
    if not (beams | unlimited).any():
        plain = _squared(structure) if strengths.brittle_axial.any() else structure
        return free, plain.equilibrium
    costless = free & ~strengths.bends[:, None]
    costless[:, AXIAL] = free[:, AXIAL] & (beams | ~strengths.interacting)
    costless[strengths.limited & ~strengths.bends, AXIAL] = False
    straight = _straightened(structure, beams | unlimited)
    matrix = firm_equations(structure, straight, costless, able, _SLIGHT)
    restrained = _self_stressed(matrix, costless)[:, AXIAL] | in_floor
    # A beam between rigid restraints would be prestressed to its balance point for nothing.
    free[beams & restrained, AXIAL] = False
    # An axial force without a limit would turn the least offset or camber into any moment.
    return free, _straightened(structure, unlimited & restrained)


def _squared(structure: Structure) -> Structure:
    """With nearly plumb, level or square members exactly so.

    Without axial forces, nothing takes up the least imperfection, which would forbid any shear.
    """
    plan = turned_axes(structure, plan_angle(structure, square=0.0))
    axes, offsets = structure.axes @ plan.T, structure.offsets @ plan.T
    axes[np.abs(axes) < _SQUARE], offsets[np.abs(offsets) < _SQUARE] = 0.0, 0.0
    axes /= np.linalg.norm(axes, axis=2, keepdims=True)
    return replace(structure, axes=axes @ plan, offsets=offsets @ plan)


def _straightened(structure: Structure, elements: Flags) -> sparse.csr_array:
    """Equilibrium, with the axial forces of these elements on the chords between their joints."""
    if not elements.any():
        return structure.equilibrium
    anatomy, axes = anatomy_of(structure), structure.axes.copy()
    nodes = np.array([[structure.ends[end[:2]] for end in own.ends] for own in anatomy.members])
    own = np.flatnonzero(elements & (anatomy.member_of >= 0))
    chords = np.diff(structure.coordinates[nodes[anatomy.member_of[own]]], axis=1)[:, 0]
    along = np.sum(chords * axes[own, 0], axis=1, keepdims=True)
    sizes = np.linalg.norm(chords, axis=1, keepdims=True)
    # A member that curves is an arch, and keeps its shape.
    is_straight = np.abs(along) > IN_LINE * sizes
    axes[own, 0] = np.where(is_straight, np.sign(along) * chords / sizes.clip(1e-12), axes[own, 0])
    ideal = replace(structure, axes=axes, offsets=0 * structure.offsets)
    chosen = np.outer(elements, np.arange(6) == AXIAL).ravel().astype(np.float64)
    change = (ideal.equilibrium - structure.equilibrium) @ sparse.diags_array(chosen)
    return sparse.csr_array(structure.equilibrium + change)


def _self_stressed(matrix: sparse.csr_array, forces: Flags) -> Flags:
    """Those of some basic forces that can be in equilibrium among themselves, without any load."""
    stress = np.random.default_rng(0).uniform(1, 2, size=(matrix.shape[1], 2))
    if matrix.shape[0]:
        # The shift lets a chain that is straight but for rounded coordinates count as straight.
        normal = splu(
            sparse.csc_array(matrix @ matrix.T + 1e-6 * sparse.eye_array(matrix.shape[0]))
        )
        for _ in range(6):  # projecting on the null space
            stress -= matrix.T @ normal.solve(matrix @ stress)
    found = np.zeros_like(forces)
    found[forces] = np.abs(stress).max(axis=1) > 1e-4
    return found
