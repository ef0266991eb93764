"""Primary beams of classes M and H (EN 1998-1, 5.4.3.1 and 5.5.3.1)."""

from collections.abc import Iterator

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.checks.ductility import DUCTILITY
from rc_plugin.checks.findings import DETAILING, SEISMIC, Finding, compare
from rc_plugin.codes import ec8_frames as ec8
from rc_plugin.standards.building import Building
from rc_plugin.standards.eurocode8.values import Values
from rc_plugin.standards.hinge_shear import CAPACITY_SHEAR, HingedBeams
from rc_plugin.standards.member_rows import Ends
from rc_plugin.standards.strength import AXIAL_RATIO, faces_in_tension, top_steel_throughout
from rc_plugin.terms import MM, Term, given, greatest, least, where
from rc_plugin.unit_systems import AREA, FORCE, LENGTH


def _clause(ductility: str, of_m: str, of_h: str) -> str:
    return f"EN 1998-1, {of_h if ductility == 'H' else of_m}"


def beam_sizes(building: Building, ductility: str) -> Iterator[Finding]:
    ends, clause = building.beam_ends, "EN 1998-1, 5.4.1.2.1"
    widest = least(ends.column_width + ends.height, 2 * ends.column_width)
    yield from ends.limit(DETAILING, "greatest width", clause, ends.web, widest, ends.meets_column)
    yield from ends.limit(
        DETAILING,
        "eccentricity",
        clause,
        ends.eccentricity,
        ends.column_width / 4,
        ends.meets_column,
    )
    ratio = Values(building, ends).axial_ratio(building.greatest_compression(ends))
    most = given("νd,max", ec8.BEAM_AXIAL_RATIO, meaning="beyond it, a member is a column")
    yield from ends.limit(AXIAL_RATIO, "", "EN 1998-1, 5.1.2", ratio, most)
    if ductility == "H":
        yield from ends.limit(DETAILING, "least width", "EN 1998-1, 5.5.1.2.1", 200 * MM, ends.web)


def beam_bars(building: Building, ductility: str) -> Iterator[Finding]:
    beams, ends, clause = building.beams, building.beam_ends, "EN 1998-1, 5.4.3.1.2"
    ratio = 0.5 * Values(building, beams).fctm / beams.fyk
    for face, bars, depth, is_stretched in faces_in_tension(building, beams):
        needed = (ratio * beams.web * depth).named("As,min")
        rule = f"seismic least {face} steel"
        yield from beams.limit(DETAILING, rule, f"{clause} (5.12)", needed, bars, is_stretched)
    stronger, weaker = greatest(ends.top, ends.bottom), least(ends.top, ends.bottom)
    yield from ends.limit(DETAILING, "compression steel", clause, 0.5 * stronger, weaker)
    tension, _, most = _ratios(building, ends)
    yield from ends.limit(DUCTILITY, "greatest top steel", f"{clause} (5.11)", tension, most)
    tension, _, most = _ratios(building, ends, sagging=True)
    yield from ends.limit(DUCTILITY, "greatest bottom steel", f"{clause} (5.11)", tension, most)
    if ductility == "H":
        clause = "EN 1998-1, 5.5.3.1.3"
        yield from beams.limit(DETAILING, "through bars", clause, 14 * MM, beams.paired_bar)
        yield from top_steel_throughout(building, clause)


def beam_hoops(building: Building, ductility: str) -> Iterator[Finding]:
    beams = building.beams
    clause = _clause(ductility, "5.4.3.1.2 (5.13)", "5.5.3.1.3 (5.29)")
    most = ec8.beam_hoop_spacing(beams.height, beams.hoop, beams.least_face_bar, ductility)
    critical = beams.is_critical
    yield from beams.limit(
        DETAILING, "critical hoop spacing", clause, beams.spacing, most, critical
    )
    yield from beams.limit(DETAILING, "least hoop", clause, 6 * MM, beams.hoop, critical)


