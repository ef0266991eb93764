"""Shear resistance as a body in (N, Vy, Vz), and where a growing envelope leaves it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rc_plugin.arrays import Floats, Integers
from rc_plugin.seismic.envelopes import Envelope
from rc_plugin.terms import Term, given, greatest, least
from rc_plugin.unit_systems import FORCE, NUMBER

# Columns of a table of exits.
FACTOR, FORCES, LIMIT = 0, slice(1, 4), 4
_HALVINGS = 24
_SYMBOLS = {
    "V0": "resistance without axial force",
    "kv": "its gain with compression",
    "Vmin": "resistance under any tension",
    "Vmax": "resistance under any compression",
}


class ShearResistance(NamedTuple):
    """A resistance that falls with tension and rises with compression, between two bounds."""

    at_zero: float
    slope: float
    floor: float
    ceiling: float
    limit: str  # what gives way at the floor
    upper_limit: str  # and above it
    formulas: tuple[Term, ...] = ()  # of the four numbers, as they were first worked out

    @classmethod
    def of(
        cls, at_zero: Term, slope: Term, floor: Term, ceiling: Term, limit: str, upper_limit: str
    ) -> "ShearResistance":
        numbers = float(at_zero), float(slope), float(floor), float(ceiling)
        return cls(*numbers, limit, upper_limit, (at_zero, slope, floor, ceiling))

    @classmethod
    def constant(cls, resistance: float, limit: str) -> "ShearResistance":
        return cls(resistance, 0.0, resistance, resistance, limit, limit)

    def at(self, axial: ArrayLike) -> Floats:
        """The resistance under an axial force, tension positive."""
        return np.clip(self.at_zero - self.slope * np.asarray(axial), self.floor, self.ceiling)

    def term(self, compression: Term) -> Term:
        """The same as `at`, with its formulas wherever they still give these numbers."""
        plain = [
            given(symbol, value, NUMBER if symbol == "kv" else FORCE, meaning)
            for (symbol, meaning), value in zip(_SYMBOLS.items(), self[:4], strict=True)
        ]
        at_zero, slope, floor, ceiling = (
            formula if formula.value == number.value else number
            for formula, number in zip(self.formulas or plain, plain, strict=True)
        )
        if self.floor == self.ceiling:
            return floor
        return least(greatest(floor, at_zero + slope * compression), ceiling)

    def limit_at(self, axial: float) -> str:
        return self.upper_limit if self.at_zero - self.slope * axial > self.floor else self.limit

    def times(self, factor: float) -> "ShearResistance":
        at_zero, slope, floor, ceiling = (factor * value for value in self[:4])
        return self._replace(at_zero=at_zero, slope=slope, floor=floor, ceiling=ceiling)

    def within(self, least: float, most: float) -> "ShearResistance":
        floor, ceiling = np.clip([self.floor, self.ceiling], least, most).tolist()
        return self._replace(floor=floor, ceiling=ceiling)


class ShearLimit(NamedTuple):
    """`along_y` Vy + `along_z` Vz may not pass the resistance."""

    direction: str
    along_y: float
    along_z: float
    resistance: ShearResistance


def in_both_senses(limits: Sequence[ShearLimit]) -> tuple[ShearLimit, ...]:
    return *limits, *(x._replace(along_y=-x.along_y, along_z=-x.along_z) for x in limits)


@dataclass(frozen=True)
class ShearCapacity:
    """`y` and `z` are the resistances along the section's axes, and `limits` all that must hold."""

    y: ShearResistance
    z: ShearResistance
    limits: tuple[ShearLimit, ...]

    def linear_limits(self, axial: float) -> tuple[Floats, Floats]:
        """Normals and bounds of a convex set inside the true one, and exact near `axial`."""
        normals, bounds = self._planes
        on_floor = bounds[1] - normals[1, :, 0] * axial <= bounds[0]
        on_floor |= bounds[0] == bounds[2]
        kept = np.array([on_floor, ~on_floor, ~on_floor])
        return normals[kept], bounds[kept]

    def exits(self, envelopes: Envelope) -> Floats:
        """For a batch of (N, Vy, Vz): rows of the factor, the forces there, and the limit's index.

        Where the centre is already outside, the factor is minus its utilisation.
        """
        normals, bounds = self._planes
        rooms = bounds - np.einsum("ei,pli->epl", envelopes.centre, normals)
        floor, slope, ceiling = _ratio(rooms, envelopes.reach(normals)).transpose(1, 0, 2)
        # Failure needs both the floor and the slope passed, so the later of the two is a bound.
        factors = np.minimum(ceiling, np.maximum(floor, slope))
        directions = np.repeat(normals[2][None], len(factors), axis=0)
        rows = np.arange(len(factors))
        unsettled = (factors < ceiling) & (bounds[0] < bounds[2])
        wanted = np.zeros_like(unsettled)
        wanted[rows, factors.argmin(axis=1)] = True
        for _ in range(2):  # the likeliest limit first, then all that might still be lower
            which, limits = np.nonzero(wanted & unsettled)
            exact, normal = self._corner_factors(envelopes[which], limits)
            first = exact < ceiling[which, limits]
            factors[which, limits] = np.minimum(exact, ceiling[which, limits])
            directions[which[first], limits[first]] = normal[first]
            unsettled[which, limits] = False
            wanted = factors < np.where(unsettled, np.inf, factors).min(axis=1, keepdims=True)
        worst = factors.argmin(axis=1)
        factor = np.maximum(factors[rows, worst], 0.0)
        offsets = envelopes.extreme(directions[rows, worst]) - envelopes.centre
        usage = self.utilisations(envelopes.centre)
        outside = usage.max(axis=1) > 1
        grown = np.where(outside | np.isinf(factor), 0.0, factor)[:, None]
        factors = np.where(outside, -usage.max(axis=1), factor)
        limits = np.where(outside, usage.argmax(axis=1), worst)
        return np.column_stack([factors, envelopes.centre + grown * offsets, limits])

    def utilisations(self, forces: Floats) -> Floats:
        """(rows, limits): each row of (N, Vy, Vz) over each resistance at its own axial force."""
        normals, bounds = self._planes
        resistances = np.clip(bounds[1] - forces[:, :1] * normals[1, :, 0], bounds[0], bounds[2])
        return forces @ normals[0].T / np.maximum(resistances, 1e-6)

    @cached_property
    def _planes(self) -> tuple[Floats, Floats]:
        """Normals (3, limits, 3) and bounds (3, limits) of each floor, slope and ceiling."""
        level = np.array([(0.0, limit.along_y, limit.along_z) for limit in self.limits])
        at_zero, slope, floor, ceiling = np.array([x.resistance[:4] for x in self.limits]).T
        sloping = level + np.outer(slope, [1.0, 0.0, 0.0])
        return np.array([level, sloping, level]), np.array([floor, at_zero, ceiling])

    def _corner_factors(self, envelopes: Envelope, limits: Integers) -> tuple[Floats, Floats]:
        """The factors at which envelopes pass both floor and slope, and the normals there.

        Each blend of the two planes keeps that corner out, so gives a safe factor; the greatest
        is exact. It lies towards the plane that the touching point has not passed yet.
        """
        normals, bounds = self._planes[0][:2, limits], self._planes[1][:2, limits]
        best, best_normal = np.full(len(limits), -np.inf), normals[0].copy()
        live, blend = np.arange(len(limits)), np.zeros(len(limits))
        for step in range(_HALVINGS + 2):
            if not len(live):
                break
            weights = np.array([1 - blend, blend])
            normal = np.einsum("pe,pei->ei", weights, normals[:, live])
            offset = envelopes.extreme(normal) - envelopes.centre
            rooms = bounds[:, live] - np.einsum("pei,ei->pe", normals[:, live], envelopes.centre)
            factor = _ratio((weights * rooms).sum(axis=0), (normal * offset).sum(axis=1))
            better = factor > best[live]
            best[live[better]], best_normal[live[better]] = factor[better], normal[better]
            touch = np.where(np.isfinite(factor), np.maximum(factor, 0.0), 0.0)[:, None] * offset
            left = rooms - np.einsum("pei,ei->pe", normals[:, live], touch)
            onwards = np.where(left[1] > left[0], 1.0, -1.0)
            blend = blend + onwards * 0.5**step
            going = (blend >= 0) & (blend <= 1) & (factor < np.inf)
            if not going.all():
                live, blend, envelopes = live[going], blend[going], envelopes[going]
        return best, best_normal


def _ratio(rooms: Floats, reaches: Floats) -> Floats:
    """Room over reach; an envelope that does not reach out never arrives."""
    never = np.where(rooms < 0, -np.inf, np.inf)
    return np.divide(rooms, reaches, out=never, where=reaches > 1e-100)
