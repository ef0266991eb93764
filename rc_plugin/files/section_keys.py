"""A designed section as the keys of its table in a project file."""

from collections.abc import Mapping, Sequence
from typing import Any

from rc_plugin.sections.bars import Bar, Hoops, is_us_size
from rc_plugin.sections.section import BAR_SIZE, Section, written_bars
from rc_plugin.sections.wall_parts import Boundary, Leg, WebBars
from rc_plugin.sizing.bar_choices import bar_keys, hoops_notation
from rc_plugin.units import inch, mm

_OF_BARS = ("top", "bottom", "span", "hoops", BAR_SIZE)
_KEPT = ("concrete", "steel", "smooth_bars", "lap", "hooks", "joint_hoops", "wrap")


def section_keys(section: Section, old: Mapping[str, Any]) -> dict[str, Any]:
    """`old` is the table of the section that it replaces, whose materials it keeps."""
    kept = {key: value for key, value in old.items() if key in _KEPT}
    is_us = is_us_size(next(bar.diameter for bar in section.bars if bar.is_free))
    if section.legs:
        return kept | _wall(section.legs, is_us)
    layout, rows = section.layout, _rows(section)
    is_new = written_bars(section.zone()) is not None and section.shape in ("rectangle", "circle")
    if layout is None or not is_new:
        replaced = _OF_BARS if "top" in rows else _OF_BARS[2:]
        rest = {key: value for key, value in old.items() if key not in replaced}
        return rest | rows | {"hoops": hoops_notation(section)}
    sizes = {"width": section.width, "height": section.height}
    if section.shape == "circle":
        kept, sizes = {"shape": "circle"} | kept, {"diameter": 2 * layout.radii[0]}
    if section.turn:  # its rows would be those of other faces
        rows = {"bars_at": _placed(section.bars)}
        rows |= {"span": {"bars_at": _placed(section.span_bars)}} if section.span_bars else {}
    else:
        sizes[layout.inset.key] = layout.inset.distance
    lengths = {key: length_text(size, is_us) for key, size in sizes.items()}
    return kept | lengths | rows | {"hoops": hoops_notation(section)}


def length_text(length: float, is_us: bool) -> str:
    return f"{round(length / inch, 6):.9g} in" if is_us else f"{round(length / mm, 6):.9g} mm"


def web_text(bars: WebBars) -> str:
    return Hoops(bars.diameter, bars.spacing).notation()


def _rows(section: Section) -> dict[str, Any]:
    keys = bar_keys(section, section)
    rows: dict[str, Any] = {key: text for key, text in keys.items() if "." not in key}
    span = {key[5:]: text for key, text in keys.items() if "." in key and text != rows[key[5:]]}
    return rows | ({"span": span} if span else {})


def _placed(bars: Sequence[Bar]) -> list[list[str]]:
    return [[f"{round(own, 12)!r} m" for own in (bar.y, bar.z, bar.diameter)] for bar in bars]


def _wall(legs: Sequence[Leg], is_us: bool) -> dict[str, Any]:
    first = legs[0]
    assert first.cover and isinstance(first.vertical, WebBars)
    assert isinstance(first.horizontal, WebBars)
    webs = {"vertical": web_text(first.vertical), "horizontal": web_text(first.horizontal)}
    shared = {"cover": length_text(first.cover, is_us)} | webs

    def of_boundary(own: Boundary | None) -> dict[str, Any]:
        assert own is not None and isinstance(own.hoops, Hoops)
        sizes = {"length": own.length, "thickness": own.thickness}
        keys = {key: length_text(size, is_us) for key, size in sizes.items() if size}
        return keys | {"bars": own.bars, "hoops": own.hoops.notation(own.hoops.material)}

    if len(legs) == 1 and first.direction[1] > 1 - 1e-12 and first.ends[0] == first.ends[1]:
        sizes = {"length": first.length, "thickness": first.thickness}
        keys = {key: length_text(size, is_us) for key, size in sizes.items()}
        return {"shape": "wall"} | keys | shared | {"boundary": of_boundary(first.ends[0])}
    each = [
        {
            "start": [length_text(own, is_us) for own in leg.start],
            "end": [length_text(own, is_us) for own in leg.end],
            "thickness": length_text(leg.thickness, is_us),
            "start_boundary": of_boundary(leg.ends[0]),
            "end_boundary": of_boundary(leg.ends[1]),
        }
        for leg in legs
    ]
    return {"shape": "wall"} | shared | {"legs": each}
