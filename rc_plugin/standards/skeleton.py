"""The part that each member plays in a building, and how its ends meet their joints.

The ends of all members are numbered as in the anatomy: twice the member, plus one for its last.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rc_plugin.arrays import Flags, Floats, Integers, normalised
from rc_plugin.checks.findings import JOINT, MEMBER, Place
from rc_plugin.checks.subject import member_places
from rc_plugin.frames.anatomy.anatomy import Anatomy, anatomy_of
from rc_plugin.frames.anatomy.joints import end_elements, extents, outward_axes
from rc_plugin.frames.anatomy.zones import upright_section
from rc_plugin.frames.structure import BEAM, COLUMN, WALL, Structure
from rc_plugin.sections.section import Section
from rc_plugin.standards.fixity import is_pinned
from rc_plugin.standards.roles import Roles
from rc_plugin.standards.rows import is_reinforced

_ASLANT = 0.1  # the cosine from which a member has a part along a direction


@dataclass(frozen=True, eq=False, repr=False)
class Skeleton:
    structure: Structure
    roles: Roles
    buried: int = 0  # the storeys of a rigid basement

    @property
    def anatomy(self) -> Anatomy:
        return anatomy_of(self.structure)

    @cached_property
    def places(self) -> list[Place]:
        """By element."""
        return member_places(self.structure)

    @cached_property
    def kinds(self) -> np.ndarray:
        return np.array([member.kind for member in self.anatomy.members])

    @cached_property
    def is_excluded(self) -> Flags:
        return self._having(self.roles.excluded)

    def excludes(self, place: Place) -> bool:
        return place.noun == MEMBER and bool(self.is_excluded[place.number])

    @cached_property
    def is_coupling(self) -> Flags:
        """The beams that couple walls."""
        beams = [beam.member for beam in self.anatomy.coupling_beams]
        return np.isin(np.arange(len(self.kinds)), beams)

    @cached_property
    def is_secondary(self) -> Flags:
        return self._having(self.roles.secondary)

    @cached_property
    def is_concrete(self) -> Flags:
        """The members all of whose elements are of reinforced concrete."""
        sections = self.structure.sections
        reinforced = {section: is_reinforced(section) for section in set(sections.values())}
        tags = self.structure.element_tags.tolist()
        return ~self._having({t for t in tags if t not in sections or not reinforced[sections[t]]})

    @cached_property
    def resists(self) -> Flags:
        """The members whose strength takes part in resisting the earthquake.

        A cantilever, and a beam that reaches no column, has no hinge in any sway. Nor has a tie
        beam between two fixed supports.
        """
        spans = self._is_borne[self.hubs].reshape(-1, 2).all(axis=1)
        frames = self.is_framed.reshape(-1, 2).any(axis=1) & spans
        frames &= ~self._is_fixed.reshape(-1, 2).all(axis=1)
        takes_part = np.where(self.kinds == BEAM, frames, np.isin(self.kinds, (COLUMN, WALL)))
        return takes_part & self.is_concrete & ~self.is_secondary

    def primary(self, kind: str) -> Flags:
        """The members of a kind to which the standard's seismic rules apply."""
        return self.resists & (self.kinds == kind) & ~self.is_excluded

    @cached_property
    def end_elements(self) -> tuple[Integers, Integers]:
        return end_elements(self.anatomy.members)

    @cached_property
    def level_outward(self) -> Floats:
        """By end: the direction in plan from the joint into the member."""
        return normalised(outward_axes(self.structure, self.anatomy.members) * (1 - self.up))

    def end_name(self, end: int) -> str:
        return self.places[self.end_elements[0][end]].name

    def in_section(self, ends: Integers, directions: Floats) -> Floats:
        """(ends, 2): each direction along the y and the z of that end's section."""
        axes = self.structure.axes[self.end_elements[0][ends], 1:]
        return np.einsum("...ij,...j->...i", axes, directions)

    @property
    def up(self) -> Floats:
        return np.eye(3)[self.structure.vertical]

    @cached_property
    def end_sections(self) -> list[Section | None]:
        """By end; a beam's with its top up."""
        elements, made = self.end_elements[0], dict[tuple[int, int], Section | None]()
        tags, turns = self.structure.element_tags[elements], self.anatomy.quarter_turns[elements]
        given = [self.structure.sections.get(tag) for tag in tags.tolist()]
        keys = list(zip(map(id, given), turns.tolist(), strict=True))
        for key, section in dict(zip(keys, given, strict=True)).items():
            made[key] = section and upright_section(section.zone(), key[1])
        return [made[key] for key in keys]

    @cached_property
    def hubs(self) -> Integers:
        """By end."""
        return np.array([end.hub for member in self.anatomy.members for end in member.ends])

    @cached_property
    def joints(self) -> Integers:
        """By end: its joint's index in the anatomy, or -1 for a brace that meets no other."""
        index = np.full(len(self.anatomy.hubs), -1)
        index[[joint.hub for joint in self.anatomy.joints]] = range(len(self.anatomy.joints))
        return index[self.hubs]

    @cached_property
    def columns_at(self) -> Integers:
        """(joints, 2): the end of the column or wall below and of that above, or -1."""
        rows = [[(*ends, -1)[0] for ends in (j.below, j.above)] for j in self.anatomy.joints]
        return np.array(rows, dtype=np.int64).reshape(-1, 2)

    @cached_property
    def is_released(self) -> Flags:
        """By end: whether a beam takes no moment there in its upright plane."""
        pinned = self.is_pinned(np.arange(len(self.hubs)), self.level_outward)
        return pinned & (self.kinds.repeat(2) == BEAM)

    def is_pinned(self, ends: Integers, directions: Floats) -> Flags:
        """Whether each end takes no moment in a sway along a level direction."""
        elements, sides = (own[ends] for own in self.end_elements)
        return is_pinned(self.structure, elements, sides, np.cross(self.up, directions))

    def is_held(self, ends: Integers, directions: Floats) -> Flags:
        """Whether anything can bend each end of a column in a sway along a level direction."""
        hubs, own, kinds = self.anatomy.hubs, self.hubs[ends], self.kinds.repeat(2)
        upright = self.hubs[np.isin(kinds, (COLUMN, WALL))]
        held = np.bincount(upright, minlength=len(hubs))[own] > 1
        held |= (hubs.walled | (hubs.slab >= 0))[own] | self.is_clamped(ends, directions)
        held |= self.meets(ends, directions, (kinds == BEAM) & ~self.is_released)
        return held & ~self.is_pinned(ends, directions)

    def meets(self, ends: Integers, directions: Floats, others: Flags) -> Flags:
        """Whether any of the `others`, by end, leaves each end's joint along a level direction."""
        ways, spread = self.level_outward[others], np.zeros((len(self.anatomy.hubs), 3, 3))
        np.add.at(spread, self.hubs[others], ways[:, :, None] * ways[:, None])
        along = np.einsum("ei,eij,ej->e", directions, spread[self.hubs[ends]], directions)
        return np.asarray(along > _ASLANT**2)

    def far_ends(self, ends: Integers, directions: Floats) -> tuple[Integers, Floats]:
        """Where the columns of these ends stop in a sway, and the length that this adds. A landing
        that holds a column one way leaves it whole the other way."""
        anatomy, hubs = self.anatomy, self.anatomy.hubs
        stops = hubs.supported | hubs.propped | hubs.walled | (hubs.rigid_floor >= 0)
        stops |= hubs.slab >= 0
        for storey in anatomy.storeys:
            stops[hubs.of_node[storey.heads]] = True
        is_column = (self.resists & (self.kinds == COLUMN)).repeat(2)
        faces, added = anatomy.faces.ravel(), np.zeros(len(ends))
        while True:
            beyond = self.columns_at[self.joints[ends], ends % 2]
            goes_on = (beyond >= 0) & is_column[beyond] & ~stops[self.hubs[ends]]
            if goes_on.any():
                goes_on &= ~self.meets(ends, directions, self.kinds.repeat(2) != COLUMN)
                goes_on &= ~self.is_pinned(ends, directions) & ~self.is_pinned(beyond, directions)
            if not goes_on.any():
                return ends, added
            added += goes_on * (faces[ends] + anatomy.lengths[beyond // 2] - faces[beyond ^ 1])
            ends = np.where(goes_on, beyond ^ 1, ends)

    @cached_property
    def is_framed(self) -> Flags:
        """By end: whether a beam can form a hinge there, against a column, a wall or a support."""
        hubs, has_column = self.anatomy.hubs, (self.columns_at[self.joints] >= 0).any(axis=1)
        return (has_column | hubs.walled[self.hubs] | self._is_fixed) & ~self.is_released

    @cached_property
    def is_cantilever(self) -> Flags:
        """The members with an end that nothing else meets or holds."""
        anatomy = self.anatomy
        lines = anatomy.hubs.of_node[self.structure.ends[anatomy.member_of >= 0]]
        alone = np.bincount(lines.ravel(), minlength=len(anatomy.hubs)) == 1
        is_free = alone & ~anatomy.hubs.propped & ~anatomy.hubs.walled
        return np.asarray(is_free[self.hubs].reshape(-1, 2).any(axis=1))

    def is_clamped(self, ends: Integers, directions: Floats) -> Flags:
        """Whether a support keeps each end from turning in a sway along a level direction."""
        hubs, fixed = self.anatomy.hubs, self.structure.fixed
        held = np.zeros((len(hubs), 3), dtype=bool)
        np.logical_or.at(held, hubs.of_node, fixed[:, 3:] & fixed[:, :3].any(axis=1, keepdims=True))
        about = np.abs(np.cross(self.up, directions)).argmax(axis=1)
        own = self.hubs[ends]
        return held[own, about] & (hubs.supported | hubs.propped)[own]

    def column_sizes(self, joints: Integers, directions: Floats) -> Floats:
        """The size in a level direction of the column under each joint, or else of that over it;
        zero where there is none."""
        below, above = self.columns_at[joints].T
        ends = np.where(below >= 0, below, above)
        elements = self.end_elements[0][ends]
        sizes = sum(extents(self.structure, elements, way * directions) for way in (1, -1))
        return np.where(ends >= 0, sizes, 0.0)

    @cached_property
    def heights(self) -> Floats:
        """By member: its length between the centres of its joints."""
        points = self.structure.coordinates[self.anatomy.hubs.centres[self.hubs]]
        return np.linalg.norm(points[1::2] - points[::2], axis=1)

    @cached_property
    def joint_places(self) -> list[Place]:
        tags, nodes = self.structure.element_tags[self.end_elements[0]], self.structure.node_tags
        places = []
        for number, joint in enumerate(self.anatomy.joints):
            beams = [end for plane in joint.planes for end in plane.behind + plane.ahead]
            own, tag = tuple(tags[[*joint.below, *joint.above, *beams]].tolist()), nodes[joint.node]
            under = self.structure.names.get(own[0]) if joint.below else None
            name = f"joint {tag}" + (f" over {under}" if under else "")
            places.append(Place(JOINT, number, int(tag), name, None, own))
        return places

    @cached_property
    def _is_fixed(self) -> Flags:
        """By end: whether a support keeps a beam from turning there."""
        return self.is_clamped(np.arange(len(self.hubs)), self.level_outward)

    @cached_property
    def _is_borne(self) -> Flags:
        """By hub: whether it is held up by more than cantilevers. So it has a column, a wall or
        a support, or lies on a line of beams between two hubs that are borne."""
        anatomy, hubs = self.anatomy, self.hubs.tolist()
        borne = anatomy.hubs.propped | anatomy.hubs.supported | anatomy.hubs.walled
        borne = borne | (anatomy.hubs.slab >= 0)
        borne[self.hubs[self.kinds.repeat(2) != BEAM]] = True
        loose = [joint for joint in anatomy.joints if not borne[joint.hub]]
        planes = [(j.hub, own) for j in loose for own in j.planes if own.behind and own.ahead]
        onward = {end: own.ahead[0] for _, own in planes for end in own.behind}
        onward |= {end: own.behind[0] for _, own in planes for end in own.ahead}

        def reaches(end: int | None) -> bool:
            for _ in hubs:  # a ring of beams never ends
                if end is None or borne[hubs[end ^ 1]]:
                    return end is not None
                end = onward.get(end ^ 1)
            return False

        while found := [
            hub
            for hub, own in planes
            if not borne[hub] and reaches(own.behind[0]) and reaches(own.ahead[0])
        ]:
            borne[found] = True
        return borne

    def _having(self, tags: frozenset[int] | set[int]) -> Flags:
        owners = self.anatomy.member_of[np.isin(self.structure.element_tags, list(tags))]
        flags = np.zeros(len(self.anatomy.members), dtype=bool)
        flags[owners[owners >= 0]] = True
        return flags
