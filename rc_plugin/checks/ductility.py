"""The curvature ductility check of EN 1998-1 and NTC 2018, at the ends of every member."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rc_plugin.arrays import ReadOnlyDict
from rc_plugin.capacity.rules import Rules
from rc_plugin.capacity.steel_limits import MEMBER_KINDS
from rc_plugin.checks.findings import MEMBER, SEISMIC, Finding, Omission, Place, compare
from rc_plugin.checks.ratios import axial_ranges
from rc_plugin.checks.section_ductility import (
    DuctilityDemand,
    SectionDuctility,
    Supply,
    check_ranges,
    ductility_rules,
    least_steel_strain,
)
from rc_plugin.checks.stations import end_stations
from rc_plugin.checks.subject import Subject, kind_of_check
from rc_plugin.checks.torsion import shaken_axes
from rc_plugin.codes.ductility import CLASS_B_STRAIN
from rc_plugin.display import Displayable
from rc_plugin.errors import AnalysisError, InputError, choice, located, require_type
from rc_plugin.frames.anatomy.anatomy import anatomy_of
from rc_plugin.frames.anatomy.zones import by_section, upright_section
from rc_plugin.frames.response import Response
from rc_plugin.sections.section import Section
from rc_plugin.seismic.combination import AXES
from rc_plugin.seismic.envelopes import Envelope
from rc_plugin.seismic.spectra import EC8, unscaled
from rc_plugin.terms import given
from rc_plugin.unit_systems import FORCE
from rc_plugin.wording import listing

DUCTILITY = "ductility"
CLAUSES = {"EC8": "EN 1998-1, 5.2.3.4", "NTC2018": "NTC 2018, 7.4.4.1.2 and 4.1.2.3.4.2"}
NO_BARS, NO_HOOPS, LEFT_OUT = "without bars", "without hoops", "of other kinds"


class LoadedSection(NamedTuple):
    name: str
    section: Section
    kind: str
    envelope: Envelope


@dataclass(frozen=True, eq=False, repr=False)
class DuctilityCheck(Displayable):
    """A member's factor is the curvature ductility that it supplies over the demand."""

    members: Mapping[int, SectionDuctility]
    demand: DuctilityDemand
    skipped: Mapping[str, tuple[str, ...]]  # the names of members, by the reason
    rules: Rules

    @property
    def governing(self) -> SectionDuctility:
        if not self.members:
            raise AnalysisError(f"No member was checked: all are {' or '.join(self.skipped)}.")
        return min(self.members.values(), key=lambda member: member.factor)

    @property
    def factor(self) -> float:
        return min((member.factor for member in self.members.values()), default=math.inf)

    @property
    def passed(self) -> bool:
        return self.factor >= 1

    @property
    def findings(self) -> tuple[Finding, ...]:
        places = [Place(MEMBER, tag, tag, row.name) for tag, row in self.members.items()]
        return tuple(self.findings_at(places, SEISMIC))

    def findings_at(self, places: Sequence[Place], situation: str) -> list[Finding]:
        """`places` has one for each of the members."""
        rows = list(self.members.values())
        pairs = zip(places, rows, strict=True)
        return compare(
            DUCTILITY,
            [place._replace(section=row.section) for place, row in pairs],
            given("μφ,Ed", [row.demand for row in rows], meaning=f"demand, {self.demand.basis}"),
            given("μφ,Rd", [row.ductility for row in rows], meaning="least curvature ductility"),
            clause=CLAUSES[self.demand.code],
            situation=situation,
            notes=[row.limit for row in rows],
            context=[given("NEd", [row.axial for row in rows], FORCE, "tension positive")],
        )

    @property
    def omissions(self) -> tuple[Omission, ...]:
        return tuple(
            Omission(DUCTILITY, f"Curvature ductility of members {reason}: {listing(names)}.")
            for reason, names in self.skipped.items()
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        rows = self.members.values()
        brittle = [row.name for row in rows if least_steel_strain(row.section) < CLASS_B_STRAIN]
        text = f"Critical regions need steel of class B or C, which {listing(brittle)} lack."
        return (*(self.demand.doubts if rows else ()), *[text] * bool(brittle))

    def __repr__(self) -> str:
        left = "".join(f"; skipped {len(names)} {why}" for why, names in self.skipped.items())
        return f"<DuctilityCheck of {len(self.members)} members, factor {self.factor:.3g}{left}>"


def check_ductility(
    response: Response,
    *,
    rules: Rules | None = None,
    code: str = "EC8",
    q0: float | None = None,
    period: float | None = None,
    corner_period: float | None = None,
    required: float | None = None,
    members: Sequence[str] = MEMBER_KINDS,
    confinement: str | None = None,
    without_hoops: bool = True,
) -> DuctilityCheck:
    """Check columns in their worst direction, and beams and plane frames about y alone.

    `code` is "EC8" or "NTC2018". `q0`, `period` and `corner_period` default to those of the
    response and its EC8 spectrum; `required` gives the demand itself instead. Members
    `without_hoops` are checked as unconfined, or else skipped. The default rules are EC2().
    """
    require_type(response, Response, "response")
    q, own_period, own_corner = seismic_parameters(response)
    if required is None:
        period = own_period if period is None else period
        corner_period = own_corner if corner_period is None else corner_period
    demand = DuctilityDemand.of(code, q0, period, corner_period, required, q)
    rules, kinds, structure = ductility_rules(rules), _kinds(members), response.structure
    found: dict[int, SectionDuctility] = {}
    skipped: dict[str, tuple[str, ...]] = {}
    turns = anatomy_of(structure).quarter_turns
    for given_section, group in by_section(structure, np.arange(len(structure.kinds))):
        section = given_section.zone()
        for kind, turn in sorted({(structure.kinds[at], turns[at]) for at in group}):
            elements = np.array(
                [e for e in group if (structure.kinds[e], turns[e]) == (kind, turn)]
            )
            tags = structure.element_tags[elements].tolist()
            names = [structure.name(tag) for tag in tags]
            if reason := _why_skipped(section, kind in kinds, without_hoops):
                skipped[reason] = (*skipped.get(reason, ()), *names)
                continue
            both = axial_ranges(response.envelopes(*end_stations(elements))).reshape(-1, 4)
            ranges = np.column_stack([both.min(axis=1), both.max(axis=1)])
            upright, is_plane = upright_section(section, turn), structure.dimensions == 2
            supply = Supply(upright, rules, confinement, demand.code, is_plane)
            for tag, own in zip(
                tags, check_ranges(supply, kind, names, ranges, demand), strict=True
            ):
                angle = (own.angle + turn * math.pi / 2) % (2 * math.pi) if turn else own.angle
                found[tag] = replace(own, section=section, angle=angle)
    return DuctilityCheck(ReadOnlyDict(sorted(found.items())), demand, ReadOnlyDict(skipped), rules)


def member_ductility(subject: Subject) -> DuctilityCheck | None:
    options = subject.options.ductility
    if isinstance(options, str):
        return None
    with located("ductility"):
        return check_ductility(subject.response, rules=subject.rules, **vars(options))


@kind_of_check()
def ductility(subject: Subject) -> Iterator[Finding | Omission]:
    if check := subject.once(member_ductility):
        places = [subject.places[subject.structure.element_index(tag)] for tag in check.members]
        yield from check.findings_at(places, subject.situation)
        yield from check.omissions
    elif shaken_axes(subject.response):
        yield Omission(DUCTILITY, f"Curvature ductility: {subject.options.ductility}.")


def check_section_ductility(
    cases: Sequence[LoadedSection],
    demand: DuctilityDemand,
    rules: Rules,
    members: Sequence[str],
    confinement: str | None,
) -> DuctilityCheck:
    """The same check of sections without a model, numbered from 1."""
    rules, wanted = ductility_rules(rules), _kinds(members)
    groups: dict[tuple[Section, str], dict[int, LoadedSection]] = {}
    skipped: dict[str, tuple[str, ...]] = {}
    for number, case in enumerate(cases, start=1):
        kind = choice(case.kind, MEMBER_KINDS, "member")
        if reason := _why_skipped(case.section, kind in wanted, without_hoops=True):
            skipped[reason] = (*skipped.get(reason, ()), case.name)
        else:
            groups.setdefault((case.section, kind), {})[number] = case
    found: dict[int, SectionDuctility] = {}
    for (section, kind), group in groups.items():
        supply = Supply(section, rules, confinement, demand.code)
        names = [case.name for case in group.values()]
        ranges = np.vstack([axial_ranges(case.envelope) for case in group.values()])
        results = zip(group.items(), check_ranges(supply, kind, names, ranges, demand), strict=True)
        # Equal sections may go by different names.
        found |= {number: replace(own, section=case.section) for (number, case), own in results}
    return DuctilityCheck(ReadOnlyDict(sorted(found.items())), demand, ReadOnlyDict(skipped), rules)


def seismic_parameters(response: Response) -> tuple[float | None, float | None, float | None]:
    """q, T1 and TC as far as the response knows them; where the axes differ, the most demanding.

    The fundamental modes are that which moves the most mass, and that which moves the most across
    it, so that they do not depend on how the building lies in plan.
    """
    excitation, modes, structure = response.excitation, response.modes, response.structure
    if excitation is None or modes is None:
        return None, None, None
    level = [axis for axis in excitation.axes if axis != AXES[structure.vertical]]
    left, periods = modes.participation[:, [AXES.index(axis) for axis in level]], []
    for _ in level:
        sizes = np.linalg.norm(left, axis=1)
        if sizes.max() > 1e-6 * np.abs(modes.participation).max():
            periods.append(float(modes.periods[sizes.argmax()]))
            way = left[sizes.argmax()] / sizes.max()
            left = left - np.outer(left @ way, way)
    spectra: list[object] = [unscaled(getattr(excitation, axis)) for axis in level]
    ours = [spectrum for spectrum in spectra if isinstance(spectrum, EC8)]
    return (
        max((own.q for own in ours if own.q), default=None),
        min(periods, default=None),
        max((own.corner_period for own in ours), default=None),
    )


def _kinds(members: Sequence[str]) -> list[str]:
    listed = [members] if isinstance(members, str) else members
    if not isinstance(listed, Collection) or not len(listed):
        raise InputError('needs "column", "beam" or both.', "members")
    return [choice(kind, MEMBER_KINDS, "members") for kind in listed]


def _why_skipped(section: Section, is_wanted: bool, without_hoops: bool) -> str:
    if not is_wanted:
        return LEFT_OUT
    if section.concrete is None or section.steel is None:
        return NO_BARS
    return NO_HOOPS if section.hoops is None and not without_hoops else ""
