"""Beams: each face has one diameter, with a number of bars at the supports and one in the span."""

from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.sections.bars import size_name
from rc_plugin.sections.section import Section, rewritten
from rc_plugin.sections.webs import web_width
from rc_plugin.sizing.building.families import (
    BOTHER_OF_A_BAR,
    Choice,
    Family,
    Screen,
    Size,
    Trial,
    View,
    area_of,
)
from rc_plugin.standards.rows import BOTTOM, TOP
from rc_plugin.units import mm

_COUNTS = (2, 3, 4, 5, 6, 7, 8, 10, 12, 14)
_WIDEST = 300 * mm  # between the bars of a face
_MOST_SLENDER = 3.5  # height over width
_MOST_UNLIKE = 1.6  # the diameters of the top and the bottom
_BOTHER_OF_A_LAYER = 30 * mm**2


class BeamTrial(Trial):
    """`bars` has, for the top and then the bottom: the diameter, the number at the supports, the
    number in the span, and the most in a layer. `cage` has the diameter and the upright legs."""

    family: "Beams"

    OF_BARS = Trial.OF_BARS | {
        "As,top": "top",
        "As,bot": "bottom",
        "d,top": "top_depth",
        "d,bot": "bottom_depth",
        "dbL": "least_bar",
        "db,2": "least_bar",
        "n,face": "fewest",
        "Asl": "weaker",
        "As,top,max": "top_at_ends",
        "Mn−": "hogging",
        "Mn+": "sagging",
        "Mn,max": "strongest",
        "db": "greatest_bar",
        "hw": "height",
        "hjw": "depth",
        "As1": "top",
        "As2": "bottom",
    }

    def _count(self, first: int) -> Any:
        return self.bars[first + 1 + self.view.span_bars]

    def _depth(self, first: int) -> Any:
        size, count = self.bars[first], self._count(first)
        inner = _inner(count, self.bars[first + 3]) / count
        return self.height - self.inset - size / 2 - inner * (size + np.maximum(size, 25 * mm))

    def _strength(self, steel: Any, depth: Any) -> Any:
        fcd, fyd = self.family.strengths
        return (
            steel * fyd * (depth - np.minimum(0.35 * steel * fyd / (fcd * self.across), depth / 6))
        )

    @property
    def across(self) -> float:
        return self.family.web(self.size)

    @cached_property
    def top(self) -> Any:
        return self._count(0) * area_of(self.bars[0])

    @cached_property
    def bottom(self) -> Any:
        return self._count(4) * area_of(self.bars[4])

    @cached_property
    def top_depth(self) -> Any:
        return self._depth(0)

    @cached_property
    def bottom_depth(self) -> Any:
        return self._depth(4)

    @cached_property
    def depth(self) -> Any:
        return np.minimum(self.top_depth, self.bottom_depth)

    @property
    def steel(self) -> Any:
        return self.top + self.bottom

    @property
    def weaker(self) -> Any:
        return np.minimum(self.top, self.bottom)

    @property
    def top_at_ends(self) -> Any:
        return self.bars[1] * area_of(self.bars[0])

    @cached_property
    def hogging(self) -> Any:
        return self._strength(self.top, self.top_depth)

    @cached_property
    def sagging(self) -> Any:
        return self._strength(self.bottom, self.bottom_depth)

    @property
    def strongest(self) -> Any:
        ends = replace(self, view=View())
        return np.maximum(ends.hogging, ends.sagging)

    @cached_property
    def least_bar(self) -> Any:
        return np.minimum(self.bars[0], self.bars[4])

    @cached_property
    def greatest_bar(self) -> Any:
        return np.maximum(self.bars[0], self.bars[4])

    @property
    def fewest(self) -> Any:
        return np.minimum(self._count(0), self._count(4))

    @property
    def legs_z(self) -> Any:
        return self.cage[1]

    @cached_property
    def core_width(self) -> Any:
        return self.across - 2 * self.family.cover - self.hoop

    @property
    def fits(self) -> Any:
        """Each leg has a bar that runs through, and thick hoops leave room for the bars."""
        fits: Any = True
        for size, ends, span, most in (self.bars[:4], self.bars[4:]):
            outer = np.minimum(np.maximum(ends, span), most)
            room = self.family.most_in_a_row(self.across, size, self.hoop)
            through = np.minimum(np.minimum(ends, span), most)
            fits = fits & (through >= self.legs_z) & (outer <= room)
        return fits

    @property
    def least_depth(self) -> float:
        return 0.75 * self.height

    @property
    def bother(self) -> Any:
        top, bottom = self._count(0), self._count(4)
        layers = 1.0 * (top > self.bars[3]) + (bottom > self.bars[7])
        return BOTHER_OF_A_BAR * (top + bottom) + _BOTHER_OF_A_LAYER * layers

    @property
    def sort(self) -> Any:
        through = np.min([self.bars[row] for row in (1, 2, 3, 5, 6, 7)], axis=0)
        return self.least_bar + np.minimum(through, 4)

    def bending_usage(self, axial: float, about_y: float, about_z: float) -> Any:
        in_plane = abs(about_y) + 0.4 * self.height * max(axial, 0.0)
        usage = in_plane / (self.hogging if about_y > 0 else self.sagging)
        if abs(about_z) > 1e-3 * in_plane:
            sideways = 0.4 * self.across * self.steel * self.family.strengths[1]
            usage = usage + abs(about_z) / sideways
        return usage


