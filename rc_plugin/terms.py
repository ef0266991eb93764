"""Arithmetic that remembers how it was done, so that a formula is written once.

A term holds one value or one for each row of a batch, with its dimension. Its lines for a
calculation sheet are put together only for the rows that somebody asks about.
"""

import operator
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rc_plugin import units
from rc_plugin.arrays import Integers
from rc_plugin.unit_systems import ACCELERATION, LENGTH, NUMBER, STRESS, TIME, Dimension

_GIVEN, _CONSTANT, _NAMED, _ROWS, _CHOSEN = "given", "constant", "named", "rows", "chosen"
_BINDING = {"+": 1, "−": 1, "×": 2, "/": 2, "^": 3}
_TIGHTEST = 4
_ARITHMETIC: dict[str, Any] = {
    "+": np.add,
    "−": np.subtract,
    "×": np.multiply,
    "/": np.divide,
    "^": np.power,
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
    "abs": np.abs,
    "√": np.sqrt,
    "ln": np.log,
}


@dataclass(eq=False, slots=True, repr=False)
class Term:
    """Make one with `given`, calculate with it, and name the results that a sheet should show."""

    value: Any  # a float, or an array with one for each row
    dimension: Dimension
    operation: str
    parts: tuple[Any, ...] = ()
    symbol: str = ""
    meaning: str = ""
    working: "Working | None" = None
    apart: tuple["Step", ...] = ()

    __array_ufunc__ = None  # an array has no symbol, so it must come in through `given`

    def named(self, symbol: str, meaning: str = "") -> "Term":
        return Term(self.value, self.dimension, _NAMED, (self,), symbol, meaning)

    def worked_by(self, working: "Working") -> "Term":
        """A given value, such as that of a search, whose lines cost too much for a whole batch."""
        return replace(self, working=working)

    def shown_by(self, steps: Sequence["Step"]) -> "Term":
        """One given value with a calculation apart: its symbols are its own, and its last line
        gives the value. So a formula can use several that were worked out alike."""
        return replace(self, apart=tuple(steps))

    def at(self, row: int) -> float:
        return float(self.value[row] if _is_batch(self) else self.value)

    def rows(self, rows: Integers, suffix: str = "") -> "Term":
        """Some rows, in any order. `suffix` tells their symbols from those of other rows."""
        value = self.value[rows] if np.ndim(self.value) else self.value
        return Term(value, self.dimension, _ROWS, (self, rows), suffix)

    def __add__(self, other: "Operand") -> "Term":
        return _alike("+", operator.add, self, other)

    def __radd__(self, other: float) -> "Term":
        return _alike("+", operator.add, other, self)

    def __sub__(self, other: "Operand") -> "Term":
        return _alike("−", operator.sub, self, other)

    def __rsub__(self, other: float) -> "Term":
        return _alike("−", operator.sub, other, self)

    def __mul__(self, other: "Operand") -> "Term":
        return _product(self, _term(other), 1)

    def __rmul__(self, other: float) -> "Term":
        return _product(_term(other), self, 1)

    def __truediv__(self, other: "Operand") -> "Term":
        return _product(self, _term(other), -1)

    def __rtruediv__(self, other: float) -> "Term":
        return _product(_term(other), self, -1)

    def __rpow__(self, base: float) -> "Term":
        return Term(np.power(base, self.value), NUMBER, "^", (_term(base), self))

    def __pow__(self, power: float) -> "Term":
        dimension = _raised(self.dimension, power)
        return Term(np.power(self.value, power), dimension, "^", (self, _term(power)))

    def __abs__(self) -> "Term":
        return Term(np.abs(self.value), self.dimension, "abs", (self,))

    def __float__(self) -> float:
        return float(self.value)

    def __repr__(self) -> str:
        return f"<Term {self.symbol or self.operation}: {self.value}>"


Operand = Term | float
# For one row: any terms to show beside a value, and last the value itself under its own symbol.
Working = Callable[[int], Sequence[Term]]


class Step(NamedTuple):
    """One line of a sheet. `pattern` has "{}" for each input; a given value has no pattern."""

    symbol: str
    value: float
    dimension: Dimension
    meaning: str = ""
    pattern: str = ""
    inputs: tuple["Step", ...] = ()
    recipe: Any = None  # an input's index, a constant, or an operation followed by recipes
    beside: tuple["Step", ...] = ()  # lines that come before it, though it does not use them
    apart: tuple["Step", ...] = ()  # a calculation with its own symbols, which ends in this value

    def redone(self, values: Sequence[float]) -> float:
        """The result from other values of the inputs, such as rounded ones."""

        def worked(recipe: Any) -> Any:
            if isinstance(recipe, tuple):
                return _ARITHMETIC[recipe[0]](*map(worked, recipe[1:]))
            return values[recipe] if isinstance(recipe, int) else recipe

        with np.errstate(all="ignore"):
            return float(worked(self.recipe))

    @property
    def formula(self) -> str:
        return self.pattern.format(*(step.symbol for step in self.inputs))


