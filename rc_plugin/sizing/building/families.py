"""A family is all the sections that a group may take. Trials measure thousands of them at once.

A trial's measures are plain arithmetic, and serve only to predict how a finding would change.
What is chosen is always built as a real section and checked as such.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from rc_plugin.arrays import Flags, Floats
from rc_plugin.capacity.bar_fit import bar_fit
from rc_plugin.capacity.rules import Rules
from rc_plugin.errors import InputError
from rc_plugin.materials.grades import Concrete, Steel
from rc_plugin.sections.bars import Hoops
from rc_plugin.sections.section import Section
from rc_plugin.sizing.building.options import DesignOptions
from rc_plugin.units import mm

Size = tuple[float, float]  # width and height
USUAL_HOOP = 10 * mm  # that bars are placed behind while the hoops are still open
BOTHER_OF_A_BAR = 8 * mm**2  # the steel that costs as much as fixing one
TINY = 1e-9


class Choice(NamedTuple):
    """What `bars` and `cage` hold is up to the family; a cage begins with the hoops' diameter."""

    size: Size
    bars: tuple[float, ...]
    cage: tuple[float, ...]
    spacings: tuple[float, float]  # at the ends and in the middle


class View(NamedTuple):
    """A place along a member, and the axis of its section along which shear or a joint acts."""

    span_bars: bool = False
    middle_hoops: bool = False
    axis: int = 1


def area_of(diameter: Any) -> Any:
    return np.pi / 4 * diameter**2


