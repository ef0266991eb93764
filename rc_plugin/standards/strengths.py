"""The moments that the ends of beams and columns can develop, for capacity design.

The checks take them as arrays. Only a sheet asks for one as a term, which has its calculation.
"""

from collections import defaultdict
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from rc_plugin.arrays import Floats, Integers
from rc_plugin.capacity.rules import Rules
from rc_plugin.capacity.searches import FACTOR, STRAIN
from rc_plugin.capacity.solver import CapacitySolver, solver_for
from rc_plugin.sections.bars import Bar
from rc_plugin.sections.regions import Region
from rc_plugin.sections.section import Section
from rc_plugin.standards.member_rows import Ends
from rc_plugin.standards.rows import Rows
from rc_plugin.standards.skeleton import Skeleton
from rc_plugin.terms import Step, Term, given
from rc_plugin.unit_systems import AREA, LENGTH, MOMENT

HOGGING, SAGGING = 0, 1
_LEVELS = 128  # of axial force, between which a column's resistance is a line to within 0.1%
_SLOPES = 41  # of Mz over My, among which a beam's greatest moment is sought


class Slab(NamedTuple):
    """The part of a slab that acts with a beam."""

    thickness: float = 0.0
    width: float = 0.0  # beyond the web, both sides together
    bars: float = 0.0  # their area in that width


def acting_slabs(beams: Ends, overhangs: Floats) -> list[Slab]:
    """`overhangs` is how far the standard lets the slab reach beyond each side of the web."""
    slabs = []
    for flange, overhang, web in zip(beams.flanges, overhangs, beams.web.value, strict=True):
        if flange:
            sides = [min(max(reach - web / 2, 0.0), overhang) for reach in flange.reaches]
            width = round(max(sum(sides), 0.0), 3)
            slabs.append(Slab(flange.thickness, width, flange.bars * width))
        else:
            slabs.append(Slab())
    return slabs


def beam_strengths(beams: Rows, slabs: list[Slab], rules: Rules) -> Floats:
    """(rows, 2): in hogging and in sagging, with the slab and without axial force."""
    pairs = list(zip(beams.distinct[1].tolist(), slabs, strict=True))
    found = {pair: _of_beam(beams.distinct[0][pair[0]], pair[1], rules) for pair in set(pairs)}
    return np.array([found[pair] for pair in pairs]).reshape(-1, 2)


def column_strengths(
    skeleton: Skeleton, rules: Rules, ends: Integers, directions: Floats, ranges: Floats
) -> Floats:
    """(rows, 2): the least and the greatest resistance of column ends in a sway along level
    directions, in either sense and over `ranges` of axial force (by end, tension positive)."""
    degrees = _degrees(skeleton, ends, directions)
    groups, found = defaultdict(list), np.zeros((len(ends), 2))
    for row, (end, angle) in enumerate(zip(ends.tolist(), degrees.tolist(), strict=True)):
        groups[skeleton.end_sections[end], angle].append(row)
    for (section, angle), rows in groups.items():
        _, at = _candidates(section, rules, angle, *ranges[ends[rows]].T)
        found[rows] = np.c_[np.min(at, axis=0), np.max(at, axis=0)]
    return found * ~skeleton.is_pinned(ends, directions)[:, None]


def beam_strength(
    section: Section,
    slab: Slab,
    rules: Rules,
    sense: int,
    symbol: str,
    whose: str,
    *,
    is_brief: bool,
) -> Term:
    """One of `beam_strengths`."""
    meaning = f"{whose}, {('hogging', 'sagging')[sense]}, with{'out' * (not slab.width)} a slab"
    strength = given(symbol, _of_beam(section, slab, rules)[sense], MOMENT, meaning)
    return strength.shown_by(_beam_steps(section, slab, rules, sense, is_brief))


