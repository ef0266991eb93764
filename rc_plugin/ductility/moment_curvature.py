"""The moment-curvature curve of a section at a constant axial force."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rc_plugin.arrays import Floats, freeze_fields
from rc_plugin.capacity.rules import Nominal, Rules
from rc_plugin.display import Displayable
from rc_plugin.ductility.balance import CURVATURE, MOMENT, balance_all
from rc_plugin.ductility.confinement import UNCONFINED, Confinement
from rc_plugin.ductility.key_points import KeyPoints
from rc_plugin.ductility.solver import HOLDS, STRENGTH_LOSS, CurvatureSolver, curvature_solver_for
from rc_plugin.ductility.tracing import FIRST_YIELD, PEAK, ULTIMATE
from rc_plugin.errors import AnalysisError, InputError, between, choice, finite, whole
from rc_plugin.sections.section import Section

_ELASTIC_SHARE = 0.25  # of the points, at least, lie before first yield


class CurvePoint(NamedTuple):
    curvature: float
    moment: float
    cause: str


class Bilinear(NamedTuple):
    """Through first yield, then level, with the curve's area beyond first yield."""

    yield_curvature: float
    plastic_moment: float
    ultimate_curvature: float
    stiffness: float

    @property
    def ductility(self) -> float:
        return self.ultimate_curvature / self.yield_curvature


@dataclass(frozen=True, kw_only=True)
class Bending:
    """How a section is bent: what curves, domains and hinges share."""

    section: Section
    axial: float
    rules: Rules
    hold: str
    confinement: str | None
    strength_loss: float

    @classmethod
    def checked(
        cls,
        section: Section,
        axial: float,
        rules: Rules | None,
        hold: str,
        confinement: str | None,
        strength_loss: float,
    ) -> "Bending":
        return cls(
            section=section,
            axial=finite(axial, "axial"),
            rules=Nominal() if rules is None else rules,
            hold=choice(hold, HOLDS, "hold"),
            confinement=confinement,
            strength_loss=between(strength_loss, 0.01, 1, "strength_loss"),
        )

    def solver(self, *, tension: bool = False) -> CurvatureSolver:
        return curvature_solver_for(self.section, self.rules, self.confinement, tension=tension)


class BendingResult(Displayable):
    bending: Bending

    @property
    def axial(self) -> float:
        return self.bending.axial

    @property
    def rules(self) -> Rules:
        return self.bending.rules


@dataclass(frozen=True, eq=False, repr=False)
class MomentCurvature(BendingResult):
    """`curvature` and `moment` are the components along `angle` of `strains` and `forces`."""

    curvature: Floats
    moment: Floats
    strains: Floats  # rows of (e0, ky, kz)
    forces: Floats  # rows of (N, My, Mz)
    first_yield: CurvePoint | None
    peak: CurvePoint
    ultimate: CurvePoint
    bilinear: Bilinear
    angle: float
    confinement: Confinement
    notes: tuple[str, ...]
    bending: Bending

    def __post_init__(self) -> None:
        freeze_fields(self)

    @property
    def ductility(self) -> float:
        """The ultimate curvature over the bilinear yield curvature."""
        return self.bilinear.ductility

    @cached_property
    def cracking(self) -> CurvePoint | None:
        """Where the uncracked section reaches fctm; None if bending is not what cracks it."""
        return _cracking(self.bending, self.angle, self.ultimate.curvature)

    def __repr__(self) -> str:
        return (
            f"<MomentCurvature at N = {self.axial:g} kN: peak {self.peak.moment:.4g} kNm, "
            f"{self.ultimate.cause} at {self.ultimate.curvature:.4g} /m, "
            f"ductility {self.ductility:.3g}>"
        )


def moment_curvature(
    section: Section,
    *,
    axial: float = 0.0,
    angle: float = 0.0,
    rules: Rules | None = None,
    points: int = 50,
    hold: str = "curvature",
    confinement: str | None = None,
    tension: bool = False,
    strength_loss: float = STRENGTH_LOSS,
) -> MomentCurvature:
    """The curve from zero curvature to failure. The default rules are the strengths as given.

    `angle` runs from ky (or My) towards kz (or Mz), so 0 is hogging and π is sagging; `hold` says
    whether the "curvature" or the "moment" keeps that direction. `confinement` is "mander",
    "EC2" or "none", and by default follows the rules' concrete law. A confined section also
    fails when its moment has fallen by the share `strength_loss`. With `tension` the concrete
    carries stress until it cracks.
    """
    bending = Bending.checked(section, axial, rules, hold, confinement, strength_loss)
    if not isinstance(tension, bool | np.bool_):
        raise InputError("must be True or False.", "tension")
    return curve_of(bending, finite(angle, "angle"), whole(points, 2, 100_000, "points"), tension)


