"""Curvature domains: yield and ultimate curvature, and ductility, in every direction."""

import math
import warnings
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rc_plugin.arrays import Floats, checked_array, frozen
from rc_plugin.capacity.rules import Rules
from rc_plugin.display import Displayable
from rc_plugin.ductility import exponents
from rc_plugin.ductility.confinement import Confinement
from rc_plugin.ductility.directions import spread_angles, worst_directions
from rc_plugin.ductility.key_points import KeyPoints
from rc_plugin.ductility.moment_curvature import Bending, BendingResult
from rc_plugin.ductility.solver import STRENGTH_LOSS
from rc_plugin.ductility.super_ellipse import SuperEllipse, best_exponent, fitting_angles, radii
from rc_plugin.errors import InputError, choice, finite, whole
from rc_plugin.sections.section import Section

MODELS = ("best-fit", "closed-form", "colajanni", "bresler")
_AXES = np.arange(4) * math.pi / 2


class Direction(NamedTuple):
    angle: float
    ductility: float
    cause: str


@dataclass(frozen=True, eq=False, repr=False)
class CurvatureDomain(BendingResult):
    """Each method takes the angle of (ky, kz), or an array of them, and solves for it exactly."""

    bending: Bending
    angles: Floats  # round the section, for drawings and tables

    @property
    def confinement(self) -> Confinement:
        return self.bending.solver().confinement

    def ultimate(self, angle: ArrayLike) -> Any:
        """The curvature at failure."""
        return _plain(self._key_points(angle).ultimate_curvature)

    def yielding(self, angle: ArrayLike) -> Any:
        """The yield curvature of the bilinear curve."""
        return _plain(self._key_points(angle).yield_curvature)

    def first_yield(self, angle: ArrayLike) -> Any:
        """The curvature at which a bar yields or the concrete peaks; zero if bending has none."""
        return _plain(self._key_points(angle).first_yield_curvature)

    def ductility(self, angle: ArrayLike) -> Any:
        """The ultimate curvature over the yield curvature."""
        return _plain(self._key_points(angle).ductility)

    @cached_property
    def worst(self) -> Direction:
        """The direction with the least ductility."""
        section, axials = self.bending.section, np.array([self.axial])
        _, angles = worst_directions(
            section, axials, lambda _, at: np.atleast_2d(self.ductility(at))
        )
        angle = float(angles[0])
        found = self._key_points(angle)
        return Direction(angle, float(found.ductility), found.causes[0])

    def approximation(self, model: str = "closed-form") -> SuperEllipse:
        """A super-ellipse through the ultimate curvatures on the axes.

        Its exponent is the "best-fit", that of our "closed-form" fit, "colajanni"'s, or the 2 of
        "bresler"'s ellipse. A formula warns outside the range that it was fitted to.
        """
        found = self._approximation(choice(model, MODELS, "model"))
        for text in found.warnings:
            warnings.warn(text, stacklevel=2)
        return found

    @cached_property
    def approximations(self) -> tuple[SuperEllipse, ...]:
        """All four super-ellipses, each of which keeps its warnings to itself."""
        return tuple(self._approximation(model) for model in MODELS)

    def over(self, axials: ArrayLike) -> "DomainFamily":
        """The same section's domains at other axial forces."""
        levels = checked_array(axials, (None,), "axials").tolist()
        if not levels:
            raise InputError("needs at least one axial force.", "axials")
        return DomainFamily(
            tuple(_domain(replace(self.bending, axial=axial), self.angles) for axial in levels)
        )

    def _approximation(self, model: str) -> SuperEllipse:
        axes = self.ultimate(_AXES)
        angles = fitting_angles(axes)
        true = self.ultimate(angles)
        if model == "best-fit":
            exponent, notes = best_exponent(axes, angles, true), tuple[str, ...]()
        elif model == "bresler":
            exponent, notes = 2.0, ()
        else:
            exponent, notes = exponents.by_formula(model, self.bending)
        overestimate = max(float((radii(exponent, axes, angles) / true).max()), 1.0)
        return SuperEllipse(model, exponent, axes, overestimate, notes)

    def _key_points(self, angle: ArrayLike) -> KeyPoints:
        if isinstance(angle, str) or np.ndim(angle) == 0:
            angles = np.array(finite(angle, "angle"))
        else:
            angles = checked_array(angle, np.shape(angle), "angle")
        solver = self.bending.solver()
        found = solver.key_points(self.axial, angles, strength_loss=self.bending.strength_loss)
        solver.require_carried(self.axial, found)
        return found

    def __repr__(self) -> str:
        return (
            f"<CurvatureDomain at N = {self.axial:g} kN: least ductility "
            f"{self.worst.ductility:.3g} at {math.degrees(self.worst.angle):.0f}°>"
        )


@dataclass(frozen=True, eq=False)
class DomainFamily(Displayable):
    """How the domains change with axial force. Results have a first axis along `axials`."""

    domains: tuple[CurvatureDomain, ...]

    @property
    def rules(self) -> Rules:
        return self.domains[0].rules

    @property
    def axials(self) -> Floats:
        return np.array([domain.axial for domain in self.domains])

    @property
    def least_ductility(self) -> Floats:
        return np.array([domain.worst.ductility for domain in self.domains])

    def ultimate(self, angle: ArrayLike) -> Floats:
        return np.array([domain.ultimate(angle) for domain in self.domains])

    def yielding(self, angle: ArrayLike) -> Floats:
        return np.array([domain.yielding(angle) for domain in self.domains])

    def ductility(self, angle: ArrayLike) -> Floats:
        return np.array([domain.ductility(angle) for domain in self.domains])


def curvature_domain(
    section: Section,
    *,
    axial: float = 0.0,
    rules: Rules | None = None,
    points: int = 144,
    confinement: str | None = None,
    strength_loss: float = STRENGTH_LOSS,
) -> CurvatureDomain:
    """The curvature domains at an axial force; the options are those of `moment_curvature`."""
    bending = Bending.checked(section, axial, rules, "curvature", confinement, strength_loss)
    turns = np.linspace(0, 2 * math.pi, whole(points, 4, 10_000, "points"), endpoint=False)
    angles = spread_angles(bending.solver().section, turns) % (2 * math.pi)
    return _domain(bending, frozen(angles))


def _domain(bending: Bending, angles: Floats) -> CurvatureDomain:
    domain = CurvatureDomain(bending, angles)
    domain.ultimate(0.0)  # refuses an axial force beyond the strength now, not on first use
    return domain


def _plain(values: Floats) -> Floats | float:
    return frozen(np.array(values)) if np.ndim(values) else float(values)
