"""Beams of special moment frames (ACI 318-19, 18.6)."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from rc_plugin.checks.findings import DETAILING, Finding
from rc_plugin.codes import aci318_frames as aci
from rc_plugin.codes.aci318 import SPECIAL_FRAME_BEAM_RATIO
from rc_plugin.standards.asce7.rules import NOMINAL, PROBABLE
from rc_plugin.standards.building import Building
from rc_plugin.standards.hinge_shear import HingedBeams
from rc_plugin.standards.rows import Rows
from rc_plugin.standards.strength import AXIAL_RATIO
from rc_plugin.standards.strengths import HOGGING, SAGGING, Slab, beam_strength, beam_strengths
from rc_plugin.terms import INCH, Term, given, greatest, least
from rc_plugin.unit_systems import MOMENT


def beam_sizes(building: Building) -> Iterator[Finding]:
    ends, clause = building.beam_ends, "ACI 318-19, 18.6.2.1"
    depth = greatest(ends.top_depth, ends.bottom_depth)
    is_framing = ~building.skeleton.is_coupling[ends.members]  # 18.10.7.3
    yield from ends.limit(DETAILING, "least span", clause, 4 * depth, ends.clear_length, is_framing)
    yield from ends.limit(
        DETAILING, "least width", clause, least(0.3 * ends.height, 10 * INCH), ends.web
    )
    beyond = (ends.web - ends.column_width) / 2 + ends.eccentricity
    most = least(ends.column_width, 0.75 * ends.column_depth)
    yield from ends.limit(
        DETAILING, "width beyond the column", clause, beyond, most, ends.meets_column
    )
    ratio = building.axial_ratio(ends)
    most = given("n,max", 0.1, meaning="beyond it, a beam needs a column's hoops")
    yield from ends.limit(AXIAL_RATIO, "", "ACI 318-19, 18.6.4.7", ratio, most)


def beam_bars(building: Building) -> Iterator[Finding]:
    beams, ends, clause = building.beams, building.beam_ends, "ACI 318-19, 18.6.3"
    yield from beams.limit(DETAILING, "through bars", clause, given("n,min", 2), beams.bars_a_face)
    fewest = aci.least_beam_ratio(beams.fck, beams.fyk).named("ρmin")
    most = given("ρmax", np.where(aci.is_grade_60(beams.fyk), SPECIAL_FRAME_BEAM_RATIO, 0.02))
    for face, bars, depth in beams.faces:
        ratio = (bars / (beams.web * depth)).named("ρ", f"{face} steel")
        yield from beams.limit(DETAILING, f"seismic least {face} steel", clause, fewest, ratio)
        yield from beams.limit(DETAILING, f"greatest {face} steel", clause, ratio, most)
    hogging, sagging = _own_strengths(ends)
    yield from ends.limit(DETAILING, "sagging strength at the face", clause, hogging / 2, sagging)
    at_faces = building.greatest_at_faces(greatest(hogging, sagging))
    quarter = given("Mn,max", at_faces, MOMENT, "greatest at either face") / 4
    yield from beams.limit(
        DETAILING, "strength throughout", clause, quarter, least(*_own_strengths(beams))
    )


def beam_hoops(building: Building) -> Iterator[Finding]:
    beams, clause = building.beams, "ACI 318-19, 18.6.4"
    depth = least(beams.top_depth, beams.bottom_depth)
    apart = least(depth / 4, aci.bar_hoop_spacing(beams.least_face_bar, beams.fyk))
    for rule, demand, resistance in (
        ("critical hoop spacing", beams.spacing, apart),
        ("held bars", beams.leg_spacing, 14 * INCH),
        ("least hoop", aci.least_tie(beams.greatest_bar), beams.hoop),
    ):
        yield from beams.limit(DETAILING, rule, clause, demand, resistance, beams.is_critical)


def beam_shear(building: Building) -> list[Finding]:
    """From the probable moments. Where they cause most of it, the concrete does not count."""
    hinged, beams = HingedBeams.of(building), building.beams
    first, last = hinged.moments(PROBABLE, "Mpr")
    sway = ((first + last) / hinged.of_pieces(beams.clear_length)).named("Vpr", "of the hinges")
    demand = abs(hinged.simple_shear + sway).named("Ve", "design shear")
    is_loose = building.least_compression(beams).value < (beams.area * beams.fck).value / 20
    alone = hinged.is_critical & is_loose[hinged.rows] & hinged.is_mostly(sway)
    return hinged.against_hoops(demand, "ACI 318-19, 18.6.5", hoops_alone=alone)


def _own_strengths(rows: Rows) -> tuple[Term, Term]:
    hogging, sagging = beam_strengths(rows, [Slab()] * len(rows), NOMINAL).T
    return (
        given("Mn−", hogging, MOMENT).worked_by(partial(_working, rows, HOGGING, "Mn−")),
        given("Mn+", sagging, MOMENT).worked_by(partial(_working, rows, SAGGING, "Mn+")),
    )


def _working(rows: Rows, sense: int, symbol: str, row: int) -> list[Term]:
    found = rows.sections[row], Slab(), NOMINAL, sense
    return [beam_strength(*found, symbol, "this beam", is_brief=True)]
