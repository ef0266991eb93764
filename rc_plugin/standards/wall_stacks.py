"""Whole walls: the members of kind "wall" that stand on one another."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rc_plugin.arrays import Flags, Floats, Integers, normalised
from rc_plugin.frames.cuts import wall_name
from rc_plugin.frames.structure import WALL
from rc_plugin.sections.section import Section
from rc_plugin.sections.wall_layout import WallLayout, WallLeg, wall_layout
from rc_plugin.standards.skeleton import Skeleton

_FOOTING = 0.3  # m
_ALONG = 0.5  # the cosine of 60°


@dataclass(frozen=True, eq=False, repr=False)
class Stack:
    """From the bottom up. Its two ways are along its longest leg and across that."""

    skeleton: Skeleton
    members: Integers
    elements: Integers

    @property
    def name(self) -> str:
        return wall_name(self.skeleton.places[self.elements[0]].name)

    @property
    def tags(self) -> tuple[int, ...]:
        return tuple(self.skeleton.structure.element_tags[self.elements].tolist())

    @cached_property
    def sections(self) -> list[Section]:
        return [self.skeleton.structure.sections[tag] for tag in self.tags]

    @cached_property
    def layouts(self) -> list[WallLayout]:
        return [layout for section in self.sections if (layout := wall_layout(section))]

    @cached_property
    def levels(self) -> Floats:
        """(elements, 2): of the foot and the head of each."""
        structure = self.skeleton.structure
        return np.sort(structure.end_points[self.elements, :, structure.vertical], axis=1)

    @property
    def height(self) -> float:
        return float(np.ptp(self.levels))

    @cached_property
    def ways(self) -> Floats:
        """(2, 3), in global axes."""
        longest = max(self.layouts[0].legs, key=lambda leg: leg.length)
        first = self._in_plan(longest.plan.direction)
        return np.array([first, np.cross(self.skeleton.up, first)])

    def legs_along(self, direction: Floats) -> list[WallLeg]:
        """At its foot."""
        legs = self.layouts[0].legs
        return [leg for leg in legs if abs(self._in_plan(leg.plan.direction) @ direction) > _ALONG]

    def length_along(self, direction: Floats) -> float:
        """Of the longest of those; zero where there is none."""
        return max((leg.length for leg in self.legs_along(direction)), default=0.0)

    @cached_property
    def outline(self) -> Floats:
        """The corners at its foot, in global axes."""
        structure, first = self.skeleton.structure, self.elements[0]
        return structure.end_points[first, 0] + self.sections[0].corners @ structure.axes[first, 1:]

    @property
    def is_coupled(self) -> bool:
        beams = self.skeleton.anatomy.coupling_beams
        return bool(np.isin([beam.walls for beam in beams], self.elements).any())

    @property
    def is_excluded(self) -> bool:
        return bool(self.skeleton.is_excluded[self.members].all())

    @property
    def is_founded(self) -> bool:
        """Whether it stands on a support, on the ground or on another wall."""
        structure, hubs = self.skeleton.structure, self.skeleton.anatomy.hubs
        foot, level = self.skeleton.hubs[2 * self.members[0]], self.levels.min()
        if hubs.propped[foot] or level < structure.levels[structure.ends].min() + _FOOTING:
            return True
        point = self.outline.mean(axis=0) * (1 - self.skeleton.up) + level * self.skeleton.up
        return any(
            np.linalg.norm(ends - point, axis=1).min() < np.hypot(own.width, own.height) / 2
            for kind, ends, place in zip(
                structure.kinds, structure.end_points, self.skeleton.places, strict=True
            )
            if kind == WALL and (own := place.section)
            if ends[:, structure.vertical].min() < level - _FOOTING
        )

    def _in_plan(self, direction: Floats) -> Floats:
        way = direction @ self.skeleton.structure.axes[self.elements[0], 1:]
        return normalised(way * (1 - self.skeleton.up))


def primary_walls(skeleton: Skeleton) -> list[Stack]:
    """Those that resist the earthquake, and whose sections all have the shape of a wall."""
    stacks = []
    for members in map(list, skeleton.anatomy.wall_stacks):
        elements = [own for member in members for own in skeleton.anatomy.members[member].elements]
        stack = Stack(skeleton, np.array(members), np.array(elements))
        is_primary = skeleton.is_concrete[members].all() and skeleton.resists[members].any()
        if is_primary and len(stack.layouts) == len(elements):
            stacks.append(stack)
    return stacks


def elements_of(skeleton: Skeleton, stacks: list[Stack]) -> Flags:
    flags = np.zeros(len(skeleton.structure.kinds), dtype=bool)
    for stack in stacks:
        flags[stack.elements] = True
    return flags
