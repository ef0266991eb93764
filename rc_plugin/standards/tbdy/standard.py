"""TBDY 2018 for one site, importance and system."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from rc_plugin.arrays import Floats, assign
from rc_plugin.checks.drift import DRIFT
from rc_plugin.checks.findings import DETAILING, SEISMIC, Finding, compare
from rc_plugin.checks.second_order import SECOND_ORDER
from rc_plugin.checks.storeys import storey_place
from rc_plugin.codes import ec8, tbdy, tbdy_frames
from rc_plugin.codes.ductility import CLASS_C_STRAIN
from rc_plugin.errors import InputError, between, choice
from rc_plugin.frames.structure import BEAM, COLUMN, WALL
from rc_plugin.seismic.combination import AXES
from rc_plugin.seismic.plausibility import checked_acceleration, unit_doubts
from rc_plugin.seismic.spectra import TBDY2018, BaseSpectrum, Scaled
from rc_plugin.standards import regularity
from rc_plugin.standards.bracing import Bracing
from rc_plugin.standards.building import Building, Shaking
from rc_plugin.standards.loads import Combination
from rc_plugin.standards.member_rows import Ends
from rc_plugin.standards.standard import COUPLING_BEAM, SITE_VALUE, Check, Standard, along
from rc_plugin.standards.storey_rows import Storeys
from rc_plugin.standards.survey import Survey
from rc_plugin.standards.tbdy import beams, columns, joints, systems, walls
from rc_plugin.standards.tbdy.rules import TS500
from rc_plugin.standards.wall_design import WallDesign
from rc_plugin.standards.wall_forces import WallForces
from rc_plugin.standards.wall_rows import Legs
from rc_plugin.terms import MPA, Term, given, least, where
from rc_plugin.unit_systems import LENGTH
from rc_plugin.units import g
from rc_plugin.wording import joined, listing

_USUAL_LAMBDA = 0.5
_MEMBERS = (
    joints.strong_columns,
    beams.beam_shear,
    columns.column_shear,
    joints.joint_shear,
    columns.column_sizes,
    columns.column_hoops,
    columns.ordinary_columns,
    beams.beam_sizes,
    beams.beam_bars,
    beams.beam_hoops,
    beams.ordinary_beams,
    walls.ordinary_walls,
)


@dataclass(frozen=True)
class ReducedSpectrum(BaseSpectrum):
    """SaR (4.8)."""

    elastic: TBDY2018
    system: tbdy_frames.System
    importance: float

    def _at(self, period: float) -> float:
        sds, sd1 = _coefficients(self.elastic)
        return self.elastic(period) / self.system.reduction(period, sd1 / sds, self.importance)


@dataclass(frozen=True, kw_only=True)
class TBDY(Standard):
    """TBDY 2018 with TS 500, for high ductility. `ss` and `s1` are mapped for DD-2, in m/s².

    `frequent_ss` and `frequent_s1` are those for DD-3, which give the λ of the drift check.
    `drift_limit` is 0.008 with attached brittle infills, and 0.016 with separated ones.
    `system_y` is the system along the second level axis, where that differs.
    """

    ss: float = field(metadata=SITE_VALUE)
    s1: float = field(metadata=SITE_VALUE)
    site: str
    system: str = "A11"
    system_y: str | None = None
    importance: float = 1.0
    frequent_ss: float | None = field(default=None, metadata=SITE_VALUE)
    frequent_s1: float | None = field(default=None, metadata=SITE_VALUE)
    drift_limit: float = 0.008

    code = "TBDY"
    title = "TBDY 2018"
    symbols: ClassVar = {"lcl": "ln", "NEd": "Nd", "VRd": "Vr"}
    mass_share = 0.95  # 4.8.1.2

    def __post_init__(self) -> None:
        assign(self, site=self.spectrum.site, system=choice(self.system, systems.SYSTEMS, "system"))
        if self.system_y is not None:
            assign(self, system_y=choice(self.system_y, systems.SYSTEMS, "system_y"))
        between(self.importance, 1, 1.5, "importance")
        between(self.drift_limit, 0.001, 0.024, "drift_limit")
        for name in ("frequent_ss", "frequent_s1") if self.frequent_ss or self.frequent_s1 else ():
            if getattr(self, name) is None:
                raise InputError("is missing: the spectrum of DD-3 needs both its values.", name)
            checked_acceleration(getattr(self, name), name)

    @property
    def rules(self) -> TS500:
        return TS500(ductile_detailing=True)

    @property
    def spectrum(self) -> TBDY2018:
        return TBDY2018(ss=self.ss, s1=self.s1, site=self.site)

    def cracked(self, kind: str) -> float:
        return {COLUMN: 0.7, WALL: 0.5, COUPLING_BEAM: 0.15}.get(kind, 0.35)  # Table 4.2

    @property
    def gravity_combinations(self) -> Sequence[Combination]:
        return (Combination("1.4 G + 1.6 Q", 1.4, 1.6),)

    @property
    def seismic_combinations(self) -> Sequence[Combination]:
        vertical = 0.3 * 2 / 3 * self._sds  # 4.10 to 4.12
        return (
            Combination(f"{1 + vertical:.3g} G + Q + E", 1 + vertical, 1.0),
            Combination(f"{0.9 - vertical:.3g} G + E", 0.9 - vertical, 0.0),
        )

    @property
    def standing_loads(self) -> Combination:
        return Combination("G + n Q", 1.0, None)

    @property
    def live_in_mass(self) -> None:
        return None

    def shaking(self, survey: Survey) -> Shaking:
        sds, bracings, first = self._sds, Bracing.of(survey), survey.structure.level_axes[0]
        design_class = tbdy_frames.design_class(sds)
        names = {a: self.system if a == first else self.system_y or self.system for a in bracings}
        settled = {a: systems.settled(names[a], own, design_class) for a, own in bracings.items()}
        chosen = {axis: own.system for axis, own in settled.items()}
        reduced = {
            a: ReducedSpectrum(self.spectrum, own, self.importance) for a, own in chosen.items()
        }
        values = {
            "R": min(system.r for system in chosen.values()),
            "D": max(system.d for system in chosen.values()),
            "DTS": design_class,
            "HN": survey.height,
            "HN,max": min(system.greatest_height(design_class) for system in chosen.values()),
        }
        static, shares = {}, {}
        for axis, system in chosen.items():
            values |= along(axis, {"R": system.r, "D": system.d, **bracings[axis].values})
            period = min(survey.period(axis), system.longest_period(survey.height))
            coefficient = tbdy_frames.base_coefficient(
                reduced[axis](period) / g, sds, self.importance
            )
            static[axis] = coefficient * g * survey.mass(axis)
            at_roof = 0.0075 * survey.storey_count  # 4.22
            shares[axis] = survey.floor_forces(axis, 1 - at_roof)
            shares[axis][survey.body][-1:] += at_roof
            values |= along(
                axis, {"Tp": period, "VtE": static[axis], "λ": self._lambda(survey.period(axis))}
            )
        irregular = list(dict.fromkeys(_irregularities(survey, shares)))
        values["γE"] = 0.9 if irregular else 0.8
        modal = {axis: survey.base_shear(axis, reduced[axis]) for axis in static}
        shears = {axis: max(modal[axis], values["γE"] * static[axis]) for axis in static}
        for axis, shear in shears.items():
            values |= along(axis, {"scale": shear / modal[axis]})
        response = survey.with_torsion(
            survey.response(
                {axis: Scaled(reduced[axis], shears[axis] / modal[axis]) for axis in shears}
            ),
            {axis: shears[axis] * own for axis, own in shares.items()},
            tbdy_frames.ECCENTRICITY,
        )
        planted = regularity.planted_columns(survey)
        gaps = [f"What supports {listing(planted, 3)}, by TBDY 2018, 3.6.2.4."] if planted else []
        return Shaking(
            forces=response,
            drifts=response,
            displacement_factor=max(system.r for system in chosen.values()) / self.importance,
            base_shears=shears,
            values=values,
            assumptions=[
                *self._assumptions(survey, values, irregular),
                *(line for own in settled.values() for line in own.assumptions),
            ],
            warnings=list(self._warnings()),
            gaps=[*gaps, *dict.fromkeys(gap for own in settled.values() for gap in own.gaps)],
        )

    def amplifications(self, storeys: Storeys) -> Floats:
        """The worst storey along an axis sets it for all (4.9.2.3)."""
        theta = storeys.index(storeys.drift).value
        worst = [theta[storeys.axes == axis].max() for axis in storeys.axes]
        rows = zip(storeys.by_axis("R").value, storeys.by_axis("D").value, worst, strict=True)
        system = systems.SYSTEMS[self.system]
        return np.array([system._replace(r=r, d=d).second_order_factor(own) for r, d, own in rows])

    def critical_lengths(self, ends: Ends) -> Term:
        of_column = tbdy_frames.column_critical_length(ends.greatest_side, ends.clear_length)
        return where(ends.is_beam, 2 * ends.height, of_column)

    def overhangs(self, beams: Ends) -> Term:
        """TS 500, 6.3.6, with the 0.8 of the span that an end bay has between its zeros."""
        span = given("l", beams.skeleton.heights[beams.members], LENGTH, "span")
        return least(6 * beams.slab_thickness, 0.08 * span)

    def wall_design(self, forces: WallForces) -> WallDesign:
        return walls.TurkishWalls(forces)

    @property
    def checks(self) -> Sequence[Check]:
        return self._storeys, _materials, *_MEMBERS, self.walls

    @property
    def owed(self) -> Mapping[str, Sequence[str]]:
        both = ("bending", "shear", "capacity shear", "axial ratio", "detailing")
        return {BEAM: both, COLUMN: (*both, "confinement"), WALL: both}

    @property
    def _sds(self) -> float:
        return _coefficients(self.spectrum)[0]

    def _lambda(self, period: float) -> float:
        if not (self.frequent_ss and self.frequent_s1):
            return _USUAL_LAMBDA
        frequent = TBDY2018(ss=self.frequent_ss, s1=self.frequent_s1, site=self.site)
        return float(frequent(period) / self.spectrum(period))

    def _storeys(self, building: Building) -> Iterator[Finding]:
        storeys, values = Storeys.of(building), building.shaking.values
        elastic = storeys.by_axis("R") / given("I", self.importance) * storeys.greatest_drift
        drift = storeys.by_axis("λ", "DD-3 over DD-2") * elastic.named("δ", "effective drift")
        limit = given("limit", self.drift_limit, meaning="over the height")
        yield from storeys.limit(DRIFT, "TBDY 2018, 4.9.1", drift / storeys.height, limit)
        most = given("θmax", ec8.GREATEST_THETA, meaning="TBDY has none; this is EN 1998-1's")
        yield from storeys.limit(
            SECOND_ORDER, "TBDY 2018, 4.9.2", storeys.index(storeys.drift), most
        )
        if count := len(building.sways):
            yield from compare(
                "height",
                [storey_place(building.skeleton.structure, count, AXES[storeys.axes[0]])],
                given("HN", values["HN"], LENGTH, "height of the building"),
                given("HN,max", values["HN,max"], LENGTH),
                clause="TBDY 2018, Tables 3.3 and 4.1",
                situation=SEISMIC,
            )

    def _assumptions(
        self, survey: Survey, values: Mapping[str, float], irregular: Sequence[str]
    ) -> Iterator[str]:
        sds, sd1 = _coefficients(self.spectrum)
        yield (
            f"TBDY 2018, system {self.system} in design class {values['DTS']}: SDS = {sds:.3g}, "
            f"SD1 = {sd1:.3g}, R = {values['R']:g}, D = {values['D']:g}, I = {self.importance:g}."
        )
        yield f"Irregularities: {joined(irregular) or 'none'}, so γE = {values['γE']:g}."
        for axis in (AXES[axis] for axis in survey.axes):
            period, scale = (values[f"{key} along {axis}"] for key in ("Tp", "scale"))
            yield f"Along {axis}: Tp = {period:.3g} s; the modal effects are scaled by {scale:.3g}."

    def _warnings(self) -> Iterator[str]:
        yield from unit_doubts(ss=self.ss, s1=self.s1)
        if not self.frequent_ss:
            yield (
                f"Drift is checked with λ = {_USUAL_LAMBDA:g}. The site's own follows from the "
                "spectrum of DD-3: give frequent_ss and frequent_s1."
            )


def _coefficients(spectrum: TBDY2018) -> tuple[float, float]:
    return tbdy.design_coefficients(spectrum.ss / g, spectrum.s1 / g, spectrum.site)


def _irregularities(survey: Survey, shares: Mapping[int, Floats]) -> Iterator[str]:
    """Those of Table 3.6 that raise γE."""
    for axis, forces in shares.items() if survey.storeys else ():
        if survey.can_twist:
            twist = survey.twist(axis, forces, tbdy_frames.ECCENTRICITY).of_drift
            yield from ["A1 (torsion)"] * int(twist.max() > tbdy_frames.IRREGULAR_TWIST)
        drifts = regularity.storey_drifts(survey, axis)[0][survey.body]
        if (np.abs(np.diff(np.log(drifts))) > np.log(tbdy_frames.SOFT_STOREY)).any():
            yield "B2 (soft storey)"
    if regularity.planted_columns(survey):
        yield "B3 (columns on beams)"


def _materials(building: Building) -> Iterator[Finding]:
    skeleton = building.skeleton
    primary = np.flatnonzero(skeleton.anatomy.by_element(skeleton.primary(WALL)))
    for rows in (building.beams, building.columns, Legs.of(skeleton, primary, building.symbols)):
        for rule, demand, resistance in (
            ("class of concrete", 25 * MPA, rows.fck),
            ("strongest concrete", rows.fck, 80 * MPA),
            ("class of steel", given("εuk,min", CLASS_C_STRAIN), rows.steel_strain),
            ("strongest steel", rows.fyk, 500 * MPA),
        ):
            yield from rows.limit(DETAILING, rule, "TBDY 2018, 7.2.5", demand, resistance)
