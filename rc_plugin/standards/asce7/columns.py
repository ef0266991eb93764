"""Columns of special moment frames (ACI 318-19, 18.7)."""

from collections.abc import Iterator

import numpy as np

from rc_plugin.checks.findings import DETAILING, Finding
from rc_plugin.codes import aci318_frames as aci
from rc_plugin.codes.aci318 import SPECIAL_FRAME_COLUMN_RATIO
from rc_plugin.standards.asce7.rules import PROBABLE
from rc_plugin.standards.building import Building
from rc_plugin.standards.hinge_shear import HingedColumns
from rc_plugin.standards.strength import CONFINEMENT
from rc_plugin.terms import INCH, given, greatest, least, where


def column_sizes(building: Building) -> Iterator[Finding]:
    ends, clause = building.column_ends, "ACI 318-19, 18.7.2.1"
    yield from ends.limit(DETAILING, "least side", clause, 12 * INCH, ends.least_side)
    yield from ends.limit(
        DETAILING, "ratio of the sides", clause, 0.4 * ends.greatest_side, ends.least_side
    )


def column_bars(building: Building) -> Iterator[Finding]:
    columns, clause = building.columns, "ACI 318-19, 18.7.4"
    most = SPECIAL_FRAME_COLUMN_RATIO * columns.area
    yield from columns.limit(DETAILING, "seismic greatest steel", clause, columns.steel, most)
    six = given("n,min", 6)
    yield from columns.limit(
        DETAILING, "bars in a ring", clause, six, columns.bar_count, columns.is_round
    )


def column_hoops(building: Building) -> Iterator[Finding]:
    columns, clause = building.columns, "ACI 318-19, 18.7.5"
    critical, bar = columns.is_critical, columns.least_bar
    close = aci.confining_spacing(columns.least_side / 4, bar, columns.fyk, columns.held_gap)
    wide = aci.bar_hoop_spacing(bar, columns.fyk)
    held = critical & ~columns.is_round
    high = aci.is_highly_stressed(building.greatest_compression(columns), columns.area, columns.fck)
    for rule, demand, resistance, applies in (
        ("critical hoop spacing", columns.spacing, close, critical),
        ("hoop spacing between the ends", columns.spacing, wide, ~critical),
        ("held bars", columns.held_gap, where(high, 8 * INCH, 14 * INCH), held),
        ("every bar held", columns.bar_count, columns.held_count, held & high),
        ("every other bar held", columns.bar_count / 2, columns.held_count, held & ~high),
    ):
        yield from columns.limit(DETAILING, rule, clause, demand, resistance, applies)


def column_confinement(building: Building) -> list[Finding]:
    columns = building.columns
    needed = aci.needed_confinement(
        columns.fck,
        columns.fywk,
        columns.area,
        columns.outer_core.named("Ach", "core, to the outside of the hoops"),
        building.greatest_compression(columns),
        columns.held_count,
        columns.is_round,
    )
    offered, clause = columns.hoop_ratio(columns.drawn_hoop), "ACI 318-19, Table 18.7.5.4"
    return columns.limit(CONFINEMENT, "", clause, needed, offered, columns.is_critical)


def column_shear(building: Building) -> list[Finding]:
    """From the probable moments, as far as those of the beams can bring them about."""
    hinged, columns, moments = HingedColumns.of(building), building.columns, []
    for side in (0, 1):
        own = hinged.moment(PROBABLE, side, "Mpr")
        beams, bounds = hinged.beam_moments(PROBABLE, side, "Mpr,b")
        delivered = greatest(hinged.share(side), 0.5) * beams
        moments.append(where(bounds, least(own, delivered), own).named(f"M{side + 1}"))
    sway = ((moments[0] + moments[1]) / hinged.clear_length).named("Vpr", "of the hinges")
    gravity, earthquake = hinged.analysed_shears
    demand = greatest(sway, gravity + earthquake).named("Ve", "design shear")
    is_loose = building.least_compression(columns).value < (columns.area * columns.fck).value / 20
    is_seismic = np.maximum(sway.value, earthquake.value) >= demand.value / 2
    alone = hinged.is_critical & is_loose[hinged.rows] & is_seismic
    return hinged.against_hoops(demand, "ACI 318-19, 18.7.6", hoops_alone=alone)
