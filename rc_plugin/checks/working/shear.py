"""VEd and VRd where the rules limit the sum of the ratios along y and z.

The check measures both along the normal of that limit, so each is a pure number times one force.
"""

import math

from rc_plugin.arrays import Floats
from rc_plugin.capacity.shear_limits import ShearLimit, ShearResistance
from rc_plugin.terms import Term, given, root, told_apart
from rc_plugin.unit_systems import FORCE


def biaxial_working(
    resistances: tuple[ShearResistance, ShearResistance], limit: ShearLimit, forces: Floats
) -> tuple[Term, Term]:
    """The demand and the resistance, from the resistances along y and z and (N, Vy, Vz)."""
    compression = given("NEd", -forces[0], FORCE, "axial force, compression positive")
    plain = [_without_axial_force(own) for own in resistances]
    loaded = [own.term(compression) for own in resistances]
    apart = told_apart({",y": (plain[0], loaded[0]), ",z": (plain[1], loaded[1])})
    y, z = (
        apart[f",{axis}"][0].named(f"VR,{axis}", f"along {axis} alone, without axial force")
        for axis in "yz"
    )
    unit = (y * z / root(y**2 + z**2)).named("VR,yz", "the shear that makes a sum of 1")
    along_y, along_z = (
        given(f"V{axis}", abs(value), FORCE, f"design shear along {axis}")
        for axis, value in zip("yz", forces[1:], strict=True)
    )
    ratios = (along_y / y + along_z / z).named("Σ", "sum of both ratios")
    most = given("Σmax", limit.resistance.at(0.0) / float(unit), meaning="limit on that sum")
    resistance, wanted = most * unit, float(limit.resistance.at(forces[0]))
    if not math.isclose(float(resistance), wanted, rel_tol=1e-6):
        gains = [
            apart[f",{axis}"][1].named(f"VR,{axis},N", "the same under NEd") / own
            for axis, own in (("y", y), ("z", z))
        ]
        resistance = min((resistance * g for g in gains), key=lambda own: abs(float(own) - wanted))
    return (
        (ratios * unit).named("VEd", "design shear, along y and z"),
        resistance.named("VRd", "resistance under NEd"),
    )


def _without_axial_force(resistance: ShearResistance) -> Term:
    if resistance.formulas and resistance.formulas[0].value == resistance.at(0.0):
        return resistance.formulas[0]
    return resistance.term(given("N0", 0.0, FORCE, "no axial force"))
