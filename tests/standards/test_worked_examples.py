"""Published answers. docs/validation.md credits their sources."""

import math

import numpy as np
import pytest
from pytest import approx

import rc_plugin as rc
from rc_plugin.codes import aci318, asce7, ec2, ec8, ec8_frames, tbdy, tbdy_frames
from rc_plugin.codes import aci318_frames as aci
from rc_plugin.codes.ductility import curvature_ductility_demand
from rc_plugin.standards.asce7.rules import PROBABLE
from rc_plugin.standards.tbdy.standard import ReducedSpectrum
from rc_plugin.terms import INCH, MM, MPA, PSI, SECOND, given
from rc_plugin.unit_systems import FORCE
from rc_plugin.units import ft, g, inch, kip, ksi, mm
from support.buildings import building, worst

FYD, STRAIN = 500 / 1.15 * MPA, given("ε", 500 / 1.15 / 200e3)
US = {"concrete": 5 * ksi, "steel": "Grade 60", "cover": 1.5 * inch}


def ductility(q0, period, corner, is_class_c):
    return ec8_frames.curvature_ductility(
        given("q0", q0), period * SECOND, corner * SECOND, is_class_c
    )


@pytest.mark.parametrize(("period", "shear"), [(0.92, 2676), (0.68, 3621)])
def test_jrc_lateral_forces(period, shear):
    spectrum = rc.spectra.EC8(0.25 * g, "B", q=3)
    found = spectrum(period) * 2362 * ec8.base_shear_correction(period, 0.5, 6)
    assert found == approx(shear, rel=1e-3)


def test_calcpad_beam():
    mu, fctm = ductility(3.9, 0.55, 0.6, False), ec8_frames.tensile_strength(25 * MPA)
    bottom = given("ρ′", 1005 / (350 * 590))
    most = ec8_frames.greatest_beam_ratio(bottom, mu, STRAIN, 25 / 1.5 * MPA, FYD)
    assert (mu.value, most.value, 0.5 * fctm.value / 500e3) == approx(
        (10.99, 0.00775, 0.00256), 2e-3
    )
    assert ec8_frames.beam_hoop_spacing(650 * MM, 6 * MM, 16 * MM, "M").value == approx(128 * mm)
    for axial, share, answer in ((0.14, bottom / most, 18.72), (0.07, 0.0, 23.36)):
        bar = ec8_frames.greatest_joint_bar(500 * MM, fctm, FYD, given("ν", axial), share, "M")
        assert bar.value == approx(answer * mm, rel=5e-4)


@pytest.mark.parametrize(("spacing", "provided"), [(100, 0.2518), (175, 0.1155)])
def test_calcpad_column(spacing, provided):
    section = rc.Section.rectangle(
        0.5, 0.5, concrete="C25/30", steel="B500B", cover=40 * mm, top="4Ø28", bottom="4Ø28",
        sides="2Ø28", hoops=f"4Ø10@{spacing}",
    )  # fmt: skip
    result = rc.verify(building(columns=section), rc.Eurocode8(ag=0.2 * g, ground="C"))
    assert worst(result, "confinement", "").resistance == approx(provided, abs=1e-4)
    axial = given("ν", 983.8 / (0.25 * 25e3 / 1.5))
    needed = ec8_frames.needed_confinement(
        ductility(3.9, 0.55, 0.6, False), axial, STRAIN, given("b", 500 / 410)
    )
    assert needed.value == approx(0.171, abs=5e-4)


def test_detailing_in_both_classes():
    mu = ductility(3.9, 0.8, 0.5, True)
    most = ec8_frames.greatest_beam_ratio(given("ρ′", 1000 / 135e3), mu, STRAIN, 20 * MPA, FYD)
    assert (mu.value, most.value) == approx((6.8, 0.013009), rel=1e-4)
    for own, answer in ((mu, 0.123385), (ductility(2.6, 0.8, 0.5, True), 0.062826)):
        needed = ec8_frames.needed_confinement(own, given("ν", 0.3), STRAIN, given("b", 500 / 420))
        assert needed.value == approx(answer, rel=1e-5)
    for name, answers in (("M", (125, 160, 500)), ("H", (96, 120, 750))):
        found = (
            ec8_frames.beam_hoop_spacing(500 * MM, 8 * MM, 16 * MM, name),
            ec8_frames.column_hoop_spacing(420 * MM, 20 * MM, name),
            ec8_frames.column_critical_length(500 * MM, 3000 * MM, name),
        )
        assert [own.value / mm for own in found] == approx(answers)


def test_aci_joints():
    yes, no = np.array([True]), np.array([False])
    width = aci.joint_width(24 * INCH, 24 * INCH, 24 * INCH, 0 * INCH)
    wight = aci.joint_strength(aci.joint_factor(yes, yes, yes), 4000 * PSI, width, 24 * INCH)
    width = aci.joint_width(30 * INCH, 20 * INCH, 30 * INCH, 0 * INCH)
    kenawy = aci.joint_strength(aci.joint_factor(yes, yes, no), 5000 * PSI, width, 30 * INCH)
    assert [own.value.item() / kip for own in (wight, kenawy)] == approx([619.3, 811.4], abs=0.1)


