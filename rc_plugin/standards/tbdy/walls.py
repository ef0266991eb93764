"""Walls of high ductility (TBDY 2018, 7.6)."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rc_plugin.arrays import Flags, Floats
from rc_plugin.checks.findings import DETAILING, Finding, Omission
from rc_plugin.codes import tbdy_frames
from rc_plugin.codes import tbdy_walls as tbdy
from rc_plugin.sections.bars import bar_area
from rc_plugin.standards.bracing import WALL_SHARE
from rc_plugin.standards.building import Building
from rc_plugin.standards.hinge_shear import CAPACITY_SHEAR
from rc_plugin.standards.joint_rows import Joints
from rc_plugin.standards.strength import AXIAL_RATIO, CONFINEMENT
from rc_plugin.standards.tbdy.systems import overstrength
from rc_plugin.standards.wall_design import DIAGONALS, ShearRule, WallDesign
from rc_plugin.standards.wall_rows import Legs
from rc_plugin.terms import MM, MPA, Term, given, greatest, least, where
from rc_plugin.unit_systems import AREA

_ALL = 0.95  # of the base shear: from here the walls take the whole earthquake


def ordinary_walls(building: Building) -> Iterator[Finding]:
    """The web of every wall."""
    legs, clause = Legs.of_all(building.skeleton, building.symbols), "TBDY 2018, 7.6.3"
    fewest = given("ρmin", tbdy.LEAST_WEB_RATIO)
    for way, ratio, _, spacing in legs.ways:
        yield from legs.limit(DETAILING, f"least {way} web steel", clause, fewest, ratio)
        yield from legs.limit(DETAILING, f"{way} spacing", clause, spacing, 250 * MM)
    yield from legs.limit(DETAILING, "two curtains", clause, given("n,min", 2), legs.curtains)


class _WallJoints(Joints):
    """Where a wall stands in the place of the columns."""

    @cached_property
    def has_known_columns(self) -> Flags:
        return np.ones(len(self.joints), dtype=bool)


@dataclass(frozen=True, eq=False, repr=False)
class TurkishWalls(WallDesign):
    envelope_clause = "TBDY 2018, 7.6.6.1"

    @cached_property
    def critical_heights(self) -> Floats:
        sizes = zip(self.forces.lengths.max(axis=1), self.forces.heights, strict=True)
        return np.array([tbdy.critical_height(*own) for own in sizes])

    def is_critical(self, rows: Legs) -> Flags:
        """Also above a level where the wall becomes much shorter (7.6.2.2)."""
        forces, found = self.forces, super().is_critical(rows)
        feet, walls, lengths = forces.feet(rows), forces.walls_of(rows), np.zeros(len(forces.walls))
        np.maximum.at(lengths, feet, rows.length.value)
        for foot in np.flatnonzero(lengths[2::2] < tbdy.SETBACK * lengths[:-2:2]) * 2 + 2:
            wall, rise = forces.walls[foot], forces.rises[foot]
            if wall == forces.walls[foot - 1]:
                top = rise + tbdy.critical_height(lengths[foot], forces.heights[wall] - rise)
                found |= (walls == wall) & (feet >= foot) & forces.starts_below(rows, top)
        return found

    @cached_property
    def shear(self) -> Term:
        legs, forces, shaking = self.legs, self.forces, self.building.shaking
        slender = self.is_slender(legs)
        gravity, earthquake = forces.leg_shears[0], forces.raised_shear(slender)
        analysed = (gravity + earthquake).named("Vd", "shear in the analysis")
        shares = shaking.along(WALL_SHARE)[list(shaking.base_shears)]
        dynamic = given("βv", 1.0 if min(shares) >= _ALL else 1.5, meaning="for higher modes")
        strength = tbdy.HARDENING * forces.base_strength(
            legs, self.building.rules, "Mr,t", most=True
        )
        raised = dynamic * strength.named("Mp,t") / forces.base_moment(legs, "Md,t") * analysed
        most = (
            gravity + where(self._is_coupled, 1.4, 1.2) * overstrength(self.building) * earthquake
        )
        design = where(slender, greatest(least(raised, most), analysed), analysed)
        return design.named("Ve", "design shear")

    def shear_rules(self) -> Iterator[ShearRule]:
        legs, area = self.legs, self.legs.web_area
        fywd = (legs.fywk / tbdy_frames.GAMMA_S).named("fywd", "design strength of the web's bars")
        steel = tbdy.shear_strength(legs.fck, legs.horizontal_ratio * fywd, area)
        yield ShearRule("web steel", "TBDY 2018, 7.6.6.3 and 7.6.7.1", steel)
        crushing = tbdy.crushing_strength(legs.fck, area, self._is_coupled)
        yield ShearRule("crushing", "TBDY 2018, 7.6.7.1", crushing)
        fyd = (least(legs.fyk, 500 * MPA) / tbdy_frames.GAMMA_S).named("fyd")
        friction = tbdy.joint_strength(legs.fck, fyd, area, legs.leg_steel)
        yield ShearRule("sliding", "TBDY 2018, 7.6.7.2", friction)

    def details(self) -> Iterator[Finding | Omission]:
        legs, clause = self.legs, "TBDY 2018, 7.6.1"
        ratio = self.building.axial_ratio(legs)
        most = given("n,max", tbdy.GREATEST_AXIAL_RATIO)
        yield from legs.limit(AXIAL_RATIO, "", clause, ratio, most)
        is_held = legs.of_parts(lambda part: not any(part.leg.is_free)) > 0
        thinnest = tbdy.least_web(legs.storey_height, legs.length, is_held)
        yield from legs.limit(DETAILING, "least web", clause, thinnest, legs.web)
        shortest = tbdy.LEAST_PROPORTION * legs.web
        yield from legs.limit(
            DETAILING, "length of a wall", clause, shortest, legs.length, legs.is_longest
        )
        yield from self._end_zones()
        yield from self._stronger_than_beams()
        yield from self._coupling_beams()
        yield from self._squat_bars()

    @cached_property
    def _is_coupled(self) -> Flags:
        """By any coupling beam, however slight its effect: that is the stricter case."""
        coupled = np.array([stack.is_coupled for stack in self.forces.stacks])
        return coupled[self.forces.walls_of(self.legs)]

    def _end_zones(self) -> Iterator[Finding]:
        edges = self.edges
        slender, critical = self.is_slender(edges), self.is_critical(edges)
        usual = tbdy.end_zone_length(edges.length, edges.web, critical)
        into_web = edges.flange_thickness + greatest(edges.web, 300 * MM)
        length, zoned = where(edges.is_free, usual, into_web), slender & edges.is_confined
        whole = where(edges.is_plane, edges.area, edges.web_area)
        fewest = greatest(
            where(critical, 0.002, 0.001) * whole, given("As,4Ø14", 4 * bar_area(0.014), AREA)
        )
        apart = where(
            critical,
            least(150 * MM, 6 * edges.least_bar, edges.web / 3),
            least(edges.web, 200 * MM),
        )
        needed, most = 0.05 * edges.fck / edges.fywk, given("ρmax", 0.03)
        area, flanged = usual * edges.web, zoned & ~edges.is_free
        for rule, clause, demand, resistance, applies in (
            ("length of the boundary element", "7.6.2", length, edges.boundary_length, slender),
            ("area of the boundary element", "7.6.2", area, edges.zone_area, flanged),
            ("", "7.6.5.2", needed, edges.hoop_ratio(), zoned & critical),
        ):
            yield from edges.limit(
                CONFINEMENT, rule, f"TBDY 2018, {clause}", demand, resistance, applies
            )
        for rule, clause, demand, resistance, applies in (
            ("least boundary steel", "7.6.5.1", fewest, edges.steel, slender),
            ("greatest boundary steel", "7.6.5.1", edges.steel_ratio, most, slender),
            ("hoop spacing", "7.6.5.2", edges.spacing, apart, zoned),
            ("least hoop spacing", "7.6.5.2", 50 * MM, edges.spacing, zoned & critical),
            ("held bars", "7.6.5.2", edges.held_gap, 25 * edges.hoop, zoned),
            ("least hoop", "7.6.5.2", 8 * MM, edges.hoop, zoned),
        ):
            yield from edges.limit(
                DETAILING, rule, f"TBDY 2018, {clause}", demand, resistance, applies
            )

    def _stronger_than_beams(self) -> list[Finding]:
        forces, skeleton = self.forces, self.building.skeleton
        rows = [
            (skeleton.joints[2 * member + 1], sense * forces.stacks[wall].ways[way])
            for wall, way in np.argwhere(forces.is_slender)
            for member in forces.stacks[wall].members[:-1]
            for sense in (1, -1)
        ]
        if not rows:
            return []
        joints = _WallJoints(self.building, *map(np.array, zip(*rows, strict=True)))
        rules, factor = self.building.rules, tbdy_frames.STRONG_COLUMN_FACTOR
        has_beams = np.add(*joints.beam_moments(rules)) > 1e-6
        return joints.strong_columns(rules, factor, "Mr", "TBDY 2018, 7.6.6.2", has_beams)

    def _coupling_beams(self) -> Iterator[Finding]:
        ends, shear = self.coupling_beams()
        area = ends.web * least(ends.top_depth, ends.bottom_depth)
        most = 1.5 * area * tbdy_frames.tensile_strength(ends.fck)
        is_short = ends.clear_length.value <= 2 * ends.height.value + 1e-9
        yield from ends.limit(
            CAPACITY_SHEAR, DIAGONALS, "TBDY 2018, 7.6.8.2", shear, most, is_short
        )
        crushing = tbdy.crushing_strength(ends.fck, area, False)
        rule = "crushing of a coupling beam"
        yield from ends.limit(CAPACITY_SHEAR, rule, "TBDY 2018, 7.6.8.3", shear, crushing)

    def _squat_bars(self) -> Iterator[Omission]:
        skeleton, forces = self.building.skeleton, self.forces
        meshes = skeleton.structure.meshes
        for stack, lengths in zip(forces.stacks, forces.lengths, strict=True):
            is_meshed = meshes is not None and stack.elements[0] in meshes.bands
            is_squat = 2 * lengths.max() > stack.height + 1e-6
            if is_squat and not is_meshed and not stack.is_excluded:
                yield Omission(
                    "walls",
                    f"Wall {stack.name} as shells: it is under twice as high as it is long, so "
                    "TBDY 2018, 4.5.3.8 does not let it be one member. Attach to shells.",
                )
