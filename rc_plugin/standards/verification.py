"""Whether a whole building complies with a standard."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from rc_plugin.arrays import Floats, ReadOnlyDict
from rc_plugin.checks.bending import BENDING_KIND
from rc_plugin.checks.findings import (
    GRAVITY,
    SEISMIC,
    Finding,
    Omission,
    by_kind,
    governing,
)
from rc_plugin.checks.options import CheckOptions
from rc_plugin.checks.remarks import dent_cautions
from rc_plugin.checks.subject import Subject
from rc_plugin.display import Displayable
from rc_plugin.errors import InputError
from rc_plugin.frames.frame import Frame
from rc_plugin.frames.response import Response
from rc_plugin.frames.structure import BEAM
from rc_plugin.progress import Progress, silent
from rc_plugin.sections.section import Section
from rc_plugin.seismic.combination import AXES
from rc_plugin.standards import coverage
from rc_plugin.standards.analysis import Analysis, analyse
from rc_plugin.standards.building import Building
from rc_plugin.standards.member_rows import Ends
from rc_plugin.standards.roles import Wishes
from rc_plugin.standards.standard import Standard
from rc_plugin.standards.storey_rows import Storeys
from rc_plugin.standards.strength import bar_spacing, strength
from rc_plugin.standards.strengths import acting_slabs
from rc_plugin.standards.wall_design import WallEnvelopes
from rc_plugin.standards.wall_forces import WallForces

PASS, FAIL, INCOMPLETE = "pass", "fail", "incomplete"
_ASSUMPTIONS = (
    "The two directions combine by SRSS, and forces are checked on their true envelope, at the "
    "ends of the elements as modelled.",
    "Closer hoops run over the standard's critical regions unless they give a length, with the "
    "first close to the face, and a column's hoops go on through the joint above it.",
)


@dataclass(frozen=True, eq=False, repr=False)
class Verification(Displayable):
    """`status` is "pass" if all that the standard asks was checked and holds, "fail" if any
    finding does not hold, and otherwise "incomplete"."""

    standard: Standard
    findings: tuple[Finding, ...]
    gaps: tuple[Omission, ...]  # what is owed and could not be checked
    _analysis: Analysis
    _building: Building

    @property
    def status(self) -> str:
        if not all(finding.holds for finding in self.findings):
            return FAIL
        return INCOMPLETE if self.gaps else PASS

    @property
    def passed(self) -> bool:
        return self.status == PASS

    @property
    def governing(self) -> Finding:
        """The finding with the greatest ratio. Detailing that holds says nothing of the margin,
        since it is often just at its limit."""
        return governing(self.findings)

    @property
    def ratio(self) -> float:
        return self.governing.ratio

    @property
    def base_shear(self) -> Mapping[str, float]:
        """The design value along each axis, after any scaling."""
        shears = self._analysis.shaking.base_shears
        return ReadOnlyDict({AXES[axis]: shear for axis, shear in shears.items()})

    @property
    def parameters(self) -> Mapping[str, float]:
        """What the standard made of this building, such as "q along x"."""
        return ReadOnlyDict(self._analysis.shaking.values)

    @property
    def response(self) -> Response:
        """To the design earthquake, in its first combination with gravity."""
        return self._building.first.response

    @property
    def responses(self) -> Mapping[str, Response]:
        """By seismic combination, and "gravity" for the gravity combinations together."""
        seismic, gravity = self._building.seismic, self._building.gravity
        found = {name: subject.response for name, subject in seismic.items()}
        return ReadOnlyDict(found | ({GRAVITY: gravity.response} if gravity else {}))

    @cached_property
    def walls(self) -> Mapping[str, WallEnvelopes]:
        """The moments and shears of each primary wall over its height, by name."""
        forces = WallForces.of(self._building)
        found: dict[str, WallEnvelopes] = {}
        for wall in self.standard.wall_design(forces).envelopes() if forces.stacks else ():
            found[f"{wall.name} ({len(found) + 1})" if wall.name in found else wall.name] = wall
        return ReadOnlyDict(found)

    @property
    def not_checked(self) -> tuple[str, ...]:
        """The gaps, then what was excluded or is never checked."""
        rest = coverage.left_out(self._analysis.skeleton)
        return tuple(dict.fromkeys(omission.reason for omission in (*self.gaps, *rest)))

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        bent = [(f.name, 1 / f.ratio) for f in self.findings if f.kind == BENDING_KIND and f.ratio]
        doubts = *coverage.doubts(self._building), *dent_cautions(self.standard.rules, bent)
        return tuple(dict.fromkeys((*self._analysis.warnings, *doubts)))

    @property
    def assumptions(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*self._analysis.assumptions, *_ASSUMPTIONS)))

    def with_sections(self, sections: Mapping[Any, Section]) -> "Verification":
        """A new verification of the same forces, with other bars or hoops for a tag or a
        collection of tags. Other sizes would change the forces: verify those afresh."""
        return examine(self._analysis.with_sections(sections), self.standard)

    def __repr__(self) -> str:
        top = self.governing
        worst_one = f"worst ratio {top.ratio:.3g}, {top.kind} in {top.name}"
        return f"<Verification to {self.standard.title}: {self.status}; {worst_one}>"


def verify(
    model: Any,
    standard: Standard,
    *,
    dead: Collection[Any] | None = None,
    live: Collection[Any] | None = None,
    exclude: Collection[int | str] = (),
    secondary: Collection[int | str] = (),
    slab_thickness: float | None = None,
    slab_bars: str | None = None,
    progress: Progress = silent,
) -> Verification:
    """Verify a frame, or a built or attached model, to a standard such as `rc.Eurocode8(...)`.

    `dead` and `live` are an attached model's pattern tags, or a frame's cases by name. Members in
    `exclude`, by tag or name, are analysed and not checked. Those in `secondary` need only bear
    the design displacements. A `slab_thickness`, with bars such as "Ø10@200", gives flanges to the
    beams that have none.
    """
    require_model_and_standard(model, standard)
    wishes = Wishes(exclude, secondary, slab_thickness, slab_bars)
    analysis = analyse(model, standard, wishes, dead, live, progress)
    progress(f"Checking {len(analysis.skeleton.kinds)} members")
    return examine(analysis, standard)


def require_model_and_standard(model: Any, standard: Standard) -> None:
    if not (isinstance(model, Frame) or hasattr(model, "static_cases")):
        cause = f"must be a Frame, or a model from build() or attach(), not {type(model).__name__}."
        raise InputError(cause, "model")
    if not isinstance(standard, Standard):
        cause = "must be rc.Eurocode8(...), rc.ASCE7(...) or rc.TBDY(...)."
        raise InputError(cause, "standard")


def examine(analysis: Analysis, standard: Standard) -> Verification:
    skeleton = analysis.skeleton
    if not skeleton.structure.sections:
        raise InputError("no member has a section, so there is nothing to check.")
    building = building_of(analysis, standard)
    rows = [row for check in standard.checks for row in check(building)]
    gaps = [Omission("analysis", reason) for reason in analysis.gaps]
    gaps += [*coverage.member_gaps(skeleton), *coverage.structure_gaps(building)]
    gaps += [row for row in rows if isinstance(row, Omission)]
    every = [*strength(building), *bar_spacing(building), *rows]
    kinds = by_kind(f for f in every if isinstance(f, Finding) and not skeleton.excludes(f.place))
    findings = tuple(finding for own in kinds.values() for finding in own)
    if not findings:
        raise InputError("every member is excluded, so there is nothing to check.", "exclude")
    gaps += coverage.owed_gaps(skeleton, standard.owed, findings, gaps)
    return Verification(standard, findings, tuple(gaps), analysis, building)


def building_of(analysis: Analysis, standard: Standard) -> Building:
    skeleton, shaking, symbols = analysis.skeleton, analysis.shaking, standard.symbols
    ends = Ends.of(skeleton, skeleton.is_concrete.repeat(2), symbols)
    critical = np.zeros(len(skeleton.kinds))
    np.maximum.at(critical, ends.members, standard.critical_lengths(ends).value)

    def subject(response: Response, situation: str, amplifications: Floats) -> Subject:
        own = replace(response, structure=skeleton.structure)
        return Subject(own, standard.rules, CheckOptions(), situation, critical, amplifications)

    factors = _amplifications(analysis, standard)
    seismic = {
        name: subject(replace(shaking.forces, gravity=states), SEISMIC, factors)
        for name, states in analysis.seismic_gravity.items()
    }
    gravity = (
        subject(analysis.gravity, GRAVITY, np.ones_like(factors)) if analysis.gravity else None
    )
    hinged = (skeleton.resists & (skeleton.kinds == BEAM)).repeat(2) & skeleton.is_framed
    beams = Ends.of(skeleton, hinged, symbols)
    overhangs = standard.overhangs(beams)
    slabs = acting_slabs(beams, overhangs.value)
    return Building(
        skeleton, shaking, analysis.sways, seismic, gravity, slabs, beams, symbols, overhangs
    )


def _amplifications(analysis: Analysis, standard: Standard) -> Floats:
    """By element: for second-order effects, and in secondary members for the design drift."""
    skeleton, storeys = analysis.skeleton, Storeys(analysis.shaking, analysis.sways)
    factors = np.ones(len(skeleton.structure.kinds))
    for number, factor in zip(storeys.numbers, standard.amplifications(storeys), strict=True):
        own = skeleton.anatomy.storeys[number - 1].elements
        factors[own] = np.maximum(factors[own], factor)
    factors *= analysis.shaking.growth
    is_secondary = skeleton.anatomy.by_element(skeleton.is_secondary)
    return factors * np.where(is_secondary, analysis.shaking.displacement_factor, 1.0)
