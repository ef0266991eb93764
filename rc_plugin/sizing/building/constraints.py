"""Findings as constraints: each predicts its ratio for the sections that a group might take.

A finding's own formula does the predicting, with the measures of each trial put in. So a rule is
written once, in its standard, and a new one binds the design without any change here.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from rc_plugin.checks.bending import BENDING_KIND
from rc_plugin.checks.findings import DETAILING, JOINT, MEMBER, Finding
from rc_plugin.frames.structure import COLUMN
from rc_plugin.seismic.combination import AXES
from rc_plugin.sizing.building.beams import BeamTrial
from rc_plugin.sizing.building.families import TINY, Choice, Trial, View
from rc_plugin.sizing.building.groups import Group, owners_of
from rc_plugin.standards.building import Building
from rc_plugin.standards.joint_rows import STRONG_COLUMN
from rc_plugin.standards.member_rows import beam_pairs
from rc_plugin.terms import as_function

STRENGTH, OWN, SHARED = range(3)  # in the order in which they are met
MOST_RATIO = 50.0
_FAR_FROM_BINDING = 0.15
# What the findings of a joint, or of a beam, say of the column and of the beams there.
_COLUMN_IN_BEAM = frozenset({"hc", "bc"})
_COLUMN_IN_JOINT = _COLUMN_IN_BEAM | {"hjc", "s", "Ash,y", "Ash,z", "Ac", "Asv,i"}
_BEAM_IN_JOINT = frozenset({"db", "bw", "hw", "hjw", "As1", "As2"})


@dataclass(frozen=True, eq=False)
class Constraint:
    name: str  # the kind of finding, and its rule
    view: View
    formula: Callable[[Trial], Any]
    rank: int
    ratio: float = 0.0  # of the finding that it was made from
    of_hoops: bool = False
    scale: float = 1.0
    face: int = 0  # of a beam in bending: +1 for its top
    is_soft: bool = False  # another member's rule, which that member could meet in other ways

    def ratios(self, trial: Trial) -> Any:
        return self.scale * self.formula(trial)


Constraints = dict[Group, list[Constraint]]


def calibrated(constraint: Constraint, present: Trial, ratio: float) -> Constraint:
    """So that it gives the true ratio for the present section."""
    scale = ratio / max(float(constraint.formula(present)), TINY)
    return replace(constraint, ratio=ratio, scale=scale)


class Learner:
    """Turns the findings of one examination into constraints."""

    def __init__(
        self,
        building: Building,
        groups: Sequence[Group],
        choices: Mapping[Group, Choice],
        known: dict[tuple, list[Constraint]],
    ) -> None:
        """`known` spares reworking a finding that has been seen for the same section."""
        self._known = known
        self.building, self.skeleton, self.choices = building, building.skeleton, choices
        self.owners = owners_of(group for group in groups if group.family)
        self._usual = {own: usual for usual, own in building.symbols.items()}
        self._trials: dict[tuple[Group, View], Trial] = {}

    def present(self, group: Group, view: View) -> Trial:
        if (group, view) not in self._trials:
            assert group.family is not None
            self._trials[group, view] = group.family.at(self.choices[group], view)
        return self._trials[group, view]

    def constraints(self, findings: Iterable[Finding]) -> Constraints:
        """From the worst finding of each group under each rule."""
        worst: dict[tuple, Finding] = {}
        neighbours = self._columns_of_beams()
        at_joints: dict[tuple, list] = {}
        for finding in findings:
            place, ratio = finding.place, finding.ratio
            if ratio < _FAR_FROM_BINDING:
                continue
            if place.noun == MEMBER:
                parties = [(self.owners.get(place.number), None, 1)]
                if finding.kind == DETAILING:
                    parties += neighbours.get(place.number, ())
            elif place.noun == JOINT:
                key = place.number, finding.rule[-1:], finding.kind == STRONG_COLUMN
                parties = at_joints.get(key) or at_joints.setdefault(key, list(self._at(*key)))
            else:
                continue
            for party in parties:
                own = *party, finding.kind, finding.rule
                if party[0] and (own not in worst or worst[own].ratio < ratio):
                    worst[own] = finding
        found: Constraints = defaultdict(list)
        for (group, symbols, axis, *_), finding in worst.items():
            if finding.kind == STRONG_COLUMN:
                found[group].append(self._strong_column(finding, group, axis))
            elif finding.kind == BENDING_KIND:
                found[group].append(self._bending(finding, group))
            else:
                found[group] += self.reworked(finding, group, symbols, axis)
        return found

    def reworked(
        self, finding: Finding, group: Group, symbols: frozenset[str] | None = None, axis: int = 1
    ) -> list[Constraint]:
        """`symbols` are those that stand for this group in the finding of another place."""
        seen = finding.kind, finding.rule, finding.demand, finding.resistance
        if (key := (group, self.choices[group], symbols, axis, *seen)) not in self._known:
            self._known[key] = list(self._reworked(finding, group, symbols, axis))
        return self._known[key]

    def _reworked(
        self, finding: Finding, group: Group, symbols: frozenset[str] | None, axis: int
    ) -> Iterator[Constraint]:
        assert group.family is not None
        trial: Any = group.family.trial
        values: dict[str, float] = {}
        free = _free_symbols(trial, symbols, tuple(self.building.symbols.items()))
        *sides, row = finding._formulas
        demand, resistance = (as_function(side, row, free, values) for side in sides)
        if not values:
            return
        usual = {symbol: self._usual.get(symbol, symbol) for symbol in values}
        views = [View(axis=axis)] if symbols else self._views(group, values, usual)
        ratio, of_hoops = finding.ratio, any(own in trial.OF_HOOPS for own in usual.values())
        for view in views:
            present = self.present(group, view)
            bases = {
                symbol: (own, max(float(present.measure(own)), TINY))
                for symbol, own in usual.items()
            }

            def formula(trial: Trial, bases: Mapping[str, tuple[str, float]] = bases) -> Any:
                times = {key: trial.measure(own) / base for key, (own, base) in bases.items()}
                return np.minimum(demand(times) / np.maximum(resistance(times), TINY), MOST_RATIO)

            yield Constraint(
                finding.label,
                view,
                formula,
                SHARED if symbols else OWN,
                ratio=min(ratio, MOST_RATIO),
                of_hoops=of_hoops,
                is_soft=symbols is _COLUMN_IN_BEAM and finding.holds,
            )

    def _views(
        self, group: Group, values: Mapping[str, float], usual: Mapping[str, str]
    ) -> list[View]:
        """The zone whose measures are those in the finding. Shear may be along either axis."""
        assert group.family is not None
        views = group.family.views
        if group.kind == COLUMN and "Asw" in values and self.skeleton.structure.dimensions == 3:
            views = (*views, *(view._replace(axis=0) for view in views))

        def misfit(view: View, symbol: str) -> float:
            measured = self.present(group, view).measure(usual[symbol])
            return abs(math.log((abs(values[symbol]) + TINY) / (abs(measured) + TINY)))

        misfits = [sum(misfit(view, own) for own in values if own != "Vs,max") for view in views]
        best = [view for view, own in zip(views, misfits, strict=True) if own < min(misfits) + 1e-6]
        return [view for view in best if view[:2] == best[0][:2]]

    def _bending(self, finding: Finding, group: Group) -> Constraint:
        """Under forces that a standard sets itself, such as the envelope of a wall's moments."""
        terms, view = finding.terms, View()
        forces = [terms.get(symbol, 0.0) for symbol in ("NEd", "My,Ed", "Mz,Ed")]
        rough = Constraint(finding.label, view, lambda t: t.bending_usage(*forces), STRENGTH)
        if "NRd" in terms:
            rough = replace(rough, formula=lambda trial: trial.axial_usage(forces[0]))
        return calibrated(rough, self.present(group, view), min(finding.ratio, MOST_RATIO))

    def _strong_column(self, finding: Finding, group: Group, axis: int) -> Constraint:
        """The strengths of columns have no formula, so theirs is taken to grow like a rough one."""
        ends = self.skeleton.columns_at[finding.place.number].tolist()
        end = next(end for end in ends if self.owners.get(end // 2) is group)
        axial = min(float(self.building.axial_ranges[end, 1]), 0.0)
        view, forces = View(axis=axis), (axial, float(axis), float(1 - axis))
        rough = Constraint(finding.label, view, lambda t: t.bending_usage(*forces), OWN)
        return calibrated(rough, self.present(group, view), min(finding.ratio, MOST_RATIO))

    def _at(self, joint: int, letter: str, of_columns: bool) -> Iterator[tuple]:
        """The groups at a joint in a sway along an axis, with their symbols and their own axis."""
        skeleton = self.skeleton
        way = np.eye(3)[AXES.index(letter) if letter in tuple(AXES) else 0]
        columns = [end for end in skeleton.columns_at[joint].tolist() if end >= 0]
        for end in columns if of_columns else columns[:1]:
            yield self.owners.get(end // 2), _COLUMN_IN_JOINT, int(self._axes(end, way))
        if not of_columns:
            for end in beam_pairs(skeleton, np.array([joint]))[1].tolist():
                if abs(skeleton.level_outward[end] @ way) > 0.7:
                    yield self.owners.get(end // 2), _BEAM_IN_JOINT, 1

    def _columns_of_beams(self) -> dict[int, list[tuple]]:
        """By beam, the group of the narrower of the columns that carry it, or of both."""
        ends, skeleton = self.building.beam_ends, self.skeleton
        below, above = skeleton.columns_at[ends.joints].T
        columns = np.where(below >= 0, below, above)
        depths = np.where(ends.meets_column, ends.column_depth.value, np.inf)
        least = np.full(len(skeleton.kinds), np.inf)
        np.minimum.at(least, ends.members, depths)
        rows = np.flatnonzero(ends.meets_column & (depths < least[ends.members] + 1e-6))
        axes, found = self._axes(columns[rows], ends.directions[rows]), defaultdict(list)
        for beam, column, axis in np.c_[ends.members[rows], columns[rows] // 2, axes].tolist():
            found[beam].append((self.owners.get(column), _COLUMN_IN_BEAM, axis))
        return found

    def _axes(self, ends: Any, ways: Any) -> Any:
        """Of the sections of columns: 1 where z lies along each direction, and 0 where y does."""
        return np.abs(self.skeleton.in_section(ends, ways)).argmax(axis=-1)


@cache
def _free_symbols(
    trial: Any, symbols: frozenset[str] | None, renamed: tuple[tuple[str, str], ...]
) -> frozenset[str]:
    known = frozenset({*trial.OF_BARS, *trial.OF_HOOPS})
    known = known & symbols if symbols else known - _COLUMN_IN_BEAM if trial is BeamTrial else known
    return known | {own for usual, own in renamed if usual in known}


def remembered(
    fresh: Sequence[Constraint], earlier: Iterable[Constraint], present: Callable[[View], Trial]
) -> list[Constraint]:
    """A finding tells only of the zone where it is worst, so those of other zones are kept. None
    of them can now be worse than that one."""
    ratios: dict[str, float] = {}
    for own in fresh:
        ratios[own.name] = max(ratios.get(own.name, 0.0), own.ratio)
    renewed, kept = {(own.name, own.view) for own in fresh}, list(fresh)
    for own in earlier:
        if own.rank == OWN and own.name in ratios and (own.name, own.view) not in renewed:
            renewed.add((own.name, own.view))
            excess = float(own.ratios(present(own.view))) / max(ratios[own.name], TINY)
            kept.append(replace(own, scale=own.scale / excess) if excess > 1 else own)
    return kept
