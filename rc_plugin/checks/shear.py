"""Shear in both directions with its accompanying axial force, along every member."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from rc_plugin.arrays import Floats, ReadOnlyDict, freeze_fields
from rc_plugin.capacity.rules import Rules
from rc_plugin.capacity.shear import shear_capacity, why_no_shear
from rc_plugin.capacity.shear_limits import FACTOR, FORCES, LIMIT, ShearCapacity, ShearLimit
from rc_plugin.checks.factors import GRAVITY, NOISE, case_names, least_factor, stated
from rc_plugin.checks.findings import Finding, Omission, Place, compare, worst_of_each
from rc_plugin.checks.ratios import amplified, greatest_ratios, shear_gauge
from rc_plugin.checks.stations import in_batches, least_rows, shear_stations
from rc_plugin.checks.storeys import amplifications, amplified_factors
from rc_plugin.checks.subject import Subject, by_ratio, kind_of_check
from rc_plugin.display import Displayable
from rc_plugin.frames.anatomy.zones import Stretch
from rc_plugin.frames.states import VY, VZ, N
from rc_plugin.frames.structure import BRACE
from rc_plugin.sections.section import Section
from rc_plugin.terms import Term, given
from rc_plugin.unit_systems import FORCE
from rc_plugin.wording import listing

SHEAR = "shear"
SHEARING = (N, VY, VZ)


@dataclass(frozen=True, eq=False)
class ShearCheck(Displayable):
    """A member's safety factor in shear, and where and how it is reached."""

    tag: int
    name: str
    factor: float
    at: float  # fraction of the length
    forces: Floats  # (N, Vy, Vz) at failure; the gravity forces if those already fail
    direction: str  # "y", "z", "y and z", or "resultant" in a round section
    resistance: float  # in that direction, under that axial force
    limit: str
    utilisation: float  # the shear there at a factor of one, over that resistance
    rules: Rules
    case: str = ""

    def __post_init__(self) -> None:
        freeze_fields(self)

    @property
    def fails_under_gravity(self) -> bool:
        return self.limit == GRAVITY

    @classmethod
    def of(
        cls,
        tag: int,
        name: str,
        at: float,
        capacity: ShearCapacity,
        exit_row: Floats,
        centre: Floats,
        rules: Rules,
        case: str,
    ) -> "ShearCheck":
        """From a row of the capacity's table of exits, for a demand about `centre`."""
        reached, forces = capacity.limits[int(exit_row[LIMIT])], exit_row[FORCES].copy()
        factor, limit = stated(float(exit_row[FACTOR]), reached.resistance.limit_at(forces[0]))
        resistance = float(reached.resistance.at(forces[0]))
        design = centre + (forces - centre) / (factor or 1.0)
        shear = abs(reached.along_y * design[1] + reached.along_z * design[2])
        used = float(shear) / max(resistance, 1e-6)
        return cls(
            tag, name, factor, at, forces, reached.direction, resistance, limit, used, rules, case
        )


def check_shear(subject: Subject) -> Mapping[int, ShearCheck]:
    """By element tag, for every section that has a shear resistance."""
    response, structure, checks = subject.response, subject.structure, dict[int, ShearCheck]()
    for stretch, capacity in _sheared(subject):
        elements = stretch.elements
        owners, at = shear_stations(response, elements, stretch.bounds)
        envelopes = response.envelopes(owners, at, SHEARING)
        exits = capacity.exits(envelopes)
        idle = exits[:, FACTOR] > NOISE
        exits[idle, FORCES] = envelopes.centre[idle]
        worst = least_rows(owners, exits[:, FACTOR], elements)
        cases = case_names(response, elements, at[worst], exits[worst, FORCES], SHEARING)
        tags = structure.element_tags[elements].tolist()
        for tag, row, case in zip(tags, worst.tolist(), cases, strict=True):
            name, centre = structure.name(tag), envelopes.centre[row]
            found = ShearCheck.of(
                tag, name, float(at[row]), capacity, exits[row], centre, subject.rules, case
            )
            if tag not in checks or found.factor < checks[tag].factor:
                checks[tag] = found
    return ReadOnlyDict(sorted(checks.items()))


@kind_of_check(least_factors=lambda subject: least_factor(SHEAR, subject.once(check_shear)))
def shear(subject: Subject) -> list[Finding | Omission]:
    return [*worst_of_each(_findings(subject, subject.once(_factors))), *_omissions(subject)]


