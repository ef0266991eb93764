"""The cheapest bars and hoops of one size that a group's constraints allow."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from rc_plugin.arrays import Flags, Floats, Integers
from rc_plugin.frames.structure import BEAM
from rc_plugin.sizing.building.constraints import MOST_RATIO, STRENGTH, Constraint
from rc_plugin.sizing.building.families import Choice, Family, Size, Trial, View

_HOLDS = 1 + 1e-9
_AS_GOOD = 1.02  # where nothing holds, all within this of the least ratio stay in the running
_SCREENED = 0.8
_FEW, _MANY, _MOST_MISFITS = 24, 300, 12
LEAST = "the least in stock"


class Lengths(NamedTuple):
    """Of all the members of a group."""

    whole: float
    end_bars: float
    close_hoops: float


class Pick(NamedTuple):
    """`excess` sums how far the constraints that nothing meets are passed."""

    choice: Choice
    cost: float
    excess: float
    unmet: str
    bars_by: str  # what ruled out the next cheaper bars
    hoops_by: str


def cost_of(family: Family, choice: Choice, lengths: Lengths) -> float:
    ends, span = (family.at(choice, View(flag, flag)) for flag in (False, True))
    steel = _summed(ends.steel, span.steel, lengths.end_bars, lengths.whole)
    steel += _summed(ends.hoop_steel, span.hoop_steel, lengths.close_hoops, lengths.whole)
    return float(family.options.cost(ends.area * lengths.whole, steel))


def cheapest(
    family: Family,
    size: Size,
    constraints: Sequence[Constraint],
    lengths: Lengths,
    *,
    for_real: bool = True,
) -> Pick | None:
    """Where nothing meets them all, strength comes first. None if no bars fit at all.

    Without `for_real` it is a forecast, which spares the wider search and building the section.
    """
    ordered = sorted((own for own in constraints if not own.is_soft), key=lambda own: own.rank)

    def screen(rows: Floats, face: int) -> Flags:
        trials, kept = _trials(family, size, rows, (), 0.0), np.ones(rows.shape[1], dtype=bool)
        for own in ordered:
            if own.rank == STRENGTH and own.face == face:
                kept &= own.ratios(trials(own.view)) <= 1.03
        return kept

    with np.errstate(all="ignore"):
        rows = family.rows(size, screen)
        pick = _among(family, size, rows, ordered, lengths, _FEW)
        if not for_real:
            return pick
        if pick is None or pick.excess:
            wide = _among(family, size, every := family.rows(size), ordered, lengths, _MANY)
            if pick is None or (wide and wide.excess < 0.5 * pick.excess):
                pick, rows = wide, every
        for _ in range(_MOST_MISFITS):
            if pick is None or family.section(pick.choice):
                return pick
            rows = rows[:, np.not_equal(rows.T, pick.choice.bars).any(axis=1)]
            pick = _among(family, size, rows, ordered, lengths, _FEW)
    return None


def _among(
    family: Family,
    size: Size,
    rows: Floats,
    constraints: Sequence[Constraint],
    lengths: Lengths,
    shortlist: int,
) -> Pick | None:
    """The bars first, and then hoops for the cheapest few of them."""
    if not rows.size:
        return None
    trials, unmet = _trials(family, size, rows, (), 0.0), dict[str, float]()
    ends, span = (own.steel + own.bother for own in map(trials, (View(), View(span_bars=True))))
    steel = _summed(ends, span, lengths.end_bars, lengths.whole)
    kept, bars_by = np.ones(len(steel), dtype=bool), LEAST
    best = steel.argmin()
    if family.kind == BEAM:  # its rows have been screened for bending already
        bars_by = next(
            (own.name for own in constraints if own.ratio > _SCREENED and own.face), LEAST
        )
    for own in (own for own in constraints if not own.of_hoops):
        kept = _narrowed(kept, own.ratios(trials(own.view)), own.name, unmet)
        if not kept[best]:
            best, bars_by = np.where(kept, steel, np.inf).argmin(), own.name
    few = _shortlisted(trials(View(span_bars=True)), steel, kept, shortlist)

    cages, spacings = family.cages, np.array(family.options.spacings)
    trials = _trials(family, size, rows[:, few, None, None], cages[:, None, :, None], spacings)
    shape = len(few), cages.shape[1], len(spacings)
    fits, views = trials(View()).fits, (View(), View(middle_hoops=True))
    zones = [np.broadcast_to(fits & trials(view).is_hooped, shape) for view in views]
    if not zones[0].any():
        return None
    history = []
    for own in (own for own in constraints if own.of_hoops):
        zone, ratios = own.view.middle_hoops, own.ratios(trials(own.view))
        allowed = zones[zone] & zones[not zone].any(axis=2, keepdims=True)
        zones[zone] = _narrowed(allowed, ratios, own.name, unmet)
        history.append((own, ratios))
    widest = [len(spacings) - 1 - zone[..., ::-1].argmax(axis=2) for zone in zones]
    if family.has_close_ends:
        widest[0] = np.minimum(*widest)
    amounts = (np.broadcast_to(trials(view).hoop_steel, shape) for view in views)
    at_ends, in_middle = (
        np.take_along_axis(own, at[..., None], 2)[..., 0]
        for own, at in zip(amounts, widest, strict=True)
    )
    total = steel[few, None] + _summed(at_ends, in_middle, lengths.close_hoops, lengths.whole)
    total[~(zones[0].any(axis=2) & zones[1].any(axis=2))] = np.inf
    row, cage = np.unravel_index(total.argmin(), total.shape)
    close, wide = (float(spacings[at[row, cage]]) for at in widest)
    bars = tuple(rows[:, few[row]].tolist())
    choice = Choice(size, bars, tuple(cages[:, cage].tolist()), (close, wide))
    # What the next wider spacing at the ends would break, or that of the middle if it is no wider.
    wider = row, cage, min(widest[0][row, cage] + 1, len(spacings) - 1)
    broken = {
        own.name: float(np.broadcast_to(ratios, shape)[wider])
        for own, ratios in history
        if not own.view.middle_hoops or close == wide
    }
    hoops_by = max(broken, key=broken.__getitem__, default="")
    return Pick(
        choice,
        cost_of(family, choice, lengths),
        sum(unmet.values()),
        max(unmet, key=unmet.__getitem__, default=""),
        bars_by,
        hoops_by if broken.get(hoops_by, 0.0) > _HOLDS else LEAST,
    )


def _trials(family: Family, size: Size, bars: Any, cage: Any, spacing: Any) -> Any:
    return cache(lambda view: family.trial(family, size, bars, cage, spacing, view))


def _narrowed(kept: Flags, ratios: Any, name: str, unmet: dict[str, float]) -> Flags:
    """To those that hold; or if none does, to those that come nearest."""
    holding = kept & (ratios <= _HOLDS)
    if holding.any():
        return np.asarray(holding)
    ratios = np.nan_to_num(np.broadcast_to(ratios, kept.shape), nan=MOST_RATIO)
    least = float(ratios[kept].min())
    unmet[name] = max(unmet.get(name, 0.0), min(least, MOST_RATIO) - 1)
    return np.asarray(kept & (ratios <= _AS_GOOD * least))


def _shortlisted(trial: Trial, steel: Floats, kept: Flags, most: int) -> Integers:
    """Thicker or more bars may let the hoops be lighter, so the cheapest of each sort go on."""
    order = np.flatnonzero(kept)
    order = order[np.argsort(steel[order], kind="stable")]
    if len(order) <= most:
        return order
    firsts = np.sort(np.unique(trial.sort[order], return_index=True)[1])
    return order[np.union1d(firsts[: most - 4], np.arange(4))]


def _summed(at_ends: Any, between: Any, ends: float, whole: float) -> Any:
    return at_ends * ends + between * (whole - ends)
