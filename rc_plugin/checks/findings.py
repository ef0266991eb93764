"""Findings: one demand against one resistance, with its clause and its terms.

A check compares a whole batch at once, as terms, and gets the worst row of each place.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rc_plugin.arrays import Floats, ReadOnlyDict
from rc_plugin.sections.section import Section
from rc_plugin.terms import Step, Term, step_of, steps_of, values_of
from rc_plugin.unit_systems import Dimension

MEMBER, JOINT, STOREY = "member", "joint", "storey"
SEISMIC, GRAVITY = "seismic", "gravity"
DETAILING = "detailing"
_FIRST_KINDS = ("bending", "shear", "buckling", "drift", "second order")  # any others follow
_ROUNDING = 1e-9  # a spacing that equals its limit holds, whatever the last bit says


class Place(NamedTuple):
    """A member, a joint or a storey. `number` tells it from the others of its `noun`."""

    noun: str
    number: int
    tag: int | None  # of the element or the node
    name: str
    section: Section | None = None
    elements: tuple[int, ...] = ()  # the tags of those that it is made of

    @property
    def is_member(self) -> bool:
        """Or a part of one, such as its end."""
        return self.noun == MEMBER or (self.noun != JOINT and self.section is not None)


class Omission(NamedTuple):
    """What could not be checked. `reason` is a sentence; `tags` are of the elements concerned."""

    kind: str
    reason: str
    tags: tuple[int, ...] = ()


class _Batch(NamedTuple):
    kind: str
    rule: str
    situation: str
    clause: str
    demand: Term
    resistance: Term
    context: tuple[Term, ...]


@dataclass(eq=False, repr=False, slots=True)
class Finding:
    """The worst of one kind of check at one place, in one situation and under one rule.

    `ratio` is the whole demand over the resistance, and holds up to 1. `factor` is the safety
    factor on the variable actions alone, and holds from 1. Values are in kN, m and s.
    """

    _batch: _Batch
    _row: int
    _place: Place
    _ratio: float
    _factor: float
    _note: str
    _case: str
    _costly_factors: tuple[Callable[[], float], ...] = ()  # each passes 1 with the ratio

    @property
    def kind(self) -> str:
        return self._batch.kind

    @property
    def rule(self) -> str:
        """Which rule or direction it is, where its kind has several."""
        return self._batch.rule

    @property
    def situation(self) -> str:
        return self._batch.situation or self._case or GRAVITY

    @property
    def clause(self) -> str:
        return self._batch.clause

    @property
    def place(self) -> Place:
        return self._place

    @property
    def tag(self) -> int | None:
        """Of the element where a member is worst, or of a joint's node; None for a storey."""
        return self._place.tag

    @property
    def name(self) -> str:
        return self._place.name

    @property
    def section(self) -> Section | None:
        return self._place.section

    @property
    def demand(self) -> float:
        return self._batch.demand.at(self._row)

    @property
    def resistance(self) -> float:
        return self._batch.resistance.at(self._row)

    @property
    def dimension(self) -> Dimension:
        return self._batch.resistance.dimension

    @property
    def ratio(self) -> float:
        return self._ratio

    @property
    def factor(self) -> float:
        return min([self._factor, *(find() for find in self._costly_factors)])

    @property
    def holds(self) -> bool:
        return self._ratio <= 1 <= self._factor

    @property
    def limit(self) -> str:
        """What gives way, in a few words."""
        return self._note or self.rule or self.kind

    @property
    def label(self) -> str:
        """Its kind with its rule."""
        return f"{self.kind} ({self.rule})" if self.rule else self.kind

    @property
    def case(self) -> str:
        """The governing load combination, where they have names."""
        return self._case

    @property
    def steps(self) -> tuple[Step, ...]:
        """The calculation, line by line."""
        return steps_of(self._row, *self._batch.context, self._batch.demand, self._batch.resistance)

    @property
    def sides(self) -> tuple[Step, Step]:
        """The demand and the resistance as the last line of that calculation."""
        return step_of(self._batch.demand, self._row), step_of(self._batch.resistance, self._row)

    @property
    def terms(self) -> Mapping[str, float]:
        """The value of each symbol, but for those that only `steps` works out behind a search."""
        batch = self._batch
        return ReadOnlyDict(values_of(self._row, *batch.context, batch.demand, batch.resistance))

    @property
    def _formulas(self) -> tuple[Term, Term, int]:
        """The demand, the resistance and this finding's row in them, for a design to rework."""
        return self._batch.demand, self._batch.resistance, self._row

    def __repr__(self) -> str:
        return f"<Finding: {self.label} in {self.name}, {self.situation}, ratio {self.ratio:.3g}>"


