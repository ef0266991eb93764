"""The modal analysis in OpenSees. Modal forces come from the shapes, so no state is touched."""

import itertools
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from rc_opensees.reading.mode_checks import constraint_slips, require_sound_modes
from rc_opensees.reading.present_state import nodal_values, rows_as_array
from rc_opensees.reading.printout import stored_modes
from rc_opensees.reading.ties import needs_penalty
from rc_opensees.running.analysis import has_usable_analysis
from rc_opensees.running.eigen_solvers import (
    ARPACK,
    DENSE,
    eases_for,
    eigenvalues,
    lent_masses,
    most_modes,
    own_analysis,
    solvers_for,
    users_analysis,
    weighs,
)
from rc_plugin.arrays import Floats
from rc_plugin.errors import AnalysisError, InputError, MechanismError
from rc_plugin.frames.consistent_mass import pull_of_supports
from rc_plugin.frames.modes import Modes
from rc_plugin.frames.stability import require_stable
from rc_plugin.frames.states import States
from rc_plugin.frames.structure import Structure
from rc_plugin.frames.vibration import lowest_modes
from rc_plugin.seismic.combination import REPEATED
from rc_plugin.unit_systems import MASS, UnitSystem

_FIRST_TRY, MOST_MODES = 12, 300
_SPARE = 2  # modes found beyond those wanted, to see whether the last period repeats
_WIDEST_RANGE = 1e10  # of eigenvalues; modes beyond it are those of token masses
_SOFTEST, _STIFFEST = 4e-5, 1e12  # the eigenvalues of periods of 1000 s and 6 µs
_FEWEST = 3  # ARPACK takes longer over fewer
_AGREEMENT = 1e-4  # of two periods, which penalties and properties of six digits part
_DIRECTIONS = ("MX", "MY", "MZ", "RMX", "RMY", "RMZ")
_NO_MASS = (
    "the model has no mass that can move. Give it masses, or apply its weight; in a model of your "
    'own, attach(masses="loads") then takes them from that.'
)
_NO_STIFFNESS = (
    "the structure is a mechanism, or unstable under gravity: a mode has no stiffness. A link so "
    "stiff that rounding swamps the members has the same effect."
)


def find_modes(
    ops: Any, structure: Structure, units: UnitSystem, count: int | None, axes: str, stored: int = 0
) -> Modes:
    """`count` modes, or with None enough for 90% of the mass along `axes`.

    The user's analysis is kept, but for its system, if it gives sound modes; else it is wiped.
    Where it can, the same solution leaves the user's `stored` number of modes.
    """
    solve = partial(_solve, ops, structure, units)
    with lent_masses(ops, structure, units):
        with suppress(AnalysisError, MechanismError):
            if len(periods := _foreseen_periods(ops, structure, units, count, axes)):
                modes = solve(len(periods), stored or _FEWEST)
                if len(modes.periods) == len(periods) and _agree(modes.periods, periods):
                    return modes
        return _enough_modes(solve, structure, count, axes)


def _foreseen_periods(
    ops: Any, structure: Structure, units: UnitSystem, count: int | None, axes: str
) -> Floats:
    """Those of the modes that are needed, from our own matrices, or none.

    OpenSees takes far longer over a mode, and so need neither try again nor find spare ones.
    """
    is_known = not (_hides_mass(structure) or structure.corotational)
    if not is_known or solvers_for(structure, _FEWEST)[0] != ARPACK:
        return np.zeros(0)

    def solve(wanted: int) -> Modes:
        values, shapes = lowest_modes(structure, wanted)
        values = _real(structure, values)
        return _scaled_modes(ops, structure, units, values, shapes[: len(values)])

    return _enough_modes(solve, structure, count, axes).periods


def _agree(periods: Floats, foreseen: Floats) -> bool:
    return bool(np.allclose(periods, foreseen, rtol=_AGREEMENT, atol=0))


