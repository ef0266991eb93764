"""A model's dead and live loads in a standard's combinations, with live load by spans."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from rc_plugin.arrays import Floats, Integers
from rc_plugin.errors import InputError, choice
from rc_plugin.frames.anatomy.anatomy import Anatomy, anatomy_of
from rc_plugin.frames.load_domains import Case, Points
from rc_plugin.frames.loading import Loading, joined
from rc_plugin.frames.parts import LoadCase
from rc_plugin.frames.response import Action
from rc_plugin.frames.states import SpanLoads, States
from rc_plugin.frames.static import StaticSolver
from rc_plugin.frames.structure import BEAM
from rc_plugin.seismic.envelopes import Envelope

DEAD, LIVE = "dead", "live"
USUAL_LIVE_SHARE = 0.3  # ψ2 of homes and offices
_LIVE_NAME = re.compile(r"live|imposed|^ll?\d*$|^qk?\d*$", re.IGNORECASE)
# Spans fall into groups by their place in a line of beams and by their floor. These many groups
# make every pattern of alternate and of adjacent spans (EN 1992-1-1, 5.1.3; ACI 318-19, 6.4.2).
_CYCLE, _WHOLE = 6, -1
_PATTERNS = {
    "odd spans": lambda span, floor: span % 2 == 0,
    "even spans": lambda span, floor: span % 2 == 1,
    "chequered odd spans": lambda span, floor: (span + floor) % 2 == 0,
    "chequered even spans": lambda span, floor: (span + floor) % 2 == 1,
    "spans 1 and 2": lambda span, floor: span % 3 != 2,
    "spans 2 and 3": lambda span, floor: span % 3 != 0,
    "spans 3 and 4": lambda span, floor: span % 3 != 1,
}


class Combination(NamedTuple):
    """Factors on the dead and the live loads. None is each live case's own lasting share."""

    name: str
    dead: float
    live: float | None


def kind_of(name: str, case: LoadCase) -> str | None:
    """Of a built frame's case: its own kind, or what its name or its factor shows."""
    if case.kind:
        return case.kind
    if not case.self_weight and (_LIVE_NAME.search(name) or 0 < case.factor < 1):
        return LIVE
    return DEAD if case.self_weight or case.factor >= 1 else None


def named_kinds(known: Collection[str], dead: Any, live: Any) -> dict[str, str]:
    """From the user's lists of cases or pattern tags."""
    kinds: dict[str, str] = {}
    for kind, given in ((DEAD, dead), (LIVE, live)):
        for key in () if given is None else [given] if np.isscalar(given) else given:
            name = str(key) if str(key) in known else choice(key, known, kind)
            if kinds.setdefault(name, kind) != kind:
                raise InputError(f"{name} is among the dead loads too.", LIVE)
    return kinds


@dataclass(frozen=True)
class Mixtures(Points):
    """Combinations that are each a weighted sum of the same few states."""

    weights: tuple[tuple[float, ...], ...]

    def envelope(self, values: Floats) -> Envelope:
        return super().envelope(np.array(self.weights) @ values)


class _Part(NamedTuple):
    kind: str
    in_gravity: float
    lasting: float
    span: int = _WHOLE
    floor: int = 0


