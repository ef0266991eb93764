"""What a standard needs to know of a building before it can set the design earthquake."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from rc_plugin.arrays import Floats, Integers
from rc_plugin.checks.storey_forces import inertia_forces
from rc_plugin.checks.storeys import drift_ratios
from rc_plugin.checks.torsion import fundamental_mode, unit_torque, with_torsion_states
from rc_plugin.frames.anatomy.storeys import Storey
from rc_plugin.frames.loading import Loading
from rc_plugin.frames.response import Response, spectrum_response
from rc_plugin.frames.states import SpanLoads, States
from rc_plugin.frames.static import StaticSolver
from rc_plugin.frames.structure import Structure
from rc_plugin.seismic.combination import AXES, Excitation
from rc_plugin.seismic.spectra import Spectrum
from rc_plugin.standards.skeleton import Skeleton

_APPENDAGE = 0.1  # of the roof's mass


class Twist(NamedTuple):
    """By storey, under lateral forces and accidental torsion: the greater of the two edges over
    their mean."""

    of_drift: Floats
    of_displacement: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Survey:
    """The modes of a building, and its floors under static lateral forces.

    Forces by floor are given for each axis, as mappings.
    """

    modal: Response  # to any spectrum, about the standing loads
    skeleton: Skeleton
    solver: StaticSolver
    warnings: tuple[str, ...]  # on the model

    @property
    def structure(self) -> Structure:
        return self.modal.structure

    @property
    def storeys(self) -> tuple[Storey, ...]:
        return self.skeleton.anatomy.storeys

    @property
    def axes(self) -> list[int]:
        """The level axes along which any mass can move."""
        return [axis for axis in self.structure.level_axes if self.mass(axis) > 0]

    @property
    def can_twist(self) -> bool:
        return len(self.axes) == 2 and bool(self.storeys)

    def mass(self, axis: int) -> float:
        assert self.modal.modes is not None
        return float(self.modal.modes.free_mass[axis])

    def period(self, axis: int) -> float:
        """Of the mode that moves most mass along an axis."""
        assert self.modal.modes is not None
        return float(self.modal.periods[fundamental_mode(self.modal.modes, axis)])

    @cached_property
    def levels(self) -> Floats:
        """Of the floors, above the base or the top of a rigid basement."""
        feet = self.storeys[self.skeleton.buried].feet if self.storeys else slice(None)
        base = self.structure.levels[feet].min()
        return (np.array([storey.level for storey in self.storeys]) - base).clip(0)

    @cached_property
    def body(self) -> slice:
        """The storeys that count for height and regularity: neither those of a rigid basement,
        nor a parapet or a stair head on the roof."""
        buried, top = self.skeleton.buried, len(self.storeys)
        masses = np.max([self.floor_masses(axis) for axis in self.axes], axis=0)
        while top > buried + 1 and masses[top - 1] < _APPENDAGE * masses[buried:top].max():
            top -= 1
        is_slight = masses[top:].sum() < _APPENDAGE * masses[top - 1 : top].sum()
        return slice(buried, top if is_slight else len(self.storeys))

    @property
    def storey_count(self) -> int:
        """Of the `body`."""
        return len(self.storeys[self.body])

    @property
    def height(self) -> float:
        return float(
            self.levels[self.body].max() if self.storeys else np.ptp(self.structure.levels)
        )

    @cached_property
    def floor_of(self) -> Integers:
        """By node: the floor that its mass counts for, or -1."""
        return np.sum([storey.above(self.structure) for storey in self.storeys], axis=0) - 1

    def floor_masses(self, axis: int) -> Floats:
        return np.array([self._moving(floor)[:, axis].sum() for floor in range(len(self.storeys))])

    def floor_forces(self, axis: int, base_shear: float, exponent: float = 1.0) -> Floats:
        """Shared by mass times a power of the height."""
        weights = self.floor_masses(axis) * self.levels**exponent
        return base_shear * weights / (weights.sum() or 1.0)

    def response(self, spectra: Mapping[int, Spectrum]) -> Response:
        modal, named = self.modal, dict[str, Any]((AXES[a], own) for a, own in spectra.items())
        assert modal.modes is not None
        known = modal.structure, modal.gravity, modal.modes, Excitation(**named)
        return spectrum_response(*known, self.warnings, modal.missing_mass)

    def base_shear(self, axis: int, spectrum: Spectrum) -> float:
        """Under a spectrum along that axis alone."""
        everywhere = np.ones(len(self.structure.node_tags), dtype=bool)
        return float(inertia_forces(self.response({axis: spectrum}), everywhere)[axis])

    def with_torsion(
        self, response: Response, forces: Mapping[int, Floats], eccentricity: float
    ) -> Response:
        """With each floor's force times `eccentricity` times its size across that force."""
        if not (self.can_twist and eccentricity):
            return response
        states = self._solved([self._couples(a, eccentricity * own) for a, own in forces.items()])
        return with_torsion_states(response, states, eccentricity)

    def pushed(self, axis: int, forces: Floats, eccentricity: Floats | float) -> States:
        """Two states: under forces at the centres of mass, and under their accidental torsion."""
        loads = np.zeros(self.structure.fixed.shape)
        for floor, force in enumerate(forces):
            masses = self._moving(floor)[:, axis]
            loads[:, axis] += force * masses / (masses.sum() or 1.0)
        turning = self._couples(axis, eccentricity * forces) if self.can_twist else 0 * loads
        return self._solved([loads, turning])

    def twist(self, axis: int, forces: Floats, eccentricity: float) -> Twist:
        states, ratios = self.pushed(axis, forces, eccentricity), []
        senses = np.array([[1.0, 1.0], [1.0, -1.0]])
        for storey in self.storeys:
            drifts = drift_ratios(storey, states)[..., axis] * storey.heights[:, None]
            moved = states.displacements[:, storey.heads, axis].T
            edges = [(own[storey.main] @ senses) for own in (drifts, moved)]
            ratios.append([_edge_over_mean(own) for own in edges])
        twists = np.ones((len(ratios), 2))
        twists[self.body] = np.array(ratios).reshape(-1, 2)[self.body]
        return Twist(*twists.T)

    def centre_of_mass(self, floor: int) -> Floats:
        weights = self._moving(floor)[:, self.structure.level_axes].min(axis=1)
        points = self.structure.coordinates
        return (
            weights @ points / weights.sum()
            if weights.any()
            else points[self.floor_of == floor].mean(axis=0)
        )

    def sizes(self, axis: int) -> Floats:
        """Of each floor, across an axis."""
        across = self.structure.coordinates[:, 3 - axis - self.structure.vertical]
        return np.array([np.ptp(across[self.floor_of == at]) for at in range(len(self.storeys))])

    def _moving(self, floor: int) -> Floats:
        """(nodes, 6): the masses of one floor that can move."""
        return self.structure.masses * self.structure.moves * (self.floor_of == floor)[:, None]

    def _couples(self, axis: int, forces: Floats) -> Floats:
        """Each floor's moment, as the inertia of its masses turning about their centre."""
        structure, loads = self.structure, np.zeros(self.structure.fixed.shape)
        for floor, moment in enumerate(forces * self.sizes(axis)):
            nodes = np.flatnonzero(self.floor_of == floor)
            masses = self._moving(floor)[nodes]
            if (weights := masses[:, structure.level_axes].min(axis=1)).any():
                inertias = masses[:, 3 + structure.vertical]
                loads[nodes] = moment * unit_torque(structure, nodes, weights, inertias)
        return loads

    def _solved(self, loads: list[Floats]) -> States:
        return self.solver.solve([Loading(nodal, SpanLoads()) for nodal in loads])


def _edge_over_mean(sways: Floats) -> float:
    """From (columns, senses of the torsion), in the worse sense."""
    sums = np.abs(sways.max(axis=0) + sways.min(axis=0)).clip(1e-15)
    return 2 * float((np.abs(sways).max(axis=0) / sums).max())
