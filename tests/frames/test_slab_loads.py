"""Loads that vary along a member, against closed forms, in every solver."""

import runpy
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import rc_opensees
import rc_plugin as rc
from rc_opensees.engine import quietly
from rc_plugin.checks.stations import enclosing_envelopes, has_cubic_hull, shear_stations
from rc_plugin.frames.flanges import Flange, flanges_between_beams
from rc_plugin.frames.layout import lay_out, member_rigidities
from rc_plugin.frames.loading import combine_cases, gravity_factors
from rc_plugin.frames.states import MY, VZ
from rc_plugin.frames.static import StaticSolver
from rc_plugin.units import g
from support.frames import BEAM, COLUMN, SPECTRUM, small_building

TRIANGLE = [(0, 0), (0.5, 1), (1, 0)]


def beam(dimensions, loads, releases=(), reverse=False):
    """Held at both ends, with a mass beside it so that there is a mode."""
    rest = (0,) * (dimensions - 1)
    nodes = {1: (0, *rest), 2: (6, *rest), 3: (8, *rest)}
    ends = (2, 1) if reverse else (1, 2)
    members = {1: rc.Member(*ends, BEAM, releases=releases), 2: rc.Member(2, 3, BEAM)}
    cases = {"dead": rc.LoadCase(loads)}
    return rc.Frame(nodes, members, supports={1: "fixed", 2: "fixed"}, masses={3: 1}, cases=cases)


def in_opensees(frame, **options):
    return rc_opensees.build(frame, **options).response_spectrum(x=SPECTRUM)


def solved(frame):
    structure = lay_out(frame)
    loading = combine_cases(frame, structure, gravity_factors(frame))
    return structure, StaticSolver(structure, member_rigidities(frame)).solve([loading])


def along(structure, states, at, element=0):
    return states.section_forces(structure.lengths, np.full(len(at), element), np.array(at))[:, 0]


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize(
    ("profile", "releases", "moments"),
    [
        (TRIANGLE, (), [5 / 96, -1 / 32, 5 / 96]),
        (TRIANGLE, ("start", "end"), [0, -1 / 12, 0]),
        (TRIANGLE, ("end",), [5 / 64, 5 / 128 - 1 / 12, 0]),
        ([(0, 0), (1, 1)], (), [1 / 30, 1 / 24 - 1 / 16, 1 / 20]),
    ],
)
def test_moments_are_those_of_the_handbook(dimensions, reverse, profile, releases, moments):
    frame = beam(dimensions, [rc.MemberLoad(1, 10, profile=profile)], releases, reverse)
    response = in_opensees(frame)
    for structure, states in (solved(frame), (response.structure, response.gravity)):
        found = along(structure, states, [0, 0.5, 1])[:, MY]
        assert found == approx(360 * np.array(moments), abs=1e-6)


def test_a_square_bay_gives_each_beam_a_triangle():
    frame = rc.grid_frame(
        bays_x=[6], bays_y=[6], storeys=[3], columns=COLUMN, beams=BEAM, live=5, live_factor=1
    )
    assert all(isinstance(load, rc.MemberLoad) for load in frame.cases["live"].loads)
    own = 25 * BEAM.area
    for elements in ("elastic", "fiber"):
        response = in_opensees(frame, elements=elements)
        start, middle, end = along(response.structure, response.gravity, [0, 0.5, 1], element=4)
        assert (start[MY] + end[MY]) / 2 - middle[MY] == approx(15 * 36 / 12 + own * 36 / 8)
        assert abs(start[VZ]) == approx(15 * 6 / 4 + own * 3, rel=1e-3)


def test_a_lopsided_load_becomes_mass_by_the_lever_rule():
    masses = lay_out(beam(2, [rc.MemberLoad(1, 10, profile=[(0, 0), (1, 1)])])).masses[:2, 0]
    assert masses * g == approx([10, 20])


def random_profile(random):
    places = np.sort(random.choice(np.linspace(0, 1, 21), random.integers(2, 6), replace=False))
    return np.c_[places, random.uniform(0, 1, len(places))].tolist()


@pytest.mark.parametrize("seed", range(6))
def test_opensees_and_the_static_solver_agree_under_any_profiles(seed):
    random, size = np.random.default_rng(seed), 2 + seed % 2
    loads = [
        rc.MemberLoad(1, random.normal(0, 9, size), profile=random_profile(random))
        for _ in range(3)
    ]
    frame = beam(
        size, [*loads, rc.MemberLoad(1, 7, at=0.3)], [(), ("start",), ("end_y",)][seed % 3]
    )
    response, at = in_opensees(frame), np.linspace(0, 1, 7)
    assert along(response.structure, response.gravity, at) == approx(
        along(*solved(frame), at), abs=1e-6
    )


