"""The assessment of one push under a spectrum, at the limit states of EN 1998-3 or ASCE 41."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rc_plugin.arrays import ReadOnlyDict
from rc_plugin.checks.findings import Finding, worst_of_each
from rc_plugin.codes import asce41, ec8_3
from rc_plugin.display import Displayable
from rc_plugin.errors import InputError, between, choice
from rc_plugin.frames.backbones import HINGE
from rc_plugin.frames.push import STRENGTH_LOSS, Push
from rc_plugin.inelastic.pushover.asce import ASCE41
from rc_plugin.inelastic.pushover.capacities import Criteria, Knowledge
from rc_plugin.inelastic.pushover.coefficients import Coefficients, coefficient_targets
from rc_plugin.inelastic.pushover.damage import RecordedPush
from rc_plugin.inelastic.pushover.eurocode import Eurocode
from rc_plugin.inelastic.pushover.events import SHEAR_FAILURE, Event, events_of
from rc_plugin.inelastic.pushover.findings import INFILL, given_findings, other_findings
from rc_plugin.inelastic.pushover.given_hinges import (
    HINGE_ROTATION,
    backbone_criteria,
    backbone_usage,
    endless_hinges,
    given_warnings,
    hinge_states,
    with_given_events,
)
from rc_plugin.inelastic.pushover.joints import (
    JOINT_FAILURE,
    JOINT_SHEAR,
    joint_findings,
    joint_usage,
)
from rc_plugin.inelastic.pushover.limit_states import LimitState, MemberState, severity
from rc_plugin.inelastic.pushover.member_ends import (
    ROTATION,
    SHEAR,
    EndUsages,
    end_findings,
    end_usages,
)
from rc_plugin.inelastic.pushover.notes import (
    CURVATURE,
    END_OF_CURVE,
    FORCES,
    not_checked,
    warnings_of,
)
from rc_plugin.inelastic.pushover.reservations import (
    reservations,
    sheared_by_infills,
    uncovered_walls,
)
from rc_plugin.inelastic.pushover.storeys import storeys_at
from rc_plugin.inelastic.pushover.strains import YIELD, curvature_usage
from rc_plugin.inelastic.pushover.struts import infill_usage
from rc_plugin.inelastic.pushover.surface import brace_usage, overstated, surface_usage
from rc_plugin.inelastic.pushover.target import (
    N2,
    Targets,
    elastic_spectrum,
    ground_acceleration,
    n2_targets,
)
from rc_plugin.inelastic.pushover.usage import Usage
from rc_plugin.seismic.spectra import Spectrum, doubts
from rc_plugin.wording import joined

CODES: Mapping[str, type[Criteria]] = {"EC8": Eurocode, "ASCE41": ASCE41}


class Options(NamedTuple):
    criteria: Criteria
    required: tuple[str, ...]
    scales: Mapping[str, float]
    corner_period: float | None
    iterate: bool
    site_class: str | None


class _Limit(NamedTuple):
    displacement: float
    cause: str
    member: int | None
    reached: bool


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Assessment(Displayable):
    """`limit_states` has all three of its standard; the required ones decide the verdict."""

    pushover: RecordedPush
    criteria: Criteria
    target: float  # the control node's displacement under the spectrum as it was given
    idealised: N2 | Coefficients  # for that target
    events: tuple[Event, ...]  # the push's, with shear failures at the strengths of `knowledge`
    limit_states: Mapping[str, LimitState]
    warnings: tuple[str, ...]
    not_checked: tuple[str, ...]

    @property
    def n2(self) -> N2 | None:
        return self.idealised if isinstance(self.idealised, N2) else None

    @property
    def coefficients(self) -> Coefficients | None:
        return self.idealised if isinstance(self.idealised, Coefficients) else None

    @property
    def knowledge(self) -> Knowledge:
        return self.criteria.knowledge

    @property
    def findings(self) -> tuple[Finding, ...]:
        """Those of the required states, whose names are their situations."""
        return tuple(f for s in self.limit_states.values() if s.required for f in s.findings)

    @property
    def governing(self) -> LimitState:
        """Of the required states: one that fails before one undecided, then the least factor."""
        return min((s for s in self.limit_states.values() if s.required), key=severity)

    @property
    def factor(self) -> float:
        return min(state.factor for state in self.limit_states.values() if state.required)

    @property
    def passed(self) -> bool:
        return self.governing.holds is True

    def __repr__(self) -> str:
        return f"<Assessment: target {self.target:.4g} m, {repr(self.governing)[12:]}"


@dataclass(frozen=True, eq=False)
class Assessments(Displayable):
    """Those of one structure in several patterns and directions."""

    runs: tuple[Assessment, ...]
    lost: tuple[str, ...] = ()  # a sentence for each push that gave no result

    @property
    def findings(self) -> list[Finding]:
        """The worst push at each place."""
        return worst_of_each(finding for run in self.runs for finding in run.findings)

    @property
    def worst(self) -> Assessment:
        return min(self.runs, key=lambda run: severity(run.governing))


def assessment_options(
    *,
    code: str,
    limit_states: str | Sequence[str],
    scales: Mapping[str, float] | None,
    confidence: float,
    seismic_detailing: bool,
    partial_factors: bool,
    corner_period: float | None,
    iterate: bool,
    site_class: str | None,
) -> Options:
    standard = CODES[choice(code, CODES, "code")]
    names = [limit_states] if isinstance(limit_states, str) else list(limit_states)
    if standard is Eurocode:
        actions = {name: ec8_3.action_scale(years) for name, years in ec8_3.RETURN_PERIODS.items()}
        foreign = {"site_class": site_class is not None}
    else:
        actions, names = dict.fromkeys(standard.states, 1.0), ["LS"] if names == ["SD"] else names
        foreign = {"corner_period": corner_period is not None, "iterate": not iterate}
    if key := next((key for key, is_given in foreign.items() if is_given), None):
        raise InputError(f"does not apply to {standard.name}.", key)
    if not names:
        known = joined([f'"{name}"' for name in actions])
        raise InputError(f"needs at least one of {known}.", "limit_states")
    for name, scale in (scales or {}).items():
        actions[choice(name, actions, "scales")] = between(scale, 0.01, 100, f"scales.{name}")
    knowledge = Knowledge(
        confidence=between(confidence, 1, 2, "confidence"),
        seismic_detailing=bool(seismic_detailing),
        partial_factors=bool(partial_factors) and standard is Eurocode,
    )
    return Options(
        standard(knowledge),
        tuple(choice(name, actions, "limit_states") for name in names),
        actions,
        None if corner_period is None else between(corner_period, 0.01, 10, "corner_period"),
        bool(iterate),
        None if site_class is None else choice(site_class, asce41.SITE_FACTORS, "site_class"),
    )


def targets_of(
    push: Push, spectrum: Spectrum, options: Options
) -> Targets[N2] | Targets[Coefficients]:
    elastic = elastic_spectrum(spectrum)
    if isinstance(options.criteria, Eurocode):
        return n2_targets(push, elastic, options.corner_period, options.iterate)
    return coefficient_targets(push, elastic, options.site_class)


def criteria_usages(
    push: RecordedPush, options: Options
) -> tuple[dict[str, dict[str, Usage]], EndUsages]:
    """For each state its criteria, by the cause that each would give, except the curvature."""
    criteria = options.criteria
    ends = end_usages(push, push._end_loads, criteria)
    shared = {SHEAR: ends.shear, JOINT_SHEAR: joint_usage(push, push._joint_loads, criteria)}
    usages = {name: {ROTATION: own, **shared} for name, own in ends.rotations.items()}
    usages[next(iter(criteria.states))][INFILL] = infill_usage(push)
    for order, name in enumerate(criteria.states):
        for cause, own in backbone_criteria(push, order).items():
            usages[name][cause] = backbone_usage(push, *own)
    return usages, ends


def assess(push: RecordedPush, spectrum: Spectrum, options: Options) -> Assessment:
    criteria, targets = options.criteria, targets_of(push, spectrum, options)
    by_state, ends = criteria_usages(push, options)
    forces = Usage.joined([surface_usage(push), brace_usage(push)], len(push.states))
    curvature = curvature_usage(push) if isinstance(criteria, Eurocode) else None
    held = Usage.joined([ends.yielding, backbone_usage(push, HINGE, "yielding")], len(push.states))
    is_known = bool(push.structure.sections) or HINGE_ROTATION in next(iter(by_state.values()))
    can_pass = is_known and not uncovered_walls(push, criteria)
    states = {}
    for order, (name, own) in enumerate(by_state.items()):
        usages = own | ({CURVATURE: curvature} if curvature else {}) | {FORCES: forces}
        scale = options.scales[name]
        target = targets.target(scale)
        capacity, cause, member, reached = _first_limit(push, usages, target)
        checked_at = min(target, float(push.displacement[-1]))
        position = _position(push, checked_at)
        holds = True if target <= capacity else False if reached else None
        hinges = hinge_states(push, position)
        is_open = not can_pass or endless_hinges(push, order, hinges)
        borne = targets.scale_for(capacity)  # the scale of the spectrum that reaches the state
        states[name] = LimitState(
            name=name,
            required=name in options.required,
            scale=scale,
            target=target,
            capacity=capacity,
            reached=reached,
            cause=cause,
            member=member,
            ground_acceleration=borne * ground_acceleration(elastic_spectrum(spectrum)),
            factor=borne / scale,
            holds=None if holds and is_open else holds,
            checked_at=checked_at,
            members=_member_states(push, usages, position),
            members_at_capacity=_member_states(push, usages, _position(push, capacity)),
            storeys=storeys_at(push, position, push._damage[YIELD], held),
            findings=(
                *end_findings(push, ends, criteria, name, position),
                *worst_of_each(joint_findings(push, push._joint_loads, criteria, name, position)),
                *other_findings(push, usages, criteria, name, position, target),
                *given_findings(push, order, name, position),
            ),
            hinges=hinges,
        )
    required, idealised = [s for s in states.values() if s.required], targets.system(1.0)
    sheared = with_given_events(push, {SHEAR_FAILURE: ends.shear})[SHEAR_FAILURE]
    failures = {SHEAR_FAILURE: sheared, JOINT_FAILURE: usages[JOINT_SHEAR]}
    return Assessment(
        pushover=push,
        criteria=criteria,
        target=targets.target(1.0),
        idealised=idealised,
        events=events_of(push, push._damage | failures),
        limit_states=ReadOnlyDict(states),
        warnings=(
            *warnings_of(push, required),
            *reservations(push, criteria, [(s, targets.system(s.scale)) for s in required]),
            *given_warnings(push, {s.name: s.hinges for s in [*states.values()][1:] if s.required}),
            *sheared_by_infills(push, ends.shear, max(state.checked_at for state in required)),
            *doubts(spectrum),
        ),
        not_checked=not_checked(push),
    )


def _position(push: Push, displacement: float) -> float:
    """The step, with its fraction."""
    return float(np.interp(displacement, push.displacement, np.arange(len(push.states))))


def _first_limit(push: Push, usages: Mapping[str, Usage], target: float) -> _Limit:
    """The first criterion that is met, or the point beyond which the push cannot tell."""
    criteria = {name: usage for name, usage in usages.items() if name != FORCES}
    limits = [_Limit(e.displacement, e.kind, e.member, True) for e in events_of(push, criteria)[:1]]
    if (last := push.ultimate_displacement) is not None:
        limits.append(_Limit(last, STRENGTH_LOSS, push.spent_member, True))
    if not any(limit.displacement < target for limit in limits):
        untrue = events_of(push, {FORCES: overstated(push, usages[FORCES])})
        limits += [_Limit(event.displacement, FORCES, event.member, False) for event in untrue[:1]]
    limits.append(_Limit(float(push.displacement[-1]), END_OF_CURVE, None, False))
    return min(limits, key=lambda limit: limit.displacement)


def _member_states(
    push: Push, usages: Mapping[str, Usage], position: float
) -> Mapping[int, MemberState]:
    found = {name: usage.greatest(position) for name, usage in usages.items()}
    states = {}
    for element, hinge in found.get(HINGE_ROTATION, {}).items():
        found[ROTATION][element] = max(hinge, found[ROTATION].get(element, hinge))
    for element in sorted({*found[FORCES], *found[ROTATION]}):
        tag = int(push.structure.element_tags[element])
        pairs = [
            found.get(name, {}).get(element, (None, None)) for name in (ROTATION, SHEAR, CURVATURE)
        ]
        values = [value for ratio, demand in pairs for value in (demand, ratio)]
        states[tag] = MemberState._make(
            [tag, push.structure.name(tag), *values, found[FORCES].get(element, [None])[0]]
        )
    return ReadOnlyDict(states)
