"""The members of a structure in batches, and the worst place along each."""

import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from rc_plugin.arrays import Flags, Floats, Integers
from rc_plugin.frames.anatomy.zones import Stretch
from rc_plugin.frames.response import Response
from rc_plugin.frames.states import BENDING, MY, VY, VZ, States
from rc_plugin.seismic.envelopes import Envelope

# Takes element indices, fractions and ceilings; gives rows that begin with the factor. A factor
# above its ceiling need not be exact.
Evaluate = Callable[[Integers, Floats, Floats], Floats]

INTERVALS, COARSE_INTERVALS = 8, 2
# After each halving of the spacing, how near the least factor a station must be to be refined.
_MARGINS = (1.10, 1.03, 1.01, 1.003)
_DENT_NOISE = 1e-3  # the accuracy of a factor
_HAIR = 1e-9
# The inner Bézier points of a curve, from its values at even steps.
_PARABOLA = np.array([[-1, 4, -1]]) / 2
_CUBIC = np.array([[-5, 18, -9, 2], [2, -9, 18, -5]]) / 6
_MOST_MEMBER_STATES = 100_000


def span_loaded(response: Response) -> Flags:
    """Which elements carry loads between their ends, in any state."""
    loaded = np.zeros(len(response.structure.element_tags), dtype=bool)
    for states in response.all_states:
        loaded[states.loads.elements] = True
    return loaded


def unevenly_loaded(response: Response) -> Flags:
    """Which elements carry any load that is not uniform over their whole length."""
    uneven = np.zeros(len(response.structure.element_tags), dtype=bool)
    for states in response.all_states:
        uneven[states.loads.elements[~states.loads.is_uniform]] = True
    return uneven


def abruptly_loaded(response: Response) -> Flags:
    """The elements whose N, My or Mz has a corner, which `enclosing_envelopes` may miss: under
    a point force, or an uneven load along their axis."""
    abrupt = np.zeros(len(response.structure.element_tags), dtype=bool)
    for states in response.all_states:
        loads = states.loads
        sizes = np.abs(loads.intensities).max(axis=1)
        is_axial = ~loads.is_uniform & (sizes[:, 0] > 1e-9 * sizes.max(axis=1))
        abrupt[loads.elements[is_axial | (loads.spans[:, 0] == loads.spans[:, 1])]] = True
    return abrupt


def _loaded_one_way(response: Response) -> Flags:
    """The elements whose shear can only rise or only fall along them: gravity alone loads them,
    along the section's z, in one sense."""
    count, loads = len(response.structure.element_tags), response.gravity.loads
    values = loads.intensities
    noise = 1e-9 * np.abs(values).max(axis=(1, 2))
    askew = np.abs(values[..., :2]).max(axis=(1, 2)) > noise
    rises, falls = (
        np.bincount(loads.elements, askew | ((sense * values[..., 2]).max(axis=1) > noise), count)
        > 0
        for sense in (1, -1)
    )
    one_way = ~(rises & falls)
    for action in response.actions:
        one_way[action.states.loads.elements] = False
    return one_way


def batches(response: Response, elements: Integers) -> list[Integers]:
    """The elements in parts small enough for memory, which a long time history would fill."""
    states = sum(len(action.states) for action in response.actions)
    count = math.ceil(len(elements) * states / _MOST_MEMBER_STATES)
    return np.array_split(elements, min(max(count, 1), len(elements))) if len(elements) else []


def in_batches(response: Response, stretches: Iterable[Stretch]) -> Iterator[Stretch]:
    for stretch in stretches:
        yield from (stretch.only(part) for part in batches(response, stretch.elements))


def end_stations(elements: Integers, bounds: Floats | None = None) -> tuple[Integers, Floats]:
    """Here and below, `bounds` has the fractions between which each element counts."""
    at = np.tile([0.0, 1.0], len(elements)) if bounds is None else bounds.ravel()
    return np.repeat(elements, 2), at


def shear_stations(
    response: Response, elements: Integers, bounds: Floats | None = None
) -> tuple[Integers, Floats]:
    """Where shear and axial force may peak: under uniform or one-way loads, only at the ends."""
    found = [end_stations(elements)]
    may_peak = unevenly_loaded(response) & ~_loaded_one_way(response) | abruptly_loaded(response)
    uneven = elements[may_peak[elements]]
    if len(uneven):
        found.append(inner_stations(response, uneven))
        found += _load_ends(response, uneven)
    owners, at = (np.concatenate(column) for column in zip(*found, strict=True))
    return within(elements, bounds, owners, at)


def within(
    elements: Integers, bounds: Floats | None, owners: Integers, at: Floats
) -> tuple[Integers, Floats]:
    """The stations, each once, with any beyond the bounds of its element moved onto them."""
    if bounds is not None:
        at = np.clip(at, *bounds[np.searchsorted(elements, owners)].T)
    return _distinct(owners, at)


