"""How much of the base shear and of the overturning moment the walls take."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from rc_plugin.arrays import Flags, Floats, Integers, ReadOnlyDict
from rc_plugin.checks.storey_forces import handed_down, lower_sides
from rc_plugin.errors import InputError, require_type
from rc_plugin.frames.anatomy.anatomy import Anatomy, anatomy_of
from rc_plugin.frames.anatomy.hubs import groups_of
from rc_plugin.frames.response import Response
from rc_plugin.frames.states import States
from rc_plugin.frames.structure import WALL, Structure
from rc_plugin.seismic.combination import AXES, ModalRule

_NOISE = 1e-9


@dataclass(frozen=True)
class WallShare:
    """Along one axis, at the foot of the lowest storey. The first three are shares of one.

    `overturning` has the walls' own moments and the couples of axial force within each group of
    coupled walls. `coupling` is the share of those couples in it.
    """

    shear: float
    overturning: float
    coupling: float
    base_shear: float
    overturning_moment: float


def wall_shares(response: Response) -> Mapping[str, WallShare]:
    """By each level axis that the variable actions push along; under spectra, by that axis's own.

    Forces are summed in each mode and then combined, so opposed ones cancel as they do in fact.
    """
    require_type(response, Response, "response")
    structure, anatomy = response.structure, anatomy_of(response.structure)
    if not anatomy.storeys:
        raise InputError("has no storey, so there is no base shear to share.", "response")
    if structure.unchecked and not any(isinstance(a.rule, ModalRule) for a in response.actions):
        cause = "has shells or other parts whose forces are not known. Use a response to spectra."
        raise InputError(cause, "response")
    base, walls = Base(anatomy), structure.of_kind(WALL)
    shares = {AXES[axis]: base.share(response, axis, walls) for axis in structure.level_axes}
    return ReadOnlyDict({axis: share for axis, share in shares.items() if share})


class Base:
    """The members that cross the lowest storey that is not `buried`. Their sums are (states, 3),
    for one axis."""

    def __init__(self, anatomy: Anatomy, buried: int = 0) -> None:
        self.structure = structure = anatomy.structure
        storey = anatomy.storeys[buried]
        self.above, self.elements = storey.above(structure), storey.crossing(structure)
        self.sides = lower_sides(structure, storey, self.elements)
        self.points = structure.end_points[self.elements, self.sides]
        self.groups = coupled_groups(anatomy)[self.elements]
        self.origin = self.points.mean(axis=0)
        self.origin[structure.vertical] = structure.levels[storey.feet].min()

    def share(self, response: Response, axis: int, walls: Flags) -> WallShare | None:
        """Of the `walls`, which are by element. None where nothing pushes along the axis."""
        modal = next((own for own in response.actions if isinstance(own.rule, ModalRule)), None)
        own, total = response, partial(self.of_members, axis)
        if modal and isinstance(modal.rule, ModalRule):
            amplitudes = modal.rule.amplitudes * (np.arange(3) == axis)[:, None]
            rule = replace(modal.rule, amplitudes=amplitudes, turned=None, components="SRSS")
            own = replace(response, actions=(replace(modal, rule=rule),))
            periods = response.periods if rule.periods is None else rule.periods
            total = partial(self.of_inertia, axis, periods)
        shear, moment, _ = own.variable(total).peaks.tolist()
        if shear <= _NOISE:
            return None
        of_walls = partial(self.of_walls, axis, walls[self.elements])
        in_walls, turning, couples = own.variable(of_walls).peaks.tolist()
        coupling = couples / turning if turning else 0.0
        return WallShare(in_walls / shear, turning / moment, coupling, shear, moment)

    def of_members(self, axis: int, states: States) -> Floats:
        """The shear and the moment in all of them."""
        forces, moments = handed_down(self.structure, states, self.elements, self.sides)
        return self._summed(axis, forces, moments + np.cross(self.points - self.origin, forces))

    def of_inertia(self, axis: int, periods: Floats, states: States) -> Floats:
        """The same from the masses, which also serves where shells carry a part."""
        structure, squares = self.structure, (2 * np.pi / periods[:, None, None]) ** 2
        inertia = squares * states.displacements[:, self.above] * structure.masses[self.above]
        forces, arms = inertia[..., :3], structure.coordinates[self.above] - self.origin
        return self._summed(axis, forces, inertia[..., 3:] + np.cross(arms, forces))

    def of_walls(self, axis: int, chosen: Flags, states: States) -> Floats:
        """Their shear, their moment, and the couples of their axial forces within that."""
        elements, points, groups = self.elements[chosen], self.points[chosen], self.groups[chosen]
        forces, moments = handed_down(self.structure, states, elements, self.sides[chosen])
        weights = (groups[:, None] == groups) * _areas(self.structure, elements)
        centres = weights @ points / weights.sum(axis=1, keepdims=True)
        centres[:, self.structure.vertical] = self.origin[self.structure.vertical]
        arms = points - centres
        sums = self._summed(axis, forces, moments + np.cross(arms, forces))
        arms[:, self.structure.vertical] = 0
        sums[:, 2] = self._summed(axis, forces, np.cross(arms, forces))[:, 1]
        return sums

    def _summed(self, axis: int, forces: Floats, moments: Floats) -> Floats:
        about = 3 - axis - self.structure.vertical
        shear, moment = forces[..., axis].sum(axis=1), moments[..., about].sum(axis=1)
        return np.c_[shear, moment, np.zeros(len(shear))]


def coupled_groups(anatomy: Anatomy) -> Integers:
    """By element: a number shared by the storeys of a wall and by the walls coupled to it."""
    structure = anatomy.structure
    hubs = anatomy.hubs.of_node[structure.ends]
    pairs = hubs[structure.of_kind(WALL)].tolist()
    pairs += [[hubs[wall, 0] for wall in beam.walls] for beam in anatomy.coupling_beams]
    return groups_of(len(anatomy.hubs), pairs)[hubs[:, 0]]


def _areas(structure: Structure, elements: Integers) -> Floats:
    sections = map(structure.section_of, elements)
    return np.array([section.area if section else 1.0 for section in sections])
