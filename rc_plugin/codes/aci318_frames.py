"""ACI 318-19, 18.6 to 18.8: the members and joints of special moment frames."""

import numpy as np

from rc_plugin.arrays import Flags
from rc_plugin.terms import INCH, PSI, Term, given, greatest, least, root, where
from rc_plugin.units import ksi

PROBABLE_YIELD = 1.25  # over fy, in Mpr and at a joint
STRONG_COLUMN_FACTOR = 1.2  # 18.7.3.2
JOINT_PHI = 0.85  # 21.2.4.4
CONFINING_SHARE = 0.75  # of a joint's face that a transverse beam must cover, 15.2.8
# Table 18.8.4.3, by whether the column goes on, the beam goes on, and the joint is confined.
_JOINT_FACTORS = np.array([[[8, 12], [12, 15]], [[12, 15], [15, 20]]])


def is_grade_60(fy: Term) -> Flags:
    """With its metric twin of 420 MPa. Anything stronger takes the rules of Grade 80."""
    return np.asarray(fy.value <= 61 * ksi)


def bar_hoop_spacing(bar: Term, fy: Term) -> Term:
    """That which keeps a bar from buckling, and never over 6 in. (18.6.4.4 and 18.7.5)."""
    return least(where(is_grade_60(fy), 6 * bar, 5 * bar), 6 * INCH)


def least_beam_ratio(fc: Term, fy: Term) -> Term:
    """9.6.1.2."""
    return greatest(3 * root(fc / PSI), 200) * PSI / least(fy, 80_000 * PSI)


def least_tie(bar: Term) -> Term:
    """No. 3 around bars up to No. 10, and No. 4 around larger ones (25.7.2.2)."""
    return where(bar.value <= (1.28 * INCH).value, 0.375 * INCH, 0.5 * INCH)


def column_critical_length(depth: Term, clear_length: Term) -> Term:
    """lo (18.7.5.1)."""
    return greatest(depth, clear_length / 6, 18 * INCH)


def confining_spacing(by_size: Term, bar: Term, fy: Term, held_gap: Term) -> Term:
    """Within lo (18.7.5.3) or a boundary element (18.10.6.4(e)), beside a limit `by_size`."""
    by_gap = least(greatest(4 * INCH + (14 * INCH - held_gap) / 3, 4 * INCH), 6 * INCH)
    return least(by_size, bar_hoop_spacing(bar, fy), by_gap.named("so"))


def is_highly_stressed(compression: Term, area: Term, fc: Term) -> Flags:
    """18.7.5.2(f)."""
    return np.asarray((compression.value > 0.3 * (area * fc).value) | (fc.value > 10 * ksi))


def needed_confinement(
    fc: Term, fyt: Term, area: Term, core: Term, compression: Term, held: Term, is_round: Flags
) -> Term:
    """Ash over s bc, or ρs of a round column (Table 18.7.5.4)."""
    fyt = least(fyt, 100_000 * PSI)
    of_shell = where(is_round, 0.45, 0.3) * (area / core - 1) * fc / fyt
    usual = greatest(of_shell, where(is_round, 0.12, 0.09) * fc / fyt)
    kf = greatest(fc / (25_000 * PSI) + 0.6, 1).named("kf", "for the strength of concrete")
    kn = (held / greatest(held - 2, 1)).named("kn", "for the number of held bars")
    squeezed = where(is_round, 0.35, 0.2 * kn) * kf * compression / (fyt * core)
    return where(is_highly_stressed(compression, area, fc), greatest(usual, squeezed), usual)


def joint_factor(column_goes_on: Flags, beam_goes_on: Flags, is_confined: Flags) -> Term:
    flags = (np.asarray(own, dtype=np.int64) for own in (column_goes_on, beam_goes_on, is_confined))
    return given("γ", _JOINT_FACTORS[*flags], meaning="for what confines the joint")


def joint_width(column_width: Term, web: Term, depth: Term, eccentricity: Term) -> Term:
    """15.4.2.4."""
    within = least(web + depth, column_width - 2 * eccentricity)
    return where(web.value >= column_width.value, column_width, within).named("bj", "joint's width")


def joint_strength(factor: Term, fc: Term, width: Term, depth: Term) -> Term:
    """φVn (18.8.4)."""
    return given("φ", JOINT_PHI) * factor * root(fc / PSI) * PSI * (width * depth).named("Aj")
