"""The checks that every standard shares: strength in each situation, and the ordinary limits on
steel that its rules set for any member."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rc_plugin.arrays import Flags
from rc_plugin.capacity.bar_fit import bar_fit
from rc_plugin.capacity.shear import hooped_webs
from rc_plugin.checks.bending import bending_by_ratio
from rc_plugin.checks.braces import buckling
from rc_plugin.checks.core_torsion import core_torsion
from rc_plugin.checks.findings import DETAILING, SEISMIC, Finding, Omission, compare, worst_of_each
from rc_plugin.checks.shear import shear_by_ratio
from rc_plugin.frames.structure import BEAM, COLUMN, WALL
from rc_plugin.standards.building import Building
from rc_plugin.standards.member_rows import Pieces
from rc_plugin.standards.wall_rows import Legs
from rc_plugin.terms import Term, given
from rc_plugin.unit_systems import AREA, LENGTH

AXIAL_RATIO, CONFINEMENT = "axial ratio", "confinement"
_STRETCHED = 0.02  # of a member's greatest moment: a face with less is not in tension


def strength(building: Building) -> Iterator[Finding | Omission]:
    """Bending, shear and buckling, each at its worst in any combination of a situation."""
    for check in (bending_by_ratio, shear_by_ratio, core_torsion, buckling):
        found = []
        for name, subject in (*building.seismic.items(), ("", building.gravity)):
            for row in check(subject) if subject else ():
                if isinstance(row, Finding):
                    found.append(replace(row, _case=name) if name else row)
                else:
                    yield row
        yield from worst_of_each(found)


def all_pieces(building: Building, kind: str) -> Pieces:
    """Of every member of a kind that is checked, primary or not."""
    skeleton = building.skeleton
    chosen = skeleton.is_concrete & ~skeleton.is_excluded & (skeleton.kinds == kind)
    if np.array_equal(chosen, skeleton.primary(kind)):
        return building.beams if kind == BEAM else building.columns
    return building.pieces(chosen)


def faces_in_tension(building: Building, beams: Pieces) -> Iterator[tuple[str, Term, Term, Flags]]:
    """The top and the bottom: name, bars, depth, and whether any situation stretches it."""
    at = beams.fractions(beams.reach @ np.array([[1.0, 0.5, 0.0], [0.0, 0.5, 1.0]])).ravel()
    elements = beams.elements.repeat(3)
    hogging, moments = np.array([0, 1.0, 0]), np.zeros((2, len(elements)))
    for subject in building.situations:
        envelopes = building.upright(subject, elements, at)
        moments = np.maximum(moments, [envelopes.extreme(way) @ way for way in (hogging, -hogging)])
    moments = moments.reshape(2, -1, 3).max(axis=2)
    greatest = np.zeros(len(building.skeleton.kinds))
    np.maximum.at(greatest, beams.members, moments.max(axis=0))
    hinges = beams.is_critical & building.skeleton.resists[beams.members]
    for face, own in zip(beams.faces, moments > _STRETCHED * greatest[beams.members], strict=True):
        yield *face, own | hinges


def top_steel_throughout(building: Building, clause: str) -> list[Finding]:
    """A quarter of that at the supports of a primary beam."""
    beams, at_faces = building.beams, building.greatest_at_faces(building.beam_ends.top)
    quarter = given("As,top,max", at_faces, AREA, "greatest top steel at a support") / 4
    return beams.limit(DETAILING, "top steel throughout", clause, quarter, beams.top)


def shear_hoops(building: Building, beams: Pieces, clause: str) -> list[Finding]:
    """The least hoops of any beam, and their greatest spacing."""
    (sections, numbers), model, found = beams.distinct, building.rules.shear, []
    for number, section in enumerate(sections):
        places = [beams.places[row] for row in np.flatnonzero(numbers == number).tolist()]
        assert section.hoops is not None
        spacing = given("s", section.hoops.spacing, LENGTH, "spacing of the hoops")
        for web in hooped_webs(section, building.rules, 1):
            least = model.least_hoop_ratio(web).named("ρw,min"), (web.hoops / web.width).named("ρw")
            apart = spacing, model.greatest_spacing(web)
            for rule, sides in (("least hoops", least), ("hoop spacing for shear", apart)):
                found += compare(
                    DETAILING, places, *sides, rule=rule, clause=clause, situation=SEISMIC
                )
    return worst_of_each(found)


def bar_spacing(building: Building) -> Iterator[Finding]:
    """Room between the bars of beams, columns and walls."""
    walls, rules = Legs.of_all(building.skeleton, building.symbols), building.rules
    for kind in (BEAM, COLUMN, WALL):
        rows = walls if kind == WALL else all_pieces(building, kind)
        sections, numbers = rows.distinct
        rooms = np.array([bar_fit(own, rules, kind).spacing for own in sections]).reshape(-1, 2)
        found, least = rooms[numbers].T
        yield from rows.limit(
            DETAILING,
            "clear distance between bars",
            rules.spacing_clause,
            given("a,min", least, LENGTH, "least clear distance"),
            given("a", found.round(8), LENGTH, "clear distance where it is tightest"),
            np.isfinite(found),
        )
