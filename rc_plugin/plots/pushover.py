"""Capacity curves with their events, their idealisation, and storey drifts."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rc_plugin.errors import choice
from rc_plugin.inelastic.pushover.assessment import Assessment, Assessments
from rc_plugin.inelastic.pushover.damage import RecordedPush
from rc_plugin.inelastic.pushover.events import KINDS, Event, first_events
from rc_plugin.plots import style
from rc_plugin.plots.dispatch import Canvas, View, canvas, draw, views
from rc_plugin.unit_systems import FORCE, LENGTH, UnitSystem

_DASHES = (":", "-", "--", "-.")
_EVENT_COLOURS = (
    style.GREEN,
    style.YELLOW,
    style.ORANGE,
    style.PURPLE,
    style.INK,
    style.VERMILION,
    style.SKY,
    style.GREY,
)
_WIDE = Canvas(size=(8.5, 4.6))


@draw.register
@canvas(_WIDE)
def _pushover(
    push: RecordedPush, ax: Any, *, units: UnitSystem, label: str | None = None, events: bool = True
) -> Any:
    _curve(push, push.events if events else (), ax, units, label)
    return _finished(ax, f"Pushover, {push.label}")


@draw.register
@canvas(lambda _, **options: _WIDE if options.get("view", "curve") == "curve" else Canvas())
def _assessment(run: Assessment, ax: Any, *, units: UnitSystem, view: str = "curve") -> Any:
    if choice(view, ("curve", "drifts"), "view") == "drifts":
        return _drifts(run, ax, units)
    push, system = run.pushover, run.idealised
    _curve(push, run.events, ax, units, "capacity curve")
    x, y = _curve_axes(ax, units)
    reach, shears = system.outline(float(push.displacement[-1]))
    label = f"{'N2 bilinear, T*' if run.n2 else 'bilinear, Te'} = {system.period:.2f} s"
    ax.plot(
        np.divide(reach, x), np.divide(shears, y), "--", color=style.GREY, linewidth=1, label=label
    )
    for state, dashes in zip(run.limit_states.values(), _DASHES, strict=False):
        label = f"{state.name} target"
        ax.axvline(state.target / x, color=style.DEMAND, linestyle=dashes, linewidth=1, label=label)
    reached: dict[float, list[str]] = {}
    for state in run.limit_states.values():
        if state.reached:
            reached.setdefault(state.capacity, []).append(state.name)
    for row, (capacity, names) in enumerate(reached.items()):
        top = np.interp(capacity, push.displacement, push.base_shear) / y
        is_late = bool(capacity > 0.7 * ax.get_xlim()[1] * x)  # its text must not reach the legend
        ax.annotate(
            f"{', '.join(names)} reached",
            (capacity / x, top),
            (-4 if is_late else 4, 0.4 + 0.08 * row),  # rows of their own, so that none overlap
            textcoords=("offset points", "axes fraction"),
            fontsize="small",
            horizontalalignment="right" if is_late else "left",
            arrowprops={"arrowstyle": "->", "relpos": (int(is_late), 1), "color": style.INK},
        )
    return _finished(ax, f"Pushover, {push.label}")


@draw.register
@canvas(_WIDE)
def _all_runs(found: Assessments, ax: Any, *, units: UnitSystem) -> Any:
    x, y = _curve_axes(ax, units)
    for number, run in enumerate(found.runs):
        push, colour = run.pushover, style.CYCLE[number // 2 % len(style.CYCLE)]
        curve = push.displacement / x, push.base_shear / y
        width = 3.5 - 2.5 * number / len(found.runs)  # so that equal curves do not hide each other
        ax.plot(*curve, ("-", "--")[number % 2], color=colour, linewidth=width, label=push.label)
        if run.target <= push.displacement[-1]:
            ax.plot(run.target / x, np.interp(run.target / x, *curve), "o", color=colour)
    return _finished(ax, "Capacity curves and their targets")


@views.register
def _views(run: Assessment) -> list[View]:
    return [
        View(run, "The governing capacity curve, with its events and the targets."),
        View(run, "The greatest drift of each storey at the targets.", {"view": "drifts"}),
    ]


def _curve(
    push: RecordedPush, events: Sequence[Event], ax: Any, units: UnitSystem, label: str | None
) -> None:
    x, y = _curve_axes(ax, units)
    ax.plot(push.displacement / x, push.base_shear / y, label=label and style.literal(label))
    for event in first_events(events):
        kind = KINDS.index(event.kind)
        ax.plot(
            event.displacement / x,
            event.base_shear / y,
            style.MARKERS[kind % len(style.MARKERS)],
            color=_EVENT_COLOURS[kind % len(_EVENT_COLOURS)],
            markeredgecolor=style.INK,
            zorder=3,
            label=f"first {event.kind}: {style.literal(event.name)}",
        )
    if not push.complete:
        end = push.displacement[-1] / x, push.base_shear[-1] / y
        ax.plot(*end, "x", color=style.DEMAND, markersize=10, label="stopped: incomplete")


def _drifts(run: Assessment, ax: Any, units: UnitSystem) -> Any:
    size = style.label_axis(ax, "y", "Height", LENGTH, units)
    ax.set_xlabel("Storey drift [%]")
    for state, dashes in zip(run.limit_states.values(), _DASHES, strict=False):
        drifts = np.repeat([100 * storey.greatest_drift for storey in state.storeys], 2)
        levels = np.ravel([(storey.bottom, storey.top) for storey in state.storeys])
        short = "" if state.checked_at == state.target else " (at the end of the curve)"
        ax.plot(drifts, levels / size, dashes, color=style.CAPACITY, label=state.name + short)
    ax.set_xlim(left=0)
    return style.finish(ax, f"Storey drifts, {run.pushover.label}")


def _curve_axes(ax: Any, units: UnitSystem) -> tuple[float, float]:
    return (
        style.label_axis(ax, "x", "Displacement", LENGTH, units),
        style.label_axis(ax, "y", "Base shear", FORCE, units),
    )


def _finished(ax: Any, title: str) -> Any:
    return style.legend_beside(style.finish(ax, title, legend=False))
