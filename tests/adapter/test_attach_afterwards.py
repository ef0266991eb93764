"""What a user finds in OpenSees after `response_spectrum`."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import rc_opensees
import rc_plugin as rc
from benchmarks import attach as square
from rc_opensees.reading.printout import stored_modes
from support import user_models as user
from support.frames import SPECTRUM


@pytest.fixture(params=["-genBandArpack", "-fullGenLapack"])
def solver(request, monkeypatch):
    monkeypatch.setattr("rc_opensees.running.eigen.solvers_for", lambda *_: [request.param])


def spectrum_analysis():
    return rc_opensees.attach({}, units="kN-m").response_spectrum(x=SPECTRUM)


def push_on(ops, *, declares):
    """As in OpenSees's manual: only the integrator is new."""
    ops.timeSeries("Linear", 9)
    ops.pattern("Plain", 9, 9)
    ops.load(102, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    ops.integrator("DisplacementControl", 102, 1, 0.002)
    if declares:
        ops.analysis("Static", "-noWarnings")
    assert ops.analyze(5) == 0
    return ops.getLoadFactor(9), *ops.nodeDisp(9)


@pytest.mark.parametrize("system", ["BandGeneral", "ProfileSPD", "UmfPack", "FullGeneral"])
@pytest.mark.parametrize("declares", [False, True])
def test_a_pushover_goes_on_with_the_users_analysis(ops, solver, system, declares):
    found = []
    for _ in range(2):
        user.space_frame("dispBeamColumn", "PDelta")
        user.static_analysis(step=0.25, system=system)
        assert ops.analyze(4) == 0
        ops.loadConst("-time", 0.0)
        if found:
            spectrum_analysis()
            spectrum_analysis()
        found.append(push_on(ops, declares=declares))
    assert found[1] == approx(found[0], rel=1e-11)


def test_a_time_history_goes_on_with_the_users_analysis(ops, solver):
    found = []
    for _ in range(2):
        user.plane_frame("forceBeamColumn")
        user.run_gravity()
        user.start_shaking([0.0] * 3 + list(2 * np.sin(np.arange(20))))
        assert ops.analyze(1, 0.02) == 0
        if found:
            spectrum_analysis()
        assert ops.analyze(15, 0.02) == 0
        found.append(ops.nodeDisp(6))
    assert found[1] == found[0]


@pytest.mark.parametrize("count", [1, 4])
def test_modal_damping_goes_on_with_as_many_modes_as_before(ops, solver, count):
    found = []
    for _ in range(2):
        user.space_frame(floors=False)
        user.run_gravity()
        user.start_shaking(2 * np.sin(np.arange(20)))
        ops.eigen(count)
        ops.modalDamping(0.05)
        if found:
            spectrum_analysis()
        assert stored_modes(ops, 1) == count
        assert ops.analyze(15, 0.02) == 0
        found.append(ops.nodeDisp(9))
    assert found[1] == approx(found[0], rel=1e-8)


def test_an_analysis_that_cannot_be_kept_fails_aloud_and_keeps_the_floors(ops):
    user.space_frame("dispBeamColumn")
    user.run_gravity()
    expected = push_on(ops, declares=False)
    user.space_frame("dispBeamColumn")
    user.run_gravity(("Penalty", 1e13, 1e13))
    spectrum_analysis()
    with pytest.raises(ops.OpenSeesError):
        ops.analyze(1)
    assert push_on(ops, declares=True) == approx(expected, rel=1e-4)


def test_a_system_that_would_crash_in_eigen():
    script = """
from benchmarks import attach as user
sections = user.build(5, 7)
user.run_gravity("SparseGeneral", 2)
model = user.rc_opensees.attach(sections, units="kN-m")
for modes in (5, 8):
    model.response_spectrum(x=user.SPECTRUM, modes=modes)
user.ops.integrator("LoadControl", 0.0)
assert user.ops.analyze(1) == 0
"""
    subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[1], check=True)


