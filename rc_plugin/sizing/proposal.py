"""Real bars for each group of members, confirmed by a new check."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from rc_plugin.capacity.rules import Rules
from rc_plugin.capacity.shear_models import STRUTS
from rc_plugin.capacity.solver import solver_for
from rc_plugin.capacity.steel_limits import steel_kind
from rc_plugin.checks.bending import BENDING_KIND
from rc_plugin.checks.ductility import DUCTILITY
from rc_plugin.checks.frame_check import FrameCheck
from rc_plugin.checks.shear import SHEAR
from rc_plugin.display import Displayable
from rc_plugin.frames.anatomy.zones import upright_section
from rc_plugin.frames.structure import BEAM, COLUMN
from rc_plugin.sections.bars import Hoops
from rc_plugin.sections.section import Section
from rc_plugin.sizing.bar_choices import (
    BarChooser,
    bar_keys,
    bars_notation,
    hoops_notation,
    spacings_up_to,
    stronger_hoops,
)
from rc_plugin.sizing.quantities import Quantities, quantities
from rc_plugin.sizing.steel import steel_demand

NO_BARS = "no real bars fit within the code's maximum: enlarge the section"
NO_HOOPS = "no hoops suffice in shear: enlarge the section"
WALL = "the given bars fall short, and none are proposed for a wall"
_STEP = 1.03
_MOST_ROUNDS, _MOST_ANALYSES = 90, 8

# New checks, from a new analysis with these sections by element tag.
Analyse = Callable[[Mapping[int, Section]], Sequence[FrameCheck]]


@dataclass(frozen=True, eq=False)
class Group:
    """The beams, or the columns, of one section. `factor` is their least with the new bars.

    Where `fault` says that nothing fits, the given bars or hoops stay.
    """

    kind: str
    tags: tuple[int, ...]
    given: Section
    section: Section
    required_area: float
    factor: float = 0.0
    fault: str = ""
    quarter_turns: int = 0  # that bring a beam's top up

    @property
    def name(self) -> str:
        return self.given.label

    @property
    def keys(self) -> dict[str, str]:
        """`bars` and `hoops` by the keys of a project file, such as "top" and "span.top"."""
        return bar_keys(self.section, self.given) | ({"hoops": self.hoops} if self.hoops else {})

    @property
    def bars(self) -> str:
        """Keys of the section's table in a project file, each with its new value."""
        return bars_notation(bar_keys(self.section, self.given))

    @property
    def hoops(self) -> str:
        return hoops_notation(self.section)


@dataclass(frozen=True, eq=False)
class Proposal(Displayable):
    """`checks` repeat the given checks with the proposed `sections`.

    They are on the same forces, unless the structure was `analysed_again`.
    """

    groups: tuple[Group, ...]
    checks: tuple[FrameCheck, ...]
    quantities: Quantities
    given_quantities: Quantities
    analysed_again: bool = False

    @property
    def check(self) -> FrameCheck:
        """The new check; of several, the one with the least factor."""
        return min(self.checks, key=lambda check: check.factor)

    @property
    def sections(self) -> Mapping[int, Section]:
        return self.checks[0].response.structure.sections

    @property
    def confirmed(self) -> bool:
        """Whether every finding holds with these bars, those that bars cannot mend included."""
        return not any(g.fault for g in self.groups) and all(c.passed for c in self.checks)


def propose_bars(checks: Sequence[FrameCheck], analyse: Analyse | None = None) -> Proposal:
    """Bars that hold in each of several checks of one structure.

    Where stiffness depends on the bars, `analyse` finds the forces that go with them.
    """
    given, designs = checks[0].structure, [_Design.first(own, checks) for own in _families(checks)]

    def repeated() -> Sequence[FrameCheck]:
        sections = _sections([group for design in designs for group in design.groups])
        return analyse(sections) if analyse else [c.with_sections(sections) for c in checks]

    latest = repeated()
    for _ in range(_MOST_ANALYSES if analyse else 2):
        before = designs
        designs = [d.strengthened(latest) if d.falls_short(latest) else d for d in designs]
        if all(old.section == new.section for old, new in zip(before, designs, strict=True)):
            break
        latest = repeated()
    groups = sorted((g for design in designs for g in design.groups), key=lambda g: g.tags[0])
    return Proposal(
        tuple(replace(group, factor=_factor(group, latest)) for group in groups),
        tuple(latest),
        quantities(latest[0].response.structure),
        quantities(given),
        analyse is not None,
    )


def _families(checks: Sequence[FrameCheck]) -> Iterator[list[Group]]:
    """The groups that share a named section, and so must share its bars."""
    structure, turns = checks[0].structure, checks[0].anatomy.quarter_turns.tolist()
    demands = [check.once(steel_demand).members for check in checks]
    tags: dict[tuple[Section, str, str, int], list[int]] = {}
    for tag in sorted(demands[0]):
        section, element = structure.sections[tag], structure.element_index(tag)
        key = section, section.name, steel_kind(structure.kinds[element]), turns[element]
        tags.setdefault(key, []).append(tag)
    families: dict[tuple[Section, object], list[Group]] = {}
    for (section, name, kind, turn), own in tags.items():
        scale = max(demand[tag].scale for demand in demands for tag in own)
        area = section.existing_area + scale * (section.steel_area - section.existing_area)
        group = Group(kind, tuple(own), section, section, area, quarter_turns=turn)
        families.setdefault((section, name or (kind, turn)), []).append(group)
    yield from families.values()


