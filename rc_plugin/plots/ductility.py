"""Drawings of curves, curvature domains, hinges and the ductility check."""

import math
from typing import Any

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.checks.ductility import DuctilityCheck
from rc_plugin.checks.section_ductility import SectionDuctility, Supply
from rc_plugin.ductility.directions import spread_angles
from rc_plugin.ductility.domain import CurvatureDomain, DomainFamily
from rc_plugin.ductility.hinges import PlasticHinge
from rc_plugin.ductility.moment_curvature import MomentCurvature
from rc_plugin.errors import choice
from rc_plugin.plots import style
from rc_plugin.plots.dispatch import Canvas, View, canvas, draw, views
from rc_plugin.tables.ductility import named_points
from rc_plugin.tables.table import quantity
from rc_plugin.unit_systems import CURVATURE, FORCE, MOMENT, UnitSystem

_ROUND = Canvas(size=(7.2, 5.0))
_MODEL_NAMES = {
    "best-fit": "Best fit",
    "closed-form": "Our closed form",
    "colajanni": "Colajanni",
    "bresler": "Bresler's ellipse",
}
_MOST_BARS = 20


@draw.register
def _curve(curve: MomentCurvature, ax: Any, *, units: UnitSystem, label: str | None = None) -> Any:
    """With a `label` only the line is drawn, so that several curves can share the axes."""
    x = style.label_axis(ax, "x", "Curvature", CURVATURE, units)
    y = style.label_axis(ax, "y", "Moment", MOMENT, units)
    name = label and style.literal(label)
    ax.plot(curve.curvature / x, curve.moment / y, color=style.next_colour(ax), label=name)
    if label:
        return style.finish(ax, "Moment-curvature")
    ideal = curve.bilinear
    ax.plot(
        np.array([0, ideal.yield_curvature, ideal.ultimate_curvature]) / x,
        np.array([curve.moment[0], ideal.plastic_moment, ideal.plastic_moment]) / y,
        "--",
        color=style.GREY,
        label=f"Bilinear, ductility {ideal.ductility:.1f}",
    )
    marks = zip(named_points(curve), ("v", "o", "^", "X"), style.CYCLE[2:], strict=False)
    for (name, point), marker, colour in marks:
        if point:
            text = f"{name}: {point.cause}" if name in ("First yield", "Ultimate") else name
            ax.plot(point.curvature / x, point.moment / y, marker, color=colour, label=text)
    return style.finish(ax, f"Moment-curvature at {_state(curve.axial, curve.angle, units)}")


@draw.register
@canvas(_ROUND)
def _domain(
    domain: CurvatureDomain, ax: Any, *, units: UnitSystem, show: str = "curvatures"
) -> Any:
    """`show` is "curvatures", "approximations" or "ductility"."""
    angles, axial = domain.angles, quantity(domain.axial, FORCE, units)
    shown = choice(show, ("curvatures", "approximations", "ductility"), "show")
    if shown == "ductility":
        _ductility_loop(ax, angles, domain.ductility(angles), *domain.worst[:2])
        return _finish_round(ax, f"Curvature ductility at N = {axial}")
    size = _curvature_axes(ax, units)
    _loop(ax, angles, domain.ultimate(angles) / size, color=style.INK, lw=2.2, label="Ultimate")
    if shown == "curvatures":
        radii = domain.yielding(angles) / size
        _loop(ax, angles, radii, color=style.BLUE, linestyle="--", label="Yield")
        return _finish_round(ax, f"Curvature domains at N = {axial}")
    fine = np.linspace(0, 2 * math.pi, 720, endpoint=False)
    looks = zip(domain.approximations, style.CYCLE, style.DASHES, strict=False)
    for model, colour, dash in looks:
        text = f"{_MODEL_NAMES[model.model]}, β = {model.beta:.2f}"
        text += f"\nup to {model.overestimate - 1:.0%} too large"
        text += ", outside its range" if model.warnings else ""
        _loop(ax, fine, model.ultimate(fine) / size, color=colour, ls=dash, lw=1.2, label=text)
    return _finish_round(ax, f"Ultimate curvature at N = {axial}")


