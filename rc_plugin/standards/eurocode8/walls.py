"""Ductile walls of classes M and H (EN 1998-1, 5.4.2.4, 5.4.3.4, 5.5.2.4 and 5.5.3.4)."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rc_plugin.arrays import Flags, Floats
from rc_plugin.capacity.solver import solver_for
from rc_plugin.checks.findings import DETAILING, Finding, Omission
from rc_plugin.codes import ec2, ec8_frames
from rc_plugin.codes import ec8_walls as ec8
from rc_plugin.codes.ductility import CLASS_C_STRAIN
from rc_plugin.seismic.spectra import EC8
from rc_plugin.standards.bracing import WALL_SHARE
from rc_plugin.standards.building import Building
from rc_plugin.standards.eurocode8.ordinary import classes_of_materials
from rc_plugin.standards.eurocode8.values import Values, clause_of
from rc_plugin.standards.hinge_shear import CAPACITY_SHEAR
from rc_plugin.standards.strength import AXIAL_RATIO, CONFINEMENT
from rc_plugin.standards.wall_design import DIAGONALS, ShearRule, WallDesign
from rc_plugin.standards.wall_rows import Legs, Part
from rc_plugin.terms import MM, Term, given, greatest, least, where
from rc_plugin.unit_systems import MOMENT, TIME

_LEAST_EDGE_RATIO, _HIGH_STRAIN = 0.005, 0.002  # 5.4.3.4.2(8) and (11)


def ordinary_walls(building: Building, ductility: str) -> Iterator[Finding]:
    """What EN 1992-1-1, 9.6 asks of every wall."""
    legs = Legs.of_all(building.skeleton, building.symbols)
    vertical = given("ρv,min", ec2.MINIMUM_WALL_RATIO)
    horizontal = greatest(0.25 * legs.vertical_ratio, 0.001)
    for rule, clause, demand, resistance in (
        ("least vertical web steel", "9.6.2", vertical, legs.vertical_ratio),
        ("greatest steel", "9.6.2", legs.steel, ec2.MAXIMUM_STEEL_RATIO * legs.area),
        ("vertical spacing", "9.6.2", legs.vertical_spacing, least(3 * legs.web, 400 * MM)),
        ("least horizontal web steel", "9.6.3", horizontal, legs.horizontal_ratio),
        ("horizontal spacing", "9.6.3", legs.horizontal_spacing, 400 * MM),
        ("two curtains", "9.6.2", given("n,min", 2), legs.curtains),
    ):
        yield from legs.limit(DETAILING, rule, f"EN 1992-1-1, {clause}", demand, resistance)
    is_primary = building.skeleton.resists[legs.members]
    yield from classes_of_materials(legs, ductility, is_primary)


@dataclass(frozen=True, eq=False, repr=False)
class DuctileWalls(WallDesign):
    ductility: str
    spectrum: EC8

    envelope_clause = "EN 1998-1, 5.4.2.4(5)"

    @cached_property
    def critical_heights(self) -> Floats:
        forces, legs, storeys = self.forces, self.legs, len(self.building.sways)
        clear = legs.clear_height.value[forces.base_legs]
        sizes = zip(forces.lengths.max(axis=1), forces.heights, clear, strict=True)
        return np.array([ec8.critical_height(*own, storeys) for own in sizes])

    @cached_property
    def shifts(self) -> Floats:
        """z cot θ, with the steepest struts for which the web has enough steel."""
        forces, lever = self.forces, ec8.LEVER_SHARE * self.legs.length
        needed = forces.greatest_by_way(self.legs, (self.shear / (self._web_steel * lever)).value)
        flattest = 1.0 if self._is_high else ec2.COT_THETA_RANGE[1]
        return ec8.LEVER_SHARE * forces.lengths * np.clip(needed, 1.0, flattest)

    @cached_property
    def shear(self) -> Term:
        legs, forces = self.legs, self.forces
        is_dual = (self._along(legs, WALL_SHARE) <= ec8.MOST).any(axis=1)
        analysed = forces.leg_shears[0] + forces.raised_shear(is_dual & self.is_slender(legs))
        return (self._magnification * analysed).named("VEd", "design shear")

    def shear_rules(self) -> Iterator[ShearRule]:
        legs, values = self.legs, Values(self.building, self.legs)
        lever = (ec8.LEVER_SHARE * legs.length).named("z", "lever arm")
        strength, steel = ec2.strut_strength(legs.fck, values.fcd), self._web_steel
        if not self._is_high:
            cot = ec8.strut_angle(steel, legs.web, strength)
            clause = "EN 1998-1, 5.4.2.4, 5.4.3.4.1"
            crushing = legs.web * lever * strength / (cot + 1 / cot)
            yield ShearRule("web steel", clause, (steel * lever * cot).named("VRd,s"))
            yield ShearRule("crushing", clause, crushing.named("VRd,max"))
            return
        critical, ratio = self.is_critical(legs), self._shear_ratio
        squat = ec8.squat_web_resistance(self._concrete_shear, steel, ratio, legs.length)
        ties = where(ratio.value < 2, squat, steel * lever).named("VRd,s")
        yield ShearRule("web steel", "EN 1998-1, 5.5.3.4.3", ties)
        struts = legs.web * lever * strength / 2
        crushing = where(critical, ec8.CRUSHING_SHARE * struts, struts).named("VRd,max")
        yield ShearRule("crushing", "EN 1998-1, 5.5.3.4.2", crushing)
        yield ShearRule("sliding", "EN 1998-1, 5.5.3.4.4", self._sliding(lever, strength), critical)

    def details(self) -> Iterator[Finding | Omission]:
        legs, values = self.legs, Values(self.building, self.legs)
        ratio = values.axial_ratio(self.building.greatest_compression(legs))
        most = given("νd,max", ec8.GREATEST_AXIAL_RATIO[self.ductility])
        yield from legs.limit(AXIAL_RATIO, "", clause_of(self.ductility, "3.4.1"), ratio, most)
        thinnest, shortest = ec8.least_web(legs.clear_height), ec8.LEAST_PROPORTION * legs.web
        yield from legs.limit(DETAILING, "least web", "EN 1998-1, 5.4.1.2.3", thinnest, legs.web)
        yield from legs.limit(
            DETAILING,
            "length of a wall",
            "EN 1998-1, 5.1.2",
            shortest,
            legs.length,
            legs.is_longest,
        )
        yield from self._boundaries()
        if self._is_high:
            yield from self._webs()
            yield from self._coupling_beams()

    @property
    def _is_high(self) -> bool:
        return self.ductility == "H"

    def _along(self, rows: Legs, name: str) -> Floats:
        """(rows, 2): a value of the building along the axis nearest to each leg, twice; or along
        both, for a leg that lies askew."""
        axes = list(self.building.shaking.base_shears)
        known = self.building.shaking.along(name)[axes]
        cosines = np.abs(self.forces.by_way(rows, self.forces.plan_ways)[:, axes])
        nearest = cosines.argmax(axis=1)
        return known[np.c_[nearest, np.where(cosines.min(1) > 0.5, cosines.argmin(1), nearest)]]

    @cached_property
    def _web_steel(self) -> Term:
        legs = self.legs
        return legs.horizontal_ratio * legs.web * Values(self.building, legs).fywd

    @cached_property
    def _magnification(self) -> Term:
        if not self._is_high:
            return given("ε", ec8.SHEAR_FACTOR, meaning="magnification of the shear")
        legs, forces, spectrum = self.legs, self.forces, self.spectrum
        periods = self._along(legs, "T1").max(axis=1).tolist()
        spectral = [spectrum(spectrum.corner_period) / spectrum(period) for period in periods]
        return ec8.shear_factor(
            given("q", self._along(legs, "q").max(axis=1), meaning="behaviour factor"),
            forces.base_strength(legs, self.building.rules, "MRd,0", most=True),
            forces.base_moment(legs, "MEd,0"),
            given("kS", spectral, meaning="Se(TC) over Se(T1)"),
            self.is_slender(legs),
        )

    @cached_property
    def _leg_moment(self) -> Term:
        """Shared as the shear is."""
        forces = self.forces
        whole = forces.at_rows(self.legs, self.moments + forces.gravity_moments)
        return given("MEd", forces.leg_shares * whole, MOMENT, "on the design envelope")

    @cached_property
    def _leg_compression(self) -> Term:
        legs, whole = self.legs, self.building.least_compression(self.legs)
        return where(legs.is_plane, whole, whole * legs.web_area / legs.area)

    @cached_property
    def _shear_ratio(self) -> Term:
        return (self._leg_moment / (self.shear * self.legs.length)).named("αs", "shear ratio")

    @property
    def _concrete_shear(self) -> Term:
        """VRd,c. Bending may stretch a leg of a wall that is compressed in all."""
        legs, values = self.legs, Values(self.building, self.legs)
        depth, compression = ec8.LEVER_SHARE * legs.length, self.building.least_compression(legs)
        ratio = legs.tension_steel / (legs.web * depth)
        stress = ec2.concrete_shear_stress(legs.fck, depth, ratio, values.gamma_c)
        most = where(legs.is_plane, ec2.SHEAR_AXIAL_LIMIT * values.fcd, 0)
        stress += ec2.SHEAR_AXIAL_SHARE * least(compression / legs.area, most)
        is_lost = self.is_critical(legs) & (compression.value < 0)
        return where(is_lost, 0, greatest(stress, 0) * legs.web * depth).named("VRd,c")

    def _sliding(self, lever: Term, strength: Term) -> Term:
        legs, values, building = self.legs, Values(self.building, self.legs), self.building
        least_axial = building.least_compression(self.edges)
        depths = self.forces.compression_depth(self.edges, building.rules, least_axial, "x")
        # Beyond the tensile strength nothing is compressed.
        depths.value[(least_axial.value < 0) & (depths.value >= self.edges.length.value)] = 0
        lesser = 2 * np.arange(len(legs)) + depths.value.reshape(-1, 2).argmin(axis=1)
        friction = ec8.friction_resistance(
            legs.web_steel * values.fyd + self._leg_compression,
            (depths.rows(lesser) / legs.length).named("ξ"),
            self._leg_moment / lever,
            strength * legs.web_area,
        )
        dowels = ec8.dowel_resistance(legs.web_steel, values.fcd, values.fyd)
        return (dowels + friction).named("VRd,S", "against sliding")

    def _webs(self) -> Iterator[Finding | Omission]:
        legs, values, clause = self.legs, Values(self.building, self.legs), "EN 1998-1, 5.5.3.4.5"
        for way, ratio, bar, spacing in legs.ways:
            for rule, demand, resistance in (
                (f"seismic least {way} web steel", given("ρmin", 0.002), ratio),
                (f"least {way} bar", 8 * MM, bar),
                (f"greatest {way} bar", bar, legs.web / 8),
                (f"seismic {way} spacing", spacing, least(250 * MM, 25 * bar)),
            ):
                yield from legs.limit(DETAILING, rule, clause, demand, resistance)
        stress = self._leg_compression / legs.web_area
        needed = ec8.least_joint_ratio(values.fctd, values.fyd, stress)
        yield from legs.limit(
            DETAILING, "construction joints", clause, needed, legs.leg_steel / legs.web_area
        )
        yield from legs.limit(
            CAPACITY_SHEAR,
            "vertical web steel",
            "EN 1998-1, 5.5.3.4.3 (5.39)",
            legs.horizontal_ratio * values.fywd,
            legs.vertical_ratio * values.fyd + stress / ec8.LEVER_SHARE,
            self._shear_ratio.value < 2,
        )
        for wall in np.unique(self.forces.walls_of(legs)[~self.is_slender(legs)]).tolist():
            stack = self.forces.stacks[wall]
            if not stack.is_excluded:
                yield Omission(
                    CAPACITY_SHEAR,
                    f"Sliding of the squat wall {stack.name}: EN 1998-1, 5.5.3.4.4(3) asks for "
                    "inclined bars, which no section here has. Check it apart, or use class M.",
                )

    def _boundaries(self) -> Iterator[Finding]:
        edges, clause = self.edges, clause_of(self.ductility, "3.4.5" if self._is_high else "3.4.2")
        values, critical = Values(self.building, edges), self.is_critical(edges)
        compression = self.building.greatest_compression(edges)
        analysed = self.forces.compression_depth(edges, self.building.rules, compression, "x")
        omega = (edges.vertical_ratio * values.fyd / values.fcd).named("ων", "of the web")
        simple = (values.axial_ratio(compression) + omega) * edges.length
        unspalled = where(edges.of_parts(_is_rectangular) > 0, simple, analysed)
        depth = (unspalled * edges.thickness / edges.core_width).named("xu", "after spalling")
        needed = ec8.needed_confinement(self._ductility, depth / edges.length, values.yield_strain)

        storey, flange = edges.clear_height.value, edges.flange_thickness.value
        has_flange = (flange >= storey / 15) & (edges.flange_length.value >= storey / 5)
        bare = ec8.needed_confinement(self._ductility, analysed / edges.length, values.yield_strain)
        is_spared = has_flange & ((analysed.value <= flange) | (bare.value <= 0))
        is_due = (critical | self._is_next_to_critical) & ~is_spared
        shortest = ec8.least_boundary_length(edges.length, edges.web)
        rule = "length of the boundary element"
        yield from edges.limit(CONFINEMENT, rule, clause, shortest, edges.boundary_length, is_due)

        hooped, hinged = is_due & edges.is_confined, is_due & edges.is_confined & critical
        amount = values.mechanical_ratio
        offered = edges.effectiveness * amount
        fewest = given("ωwd,min", 0.12 if self._is_high else 0.08)
        confined = ec8.confined_length(depth, offered)
        thinnest = ec8.least_boundary_thickness(
            greatest(confined, shortest), edges.thickness, edges.length, edges.clear_height
        )
        core = least(edges.core_width, edges.core_height)
        apart = ec8_frames.column_hoop_spacing(core, edges.least_bar, self.ductility)
        hoop = greatest(6 * MM, edges.greatest_bar / 4)
        if self._is_high:
            by_bar = ec8_frames.least_confining_hoop(edges.greatest_bar, values.fyd, values.fywd)
            hoop = greatest(hoop, by_bar)
        held = ec8_frames.greatest_held_gap(self.ductility)
        lightest, heaviest = (
            given("ρmin", _LEAST_EDGE_RATIO),
            given("ρmax", ec2.MAXIMUM_STEEL_RATIO),
        )
        has_steel = (is_due & critical) | self._is_highly_strained
        for kind, rule, demand, resistance, applies in (
            (CONFINEMENT, "", where(critical, needed, needed / 2), offered, hooped),
            (CONFINEMENT, "least hoops", where(critical, fewest, fewest / 2), amount, hooped),
            (CONFINEMENT, "confined length", confined, edges.core_height, hinged),
            (DETAILING, "thickness of the boundary element", thinnest, edges.thickness, hinged),
            (DETAILING, "critical hoop spacing", edges.spacing, apart, hinged),
            (DETAILING, "held bars", edges.held_gap, held, hinged),
            (DETAILING, "least hoop", hoop, edges.hoop, hinged),
            (DETAILING, "least boundary steel", lightest, edges.steel_ratio, has_steel),
            (DETAILING, "greatest boundary steel", edges.steel_ratio, heaviest, True),
        ):
            yield from edges.limit(kind, rule, clause, demand, resistance, applies)

    @cached_property
    def _ductility(self) -> Term:
        """μφ of each edge, from the q0 that the strength of the base leaves (5.4.3.4.2(2))."""
        edges, forces = self.edges, self.forces
        strength = forces.base_strength(edges, self.building.rules, "MRd,0", most=False)
        basic = given("q0", self._along(edges, "q0").max(axis=1), meaning="basic behaviour factor")
        basic = self.building.shaking.worked(basic)
        used = greatest(basic * least(forces.base_moment(edges, "MEd,0") / strength, 1), 1)
        return ec8_frames.curvature_ductility(
            used.named("q0′"),
            given("T1", self._along(edges, "T1").min(axis=1), TIME, "fundamental period"),
            given("TC", self.spectrum.corner_period, TIME, "end of the spectrum's plateau"),
            edges.steel_strain.value >= CLASS_C_STRAIN,
        )

    @property
    def _is_next_to_critical(self) -> Flags:
        """In class H, the storey above the critical region (5.5.3.4.5(11))."""
        edges, forces = self.edges, self.forces
        highest = forces.greatest_by_way(edges, edges.storeys * self.is_critical(edges)).max(axis=1)
        return (edges.storeys == highest[forces.walls_of(edges)] + 1) & self._is_high

    @property
    def _is_highly_strained(self) -> Flags:
        """The lightly reinforced edges whose concrete passes 0.002 under the design moment."""
        edges, forces = self.edges, self.forces
        moments = forces.at_rows(edges, self.moments + forces.gravity_moments)
        compressions = self.building.greatest_compression(edges).value
        found = np.zeros(len(edges), dtype=bool)
        for row in np.flatnonzero(edges.steel_ratio.value < _LEAST_EDGE_RATIO).tolist():
            part = edges.parts[row]
            (y, z), (out_y, out_z) = part.tip, part.outward
            solver = solver_for(part.section, self.building.rules)
            loads = np.array([-compressions[row], -out_z * moments[row], out_y * moments[row]])
            found[row] = (
                not solver.contains(loads) or solver.strain(loads) @ [-1, -z, y] > _HIGH_STRAIN
            )
        return found

    def _coupling_beams(self) -> list[Finding]:
        ends, shear = self.coupling_beams()
        depth = least(ends.top_depth, ends.bottom_depth)
        most = Values(self.building, ends).fctd * ends.web * depth
        is_short = ends.clear_length.value < 3 * ends.height.value - 1e-9
        return ends.limit(CAPACITY_SHEAR, DIAGONALS, "EN 1998-1, 5.5.3.5", shear, most, is_short)


class PlainWalls(DuctileWalls):
    """Of class L, whose forces stay as analysed and need no checks beyond those of strength."""

    envelope_clause = ""

    @cached_property
    def critical_heights(self) -> Floats:
        return 0 * self.forces.heights

    @cached_property
    def shear(self) -> Term:
        gravity, earthquake = self.forces.leg_shears
        return gravity + earthquake

    def findings(self) -> Iterator[Finding | Omission]:
        return iter(())


def _is_rectangular(part: Part) -> bool:
    """And with like bars at both ends, as 5.20 and 5.21 suppose."""
    section, leg = part.section, part.leg
    is_even = abs(section.area - leg.length * leg.thickness) < 1e-6
    moment = sum(bar.area * np.dot((bar.y, bar.z), part.outward) for bar in section.bars)
    return is_even and abs(moment) < 0.01 * section.steel_area * leg.length
