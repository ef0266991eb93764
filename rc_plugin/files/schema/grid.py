"""The short form of a frame in a project file."""

from collections.abc import Mapping
from typing import Any

from rc_plugin.errors import located
from rc_plugin.files.quantities import Length, LineLoad, Number, Unread, read_quantity
from rc_plugin.files.schema.existing import InfillTable
from rc_plugin.files.schema.frame import PlacedWallTable
from rc_plugin.files.schema.table import OneOrMore, Table, look_up, made_each
from rc_plugin.frames.frame import Frame
from rc_plugin.frames.grid import grid_frame
from rc_plugin.frames.grid_plan import Cantilever, GridChange
from rc_plugin.sections.section import Section
from rc_plugin.unit_systems import LINE_LOAD, STRESS, Dimension, UnitSystem


class _PartTable(Table):
    """Some bays, and what differs in them."""

    storeys: OneOrMore[int] | None = None
    x_bays: OneOrMore[int] | None = None
    y_bays: OneOrMore[int] | None = None
    beams: str | None = None
    dead: Unread = None
    live: Unread = None

    def options(
        self, sections: Mapping[str, Section], load: Dimension, units: UnitSystem
    ) -> dict[str, Any]:
        options = self.given()
        for key in options.keys() & {"columns", "beams"}:
            options[key] = look_up(options[key], sections, "section", key)
        for key in options.keys() & {"dead", "live"}:
            with located(key):
                options[key] = read_quantity(options[key], load, units)
        return options


class ChangeTable(_PartTable):
    x_lines: OneOrMore[int] | None = None
    y_lines: OneOrMore[int] | None = None
    columns: str | None = None
    turned: bool | None = None
    omit: str | None = None
    slab_thickness: Length | None = None
    slab_bars: str | None = None


class CantileverTable(_PartTable):
    side: str
    length: Length
    balcony: bool = False


class GridTable(Table):
    """The keys are the arguments of `grid_frame`."""

    bays_x: list[Length]
    bays_y: list[Length] = []
    storeys: list[Length]
    columns: OneOrMore[str] | None = None
    beams: OneOrMore[str] | None = None
    dead: OneOrMore[Unread] = [0]
    live: OneOrMore[Unread] = [0]
    live_factor: Number = 0.3
    facade: OneOrMore[LineLoad] = [0]
    slab_thickness: OneOrMore[Length] | None = None
    slab_bars: str | None = None
    setbacks: dict[int, OneOrMore[int]] = {}
    changes: list[ChangeTable] = []
    cantilevers: list[CantileverTable] = []
    walls: list[PlacedWallTable] = []
    supports: str = "fixed"
    diaphragms: bool = True
    infills: list[InfillTable] = []

    def make(self, sections: Mapping[str, Section], units: UnitSystem, cracked: float) -> Frame:
        options: dict[str, Any] = dict(self)
        options["infills"] = made_each(self.infills, "infills", InfillTable.make)
        load = STRESS if self.bays_y else LINE_LOAD
        for key in ("columns", "beams"):
            if options[key] is not None:
                options[key] = [look_up(name, sections, "section", key) for name in options[key]]
        for key in ("dead", "live"):
            with located(key):
                options[key] = [read_quantity(value, load, units) for value in options[key]]
        for key in ("columns", "beams", "dead", "live", "facade", "slab_thickness"):
            if options[key] is not None and len(options[key]) == 1:
                options[key] = options[key][0]
        options["changes"] = made_each(
            self.changes, "changes", lambda part: GridChange(**part.options(sections, load, units))
        )
        options["cantilevers"] = made_each(
            self.cantilevers,
            "cantilevers",
            lambda part: Cantilever(**part.options(sections, load, units)),
        )
        options["walls"] = made_each(self.walls, "walls", lambda wall: wall.make(sections))
        return grid_frame(**options, cracked=cracked)
