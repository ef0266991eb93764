"""Eurocode 8 for one site and one class of ductility."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from rc_plugin.arrays import Floats, assign
from rc_plugin.capacity.rules import EC2
from rc_plugin.checks.drift import DRIFT
from rc_plugin.checks.findings import Finding, Omission
from rc_plugin.checks.second_order import SECOND_ORDER
from rc_plugin.codes import ec8, ec8_frames
from rc_plugin.errors import InputError, between, choice, positive
from rc_plugin.frames.structure import BEAM, COLUMN, WALL
from rc_plugin.seismic.combination import AXES
from rc_plugin.seismic.plausibility import unit_doubts
from rc_plugin.seismic.spectra import EC8
from rc_plugin.standards.bracing import Bracing
from rc_plugin.standards.building import Building, Shaking
from rc_plugin.standards.eurocode8 import beams, behaviour, columns, joints, ordinary, walls
from rc_plugin.standards.loads import Combination
from rc_plugin.standards.member_rows import Ends
from rc_plugin.standards.standard import SITE_VALUE, Check, Standard, along
from rc_plugin.standards.storey_rows import Storeys
from rc_plugin.standards.survey import Survey
from rc_plugin.standards.unusual import shaken_upright
from rc_plugin.standards.wall_design import WallDesign
from rc_plugin.standards.wall_forces import WallForces
from rc_plugin.terms import Term, given, greatest, least, where
from rc_plugin.units import g
from rc_plugin.wording import joined, listing

_IMPORTANCE = {"I": 0.8, "II": 1.0, "III": 1.2, "IV": 1.4}  # γI, 4.2.5(5)
_GREATEST_Q = {"L": 2.0, "M": 4.5, "H": ec8.GREATEST_Q}  # with αu/α1 = 1.5
_CLASSES = {"L": "L", "M": "M", "H": "H", "DCL": "L", "DCM": "M", "DCH": "H"}
_ALL_CLASSES = (
    ordinary.materials,
    ordinary.ordinary_beams,
    ordinary.ordinary_columns,
    walls.ordinary_walls,
)
_DUCTILE = (
    joints.strong_columns,
    beams.beam_shear,
    columns.column_shear,
    joints.joint_shear,
    columns.column_sizes,
    columns.column_confinement,
    beams.beam_sizes,
    beams.beam_bars,
    beams.beam_hoops,
    beams.bars_through_joints,
    columns.column_bars,
    columns.column_hoops,
)


@dataclass(frozen=True, kw_only=True)
class Eurocode8(Standard):
    """EN 1998-1:2004 with EN 1992-1-1:2004. `ag` is the reference value, before `importance`,
    which is a class from "I" to "IV" or γI itself.

    q follows from the system and the regularity that the model shows, unless `system`,
    `regular_in_plan`, `regular_in_elevation` or `q` say otherwise. The rest are national
    parameters, at their recommended values.
    """

    ag: float = field(metadata=SITE_VALUE)
    ground: str
    ductility: str = "M"
    importance: float | str = "II"
    q: float | None = None
    system: str | None = None
    regular_in_plan: bool | None = None
    regular_in_elevation: bool | None = None
    drift_limit: float = ec8.DRIFT_LIMIT
    drift_reduction: float | None = None
    eccentricity: float = ec8.ACCIDENTAL_ECCENTRICITY
    type: int = 1
    soil_factor: float | None = None
    corner_periods: Sequence[float] | None = None
    beta: float = 0.2
    alpha_cc: float = 1.0
    gamma_c: float = 1.5
    gamma_s: float = 1.15
    gamma_g: float = 1.35
    gamma_q: float = 1.5

    code = "EC8"
    title = "EN 1998-1"

    def __post_init__(self) -> None:
        ductility = _CLASSES[choice(self.ductility, _CLASSES, "ductility")]
        corners = None if self.corner_periods is None else tuple(self.corner_periods)
        assign(self, ductility=ductility, corner_periods=corners)
        assign(self, ground=self.spectrum.ground)
        if self.system is not None:
            assign(self, system=choice(self.system, behaviour.SYSTEMS, "system"))
        if self.q is not None and between(self.q, 1, 10, "q") > _GREATEST_Q[ductility]:
            most = _GREATEST_Q[ductility]
            raise InputError(
                f"{self.q:g} is beyond class {ductility}, which ends at {most:g}.", "q"
            )
        between(self.drift_limit, 0.0005, 0.1, "drift_limit")
        if self.drift_reduction is not None:
            between(self.drift_reduction, 0.1, 1, "drift_reduction")
        for name in ("regular_in_plan", "regular_in_elevation"):
            if getattr(self, name) not in (None, True, False):
                raise InputError(f"must be True or False, not {getattr(self, name)!r}.", name)
        between(self.eccentricity, 0, 0.5, "eccentricity")
        for name in ("gamma_g", "gamma_q"):
            between(getattr(self, name), 1, 2, name)
        _ = self.rules

    @property
    def rules(self) -> EC2:
        return EC2(
            alpha_cc=self.alpha_cc,
            gamma_c=self.gamma_c,
            gamma_s=self.gamma_s,
            ductile_detailing=self.ductility != "L",
        )

    @property
    def spectrum(self) -> EC8:
        return EC8(
            positive(self.ag, "ag") * self._importance,
            self.ground,
            type=self.type,
            beta=self.beta,
            soil_factor=self.soil_factor,
            corner_periods=self.corner_periods,
        )

    def cracked(self, kind: str) -> float:
        return 0.5  # 4.3.1(7)

    @property
    def gravity_combinations(self) -> Sequence[Combination]:
        dead, live = self.gamma_g, self.gamma_q
        return (
            Combination(f"{dead:g} G + {live:g} Q", dead, live),
            Combination(f"G + {live:g} Q", 1.0, live),
        )

    @property
    def seismic_combinations(self) -> Sequence[Combination]:
        return (Combination("G + ψ2 Q + E", 1.0, None),)

    @property
    def standing_loads(self) -> Combination:
        return self.seismic_combinations[0]

    @property
    def live_in_mass(self) -> None:
        return None

    def shaking(self, survey: Survey) -> Shaking:
        bracings = Bracing.of(survey)
        found, elastic = self._classified(survey, bracings), self.spectrum
        values, allowed = {"TC": elastic.corner_period}, {}
        spectra, forces, gaps, formulas = {}, {}, list[str](), list[Term]()
        for axis, bracing in bracings.items():
            basic, kw, system = ec8.LOW_DUCTILITY_Q, 1.0, found.systems[axis]
            if self.ductility != "L":
                formulas.append(behaviour.basic_factor(bracing, system, found, self.ductility))
                basic = max(float(formulas[-1]), basic)
                kw = behaviour.failure_mode_factor(bracing, system)
                gaps += [*behaviour.misfits(bracing, found, self.ductility), *bracing.gaps()]
            allowed[axis] = max(round(basic * kw, 9), ec8.LOW_DUCTILITY_Q)
            q, period = self.q or allowed[axis], survey.period(axis)
            values |= along(
                axis, {"q": q, "q0": q / kw if self.q else round(basic, 9), "T1": period}
            )
            values |= along(axis, {"kw": kw, **bracing.values} if bracing.walls else {})
            spectra[axis] = replace(elastic, q=q)
            correction = ec8.base_shear_correction(
                period, elastic.corner_period, survey.storey_count
            )
            shear = spectra[axis](period) * survey.mass(axis) * correction
            forces[axis] = survey.floor_forces(axis, shear)
        response = survey.with_torsion(survey.response(spectra), forces, self.eccentricity)
        return Shaking(
            forces=response,
            drifts=response,
            displacement_factor=max(spectrum.q or 1.0 for spectrum in spectra.values()),
            base_shears={axis: survey.base_shear(axis, own) for axis, own in spectra.items()},
            values=values,
            formulas=() if self.q else formulas,
            assumptions=[
                *self._assumptions(found, values),
                *(line for own in bracings.values() for line in own.assumptions()),
            ],
            gaps=[*gaps, *self._vertical_gaps(survey)],
            warnings=list(self._warnings(allowed)),
        )

    def amplifications(self, storeys: Storeys) -> Floats:
        # An elastic P-Delta analysis knows only the drift before q.
        shares = storeys.analysed_share / storeys.by_axis("q").value
        pairs = zip(storeys.index(_design_drift(storeys)).value, shares, strict=True)
        return np.array([ec8.second_order_amplification(*pair) for pair in pairs])

    def critical_lengths(self, ends: Ends) -> Term:
        is_high, depth = self.ductility == "H", ends.greatest_side
        of_column = ec8_frames.column_critical_length(depth, ends.clear_length, self.ductility)
        of_column = where(is_high & (ends.storeys <= 2), 1.5 * of_column, of_column)
        return where(ends.is_beam, (1.5 if is_high else 1) * ends.height, of_column)

    def overhangs(self, beams: Ends) -> Term:
        """5.4.3.1.1(3)."""
        count = 2 * (beams.is_interior.astype(int) + beams.has_transverse_beam)
        beyond = given("kf", count, meaning="2 at an interior column, and 2 for a transverse beam")
        # A wall's length is no width of a joint.
        wider = (beams.column_width - beams.web) / 2
        wider = where(beams.meets_column, wider, least(wider, 0))
        return greatest(wider + beyond * beams.slab_thickness, 0)

    def wall_design(self, forces: WallForces) -> WallDesign:
        kind = walls.PlainWalls if self.ductility == "L" else walls.DuctileWalls
        return kind(forces, self.ductility, self.spectrum)

    @property
    def checks(self) -> Sequence[Check]:
        members = (*_DUCTILE, *_ALL_CLASSES) if self.ductility != "L" else _ALL_CLASSES
        own = (partial(check, ductility=self.ductility) for check in members)
        return self._storeys, *own, self.walls

    @property
    def owed(self) -> Mapping[str, Sequence[str]]:
        plain = ("bending", "shear", "detailing")
        if self.ductility == "L":
            return {BEAM: plain, COLUMN: plain, WALL: plain}
        ductile = (*plain, "capacity shear", "axial ratio")
        return {BEAM: (*ductile, "ductility"), COLUMN: ductile, WALL: ductile}

    @property
    def _importance(self) -> float:
        if isinstance(self.importance, str):
            return _IMPORTANCE[choice(self.importance, _IMPORTANCE, "importance")]
        return between(self.importance, 0.5, 2, "importance")

    def _storeys(self, building: Building) -> Iterator[Finding | Omission]:
        storeys = Storeys.of(building)
        drift = _design_drift(storeys)
        usual = 0.4 if self._importance >= 1.2 else ec8.DRIFT_REDUCTION
        reduction = given("ν", self.drift_reduction or usual, meaning="reduction factor")
        limit = given("α", self.drift_limit, meaning="limit over the height")
        yield from storeys.limit(
            DRIFT, "EN 1998-1, 4.4.3.2", reduction * drift / storeys.height, limit
        )
        theta, most = storeys.index(drift), given("θmax", ec8.GREATEST_THETA)
        yield from storeys.limit(SECOND_ORDER, "EN 1998-1, 4.4.2.2", theta, most)
        if swaying := sorted(set(storeys.numbers[theta.value > ec8.APPROXIMATE_THETA].tolist())):
            yield Omission(
                SECOND_ORDER,
                f"Second-order effects in storey {joined(list(map(str, swaying)))}: θ passes 0.2, "
                "beyond which 1 / (1 − θ) does not serve. Stiffen it.",
            )

    def _vertical_gaps(self, survey: Survey) -> Iterator[str]:
        """4.3.3.5.2, with avg of Table 3.4."""
        is_strong = ec8.VERTICAL_RATIOS[self.type] * self.spectrum.ag > 0.25 * g
        if is_strong and (names := shaken_upright(survey)):
            yield (
                f"The vertical earthquake on {listing(names, 3)}, which EN 1998-1, 4.3.3.5.2 asks "
                "for on long spans and cantilevers and under planted columns. Check those apart, "
                "with a vertical spectrum, and exclude them."
            )

    def _classified(self, survey: Survey, bracings: dict[int, Bracing]) -> behaviour.Classification:
        systems, in_plan, in_elevation = behaviour.classify(survey, bracings)
        if self.system:
            systems = dict.fromkeys(systems, self.system)
        if self.regular_in_plan is not None:
            in_plan = "" if self.regular_in_plan else "as given"
        if self.regular_in_elevation is not None:
            in_elevation = "" if self.regular_in_elevation else "as given"
        return behaviour.Classification(systems, in_plan, in_elevation)

    def _assumptions(
        self, found: behaviour.Classification, values: Mapping[str, float]
    ) -> Iterator[str]:
        spectrum = self.spectrum
        yield (
            f"EN 1998-1, class {self.ductility}: spectrum type {self.type} on ground "
            f"{self.ground}, with ag = {spectrum.ag / g:.3g} g for γI = {self._importance:g}."
        )
        for axis, system in found.systems.items():
            q, source = values[f"q along {AXES[axis]}"], " as given" if self.q else ""
            yield f"Along {AXES[axis]}: {system.removesuffix('s')} system, q = {q:.3g}{source}."
        for way, reason in zip(("plan", "elevation"), found[1:], strict=True):
            yield f"Irregular in {way}: {reason}." if reason else f"Regular in {way}."

    def _warnings(self, allowed: Mapping[int, float]) -> Iterator[str]:
        yield from unit_doubts(ag=self.ag)
        if self.q and self.q > (least := min(allowed.values())) + 1e-9:
            yield f"q = {self.q:g} is more than the {least:.3g} that this building's system allows."
        if self.ductility == "L" and self.spectrum(0.0) > 0.1 * g:
            yield "Class L is recommended only where ag S is at most 0.1 g (EN 1998-1, 5.3.1)."


def _design_drift(storeys: Storeys) -> Term:
    return (storeys.by_axis("q", "behaviour factor") * storeys.drift).named("dr", "design drift")
