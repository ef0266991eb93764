"""ACI 318-19, 18.10: special structural walls."""

import numpy as np

from rc_plugin.codes.aci318_frames import bar_hoop_spacing, is_grade_60
from rc_plugin.terms import INCH, PSI, Term, given, greatest, least, root, where
from rc_plugin.units import inch

BRITTLE_PHI = 0.6  # where shear may give way before bending, 21.2.4.1
CONFINED_STRESS, UNCONFINED_STRESS = 0.2, 0.15  # over f′c, 18.10.6.3
PIER_PROPORTION = 6.0  # lw over bw, Table R18.10.1


def stress_root(fc: Term) -> Term:
    return (root(fc / PSI) * PSI).named("√f′c", "as a stress")


def overstrength(probable: Term, moment: Term, slenderness: Term) -> Term:
    """Ωv (Table 18.10.3.1.2)."""
    factor = where(slenderness.value > 1.5, greatest(probable / moment, 1.5), 1)
    return factor.named("Ωv", "for overstrength")


def dynamic_amplification(storeys: Term, height: Term, slenderness: Term) -> Term:
    """ωv (18.10.3.1.3)."""
    count = where(storeys.value >= 0.007 * height.value / inch, storeys, 0.007 * height / INCH)
    slender = where(count.value <= 6, 0.9 + count / 10, least(1.3 + count / 30, 1.8))
    return where(slenderness.value >= 2, slender, 1).named("ωv", "for higher modes")


def shear_strength(fc: Term, steel: Term, area: Term, slenderness: Term) -> Term:
    """Vn (18.10.4.1), where `steel` is ρt fyt."""
    factor = least(greatest(6 - 2 * slenderness, 2), 3).named("αc")
    return ((factor * stress_root(fc) + steel) * area).named("Vn", "nominal strength in shear")


def greatest_shear_strength(fc: Term, area: Term) -> Term:
    """18.10.4.4, with each leg held to the limit for all that share a force."""
    return 8 * stress_root(fc) * area


def design_drift(displacement: Term, height: Term) -> Term:
    """18.10.6.2(a)."""
    return greatest(displacement / height, 0.005).named("δu/hw", "design drift")


def unconfined_depth(length: Term, drift: Term) -> Term:
    """The c from which an edge needs a special boundary element (18.10.6.2a)."""
    return length / (600 * 1.5 * drift)


def stable_thickness(depth: Term, length: Term) -> Term:
    """18.10.6.2(b)(ii)."""
    return root(0.025 * depth * length)


def drift_capacity(length: Term, thickness: Term, depth: Term, stress: Term) -> Term:
    """δc / hwcs (18.10.6.2b), where `stress` is Ve over √f′c Acv."""
    formula = (4 - length / thickness * depth / thickness / 50 - stress / 8) / 100
    return greatest(formula.named("δc′/hw", "by the formula"), 0.015).named("δc/hw", "capacity")


def boundary_length(depth: Term, length: Term) -> Term:
    """18.10.6.4(a)."""
    return greatest(depth - 0.1 * length, depth / 2)


def needed_confinement(fc: Term, fyt: Term, area: Term, core: Term) -> Term:
    """Ash over s bc (Table 18.10.6.4(g))."""
    return greatest(0.3 * (area / core - 1), 0.09) * fc / least(fyt, 100_000 * PSI)


def tie_spacing(bar: Term, fy: Term, is_critical: np.ndarray) -> Term:
    """Table 18.10.6.5(b)."""
    elsewhere = where(is_grade_60(fy), least(8 * bar, 8 * INCH), least(6 * bar, 6 * INCH))
    return where(is_critical, bar_hoop_spacing(bar, fy), elsewhere)


def greatest_compression(fc: Term, fy: Term, area: Term, steel: Term) -> Term:
    """φPn,max of a tied member (22.4.2)."""
    squash = 0.85 * fc * (area - steel) + least(fy, 80_000 * PSI) * steel
    return given("φ", 0.65) * 0.8 * squash.named("Po", "squash load")


def joint_strength(fc: Term, area: Term, clamping: Term) -> Term:
    """Vn in shear friction across a roughened construction joint (22.9.4)."""
    friction = given("μ", 1.0, meaning="roughened joint") * greatest(clamping, 0)
    most = least(0.2 * fc, 480 * PSI + 0.08 * fc, 1600 * PSI) * area
    return least(friction, most).named("Vn", "in shear friction")
