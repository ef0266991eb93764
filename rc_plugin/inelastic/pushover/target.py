"""The equivalent system of a push, and the displacement that a spectrum asks of it (N2)."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import Generic, Protocol, TypeVar

import numpy as np
import scipy  # loads its subpackages on first use

from rc_plugin.arrays import Floats
from rc_plugin.codes import n2
from rc_plugin.errors import AnalysisError, InputError
from rc_plugin.frames.lateral import moving_masses
from rc_plugin.frames.push import Push
from rc_plugin.inelastic.pushover.struts import strength_kept
from rc_plugin.seismic import spectra
from rc_plugin.seismic.spectra import Spectrum, ordinates, unscaled

_PLATEAU_PERIODS = np.linspace(0.01, 2.0, 200)
_LONG_PERIOD = 2.0  # TD of type 1; a shorter one would give smaller targets
_LEAST_KEPT = 0.1  # below which the relation for infills would give no finite target
_ANY_DUCTILITY = 1e9


@dataclass(frozen=True, kw_only=True)
class N2:
    """The starred values of EN 1998-1, Annex B. Times `participation` they are the structure's."""

    participation: float  # Γ
    mass: float
    yield_force: float
    yield_displacement: float
    mechanism_displacement: float  # at the target, or at the peak if that comes first
    period: float
    corner_period: float
    acceleration: float  # Se(T*)
    strength_kept: float | None = None  # the share of its peak left once infills have failed
    long_period: float = 2.0  # TD, which counts only then

    @property
    def strength_ratio(self) -> float:
        """qu: the elastic force over the yield force."""
        return self.acceleration * self.mass / self.yield_force

    def target(self, scale: float = 1.0) -> float:
        """The control node's displacement under the spectrum times `scale`, on this bilinear."""
        ratio = scale * self.strength_ratio
        ductility = n2.ductility_demand(ratio, self.period, self.corner_period)
        if self.strength_kept is not None:
            ductilities, ratios = self._infilled(self.strength_kept)
            ductility = max(ductility, float(np.interp(ratio, ratios, ductilities)))
        return self.participation * ductility * self.yield_displacement

    def scale_for(self, displacement: float) -> float:
        """The factor on the spectrum that makes this displacement the target."""
        ductility = displacement / (self.participation * self.yield_displacement)
        ratio = n2.strength_ratio(ductility, self.period, self.corner_period)
        if self.strength_kept is not None:
            ratio = min(ratio, float(np.interp(ductility, *self._infilled(self.strength_kept))))
        return ratio / self.strength_ratio

    def outline(self, end: float) -> tuple[list[float], list[float]]:
        """The bilinear curve of the structure, up to a displacement."""
        knee, force = (self.participation * v for v in (self.yield_displacement, self.yield_force))
        return [0, knee, max(knee, end)], [0, force, force]

    def _infilled(self, kept: float) -> tuple[list[float], list[float]]:
        """The corners of the relation between the ductility and qu."""
        before, after = n2.infilled_slopes(self.period, self.corner_period, self.long_period, kept)
        falling = max(self.mechanism_displacement / self.yield_displacement, 1 + 1e-9)
        ratio = 1 + before * (falling - 1)
        far = falling + _ANY_DUCTILITY
        return [0, 1, falling, far], [0, 1, ratio, ratio + after * _ANY_DUCTILITY]


class Idealised(Protocol):
    def target(self, scale: float = 1.0) -> float: ...

    def scale_for(self, displacement: float) -> float: ...


_System = TypeVar("_System", bound=Idealised, covariant=True)


class Targets(Generic[_System]):
    """Targets that agree with the bilinear curve that is drawn up to them.

    Each displacement is the target of one scale of the spectrum, so the iteration is a search for
    the first at which that scale is reached.
    """

    def __init__(self, push: Push, idealised: Callable[[float], _System]) -> None:
        self._points, self._idealised = push.displacement, lru_cache(maxsize=None)(idealised)

    def system(self, scale: float) -> _System:
        return self._idealised(self.target(scale))

    def target(self, scale: float) -> float:
        for before, after in pairwise(self._points.tolist()):
            if self._scale(after) >= scale:
                return float(scipy.optimize.brentq(lambda d: self._scale(d) - scale, before, after))
        return self._idealised(float(self._points[-1])).target(scale)

    def scale_for(self, displacement: float) -> float:
        return max(
            map(self._scale, [*self._points[self._points < displacement].tolist(), displacement])
        )

    def _scale(self, displacement: float) -> float:
        return self._idealised(displacement).scale_for(displacement) if displacement > 0 else 0.0


