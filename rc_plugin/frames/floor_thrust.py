"""The false compression that a rigid floor puts into beams that lengthen as they crack.

A tie keeps a fiber beam at its length, so the beam pushes against it. That thrust is a self-stress:
it balances no load, and can be taken out without upsetting equilibrium. What remains is the axial
force that an elastic beam would carry in its place.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from rc_plugin.arrays import Flags, Floats, Integers, normalised
from rc_plugin.frames.anatomy.anatomy import anatomy_of
from rc_plugin.frames.anatomy.members import straight_runs
from rc_plugin.frames.structure import AXIAL, BRACE, Structure, Tie

_LEVEL = 0.05  # the sine of the greatest slope of a beam in a floor
_ECCENTRIC = 0.05  # m: a beam further from its floor acts with it, and has a true axial force
_SLACK = 1e-3  # of a beam's axial stiffness
_HELD = 0.05  # the least share of a beam's own thrust that the floor must take


class Thrust(NamedTuple):
    relief: sparse.csr_array | None  # from the axial forces of all elements to their false parts
    held: Integers  # the lengthening elements that it relieves
    eccentric: Integers  # those that a floor holds off their axis, and that keep their force


def floor_thrust(structure: Structure, lengthening: Flags) -> Thrust:
    """`lengthening` marks the elements whose axial force and bending interact."""
    nothing = np.zeros(0, dtype=np.int64)
    is_level = ~structure.is_spring & (structure.slopes < _LEVEL)
    if not (lengthening & is_level).any() or not (structure.ties or BRACE in structure.kinds):
        return Thrust(None, nothing, nothing)
    hubs, nodes = anatomy_of(structure).hubs, _floor_nodes(structure)
    ends = nodes[hubs.of_node[structure.ends]]
    gaps = structure.end_points[..., structure.vertical] - structure.levels[ends]
    is_level &= ~_has_slack_end(structure)
    eccentric = lengthening & is_level & (np.abs(gaps) > _ECCENTRIC).any(axis=1)
    # What the ground restrains, it restrains in truth.
    grounded = hubs.supported[hubs.of_node[structure.ends]].any(axis=1)
    bars = is_level & structure.carried[:, AXIAL] & ~hubs.stubs & ~grounded & ~eccentric
    relief = _self_stress(structure, np.flatnonzero(bars), ends[bars], lengthening)
    held = np.flatnonzero(lengthening & (abs(relief).sum(axis=1) > _HELD))
    in_floor = np.flatnonzero(eccentric & anatomy_of(structure).in_rigid_floor)
    return Thrust(relief if len(held) else None, held, in_floor)


def held_elements(structure: Structure) -> Integers:
    """Those that `structure.thrust` relieves."""
    if structure.thrust is None:
        return np.zeros(0, dtype=np.int64)
    return np.flatnonzero((abs(structure.thrust).sum(axis=1) > _HELD) & structure.bends)


def sliding_beams(structure: Structure) -> list[int]:
    """The elements that a built frame frees along their axes, so that no such thrust arises.

    Each straight line between two nodes of one rigid floor has one: a second would leave the nodes
    between them loose. `Anatomy.in_rigid_floor` cannot tell these, as a member may pass many nodes.
    """
    if not structure.ties:
        return []
    floors, met = dict(structure.masters), np.bincount(structure.ends.ravel())
    for pair in structure.ends[structure.is_spring].tolist():
        for joint, own in (pair, pair[::-1]):
            if joint in structure.masters and met[own] == 2:  # a member's node behind its hinge
                floors.setdefault(own, floors[joint])
    nodes, lines = np.arange(len(structure.node_tags)), np.flatnonzero(~structure.is_spring)
    is_slack, sliding = _has_slack_end(structure), []
    for run in straight_runs(structure, lines, nodes, ~np.isin(nodes, list(floors))):
        start, end = (floors.get(structure.ends[tip]) for tip in run.tips)
        if start is not None and start == end and not is_slack[list(run.elements)].any():
            sliding += [element for element in run.elements if structure.section_of(element)][-1:]
    return sliding


def loosened_ties(structure: Structure) -> dict[Tie, Floats]:
    """The floor ties that must give way for the beams to lengthen, each with the level directions
    that it still holds. Each line of beams keeps one node tied: a master, or its middlemost."""
    hubs, beams = anatomy_of(structure).hubs, held_elements(structure)
    ties: dict[int, list[Tie]] = defaultdict(list)
    for tie in structure.ties:
        is_floor = hubs.of_node[tie.master] != hubs.of_node[tie.slave]
        if is_floor and structure.vertical not in tie.dofs:
            ties[int(hubs.of_node[tie.slave])].append(tie)
    leading = {int(hubs.of_node[tie.master]) for own in ties.values() for tie in own} - set(ties)
    freed: dict[Tie, list[Floats]] = defaultdict(list)
    for run in straight_runs(structure, beams, hubs.of_node, np.ones(len(hubs), dtype=bool)):
        met = np.unique(hubs.of_node[structure.ends[list(run.elements)]]).tolist()
        along = structure.axes[run.elements[0], 0] * (np.arange(3) != structure.vertical)
        held = [t for hub in met for t in ties.get(hub, ()) if _holds(t, along)]
        if held and leading.isdisjoint(met):
            places = structure.coordinates[[tie.slave for tie in held]] @ along
            # In a chain, the node that follows another line must go on following it.
            inside = [hubs.of_node[tie.master] in met for tie in held]
            held.pop(int(np.lexsort((np.abs(places - places.mean()).round(6), inside))[0]))
        for tie in held:
            freed[tie].append(along / np.linalg.norm(along))
    return {tie: _still_held(structure, tie, lines) for tie, lines in freed.items()}


def _holds(tie: Tie, along: Floats) -> bool:
    return bool(np.linalg.norm(along[[dof for dof in tie.dofs if dof < 3]]) > _LEVEL)


def _still_held(structure: Structure, tie: Tie, lines: list[Floats]) -> Floats:
    """(directions, 3), among the tie's own and square to all the lines."""
    own = np.eye(3)[[axis for axis in structure.level_axes if axis in tie.dofs]]
    _, sizes, directions = np.linalg.svd(np.array(lines) @ own.T)
    return directions[np.sum(sizes > _LEVEL) :] @ own


