"""The sizes to try next, from a forecast of what each group would cost at those near its own.

The forecast keeps the forces as they are, and lets drift and θ follow the stiffness of the members
that sway. Choosing one size for each group is then a small integer programme.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from rc_plugin.arrays import Floats
from rc_plugin.checks.findings import DETAILING
from rc_plugin.checks.second_order import SECOND_ORDER
from rc_plugin.frames.structure import BEAM, MY_START, MZ_START
from rc_plugin.seismic.combination import AXES
from rc_plugin.sizing.building.attempts import Attempt, Brief, Sizes
from rc_plugin.sizing.building.choosing import cheapest
from rc_plugin.sizing.building.families import Size
from rc_plugin.sizing.building.groups import Group

# Drift grows more slowly than flexibility, since a longer period draws less force.
_DRIFT_POWER, _AIM = 0.7, 0.99
# In shares of the whole cost: for a rule that is not met, and for each unit by which it is passed.
_FOR_FAILING, _FOR_EXCESS, _FOR_GROWING = 0.3, 2.0, 200.0
_SOFT = 0.5  # of a group's own cost


class Offer(NamedTuple):
    size: Size
    cost: float
    excess: float
    unmet: str


def stepped(group: Group, size: Size, steps: tuple[int, int]) -> Size:
    """So many steps along the width and the height, or the nearest size that there is."""
    assert group.family is not None
    every, wanted = np.array(group.family.sizes), []
    for axis, step in enumerate(steps):
        ladder = np.unique(every[:, axis])
        at = int(np.abs(ladder - size[axis]).argmin()) + step
        wanted.append(ladder[min(max(at, 0), len(ladder) - 1)])
    # Of two that are as near, the larger.
    misses = np.abs(every - wanted) @ [1.0 + abs(step) for step in steps] - 1e-6 * every.sum(axis=1)
    return group.family.sizes[int(misses.argmin())]


def moves(kind: str, reach: int) -> list[tuple[int, int]]:
    far = [sense * step for step in (1, 2, 4) if step <= reach for sense in (-1, 1)]
    if kind == BEAM:
        wider = [(step, step) for step in far if step > 0]
        return [*((0, step) for step in far), (-1, 0), (1, 0), (-1, 1), (1, -1), *wider]
    return [*((step, step) for step in far), (-1, 0), (0, -1), (1, 0), (0, 1)]


def without_growing(brief: Brief, sizes: Sizes, *, by_shrinking: bool) -> Sizes:
    """So that no column or wall is larger than the one under it."""
    sizes = dict(sizes)
    for _ in range(len(sizes)):
        before = dict(sizes)
        for lower, upper, is_turned in brief.stacked:
            moved, other = (upper, lower) if by_shrinking else (lower, upper)
            if moved.family:
                bound = _size(other, sizes)[:: -1 if is_turned else 1]
                sense, every = 1 if by_shrinking else -1, np.array(moved.family.sizes)
                fits = (sense * (every - bound) < 1e-6).all(axis=1)
                misses = np.abs(every - sizes[moved]).sum(axis=1) + np.where(fits, 0, np.inf)
                if fits.any():
                    sizes[moved] = moved.family.sizes[int(misses.argmin())]
        if sizes == before:
            break
    return sizes


@dataclass(eq=False)
class Forecast:
    brief: Brief
    attempt: Attempt
    _offers: dict[tuple[Group, Size], Offer | None] = field(default_factory=dict, init=False)

    @property
    def work(self) -> int:
        return len(self._offers)

    def offer(self, group: Group, size: Size) -> Offer | None:
        if (group, size) not in self._offers:
            family, known = group.family, self.attempt.constraints[group]
            assert family is not None
            pick = cheapest(family, size, known, self.attempt.forces.lengths[group], for_real=False)
            self._offers[group, size] = None
            if pick:
                soft = [c.ratios(family.at(pick.choice, c.view)) for c in known if c.is_soft]
                cost = pick.cost * (1 + _SOFT * (float(max([1.0, *soft])) - 1))
                self._offers[group, size] = Offer(size, cost, pick.excess, pick.unmet)
        return self._offers[group, size]

    def best_sizes(self, reach: int, most_theta: float, *, may_shrink: bool = True) -> Sizes:
        """`most_theta` is a limit on the ratio of second order, where that must be below 1."""
        present, whole = self.attempt.sizes, self.attempt.cost
        offers = [(g, own) for g in present for own in self._near(g, reach, may_shrink=may_shrink)]
        problem = _Problem()
        for _, own in offers:
            problem.add(
                own.cost / whole + _FOR_FAILING * (own.excess > 0) + _FOR_EXCESS * own.excess
            )
        columns = {g: [n for n, (own, _) in enumerate(offers) if own is g] for g in present}
        formwork: dict[tuple[str, Size], int] = {}
        for number, (group, own) in enumerate(offers):
            if (key := (group.kind, own.size)) not in formwork:
                formwork[key] = problem.add(self.brief.options.section_price)
            problem.limit({number: 1, formwork[key]: -1}, 0)
        for numbers in columns.values():
            problem.limit(dict.fromkeys(numbers, 1), 1, least=1)
        for lower, upper, is_turned in self.brief.stacked:
            for axis in (0, 1):
                row, bound = dict[int, float](), 0.0
                for group, sense, own_axis in ((upper, 1, axis), (lower, -1, axis ^ is_turned)):
                    row |= {n: sense * offers[n][1].size[own_axis] for n in columns.get(group, ())}
                    bound -= 0 if group.family else sense * _size(group, {})[own_axis]
                problem.limit(row, bound + 1e-6, price=_FOR_GROWING)
        softening = np.array(
            [
                np.divide(g.family.stiffness(present[g]), g.family.stiffness(own.size)) - 1
                for g, own in offers
                if g.family
            ]
        )
        for shares, room in self._sways(most_theta):
            gains = (np.array([shares[group] for group, _ in offers]) * softening).sum(axis=1)
            problem.limit(dict(enumerate(gains.tolist())), room, price=2 * _FOR_EXCESS)
        taken = problem.solve()
        return {g: offers[max(own, key=taken.__getitem__)][1].size for g, own in columns.items()}

    def _near(self, group: Group, reach: int, *, may_shrink: bool) -> Iterator[Offer]:
        size = self.attempt.sizes[group]
        steps = [own for own in moves(group.kind, reach) if may_shrink or min(own) >= 0]
        others = dict.fromkeys(stepped(group, size, own) for own in steps)
        present = self.offer(group, size) or Offer(size, self.attempt.costs[group], 0.0, "")
        explained = {own.name for own in self.attempt.constraints[group]}
        # What fails, with no formula to say why, is taken to ease as the member grows.
        blind = max(
            (
                ratio
                for (where, name), ratio in self.attempt.failures.items()
                if where is group and name not in explained and not name.startswith(DETAILING)
            ),
            default=0.0,
        )
        for own in (present, *(self.offer(group, other) for other in others if other != size)):
            if own:
                left = blind * (size[0] * size[1]) / (own.size[0] * own.size[1]) - 1
                yield own._replace(excess=own.excess + max(left, 0.0))

    def _sways(self, most_theta: float) -> Iterator[tuple[Mapping[Group, Floats], float]]:
        """For each finding of a storey: the share of its sway that each group's bending about y
        and about z makes, and by how much the storey's flexibility may grow."""
        analysis = self.attempt.analysis
        anatomy, modes = analysis.skeleton.anatomy, analysis.shaking.forces.modes
        assert modes is not None
        structure, in_member, energies = anatomy.structure, anatomy.member_of >= 0, {}
        for axis in analysis.shaking.base_shears:
            forces = modes.shapes.basic_forces[modes.mass_ratios[:, axis].argmax()]
            parts = []
            for own in (slice(MY_START, MY_START + 2), slice(MZ_START, MZ_START + 2)):
                flexibility = np.linalg.pinv(structure.stiffness[:, own, own], hermitian=True)
                parts.append(np.einsum("ei,eij,ej->e", forces[:, own], flexibility, forces[:, own]))
            # A floor's beams serve the storeys below and above.
            energies[AXES[axis]] = np.transpose(parts) * np.where(structure.stands, 1, 0.5)[:, None]
        for finding in self.attempt.storeys:
            is_theta = finding.kind == SECOND_ORDER
            ratio = finding.ratio / (most_theta if is_theta else 1.0)
            if ratio > 0.3 and finding.rule[-1:] in energies:
                storey = anatomy.storeys[finding.place.number - 1].elements & in_member
                by_member = np.zeros((len(anatomy.members), 2))
                np.add.at(by_member, anatomy.member_of[storey], energies[finding.rule[-1]][storey])
                by_member /= max(by_member.sum(), 1e-30)
                aim = _AIM if ratio > 1 else max(_AIM, ratio)
                room = (aim / ratio) ** (1 if is_theta else 1 / _DRIFT_POWER) - 1
                yield {g: by_member[g.members].sum(axis=0) for g in self.attempt.choices}, room


