"""A check on one screen. Where it is too long, what matters least gives way first.

Each kind that fails keeps its row. Warnings, gaps and whatever qualifies a pass are never cut: if
those alone are too many, the screen runs over.
"""

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum, auto
from functools import cached_property

from rc_plugin.reports.screen_text import WIDTH, Said, fitted, wrapped
from rc_plugin.reports.summary import Brief, Summary
from rc_plugin.tables.findings import failures_table, kinds_table
from rc_plugin.tables.table import UTILISATION_STYLE, Table, format_cell
from rc_plugin.wording import counted

KINDS = ("kind", "ratio", "name", "demand", "resistance", "unit", "failing")
_HEIGHT = 24
_HINT = "Add --details for more, or --explain MEMBER for a member's sheet."


class _Saving(IntEnum):
    """Each comes with all those before it."""

    NONE = auto()
    BLANK_LINES = auto()
    RULES_IN_A_SENTENCE = auto()
    REMARKS = auto()
    HOLDING_IN_A_SENTENCE = auto()
    SCOPE_OF_A_FAILURE = auto()


def one_screen(summary: Summary, brief: Brief) -> list[Said]:
    """A design, whose tables are its result, takes the lines that it needs."""
    layout = _Layout(
        summary, brief, kinds_table(summary.findings), failures_table(summary.findings)
    )
    every = len(layout.failures.rows)
    tries = [(saving, every) for saving in _Saving]
    tries += [(max(_Saving), named) for named in reversed(range(every))]
    for saving, named in tries:
        lines = [own for own in layout.lines(saving, named) if own.text or saving == _Saving.NONE]
        if len(lines) <= _HEIGHT or brief.tables:
            break
    return lines


def cautions(summary: Summary) -> list[Said]:
    return [line for own in summary.warnings for line in wrapped(f"Warning: {own}", "yellow")]


def colour_of(summary: Summary) -> str:
    return "bold green" if summary.passed else "bold red"


@dataclass(frozen=True)
class _Layout:
    summary: Summary
    brief: Brief
    kinds: Table
    failures: Table

    @cached_property
    def failing(self) -> set[str]:
        return {own.kind for own in self.summary.findings if not own.holds}

    def lines(self, saving: _Saving, named: int) -> Iterator[Said]:
        """`named` is the most rules that a sentence of those that fail may name."""
        summary, brief = self.summary, self.brief
        has_remarks = saving < _Saving.REMARKS or (brief.qualifies and not self.failing)
        yield from wrapped(summary.title, "bold")
        for remark in brief.remarks if has_remarks else ():
            yield from wrapped(remark)
        yield from self._kinds(saving >= _Saving.HOLDING_IN_A_SENTENCE)
        tables = list(brief.tables)
        if saving >= _Saving.RULES_IN_A_SENTENCE:
            yield from self._rules(named)
        elif self.failing:
            tables.insert(0, self.failures.view("", ["rule", "ratio", "name", "places"]))
        for table in tables:
            yield from (Said(), *fitted(table, summary.units))
        yield from (Said(), *cautions(summary))
        for gap in brief.gaps:
            yield from wrapped(f"Not checked: {gap}")
        if brief.scope:
            scope = f"Not checked: {'; '.join(brief.scope)}."
            if saving >= _Saving.SCOPE_OF_A_FAILURE and self.failing:
                scope = textwrap.shorten(scope, WIDTH, placeholder=" and more.")
            yield from wrapped(scope)
        yield Said(_HINT, "dim")
        for sentence in brief.closing if has_remarks else ():
            yield from wrapped(sentence)
        yield from wrapped(brief.outcome, colour_of(summary))

    def _kinds(self, only_failing: bool) -> Iterator[Said]:
        table = self.kinds.view("", KINDS if self.failing else KINDS[:-1])
        held = [row for row in table.rows if only_failing and row[0] not in self.failing]
        if rows := [row for row in table.rows if row not in held]:
            yield from fitted(replace(table, rows=rows), self.summary.units)
        if held:
            ratios = (f"{row[0]}\xa0{format_cell(row[1], UTILISATION_STYLE)}" for row in held)
            yield from wrapped(f"Holds: {', '.join(ratios)}.")

    def _rules(self, named: int) -> list[Said]:
        """Those that the table of kinds does not already show, the worst first."""
        shown = [row[:2] for row in self.kinds.rows]
        rules = [row[:2] for row in self.failures.rows if row[:2] not in shown]
        texts = [f"{rule}\xa0{format_cell(ratio, UTILISATION_STYLE)}" for rule, ratio in rules]
        if rest := len(texts[named:]):
            texts[named:] = [
                f"and {counted(rest, 'more rule')}" if named else counted(rest, "rule")
            ]
        return wrapped(f"Fails: {'; '.join(texts)}.") if texts else []
