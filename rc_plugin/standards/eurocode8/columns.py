"""Primary columns of classes M and H (EN 1998-1, 5.4.3.2 and 5.5.3.2)."""

from collections.abc import Iterator

import numpy as np

from rc_plugin.checks.findings import DETAILING, Finding, Omission
from rc_plugin.checks.storeys import amplifications
from rc_plugin.codes import ec8_frames as ec8
from rc_plugin.codes.ec8 import MINIMUM_COLUMN_RATIO
from rc_plugin.standards.building import Building
from rc_plugin.standards.eurocode8.behaviour import framed_axes
from rc_plugin.standards.eurocode8.values import Values, clause_of
from rc_plugin.standards.hinge_shear import HingedColumns
from rc_plugin.standards.strength import AXIAL_RATIO, CONFINEMENT
from rc_plugin.standards.unusual import walls_in_disguise
from rc_plugin.terms import MM, given, greatest, least, where
from rc_plugin.unit_systems import AREA, LENGTH


def column_sizes(building: Building, ductility: str) -> Iterator[Finding | Omission]:
    ends = building.column_ends
    is_wall = ends.greatest_side.value > 4 * ends.least_side.value + 1e-9
    yield from walls_in_disguise(ends, is_wall, "EN 1998-1, 5.1.2")
    ratio = Values(building, ends).axial_ratio(building.greatest_compression(ends))
    most = given("νd,max", ec8.GREATEST_AXIAL_RATIO[ductility])
    side = least(ends.width, ends.height)
    yield from ends.limit(AXIAL_RATIO, "", clause_of(ductility, "3.2.1"), ratio, most)
    if ductility == "H":
        yield from ends.limit(DETAILING, "least side", "EN 1998-1, 5.5.1.2.2", 250 * MM, side)
    skeleton = building.skeleton
    swaying = building.first.once(amplifications)[skeleton.end_elements[0][ends.ends]] > 1
    ways = [np.tile(np.eye(3)[axis], (len(ends), 1)) for axis in building.shaking.base_shears]
    is_cantilever = ~np.all(
        [skeleton.is_held(ends.ends ^ side, way) for way in ways for side in (0, 1)], axis=0
    )
    span = given(
        "Lv", ends.clear_length.value * np.where(is_cantilever, 1, 0.5), LENGTH, "shear span"
    )
    rule = "least side where θ passes 0.1"
    yield from ends.limit(DETAILING, rule, "EN 1998-1, 5.4.1.2.2", span / 10, side, swaying)


def column_bars(building: Building, ductility: str) -> Iterator[Finding]:
    columns, clause = building.columns, clause_of(ductility, "3.2.2")
    needed = MINIMUM_COLUMN_RATIO * columns.area
    yield from columns.limit(DETAILING, "seismic least steel", clause, needed, columns.steel)
    three = given("n,min", 3, meaning="the corners and one between")
    yield from columns.limit(DETAILING, "bars along a side", clause, three, columns.bars_a_side)
    if ductility == "H":
        ends = building.column_ends
        heads = np.zeros(len(building.skeleton.kinds))
        heads[ends.members[1::2]] = ends.steel.value[1::2]
        head = given("As,head", heads[columns.members], AREA, "bars at the column's head")
        rule = "steel at the base"
        yield from columns.limit(DETAILING, rule, clause, head, columns.steel, columns.is_at_base)


def column_hoops(building: Building, ductility: str) -> Iterator[Finding]:
    columns, clause = building.columns, clause_of(ductility, "3.2.2")
    values, critical, is_high = Values(building, columns), columns.is_critical, ductility == "H"
    core = least(columns.core_width, columns.core_height)
    most = ec8.column_hoop_spacing(core, columns.least_bar, ductility)
    yield from columns.limit(
        DETAILING, "critical hoop spacing", clause, columns.spacing, most, critical
    )
    apart, held = ec8.greatest_held_gap(ductility), critical & ~columns.is_round
    yield from columns.limit(DETAILING, "held bars", clause, columns.held_gap, apart, held)
    if is_high:
        thinnest = ec8.least_confining_hoop(columns.greatest_bar, values.fyd, values.fywd)
        yield from columns.limit(
            DETAILING, "least critical hoop", clause, thinnest, columns.hoop, critical
        )


def column_confinement(building: Building, ductility: str) -> Iterator[Finding]:
    """At the base, and in class H also above it with two thirds of q0 (5.15)."""
    columns, clause = building.columns, clause_of(ductility, "3.2.2")
    values, base, is_high = Values(building, columns), columns.is_at_base, ductility == "H"
    amount, applies = values.mechanical_ratio, columns.is_critical if is_high else base
    minimum = given("ωwd,min", np.where(base & is_high, 0.12, 0.08))
    yield from columns.limit(CONFINEMENT, "least hoops", clause, minimum, amount, applies)
    # Under a roof nothing keeps the hinge out of the column.
    skeleton = building.skeleton
    is_top = skeleton.columns_at[skeleton.joints[2 * columns.members + 1], 1] < 0
    is_unguarded = len(framed_axes(building)) < len(building.shaking.base_shears)
    hinges = base | (columns.critical[:, 1] & is_top) | is_unguarded
    share = given("kq", np.where(hinges, 1, 2 / 3), meaning="2/3 where strong columns protect it")
    needed = ec8.needed_confinement(
        values.ductility(share=share if is_high else None),
        values.axial_ratio(building.greatest_compression(columns)),
        values.yield_strain,
        greatest(columns.web / columns.core_width, columns.height / columns.core_height),
    )
    yield from columns.limit(
        CONFINEMENT, "", f"{clause} (5.15)", needed, columns.effectiveness * amount, applies
    )


def column_shear(building: Building, ductility: str) -> list[Finding]:
    """From the columns' greatest strengths, as far as the beams can bring those about (5.9)."""
    hinged, rules = HingedColumns.of(building), building.rules
    overstrength, moments = given("γRd", ec8.COLUMN_OVERSTRENGTH[ductility]), []
    for side in (0, 1):
        own = overstrength * hinged.moment(rules, side, "MRc")
        beams, bounds = hinged.beam_moments(rules, side, "MRb")
        columns = hinged.column_moments(rules, side, "MRc")
        moment = where(bounds & (beams.value < columns.value), own * beams / columns, own)
        moments.append(moment.named(f"M{side + 1},d"))
    demand = (moments[0] + moments[1]) / hinged.clear_length
    clause = clause_of(ductility, "2.2" if ductility == "H" else "2.3")
    return hinged.against_hoops(demand.named("VEd", "design shear"), clause)