class Beams(Family):
    """Rectangles. A tee or an ell keeps its outline."""

    trial = BeamTrial
    ranges = "beam_widths", "beam_heights"
    views = View(), View(middle_hoops=True), View(True, True), View(span_bars=True)

    @property
    def cages(self) -> Floats:
        return np.array(list(product(self.options.hoops, (2, 3, 4)))).T

    def web(self, size: Size) -> float:
        return size[0] if self._fullness > 0.9999 else self._given_web

    @cached_property
    def _given_web(self) -> float:
        return web_width(self.given.outline, 1)

    def rows(self, size: Size, screen: Screen | None = None) -> Floats:
        """With a `screen`, only faces that are not far heavier than bending asks for."""
        web = self.web(size)
        faces = super().rows((web, 0.0))
        top, bottom = faces[:, faces[1] >= faces[2]], faces
        if screen and faces.size:
            top, bottom = (
                own[:, kept] if (kept := screen(np.vstack([own, own]), side)).any() else own
                for own, side in ((top, TOP), (bottom, BOTTOM))
            )
            areas = [own[1:3] * area_of(own[0]) for own in (top, bottom)]
            needed = max(areas[0][0].min(), areas[1].max(axis=0).min(), 0.004 * web * size[1])
            top, bottom = (
                own[:, (area.max(axis=0) <= 1.5 * needed) | (own[1:3].max(axis=0) <= own[1].min())]
                for own, area in zip((top, bottom), areas, strict=True)
            )
        unlike = np.abs(np.log(top[0][:, None] / bottom[0]))
        first, second = np.nonzero(unlike <= max(np.log(_MOST_UNLIKE), unlike.min(initial=9.0)))
        return np.vstack([top[:, first], bottom[:, second]])

    def _sizes(self) -> list[Size]:
        widths, heights = map(self.options.ladder, self.ranges)
        heights = [own for own in heights if own >= self.least_height - 1e-6] or heights[-1:]
        every = list(product(widths, heights))
        return [(b, h) for b, h in every if b <= h <= _MOST_SLENDER * b + 1e-6] or every

    def _rows(self, size: Size) -> Floats:
        """Of one face."""
        fewest, rows = np.ceil((size[0] - 2 * self.cover) / _WIDEST) + 1, []
        for diameter in self.options.bars:
            most = float(self.most_in_a_row(size[0], diameter))
            counts = [
                n for n in _COUNTS if max(fewest, 2) <= n <= 2 * most and (n <= most or n > 3)
            ]
            pairs = product(counts, counts) if most >= 2 else ()
            rows += [(diameter, a, b, most) for a, b in pairs if max(a, b) <= 4 * min(a, b)]
        return np.array(rows).reshape(-1, 4).T

    def _section(self, choice: Choice) -> Section:
        ends, span = (
            self._zone(choice, _face(choice.bars[:4], at), _face(choice.bars[4:], at))
            for at in (1, 2)
        )
        return ends if ends.bars == span.bars else ends.with_span(span)

    def _zone(self, choice: Choice, top: str, bottom: str) -> Section:
        (concrete, steel), hoops = self.materials, self.hoops(choice)
        if self._fullness < 0.9999:
            return rewritten(self.given.zone(), {"top": top, "bottom": bottom}, hoops=hoops)
        return Section.rectangle(
            *choice.size,
            concrete=concrete,
            steel=steel,
            cover=self.cover,
            top=top,
            bottom=bottom,
            hoops=hoops,
        )


def _inner(count: Any, most: Any) -> Any:
    """The bars of the second layer, of which one alone could not be tied."""
    return np.where(count > most, np.maximum(count - most, 2), 0)


def _face(bars: tuple[float, ...], at: int) -> str:
    inner = int(_inner(bars[at], bars[3]))
    return "/".join(f"{n}{size_name(bars[0])}" for n in (int(bars[at]) - inner, inner) if n)
