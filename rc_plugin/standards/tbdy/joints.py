"""Joints of frames of high ductility (TBDY 2018, 7.3.5 and 7.5)."""

from collections.abc import Iterator

import numpy as np

from rc_plugin.checks.findings import Finding
from rc_plugin.codes import tbdy_frames as tbdy
from rc_plugin.standards.building import Building
from rc_plugin.standards.joint_rows import ABOVE, BELOW, JOINT_SHEAR, Joints
from rc_plugin.terms import MM, least, where


def strong_columns(building: Building) -> list[Finding]:
    """Waived at the top of a line of columns, and between two lightly loaded ones."""
    joints, ends = Joints.of(building), building.column_ends
    is_heavy = np.ones(len(building.skeleton.hubs), dtype=bool)
    is_heavy[ends.ends] = building.axial_ratio(ends).value > 0.1
    applies = joints.goes_on & is_heavy[joints.columns].any(axis=1)
    factor, clause = tbdy.STRONG_COLUMN_FACTOR, "TBDY 2018, 7.3.5"
    return joints.strong_columns(building.rules, factor, "Mr", clause, applies)


def joint_shear(building: Building) -> Iterator[Finding]:
    joints, beams, clause = Joints.of(building), building.beam_ends, "TBDY 2018, 7.5.2"
    (top, bottom), fyk = joints.pulled_bars, joints.of_beam(beams.fyk, "fyk")
    column = least(joints.column_shear(BELOW), joints.column_shear(ABOVE)).named("Vkol")
    demand = (1.25 * fyk * (top + bottom) - column).named("Ve")
    is_confined = np.asarray((joints.covered >= 0.75 - 1e-9).all(axis=1))
    eccentricity = joints.of_beam(beams.eccentricity, "e")
    width = tbdy.joint_width(joints.width, joints.beam_web, joints.depth, eccentricity)
    resistance = tbdy.joint_strength(joints.fck, width, joints.depth, is_confined)
    yield from joints.limit(JOINT_SHEAR, "shear", clause, demand, resistance)
    spacing, apart = joints.column.spacing, where(is_confined, 150 * MM, 100 * MM)
    yield from joints.limit(JOINT_SHEAR, "hoops", clause, spacing, apart, ~np.isnan(spacing.value))
