"""What the named walls of an attached model leave out: other walls, and shear that they miss."""

from collections.abc import Collection, Iterator

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.checks.findings import Omission
from rc_plugin.checks.storey_forces import handed_down, lower_sides, modal_inertia
from rc_plugin.checks.subject import Subject, kind_of_check
from rc_plugin.checks.torsion import shaken_axes
from rc_plugin.frames.anatomy.anatomy import anatomy_of
from rc_plugin.frames.anatomy.shells import unnamed_walls
from rc_plugin.frames.anatomy.storeys import Storey
from rc_plugin.frames.response import Response
from rc_plugin.frames.states import States
from rc_plugin.frames.structure import Structure
from rc_plugin.seismic.combination import AXES, ModalRule
from rc_plugin.wording import tag_ranges

WALLS, BALANCE = "walls", "storey balance"
_UNBALANCED = 0.05  # of a storey's shear


@kind_of_check(least_factors=lambda _: {})
def meshed_walls(subject: Subject) -> Iterator[Omission]:
    return wall_gaps(subject.response)


def wall_gaps(response: Response, excluded: Collection[int] = ()) -> Iterator[Omission]:
    """Walls that were not named, unless `excluded`; or else storeys whose shear is not found."""
    unnamed = [part.tag for part in unnamed_walls(response.structure)]
    if tags := sorted(set(unnamed).difference(excluded)):
        sentence = f"Walls that were not named, of elements {tag_ranges(tags, 8)}."
        yield Omission(WALLS, f"{sentence} Name each in attach(walls=...).", tuple(tags))
    errors = {} if unnamed else storey_imbalances(response)
    if errors and max(errors.values()) > _UNBALANCED:
        (number, axis), share = max(errors.items(), key=lambda pair: pair[1])
        yield Omission(
            BALANCE,
            f"Whatever else carries storey {number}: its walls and columns miss its shear along "
            f"{axis} by {share:.0%}. Look for links, solids or ties that pass between its floors.",
        )


def storey_imbalances(response: Response) -> dict[tuple[int, str], float]:
    """By storey and axis: what its members leave of the inertia above, over that inertia."""
    structure = response.structure
    if not (structure.meshes and structure.meshes.walls and response.modes):
        return {}
    action = next(a for a in response.actions if isinstance(a.rule, ModalRule))
    count, axes = len(response.periods), shaken_axes(response)
    shapes, hubs, found = response.modes.shapes, anatomy_of(structure).hubs, {}
    for storey in anatomy_of(structure).storeys:
        above = storey.above(structure)
        inertia, left = np.zeros((2, len(action.states), 3))
        inertia[:count] = modal_inertia(structure, shapes, response.periods, above)
        left[:count] = inertia[:count] - _carried(structure, shapes, storey)
        whole, missed = (action.rule.envelope(values).peaks for values in (inertia, left))
        # The ground takes a share of its own wherever it holds a node above.
        is_held = hubs.supported[hubs.of_node[above]]
        for axis in axes if not is_held.any() else ():
            if whole[axis] > 1e-6 * whole.max():
                found[storey.number, AXES[axis]] = float(missed[axis] / whole[axis])
    return found


def _carried(structure: Structure, states: States, storey: Storey) -> Floats:
    """(states, 3): the force that the members of a storey take from all that is above. To balance
    the inertia it needs the share of P-Delta, which is in no section force."""
    elements = storey.crossing(structure)
    sides = lower_sides(structure, storey, elements)
    tensions = np.zeros(len(structure.kinds))
    tensions[list(structure.p_delta)] = structure.tensions
    sway = np.diff(states.displacements[:, structure.ends[elements], :3], axis=2)[:, :, 0]
    leaning = ((1 - 2 * sides) * tensions[elements] / structure.lengths[elements]) @ sway
    return handed_down(structure, states, elements, sides)[0].sum(axis=1) + leaning
