"""The rows on which the rules for walls are checked: their legs, and the ends of those."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely

from rc_plugin.arrays import Flags, Floats, Integers
from rc_plugin.frames.structure import WALL
from rc_plugin.sections.bars import Bar, Hoops
from rc_plugin.sections.core import Core
from rc_plugin.sections.section import Section
from rc_plugin.sections.wall_layout import BoundaryElement, WallLayout, WallLeg, wall_layout
from rc_plugin.sections.wall_parts import WebBars
from rc_plugin.standards.member_rows import MemberRows
from rc_plugin.standards.rows import CoreMeasure, HoopMeasure, Measure, nominal
from rc_plugin.standards.skeleton import Skeleton
from rc_plugin.terms import Term, given
from rc_plugin.unit_systems import AREA, LENGTH, NUMBER

_END_SHARE = 0.15  # of a leg's length: its end, where it has no boundary element
_TOUCH = 1e-3  # m


class Part(NamedTuple):
    """One leg of a section, and one end of that."""

    section: Section
    layout: WallLayout
    number: int
    side: int = 0

    @property
    def leg(self) -> WallLeg:
        return self.layout.legs[self.number]

    @property
    def boundary(self) -> BoundaryElement | None:
        return self.leg.boundaries[self.side]

    @property
    def tip(self) -> Floats:
        return np.array(self.leg.plan.end if self.side else self.leg.plan.start)

    @property
    def outward(self) -> Floats:
        return self.leg.plan.direction * (1 if self.side else -1)

    @property
    def flange(self) -> WallLeg | None:
        """The leg that it meets at this end."""
        met = [
            leg
            for leg in self.layout.legs
            if leg is not self.leg
            if leg.plan.strip(0.0, leg.length).dwithin(shapely.Point(self.tip), _TOUCH)
        ]
        return max(met, key=lambda leg: leg.length, default=None)

    @property
    def zone(self) -> tuple[float, set[Bar]]:
        """The area and the bars of its boundary element and of all that overlap that."""
        if not (own := self.boundary):
            length = _END_SHARE * self.leg.length
            return length * self.leg.thickness, set(self.leg.bars_within(self.side, length))
        parts = [other for other in self.layout.boundaries if (other.area & own.area).area > 1e-6]
        area = shapely.union_all([other.area for other in parts]).area
        return area, {bar for other in parts for bar in other.bars}


class PartMeasure(Measure):
    """A number that is read from each distinct part once."""

    def _values(self, rows: Any) -> Floats:
        return rows.of_parts(self._read)


def _of_web(name: str, read: Callable[[WebBars], float]) -> Callable[[Part], float]:
    return lambda part: read(bars) if (bars := getattr(part.leg, name)) else 0.0


def _spacing(name: str) -> Callable[[Part], float]:
    return lambda part: bars.spacing if (bars := getattr(part.leg, name)) else part.leg.length


def _of_zone(pick: Callable[..., float]) -> Callable[[Part], float]:
    return lambda part: pick((nominal(b.diameter) for b in part.zone[1]), default=0.0)


def _area(bars: Any) -> float:
    return float(sum(bar.area for bar in bars))


def _end_steel(part: Part, share: float) -> float:
    return _area(part.leg.bars_within(part.side, share * part.leg.length))


@dataclass(eq=False, repr=False)
class Legs(MemberRows):
    """Each leg of each element of some walls."""

    elements: Integers
    parts: Sequence[Part]

    length = PartMeasure("lw", LENGTH, "length of the leg", lambda part: part.leg.length)
    web = PartMeasure("bw", LENGTH, "thickness of the web", lambda part: part.leg.thickness)
    leg_steel = PartMeasure("As,leg", AREA, "all bars of the leg", lambda p: _area(p.leg.bars))
    web_steel = PartMeasure("As,web", AREA, "bars of the web", lambda p: _area(p.leg.web_bars))
    tension_steel = PartMeasure(
        "Asl",
        AREA,
        "bars at the end in tension",
        lambda part: min(_end_steel(part._replace(side=side), 0.2) for side in (0, 1)),
    )
    vertical = PartMeasure(
        "Av", AREA, "vertical bars in one row", _of_web("vertical", lambda w: w.area * w.spacing)
    )
    horizontal = PartMeasure(
        "Ah",
        AREA,
        "horizontal bars at a level",
        _of_web("horizontal", lambda w: w.area * w.spacing),
    )
    vertical_bar = PartMeasure(
        "dv", LENGTH, "vertical bar", _of_web("vertical", lambda bars: nominal(bars.diameter))
    )
    horizontal_bar = PartMeasure(
        "dh", LENGTH, "horizontal bar", _of_web("horizontal", lambda bars: nominal(bars.diameter))
    )
    vertical_spacing = PartMeasure("sv", LENGTH, "of the vertical bars", _spacing("vertical"))
    horizontal_spacing = PartMeasure("sh", LENGTH, "of the horizontal bars", _spacing("horizontal"))
    curtains = PartMeasure(
        "n,curtains",
        NUMBER,
        "curtains of bars",
        lambda p: min(_of_web(way, lambda w: w.curtains)(p) for way in ("vertical", "horizontal")),
    )

    @classmethod
    def of(cls, skeleton: Skeleton, elements: Integers, symbols: dict[str, str]) -> "Legs":
        """Sections without legs or without horizontal bars are left to the omissions."""
        rows = [
            (element, Part(section, layout, number))
            for element in elements.tolist()
            if (section := skeleton.places[element].section) and section.hoops
            if (layout := wall_layout(section))
            for number in range(len(layout.legs))
        ]
        owners = np.array([element for element, _ in rows], dtype=np.int64)
        return cls._made(skeleton, owners, [part for _, part in rows], symbols)

    @classmethod
    def of_all(cls, skeleton: Skeleton, symbols: dict[str, str]) -> "Legs":
        """Of every wall that is checked, primary or not."""
        chosen = skeleton.anatomy.by_element(skeleton.is_concrete & (skeleton.kinds == WALL))
        return cls.of(skeleton, np.flatnonzero(chosen), symbols)

    @classmethod
    def _made(
        cls, skeleton: Skeleton, elements: Integers, parts: list[Part], symbols: dict[str, str]
    ) -> Any:
        places = [skeleton.places[element] for element in elements.tolist()]
        members, sections = skeleton.anatomy.member_of[elements], [p.section for p in parts]
        return cls(places, sections, members, symbols, skeleton, elements, parts)

    @cached_property
    def edges(self) -> "Edges":
        """Both ends of each row, in turn."""
        parts = [part._replace(side=side) for part in self.parts for side in (0, 1)]
        return Edges._made(self.skeleton, self.elements.repeat(2), parts, self.symbols)

    @cached_property
    def groups(self) -> list[tuple[Part, Integers]]:
        """Each distinct part, with its rows."""
        found: dict[tuple[WallLayout, int, int], list[int]] = {}
        for row, part in enumerate(self.parts):
            found.setdefault(part[1:], []).append(row)
        return [(self.parts[rows[0]], np.array(rows)) for rows in found.values()]

    def of_parts(self, read: Callable[[Part], float]) -> Floats:
        values = np.zeros(len(self))
        for part, rows in self.groups:
            values[rows] = read(part)
        return values

    @cached_property
    def vertical_ratio(self) -> Term:
        return (self.vertical / (self.vertical_spacing * self.web)).named("ρv", "of the web")

    @cached_property
    def horizontal_ratio(self) -> Term:
        return (self.horizontal / (self.horizontal_spacing * self.web)).named("ρh", "of the web")

    @property
    def ways(self) -> list[tuple[str, Term, Term, Term]]:
        """The name, ratio, diameter and spacing of the web's bars."""
        return [
            ("vertical", self.vertical_ratio, self.vertical_bar, self.vertical_spacing),
            ("horizontal", self.horizontal_ratio, self.horizontal_bar, self.horizontal_spacing),
        ]

    @cached_property
    def web_area(self) -> Term:
        return (self.length * self.web).named("Aw", "area of the web")

    @cached_property
    def is_plane(self) -> Flags:
        return self.of_parts(lambda part: len(part.layout.legs)) == 1

    @property
    def is_longest(self) -> Flags:
        return self.of_parts(lambda p: max(x.length for x in p.layout.legs)) == self.length.value

    @cached_property
    def storey_height(self) -> Term:
        """Of the storey, or of the member where that is taller."""
        heights = [storey.height for storey in self.skeleton.anatomy.storeys] + [0.0]
        storeys = self.storeys - 1 + self.skeleton.buried
        own = np.maximum(np.array(heights)[storeys], self.skeleton.heights[self.members])
        return given("h", own, LENGTH, "height of the storey")

    @cached_property
    def clear_height(self) -> Term:
        floors = self.skeleton.heights[self.members] - self.clear_length.value
        symbol = self.symbols.get("hs", "hs")
        return given(
            symbol, self.storey_height.value - floors, LENGTH, "clear height of the storey"
        )

    def _context(self) -> list[Term]:
        """A finding says in which leg it is."""
        numbers = given("leg", [part.number + 1 for part in self.parts], meaning="its number")
        return [] if self.is_plane.all() else [numbers]


