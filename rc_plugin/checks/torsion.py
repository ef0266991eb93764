"""Accidental torsion of rigid floors as one more variable action (EN 1998-1, 4.3.3.3.3)."""

from dataclasses import dataclass, replace

import numpy as np

from rc_plugin.arrays import Floats, Integers
from rc_plugin.checks.directions import sway_angle
from rc_plugin.codes import ec8
from rc_plugin.errors import InputError, between
from rc_plugin.frames.anatomy.anatomy import anatomy_of
from rc_plugin.frames.anatomy.hubs import groups_of
from rc_plugin.frames.anatomy.plan import turned_axes
from rc_plugin.frames.modes import Modes
from rc_plugin.frames.response import Action, Response
from rc_plugin.frames.states import States
from rc_plugin.frames.static import StaticSolver
from rc_plugin.frames.structure import Structure
from rc_plugin.seismic.combination import AXES, REPEATED, ModalRule
from rc_plugin.seismic.envelopes import Envelope, quadric_envelope
from rc_plugin.seismic.spectra import EC8, unscaled

_PLACE = "accidental_torsion"
_LEVEL = 0.05  # m: the most that a shell of a slab rises


@dataclass(frozen=True)
class TorsionRule:
    """One state for each direction of shaking; each may reverse, and they combine by SRSS."""

    eccentricity: float

    def envelope(self, values: Floats) -> Envelope:
        quadrics = np.zeros((*values.shape[:-2], 1, 3, 3, 3))
        quadrics[..., 0, 0, :, :] = np.swapaxes(values, -1, -2) @ values
        return quadric_envelope(quadrics)


def rigid_floors(structure: Structure) -> dict[int, list[int]]:
    """The node indices of each level diaphragm of a space structure, by its master."""
    in_plan = {*structure.level_axes, 3 + structure.vertical}
    floors: dict[int, list[int]] = {}
    for tie in structure.ties if structure.dimensions == 3 else ():
        if tie.rigid and set(tie.dofs) == in_plan and not structure.fixed[tie.master].all():
            floors.setdefault(tie.master, [tie.master]).append(tie.slave)
    return floors


def stiff_floors(structure: Structure) -> dict[int, list[int]]:
    """The rigid floors, and the other slabs of shells, each under its first node."""
    floors, levels = rigid_floors(structure), structure.levels.tolist()
    pairs = [
        (part.nodes[0], node)
        for part in structure.foreign
        if "Shell" in part.kind and np.ptp([levels[node] for node in part.nodes]) < _LEVEL
        for node in part.nodes
    ]
    slabs = groups_of(len(levels), pairs)
    tied = slabs[[node for nodes in floors.values() for node in nodes]]
    for slab in np.setdiff1d(slabs[[first for first, _ in pairs]], tied):
        nodes = np.flatnonzero(slabs == slab)
        if structure.moves[nodes][:, structure.level_axes].all():
            floors[int(nodes[0])] = nodes.tolist()
    return floors


def unit_torque(
    structure: Structure, nodes: Integers, weights: Floats, inertias: Floats | float = 0.0
) -> Floats:
    """(nodes, 6): as the inertia of masses that turn about their centre. Where all stand on one
    point, it is a moment on the heaviest."""
    loads, about = np.zeros((len(nodes), 6)), 3 + structure.vertical
    points, up = structure.coordinates[nodes], np.eye(3)[structure.vertical]
    swings = np.cross(up, points - weights @ points / weights.sum())
    turning = weights @ np.sum(swings**2, axis=1) + np.sum(inertias)
    if turning > 1e-6 * weights.sum():
        loads[:, :3], loads[:, about] = weights[:, None] * swings / turning, inertias / turning
    else:
        loads[weights.argmax(), about] = 1.0
    return loads


def shaken_axes(response: Response) -> list[int]:
    """The horizontal axes along which a spectrum acts."""
    axes = response.excitation.axes if response.excitation else ""
    return [axis for axis in response.structure.level_axes if AXES[axis] in axes]


def why_no_torsion(response: Response) -> str:
    """What keeps accidental torsion from being added to a response; empty if nothing."""
    if response.modes is None or not shaken_axes(response):
        return "it needs a horizontal response spectrum"
    if response.structure.dimensions == 2:
        return "a plane model cannot twist; raise its spectrum by δ of EN 1998-1, 4.3.3.2.4"
    if not stiff_floors(response.structure):
        return "it needs rigid floors"
    if response.structure.unread:
        return "the model has links or other parts that only OpenSees can solve"
    return ""


