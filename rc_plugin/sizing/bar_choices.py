"""Real bars and hoops that give a section a required amount of steel.

Every choice is made in the engineer's notation and laid out as if typed, so that what is printed
can be pasted.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice, product

from rc_plugin.capacity.bar_fit import bar_fit
from rc_plugin.capacity.rules import Rules
from rc_plugin.errors import InputError
from rc_plugin.sections.bars import (
    Hoops,
    bar_area,
    counted,
    is_us_size,
    parse_bars,
    parse_layers,
    size_name,
)
from rc_plugin.sections.layouts import FACED_SHAPES, Layout
from rc_plugin.sections.section import BAR_SIZE, Section, rewritten, usual_steel, written_bars
from rc_plugin.units import inch, mm

_METRIC = tuple(size * mm for size in (12, 14, 16, 18, 20, 22, 25, 28, 32))
_US = tuple(parse_bars(f"1#{size}", "")[0] for size in range(4, 12))
_METRIC_HOOPS = tuple(size * mm for size in (8, 10, 12, 14, 16))
_US_HOOPS = tuple(parse_bars(f"1#{size}", "")[0] for size in (3, 4, 5))
_WIDEST_SPACING = 300 * mm
_PRICE_OF_A_BAR = 30 * mm**2  # so that a little more area is preferred to many more bars
_MOST_ADDED = 8  # bars on each face, or in each quarter, of a column
_FACES = ("top", "bottom")
_NONE = "0Ø12"  # an emptied row, in a form that can be pasted

Rows = dict[str, str]


@dataclass(frozen=True)
class BarChooser:
    """For one zone of a section. `member` is the kind whose rules of spacing hold.

    `by_faces` chooses the top and the bottom apart, as for a beam.
    """

    given: Section
    rules: Rules
    member: str
    by_faces: bool

    def cheapest(self, scale: float, hoops: Hoops | None) -> Section | None:
        """With `scale` times the free bars' area, in these hoops; None if no real bars fit.

        A column keeps one diameter and, where they fit, at least its number of bars, since its
        hoops hold them. Bars that were given by position keep their places.
        """
        if self.given.legs:  # a wall's web and its boundary elements cannot take one size
            return None
        if self._layout is None:
            choices = self._resized(scale)
        elif self.by_faces and self._layout.shape in FACED_SHAPES:
            choices = self._faces(self._layout, scale, hoops)
        else:
            choices = self._even(self._layout, scale, hoops)
        return next(filter(None, (self.built(rows, hoops) for rows in choices)), None)

    def built(self, rows: Mapping[str, str], hoops: Hoops | None) -> Section | None:
        """None unless the bars keep their clear spacing, and their cover or the given one."""
        try:
            section = rewritten(self.given, rows, hoops=hoops)
        except InputError:
            return None
        spacing, cover = bar_fit(section, self.rules, self.member)
        lacking = min(bar_fit(self.given, self.rules, self.member).cover.spare, 0.0)
        return section if spacing.spare >= 0 and cover.spare >= lacking else None

    @cached_property
    def _layout(self) -> Layout | None:
        return None if written_bars(self.given) is None else self.given.layout

    @cached_property
    def _sizes(self) -> tuple[float, ...]:
        first = next(bar for bar in self.given.bars if bar.is_free)
        return _US if is_us_size(first.diameter) else _METRIC

    def _resized(self, scale: float) -> Iterator[Rows]:
        areas = [bar.area for bar in self.given.bars if bar.is_free]
        for size in self._sizes:
            if len(areas) * bar_area(size) >= scale * sum(areas):
                yield {BAR_SIZE: counted([size] * len(areas))}

    def _faces(self, layout: Layout, scale: float, hoops: Hoops | None) -> Iterator[Rows]:
        faces = [face for face in _FACES if _count(layout.rows.get(face, ""))]
        each = [self._face(layout, face, scale * _area(layout.rows[face]), hoops) for face in faces]
        # Each face is tried beside the other's lightest bars, which spares trying all pairs.
        light = {
            face: counted([self._sizes[0]] * min(_count(layout.rows[face]), 2)) for face in faces
        }
        for index, face in enumerate(faces):
            fitting = (text for text in each[index] if self.built(light | {face: text}, hoops))
            each[index] = list(islice(fitting, 1))
        for texts in product(*each):
            yield dict(zip(faces, texts, strict=True))

    def _face(self, layout: Layout, face: str, needed: float, hoops: Hoops | None) -> list[str]:
        """One layer before two, then the cheapest."""
        fewest, choices = _fewest(layout, face, hoops), []
        for size in self._sizes:
            count = max(math.ceil(needed / bar_area(size) - 1e-9), fewest)
            if layers := self._layers(layout, face, size, count, hoops):
                choices.append((len(layers), _price(sum(layers), size), _text(layers, size)))
        return [text for _, _, text in sorted(choices)]

    def _layers(
        self, layout: Layout, face: str, size: float, count: int, hoops: Hoops | None
    ) -> list[int]:
        """Empty where two layers are too few."""
        gap = self.rules.least_clear_spacing(size, self.member)
        most = layout.most_in_a_layer(face, size, hoops, gap)
        if count <= most:
            return [count]
        inner = max(count - most, 2)
        return [max(count - inner, inner), inner] if inner <= most else []

    def _even(self, layout: Layout, scale: float, hoops: Hoops | None) -> Iterator[Rows]:
        """Bars of one size, with as many added to each face or quarter."""
        needed, choices = scale * sum(bar.area for bar in layout.bars(hoops)), []
        is_faced = layout.shape in FACED_SHAPES
        given = {key: _count(layout.rows.get(key, "")) for key in layout.keys}
        floors = {key: min(n, 1) for key, n in given.items()}
        floors |= {key: _fewest(layout, key, hoops) for key in _FACES if given.get(key)}
        fewest = 0 if scale <= 1 and self.built({}, hoops) else -_MOST_ADDED
        for added, size in product(range(fewest, _MOST_ADDED + 1), self._sizes):
            if is_faced:
                counts = {key: max(n + added, floors[key]) for key, n in given.items()}
            else:
                counts = {key: n and max(n + 4 * added, min(n, 6)) for key, n in given.items()}
                counts |= {key: n for key, n in given.items() if key == "inner_bars" and added > 0}
            total = sum(counts.values()) + counts.get("sides", 0)
            if total * bar_area(size) < needed * (1 - 1e-9):
                continue
            rows = {
                key: self._layers(layout, key, size, n, hoops) if key in _FACES else [n]
                for key, n in counts.items()
            }
            if all(rows.values()):
                # In a jacket or round a profile, further bars are hard to pass through a joint.
                is_more = added > 0 and self.given.shape == "combined"
                rank = max(map(len, rows.values())), max(-added, 0), is_more, _price(total, size)
                choices.append((rank, {key: _text(row, size) for key, row in rows.items()}))
        return (rows for _, rows in sorted(choices, key=lambda choice: choice[0]))


def stronger_hoops(hoops: Hoops) -> list[Hoops]:
    """From the lightest up: the same legs, one spacing, and neither thinner nor further apart."""
    is_us = is_us_size(hoops.diameter)
    thicker = [size for size in (_US_HOOPS if is_us else _METRIC_HOOPS) if size > hoops.diameter]
    choices = [
        replace(hoops.at_ends, diameter=size, spacing=spacing)
        for size in (hoops.diameter, *thicker)
        for spacing in spacings_up_to(hoops, hoops.spacing)
    ]
    return sorted(choices, key=lambda own: (round(own.leg_area / own.spacing, 12), own.diameter))


def spacings_up_to(hoops: Hoops, most: float) -> list[float]:
    """`most`, then the round ones below it down to three steps."""
    step = inch if is_us_size(hoops.diameter) else 25 * mm
    return [most, *(count * step for count in range(math.ceil(most / step - 1e-6) - 1, 2, -1))]


def bar_keys(section: Section, given: Section) -> Rows:
    """The keys of a project file that turn the given section's bars into these."""
    keys: Rows = {}
    for prefix in ("", "span.") if section.span_bars is not None else ("",):
        old, new = (_rows(own.zone(span_bars=bool(prefix))) for own in (given, section))
        keys |= {prefix + key: new.get(key, "") for key in old | new}
    return keys


