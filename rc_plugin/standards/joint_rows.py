"""Joints in a sway: what their beams deliver, and what their columns can take."""

import operator
from dataclasses import dataclass, replace
from functools import cached_property, partial, reduce

import numpy as np

from rc_plugin.arrays import Flags, Floats, Integers
from rc_plugin.capacity.rules import Rules
from rc_plugin.checks.findings import SEISMIC, Finding, compare
from rc_plugin.checks.shear import SHEARING
from rc_plugin.frames.structure import BEAM, COLUMN
from rc_plugin.sections.section import Section
from rc_plugin.seismic.combination import AXES
from rc_plugin.seismic.envelopes import Envelope
from rc_plugin.standards.building import Building
from rc_plugin.standards.member_rows import ALONG, Ends, beam_pairs
from rc_plugin.standards.strengths import HOGGING, SAGGING, column_strength, column_strengths
from rc_plugin.terms import Term, given, where
from rc_plugin.unit_systems import AREA, FORCE, LENGTH, MOMENT

BELOW, ABOVE = 0, 1
STRONG_COLUMN, JOINT_SHEAR = "strong column", "joint"
_SIDES, _SENSES = ("below", "above"), ("hog", "sag")
_SQUARE = 1e-7  # a cosine this near to 0 or to 1 is taken as that on a sheet