def enclosing_envelopes(
    response: Response, elements: Integers, bounds: Floats, intervals: int = COARSE_INTERVALS
) -> Envelope:
    """For each element, envelopes whose hull holds all those along it, if not abruptly loaded.

    They are both ends, then for each interval the point where the tangents at its ends meet.
    Where `has_cubic_hull`, each piece between two kinks of the loads gives its two inner Bézier
    points instead; the joints lie between those.
    """
    cuts, weights = bounds[:, :1] + np.diff(bounds) * np.linspace(0, 1, intervals + 1), _PARABOLA
    if has_cubic_hull(response, elements):
        cuts, weights = _kinks(response, elements, bounds), _CUBIC
    elif unevenly_loaded(response)[elements].any():
        return _within_tangents(response, elements, cuts)
    steps = np.linspace(0, 1, weights.shape[1])
    at = cuts[:, :-1, None] + np.diff(cuts)[..., None] * steps
    owners = np.repeat(elements, at[0].size)

    def values(states: States) -> Floats:
        forces = states.section_forces(response.structure.lengths, owners, at.ravel())
        along = forces[..., list(BENDING)].reshape(*at.shape, -1)
        inner = (weights @ along).reshape(len(elements), -1, along.shape[-1])
        corners = np.concatenate([along[:, :1, 0], along[:, -1:, -1], inner], axis=1)
        return corners.reshape(*corners.shape[:2], -1, len(BENDING))

    return response.variable(values).about(values(response.gravity)[..., 0, :])


def has_cubic_hull(response: Response, elements: Integers) -> bool:
    """Whether the loads on these elements are too various for a hull of tangents."""
    return bool(
        unevenly_loaded(response)[elements].any() and not _loaded_one_way(response)[elements].all()
    )


def _within_tangents(response: Response, elements: Integers, cuts: Floats) -> Envelope:
    """Under one-way loads only gravity's My is curved, and it stays on one side of its tangents."""
    lengths, count = response.structure.lengths, cuts.shape[1]
    forces = response.gravity.section_forces(lengths, elements.repeat(count), cuts.ravel())
    moments = forces[:, 0, MY].reshape(cuts.shape)
    slopes = forces[:, 0, VZ].reshape(cuts.shape) * lengths[elements, None]
    steps, turns = np.diff(cuts), np.diff(slopes)
    is_curved = np.abs(turns) > 1e-9 * np.abs(slopes).max(axis=1, keepdims=True)
    meetings = np.divide(
        slopes[:, 1:] * steps - np.diff(moments), turns, steps / 2, where=is_curved
    )
    meetings = meetings.clip(0, steps)
    at = np.c_[cuts[:, [0, -1]], cuts[:, :-1] + meetings]

    def values(states: States) -> Floats:
        forces = states.section_forces(lengths, elements.repeat(count + 1), at.ravel())
        return forces[..., list(BENDING)].reshape(*at.shape, -1, len(BENDING))

    centres = values(response.gravity)[..., 0, :]
    centres[:, 2:, BENDING.index(MY)] = moments[:, :-1] + slopes[:, :-1] * meetings
    return response.variable(values).about(centres)


def _kinks(response: Response, elements: Integers, bounds: Floats) -> Floats:
    """By element: its bounds and the ends of its loads between, padded with the last."""
    found = [end_stations(elements, bounds), *_load_ends(response, elements)]
    owners, at = within(elements, bounds, *map(np.concatenate, zip(*found, strict=True)))
    first, after = (np.searchsorted(owners, elements, side) for side in ("left", "right"))
    steps = np.arange(max((after - first).max(), 2))
    return at[np.minimum(first[:, None] + steps, after[:, None] - 1)]


def _load_ends(response: Response, elements: Integers) -> Iterator[tuple[Integers, Floats]]:
    for loads in (states.loads for states in response.all_states):
        own = np.isin(loads.elements, elements)
        yield loads.elements[own].repeat(2), loads.spans[own].ravel()


def least_rows(owners: Integers, factors: Floats, elements: Integers) -> Integers:
    """For each of the sorted `elements`, which of its stations has the least factor."""
    order = np.lexsort((factors, owners))
    return order[np.searchsorted(owners[order], elements)]