def _has_slack_end(structure: Structure) -> Flags:
    """The elements with an end that nothing but a slack spring holds along their axis."""
    count, springs = len(structure.node_tags), structure.is_spring
    axes, ends = structure.axes[springs], structure.ends[springs]
    holding = np.zeros((count, 3, 3))
    own = axes.swapaxes(1, 2) @ structure.stiffness[springs, :3, :3] @ axes
    np.add.at(holding, ends, own[:, None])
    stiffest = np.abs(structure.stiffness[:, AXIAL, AXIAL]).max()
    for tie in structure.ties:
        for dof in (dof for dof in tie.dofs if dof < 3):
            holding[[tie.master, tie.slave], dof, dof] += stiffest
    met = np.bincount(structure.ends[~springs].ravel(), minlength=count)
    met[[node for part in structure.foreign for node in part.nodes]] += 1
    x = structure.axes[:, 0]
    along = np.einsum("ei,enij,ej->en", x, holding[structure.ends], x)
    is_slack = along < _SLACK * np.abs(structure.stiffness[:, AXIAL, AXIAL, None])
    return np.asarray((is_slack & (met[structure.ends] == 1)).any(axis=1))


def _floor_nodes(structure: Structure) -> Integers:
    """By hub: the node by which a floor holds it, or else its centre."""
    hubs, in_plan = anatomy_of(structure).hubs, set(structure.level_axes)
    nodes = hubs.centres.copy()
    for tie in structure.ties:
        pair = [tie.master, tie.slave]
        if np.ptp(hubs.of_node[pair]) and not in_plan.isdisjoint(tie.dofs):
            nodes[hubs.of_node[pair]] = pair
    return nodes


def _self_stress(
    structure: Structure, bars: Integers, ends: Integers, lengthening: Flags
) -> sparse.csr_array:
    """The part of any axial forces that a level truss of these bars would not need."""
    count = len(structure.kinds)
    if not len(bars):
        return sparse.csr_array((count, count))
    pulls = _pulls(structure, ends)
    stiffness = np.abs(structure.stiffness[bars, AXIAL, AXIAL])
    roots = np.sqrt(np.minimum(stiffness / np.median(stiffness), 1e4))
    groups = connected_components(abs(pulls.T) @ abs(pulls), directed=False)[1]
    # A bar whose two ends follow one floor pulls on nothing.
    alone = np.diff(pulls.indptr) == 0
    thrusting = bars[alone & lengthening[bars]]
    rows, columns, values = [thrusting], [thrusting], [np.ones(len(thrusting))]
    for group in np.unique(groups[lengthening[bars] & ~alone]):
        own = np.flatnonzero(groups == group)
        block = pulls[:, own]
        matrix = block[np.unique(block.indices)].toarray() * roots[own]
        idle = np.eye(len(own)) - np.linalg.pinv(matrix, 1e-6) @ matrix
        shares: Floats = roots[own, None] * idle / roots[own]
        first, second = np.nonzero(np.abs(shares) > 1e-9)
        rows.append(bars[own[first]])
        columns.append(bars[own[second]])
        values.append(shares[first, second])
    places = np.concatenate(rows), np.concatenate(columns)
    return sparse.csr_array((np.concatenate(values), places), shape=(count, count))


def _pulls(structure: Structure, ends: Integers) -> sparse.csc_array:
    """(free degrees of freedom, bars): the loads that a unit force in each bar balances."""
    chords = np.diff(structure.coordinates[ends], axis=1)[:, 0]
    chords[:, structure.vertical] = 0
    values = normalised(chords)[:, None] * [[-1.0], [1.0]]
    places = (6 * ends[..., None] + np.arange(3)).ravel(), np.repeat(np.arange(len(ends)), 6)
    nodal = sparse.csc_array((values.ravel(), places), shape=(structure.fixed.size, len(ends)))
    pulls = sparse.csc_array(structure.constraints.T @ nodal)
    pulls.data[np.abs(pulls.data) < 1e-8] = 0
    pulls.eliminate_zeros()
    return pulls
