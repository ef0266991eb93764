"""The moments that the ends of beams and columns can develop, for capacity design."""

from collections import defaultdict
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from rc_plugin.arrays import Floats, Integers
from rc_plugin.capacity.rules import Rules
from rc_plugin.capacity.searches import FACTOR
from rc_plugin.capacity.solver import solver_for
from rc_plugin.sections.bars import Bar
from rc_plugin.sections.regions import Region
from rc_plugin.sections.section import Section
from rc_plugin.standards.member_rows import Ends
from rc_plugin.standards.rows import Rows
from rc_plugin.standards.skeleton import Skeleton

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
    about_y, about_z = skeleton.in_section(ends, np.cross(skeleton.up, directions)).T
    degrees = np.round(np.degrees(np.arctan2(about_z, about_y))).astype(np.int64) % 180
    groups, found = defaultdict(list), np.zeros((len(ends), 2))
    for row, (end, angle) in enumerate(zip(ends.tolist(), degrees.tolist(), strict=True)):
        groups[skeleton.end_sections[end], angle].append(row)
    for (section, angle), rows in groups.items():
        axials, moments = _interaction(section, rules, angle)
        low, high = ranges[ends[rows]].T
        at = [
            np.interp(axial, axials, curve, 0.0, 0.0)
            for curve in moments
            for axial in (low, high, np.clip(axials[curve.argmax()], low, high))
        ]
        found[rows] = np.c_[np.min(at, axis=0), np.max(at, axis=0)]
    return found * ~skeleton.is_pinned(ends, directions)[:, None]


@lru_cache(maxsize=1024)
def _of_beam(section: Section, slab: Slab, rules: Rules) -> tuple[float, float]:
    solver = solver_for(_with_slab(section, slab) if slab.width else section, rules)
    # A floor keeps an L from bending sideways, so it reaches its greatest moment on any axis.
    is_even = abs(section.moments[1, 2]) < 1e-6 * section.area**2
    aside = np.zeros(1) if is_even else np.linspace(-1, 1, _SLOPES)
    ways = np.vstack([np.c_[0 * aside, 0 * aside + sense, aside] for sense in (1, -1)])
    hogging, sagging = solver.ray_exits(np.zeros(3), ways)[:, FACTOR].reshape(2, -1).max(axis=1)
    return float(hogging), float(sagging)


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
    solver, angle = solver_for(section, rules), np.radians(degrees)
    tension, compression = solver.ray_exits(np.zeros(3), np.outer([1, -1], [1.0, 0, 0]))[:, FACTOR]
    axials = np.linspace(-compression, tension, _LEVELS) * (1 - 1e-4)
    way = np.round([0.0, np.cos(angle), np.sin(angle)], 12)
    starts = np.outer(np.tile(axials, 2), [1, 0, 0])
    ways = np.outer([1, -1], way).repeat(_LEVELS, 0)
    return axials, solver.ray_exits(starts, ways)[:, FACTOR].clip(0).reshape(2, -1)
