"""ASCE 7 for one site, risk category and system."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from rc_plugin.arrays import Floats, assign
from rc_plugin.capacity.rules import ACI318
from rc_plugin.checks.drift import DRIFT
from rc_plugin.checks.findings import Finding
from rc_plugin.checks.second_order import SECOND_ORDER
from rc_plugin.codes import aci318_frames, asce7
from rc_plugin.errors import InputError, between, choice, folded
from rc_plugin.frames.response import Response
from rc_plugin.frames.structure import BEAM, COLUMN, WALL, Structure
from rc_plugin.seismic.combination import AXES
from rc_plugin.seismic.plausibility import checked_acceleration, unit_doubts
from rc_plugin.seismic.spectra import BaseSpectrum, Scaled, Spectrum
from rc_plugin.standards import regularity, unusual
from rc_plugin.standards.asce7 import beams, columns, joints, ordinary, systems, walls
from rc_plugin.standards.bracing import Bracing
from rc_plugin.standards.building import Building, Shaking
from rc_plugin.standards.loads import Combination
from rc_plugin.standards.member_rows import Ends
from rc_plugin.standards.standard import SITE_VALUE, Check, Standard, along
from rc_plugin.standards.storey_rows import Storeys
from rc_plugin.standards.survey import Survey
from rc_plugin.standards.wall_design import WallDesign
from rc_plugin.standards.wall_forces import WallForces
from rc_plugin.terms import Term, given, least, where
from rc_plugin.units import g
from rc_plugin.wording import listing

_RISKS = dict(zip("1234", asce7.IMPORTANCE, strict=True)) | {key: key for key in asce7.IMPORTANCE}
_SYSTEMS = {name: name for name in asce7.SYSTEMS} | {
    "special wall": asce7.BUILDING_FRAME,
    "building frame": asce7.BUILDING_FRAME,
    "bearing walls": asce7.BEARING_WALLS,
}
_MEMBERS = (
    joints.strong_columns,
    beams.beam_shear,
    columns.column_shear,
    joints.joint_shear,
    columns.column_confinement,
    beams.beam_sizes,
    beams.beam_bars,
    beams.beam_hoops,
    columns.column_sizes,
    columns.column_bars,
    columns.column_hoops,
    ordinary.materials,
    ordinary.ordinary_beams,
    ordinary.ordinary_columns,
    walls.ordinary_walls,
)


def _known_system(name: str, place: str) -> str:
    if any(word in folded(name) for word in ("intermediate", "ordinary")):
        cause = f'"{name}" is not covered: its rules have not been confirmed here.'
        raise InputError(f"{cause} Only special systems can be verified.", place)
    return _SYSTEMS[choice(name, _SYSTEMS, place)]


@dataclass(frozen=True)
class SiteSpectrum(BaseSpectrum):
    """The two-period design spectrum of 11.4.6, before Ie and R."""

    sds: float
    sd1: float
    tl: float

    def _at(self, period: float) -> float:
        return g * asce7.elastic_coefficient(period, self.sds / g, self.sd1 / g, self.tl)


@dataclass(frozen=True, kw_only=True)
class ASCE7(Standard):
    """ASCE 7-16 or 7-22 with ACI 318-19. `sds`, `sd1` and `s1` are in m/s², as `1.0 * g`.

    `rho` is 1.3 in design categories D to F unless it is given. `live_factor` is that on L beside
    the earthquake, and `live_mass` the share of L in the seismic weight, 0.25 for storage.
    `system_y` is the system along the second level axis, where that differs.
    """

    sds: float = field(metadata=SITE_VALUE)
    sd1: float = field(metadata=SITE_VALUE)
    system: str = asce7.SPECIAL_FRAME
    system_y: str | None = None
    risk: str = "II"
    s1: float | None = field(default=None, metadata=SITE_VALUE)
    rho: float | None = None
    tl: float = 8.0
    drift_limit: float | None = None
    live_factor: float = 1.0
    live_mass: float = 0.0

    code = "ASCE7"
    title = "ASCE 7 with ACI 318-19"
    symbols: ClassVar = {
        "fck": "f′c",
        "fyk": "fy",
        "fywk": "fyt",
        "Ac": "Ag",
        "lcl": "ln",
        "NEd": "Pu",
        "VRd": "φVn",
    }

    def __post_init__(self) -> None:
        for name, value in self._site.items():
            checked_acceleration(value, name)
        if self.system_y is not None:
            assign(self, system_y=_known_system(self.system_y, "system_y"))
        assign(
            self,
            system=_known_system(self.system, "system"),
            risk=_RISKS[choice(self.risk, _RISKS, "risk")],
        )
        if self.rho is not None:
            between(self.rho, 1, 1.3, "rho")
        if self.drift_limit is not None:
            between(self.drift_limit, 0.001, 0.025, "drift_limit")
        between(self.tl, 4, 16, "tl")
        between(self.live_factor, 0.5, 1, "live_factor")
        between(self.live_mass, 0, 1, "live_mass")

    @property
    def category(self) -> str:
        """The seismic design category."""
        return asce7.design_category(*self._in_g, self.risk)

    @property
    def rules(self) -> ACI318:
        return ACI318(ductile_detailing=True)

    @property
    def spectrum(self) -> Spectrum:
        return SiteSpectrum(self.sds, self.sd1, self.tl)

    def cracked(self, kind: str) -> float:
        return 0.7 if kind == COLUMN else 0.35  # ACI 318-19, 6.6.3.1.1

    @property
    def gravity_combinations(self) -> Sequence[Combination]:
        return Combination("1.4 D", 1.4, 0.0), Combination("1.2 D + 1.6 L", 1.2, 1.6)

    @property
    def seismic_combinations(self) -> Sequence[Combination]:
        vertical, live = 0.2 * self._in_g[0], self.live_factor
        return (
            Combination(f"{1.2 + vertical:.3g} D + {live:g} L + ρ E", 1.2 + vertical, live),
            Combination(f"{0.9 - vertical:.3g} D + ρ E", 0.9 - vertical, 0.0),
        )

    @property
    def standing_loads(self) -> Combination:
        return Combination("D + L", 1.0, 1.0)

    @property
    def live_in_mass(self) -> float:
        return self.live_mass

    def shaking(self, survey: Survey) -> Shaking:
        importance, (sds, sd1, s1), bracings = self._importance, self._in_g, Bracing.of(survey)
        names = {axis: self._system_along(survey.structure, axis) for axis in bracings}
        chosen = {axis: asce7.SYSTEMS[name] for axis, name in names.items()}
        dual = {
            axis: own for axis, own in bracings.items() if names[axis] == asce7.DUAL and own.walls
        }
        longest = {
            axis: asce7.period_limit(sd1) * system.approximate_period(survey.height)
            for axis, system in chosen.items()
        }
        values = {
            "R": min(system.r for system in chosen.values()),
            "Cd": max(system.cd for system in chosen.values()),
            "Ie": importance,
            "ρ": self._rho,
            "Cu Ta": min(longest.values()),
        }
        shears, modal, of_drift, turning, twists = {}, {}, {}, {}, [1.0]
        for axis, system in chosen.items():
            reduced = Scaled(self.spectrum, importance / system.r)
            near_fault = asce7.near_fault_coefficient(s1, system.r, importance)
            values |= along(axis, {"R": system.r, "Cd": system.cd, **bracings[axis].values})
            period, weight = min(survey.period(axis), longest[axis]), g * survey.mass(axis)
            cs = asce7.response_coefficient(period, sds, sd1, s1, self.tl, system.r, importance)
            modal[axis] = survey.base_shear(axis, reduced)
            shears[axis] = max(modal[axis], cs * weight)
            of_drift[axis] = max(modal[axis], near_fault * weight)
            turning[axis] = survey.floor_forces(axis, 1.0, asce7.height_exponent(period))
            values |= along(axis, {"T": period, "Cs": cs, "scale": shears[axis] / modal[axis]})
        if survey.can_twist:
            found = {a: survey.twist(a, own, asce7.ECCENTRICITY) for a, own in turning.items()}
            twists += [float(twist.of_drift.max()) for twist in found.values()]
            if self._is_irregular(max(twists)):
                for axis, twist in found.items():
                    factors = asce7.torsion_amplification(twist.of_displacement)
                    turning[axis] = factors * turning[axis]
                    values |= along(axis, {"Ax": float(factors.max())})
        values["twist"] = max(twists)

        def scaled_to(bases: Mapping[int, float]) -> Response:
            scales = {a: importance / chosen[a].r * base / modal[a] for a, base in bases.items()}
            response = survey.response({a: Scaled(self.spectrum, own) for a, own in scales.items()})
            floors = {axis: base * turning[axis] for axis, base in bases.items()}
            return survey.with_torsion(response, floors, asce7.ECCENTRICITY)

        of_strength = {axis: self._rho * shear for axis, shear in shears.items()}
        displaced = [
            own.cd / importance * of_drift[a] / of_strength[a] for a, own in chosen.items()
        ]
        return Shaking(
            forces=scaled_to(of_strength),
            drifts=scaled_to(of_drift),
            displacement_factor=max(1.0, *displaced),
            base_shears=shears,
            values=values,
            assumptions=[
                *self._assumptions(survey, values),
                *(line for own in bracings.values() for line in own.assumptions()),
                *systems.assumptions(dual),
            ],
            warnings=list(self._warnings(values["twist"])),
            gaps=[
                *self._gaps(survey, values["twist"]),
                *(gap for a in names for gap in systems.gaps(names[a], bracings[a], self.category)),
            ],
            growth=systems.frame_factors(dual),
        )

    def amplifications(self, storeys: Storeys) -> Floats:
        theta = storeys.index(storeys.drift).value
        left = np.clip(theta * (1 - storeys.analysed_share), 0, 0.5)
        return np.where(theta > asce7.NEGLIGIBLE_THETA, 1 / (1 - left), 1.0)

    def critical_lengths(self, ends: Ends) -> Term:
        of_column = aci318_frames.column_critical_length(ends.greatest_side, ends.clear_length)
        return where(ends.is_beam, 2 * ends.height, of_column)

    def overhangs(self, beams: Ends) -> Term:
        """ACI 318-19, Table 6.3.2.1."""
        spans, thicknesses = beams.clear_length, beams.slab_thickness
        on_both = least(8 * thicknesses, spans / 8)
        return where(beams.slab_sides > 1, on_both, least(6 * thicknesses, spans / 12))

    def wall_design(self, forces: WallForces) -> WallDesign:
        return walls.SpecialWalls(forces)

    @property
    def checks(self) -> Sequence[Check]:
        return self._storeys, *_MEMBERS, self.walls

    @property
    def owed(self) -> Mapping[str, Sequence[str]]:
        both = ("bending", "shear", "capacity shear", "detailing")
        pressed = (*both, "axial ratio")
        return {BEAM: pressed, COLUMN: (*both, "confinement"), WALL: pressed}

    @property
    def _site(self) -> dict[str, float]:
        return {"sds": self.sds, "sd1": self.sd1} | ({} if self.s1 is None else {"s1": self.s1})

    @property
    def _in_g(self) -> tuple[float, float, float]:
        return round(self.sds / g, 12), round(self.sd1 / g, 12), round((self.s1 or 0) / g, 12)

    def _system_along(self, structure: Structure, axis: int) -> str:
        return self.system if axis == structure.level_axes[0] else self.system_y or self.system

    @property
    def _importance(self) -> float:
        return asce7.IMPORTANCE[self.risk]

    @property
    def _rho(self) -> float:
        return self.rho or (1.3 if self.category >= "D" else 1.0)

    def _is_irregular(self, twist: float) -> bool:
        """In torsion, and in a category where that has consequences."""
        return twist > asce7.IRREGULAR_TWIST and self.category >= "C"

    def _storeys(self, building: Building) -> Iterator[Finding]:
        storeys, structure = Storeys.of(building), building.skeleton.structure
        names = [self._system_along(structure, axis) for axis in storeys.axes]
        at_edges = self._is_irregular(building.shaking.values["twist"])
        elastic = storeys.greatest_drift if at_edges else storeys.drift
        importance = given("Ie", self._importance)
        drift = (storeys.by_axis("Cd") * elastic / importance).named("Δ", "design drift")
        limit = given("Δa/h", self.drift_limit or asce7.DRIFT_LIMITS[self.risk], meaning="allowed")
        is_frame = [name == asce7.SPECIAL_FRAME and self.category >= "D" for name in names]
        limit = where(is_frame, limit / given("ρ", self._rho, meaning="redundancy factor"), limit)
        yield from storeys.limit(DRIFT, "ASCE 7, 12.12.1", drift / storeys.height, limit)
        most = given(
            "θmax", [asce7.SYSTEMS[own].greatest_theta for own in names], meaning="0.5 / Cd"
        )
        yield from storeys.limit(SECOND_ORDER, "ASCE 7, 12.8.7", storeys.index(storeys.drift), most)

    def _assumptions(self, survey: Survey, values: Mapping[str, float]) -> Iterator[str]:
        sds, sd1, _ = self._in_g
        yield (
            f"ASCE 7, {self.system} in design category {self.category}: SDS = {sds:.3g} g, "
            f"SD1 = {sd1:.3g} g, R = {values['R']:g}, Cd = {values['Cd']:g}, "
            f"Ie = {values['Ie']:g}, ρ = {values['ρ']:g}."
        )
        for axis in (AXES[axis] for axis in survey.axes):
            period, cs, scale = (values[f"{key} along {axis}"] for key in ("T", "Cs", "scale"))
            if self.system_y not in (None, self.system):
                name = self._system_along(survey.structure, AXES.index(axis))
                r, cd = (values[f"{key} along {axis}"] for key in ("R", "Cd"))
                yield f"Along {axis}: {name}, with R = {r:g} and Cd = {cd:g}."
            yield (
                f"Along {axis}: T = {period:.3g} s and Cs = {cs:.3g}, so the modal forces are "
                f"scaled by {scale:.3g}."
            )
        if self._is_irregular(values["twist"]):
            yield (
                f"Irregular in torsion: an edge drifts {values['twist']:.2f} times the mean, so "
                "accidental torsion grows by Ax and drift is taken at the edges."
            )

    def _warnings(self, twist: float) -> Iterator[str]:
        yield from unit_doubts(**self._site)
        if self.s1 is None and self._in_g[1] > 0.6:
            yield "s1 is not given. From 0.6 g it sets a least base shear, for drifts too."
        if twist > asce7.EXTREME_TWIST and self.category >= "E":
            yield "ASCE 7-16, 12.3.3.1 forbids this extreme torsional irregularity; 7-22 does not."
        if self._rho < 1.3 and self.category >= "D":
            yield f"ρ = {self._rho:g} needs a condition of ASCE 7, 12.3.4.2, which is not checked."

    def _gaps(self, survey: Survey, twist: float) -> Iterator[str]:
        if twist > asce7.EXTREME_TWIST and self._rho < 1.3 and self.category >= "D":
            yield "ρ = 1.3, which ASCE 7, 12.3.4.2 asks of this extreme torsion. Leave rho out."
        for axis in survey.axes if self.category >= "D" else ():
            ratios = unusual.area_ratios(survey, axis)
            if ratios.min() < (0.65 if self.category == "D" else 0.8):
                yield (
                    f"Whether storey {ratios.argmin() + 1} is weak, as ASCE 7, 12.3.3.1 forbids: "
                    f"it has {ratios.min():.0%} of the next one's area of columns and walls."
                )
        if self.category >= "B" and (planted := regularity.planted_columns(survey)):
            yield f"The overstrength Ω0 in what supports {listing(planted, 3)} (ASCE 7, 12.3.3.3)."
        for axis in survey.axes if self.category >= "E" and survey.storeys[1:] else ():
            stiffness = regularity.storey_drifts(survey, axis)[1][: survey.body.stop]
            if (soft := stiffness[:-1] < asce7.EXTREMELY_SOFT * stiffness[1:]).any():
                yield (
                    f"Storey {soft.argmax() + 1} is extremely soft along {AXES[axis]}, which "
                    f"ASCE 7, 12.3.3.1 forbids in category {self.category}. Stiffen it."
                )
