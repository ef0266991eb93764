"""The system along each axis, with what its walls make of R, D and Ct (4.3.2.4 and 4.3.4.5)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rc_plugin.codes import tbdy_frames
from rc_plugin.codes import tbdy_walls as tbdy
from rc_plugin.seismic.combination import AXES
from rc_plugin.standards.bracing import Bracing
from rc_plugin.standards.building import Building
from rc_plugin.standards.unusual import area_ratios
from rc_plugin.terms import Term, given

SYSTEMS = tbdy_frames.SYSTEMS | tbdy.SYSTEMS
_EDGE = 0.05  # of the building's width: a wall that comes this near stands on the edge
_WEAK = 0.8  # ηci, Table 3.6


class Settled(NamedTuple):
    system: tbdy_frames.System
    assumptions: list[str]
    gaps: list[str]


def settled(name: str, bracing: Bracing, design_class: int) -> Settled:
    notes = [*bracing.assumptions()]
    along = f"Along {AXES[bracing.axis]}"
    overturning = bracing.share.overturning
    gaps = [*_misfit(name, bracing), *bracing.gaps(), *_weak_storeys(bracing)]
    if name not in tbdy.SYSTEMS or not bracing.walls:
        return Settled(SYSTEMS[name], notes, gaps)
    system = SYSTEMS[name]
    if name in tbdy.WALLS_ALONE and overturning >= tbdy.GREATEST_SHARE:
        name = tbdy.WALLS_ALONE[name]
        system = SYSTEMS[name]
        notes.append(f"{along} that is 75% or more, so R and D are those of {name} (4.3.4.5).")
    if name in tbdy.WALLS_ALONE and overturning <= tbdy.LEAST_SHARE:
        system = system._replace(height_class=system.height_class + 1)
        notes.append(f"{along} that is 40% or less, so the height is limited further (4.3.4.5).")
    if name not in tbdy.WALLS_ALONE:
        way = np.eye(3)[bracing.axis]
        legs = [
            (leg.plan.area, leg.length) for wall in bracing.walls for leg in wall.legs_along(way)
        ]
        system = system._replace(ct=tbdy.period_coefficient(legs, bracing.survey.height))
    if design_class <= 2 and (reason := next(_lopsided(bracing), "")):
        system = system._replace(r=round(tbdy.LOPSIDED * system.r, 9))
        notes.append(f"{along}, {reason}, so R falls to {system.r:g} (4.3.2.4).")
    return Settled(system, notes, gaps)


def overstrength(building: Building) -> Term:
    return given("D", building.shaking.values["D"], meaning="overstrength factor")


def _misfit(name: str, bracing: Bracing) -> Iterator[str]:
    share, is_coupled = bracing.share, bracing.share.coupling >= tbdy.COUPLING
    fitting = "A11" if bracing.has_slight_walls else "A14" if is_coupled else "A15"
    advice = f'Name "{fitting}", as system_y if the other direction differs.'
    if name not in tbdy.SYSTEMS:
        if not bracing.has_slight_walls:
            yield bracing.misfit(name, advice)
        else:
            yield from bracing.lack_of_frames(name)
    elif not bracing.walls or (name not in tbdy.WALLS_ALONE and share.overturning < 0.5):
        yield bracing.misfit(name, advice, f"walls take {share.overturning:.0%} of the overturning")
    elif name in tbdy.COUPLED_SYSTEMS and not is_coupled:
        reason = f"its walls are coupled by Ω = {share.coupling:.2f}, which is under 1/3"
        yield bracing.misfit(name, advice, reason)


def _weak_storeys(bracing: Bracing) -> Iterator[str]:
    ratios = area_ratios(bracing.survey, bracing.axis)
    if ratios.min() < _WEAK:
        yield (
            f"The lesser R of TBDY 2018, 3.6.2.3: storey {ratios.argmin() + 1} is weak (B1), with "
            f"{ratios.min():.0%} of the next one's area of columns and walls. Give it {_WEAK:.0%}."
        )


def _lopsided(bracing: Bracing) -> Iterator[str]:
    for group in bracing.groups:
        is_one = bracing.share_of(group).coupling >= tbdy.COUPLING
        for walls in [group] if is_one else [[wall] for wall in group]:
            if bracing.share_of(walls).overturning > tbdy.ONE_WALL:
                yield f"wall {walls[0].name} takes over 1/3 of the overturning moment"
    survey = bracing.survey
    if survey.can_twist:
        across = 3 - bracing.axis - survey.structure.vertical
        standing = survey.structure.coordinates[survey.storeys[survey.skeleton.buried].feet, across]
        for sense in (1, -1):
            edge = (sense * standing).max() - _EDGE * np.ptp(standing)
            walls = [own for own in bracing.walls if (sense * own.outline[:, across]).max() >= edge]
            if bracing.share_of(walls).overturning < tbdy.EDGE_WALLS:
                yield "the walls of an edge take under 1/6 of the overturning moment"