def shear_by_ratio(subject: Subject) -> list[Finding | Omission]:
    return [*by_ratio(subject, _findings, _factors), *_omissions(subject)]


def _factors(subject: Subject) -> Floats:
    return amplified_factors(subject, subject.once(check_shear))


def _findings(subject: Subject, factors: Floats) -> list[Finding]:
    response, found = subject.response, []
    for stretch, capacity in _sheared(subject):
        elements = stretch.elements
        owners, at = shear_stations(response, elements, stretch.bounds)
        envelopes = response.envelopes(owners, at, SHEARING)
        grown = amplified(envelopes, subject.once(amplifications)[owners])
        ratios, forces = greatest_ratios(shear_gauge(capacity), grown)
        worst = least_rows(owners, -ratios, elements)
        found += shear_findings(
            capacity,
            [subject.places[e]._replace(section=stretch.section) for e in elements.tolist()],
            forces[worst],
            factors[elements],
            clause=subject.rules.shear.clause,
            situation=subject.situation,
            cases=case_names(response, elements, at[worst], forces[worst], SHEARING),
            context=[given("x/L", at[worst], meaning="place along the element")],
        )
    return found


def _omissions(subject: Subject) -> Iterator[Omission]:
    kinds, tags = subject.structure.kinds, subject.structure.element_tags
    sections = {
        int(tags[element]): stretch.section
        for stretch in subject.stretches
        for element in stretch.elements.tolist()
        if kinds[element] != BRACE
    }
    return shear_omissions(sections)


def shear_findings(
    capacity: ShearCapacity,
    places: Sequence[Place],
    forces: Floats,
    factors: Floats,
    *,
    clause: str,
    situation: str,
    cases: Sequence[str] = (),
    context: Sequence[Term] = (),
) -> list[Finding]:
    """From rows of (N, Vy, Vz) on one section, each in its worst direction."""
    worst, found = capacity.utilisations(forces).argmax(axis=1), []
    worst[~forces[:, 1:].any(axis=1)] = 1  # without any shear, the direction shown is z
    compression = given("NEd", -forces[:, 0], FORCE, "axial force, compression positive")
    for index in np.unique(worst).tolist():
        limit = capacity.limits[index]
        along = np.abs(forces[:, 1:] @ [limit.along_y, limit.along_z])
        demand = given("VEd", along, FORCE, f"design shear, {_direction(limit.direction)}")
        resistance = limit.resistance.term(compression).named("VRd", "resistance under NEd")
        if limit.direction == "y and z":
            working = partial(_biaxial, capacity, limit, forces)
            demand = demand.worked_by(partial(working, 0))
            resistance = given("VRd", resistance.value, FORCE).worked_by(partial(working, 1))
        found += compare(
            SHEAR,
            places,
            demand,
            resistance,
            clause=clause,
            situation=situation,
            applies=worst == index,
            factors=factors,
            notes=[limit.resistance.limit_at(axial) for axial in forces[:, 0].tolist()],
            cases=cases,
            context=[*context, compression],
        )
    return found


def shear_omissions(sections: Mapping[int, Section]) -> Iterator[Omission]:
    """For the members with these tags."""
    reasons = {section: why_no_shear(section) for section in set(sections.values())}
    for reason in sorted(set(reasons.values()) - {""}):
        own = {tag: section for tag, section in sections.items() if reasons[section] == reason}
        labels = listing(list(dict.fromkeys(section.label for section in own.values())))
        sentence = f"Shear in {len(own)} member(s), whose sections have {reason}: {labels}."
        yield Omission(SHEAR, sentence, tuple(sorted(own)))


def _biaxial(
    capacity: ShearCapacity, limit: ShearLimit, forces: Floats, side: int, row: int
) -> list[Term]:
    from rc_plugin.checks.working.shear import biaxial_working  # which only a sheet needs

    return [biaxial_working((capacity.y, capacity.z), limit, forces[row])[side]]


def _direction(direction: str) -> str:
    return "the resultant" if direction == "resultant" else f"along {direction}"


def _sheared(subject: Subject) -> Iterator[tuple[Stretch, ShearCapacity]]:
    """A brace carries no shear."""
    for stretch in in_batches(subject.response, subject.hooped_stretches):
        elements = stretch.elements[subject.structure.bends[stretch.elements]]
        cot_theta = subject.options.cot_theta
        if len(elements) and (
            capacity := shear_capacity(stretch.section, subject.rules, cot_theta=cot_theta)
        ):
            yield stretch.only(elements), capacity
