"""A member's end bent towards one face, and what a standard must say of its capacities."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar, NamedTuple

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.capacity.rules import Rules
from rc_plugin.codes import ec8_3
from rc_plugin.ductility.members import as_lapped, bar_diameter
from rc_plugin.ductility.solver import curvature_solver_for
from rc_plugin.ductility.tracing import FIRST_YIELD
from rc_plugin.inelastic.pushover.usage import axial_grid
from rc_plugin.materials.grades import Concrete
from rc_plugin.sections.bars import LARGEST_BAR
from rc_plugin.sections.section import Section
from rc_plugin.sections.wall_layout import wall_layout
from rc_plugin.sections.webs import Web, is_round, webs
from rc_plugin.terms import Term, given
from rc_plugin.unit_systems import AREA, LENGTH


@dataclass(frozen=True, kw_only=True)
class Knowledge:
    """What is known of an existing structure, and how cautiously its strengths are taken."""

    confidence: float = 1.0
    seismic_detailing: bool = True
    partial_factors: bool = False


def is_jacketed(section: Section) -> bool:
    """Whether one concrete surrounds another."""
    rings = any(region.polygon.interiors for region in section.regions)
    return section.shape == "combined" and rings and not getattr(section.outline, "interiors", ())


def concrete_of(section: Section) -> Concrete:
    """That of a jacket counts for the whole section (EN 1998-3, A.4.2.2)."""
    concrete: object = section.concrete
    if is_jacketed(section):
        concrete = max(section.regions, key=lambda r: r.polygon.convex_hull.area).material
    assert isinstance(concrete, Concrete)
    return concrete


def has_shear_steel(section: Section) -> bool:
    layout = wall_layout(section) if section.legs else None
    webbed = layout and any(leg.horizontal for leg in layout.legs)
    return bool(section.hoops or webbed or section.details.wrap)


class Face:
    """`axis` is 0 for My and 1 for Mz, and `sign` is that of the moment."""

    def __init__(self, section: Section, rules: Rules, axis: int, sign: int, stands: bool) -> None:
        assert section.steel
        self.section, self.rules, self.axis, self.stands = section, rules, axis, stands
        self.concrete, self.steel = concrete_of(section), section.steel
        self.angle = axis * math.pi / 2 + (math.pi if sign < 0 else 0.0)
        # The bars in tension are at the high end of z for +My, and at the low end of y for +Mz.
        along, pulled = 1 - axis, sign * (1, -1)[axis]
        low, high = section.outline.bounds[along::2]
        self.depth, self.to_compressed_face = high - low, -low if pulled > 0 else high
        self.web, self.opposite = _faces(section, along)[::pulled]
        self.lever = max(self.web.depth + self.opposite.depth - self.depth, 0.5 * self.web.depth)
        self.is_round, self.bar = is_round(section.outline), bar_diameter(section) or LARGEST_BAR
        self.is_wall = self.depth >= ec8_3.WALL_ASPECT * (section.height, section.width)[along]
        self.fc, self.fy = rules.design_strengths(self.concrete, self.steel)
        self.hoop_area, self.fyw, self.spacing = 0.0, self.fy, math.inf  # Asw / s
        if hoops := section.hoops:
            self.hoop_area = (hoops.legs_y, hoops.legs_z)[along] * hoops.leg_area / hoops.spacing
            self.fyw = rules.design_strengths(self.concrete, hoops.material)[1]
            self.spacing = hoops.spacing
        if section.legs and (layout := wall_layout(section)):
            legs = [leg for leg in layout.legs if leg.plan.direction[along] ** 2 > 0.5]
            areas = (leg.horizontal.area * leg.length for leg in legs if leg.horizontal)
            self.hoop_area, self.is_wall = sum(areas) / self.depth, bool(legs)

    @property
    def h(self) -> Term:
        return given("h", self.depth, LENGTH, "depth of the section")

    @property
    def bw(self) -> Term:
        return given("bw", self.web.width, LENGTH, "width of the web")

    @property
    def d(self) -> Term:
        return given("d", self.web.depth, LENGTH, "effective depth")

    @property
    def ag(self) -> Term:
        return given("Ag", self.section.area, AREA, "area of the section")

    def yielding(self, axials: Floats) -> list[Floats]:
        """The curvature, the moment and the compressed depth at first yield; the plastic moment."""
        grid, section = axial_grid(self.section, axials), as_lapped(self.section, self.rules)
        points = curvature_solver_for(section, self.rules).key_points(grid, self.angle)
        first = points.first_yield_curvature
        neutral = points.strains(FIRST_YIELD)[:, 0] / np.where(first > 0, first, np.inf)
        compressed = np.where(first > 0, self.to_compressed_face - neutral, self.depth)
        return [
            np.interp(axials, grid, values)
            for values in (
                np.where(first > 0, first, points.yield_curvature),
                np.where(first > 0, points.first_yield_moment, points.plastic_moment),
                np.clip(compressed, 0, self.depth),
                points.plastic_moment,
            )
        ]


face_of = lru_cache(maxsize=1024)(Face)


class Load(NamedTuple):
    """What acts on member ends about one axis, as arrays of one shape. Forces are magnitudes."""

    compression: Floats  # negative in tension
    gravity: Floats  # the compression before the push
    most_compression: Floats  # so far
    shear: Floats
    rotation: Floats
    span: Floats  # M/V, from half the member to all of it
    shear_span: Floats  # M/V, from half the member upwards
    squat_span: Floats  # that of the member's end with the greater moment
    curvature: Floats  # this and the next two at first yield
    moment: Floats
    compressed: Floats
    plastic_moment: Floats
    ductility: Floats  # the chord rotation over θy, about both axes together
    most_ductility: Floats  # so far


def span_term(spans: Floats) -> Term:
    return given("Lv", spans, LENGTH, "shear span, M/V")


class JointShape(NamedTuple):
    """A joint in one plane. `column` is its section, bent in that plane."""

    column: Face
    width: float  # bj
    is_exterior: bool
    is_knee: bool
    is_crossed: bool  # by beams on both other sides


class Criteria(ABC):
    """The capacities of one standard. Each gives strengths and hoops under its own symbols, so
    that a checker finds them in its text."""

    name: ClassVar[str]
    states: ClassVar[Mapping[str, str]]  # each with its name in words, from the least damage up
    clauses: ClassVar[Mapping[str, str]]  # by kind of check

    def __init__(self, knowledge: Knowledge) -> None:
        self.knowledge = knowledge

    @abstractmethod
    def yield_rotation(self, face: Face, load: Load) -> Term: ...

    @abstractmethod
    def rotation(self, load: Load) -> Term:
        """The demand that `rotation_limits` bound."""

    @abstractmethod
    def rotation_limits(self, face: Face, load: Load, yielding: Term) -> Mapping[str, Term]: ...

    @abstractmethod
    def shear(self, face: Face, load: Load) -> Term: ...

    @abstractmethod
    def joint(self, joint: JointShape, compression: Floats) -> Term: ...

    def is_detailed(self, section: Section) -> bool:
        """Whether it was detailed for earthquakes, as a new jacket is in any building."""
        details, is_hooped = section.details, bool(section.hoops or section.legs)
        is_modern = self.knowledge.seismic_detailing or is_jacketed(section)
        return is_modern and is_hooped and not (details.smooth_bars or details.hoops_open)

    def has_joint_hoops(self, section: Section) -> bool:
        """Unless its section says, a column has hoops in its joint only in a modern building."""
        said = section.details.joint_hoops
        usual = self.knowledge.seismic_detailing and self.is_detailed(section)
        return section.hoops is not None and (usual if said is None else said)


def _faces(section: Section, along: int) -> list[Web]:
    """The webs with the high face in tension and with the low one; a face may have no bars."""
    found = webs(section, along)
    if len(found) == 2:
        return found
    bare = found[0]._replace(tension_steel=0.0)
    middle = np.mean(section.outline.bounds[along::2])
    is_high = (section.bars[0].y, section.bars[0].z)[along] > middle
    return [found[0], bare] if is_high else [bare, found[0]]
