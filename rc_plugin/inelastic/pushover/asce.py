"""The acceptance criteria of ASCE 41-17 for beams, columns and joints."""

from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.codes import asce41
from rc_plugin.inelastic.pushover.capacities import Criteria, Face, JointShape, Load, span_term
from rc_plugin.terms import MPA, Term, given, greatest, least, root, where
from rc_plugin.unit_systems import FORCE, LENGTH, MOMENT, NUMBER, STRESS, Dimension
from rc_plugin.units import MPa

_INERTIA = Dimension(length=4)
_LOW_DUCTILITY = 2.0  # Table 10-6


class ASCE41(Criteria):
    """The knowledge factor κ is one over the confidence factor."""

    name = "ASCE 41-17"
    states = asce41.LIMIT_STATES
    clauses: ClassVar[Mapping[str, str]] = {
        "target": "ASCE 41-17, 7.4.3.3",
        "chord rotation": "ASCE 41-17, Tables 10-7 to 10-9",
        "shear": "ASCE 41-17, 10.3.4 and 10.4.2.3",
        "joint": "ASCE 41-17, 10.4.2.3",
    }

    def yield_rotation(self, face: Face, load: Load) -> Term:
        section, axial = face.section, _gravity(load) / (face.ag * _fc(face))
        share = asce41.stiffness_share(axial) if face.stands else 0.3
        modulus = given("Ec", face.concrete.modulus, STRESS, "modulus of the concrete")
        inertia = given("Ig", section.moments[1 + face.axis, 1 + face.axis], _INERTIA, "gross")
        rigidity = (share * modulus * inertia).named("EIeff", "Table 10-5")
        return (_strength(load) * span_term(load.span) / (3 * rigidity)).named("θy", "at yield")

    def rotation(self, load: Load) -> Term:
        whole = given("θ", load.rotation, NUMBER, "chord rotation")
        ductility = given("μ", load.ductility, NUMBER, "θ / θy, about both axes together")
        return (whole - whole / greatest(ductility, 1)).named("θpl", "plastic rotation")

    def rotation_limits(self, face: Face, load: Load, yielding: Term) -> Mapping[str, Term]:
        limits = _column(face, load) if face.stands else _beam(face, load)
        return {name: self._known(own).named(f"θ{name}") for name, own in limits.items()}

    def shear(self, face: Face, load: Load) -> Term:
        if not face.stands:
            return self._known(_beam_shear(face)).named("VR", "shear strength")
        ductility = given("μmax", load.most_ductility, NUMBER, "greatest θ / θy so far")
        share = asce41.cyclic_share(ductility).named("knl")
        return self._known(share * _column_shear(face, load)).named("VR", "shear strength, VCol")

    def joint(self, joint: JointShape, compression: Floats) -> Term:
        face = joint.column
        gamma = asce41.joint_gamma(
            conforming=self.has_joint_hoops(face.section) and face.spacing <= face.depth / 2,
            knee=joint.is_knee,
            exterior=joint.is_exterior,
            crossed=joint.is_crossed,
        )
        area = given("bj", joint.width, LENGTH, "width of the joint") * face.h
        strength = asce41.joint_shear(given("γ", gamma, NUMBER, "Table 10-12"), _fc(face), area)
        return self._known(strength).named("VRj", "strength of the joint")

    def _known(self, capacity: Term) -> Term:
        if (confidence := self.knowledge.confidence) == 1:
            return capacity
        return given("κ", 1 / confidence, NUMBER, "knowledge factor") * capacity