@dataclass(eq=False, repr=False)
class Edges(Legs):
    """Each end of those legs. The hoops and the core are those of its boundary element."""

    boundary_length = PartMeasure(
        "lc",
        LENGTH,
        "length of the boundary element, if it has hoops round bars",
        lambda part: own.length if (own := part.boundary) and own.core else 0.0,
    )
    thickness = PartMeasure(
        "bc", LENGTH, "thickness at the end", lambda part: (part.boundary or part.leg).thickness
    )
    zone_area = PartMeasure("A,be", AREA, "area of the end zone", lambda part: part.zone[0])
    steel = PartMeasure("As,be", AREA, "bars of the end zone", lambda p: _area(p.zone[1]))
    end_steel = PartMeasure(
        "As,end", AREA, "bars within 0.15 lw of the end", lambda part: _end_steel(part, _END_SHARE)
    )
    bar_count = PartMeasure("n,be", NUMBER, "bars of the end zone", lambda p: len(p.zone[1]))
    least_bar = PartMeasure("db,min", LENGTH, "least bar of the end zone", _of_zone(min))
    greatest_bar = PartMeasure("db,max", LENGTH, "greatest bar of the end zone", _of_zone(max))
    flange_thickness = PartMeasure(
        "bf", LENGTH, "thickness of the flange", lambda p: f.thickness if (f := p.flange) else 0.0
    )
    flange_length = PartMeasure(
        "lf", LENGTH, "length of the flange", lambda p: f.length if (f := p.flange) else 0.0
    )

    legs_y = HoopMeasure("Ash,y", AREA, "legs across the wall", lambda h: h.legs_y * h.leg_area)
    legs_z = HoopMeasure("Ash,z", AREA, "legs along the wall", lambda h: h.legs_z * h.leg_area)
    core_width = CoreMeasure("b0", LENGTH, "core, across the wall", lambda c: c.width)
    core_height = CoreMeasure("h0", LENGTH, "core, along the wall", lambda c: c.height)
    core_area = CoreMeasure("A0", AREA, "area of that core", lambda c: c.width * c.height)

    def of_hoops(self, read: Callable[[Hoops | None], float]) -> Floats:
        return self.of_parts(lambda part: read(part.boundary.hoops if part.boundary else None))

    def of_cores(self, read: Callable[[Core | None], float]) -> Floats:
        return self.of_parts(lambda part: read(part.boundary.core if part.boundary else None))

    def core_at(self, row: int) -> Core | None:
        boundary = self.parts[row].boundary
        return boundary.core if boundary else None

    @property
    def is_confined(self) -> Flags:
        return np.asarray(self.boundary_length.value > 0)

    @property
    def is_free(self) -> Flags:
        return np.asarray(self.flange_thickness.value == 0)

    @property
    def steel_ratio(self) -> Term:
        return (self.steel / self.zone_area).named("ρ,be", "of the end zone")
