"""The ductility check of members and of single sections."""

import json
import math
import pickle

import numpy as np
import pytest
from pytest import approx

import rc_opensees
import rc_plugin as rc
from rc_plugin.checks.ductility import LoadedSection, check_ductility
from rc_plugin.checks.section_ductility import DuctilityDemand, Supply, check_ranges
from rc_plugin.files.project import read_project
from rc_plugin.reports.force_summary import summarise_forces
from rc_plugin.units import g
from rc_plugin.workflows.ductility import section_ductility
from support.command import EXAMPLES, run_command, written
from support.frames import small_building
from support.hooped import BEAM, HOOPED, PLAIN, column

EXAMPLE = (EXAMPLES / "ductility.toml").read_text(encoding="utf-8")


def response_of(columns=HOOPED, q=3.0):
    spectrum = rc.spectra.EC8(ag=0.25 * g, ground="C", q=q)
    model = rc_opensees.build(small_building(columns=columns, beams=BEAM, dead=30))
    return model.response_spectrum(x=spectrum, y=spectrum)


@pytest.mark.parametrize(
    ("code", "period", "steel", "expected"),
    [
        ("EC8", 0.8, "B500C", 6.8),
        ("EC8", 0.3, "B500C", 12.6),
        ("EC8", 0.8, "B500B", 10.2),
        ("NTC 2018", 0.8, "B450C", 8.16),
        ("NTC2018", 0.3, "B450C", 15.12),
    ],
)
def test_the_demand_of_each_code(code, period, steel, expected):
    assert DuctilityDemand.of(code, 3.9, period, 0.6).on(column(steel=steel)) == approx(expected)


def test_members_get_the_least_over_directions_and_their_axial_range():
    response = response_of()
    check = pickle.loads(pickle.dumps(check_ductility(response)))
    for kind, angles in (("column", np.radians(np.arange(0, 91, 2))), ("beam", [0, math.pi])):
        tag, member = min(
            (pair for pair in check.members.items() if pair[1].member == kind),
            key=lambda pair: pair[1].factor,
        )
        ends = [response.envelope(tag, at) for at in (0, 1)]
        axials = [end.centre[0] + sign * end.peaks[0] for end in ends for sign in (-1, 1)]
        assert member.axial_range == approx((min(axials), max(axials)), abs=1e-6)
        domain = rc.curvature_domain(member.section, rules=rc.EC2(), strength_loss=0.15)
        sweep = domain.over(np.linspace(*member.axial_range, 12)).ductility(angles).min()
        assert member.ductility == approx(sweep, rel=0.01)


def test_the_demand_comes_from_the_response_unless_it_is_given():
    response = response_of(q=3.6)
    period = min(response.periods[response.modes.mass_ratios[:, :2].argmax(axis=0)])
    expected = 1 + 2 * 2.6 * max(0.6 / period, 1)
    assert check_ductility(response).demand.ductility == approx(expected)
    assert check_ductility(response, q0=2, period=1).demand.ductility == 3
    assert not check_ductility(response, required=50).passed
    with pytest.raises(rc.InputError, match="q0: is missing"):
        check_ductility(response_of(q=None))


def test_members_without_hoops_are_unconfined_or_named_as_skipped():
    response = response_of(PLAIN)
    check = check_ductility(response)
    assert not check.passed and check.governing.confinement.model == "none"
    lenient = check_ductility(response, without_hoops=False)
    assert len(lenient.skipped["without hoops"]) == len(check.members) - len(lenient.members) > 0


def test_ntc_takes_the_yield_curvature_at_the_resistance():
    curve = rc.moment_curvature(HOOPED, axial=-900, rules=rc.EC2(), strength_loss=0.15)
    yielding = curve.first_yield.curvature * curve.peak.moment / curve.first_yield.moment
    supply = Supply(HOOPED, rc.EC2(), None, "NTC2018")
    assert supply(np.array(-900.0), np.array(0.0)) == approx(curve.ultimate.curvature / yielding)


def run_section(tmp_path, text):
    exports = "--json", tmp_path / "out.json", "--csv", tmp_path / "out.csv"
    result = run_command("section", written(tmp_path, text), *exports)
    return result, " ".join(result.output.split())


def test_the_section_command_checks_the_example(tmp_path):
    result, output = run_section(tmp_path, EXAMPLE)
    assert "PASS: bending and ductility hold in 1 of 1 demand" in output and " 8.8 " in output
    assert "ductility_factor" in (tmp_path / "out.csv").read_text(encoding="utf-8")
    data = json.loads((tmp_path / "out.json").read_text(encoding="utf-8"))
    (row,) = data["ductility"]["members"]
    assert result.exit_code == 0 and data["factor"] == approx(1.30, abs=0.01)
    assert (row["demand"], row["N_least"], row["N_greatest"]) == approx((6.8, -1600, -800))


