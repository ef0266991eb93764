"""Joints of classes M and H (EN 1998-1, 4.4.2.3, 5.5.2.3 and 5.5.3.3)."""

from collections.abc import Iterator

import numpy as np

from rc_plugin.checks.findings import Finding
from rc_plugin.codes import ec8_frames as ec8
from rc_plugin.standards.building import Building
from rc_plugin.standards.eurocode8.behaviour import framed_axes
from rc_plugin.standards.eurocode8.values import Values
from rc_plugin.standards.joint_rows import ABOVE, BELOW, JOINT_SHEAR, Joints
from rc_plugin.terms import given, greatest, least, where
from rc_plugin.unit_systems import LENGTH, STRESS


def strong_columns(building: Building, ductility: str) -> list[Finding]:
    """Waived under a roof, and along an axis where walls take over half the shear."""
    joints, clause = Joints.of(building), "EN 1998-1, 4.4.2.3 (4.29)"
    factor = ec8.STRONG_COLUMN_FACTOR
    applies = joints.goes_on & (np.abs(joints.directions[:, framed_axes(building)]) > 0.5).any(1)
    return joints.strong_columns(building.rules, factor, "MR", clause, applies)


def joint_shear(building: Building, ductility: str) -> Iterator[Finding]:
    """Class M asks only that the column's hoops go on through the joint."""
    if ductility != "H":
        return
    joints, beams = Joints.of(building), building.beam_ends
    column, interior = joints.column, joints.is_interior
    values = Values(building, column, joints.fck)
    overstrength = given("γRd", ec8.JOINT_OVERSTRENGTH)
    (top, bottom), fyd = joints.pulled_bars, joints.of_beam(Values(building, beams).fyd, "fyd,b")
    demand = (overstrength * (top + bottom) * fyd - joints.column_shear(ABOVE)).named("Vjhd")
    width = ec8.joint_width(joints.width, joints.beam_web, joints.depth)
    inset = column.each(lambda s: s.height - np.ptp([bar.z for bar in s.bars]))
    depth = given("hjc", joints.depth.value - inset, LENGTH, "between the column's outer bars")
    area = joints.area(ABOVE)
    greatest_above = joints.compression(ABOVE, greatest=True)
    most = (greatest_above / (area * values.fcd)).named("νd", "of the column above")
    strut = ec8.joint_crushing_stress(values.fck, values.fcd, most) * width * depth
    resistance, clause = where(interior, strut, 0.8 * strut), "EN 1998-1, 5.5.3.3"
    yield from joints.limit(JOINT_SHEAR, "strut", f"{clause} (5.33)", demand, resistance)

    lever = joints.of_beam(beams.top_depth + beams.bottom_depth - beams.height, "hjw")
    # Compression spares hoops, so it is measured against the column's concrete if that is stronger.
    own = given("fcd,c", Values(building, column).fcd.value, STRESS, "of the column")
    fcd = where(own.value > values.fcd.value, own, values.fcd)
    least_above, least_below = (joints.compression(side, greatest=False) for side in (ABOVE, BELOW))
    above = (least_above / (area * fcd)).named("νd", "of the column above")
    below = (least_below / (column.area * fcd)).named("νd,below")
    stress = (demand / (width * depth)).named("vj", "shear stress in the joint")
    bearable = greatest(values.fctd + above * fcd, 0.001 * values.fctd)
    by_cracking = (stress**2 / bearable - values.fctd) * width * lever
    pulled = where(interior, (top + bottom) * (1 - 0.8 * above), bottom * (1 - 0.8 * below))
    needed = least(by_cracking, overstrength * pulled * fyd)
    offered = joints.hoop_legs * lever / column.spacing * values.fywd
    has_hoops = ~np.isnan(column.spacing.value)
    yield from joints.limit(
        JOINT_SHEAR, "hoops", f"{clause} (5.35, 5.36)", needed, offered, has_hoops
    )
    upright = 2 * (needed / values.fywd).named("Ash", "hoops that it needs") * depth / (3 * lever)
    yield from joints.limit(
        JOINT_SHEAR, "vertical bars", f"{clause} (5.37)", upright, joints.middle_bars, has_hoops
    )