def test_after_an_eigen_without_an_analysis(ops, solver):
    user.plane_frame()
    user.run_gravity()
    ops.wipeAnalysis()
    (value,) = ops.eigen(1)
    assert spectrum_analysis().periods[0] == approx(2 * np.pi / value**0.5)
    assert ops.eigen(1) == approx([value])


@pytest.mark.parametrize("error", [None, KeyboardInterrupt, "OpenSeesError"])
def test_token_masses_are_taken_back_whatever_happens(ops, monkeypatch, error):
    monkeypatch.setattr("rc_opensees.running.eigen.solvers_for", lambda *_: ["-genBandArpack"])
    user.space_frame(mass=40 / 3)
    ops.model("basic", "-ndm", 3, "-ndf", 3)
    ops.node(50, 0.0, 0.0, 6.0, "-mass", 0.1, 1e-30, 0.0)
    ops.equalDOF(1, 50, 1, 2, 3)
    user.run_gravity()

    def masses():
        return ops.getNDM(), ops.getNDF(), [ops.nodeMass(tag) for tag in ops.getNodeTags()]

    def failing(*_):
        assert masses() != before
        raise ops.OpenSeesError if error == "OpenSeesError" else error

    before, model = masses(), rc_opensees.attach({}, units="kN-m")
    if error:
        with monkeypatch.context() as patch, pytest.raises((KeyboardInterrupt, rc.MechanismError)):
            patch.setattr(ops, "eigen", failing)
            model.response_spectrum(x=SPECTRUM)
        assert masses() == before
    model.response_spectrum(x=SPECTRUM)
    assert masses() == before


def analysed_building(ops, stored, modes, monkeypatch):
    """A square building, whose periods come in pairs. Also the counts that OpenSees solved for."""
    sections = square.build(2, 5)
    square.run_gravity("BandGeneral", 1)
    if stored:
        ops.eigen(stored)
    counts, eigen = [], ops.eigen
    with monkeypatch.context() as patch:
        patch.setattr(ops, "eigen", lambda *given: counts.append(given[-1]) or eigen(*given))
        model = rc_opensees.attach(sections, units="kN-m")
        return model.response_spectrum(x=SPECTRUM, y=SPECTRUM, modes=modes), counts


@pytest.mark.parametrize(
    ("stored", "modes", "solutions"),
    [(6, 6, [6]), (7, 5, [7]), (7, None, [7]), (0, None, [5]), (4, 4, [5, 4]), (2, 6, [6, 2])],
)
def test_opensees_solves_no_more_modes_than_it_must(ops, monkeypatch, stored, modes, solutions):
    """The fourth and fifth periods are a pair, which is never parted."""
    found, counts = analysed_building(ops, stored, modes, monkeypatch)
    assert counts == solutions
    assert not stored or stored_modes(ops, 1) == stored

    monkeypatch.setattr("rc_opensees.running.eigen._foreseen_periods", lambda *_: [])
    expected, _ = analysed_building(ops, 0, modes, monkeypatch)
    assert found.periods == approx(expected.periods, rel=1e-7)
    assert found.mass_ratios == approx(expected.mass_ratios, rel=1e-6)
    factors = [[row.factor for row in rc.check(own).members.values()] for own in (found, expected)]
    assert factors[0] == approx(factors[1], rel=1e-3)


def test_periods_that_opensees_does_not_confirm_do_not_set_the_count(ops, monkeypatch):
    expected, _ = analysed_building(ops, 0, 4, monkeypatch)
    wrong = 1.01 * expected.periods[:4]
    monkeypatch.setattr("rc_opensees.running.eigen._foreseen_periods", lambda *_: wrong)
    found, counts = analysed_building(ops, 0, 4, monkeypatch)
    assert counts == [4, 6]
    assert found.periods == approx(expected.periods, rel=1e-7)
    assert len(found.periods) == 5