def given(symbol: str, value: ArrayLike, dimension: Dimension = NUMBER, meaning: str = "") -> Term:
    """An input, or a result of an analysis, in kN, m and s."""
    values = np.asarray(value, dtype=np.float64)[()]
    return Term(values, dimension, _GIVEN, (), symbol, meaning)


def least(*terms: Operand) -> Term:
    return _alike("min", np.minimum, *terms)


def greatest(*terms: Operand) -> Term:
    return _alike("max", np.maximum, *terms)


def root(term: Term) -> Term:
    return Term(np.sqrt(term.value), _raised(term.dimension, 0.5), "√", (term,))


def logarithm(term: Term) -> Term:
    return Term(np.log(term.value), NUMBER, "ln", (term,))


def where(condition: ArrayLike, then: Operand, otherwise: Operand) -> Term:
    """One of two formulas for each row. A sheet shows the one that applies."""
    flags = np.asarray(condition, dtype=bool)
    both = _alike(_CHOSEN, lambda a, b: np.where(flags, a, b)[()], then, otherwise)
    return replace(both, parts=(*both.parts, flags))


def steps_of(row: int, *terms: Term) -> tuple[Step, ...]:
    """Every given and named value that the terms rest on, each before its first use."""
    found: dict[str, Step] = {}

    def visit(step: Step) -> None:
        if step.symbol not in found:
            for earlier in (*step.beside, *step.inputs):
                visit(earlier)
            if step.symbol:
                found.setdefault(step.symbol, step)

    for term in terms:
        visit(step_of(term, row))
    return tuple(found.values())


def values_of(row: int, *terms: Term) -> dict[str, float]:
    """The symbols and values of `steps_of`, without their formulas and without any `working`."""
    found: dict[str, float] = {}

    def visit(term: Term, row: int, suffix: str) -> None:
        term, row, suffix = _applicable(term, row, suffix)
        symbol = term.symbol + suffix if term.operation in (_GIVEN, _NAMED) else ""
        if symbol not in found:
            for part in term.parts:
                visit(part, row, suffix)
            if symbol:
                found.setdefault(symbol, term.at(row))

    for term in terms:
        visit(term, row, "")
    return found


def as_function(
    term: Term, row: int, free: Container[str], found: dict[str, float]
) -> Callable[[Mapping[str, Any]], Any]:
    """One row's formula as a function of multipliers on the `free` symbols, which may be arrays.

    Those that it has are put in `found`, with their values. Each `where` stays as it was decided.
    """

    def compiled(term: Term, row: int) -> Any:
        term, row, _ = _applicable(term, row, "")
        value, symbol = term.value[row] if np.ndim(term.value) else term.value, term.symbol
        if term.operation in (_GIVEN, _NAMED) and symbol in free:
            found[symbol] = float(value)
            return lambda multipliers: value * multipliers[symbol]
        parts = [compiled(part, row) for part in term.parts]
        if not any(map(callable, parts)):
            return value
        if term.operation == _NAMED:
            return parts[0]
        combine = _ARITHMETIC[term.operation]
        return lambda multipliers: combine(*[p(multipliers) if callable(p) else p for p in parts])

    whole = compiled(term, row)
    return whole if callable(whole) else lambda _: whole


def step_of(term: Term, row: int, suffix: str = "") -> Step:
    return _step(*_applicable(term, row, suffix))


@lru_cache(maxsize=512)  # formulas share their parts, and so do the findings of one sheet
def _step(term: Term, row: int, suffix: str) -> Step:
    value = term.at(row)
    symbol = term.symbol + suffix if term.operation in (_GIVEN, _NAMED) else ""
    if term.working and not suffix:
        return _worked(term, row)
    if term.operation == _GIVEN:
        return Step(symbol, value, term.dimension, term.meaning, apart=term.apart)
    inputs: list[Step] = []
    pattern, _, recipe = _pattern(term.parts[0] if symbol else term, row, suffix, inputs)
    return Step(symbol, value, term.dimension, term.meaning, pattern, tuple(inputs), recipe)


def told_apart(groups: Mapping[str, Sequence[Term]]) -> dict[str, list[Term]]:
    """Single values by suffix, which each symbol takes unless it is the same in every group."""
    values = [values_of(0, *terms) for terms in groups.values()]
    shared = {key for key, value in values[0].items() if all(o.get(key) == value for o in values)}

    def marked(term: Term, suffix: str) -> Term:
        parts = tuple(marked(own, suffix) if isinstance(own, Term) else own for own in term.parts)
        is_own = term.operation in (_GIVEN, _NAMED) and term.symbol not in shared
        return replace(term, parts=parts, symbol=term.symbol + suffix * is_own)

    return {suffix: [marked(term, suffix) for term in terms] for suffix, terms in groups.items()}