@draw.register
@canvas(Canvas(columns=2, size=(10.5, 4.4)))
def _family(family: DomainFamily, ax: Any, *, units: UnitSystem) -> Any:
    left, right = ax
    size = _curvature_axes(left, units)
    for index, domain in enumerate(family.domains):
        _loop(
            left,
            domain.angles,
            domain.ultimate(domain.angles) / size,
            color=style.next_colour(left),
            linestyle=style.DASHES[index % len(style.DASHES)],
            label=f"N = {quantity(domain.axial, FORCE, units)}",
        )
    _finish_round(left, "Ultimate curvature")
    axials = family.axials / style.label_axis(right, "x", "N", FORCE, units)
    right.plot(axials, family.ductility(0.0), "s--", color=style.BLUE, label="About y")
    right.plot(axials, family.ductility(math.pi / 2), "^-.", color=style.GREEN, label="About z")
    right.plot(axials, family.least_ductility, "o-", color=style.INK, label="Worst direction")
    right.set_ylim(bottom=0)
    style.finish(right, "Curvature ductility")
    return ax


@draw.register
def _hinge(hinge: PlasticHinge, ax: Any, *, units: UnitSystem, label: str | None = None) -> Any:
    ax.set_xlabel("Chord rotation [rad]")
    size = style.label_axis(ax, "y", "Moment", MOMENT, units)
    ax.plot(
        [0, hinge.yield_rotation, hinge.ultimate_rotation],
        [0, hinge.yield_moment / size, hinge.ultimate_moment / size],
        "o-",
        color=style.next_colour(ax),
        label=label and style.literal(label),
    )
    state = "" if label else f" at {_state(hinge.curve.axial, hinge.angle, units)}"
    return style.finish(ax, f"Plastic hinge{state}")


@draw.register
@canvas(_ROUND)
def _section_ductility(result: SectionDuctility, ax: Any, *, units: UnitSystem) -> Any:
    supply = Supply(result.section, result.rules, result.confinement.model, result.code)
    turns = np.linspace(0, 2 * math.pi, 144, endpoint=False)
    angles = spread_angles(result.section, turns)
    values = supply(np.array(result.axial), angles)
    _ductility_loop(ax, angles, values, result.angle, result.ductility)
    text = f"Demand, {result.demand:.1f}"
    _loop(ax, turns, np.full(len(turns), result.demand), color=style.DEMAND, ls="--", label=text)
    axial = quantity(result.axial, FORCE, units)
    return _finish_round(ax, f"{result.name}: curvature ductility at N = {axial}")


@draw.register
def _check(check: DuctilityCheck, ax: Any) -> Any:
    members = sorted(check.members.values(), key=lambda member: member.factor)[:_MOST_BARS]
    rows = np.arange(len(members))
    ax.barh(rows, [m.ductility for m in members], color=style.SKY, label="Supply")
    ax.plot([m.demand for m in members], rows, "D", color=style.DEMAND, label="Demand")
    ax.set_yticks(rows, [style.literal(m.name) for m in members], fontsize="small")
    ax.invert_yaxis()
    ax.set_xlabel("Curvature ductility")
    return style.legend_beside(style.finish(ax, "The least ductile members", legend=False))


@views.register
def _check_views(check: DuctilityCheck) -> list[View]:
    worst = [View(check.governing, "Ductility by direction")] if check.members else []
    return worst + ([View(check, "Curvature ductility")] if len(check.members) > 1 else [])


def _state(axial: float, angle: float, units: UnitSystem) -> str:
    return f"N = {quantity(axial, FORCE, units)}, {math.degrees(angle):.0f}°"


def _curvature_axes(ax: Any, units: UnitSystem) -> float:
    style.label_axis(ax, "x", "ky", CURVATURE, units)
    return style.label_axis(ax, "y", "kz", CURVATURE, units)


def _loop(ax: Any, angles: Floats, radii: Floats, **look: Any) -> None:
    closed = np.r_[: len(angles), 0]
    ax.plot((radii * np.cos(angles))[closed], (radii * np.sin(angles))[closed], **look)


def _ductility_loop(ax: Any, angles: Floats, values: Floats, angle: float, least: float) -> None:
    _loop(ax, angles, values, color=style.CAPACITY, label="Supply")
    text = f"Least, {least:.1f} at {math.degrees(angle):.0f}°"
    ax.plot(least * math.cos(angle), least * math.sin(angle), "o", color=style.INK, label=text)
    ax.set(xlabel="Ductility along ky", ylabel="Ductility along kz")


def _finish_round(ax: Any, title: str) -> Any:
    ax.set_aspect("equal", adjustable="datalim")
    ax.locator_params(nbins=6)
    return style.legend_beside(style.finish(ax, title, legend=False))