def curve_of(bending: Bending, angle: float, count: int, tension: bool = False) -> MomentCurvature:
    solver, axial, hold = bending.solver(tension=tension), bending.axial, bending.hold
    found, steps = solver.trace(axial, angle, hold, bending.strength_loss, solver.yielding)
    solver.require_carried(axial, found)
    first, peak, last = found.keys[[FIRST_YIELD, PEAK, ULTIMATE]].tolist()
    cracking = _cracking(bending, angle, last[CURVATURE]) if tension else None
    summit = CurvePoint(peak[CURVATURE], peak[MOMENT], "greatest moment")
    marks = [point.curvature for point in (summit, cracking) if point]
    curvature = _stations(first[CURVATURE], last[CURVATURE], marks, count)
    guesses = np.column_stack([np.interp(curvature, steps[:, CURVATURE], x) for x in steps.T[:3]])
    cos, sin = math.cos(angle), math.sin(angle)
    strains, forces = balance_all(solver.body, (axial, cos, sin, float(hold == "moment")), guesses)
    moment = forces[:, 1] * cos + forces[:, 2] * sin
    if math.isnan(moment.sum()):
        raise AnalysisError(f"The curve at N = {axial:g} kN has a point without equilibrium.")
    if tension and moment.max() > summit.moment * (1 + 1e-3):
        at = moment.argmax()
        summit = CurvePoint(float(curvature[at]), float(moment[at]), "concrete cracking")
    first_yield = None
    if first[CURVATURE]:
        cause = solver.yield_cause(found.strains(FIRST_YIELD))
        first_yield = CurvePoint(first[CURVATURE], first[MOMENT], cause)
    return MomentCurvature(
        curvature=curvature,
        moment=moment,
        strains=strains,
        forces=forces,
        first_yield=first_yield,
        peak=summit,
        ultimate=CurvePoint(last[CURVATURE], last[MOMENT], found.causes[0]),
        bilinear=_bilinear(found),
        angle=angle,
        confinement=solver.confinement,
        notes=_notes(solver, axial, first_yield),
        bending=bending,
    )


def _stations(first_yield: float, end: float, marks: list[float], count: int) -> Floats:
    """Curvatures that are closest where the curve bends most, and that include its key points."""
    if not first_yield or count < 5:
        return np.linspace(0, end, count)
    elastic = min(round((count - 1) * max(_ELASTIC_SHARE, first_yield / end)), count - 2)
    shares = np.arange(count - elastic) / (count - elastic - 1)
    beyond = first_yield + (end - first_yield) * shares * (0.25 + 0.75 * shares)
    stations: Floats = np.concatenate([np.arange(elastic) * (first_yield / elastic), beyond])
    stations[-1] = end
    for mark in marks:
        above = int(stations.searchsorted(mark))
        free = [at for at in (above - 1, above) if at not in (0, elastic, count - 1)]
        if free and mark not in stations:
            stations[min(free, key=lambda at: abs(stations[at] - mark))] = mark
    return stations


def _bilinear(found: KeyPoints) -> Bilinear:
    values = found.yield_curvature, found.plastic_moment, found.ultimate_curvature, found.stiffness
    return Bilinear(*map(float, values))


def _cracking(bending: Bending, angle: float, end: float) -> CurvePoint | None:
    solver = bending.solver(tension=True)
    # Cracking is followed by a fall in moment, which is not a failure.
    found, _ = solver.trace(bending.axial, angle, bending.hold, 1.0, solver.cracking_limits)
    curvature, moment = float(found.first_yield_curvature), float(found.first_yield_moment)
    return CurvePoint(curvature, moment, "concrete cracking") if 0 < curvature < end else None


def _notes(
    solver: CurvatureSolver, axial: float, first_yield: CurvePoint | None
) -> tuple[str, ...]:
    notes, reduction = [solver.confinement.note], solver.rules.reduction
    if any(law.name == "block" for _, law in solver.stressed.regions):
        notes.append(
            "A stress block holds only at the ultimate state, so the rest of this curve is rough. "
            "Nominal() and Expected() have curved laws."
        )
    if reduction.compression != reduction.tension:
        notes.append("The forces include φ, which rises along the curve with the steel's strain.")
    if solver.confinement.model != UNCONFINED:
        plain = curvature_solver_for(solver.section, solver.rules, UNCONFINED).axial_range[0]
        if axial < plain:
            notes.append(
                f"Only confinement carries this axial force: the resistance is {plain:.5g} kN."
            )
    if first_yield is None:
        notes.append("Under this axial force bending has no yield point: the ductility is 1.")
    return tuple(notes)
