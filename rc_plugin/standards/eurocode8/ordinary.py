"""The detailing that EN 1992-1-1 asks of every beam and column, and the materials of EN 1998-1."""

from collections.abc import Iterator

import numpy as np

from rc_plugin.arrays import Flags
from rc_plugin.checks.findings import DETAILING, Finding
from rc_plugin.codes import ec2
from rc_plugin.codes.ductility import CLASS_B_STRAIN, CLASS_C_STRAIN
from rc_plugin.frames.structure import BEAM, COLUMN
from rc_plugin.standards.building import Building
from rc_plugin.standards.eurocode8.values import Values
from rc_plugin.standards.rows import Rows
from rc_plugin.standards.strength import all_pieces, faces_in_tension, shear_hoops
from rc_plugin.terms import MM, MPA, given, greatest, least, where
from rc_plugin.unit_systems import FORCE

_MATERIALS = {  # the least fck in MPa and εuk, and their clause
    "L": (12, CLASS_B_STRAIN, "5.3.2"),
    "M": (16, CLASS_B_STRAIN, "5.4.1.1"),
    "H": (20, CLASS_C_STRAIN, "5.5.1.1"),
}


def materials(building: Building, ductility: str) -> Iterator[Finding]:
    for rows in (building.beams, building.columns):
        yield from classes_of_materials(rows, ductility)


def classes_of_materials(
    rows: Rows, ductility: str, applies: Flags | bool = True
) -> Iterator[Finding]:
    fck, strain, clause = _MATERIALS[ductility]
    least_strain = given("εuk,min", strain, meaning="of the class of steel")
    for rule, demand, resistance in (
        ("class of concrete", fck * MPA, rows.fck),
        ("class of steel", least_strain, rows.steel_strain),
    ):
        yield from rows.limit(DETAILING, rule, f"EN 1998-1, {clause}", demand, resistance, applies)


def ordinary_beams(building: Building, ductility: str) -> Iterator[Finding]:
    beams = all_pieces(building, BEAM)
    ratio = greatest(0.26 * Values(building, beams).fctm / beams.fyk, 0.0013)
    for face, bars, depth, is_stretched in faces_in_tension(building, beams):
        needed = (ratio * beams.web * depth).named("As,min")
        rule, clause = f"least {face} steel", "EN 1992-1-1, 9.2.1.1"
        yield from beams.limit(DETAILING, rule, clause, needed, bars, is_stretched)
    yield from beams.limit(
        DETAILING,
        "greatest steel",
        "EN 1992-1-1, 9.2.1.1",
        greatest(beams.top, beams.bottom),
        ec2.MAXIMUM_STEEL_RATIO * beams.area,
    )
    yield from shear_hoops(building, beams, "EN 1992-1-1, 9.2.2")


def ordinary_columns(building: Building, ductility: str) -> Iterator[Finding]:
    columns = all_pieces(building, COLUMN)
    compression = np.zeros(len(columns))
    for subject in building.situations:
        envelopes = building.envelopes(subject, columns.elements, np.zeros(len(columns)))
        compression = np.maximum(compression, -envelopes.extreme([-1.0, 0, 0])[:, 0])
    axial = given("NEd", compression, FORCE, "greatest compression in any situation")
    needed = greatest(0.1 * axial / Values(building, columns).fyd, 0.002 * columns.area)
    side = least(columns.width, columns.height)
    apart = least(20 * columns.least_bar, side, 400 * MM)
    is_at_end = columns.distance_to_face <= np.maximum(columns.width.value, columns.height.value)
    for rule, clause, demand, resistance in (
        ("least steel", "9.5.2", needed.named("As,min"), columns.steel),
        ("greatest steel", "9.5.2", columns.steel, ec2.MAXIMUM_STEEL_RATIO * columns.area),
        ("least bar", "9.5.2", 8 * MM, columns.least_bar),
        ("least hoop", "9.5.3", greatest(6 * MM, columns.greatest_bar / 4), columns.hoop),
        ("hoop spacing", "9.5.3", columns.spacing, where(is_at_end, 0.6 * apart, apart)),
    ):
        yield from columns.limit(DETAILING, rule, f"EN 1992-1-1, {clause}", demand, resistance)
