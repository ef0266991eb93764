"""The capacities of EN 1998-3, Annex A: members as built, lapped, jacketed or wrapped."""

import math
from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.capacity.rules import EC2
from rc_plugin.codes import ec2, ec8_3, ec8_frames
from rc_plugin.codes.confinement import height_effectiveness
from rc_plugin.ductility.members import lap_share
from rc_plugin.ductility.wraps import held_share
from rc_plugin.inelastic.pushover.capacities import (
    Criteria,
    Face,
    JointShape,
    Load,
    is_jacketed,
    span_term,
)
from rc_plugin.sections.core import core_of
from rc_plugin.sections.wall_layout import boundary_elements
from rc_plugin.terms import Term, given, greatest, least, where
from rc_plugin.unit_systems import AREA, CURVATURE, FORCE, LENGTH, NUMBER, STRESS

_BRITTLE_STRAIN = 0.025  # class A, the cold-worked steel of EN 1992-1-1, Annex C
_JOINT_SPACING = 0.175  # the most for hoops that need no calculation: EN 1998-1, 5.4.3.3 and 5.18


class Eurocode(Criteria):
    name = "EN 1998-3"
    states = ec8_3.LIMIT_STATES
    clauses: ClassVar[Mapping[str, str]] = {
        "target": "EN 1998-1, Annex B",
        "chord rotation": "EN 1998-3, A.3.2",
        "shear": "EN 1998-3, A.3.3",
        "joint": "EN 1998-3, A.3.4",
    }

    def yield_rotation(self, face: Face, load: Load) -> Term:
        fc, span, share = self._fc(face), span_term(load.span), lap_share(face.section, face.rules)
        area = face.web.width * face.web.depth
        ratio = given("ρ", face.web.tension_steel / area)
        stress = float(ec2.concrete_shear_stress(fc, face.d, ratio, given("γc", 1.0)))
        squeeze = np.minimum(load.compression / face.section.area, ec2.SHEAR_AXIAL_LIMIT * fc.value)
        cracks_first = load.moment > load.span * area * (stress + ec2.SHEAR_AXIAL_SHARE * squeeze)
        shifted = given("av", cracks_first, NUMBER, "1 if shear cracks come first")
        arm = span + shifted * _lever(face)
        sliding, fy = ec8_3.shear_rotation(face.h, span, wall=face.is_wall), self._fy(face)
        if share < 1:
            reached = given("klap", share, NUMBER, "lo / loy,min")
            sliding, fy = reached * sliding, reached * fy
        curvature = given("φy", load.curvature, CURVATURE, "curvature at first yield")
        rotation = ec8_3.yield_rotation(curvature, arm, sliding, _bar(face), fy, fc)
        if is_jacketed(face.section):
            rotation = ec8_3.JACKET_YIELD * rotation
        return rotation.named("θy", "chord rotation at yield")

    def rotation(self, load: Load) -> Term:
        return given("θ", load.rotation, NUMBER, "chord rotation")

    def rotation_limits(self, face: Face, load: Load, yielding: Term) -> Mapping[str, Term]:
        ultimate = self._ultimate(face, load, yielding).named("θum", "ultimate chord rotation")
        return {"DL": yielding, "SD": ec8_3.SIGNIFICANT_DAMAGE_SHARE * ultimate, "NC": ultimate}

    def shear(self, face: Face, load: Load) -> Term:
        section, core = face.section, core_of(face.section)
        fc, fyw = self._in_shear(face)
        area, web = (face.bw * face.d).named("Ac"), face.bw * _lever(face)
        hoops = _hoop_area(face) * fyw * _lever(face)
        if face.is_round and core:  # A.14; bw z would be two fifths of a circle
            area = web = given("Ac", core.area.area, AREA, "area of the core")
            inside = given("Dc", core.width, LENGTH, "diameter of the core")
            hoops = math.pi / 4 * _hoop_area(face) * fyw * inside
        hoops = hoops.named("Vw", "of the hoops")
        if section.details.wrap:
            hoops = hoops + _wrap_shear(face, area).named("Vf", "of the wrap")
        ratio = given("ρtot", section.steel_area / section.area, NUMBER, "ratio of all bars")
        plastic = np.maximum(load.most_ductility - 1, 0)
        ductility = given("μpl", plastic, NUMBER, "greatest plastic rotation so far, over θy")
        resistance = ec8_3.cyclic_shear(
            depth=face.h,
            compressed=given("x", load.compressed, LENGTH, "compressed depth"),
            span=span_term(load.shear_span),
            compression=_compression(load),
            area=area,
            fc=fc,
            steel_ratio=ratio,
            hoops=hoops,
            ductility=ductility,
        )
        squat = given("Lv,max", load.squat_span, LENGTH, "Lv where the moment is greater") / face.h
        crushing = (ec8_3.wall_crushing if face.is_wall else ec8_3.squat_crushing)(
            web, _compression(load) / (area * fc), fc, ratio, squat, ductility
        ).named("VR,max", "at which the web crushes")
        may_crush = face.is_wall | (squat.value <= ec8_3.SQUAT_RATIO)
        resistance = where(may_crush, least(resistance, crushing), resistance)
        if is_jacketed(section):
            resistance = ec8_3.JACKET_SHEAR * resistance
        return resistance.named("VR", "cyclic shear resistance")

    def joint(self, joint: JointShape, compression: Floats) -> Term:
        """Close hoops need no calculation, so such a joint can only crush."""
        face, section = joint.column, joint.column.section
        fc, (fcd, fyw) = self._fc(face), self._in_shear(face)
        above = given("N", compression, FORCE, "compression in the column above")
        squeeze = above / given("Ag", section.area, AREA, "area of the column")
        width = given("bj", joint.width, LENGTH, "width of the joint")
        stress = ec8_frames.joint_crushing_stress(fc, fcd, (squeeze / fcd).named("νd"))
        if joint.is_exterior:
            stress = ec8_3.EXTERIOR_JOINT_SHARE * stress
        stress, is_hooped = stress.named("vj,c", "at crushing"), self.has_joint_hoops(section)
        close = min(_JOINT_SPACING, section.width / 2, section.height / 2)
        if not (is_hooped and face.spacing <= close and not section.details.hoops_open):
            tension = ec2.mean_tensile_strength(float(fc)) * float(fcd / fc)
            hoops = given("Ash/s", is_hooped * face.hoop_area, LENGTH, "hoops in the joint")
            fctd = given("fctd", tension, STRESS, "tensile strength")
            cracking = ec8_3.joint_cracking_stress(fctd, squeeze, hoops * fyw / width)
            stress = least(stress, cracking.named("vj,t", "in diagonal tension"))
        depth = given("hjc", face.lever, LENGTH, "between the column's outer bars")
        return (stress * width * depth).named("VRj", "resistance of the joint")

    def _ultimate(self, face: Face, load: Load, yielding: Term) -> Term:
        section, fc, details = face.section, self._fc(face), face.section.details
        axial = (_compression(load) / (face.ag * fc)).named("ν")
        unit, squeezed = self._fy(face) / (face.bw * face.d * fc), face.opposite.tension_steel
        # The bars of the web count as in tension.
        in_tension = given("As", section.steel_area - squeezed, AREA, "bars in tension")
        pulled = (in_tension * unit).named("ω")
        pressed = (given("As′", squeezed, AREA, "bars in compression") * unit).named("ω′")
        balance, span = ec8_3.steel_balance(pulled, pressed), span_term(load.span)
        confinement, lap = self._confinement(face), details.lap and _lap(details.lap)
        if lap and details.smooth_bars:
            span = greatest(span - lap, face.h / 2)  # the hinge forms beyond the lap
        rotation = ec8_3.ultimate_rotation(axial, balance, fc, span / face.h, confinement)
        if details.smooth_bars and lap:
            rotation = rotation * ec8_3.smooth_lap_factor(lap, _bar(face)).named("ksmooth")
        if details.smooth_bars and not lap:
            rotation = ec8_3.SMOOTH_BAR_FACTOR * rotation
        rotation = self._reduced(face, rotation, counted=bool(details.smooth_bars and not lap))
        if not lap or details.smooth_bars:
            return rotation
        both = ec8_3.steel_balance(pulled, 2 * pressed)  # both lapped bars take compression
        plastic = ec8_3.plastic_rotation(axial, both, fc, span / face.h, confinement)
        plastic = self._reduced(face, plastic, counted=False).named("θum,pl")
        needed = ec8_3.ductile_lap(_bar(face), self._fy(face), fc, self._clamping(face))
        return least(rotation, yielding + plastic * least(1, lap / needed.named("lou,min")))

    def _reduced(self, face: Face, rotation: Term, *, counted: bool) -> Term:
        if not (counted or self.is_detailed(face.section)):
            rotation = rotation / ec8_3.NO_DETAILING_DIVISOR
        if face.steel.ultimate_strain <= _BRITTLE_STRAIN:
            rotation = rotation / ec8_3.BRITTLE_STEEL_DIVISOR
        return ec8_3.WALL_FACTOR * rotation if face.is_wall else rotation

    def _confinement(self, face: Face) -> Term:
        """α ρsx fyw/fc, and the like of a wrap."""
        core, is_open = core_of(face.section), face.section.details.hoops_open
        alpha = given("α", core.alpha if core and not is_open else 0.0, NUMBER, "of the hoops")
        index = alpha * self._hoop_index(face)
        cores = [element.core for element in boundary_elements(face.section) if element.core]
        if cores and face.is_wall and not is_open:
            ratio = min(own.alpha * own.ratio_z for own in cores)
            held = given("αρsx", ratio, NUMBER, "of the boundary elements")
            index = held * self._fyw(face) / self._fc(face)
        return index + self._wrap_index(face) if face.section.details.wrap else index

    def _clamping(self, face: Face) -> Term:
        """That of a lap counts only the bars that a corner or a tie holds."""
        section, core, share = face.section, core_of(face.section), 0.0
        if core and not section.details.hoops_open:
            held = 1.0 if face.is_round else min(len(core.gaps) / len(section.bars), 1.0)
            share = held * height_effectiveness(face.spacing, core.width, core.height, spiral=False)
        index = given("αl", share, NUMBER, "of the hoops round the lap") * self._hoop_index(face)
        if section.details.wrap is None:
            return index
        corners = 1.0 if face.is_round else min(4 / len(section.bars), 1.0)
        held_by_wrap = given("kf", corners, NUMBER, "share of the bars that stand in corners")
        return greatest(index, held_by_wrap * self._wrap_index(face))

    def _hoop_index(self, face: Face) -> Term:
        return (_hoop_area(face) / face.bw).named("ρsx") * self._fyw(face) / self._fc(face)

    def _wrap_index(self, face: Face) -> Term:
        width = given("b", face.depth, LENGTH, "diameter") if face.is_round else face.bw
        ratio, fc = (2 * _wrap_thickness(face) / width).named("ρf"), self._fc(face)
        stress = ec8_3.wrap_stress(_wrap_strength(face), ratio, fc).named("ff,e")
        return given("αf", held_share(face.section), NUMBER, "of the wrap") * ratio * stress / fc

    def _known(self, symbol: str, strength: float) -> Term:
        meaning = "mean strength over the confidence factor"
        return given(symbol, strength / self.knowledge.confidence, STRESS, meaning)

    def _fc(self, face: Face) -> Term:
        return self._known("fc", face.fc)

    def _fy(self, face: Face) -> Term:
        return self._known("fy", face.fy)

    def _fyw(self, face: Face) -> Term:
        return self._known("fyw", face.fyw)

    def _in_shear(self, face: Face) -> tuple[Term, Term]:
        """Rules that have partial factors of their own do not get them twice."""
        fc, fyw = self._fc(face), self._fyw(face)
        if not self.knowledge.partial_factors or face.fc < face.concrete.strength:
            return fc, fyw
        gamma_c, gamma_s = (1 / share for share in EC2().strength_factors()[:2])
        return (fc / given("γc", gamma_c)).named("fcd"), (fyw / given("γs", gamma_s)).named("fywd")