def compare(
    kind: str,
    places: Sequence[Place],
    demand: Term,
    resistance: Term,
    *,
    clause: str,
    situation: str,
    rule: str = "",
    applies: ArrayLike = True,
    factors: Floats | None = None,
    notes: Sequence[str] = (),
    cases: Sequence[str] = (),
    context: Sequence[Term] = (),
) -> list[Finding]:
    """The worst row of each place. A least value is a demand: what is asked for, against what is
    given. `context` has terms that a sheet should show although no formula uses them.
    """
    if demand.dimension != resistance.dimension:
        raise TypeError(f"The demand and the resistance of {kind} differ in dimension.")
    rows = np.flatnonzero(np.broadcast_to(applies, len(places)))
    needed, offered = (np.broadcast_to(t.value, len(places))[rows] for t in (demand, resistance))
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = np.where(needed <= 0, 0.0, needed / np.maximum(offered, 0.0))
        ratios = np.where(np.isnan(ratios), math.inf, ratios)  # what is unknown does not hold
        ratios[np.abs(ratios - 1) < _ROUNDING] = 1.0
        own = 1 / ratios if factors is None else factors[rows]
    numbers = np.array([places[row].number for row in rows.tolist()], dtype=np.int64)
    order = np.lexsort((-ratios, numbers))
    firsts = np.flatnonzero(np.diff(numbers[order], prepend=-1))
    least = np.minimum.reduceat(own[order], firsts) if len(rows) else own
    batch = _Batch(kind, rule, situation, clause, demand, resistance, tuple(context))
    worst = rows[order[firsts]].tolist(), ratios[order[firsts]].tolist(), least.tolist()
    return [
        Finding(
            batch,
            row,
            places[row],
            ratio,
            factor,
            notes[row] if notes else "",
            cases[row] if cases else "",
        )
        for row, ratio, factor in zip(*worst, strict=True)
    ]


def worst_of_each(findings: Iterable[Finding]) -> list[Finding]:
    """Of several batches, one finding for each place, kind, rule and situation."""
    kept: dict[tuple, Finding] = {}
    for new in findings:
        key = new.kind, new.rule, new._batch.situation, *new.place[:2]
        if (old := kept.setdefault(key, new)) is not new:
            kept[key] = replace(
                max(old, new, key=lambda own: own.ratio),
                _factor=min(old._factor, new._factor),
                _costly_factors=old._costly_factors + new._costly_factors,
            )
    return sorted(kept.values(), key=lambda finding: finding.place[:2])


def with_later_factor(finding: Finding, find: Callable[[], float]) -> Finding:
    """With a safety factor that is searched for only if somebody reads it."""
    return replace(finding, _factor=math.inf, _costly_factors=(find,))


def worst(findings: Iterable[Finding]) -> Finding:
    """One that fails before any that holds, and then the greatest ratio."""
    return max(findings, key=lambda finding: (not finding.holds, finding.ratio))


def worst_first(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: (finding.holds, -finding.ratio))


def governing(findings: Sequence[Finding]) -> Finding:
    """The worst that tells of the margin. Detailing that holds is often just at its limit."""
    telling = [f for f in findings if not f.holds or (f.kind != DETAILING and f.ratio < 1)]
    return worst(telling or findings)


def by_place(findings: Iterable[Finding]) -> list[list[Finding]]:
    places: dict[tuple, list[Finding]] = {}
    for finding in findings:
        places.setdefault(finding.place[:2], []).append(finding)
    return list(places.values())


def by_kind(findings: Iterable[Finding]) -> dict[str, list[Finding]]:
    kinds: dict[str, list[Finding]] = {kind: [] for kind in _FIRST_KINDS}
    for finding in findings:
        kinds.setdefault(finding.kind, []).append(finding)
    return {kind: own for kind, own in kinds.items() if own}
