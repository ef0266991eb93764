"""Bending with axial force, along every member that has a section."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from rc_plugin.arrays import Flags, Floats, Integers, ReadOnlyDict, freeze_fields
from rc_plugin.capacity.body import DENTED
from rc_plugin.capacity.eccentricity import EccentricSolver, member_solver
from rc_plugin.capacity.rules import Rules
from rc_plugin.capacity.searches import CAPPED, FACTOR, FORCES, STRAIN
from rc_plugin.capacity.solver import CapacitySolver
from rc_plugin.checks.factors import GRAVITY, NOISE, case_names, least_factor, ranked, stated
from rc_plugin.checks.findings import Finding, Place, compare, worst_of_each
from rc_plugin.checks.ratios import (
    LEAST_RATIO,
    Gauge,
    amplified,
    bending_gauge,
    bending_ratios,
    divided,
    greatest_ratios,
)
from rc_plugin.checks.stations import enclosing_envelopes, in_batches, worst_stations
from rc_plugin.checks.storeys import amplifications, amplified_factors
from rc_plugin.checks.subject import Subject, by_ratio, kind_of_check
from rc_plugin.display import Displayable
from rc_plugin.frames.anatomy.zones import Stretch
from rc_plugin.frames.response import Response
from rc_plugin.frames.states import BENDING
from rc_plugin.materials.grades import Steel
from rc_plugin.sections.section import Section
from rc_plugin.seismic.envelopes import Envelope
from rc_plugin.terms import Term, given, root, where
from rc_plugin.unit_systems import FORCE, LENGTH, MOMENT, STRESS

BENDING_KIND = "bending"
YIELDING, CRUSHING, AXIAL_FORCE = "steel yields", "concrete crushing", "axial force"
_NO_MOMENT = 1e-9  # kNm


@dataclass(frozen=True, eq=False)
class MemberCheck(Displayable):
    """A member's safety factor on the variable actions, and where and how it is reached.

    The factor is zero for a member that fails under gravity alone, and infinite for one that
    the variable actions do not load.
    """

    tag: int
    name: str
    kind: str
    section: Section
    factor: float
    at: float  # fraction of the length
    forces: Floats  # on the capacity surface; the gravity forces if those already fail
    limit: str
    rules: Rules
    case: str = ""  # the governing load combination, where they have names

    def __post_init__(self) -> None:
        freeze_fields(self)

    @property
    def fails_under_gravity(self) -> bool:
        return self.limit == GRAVITY


def stretch_solver(subject: Subject, stretch: Stretch) -> CapacitySolver:
    return member_solver(stretch.section, subject.rules, subject.structure.dimensions)


def check_bending(subject: Subject) -> Mapping[int, MemberCheck]:
    """By element tag."""
    response, checks = subject.response, dict[int, MemberCheck]()
    for stretch in in_batches(response, subject.stretches):
        solver, elements = stretch_solver(subject, stretch), stretch.elements
        places, exits = worst_stations(
            response,
            elements,
            partial(_exits, response, solver),
            bounds=stretch.bounds,
            convex=not solver.body.constants[DENTED],
            may_govern=partial(_may_govern, response, solver, stretch),
        )
        limits = governing_limits(solver, exits)
        if (idle := exits[:, FACTOR] > NOISE).any():
            exits[idle, FORCES] = response.envelopes(elements[idle], places[idle]).centre
        cases = case_names(response, elements, places, exits[:, FORCES], BENDING)
        rows = zip(elements.tolist(), places.tolist(), exits, limits, cases, strict=True)
        for element, at, row, name, case in rows:
            tag = int(subject.structure.element_tags[element])
            factor, limit = stated(float(row[FACTOR]), name)
            if tag not in checks or factor < checks[tag].factor:
                checks[tag] = MemberCheck(
                    tag=tag,
                    name=subject.structure.name(tag),
                    kind=subject.structure.kinds[element],
                    section=stretch.section,
                    factor=factor,
                    at=at,
                    forces=row[FORCES],
                    limit=limit,
                    rules=subject.rules,
                    case=case,
                )
    return ReadOnlyDict(sorted(checks.items()))


@kind_of_check(
    least_factors=lambda subject: least_factor(BENDING_KIND, subject.once(check_bending))
)
def bending(subject: Subject) -> list[Finding]:
    return worst_of_each(_findings(subject, subject.once(_factors)))


def bending_by_ratio(subject: Subject) -> list[Finding]:
    return by_ratio(subject, _findings, _factors)


def _factors(subject: Subject) -> Floats:
    return amplified_factors(subject, subject.once(check_bending))


def _findings(subject: Subject, factors: Floats) -> list[Finding]:
    response, found = subject.response, []
    for stretch in in_batches(response, subject.stretches):
        solver, elements = stretch_solver(subject, stretch), stretch.elements
        gauge = bending_gauge(solver)
        at, rows = worst_stations(
            response,
            elements,
            partial(_reserves, subject, gauge),
            bounds=stretch.bounds,
            convex=not solver.body.constants[DENTED],
            may_govern=partial(_may_pass_its_ends, subject, gauge, stretch),
        )
        found += moment_findings(
            solver,
            [subject.places[e]._replace(section=stretch.section) for e in elements.tolist()],
            rows[:, FORCES],
            factors[elements],
            situation=subject.situation,
            cases=case_names(response, elements, at, rows[:, FORCES], BENDING),
            context=[given("x/L", at, meaning="place along the element")],
        )
    return found


class _Working(NamedTuple):
    """What a sheet needs to work a row's resistance out again. Nothing else loads that code."""

    section: Section
    rules: Rules
    eccentricity: float
    forces: Floats
    exits: Floats
    moments: Floats
    axial_forces: Floats

    def moment(self, row: int) -> list[Term]:
        from rc_plugin.checks.working.bending import moment_working

        found = self.forces[row, 0], self.exits[row, STRAIN], self.moments[row]
        return moment_working(self.section, self.rules, *found)

    def axial(self, row: int) -> list[Term]:
        from rc_plugin.checks.working.bending import axial_working

        found = self.forces[row], self.eccentricity, self.axial_forces[row]
        return axial_working(self.section, self.rules, *found)


