"""N-M curves, My-Mz contours and design charts. Compression is drawn upwards."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rc_plugin.arrays import Floats
from rc_plugin.capacity.results import Curve, DesignChart
from rc_plugin.plots import meshes, style
from rc_plugin.plots.dispatch import draw
from rc_plugin.seismic.envelopes import Envelope, as_envelope
from rc_plugin.tables.table import quantity
from rc_plugin.unit_systems import FORCE, MOMENT, UnitSystem


@draw.register
def _curve(
    curve: Curve,
    ax: Any,
    *,
    units: UnitSystem,
    envelope: Envelope | ArrayLike | None = None,
    label: str | None = None,
) -> Any:
    if curve.angle is None:
        across = style.label_axis(ax, "x", "My", MOMENT, units)
        up = style.label_axis(ax, "y", "Mz", MOMENT, units)
        title = f"Contour at N = {quantity(curve.axial[0], FORCE, units)}"
        ax.set_aspect("equal", adjustable="datalim")
    else:
        across = style.label_axis(ax, "x", _moment_name(curve.angle), MOMENT, units)
        up = style.label_axis(ax, "y", "N", FORCE, units)
        title = "Interaction curve"
        ax.yaxis.set_inverted(True)
    plane = _plane(curve) / np.array([[across], [up]])
    name = style.literal(label) if label else None if envelope is None else "capacity"
    ax.plot(*(plane @ curve.points.T), color=style.next_colour(ax), label=name)
    if envelope is not None:
        _projection(ax, as_envelope(envelope), plane)
    return style.finish(ax, "" if label else title)


@draw.register
def _chart(chart: DesignChart, ax: Any) -> Any:
    angle = chart.curves[0].angle
    if angle is None:
        ax.set(xlabel="μy = My / (Ac h fcd)", ylabel="μz = Mz / (Ac b fcd)")
        title = f"Design chart at ν = {chart.curves[0].axial[0] / chart.reference[0]:.2f}"
    else:
        depth = "b" if _moment_name(angle) == "Mz" else "h"
        ax.set(xlabel=f"μ = {_moment_name(angle)} / (Ac {depth} fcd)")
        ax.set(ylabel="ν = N / (Ac fcd)")
        ax.yaxis.set_inverted(True)
        title = "Design chart"
    for curve in chart.curves:
        x, y = _plane(curve) @ curve.points.T / _references(chart)[:, None]
        ax.plot(x, y, color=style.CAPACITY, linewidth=1.2)
        at = x.argmax()
        ax.annotate(f"{round(curve.omega, 3):g}", (x[at], y[at]), va="center", **style.TAG)
    return style.finish(ax, f"{title}, by ω = As fyd / (Ac fcd)")


def _plane(curve: Curve) -> Floats:
    """From forces to the horizontal and the vertical axis."""
    if curve.angle is None:
        return np.eye(3)[1:]
    return np.array([[0.0, math.cos(curve.angle), math.sin(curve.angle)], [1.0, 0.0, 0.0]])


def _references(chart: DesignChart) -> Floats:
    angle = chart.curves[0].angle
    if angle is None:
        return chart.reference[1:]
    return chart.reference[[2 if _moment_name(angle) == "Mz" else 1, 0]]


def _moment_name(angle: float) -> str:
    degrees = round(math.degrees(angle), 1) % 360
    return {0.0: "My", 90.0: "Mz"}.get(degrees, f"M at {degrees:g}°")


def _projection(ax: Any, envelope: Envelope, plane: Floats) -> None:
    """A projection inside the cut proves nothing for forces out of the plane: the label says so."""
    points = meshes.given_points(envelope)
    if len(points):
        ax.scatter(*(plane @ points.T), 14, style.DEMAND, label="forces, projected")
        return
    look = {"facecolor": (style.DEMAND, 0.2), "edgecolor": style.DEMAND}
    ax.fill(*meshes.shadow(envelope, plane).T, label="envelope, projected", **look)
    ax.scatter(*(plane @ envelope.centre), color=style.INK, marker="+", label="centre")
