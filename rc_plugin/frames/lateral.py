"""The direction, the control node and the lateral forces of a pushover."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.errors import InputError, between, choice, finite, located
from rc_plugin.frames.anatomy.anatomy import anatomy_of
from rc_plugin.frames.modes import Modes
from rc_plugin.frames.structure import Structure
from rc_plugin.seismic.combination import AXES

PATTERNS = MODAL, UNIFORM, TRIANGULAR = "modal", "uniform", "triangular"
GIVEN, SINGLE = "given", "single force"


class Pattern(NamedTuple):
    """Nodal `forces` that add up to one, and the `shape` that they are the masses times."""

    name: str
    forces: Floats
    shape: Floats | None


def push_direction(structure: Structure, direction: Any) -> tuple[str, Floats]:
    """The name and unit vector of "x", "-y" and so on, or of an angle in plan from x."""
    axes, unit = structure.level_axes, np.eye(3)
    if isinstance(direction, str):
        known = {f"{s}{AXES[a]}": int(f"{s}1") * unit[a] for a in axes for s in ("+", "-")}
        plain = {name[1:]: name for name in known if name[0] == "+"}
        name = choice(direction, [*plain, *known], "direction")
        return plain.get(name, name), known[plain.get(name, name)]
    angle = between(direction, -2 * math.pi, 2 * math.pi, "direction (radians)")
    across = np.cross(unit[structure.vertical], unit[0])
    vector = (math.cos(angle) * unit[0] + math.sin(angle) * across).round(12)
    if structure.dimensions == 2 and vector[2]:
        raise InputError('a plane model is pushed along "x" or "-x".', "direction")
    return f"{math.degrees(angle):.4g}°", vector


def moving_masses(structure: Structure, direction: Floats) -> Floats:
    """The mass at each node that can move along a direction."""
    return (structure.masses[:, :3] * structure.moves[:, :3]) @ direction**2


def heights(structure: Structure) -> Floats:
    """Of every node, above the lowest one."""
    return structure.levels - structure.levels.min()


def control_node(structure: Structure, direction: Floats, tag: int | None) -> int:
    """The index of the given node, or of the one nearest the centre of the highest masses."""
    moves = np.asarray(structure.moves[:, np.flatnonzero(direction)].all(axis=1))
    if tag is not None:
        if not moves[node := structure.node_index(tag)]:
            raise InputError(f"node {tag} is held in the direction of the push.", "node")
        return node
    if not moves.any():
        raise InputError("no node can move this way.", "direction")
    masses, level = moving_masses(structure, direction) * moves, heights(structure)
    weights = masses if masses.any() else moves.astype(np.float64)
    top = np.flatnonzero(moves & np.isclose(level, level[weights > 0].max(), rtol=0, atol=1e-3))
    centre = np.average(structure.coordinates[top], axis=0, weights=weights[top])
    return int(top[np.linalg.norm(structure.coordinates[top] - centre, axis=1).round(9).argmin()])


def pattern_name(structure: Structure, direction: Floats, pattern: Any) -> str:
    """By default the modal pattern, or one force at the control node if nothing has mass."""
    if isinstance(pattern, Mapping):
        return GIVEN
    has_mass = moving_masses(structure, direction).any()
    if pattern is None:
        return MODAL if has_mass else SINGLE
    name = choice(pattern, PATTERNS, "pattern")
    if not has_mass:
        raise InputError(
            f"the {name} pattern follows the masses, and none can move this way. Give the model "
            "masses, or the pattern as {node: force}.",
            "pattern",
        )
    return name


def lateral_pattern(
    structure: Structure, direction: Floats, control: int, pattern: Any, modes: Modes | None
) -> Pattern:
    """The forces of EN 1998-1, 4.3.3.4.2.2. Only the modal pattern needs `modes`."""
    name, count = pattern_name(structure, direction, pattern), len(structure.node_tags)
    if name in (GIVEN, SINGLE):
        given = pattern if name == GIVEN else {int(structure.node_tags[control]): 1.0}
        with located("pattern"):
            return Pattern(name, _given_forces(structure, direction, given), None)
    if modes is not None:
        shape = _modal_shape(modes, direction, control)
    else:
        shape = np.ones(count) if name == UNIFORM else heights(structure)
    forces = moving_masses(structure, direction) * shape
    if not (shape[control] > 0 and forces.sum() > 0):
        raise InputError(f"the {name} pattern does not move the control node forwards.", "node")
    return Pattern(name, forces / forces.sum(), shape / shape[control])


def nodal_loads(
    structure: Structure, direction: Floats, forces: Floats, eccentricity: float
) -> Floats:
    """(nodes, 6). Forces act `eccentricity` × their floor's width to the left (4.3.2)."""
    loads = np.zeros(structure.fixed.shape)
    loads[:, :3] = np.outer(forces, direction)
    if eccentricity:
        if structure.dimensions == 2:
            raise InputError("a plane model has no torsion.", "eccentricity")
        left = structure.coordinates @ np.cross(np.eye(3)[structure.vertical], direction)
        floors = anatomy_of(structure).storey_indices(structure.levels)
        arms = np.zeros(len(floors))
        for floor in np.unique(floors):
            arms[floors == floor] = eccentricity * np.ptp(left[floors == floor])
        loads[:, 3 + structure.vertical] = -forces * arms
    return loads


def _given_forces(structure: Structure, direction: Floats, given: Mapping[int, float]) -> Floats:
    forces = np.zeros(len(structure.node_tags))
    moves = structure.moves[:, np.flatnonzero(direction)]
    for tag, force in given.items():
        node = structure.node_index(tag)
        forces[node] = finite(force, str(tag))
        if forces[node] and not moves[node].all():
            raise InputError(f"node {tag} is held in the direction of the push.")
    if not forces.sum() > 0:
        raise InputError('must add up to more than zero. To push backwards, use "-x" or "-y".')
    return forces / forces.sum()


def _modal_shape(modes: Modes, direction: Floats, control: int) -> Floats:
    """Along each axis the mode that moves most mass, blended for a push between two axes."""
    shape = np.zeros(modes.shapes.displacements.shape[1])
    # Modes of nearly one period come in any mixture; weighted by Γ, their sum is always the same.
    alike = np.isclose(modes.periods[:, None], modes.periods, rtol=0.01, atol=0)
    for axis in np.flatnonzero(direction):
        group = alike[np.argmax(alike @ modes.mass_ratios[:, axis])]
        along = modes.participation[group, axis] @ modes.shapes.displacements[group, :, axis]
        if not along[control] > 1e-6 * np.abs(along).max():
            raise InputError("the main mode does not move the control node forwards.", "node")
        shape += direction[axis] ** 2 * along / along[control]
    return shape