@pytest.mark.parametrize(
    ("old", "new", "code", "message"),
    [
        ("4Ø10@100", "Ø8@200", 1, "FAIL: 1 of 1 demand fails, in ductility"),
        ("[[160000, 30000", "[[9e7, 30000", 1, "axial force beyond the strength"),
        ("B500C", "B500A", 1, "need steel of class B or C"),
        ('code = "EC8"', "check = false", 0, "[ductility] turns it off"),
        ('code = "EC8"', 'members = "beam"', 0, "members of other kinds: earthquake"),
        ('period = "0.7 s"', "", 2, "ductility.period: is missing"),
        ('code = "EC8"', "required = 7", 2, "ductility.required: replaces q0"),
        ('code = "EC8"', 'code = "NTC"', 2, "ductility.code"),
    ],
)
def test_the_section_command_says_what_is_wrong(tmp_path, old, new, code, message):
    result, output = run_section(tmp_path, EXAMPLE.replace(old, new))
    assert result.exit_code == code and message in output


def test_a_check_of_nothing_says_so():
    response = response_of(PLAIN)
    with pytest.raises(rc.InputError, match="members: needs"):
        check_ductility(response, members=[])
    empty = check_ductility(response, members="column", without_hoops=False)
    assert "without hoops" in repr(empty)
    with pytest.raises(rc.AnalysisError, match="No member was checked"):
        _ = empty.governing


def test_a_table_of_forces_is_checked_over_the_axial_forces_of_its_rows(tmp_path):
    text = EXAMPLE.partition("[[demands]]")[0] + "[ductility]\nrequired = 8.5"
    project = read_project(written(tmp_path, text))
    rows = {"member": ["C1", "C1", "C2"], "N": [-1600, -800, -3500], "My": [50, 50, 50]}
    check = rc.check_forces(rows, project.sections["column"])
    cases = [
        LoadedSection(n, m.section, m.kind, check.envelopes[n]) for n, m in check.members.items()
    ]
    summary = summarise_forces(check, "", project.units, section_ductility(project, cases))
    factors = {row["name"]: row["factor"] for row in summary.data()["ductility"]["members"]}
    assert check.passed and factors["C1"] == approx(1.30 * 6.8 / 8.5, abs=0.01)
    domain = rc.curvature_domain(
        project.sections["column"], axial=-3500, rules=rc.EC2(), strength_loss=0.15
    )
    assert factors["C2"] == approx(domain.worst.ductility / 8.5, rel=0.005)
    assert not summary.passed and summary.verdict.startswith(
        "FAIL: 1 of 2 members fails, in ductility"
    )
    assert "in C2 (curvature ductility" in summary.verdict


def test_a_plane_frame_is_checked_in_its_plane():
    frame = rc.grid_frame(bays_x=[5], storeys=[3], columns=HOOPED, beams=BEAM, dead=200)
    response = rc_opensees.build(frame).response_spectrum(x=rc.spectra.EC8(2.0, "C", q=3))
    member = next(m for m in check_ductility(response).members.values() if m.member == "column")
    domain = rc.curvature_domain(HOOPED, rules=rc.EC2(), strength_loss=0.15)
    sweep = domain.over(np.linspace(*member.axial_range, 5))
    assert member.ductility == approx(sweep.ductility([0, math.pi]).min(), rel=0.01)
    assert member.ductility > 1.1 * sweep.ductility(np.radians(np.arange(0, 91, 15))).min()


@pytest.mark.parametrize("turn", [0.0, 0.4, np.pi / 2])
def test_a_narrow_dip_where_a_face_spalls_is_found(turn):
    """Between −1700 and −1540 kN the curve about y ends early, by loss of strength."""
    bars = {"top": "4Ø20", "bottom": "4Ø16", "sides": "1Ø25", "hoops": "3Ø8@150"}
    plain = rc.Section.rectangle(
        0.45, 0.42, concrete="C30/37", steel="B500C", axis_distance=0.045, **bars
    )
    dense = Supply(plain, rc.EC2(), None, "EC8").least(np.linspace(-1700, -1440, 53), "column")[0]
    assert min(dense[0], dense[-1]) > 1.12 * dense.min()

    supply = Supply(plain.turned(turn), rc.EC2(), None, "EC8")
    demand = DuctilityDemand("EC8", 1.0, "as given", is_final=True)
    (found,) = check_ranges(supply, "column", ["C"], np.array([[-1700.0, -1440.0]]), demand)
    assert found.ductility == pytest.approx(dense.min(), rel=0.005)
