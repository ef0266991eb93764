"""Shear when both ends of a member reach their strength, against the hoops along it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from rc_plugin.arrays import Flags, Floats, Integers, normalised
from rc_plugin.capacity.rules import Rules
from rc_plugin.capacity.shear import shear_capacity
from rc_plugin.checks.findings import SEISMIC, Finding, compare, worst_of_each
from rc_plugin.checks.shear import SHEARING
from rc_plugin.checks.subject import Subject
from rc_plugin.frames.anatomy.zones import TO_UPRIGHT
from rc_plugin.frames.states import MY, MZ, VY, VZ, N
from rc_plugin.frames.structure import BEAM
from rc_plugin.standards.building import Building
from rc_plugin.standards.joint_rows import Sways, peaks_along
from rc_plugin.standards.member_rows import Pieces
from rc_plugin.standards.strengths import HOGGING, SAGGING, column_strength, column_strengths
from rc_plugin.terms import Term, Working, given
from rc_plugin.unit_systems import FORCE, MOMENT

CAPACITY_SHEAR = "capacity shear"
_HAIR = 1e-9


@dataclass(frozen=True, eq=False, repr=False)
class Hinged:
    """Rows of a piece of a member and one way of swaying. `ends` has the member's two."""

    building: Building
    pieces: Pieces
    rows: Integers  # in `pieces`
    axes: Integers  # of the shear in the section: 0 for y, 1 for z
    analysed: Floats  # the peak shear of the earthquake alone
    gravity: Floats  # that of gravity, as analysed

    @cached_property
    def ends(self) -> Integers:
        return 2 * self.pieces.members[self.rows, None] + np.arange(2)

    @property
    def is_critical(self) -> Flags:
        return self.pieces.is_critical[self.rows]

    def of_pieces(self, term: Term) -> Term:
        return term.rows(self.rows)

    @property
    def analysed_shears(self) -> tuple[Term, Term]:
        return (
            given("Vg", np.abs(self.gravity), FORCE, "shear of gravity in the analysis"),
            given("VE", self.analysed, FORCE, "shear of the earthquake in the analysis"),
        )

    def against_hoops(
        self,
        demand: Term,
        clause: str,
        *,
        hoops_alone: ArrayLike = False,
        cot_theta: ArrayLike = 2.5,
    ) -> list[Finding]:
        """The worst row of each member. The resistance is that under the least compression."""
        pieces, count, found = self.pieces, len(self.rows), []
        sections, numbers = pieces.distinct
        keys = np.c_[
            numbers[self.rows],
            self.axes,
            np.broadcast_to(hoops_alone, count),
            np.broadcast_to(cot_theta, count),
        ]
        compression = self.of_pieces(self.building.least_compression(pieces))
        distinct, groups = np.unique(keys, axis=0, return_inverse=True)
        for group, (number, axis, alone, cot) in enumerate(distinct.tolist()):
            own = np.flatnonzero(groups.ravel() == group)
            capacity = shear_capacity(sections[int(number)], self.building.rules, cot_theta=cot)
            if capacity is None:
                continue
            resistance = capacity.z if axis else capacity.y
            resistance = resistance._replace(ceiling=resistance.floor) if alone else resistance
            symbol = self.building.symbols.get("VRd", "VRd")
            found += compare(
                CAPACITY_SHEAR,
                [pieces.places[row] for row in self.rows[own].tolist()],
                demand.rows(own),
                resistance.term(compression.rows(own)).named(symbol, "resistance"),
                clause=clause,
                situation=SEISMIC,
                notes=[resistance.limit] * len(own),
            )
        return worst_of_each(found)