@dataclass(eq=False)
class Trial(ABC):
    """Sections of one size. `bars`, `cage` and `spacing` are numbers, or arrays that broadcast."""

    family: "Family"
    size: Size
    bars: Any
    cage: Any
    spacing: Any
    view: View

    # By the symbol that findings use: measures of the size and the bars, and those of the hoops.
    OF_BARS: ClassVar[dict[str, str]] = {
        "b": "width",
        "h": "height",
        "b,min": "least_side",
        "h,max": "greatest_side",
        "Ac": "area",
        "bw": "across",
        "bc": "across",
        "hc": "along",
        "hjc": "depth",
        "d": "depth",
        "As": "steel",
        "db,min": "least_bar",
        "db,max": "greatest_bar",
    }
    OF_HOOPS: ClassVar[dict[str, str]] = {
        "s": "spacing",
        "dbw": "hoop",
        "Ash,y": "area_y",
        "Ash,z": "area_z",
        "nz": "legs_z",
        "Asw": "shear_legs",
        "b0": "core_width",
        "h0": "core_height",
        "A0": "core_area",
        "Vs,max": "close_for_shear",
    }

    def measure(self, symbol: str) -> Any:
        return getattr(self, self.OF_BARS.get(symbol) or self.OF_HOOPS[symbol])

    @property
    def width(self) -> float:
        return self.size[0]

    @property
    def height(self) -> float:
        return self.size[1]

    @property
    def least_side(self) -> float:
        return min(self.size)

    @property
    def greatest_side(self) -> float:
        return max(self.size)

    @property
    def area(self) -> float:
        return self.family.area(self.size)

    @property
    def along(self) -> float:
        return self.size[self.view.axis]

    @property
    def across(self) -> float:
        return self.size[1 - self.view.axis]

    @property
    def inset(self) -> float:
        """From a face to the skin of the bars."""
        return self.family.cover + USUAL_HOOP

    @cached_property
    def depth(self) -> Any:
        return self.along - self.inset - self.greatest_bar / 2

    @property
    @abstractmethod
    def steel(self) -> Any: ...

    @property
    def least_bar(self) -> Any:
        return self.bars[0]

    @property
    def greatest_bar(self) -> Any:
        return self.bars[0]

    @property
    def hoop(self) -> Any:
        return self.cage[0]

    @property
    def legs_y(self) -> Any:
        return 2

    @property
    @abstractmethod
    def legs_z(self) -> Any: ...

    @cached_property
    def area_y(self) -> Any:
        return self.legs_y * area_of(self.hoop)

    @cached_property
    def area_z(self) -> Any:
        return self.legs_z * area_of(self.hoop)

    @property
    def shear_legs(self) -> Any:
        return self.area_z if self.view.axis else self.area_y

    @cached_property
    def core_width(self) -> Any:
        return self.width - 2 * self.family.cover - self.hoop

    @cached_property
    def core_height(self) -> Any:
        return self.height - 2 * self.family.cover - self.hoop

    @property
    def core_area(self) -> Any:
        return self.core_width * self.core_height

    @property
    def gaps(self) -> list[tuple[Any, Any]]:
        """Along the width and along the height: the number of gaps between bars, and their size.
        The second entry of the cage then says how many of them lie between two legs."""
        return []

    @cached_property
    def held_gap(self) -> Any:
        return np.maximum(*(pitch * np.minimum(self.cage[1], count) for count, pitch in self.gaps))

    @cached_property
    def effectiveness(self) -> Any:
        squares = 0.0
        for count, pitch in self.gaps:
            long, short = np.divmod(count, self.cage[1])
            squares += 2 * pitch**2 * (long * self.cage[1] ** 2 + short)
        share = np.maximum(1 - squares / (6 * self.core_area), 0.01)
        for side in (self.core_width, self.core_height):
            share = share * np.maximum(1 - self.spacing / (2 * side), 0.01)
        return share

    @property
    def close_for_shear(self) -> Any:
        """ACI's cap on the share of the hoops goes away once they are close."""
        return np.where(self.spacing <= min(self.along - 2 * self.inset, 1.2) / 4, 100.0, 1.0)

    @property
    def hoop_steel(self) -> Any:
        """Its volume in a unit of length."""
        return (self.area_y * self.core_width + self.area_z * self.core_height) / self.spacing

    @property
    def fits(self) -> Any:
        """Whether this cage suits these bars."""
        return True

    @property
    def is_hooped(self) -> Any:
        """Hoops that a crack could pass between do not count at all."""
        return self.spacing <= max(self.least_depth, self.family.options.spacings[0])

    @property
    def least_depth(self) -> float:
        return min(0.8 * self.least_side, self.least_side - self.inset - 25 * mm)

    @property
    @abstractmethod
    def bother(self) -> Any:
        """An area of steel that stands for the work of fixing many bars."""

    @property
    def sort(self) -> Any:
        """Alike for bars that ask the same of their hoops."""
        return self.bars[0] + self.bars[1]

    @property
    def extents(self) -> Size:
        return self.size

    @property
    def levers(self) -> tuple[Any, Any]:
        """Of the bars about y and about z, as their mean distance from the axis."""
        return self.height / 2.7, self.width / 2.7

    def axial_usage(self, axial: float) -> Any:
        fcd, fyd = self.family.strengths
        return abs(axial) / (self.steel * fyd + (axial < 0) * self.area * fcd)

    def bending_usage(self, axial: float, about_y: float, about_z: float) -> Any:
        """A rough ratio in bending, whose changes are all that count."""
        fcd, fyd = self.family.strengths
        squash, pull = self.area * fcd, self.steel * fyd
        balanced = 0.45 * squash
        pressed = min(-axial, balanced)
        left = np.clip((squash + pull + axial) / (squash + pull - balanced), 0.02, 1)
        usage = 0.0
        for moment, depth, lever in zip(
            (about_y, about_z), self.extents[::-1], self.levers, strict=True
        ):
            of_bars = pull * lever
            of_concrete = pressed * depth / 2 * (1 - max(pressed, 0) / squash)
            strength = np.maximum(of_bars + of_concrete, 0.02 * of_bars) * left
            usage += (abs(moment) / strength) ** 1.5
        return usage ** (2 / 3)