def moment_findings(
    solver: CapacitySolver,
    places: Sequence[Place],
    forces: Floats,
    factors: Floats,
    *,
    situation: str,
    rule: str = "",
    clause: str = "",
    cases: Sequence[str] = (),
    context: Sequence[Term] = (),
) -> list[Finding]:
    """From rows of (N, My, Mz) on one section: the moment against its resistance under that axial
    force, or the axial force against its own where that is the greater ratio."""
    of_moment, of_axial = bending_ratios(solver, forces)
    axial = given("NEd", forces[:, 0], FORCE, "axial force, tension positive")
    my, mz = given("My,Ed", forces[:, 1], MOMENT), given("Mz,Ed", forces[:, 2], MOMENT)
    is_biaxial = np.abs(mz.value) > 1e-6 * np.abs(my.value)
    moment = where(is_biaxial, root(my**2 + mz**2), abs(my)).named("MEd", "design moment")
    # Without any force, the resistance that is shown is that in sagging.
    ways = np.where(moment.value[:, None] > _NO_MOMENT, forces * [0, 1, 1], [0.0, -1.0, 0.0])
    exits = solver.growing_exits(forces * [1, 0, 0], ways)
    resisted = np.hypot(*exits[:, FORCES][:, 1:].T)
    is_axial = of_axial > of_moment + LEAST_RATIO
    carried = np.abs(axial.value) / of_axial.clip(LEAST_RATIO)
    least = solver.eccentricity if isinstance(solver, EccentricSolver) else 0.0
    working = _Working(solver.section, solver.rules, least, forces, exits, resisted, carried)
    sides = {
        False: (moment, given("MRd", resisted, MOMENT).worked_by(working.moment)),
        True: (abs(axial), given("NRd", carried, FORCE).worked_by(working.axial)),
    }
    notes = np.where(is_axial, AXIAL_FORCE, np.where(_yields(solver, exits), YIELDING, CRUSHING))
    further: dict[bool, list[Term]] = {False: _strains(solver, exits), True: []}
    if least:
        meaning = "least eccentricity, at which NRd is taken in compression"
        further[True].append(given("e0", least, LENGTH, meaning))
    return [
        finding
        for chosen, (demand, resistance) in sides.items()
        for finding in compare(
            BENDING_KIND,
            places,
            demand,
            resistance,
            rule=rule,
            clause=clause or solver.rules.bending_clause,
            situation=situation,
            applies=is_axial == chosen,
            factors=factors,
            notes=notes.tolist(),
            cases=cases,
            context=[*context, *_strengths(solver), axial, moment, *further[chosen]],
        )
    ]


