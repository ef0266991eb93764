"""The parts of a wall section in a project file."""

from collections.abc import Callable
from typing import Annotated, Any

from pydantic import BeforeValidator

from rc_plugin.errors import InputError
from rc_plugin.files.quantities import Length
from rc_plugin.files.schema.hoops import HoopsField
from rc_plugin.files.schema.table import Table, made, made_each
from rc_plugin.sections.section import Section
from rc_plugin.sections.wall_parts import Boundary, Leg, WebBars


class WebBarsTable(Table):
    diameter: Length
    spacing: Length
    curtains: int = 2

    def make(self) -> WebBars:
        return WebBars(**self.given())


def _web_bars_table(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    bars = WebBars.parse(value)
    sizes = {"diameter": f"{bars.diameter!r} m", "spacing": f"{bars.spacing!r} m"}
    return sizes | {"curtains": bars.curtains}


WebBarsField = Annotated[
    WebBarsTable, BeforeValidator(_web_bars_table, json_schema_input_type=str | dict)
]


class BoundaryTable(Table):
    """A boundary element, which reaches `length` from the end of its leg."""

    length: Length
    bars: str | None = None
    hoops: HoopsField | None = None
    thickness: Length | None = None
    axis_distance: Length | None = None
    cover: Length | None = None

    def make(self) -> Boundary:
        return Boundary(**self.given("hoops"), hoops=made(self.hoops, "hoops"))


class LegTable(Table):
    """A straight part of a wall, along its centre line."""

    start: tuple[Length, Length]
    end: tuple[Length, Length]
    thickness: Length
    vertical: WebBarsField | None = None
    horizontal: WebBarsField | None = None
    start_boundary: BoundaryTable | None = None
    end_boundary: BoundaryTable | None = None
    axis_distance: Length | None = None
    cover: Length | None = None

    def make(self) -> Leg:
        options = _with_parts(self.given())
        ends = options.pop("start_boundary", None), options.pop("end_boundary", None)
        return Leg(**options, boundaries=ends if any(ends) else None)


def wall_maker(options: dict[str, Any]) -> tuple[Callable[..., Section], dict[str, Any]]:
    """The constructor that a wall's keys ask for, and its arguments."""
    if "bars" in options:
        raise InputError("a wall's bars are given by vertical, boundary and bars_at.", "bars")
    if "legs" not in options:
        return Section.wall, _with_parts(options)
    legs = made_each(options["legs"], "legs", LegTable.make)
    return Section.wall_of_legs, _with_parts(options) | {"legs": legs}


def _with_parts(options: dict[str, Any]) -> dict[str, Any]:
    return {
        key: made(value, key) if isinstance(value, Table) else value
        for key, value in options.items()
    }
