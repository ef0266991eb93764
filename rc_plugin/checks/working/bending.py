"""MRd and NRd from the forces of the concrete and the steel at the ultimate strain plane."""

import math
from collections.abc import Iterator

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.capacity.rules import Rules
from rc_plugin.capacity.searches import FACTOR, STRAIN
from rc_plugin.capacity.solver import CapacitySolver, solver_for
from rc_plugin.checks.working.state import State, agree
from rc_plugin.codes.aci318 import SQUASH_STEEL_STRAIN
from rc_plugin.sections.section import Section
from rc_plugin.terms import Term, given
from rc_plugin.unit_systems import FORCE, MOMENT


def moment_working(
    section: Section, rules: Rules, axial: float, plane: Floats, resistance: float
) -> list[Term]:
    """The two sides of the equilibrium with the axial force, and then MRd."""
    state = State(solver_for(section, rules), plane)
    if state.parts and resistance > 0:
        moment, sides = state.reduced(state.moment), state.balance(axial)
        if agree(moment, resistance) and agree(sides[0], float(sides[1])):
            return [*state.layout, *sides, moment.named("MRd", "resistance under NEd")]
    meaning = "resistance under NEd, from the search alone: no one strain plane gives it"
    return [given("MRd", resistance, MOMENT, meaning)]


def axial_working(
    section: Section, rules: Rules, forces: Floats, eccentricity: float, resistance: float
) -> list[Term]:
    """NRd, after the eccentricity at which it is found if it has one."""
    solver, sign = solver_for(section, rules), math.copysign(1, forces[0])
    if sign < 0 and math.isfinite(solver.reduction.cap_ratio):
        state = State(solver, np.array([-SQUASH_STEEL_STRAIN, 0.0, 0.0]))
        share = given("kmax", solver.reduction.cap_ratio, meaning="the cap on compression")
        if agree(capped := state.reduced(share * state.axial(sign)), resistance):
            return [capped.named("NRd", "greatest compression")]
    for plane in _axial_planes(solver, forces, eccentricity):
        state = State(solver, plane)
        if state.parts and agree(total := state.reduced(state.axial(sign)), resistance):
            arm = (state.moment / state.axial(sign)).named("e", "eccentricity at which NRd acts")
            return [*[*state.layout, arm] * (float(arm) > 1e-4), total.named("NRd", "resistance")]
    return [given("NRd", resistance, FORCE, "resistance, from the search alone")]


def _axial_planes(solver: CapacitySolver, forces: Floats, eccentricity: float) -> Iterator[Floats]:
    """The check keeps no plane for NRd, so its rays are shot again: at each least eccentricity,
    without any, and through the forces themselves. Prestress may leave only the poles."""
    centred, arms = np.sign(forces[0]) * np.eye(3)[0], eccentricity * np.eye(3)[1:]
    rays = np.vstack([centred + arms, centred - arms, centred, forces])
    exits = solver.growing_exits(np.zeros(3), rays)
    yield from exits[exits[:, FACTOR] > 0, STRAIN]
    yield from solver.grid(1, 2)[1]
