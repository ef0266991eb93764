"""What the modes of an analysis leave out, as a few further shapes.

The inertia that the modes miss is expanded in load-dependent Ritz vectors (Wilson, Yuan and
Dickens, 1982). Those that come out as true modes count as such. The rest make up the static
correction: they move as one, under the greatest acceleration of any period that they may hide.
The usual zero-period acceleration is too little for a stiff part that lies on the plateau.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from rc_plugin.arrays import Flags, Floats, freeze_fields
from rc_plugin.errors import MechanismError
from rc_plugin.frames.modes import Modes
from rc_plugin.frames.states import States
from rc_plugin.frames.static import factorised, tangent_stiffness
from rc_plugin.frames.structure import Structure
from rc_plugin.seismic.combination import AXES
from rc_plugin.wording import tag_ranges

_DEPTH = 14  # static solutions for each axis
_STIFF = (2 * np.pi / 0.005) ** 2  # ω² of the one further solution, which finds very stiff parts
_SHORTEST = 1e-5  # s: a shape with a shorter period moves no mass
_NOTHING_LEFT = 1e-5  # of the ground's motion, at any mass
_SPENT = 1e-12  # of a vector's energy: with less left, it adds nothing to those before it
_TRUE_MODE = 0.1  # the most by which its forces may miss its inertia, at any mass
_TOKEN = 1e-6  # of the greatest mass
_UNMOVED, _LIGHT = 0.02, 0.1  # of the ground's motion, and of the mean mass of a node


@dataclass(frozen=True, eq=False)
class MissingMass:
    """Shapes beyond the modes, each with a generalised mass of one.

    The last `static` of them are no modes, and stand together for all with periods up to `longest`.
    """

    periods: Floats
    shapes: States
    participation: Floats  # (shapes, 3)
    static: int = 0
    longest: float = 0.0

    def __post_init__(self) -> None:
        freeze_fields(self)


def missing_mass(structure: Structure, modes: Modes, axes: str) -> MissingMass | None:
    """None if the modes miss nothing along these axes, or the structure cannot be solved."""
    left = _left_out(structure, modes.shapes, modes.participation)
    massed = _massed(structure)
    columns = [
        axis
        for axis in map(AXES.index, axes)
        if np.abs(left[axis][massed]).max(initial=0.0) > _NOTHING_LEFT
    ]
    if not columns or structure.unread:
        return None
    ties, stiffness = structure.constraints, tangent_stiffness(structure)
    try:
        solve = factorised(structure).solve
    except MechanismError:
        return None
    weighted = ties.T @ sparse.diags_array(structure.masses.ravel())
    mass, loads = sparse.csc_array(weighted @ ties), weighted @ left.reshape(3, -1).T
    known = modes.shapes.displacements.reshape(len(modes.periods), -1).T[structure.free_dofs]
    basis = _ritz_basis(stiffness, mass, solve, known, loads[:, columns])
    flexibilities, vectors = _ritz_pairs(mass, basis)
    is_mode = _errors(stiffness, mass, flexibilities, vectors) < _TRUE_MODE
    # Two shapes for each axis keep both the static response of the rest and its mass.
    rest, own = vectors[:, ~is_mode], flexibilities[~is_mode, None]
    shares = rest.T @ loads[:, columns]
    spanned = _beyond(stiffness, known[:, :0], rest @ np.hstack([shares * own, shares]))
    static, lumped = _ritz_pairs(mass, spanned)
    vectors = np.hstack([vectors[:, is_mode], lumped])
    if not vectors.shape[1]:
        return None
    shapes = (ties @ vectors).T.reshape(vectors.shape[1], -1, 6)
    return MissingMass(
        periods=2 * np.pi * np.sqrt(np.r_[flexibilities[is_mode], static]),
        shapes=States(shapes, structure.basic_forces(shapes)),
        participation=vectors.T @ loads,
        static=len(static),
        longest=2 * np.pi * float(own.max(initial=0.0)) ** 0.5,
    )


def further_modes(modes: Modes, count: int) -> MissingMass | None:
    """The modes beyond the first `count`, for a structure that only its own solver can analyse."""
    if len(modes.periods) <= count:
        return None
    shapes = States(modes.shapes.displacements[count:], modes.shapes.basic_forces[count:])
    return MissingMass(modes.periods[count:], shapes, modes.participation[count:])


def unmoved_nodes(structure: Structure, shapes: States, participation: Floats, axis: int) -> str:
    """The tags of the nodes with a mass worth naming that these shapes leave standing."""
    masses = structure.masses[:, axis] * structure.moves[:, axis]
    if not masses.any():
        return ""
    moved = participation[:, axis] @ shapes.displacements[..., axis]
    unmoved = (np.abs(moved) < _UNMOVED) & (masses > _LIGHT * masses[masses > 0].mean())
    return tag_ranges(structure.node_tags[unmoved].tolist(), 8) if unmoved.any() else ""


def _massed(structure: Structure) -> Flags:
    return (structure.masses > 0) & structure.moves


def _left_out(structure: Structure, shapes: States, participation: Floats) -> Floats:
    """(3, nodes, 6): a unit motion of the ground along each axis, less what the shapes follow."""
    ground = np.eye(3, 6)[:, None, :] * structure.moves
    return ground - np.einsum("ma,mnd->and", participation, shapes.displacements)


def _ritz_basis(
    stiffness: sparse.csc_array,
    mass: sparse.csc_array,
    solve: Callable[[Floats], Floats],
    known: Floats,
    loads: Floats,
) -> Floats:
    """Columns of unit strain energy, which do no work on each other or on the `known` ones."""
    basis = known = _beyond(stiffness, known[:, :0], known)
    inertia = loads
    for _ in range(_DEPTH):
        block = _beyond(stiffness, basis, solve(inertia))
        if not block.shape[1]:
            return basis[:, known.shape[1] :]
        basis, inertia = np.hstack([basis, block]), mass @ block
    shifted = sparse.csc_array(stiffness + _STIFF * mass)
    stiff = splu(shifted, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    return np.hstack([basis[:, known.shape[1] :], _beyond(stiffness, basis, stiff.solve(loads))])


def _ritz_pairs(mass: sparse.csc_array, basis: Floats) -> tuple[Floats, Floats]:
    """1 / ω², falling, and columns of unit generalised mass."""
    flexibilities, mixture = np.linalg.eigh(basis.T @ (mass @ basis))
    kept = np.flatnonzero(flexibilities > (_SHORTEST / (2 * np.pi)) ** 2)[::-1]
    return flexibilities[kept], basis @ mixture[:, kept] / np.sqrt(flexibilities[kept])


def _errors(
    stiffness: sparse.csc_array, mass: sparse.csc_array, flexibilities: Floats, vectors: Floats
) -> Floats:
    """As accelerations, so that a light part counts as much as a heavy one."""
    masses = mass.diagonal()
    massed = masses > _TOKEN * masses.max()
    inertia, elastic = (
        (forces @ vectors)[massed] / masses[massed, None] for forces in (mass, stiffness)
    )
    errors = np.abs(elastic * flexibilities - inertia).max(axis=0)
    return errors / np.abs(inertia).max(axis=0).clip(1e-300)


def _beyond(stiffness: sparse.csc_array, basis: Floats, block: Floats) -> Floats:
    """What a block adds to a basis, as more columns of that basis."""
    block = block / np.sqrt(np.sum(block * (stiffness @ block), axis=0).clip(1e-300))
    for _ in range(2):  # the second pass removes the rounding of the first
        block = block - basis @ (basis.T @ (stiffness @ block))
        energies, mixture = np.linalg.eigh(block.T @ (stiffness @ block))
        block = block @ mixture[:, energies > _SPENT] / np.sqrt(energies[energies > _SPENT])
    return block
