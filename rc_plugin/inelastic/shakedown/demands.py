"""The forces at stations as a load factor and residual forces grow together, and where they
leave their limits."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rc_plugin.arrays import Flags, Floats, Integers
from rc_plugin.capacity.searches import FACTOR, FORCES
from rc_plugin.checks.factors import NOISE
from rc_plugin.checks.stations import INTERVALS, least_rows, shear_stations, worst_stations
from rc_plugin.frames.response import Response
from rc_plugin.frames.states import States
from rc_plugin.inelastic.shakedown.limits import FLEXURE, Limit
from rc_plugin.seismic.envelopes import Envelope, point_envelope

# Beyond these multiples of the factor of interest, a station cannot hide a worse one beside it:
# where forces vary in a line, and where a load curves them and gravity may leave little room.
_FAR, _FAR_IF_CURVED = 1.1, 3.0
_SAMPLE = 24
_FINEST = 1 / (16 * INTERVALS)  # the spacing at which `worst_stations` ends


@dataclass(frozen=True, eq=False)
class Demand:
    """A path from an anchor, at zero, to `factor` times the loads with `residual`, at one.

    `scale` is "variable", "all", or "gravity" for that alone. Residual forces are (elements, 6).
    """

    response: Response
    scale: str
    factor: float = 1.0
    anchor: Floats | None = None
    residual: Floats | None = None

    def towards(self, factor: float, residual: Floats | None) -> "Demand":
        return replace(self, factor=factor, residual=residual)

    def loads(self, elements: Integers, at: Floats, forces: tuple[int, ...]) -> Envelope:
        """The elastic forces: what stays as the centre, and round it what a factor scales."""
        if self.scale == "gravity":
            gravity = self._at(self.response.gravity, elements, at, forces)
            return point_envelope(0 * gravity, gravity[:, None])
        envelopes = self.response.envelopes(elements, at, forces)
        if self.scale == "variable":
            return envelopes
        centres = envelopes.centre
        return Envelope(0 * centres, envelopes.quadrics, envelopes.offsets + centres[:, None])

    def path(self, limit: Limit, elements: Integers, at: Floats, loads: Envelope) -> Envelope:
        """Envelopes that follow the path as they grow about their centres."""
        if limit.weights is not None:
            loads = loads.mapped(np.diag(limit.weights))
        start, end = (
            self._at(self_stress(forces), elements, at, limit.forces)
            if forces is not None and limit.relieved
            else 0 * loads.centre
            for forces in (self.anchor, self.residual)
        )
        offsets = loads.offsets * self.factor + (end - start)[:, None]
        return Envelope(loads.centre + start, loads.quadrics * self.factor**2, offsets)

    def exits(self, limit: Limit, elements: Integers, at: Floats, ceilings: Floats) -> Floats:
        loads = self.loads(elements, at, limit.forces)
        return limit.body.exits(self.path(limit, elements, at, loads), ceilings)

    def _at(self, state: States, elements: Integers, at: Floats, forces: tuple[int, ...]) -> Floats:
        lengths = self.response.structure.lengths
        return state.section_forces(lengths, elements, at)[:, 0, list(forces)]


def self_stress(basic_forces: Floats) -> States:
    """Residual forces as a state; the displacements that go with them are not known."""
    return States(np.zeros((1, 0, 6)), basic_forces[None])


def loaded_across(response: Response) -> Flags:
    """Which elements carry a load that curves their moments, in any state."""
    loaded = np.zeros(len(response.structure.element_tags), dtype=bool)
    for states in response.all_states:
        loaded[states.loads.loaded_across] = True
    return loaded


class Exits(NamedTuple):
    """Where each member of a limit first reaches it. A negative factor: outside from the start."""

    limit: Limit
    at: Floats
    factors: Floats
    forces: Floats

    @property
    def least(self) -> float:
        return float(self.factors.min())


def first_exits(demand: Demand, limit: Limit, ceiling: float = np.inf) -> Exits:
    """The search all along each member. Only factors below the ceiling and near the least are
    exact."""
    response, elements = demand.response, limit.elements
    if limit.name != FLEXURE and limit.weights is None:
        owners, places = shear_stations(response, elements, limit.bounds)
        exits = demand.exits(limit, owners, places, np.full(len(owners), ceiling))
        worst = least_rows(owners, exits[:, FACTOR], elements)
        return _stated(limit, places[worst], exits[worst])

    curved, (low, high) = loaded_across(response), limit.bounds.T

    def evaluate(owners: Integers, at: Floats, ceilings: Floats) -> Floats:
        nonlocal ceiling
        far = np.where(curved[owners], _FAR_IF_CURVED, _FAR)
        exits = demand.exits(limit, owners, at, np.minimum(ceilings, far * ceiling))
        if exits[:, FACTOR].min() > 0:
            ceiling = min(ceiling, exits[:, FACTOR].min())
        exits[exits[:, FACTOR] > far * ceiling, FACTOR] = np.inf
        return exits

    if ceiling == np.inf and len(elements) > _SAMPLE:  # a first ceiling spares most exact searches
        sample = slice(None, None, len(elements) // _SAMPLE)
        evaluate(elements[sample], low[sample], np.full(len(low[sample]), np.inf))
    at, exits = worst_stations(
        response, elements, evaluate, bounds=limit.bounds, convex=limit.body.convex
    )
    near = (exits[:, FACTOR] > 0) & (exits[:, FACTOR] <= min(1.01 * ceiling, NOISE))
    close = np.flatnonzero(near & (at > low) & (at < high))
    for step in _FINEST / 2 ** np.arange(1, 5) if len(close) else ():
        for side in np.clip([at[close] - step, at[close] + step], low[close], high[close]):
            beside = evaluate(elements[close], side, exits[close, FACTOR])
            worse = beside[:, FACTOR] < exits[close, FACTOR]
            at[close[worse]], exits[close[worse]] = side[worse], beside[worse]
    return _stated(limit, at, exits)


def _stated(limit: Limit, at: Floats, exits: Floats) -> Exits:
    factors = np.where(exits[:, FACTOR] > NOISE, np.inf, exits[:, FACTOR])
    return Exits(limit, at, factors, exits[:, FORCES])