def column_strength(
    skeleton: Skeleton,
    rules: Rules,
    end: int,
    direction: Floats,
    ranges: Floats,
    symbol: str,
    *,
    most: bool,
    is_brief: bool = False,
) -> Term:
    """One of `column_strengths`, at the axial force and in the sense that give it."""
    ends, directions = np.array([end]), direction[None]
    whose = f"{skeleton.end_name(end)} at its {('foot', 'head')[end % 2]}"
    if skeleton.is_pinned(ends, directions)[0]:
        return given(symbol, 0.0, MOMENT, f"{whose}, which is pinned")
    section, degrees = skeleton.end_sections[end], int(_degrees(skeleton, ends, directions)[0])
    assert section is not None
    axials, moments = _candidates(section, rules, degrees, *ranges[end])
    at = int(np.argmax(moments) if most else np.argmin(moments))
    axis = {0: "y", 90: "z"}.get(degrees, f"an axis at {degrees}° from y")
    meaning = f"{whose}, about {axis}, {'greatest' if most else 'least'} over its axial forces"
    found = float(axials[at]), degrees + 180 * (at >= len(axials) // 2), float(moments[at])
    steps = _column_steps(section, rules, *found, is_brief)
    return given(symbol, moments[at], MOMENT, meaning).shown_by(steps)


@lru_cache(maxsize=1024)
def _beam_steps(
    section: Section, slab: Slab, rules: Rules, sense: int, is_brief: bool
) -> tuple[Step, ...]:
    from rc_plugin.checks.working.strength import strength_steps

    solver, exits = _beam_exits(section, slab, rules)
    best = exits[sense, exits[sense, :, FACTOR].argmax()]
    flange = [
        given("b,slab", slab.width, LENGTH, "of slab beside the web"),
        given("As,slab", slab.bars, AREA, "its bars, taken as two at its mid-depth"),
    ]
    return strength_steps(
        solver,
        best[STRAIN],
        0.0,
        best[FACTOR],
        is_brief=is_brief,
        is_beam=True,
        context=flange if slab.width else (),
    )


@lru_cache(maxsize=256)
def _column_steps(
    section: Section, rules: Rules, axial: float, degrees: int, strength: float, is_brief: bool
) -> tuple[Step, ...]:
    from rc_plugin.checks.working.strength import strength_steps

    solver = solver_for(section, rules)
    (found,) = solver.ray_exits(np.array([[axial, 0.0, 0.0]]), _way(degrees)[None])
    return strength_steps(solver, found[STRAIN], axial, strength, is_brief=is_brief)


def _degrees(skeleton: Skeleton, ends: Integers, directions: Floats) -> Integers:
    """From y, of the axis about which a sway bends each end."""
    about_y, about_z = skeleton.in_section(ends, np.cross(skeleton.up, directions)).T
    return np.round(np.degrees(np.arctan2(about_z, about_y))).astype(np.int64) % 180


def _way(degrees: int) -> Floats:
    angle = np.radians(degrees)
    return np.round([0.0, np.cos(angle), np.sin(angle)], 12)


def _candidates(
    section: Section, rules: Rules, degrees: int, low: Floats, high: Floats
) -> tuple[list[Floats], list[Floats]]:
    """The axial forces at which a resistance can be least or greatest, and those resistances:
    three in one sense, and then three in the other."""
    axials, moments = _interaction(section, rules, degrees)
    pairs = [
        (axial, curve)
        for curve in moments
        for axial in (low, high, np.clip(axials[curve.argmax()], low, high))
    ]
    at = [np.interp(axial, axials, curve, 0.0, 0.0) for axial, curve in pairs]
    return [axial for axial, _ in pairs], at


@lru_cache(maxsize=1024)
def _of_beam(section: Section, slab: Slab, rules: Rules) -> tuple[float, float]:
    hogging, sagging = _beam_exits(section, slab, rules)[1][..., FACTOR].max(axis=1)
    return float(hogging), float(sagging)


def _beam_exits(section: Section, slab: Slab, rules: Rules) -> tuple[CapacitySolver, Floats]:
    """In hogging and in sagging, along each slope."""
    solver = solver_for(_with_slab(section, slab) if slab.width else section, rules)
    # A floor keeps an L from bending sideways, so it reaches its greatest moment on any axis.
    is_even = abs(section.moments[1, 2]) < 1e-6 * section.area**2
    aside = np.zeros(1) if is_even else np.linspace(-1, 1, _SLOPES)
    ways = np.vstack([np.c_[0 * aside, 0 * aside + sense, aside] for sense in (1, -1)])
    return solver, solver.ray_exits(np.zeros(3), ways).reshape(2, len(aside), -1)


def _with_slab(section: Section, slab: Slab) -> Section:
    """Half on each side, since the floor keeps an edge beam from bending sideways."""
    left, low, right, high = section.outline.bounds
    web = section.outline.intersection(shapely.box(left, low, right, (low + high) / 2)).bounds
    thickness = min(slab.thickness, (high - low) / 2)
    strip = shapely.box(web[0] - slab.width / 2, high - thickness, web[2] + slab.width / 2, high)
    assert section.concrete is not None
    added = Region.covering(strip - section.outline, section.concrete)
    spots = (web[0] - slab.width / 4, web[2] + slab.width / 4) if slab.bars else ()
    bars = [Bar(y, high - thickness / 2, area=slab.bars / 2, steel=section.steel) for y in spots]
    return replace(section, regions=(*section.regions, *added), bars=(*section.bars, *bars))


@lru_cache(maxsize=512)
def _interaction(section: Section, rules: Rules, degrees: int) -> tuple[Floats, Floats]:
    """Axial forces, and the resistance under each about an axis in both senses."""
    solver = solver_for(section, rules)
    tension, compression = solver.ray_exits(np.zeros(3), np.outer([1, -1], [1.0, 0, 0]))[:, FACTOR]
    axials = np.linspace(-compression, tension, _LEVELS) * (1 - 1e-4)
    starts = np.outer(np.tile(axials, 2), [1, 0, 0])
    ways = np.outer([1, -1], _way(degrees)).repeat(_LEVELS, 0)
    return axials, solver.ray_exits(starts, ways)[:, FACTOR].clip(0).reshape(2, -1)
