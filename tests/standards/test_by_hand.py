"""One frame of two storeys and one bay, worked out with slope-deflection and a stress block.

The hand calculation leaves out axial strain, and for EC8 takes a block for the parabola.
"""

import math
from functools import cache

import numpy as np
import pytest
from scipy.optimize import brentq

import rc_plugin as rc
from rc_plugin.units import g, inch, psi
from support.buildings import ASCE, EC8, EC8_HIGH, TBDY, beam, building, worst
from support.sheets import repeat

L, H, DEAD, LIVE = 5.0, 3.2, 22.0, 8.0
FCK, FYK, ES = 30e3, 420e3, 200e6
SIDE, WEB, DEPTH, D = 0.55, 0.35, 0.55, 0.49
BAR16, BAR20, HOOP10, HOOP12 = (math.pi * d**2 / 4 for d in (0.016, 0.020, 0.010, 0.012))
BEAM_BARS = [(0.06, 4 * BAR16), (D, 4 * BAR16)]
COLUMN_BARS = [(0.06 + k * 0.43 / 3, count * BAR20) for k, count in enumerate((4, 2, 2, 4))]
BEAM_WEIGHT, COLUMN_WEIGHT = DEAD + 25 * WEB * DEPTH, 25 * SIDE**2 * H
CLEAR_SPAN, CLEAR_HEIGHT = L - SIDE, H - DEPTH / 2  # of the lower column


def near(value, share=0.015):
    return pytest.approx(value, rel=share)


@cache
def verified(standard):
    return rc.verify(building(bays_x=[L]), standard)


def strength(width, bars, compression, stress, block, strain, fy):
    """The moment about the middle when the concrete crushes."""

    def forces(x):
        own = [(stress * width * block * x, block * x / 2)]
        for depth, area in bars:
            steel = np.clip(ES * strain * (x - depth) / x, -fy, fy)
            own.append((area * (steel - stress * (depth < block * x)), depth))
        return own

    x = brentq(lambda x: sum(force for force, _ in forces(x)) - compression, 0.005, 0.6)
    return sum(force * (0.275 - depth) for force, depth in forces(x))


class ByHand:
    def __init__(self, modulus, of_beams, of_columns, live_in_mass):
        self.beam = of_beams * modulus * WEB * DEPTH**3 / 12 / L
        self.column = c = of_columns * modulus * SIDE**4 / 12 / H
        floor = (BEAM_WEIGHT + live_in_mass * LIVE) * L
        self.masses = np.array([floor + 2 * COLUMN_WEIGHT, floor + COLUMN_WEIGHT]) / g
        # Half the frame, in two sways and the two turns of its joints.
        sways = 12 * c / H**2 * np.array([[2, -1], [-1, 1]])
        mixed = 6 * c / H * np.array([[0, 1], [-1, -1]])
        turns = c * np.array([[8, 2], [2, 4]]) + 6 * self.beam * np.eye(2)
        self.to_turns = -np.linalg.solve(turns, mixed.T)
        self.stiffness = 2 * (sways + mixed @ self.to_turns)
        squares, self.shapes = np.linalg.eig(self.stiffness / self.masses[:, None])
        order = np.argsort(squares)
        self.squares, self.shapes = squares[order], self.shapes[:, order]
        self.periods = 2 * np.pi / np.sqrt(self.squares)

    def shake(self, acceleration):
        """Peaks by SRSS, since the two periods are far apart."""
        shares = self.masses @ self.shapes / (self.masses @ self.shapes**2)
        sways = self.shapes * shares * [acceleration(t) for t in self.periods] / self.squares
        moments = 6 * self.beam * (self.to_turns @ sways)
        self.shear = np.linalg.norm((self.stiffness @ sways).sum(axis=0))
        self.drift = np.linalg.norm(sways[0])
        self.beam_moment = np.linalg.norm(moments[0])
        self.axials = np.linalg.norm([2 * moments.sum(axis=0) / L, 2 * moments[1] / L], axis=1)
        return self

    def hogging(self, load):
        """At the end of the lower beam, under gravity."""
        turns = self.column * np.array([[8, 2], [2, 4]]) + 2 * self.beam * np.eye(2)
        fixed = load * L**2 / 12
        return fixed - 2 * self.beam * np.linalg.solve(turns, [fixed, fixed])[0]


def column_loads(dead, live):
    """At the base, and below and above the first floor."""
    floor, own = (dead * BEAM_WEIGHT + live * LIVE) * L / 2, dead * COLUMN_WEIGHT
    return 2 * floor + 2 * own, 2 * floor + own, floor + own


