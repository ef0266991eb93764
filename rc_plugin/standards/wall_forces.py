"""The forces of primary walls over their height, and what their sections can develop."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import shapely

from rc_plugin.arrays import Flags, Floats, Integers, normalised
from rc_plugin.capacity.rules import Rules
from rc_plugin.capacity.searches import FACTOR, STRAIN
from rc_plugin.capacity.solver import solver_for
from rc_plugin.checks.core_torsion import leg_envelopes
from rc_plugin.checks.shear import SHEARING
from rc_plugin.checks.storeys import amplifications
from rc_plugin.seismic.envelopes import Envelope
from rc_plugin.standards.building import Building
from rc_plugin.standards.strengths import column_strength, column_strengths
from rc_plugin.standards.wall_rows import Edges, Legs
from rc_plugin.standards.wall_stacks import Stack, primary_walls
from rc_plugin.terms import Term, given, greatest, where
from rc_plugin.unit_systems import FORCE, LENGTH, MOMENT

SLENDER = 2.0  # hw over lw, in all three standards
_HAIR = 1e-3  # m


@dataclass(frozen=True, eq=False, repr=False)
class WallForces:
    """Stations are the foot and the head of each element, wall after wall from the bottom up.

    Arrays by station or by wall have a column for each of the wall's two ways.
    """

    building: Building
    stacks: list[Stack]

    @classmethod
    def of(cls, building: Building) -> "WallForces":
        walls = primary_walls(building.skeleton)
        return cls(building, [own for own in walls if all(s.hoops for s in own.sections)])

    @cached_property
    def elements(self) -> Integers:
        return np.concatenate([stack.elements for stack in self.stacks]).repeat(2)

    @cached_property
    def walls(self) -> Integers:
        return np.arange(len(self.stacks)).repeat([2 * len(own.elements) for own in self.stacks])

    @cached_property
    def levels(self) -> Floats:
        return np.concatenate([stack.levels.ravel() for stack in self.stacks])

    @cached_property
    def at(self) -> Floats:
        structure = self.building.skeleton.structure
        ends = structure.end_points[self.elements, :, structure.vertical]
        return np.abs(ends - self.levels[:, None]).argmin(axis=1).astype(np.float64)

    @cached_property
    def plan_ways(self) -> Floats:
        """(walls, 2, 3), in global axes."""
        return np.array([stack.ways for stack in self.stacks])

    @cached_property
    def ways(self) -> Floats:
        """(stations, 2, 2): each way of the wall as (y, z) in the section."""
        axes = self.building.skeleton.structure.axes[self.elements, 1:]
        return normalised(self.plan_ways[self.walls] @ axes.swapaxes(1, 2))

    @cached_property
    def turns(self) -> Floats:
        """(stations, 3, 3): from (N, My, Mz) to N and the moment that stretches each way."""
        turns = np.zeros((len(self.elements), 3, 3))
        turns[:, 0, 0], turns[:, 1:, 1:] = 1, self.ways[..., ::-1] * [1, -1]
        return turns

    @cached_property
    def envelopes(self) -> list[Envelope]:
        """Of (N, My, Mz), in each seismic combination."""
        subjects = self.building.seismic.values()
        return [self.building.envelopes(subject, self.elements, self.at) for subject in subjects]

    @cached_property
    def peaks(self) -> Floats:
        """(stations, 3): of the earthquake's axial force and of its moment each way."""
        return self.envelopes[0].mapped(self.turns).peaks

    @cached_property
    def gravity_moments(self) -> Floats:
        return np.abs([own.mapped(self.turns).centre[:, 1:] for own in self.envelopes]).max(axis=0)

    @cached_property
    def shears(self) -> Floats:
        """The earthquake's, in the whole section."""
        turns = np.zeros((len(self.elements), 3, 3))
        turns[:, 1:, 1:] = self.ways
        shears = self.building.envelopes(self.building.first, self.elements, self.at, SHEARING)
        return shears.mapped(turns).peaks[:, 1:]

    @cached_property
    def bases(self) -> Integers:
        """By wall: the station of its hinge, which a stiff basement lifts above its foot."""
        skeleton, found = self.building.skeleton, []
        is_foot = np.isin(self.elements, skeleton.end_elements[0][::2])
        is_foot[1::2] = False
        for wall, stack in enumerate(self.stacks):
            is_low = self.levels < stack.levels.min() + stack.height / 3 + _HAIR
            own = np.flatnonzero((self.walls == wall) & is_foot & is_low)
            found.append(own[np.hypot(*self.peaks[own, 1:].T).argmax()])
        return np.array(found)

    @cached_property
    def heights(self) -> Floats:
        """By wall: above its base."""
        return np.array([stack.levels.max() for stack in self.stacks]) - self.levels[self.bases]

    @cached_property
    def rises(self) -> Floats:
        """By station: above the base of its wall."""
        return self.levels - self.levels[self.bases][self.walls]

    @cached_property
    def lengths(self) -> Floats:
        """By wall: zero across a plane one."""
        return np.array([[own.length_along(way) for way in own.ways] for own in self.stacks])

    @cached_property
    def is_slender(self) -> Flags:
        """By wall."""
        return (self.lengths > 0) & (self.heights[:, None] > SLENDER * self.lengths + _HAIR)

    @cached_property
    def legs(self) -> Legs:
        return Legs.of(self.building.skeleton, self.elements[::2], self.building.symbols)

    @property
    def base_legs(self) -> Integers:
        """By wall: the first of `legs` at its base."""
        return np.searchsorted(self.feet(self.legs), self.bases)

    def feet(self, rows: Legs) -> Integers:
        """The lower station of each row."""
        stations = np.zeros(len(self.building.skeleton.structure.kinds), dtype=np.int64)
        stations[self.elements[::2]] = np.arange(0, len(self.elements), 2)
        return stations[rows.elements]

    def walls_of(self, rows: Legs) -> Integers:
        return self.walls[self.feet(rows)]

    def ways_of(self, rows: Legs) -> Integers:
        """The way of its wall in which each row's leg runs most nearly."""
        directions = np.array([part.leg.plan.direction for part in rows.parts])
        return np.abs(np.einsum("rwi,ri->rw", self.ways[self.feet(rows)], directions)).argmax(1)

    def by_way(self, rows: Legs, values: np.ndarray) -> np.ndarray:
        """From values by wall and way."""
        return values[self.walls_of(rows), self.ways_of(rows)]

    def greatest_by_way(self, rows: Legs, values: np.ndarray) -> Floats:
        """The reverse: the greatest of its rows for each wall and way, and at least zero."""
        found = np.zeros((len(self.stacks), 2))
        np.maximum.at(found, (self.walls_of(rows), self.ways_of(rows)), values)
        return found

    def at_rows(self, rows: Legs, values: Floats) -> Floats:
        """From values by station and way: the greater of each row's two."""
        feet, ways = self.feet(rows), self.ways_of(rows)
        return np.maximum(values[feet, ways], values[feet + 1, ways])

    def starts_below(self, rows: Legs, heights: Floats) -> Flags:
        """Whether each row reaches into its own height above the base."""
        return self.rises[self.feet(rows)] < heights - _HAIR

    def height(self, rows: Legs) -> Term:
        return given("hw", self.heights[self.walls_of(rows)], LENGTH, "height of the wall")

    @cached_property
    def leg_shears(self) -> tuple[Term, Term]:
        """Of gravity and of the earthquake in each of `legs`, with any torsion."""
        legs, found = self.legs, np.zeros((2, len(self.legs)))
        for part, rows in legs.groups:
            shares = part.layout.twisted_shares[part.number]
            if legs.skeleton.structure.dimensions == 2:
                shares = np.append(part.layout.shear_shares[part.number], 0.0)
            elements, at = legs.elements[rows].repeat(2), np.tile([0.0, 1.0], len(rows))
            for subject in self.building.seismic.values():
                own = leg_envelopes(subject.response, elements, at, shares)
                shears = abs(own.centre[:, 1]), own.peaks[:, 1] * amplifications(subject)[elements]
                found[:, rows] = np.maximum(found[:, rows], np.reshape(shears, (2, -1, 2)).max(2))
        return (
            given("Vg", found[0], FORCE, "shear of gravity in the analysis"),
            given("VE", found[1], FORCE, "shear of the earthquake in the analysis"),
        )

    @cached_property
    def leg_shares(self) -> Floats:
        """Of the whole section's shear in the way of each of `legs`."""
        legs = self.legs
        shares = np.array([part.layout.shear_shares[part.number] for part in legs.parts])
        ways = self.ways[self.feet(legs), self.ways_of(legs)]
        return np.abs(np.einsum("ri,ri->r", shares, ways))

    def raised_shear(self, applies: Flags) -> Term:
        """The earthquake's shear in each of `legs`. Where it `applies`, it is at least on a line
        from that at a third of the height to half that of the base at the top."""
        lines = np.zeros_like(self.shears)
        for wall, (base, height) in enumerate(zip(self.bases, self.heights, strict=True)):
            own = np.flatnonzero(self.walls == wall)
            third = own[np.flatnonzero(self.rises[own[1::2]] > height / 3 - _HAIR)[0] * 2]
            top = np.maximum(self.shears[own[-1]], self.shears[base] / 2)
            along = np.clip(1.5 * self.rises[own] / height - 0.5, 0, 1)[:, None]
            line = self.shears[third] + along * (top - self.shears[third])
            lines[own] = line * (self.rises[own] > height / 3 + _HAIR)[:, None]
            lines[own[::2]] = line[::2] * lines[own[1::2]].any(axis=1, keepdims=True)
        values = self.leg_shares * self.at_rows(self.legs, lines)
        line = given("VE,env", values, FORCE, "on the envelope for the upper two thirds")
        analysed = self.leg_shears[1]
        return where(applies & (values > 0), greatest(analysed, line), analysed)

    def base_moment(self, rows: Legs, symbol: str) -> Term:
        moments = (self.peaks[:, 1:] + self.gravity_moments)[self.bases].clip(1e-6)
        return given(symbol, self.by_way(rows, moments), MOMENT, "at the base, in the analysis")

    def base_strength(self, rows: Legs, rules: Rules, symbol: str, *, most: bool) -> Term:
        """In either sense, and over the range of axial force."""
        feet = 2 * self.building.skeleton.anatomy.member_of[self.elements[self.bases]]
        values = self.strengths(rules, feet, np.arange(len(feet)))[..., int(most)]
        working = partial(self._base_working, rows, rules, symbol, most, feet)
        return given(symbol, self.by_way(rows, values), MOMENT).worked_by(working)

    def _base_working(
        self, rows: Legs, rules: Rules, symbol: str, most: bool, feet: Integers, row: int
    ) -> list[Term]:
        building, wall = self.building, self.walls_of(rows)[row]
        way = self.plan_ways[wall, self.ways_of(rows)[row]]
        found = building.skeleton, rules, int(feet[wall]), way, building.axial_ranges
        return [column_strength(*found, symbol, most=most)]

    def strengths(self, rules: Rules, ends: Integers, walls: Integers) -> Floats:
        """(ends, way, least or greatest), for ends of members of these walls."""
        building, ways = self.building, self.plan_ways[walls]
        found = column_strengths(
            building.skeleton, rules, ends.repeat(2), ways.reshape(-1, 3), building.axial_ranges
        )
        return found.reshape(-1, 2, 2)

    def compression_depth(self, edges: Edges, rules: Rules, compression: Term, symbol: str) -> Term:
        """From each edge to the neutral axis, when bending crushes that edge."""
        depths, planes = np.zeros(len(edges)), np.zeros((len(edges), 3))
        for part, rows in edges.groups:
            (y, z), (out_y, out_z) = part.tip, part.outward
            starts = np.outer(-compression.value[rows], [1.0, 0, 0])
            ways = np.tile([0.0, -out_z, out_y], (len(rows), 1))
            exits = solver_for(part.section, rules).ray_exits(starts, ways)
            planes[rows] = exits[:, STRAIN]
            strain, ky, kz = planes[rows].T
            own = -(strain + ky * z - kz * y) / (kz * out_y - ky * out_z).clip(1e-12)
            depths[rows] = np.where(exits[:, FACTOR] > 0, own, np.inf).clip(0, part.leg.length)
        depth = given(symbol, depths, LENGTH, "depth of the neutral axis at the resistance")
        return depth.worked_by(partial(_depth_working, edges, rules, planes, compression, depth))

    def edge_stresses(self, edges: Edges) -> Floats:
        """The greatest compression at each edge of the gross, elastic section."""
        weights, feet = np.zeros((len(edges), 3)), self.feet(edges)
        for part, rows in edges.groups:
            weights[rows] = -np.linalg.solve(part.section.moments, [1, part.tip[1], -part.tip[0]])
        reached = [own[feet + end].extreme(weights) for own in self.envelopes for end in (0, 1)]
        return np.einsum("cri,ri->cr", reached, weights).max(axis=0)

    def design_moments(self, shifts: Floats) -> Floats:
        """The earthquake's, by station: in slender walls the straight envelope of the analysis,
        moved up by `shifts`, which are by wall."""
        found = self.peaks[:, 1:].copy()
        for wall, way in np.argwhere(self.is_slender):
            own = np.flatnonzero((self.walls == wall) & (self.rises > -_HAIR))
            rises, moments = _straightened(self.rises[own], found[own, way])
            found[own, way] = np.interp(self.rises[own] - shifts[wall, way], rises, moments)
        return found


def _depth_working(
    edges: Edges, rules: Rules, planes: Floats, compression: Term, depth: Term, row: int
) -> list[Term]:
    from rc_plugin.checks.working.strength import depth_steps

    solver = solver_for(edges.parts[row].section, rules)
    steps = depth_steps(solver, planes[row], -compression.at(row), depth.at(row))
    return [given(depth.symbol, depth.at(row), LENGTH, depth.meaning).shown_by(steps)]


def _straightened(rises: Floats, moments: Floats) -> tuple[Floats, Floats]:
    """The corners of the lowest line over a diagram that neither sags nor grows with height."""
    falling = np.maximum.accumulate(moments[::-1])[::-1]
    corners = np.r_[np.c_[rises, falling], [(rises[0], -1.0), (rises[-1], -1.0)]]
    hull = shapely.get_coordinates(shapely.multipoints(corners).convex_hull)
    hull = hull[hull[:, 1] >= 0]
    levels = np.unique(hull[:, 0])
    return levels, np.array([hull[hull[:, 0] == level, 1].max() for level in levels])
