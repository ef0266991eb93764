"""The design values that several rules of the Eurocodes share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rc_plugin.capacity.rules import EC2
from rc_plugin.codes import ec8_frames
from rc_plugin.codes.ductility import CLASS_C_STRAIN
from rc_plugin.standards.building import Building
from rc_plugin.standards.rows import Rows
from rc_plugin.terms import Term, given, greatest
from rc_plugin.unit_systems import TIME


def clause_of(ductility: str, part: str) -> str:
    """Sections 5.4 and 5.5 mostly number their parts alike."""
    return f"EN 1998-1, {'5.5' if ductility == 'H' else '5.4'}.{part}"


@dataclass(frozen=True)
class Values:
    """For each of some rows, of their own concrete unless another is given."""

    building: Building
    rows: Rows
    concrete: Term | None = None

    @property
    def fck(self) -> Term:
        return self.concrete or self.rows.fck

    @property
    def gamma_c(self) -> Term:
        return given("γc", self._rules.gamma_c)

    @cached_property
    def fcd(self) -> Term:
        factor = given("αcc", self._rules.alpha_cc)
        return (factor * self.fck / self.gamma_c).named("fcd", "design strength of concrete")

    @cached_property
    def fctm(self) -> Term:
        return ec8_frames.tensile_strength(self.fck)

    @property
    def fctd(self) -> Term:
        return (0.7 * self.fctm / self.gamma_c).named("fctd")

    @cached_property
    def fyd(self) -> Term:
        return (self.rows.fyk / self._gamma_s).named("fyd", "design strength of bars")

    @property
    def fywd(self) -> Term:
        return (self.rows.fywk / self._gamma_s).named("fywd", "design strength of hoops")

    @property
    def yield_strain(self) -> Term:
        return (self.fyd / self.rows.modulus).named("εsy,d")

    @property
    def mechanical_ratio(self) -> Term:
        """Of the hoops."""
        rows = self.rows
        legs = rows.legs_y / rows.core_height + rows.legs_z / rows.core_width
        return (legs / rows.spacing * self.fywd / self.fcd).named("ωwd", "mechanical ratio")

    def axial_ratio(self, compression: Term) -> Term:
        return (compression / (self.rows.area * self.fcd)).named("νd", "axial ratio")

    def ductility(self, axes: np.ndarray | None = None, share: Term | None = None) -> Term:
        """μφ along each row's axis, or along the more demanding one, with `share` times q0."""
        shaking = self.building.shaking
        known = list(shaking.base_shears)
        corner = given("TC", shaking.values["TC"], TIME, "end of the spectrum's plateau")

        def along(chosen: np.ndarray) -> Term:
            basic = given("q0", shaking.along("q0")[chosen], meaning="basic behaviour factor")
            basic = shaking.worked(basic)
            return ec8_frames.curvature_ductility(
                basic if share is None else greatest(share * basic, 1).named("q0′"),
                given("T1", shaking.along("T1")[chosen], TIME, "fundamental period"),
                corner,
                self.rows.steel_strain.value >= CLASS_C_STRAIN,
            )

        each = [along(np.full(len(self.rows), axis)).value for axis in known]
        demanding = np.array(known)[np.argmax(each, axis=0)]
        return along(demanding if axes is None else np.where(np.isin(axes, known), axes, demanding))

    @property
    def _rules(self) -> EC2:
        assert isinstance(self.building.rules, EC2)
        return self.building.rules

    @property
    def _gamma_s(self) -> Term:
        return given("γs", self._rules.gamma_s)
