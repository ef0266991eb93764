"""Walls: a thickness, web bars each way, and one kind of boundary element at every end."""

from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.sections import wall_plans
from rc_plugin.sections.bars import Hoops, size_name
from rc_plugin.sections.section import Section
from rc_plugin.sections.wall_parts import Boundary, Leg, WebBars
from rc_plugin.sizing.building.families import BOTHER_OF_A_BAR, Choice, Family, Size, Trial, area_of
from rc_plugin.units import mm

_CLOSEST, _WIDEST = 80 * mm, 250 * mm  # between the bars of a boundary element
_MOST_LENGTHS, _WEB_SIZES = 14, 6
_ELSEWHERE = 1e3  # a measure in the view that it does not belong to


class WallTrial(Trial):
    """`bars` has, of a boundary element, the diameter, the gaps across and along it, and its
    length; then the diameter and the spacing of the vertical bars. `cage` has the hoops' diameter,
    1 or 2 for a leg at every bar or every other, and the diameter of the horizontal bars, whose
    spacing is that of the "middle"."""

    family: "Walls"

    OF_BARS = {  # noqa: RUF012
        "bw": "width",
        "bf": "width",
        "bc": "end_width",
        "Ac": "area",
        "As": "steel",
        "As,leg": "steel",
        "As,web": "web_steel",
        "Asl": "fifth_steel",
        "As,end": "tip_steel",
        "Av": "vertical",
        "dv": "vertical_bar",
        "sv": "vertical_spacing",
        "lc": "end_length",
        "A,be": "end_area",
        "As,be": "end_steel",
        "n,be": "count",
        "db,min": "least_bar",
        "db,max": "greatest_bar",
    }
    OF_HOOPS = Trial.OF_HOOPS | {
        "bi,max": "held_gap",
        "α": "effectiveness",
        "Ah": "horizontal",
        "Asw": "horizontal",
        "dh": "horizontal_bar",
        "sh": "horizontal_spacing",
    }

    @property
    def end_width(self) -> float:
        return max(self.width, self.family.barbell[1])

    @property
    def end_length(self) -> Any:
        return self.bars[3]

    @property
    def end_area(self) -> Any:
        return self.end_width * self.end_length

    @cached_property
    def count(self) -> Any:
        return 2 * (self.bars[1] + self.bars[2])

    @cached_property
    def end_steel(self) -> Any:
        return self.count * area_of(self.bars[0])

    @property
    def vertical_bar(self) -> Any:
        return self.bars[4]

    @property
    def vertical_spacing(self) -> Any:
        return self.bars[5]

    @cached_property
    def vertical(self) -> Any:
        return 2 * area_of(self.vertical_bar)

    @cached_property
    def web_steel(self) -> Any:
        webs = np.maximum(self.family.length - self.family.ends * self.end_length, 0.1)
        return webs * self.vertical / self.vertical_spacing

    @cached_property
    def steel(self) -> Any:
        return self.family.ends * self.end_steel + self.web_steel

    def _steel_within(self, length: float) -> Any:
        beyond = np.maximum(length - self.end_length, 0) * self.vertical / self.vertical_spacing
        return self.end_steel * np.minimum(length / self.end_length, 1) + beyond

    @property
    def tip_steel(self) -> Any:
        return self._steel_within(0.15 * self.height)

    @property
    def fifth_steel(self) -> Any:
        return self._steel_within(0.2 * self.height)

    @property
    def horizontal_bar(self) -> Any:
        return self.cage[2] if self.view.middle_hoops else _ELSEWHERE

    @property
    def horizontal(self) -> Any:
        return 2 * area_of(self.horizontal_bar)

    @property
    def horizontal_spacing(self) -> Any:
        return self.spacing if self.view.middle_hoops else _ELSEWHERE

    @cached_property
    def legs_y(self) -> Any:
        return np.ceil(self.bars[2] / self.cage[1]) + 1

    @cached_property
    def legs_z(self) -> Any:
        return np.ceil(self.bars[1] / self.cage[1]) + 1

    @cached_property
    def core_width(self) -> Any:
        return self.end_width - 2 * self.family.cover - self.hoop

    @cached_property
    def core_height(self) -> Any:
        return self.end_length - 2 * self.family.cover - self.hoop

    @cached_property
    def gaps(self) -> list[tuple[Any, Any]]:
        sides = self.core_width, self.core_height
        return [
            (count, (side - self.hoop - self.bars[0]) / count)
            for side, count in zip(sides, self.bars[1:3], strict=True)
        ]

    @property
    def hoop_steel(self) -> Any:
        """Twice over, since each spacing is counted over half the height."""
        if self.view.middle_hoops:
            return 2 * self.horizontal * self.family.length / self.spacing
        return 2 * self.family.ends * super().hoop_steel

    @property
    def is_hooped(self) -> Any:
        if self.view.middle_hoops:
            return self.spacing >= 100 * mm - 1e-6
        return self.spacing <= max(self.end_width, 200 * mm) + 1e-6

    @property
    def bother(self) -> Any:
        return BOTHER_OF_A_BAR * (self.family.ends * self.count + self.web_steel / self.vertical)

    @property
    def sort(self) -> Any:
        return self.bars[0] + self.bars[2] + 100 * self.bars[3]

    @property
    def extents(self) -> Size:
        more = self.width - self.family.given_size[0]
        width, height = self.family.given.width, self.family.given.height
        return (width + more, height) if width < height else (width, height + more)

    @cached_property
    def levers(self) -> tuple[Any, Any]:
        share = np.minimum(self.end_length / self.height, 0.5)
        of_ends = (self.steel - self.web_steel) * (1 - share) / 2
        mean = of_ends + self.web_steel * (1 - 2 * share) / 4
        about_z, about_y = (side * mean / self.steel for side in self.extents)
        return about_y, about_z


