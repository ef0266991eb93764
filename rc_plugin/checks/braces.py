"""Steel braces in tension and in flexural buckling."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from rc_plugin.arrays import Floats, Integers, ReadOnlyDict
from rc_plugin.capacity.buckling import brace_resistance
from rc_plugin.capacity.rules import Rules
from rc_plugin.capacity.shear import has_profile
from rc_plugin.checks.factors import GRAVITY, least_factor, stated
from rc_plugin.checks.findings import Finding, Omission, compare
from rc_plugin.checks.ratios import amplified, axial_ranges
from rc_plugin.checks.stations import batches, least_rows, shear_stations
from rc_plugin.checks.storeys import amplifications, amplified_factors
from rc_plugin.checks.subject import Subject, kind_of_check
from rc_plugin.display import Displayable
from rc_plugin.frames.response import Response
from rc_plugin.frames.structure import BRACE, MY_END, MZ_START, Structure
from rc_plugin.terms import given, where
from rc_plugin.unit_systems import FORCE, LENGTH
from rc_plugin.wording import tag_ranges

TENSION, BUCKLING = "brace in tension", "brace buckling"
_UPRIGHT, _LEVEL = 0.9838, 0.179  # up to just over 10° from the vertical, or the horizontal


@dataclass(frozen=True, eq=False)
class BraceCheck(Displayable):
    """`axial` is the force at failure; `tension` and `compression` are the resistances."""

    tag: int
    name: str
    factor: float
    axial: float
    tension: float
    compression: float
    length: float  # the buckling length
    slenderness: float  # non-dimensional
    limit: str
    rules: Rules

    @property
    def fails_under_gravity(self) -> bool:
        return self.limit == GRAVITY


def steel_braces(structure: Structure) -> Integers:
    """The members all of steel that are braces by name, by their pinned ends or by their slope."""
    rise = structure.slopes
    pinned = ~structure.carried[:, MZ_START : MY_END + 1].any(axis=1)
    bracing = (pinned | ((rise > _LEVEL) & (rise < _UPRIGHT))) & ~structure.is_spring
    found = [
        element
        for element, tag in enumerate(structure.element_tags.tolist())
        if tag in structure.sections and not structure.sections[tag].concrete_area
        if bracing[element] or structure.kinds[element] == BRACE
    ]
    return np.array(found, dtype=np.int64)


def check_braces(subject: Subject) -> Mapping[int, BraceCheck]:
    response, rules, options = subject.response, subject.rules, subject.options
    braces, curve = steel_braces(subject.structure), options.buckling_curve
    if not len(braces):
        return ReadOnlyDict()
    lengths = np.zeros(len(subject.structure.kinds))
    lengths[braces] = options.buckling_length * subject.anatomy.unbraced_lengths(braces)
    checks = [
        check
        for elements in batches(response, braces)
        for check in _check_batch(response, rules, elements, lengths[elements], curve)
    ]
    return ReadOnlyDict({check.tag: check for check in sorted(checks, key=lambda own: own.tag)})


@kind_of_check(least_factors=lambda subject: least_factor("braces", subject.once(check_braces)))
def buckling(subject: Subject) -> Iterator[Finding | Omission]:
    checks, structure = subject.once(check_braces), subject.structure
    if checks:
        elements = np.sort([structure.element_index(tag) for tag in checks])
        owners, at = shear_stations(subject.response, elements)
        envelopes = subject.response.envelopes(owners, at)
        least, most = axial_ranges(amplified(envelopes, subject.once(amplifications)[owners])).T
        own = [checks[tag] for tag in structure.element_tags[owners].tolist()]
        tension = given("Npl,Rd", [c.tension for c in own], FORCE, "resistance in tension")
        reduction = given("χ", [c.compression / c.tension for c in own], meaning="for buckling")
        buckles = -least / reduction.value >= most
        yield from compare(
            "buckling",
            [subject.places[element] for element in owners.tolist()],
            given("NEd", np.where(buckles, -least, most), FORCE, "design axial force"),
            where(buckles, (reduction * tension).named("Nb,Rd", "resistance in buckling"), tension),
            clause=subject.rules.profiles.clause,
            situation=subject.situation,
            factors=amplified_factors(subject, checks)[owners],
            notes=np.where(buckles, BUCKLING, TENSION).tolist(),
            context=[
                given("Lcr", [c.length for c in own], LENGTH, "buckling length"),
                given("λ", [c.slenderness for c in own], meaning="non-dimensional slenderness"),
            ],
        )
    profiled = {section for section in set(structure.sections.values()) if has_profile(section)}
    if others := [t for t, s in structure.sections.items() if s in profiled and t not in checks]:
        sentence = (
            "Buckling of steel and composite members other than steel braces, which needs their "
            f"restraints: {tag_ranges(others)}."
        )
        yield Omission("buckling", sentence, tuple(others))
    if profiled:
        yield Omission(
            "steel",
            "Local buckling, buckling together with bending, net sections and connections of "
            "steel profiles: outside this check.",
        )


def _check_batch(
    response: Response, rules: Rules, elements: Integers, lengths: Floats, curve: str
) -> list[BraceCheck]:
    structure = response.structure
    tags = structure.element_tags[elements].tolist()
    resistances = [
        brace_resistance(structure.sections[tag], rules, length, curve=curve)
        for tag, length in zip(tags, lengths.tolist(), strict=True)
    ]
    owners, at = shear_stations(response, elements)
    envelopes, signs = response.envelopes(owners, at), np.array([1.0, -1.0])
    limits = np.array(resistances)[np.searchsorted(elements, owners), :2]
    rooms = limits - envelopes.centre[:, :1] * signs
    reaches = np.maximum(envelopes.reach(np.outer(signs, [1, 0, 0])), 1e-100)
    factors = np.where(rooms < 0, rooms / limits, rooms / reaches)
    checks = []
    for index, row in enumerate(least_rows(owners, factors.min(axis=1), elements)):
        side, (tension, compression, slenderness) = factors[row].argmin(), resistances[index]
        factor, limit = stated(float(factors[row, side]), (TENSION, BUCKLING)[side])
        reached = limit in (TENSION, BUCKLING)
        axial = float(signs[side] * limits[row, side] if reached else envelopes.centre[row, 0])
        check = BraceCheck(
            tag=tags[index],
            name=structure.name(tags[index]),
            factor=factor,
            axial=axial,
            tension=tension,
            compression=compression,
            length=float(lengths[index]),
            slenderness=slenderness,
            limit=limit,
            rules=rules,
        )
        checks.append(check)
    return checks