@dataclass(frozen=True, eq=False)
class Loads:
    """A state for each dead case, and for each live case on each group of spans."""

    gravity: States
    states: States
    parts: tuple[_Part, ...]

    @classmethod
    def solved(
        cls,
        solver: StaticSolver,
        gravity: States,
        cases: Mapping[str, Case],
        kinds: Mapping[str, str],
        lasting: Mapping[str, float],
    ) -> "Loads":
        groups, loadings, parts = span_groups(anatomy_of(solver.structure)), [], []
        for name, kind in kinds.items():
            whole, part = cases[name].loading, _Part(kind, cases[name].in_gravity, lasting[name])
            for group, loading in _by_group(whole, groups) if kind == LIVE else [(_WHOLE, whole)]:
                floor, span = divmod(group, _CYCLE) if group != _WHOLE else (0, _WHOLE)
                loadings.append(loading)
                parts.append(part._replace(span=span, floor=floor))
        return cls(gravity, solver.solve(loadings), tuple(parts))

    def under(self, combination: Combination) -> States:
        """The one state of a combination, with live load on all spans."""
        weights = self._weights(combination)
        if not np.abs(weights).max() > 1e-9:
            return self.gravity
        gravity, states, spans = self.gravity, self.states, self.states.loads
        intensities = spans.intensities * weights[spans.states, None, None]
        added = replace(spans, states=0 * spans.states, intensities=intensities)
        return States(
            gravity.displacements + np.tensordot(weights, states.displacements, 1),
            gravity.basic_forces + np.tensordot(weights, states.basic_forces, 1),
            _merged(joined([gravity.loads, added])),
        )

    def action(self, combinations: Sequence[Combination]) -> Action:
        """The steps from the gravity state to each combination in each pattern of live load."""
        found: dict[tuple[float, ...], str] = {}
        for combination in combinations:
            found.setdefault(tuple(self._weights(combination).tolist()), combination.name)
            for name, is_loaded in _PATTERNS.items() if combination.live else ():
                loaded = [part.span == _WHOLE or is_loaded(*part[-2:]) for part in self.parts]
                weights = self._weights(combination, np.array(loaded))
                found.setdefault(tuple(weights.tolist()), f"{combination.name} on {name}")
        names = ", ".join(combination.name for combination in combinations)
        return Action(
            f"gravity ({names})", self.states, Mixtures(tuple(found.values()), tuple(found))
        )

    def _weights(self, combination: Combination, loaded: Any = True) -> Floats:
        dead, live = combination.dead, combination.live
        factors = [
            dead if part.kind == DEAD else part.lasting if live is None else live
            for part in self.parts
        ]
        return np.array(factors) * loaded - np.array([part.in_gravity for part in self.parts])


def span_groups(anatomy: Anatomy) -> Integers:
    """By element: the group of its span, or -1 where it is no beam."""
    members, ahead = anatomy.members, dict[int, int]()
    for joint in anatomy.joints:
        for plane in joint.planes:
            if plane.behind and plane.ahead:
                ahead[plane.behind[0] // 2] = plane.ahead[0] // 2
    places = np.zeros(len(members), dtype=np.int64)
    for member in sorted(ahead.keys() - ahead.values()) + sorted(ahead):  # then any rings
        while member in ahead:
            places[ahead[member]] = places[member] + 1
            member = ahead.pop(member)
    levels = anatomy.structure.levels[[member.ends[0].node for member in members]]
    floors = anatomy.storey_indices(levels)
    groups = places % _CYCLE + _CYCLE * (floors % 2)
    groups[[member.kind != BEAM for member in members]] = _WHOLE
    return np.append(groups, _WHOLE)[anatomy.member_of]


def _by_group(loading: Loading, groups: Integers) -> Iterator[tuple[int, Loading]]:
    """Loads at nodes stay on in every pattern."""
    spans, own = loading.spans, groups[loading.spans.elements]
    for group in np.unique(np.r_[_WHOLE, own]).tolist():
        rows = SpanLoads(*(column[own == group] for column in vars(spans).values()))
        yield group, Loading(loading.nodal * (group == _WHOLE), rows)


def _merged(spans: SpanLoads) -> SpanLoads:
    """Loads over the same part of an element as one, which keeps section forces quick."""
    keys, rows = np.unique(np.c_[spans.elements, spans.spans], axis=0, return_inverse=True)
    intensities = np.zeros((len(keys), 2, 3))
    np.add.at(intensities, rows.ravel(), spans.intensities)
    elements = keys[:, 0].astype(np.int64)
    return SpanLoads(0 * elements, elements, keys[:, 1:].copy(), intensities)