class Walls(Family):
    """Its size is the thickness of its thinnest leg and the length of its longest, which stays."""

    trial = WallTrial
    ranges = "wall_thicknesses", ""
    has_close_ends = False

    @cached_property
    def legs(self) -> tuple[Leg, ...]:
        width, height = self.given.width, self.given.height
        end = (0.0, height / 2) if width < height else (width / 2, 0.0)
        return self.given.legs or (Leg((-end[0], -end[1]), end, min(width, height)),)

    @cached_property
    def given_size(self) -> Size:
        thickness, length = min(x.thickness for x in self.legs), max(x.length for x in self.legs)
        return round(thickness, 9), round(length, 9)

    @cached_property
    def length(self) -> float:
        return sum(leg.length for leg in self.legs)

    @property
    def ends(self) -> int:
        return 2 * len(self.legs)

    @cached_property
    def barbell(self) -> Size:
        """The length and the thickness of thickened ends, which stay as they are."""
        ends = [own for leg in self.legs for own in leg.ends if own and _is_thickened(own, leg)]
        return (ends[0].length, ends[0].thickness or 0.0) if ends else (0.0, 0.0)

    def area(self, size: Size) -> float:
        return self.given.area + (size[0] - self.given_size[0]) * self.length

    def stiffness(self, size: Size) -> tuple[float, float]:
        return size[0], size[0]

    @property
    def cages(self) -> Floats:
        return np.array(list(product(self.options.hoops, (1, 2), self._web_sizes))).T

    @cached_property
    def _web_sizes(self) -> list[float]:
        return sorted({*self.options.hoops, *self.options.bars})[:_WEB_SIZES]

    def _sizes(self) -> list[Size]:
        most = self.barbell[1] - mm if self.barbell[1] else np.inf
        ladder = self.options.ladder("wall_thicknesses")
        return [(thickness, self.given_size[1]) for thickness in ladder if thickness < most]

    def _rows(self, size: Size) -> Floats:
        width, step = max(size[0], self.barbell[1]), self.options.step
        every = np.arange(
            np.ceil(max(1.5 * size[0], 0.25) / step - 1e-6), size[1] / 2 / step + 1e-6
        )
        # All the short ones, which are the usual, and fewer of the long.
        kept = np.geomspace(1, max(len(every), 1), _MOST_LENGTHS).astype(int) - 1
        lengths = step * every[np.unique(kept)] if len(every) else [size[1] / 2]
        ends = []
        for length, diameter in product(
            self.barbell[:1] if self.barbell[0] else lengths, self.options.bars
        ):
            across, along = (side - 2 * self.cover - 20 * mm - diameter for side in (width, length))
            fewest = max(int(np.ceil((across + along) / _WIDEST)), 2)
            for gaps in range(fewest, max(int((across + along) / _CLOSEST), fewest) + 1):
                short = min(max(round(gaps * across / (across + along)), 1), gaps - 1)
                if short < self.most_in_a_row(width, diameter):
                    ends.append((diameter, short, gaps - short, round(length, 9)))
        spacings = [own for own in self.options.spacings if own >= 100 * mm - 1e-6][::2]
        # Thick bars far apart have no advantage.
        pairs = product(self._web_sizes, spacings)
        webs = [(d, s) for d, s in pairs if d in self._web_sizes[:3] or s <= 200 * mm + 1e-6]
        rows = np.array([end + web for end, web in product(ends, webs)]).reshape(-1, 6).T
        return rows[:, rows[4] <= rows[0]]

    def _section(self, choice: Choice) -> Section:
        at, more = self.at(choice, self.views[0]), choice.size[0] - self.given_size[0]
        assert isinstance(at, WallTrial)
        hoops = Hoops(at.hoop, at.spacing, legs_y=int(at.legs_y), legs_z=int(at.legs_z))
        legs = []
        for leg in self.legs:
            length = min(at.end_length, round(leg.length / 2, 9))
            count = 2 * max(
                round(at.count / 2 * (length + at.width) / (at.end_length + at.width)), 2
            )
            plain = Boundary(length, bars=f"{count}{size_name(at.least_bar)}", hoops=hoops)
            ends = [
                replace(plain, length=own.length, thickness=own.thickness)
                if own and _is_thickened(own, leg)
                else plain
                for own in leg.ends
            ]
            # An end that meets another leg reaches that one's far face, which moves.
            first, last = (bool(wall_plans.met_at(leg, side, self.legs)) for side in (0, 1))
            start = np.round(leg.start - leg.direction * more / 2 * first, 9)
            end = np.round(leg.end + leg.direction * more / 2 * last, 9)
            thickness = round(leg.thickness + more, 9)
            legs.append(Leg(tuple(start), tuple(end), thickness, boundaries=ends))
        return Section.wall_of_legs(
            legs,
            concrete=self.materials[0],
            steel=self.materials[1],
            cover=self.cover,
            vertical=WebBars(at.vertical_bar, at.vertical_spacing),
            horizontal=WebBars(choice.cage[2], choice.spacings[1]),
        )


def _is_thickened(boundary: Boundary, leg: Leg) -> bool:
    return (boundary.thickness or 0.0) > leg.thickness + mm
