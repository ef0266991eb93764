"""EN 1998-3:2005, Annex A: rotations and cyclic shear of primary seismic concrete members, and
the shear of their joints. `compression` is positive or zero."""

import math

from rc_plugin.terms import MPA, Operand, Term, greatest, least, root
from rc_plugin.units import MPa

LIMIT_STATES = {"DL": "damage limitation", "SD": "significant damage", "NC": "near collapse"}
RETURN_PERIODS = {"DL": 225, "SD": 475, "NC": 2475}  # years, 2.1(3)

GAMMA_ROTATION, GAMMA_SHEAR = 1.5, 1.15  # γel, A.3.2.2(1) and A.3.3.1(1)
GAMMA_PLASTIC_ROTATION = 1.8  # γel, A.3.2.2(2)
SIGNIFICANT_DAMAGE_SHARE = 0.75  # of θum, A.3.2.3(1)
NO_DETAILING_DIVISOR, BRITTLE_STEEL_DIVISOR, WALL_FACTOR = 1.2, 1.6, 0.58  # on θum, A.3.2.2
SMOOTH_BAR_FACTOR = 0.8  # on θum, with the divisor for detailing in it, A.3.2.2(5)
LEAST_SMOOTH_LAP = 15  # bar diameters, with hooks at the ends
JACKET_SHEAR, JACKET_YIELD = 0.9, 1.05  # on VR and θy, with a roughened interface, A.4.2.2
GAMMA_WRAP = 1.5  # γfd, A.4.4.2
WRAP_STRAINS = {"carbon": 0.015, "aramid": 0.015, "glass": 0.02}  # εu,f, A.4.4.3(6)
ROUND_WRAP_STRAIN = 0.004  # εf,ed, A.4.4.2(8)
WALL_ASPECT = 4.0  # depth over width, EN 1998-1, 5.1.2
SQUAT_RATIO = 2.0  # Lv over h, A.3.3.1(3)
EXTERIOR_JOINT_SHARE = 0.8  # EN 1998-1, 5.5.3.3(2)


def action_scale(return_period: float) -> float:
    """The action over that of 475 years, with the exponent k = 3 of EN 1998-1, 2.1(4)."""
    return (return_period / RETURN_PERIODS["SD"]) ** (1 / 3)


def yield_rotation(
    curvature: Term, arm: Term, sliding: Operand, bar: Term, fy: Term, fc: Term
) -> Term:
    """θy (A.10b, A.11b): bending over the `arm` Lv + av z, `sliding` in shear, and slip."""
    return curvature * arm / 3 + sliding + curvature * bar * (fy / MPA) / (8 * root(fc / MPA))


def shear_rotation(depth: Term, span: Term, *, wall: bool) -> Operand:
    """The second term of θy."""
    return 0.0013 if wall else 0.0014 * (1 + 1.5 * depth / span)


def ultimate_rotation(
    axial_ratio: Term, balance: Term, fc: Term, slenderness: Term, confinement: Term
) -> Term:
    """θum (A.1), from ν, ω′/ω, Lv/h and α ρsx fyw/fc, without diagonal bars."""
    member = (balance * fc / MPA) ** 0.225 * least(9, slenderness) ** 0.35
    return 0.016 * 0.3**axial_ratio * member * 25**confinement / GAMMA_ROTATION


def plastic_rotation(
    axial_ratio: Term, balance: Term, fc: Term, slenderness: Term, confinement: Term
) -> Term:
    """θum,pl (A.3), from the same."""
    member = balance**0.3 * (fc / MPA) ** 0.2 * least(9, slenderness) ** 0.35
    return 0.0145 * 0.25**axial_ratio * member * 25**confinement / GAMMA_PLASTIC_ROTATION


def steel_balance(tension: Term, compression: Term) -> Term:
    """ω′/ω."""
    return greatest(0.01, compression) / greatest(0.01, tension)


def yielding_lap(bar: float, fy: float, fc: float, *, smooth: bool, wrapped: bool) -> float:
    """loy,min, below which lapped bars slip before they yield (A.3.2.4)."""
    if smooth:
        return LEAST_SMOOTH_LAP * bar
    return (0.2 if wrapped else 0.3) * bar * (fy / MPa) / math.sqrt(fc / MPa)


def ductile_lap(bar: Term, fy: Term, fc: Term, clamping: Term) -> Term:
    """lou,min of ribbed bars (A.3.2.2(4), A.4.4.4), where `clamping` is αl ρsx fyw/fc."""
    return bar * (fy / MPA) / ((1.05 + 14.5 * clamping) * root(fc / MPA))


def smooth_lap_factor(lap: Term, bar: Term) -> Term:
    """On θum of lapped smooth bars with hooks, beside the divisor for detailing (A.3.2.2(5))."""
    return 0.019 * (10 + least(40, lap / bar))


def wrap_stress(strength: Term, ratio: Term, fc: Term) -> Term:
    """ff,e (A.35), where `strength` is the lesser of fu,f and εu,f Ef."""
    return strength * (1 - least(0.5, 0.7 * strength * ratio / fc))


def cyclic_shear(
    *,
    depth: Term,
    compressed: Term,
    span: Term,
    compression: Term,
    area: Term,
    fc: Term,
    steel_ratio: Term,
    hoops: Term,
    ductility: Term,
) -> Term:
    """VR (A.12). `compressed` is x, `hoops` is Vw, and `ductility` the plastic part μpl."""
    arch = (depth - compressed) / (2 * span) * least(compression, 0.55 * area * fc)
    slender = 1 - 0.16 * least(5, span / depth)
    concrete = 0.16 * greatest(0.5, 100 * steel_ratio) * slender * _root(fc) * area
    cyclic = concrete.named("Vc", "of the concrete") + hoops
    return (
        arch.named("VN", "of the axial force") + (1 - 0.05 * least(5, ductility)) * cyclic
    ) / GAMMA_SHEAR


def wall_crushing(
    web: Term, axial_ratio: Term, fc: Term, steel_ratio: Term, slenderness: Term, ductility: Term
) -> Term:
    """VR,max of a wall (A.15), where `web` is bw z."""
    cyclic = 0.85 * (1 - 0.06 * least(5, ductility)) / GAMMA_SHEAR
    gains = (1 + 1.8 * least(0.15, axial_ratio)) * (1 + 0.25 * greatest(1.75, 100 * steel_ratio))
    return cyclic * gains * (1 - 0.2 * least(2, slenderness)) * _root(fc) * web


def squat_crushing(
    web: Term, axial_ratio: Term, fc: Term, steel_ratio: Term, slenderness: Term, ductility: Term
) -> Term:
    """VR,max along the diagonal of a squat column (A.16), where `web` is bw z."""
    cyclic = 4 * (1 - 0.02 * least(5, ductility)) / 7 / GAMMA_SHEAR
    gains = (1 + 1.35 * axial_ratio) * (1 + 0.45 * (100 * steel_ratio))
    diagonal = (4 * slenderness / (1 + 4 * slenderness**2)).named("sin 2δ", "tan δ = h / 2Lv")
    return cyclic * gains * _root(least(40 * MPA, fc)) * web * diagonal


def joint_cracking_stress(fctd: Term, squeeze: Term, clamping: Term) -> Term:
    """The shear stress that a joint holds in diagonal tension (EN 1998-1, 5.35), where `squeeze`
    is νd fcd and `clamping` is Ash fywd / (bj hjw)."""
    return root((fctd + clamping) * greatest(fctd + squeeze, 0))


def _root(fc: Term) -> Term:
    """√fc as a stress, with fc in MPa under the root."""
    return root(fc / MPA) * MPA
