"""The rows on which rules are checked: the ends of members, and their pieces of constant steel."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rc_plugin.arrays import Flags, Floats, Integers
from rc_plugin.checks.subject import Subject
from rc_plugin.frames.flanges import Flange
from rc_plugin.frames.structure import BEAM, COLUMN
from rc_plugin.sections.core import core_of
from rc_plugin.standards.rows import Rows
from rc_plugin.standards.skeleton import Skeleton
from rc_plugin.terms import Term, given
from rc_plugin.unit_systems import LENGTH

_SLIVER = 1e-3  # m
ALONG = 0.866  # the cosine of 30°


@dataclass(eq=False, repr=False)
class MemberRows(Rows):
    skeleton: Skeleton

    @cached_property
    def clear_length(self) -> Term:
        lengths = self.skeleton.anatomy.clear_lengths[self.members]
        return given(self.symbols.get("lcl", "lcl"), lengths, LENGTH, "clear length")

    @property
    def is_beam(self) -> Flags:
        return self.skeleton.kinds[self.members] == BEAM

    @property
    def storeys(self) -> Integers:
        """The number of the storey in which each member starts, counted from the top of any rigid
        basement; a beam's is that above it."""
        anatomy = self.skeleton.anatomy
        levels = anatomy.structure.levels[
            anatomy.hubs.centres[self.skeleton.hubs[2 * self.members]]
        ]
        return anatomy.storey_indices(levels) + 1 - self.skeleton.buried


