"""The anatomy of a structure, read once for every check and analysis that needs it."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from rc_plugin.arrays import Flags, Floats, Integers
from rc_plugin.frames.anatomy.coupling import CouplingBeam, find_coupling_beams
from rc_plugin.frames.anatomy.hubs import Hubs, find_hubs
from rc_plugin.frames.anatomy.joints import Joint, find_faces, find_joints
from rc_plugin.frames.anatomy.leaning import find_leaning
from rc_plugin.frames.anatomy.members import Member, find_members, find_wall_stacks, straight_runs
from rc_plugin.frames.anatomy.storeys import Storey, find_storeys
from rc_plugin.frames.structure import Structure


@dataclass(frozen=True, eq=False, repr=False)
class Anatomy:
    """Each part is worked out on first use. Nodes and elements go by index, not by tag."""

    structure: Structure

    @cached_property
    def hubs(self) -> Hubs:
        return find_hubs(self.structure)

    @cached_property
    def members(self) -> tuple[Member, ...]:
        return find_members(self.structure, self.hubs)

    @cached_property
    def joints(self) -> tuple[Joint, ...]:
        return find_joints(self.structure, self.hubs, self.members)

    @cached_property
    def storeys(self) -> tuple[Storey, ...]:
        return find_storeys(self.structure, self.hubs)

    @cached_property
    def wall_stacks(self) -> tuple[tuple[int, ...], ...]:
        return tuple(find_wall_stacks(self.members))

    @cached_property
    def coupling_beams(self) -> tuple[CouplingBeam, ...]:
        return find_coupling_beams(self.structure, self.members)

    @cached_property
    def leaning(self) -> Flags:
        """By element: leaning columns and links, which stand for no member of the building."""
        return find_leaning(self.structure, self.hubs, self.members)

    @cached_property
    def member_of(self) -> Integers:
        """By element; -1 for a spring or a stub."""
        owners = np.full(len(self.structure.kinds), -1)
        elements = [element for member in self.members for element in member.elements]
        counts = [len(member.elements) for member in self.members]
        owners[elements] = np.repeat(np.arange(len(counts)), counts)
        return owners

    @cached_property
    def lengths(self) -> Floats:
        """By member: of its own elements, without offsets and stubs."""
        own = self.member_of >= 0
        return np.bincount(self.member_of[own], self.structure.lengths[own]).astype(np.float64)

    @cached_property
    def positions(self) -> Floats:
        """(elements, 2): how far along its member each element starts and ends."""
        positions, lengths = np.zeros((len(self.structure.kinds), 2)), self.structure.lengths
        for member in self.members:
            passed = 0.0
            for element, entry in zip(member.elements, member.entries, strict=True):
                positions[element, entry] = passed
                positions[element, 1 - entry] = passed = passed + lengths[element]
        return positions

    @cached_property
    def faces(self) -> Floats:
        """(members, 2): from each end of a member's own elements to the face of its joint."""
        faces = find_faces(self.structure, self.members, self.joints)
        return np.minimum(faces, 0.45 * self.lengths[:, None])

    @property
    def clear_lengths(self) -> Floats:
        return self.lengths - self.faces.sum(axis=1)

    @cached_property
    def quarter_turns(self) -> Integers:
        """By element: the turns of a beam's axes, from y towards z, that make z point up."""
        structure = self.structure
        y, z = structure.axes[:, 1:, structure.vertical].T
        turns = np.argmax([z, -y, -z, y], axis=0)
        return np.where(structure.bends & ~structure.stands, turns, 0)

    @cached_property
    def in_rigid_floor(self) -> Flags:
        """The elements of members whose two ends follow one rigid floor."""
        hubs = np.array([[end.hub for end in member.ends] for member in self.members])
        first, last = self.hubs.rigid_floor[hubs].T
        return self.by_element((first >= 0) & (first == last))

    def by_element(self, members: Flags) -> Flags:
        """From flags by member. Springs and stubs are never among them."""
        return np.append(members, False)[self.member_of]

    def storey_indices(self, levels: Floats) -> Integers:
        """From zero: the storey that rises from each level."""
        return np.searchsorted(sorted(storey.cut for storey in self.storeys), levels)

    def unbraced_lengths(self, elements: Integers) -> Floats:
        """The straight length of which each element is part, between whatever else meets it."""
        structure, hubs = self.structure, self.hubs
        lines = structure.ends[self.member_of >= 0]
        free = np.bincount(hubs.of_node[lines].ravel(), minlength=len(hubs)) == 2
        free &= ~hubs.supported & ~hubs.propped & (hubs.rigid_floor < 0)
        lengths = np.zeros(len(structure.kinds))
        for run in straight_runs(structure, elements, hubs.of_node, free):
            lengths[list(run.elements)] = structure.lengths[list(run.elements)].sum()
        return lengths[elements]


@lru_cache(maxsize=4)
def anatomy_of(structure: Structure) -> Anatomy:
    """It is kept beside the structure and not in it, so that stored responses stay plain."""
    return Anatomy(structure)
