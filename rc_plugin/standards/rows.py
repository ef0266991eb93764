"""Rows of sections as rules speak of them: each measure is a term with a value for every row."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rc_plugin.arrays import Flags, Floats, Integers
from rc_plugin.checks.findings import SEISMIC, Finding, Place, compare
from rc_plugin.materials.grades import Concrete
from rc_plugin.sections.bars import LARGEST_BAR, Bar, Hoops, size_name
from rc_plugin.sections.core import Core, core_of
from rc_plugin.sections.section import Section
from rc_plugin.sections.webs import is_round, web_width
from rc_plugin.terms import Term, given, greatest, least, where
from rc_plugin.unit_systems import AREA, LENGTH, NUMBER, STRESS, Dimension
from rc_plugin.units import inch

TOP, BOTTOM = 1, -1
_FACE = 0.22  # of the height: bars this far from its middle belong to the top or the bottom
_LAYER = 0.075  # m: and so does a layer this near to those, or within three of its diameters
_US_DIAMETERS = {f"#{size}": size / 8 for size in range(2, 9)}  # in inches, of ASTM A615
_US_DIAMETERS |= {"#9": 1.128, "#10": 1.27, "#11": 1.41, "#14": 1.693, "#18": 2.257}


@lru_cache(maxsize=256)
def nominal(diameter: float) -> float:
    """The diameter that rules speak of. A US bar is drawn with that of its rounded area, by which
    a No. 3 hoop would fall short of the 3/8 in. that it is."""
    name = size_name(diameter)
    return _US_DIAMETERS[name] * inch if name in _US_DIAMETERS else min(diameter, LARGEST_BAR)


def is_reinforced(section: Section | None) -> bool:
    """Plain reinforced concrete, which is all that the standards' seismic rules cover."""
    if section is None or not section.bars or any(bar.prestrain for bar in section.bars):
        return False
    return all(isinstance(region.material, Concrete) for region in section.regions)


class Measure:
    """A number that is read from each distinct section once."""

    def __init__(
        self, symbol: str, dimension: Dimension, meaning: str, read: Callable[[Any], float]
    ) -> None:
        self._labels, self._read = (symbol, dimension, meaning), read
        self._remembered = lru_cache(maxsize=2048)(read)

    def __set_name__(self, _: type, name: str) -> None:
        self._name = name

    def __get__(self, rows: "Rows", _: Any = None) -> Term:
        symbol, dimension, meaning = self._labels
        term = given(rows.symbols.get(symbol, symbol), self._values(rows), dimension, meaning)
        vars(rows)[self._name] = term
        return term

    def _values(self, rows: Any) -> Floats:
        return rows.each(self._remembered)


class HoopMeasure(Measure):
    """Read from each row's hoops; NaN without any."""

    def _values(self, rows: Any) -> Floats:
        return rows.of_hoops(lambda hoops: self._read(hoops) if hoops else math.nan)


class CoreMeasure(Measure):
    """Read from the core within those; NaN without one."""

    def _values(self, rows: Any) -> Floats:
        return rows.of_cores(lambda core: self._read(core) if core else math.nan)


def _face(section: Section, side: int) -> list[Bar]:
    """With every layer that could belong to it, unlike the faces of `webs`: a bar too few would
    lower what a beam asks of its joint, and hide an excess of steel."""
    middle = sum(section.outline.bounds[1::2]) / 2
    heights, reach = [side * (bar.z - middle) for bar in section.bars], _FACE * section.height
    last = min((height for height in heights if height > reach), default=math.inf)
    return [
        bar
        for bar, height in zip(section.bars, heights, strict=True)
        if height > max(min(reach, last - max(_LAYER, 3 * _diameters([bar])[0])), 1e-6)
    ]


def _steel(section: Section, side: int) -> float:
    return sum(bar.area for bar in _face(section, side))


def _depth(section: Section, side: int) -> float:
    bars, far = _face(section, side), section.outline.bounds[1 if side == TOP else 3]
    if not bars:
        return 0.9 * section.height
    return abs(sum(bar.area * bar.z for bar in bars) / _steel(section, side) - far)


def _diameters(bars: Sequence[Bar]) -> list[float]:
    return [nominal(bar.diameter) for bar in bars] or [0.0]


