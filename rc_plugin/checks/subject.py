"""What every kind of check looks at, and the list of those kinds."""

import importlib
import pkgutil
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from rc_plugin import checks
from rc_plugin.arrays import Floats
from rc_plugin.capacity.rules import Rules
from rc_plugin.checks.findings import (
    MEMBER,
    SEISMIC,
    Finding,
    Omission,
    Place,
    with_later_factor,
    worst_of_each,
)
from rc_plugin.checks.options import CheckOptions
from rc_plugin.frames.anatomy.anatomy import Anatomy, anatomy_of
from rc_plugin.frames.anatomy.zones import Stretch, stretches
from rc_plugin.frames.response import Response
from rc_plugin.frames.structure import Structure

_Result = TypeVar("_Result")


@dataclass(frozen=True, eq=False, repr=False)
class Subject:
    """One response under one set of rules.

    `critical_lengths`, by member, are those over which close hoops run unless they say otherwise.
    `amplified_by`, by element, takes the place of the allowance for θ by EN 1998-1.
    """

    response: Response
    rules: Rules
    options: CheckOptions
    situation: str
    critical_lengths: Floats | None = None
    amplified_by: Floats | None = None
    _known: dict[Any, Any] = field(default_factory=dict, init=False)

    def once(self, work: Callable[["Subject"], _Result]) -> _Result:
        """The result of some work, which several kinds of check may share."""
        if work not in self._known:
            self._known[work] = work(self)
        return self._known[work]

    @property
    def structure(self) -> Structure:
        return self.response.structure

    @property
    def anatomy(self) -> Anatomy:
        return anatomy_of(self.structure)

    @cached_property
    def stretches(self) -> list[Stretch]:
        """Of constant bars."""
        return stretches(self.structure)

    @cached_property
    def hooped_stretches(self) -> list[Stretch]:
        """Of constant bars and hoops."""
        return stretches(self.structure, hoops=True, critical_lengths=self.critical_lengths)

    @cached_property
    def places(self) -> list[Place]:
        """By element: the member that it is part of, under the element's own tag and name."""
        return member_places(self.structure)


def member_places(structure: Structure) -> list[Place]:
    anatomy, tags = anatomy_of(structure), structure.element_tags.tolist()
    whole = [tuple(tags[element] for element in member.elements) for member in anatomy.members]
    return [
        Place(MEMBER, own, tag, structure.name(tag), structure.sections.get(tag), parts)
        for tag, own in zip(tags, anatomy.member_of.tolist(), strict=True)
        for parts in [whole[own] if own >= 0 else ()]
    ]


def situation_of(response: Response) -> str:
    """Empty for load combinations, whose findings each take the name of the one that governs."""
    if response.modes:
        return SEISMIC
    if len(response.actions) == 1 and getattr(response.actions[0].rule, "names", None):
        return ""
    return " and ".join(action.name.partition(" (")[0] for action in response.actions)


Examine = Callable[[Subject], Iterable[Finding | Omission]]


class Kind(NamedTuple):
    examine: Examine
    least_factors: Callable[[Subject], Mapping[str, float]] | None


_KINDS: list[Kind] = []


def kind_of_check(
    least_factors: Callable[[Subject], Mapping[str, float]] | None = None,
) -> Callable[[Examine], Examine]:
    """Mark a function, in any file of this folder, that `rc.check` runs.

    `least_factors` is a quicker way to its safety factors alone, where its findings cost more.
    """

    def register(examine: Examine) -> Examine:
        _KINDS.append(Kind(examine, least_factors))
        return examine

    return register


def kinds_of_check() -> list[Kind]:
    _load_folder()
    return list(_KINDS)


@cache
def _load_folder() -> None:
    for module in pkgutil.iter_modules(checks.__path__):
        importlib.import_module(f"{checks.__name__}.{module.name}")


def by_ratio(
    subject: Subject,
    findings: Callable[[Subject, Floats], list[Finding]],
    factors: Callable[[Subject], Floats],
) -> list[Finding]:
    """Where the ratios give the verdict. The elements' factors, which take as long again, are found
    when one is read."""
    index, unknown = subject.structure.element_index, np.full(len(subject.places), np.inf)
    return worst_of_each(
        with_later_factor(own, partial(_factor, subject, factors, index(own.tag or 0)))
        for own in findings(subject, unknown)
    )


def _factor(subject: Subject, factors: Callable[[Subject], Floats], element: int) -> float:
    return float(subject.once(factors)[element])