def test_eurocode_8():
    result, q = verified(EC8), 3.0 * 1.2
    hand = ByHand(32.84e6, 0.5, 0.5, 0.3)
    hand.shake(lambda t: 0.2 * g * 1.2 * min(2 / 3 + t / 0.15 * (2.5 / q - 2 / 3), 2.5 / q))
    load, (base, below, above) = BEAM_WEIGHT + 0.3 * LIVE, column_loads(1, 0.3)
    assert result.status == "pass" and result.parameters["q along x"] == pytest.approx(q)
    assert result.response.periods[0] == near(hand.periods[0])
    assert result.base_shear["x"] == near(hand.shear)
    assert worst(result, "drift", name="storey 1").demand == near(0.5 * q * hand.drift / H)
    theta = (2 * base - COLUMN_WEIGHT) * q * hand.drift / (hand.shear * H)
    assert worst(result, "second order", name="storey 1").demand == near(theta)

    design = 20e3, 0.8, 0.0035, FYK / 1.15
    of_beam, bending = strength(WEB, BEAM_BARS, 0, *design), worst(result, "bending", name="B1")
    assert bending.demand == near(hand.hogging(load) + hand.beam_moment)
    assert bending.resistance == near(of_beam)
    gravity = worst(result, "shear", name="B1", situation="gravity")
    assert gravity.demand == near((1.35 * BEAM_WEIGHT + 1.5 * LIVE) * (CLEAR_SPAN / 2 - DEPTH))

    lightest = np.subtract((below, above), hand.axials)
    strong = worst(result, "strong column")
    assert strong.demand == near(1.3 * of_beam)
    assert strong.resistance == near(sum(strength(SIDE, COLUMN_BARS, n, *design) for n in lightest))
    shear = worst(result, "capacity shear", name="B1")
    assert shear.resistance == near(2 * HOOP10 / 0.2 * 0.9 * D * FYK / 1.15 * 2.5)
    assert shear.demand == near(load * (CLEAR_SPAN / 2 - DEPTH) + 2 * of_beam / CLEAR_SPAN)
    foot, head, upper = (
        strength(SIDE, COLUMN_BARS, n, *design)
        for n in (base, below, above) + hand.axials[[0, 0, 1]]
    )
    hinges = 1.1 * (foot + head * of_beam / (head + upper))
    assert worst(result, "capacity shear", name="C1").demand == near(hinges / CLEAR_HEIGHT)

    ratio = (base + hand.axials[0]) / (SIDE**2 * 20e3)
    assert worst(result, "axial ratio", name="C1").demand == near(ratio)
    core, strain = 0.43 + 0.020 + 0.012, FYK / 1.15 / ES
    alpha = (1 - 12 * (0.43 / 3) ** 2 / (6 * core**2)) * (1 - 0.09 / (2 * core)) ** 2
    ductility = 1 + 2 * (q - 1) * 0.5 / hand.periods[0]
    confinement = worst(result, "confinement", "")
    assert confinement.resistance == near(alpha * 8 * HOOP12 / (0.09 * core) * FYK / 1.15 / 20e3)
    assert confinement.demand + 0.035 == near(30 * ductility * ratio * strain * SIDE / core)
    steel = 4 * BAR16 / (WEB * D)
    most = steel + 0.0018 * 20e3 / (ductility * strain * FYK / 1.15)
    assert worst(result, "ductility").ratio == near(steel / most)


def test_the_joint_of_class_h():
    joint = worst(verified(EC8_HIGH), "joint", "strut along x", name="C2")
    assert joint.demand == near(1.2 * 4 * BAR16 * FYK / 1.15, 1e-6)
    assert joint.resistance == near(0.8 * 0.6 * (1 - 30 / 250) * 20e3 * SIDE * 0.43, 1e-6)


def test_a_joint_is_of_its_beams_concrete_where_that_is_the_weaker():
    result = rc.verify(building(bays_x=[L], beams=beam(concrete="C20/25")), EC8_HIGH)
    strut, hoops = (worst(result, "joint", f"{own} along x", "C2") for own in ("strut", "hoops"))
    assert strut.resistance == near(0.8 * 0.6 * (1 - 20 / 250) * 20e3 / 1.5 * SIDE * 0.43, 1e-6)
    assert hoops.terms["fctd"] == near(0.7 * 0.3e3 * 20 ** (2 / 3) / 1.5, 1e-6)
    # The relief that the column's compression brings goes by the column's own concrete.
    assert hoops.terms["νd,below"] == near(hoops.terms["N,below"] / (SIDE**2 * 20e3), 1e-6)
    repeat(strut)
    repeat(hoops)