def _enough_modes(
    solve: Callable[[int], Modes], structure: Structure, count: int | None, axes: str
) -> Modes:
    available = len(structure.free_dofs) if _hides_mass(structure) else _massed_dofs(structure)
    if not available:
        raise InputError(_NO_MASS)
    available = min(available, most_modes(structure))
    wanted = min((count or _FIRST_TRY) + _SPARE, available)
    while True:
        modes = solve(wanted)
        found = len(modes.periods)
        needed = modes.whole_groups(min(count, found)) if count else modes.enough_for(axes)
        exhausted = wanted >= min(available, max(MOST_MODES, 2 * (count or 0))) or found < wanted
        if (needed and needed < found) or exhausted:
            return modes.first(needed or found)
        wanted = min(wanted + 6 if count else 3 * wanted, available)


def restore_modes(ops: Any, structure: Structure, units: UnitSystem, count: int) -> None:
    """Leave as many modes in OpenSees as the user had: modal damping goes on using them."""
    if not count:
        return
    is_usual = solvers_for(structure, count)[0] == ARPACK and not structure.masses_from_loads
    if is_usual and stored_modes(ops, int(structure.node_tags[0])) == count:
        return
    # ARPACK where it can serve, since only its modes always have unit generalised masses.
    solver = ARPACK if ARPACK in solvers_for(structure, count) else DENSE
    is_kept = has_usable_analysis(ops, structure)
    analysis = (
        users_analysis(ops, structure) if is_kept else own_analysis(ops, structure, units, 1.0)
    )
    with analysis, suppress(ops.OpenSeesError):
        eigenvalues(ops, structure, units, solver, count)


def _hides_mass(structure: Structure) -> bool:
    """Whether OpenSees's mass matrix may differ from the structure's nodal masses."""
    return bool(structure.foreign or structure.massive)


def _massed_dofs(structure: Structure) -> int:
    """The rank of the matrix of nodal masses, which is the number of their modes."""
    moves = structure.constraints[weighs(structure)]
    moves.eliminate_zeros()
    single = np.diff(moves.indptr) == 1
    alone = np.unique(moves[single].indices)
    # The rest are tied to masters, and bring few columns.
    shared = np.setdiff1d(moves[~single].indices, alone)
    if not len(shared):
        return len(alone)
    block = moves[~single][:, shared]
    return len(alone) + int(np.linalg.matrix_rank((block.T @ block).toarray(), hermitian=True))


def _solve(ops: Any, structure: Structure, units: UnitSystem, count: int, least: int = 0) -> Modes:
    """The modes from the first solver whose answer passes the checks. It finds `least` or more."""
    solved = max(count, least)
    solvers = solvers_for(structure, solved)

    def sound_modes(solver: str) -> Modes:
        values = _real(structure, eigenvalues(ops, structure, units, solver, solved)[:count])
        modes = _read_modes(ops, structure, units, values)
        require_sound_modes(structure, modes)
        return modes

    if has_usable_analysis(ops, structure):
        with (
            users_analysis(ops, structure),
            suppress(ops.OpenSeesError, AnalysisError, MechanismError),
        ):
            return sound_modes(solvers[0])
    failure: Exception = MechanismError(_NO_STIFFNESS)
    for solver, ease in itertools.product(solvers, eases_for(structure)):
        try:
            # OpenSees raises if the stiffness is singular.
            with own_analysis(ops, structure, units, ease), suppress(ops.OpenSeesError):
                return sound_modes(solver)
        except (AnalysisError, MechanismError) as error:
            failure = error
        if not structure.foreign:
            require_stable(structure)  # which names the node
    raise failure


def _real(structure: Structure, values: Floats) -> Floats:
    """Without the modes of token masses, and the padding of the dense solver."""
    if abs(values[0]) > _STIFFEST and not structure.masses[~structure.fixed].any():
        raise InputError(_NO_MASS)
    is_real = (values != 0) & (np.abs(values) < min(_WIDEST_RANGE * abs(values[0]), _STIFFEST))
    if not (is_real[0] and values[is_real].min() > _SOFTEST):
        raise MechanismError(_NO_STIFFNESS)
    return values[np.logical_and.accumulate(is_real)]


