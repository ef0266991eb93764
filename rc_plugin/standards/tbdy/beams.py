"""Beams of high ductility (TBDY 2018, 7.4), and what TS 500 asks of every beam."""

from collections.abc import Iterator

import numpy as np

from rc_plugin.checks.findings import DETAILING, Finding
from rc_plugin.codes import tbdy_frames as tbdy
from rc_plugin.frames.structure import BEAM
from rc_plugin.standards.building import Building
from rc_plugin.standards.hinge_shear import HingedBeams
from rc_plugin.standards.strength import (
    AXIAL_RATIO,
    all_pieces,
    faces_in_tension,
    shear_hoops,
    top_steel_throughout,
)
from rc_plugin.standards.tbdy.systems import overstrength
from rc_plugin.terms import MM, given, greatest, least


def beam_sizes(building: Building) -> Iterator[Finding]:
    ends, clause = building.beam_ends, "TBDY 2018, 7.4.1"
    for rule, demand, resistance, applies in (
        ("least width", 250 * MM, ends.web, True),
        ("greatest width", ends.web, ends.height + ends.column_width, ends.meets_column),
        ("least height", greatest(300 * MM, 3 * ends.slab_thickness), ends.height, True),
        ("greatest height", ends.height, 3.5 * ends.web, True),
    ):
        yield from ends.limit(DETAILING, rule, clause, demand, resistance, applies)
    ratio = building.axial_ratio(ends)
    most = given("n,max", 0.1, meaning="beyond it, a member is a column")
    yield from ends.limit(AXIAL_RATIO, "", clause, ratio, most)


def beam_bars(building: Building) -> Iterator[Finding]:
    beams, ends, clause = building.beams, building.beam_ends, "TBDY 2018, 7.4.2"
    share = given(
        "k", 0.5 if building.shaking.values["DTS"] <= 2 else 0.3, meaning="by design class"
    )
    yield from ends.limit(DETAILING, "compression steel", clause, share * ends.top, ends.bottom)
    yield from beams.limit(DETAILING, "through bars", clause, 12 * MM, beams.paired_bar)
    yield from top_steel_throughout(building, "TBDY 2018, 7.4.3")


def beam_hoops(building: Building) -> Iterator[Finding]:
    beams = building.beams
    apart = least(
        least(beams.top_depth, beams.bottom_depth) / 4, 8 * beams.least_face_bar, 150 * MM
    )
    for rule, demand, resistance in (
        ("critical hoop spacing", beams.spacing, apart),
        ("held bars", beams.leg_spacing, 350 * MM),
        ("least hoop", 8 * MM, beams.hoop),
    ):
        yield from beams.limit(
            DETAILING, rule, "TBDY 2018, 7.4.4", demand, resistance, beams.is_critical
        )


def ordinary_beams(building: Building) -> Iterator[Finding]:
    beams, clause = all_pieces(building, BEAM), "TBDY 2018, 7.4.2 and TS 500, 7.3"
    fewest = (0.8 * tbdy.tensile_strength(beams.fck) * tbdy.GAMMA_S / beams.fyk).named("ρmin")
    for face, bars, depth, is_stretched in faces_in_tension(building, beams):
        ratio = (bars / (beams.web * depth)).named("ρ", f"{face} steel")
        yield from beams.limit(
            DETAILING, f"least {face} steel", clause, fewest, ratio, is_stretched
        )
        yield from beams.limit(
            DETAILING, f"greatest {face} steel", clause, ratio, given("ρmax", 0.02)
        )
    yield from shear_hoops(building, beams, "TS 500, 8.1.5 and 8.1.6")


def beam_shear(building: Building) -> list[Finding]:
    """From the hinges' strengths, or from D times the analysis if that is less (7.4.5)."""
    hinged = HingedBeams.of(building)
    first, last = hinged.moments(building.rules, "Mr")
    span = hinged.of_pieces(hinged.pieces.clear_length)
    gravity, earthquake = hinged.analysed_shears
    sway = (tbdy.HARDENING * (first + last) / span).named("Vp", "of the hinges")
    raised = overstrength(building) * earthquake
    demand = least(abs(hinged.simple_shear + sway), gravity + raised).named("Ve", "design shear")
    alone = np.logical_and(hinged.is_critical, hinged.is_mostly(least(sway, raised)))
    return hinged.against_hoops(demand, "TBDY 2018, 7.4.5", hoops_alone=alone)
