"""The super-ellipse |ky / ky,u|^β + |kz / kz,u|^β = 1 as a model of the ultimate curvatures."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rc_plugin.arrays import Floats, checked_array, freeze_fields

_EXPONENTS = 0.2, 8.0  # where the best one is looked for
_PER_QUADRANT = 12


@dataclass(frozen=True, eq=False)
class SuperEllipse:
    """Each quadrant joins its own two `axes`: the ultimate curvatures at 0, 90, 180 and 270°."""

    model: str
    beta: float
    axes: Floats
    overestimate: float  # the greatest ratio to the true curvature; above 1 is unsafe
    warnings: tuple[str, ...]

    def __post_init__(self) -> None:
        freeze_fields(self)

    def ultimate(self, angle: ArrayLike) -> Any:
        """The model's curvature at the angle of (ky, kz), or at an array of them."""
        found = radii(self.beta, self.axes, checked_array(angle, np.shape(angle), "angle"))
        return found if found.ndim else float(found)


def radii(beta: float, axes: Floats, angles: Floats) -> Floats:
    # Under a small exponent, even the rounding in cos(π/2) would count.
    cos, sin = np.cos(angles).round(14), np.sin(angles).round(14)
    along_y, along_z = np.where(cos >= 0, axes[0], axes[2]), np.where(sin >= 0, axes[1], axes[3])
    return (np.abs(cos / along_y) ** beta + np.abs(sin / along_z) ** beta) ** (-1 / beta)


def fitting_angles(axes: Floats, quadrants: int = 4) -> Floats:
    """Directions that are evenly spread once each curvature is divided by that on its axis."""
    turns = (np.arange(quadrants * _PER_QUADRANT) + 0.5) * math.pi / 2 / _PER_QUADRANT
    cos, sin = np.cos(turns), np.sin(turns)
    along_y, along_z = np.where(cos >= 0, axes[0], axes[2]), np.where(sin >= 0, axes[1], axes[3])
    return np.arctan2(sin * along_z, cos * along_y)


def best_exponent(axes: Floats, angles: Floats, true: Floats) -> float:
    """The β with the least sum of squared relative errors in curvature."""
    from scipy.optimize import minimize_scalar

    def error(beta: float) -> float:
        return float(np.square(radii(beta, axes, angles) / true - 1).sum())

    return float(minimize_scalar(error, bounds=_EXPONENTS, options={"xatol": 1e-6}).x)
