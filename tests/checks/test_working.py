"""The lines behind MRd, NRd and a biaxial VRd, against hand calculations and as printed."""

import math
import pickle
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

import rc_plugin as rc
from rc_plugin.capacity.eccentricity import member_solver
from rc_plugin.capacity.shear import shear_capacity
from rc_plugin.checks.bending import moment_findings
from rc_plugin.checks.findings import MEMBER, Place
from rc_plugin.checks.shear import shear_findings
from rc_plugin.checks.working import bending as working
from rc_plugin.reports.sheets.lines import Writer
from rc_plugin.unit_systems import UnitSystem
from support.command import EXAMPLES
from support.random_sections import random_composite, random_prestressed, random_section
from support.shapes import PROFILE
from support.sheets import repeat, repeat_printed

MATERIALS = {"concrete": "C30/37", "steel": "B500B", "axis_distance": 0.05}
BEAM = rc.Section.rectangle(0.3, 0.55, top="2Ø12", bottom="4Ø20", **MATERIALS)
COLUMN = rc.Section.rectangle(
    0.4, 0.6, top="3Ø20", bottom="3Ø20", sides="1Ø20", hoops="Ø10@100", **MATERIALS
)
BOTTOM, TOP = 4 * math.pi * 0.01**2, 2 * math.pi * 0.006**2


def places(section, forces):
    return [Place(MEMBER, row, row, "B", section) for row in range(len(forces))]


def in_bending(section, rules, *forces):
    solver, factors = member_solver(section, rules, 3), np.ones(len(forces))
    rows = np.array(forces, dtype=float)
    return moment_findings(solver, places(section, rows), rows, factors, situation="gravity")


def repeated(finding, rules):
    """Each symbol's value, once every line has been repeated from the page."""
    repeat(finding)
    lines = Writer(UnitSystem(), rules.symbols).lines([finding], "B")
    assert repeat_printed([(line.style, *line.cells) for line in lines]) == 1
    assert finding.sides[1].inputs, finding
    return {step.symbol: step.value for step in finding.steps}


def test_a_rectangle_under_ec2_is_the_hand_calculation():
    """The parabola-rectangle gives 17/21 fcd b x at 99/238 x. Both layers yield under 400 kN."""
    rules, fcd, fyd = rc.EC2(), 20e3, 500e3 / 1.15
    found = repeated(*in_bending(BEAM, rules, (-400, -200, 0)), rules)
    tension, compression = BOTTOM * fyd, TOP * (fyd - fcd)
    concrete = tension + 400 - compression
    x = concrete / (17 / 21 * fcd * 0.3)
    moment = concrete * (0.275 - 99 / 238 * x) + (tension + compression) * 0.225
    by_hand = {"x": x, "αc": 17 / 21, "Fc": concrete, "dc": 99 / 238 * x, "dg": 0.275}
    by_hand |= {"Fs1": tension, "ds1": 0.5, "Fs2": compression, "ds2": 0.05, "MRd": moment}
    by_hand |= dict.fromkeys(("ΣC", "ΣT"), tension + 400)
    assert {symbol: found[symbol] for symbol in by_hand} == approx(by_hand, rel=1e-5)


def test_a_rectangle_under_aci_has_its_block_and_phi():
    """Without top bars, and so heavily reinforced that φ is in its transition."""
    rules, steel = rc.ACI318(), 4 * math.pi * 0.014**2
    beam = rc.Section.rectangle(0.3, 0.55, bottom="4Ø28", **MATERIALS)
    found = repeated(*in_bending(beam, rules, (0, -200, 0)), rules)
    block = steel * 500e3 / (0.85 * 30e3 * 0.3)
    x = block / (0.85 - 0.05 * (30 / 6.894757 - 4))
    phi = 0.65 + 0.25 * (0.003 * (0.5 - x) / x - 0.0025) / 0.003
    by_hand = {"x": x, "dc": block / 2, "φ": phi, "MRd": phi * steel * 500e3 * (0.5 - block / 2)}
    assert 0.7 < phi < 0.89
    assert {symbol: found[symbol] for symbol in by_hand} == approx(by_hand, rel=1e-3)