def _worked(term: Term, row: int) -> Step:
    assert term.working
    *beside, last = (step_of(own, 0) for own in term.working(row))
    return last._replace(value=term.at(row), beside=tuple(beside))


def _is_batch(term: Term) -> bool:
    return getattr(term.value, "ndim", 0) > 0


def _applicable(term: Term, row: int, suffix: str) -> tuple[Term, int, str]:
    """What stands behind any choice of rows or of formulas."""
    while term.operation in (_ROWS, _CHOSEN):
        if term.operation == _ROWS:
            term, row, suffix = term.parts[0], int(term.parts[1][row]), term.symbol + suffix
        else:
            then, otherwise, flags = term.parts
            term = then if (flags[row] if flags.ndim else flags) else otherwise
    return term, row, suffix if _is_batch(term) else ""


def _pattern(term: Term, row: int, suffix: str, inputs: list[Step]) -> tuple[str, int, Any]:
    """A formula's text, how tightly it binds, and its recipe. Its symbols are added to `inputs`."""
    term, row, suffix = _applicable(term, row, suffix)
    operation = term.operation
    if operation == _CONSTANT:
        binding = _BINDING["×"] if set(term.symbol) & set(" /") else _TIGHTEST
        return term.symbol, binding, float(term.value)
    if operation in (_GIVEN, _NAMED):
        inputs.append(_step(term, row, suffix))
        return "{}", _TIGHTEST, len(inputs) - 1
    parts = [_pattern(part, row, suffix, inputs) for part in term.parts]
    recipe = operation, *(own for *_, own in parts)
    if operation not in _BINDING:
        return f"{operation}({', '.join(text for text, *_ in parts)})", _TIGHTEST, recipe
    binding = _BINDING[operation]
    needed = binding + (operation == "^"), binding + (operation in "−/^")
    texts = [
        t if own >= need else f"({t})" for (t, own, _), need in zip(parts, needed, strict=True)
    ]
    return (operation if operation == "^" else f" {operation} ").join(texts), binding, recipe


def _term(value: Operand) -> Term:
    if isinstance(value, Term):
        return value
    text = f"{value:.6g}"
    if float(text) != value and abs(3 * value - round(3 * value)) < 1e-12:
        text = f"{round(3 * value)}/3"
    return Term(np.float64(value), NUMBER, _CONSTANT, symbol=text)


def _alike(operation: str, combine: Callable[[Any, Any], Any], *operands: Operand) -> Term:
    """An operation on terms of one dimension; a bare zero has any."""
    terms = tuple(map(_term, operands))
    dimensions = {t.dimension for t in terms if t.operation != _CONSTANT or t.value} or {NUMBER}
    if len(dimensions) > 1:
        raise TypeError(f"{operation} of terms whose dimensions differ: {terms}")
    return Term(reduce(combine, (t.value for t in terms)), dimensions.pop(), operation, terms)


def _product(left: Term, right: Term, power: int) -> Term:
    pairs = zip(left.dimension, right.dimension, strict=True)
    dimension = Dimension(*(own + power * other for own, other in pairs))
    with np.errstate(divide="ignore", invalid="ignore"):
        value = left.value * right.value if power > 0 else left.value / right.value
    if power > 0 and left.operation == _CONSTANT and right.meaning == "unit":
        return Term(value, dimension, _CONSTANT, symbol=f"{left.symbol} {right.symbol}")
    return Term(value, dimension, "×" if power > 0 else "/", (left, right))


def _raised(dimension: Dimension, power: float) -> Dimension:
    powers = [own * power for own in dimension]
    if any(abs(own - round(own)) > 1e-9 for own in powers):
        raise TypeError("An empirical formula must divide by its unit before it takes a root.")
    return Dimension(*map(round, powers))


def _unit(symbol: str, size: float, dimension: Dimension) -> Term:
    return Term(np.float64(size), dimension, _CONSTANT, symbol=symbol, meaning="unit")


# For the constants of empirical formulas, as in `225 * MM` or `root(fck / MPA) * MPA`.
MM, METRE = _unit("mm", units.mm, LENGTH), _unit("m", units.m, LENGTH)
INCH = _unit("in", units.inch, LENGTH)
MPA, PSI = _unit("MPa", units.MPa, STRESS), _unit("psi", units.psi, STRESS)
SECOND, GRAVITY = _unit("s", units.s, TIME), _unit("g", units.g, ACCELERATION)
