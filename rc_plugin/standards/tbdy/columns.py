"""Columns of high ductility (TBDY 2018, 7.3), and what TS 500 asks of every column."""

from collections.abc import Iterator

import numpy as np

from rc_plugin.checks.findings import DETAILING, Finding, Omission
from rc_plugin.codes import tbdy_frames as tbdy
from rc_plugin.frames.structure import COLUMN
from rc_plugin.standards.building import Building
from rc_plugin.standards.hinge_shear import HingedColumns
from rc_plugin.standards.strength import AXIAL_RATIO, CONFINEMENT, all_pieces
from rc_plugin.standards.tbdy.systems import overstrength
from rc_plugin.standards.unusual import walls_in_disguise
from rc_plugin.terms import MM, given, greatest, least, where


def column_sizes(building: Building) -> Iterator[Finding | Omission]:
    ends, clause = building.column_ends, "TBDY 2018, 7.3.1"
    is_wall = ends.greatest_side.value > 6 * ends.least_side.value - 1e-9
    yield from walls_in_disguise(ends, is_wall, "TBDY 2018, 7.6.1.2")
    ratio = building.axial_ratio(ends)
    yield from ends.limit(AXIAL_RATIO, "", clause, ratio, given("n,max", 0.4))
    smallest = where(ends.is_round, 350 * MM, 300 * MM)
    yield from ends.limit(DETAILING, "least side", clause, smallest, ends.least_side)


def column_hoops(building: Building) -> Iterator[Finding]:
    columns, clause = building.columns, "TBDY 2018, 7.3.4"
    critical, side = columns.is_critical, columns.least_side
    close = least(side / 3, 150 * MM, 6 * columns.least_bar)
    for rule, demand, resistance, applies in (
        ("critical hoop spacing", columns.spacing, close, critical),
        ("least hoop spacing", 50 * MM, columns.spacing, critical),
        ("hoop spacing between the ends", columns.spacing, least(side / 2, 200 * MM), ~critical),
        ("held bars", columns.held_gap, 25 * columns.hoop, ~columns.is_round),
        ("least hoop", 8 * MM, columns.hoop, True),
    ):
        yield from columns.limit(DETAILING, rule, clause, demand, resistance, applies)
    needed = tbdy.needed_confinement(
        columns.fck,
        columns.fywk,
        columns.area,
        columns.outer_core.named("Ack", "core, to the outside of the hoops"),
        building.greatest_compression(columns),
        columns.is_round,
    )
    yield from columns.limit(CONFINEMENT, "", clause, needed, columns.hoop_ratio(), critical)


def ordinary_columns(building: Building) -> Iterator[Finding]:
    columns, clause = all_pieces(building, COLUMN), "TBDY 2018, 7.3.2 and TS 500, 7.4.1"
    for rule, demand, resistance, applies in (
        ("least steel", 0.01 * columns.area, columns.steel, True),
        ("greatest steel", columns.steel, 0.04 * columns.area, True),
        ("least bar", 14 * MM, columns.least_bar, True),
        ("bars in a ring", given("n,min", 6), columns.bar_count, columns.is_round),
        ("hoop spacing", columns.spacing, least(12 * columns.least_bar, 200 * MM), True),
    ):
        yield from columns.limit(DETAILING, rule, clause, demand, resistance, applies)


def column_shear(building: Building) -> list[Finding]:
    """From the beams' hinges where the columns are the stronger, and else their own (7.3.7)."""
    hinged, columns = HingedColumns.of(building), building.columns
    rules, moments = building.rules, []
    for side in (0, 1):
        beams, bounds = hinged.beam_moments(rules, side, "Mr,b")
        both = hinged.sways(side).column_moments(rules)[..., 0].sum(axis=1)
        is_strong = bounds & (both >= tbdy.STRONG_COLUMN_FACTOR * beams.value)
        moment = where(is_strong, hinged.share(side) * beams, hinged.moment(rules, side, "Mr"))
        moments.append((tbdy.HARDENING * moment).named(f"M{side + 1}"))
    sway = ((moments[0] + moments[1]) / hinged.clear_length).named("Vp")
    gravity, earthquake = hinged.analysed_shears
    raised = gravity + overstrength(building) * earthquake
    demand = greatest(least(sway, raised), gravity + earthquake).named("Ve", "design shear")
    is_loose = (
        building.least_compression(columns).value <= 0.05 * (columns.area * columns.fck).value
    )
    is_seismic = np.greater(demand.value, 2 * gravity.value)
    alone = hinged.is_critical & is_loose[hinged.rows] & is_seismic
    return hinged.against_hoops(demand, "TBDY 2018, 7.3.7", hoops_alone=alone)
