"""Sections in a project file."""

import inspect
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator

from rc_plugin.errors import InputError, choice, located
from rc_plugin.files.drawings import read_dxf
from rc_plugin.files.quantities import Area, Length, Number
from rc_plugin.files.schema.existing import WrapTable
from rc_plugin.files.schema.hoops import HoopsField
from rc_plugin.files.schema.materials import ConcreteField, MaterialsTable, SteelField
from rc_plugin.files.schema.table import OneOrMore, ProjectPath, Table, call_with, look_up, made
from rc_plugin.files.schema.walls import BoundaryTable, LegTable, WebBarsField, wall_maker
from rc_plugin.materials.grades import Concrete, Steel
from rc_plugin.sections.bars import Bar, Hoops
from rc_plugin.sections.section import BAR_SIZE, END_SHARE, Section, rewritten, usual_steel
from rc_plugin.sections.shapes import as_hoops

_CONCRETE = ("rectangle", "circle", "ring", "tee", "ell", "i_shape", "stadium", "box", "polygon")
_PROFILES = ("steel_i", "steel_tube", "steel_box", "steel_polygon")
SHAPES = (*_CONCRETE, *_PROFILES, "combined", "dxf", "wall")
_OTHER_NAMES = {"T": "tee", "L": "ell", "I": "i_shape"}
_DETAILS = ("smooth_bars", "lap", "hooks", "joint_hoops", "wrap")
_ROWS = ("top", "bottom", "sides", "bars", "inner_bars")
Point = tuple[Length, Length]


class BarTable(Table):
    y: Length
    z: Length
    diameter: Length | None = None
    area: Area | None = None
    steel: SteelField | None = None
    prestrain: Number | None = None
    existing: bool | None = None

    def make(self) -> Bar:
        return Bar(**self.given("steel"), steel=made(self.steel, "steel"))


def _bar_table(value: Any) -> Any:
    if isinstance(value, list) and len(value) == 3:
        return dict(zip(("y", "z", "diameter"), value, strict=True))
    return value


BarAt = Annotated[BarTable, BeforeValidator(_bar_table, json_schema_input_type=list | dict)]


class SpanTable(Table):
    """The bars that differ between the ends of a member; the others run through."""

    top: str | None = None
    bottom: str | None = None
    sides: str | None = None
    bars: str | None = None
    inner_bars: str | None = None
    bars_at: list[BarAt] | None = None
    bar_size: str | None = None
    end_share: Number = END_SHARE


class SectionTable(Table):
    """The keys are the arguments of the `Section` constructor that `shape` names."""

    shape: str = "rectangle"
    width: Length | None = None
    height: Length | None = None
    diameter: Length | None = None
    thickness: Length | None = None
    web_width: Length | None = None
    flange_thickness: Length | None = None
    cells: int | None = None
    outline: list[Point] | None = None
    holes: list[list[Point]] | None = None
    concrete: ConcreteField | None = None
    steel: SteelField | None = None
    cover: Length | None = None
    axis_distance: Length | None = None
    top: str | None = None
    bottom: str | None = None
    sides: str | None = None
    bars: str | None = None
    inner_bars: str | None = None
    bars_at: list[BarAt] = []
    bar_size: str | None = None
    span: SpanTable | None = None
    hoops: HoopsField | None = None
    form: str | None = None
    length: Length | None = None
    legs: list[LegTable] | None = None
    vertical: WebBarsField | None = None
    horizontal: WebBarsField | None = None
    boundary: BoundaryTable | None = None
    corner: BoundaryTable | None = None
    file: ProjectPath | None = None
    unit: str | None = None
    layers: OneOrMore[str] | None = None
    materials: dict[str, OneOrMore[str]] | None = None
    parts: list[str] | None = None
    centre: Point | None = None
    smooth_bars: bool | None = None
    lap: Length | None = None
    hooks: int | None = None
    joint_hoops: bool | None = None
    wrap: WrapTable | None = None

    def make(self, materials: MaterialsTable, earlier: Mapping[str, Section]) -> Section:
        details = {key: getattr(self, key) for key in _DETAILS} | {"wrap": made(self.wrap, "wrap")}
        section = self._at_ends(materials, earlier).with_details(**details)
        if self.span is None:
            return section
        changed = {key: bars for key, bars in self.span if key != "end_share" and bars is not None}
        with located("span"):
            if not changed:
                raise InputError('needs the bars that differ from the ends, such as top = "2Ø16".')
            span = self.model_copy(update=changed)._at_ends(materials, earlier)
            return section.with_span(span, end_share=self.span.end_share)

    def _at_ends(self, materials: MaterialsTable, earlier: Mapping[str, Section]) -> Section:
        shape = choice(self.shape, [*SHAPES, *_OTHER_NAMES], "shape")
        shape = _OTHER_NAMES.get(shape, shape)
        shared = "shape", "bars_at", BAR_SIZE, "centre", "steel", "span", *_DETAILS
        options = self.given(*shared, "concrete", "hoops")
        steel = made(self.steel, "steel") or made(materials.steel, "steel")
        if shape == "combined":
            keys = self.given(*shared, "hoops", *_ROWS)
            names = call_with(lambda parts: parts, keys, "a combined section")
            parts = [look_up(name, earlier, "earlier section", "parts") for name in names]
            section = self._with_own_rows(Section.combine(*parts))
        else:
            make = _from_drawing if shape == "dxf" else getattr(Section, shape)
            if shape == "wall":
                make, options = wall_maker(options)
            concrete = made(self.concrete, "concrete")
            if "concrete" in inspect.signature(make).parameters:
                concrete = concrete or made(materials.concrete, "concrete")
            elif self.steel is None:
                steel = None  # the default is that of bars, which a profile must not take
            extras = {"concrete": concrete, "steel": steel, "hoops": made(self.hoops, "hoops")}
            if shape == "polygon" and self.bars:
                raise InputError("a polygon's bars are given by position, in bars_at.", "bars")
            section = call_with(
                make, options | {k: v for k, v in extras.items() if v}, f"a {shape}"
            )
        if self.bars_at:
            bars = [made(bar, f"bars_at[{index + 1}]") for index, bar in enumerate(self.bars_at)]
            try:
                section = section.with_bars(bars, steel=steel)
            except InputError as error:
                raise InputError(error.cause, error.place.replace("bars", "bars_at")) from None
        if self.bar_size:
            section = rewritten(section, {BAR_SIZE: self.bar_size})
        return section.moved(*self.centre) if self.centre else section

    def _with_own_rows(self, combined: Section) -> Section:
        """Bars and hoops that take the place of those of the part that a design may change."""
        rows = {key: text for key, text in self if key in _ROWS and text is not None}
        hoops = as_hoops(made(self.hoops, "hoops"), usual_steel(combined))
        return rewritten(combined, rows, hoops=hoops) if rows or hoops else combined


def _from_drawing(
    file: Path,
    concrete: Concrete,
    steel: Steel | None = None,
    hoops: Hoops | None = None,
    unit: str | None = None,
    layers: list[str] | None = None,
    materials: dict[str, list[str]] | None = None,
) -> Section:
    with located("file", ": "):
        return read_dxf(
            file,
            concrete=concrete,
            steel=steel,
            hoops=hoops,
            unit=unit,
            layers=layers,
            materials=materials,
        )