def n2_targets(
    push: Push, spectrum: Spectrum, corner_period: float | None, iterate: bool
) -> Targets[N2]:
    """The bilinear curve has the greatest force up to the target, and the true curve's area up to
    that force. Without iteration it is the peak of the whole curve."""
    masses = pushed_masses(push)
    mass = float(masses @ push.shape)
    corner = corner_period or _corner(spectrum)
    kept = strength_kept(push)
    gamma = mass / float(masses @ push.shape**2)

    def idealised(displacement: float) -> N2:
        reach, shears = up_to_peak(push, displacement if iterate else math.inf)
        force, last = float(shears[-1]) / gamma, float(reach[-1]) / gamma
        energy = float(scipy.integrate.trapezoid(shears, reach)) / gamma**2
        yielding = n2.yield_displacement(force, last, energy)
        period = n2.period(mass, force, yielding)
        return N2(
            participation=gamma,
            mass=mass,
            yield_force=force,
            yield_displacement=yielding,
            mechanism_displacement=last,
            period=period,
            corner_period=corner,
            acceleration=acceleration_at(spectrum, period),
            strength_kept=None if kept is None else max(kept, _LEAST_KEPT),
            long_period=max(_LONG_PERIOD, corner),
        )

    return Targets(push, idealised)


def pushed_masses(push: Push) -> Floats:
    """By node, of a push that has a target."""
    masses = moving_masses(push.structure, push.vector)
    if not masses.any():
        raise InputError("the model has no mass that can move this way, so it has no target.")
    if not push.peak_shear > 0:
        raise AnalysisError(f"The push has no curve to assess. {push.reason}")
    if not masses @ push.shape > 0:
        raise InputError("the masses move against the control node.", "node")
    return masses


def up_to_peak(push: Push, displacement: float) -> tuple[Floats, Floats]:
    """The curve as far as its greatest force within a displacement."""
    reach, shears = push.displacement, push.base_shear
    if displacement < reach[-1]:
        within, last = reach < displacement, np.interp(displacement, reach, shears)
        reach, shears = np.r_[reach[within], displacement], np.r_[shears[within], last]
    end = int(shears.argmax()) + 1
    return reach[:end], shears[:end]


def acceleration_at(spectrum: Spectrum, period: float) -> float:
    acceleration = float(ordinates(spectrum, np.array([period]), "spectrum")[0])
    if not acceleration > 0:
        raise InputError(f"is zero at the period of {period:.3g} s.", "spectrum")
    return acceleration


def elastic_spectrum(spectrum: Spectrum) -> Spectrum:
    """N2 takes the elastic spectrum, so the behaviour factor of EC8 is dropped."""
    if isinstance(spectrum, spectra.Scaled):
        return replace(spectrum, spectrum=elastic_spectrum(spectrum.spectrum))
    if not callable(spectrum):
        raise InputError("must be a spectrum, or a function of the period.", "spectrum")
    return replace(spectrum, q=None) if isinstance(spectrum, spectra.EC8) else spectrum


def ground_acceleration(spectrum: Spectrum) -> float:
    """The ag or PGA that defines a spectrum; for any other, its ordinate at the least period."""
    if isinstance(spectrum, spectra.Scaled):
        return spectrum.factor * ground_acceleration(spectrum.spectrum)
    if isinstance(spectrum, spectra.EC8):
        return spectrum.ag
    if isinstance(spectrum, spectra.AASHTO2002 | spectra.AASHTOLRFD):
        return spectrum.pga
    least = spectrum.periods[0] if isinstance(spectrum, spectra.Table) else _PLATEAU_PERIODS[0]
    is_code = isinstance(spectrum, spectra.TBDY2018)
    return float(ordinates(spectrum, np.array([0.0 if is_code else least]), "spectrum")[0])


def _corner(spectrum: Spectrum) -> float:
    """TC, or where the greatest acceleration meets the greatest pseudo-velocity."""
    plain = unscaled(spectrum)
    if isinstance(plain, spectra.EC8):
        return plain.corner_period
    periods = _PLATEAU_PERIODS
    if isinstance(plain, spectra.Table):
        # Between its points a table's straight lines would overstate the velocity.
        periods = np.array([t for t in plain.periods if t <= max(periods[-1], plain.periods[1])])
    values = ordinates(spectrum, periods, "spectrum")
    return float((periods * values).max() / values.max()) if values.any() else math.inf
