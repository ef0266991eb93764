"""Why a design is as it is, and why none passes."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from rc_plugin.checks.findings import DETAILING, MEMBER, STOREY, Finding, worst
from rc_plugin.frames.structure import BEAM, WALL
from rc_plugin.sections.section import Section
from rc_plugin.sizing.building.attempts import Attempt, Brief, pick_for
from rc_plugin.sizing.building.columns import AsPlaced
from rc_plugin.sizing.building.constraints import OWN, Constraint, Learner
from rc_plugin.sizing.building.groups import Group
from rc_plugin.sizing.building.result import DesignedGroup
from rc_plugin.sizing.building.sizes import Forecast, stepped
from rc_plugin.standards.verification import Verification
from rc_plugin.wording import joined

GIVEN = "as given"
_NEARLY = 0.9
_MOST_REASONS = 5


def described(
    brief: Brief, final: Attempt, sections: Mapping[Group, Section], result: Verification
) -> tuple[DesignedGroup, ...]:
    by_member: dict[int, list[Finding]] = {}
    for finding in result.findings:
        if finding.place.noun == MEMBER and (finding.kind != DETAILING or not finding.holds):
            by_member.setdefault(finding.place.number, []).append(finding)
    forecast, rows = Forecast(brief, final), []
    for group in brief.groups:
        reasons = GIVEN, GIVEN, GIVEN
        if group.family:
            size, lengths = final.sizes[group], final.forces.lengths[group]
            pick = pick_for(group, size, final.constraints[group], lengths)
            reasons = _size_reason(forecast, group), pick.bars_by, pick.hoops_by
        own = [
            finding for number in group.members.tolist() for finding in by_member.get(number, ())
        ]
        top, tags = worst(own) if own else None, tuple(sorted(group.turns))
        rows.append(DesignedGroup(group.label, group.kind, sections[group], tags, *reasons, top))
    return tuple(rows)


def _size_reason(forecast: Forecast, group: Group) -> str:
    """What the next smaller size would break."""
    final, family = forecast.attempt, group.family
    assert family is not None
    size = final.sizes[group]
    if not family.is_sized:
        return GIVEN
    smaller = stepped(group, size, (0, -1) if group.kind == BEAM else (-1, -1))
    if smaller == size:
        is_span = family.least_height > min(family.options.ladder("beam_heights"))
        return "span_to_depth" if group.kind == BEAM and is_span else "the least in the range"
    offer = forecast.offer(group, smaller)
    if offer is None or offer.excess:
        return offer.unmet if offer else "room for the bars"
    for lower, upper, _ in forecast.brief.stacked:
        if lower is group and upper.family and max(final.sizes[upper]) > max(smaller) + 1e-6:
            return f"the {group.kind}s above"
    sways = [own for own in final.storeys if own.place.number in group.storeys]
    if sways and offer.cost < final.costs[group] and (top := worst(sways)).ratio > _NEARLY:
        return top.label
    at_smaller = final.choices[group]._replace(size=smaller)
    for own in final.constraints[group]:
        if own.is_soft and own.ratios(family.at(at_smaller, own.view)) > 1:
            return own.name
    return "cost"


def blocking(brief: Brief, final: Attempt, result: Verification) -> Iterator[str]:
    """The worst finding under each rule that fails, and what to do about it."""
    rules: dict[tuple[str, str], list[Finding]] = {}
    for finding in result.findings:
        if not finding.holds:
            rules.setdefault((finding.kind, finding.rule), []).append(finding)
    tops = sorted(map(worst, rules.values()), key=lambda finding: -finding.ratio)
    learner = Learner(result._building, brief.groups, final.choices, {})
    for finding in tops[:_MOST_REASONS]:
        what = f"{finding.kind if finding.place.noun == STOREY else finding.label} in "
        what += f"member {finding.name}" if finding.name.isdigit() else finding.name
        advice = _advice(brief, final, finding, learner)
        ratio = f"{max(finding.ratio, 1.01):.2f}"
        yield f"{what[0].upper()}{what[1:]} has the ratio {ratio} ({finding.clause}). {advice}"


def _too_large(final: Attempt, group: Group, constraint: Constraint) -> str:
    """The range whose least size is still too large for a rule, if there is one."""
    family, choice = group.family, final.choices[group]
    assert family is not None
    if family.is_sized and constraint.rank == OWN:
        for axis, name in enumerate(family.ranges):
            less = tuple(side * (0.9 if own == axis else 1) for own, side in enumerate(choice.size))
            ratio = constraint.ratios(
                family.at(choice._replace(size=(less[0], less[1])), constraint.view)
            )
            is_least = choice.size[axis] <= min(size[axis] for size in family.sizes)
            if name and is_least and ratio < 0.95 * constraint.ratio:
                return name
    return ""


def _advice(brief: Brief, final: Attempt, finding: Finding, learner: Learner) -> str:
    place = finding.place
    if place.noun == STOREY:
        groups = [group for group in brief.groups if place.number in group.storeys]
    else:
        groups = [g for g in brief.groups if not g.turns.keys().isdisjoint(place.elements)]
    free = [group for group in groups if group.family]
    if not free:
        return "Its section is not designed: change it, or take it out of fixed."
    found = learner.constraints([finding])
    if finding.kind == DETAILING and not any(found.values()):
        return "No size or bar changes that: change the materials or the layout."
    for group, rule in ((group, own) for group, some in found.items() for own in some):
        if finding.kind == DETAILING and (name := _too_large(final, group, rule)):
            span = ", and raise span_to_depth" * (name == "beam_heights")
            return f"Widen {name} downwards{span}, or change the layout."
    involved: Sequence[Group] = list(dict.fromkeys([*free, *found]))
    ranges, full = dict[str, None](), dict[str, None]()
    for group in involved:
        assert group.family is not None
        if group.family.is_sized:
            most = np.max(group.family.sizes, axis=0)
            for name, own, limit in zip(group.family.ranges, final.sizes[group], most, strict=True):
                ranges |= {name: None} if name else {}
                full |= {name: None} if name and own >= limit else {}
    symbols = finding.terms.keys()
    steps = [f"widen {joined(list(full or ranges))}"] if ranges else []
    if finding.kind == DETAILING and symbols & {"db,max", "db,min", "dbL", "db,2"}:
        steps.append("add other diameters to bars")
    if symbols & {"dbw", "Asw", "Ash,y", "Ash,z"}:
        steps.append("add thicker ones to hoops")
    if any(isinstance(group.family, AsPlaced) for group in groups):
        steps.append("give its section more bars, since those of such a shape keep their places")
    if any(not (group.family and group.family.is_sized) for group in groups):
        steps.append("let the sizes that are kept be larger")
    if place.noun == STOREY or groups[0].kind == WALL:
        steps.append("add walls" if place.noun == STOREY else "make the walls longer")
    text = ", or ".join(steps or ["raise effort"])
    return f"{text[0].upper()}{text[1:]}."
