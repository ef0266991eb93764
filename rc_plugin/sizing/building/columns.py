"""Columns, whose bars have one diameter and run from floor to floor."""

from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.sections.bars import Hoops, size_name
from rc_plugin.sections.section import BAR_SIZE, Section, rewritten
from rc_plugin.sizing.building.families import BOTHER_OF_A_BAR, Choice, Family, Size, Trial, area_of
from rc_plugin.units import mm

_WIDEST, _CLOSEST = 300 * mm, 65 * mm  # between the centres of bars
_FROM_A_HELD_BAR = 150 * mm  # EN 1992-1-1, 9.5.3(6), and ACI 318-19, 25.7.2.3
_MOST_OBLONG = 2.0
_OF_BARS = {
    "n": "count",
    "n,side": "fewest",
    "Asl": "steel",
    "dbL": "least_bar",
    "Asv,i": "between",
}
_OF_HOOPS = {"bi,max": "held_gap", "nl": "held_count", "α": "effectiveness"}


class ColumnTrial(Trial):
    """`bars` has the diameter, and the numbers along the width and along the height, each with
    the corners. `cage` has the diameter, and 1 or 2 for a leg at every bar or every other."""

    OF_BARS, OF_HOOPS = Trial.OF_BARS | _OF_BARS, Trial.OF_HOOPS | _OF_HOOPS

    @cached_property
    def count(self) -> Any:
        return 2 * (self.bars[1] + self.bars[2]) - 4

    @property
    def fewest(self) -> Any:
        return np.minimum(self.bars[1], self.bars[2])

    @cached_property
    def steel(self) -> Any:
        return self.count * area_of(self.bars[0])

    @property
    def between(self) -> Any:
        """The bars between the outer ones along the axis."""
        return 2 * (self.bars[1 + self.view.axis] - 2) * area_of(self.bars[0])

    @cached_property
    def legs_y(self) -> Any:
        return np.ceil((self.bars[2] - 1) / self.cage[1]) + 1

    @cached_property
    def legs_z(self) -> Any:
        return np.ceil((self.bars[1] - 1) / self.cage[1]) + 1

    @cached_property
    def gaps(self) -> list[tuple[Any, Any]]:
        inside = 2 * (self.family.cover + self.hoop) + self.bars[0]
        pairs = zip(self.size, self.bars[1:], strict=True)
        return [(count - 1, (side - inside) / (count - 1)) for side, count in pairs]

    @property
    def held_count(self) -> Any:
        return 2 * (self.legs_y + self.legs_z) - 4

    @property
    def fits(self) -> Any:
        fits: Any = True
        for axis, (_, pitch) in enumerate(self.gaps):
            count = self.bars[1 + axis]
            fits = fits & (
                count <= self.family.most_in_a_row(self.size[axis], self.bars[0], self.hoop)
            )
            is_held = (self.cage[1] == 1) | (count == 2)
            fits = fits & (is_held | (pitch - self.bars[0] <= _FROM_A_HELD_BAR))
        return fits

    @property
    def bother(self) -> Any:
        return BOTHER_OF_A_BAR * self.count

    @property
    def sort(self) -> Any:
        return self.bars[0] + self.bars[1] + 100 * self.bars[2]

    @cached_property
    def levers(self) -> tuple[Any, Any]:
        about_z, about_y = (
            (side / 2 - self.inset - self.bars[0] / 2) * (1 - 0.7 * (own - 2) / self.count)
            for side, own in zip(self.size, self.bars[1:], strict=True)
        )
        return about_y, about_z