class _Problem:
    """The least cost of some choices, each yes or no, under limits on their sums."""

    def __init__(self) -> None:
        self.costs, self.is_choice = list[float](), list[bool]()
        self.rows, self.bounds = list[Mapping[int, float]](), list[tuple[float, float]]()

    def add(self, cost: float, *, is_choice: bool = True) -> int:
        self.costs.append(cost)
        self.is_choice.append(is_choice)
        return len(self.costs) - 1

    def limit(
        self, row: Mapping[int, float], most: float, *, least: float = -np.inf, price: float = 0.0
    ) -> None:
        """One with a `price` may be passed, so that there is always an answer."""
        self.rows.append({**row, self.add(price, is_choice=False): -1} if price else row)
        self.bounds.append((least, most))

    def solve(self) -> Floats:
        cells = [(n, at, value) for n, row in enumerate(self.rows) for at, value in row.items()]
        rows, columns, values = zip(*cells, strict=True)
        where = np.array([rows, columns], dtype=np.int32)
        matrix = sparse.csr_array((values, tuple(where)), shape=(len(self.rows), len(self.costs)))
        found = milp(
            np.round(self.costs, 7),
            constraints=LinearConstraint(matrix, *np.transpose(self.bounds)),
            integrality=self.is_choice,
            bounds=Bounds(0, np.where(self.is_choice, 1, np.inf)),
            options={"mip_rel_gap": 1e-3, "node_limit": 200},
        )
        return np.zeros(len(self.costs)) if found.x is None else np.asarray(found.x)


def _size(group: Group, sizes: Sizes) -> Size:
    return sizes.get(group) or (group.given.width, group.given.height)