def _second(section: Section) -> float:
    """The diameter that two bars of both the top and the bottom reach."""
    return min([0.0, 0.0, *sorted(_diameters(_face(section, s)))][-2] for s in (TOP, BOTTOM))


def _web(section: Section) -> float:
    return section.width if is_round(section.outline) else web_width(section.outline, 1)


def _bars_a_side(section: Section) -> float:
    if is_round(section.outline):
        return len(section.bars) // 2
    spots = np.array([(bar.y, bar.z) for bar in section.bars])
    reach = max(_diameters(section.bars))
    outer = [spots > spots.max(axis=0) - reach, spots < spots.min(axis=0) + reach]
    return float(np.sum(outer, axis=1).min())


def _fck(section: Section) -> float:
    return min(r.material.strength for r in section.regions if isinstance(r.material, Concrete))


def _of_bars(
    read: Callable[[Any], float], pick: Callable[..., float]
) -> Callable[[Section], float]:
    return lambda section: pick(read(bar.material) for bar in section.bars)


@dataclass(eq=False, repr=False)
class Rows:
    """Sections of reinforced concrete, a beam's with its top up. `symbols` renames measures."""

    places: Sequence[Place]
    sections: Sequence[Section]
    members: Integers  # in the anatomy
    symbols: dict[str, str]

    fck = Measure("fck", STRESS, "strength of concrete", _fck)
    fyk = Measure(
        "fyk", STRESS, "yield strength of bars", _of_bars(lambda s: s.yield_strength, max)
    )
    modulus = Measure("Es", STRESS, "modulus of bars", _of_bars(lambda s: s.modulus, min))
    steel_strain = Measure(
        "εuk", NUMBER, "strain at greatest force", _of_bars(lambda s: s.ultimate_strain, min)
    )

    width = Measure("b", LENGTH, "width", lambda section: section.width)
    height = Measure("h", LENGTH, "height", lambda section: section.height)
    least_side = Measure("b,min", LENGTH, "least side", lambda s: min(s.width, s.height))
    greatest_side = Measure("h,max", LENGTH, "greatest side", lambda s: max(s.width, s.height))
    web = Measure("bw", LENGTH, "width of the web", _web)
    area = Measure("Ac", AREA, "gross area", lambda section: section.area)

    steel = Measure("As", AREA, "all bars", lambda section: section.steel_area)
    top = Measure("As,top", AREA, "top bars", lambda section: _steel(section, TOP))
    bottom = Measure("As,bot", AREA, "bottom bars", lambda section: _steel(section, BOTTOM))
    top_depth = Measure("d,top", LENGTH, "depth to the top bars", lambda s: _depth(s, TOP))
    bottom_depth = Measure("d,bot", LENGTH, "depth to the bottom bars", lambda s: _depth(s, BOTTOM))
    least_bar = Measure("db,min", LENGTH, "least bar", lambda s: min(_diameters(s.bars)))
    greatest_bar = Measure("db,max", LENGTH, "greatest bar", lambda s: max(_diameters(s.bars)))
    least_face_bar = Measure(
        "dbL",
        LENGTH,
        "least bar of the top and the bottom",
        lambda s: min(_diameters(_face(s, TOP) + _face(s, BOTTOM) or s.bars)),
    )
    paired_bar = Measure("db,2", LENGTH, "that two bars reach, at top and bottom", _second)
    bar_count = Measure("n", NUMBER, "bars", lambda section: len(section.bars))
    bars_a_face = Measure(
        "n,face",
        NUMBER,
        "fewest bars at the top or the bottom",
        lambda s: min(len(_face(s, TOP)), len(_face(s, BOTTOM))),
    )
    bars_a_side = Measure("n,side", NUMBER, "fewest bars along a side", _bars_a_side)

    fywk = HoopMeasure(
        "fywk", STRESS, "yield strength of hoops", lambda h: h.material.yield_strength
    )
    hoop = HoopMeasure("dbw", LENGTH, "diameter of the hoops", lambda h: nominal(h.diameter))
    spacing = HoopMeasure("s", LENGTH, "spacing of the hoops", lambda h: h.spacing)
    legs_y = HoopMeasure("Ash,y", AREA, "legs along the width", lambda h: h.legs_y * h.leg_area)
    legs_z = HoopMeasure("Ash,z", AREA, "legs along the height", lambda h: h.legs_z * h.leg_area)
    leg_count = HoopMeasure("nz", NUMBER, "legs along the height", lambda h: h.legs_z)
    core_width = CoreMeasure("b0", LENGTH, "core, to the hoops' centres", lambda c: c.width)
    core_height = CoreMeasure("h0", LENGTH, "core, to the hoops' centres", lambda c: c.height)
    core_area = CoreMeasure("A0", AREA, "area of that core", lambda c: c.area.area)
    held_gap = CoreMeasure(
        "bi,max", LENGTH, "between held bars", lambda c: max(c.gaps, default=0.0)
    )
    held_count = CoreMeasure("nl", NUMBER, "held bars", lambda c: len(c.gaps))
    _alpha = CoreMeasure("α", NUMBER, "αn αs of the hoops", lambda c: c.alpha)

    def __len__(self) -> int:
        return len(self.sections)

    @cached_property
    def distinct(self) -> tuple[list[Section], Integers]:
        """The sections, each once, and which of them each row has."""
        found: dict[Section, int] = {}
        by_identity = {id(section): section for section in self.sections}
        numbers = {key: found.setdefault(own, len(found)) for key, own in by_identity.items()}
        return list(found), np.array([numbers[id(own)] for own in self.sections], dtype=np.int64)

    def each(self, read: Callable[[Section], float]) -> Floats:
        sections, rows = self.distinct
        return np.array([read(section) for section in sections], dtype=np.float64)[rows]

    def of_hoops(self, read: Callable[[Hoops | None], float]) -> Floats:
        return self.each(lambda section: read(section.hoops))

    def of_cores(self, read: Callable[[Core | None], float]) -> Floats:
        return self.each(lambda section: read(core_of(section)))

    def core_at(self, row: int) -> Core | None:
        return core_of(self.sections[row])

    @property
    def effectiveness(self) -> Term:
        return self._alpha.worked_by(self._effectiveness_working)

    def _effectiveness_working(self, row: int) -> list[Term]:
        from rc_plugin.checks.working.confinement import effectiveness_working

        core, own = self.core_at(row), np.array([row])
        sizes = (term.rows(own) for term in (self.spacing, self.core_width, self.core_height))
        return (effectiveness_working(core, *sizes) if core else []) or [self._alpha.rows(own)]

    @cached_property
    def is_round(self) -> Flags:
        return self.each(lambda section: is_round(section.outline)) > 0

    @property
    def faces(self) -> list[tuple[str, Term, Term]]:
        """The name, bars and depth of the top and of the bottom."""
        return [("top", self.top, self.top_depth), ("bottom", self.bottom, self.bottom_depth)]

    @property
    def leg_spacing(self) -> Term:
        """Across a beam."""
        return (self.core_width / greatest(self.leg_count - 1, 1)).named("a", "between the legs")

    @cached_property
    def drawn_hoop(self) -> Term:
        """The diameter with which the core was measured."""
        excess = self.of_hoops(lambda own: own.diameter - nominal(own.diameter) if own else 0.0)
        added = given("Δdbw", excess, LENGTH, "to the diameter of its area")
        return where(excess != 0, self.hoop + added, self.hoop)

    @property
    def outer_core(self) -> Term:
        """Its area to the outside of the hoops."""
        rim = (self.core_width + self.core_height + self.drawn_hoop) * self.drawn_hoop
        return self.core_area + where(self.is_round, math.pi / 4 * rim, rim)

    def hoop_ratio(self, beyond: Term | float = 0.0) -> Term:
        """The legs over s and the core across them, in the weaker direction; or the hoops' volume
        over that of a round core. The core reaches `beyond` further than the hoops' centres."""
        width, height = self.core_width + beyond, self.core_height + beyond
        legs = least(self.legs_y / height, self.legs_z / width)
        volume = 2 * legs * self.core_width / width
        return (where(self.is_round, volume, legs) / self.spacing).named("ρsh", "of the hoops")

    def limit(
        self,
        kind: str,
        rule: str,
        clause: str,
        demand: Term,
        resistance: Term,
        applies: ArrayLike = True,
    ) -> list[Finding]:
        """The worst row of each member under one rule of the seismic situation."""
        return compare(
            kind,
            self.places,
            demand,
            resistance,
            rule=rule,
            clause=clause,
            situation=SEISMIC,
            applies=applies,
            context=self._context(),
        )

    def _context(self) -> list[Term]:
        return []
