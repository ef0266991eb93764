"""One attempt: given sizes, their analysis, and the bars and hoops that the findings call for.

Each round examines the building and chooses again. The beams follow from the analysis and settle
first, the columns then follow the beams' strength, and the hoops and joints follow both.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from rc_plugin.checks.bending import BENDING_KIND
from rc_plugin.checks.findings import MEMBER, STOREY, Finding, Omission
from rc_plugin.checks.second_order import SECOND_ORDER
from rc_plugin.checks.shear import SHEAR
from rc_plugin.errors import InputError
from rc_plugin.sections.section import Section
from rc_plugin.sizing.building.choosing import Lengths, Pick, cheapest, cost_of
from rc_plugin.sizing.building.constraints import (
    MOST_RATIO,
    OWN,
    Constraint,
    Constraints,
    Learner,
    calibrated,
    remembered,
)
from rc_plugin.sizing.building.families import Choice, Size, View
from rc_plugin.sizing.building.forces import Forces
from rc_plugin.sizing.building.groups import Group, owners_of
from rc_plugin.sizing.building.options import DesignOptions
from rc_plugin.standards.analysis import Analysis
from rc_plugin.standards.building import Building
from rc_plugin.standards.standard import Standard
from rc_plugin.standards.verification import building_of

Sizes = dict[Group, Size]
Choices = dict[Group, Choice]
_FREE_ROUNDS, _MOST_ROUNDS = 2, 10  # after the free ones only what fails may change, so they end
_WORTH_A_CHANGE, _SHEAR_MAY_BIND = 0.995, 0.5


@dataclass(frozen=True, eq=False, repr=False)
class Brief:
    """`analyse` takes sections by element tag. `margins` are on the quick look at strength."""

    standard: Standard
    options: DesignOptions
    groups: Sequence[Group]
    stacked: Sequence[tuple[Group, Group, bool]]
    analyse: Callable[[Mapping[int, Section]], Analysis]
    margins: dict[tuple[Group, str], float] = field(default_factory=dict)
    known: dict[tuple, list[Constraint]] = field(default_factory=dict)

    @property
    def free(self) -> list[Group]:
        return [group for group in self.groups if group.family]


@dataclass(frozen=True, eq=False, repr=False)
class Attempt:
    """`failures` has, by group or storey and by rule, the ratios that do not hold."""

    choices: Choices
    analysis: Analysis
    forces: Forces
    constraints: Constraints
    storeys: Sequence[Finding]
    failures: Mapping[tuple[Group | int, str], float]
    strengths: Mapping[tuple[Group, str], float]  # the greatest ratios in bending and in shear
    gaps: int
    rounds: int
    price_of_a_size: float  # as a share of the cost

    @property
    def sizes(self) -> Sizes:
        return {group: choice.size for group, choice in self.choices.items()}

    @property
    def costs(self) -> dict[Group, float]:
        lengths = self.forces.lengths
        return {
            g: cost_of(g.family, own, lengths[g]) for g, own in self.choices.items() if g.family
        }

    @property
    def cost(self) -> float:
        """Of the groups that are designed."""
        return sum(self.costs.values())

    @property
    def merit(self) -> tuple[float, int, float]:
        """The less, the better."""
        excess = sum(0.02 + min(ratio, MOST_RATIO) - 1 for ratio in self.failures.values())
        formwork = len({(group.kind, size) for group, size in self.sizes.items()})
        return round(excess, 3), self.gaps, self.cost * (1 + self.price_of_a_size * formwork)


def sections_of(choices: Choices) -> dict[int, Section]:
    """By element tag."""
    found: dict[int, Section] = {}
    for group in choices:
        found |= group.placed(upright(group, choices))
    return found


def upright(group: Group, choices: Mapping[Group, Choice]) -> Section:
    return (group.family and group.family.section(choices[group])) or group.given


def pick_for(group: Group, size: Size, constraints: Sequence[Constraint], lengths: Lengths) -> Pick:
    assert group.family is not None
    if pick := cheapest(group.family, size, constraints, lengths):
        return pick
    sides = " × ".join(f"{side:.3g}" for side in size)
    raise InputError(
        f"none of them fits the {group.label}, of {sides} m. Add thinner ones.", "bars"
    )


def attempt(brief: Brief, sizes: Sizes, before: Attempt | None, *, boxed: bool = False) -> Attempt:
    """What was learnt `before` gives the first bars."""
    choices = {}
    for group, size in sizes.items():
        if before is None:
            choices[group] = _first_choice(group, size)
        elif before.choices[group].size == size:
            choices[group] = before.choices[group]
        else:
            known, lengths = before.constraints[group], before.forces.lengths[group]
            choices[group] = pick_for(group, size, known, lengths).choice
    is_same = before is not None and before.sizes == sizes
    analysis = before.analysis if before and is_same else brief.analyse(sections_of(choices))
    learnt = before.constraints if before else defaultdict(list)
    return settle(brief, analysis, choices, learnt, _FREE_ROUNDS + (before is None), boxed=boxed)


def settle(
    brief: Brief,
    analysis: Analysis,
    choices: Choices,
    learnt: Constraints,
    free_rounds: int,
    *,
    boxed: bool = False,
) -> Attempt:
    forces, broken = None, defaultdict[Group, list[Constraint]](list)
    looked: dict[tuple, tuple[list[Constraint], list[Finding]]] = {}
    for done in range(_MOST_ROUNDS + 1):
        analysis = analysis.with_sections(sections_of(choices))
        building = building_of(analysis, brief.standard)
        forces = forces or Forces.of(building, brief.groups, boxed=boxed)
        rows = [row for check in brief.standard.checks for row in check(building)]
        learner = Learner(building, brief.groups, choices, brief.known)
        fresh, failures, strengths = _examined(brief, building, forces, learner, rows, looked)
        earlier, learnt, changed = learnt, defaultdict(list), {}
        for group in brief.free:
            present = partial(learner.present, group)
            learnt[group] = remembered(fresh[group], earlier[group], present)
            failing = [own for own in fresh[group] if own.ratio > 1]
            if done >= free_rounds:
                broken[group] += failing
            is_new = learnt[group] != earlier[group]
            if failing or (done < free_rounds and is_new):
                choice, lengths = choices[group], forces.lengths[group]
                pick = pick_for(group, choice.size, learnt[group] + broken[group], lengths)
                assert group.family is not None
                saves = pick.cost < _WORTH_A_CHANGE * cost_of(group.family, choice, lengths)
                if pick.choice != choice and (failing or saves):
                    changed[group] = pick.choice
        if not changed or done == _MOST_ROUNDS:
            break
        choices = choices | changed
    assert forces is not None
    storeys = [row for row in rows if isinstance(row, Finding) and row.place.noun == STOREY]
    omissions = [row for row in rows if isinstance(row, Omission)]
    if any(own.kind == SECOND_ORDER for own in omissions):  # θ is within its limit, yet too great
        worst = max(own.ratio for own in storeys if own.kind == SECOND_ORDER)
        failures[0, SECOND_ORDER] = 1 + worst
    gaps = len(omissions) + len(analysis.gaps)
    rounds, price = done + 1, brief.options.section_price
    return Attempt(
        choices, analysis, forces, learnt, storeys, failures, strengths, gaps, rounds, price
    )


def _examined(
    brief: Brief,
    building: Building,
    forces: Forces,
    learner: Learner,
    rows: Iterable[Finding | Omission],
    looked: dict[tuple, tuple[list[Constraint], list[Finding]]],
) -> tuple[Constraints, dict[tuple[Group | int, str], float], dict[tuple[Group, str], float]]:
    """The constraints that the present sections show, and what fails."""
    skeleton = building.skeleton
    findings = [f for f in rows if isinstance(f, Finding) and not skeleton.excludes(f.place)]
    fresh, failures = learner.constraints(findings), dict[tuple[Group | int, str], float]()

    strengths = defaultdict[tuple[Group, str], float](float)

    def note(where: Group | int, name: str, ratio: float) -> None:
        if ratio > failures.get((where, name), 1.0):
            failures[where, name] = ratio

    for group in brief.groups:
        section = upright(group, learner.choices)
        if (key := (group, learner.choices.get(group))) not in looked:
            bending = list(forces.in_bending(building, group, section, brief.margins))
            if group.family:
                bending = [calibrated(c, learner.present(group, c.view), c.ratio) for c in bending]
            looked[key] = bending, list(forces.in_shear(building, group, section, brief.margins))
        bending, shear = looked[key]
        fresh[group] += bending
        for rough in bending:
            note(group, rough.name, rough.ratio)
            strengths[group, BENDING_KIND] = max(strengths[group, BENDING_KIND], rough.ratio)
        for finding in shear:
            note(group, finding.label, finding.ratio)
            strengths[group, SHEAR] = max(strengths[group, SHEAR], finding.ratio)
            if group.family and finding.ratio > _SHEAR_MAY_BIND:
                fresh[group] += learner.reworked(finding, group)
    owners = owners_of(brief.groups)
    for finding in (own for own in findings if own.ratio > 1):
        noun, number = finding.place[:2]
        if noun not in (MEMBER, STOREY):
            number = int(skeleton.columns_at[number].max()) // 2
        note(number if noun == STOREY else owners.get(number, -1), finding.label, finding.ratio)
    return fresh, failures, strengths


def _first_choice(group: Group, size: Size) -> Choice:
    """Light, and unlike in its zones, so that each finding shows which of them it is of."""
    guesses = [
        Constraint("", View(), lambda own: 0.01 * own.area / own.steel, OWN),
        Constraint("", View(), lambda own: own.spacing / 0.11, OWN, of_hoops=True),
        Constraint("", View(middle_hoops=True), lambda own: own.spacing / 0.31, OWN, of_hoops=True),
    ]
    return pick_for(group, size, guesses, Lengths(1.0, 0.5, 0.3)).choice