def bars_notation(keys: Rows) -> str:
    """Each key with its value. The `bars` of a shape that has no other row need no key."""
    if list(keys) == ["bars"]:
        return keys["bars"]
    return ", ".join(f"{key} {text or _NONE}" for key, text in keys.items())


def hoops_notation(section: Section) -> str:
    if section.hoops is None or section.legs:
        return ""
    return section.hoops.notation(usual_steel(section))


def _rows(zone: Section) -> Rows:
    if zone.layout and written_bars(zone) is not None:
        return {
            key: "/".join(map(counted, parse_layers(zone.layout.rows[key], key)))
            for key in zone.layout.keys
            if _count(zone.layout.rows.get(key, ""))
        }
    return {BAR_SIZE: counted(bar.diameter for bar in zone.bars if bar.is_free)}


def _fewest(layout: Layout, face: str, hoops: Hoops | None) -> int:
    """A bar for each leg of the hoops and no wide gaps, as far as the given row has them."""
    legs = math.ceil(hoops.legs_z if hoops else 2)
    spread = layout.most_in_a_layer(face, 0.0, hoops, _WIDEST_SPACING) + 1
    return min(max(legs, spread), len(parse_layers(layout.rows[face], face)[0]))


def _count(text: str) -> int:
    return sum(map(len, parse_layers(text, "")))


def _area(text: str) -> float:
    return sum(map(bar_area, chain(*parse_layers(text, ""))))


def _text(layers: list[int], size: float) -> str:
    return "/".join(f"{count}{size_name(size)}" for count in layers if count)


def _price(count: int, size: float) -> float:
    return count * (bar_area(size) + _PRICE_OF_A_BAR)