def inner_stations(response: Response, elements: Integers) -> tuple[Integers, Floats]:
    """Even stations between the ends, both sides of each point load, and the gravity peaks."""
    if not len(elements):
        return elements, np.zeros(0)
    even = np.linspace(0, 1, INTERVALS + 1)[1:-1]
    found = [(np.repeat(elements, len(even)), np.tile(even, len(elements)))]
    for states in response.all_states:
        loads = states.loads
        forces = (loads.spans[:, 0] == loads.spans[:, 1]) & np.isin(loads.elements, elements)
        found += [
            (loads.elements[forces], loads.spans[forces, 0] + side) for side in (-_HAIR, _HAIR)
        ]
    found.append(_gravity_peaks(response, elements))
    owners, at = (np.concatenate(column) for column in zip(*found, strict=True))
    return _distinct(owners, np.clip(at, 0, 1))


def worst_stations(
    response: Response,
    elements: Integers,
    evaluate: Evaluate,
    *,
    bounds: Floats | None = None,
    convex: bool = True,
    may_govern: Callable[[Integers, Floats], Flags] | None = None,
) -> tuple[Floats, Floats]:
    """For each of the sorted `elements`, the fraction with the least factor, and its row.

    Forces vary in a line where no load acts, so on a `convex` capacity an end governs there.
    `may_govern` tells, for elements and their ends' least factors, whose spans need a search.
    """
    owners, at = end_stations(elements, bounds)
    rows = evaluate(owners, at, np.full(len(at), np.inf))
    bulging = elements[span_loaded(response)[elements]]
    if may_govern and len(bulging):
        at_ends = rows[:, 0].reshape(-1, 2).min(axis=1)[np.searchsorted(elements, bulging)]
        bulging = bulging[abruptly_loaded(response)[bulging] | may_govern(bulging, at_ends)]
    searched = bulging
    if not convex and len(straight := np.flatnonzero(~np.isin(elements, bulging))):
        ends = at.reshape(-1, 2)[straight], rows[:, 0].reshape(-1, 2)[straight]
        searched = np.union1d(bulging, _meeting_a_dent(evaluate, elements[straight], *ends))
    new_owners, new_at = within(elements, bounds, *inner_stations(response, searched))
    least = np.full(elements.max() + 1, np.inf)
    for halving, margin in enumerate((*_MARGINS, 1.0), start=1):
        if not len(new_at):
            break
        np.minimum.at(least, owners, rows[:, 0])
        new_rows = evaluate(new_owners, new_at, np.maximum(least[new_owners], 0) * margin)
        np.minimum.at(least, new_owners, new_rows[:, 0])
        owners, at, rows = np.r_[owners, new_owners], np.r_[at, new_at], np.vstack([rows, new_rows])
        close = (rows[:, 0] <= least[owners] * margin) & np.isin(owners, searched)
        close &= (least[owners] > 0) & np.isfinite(rows[:, 0])
        # A dent that matters beside an end brings the station next to that end close too.
        close[: 2 * len(elements)] &= np.isin(owners[: 2 * len(elements)], bulging)
        step = 1 / (INTERVALS * 2**halving)
        beside, sides = np.tile(owners[close], 2), np.r_[at[close] - step, at[close] + step]
        low, high = (0, 1) if bounds is None else bounds[np.searchsorted(elements, beside)].T
        inside = (sides > low) & (sides < high)
        new_owners, new_at = _distinct(beside[inside], sides[inside])
    worst = least_rows(owners, rows[:, 0], elements)
    return at[worst], rows[worst]


def _meeting_a_dent(
    evaluate: Evaluate, elements: Integers, at: Floats, factors: Floats
) -> Integers:
    """Those whose middle is used more than their two ends are on average, which a convex capacity
    would not allow. `at` and `factors` have a row for each element's ends."""
    usage = (1 / factors.clip(1e-12)).mean(axis=1)
    expected = 1 / (usage * (1 + _DENT_NOISE)).clip(1e-12)
    return elements[evaluate(elements, at.mean(axis=1), expected)[:, 0] < expected]


def _gravity_peaks(response: Response, elements: Integers) -> tuple[Integers, Floats]:
    """Where a gravity shear changes sign, so that its moment peaks."""
    at = np.linspace(0, 1, 4 * INTERVALS + 1)
    forces = response.gravity.section_forces(
        response.structure.lengths, np.repeat(elements, len(at)), np.tile(at, len(elements))
    )
    shears = forces[:, 0, [VY, VZ]].reshape(len(elements), len(at), 2)
    noise = 1e-9 * np.abs(shears).max(axis=(1, 2), keepdims=True, initial=0.0)
    before, after = shears[:, :-1], shears[:, 1:]
    changes = (before * after <= 0) & (np.abs(before - after) > noise)
    member, interval, _ = np.nonzero(changes)
    share = before[changes] / (before[changes] - after[changes])
    return elements[member], at[interval] + share * at[1]


def _distinct(owners: Integers, at: Floats) -> tuple[Integers, Floats]:
    _, kept = np.unique(owners + 1j * np.round(at, 12), return_index=True)
    return owners[kept], at[kept]