@dataclass(frozen=True, eq=False)
class _Design:
    """The bars and hoops of one section so far. `scale` is on the free bars that were given."""

    members: Sequence[Group]
    rules: Rules
    scale: float
    section: Section
    fault: str = ""

    @classmethod
    def first(cls, members: Sequence[Group], checks: Sequence[FrameCheck]) -> "_Design":
        given, area = members[0].given, max(group.required_area for group in members)
        scale = (area - given.existing_area) / (given.steel_area - given.existing_area)
        design = cls(members, checks[0].rules, scale, given)
        return design._with(scale, given.hoops) or replace(design, fault=NO_BARS)

    @property
    def groups(self) -> list[Group]:
        fault = WALL if self.fault and self.section.legs else self.fault
        return [replace(group, section=self.section, fault=fault) for group in self.members]

    def falls_short(self, checks: Sequence[FrameCheck]) -> bool:
        return not self.fault and any(_factor(group, checks) < 1 for group in self.members)

    def strengthened(self, checks: Sequence[FrameCheck]) -> "_Design":
        """Step the bars up while bending fails, then the hoops while shear or ductility does."""
        design, before_ductility, given = self, None, self.members[0].given
        hoops = None if given.legs else self.section.hoops
        heavier = iter(stronger_hoops(hoops) if hoops else ())
        for _ in range(_MOST_ROUNDS):
            failing = design._failing(checks)
            if BENDING_KIND in failing:
                if (stepped := design._with_more_bars()) is None:
                    return before_ductility or replace(self, section=given, fault=NO_BARS)
                design = stepped
                continue
            if not failing & {SHEAR, DUCTILITY}:
                return design._wider_in_the_middle(checks)
            if SHEAR not in failing:
                before_ductility = before_ductility or design
            others = (h for h in heavier if h != design.section.hoops)
            stepped = next(filter(None, map(partial(design._with, design.scale), others)), None)
            if stepped is None or (SHEAR in failing and STRUTS in failing):
                bare = design._with(design.scale, given.hoops) or self
                return before_ductility or replace(bare, fault=NO_HOOPS)
            design = stepped
        return design

    def _with_more_bars(self) -> "_Design | None":
        design: _Design | None = self
        scale = max(self.scale, 0.01)
        while design and design.section == self.section:
            scale *= _STEP
            design = self._with(scale, self.section.hoops)
        return design

    def _wider_in_the_middle(self, checks: Sequence[FrameCheck]) -> "_Design":
        """Hoops that were given with two spacings get the widest second one that holds."""
        hoops, given = self.section.hoops, self.members[0].given.hoops
        if not (hoops and given and given.middle_spacing) or hoops.middle_spacing:
            return self
        for spacing in spacings_up_to(hoops, given.middle_spacing):
            if spacing <= hoops.spacing * (1 + 1e-9):
                break
            wider = replace(hoops, middle_spacing=spacing, end_length=given.end_length)
            design = replace(self, section=replace(self.section, hoops=wider))
            if design._failing(checks) <= self._failing(checks):
                return design
        return self

    def _with(self, scale: float, hoops: Hoops | None) -> "_Design | None":
        """None if no bars fit. Any other bars in the span grow in proportion."""
        zones = []
        for chooser in self._choosers:
            found = chooser.cheapest(scale, hoops) if scale < math.inf else None
            if not (found and self._is_allowed(found)) and scale <= 1:
                found = chooser.built({}, hoops)  # too tight for our sizes, yet enough as it is
            if not (found and self._is_allowed(found)):
                return None
            zones.append(found)
        share = self.members[0].given.end_share
        section = zones[0].with_span(zones[1], end_share=share) if zones[1:] else zones[0]
        return replace(self, scale=scale, section=section)

    @property
    def _choosers(self) -> list[BarChooser]:
        given, kinds = self.members[0].given, {group.kind for group in self.members}
        turns = [given.turn / (math.pi / 2) - group.quarter_turns for group in self.members]
        by_faces = kinds == {BEAM} and all(abs(math.remainder(turn, 2)) < 0.01 for turn in turns)
        zones = [given.zone(), *[given.zone(span_bars=True)] * (given.span_bars is not None)]
        member = kinds.pop() if len(kinds) == 1 else COLUMN
        return [BarChooser(zone, self.rules, member, by_faces) for zone in zones]

    def _is_allowed(self, zone: Section) -> bool:
        uprights = (upright_section(zone.zone(), group.quarter_turns) for group in self.members)
        pairs = zip(uprights, self.members, strict=True)
        return all(solver_for(own, self.rules).maximum_scale(g.kind) >= 1 for own, g in pairs)

    def _failing(self, checks: Sequence[FrameCheck]) -> set[str]:
        """The kinds of check that fail in these members, and what gives way in them."""
        alone = [_alone(self.groups, check) for check in checks]
        findings = [f for check in alone for f in check.findings if f.section and not f.holds]
        return {word for finding in findings for word in (finding.kind, finding.limit)}


def _alone(groups: Sequence[Group], check: FrameCheck) -> FrameCheck:
    """The check of these groups' members, and of no others."""
    structure = replace(check.structure, sections=_sections(groups))
    response = replace(check.response, structure=structure)
    return replace(check, response=response, amplified_by=check.amplifications)


def _factor(group: Group, checks: Sequence[FrameCheck]) -> float:
    """Its least, in any finding on its members."""
    return min(check.least_factors[tag][0] for check in checks for tag in group.tags)


def _sections(groups: Sequence[Group]) -> dict[int, Section]:
    return {tag: group.section for group in groups for tag in group.tags}