def bars_through_joints(building: Building, ductility: str) -> list[Finding]:
    """The bond of a beam's bars within the depth of the column (5.6.2.2)."""
    ends, skeleton = building.beam_ends, building.skeleton
    values, columns = Values(building, ends), skeleton.columns_at[ends.joints]
    _, compressed, most = _ratios(building, ends)
    # The column above presses on the joint; under a roof only the one below does.
    pressing = np.where(columns[:, 1] >= 0, columns[:, 1], columns[:, 0])
    areas = [own.area if (own := skeleton.end_sections[end]) else np.inf for end in pressing]
    axial = given("NEd,min", -building.axial_ranges[pressing, 1], FORCE, "in the column")
    ratio = (axial / (given("Ac,col", areas, AREA) * values.fcd)).named("νd", "of the column")
    share = where(ends.is_interior, compressed / most, 0)
    bar = ec8.greatest_joint_bar(
        ends.column_depth, values.fctm, values.fyd, ratio, share, ductility
    )
    rule, clause = "bars through the joint", "EN 1998-1, 5.6.2.2 (5.50)"
    return ends.limit(DETAILING, rule, clause, ends.greatest_bar, bar, ends.meets_column)


def beam_shear(building: Building, ductility: str) -> Iterator[Finding]:
    """From the hinges' strengths, as far as the columns can bring those about (5.8)."""
    hinged, rules = HingedBeams.of(building), building.rules
    overstrength, moments = given("γRd", ec8.BEAM_OVERSTRENGTH[ductility]), []
    for side, own in enumerate(hinged.moments(rules, "MRb")):
        beams, columns = hinged.joint_sums(rules, side)
        full = overstrength * own
        moment = where(columns.value < beams.value, full * (columns / beams), full)
        moments.append(moment.named(f"M{side + 1},d"))
    sway = (moments[0] + moments[1]) / hinged.of_pieces(hinged.pieces.clear_length)
    signed = hinged.simple_shear + sway
    demand = abs(signed).named("VEd", "design shear")
    is_steep = hinged.is_critical & (ductility == "H")
    clause = _clause(ductility, "5.4.2.2", "5.5.2.1 and 5.5.3.1.2")
    yield from hinged.against_hoops(demand, clause, cot_theta=np.where(is_steep, 1.0, 2.5))
    if ductility == "H":
        yield from _reversal(hinged, demand, signed.value)


def _reversal(hinged: HingedBeams, demand: Term, signed: Floats) -> list[Finding]:
    """Shear that nearly reverses needs inclined bars beyond 5.27, which no section here has."""
    beams, other = hinged.pieces, -signed[hinged.opposite] * np.sign(signed)
    reversal = given("VEd,min", other, FORCE, "in the opposite sway") / demand
    zeta = reversal.named("ζ")
    stress = (
        Values(hinged.building, beams).fctd * beams.web * least(beams.top_depth, beams.bottom_depth)
    )
    return compare(
        CAPACITY_SHEAR,
        [beams.places[row] for row in hinged.rows.tolist()],
        demand,
        (2 + zeta) * hinged.of_pieces(stress),
        rule="reversal without inclined bars",
        clause="EN 1998-1, 5.5.3.1.2 (5.27)",
        situation=SEISMIC,
        applies=hinged.is_critical & (zeta.value < -0.5) & (zeta.value >= -1 - 1e-9),
    )


def _ratios(building: Building, ends: Ends, *, sagging: bool = False) -> tuple[Term, Term, Term]:
    """ρ, ρ′ and ρmax, with the slab's bars, over the width that is compressed."""
    values, area = Values(building, ends), ends.web * ends.top_depth
    faces = [(ends.top + building.slab_bars, "top steel"), (ends.bottom, "bottom steel")]
    if sagging:
        widths = np.maximum(ends.width.value, ends.web.value + [s.width for s in building.slabs])
        area = given("beff", widths, LENGTH, "width of the flange") * ends.bottom_depth
        faces.reverse()
    tension, compressed = (
        (bars / area).named(symbol, meaning)
        for symbol, (bars, meaning) in zip(("ρ", "ρ′"), faces, strict=True)
    )
    needed = values.ductility(np.abs(ends.directions).argmax(axis=1))
    most = ec8.greatest_beam_ratio(compressed, needed, values.yield_strain, values.fcd, values.fyd)
    return tension, compressed, most
