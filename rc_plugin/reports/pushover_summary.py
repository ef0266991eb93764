"""The summary of a set of pushovers."""

from dataclasses import asdict
from typing import Any

from rc_plugin.frames.push import LUMPED
from rc_plugin.inelastic.pushover.assessment import Assessment, Assessments, LimitState
from rc_plugin.inelastic.pushover.events import first_events
from rc_plugin.inelastic.pushover.target import N2
from rc_plugin.reports.exports import described_rules
from rc_plugin.reports.in_words import rules_sentence
from rc_plugin.reports.summary import Summary
from rc_plugin.tables.pushover import (
    cause_of,
    events_table,
    limit_states_table,
    members_table,
    runs_table,
    storeys_table,
)
from rc_plugin.tables.table import Table, factor_text, quantity
from rc_plugin.unit_systems import FORCE, LENGTH, UnitSystem
from rc_plugin.units import g
from rc_plugin.wording import joined

_SHOWN_MEMBERS = 8
_APART = ("findings", "members_at_capacity")  # of a limit state, which its JSON leaves out
_MODELLING = {
    "bar_slip": "bar slip",
    "shear_deformation": "shear deformation",
    "regularised": "regularised hinges",
    "cycling_limit": "a limit for cycling",
}
_PATTERNS = "EN 1998-1, 4.3.3.4.2: patterns, capacity curve and overstrength"


def summarise_pushovers(found: Assessments, title: str, units: UnitSystem) -> Summary:
    worst = found.worst
    state, push = worst.governing, worst.pushover
    members = [members_table(run, name) for run in found.runs for name in run.limit_states]
    shown = ["name", "rotation", "rotation_ratio", "shear_ratio", "curvature_ratio", "force_ratio"]
    where = f"where {state.name} is reached" if state.reached else f"at the {state.name} target"
    heading = f"Worst members {where}, {push.label}: demand over capacity"
    is_decided = state.holds is False or (state.holds is True and not found.lost)
    clauses = [f"{clause}: {kind}" for kind, clause in worst.criteria.clauses.items()]
    return Summary(
        title=title,
        passed=worst.passed and is_decided,
        complete=is_decided,
        verdict=_verdict(worst, state)
        if is_decided or not found.lost
        else f"UNDECIDED: {found.lost[0]}",
        tables=[
            runs_table(found),
            limit_states_table(found),
            events_table(first_events(worst.events), f"First events, {push.label}"),
            members_table(worst, state.name, at_capacity=state.reached).view(
                heading, shown, _SHOWN_MEMBERS
            ),
            storeys_table(worst, state.name),
        ],
        full_table=lambda: Table(
            "Members", members[0].columns, [r for t in members for r in t.rows]
        ),
        details=[events_table(worst.events, f"All events, {push.label}")],
        data=lambda: {
            "factor": min(run.factor for run in found.runs),
            "governing": found.runs.index(worst),
            "code": worst.criteria.name,
            "lost": list(found.lost),
            "rules": described_rules(push.rules),
            "runs": [_described(run) for run in found.runs],
        },
        units=units,
        remarks=_remarks(worst, units),
        assumptions=_assumptions(worst),
        warnings=[*found.lost, *_warnings(found)],
        not_checked=worst.not_checked,
        results=[worst, found],
        clauses=[_PATTERNS, *clauses] if worst.n2 else clauses,
        findings=found.findings,
    )


def _verdict(worst: Assessment, state: LimitState) -> str:
    name, label = f"{worst.criteria.states[state.name]} ({state.name})", worst.pushover.label
    if state.holds is None:
        return (
            f"UNDECIDED: the push {label} cannot tell whether {name} is reached at its target "
            f"({cause_of(worst, state)}). See the warnings."
        )
    least = "" if state.reached else "at least "
    ag = f"ag = {state.ground_acceleration / g:.3f} g"
    return (
        f"{'PASS' if state.holds else 'FAIL'}: {name} is reached at {least}"
        f"{factor_text(state.factor)} times its action, {ag}, "
        f"under {label} ({cause_of(worst, state)})."
    )