def test_biaxial_moments_point_the_way_of_the_demand():
    found = repeated(*in_bending(COLUMN, rc.EC2(), (-900, 120, -90)), rc.EC2())
    assert (found["My,R"], found["Mz,R"]) == approx((0.8 * found["MRd"], -0.6 * found["MRd"]))
    assert found["yc"] < 0 and found["zc"] < 0 and -90 < found["θn"] < 0


def test_an_axial_resistance_shows_its_cap_or_its_eccentricity():
    steel = COLUMN.steel_area
    capped = repeated(*in_bending(COLUMN, rc.ACI318(), (-2000, 1, 0)), rc.ACI318())
    assert capped["NRd"] == approx(0.65 * 0.8 * (0.85 * 30e3 * (0.24 - steel) + 500e3 * steel))
    assert repeated(*in_bending(COLUMN, rc.EC2(), (-2000, 1, 0)), rc.EC2())["e"] == approx(0.02)
    pulled = repeated(*in_bending(COLUMN, rc.EC2(), (500, 0, 0)), rc.EC2())
    assert pulled["Fs1"] == approx(steel * 500e3 / 1.15) == pulled["NRd"]


@pytest.mark.parametrize("rules", [rc.EC2(), rc.ACI318(), rc.GlobalResistance()], ids=repr)
@pytest.mark.parametrize(
    "make", [random_section, random_composite, random_prestressed, lambda _: PROFILE]
)
def test_any_section_repeats_in_a_few_lines(make, rules):
    rng = np.random.default_rng(21)
    section = make(rng)
    surface = member_solver(section, rules, 3).grid(12, 12)[0]
    forces = rng.choice(surface, 10) * rng.uniform(0.2, 1.15, (10, 1))
    forces[:3, 2], forces[0, 0], forces[3, 1:], forces[4] = 0, 0, 0, 0
    for finding in in_bending(section, rules, *forces):
        repeated(finding, rules)
        assert sum(bool(step.inputs) for step in finding.steps) <= 14


def test_a_plane_that_does_not_give_the_resistance_is_not_shown():
    (step,) = working.moment_working(BEAM, rc.EC2(), 0.0, np.array([0.001, -0.01, 0.0]), 250.0)
    assert step.value == 250 and "from the search alone" in step.meaning


@pytest.mark.parametrize("axial", [0, -300, 200])
def test_biaxial_shear_is_the_sum_of_both_ratios(axial):
    rules = rc.ACI318()
    capacity = shear_capacity(COLUMN, rules)
    y, z = float(capacity.y.at(0)), float(capacity.z.at(0))
    forces, about = np.array([[axial, 0.6 * y, -0.7 * z]]), {"clause": "22.5", "situation": "E"}
    (finding,) = shear_findings(capacity, places(COLUMN, forces), forces, np.ones(1), **about)
    found = repeated(pickle.loads(pickle.dumps(finding)), rules)
    assert (found["Σ"], found["Σmax"], found["bw,y"], found["bw,z"]) == approx((1.3, 1.5, 0.6, 0.4))
    gain = min(capacity.y.at(axial) / y, capacity.z.at(axial) / z)
    assert finding.ratio == approx(1.3 / 1.5 / gain)


def test_a_check_with_json_and_csv_works_none_of_it_out(tmp_path):
    flags = ["check", str(EXAMPLES / "forces.toml"), "--json", "a.json", "--csv", "a.csv"]
    script = (
        "import atexit, sys; from rc_plugin.cli.app import app;"
        "atexit.register(lambda: print('rc_plugin.checks.working' in sys.modules));"
        f"app({flags!r})"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert done.stdout.split()[-1] == b"False" and b'"MRd"' in (tmp_path / "a.json").read_bytes()