def test_an_exported_script_carries_the_trapezoids(tmp_path):
    frame = small_building()
    structure, states = solved(frame)
    rc_opensees.export_script(frame, tmp_path / "model.py")
    with quietly() as ops:
        ops.wipe()
        runpy.run_path(str(tmp_path / "model.py"))
        found = [ops.eleResponse(tag, "localForce")[4] for tag in frame.members]
        ops.wipe()
    assert found == approx(states.basic_forces[0, :, 3], abs=1e-6)
    assert len(found) == len(structure.kinds)


def test_the_secant_solver_keeps_a_profile_when_it_cuts_a_member():
    stiff = rc.Member(1, 2, stiffness=rc.Stiffness(axial=1e6, bending_y=1e4))
    loads = [rc.MemberLoad(1, 10, profile=TRIANGLE), rc.MemberLoad(1, 1e-6, at=0.3)]
    frame = rc.Frame(
        {1: (0, 0), 2: (6, 0)},
        {1: stiff},
        supports={1: "pinned", 2: "roller"},
        cases={"slab": rc.LoadCase(loads, factor=0)},
    )
    history = rc.secant_analysis(frame, "slab", factors=[1.0], geometry="linear", steps=1)
    assert abs(history.displacement(1, "rz")[-1]) == approx(5 * 10 * 6**3 / 192e4, rel=5e-3)


@pytest.mark.parametrize("seed", range(8))
def test_the_quick_hull_holds_every_envelope_along_a_beam(seed):
    random, is_mixed = np.random.default_rng(seed), bool(seed % 2)
    sizes = random.normal(0, 20, 3) if is_mixed else random.uniform(1, 20, 3)
    loads = [rc.MemberLoad(1, size, profile=random_profile(random)) for size in sizes]
    model = rc_opensees.build(beam(3, loads, ("end",) * (seed % 4 > 1)))
    response = model.response_spectrum(z=SPECTRUM)
    if is_mixed:
        extra = rc.LoadCase([rc.MemberLoad(1, (0, 9, -5), profile=random_profile(random))])
        response += model.varying_loads({"extra": (-1, 1)}, cases={"extra": extra})
    element, bounds = np.array([0]), np.array([[0.0, 1.0] if seed < 4 else [0.13, 0.8]])
    assert has_cubic_hull(response, element) == is_mixed
    at = np.linspace(*bounds[0], 201)
    ways = random.normal(size=(40, 3)) * [0, 1, 1]
    hull = enclosing_envelopes(response, element, bounds)[0]
    true = response.envelopes(element.repeat(len(at)), at)
    for way in ways:
        assert hull.reach(way).max() >= true.reach(way).max() - 1e-8
    shears = response.envelopes(element.repeat(len(at)), at, (VZ, VZ, VZ)).reach(np.eye(3)[0])
    stations = response.envelopes(*shear_stations(response, element, bounds), (VZ, VZ, VZ))
    assert stations.reach(np.eye(3)[0]).max() >= shears.max() - 0.02 * np.ptp(shears)


def test_the_check_finds_the_midspan_of_a_slab_loaded_beam():
    frame = beam(3, [rc.MemberLoad(1, 30, profile=TRIANGLE)], ("start", "end"))
    response = rc_opensees.build(frame).load_combinations({"more": {"dead": 1.2}})
    member = rc.check(response).members[1]
    resistance = rc.Capacity(BEAM).safety_factor([0, -1, 0]).factor
    assert member.at == approx(0.5, abs=0.01)
    assert member.factor == approx((resistance - 90) / 18, rel=1e-3)


@pytest.mark.parametrize(
    "profile", [[(0, 1)], [(0.5, 1), (0.2, 1)], [(0, 1), (6, 1)], [1, 2], [(0, 1), (1, np.nan)], []]
)
def test_a_faulty_profile_is_refused(profile):
    with pytest.raises(rc.InputError, match="profile"):
        rc.MemberLoad(1, 10, profile=profile)


def test_flanges_between_beams_do_not_hang_on_a_millimetre_of_level():
    level = small_building(storeys=[3.05], setbacks=None, bays_x=[5], bays_y=[4], diaphragms=False)
    nodes = {
        tag: (x, y, z and z + (0.001 if y else -0.001)) for tag, (x, y, z) in level.nodes.items()
    }
    flanges = flanges_between_beams(lay_out(replace(level, nodes=nodes)), Flange(0.15, 0.0, ()))
    assert sorted(flange.reaches for flange in flanges.values()) == [
        approx((reach,)) for reach in (2.0, 2.0, 2.5, 2.5)
    ]
