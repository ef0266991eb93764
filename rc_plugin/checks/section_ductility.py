"""The curvature ductility of one section, in its worst direction and at its worst axial force."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rc_plugin.arrays import Floats, Integers
from rc_plugin.capacity.rules import EC2, Rules, checked_rules
from rc_plugin.codes import ductility as clauses
from rc_plugin.display import Displayable
from rc_plugin.ductility.confinement import Confinement
from rc_plugin.ductility.directions import face_angles, worst_directions
from rc_plugin.ductility.key_points import KeyPoints
from rc_plugin.ductility.solver import CurvatureSolver, curvature_solver_for
from rc_plugin.errors import InputError, between, choice, positive
from rc_plugin.sections.section import Section
from rc_plugin.seismic.plausibility import behaviour_doubts

_LEVEL_SPACING = 0.04  # of the section's axial range, between full searches of the directions
_FACE_SPACING = 0.004  # the same, between searches of the faces alone
_NARROW_MARGIN, _FINER = 1.1, 8  # a pass with less to spare is searched again, more finely
_FORCE_DIGITS = 6  # decimals of a kN, beyond which axial forces differ by rounding
_IN_PLANE = np.array([0.0, math.pi])
_Q_FOR_Q0 = (
    "The demand for curvature ductility takes the spectrum's q = {q:g} for q0. Where q is reduced "
    "for walls or for irregularity in height, that demand is too low: give q0."
)


@dataclass(frozen=True)
class DuctilityDemand:
    """The curvature ductility that a code asks for; `basis` says in words how it was found."""

    code: str
    ductility: float
    basis: str
    is_final: bool = False  # given as a number, which the code's factors do not raise
    doubts: tuple[str, ...] = ()

    @classmethod
    def of(
        cls,
        code: str,
        q0: float | None,
        period: float | None,
        corner_period: float | None,
        required: float | None = None,
        q: float | None = None,
    ) -> "DuctilityDemand":
        """The spectrum's `q` stands in for a `q0` that is not given."""
        code = choice(code, clauses.CODES, "code")
        if required is not None:
            if (q0, period, corner_period) != (None, None, None):
                raise InputError("replaces q0, period and corner_period: omit them.", "required")
            return cls(code, between(required, 1, 200, "required"), "as given", is_final=True)
        doubts = behaviour_doubts(q0 and between(q0, 1, 10, "q0"), "q0")
        if q0 is None and q is not None:
            q0, doubts = q, [_Q_FOR_Q0.format(q=q)]
        elif q0 is not None and q is not None and q0 < q:
            doubts.append(f"q0 = {q0:g} is less than the spectrum's q = {q:g}, which it cannot be.")
        for name, value in (("q0", q0), ("period", period), ("corner_period", corner_period)):
            if value is None:
                raise InputError(
                    "is missing: the demand needs q0, period and corner_period, or else required.",
                    name,
                )
        q0, period = between(q0, 1, 10, "q0"), positive(period, "period")
        corner_period = between(corner_period, 0.01, 5, "corner_period")
        basis = f"from q0 = {q0:g}, T1 = {period:.3g} s and TC = {corner_period:.3g} s"
        ductility = clauses.curvature_ductility_demand(q0, period, corner_period)
        return cls(code, ductility, basis, doubts=tuple(doubts))

    def on(self, section: Section) -> float:
        if self.is_final:
            return self.ductility
        return self.ductility * clauses.demand_factor(self.code, least_steel_strain(section))


@dataclass(frozen=True, eq=False)
class SectionDuctility(Displayable):
    """The least ductility over a range of axial force; zero if the section cannot carry that."""

    name: str
    section: Section
    ductility: float
    demand: float
    axial: float  # where the least is found
    angle: float  # of (ky, kz)
    cause: str
    axial_range: tuple[float, float]
    member: str
    code: str
    confinement: Confinement
    rules: Rules

    @property
    def factor(self) -> float:
        return self.ductility / self.demand

    @property
    def limit(self) -> str:
        return f"curvature ductility, {self.cause}"


