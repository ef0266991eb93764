"""A building as a standard's checks see it: its members in rows, and its design situations."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from rc_plugin.arrays import Flags, Floats, Integers
from rc_plugin.capacity.rules import Rules
from rc_plugin.checks.ratios import amplified, axial_ranges
from rc_plugin.checks.storeys import Sway, amplifications
from rc_plugin.checks.subject import Subject
from rc_plugin.frames.anatomy.zones import TO_UPRIGHT
from rc_plugin.frames.response import Response
from rc_plugin.frames.states import BENDING
from rc_plugin.frames.structure import BEAM, COLUMN
from rc_plugin.seismic.combination import AXES
from rc_plugin.seismic.envelopes import Envelope
from rc_plugin.standards.member_rows import Ends, MemberRows, Pieces
from rc_plugin.standards.skeleton import Skeleton
from rc_plugin.standards.strengths import Slab, beam_strength, beam_strengths
from rc_plugin.terms import Term, given
from rc_plugin.unit_systems import AREA, FORCE, LENGTH


class Shaking(NamedTuple):
    """The design earthquake, as a standard has set it for one building. Mappings are by axis."""

    forces: Response
    drifts: Response  # with the gravity state for θ
    displacement_factor: float  # the design displacements over those under `forces`
    base_shears: Mapping[int, float]
    values: Mapping[str, float]  # such as q0, for the checks and for the result
    assumptions: Sequence[str] = ()
    warnings: Sequence[str] = ()
    gaps: Sequence[str] = ()  # what keeps the building from passing, whatever its findings
    growth: Floats | float = 1.0  # by element: any further factor on its share of `forces`
    formulas: Sequence[Term] = ()  # of some of the `values`, for the sheets

    def worked(self, term: Term) -> Term:
        """Rows of one of the `values`, each with its formula where one gives it."""
        return term.worked_by(partial(_formula_of, term, self.formulas))

    def along(self, name: str) -> Floats:
        """One of the `values` along each global axis; zero where it is not set."""
        return np.array([self.values.get(f"{name} along {axis}", 0.0) for axis in AXES])


def _formula_of(term: Term, formulas: Sequence[Term], row: int) -> list[Term]:
    alike = (own for own in formulas if own.symbol == term.symbol)
    giving = (own for own in alike if math.isclose(float(own), term.at(row), rel_tol=1e-8))
    return [next(giving, term.rows(np.array([row])))]


@dataclass(frozen=True, eq=False, repr=False)
class Building:
    skeleton: Skeleton
    shaking: Shaking
    sways: Sequence[Sway]  # of `shaking.drifts`, by storey
    seismic: Mapping[str, Subject]  # by the name of each combination
    gravity: Subject | None
    slabs: Sequence[Slab]  # for each of `beam_ends`
    beam_ends: Ends  # where a beam that resists the earthquake can form a hinge
    symbols: dict[str, str]
    overhangs: Term  # for each of those: how far its slab may reach beyond each side of the web
    _strengths: dict[Rules, Floats] = field(default_factory=dict, init=False)

    @property
    def first(self) -> Subject:
        """A seismic combination, for what they all share."""
        return next(iter(self.seismic.values()))

    @property
    def rules(self) -> Rules:
        return self.first.rules

    @property
    def situations(self) -> list[Subject]:
        return [*self.seismic.values(), *filter(None, [self.gravity])]

    @cached_property
    def column_ends(self) -> Ends:
        return Ends.of(self.skeleton, self.skeleton.primary(COLUMN).repeat(2), self.symbols)

    @cached_property
    def beams(self) -> Pieces:
        """Of the primary beams."""
        return self.pieces(self.skeleton.primary(BEAM))

    @cached_property
    def columns(self) -> Pieces:
        return self.pieces(self.skeleton.primary(COLUMN))

    def pieces(self, members: Flags) -> Pieces:
        return Pieces.of(self.skeleton, self.first, members, self.symbols)

    def envelopes(
        self, subject: Subject, elements: Integers, at: Floats, forces: Sequence[int] = BENDING
    ) -> Envelope:
        """With the allowance for second-order effects."""
        envelopes = subject.response.envelopes(elements, at, forces)
        return amplified(envelopes, subject.once(amplifications)[elements])

    def upright(
        self, subject: Subject, elements: Integers, at: Floats, forces: Sequence[int] = BENDING
    ) -> Envelope:
        """The same with every beam's top up, so that My hogs and Vz is the slope of that."""
        envelopes = self.envelopes(subject, elements, at, forces)
        turns = self.skeleton.anatomy.quarter_turns[elements]
        return envelopes.mapped(TO_UPRIGHT[turns]) if turns.any() else envelopes

    @cached_property
    def end_envelopes(self) -> list[Envelope]:
        """Of (N, My, Mz) by end, in each seismic combination."""
        elements, sides = self.skeleton.end_elements
        at = sides.astype(np.float64)
        return [self.envelopes(subject, elements, at) for subject in self.seismic.values()]

    @cached_property
    def axial_ranges(self) -> Floats:
        """(ends, 2): the least and the greatest axial force in an earthquake, tension positive."""
        ranges = np.array([axial_ranges(envelopes) for envelopes in self.end_envelopes])
        return np.c_[ranges[..., 0].min(axis=0), ranges[..., 1].max(axis=0)]

    def greatest_compression(self, rows: MemberRows) -> Term:
        """Anywhere in each row's member."""
        values = -self.axial_ranges[:, 0].reshape(-1, 2).min(axis=1)[rows.members]
        return given(self.symbols.get("NEd", "NEd"), values, FORCE, "greatest compression")

    def least_compression(self, rows: MemberRows) -> Term:
        values = -self.axial_ranges[:, 1].reshape(-1, 2).max(axis=1)[rows.members]
        return given(f"{self.symbols.get('NEd', 'NEd')},min", values, FORCE, "least compression")

    def axial_ratio(self, rows: MemberRows) -> Term:
        """On the characteristic strength of the gross section."""
        return self.greatest_compression(rows) / (rows.area * rows.fck)

    @cached_property
    def slab_bars(self) -> Term:
        """For each of `beam_ends`."""
        areas = given("As,slab", [slab.bars for slab in self.slabs], AREA)
        return areas.worked_by(self._slab_working)

    def _slab_working(self, row: int) -> list[Term]:
        slab, meaning = self.slabs[row], "slab bars within the flange"
        if not slab.bars:
            return [given("As,slab", 0.0, AREA, meaning)]
        most = self.overhangs.rows(np.array([row])).named("b,max", "of slab on each side, at most")
        ratio = given("ρslab", slab.bars / (slab.width * slab.thickness), meaning="of its bars")
        area = ratio * given("hf", slab.thickness, LENGTH, "slab")
        area *= given("b,slab", slab.width, LENGTH, "of slab beside the web")
        return [most, area.named("As,slab", meaning)]

    def beam_strengths(self, rules: Rules) -> Floats:
        """(ends, 2): hogging and sagging, and zero wherever no beam forms a hinge."""
        if rules not in self._strengths:
            self._strengths[rules] = self.by_end(
                beam_strengths(self.beam_ends, list(self.slabs), rules)
            )
        return self._strengths[rules]

    def beam_strength(
        self, rules: Rules, end: int, sense: int, symbol: str, *, is_brief: bool = False
    ) -> Term:
        """One of those, at one of `beam_ends`, with its calculation."""
        row = int(np.searchsorted(self.beam_ends.ends, end))
        whose = f"{self.skeleton.end_name(end)} at its {('start', 'end')[end % 2]}"
        found = self.beam_ends.sections[row], self.slabs[row], rules, sense
        return beam_strength(*found, symbol, whose, is_brief=is_brief)

    def by_end(self, values: Floats) -> Floats:
        """Values for each of `beam_ends`, among zeros for all other ends."""
        spread = np.zeros((len(self.skeleton.hubs), *np.shape(values)[1:]))
        spread[self.beam_ends.ends] = values
        return spread

    def greatest_at_faces(self, term: Term) -> Floats:
        """From a term of `beam_ends`, for each of `beams`."""
        return self.by_end(term.value).reshape(-1, 2).max(axis=1)[self.beams.members]
