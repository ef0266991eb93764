"""The strengths that capacity design uses, as calculations apart with symbols of their own."""

import math
from collections.abc import Sequence
from dataclasses import replace

from rc_plugin.arrays import Floats
from rc_plugin.capacity.solver import CapacitySolver
from rc_plugin.checks.working.state import State, agree
from rc_plugin.terms import Step, Term, given, steps_of
from rc_plugin.unit_systems import FORCE

_UNSEEN = 5e-5  # a factor this near to 1 would be printed as 1
_INTERPOLATED = 0.02  # beyond this, a difference is not that between two levels of axial force


def strength_steps(
    solver: CapacitySolver,
    plane: Floats,
    axial: float,
    strength: float,
    *,
    is_brief: bool,
    is_beam: bool = False,
    context: Sequence[Term] = (),
) -> tuple[Step, ...]:
    """The last is the strength; none if that strain plane does not give it. A brief calculation
    states the forces, without their formulas or their balance."""
    state = State(solver, plane, is_brief=is_brief, is_about_y=is_beam)
    if not state.parts or strength <= 0:
        return ()
    moment, sides = state.reduced(state.moment), state.balance(axial)
    if not agree(sides[0], float(sides[1])) or not agree(moment, strength, _INTERPOLATED):
        return ()
    if not agree(moment, strength, _UNSEEN):
        meaning = "the check interpolates between axial forces"
        moment = given("ki", strength / float(moment), meaning=meaning) * moment
    load = given("NEd", axial, FORCE, "tension positive")
    shown = [*context, load, state.x, state.edge, state.slope, *state.layout]
    shown += sides * (not is_brief)
    return steps_of(0, *shown, moment.named("MR"))


def depth_steps(
    solver: CapacitySolver, plane: Floats, axial: float, depth: float
) -> tuple[Step, ...]:
    """The forces that balance at a neutral axis, and last its depth along a wall's leg."""
    state = State(solver, plane)
    state.x = replace(state.x, symbol="xn")  # the result is often called x
    if not state.parts or not state.x.value or not 0 < depth < math.inf:
        return ()
    sides = state.balance(axial)
    if not agree(sides[0], float(sides[1])):
        return ()
    found = state.x
    if not agree(found, depth):
        found *= given("kx", depth / float(found), meaning="along this leg, and within it")
    load = given("NEd", axial, FORCE, "tension positive")
    return steps_of(0, load, state.x, state.edge, state.slope, *sides, found.named("x′"))