def has_torsion(response: Response) -> bool:
    return any(isinstance(action.rule, TorsionRule) for action in response.actions)


def with_accidental_torsion(response: Response, eccentricity: bool | float = True) -> Response:
    """Add each floor's lateral force times `eccentricity` times its size across that force.

    True stands for the code's eccentricity. The floors are the diaphragms, and the forces those of
    EN 1998-1. A standard has its own forces, and puts them on every storey: see `Survey`.
    """
    eccentricity = ec8.ACCIDENTAL_ECCENTRICITY if eccentricity is True else eccentricity
    between(eccentricity, 0, 0.5, _PLACE)
    if reason := why_no_torsion(response):
        raise InputError(f"cannot be added: {reason}.", _PLACE)
    structure, axes = response.structure, shaken_axes(response)
    floors, rigid = stiff_floors(structure), rigid_floors(structure)
    loads = np.zeros((len(axes), *structure.fixed.shape))
    points = structure.coordinates @ turned_axes(structure, sway_angle(response)).T
    torques = [
        unit_torque(structure, np.array(nodes), _weights(structure, nodes, first in rigid))
        for first, nodes in floors.items()
    ]
    for state, axis in enumerate(axes):
        across = 3 - axis - structure.vertical
        sizes = np.array([np.ptp(points[n, across]) for n in floors.values()])
        moments = eccentricity * sizes * floor_forces(response, axis)
        for nodes, moment, torque in zip(floors.values(), moments, torques, strict=True):
            np.add.at(loads[state], nodes, moment * torque)
    free_loads = structure.constraints.T @ loads.reshape(len(axes), -1).T
    return with_torsion_states(
        response, StaticSolver(structure).displaced(free_loads), eccentricity
    )


def with_torsion_states(response: Response, states: States, eccentricity: float) -> Response:
    """In place of any accidental torsion that it had."""
    name = f"accidental torsion ({100 * eccentricity:g}% eccentricity)"
    action = Action(name, states, TorsionRule(eccentricity))
    others = (old for old in response.actions if not isinstance(old.rule, TorsionRule))
    return replace(response, actions=(*others, action))


def floor_forces(response: Response, axis: int) -> Floats:
    """The lateral force method's base shear, shared by mass times height (4.5 and 4.11)."""
    structure, floors = response.structure, stiff_floors(response.structure)
    levels = structure.levels[list(floors)] - structure.levels[structure.ends].min()
    masses = np.array([structure.masses[nodes, axis].sum() for nodes in floors.values()])
    if response.modes is None or not masses @ levels > 0:
        raise InputError("cannot be added: the rigid floors carry no mass.", _PLACE)
    turned = response.modes.participation @ turned_axes(structure, sway_angle(response)).T
    mode = fundamental_mode(replace(response.modes, participation=turned), axis)
    rule = next(action.rule for action in response.actions if isinstance(action.rule, ModalRule))
    # CQC3 turns the stronger spectrum onto either axis.
    shaking = [axis] if rule.turned is None else structure.level_axes
    shear = rule.accelerations[shaking, mode].max() * response.modes.free_mass[axis]
    spectrum = unscaled(getattr(response.excitation, AXES[axis]))
    if isinstance(spectrum, EC8):
        storeys = len(anatomy_of(structure).storeys)
        period = response.periods[mode]
        shear *= ec8.base_shear_correction(period, spectrum.corner_period, storeys)
    return shear * masses * levels / (masses @ levels)


def fundamental_mode(modes: Modes, axis: int) -> int:
    """The mode that moves most mass along an axis, counting those of one period as one."""
    same = np.isclose(modes.periods[:, None], modes.periods, rtol=REPEATED, atol=0)
    return int((same @ modes.mass_ratios[:, axis]).argmax())


def _weights(structure: Structure, nodes: list[int], is_rigid: bool) -> Floats:
    """By which a floor's nodes share its torque: the master alone, or else the masses of a slab."""
    if is_rigid:
        return np.r_[1.0, np.zeros(len(nodes) - 1)]
    masses = structure.masses[nodes, structure.level_axes[0]]
    return masses if np.count_nonzero(masses) > 2 else np.ones(len(nodes))
