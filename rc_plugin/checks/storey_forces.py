"""The forces that pass through a storey: from the masses above it, and in its members."""

import numpy as np

from rc_plugin.arrays import Flags, Floats, Integers
from rc_plugin.frames.anatomy.storeys import Storey
from rc_plugin.frames.response import Response
from rc_plugin.frames.states import MY, MZ, VY, VZ, N, States, T
from rc_plugin.frames.structure import Structure
from rc_plugin.seismic.combination import ModalRule


def modal_inertia(structure: Structure, shapes: States, periods: Floats, nodes: Flags) -> Floats:
    """(modes, 3): the sum of the inertia forces on these nodes."""
    moved, masses = shapes.displacements[:, nodes, :3], structure.masses[nodes, :3]
    return np.einsum("mni,ni,m->mi", moved, masses, (2 * np.pi / periods) ** 2)


def inertia_forces(response: Response, nodes: Flags, axes: Floats | None = None) -> Floats:
    """The peak of that sum, along each global axis or given row."""
    modal = next(action for action in response.actions if isinstance(action.rule, ModalRule))
    periods = getattr(modal.rule, "periods", None)  # with those for the missing mass
    periods = response.periods if periods is None else periods
    inertia = modal_inertia(response.structure, modal.states, periods, nodes)
    return modal.rule.envelope(inertia if axes is None else inertia @ axes.T).peaks


def lower_sides(structure: Structure, storey: Storey, elements: Integers) -> Integers:
    """Of elements that cross a storey: 0 where the start is below, and 1 where the end is."""
    return storey.above(structure)[structure.ends[elements, 0]].astype(np.int64)


def handed_down(
    structure: Structure, states: States, elements: Integers, sides: Integers
) -> tuple[Floats, Floats]:
    """(states, elements, 3) twice: the forces and the moments that each element hands down at its
    lower side, in global axes."""
    local = states.section_forces(structure.lengths, elements, sides.astype(np.float64))
    axes = structure.axes[elements] * (1 - 2 * sides)[:, None, None]
    forces, moments = local[..., [N, VY, VZ]] @ axes, local[..., [T, MY, MZ]] @ axes
    return forces.swapaxes(0, 1), moments.swapaxes(0, 1)


def shear_share(response: Response, storey: Storey, chosen: Flags) -> Floats:
    """Along each axis: the peak shear in some elements together, over that of the storey."""
    structure, crossing = response.structure, storey.crossing(response.structure)
    elements = crossing[chosen[crossing]]
    sides = lower_sides(structure, storey, elements)
    own = response.variable(
        lambda states: handed_down(structure, states, elements, sides)[0].sum(1)
    )
    return own.peaks / inertia_forces(response, storey.above(structure)).clip(1e-9)
