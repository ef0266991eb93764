"""The tables of a building's design."""

from rc_plugin.sections.bars import Hoops
from rc_plugin.sections.section import Section
from rc_plugin.sections.wall_parts import WebBars
from rc_plugin.sizing.bar_choices import bar_keys, bars_notation, hoops_notation
from rc_plugin.sizing.building.result import BuildingDesign
from rc_plugin.tables.columns import KIND, MEMBER, SECTION, TAG, notes_table
from rc_plugin.tables.dispatch import tabulate
from rc_plugin.tables.findings import RATIO
from rc_plugin.tables.table import Cell, Column, Table
from rc_plugin.unit_systems import LENGTH, UnitSystem
from rc_plugin.units import ft, g, lbf

_SECTION = [
    SECTION,
    Column("width", "Width", LENGTH),
    Column("height", "Height", LENGTH),
    Column("bars", "Bars"),
    Column("span_bars", "In the span"),
    Column("hoops", "Hoops"),
]


@tabulate.register
def _tables(result: BuildingDesign) -> list[Table]:
    notes = notes_table(blocked=result.blocked, not_checked=result.verification.not_checked)
    return [
        quantities_table(result, UnitSystem()),
        sections_table(result),
        groups_table(result),
        notes,
    ]


def quantities_table(result: BuildingDesign, units: UnitSystem) -> Table:
    volume, mass = (
        (("yd³", (3 * ft) ** 3), ("lb", lbf / g)) if units.is_us else (("m³", 1), ("t", 1))
    )
    amounts, options = result.quantities, result.options
    rows: list[list[Cell]] = [
        [name, amount / size, unit, amount * price]
        for name, amount, (unit, size), price in (
            ("concrete", amounts.concrete, volume, options.concrete_price),
            ("bars", amounts.bars, mass, options.steel_price),
            ("hoops", amounts.hoops, mass, options.steel_price),
            ("steel profiles", amounts.profiles, mass, options.steel_price),
        )
        if amount
    ]
    rows.append(["in all", "", "", result.cost])
    if result.box_cost is not None:
        rows.append(["on the box of peaks", "", "", result.box_cost])
    columns = [Column("item", "Item"), Column("amount", "Amount"), Column("unit", "Unit")]
    return Table("Quantities and cost", [*columns, Column("cost", "Cost", style=",.0f")], rows)


def sections_table(result: BuildingDesign) -> Table:
    rows = [described(section) for section in result.distinct_sections]
    return Table("Sections", _SECTION, rows)


def groups_table(result: BuildingDesign) -> Table:
    columns = [
        Column("group", "Group"),
        SECTION,
        Column("size_by", "Size by"),
        Column("bars_by", "Bars by"),
        Column("hoops_by", "Hoops by"),
        Column("worst", "Worst finding"),
        RATIO,
    ]
    rows: list[list[Cell]] = [
        [
            *(group.label, group.section.label, group.size_by, group.bars_by, group.hoops_by),
            *((group.worst.label, group.worst.ratio) if group.worst else (None, None)),
        ]
        for group in result.groups
    ]
    return Table("What governed each group", columns, rows)


def schedule_table(result: BuildingDesign) -> Table:
    """Every element of the groups, with the length over which its hoops are close."""
    structure, subject = result.verification.response.structure, result.verification._building.first
    assert subject.critical_lengths is not None
    rows: list[list[Cell]] = []
    for group in result.groups:
        cells, hoops = described(group.section), group.section.hoops
        for tag in group.tags:
            element, close = structure.element_index(tag), None
            if hoops and hoops.middle_spacing:
                critical = subject.critical_lengths[subject.anatomy.member_of[element]]
                close = hoops.end_length or float(critical)
            length = float(structure.lengths[element])
            rows.append([tag, structure.name(tag), group.kind, group.label, length, *cells, close])
    columns = [
        TAG,
        MEMBER,
        KIND,
        Column("group", "Group"),
        Column("length", "Length", LENGTH),
        *_SECTION,
        Column("close_hoops", "Close hoops from each face", LENGTH),
    ]
    return Table("Schedule of members and bars", columns, rows)


def described(section: Section) -> list[Cell]:
    """Its name, its size, its bars at the ends and in the span, and its hoops."""
    size: list[Cell] = [section.label, round(section.width, 9), round(section.height, 9)]
    if section.legs:
        return [*size, *_of_a_wall(section)]
    keys = bar_keys(section, section) if section.is_designable else {}
    ends = {key: text for key, text in keys.items() if "." not in key}
    span = {key[5:]: text for key, text in keys.items() if "." in key}
    return [*size, bars_notation(ends), bars_notation(span), hoops_notation(section)]


def _of_a_wall(section: Section) -> list[Cell]:
    leg = max(section.legs, key=lambda own: own.length)
    vertical, horizontal = (
        [f"{way} {Hoops(own.diameter, own.spacing).notation()}"] if isinstance(own, WebBars) else []
        for way, own in (("vertical", leg.vertical), ("horizontal", leg.horizontal))
    )
    if (end := leg.ends[0] or leg.ends[1]) and end.bars:
        vertical.append(f"ends {end.bars} over {end.length:.3g} m")
    if end and isinstance(end.hoops, Hoops):
        horizontal.append(f"hoops {end.hoops.notation(end.hoops.material)}")
    return [", ".join(vertical), "", ", ".join(horizontal)]
