"""Following a section from zero curvature to failure, with yield, peak and end found exactly."""

import math

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.capacity.body import DENTED, FORCE, Body
from rc_plugin.compiled import (
    dot,
    filling_kernel,
    narrowed,
    next_trial,
    passage,
    routine,
    runtime_int,
)
from rc_plugin.ductility.balance import (
    ACROSS,
    CENTRE,
    CURVATURE,
    MOMENT,
    Loading,
    State,
    balanced,
    plane,
)
from rc_plugin.references import lent
from rc_plugin.sections.limits import END, Limits, extremes, limit_usage

# The key states of a curve. The last row holds the area under the curve beyond first yield, how
# the curve ended, and the number of steps.
START, FIRST_YIELD, PEAK, ULTIMATE, TOTALS = range(5)
AREA, ENDING, STEPS = range(3)
NOT_CARRIED, AT_LIMIT, STRENGTH_LOST, UNSTABLE = range(4)

_MOST_STEPS = 400
_ELASTIC_STEP = 1e-3  # of strain across the depth
_GROWTH = 0.12  # of the curvature, in each step beyond yield
_STRAY = 0.01  # of the moment
_CLOSE = 1e-6


@routine
def _store(table: Floats, index: int, state: State) -> None:
    table[index, 0], table[index, 1], table[index, 2], table[index, 3] = state


@routine
def _state_at(body: Body, loading: Loading, a: State, b: State, curvature: float) -> State:
    """The state at a curvature, searched for from the line through two others."""
    span = b[CURVATURE] - a[CURVATURE]
    share = (curvature - a[CURVATURE]) / span if span != 0.0 else 0.0
    centre = a[CENTRE] + share * (b[CENTRE] - a[CENTRE])
    across = a[ACROSS] + share * (b[ACROSS] - a[ACROSS])
    return balanced(body, loading, (curvature, centre, across, 0.0))


@routine
def _excess(limits: Limits, loading: Loading, state: State, floor: float) -> float:
    """Positive beyond a strain limit, below the least moment `floor`, or without equilibrium."""
    if math.isnan(state[MOMENT]):
        return 1.0
    beyond = limit_usage(limits, plane(loading, state))[0] - 1.0
    return max(beyond, 1.0 - state[MOMENT] / floor) if floor > 0.0 else beyond


@routine
def _last_within(
    body: Body, limits: Limits, loading: Loading, good: State, bad: State, floor: float
) -> State:
    """Where the excess turns positive between two states."""
    before, after = _excess(limits, loading, good, floor), _excess(limits, loading, bad, floor)
    bracket = good[CURVATURE], before, bad[CURVATURE], after
    for iteration in range(120):
        trial = next_trial(bracket, iteration if iteration > 5 else runtime_int(0))
        # A state far beyond the limit may lie on another branch, and is no guide.
        state = _state_at(body, loading, good, bad if after < 0.5 else good, trial)
        value = _excess(limits, loading, state, floor)
        if abs(value) < 1e-9:
            return state
        if value > 0.0:
            bad, after = state, value
        else:
            good = state
        if bad[CURVATURE] - good[CURVATURE] < 1e-9 * bad[CURVATURE]:
            break
        bracket = narrowed(bracket, trial, value)
    return good


@routine
def _summit(body: Body, loading: Loading, low: State, best: State, high: State) -> State:
    """The greatest moment between `low` and `high`, by halving the sides of the best so far."""
    for _ in range(12):
        on_left = best[CURVATURE] - low[CURVATURE] > high[CURVATURE] - best[CURVATURE]
        side = low if on_left else high
        state = _state_at(body, loading, best, side, 0.5 * (best[CURVATURE] + side[CURVATURE]))
        if state[MOMENT] > best[MOMENT]:
            low, best, high = (low, state, best) if on_left else (best, state, high)
        else:
            low, high = (state, high) if on_left else (low, state)
    return best


@routine
def _turns_sharply(older: State, last: State, state: State) -> bool:
    """Whether a step strays from the line of the one before, as it does where cover spalls."""
    span = last[CURVATURE] - older[CURVATURE]
    slope = (last[MOMENT] - older[MOMENT]) / span if span > 0.0 else 0.0
    expected = last[MOMENT] + slope * (state[CURVATURE] - last[CURVATURE])
    return abs(state[MOMENT] - expected) > _STRAY * abs(last[MOMENT])