# Of the rows of one face of a beam, +1 for its top: which of them may be strong enough.
Screen = Callable[[Floats, int], Flags]


@dataclass(eq=False)
class Family(ABC):
    """`given` is upright. Without `is_sized`, its size stays."""

    given: Section
    kind: str
    rules: Rules
    options: DesignOptions
    cover: float
    is_sized: bool
    least_height: float = 0.0
    _built: dict[Choice, Section | None] = field(default_factory=dict, init=False)
    _tables: dict[Any, Floats] = field(default_factory=dict, init=False)

    trial: ClassVar[type[Trial]]
    ranges: ClassVar[tuple[str, str]]  # the options that its width and its height come from
    views: ClassVar[tuple[View, ...]] = (View(), View(middle_hoops=True))
    has_close_ends: ClassVar[bool] = True  # the first spacing is never the wider

    @cached_property
    def sizes(self) -> list[Size]:
        every = (self._sizes() if self.is_sized else []) or [self.given_size]
        hoop = max(self.options.hoops[0], USUAL_HOOP)
        roomy = [s for s in every if self.most_in_a_row(min(s), self.options.bars[0], hoop) >= 2]
        return roomy or every

    @cached_property
    def given_size(self) -> Size:
        return round(self.given.width, 9), round(self.given.height, 9)

    def area(self, size: Size) -> float:
        return self._fullness * size[0] * size[1]

    def stiffness(self, size: Size) -> tuple[float, float]:
        """About y and about z, but for a constant factor."""
        return size[0] * size[1] ** 3, size[1] * size[0] ** 3

    @cached_property
    def _fullness(self) -> float:
        return self.given.area / (self.given_size[0] * self.given_size[1])

    @cached_property
    def materials(self) -> tuple[Concrete, Steel]:
        assert self.given.concrete is not None
        return self.given.concrete, self.given.steel or self.options.steel

    @cached_property
    def strengths(self) -> tuple[float, float]:
        return self.rules.design_strengths(*self.materials)

    @property
    @abstractmethod
    def cages(self) -> Floats:
        """A column for each."""

    def rows(self, size: Size, screen: Screen | None = None) -> Floats:
        """A column for each arrangement of bars that fits."""
        if size not in self._tables:
            self._tables[size] = self._rows(size)
        return self._tables[size]

    def at(self, choice: Choice, view: View) -> Trial:
        spacing = choice.spacings[view.middle_hoops]
        return self.trial(self, choice.size, choice.bars, choice.cage, spacing, view)

    def section(self, choice: Choice) -> Section | None:
        """Upright; None if its bars turn out not to fit."""
        if choice not in self._built:
            try:
                made = replace(self._section(choice), details=self.given.details)
                fits = bar_fit(made, self.rules, self.kind).spacing.spare >= 0
            except InputError:
                fits = False
            self._built[choice] = made if fits else None
        return self._built[choice]

    def hoops(self, choice: Choice) -> Hoops:
        at, old = self.at(choice, View()), self.given.hoops
        return Hoops(
            choice.cage[0],
            choice.spacings[0],
            legs_y=int(at.legs_y),
            legs_z=int(at.legs_z),
            middle_spacing=choice.spacings[1],
            spiral=bool(old and old.spiral),
            steel=old.steel if old else self.materials[1],
        )

    def most_in_a_row(self, side: float, diameter: Any, hoop: Any = USUAL_HOOP) -> Any:
        gap = np.interp(diameter, self.options.bars, self._gaps)
        return np.floor((side - 2 * (self.cover + hoop) + gap) / (diameter + gap) + 1e-9)

    @cached_property
    def _gaps(self) -> list[float]:
        return [self.rules.least_clear_spacing(size, self.kind) for size in self.options.bars]

    @abstractmethod
    def _sizes(self) -> list[Size]: ...

    @abstractmethod
    def _rows(self, size: Size) -> Floats: ...

    @abstractmethod
    def _section(self, choice: Choice) -> Section: ...
