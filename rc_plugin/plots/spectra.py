"""Spectra, with the modes of a structure marked on them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rc_plugin.arrays import Floats, checked_array
from rc_plugin.errors import positive
from rc_plugin.frames.response import Response
from rc_plugin.plots import style
from rc_plugin.plots.dispatch import Canvas, View, canvas, draw, views
from rc_plugin.plots.frames import frame_canvas, skeleton
from rc_plugin.seismic import spectra
from rc_plugin.seismic.combination import AXES
from rc_plugin.unit_systems import TIME, UnitSystem
from rc_plugin.units import g

_LONGEST = 4.0  # seconds, as the codes draw them
_NUMBERED_MASS = 0.05


@draw.register
def _spectrum(
    spectrum: spectra.BaseSpectrum,
    ax: Any,
    *,
    modes: Response | ArrayLike | None = None,
    longest: float | None = None,
    label: str | None = None,
) -> Any:
    given: ArrayLike = (
        modes.periods if isinstance(modes, Response) else [] if modes is None else modes
    )
    periods, colour = checked_array(given, (None,), "modes"), style.next_colour(ax)
    reach = _reach(periods) if longest is None else positive(longest, "longest")
    _curve(ax, spectrum, reach, color=colour, label=label and style.literal(label))
    if len(periods):
        ax.scatter(periods, spectrum(periods) / g, color=colour, zorder=3, label="modes")
        _number(ax, periods, spectrum(periods) / g, range(min(3, len(periods))))
    return _finish(ax, "" if label else f"{type(spectrum).__name__} spectrum")


@draw.register
@canvas(lambda response, **_: Canvas() if response.excitation else frame_canvas(response.structure))
def _response(response: Response, ax: Any, *, units: UnitSystem) -> Any:
    """Each spectrum with its modes, whose markers grow with the mass that they move."""
    if response.excitation is None or response.modes is None:
        skeleton(ax, response.structure, units)
        return style.finish(ax)
    periods, numbered = response.periods, set[tuple[int, float]]()
    for index, (axis, spectrum) in enumerate(response.excitation.spectra.items()):
        colour, shares = style.CYCLE[index], response.modes.mass_ratios[:, AXES.index(axis)]
        _curve(ax, spectrum, _reach(periods), color=colour, linestyle=style.DASHES[index])
        heights = spectra.ordinates(spectrum, periods, axis) / g
        ax.scatter(
            periods,
            heights,
            12 + 260 * shares,
            marker=style.MARKERS[index],
            facecolors="none",
            edgecolors=colour,
            zorder=3,
            label=f"along {axis}: {shares.sum():.1%} of the mass",
        )
        chosen = {(int(m), heights[m]) for m in np.flatnonzero(shares >= _NUMBERED_MASS)} - numbered
        _number(ax, periods, heights, [mode for mode, _ in chosen])
        numbered |= chosen
    return _finish(ax, "Spectrum, with each mode sized by the mass that it moves")


@views.register
def _response_views(response: Response) -> list[View]:
    return [View(response)] if response.excitation else []


def _reach(periods: Floats) -> float:
    return max(1.0, 2.5 * periods.max()) if len(periods) else _LONGEST


def _curve(ax: Any, spectrum: spectra.Spectrum, longest: float, **look: Any) -> None:
    periods, source = np.linspace(0, longest, 401), spectra.unscaled(spectrum)
    if isinstance(source, spectra.Table):  # which has no value beyond its ends
        knots = np.array(source.periods)
        periods = np.unique(np.clip(np.r_[periods, knots[knots < longest]], knots[0], knots[-1]))
    ax.plot(periods, spectra.ordinates(spectrum, periods, "spectrum") / g, **look)


def _number(ax: Any, periods: Floats, heights: Floats, modes: Sequence[int]) -> None:
    for mode in modes:
        ax.annotate(
            str(mode + 1),
            (periods[mode], heights[mode]),
            (0, -19 if mode % 2 else 11),
            textcoords="offset points",
            ha="center",
            fontsize="small",
        )


def _finish(ax: Any, title: str) -> Any:
    style.label_axis(ax, "x", "Period", TIME)
    style.label_axis(ax, "y", "Acceleration [g]")
    ax.set_xlim(0, ax.dataLim.x1)
    ax.set_ylim(0, 1.15 * ax.dataLim.y1 or 1)
    return style.finish(ax, title)