@dataclass(frozen=True, eq=False, repr=False)
class Sways:
    """Rows of a joint and a level direction. The beams ahead of the joint hog and the others sag,
    each as far as it lies along that direction."""

    building: Building
    joints: Integers
    directions: Floats

    @cached_property
    def pairs(self) -> tuple[Integers, Integers, Floats]:
        """Each row with each beam end there, and the cosine between them."""
        skeleton = self.building.skeleton
        rows, ends = beam_pairs(skeleton, self.joints)
        return (
            rows,
            ends,
            np.einsum("pi,pi->p", self.directions[rows], skeleton.level_outward[ends]),
        )

    def of_beams(self, hogging: Floats, sagging: Floats) -> tuple[Floats, Floats]:
        """The sums over the beams that hog and over those that sag, of values by end."""
        rows, ends, along = self.pairs
        first, second = (
            np.bincount(rows, values[ends] * np.maximum(sense * along, 0), len(self.joints))
            for values, sense in ((hogging, 1), (sagging, -1))
        )
        return first.astype(np.float64), second.astype(np.float64)

    def beam_moments(self, rules: Rules) -> tuple[Floats, Floats]:
        return self.of_beams(*self.building.beam_strengths(rules).T)

    @cached_property
    def columns(self) -> Integers:
        """(rows, 2): the end of the column below and of that above, or -1."""
        return self.building.skeleton.columns_at[self.joints]

    @cached_property
    def has_known_columns(self) -> Flags:
        """Whether all that stands there is a column whose strength is known."""
        skeleton = self.building.skeleton
        counts = (skeleton.is_concrete & (skeleton.kinds == COLUMN))[self.columns // 2]
        walled = skeleton.anatomy.hubs.walled[[joint.hub for joint in skeleton.anatomy.joints]]
        is_known = (counts | (self.columns < 0)).all(axis=1) & (self.columns >= 0).any(axis=1)
        return is_known & ~walled[self.joints]

    def column_moments(self, rules: Rules) -> Floats:
        """(rows, below or above, least or greatest), over the range of axial force."""
        rows, sides = np.nonzero((self.columns >= 0) & self.has_known_columns[:, None])
        building, found = self.building, np.zeros((len(self.joints), 2, 2))
        ends, directions = self.columns[rows, sides], self.directions[rows]
        found[rows, sides] = column_strengths(
            building.skeleton, rules, ends, directions, building.axial_ranges
        )
        return found

    def beam_terms(
        self, rules: Rules, row: int, sense: int, symbol: str, *, is_brief: bool
    ) -> list[tuple[int, Term]]:
        """What a sheet shows of one of `beam_moments`: each beam's end, and its part of it."""
        rows, ends, along = self.pairs
        shares, strengths = along * (1, -1)[sense], self.building.beam_strengths(rules)
        own = np.flatnonzero((rows == row) & (shares > _SQUARE) & (strengths[ends, sense] > 0))
        is_plain, found = len(own) == 1 and shares[own[0]] > 1 - _SQUARE, []
        for number, (end, share) in enumerate(zip(ends[own].tolist(), shares[own], strict=True)):
            name = symbol + "′" * (number + 1) * (not is_plain)
            term = self.building.beam_strength(rules, end, sense, name, is_brief=is_brief)
            if share <= 1 - _SQUARE:
                term *= given(f"cos,{name}", share, meaning="between that beam and the sway")
            found.append((end, term))
        return found

    def column_term(
        self, rules: Rules, row: int, side: int, symbol: str, *, most: bool, is_brief: bool
    ) -> Term:
        """The same for one of `column_moments`."""
        building, end = self.building, int(self.columns[row, side])
        if end < 0:
            return given(symbol, 0.0, MOMENT, "there is no column")
        found = building.skeleton, rules, end, self.directions[row], building.axial_ranges
        return column_strength(*found, symbol, most=most, is_brief=is_brief)

    def sum_of_beams(self, rules: Rules, symbol: str, number: int, row: int) -> list[Term]:
        """The working of both `beam_moments` together, at the end of a member with that number."""
        terms = [
            term
            for sense, name in enumerate(_SENSES)
            for _, term in self.beam_terms(
                rules, row, sense, f"{symbol},{name},{number}", is_brief=True
            )
        ]
        return [_total(terms, f"Σ{symbol},{number}", "of the beams at that joint")]

    def sum_of_columns(self, rules: Rules, symbol: str, number: int, row: int) -> list[Term]:
        """The same for the greatest of `column_moments`."""
        terms = [
            self.column_term(
                rules, row, side, f"{symbol},{name},{number}", most=True, is_brief=True
            )
            for side, name in enumerate(_SIDES)
            if self.columns[row, side] >= 0
        ]
        return [_total(terms, f"Σ{symbol},{number}", "of the columns at that joint")]


@dataclass(frozen=True, eq=False, repr=False)
class Joints(Sways):
    """Every joint of a primary column where beams can form hinges, in each plane and sense."""

    @classmethod
    def of(cls, building: Building) -> "Joints":
        hinged = set(building.beam_ends.ends.tolist())
        planes = [
            (index, plane.direction)
            for index, joint in enumerate(building.skeleton.anatomy.joints)
            for plane in joint.planes
            if joint.below and not hinged.isdisjoint(plane.behind + plane.ahead)
        ]
        joints = np.array([index for index, _ in planes] * 2, dtype=np.int64)
        ways = np.array([way for _, way in planes]).reshape(-1, 3)
        every = Sways(building, joints, np.vstack([ways, -ways]))
        is_primary = building.skeleton.primary(COLUMN)[every.columns // 2] & (every.columns >= 0)
        kept = every.has_known_columns & is_primary.any(axis=1)
        return cls(building, joints[kept], every.directions[kept])

    @property
    def goes_on(self) -> Flags:
        """Whether a column stands on the joint."""
        return self.columns[:, ABOVE] >= 0

    @cached_property
    def column(self) -> Ends:
        """The head of the column below."""
        skeleton, ends = self.building.skeleton, self.columns[:, BELOW]
        sections = [section for end in ends.tolist() if (section := skeleton.end_sections[end])]
        places = [skeleton.joint_places[joint] for joint in self.joints.tolist()]
        return Ends(places, sections, ends // 2, self.building.symbols, skeleton, ends)

    def compression(self, side: int, *, greatest: bool) -> Term:
        """In the column below or above; none where there is no column."""
        ends = self.columns[:, side]
        values = -self.building.axial_ranges[ends, 0 if greatest else 1] * (ends >= 0)
        extreme, place = "greatest" if greatest else "least", ("below", "above")[side]
        return given(f"N,{place}", values, FORCE, f"{extreme} compression in the column {place}")

    def area(self, side: int) -> Term:
        """Of the column below or above; where there is none above, of that below."""
        ends = np.where(self.columns[:, side] >= 0, self.columns[:, side], self.columns[:, BELOW])
        sections = [self.building.skeleton.end_sections[end] for end in ends.tolist()]
        place = ("below", "above")[side]
        return given(f"Ac,{place}", [own.area for own in sections if own], AREA, "of that column")

    @cached_property
    def depth(self) -> Term:
        sizes = self.building.skeleton.column_sizes(self.joints, self.directions)
        return given("hc", sizes, LENGTH, "the column, along the sway")

    @cached_property
    def width(self) -> Term:
        across = np.cross(self.building.skeleton.up, self.directions)
        sizes = self.building.skeleton.column_sizes(self.joints, across)
        return given("bc", sizes, LENGTH, "the column, across the sway")

    @cached_property
    def storey_height(self) -> Term:
        heights = self.building.skeleton.heights[self.columns // 2] * (self.columns >= 0)
        return given("H", heights.sum(axis=1) / 2, LENGTH, "between the columns' middles")

    def of_beam(self, term: Term, symbol: str, pick: np.ufunc = np.maximum) -> Term:
        """The greatest, or with `np.minimum` the least, of a term of `beam_ends` in each plane."""
        rows, ends, along = self.pairs
        values = np.full(len(self.building.skeleton.hubs), np.nan)
        values[self.building.beam_ends.ends] = term.value
        own = (np.abs(along) > ALONG) & ~np.isnan(values[ends])
        found = np.full(len(self.joints), np.inf if pick is np.minimum else -np.inf)
        pick.at(found, rows[own], values[ends[own]])
        return given(symbol, found, term.dimension, term.meaning)

    @property
    def fck(self) -> Term:
        """The weaker of the column's concrete and the beams'."""
        beams = self.of_beam(self.building.beam_ends.fck, "fck,b", np.minimum)
        return replace(self.column.fck, value=np.minimum(self.column.fck.value, beams.value))

    @cached_property
    def beam_web(self) -> Term:
        return self.of_beam(self.building.beam_ends.web, "bw", np.minimum)

    @cached_property
    def beam_height(self) -> Term:
        return self.of_beam(self.building.beam_ends.height, "hw")

    @cached_property
    def pulled_bars(self) -> tuple[Term, Term]:
        """The top bars of the beam that hogs, with its slab's, and the other's bottom bars."""
        building, beams = self.building, self.building.beam_ends
        top = building.by_end(beams.top.value + building.slab_bars.value)
        hogging, sagging = self.of_beams(top, building.by_end(beams.bottom.value))
        return (
            given("As1", hogging, AREA, "top bars of the hogging beam, with the slab's"),
            given("As2", sagging, AREA, "bottom bars of the sagging beam"),
        )

    @cached_property
    def covered(self) -> Floats:
        """(rows, 4): the share of its face that a beam covers, ahead, behind, left and right."""
        skeleton, (rows, ends, along) = self.building.skeleton, self.pairs
        beams = Ends.of(skeleton, (skeleton.is_concrete & (skeleton.kinds == BEAM)).repeat(2), {})
        webs = np.zeros(len(skeleton.hubs))
        webs[beams.ends] = beams.web.value
        across = np.cross(skeleton.up, self.directions)[rows]
        aside = np.einsum("pi,pi->p", across, skeleton.level_outward[ends])
        faces = np.argmax([along, -along, aside, -aside], axis=0)
        sizes = np.where(faces < 2, self.width.value[rows], self.depth.value[rows])
        shares = np.zeros((len(self.joints), 4))
        np.maximum.at(shares, (rows, faces), webs[ends] / sizes)
        return shares

    @property
    def is_interior(self) -> Flags:
        return np.asarray((self.covered[:, :2] > 0).all(axis=1))

    @cached_property
    def hoop_legs(self) -> Term:
        """The legs along the sway in one of the column's hoops, which go on through the joint."""
        column = self.column
        along_y, along_z = np.abs(column.skeleton.in_section(column.ends, self.directions)).T
        return where(along_y > along_z, column.legs_y, column.legs_z)

    @property
    def middle_bars(self) -> Term:
        """Those of the column that stand between its outer ones, as the sway goes."""
        skeleton, (sections, numbers) = self.building.skeleton, self.column.distinct
        along = np.abs(skeleton.in_section(self.column.ends, self.directions)).argmax(axis=1)
        areas = np.array([_middle_bars(section) for section in sections]).reshape(-1, 2)
        return given("Asv,i", areas[numbers, along], AREA, "intermediate bars of the column")

    def column_shear(self, side: int) -> Term:
        """The peak of the earthquake's shear in the column below or above, as analysed."""
        building, ends = self.building, self.columns[:, side]
        elements, sides = (own[ends] for own in building.skeleton.end_elements)
        shears = building.envelopes(building.first, elements, sides.astype(np.float64), SHEARING)
        peaks = peaks_along(shears, building.skeleton.in_section(ends, self.directions)) * (
            ends >= 0
        )
        place = ("below", "above")[side]
        return given(f"V,{place}", peaks, FORCE, f"shear of the column {place} in the analysis")

    def hinge_shear(self, rules: Rules) -> Term:
        """The shear in the column above when the beams reach their strength at the faces."""
        skeleton = self.building.skeleton
        to_centre = (skeleton.heights / skeleton.anatomy.clear_lengths).repeat(2)
        moments = sum(self.of_beams(*(self.building.beam_strengths(rules).T * to_centre)))
        total = given("ΣMb", moments, MOMENT).worked_by(partial(self._at_centre, rules))
        return where(self.goes_on, total / self.storey_height, 0).named("Vcol", "column shear")

    def _at_centre(self, rules: Rules, row: int) -> list[Term]:
        skeleton, terms = self.building.skeleton, list[Term]()
        for sense, name in enumerate(_SENSES):
            for end, term in self.beam_terms(rules, row, sense, f"Mpr,{name}", is_brief=True):
                span, clear = skeleton.heights[end // 2], skeleton.anatomy.clear_lengths[end // 2]
                term *= given(f"l{len(terms) + 1}", span, LENGTH, "span of that beam")
                terms.append(term / given(f"ln{len(terms) + 1}", clear, LENGTH, "its clear span"))
        return [_total(terms, "ΣMb", "of the beams' hinges, at the joint's centre")]

    def limit(
        self,
        kind: str,
        rule: str,
        clause: str,
        demand: Term,
        resistance: Term,
        applies: Flags | bool = True,
    ) -> list[Finding]:
        """The worse sense at each joint, along each axis."""
        nearest = np.abs(self.directions).argmax(axis=1)
        return [
            finding
            for axis in np.unique(nearest).tolist()
            for finding in compare(
                kind,
                self.column.places,
                demand,
                resistance,
                rule=f"{rule} along {AXES[axis]}".strip(),
                clause=clause,
                situation=SEISMIC,
                applies=applies & (nearest == axis),
            )
        ]

    def strong_columns(
        self, rules: Rules, factor: float, symbol: str, clause: str, applies: Flags
    ) -> list[Finding]:
        """Columns must be stronger than the beams that meet them. `symbol` is such as "MR"."""
        of_beams, of_columns = self.beam_moments(rules), self.column_moments(rules)[..., 0].T

        def beam(sense: int) -> Term:
            name = f"{symbol}b,{_SENSES[sense]}"
            working = partial(self._beam_working, rules, sense, name)
            return given(name, of_beams[sense], MOMENT).worked_by(working)

        def column(side: int) -> Term:
            name = f"{symbol}c,{_SIDES[side]}"
            working = partial(self._column_working, rules, side, name)
            return given(name, of_columns[side], MOMENT).worked_by(working)

        beams, columns = beam(HOGGING) + beam(SAGGING), column(BELOW) + column(ABOVE)
        demand, resistance = factor * beams.named(f"Σ{symbol}b"), columns.named(f"Σ{symbol}c")
        return self.limit(STRONG_COLUMN, "", clause, demand, resistance, applies)

    def _beam_working(self, rules: Rules, sense: int, symbol: str, row: int) -> list[Term]:
        terms = [term for _, term in self.beam_terms(rules, row, sense, symbol, is_brief=False)]
        return terms if [term.symbol for term in terms] == [symbol] else [_total(terms, symbol)]

    def _column_working(self, rules: Rules, side: int, symbol: str, row: int) -> list[Term]:
        return [self.column_term(rules, row, side, symbol, most=False, is_brief=False)]


def _total(terms: list[Term], symbol: str, meaning: str = "") -> Term:
    if not terms:
        return given(symbol, 0.0, MOMENT, "no beam forms such a hinge there")
    return reduce(operator.add, terms).named(symbol, meaning)


def peaks_along(envelopes: Envelope, directions: Floats) -> Floats:
    """Of each envelope's variable moment or shear, along its own (y, z) in the section."""
    ways = np.c_[np.zeros(len(directions)), directions]
    return np.einsum("ei,ei->e", envelopes.extreme(ways) - envelopes.centre, ways)


def _middle_bars(section: Section) -> Floats:
    """Along y and along z."""
    spots, areas = np.array([(b.y, b.z) for b in section.bars]), [b.area for b in section.bars]
    reach = max(bar.diameter for bar in section.bars) / 2
    inner = (spots > spots.min(axis=0) + reach) & (spots < spots.max(axis=0) - reach)
    return np.array(areas) @ inner
