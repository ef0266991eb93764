"""Repeating the lines of a calculation, as a checker would."""

import math
import re

import pytest

from rc_plugin import units

_NAMES = {
    "min": min, "max": max, "abs": abs, "sqrt": math.sqrt, "ln": math.log, "mm": units.mm, "m": 1.0,
    "inch": units.inch, "MPa": units.MPa, "psi": units.psi, "s": 1.0, "g": units.g,
}  # fmt: skip


def evaluated(text):
    """A formula with its numbers put in, in kN, m and s."""
    for sign, python in (("×", "*"), ("−", "-"), ("^", "**"), ("√", "sqrt")):
        text = text.replace(sign, python)
    text = re.sub(r"\bin\b", "inch", text)
    return eval(re.sub(r"(?<=[\d.]) (?=[a-zA-Z])", "*", text), {"inf": math.inf, **_NAMES})


def repeat(finding):
    """Every line follows from the lines before it, and the last gives the ratio."""
    repeat_steps((*finding.steps, *finding.sides))
    if finding.demand > 0 and finding.resistance > 0:
        assert finding.ratio == pytest.approx(finding.demand / finding.resistance)


def repeat_steps(steps):
    """With each calculation apart, which has its own symbols and ends in its value."""
    known = {}
    for step in steps:
        if step.apart:
            repeat_steps(step.apart)
            assert step.apart[-1].value == pytest.approx(step.value, rel=1e-4), step.symbol
        for used in step.inputs:
            assert known[used.symbol] == pytest.approx(used.value), used.symbol
        if step.pattern:
            text = step.pattern.format(*(f"({used.value!r})" for used in step.inputs))
            assert evaluated(text) == pytest.approx(step.value, rel=2e-5), step.formula
        known.setdefault(step.symbol, step.value)


# A checker's own table of units, in kN, m and s.
_SIZES = {
    "kN": 1.0, "N": 1e-3, "MN": 1e3, "kip": 4.4482216, "m": 1.0, "cm": 0.01, "mm": 1e-3, "s": 1.0,
    "ft": 0.3048, "in": 0.0254, "MPa": 1e3, "ksi": 6894.757, "psi": 6.894757, "g": 9.80665, "1": 1,
}  # fmt: skip
_UNIT = rf"(?:{'|'.join(sorted(_SIZES, key=len, reverse=True))})[²³⁴]?"
_AMOUNT = re.compile(rf"((?:[\d.]+(?:e[-+]\d+)?|∞))\s({_UNIT}(?:[·/]{_UNIT})*)(?![\w′])")


def calculated(text):
    """Printed numbers with their units, as they would be keyed in."""

    def in_base_units(match):
        size = 1.0
        for sign, name, power in re.findall(r"(/?)([a-zA-Z1]+)([²³⁴]?)", match[2]):
            size *= _SIZES[name] ** ({"": 1, "²": 2, "³": 3, "⁴": 4}[power] * (-1 if sign else 1))
        return f"({match[1]}*{size!r})"

    return evaluated(_AMOUNT.sub(in_base_units, text).replace("∞", "inf"))


def repeat_printed(lines):
    """Each line of a sheet from its printed numbers, and its formula from the values above it.

    A line is its style and its cells. Gives the number of checks.
    """
    known, checks = {}, 0

    def follows(formula, numbers, result):
        expected = calculated(result)
        assert calculated(numbers) == pytest.approx(expected, rel=1.1e-3, abs=1e-7), numbers
        names = "|".join(map(re.escape, sorted(known, key=len, reverse=True))) or "$^"
        alone = rf"(?<![^ (^])(?<!\d )(?:{names})(?=$|[ )^]|, )"
        value = evaluated(re.sub(alone, lambda match: f"({known[match[0]]!r})", formula))
        # Four digits of each value above do not give four of a small difference.
        near = 0.05 if "−" in formula or "-" in numbers else 3e-3
        assert value == pytest.approx(expected, rel=near, abs=1e-4 * near), (formula, numbers)

    for style, *cells in lines:
        if style == "given":
            for symbol, amount in re.findall(r"(?:^|; )([^;\xa0]+)\xa0=\xa0([^ ;]+)", cells[0]):
                known[symbol] = calculated(amount)
        elif style == "step":
            follows(*cells[1:4])
            known[cells[0]] = calculated(cells[3])
        elif style not in ("heading", "part"):
            sides = [re.split(" [≤>] ", cell) for cell in cells[1:4]]
            for side in zip(*sides, strict=True):
                follows(*side)
            demand, resistance = map(calculated, sides[2])
            ratio = 0 if demand <= 0 else demand / resistance if resistance > 0 else math.inf
            assert calculated(cells[4]) == pytest.approx(ratio, abs=0.0101, rel=1e-3), cells
            assert (style == "holds") == (ratio <= 1) and cells[5], cells
            checks += 1
    return checks
