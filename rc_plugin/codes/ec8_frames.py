"""EN 1998-1:2004, section 5: the ductile members and joints of concrete frames."""

from rc_plugin.arrays import Flags
from rc_plugin.terms import MM, MPA, Term, greatest, least, logarithm, root, where

BASIC_FACTORS = {  # q0, and whether αu/α1 multiplies it: Table 5.1
    "frame": {"M": (3.0, True), "H": (4.5, True)},
    "torsionally flexible": {"M": (2.0, False), "H": (3.0, False)},
    "inverted pendulum": {"M": (1.5, False), "H": (2.0, False)},
}
IRREGULAR_FACTOR = 0.8  # in elevation, 5.2.2.2(3)
STRONG_COLUMN_FACTOR = 1.3  # 4.29
BEAM_OVERSTRENGTH = {"M": 1.0, "H": 1.2}  # γRd of 5.8
COLUMN_OVERSTRENGTH = {"M": 1.1, "H": 1.3}  # γRd of 5.9
JOINT_OVERSTRENGTH = 1.2  # γRd of 5.22 and 5.23
GREATEST_AXIAL_RATIO = {"M": 0.65, "H": 0.55}  # 5.4.3.2.1(3) and 5.5.3.2.1(3)
BEAM_AXIAL_RATIO = 0.1  # 5.1.2


def frame_overstrength(storeys: int, bays: int) -> float:
    """αu/α1 of a frame that is regular in plan (5.2.2.2(5))."""
    return 1.1 if storeys <= 1 else 1.2 if bays <= 1 else 1.3


def tensile_strength(fck: Term) -> Term:
    """fctm (EN 1992-1-1, Table 3.1)."""
    normal, high = 0.3 * (fck / MPA) ** (2 / 3), 2.12 * logarithm(1 + (fck / MPA + 8) / 10)
    return (where(fck.value <= (50 * MPA).value, normal, high) * MPA).named("fctm")


def curvature_ductility(q0: Term, period: Term, corner: Term, is_class_c: Flags) -> Term:
    """μφ (5.4 and 5.5), and half as much again with bars of class B (5.2.3.4(4))."""
    basic = where(period.value >= corner.value, 2 * q0 - 1, 1 + 2 * (q0 - 1) * corner / period)
    return where(is_class_c, basic, 1.5 * basic).named("μφ", "curvature ductility")


def greatest_beam_ratio(
    compressed: Term, ductility: Term, strain: Term, fcd: Term, fyd: Term
) -> Term:
    """ρmax (5.11)."""
    return (compressed + 0.0018 * fcd / (ductility * strain * fyd)).named("ρmax")


def beam_hoop_spacing(height: Term, hoop: Term, bar: Term, ductility: str) -> Term:
    """In a critical region (5.13 and 5.29)."""
    most, bars = (175, 6) if ductility == "H" else (225, 8)
    return least(height / 4, 24 * hoop, most * MM, bars * bar)


def column_critical_length(depth: Term, clear_length: Term, ductility: str) -> Term:
    """5.14 and 5.30, or the whole of a short column."""
    depths, shortest = (1.5, 600) if ductility == "H" else (1, 450)
    usual = greatest(depths * depth, clear_length / 6, shortest * MM)
    return where(clear_length.value < 3 * depth.value, clear_length, usual)


def column_hoop_spacing(core: Term, bar: Term, ductility: str) -> Term:
    """In a critical region (5.18 and 5.32)."""
    parts, most, bars = (3, 125, 6) if ductility == "H" else (2, 175, 8)
    return least(core / parts, most * MM, bars * bar)


def greatest_held_gap(ductility: str) -> Term:
    """Between the bars that hoops hold in a critical region (5.4.3.2.2(11), 5.5.3.2.2(12))."""
    return (150 if ductility == "H" else 200) * MM


def least_confining_hoop(bar: Term, fyd: Term, fywd: Term) -> Term:
    """Its diameter in class H (5.31)."""
    return 0.4 * bar * root(fyd / fywd)


def needed_confinement(ductility: Term, axial_ratio: Term, strain: Term, shell: Term) -> Term:
    """The least α ωwd (5.15), where `shell` is bc / b0."""
    return 30 * ductility * axial_ratio * strain * shell - 0.035


def greatest_joint_bar(
    depth: Term, fctm: Term, fyd: Term, axial_ratio: Term, compressed: Term | float, ductility: str
) -> Term:
    """5.50, where `compressed` is ρ′ / ρmax at an interior joint and zero at an exterior one."""
    overstrength, reversal = (1.2, 1.0) if ductility == "H" else (1.0, 2 / 3)
    bond = 7.5 * fctm * (1 + 0.8 * axial_ratio) / (overstrength * fyd)
    return depth * bond / (1 + 0.75 * reversal * compressed)


def joint_width(column_width: Term, web: Term, column_depth: Term) -> Term:
    """bj (5.34)."""
    wider, narrower = greatest(column_width, web), least(column_width, web)
    return least(wider, narrower + 0.5 * column_depth).named("bj", "width of the joint")


def joint_crushing_stress(fck: Term, fcd: Term, axial_ratio: Term) -> Term:
    """The shear stress that crushes an interior joint (5.33)."""
    reduction = (0.6 * (1 - fck / (250 * MPA))).named("η", "for cracked concrete")
    return reduction * fcd * root(greatest(1 - axial_ratio / reduction, 0))
