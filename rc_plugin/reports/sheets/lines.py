"""The lines of a sheet, with as many digits as it takes to repeat them from the page."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from rc_plugin.checks.findings import DETAILING, Finding, by_kind
from rc_plugin.tables.table import UTILISATION_STYLE, fitting_unit, format_cell, typeset
from rc_plugin.terms import Step
from rc_plugin.unit_systems import NUMBER, STRESS, Dimension, UnitSystem
from rc_plugin.units import psi

HEADING, PART, GIVEN, STEP = "heading", "part", "given", "step"
HOLDS, FAILS = "holds", "fails"
_DIGITS = range(4, 10)
_REPEATS = 5e-4  # how near a result comes when it is worked out from the printed numbers
_NOISE, _FORCE_NOISE = 1e-12, 1e-7
_GLUE = "\N{NO-BREAK SPACE}"


class Line(NamedTuple):
    """The `cells` of a check are its name, formula, numbers put in, result, ratio and clause; of a
    step, its symbol, formula, numbers, result and meaning. The other styles have one sentence."""

    style: str
    cells: tuple[str, ...]


class Writer(NamedTuple):
    """`symbols` renames those of the Eurocodes."""

    units: UnitSystem
    symbols: Mapping[str, str]

    def lines(self, findings: Sequence[Finding], name: str) -> Iterator[Line]:
        """A symbol keeps its value down the sheet until a line gives it another."""
        kinds, known, heading = by_kind(findings), dict[str, Step](), ""
        for kind in sorted(kinds, key=lambda kind: kind == DETAILING):
            for finding in kinds[kind]:
                if heading != (heading := _heading(finding)):
                    yield Line(HEADING, (heading,))
                steps = finding.steps
                parts = [line for step in steps if step.apart for line in self._apart(step, known)]
                yield from parts
                if parts:
                    yield Line(PART, ("The check",))
                yield from self._news(steps, known)
                yield self._check(finding, name)

    def symbol(self, step: Step) -> str:
        return self.symbols.get(step.symbol, step.symbol)

    def amount(self, value: float, dimension: Dimension) -> str:
        return _printed(value, fitting_unit(value, dimension, self.units), dimension, 4)[0]

    def stated(self, step: Step) -> str:
        text = f"{self.symbol(step)}{_GLUE}={_GLUE}{self.amount(step.value, step.dimension)}"
        return f"{text} ({self._meaning(step)})" if step.meaning else text

    def _news(self, steps: Sequence[Step], known: dict[str, Step]) -> Iterator[Line]:
        """Of those that the sheet does not have yet, which are added to `known`."""
        new = {self.symbol(step): step for step in steps}
        new = {key: step for key, step in new.items() if _is_new(step, known.get(key))}
        known |= new
        if givens := [step for step in new.values() if not step.inputs]:
            yield Line(GIVEN, ("; ".join(map(self.stated, givens)),))
        yield from (self._step(step) for step in new.values() if step.inputs)

    def _apart(self, step: Step, known: dict[str, Step]) -> Iterator[Line]:
        """A calculation with its own symbols, unless the sheet has just that one already."""
        symbol, (*steps, last) = self.symbol(step), step.apart
        same = [own for own in known.values() if own.apart and not _is_new(step, own)]
        if (old := known.get(symbol)) and old.apart and not _is_new(step, old):
            if old.meaning != step.meaning:
                yield Line(PART, (f"{symbol}: {step.meaning}; the same as above",))
            known[symbol] = step
            return
        yield Line(PART, (f"{symbol}: {step.meaning}",))
        if same:
            last = Step("", step.value, step.dimension, "", "{}", (same[0],), 0)
        else:
            yield from self._news(steps, known)
        yield self._step(last._replace(symbol=step.symbol, value=step.value))
        known[symbol] = step

    def _step(self, step: Step) -> Line:
        result = self.amount(step.value, step.dimension)
        working = self._formula(step), self._numbers(step), result
        return Line(STEP, (self.symbol(step), *working, self._meaning(step)))

    def _meaning(self, step: Step) -> str:
        return " ".join(self.symbols.get(word, word) for word in step.meaning.split(" "))

    def _check(self, finding: Finding, name: str) -> Line:
        sides, dimension = finding.sides, finding.dimension
        unit, sign = fitting_unit(finding.resistance, dimension, self.units), " ≤ "
        for digits in _DIGITS:
            results = [_printed(side.value, unit, dimension, digits)[0] for side in sides]
            if finding.ratio <= 1 or results[0] != results[1]:
                break
        pairs = zip(sides, results, strict=True)
        cells = (
            _title(finding, name),
            sign.join(self.symbol(side) or self._formula(side) for side in sides),
            sign.join(
                self._numbers(side) if side.inputs and not side.symbol else result
                for side, result in pairs
            ),
            (" > " if finding.ratio > 1 else sign).join(results),
            format_cell(finding.ratio, UTILISATION_STYLE).replace("inf", "∞"),
            finding.clause,
        )
        return Line(HOLDS if finding.holds else FAILS, cells)

    def _formula(self, step: Step) -> str:
        symbols = map(self.symbol, step.inputs)
        # A symbol such as 1/γs must not fall apart under a division or a power.
        return _filled(step.pattern, [(own, "/" in own) for own in symbols], only_bound=True)

    def _numbers(self, step: Step) -> str:
        inputs = tuple((own.value, own.dimension) for own in step.inputs)
        return _numbers(step.value, step.pattern, step.recipe, inputs, self.units)


@lru_cache(maxsize=1 << 13)  # members of one section share most of their lines
def _numbers(
    result: float,
    pattern: str,
    recipe: Any,
    inputs: tuple[tuple[float, Dimension], ...],
    system: UnitSystem,
) -> str:
    step = Step("", result, NUMBER, recipe=recipe)
    units = [
        ("psi", psi) if own == STRESS and "psi" in pattern else fitting_unit(value, own, system)
        for value, own in inputs
    ]
    for digits in _DIGITS:
        pairs = zip(inputs, units, strict=True)
        printed = [_printed(value, unit, own, digits) for (value, own), unit in pairs]
        again = step.redone([value for _, value in printed])
        if math.isclose(again, result, rel_tol=_REPEATS, abs_tol=_NOISE):
            break
    return _filled(pattern, [(text, _GLUE in text) for text, _ in printed])


def _filled(pattern: str, texts: Sequence[tuple[str, bool]], *, only_bound: bool = False) -> str:
    """Each text comes with whether it has parts. A number binds to its unit, except in a power."""
    pieces = pattern.split("{}")
    whole = pieces[0]
    for (text, has_parts), after in zip(texts, pieces[1:], strict=True):
        is_bound = after.startswith("^") or (only_bound and whole.endswith(("/ ", "^")))
        is_signed = text.startswith("-") and (is_bound or whole[-2:-1] in tuple("+−×/"))
        whole += (f"({text})" if is_signed or (has_parts and is_bound) else text) + after
    return whole


@lru_cache(maxsize=1 << 16)
def _printed(
    value: float, unit: tuple[str, float], dimension: Dimension, digits: int
) -> tuple[str, float]:
    """The text, and the value in kN, m and s that a reader takes from it."""
    name, size = unit
    shown = 0.0 if abs(value) < (_FORCE_NOISE if dimension.force else _NOISE) else value / size
    text = f"{shown:.0f}" if 10**digits - 1 <= abs(shown) < 1e10 else f"{shown:.{digits}g}"
    whole = f"{text}{_GLUE}{typeset(name)}" if name else text
    return whole.replace("inf", "∞"), float(text) * size


def _is_new(step: Step, known: Step | None) -> bool:
    if known is None or not math.isclose(step.value, known.value, rel_tol=1e-9):
        return True
    return bool(step.inputs) and not known.inputs


def _title(finding: Finding, sheet: str) -> str:
    """With what gives way, and where, if that is not the whole of the sheet's place."""
    what, part = finding.rule or finding.kind, finding.name
    if part == sheet or part.startswith((f"{sheet},", f"{sheet} ")):
        part = part.removeprefix(sheet).strip(", ")
    if not finding.rule and finding.limit.endswith(what.rpartition(" ")[2]):
        what = finding.limit
    notes = [note for note in (finding.limit, part) if note and note != what]
    return f"{what} ({', '.join(notes)})" if notes else what


def _heading(finding: Finding) -> str:
    kind = finding.kind[:1].upper() + finding.kind[1:]
    if finding.kind == DETAILING:
        return kind
    return f"{kind}: {', '.join(dict.fromkeys(filter(None, (finding.situation, finding.case))))}"