def _read_modes(ops: Any, structure: Structure, units: UnitSystem, values: Floats) -> Modes:
    tags = structure.node_tags.tolist()
    rows = [ops.nodeEigenvector(tag, mode + 1) for mode in range(len(values)) for tag in tags]
    vectors = rows_as_array(rows, len(structure.dofs)).reshape(len(values), len(tags), -1)
    shapes = nodal_values(vectors, structure, units)
    # Beyond the real modes come those in which masses swing on the penalty springs of the ties.
    real = np.logical_and.accumulate(constraint_slips(structure, shapes).max(axis=0) < 0.5)
    if real[0]:
        shapes, values = shapes[real], values[real]
    return _scaled_modes(ops, structure, units, values, shapes)


def _scaled_modes(
    ops: Any, structure: Structure, units: UnitSystem, values: Floats, shapes: Floats
) -> Modes:
    flat = shapes.reshape(len(values), -1)
    gram = (flat * (structure.masses.ravel() + 1e-30)) @ flat.T
    if _hides_mass(structure):
        generalised, excitation, free_mass = _modal_masses(ops, units, gram.diagonal())
        if needs_penalty(structure):  # on penalty springs, the supports' own mass counts as free
            free_mass -= structure.masses[:, :3].sum(axis=0) - _free_mass(structure)
            free_mass[free_mass < 1e-5 * structure.masses[:, :3].sum(axis=0)] = 0
        else:
            pulled, more = pull_of_supports(structure, shapes)
            excitation, free_mass = excitation + pulled, free_mass + more
    else:
        generalised, free_mass = gram.diagonal(), _free_mass(structure)
        excitation = np.einsum("mnd,nd->md", shapes[..., :3], structure.masses[:, :3])
    basis = _orthonormal_basis(gram, generalised, values)
    shapes = (basis @ flat).reshape(shapes.shape)
    return Modes(
        periods=2 * np.pi / np.sqrt(values),
        shapes=States(shapes, structure.basic_forces(shapes)),
        participation=basis @ excitation,
        free_mass=free_mass,
    )


def _free_mass(structure: Structure) -> Floats:
    return (structure.masses * structure.moves)[:, :3].sum(axis=0)


def _modal_masses(ops: Any, units: UnitSystem, estimates: Floats) -> tuple[Floats, Floats, Floats]:
    """φᵀMφ, φᵀMr and the free mass, from OpenSees's own mass matrix, in tonnes and metres."""
    found, count, unit = ops.modalProperties("-return"), len(estimates), units.size(MASS)
    factors, masses = (
        np.array([found.get(key + axis, [0.0] * count)[:count] for axis in _DIRECTIONS]).T
        for key in ("partiFactor", "partiMass")
    )
    # Any direction that a mode is excited along tells its generalised mass.
    squares = np.sum(factors**2, axis=1)
    generalised = estimates.copy()
    np.divide(masses.sum(axis=1) * unit * units.length**2, squares, generalised, where=squares > 0)
    dimensions = 3 if "partiMassMZ" in found else 2
    free_mass = np.zeros(3)
    free_mass[:dimensions] = found["totalFreeMass"][:dimensions]
    return generalised, factors[:, :3] * generalised[:, None] / units.length, free_mass * unit


def _orthonormal_basis(gram: Floats, generalised: Floats, values: Floats) -> Floats:
    """The mixture of the modes that has unit generalised masses.

    The dense solver does not even give orthogonal repeated modes. Periods repeat through
    symmetry, so the nodal masses give the same angles between them as the whole mass matrix.
    """
    scales = np.sqrt(generalised / gram.diagonal())
    repeated = np.isclose(values[:, None], values, rtol=100 * REPEATED, atol=0)
    try:
        return np.linalg.inv(np.linalg.cholesky(gram * repeated * scales * scales[:, None]))
    except np.linalg.LinAlgError:
        raise AnalysisError("OpenSees returned the same mode twice.") from None