def test_asce_7():
    result, root = verified(ASCE), math.sqrt(FCK / psi) * psi
    hand = ByHand(57_000 * root, 0.35, 0.7, 0.0)
    hand.shake(lambda t: 0.8 * g * min(0.4 + 0.6 * t / (0.2 * 0.45 / 0.8), 1) / 8)
    static = 0.8 / 8 * g * hand.masses.sum()
    scale = 1.3 * static / hand.shear
    assert result.status == "pass" and result.base_shear["x"] == near(static, 1e-6)
    drift = worst(result, "drift", name="storey 1")
    assert (drift.demand, drift.resistance) == near((5.5 * hand.drift / H, 0.02 / 1.3))
    theta = (2 * column_loads(1, 1)[0] - COLUMN_WEIGHT) * hand.drift / (hand.shear * H)
    assert worst(result, "second order", name="storey 1").ratio == near(theta * 5.5 / 0.5)

    block, load = (
        (0.85 * FCK, 0.85 - 0.05 * (FCK / psi / 1000 - 4), 0.003),
        1.36 * BEAM_WEIGHT + LIVE,
    )
    nominal, probable = (strength(WEB, BEAM_BARS, 0, *block, k * FYK) for k in (1, 1.25))
    bending = worst(result, "bending", name="B1")
    assert bending.demand == near(hand.hogging(load) + scale * hand.beam_moment)
    assert bending.resistance == near(0.9 * nominal)
    lightest = np.subtract(column_loads(0.74, 0)[1:], scale * hand.axials)
    strong = worst(result, "strong column")
    assert strong.demand == near(1.2 * nominal)
    assert strong.resistance == near(
        sum(strength(SIDE, COLUMN_BARS, n, *block, FYK) for n in lightest)
    )

    shear, hoops = worst(result, "capacity shear", name="B1"), 2 * HOOP10 * 60_000 * psi * D
    assert shear.demand == near(load * (CLEAR_SPAN / 2 - 2 * DEPTH) + 2 * probable / CLEAR_SPAN)
    assert shear.resistance == near(0.75 * (2 * root * WEB * D + hoops / 0.2))
    joint = worst(result, "joint", "shear along x", name="C1")
    assert joint.demand == near(1.25 * FYK * 4 * BAR16 - probable * L / CLEAR_SPAN / H)
    assert joint.resistance == near(0.85 * 12 * root * SIDE**2, 1e-6)
    core, confinement = 0.43 + 0.020 + 0.024, worst(result, "confinement")
    assert confinement.demand == near(0.3 * (SIDE**2 / core**2 - 1) * FCK / FYK, 1e-6)
    assert confinement.resistance == near(4 * HOOP12 / (0.09 * core), 1e-6)
    assert worst(result, "detailing", "least side").demand == near(12 * inch, 1e-9)


def test_tbdy():
    result, sds, corner = verified(TBDY), 0.8882, 0.2925 / 0.8882
    hand = ByHand((3250 * math.sqrt(30) + 14_000) * 1e3, 0.35, 0.7, 0.3)

    def reduced(t):
        elastic = sds * min(0.4 + 0.6 * t / (0.2 * corner), 1, corner / t)
        return g * elastic / (3 + 5 * min(t / corner, 1))

    hand.shake(reduced)
    static = hand.masses.sum() * reduced(hand.periods[0])
    assert result.status == "pass" and result.parameters["VtE along x"] == near(static)
    assert hand.shear > 0.8 * static and result.base_shear["x"] == near(hand.shear)
    assert worst(result, "drift", name="storey 1").ratio == near(0.5 * 8 * hand.drift / H / 0.008)

    design, heavy = (17e3, 0.82, 0.003, FYK / 1.15), 1 + 0.2 * sds
    of_beam, load = strength(WEB, BEAM_BARS, 0, *design), heavy * BEAM_WEIGHT + LIVE
    bending = worst(result, "bending", name="B1")
    assert bending.demand == near(hand.hogging(load) + hand.beam_moment)
    assert bending.resistance == near(of_beam)
    shear = worst(result, "capacity shear", name="B1")
    sway = min(1.4 * 2 * of_beam / CLEAR_SPAN, 3 * 2 * hand.beam_moment / L)
    concrete = 0.8 * 0.65 * 0.35 * math.sqrt(30) / 1.5 * 1e3 * WEB * D
    assert shear.demand == near(load * (CLEAR_SPAN / 2 - 2 * DEPTH) + sway)
    assert shear.resistance == near(concrete + 2 * HOOP10 / 0.2 * FYK / 1.15 * D)
    squeezed = column_loads(heavy, 1)[0] + hand.axials[0]
    assert worst(result, "axial ratio", name="C1").ratio == near(squeezed / (0.4 * SIDE**2 * FCK))
    joint = worst(result, "joint", "shear along x", name="C2")
    assert joint.ratio == near(1.25 * FYK * 4 * BAR16 / (SIDE**2 * math.sqrt(30) * 1e3), 1e-6)
    needed = 2 / 3 * 0.3 * (SIDE**2 / 0.474**2 - 1) * FCK / FYK
    assert worst(result, "confinement").ratio == near(needed * 0.09 * 0.462 / (4 * HOOP12), 1e-6)
