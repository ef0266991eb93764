"""Sentences and tables as the lines of a terminal."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size

from rc_plugin.tables.table import Table
from rc_plugin.unit_systems import UnitSystem
from rc_plugin.wording import printable

WIDTH = 80
_SIDES = ("demand", "resistance", "unit")


class Said(NamedTuple):
    text: str = ""
    style: str = ""


def wrapped(text: str, style: str = "", indent: int = 0) -> list[Said]:
    """Broken between words, but never between a number and its unit."""
    lines = textwrap.wrap(
        "\xa0".join(map(printable, text.split("\xa0"))),
        WIDTH,
        initial_indent=" " * indent,
        subsequent_indent=" " * (indent + 2 + 2 * bool(indent)),
        break_on_hyphens=False,
        break_long_words=False,
    )
    return [Said(line, style) for line in lines]


def fitted(table: Table, units: UnitSystem) -> Iterator[Said]:
    """Within the width: first without the two sides of a ratio, then with text broken."""
    if _span(_widths(_cells(table, units))) > WIDTH:
        table = table.view("", [key for key in table.keys if key not in _SIDES])
    return grid(table, units, WIDTH)


def grid(table: Table, units: UnitSystem, most: int | None = None) -> Iterator[Said]:
    """Only text is ever broken: a number cut short to fit the screen would mislead."""
    cells = _cells(table, units)
    widths, heads = _widths(cells), len(cells) - len(table.rows)
    shown = table.converted(units)[1]
    texts = [at for at in range(len(widths)) if any(isinstance(r[at], str) for r in shown)]
    while most and texts and _span(widths) > most and max(widths[at] for at in texts) > 12:
        widths[max(texts, key=widths.__getitem__)] -= 1
    for number, row in enumerate(cells):
        parts = [
            [cell] if cell_len(cell) <= width else textwrap.wrap(cell, width)
            for cell, width in zip(row, widths, strict=True)
        ]
        for depth in range(max(map(len, parts))):
            line = [own[depth] if depth < len(own) else "" for own in parts]
            padded = (
                set_cell_size(cell, max(width, cell_len(cell)))
                if at in texts
                else cell.rjust(width)
                for at, (cell, width) in enumerate(zip(line, widths, strict=True))
            )
            yield Said("  ".join(padded).rstrip(), "bold" if number < heads else "")


def _cells(table: Table, units: UnitSystem) -> list[list[str]]:
    names, rows = table.formatted(units)
    heads = [[column.title for column in table.columns], *([names] if any(names) else [])]
    return [list(map(printable, row)) for row in (*heads, *rows)]


def _widths(cells: Sequence[Sequence[str]]) -> list[int]:
    return [max(map(cell_len, column)) for column in zip(*cells, strict=True)]


def _span(widths: Sequence[int]) -> int:
    return sum(widths) + 2 * (len(widths) - 1)