def _column(face: Face, load: Load) -> dict[str, Term]:
    """A column with too few hoops for the table is force-controlled: it may not yield."""
    section, fc = face.section, _fc(face)
    most = given("NUD", np.maximum(load.most_compression, 0), FORCE, "greatest compression so far")
    axial = (most / (face.ag * fc)).named("n")
    width = face.h if face.is_round else face.bw
    ratio, is_open = _hoop_area(face) / width, section.details.hoops_open
    if float(ratio) < asce41.LEAST_HOOP_RATIO:
        return dict.fromkeys(asce41.LIMIT_STATES, given("θ0", 0.0, NUMBER, "ρt is below 0.0005"))
    hoops = least(ratio, asce41.MOST_LOOSE_HOOP_RATIO if is_open else asce41.MOST_HOOP_RATIO)
    needed = (_strength(load) / span_term(load.span)).named("VyE", "shear at the flexural strength")
    shear = greatest(needed / _column_shear(face, load), 0.2).named("v")
    limits = asce41.column_limits(
        axial, hoops.named("ρt"), fc / _fyt(face), shear, circle=face.is_round
    )
    if not _has_short_laps(face):
        return limits
    loose = least(ratio, asce41.MOST_LOOSE_HOOP_RATIO).named("ρt,s")
    bars = given("ρl", section.steel_area / section.area, NUMBER, "ratio of all bars")
    a = least(loose * _fyt(face) / (8 * bars * _fy(face)), 0.025)
    is_tied = (section.details.lap or 0.0) >= 2 * face.spacing
    spliced = asce41.spliced_column_limits(axial, loose, a if is_tied else 0 * a)
    return {name: least(own, spliced[name]) for name, own in limits.items()}


def _beam(face: Face, load: Load) -> dict[str, Term]:
    web, fc = face.web.width * face.web.depth, _fc(face)
    modulus = given("Es", face.steel.modulus, STRESS)
    surplus = (face.web.tension_steel - face.opposite.tension_steel) / web
    balance = surplus / float(asce41.balanced_ratio(fc, _fy(face), modulus))
    stress = load.shear / (web * float(root(fc / MPA)) * MPa)
    carried = face.hoop_area * face.fyw * face.web.depth >= 0.75 * load.shear
    conforming = (carried | (load.most_ductility < _LOW_DUCTILITY)) & (
        face.spacing <= face.web.depth / 3 and not face.section.details.hoops_open
    )
    limits = asce41.beam_limits(np.full(len(stress), balance), stress, conforming)
    brittle = asce41.brittle_beam_limits(close_hoops=face.spacing <= face.web.depth / 2)
    shears_first = load.plastic_moment / load.span > float(_beam_shear(face))
    meaning = f"Table 10-7, with (ρ − ρ′) / ρbal = {balance:.2f}"
    return {
        name: where(
            shears_first | _has_short_laps(face),
            given("θb", brittle[at], NUMBER, "Table 10-7, where shear or laps control"),
            given("θf", limits[:, at], NUMBER, meaning),
        )
        for at, name in enumerate(asce41.LIMIT_STATES)
    }


def _column_shear(face: Face, load: Load) -> Term:
    depth = 0.8 * face.h if face.is_round else face.d
    slenderness = given("M/V", load.squat_span, LENGTH, "where the moment is greater") / depth
    strength = asce41.column_shear(
        _hoop_shear(face, depth), _fc(face), slenderness, _gravity(load), face.ag
    )
    return strength.named("VCol0", "shear strength before cycles")


def _beam_shear(face: Face) -> Term:
    return asce41.beam_shear(_hoop_shear(face, face.d), _fc(face), face.bw * face.d)


def _hoop_shear(face: Face, depth: Term) -> Term:
    """Hoops that may open count half (10.3.4)."""
    spacing = given("s", min(face.spacing, face.depth), LENGTH, "spacing of the hoops")
    share = asce41.hoop_effectiveness(spacing, depth).named("αCol")
    pull = share * _hoop_area(face) * _fyt(face) * depth
    return (0.5 * pull if face.section.details.hoops_open else pull).named("Vs", "of the hoops")


def _has_short_laps(face: Face) -> bool:
    details = face.section.details
    smooth = bool(details.smooth_bars)
    needed = asce41.development_length(face.bar, face.fy / MPa, face.fc / MPa, smooth=smooth)
    return details.lap is not None and details.lap < needed


def _gravity(load: Load) -> Term:
    return given("NUG", np.maximum(load.gravity, 0), FORCE, "compression under gravity")


def _hoop_area(face: Face) -> Term:
    return given("Av/s", face.hoop_area, LENGTH, "area of the hoops' legs over their spacing")


def _fc(face: Face) -> Term:
    return given("f′cE", face.fc, STRESS, "expected strength of the concrete")


def _fy(face: Face) -> Term:
    return given("fylE", face.fy, STRESS, "expected strength of the bars")


def _fyt(face: Face) -> Term:
    return given("fytE", face.fyw, STRESS, "expected strength of the hoops")


def _strength(load: Load) -> Term:
    return given("MyE", load.plastic_moment, MOMENT, "flexural strength at the axial force")
