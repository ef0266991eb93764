"""The ends of members: where they are, how far each turns against its chord, and its section."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rc_plugin.arrays import Flags, Floats, Integers
from rc_plugin.frames.anatomy.anatomy import anatomy_of
from rc_plugin.frames.anatomy.members import Member
from rc_plugin.frames.anatomy.zones import by_section
from rc_plugin.frames.structure import BRACE, MY_START, WALL, Structure
from rc_plugin.sections.section import Section


class Ends(NamedTuple):
    """Both ends of every element that bends. Only the `outer` ends of a member have a rotation."""

    elements: Integers
    at: Floats
    members: Integers  # indices in the anatomy
    lengths: Floats  # of the member
    reaches: Floats  # the longest shear span: its length, or the height of a wall from there up
    outer: Flags
    tips: Integers  # (ends, 2): the rows of its member's first and last end
    joints: Integers  # the node behind the member's own springs


@lru_cache(maxsize=4)
def ends_of(structure: Structure) -> Ends:
    anatomy, rows = anatomy_of(structure), list[tuple[int, ...]]()
    for index, member in enumerate(anatomy.members):
        if member.kind == BRACE:
            continue
        own = [(element, side) for element in member.elements for side in (0, 1)]
        tips = [len(rows) + own.index(end[:2]) for end in member.ends]
        joints = {end[:2]: end.node for end in member.ends}
        rows += [(*end, index, *tips, joints.get(end, -1)) for end in own]
    table = np.array(rows, dtype=np.int64).reshape(-1, 6)
    elements, sides, members, joints_ = table[:, [0, 1, 2, 5]].T
    lengths = anatomy.lengths[members] if len(members) else np.zeros(0)
    walls = np.array([wall_above(structure, member) for member in anatomy.members])
    reaches = np.maximum(lengths, walls[members])
    return Ends(
        elements, 1.0 * sides, members, lengths, reaches, joints_ >= 0, table[:, 3:5], joints_
    )


def chord_rotations(structure: Structure, displacements: Floats, *, built: bool) -> Floats:
    """(steps, ends, 2): the joint's rotation less the chord's, about the section's y and z."""
    ends = ends_of(structure)
    places = ends.elements, ends.at.astype(np.int64)
    nodes, (first, last) = structure.ends[places], ends.tips.T
    moved = displacements[:, nodes]
    tips = moved[..., :3] + np.cross(moved[..., 3:], structure.offsets[places])
    chords = structure.end_points[places][last] - structure.end_points[places][first]
    turns = np.cross(chords, tips[:, last] - tips[:, first]) / (chords**2).sum(axis=1)[:, None]
    # A member's own springs are its hinges, but a built frame's spring to the ground is the soil.
    joints = np.where(built & structure.fixed[ends.joints].all(axis=1), nodes, ends.joints)
    relative = (displacements[:, joints, 3:] - turns) * ends.outer[:, None]
    return np.einsum("sej,eij->sei", relative, structure.axes[ends.elements, 1:])


def fixed_ends(structure: Structure, member: Member) -> list[bool]:
    """Whether each end can carry a moment, as a pin and a free tip cannot."""
    fixed = []
    for element, side, *_ in member.ends:
        node = structure.ends[element, side]
        is_alone = np.sum(structure.ends == node) == 1
        turns = not structure.fixed[node, 5 if structure.dimensions == 2 else 4]
        fixed.append(bool(structure.carried[element, MY_START + side] and not (is_alone and turns)))
    return fixed


def usual_shear_span(structure: Structure, member: Member) -> float:
    """Half the length, or all of it where one end is free to turn; of a wall, at least two thirds
    of its height from there up."""
    length = float(structure.lengths[list(member.elements)].sum())
    span = length / 2 if all(fixed_ends(structure, member)) else length
    return max(span, 2 / 3 * wall_above(structure, member))


def wall_above(structure: Structure, member: Member) -> float:
    """How far a wall goes on from the foot of one of its members; zero for any other kind."""
    if member.kind != WALL:
        return 0.0
    anatomy, levels = anatomy_of(structure), structure.end_points[..., structure.vertical]
    index = anatomy.member_of[member.elements[0]]
    top = next((stack[-1] for stack in anatomy.wall_stacks if index in stack), index)
    return float(levels[anatomy.members[top].ends[1][:2]] - levels[member.ends[0][:2]])


def surveyed(
    structure: Structure, elements: Integers, at: Floats
) -> Iterator[tuple[Section, Integers]]:
    """As `by_section`, with a lap only in the sections that stand where the bars are lapped."""
    for section, rows in by_section(structure, elements, at):
        if section.details.lap is None:
            yield section, rows
            continue
        anatomy, own = anatomy_of(structure), elements[rows]
        start, end = anatomy.positions[own].T
        along, lengths = start + at[rows] * (end - start), anatomy.lengths[anatomy.member_of[own]]
        lapped = (along < 1e-6) | (~structure.stands[own] & (along > lengths - 1e-6))
        whole = replace(section, details=replace(section.details, lap=None))
        yield from ((s, rows[on]) for s, on in ((section, lapped), (whole, ~lapped)) if on.any())
