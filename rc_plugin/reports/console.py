"""A summary in the terminal: on one screen, in full, or as one of its sheets."""

from collections.abc import Iterable, Iterator

from rich.console import Console
from rich.text import Text

from rc_plugin.reports.one_screen import KINDS, cautions, colour_of, one_screen
from rc_plugin.reports.screen_text import Said, grid, wrapped
from rc_plugin.reports.sheets.book import Sheet
from rc_plugin.reports.sheets.lines import FAILS, GIVEN, HEADING, PART, STEP
from rc_plugin.reports.summary import Summary
from rc_plugin.tables.findings import failures_table, kinds_table
from rc_plugin.wording import printable


class Screen:
    def __init__(self, console: Console) -> None:
        self._console = console

    def show(self, summary: Summary, *, details: bool = False) -> None:
        brief = None if details else summary.brief
        self._say(one_screen(summary, brief) if brief else _in_full(summary))

    def explain(self, sheet: Sheet, summary: Summary) -> None:
        """With the verdict on the whole, which the exit status tells."""
        outcome = summary.brief.outcome if summary.brief else summary.verdict
        last = wrapped(outcome, colour_of(summary))
        self._say([*_explained(sheet), Said(), *cautions(summary), *last])

    def _say(self, lines: Iterable[Said]) -> None:
        for text, style in lines:
            self._console.print(Text(printable(text), style), soft_wrap=True)


def _explained(sheet: Sheet) -> Iterator[Said]:
    yield from wrapped(f"{sheet.name} {sheet.outcome}", "bold")
    for name, text in sheet.facts:
        yield from wrapped(f"{name}: {text}")
    for style, cells in sheet.lines:
        if style == HEADING:
            yield from (Said(), *wrapped(cells[0], "bold"))
        elif style == PART:
            yield from wrapped(cells[0], "italic", indent=1)
        elif style == GIVEN:
            yield from wrapped(cells[0], "dim", indent=2)
        elif style == STEP:
            meaning = f" ({cells[4]})" if cells[4] else ""
            yield from wrapped(" = ".join(dict.fromkeys(cells[:4])) + meaning, indent=2)
        else:
            name, *working, ratio, clause = cells
            word, colour = ("FAILS", "red") if style == FAILS else ("holds", "green")
            yield from wrapped(f"{name}: {'; '.join(dict.fromkeys(working))}", indent=2)
            yield from wrapped(f"ratio\xa0{ratio}, {word} [{clause}]", colour, indent=4)


def _in_full(summary: Summary) -> Iterator[Said]:
    yield Said(summary.title, "bold")
    kinds = kinds_table(summary.findings).view("Checks", KINDS)
    failures = [failures_table(summary.findings)] if summary.brief else []
    for table in (*summary.tables, *(own for own in (kinds, *failures) if own.rows)):
        yield from (Said(), Said(table.title, "bold"), *grid(table, summary.units))
    yield from (Said(), *map(Said, summary.remarks))
    if summary.brief:
        yield from (Said(f"Assumed: {own}", "dim") for own in summary.assumptions)
    yield from (Said(f"Warning: {own}", "yellow") for own in summary.warnings)
    yield from (Said(f"Not checked: {own}", "dim") for own in summary.not_checked)
    yield Said(summary.verdict, colour_of(summary))
