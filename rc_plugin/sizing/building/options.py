"""What a design may choose from, what things cost, and how members are grouped."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rc_plugin.arrays import assign
from rc_plugin.errors import InputError, between, choice, located, whole
from rc_plugin.materials.grades import STEEL_DENSITY, Concrete, Steel, as_concrete, as_steel
from rc_plugin.sections.bars import is_us_size, parse_bars
from rc_plugin.unit_systems import plausible_length
from rc_plugin.units import inch, ksi, mm

RANGES = ("column_sides", "beam_widths", "beam_heights", "wall_thicknesses")
COLUMN_GROUPS = ("storey", "position", "line")
BEAM_GROUPS = ("storey", "direction", "position", "line")
_MOST_STEPS = 200
_DEFAULTS: dict[str, tuple[Any, Any]] = {  # metric and American
    "column_sides": ((300 * mm, 1000 * mm), (12 * inch, 40 * inch)),
    "beam_widths": ((250 * mm, 600 * mm), (10 * inch, 24 * inch)),
    "beam_heights": ((350 * mm, 1000 * mm), (14 * inch, 40 * inch)),
    "wall_thicknesses": ((200 * mm, 600 * mm), (8 * inch, 24 * inch)),
    "step": (50 * mm, 2 * inch),
    "bars": (("Ø12", "Ø14", "Ø16", "Ø20", "Ø25", "Ø28"), ("#5", "#6", "#7", "#8", "#9", "#10")),
    "hoops": (("Ø8", "Ø10", "Ø12"), ("#3", "#4", "#5")),
    "spacing_step": (25 * mm, inch),
    "concrete": ("C30/37", 4 * ksi),
    "steel": ("B500C", "Grade 60"),
}


@dataclass(frozen=True, kw_only=True)
class DesignOptions:
    """The keyword arguments of `design`, and the keys of [design]. Make one with `of`."""

    column_sides: Sequence[float]
    beam_widths: Sequence[float]
    beam_heights: Sequence[float]
    wall_thicknesses: Sequence[float]
    step: float
    bars: Sequence[Any]
    hoops: Sequence[Any]
    spacing_step: float
    concrete: Any  # of members that have no section yet
    steel: Any
    cover: float | None = None
    span_to_depth: float = 16.0
    square_columns: bool = False
    concrete_price: float = 150.0  # of a cubic metre
    steel_price: float = 1200.0  # of a tonne
    section_price: float = 0.005  # of one more section or size, as a share of the whole cost
    storeys_per_group: int | None = None
    group_columns: str = "position"
    group_beams: str = "position"
    fixed: Collection[int | str] = ()
    keep_sizes: Collection[int | str] | bool = ()
    effort: float = 1.0

    @classmethod
    def of(cls, given: dict[str, Any], *, is_us: bool) -> "DesignOptions":
        """What is not given is metric or American, as the bars in stock are if those are given."""
        given = {key: value for key, value in given.items() if value is not None}
        for key in given:
            if key not in cls.__dataclass_fields__:
                choice(key, cls.__dataclass_fields__, "option")
        if "bars" in given:
            is_us = is_us_size(_diameters(given["bars"], "bars")[0])
        return cls(**{key: pair[is_us] for key, pair in _DEFAULTS.items()} | given)

    def __post_init__(self) -> None:
        assign(
            self,
            step=plausible_length(self.step, 5 * mm, 0.5, "step"),
            spacing_step=plausible_length(self.spacing_step, 5 * mm, 0.1, "spacing_step"),
            bars=_diameters(self.bars, "bars"),
            hoops=_diameters(self.hoops, "hoops"),
            group_columns=choice(self.group_columns, COLUMN_GROUPS, "group_columns"),
            group_beams=choice(self.group_beams, BEAM_GROUPS, "group_beams"),
            span_to_depth=between(self.span_to_depth, 4, 100, "span_to_depth"),
            concrete_price=between(self.concrete_price, 1e-6, 1e12, "concrete_price"),
            steel_price=between(self.steel_price, 1e-6, 1e12, "steel_price"),
            section_price=between(self.section_price, 0, 0.2, "section_price"),
            effort=between(self.effort, 0.01, 100, "effort"),
        )
        assign(self, **{name: self._range(name) for name in RANGES})
        with located("concrete"):
            assign(self, concrete=as_concrete(self.concrete))
        with located("steel"):
            assign(self, steel=as_steel(self.steel))
        if self.cover is not None:
            assign(self, cover=plausible_length(self.cover, 10 * mm, 0.1, "cover"))
        if self.storeys_per_group is not None:
            whole(self.storeys_per_group, 1, 1000, "storeys_per_group")

    @property
    def materials(self) -> tuple[Concrete, Steel]:
        return self.concrete, self.steel

    @property
    def is_us(self) -> bool:
        return is_us_size(self.bars[0])

    def ladder(self, name: str) -> list[float]:
        """The sizes in one of the ranges."""
        least, most, step = getattr(self, name)
        return [round(size, 9) for size in np.arange(least, most + 1e-6, step).tolist()]

    @property
    def spacings(self) -> list[float]:
        """Of hoops and of a wall's bars."""
        least, most = (2 * inch, 16 * inch) if self.is_us else (50 * mm, 400 * mm)
        steps = np.arange(np.ceil(least / self.spacing_step - 1e-6), 1000) * self.spacing_step
        return [round(own, 9) for own in steps[steps < most + 1e-6].tolist()]

    def cost(self, concrete: Any, steel: Any) -> Any:
        """Of volumes of concrete and of steel."""
        return self.concrete_price * concrete + self.steel_price * STEEL_DENSITY * steel

    def _range(self, name: str) -> tuple[float, float, float]:
        given = np.atleast_1d(getattr(self, name)).tolist()
        if not 1 <= len(given) <= 3:
            raise InputError("must be the least size and the greatest, and perhaps a step.", name)
        least, most = (plausible_length(size, 0.12, 4.0, name) for size in (given * 2)[:2])
        step = plausible_length(given[2], 5 * mm, 2.0, name) if given[2:] else self.step
        if most < least:
            raise InputError("must give the least size first.", name)
        if most - least > _MOST_STEPS * step:
            raise InputError(f"has more than {_MOST_STEPS} steps. Narrow it.", name)
        return least, most, step


def _diameters(given: Any, place: str) -> tuple[float, ...]:
    """From lengths, or from sizes such as "Ø16" and "#5"."""
    found = set()
    for size in given if isinstance(given, list | tuple | np.ndarray) else [given]:
        if isinstance(size, str):
            try:
                (size,) = parse_bars(f"1 {size}", place)
            except ValueError:
                cause = f'cannot read "{size}". Write sizes as ["Ø12", "Ø16"] or ["#5", "#6"].'
                raise InputError(cause, place) from None
        found.add(plausible_length(size, 4 * mm, 25 * mm if place == "hoops" else 60 * mm, place))
    if not 1 <= len(found) <= 12:
        raise InputError("needs 1 to 12 diameters.", place)
    return tuple(sorted(found))
