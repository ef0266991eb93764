"""The structural system, regularity, and the behaviour factor that follows (4.2.3 and 5.2.2)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rc_plugin.codes import ec8_frames as ec8
from rc_plugin.codes import ec8_walls
from rc_plugin.seismic.combination import AXES
from rc_plugin.standards import regularity
from rc_plugin.standards.bracing import WALL_SHARE, Bracing
from rc_plugin.standards.building import Building
from rc_plugin.standards.survey import Survey
from rc_plugin.terms import Term, given
from rc_plugin.wording import listing

FRAME, FLEXIBLE, PENDULUM = ec8.BASIC_FACTORS
SYSTEMS = ec8.BASIC_FACTORS | ec8_walls.BASIC_FACTORS
_FRAMED = (FRAME, ec8_walls.FRAME_DUAL)
# The standard says only "without abrupt changes"; these are the limits of ASCE 7, Table 12.3-2.
_SOFT, _HEAVY = 0.7, 1.5


class Classification(NamedTuple):
    """Each reason is empty where the building is regular."""

    systems: dict[int, str]
    irregular_in_plan: str
    irregular_in_elevation: str


def classify(survey: Survey, bracings: dict[int, Bracing]) -> Classification:
    in_plan, is_flexible = [], False
    if survey.can_twist:
        plans = regularity.plans(survey)[survey.body]
        if max(plan.slenderness for plan in plans) > 4:
            in_plan.append("a floor is over four times as long as it is wide")
        if max(plan.recess for plan in plans) > 0.05:
            in_plan.append("a recess takes over 5% of a floor")
        for axis in survey.axes:
            radii, eccentricities = (
                own[survey.body] for own in regularity.torsional_radii(survey, axis)
            )
            is_flexible |= bool((radii < [plan.gyration for plan in plans]).any())
            if (eccentricities > 0.3 * radii).any():
                in_plan.append(f"for a push along {AXES[axis]}, e0 passes 0.3 r")
        in_plan += ["r is less than ls"] * is_flexible
    systems = {}
    for axis, bracing in bracings.items():
        system = _by_shares(bracing)
        is_pendulum = system in _FRAMED and not regularity.most_bays(survey, axis)
        systems[axis] = PENDULUM if is_pendulum else FLEXIBLE if is_flexible else system
    return Classification(systems, next(iter(in_plan), ""), next(_in_elevation(survey), ""))


def basic_factor(bracing: Bracing, system: str, found: Classification, ductility: str) -> Term:
    """q0 (Table 5.1), with the reduction for irregularity in elevation."""
    survey, (listed, has_overstrength) = bracing.survey, SYSTEMS[system][ductility]
    factor = given("q0,tab", listed, meaning=f"Table 5.1, {system}")
    if has_overstrength:
        bays = regularity.most_bays(survey, bracing.axis) if system == FRAME else 2
        ratio = ec8.frame_overstrength(survey.storey_count, bays)
        if system not in _FRAMED:
            ratio = ec8_walls.overstrength(system, len(bracing.walls))
        own = given("αu/α1", ratio, meaning="5.2.2.2")
        factor *= (1 + own) / 2 if found.irregular_in_plan else own
    if found.irregular_in_elevation:
        factor *= given("kr", ec8.IRREGULAR_FACTOR, meaning="irregular in elevation")
    return factor.named("q0", "basic behaviour factor")


def failure_mode_factor(bracing: Bracing, system: str) -> float:
    """kw (5.2.2.2(11))."""
    if system in (*_FRAMED, PENDULUM) or not bracing.walls:
        return 1.0
    heights = sum(wall.height for wall in bracing.walls)
    return ec8_walls.failure_mode_factor(heights, sum(bracing.lengths))


def misfits(bracing: Bracing, found: Classification, ductility: str) -> Iterator[str]:
    """A named system must be of the building's family, and claim no more than the building's."""
    system, own = found.systems[bracing.axis], _by_shares(bracing)
    if system in (FLEXIBLE, PENDULUM):
        return
    claimed, allowed = (
        float(basic_factor(bracing, name, found, ductility)) for name in (system, own)
    )
    is_foreign = (system in _FRAMED) != (own in _FRAMED) or (system != FRAME and not bracing.walls)
    if is_foreign or claimed > allowed + 1e-9:
        yield bracing.misfit(system, f'It is "{own}": leave system out.')


def framed_axes(building: Building) -> list[int]:
    """Those along which the system is a frame or equivalent to one."""
    shares = building.shaking.along(WALL_SHARE)
    return [axis for axis in building.shaking.base_shears if shares[axis] <= ec8_walls.HALF]


def _by_shares(bracing: Bracing) -> str:
    return ec8_walls.system_of(bracing.share.shear, bracing.share.coupling)


def _in_elevation(survey: Survey) -> Iterator[str]:
    if planted := regularity.planted_columns(survey):
        yield f"columns stand on beams ({listing(planted, 3)})"
    if survey.storey_count < 2:
        return
    buried = survey.skeleton.buried
    for axis in survey.axes:
        stiffness, masses = regularity.storey_drifts(survey, axis)[1], survey.floor_masses(axis)
        stiffness, masses = stiffness[survey.body], masses[survey.body]
        if (soft := stiffness[:-1] < _SOFT * stiffness[1:]).any():
            number = buried + soft.argmax() + 1
            yield f"storey {number} is much softer along {AXES[axis]} than the next"
        rises = masses[1:] > _HEAVY * masses[:-1]
        falls = np.append(masses[:-2] > _HEAVY * masses[1:-1], False)  # a roof may be light
        if (abrupt := rises | falls).any():
            yield f"the mass changes abruptly above floor {buried + abrupt.argmax() + 1}"
        if _sets_back_too_far(survey, axis):
            yield f"it sets back too far along {AXES[axis]}"


def _sets_back_too_far(survey: Survey, axis: int) -> bool:
    """4.2.3.3(5)."""
    extents, levels = regularity.extents(survey, axis)[survey.body], survey.levels[survey.body]
    sizes = np.diff(extents)[:, 0].clip(1e-9)
    steps = np.diff(extents, axis=0) * [1, -1] / sizes[:-1, None]
    if (np.abs(steps[:, 0] - steps[:, 1]) < 0.01).all():
        is_podium = (levels[:-1] <= 0.15 * survey.height) & (steps.sum(axis=1) <= 0.5)
        return bool(((steps.sum(axis=1) > 0.2 + 1e-9) & ~is_podium).any())
    in_all = (extents - extents[0]) * [1, -1] / sizes[0]
    return bool((steps > 0.1 + 1e-9).any() or (in_all > 0.3 + 1e-9).any())
