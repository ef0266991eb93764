"""Cutting planes: n · (what stays + residual) + μ reach(n) <= bound, at one station each."""

from typing import NamedTuple

import numpy as np

from rc_plugin.arrays import Floats, Integers
from rc_plugin.capacity.searches import FACTOR, FORCES
from rc_plugin.checks.factors import NOISE
from rc_plugin.checks.stations import end_stations, inner_stations, shear_stations, within
from rc_plugin.inelastic.shakedown.bodies import ray_ends
from rc_plugin.inelastic.shakedown.demands import Demand, Exits, loaded_across
from rc_plugin.inelastic.shakedown.limits import FLEXURE, SHEAR, Limit
from rc_plugin.inelastic.shakedown.residuals import Residuals
from rc_plugin.seismic.envelopes import Envelope

# An envelope that sticks out on one side is likely to do so on these too, once it is pushed back.
_MIRRORS = np.array([[1.0, -1.0, -1.0], [1.0, 1.0, -1.0], [1.0, -1.0, 1.0]])
# A plane that clears the whole body is used while it removes this share of the excess.
_USEFUL = 0.6


class Cuts(NamedTuple):
    """Rows of `coefficients @ basic forces + reach × μ <= room`, scaled to the anchor's room."""

    limits: Integers
    elements: Integers
    at: Floats
    points: Floats  # where each touches its body
    normals: Floats
    coefficients: Floats  # (cuts, 6)
    reaches: Floats
    rooms: Floats
    hull_rooms: Floats  # of the parallel plane that clears the whole body, dents and all

    @classmethod
    def joined(cls, parts: "list[Cuts]") -> "Cuts":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def chosen(self, rows: np.ndarray) -> "Cuts":
        return Cuts(*(column[rows] for column in self))


class Stations:
    """The places at which one limit is watched in every round."""

    def __init__(self, index: int, limit: Limit, demand: Demand, residuals: Residuals) -> None:
        self.index, self.limit, self._residuals = index, limit, residuals
        response, elements = demand.response, limit.elements
        self._loaded = elements[loaded_across(response)[elements]]
        self.elements, self.at = shear_stations(response, elements, limit.bounds)
        if limit.name == FLEXURE:
            self._add(*inner_stations(response, self._loaded))

    def watch(self, exits: Exits) -> None:
        """Add the places at which a search along the members found an excess."""
        failing = exits.factors < 1
        self._add(self.limit.elements[failing], exits.at[failing])

    def seeds(self, demand: Demand) -> list[Cuts]:
        """Planes across each force that can be residual, at the ends and at mid-span."""
        if self.limit.name == SHEAR:
            return []
        ends, at = end_stations(self.limit.elements, self.limit.bounds)
        middles = at.reshape(-1, 2).mean(axis=1)[np.isin(self.limit.elements, self._loaded)]
        elements, at = np.r_[ends, self._loaded], np.r_[at, middles]
        movable = self._residuals.influences(self.limit, elements, at).any(axis=1)
        station, force = (np.repeat(index, 2) for index in np.nonzero(movable))
        if not len(station):
            return []
        loads = demand.loads(elements, at, self.limit.forces)
        starts = demand.path(self.limit, elements, at, loads).centre[station]
        ways = np.eye(3)[force] * np.resize([1.0, -1.0], len(force))[:, None]
        factors, points = ray_ends(self.limit.body, starts, ways)
        met = (factors >= 0) & (factors < NOISE)
        if not met.any():
            return []
        station = station[met]
        return [
            self._cuts(elements[station], at[station], loads[station], starts[met], points[met])
        ]

    def separate(self, demand: Demand) -> tuple[float, list[Cuts]]:
        """How far along its path the demand holds at these places, and planes that cut off the
        end of that path."""
        loads = demand.loads(self.elements, self.at, self.limit.forces)
        paths = demand.path(self.limit, self.elements, self.at, loads)
        exits = self.limit.body.exits(paths, 1.0)
        factors = exits[:, FACTOR]
        worst = np.flatnonzero((factors < 1) & (factors >= 0) & self._is_least_nearby(factors))
        if not len(worst):
            return float(factors.min()), []

        def cuts_at(rows: Integers, points: Floats, reached: Floats) -> Cuts:
            stations = self.elements[rows], self.at[rows], loads[rows]
            return self._cuts(*stations, paths.centre[rows], points, (paths[rows], reached))

        found = [cuts_at(worst, exits[worst, FORCES], factors[worst])]
        movable = self._residuals.influences(self.limit, self.elements[worst], self.at[worst])
        biaxial = np.abs(movable[..., 1:]).max(axis=1).min(axis=1) > 0
        for mirror in _MIRRORS:
            own = biaxial | (mirror[1] == mirror[2])
            rows = worst[own]
            if not len(rows):
                continue
            ways = paths[rows].extreme(found[0].normals[own] * mirror) - paths.centre[rows]
            reached, points = ray_ends(self.limit.body, paths.centre[rows], ways)
            beyond = (reached < 1) & (np.abs(points - found[0].points[own]).max(axis=1) > 1e-6)
            if beyond.any():
                found.append(cuts_at(rows[beyond], points[beyond], reached[beyond]))
        return float(factors.min()), found

    def _add(self, elements: Integers, at: Floats) -> None:
        every = np.r_[self.elements, elements], np.r_[self.at, at]
        self.elements, self.at = within(self.limit.elements, self.limit.bounds, *every)

    def _is_least_nearby(self, factors: Floats) -> np.ndarray:
        """The ends, and the stations that are worse than both their neighbours."""
        least = (factors <= np.roll(factors, 1)) & (factors < np.roll(factors, -1))
        changes = np.diff(self.elements, prepend=-1, append=-1) != 0
        return least | changes[:-1] | changes[1:]

    def _cuts(
        self,
        elements: Integers,
        at: Floats,
        loads: Envelope,
        starts: Floats,
        points: Floats,
        excess: tuple[Envelope, Floats] | None = None,
    ) -> Cuts:
        normals, hull = self.limit.body.tangents(points)
        from_start = hull - np.sum(normals * starts, axis=1)
        rooms = from_start
        if excess:
            # In a dent, only the plane on which the envelope now rests can hold it back.
            paths, reached = excess
            wanted = _reach(paths, normals)
            resting = np.maximum(reached * wanted, np.sum(normals * (points - starts), axis=1))
            rooms = np.where(wanted - from_start >= _USEFUL * (wanted - resting), rooms, resting)
            from_start = np.maximum(from_start, rooms)
        # An anchor on the surface has no room to scale by.
        sizes = np.maximum(rooms, 1e-3 * np.abs(normals * points).sum(axis=1) + 1e-9)
        anchored = np.sum(normals * (starts - loads.centre), axis=1)
        influences = self._residuals.influences(self.limit, elements, at)
        return Cuts(
            limits=np.full(len(at), self.index),
            elements=elements,
            at=at,
            points=points,
            normals=normals / sizes[:, None],
            coefficients=np.einsum("sqf,sf->sq", influences, normals) / sizes[:, None],
            reaches=_reach(loads, normals) / sizes,
            rooms=(rooms + anchored) / sizes,
            hull_rooms=(from_start + anchored) / sizes,
        )


def _reach(envelopes: Envelope, normals: Floats) -> Floats:
    """Of each envelope along its own normal."""
    return np.sum((envelopes.extreme(normals) - envelopes.centre) * normals, axis=1)
