"""Special structural walls (ACI 318-19, 18.10), and what chapter 11 asks of every wall."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rc_plugin.arrays import Flags, Floats
from rc_plugin.checks.findings import DETAILING, Finding, Omission
from rc_plugin.codes import aci318, aci318_frames
from rc_plugin.codes import aci318_walls as aci
from rc_plugin.frames.states import States
from rc_plugin.standards.asce7.ordinary import classes_of_materials
from rc_plugin.standards.asce7.rules import NOMINAL, PROBABLE
from rc_plugin.standards.building import Building
from rc_plugin.standards.hinge_shear import CAPACITY_SHEAR
from rc_plugin.standards.strength import AXIAL_RATIO, CONFINEMENT
from rc_plugin.standards.wall_design import DIAGONALS, ShearRule, WallDesign
from rc_plugin.standards.wall_forces import SLENDER
from rc_plugin.standards.wall_rows import Legs
from rc_plugin.terms import INCH, PSI, Term, given, greatest, least, where
from rc_plugin.unit_systems import LENGTH


def ordinary_walls(building: Building) -> Iterator[Finding]:
    """With the least ratios of walls in high shear, which are those of special walls too."""
    legs = Legs.of_all(building.skeleton, building.symbols)
    fewest = given("ρmin", aci318.MINIMUM_WALL_RATIO)
    for way, ratio, _, spacing in legs.ways:
        rule, clause = f"least {way} web steel", "ACI 318-19, 11.6.2 and 18.10.2.1"
        yield from legs.limit(DETAILING, rule, clause, fewest, ratio)
        apart, clause = least(3 * legs.web, 18 * INCH), "ACI 318-19, 11.7 and 18.10.2.1"
        yield from legs.limit(DETAILING, f"{way} spacing", clause, spacing, apart)
    yield from classes_of_materials(legs, building.skeleton.resists[legs.members])


@dataclass(frozen=True, eq=False, repr=False)
class SpecialWalls(WallDesign):
    @cached_property
    def critical_heights(self) -> Floats:
        return self._reach(4).max(axis=1)

    @cached_property
    def shear(self) -> Term:
        legs, forces = self.legs, self.forces
        strength = forces.base_strength(legs, PROBABLE, "Mpr", most=True)
        slenderness, walls = self._slenderness(legs), forces.walls_of(legs)
        above = legs.storeys - legs.storeys[forces.base_legs][walls] + 1
        most = forces.greatest_by_way(legs, above).max(axis=1)
        storeys = given("ns", most[walls], meaning="storeys above the base")
        factor = aci.overstrength(strength, forces.base_moment(legs, "Mu"), slenderness)
        factor *= aci.dynamic_amplification(storeys, forces.height(legs), slenderness)
        return (least(factor, 3) * self._analysed).named("Ve", "design shear")

    def shear_rules(self) -> Iterator[ShearRule]:
        legs, forces = self.legs, self.forces
        steel = legs.horizontal_ratio * least(legs.fywk, 100_000 * PSI)
        strength = aci.shear_strength(legs.fck, steel, legs.web_area, self._slenderness(legs))
        most = aci.greatest_shear_strength(legs.fck, legs.web_area)
        at_hinge = self._analysed * forces.base_strength(legs, NOMINAL, "Mn", most=True)
        at_hinge /= forces.base_moment(legs, "Mu")
        is_ductile = self._has_one_hinge(legs) | (least(strength, most).value >= at_hinge.value)
        phi = given("φ", np.where(is_ductile, aci318.SHEAR_PHI, aci.BRITTLE_PHI))
        yield ShearRule("web steel", "ACI 318-19, 18.10.3 and 18.10.4.1", phi * strength)
        yield ShearRule("crushing", "ACI 318-19, 18.10.4.4", phi * most)
        clamping = legs.leg_steel * aci318.hoop_strength(legs.fyk)
        pressed = self.building.least_compression(legs) * legs.web_area / legs.area
        friction = aci.joint_strength(legs.fck, legs.web_area, clamping + least(pressed, 0))
        yield ShearRule("sliding", "ACI 318-19, 22.9", given("φ", aci318.SHEAR_PHI) * friction)

    def details(self) -> Iterator[Finding | Omission]:
        legs, edges, clause = self.legs, self.edges, "ACI 318-19, 18.10.2"
        most = aci.greatest_compression(legs.fck, legs.fyk, legs.area, legs.steel)
        compression = self.building.greatest_compression(legs)
        yield from legs.limit(AXIAL_RATIO, "", "ACI 318-19, 22.4.2", compression, most)
        slenderness = self._slenderness(legs).value
        is_sheared = self._analysed.value > (2 * aci.stress_root(legs.fck) * legs.web_area).value
        needs_two = is_sheared | (slenderness >= SLENDER)
        yield from legs.limit(
            DETAILING, "two curtains", clause, given("n,min", 2), legs.curtains, needs_two
        )
        yield from legs.limit(
            DETAILING,
            "vertical steel of a squat wall",
            "ACI 318-19, 18.10.4.3",
            legs.horizontal_ratio,
            legs.vertical_ratio,
            slenderness <= SLENDER,
        )
        yield from edges.limit(
            DETAILING,
            "least steel at the ends",
            clause,
            6 * aci.stress_root(edges.fck) / edges.fyk,
            edges.end_steel / (0.15 * edges.length * edges.web),
            self._has_one_hinge(edges) & self._is_within(edges, 3),
        )
        yield from self._boundaries()
        yield from self._coupling_beams()
        yield from self._piers()

    @cached_property
    def _analysed(self) -> Term:
        gravity, earthquake = self.forces.leg_shears
        return (gravity + earthquake).named("Vu", "shear in the analysis")

    def _slenderness(self, rows: Legs) -> Term:
        return (self.forces.height(rows) / rows.length).named("hw/lw")

    def _has_one_hinge(self, rows: Legs) -> Flags:
        """Slender, and of one length all the way up, as 18.10.6.2 asks."""
        forces = self.forces
        longest = forces.greatest_by_way(rows, rows.length.value)
        lengths = np.zeros((len(forces.elements), 2))
        np.maximum.at(lengths, (forces.feet(rows), forces.ways_of(rows)), rows.length.value)
        steps = forces.by_way(rows, longest) - lengths[forces.feet(rows), forces.ways_of(rows)]
        is_even = forces.greatest_by_way(rows, steps) <= 0.2 * longest
        return forces.by_way(rows, is_even) & (self._slenderness(rows).value >= SLENDER - 1e-9)

    def _reach(self, parts: int) -> Floats:
        """By wall and way: the greater of lw and Mu over so many Vu."""
        forces = self.forces
        spans = forces.peaks[forces.bases, 1:] / (parts * forces.shears[forces.bases].clip(1e-6))
        return np.maximum(forces.lengths, spans) * (forces.lengths > 0)

    def _is_within(self, rows: Legs, parts: int) -> Flags:
        return self.forces.starts_below(rows, self.forces.by_way(rows, self._reach(parts)))

    def _anywhere(self, flags: Flags) -> Flags:
        """Whether it is so at the same edge in any storey of the wall."""
        walls = self.forces.walls_of(self.edges).tolist()
        keys = [(wall, *part[2:]) for wall, part in zip(walls, self.edges.parts, strict=True)]
        found = {key for key, flag in zip(keys, flags, strict=True) if flag}
        return np.array([key in found for key in keys])

    @property
    def _drift(self) -> Term:
        forces, shaking, edges = self.forces, self.building.shaking, self.edges
        skeleton = self.building.skeleton
        elements, sides = skeleton.end_elements
        ends = np.array([2 * stack.members[-1] + 1 for stack in forces.stacks])
        tops = skeleton.structure.ends[elements[ends], sides[ends]]
        feet = skeleton.structure.ends[forces.elements, forces.at.astype(int)][forces.bases]
        ways = np.array([[*stack.ways, np.zeros(3)] for stack in forces.stacks])

        def sways(states: States) -> Floats:
            moved = states.displacements[:, tops, :3] - states.displacements[:, feet, :3]
            return np.einsum("swi,wji->wsj", moved, ways)

        elastic = forces.by_way(edges, shaking.drifts.variable(sways).peaks)
        top = given("δe", elastic, LENGTH, "sway of its top in the analysis")
        top = given("Cd", shaking.values["Cd"]) * top / given("Ie", shaking.values["Ie"])
        return aci.design_drift(top.named("δu", "design displacement"), forces.height(edges))

    def _boundaries(self) -> Iterator[Finding]:
        edges, forces, drift = self.edges, self.forces, self._drift
        compression = self.building.greatest_compression(edges)
        depth = forces.compression_depth(edges, NOMINAL, compression, "c")
        one_hinge, critical = self._has_one_hinge(edges), self._is_within(edges, 4)
        is_deep = depth.value >= aci.unconfined_depth(edges.length, drift).value
        by_drift = one_hinge & critical & self._anywhere(is_deep & critical)
        stresses = forces.edge_stresses(edges) / edges.fck.value
        by_stress = self._anywhere(stresses > aci.CONFINED_STRESS) & ~one_hinge
        special = by_drift | (by_stress & (stresses >= aci.UNCONFINED_STRESS))
        is_tied = ~special & (edges.steel_ratio.value > (400 * PSI / edges.fyk).value)

        length = aci.boundary_length(depth, edges.length)
        into_web = greatest(length, edges.flange_thickness + 12 * INCH)
        length = where(special & ~edges.is_free, into_web, length)
        for rule, clause, applies in (
            ("length of the boundary element", "ACI 318-19, 18.10.6.4", special),
            ("length of the ties", "ACI 318-19, 18.10.6.5", is_tied),
        ):
            yield from edges.limit(
                CONFINEMENT, rule, clause, length, edges.boundary_length, applies
            )
        shear = self.shear.rows(np.arange(len(edges)) // 2)
        stress = shear / (aci.stress_root(edges.fck) * edges.web_area)
        yield from edges.limit(
            CONFINEMENT,
            "drift capacity",
            "ACI 318-19, 18.10.6.2(b)",
            1.5 * drift,
            aci.drift_capacity(edges.length, edges.thickness, depth, stress),
            by_drift & (edges.thickness.value < aci.stable_thickness(depth, edges.length).value),
        )

        hooped, tied = special & edges.is_confined, is_tied & edges.is_confined
        area = (edges.boundary_length * edges.thickness).named("Ag,be", "of the boundary element")
        core = edges.outer_core.named("Ach", "core, to the outside of the hoops")
        needed = aci.needed_confinement(edges.fck, edges.fywk, area, core)
        is_thick = by_drift & (depth.value >= 0.375 * edges.length.value)
        thinnest = where(
            is_thick, greatest(edges.clear_height / 16, 12 * INCH), edges.clear_height / 16
        )
        side = least(edges.thickness, edges.boundary_length)
        close = aci318_frames.confining_spacing(
            side / 3, edges.least_bar, edges.fyk, edges.held_gap
        )
        held = where(special, least(14 * INCH, 2 / 3 * edges.thickness), 14 * INCH)
        tie = aci318_frames.least_tie(edges.greatest_bar)
        for kind, rule, demand, resistance, applies in (
            (CONFINEMENT, "", needed, edges.hoop_ratio(edges.drawn_hoop), hooped),
            (DETAILING, "thickness of the boundary element", thinnest, edges.thickness, special),
            (DETAILING, "critical hoop spacing", edges.spacing, close, hooped),
            (DETAILING, "held bars", edges.held_gap, held, hooped | tied),
            (DETAILING, "least hoop", tie, edges.hoop, hooped | tied),
        ):
            yield from edges.limit(kind, rule, "ACI 318-19, 18.10.6.4", demand, resistance, applies)
        apart = aci.tie_spacing(edges.least_bar, edges.fyk, critical)
        yield from edges.limit(
            DETAILING, "tie spacing", "ACI 318-19, 18.10.6.5", edges.spacing, apart, tied
        )

    def _coupling_beams(self) -> list[Finding]:
        ends, shear = self.coupling_beams()
        most = 4 * aci.stress_root(ends.fck) * ends.web * ends.height
        is_short = ends.clear_length.value < 2 * ends.height.value - 1e-9
        return ends.limit(CAPACITY_SHEAR, DIAGONALS, "ACI 318-19, 18.10.7.2", shear, most, is_short)

    def _piers(self) -> Iterator[Omission]:
        legs, forces = self.legs, self.forces
        is_pier = legs.is_longest & (legs.length.value <= aci.PIER_PROPORTION * legs.web.value)
        is_pier &= legs.clear_height.value >= SLENDER * legs.length.value
        is_pier &= ~legs.skeleton.is_excluded[legs.members]
        for wall in np.unique(forces.walls_of(legs)[is_pier]).tolist():
            yield Omission(
                "walls",
                f"The rules for wall piers (ACI 318-19, 18.10.8) in {forces.stacks[wall].name}, "
                "which is at most six times as long as it is thick. Make it a column, or longer.",
            )