@dataclass(eq=False, repr=False)
class Ends(MemberRows):
    ends: Integers

    @classmethod
    def of(cls, skeleton: Skeleton, chosen: Flags, symbols: dict[str, str]) -> "Ends":
        """`chosen` is by end."""
        ends = np.flatnonzero(chosen)
        sections = [skeleton.end_sections[end] for end in ends.tolist()]
        places = [skeleton.places[element] for element in skeleton.end_elements[0][ends].tolist()]
        return cls(places, [s for s in sections if s], ends // 2, symbols, skeleton, ends)

    @property
    def joints(self) -> Integers:
        return self.skeleton.joints[self.ends]

    @property
    def directions(self) -> Floats:
        return self.skeleton.level_outward[self.ends]

    @cached_property
    def flanges(self) -> list[Flange | None]:
        return [self.skeleton.roles.flanges.get(place.tag or 0) for place in self.places]

    @property
    def slab_thickness(self) -> Term:
        return given("hf", [own.thickness if own else 0.0 for own in self.flanges], LENGTH, "slab")

    @property
    def slab_sides(self) -> Integers:
        return np.array([len(own.reaches) if own else 0 for own in self.flanges], dtype=np.int64)

    @cached_property
    def meets_column(self) -> Flags:
        """A beam's end at a column, as against a wall or a support."""
        columns = self.skeleton.columns_at[self.joints]
        is_column = (self.skeleton.kinds[columns // 2] == COLUMN) & (columns >= 0)
        return (is_column | (columns < 0)).all(axis=1) & (self.column_depth.value > 0)

    @cached_property
    def column_depth(self) -> Term:
        sizes = self.skeleton.column_sizes(self.joints, self.directions)
        return given("hc", sizes, LENGTH, "the column, along the beam")

    @cached_property
    def column_width(self) -> Term:
        across = np.cross(self.skeleton.up, self.directions)
        return given(
            "bc",
            self.skeleton.column_sizes(self.joints, across),
            LENGTH,
            "the column, across the beam",
        )

    @cached_property
    def eccentricity(self) -> Term:
        skeleton, columns = self.skeleton, self.skeleton.columns_at[self.joints]
        points = skeleton.structure.end_points[skeleton.end_elements]
        apart = points[self.ends] - points[np.where(columns[:, 0] >= 0, *columns.T)]
        across = np.einsum("ei,ei->e", apart, np.cross(skeleton.up, self.directions))
        return given("e", np.abs(across), LENGTH, "between the axes of beam and column")

    @cached_property
    def is_interior(self) -> Flags:
        """Whether another beam goes on beyond the joint."""
        return self._beams_beside[0]

    @cached_property
    def has_transverse_beam(self) -> Flags:
        return self._beams_beside[1]

    @cached_property
    def _beams_beside(self) -> Flags:
        rows, others = beam_pairs(self.skeleton, self.joints)
        along = np.einsum("pi,pi->p", self.directions[rows], self.skeleton.level_outward[others])
        found = np.zeros((2, len(self)), dtype=bool)
        found[0, rows[along < -ALONG]] = found[1, rows[np.abs(along) < ALONG]] = True
        return found


@dataclass(eq=False, repr=False)
class Pieces(MemberRows):
    """Stretches of one element with constant bars and hoops, between the faces of the joints."""

    elements: Integers
    reach: Floats  # (rows, 2): along the member, from the face of its first joint
    critical: Flags  # (rows, 2): whether it lies in the critical region at each end

    @classmethod
    def of(
        cls, skeleton: Skeleton, subject: Subject, chosen: Flags, symbols: dict[str, str]
    ) -> "Pieces":
        """Of the `chosen` members. Pieces without a cage of hoops are left to the omissions."""
        anatomy, sections, parts = skeleton.anatomy, [], [np.zeros((0, 3))]
        for stretch in subject.hooped_stretches:
            own = chosen[anatomy.member_of[stretch.elements]]
            if own.any() and core_of(stretch.upright):
                parts.append(np.c_[stretch.elements[own], stretch.bounds[own]])
                sections += [stretch.upright] * int(own.sum())
        table = np.vstack(parts)
        elements = table[:, 0].astype(np.int64)
        members, positions = anatomy.member_of[elements], anatomy.positions[elements]
        along = np.sort(positions[:, :1] + np.diff(positions) * table[:, 1:], axis=1)
        clear = anatomy.clear_lengths[members]
        reach = np.clip(along - anatomy.faces[members, :1], 0, clear[:, None])
        assert subject.critical_lengths is not None
        inside = np.c_[reach[:, 0], clear - reach[:, 1]] + _SLIVER
        hinges = np.where(skeleton.kinds.repeat(2) == BEAM, skeleton.is_framed, True).reshape(-1, 2)
        critical = (inside < subject.critical_lengths[members, None]) & hinges[members]
        kept = np.flatnonzero(np.diff(reach)[:, 0] > _SLIVER)
        return cls(
            [skeleton.places[element] for element in elements[kept].tolist()],
            [sections[row] for row in kept.tolist()],
            members[kept],
            symbols,
            skeleton,
            elements[kept],
            reach[kept],
            critical[kept],
        )

    @property
    def is_critical(self) -> Flags:
        return np.asarray(self.critical.any(axis=1))

    @property
    def distance_to_face(self) -> Floats:
        return np.minimum(self.reach[:, 0], self.clear_length.value - self.reach[:, 1]) + _SLIVER

    @cached_property
    def is_at_base(self) -> Flags:
        """In the critical region at the foot of a column that stands on no other, or on a floor
        that the ground or a rigid basement holds."""
        skeleton, hubs = self.skeleton, self.skeleton.anatomy.hubs
        below = skeleton.columns_at[skeleton.joints[2 * self.members], 0]
        is_column = (below >= 0) & (skeleton.kinds[below // 2] == COLUMN)
        grounded = hubs.supported.copy()
        for storey in skeleton.anatomy.storeys[: skeleton.buried][-1:]:
            grounded[hubs.of_node[storey.heads]] = True
        return self.critical[:, 0] & (~is_column | grounded[skeleton.hubs[2 * self.members]])

    def fractions(self, reach: Floats) -> Floats:
        """Of each row's element, for rows of distances from the first face."""
        anatomy = self.skeleton.anatomy
        positions = anatomy.positions[self.elements]
        along = reach + anatomy.faces[self.members, :1] - positions[:, :1]
        return np.clip(along / np.diff(positions), 0, 1)


def beam_pairs(skeleton: Skeleton, joints: Integers) -> tuple[Integers, Integers]:
    """Each position in `joints` with each end of a beam that meets it."""
    ends = np.flatnonzero(skeleton.kinds.repeat(2) == BEAM)
    ends = ends[np.argsort(skeleton.joints[ends], kind="stable")]
    first, last = (np.searchsorted(skeleton.joints[ends], joints, s) for s in ("left", "right"))
    rows = np.repeat(np.arange(len(joints)), last - first)
    return rows, ends[np.arange(len(rows)) - (np.cumsum(last - first) - last)[rows]]
