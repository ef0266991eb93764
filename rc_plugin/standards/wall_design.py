"""What the three standards do alike with primary walls, once each has set their design forces."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from rc_plugin.arrays import Flags, Floats, freeze_fields
from rc_plugin.capacity.eccentricity import member_solver
from rc_plugin.capacity.searches import FACTOR
from rc_plugin.checks.bending import moment_findings
from rc_plugin.checks.findings import SEISMIC, Finding, Omission, worst_of_each
from rc_plugin.checks.ratios import bending_gauge, greatest_ratios
from rc_plugin.checks.shear import SHEARING
from rc_plugin.display import Displayable
from rc_plugin.sections.section import Section
from rc_plugin.seismic.combination import AXES
from rc_plugin.seismic.envelopes import Envelope
from rc_plugin.standards.building import Building
from rc_plugin.standards.hinge_shear import CAPACITY_SHEAR
from rc_plugin.standards.member_rows import Ends
from rc_plugin.standards.wall_forces import WallForces
from rc_plugin.standards.wall_rows import Edges, Legs
from rc_plugin.terms import Term, given
from rc_plugin.unit_systems import FORCE, LENGTH, MOMENT

DIAGONALS = "coupling beam without diagonal bars"
_IDLE = 1e-6  # of a wall's greatest moment


class ShearRule(NamedTuple):
    """One resistance of each leg to its design shear."""

    rule: str
    clause: str
    resistance: Term
    applies: Flags | bool = True


class Diagram(NamedTuple):
    """A force at each of a wall's levels."""

    analysed: Floats
    design: Floats
    resistance: Floats


@dataclass(frozen=True, eq=False)
class WallEnvelopes(Displayable):
    """One wall over its height, by the axis nearest to each way in which it has a leg. The shears
    are those of the leg that is most used at each level."""

    name: str
    levels: Floats
    critical_level: float  # up to which the rules for its hinge apply
    moments: dict[str, Diagram]
    shears: dict[str, Diagram]

    def __post_init__(self) -> None:
        freeze_fields(self)

    def __repr__(self) -> str:
        return f"<WallEnvelopes of {self.name}>"