def _compression(load: Load) -> Term:
    return given("N", np.maximum(load.compression, 0), FORCE, "compression")


def _lever(face: Face) -> Term:
    return given("z", face.lever, LENGTH, "lever arm")


def _bar(face: Face) -> Term:
    return given("db", face.bar, LENGTH, "mean diameter of the bars")


def _lap(length: float) -> Term:
    return given("lo", length, LENGTH, "length of the lap")


def _hoop_area(face: Face) -> Term:
    return given("Asw/s", face.hoop_area, LENGTH, "area of the hoops' legs over their spacing")


def _wrap_thickness(face: Face) -> Term:
    assert face.section.details.wrap
    return given("tf", face.section.details.wrap.thickness, LENGTH, "thickness of the wrap")


def _wrap_strength(face: Face) -> Term:
    wrap = face.section.details.wrap
    assert wrap
    strength = min(wrap.strength, ec8_3.WRAP_STRAINS[wrap.fibre] * wrap.modulus)
    return given("fu,f", strength, STRESS, "strength of the wrap, at most εu,f Ef")


def _wrap_shear(face: Face, area: Term) -> Term:
    """A.32 and A.33."""
    wrap = face.section.details.wrap
    assert wrap
    if not face.is_round:
        return _wrap_thickness(face) * _lever(face) * _wrap_strength(face) / ec8_3.GAMMA_WRAP
    modulus = given("Ef", wrap.modulus, STRESS, "modulus of the wrap")
    return 0.5 * area * (4 * _wrap_thickness(face) / face.h) * modulus * ec8_3.ROUND_WRAP_STRAIN