@dataclass(frozen=True)
class Supply:
    """The curvature ductility of a section, as a code defines it."""

    section: Section
    rules: Rules
    confinement: str | None
    code: str
    is_plane: bool = False  # of a member in a plane frame

    def __call__(self, axials: Floats, angles: Floats) -> Floats:
        found, back = self._distinct_curves(axials, angles)
        if self.code == "EC8":
            return found.ductility[back]
        # NTC 2018, 4.1.2.3.4.2: the line through first yield runs on to the resistance.
        rise = np.maximum(found.peak_moment - found.start_moment, 1e-12)
        ductility = np.maximum(found.ultimate_curvature * found.stiffness / rise, 1)
        return np.where(found.first_yield_curvature > 0, ductility, found.ductility)[back]

    def causes(self, axials: Floats, angles: Floats) -> list[str]:
        """What ends each curve."""
        found, back = self._distinct_curves(axials, angles)
        return np.array(found.causes)[back].tolist()

    def _distinct_curves(self, axials: Floats, angles: Floats) -> tuple[KeyPoints, Integers]:
        """With the curve of each pair. All beams in rigid floors have the same few."""
        pairs = np.round(axials, _FORCE_DIGITS) + 1j * angles
        distinct, back = np.unique(pairs, return_inverse=True)
        loss = clauses.STRENGTH_LOSS
        found = self.solver.key_points(distinct.real, distinct.imag, strength_loss=loss)
        return found, back.reshape(pairs.shape)

    @property
    def solver(self) -> CurvatureSolver:
        return curvature_solver_for(self.section, self.rules, self.confinement)

    def least(self, axials: Floats, member: str) -> tuple[Floats, Floats]:
        """At each axial force, with its angle. A beam, or a plane frame, bends about y alone."""
        if member != "beam" and not self.is_plane:
            return worst_directions(self.section, axials, self)
        return self.least_among(axials, np.tile(_IN_PLANE, (len(axials), 1)))

    def least_on_faces(self, axials: Floats, member: str) -> tuple[Floats, Floats]:
        """The same where a whole face spalls at once. That costs so much moment over a short range
        of axial force that the curve may end there, with half the ductility on either side."""
        is_free = member != "beam" and not self.is_plane
        angles = face_angles(self.section) if is_free else _IN_PLANE
        return self.least_among(axials, np.tile(angles if len(angles) else 0.0, (len(axials), 1)))

    def least_among(self, axials: Floats, angles: Floats) -> tuple[Floats, Floats]:
        values = self(axials[:, None], angles)
        return values.min(axis=1), angles[np.arange(len(axials)), values.argmin(axis=1)]


def ductility_rules(rules: Rules | None) -> Rules:
    """The clauses presume the curved laws of EN 1992-1-1, and neither a block nor ACI's φ."""
    return checked_rules(rules, EC2()).with_eurocode_curve() or EC2()


def least_steel_strain(section: Section) -> float:
    strains = [bar.material.ultimate_strain for bar in section.bars if not bar.prestrain]
    return min(strains, default=math.inf)


def check_ranges(
    supply: Supply, member: str, names: Sequence[str], ranges: Floats, demand: DuctilityDemand
) -> list[SectionDuctility]:
    """One result for each named range of axial force."""
    section, solver, needed = supply.section, supply.solver, demand.on(supply.section)
    found = _least_in_ranges(supply, member, ranges, _LEVEL_SPACING)
    narrow = (found[0] >= needed) & (found[0] < _NARROW_MARGIN * needed)
    if narrow.any():
        again = _least_in_ranges(supply, member, ranges[narrow], _LEVEL_SPACING / _FINER)
        found[:, narrow] = np.where(again[0] < found[0, narrow], again, found[:, narrow])
    values, axials, angles = found
    causes = supply.causes(axials, angles)
    columns = names, values.tolist(), axials.tolist(), angles.tolist(), causes, ranges.tolist()
    return [
        SectionDuctility(
            name,
            section,
            value,
            needed,
            axial,
            angle,
            cause,
            (low, high),
            member,
            supply.code,
            solver.confinement,
            supply.rules,
        )
        for name, value, axial, angle, cause, (low, high) in zip(*columns, strict=True)
    ]


def _least_in_ranges(supply: Supply, member: str, ranges: Floats, spacing: float) -> Floats:
    """Three rows: the least ductility in each range, its axial force and its angle.

    Directions are searched at levels that all ranges share. The ends of each range then take
    the worst directions of the levels on either side. The faces have closer levels.
    """
    least, most = supply.solver.axial_range
    span = min(np.ptp(ranges) / (most - least), 1.0)
    gaps = math.ceil(span / spacing)
    levels = np.linspace(ranges.min(), ranges.max(), gaps + 1)
    level_values, level_angles = supply.least(levels, member)
    ends = ranges.ravel()
    above = np.minimum(levels.searchsorted(ends), gaps)
    beside = level_angles[np.column_stack([np.maximum(above - 1, 0), above])]
    end_values, end_angles = supply.least_among(ends, beside)
    between = np.linspace(levels[0], levels[-1], math.ceil(span / _FACE_SPACING) + 1)
    face_values, face_turns = supply.least_on_faces(between, member)
    levels, level_values = np.r_[levels, between], np.r_[level_values, face_values]
    level_angles = np.r_[level_angles, face_turns]
    within = (levels >= ranges[:, :1]) & (levels <= ranges[:, 1:])
    values = np.hstack([end_values.reshape(-1, 2), np.where(within, level_values, np.inf)])
    axials, angles = (
        np.hstack([at_ends.reshape(-1, 2), np.broadcast_to(at_levels, within.shape)])
        for at_ends, at_levels in ((ends, levels), (end_angles, level_angles))
    )
    worst = np.arange(len(ranges)), values.argmin(axis=1)
    return np.array([values[worst], axials[worst], angles[worst]])