class Columns(Family):
    """Rectangles."""

    trial = ColumnTrial
    ranges = "column_sides", "column_sides"

    @property
    def cages(self) -> Floats:
        return np.array(list(product(self.options.hoops, (1, 2)))).T

    def _sizes(self) -> list[Size]:
        sides = self.options.ladder("column_sides")
        most = 1.0 if self.options.square_columns else _MOST_OBLONG
        return [size for size in product(sides, sides) if max(size) <= most * min(size) + 1e-6]

    def _rows(self, size: Size) -> Floats:
        rows, lengths = [], [side - 2 * self.cover - 40 * mm for side in size]
        for diameter in self.options.bars:
            counts = [
                range(
                    max(int(np.ceil(length / _WIDEST)) + 1, 2),
                    int(min(self.most_in_a_row(side, diameter), max(length / _CLOSEST + 1, 3))) + 1,
                )
                for side, length in zip(size, lengths, strict=True)
            ]
            for across, along in product(*counts):
                pitches = lengths[0] / (across - 1), lengths[1] / (along - 1)
                if max(pitches) <= 2.01 * min(pitches):
                    rows.append((diameter, across, along))
        return np.array(rows).reshape(-1, 3).T

    def _section(self, choice: Choice) -> Section:
        name, (across, along) = size_name(choice.bars[0]), map(int, choice.bars[1:])
        return Section.rectangle(
            *choice.size,
            concrete=self.materials[0],
            steel=self.materials[1],
            cover=self.cover,
            top=f"{across}{name}",
            bottom=f"{across}{name}",
            sides=f"{along - 2}{name}" if along > 2 else None,
            hoops=self.hoops(choice),
        )


class RingTrial(Trial):
    """`bars` has the diameter and the number; `cage`, the diameter and the legs each way."""

    OF_BARS = Trial.OF_BARS | _OF_BARS | {"As,top": "steel", "As,bot": "steel", "db,2": "least_bar"}
    OF_HOOPS = Trial.OF_HOOPS | {"α": "effectiveness"}

    @property
    def count(self) -> Any:
        return self.bars[1]

    @property
    def fewest(self) -> Any:
        return self.bars[1] // 2

    @cached_property
    def steel(self) -> Any:
        return self.count * area_of(self.bars[0])

    @property
    def between(self) -> Any:
        return self.steel / 2

    @property
    def legs_y(self) -> Any:
        return self.cage[1]

    @property
    def legs_z(self) -> Any:
        return self.cage[2]

    @property
    def bother(self) -> Any:
        return BOTHER_OF_A_BAR * self.count


class Circles(Family):
    trial = RingTrial
    ranges = "column_sides", "column_sides"

    @property
    def cages(self) -> Floats:
        return np.array([(hoop, 2, 2) for hoop in self.options.hoops]).T

    def _sizes(self) -> list[Size]:
        return [(side, side) for side in self.options.ladder("column_sides")]

    def _rows(self, size: Size) -> Floats:
        around = np.pi * (size[0] - 2 * self.cover - 40 * mm)
        counts = [n for n in range(6, 200, 2) if 80 * mm <= around / n <= 200 * mm] or [6]
        return np.array(list(product(self.options.bars, counts))).T

    def _section(self, choice: Choice) -> Section:
        return Section.circle(
            choice.size[0],
            concrete=self.materials[0],
            steel=self.materials[1],
            cover=self.cover,
            bars=f"{int(choice.bars[1])}{size_name(choice.bars[0])}",
            hoops=self.hoops(choice),
        )


class AsPlaced(Family):
    """Any other section keeps its outline, the places of its bars and the legs of its hoops."""

    trial = RingTrial
    ranges = "", ""

    @property
    def cages(self) -> Floats:
        old = self.given.hoops or Hoops(0.01, 0.1)
        return np.array([(hoop, old.legs_y, old.legs_z) for hoop in self.options.hoops]).T

    def _sizes(self) -> list[Size]:
        return []

    def _rows(self, size: Size) -> Floats:
        count = sum(bar.is_free for bar in self.given.bars)
        return np.array([(diameter, count) for diameter in self.options.bars]).T

    def _section(self, choice: Choice) -> Section:
        rows = {BAR_SIZE: f"{int(choice.bars[1])}{size_name(choice.bars[0])}"}
        return rewritten(self.given.zone(), rows, hoops=self.hoops(choice))