@routine
def _depth(body: Body, loading: Loading) -> float:
    direction, limits = (0.0, loading[1], loading[2]), body.limits
    low, high = extremes(limits.points, runtime_int(0), int(limits.rows[0, END]), direction)
    return dot(high, direction) - dot(low, direction)


@passage
def _ending(body: Body, loading: Loading, state: State, floor: float) -> int:
    if limit_usage(body.limits, plane(loading, state))[0] > 1.0 - _CLOSE:
        return AT_LIMIT
    # Where a flange spalls the moment may leap past the floor, with the axial force still held.
    after = _state_at(body, loading, state, state, 1.001 * state[CURVATURE])
    fallen = min(state[MOMENT], after[MOMENT]) if not math.isnan(after[MOMENT]) else state[MOMENT]
    return STRENGTH_LOST if floor > 0.0 and fallen < floor * (1.0 + _CLOSE) else UNSTABLE


@passage
def _trace(
    body: Body, yielding: Limits, loading: Loading, kept: float, keys: Floats, steps: Floats
) -> None:
    """Fill `keys` and `steps`. The curve ends early if it falls to `kept` × its peak."""
    floor = area = 0.0
    older = last = peak = balanced(body, loading, (0.0, 0.0, 0.0, 0.0))
    if _excess(body.limits, loading, last, floor) > -_CLOSE:
        return
    _store(keys, runtime_int(START), last)
    _store(steps, runtime_int(0), last)
    yielded = _excess(yielding, loading, last, floor) >= 0.0
    depth = _depth(body, loading)
    elastic_step, noise = _ELASTIC_STEP / depth, _CLOSE * depth / body.constants[FORCE]
    for count in range(1, _MOST_STEPS):
        step = max(_GROWTH * last[CURVATURE], (0.05 if yielded else 1.0) * elastic_step)
        state = _state_at(body, loading, older, last, last[CURVATURE] + step)
        if yielded and _turns_sharply(older, last, state):
            state = _state_at(body, loading, older, last, last[CURVATURE] + 0.3 * step)
        ended = _excess(body.limits, loading, state, floor) >= 0.0
        if ended:
            state = _last_within(body, body.limits, loading, last, state, floor)
        if yielded:
            area += 0.5 * (last[MOMENT] + state[MOMENT]) * (state[CURVATURE] - last[CURVATURE])
        elif _excess(yielding, loading, state, floor) > _CLOSE:
            older = last = peak = state = _last_within(body, yielding, loading, last, state, floor)
            _store(keys, runtime_int(FIRST_YIELD), state)
            yielded, ended = True, False
        if state[MOMENT] >= peak[MOMENT] or not yielded:
            softens = ended and body.constants[DENTED] != 0.0
            peak = _summit(body, loading, last, state, state) if softens else state
        elif peak[CURVATURE] == last[CURVATURE]:
            peak = _summit(body, loading, older, last, state)
        _store(steps, count, state)
        if ended:
            _store(keys, runtime_int(PEAK), peak)
            _store(keys, runtime_int(ULTIMATE), state)
            keys[TOTALS, AREA], keys[TOTALS, STEPS] = area, count + 1
            keys[TOTALS, ENDING] = _ending(body, loading, state, floor)
            return
        older, last = last, state
        floor = kept * peak[MOMENT] if yielded and peak[MOMENT] > noise else 0.0
    keys[TOTALS, ENDING] = math.nan


def trace_all(body: Body, yielding: Limits, loadings: Floats, kept: float) -> tuple[Floats, Floats]:
    """The key states (n, 5, 4) of each loading, and the steps of the last one."""
    keys, steps = np.zeros((len(loadings), 5, 4)), np.zeros((_MOST_STEPS, 4))
    _trace_each(body, yielding, loadings, kept, keys, steps)
    return keys, steps


@filling_kernel
def _trace_each(
    body: Body, yielding: Limits, loadings: Floats, kept: float, keys: Floats, steps: Floats
) -> None:
    for index in range(len(loadings)):
        loading = loadings[index, 0], loadings[index, 1], loadings[index, 2], loadings[index, 3]
        _trace(lent(body), lent(yielding), loading, kept, keys[index], steps)