@dataclass(frozen=True, eq=False, repr=False)
class WallDesign(ABC):
    """One standard's treatment of the primary walls of a building that has some."""

    forces: WallForces

    envelope_clause: ClassVar[str] = ""  # empty where the moments stay as analysed

    @property
    @abstractmethod
    def critical_heights(self) -> Floats:
        """By wall: of the region of its hinge."""

    @property
    def shifts(self) -> Floats:
        """By wall and way: how far the envelope of its moments moves up."""
        return self.critical_heights[:, None].repeat(2, axis=1)

    @property
    @abstractmethod
    def shear(self) -> Term:
        """The design value in each leg."""

    @abstractmethod
    def shear_rules(self) -> Iterator[ShearRule]: ...

    @abstractmethod
    def details(self) -> Iterator[Finding | Omission]:
        """All its other rules."""

    @property
    def building(self) -> Building:
        return self.forces.building

    @property
    def legs(self) -> Legs:
        return self.forces.legs

    @property
    def edges(self) -> Edges:
        return self.forces.legs.edges

    def is_critical(self, rows: Legs) -> Flags:
        return self.forces.starts_below(rows, self.critical_heights[self.forces.walls_of(rows)])

    def is_slender(self, rows: Legs) -> Flags:
        return self.forces.by_way(rows, self.forces.is_slender)

    @cached_property
    def moments(self) -> Floats:
        """The earthquake's design values, by station and way."""
        forces = self.forces
        return forces.design_moments(self.shifts) if self.envelope_clause else forces.peaks[:, 1:]

    def findings(self) -> Iterator[Finding | Omission]:
        yield from self._envelope()
        for rule, clause, resistance, applies in self.shear_rules():
            yield from self.legs.limit(
                CAPACITY_SHEAR, rule, clause, self.shear, resistance, applies
            )
        yield from self.details()
        yield from self._unfounded()

    def envelopes(self) -> Iterator[WallEnvelopes]:
        forces, legs = self.forces, self.legs
        anatomy = self.building.skeleton.anatomy
        members = anatomy.member_of[forces.elements]
        foot, head = (
            forces.strengths(self.building.rules, 2 * members + side, forces.walls)[..., 0]
            for side in (0, 1)
        )
        along = anatomy.positions[forces.elements, forces.at.astype(int)] / anatomy.lengths[members]
        strengths = foot + along[:, None] * (head - foot)
        gravity, earthquake = forces.leg_shears
        limits = [np.where(own.applies, own.resistance.value, np.inf) for own in self.shear_rules()]
        shears = np.array([(gravity + earthquake).value, self.shear.value, np.min(limits, axis=0)])
        worst = np.zeros((3, len(members), 2))
        feet, leg_ways = forces.feet(legs), forces.ways_of(legs)
        for row in np.argsort(shears[1] / shears[2].clip(1e-9)):
            worst[:, feet[row] : feet[row] + 2, leg_ways[row]] = shears[:, row, None]
        analysed, design = (m + forces.gravity_moments for m in (forces.peaks[:, 1:], self.moments))
        for wall, stack in enumerate(forces.stacks):
            own, axes = forces.walls == wall, np.abs(stack.ways).argmax(axis=1)
            axes[1] = 3 - axes[0] - self.building.skeleton.structure.vertical
            is_bent = forces.peaks[own, 1:].max(axis=0) > _IDLE * forces.peaks[own, 1:].max()
            ways = {AXES[axes[w]]: w for w in np.flatnonzero(is_bent & (forces.lengths[wall] > 0))}
            moments = np.array([analysed[own], design[own], strengths[own]])
            yield WallEnvelopes(
                stack.name,
                forces.levels[own],
                float(forces.levels[forces.bases[wall]] + self.critical_heights[wall]),
                {axis: Diagram(*moments[..., way]) for axis, way in sorted(ways.items())},
                {axis: Diagram(*worst[:, own, way]) for axis, way in sorted(ways.items())},
            )

    def coupling_beams(self) -> tuple[Ends, Term]:
        """Their ends, and the greatest shear there in the analysis."""
        building, skeleton = self.building, self.building.skeleton
        chosen = (skeleton.is_coupling & skeleton.resists).repeat(2)
        ends = Ends.of(skeleton, chosen, building.symbols)
        elements, sides = (own[ends.ends] for own in skeleton.end_elements)
        shears = np.zeros(len(ends))
        for subject in building.seismic.values() if len(ends) else ():
            own = building.upright(subject, elements, sides.astype(np.float64), SHEARING)
            shears = np.maximum(shears, (np.abs(own.centre) + own.peaks)[:, 2])
        return ends, given("Vd", shears, FORCE, "greatest shear in the analysis")

    def _envelope(self) -> list[Finding]:
        """The true envelope of the base, shrunk to the design moments and the axial force of each
        station. So the forces keep the correlation that they have in the hinge."""
        forces, skeleton, found = self.forces, self.building.skeleton, list[Finding]()
        if not self.envelope_clause:
            return found
        bases = forces.bases[forces.walls]
        wanted, at_base = np.c_[forces.peaks[:, 0], self.moments], forces.peaks[bases]
        noise = _IDLE * at_base.max(axis=1, keepdims=True)
        scales = np.divide(wanted, at_base, out=0 * wanted, where=at_base > noise)
        matrices = forces.turns.swapaxes(1, 2) @ (scales[..., None] * forces.turns[bases])
        shape = forces.envelopes[0][bases].mapped(matrices)
        groups: dict[Section, list[int]] = {}
        for station in np.flatnonzero(forces.is_slender[forces.walls].any(axis=1)).tolist():
            section = skeleton.places[forces.elements[station]].section
            assert section is not None
            groups.setdefault(section, []).append(station)
        for name, envelopes in zip(self.building.seismic, forces.envelopes, strict=True):
            for section, rows in groups.items():
                own = shape.about(envelopes.centre)[np.array(rows)]
                found += [replace(f, _case=name) for f in self._bending(section, rows, own)]
        return worst_of_each(found)

    def _bending(self, section: Section, rows: list[int], envelopes: Envelope) -> list[Finding]:
        forces, skeleton = self.forces, self.building.skeleton
        solver = member_solver(section, self.building.rules, skeleton.structure.dimensions)
        return moment_findings(
            solver,
            [skeleton.places[element] for element in forces.elements[rows].tolist()],
            greatest_ratios(bending_gauge(solver), envelopes)[1],
            solver.envelope_exits(envelopes)[:, FACTOR].clip(0),
            situation=SEISMIC,
            rule="design envelope",
            clause=self.envelope_clause,
            context=[
                given("z", forces.rises[rows], LENGTH, "height above the base"),
                given("a1", self.shifts[forces.walls[rows], 0], LENGTH, "shift of the envelope"),
                given("ME", forces.peaks[rows, 1], MOMENT, "of the earthquake, as analysed"),
                given("ME,env", self.moments[rows, 0], MOMENT, "and on the envelope"),
            ],
        )

    def _unfounded(self) -> Iterator[Omission]:
        for stack in self.forces.stacks:
            if not (stack.is_founded or stack.is_excluded):
                yield Omission(
                    "walls",
                    f"What supports wall {stack.name}: it does not reach a foundation, so its "
                    "hinge may form in the members under it. Carry it down.",
                )