def test_twelve_storeys_action():
    sds, sd1, system = 2 / 3 * 1.2 * 2.154, 2 / 3 * 1.4 * 0.83, asce7.SYSTEMS["special frame"]
    approximate = system.approximate_period(161 * ft)
    assert (approximate, asce7.period_limit(sd1) * approximate) == approx((1.550, 2.170), abs=3e-3)
    cs = asce7.response_coefficient(1.97, sds, sd1, 0.83, 8, 8, 1)
    assert (cs, cs * 19_264.9 / 855.155) == approx((0.07581, 1.708), rel=3e-4)
    assert (asce7.height_exponent(1.97), system.greatest_theta) == approx((1.735, 0.0909), 1e-3)
    assert asce7.design_category(sds, sd1, 0.83, "II") == "E"


def test_twelve_storeys_beam():
    """The source leaves out the compressed bars."""
    bars = [rc.Bar(y * inch, 11.308 * inch, 1.128 * inch) for y in (-6, -2, 2, 6)]
    beam = rc.Section.rectangle(20 * inch, 30 * inch, concrete=5 * ksi, steel="Grade 60")
    beam = beam.with_bars(bars, steel="Grade 60")
    found = [
        rc.Capacity(beam, rules=rules).safety_factor([0, kip * inch, 0]).factor
        for rules in (rc.ACI318(), PROBABLE)
    ]
    assert found == approx([5374.2, 7358.4], rel=1e-3)


def test_twelve_storeys_column():
    bar = "Ø25.4"
    section = rc.Section.rectangle(
        30 * inch,
        30 * inch,
        top=f"4{bar}",
        bottom=f"4{bar}",
        sides=f"2{bar}",
        hoops="4Ø12.7@76.2",
        **US,
    )
    bent = rc.PointSet([[-1726.4 * kip, kip * inch, 0]], centre=[-1726.4 * kip, 0, 0])
    moment = rc.Capacity(section, rules=PROBABLE).safety_factor(bent)
    assert moment.factor == approx(19_418, rel=3e-3)
    assert aci.column_critical_length(30 * INCH, 186 * INCH).value == approx(31 * inch)
    given_steel, area = 4 * math.pi * 0.25**2 / 27, INCH * INCH
    for compression, spacing in ((581.0, 3.88), (1726.4, 3.07)):
        needed = aci.needed_confinement(
            5000 * PSI, 60_000 * PSI, 900 * area, 729 * area, given("P", compression * kip, FORCE),
            given("n", 12), np.array(False),
        )  # fmt: skip
        assert given_steel / needed.value == approx(spacing, abs=0.01)
    result = rc.verify(building(columns=section, dead=500, live=100), rc.ASCE7(sds=g, sd1=0.6 * g))
    held = worst(result, "detailing", "held bars", "C1 x2")
    assert (held.demand, held.resistance) == approx((8.33 * inch, 8 * inch), rel=1e-3)


def test_fema_base_shear():
    assert asce7.response_coefficient(0.22, 1.0, 0.6, 0, 8, 6.5, 1.25) == approx(0.192, abs=5e-4)


def test_turkish_base_shear_and_spectrum():
    system = tbdy_frames.SYSTEMS["A11"]
    elastic = tbdy.elastic_coefficient(0.47979, 0.683, 0.197)
    reduced = elastic / system.reduction(0.47979, 0.197 / 0.683, 1)
    shears = [tbdy_frames.base_coefficient(own, 0.683, 1) * 88.58 * 9.81 for own in (reduced, 0)]
    assert shears == approx([44.60, 23.74], abs=0.01)
    spectrum = ReducedSpectrum(rc.TBDY(ss=0.737 * g, s1=0.195 * g, site="ZC").spectrum, system, 1)
    assert spectrum([0, 1]) / g == approx([0.4 * 0.8881 / 3, 0.2925 / 8], rel=2e-4)


@pytest.mark.parametrize("fck", [20 * MPA, 50 * MPA, 70 * MPA])
def test_formulas_for_sheets_agree_with_their_plain_twins(fck):
    """The plain ones serve materials and single sections, where no working is kept."""
    assert ec8_frames.tensile_strength(fck).value == approx(ec2.mean_tensile_strength(fck.value))
    for fy in (420 * MPA, 690 * MPA):
        plain = aci318.minimum_beam_ratio(fck.value, fy.value)
        assert aci.least_beam_ratio(fck, fy).value == approx(plain)
    for period in (0.3, 0.9):
        plain = curvature_ductility_demand(3.9, period, 0.6)
        assert ductility(3.9, period, 0.6, True).value == approx(plain)