@dataclass(frozen=True, eq=False, repr=False)
class HingedBeams(Hinged):
    """At both ends of each piece, in each sense and each seismic combination."""

    hogs_first: Flags
    simple: Floats  # the shear of gravity on the clear span simply supported, along the sway's
    simple_at_face: Floats  # the same at the nearer face

    @classmethod
    def of(cls, building: Building) -> "HingedBeams":
        pieces, anatomy = building.beams, building.skeleton.anatomy
        elements = pieces.elements.repeat(2)
        at = pieces.fractions(pieces.reach + np.array([_HAIR, -_HAIR])).ravel()
        senses = np.sign(np.diff(anatomy.positions[elements]))[:, 0]
        members, blocks = pieces.members.repeat(2), []
        nearer = (pieces.reach.ravel() > anatomy.clear_lengths[members] / 2).astype(np.int64)
        for subject in building.seismic.values():
            shears = building.upright(subject, elements, at, SHEARING)
            gravity, peaks = senses * shears.centre[:, 2], shears.peaks[:, 2]
            faces = _at_faces(building, subject)
            of_moments = np.diff(faces[..., 0])[members, 0] / anatomy.clear_lengths[members]
            simple = np.c_[gravity, faces[members, nearer, 1]] - of_moments[:, None]
            blocks += [np.c_[peaks, gravity, way * simple, 0 * peaks + way] for way in (-1, 1)]
        analysed, gravity, simple, at_face, way = np.vstack(blocks).T
        rows = np.tile(np.arange(len(pieces)).repeat(2), len(blocks))
        return cls(
            building, pieces, rows, 0 * rows + 1, analysed, gravity, way < 0, simple, at_face
        )

    @property
    def opposite(self) -> Integers:
        """The row of the same place and combination in the other sense."""
        return np.arange(len(self.rows)).reshape(-1, 2, 2 * len(self.pieces) or 1)[:, ::-1].ravel()

    @property
    def simple_shear(self) -> Term:
        return given("V0", self.simple, FORCE, "of gravity, on the clear span simply supported")

    def is_mostly(self, sway: Term) -> Flags:
        """Whether that shear is half or more of the greatest at the nearer face."""
        return np.asarray(sway.value >= np.abs(self.simple_at_face))

    def moments(self, rules: Rules, symbol: str) -> tuple[Term, Term]:
        """Of the hinges at the first end and at the last. An end that another beam bears, or a
        kink, forms none: it has its moment of the analysis (EN 1998-1, 5.4.2.2(3))."""
        building, skeleton = self.building, self.building.skeleton
        elements, turned = skeleton.end_elements[0], np.zeros((len(skeleton.hubs), 2))
        ends = np.flatnonzero(skeleton.primary(BEAM).repeat(2) & ~skeleton.is_framed)
        turns = skeleton.anatomy.quarter_turns[elements[ends]]
        for envelopes in building.end_envelopes if len(ends) else ():
            own = envelopes[ends].mapped(TO_UPRIGHT[turns])
            gravity, peaks = own.centre[:, 1], own.peaks[:, 1]
            turned[ends] = np.maximum(turned[ends], np.c_[peaks + gravity, peaks - gravity])
        strengths = building.beam_strengths(rules) + turned

        def at(side: int) -> Term:
            senses = np.where(self.hogs_first == (side == 0), HOGGING, SAGGING)
            name, values = f"{symbol},{side + 1}", strengths[self.ends[:, side], senses]
            working = partial(self._moment_working, rules, side, name, values)
            return given(name, values, MOMENT).worked_by(working)

        return at(0), at(1)

    def _moment_working(
        self, rules: Rules, side: int, symbol: str, values: Floats, row: int
    ) -> list[Term]:
        end = int(self.ends[row, side])
        sense = HOGGING if self.hogs_first[row] == (side == 0) else SAGGING
        if not self.building.beam_strengths(rules)[end, sense]:
            return [given(symbol, values[row], MOMENT, "of the analysis: no hinge forms there")]
        return [self.building.beam_strength(rules, end, sense, symbol)]

    def joint_sums(self, rules: Rules, side: int) -> tuple[Term, Term]:
        """At one end: the beams' strengths together, and the columns' greatest. Those of a wall
        or a support have no limit, and a column that only stands on the beam sets none."""
        skeleton, hogs = self.building.skeleton, self.hogs_first == (side == 0)
        keys, rows = np.unique(2 * self.ends[:, side] + hogs, return_inverse=True)
        ways = skeleton.level_outward[keys // 2] * np.where(keys % 2, 1, -1)[:, None]
        sways = Sways(self.building, skeleton.joints[keys // 2], ways)
        columns = sways.column_moments(rules)[..., 1].sum(axis=1)
        limited = sways.has_known_columns & ~skeleton.is_clamped(keys // 2, ways)
        is_propped = skeleton.anatomy.hubs.propped[skeleton.hubs[keys // 2]]
        limited &= (sways.columns[:, 0] >= 0) | is_propped
        beams = given(f"ΣMRb,{side + 1}", np.add(*sways.beam_moments(rules)), MOMENT)
        most = given(f"ΣMRc,{side + 1}", np.where(limited, columns, np.inf), MOMENT)
        return (
            beams.worked_by(partial(sways.sum_of_beams, rules, "MRb", side + 1)).rows(rows),
            most.worked_by(partial(sways.sum_of_columns, rules, "MRc", side + 1)).rows(rows),
        )


@dataclass(frozen=True, eq=False, repr=False)
class HingedColumns(Hinged):
    """Along each axis of the section that the model has."""

    @classmethod
    def of(cls, building: Building) -> "HingedColumns":
        pieces = building.columns
        axes = [1] if building.skeleton.structure.dimensions == 2 else [0, 1]
        at = pieces.fractions(pieces.reach).mean(axis=1)
        shears = [
            building.envelopes(s, pieces.elements, at, SHEARING) for s in building.seismic.values()
        ]
        gravity = np.abs([own.centre[:, 1:] for own in shears]).max(axis=0)
        rows, along = np.tile(np.arange(len(pieces)), len(axes)), np.repeat(axes, len(pieces))
        return cls(
            building, pieces, rows, along, shears[0].peaks[rows, 1 + along], gravity[rows, along]
        )

    @cached_property
    def directions(self) -> Floats:
        skeleton = self.building.skeleton
        ways = skeleton.structure.axes[self.pieces.elements[self.rows], 1 + self.axes]
        return normalised(ways * (1 - skeleton.up))

    @cached_property
    def ends(self) -> Integers:
        return np.column_stack([ends for ends, _ in self._reached])

    @property
    def clear_length(self) -> Term:
        """Between what holds the column along each row's direction."""
        own = self.pieces.clear_length
        lengths = own.value[self.rows] + sum(added for _, added in self._reached)
        return replace(own, value=lengths)

    @cached_property
    def _reached(self) -> list[tuple[Integers, Floats]]:
        feet = 2 * self.pieces.members[self.rows]
        return [self.building.skeleton.far_ends(feet + side, self.directions) for side in (0, 1)]

    def moment(self, rules: Rules, side: int, symbol: str) -> Term:
        """The greatest strength over the range of axial force, at an end that can be held."""
        building, ends = self.building, self.ends[:, side]
        skeleton = building.skeleton
        strengths = column_strengths(skeleton, rules, ends, self.directions, building.axial_ranges)
        held = skeleton.is_held(ends, self.directions)
        name = f"{symbol},{side + 1}"
        working = partial(self._moment_working, rules, side, name, held)
        return given(name, strengths[:, 1] * held, MOMENT).worked_by(working)

    def _moment_working(
        self, rules: Rules, side: int, symbol: str, held: Flags, row: int
    ) -> list[Term]:
        if not held[row]:
            return [given(symbol, 0.0, MOMENT, f"nothing bends its {('foot', 'head')[side]}")]
        building, end = self.building, int(self.ends[row, side])
        found = building.skeleton, rules, end, self.directions[row], building.axial_ranges
        return [column_strength(*found, symbol, most=True)]

    def column_moments(self, rules: Rules, side: int, symbol: str) -> Term:
        """The greatest strengths of both columns at a joint, together."""
        sways = self.sways(side)
        both = given(f"Σ{symbol},{side + 1}", sways.column_moments(rules)[..., 1].sum(1), MOMENT)
        return both.worked_by(partial(sways.sum_of_columns, rules, symbol, side + 1))

    def sways(self, side: int, sense: int = 1) -> Sways:
        joints = self.building.skeleton.joints[self.ends[:, side]]
        return Sways(self.building, joints, sense * self.directions)

    def beam_moments(self, rules: Rules, side: int, symbol: str) -> tuple[Term, Flags]:
        """The beams' strengths together in the worse sense, and whether they bound the column's
        moment: at a foundation, a wall or a slab, or beside an unknown beam, they do not."""
        skeleton, ends, sways = self.building.skeleton, self.ends[:, side], self.sways(side)
        senses = sways, self.sways(side, -1)
        each = np.array([np.add(*own.beam_moments(rules)) for own in senses])
        sums = each.max(axis=0)
        unknown = (~skeleton.is_concrete | skeleton.is_secondary).repeat(2).astype(np.float64)
        bounds = (sums > 1e-6) & (np.add(*sways.of_beams(unknown, unknown)) < 1e-6)
        bounds &= sways.has_known_columns & ~skeleton.is_clamped(ends, self.directions)
        bounds &= ~skeleton.is_pinned(ends, self.directions)
        bounds &= (sways.columns[:, 0] >= 0) & (skeleton.anatomy.hubs.slab[skeleton.hubs[ends]] < 0)
        workings = [partial(own.sum_of_beams, rules, symbol, side + 1) for own in senses]
        total = given(f"Σ{symbol},{side + 1}", sums, MOMENT)
        return total.worked_by(partial(_of_greatest, workings, each)), bounds

    def share(self, side: int) -> Term:
        """This column's part of the moments that the earthquake puts into both at its joint."""
        skeleton, pair = self.building.skeleton, self.sways(side).columns
        about = np.cross(skeleton.up, self.directions)
        local = skeleton.in_section(pair, about[:, None]).reshape(-1, 2)
        envelopes = self.building.end_envelopes[0][pair.ravel()]
        peaks = peaks_along(envelopes, local)
        peaks = (peaks.reshape(-1, 2) + 1e-12) * (pair >= 0)
        own = peaks[:, 1 - side] / peaks.sum(axis=1)
        return given(f"k{side + 1}", own, meaning="its share of the joint's moment in the analysis")


def _of_greatest(workings: Sequence[Working], values: Floats, row: int) -> Sequence[Term]:
    return workings[int(values[:, row].argmax())](row)


def _at_faces(building: Building, subject: Subject) -> Floats:
    """(members, 2, 2): the hogging moment of gravity at each face, and its slope."""
    skeleton = building.skeleton
    anatomy, structure = skeleton.anatomy, skeleton.structure
    faces = np.c_[anatomy.faces[:, 0] + _HAIR, anatomy.lengths - anatomy.faces[:, 1] - _HAIR]
    own = np.flatnonzero(anatomy.member_of >= 0)
    members, (start, end) = anatomy.member_of[own], anatomy.positions[own].T
    at = (faces[members] - start[:, None]) / (end - start)[:, None]
    rows, sides = np.nonzero((at >= 0) & (at <= 1))
    forces = subject.response.gravity.section_forces(structure.lengths, own[rows], at[rows, sides])
    turns, found = TO_UPRIGHT[anatomy.quarter_turns[own[rows]]], np.zeros((len(faces), 2, 2))
    moments = np.einsum("ei,ei->e", turns[:, 1], forces[:, 0, [N, MY, MZ]])
    shears = np.einsum("ei,ei->e", turns[:, 2], forces[:, 0, [N, VY, VZ]])
    slopes = np.sign(end - start)[rows] * shears
    found[members[rows], sides] = np.c_[moments, slopes]
    return found