def governing_limits(solver: CapacitySolver, exits: Floats) -> list[str]:
    """What gives way first. Concrete that crushes after the steel has yielded does not govern."""
    pairs = zip(solver.limit_names(exits), _yields(solver, exits).tolist(), strict=True)
    return [YIELDING if yields and name == CRUSHING else name for name, yields in pairs]


def _strains(solver: CapacitySolver, exits: Floats) -> list[Term]:
    """From which a checker can repeat the resistance."""
    section, planes = solver.section, exits[:, STRAIN]
    if not section.bars:
        return []

    def strains(spots: Sequence[tuple[float, float]]) -> Floats:
        return planes @ np.array([(1.0, z, -y) for y, z in spots]).T

    edge = strains([spot for region in section.regions for spot in region.outline]).min(axis=1)
    depth = np.maximum(-edge, 0) / np.hypot(planes[:, 1], planes[:, 2]).clip(1e-9)
    bars = strains([(bar.y, bar.z) for bar in section.bars]).max(axis=1)
    return [
        given("x", depth, LENGTH, "depth to the neutral axis at MRd"),
        given("εc", edge, meaning="strain of the compressed edge"),
        given("εs", bars, meaning="greatest strain at a bar"),
    ]


def _strengths(solver: CapacitySolver) -> list[Term]:
    concrete, steel = solver.section.concrete, solver.section.steel
    if concrete is None or steel is None:
        return []
    fcd, fyd = solver.rules.design_strengths(concrete, steel)
    return [
        given("fcd", fcd, STRESS, "design strength of concrete"),
        given("fyd", fyd, STRESS, "design strength of bars"),
    ]


def _yields(solver: CapacitySolver, exits: Floats) -> Flags:
    """Whether any steel has yielded in tension where the section reaches its resistance."""
    stressed = solver.stressed
    spots = [(bar.y, bar.z, bar.prestrain, bar.material, law) for bar, law in stressed.bars]
    spots += [
        (y, z, 0.0, region.material, law)
        for region, law in stressed.regions
        if isinstance(region.material, Steel)
        for y, z in region.outline
    ]
    yields = np.zeros(len(exits), dtype=bool)
    strain, ky, kz = exits[:, STRAIN].T
    for y, z, prestrain, steel, law in spots:
        at_yield = float(law.stress(steel.yield_strain)) / steel.modulus
        yields |= strain + ky * z - kz * y + prestrain >= at_yield
    return yields & (exits[:, CAPPED] == 0)


def _may_govern(
    response: Response,
    solver: CapacitySolver,
    stretch: Stretch,
    elements: Integers,
    at_ends: Floats,
) -> Flags:
    """A span cannot govern if the hull round all its envelopes holds as long as its ends do."""
    corners = _span_corners(response, stretch, elements)
    ceilings = np.repeat(np.maximum(at_ends, 0), corners.centre.shape[1])
    factors = solver.envelope_exits(corners, ceilings)[:, FACTOR].reshape(len(elements), -1)
    return (factors.min(axis=1) < at_ends) | (at_ends <= 0)


def _may_pass_its_ends(
    subject: Subject, gauge: Gauge, stretch: Stretch, elements: Integers, reserves: Floats
) -> Flags:
    """The same for the ratio."""
    corners = _span_corners(subject.response, stretch, elements)
    corners = amplified(corners, subject.once(amplifications)[elements])
    ratios = np.repeat(1 / reserves[:, None], corners.centre.shape[1], axis=1)
    return gauge.exits(divided(corners, ratios))[:, FACTOR].reshape(len(elements), -1).min(1) < 1


def _span_corners(response: Response, stretch: Stretch, elements: Integers) -> Envelope:
    spans: Any = np.s_[:, 2:]
    return enclosing_envelopes(response, elements, stretch.bounds_of(elements))[spans]


def _exits(
    response: Response, solver: CapacitySolver, elements: Integers, at: Floats, ceilings: Floats
) -> Floats:
    return ranked(solver, solver.envelope_exits(response.envelopes(elements, at), ceilings))


def _reserves(
    subject: Subject, gauge: Gauge, elements: Integers, at: Floats, ceilings: Floats
) -> Floats:
    """Rows of one over the greatest ratio, and the forces that give it."""
    envelopes = subject.response.envelopes(elements, at)
    grown = amplified(envelopes, subject.once(amplifications)[elements])
    ends = elements if np.isinf(ceilings).all() else None  # of which only the worse matters
    ratios, forces = greatest_ratios(gauge, grown, 1 / ceilings, ends)
    return np.c_[1 / ratios.clip(LEAST_RATIO), forces]