def _remarks(worst: Assessment, units: UnitSystem) -> list[str]:
    push, system = worst.pushover, worst.idealised
    force = quantity(system.yield_force, FORCE, units)
    if isinstance(system, N2):
        weight = quantity(system.mass * g, FORCE, units)
        terms = (
            f"N2 for {push.label}: Γ = {system.participation:.3f}, m* g = {weight}, "
            f"Fy* = {force}, dy* = {quantity(system.yield_displacement, LENGTH, units)}, "
            f"T* = {system.period:.3f} s, qu = {system.strength_ratio:.2f}."
        )
        if system.strength_kept is not None:
            terms += (
                f" Its infills fail and leave {system.strength_kept:.0%} of the peak, so the "
                "ductility is at least that of Dolšek and Fajfar."
            )
    else:
        terms = (
            f"Coefficient method for {push.label}: Te = {system.period:.3f} s, Vy = {force}, "
            f"μ = {system.strength_ratio:.2f}, C0 = {system.c0:.3f}, C1 = {system.c1:.3f}, "
            f"C2 = {system.c2:.3f}, site class {system.site_class}."
        )
    target = f"Node {push.node} has the target {quantity(worst.target, LENGTH, units)}."
    return [f"{terms} {target}", *_which_governs(worst, units)]


def _which_governs(worst: Assessment, units: UnitSystem) -> list[str]:
    state = worst.governing
    if state.member is None:
        return []
    return [
        f"What governs is the first limit along the push: {cause_of(worst, state)}, at "
        f"{quantity(state.capacity, LENGTH, units)}. The table of checks is for "
        f"{quantity(state.checked_at, LENGTH, units)}, by when other members may be worse."
    ]


def _assumptions(worst: Assessment) -> list[str]:
    push, knowledge, states = worst.pushover, worst.knowledge, worst.limit_states.values()
    model = (
        "Lumped hinges at the gravity axial force" if push.members == LUMPED else "Fiber members"
    )
    parts = [words for key, words in _MODELLING.items() if getattr(push.modelling, key)]
    actions = ", ".join(f"{state.name} {state.scale:.2f}" for state in states)
    detailing = "with" if knowledge.seismic_detailing else "without"
    if worst.n2:
        caution = (
            f"confidence factor {knowledge.confidence:g}, and "
            f"{'' if knowledge.partial_factors else 'no '}partial factors on the materials in shear"
        )
    else:
        caution = (
            f"κ = {1 / knowledge.confidence:.2f}, and the rules' strengths as the expected ones"
        )
    return [
        f"{model}, {'with' if push.p_delta else 'without'} P-Delta"
        f"{f', and with {joined(parts)}' if parts else ''}. {rules_sentence(push.rules)}",
        f"The elastic spectrum, without q, times {actions}. "
        f"The verdict is on {', '.join(state.name for state in states if state.required)}.",
        f"Primary seismic members {detailing} seismic detailing, {caution}.",
        f"Joints are taken {detailing} the hoops of the column below, unless its section says "
        "otherwise. A failure in shear, of a member or a joint, ends every limit state.",
    ]


def _warnings(found: Assessments) -> list[str]:
    """Each once, with the pushes that it applies to unless that is all of them."""
    labels: dict[str, list[str]] = {}
    for run in found.runs:
        for warning in run.warnings:
            labels.setdefault(warning, []).append(run.pushover.label)
    return [
        text if len(names) == len(found.runs) else f"{text} ({'; '.join(names)})"
        for text, names in labels.items()
    ]


def _described(run: Assessment) -> dict[str, Any]:
    push = run.pushover
    curve = (
        "direction",
        "pattern",
        "eccentricity",
        "node",
        "members",
        "complete",
        "reason",
        "displacement",
        "base_shear",
        "peak_shear",
        "overstrength",
    )
    return {name: getattr(push, name) for name in curve} | {
        "target": run.target,
        "n2" if run.n2 else "coefficients": asdict(run.idealised)
        | {key: getattr(run.idealised, key) for key in (() if run.n2 else ("c1", "c2"))},
        "events": [event._asdict() for event in run.events],
        "limit_states": {
            name: {key: value for key, value in vars(state).items() if key not in _APART}
            | {
                "members": [member._asdict() for member in state.members.values()],
                "storeys": [storey._asdict() for storey in state.storeys],
            }
            for name, state in run.limit_states.items()
        },
    }
