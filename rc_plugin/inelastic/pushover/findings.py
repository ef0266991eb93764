"""The findings of a limit state beside those of member ends and joints."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from rc_plugin import unit_systems as dimensions
from rc_plugin.checks.findings import Finding, Place, compare, worst_of_each
from rc_plugin.checks.subject import member_places
from rc_plugin.frames.backbones import HINGE
from rc_plugin.frames.push import Push
from rc_plugin.inelastic.pushover.capacities import Criteria
from rc_plugin.inelastic.pushover.given_hinges import backbone_criteria, backbone_usage
from rc_plugin.inelastic.pushover.notes import CURVATURE
from rc_plugin.inelastic.pushover.usage import Usage, at_steps
from rc_plugin.terms import given

INFILL, DISPLACEMENT = "infill", "displacement"


class _Measure(NamedTuple):
    """How a usage appears in a finding. Each side has a symbol and a meaning."""

    demand: tuple[str, str]
    limit: tuple[str, str]
    dimension: dimensions.Dimension
    clause: str
    share: float = 1.0  # of the limit, which may be used


_MEASURES = {
    CURVATURE: _Measure(
        ("φ", "curvature"),
        ("φu", "ultimate curvature in its direction"),
        dimensions.CURVATURE,
        "EN 1998-3, A.3.2.2",
    ),
    INFILL: _Measure(
        ("δ", "drift of the panel"),
        ("δp", "drift at its peak"),
        dimensions.NUMBER,
        "Dolšek and Fajfar (2008)",
    ),
}
_BACKBONE_POINTS = {
    "yielding": ("θy", "at the knee of its backbone"),
    "capping": ("δc", "at the peak of its backbone"),
    "ultimate": ("θu", "where its backbone has lost a fifth"),
}


def other_findings(
    push: Push,
    usages: Mapping[str, Usage],
    criteria: Criteria,
    state: str,
    position: float,
    target: float,
) -> list[Finding]:
    """Curvatures and infills at their worst up to a step, and the target against the loss."""
    findings = []
    for kind, measure in _MEASURES.items():
        if kind in usages:
            findings += _at_worst(push, kind, usages[kind], measure, state, position)
    if push.ultimate_displacement is not None:
        findings += compare(
            DISPLACEMENT,
            [Place("structure", 0, None, f"node {push.node}")],
            given("dt", target, dimensions.LENGTH, "target displacement"),
            given("du", push.ultimate_displacement, dimensions.LENGTH, "at the loss of strength"),
            clause=criteria.clauses["target"],
            situation=state,
            cases=[push.label],
        )
    return findings


def given_findings(push: Push, order: int, state: str, position: float) -> list[Finding]:
    """The same for a model's own hinges, shear springs and struts."""
    findings = []
    for cause, (role, point, share) in backbone_criteria(push, order).items():
        limit = _BACKBONE_POINTS[point]
        demand = limit[0][0], f"deformation of the {role}"
        dimension = dimensions.NUMBER if role == HINGE else dimensions.LENGTH
        measure = _Measure(demand, limit, dimension, "the model's own backbone", share)
        usage = backbone_usage(push, role, point)
        findings += _at_worst(push, cause, usage, measure, state, position)
    return worst_of_each(findings)


def _at_worst(
    push: Push, kind: str, usage: Usage, measure: _Measure, state: str, position: float
) -> list[Finding]:
    demand, limit, dimension, clause, share = measure
    positions, places = usage.worst_positions(position), member_places(push.structure)
    demands, ratios = at_steps(usage.demands, positions), at_steps(usage.ratios, positions)
    whole = given(limit[0], demands / np.maximum(ratios, 1e-300), dimension, limit[1])
    return compare(
        kind,
        [places[element] for element in usage.elements.tolist()],
        given(demand[0], demands, dimension, demand[1]),
        whole if share == 1 else share * whole,
        clause=clause,
        situation=state,
        applies=ratios > 0,
        cases=[push.label] * len(ratios),
    )
