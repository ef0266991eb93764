import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import rc_opensees
import rc_plugin as rc
from rc_opensees.running import stepping
from rc_opensees.writing.hinge_points import integration_rule
from rc_plugin.frames.lateral import nodal_loads
from rc_plugin.frames.layout import lay_out
from rc_plugin.unit_systems import UnitSystem
from support.frames import SPECTRUM, awkward_frame, small_building
from support.pushovers import BEAM, COLUMN, FLEXURE, cantilever, column_shears, portal, random_push

RULES = rc.Nominal(concrete_law="mander", hardening=True)


def push(frame, *arguments, **options):
    return rc_opensees.build(frame).pushover(*arguments, **options)


@pytest.mark.parametrize("share", [0.02, 0.08, 0.15])
@pytest.mark.parametrize("inner", [2, 5])
def test_integration_is_exact_for_an_elastic_member(share, inner):
    spots, weights = map(np.array, integration_rule(share, inner))
    assert weights.min() > 0 and weights[0] == share
    assert [weights @ spots**power for power in range(4)] == approx([1, 1 / 2, 1 / 3, 1 / 4])


@pytest.mark.parametrize("direction, angle", [("x", 0.0), ("-x", math.pi)])
@pytest.mark.parametrize("dimensions", [2, 3])
def test_cantilever_follows_the_moment_curvature_curve(direction, angle, dimensions):
    """The bars are uneven, so each sense tells which face is in tension."""
    frame = cantilever(BEAM, load=300, dimensions=dimensions)
    found = push(frame, direction, node=2, target=0.06, p_delta=False)
    # The section's z is along -x in the plane, and along +x in space.
    turned = angle + (dimensions == 3) * math.pi
    curve = rc.moment_curvature(BEAM, axial=-300, angle=turned, rules=RULES, points=200)
    curvature = found.strains[-1, 0, 1] * math.cos(turned)
    assert found.displacement[[0, -1]] == approx([0, 0.06]) and found.complete
    assert found.base_shear[-1] * 3 == approx(
        np.interp(curvature, curve.curvature, curve.moment), 0.015
    )
    assert found.first("yield").base_shear * 3 == approx(curve.first_yield.moment, rel=0.025)


def test_p_delta_takes_its_share_of_the_moment():
    second, first = (push(cantilever(), target=0.06, p_delta=flag) for flag in (True, False))
    assert second.base_shear == approx(first.base_shear - 600 * first.displacement / 3, abs=0.1)


@pytest.mark.parametrize("direction, angle", [("x", 0.0), ("-x", math.pi)])
def test_lumped_members_have_the_calibrated_hinge(direction, angle):
    hinge = rc.plastic_hinge(
        BEAM, shear_span=4, axial=-300, angle=angle, rules=RULES, hold="moment", cycling_limit=False
    )
    frame = cantilever(BEAM, height=4, load=300)
    found = push(
        frame,
        direction,
        members="lumped",
        p_delta=False,
        target=0.7,
        steps=400,
        cycling_limit=False,
    )
    assert found.peak_shear * 4 == approx(1.02 * hinge.yield_moment, rel=0.003)  # it rises by 2%
    assert found.base_shear[1] / found.displacement[1] == approx(3 * hinge.stiffness / 64, rel=0.08)
    # The rotation is lumped at the very end, where the hinge's own is at its middle.
    assert found.displacement[found.base_shear.argmax()] / 4 == approx(hinge.ultimate_rotation, 0.1)


def test_oblique_push_reaches_its_target_along_its_direction():
    frame, angle = cantilever(dimensions=3), math.radians(225)
    found = push(frame, angle, target=0.05, p_delta=False, **FLEXURE)
    assert found.states.displacements[-1, 1, :2] == approx([-0.05 / 2**0.5] * 2, rel=1e-3)
    curve = rc.moment_curvature(COLUMN, axial=-600, angle=math.pi / 4, rules=RULES)
    assert found.peak_shear * 3 == approx(curve.peak.moment, rel=0.015)


@pytest.mark.parametrize("pieces", [1, 2])
def test_a_rigid_floor_does_not_compress_its_beams(pieces):
    frame = portal(diaphragms=[rc.Diaphragm([2, 3])])
    if pieces == 2:  # the node between them is no part of the floor
        halves = {2: rc.Member(2, 5, BEAM), 4: rc.Member(3, 5, BEAM)}
        frame = replace(frame, nodes={**frame.nodes, 5: (3, 3)}, members=frame.members | halves)
    found = push(frame, "x", node=2, target=0.1, pattern={2: 1})
    assert found.displacement[-1] == 0.1
    assert np.abs(found.states.basic_forces[:, 1, 0]).max() < 1e-3


@pytest.mark.parametrize("elements", ["elastic", "fiber"])
def test_no_call_depends_on_an_earlier_one(elements):
    model = rc_opensees.build(portal(), elements=elements)
    before = model.response_spectrum(x=SPECTRUM)
    first, second = (model.pushover("x", node=2, target=0.1) for _ in range(2))
    after = model.response_spectrum(x=SPECTRUM)
    assert np.array_equal(first.base_shear, second.base_shear)
    assert first.base_shear == approx(push(portal(), "x", node=2, target=0.1).base_shear)
    assert after.periods == approx(before.periods, rel=1e-9)
    assert after.gravity.basic_forces == approx(before.gravity.basic_forces)
    assert pickle.loads(pickle.dumps(first)).events == first.events


def test_patterns_follow_mass_height_and_mode():
    nodes = {1: (0, 0), 2: (0, 3), 3: (0, 6)}
    members = {
        n: rc.Member(n, n + 1, stiffness=rc.Stiffness(axial=1e7, bending_y=1e5)) for n in (1, 2)
    }
    frame = rc.Frame(nodes, members, supports={1: "fixed"}, masses={2: 20, 3: 10})
    flexibility = np.array([[2, 5], [5, 16]]) * 27 / 6e5
    values, vectors = np.linalg.eig(flexibility * [20, 10])
    shapes = {"uniform": [1, 1], "triangular": [1, 2], "modal": vectors[:, values.argmax()]}
    cases = [(name, np.multiply(shape, [20, 10])) for name, shape in shapes.items()]
    for pattern, forces in [*cases, ({2: 3, 3: 1}, np.array([3, 1]))]:
        found = push(frame, pattern=pattern, target=0.01, steps=2)
        assert found.node == 3
        assert found.base_shear[-1] == approx(0.01 * forces.sum() / (flexibility[1] @ forces))


def test_eccentric_forces_twist_the_floor():
    frame = small_building(storeys=[3], setbacks=None, bays_x=[5])
    twists = [
        push(frame, "x", target=0.002, steps=2, eccentricity=e).states.displacements[-1, -1, 5]
        for e in (0.05, 0, -0.05)
    ]
    assert twists[0] < -1e-5 and twists[1:] == approx([0, -twists[0]], abs=1e-7)


def test_eccentric_forces_take_the_whole_width_of_a_sloping_roof():
    level = small_building(storeys=[3], setbacks=None, bays_x=[5], bays_y=[8], diaphragms=False)
    nodes = {tag: (x, y, z and z + 0.05 * y) for tag, (x, y, z) in level.nodes.items()}
    structure = lay_out(replace(level, nodes=nodes))
    forces = (structure.levels > 0) / 4
    loads = nodal_loads(structure, np.eye(3)[0], forces, 0.05)
    assert loads[:, 5].sum() == approx(-0.05 * 8)


def test_releases_offsets_springs_and_braces_are_pushed():
    found = push(awkward_frame(), "y", node=5, target=0.05, steps=25)
    assert found.complete and found.displacement[-1] == approx(0.05, rel=1e-3)
    assert "Members without a section: 8." in found.assess(SPECTRUM).not_checked


def test_a_steel_brace_yields_in_tension_and_buckles_in_compression():
    bar = rc.Section.steel_tube(0.1, thickness=0.004, steel="S235")
    frame = portal()
    frame = replace(frame, members=frame.members | {4: rc.Member(1, 3, bar, kind="brace")})
    pulled, pushed = (push(frame, sense, node=2, target=0.03) for sense in ("x", "-x"))
    euler = math.pi**2 * 210e6 * bar.moments[1, 1] / 45
    assert pulled.states.basic_forces[-1, 3, 0] == approx(235e3 * bar.area, rel=0.01)
    assert 0.6 * euler < -pushed.states.basic_forces[-1, 3, 0] < euler
    assert pulled.first("yield").member == 4


@pytest.mark.parametrize("seed", [0, 1, 8, 16, 23])
@pytest.mark.parametrize("members", ["fiber", "lumped"])
def test_random_frames_reach_their_end_in_equilibrium(seed, members):
    frame, options = random_push(seed)
    found = push(frame, **options, members=members, steps=50)
    assert found.complete and np.diff(found.displacement).min() >= 0
    assert found.base_shear.argmax() > 3
    assert column_shears(found) == approx(found.base_shear, abs=0.005 * found.peak_shear)


def test_a_push_that_stops_returns_its_converged_part_and_no_pass_beyond(monkeypatch):
    advance = stepping.Pusher.advance
    monkeypatch.setattr(
        stepping.Pusher,
        "advance",
        lambda self, *a: self.displacement < 0.0195 and advance(self, *a),
    )
    found = push(cantilever(mass=60), target=0.1)
    assert not found.complete and "0.02 m" in found.reason
    assert found.displacement[-1] == approx(0.02)
    beyond, within = (found.assess(rc.spectra.EC8(ag, "C")) for ag in (2.0, 0.2))
    assert beyond.governing.holds is None and not beyond.passed
    assert within.passed and "incomplete" in within.warnings[0]


def test_a_member_that_leaps_to_a_false_state_is_caught_and_the_push_repeated():
    frame, options = random_push(52)
    found = push(frame, **options, members="lumped")
    assert np.abs(np.diff(found.strains[..., 1], axis=0)).max() < 0.1
    assert found.complete and found.peak_shear == approx(push(frame, **options).peak_shear, 0.03)


def users_column(ops, units, *, hinge=None):
    """3 m tall, with EI = 30,000 kNm², no mass, and a load that is not held constant."""
    force, length = units.force, units.length
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    for tag, height in ((1, 0.0), (2, 3 / length), *([(3, 0.0)] if hinge else [])):
        ops.node(tag, 0.0, height)
    ops.fix(1, 1, 1, 1)
    ops.geomTransf("PDelta", 1)
    rigidity = 3e4 / force / length**2
    ops.element("elasticBeamColumn", 1, 3 if hinge else 1, 2, 5e6 / force, 1.0, rigidity, 1)
    if hinge:
        ops.equalDOF(1, 3, 1, 2)
        ops.uniaxialMaterial("Steel01", 1, hinge / force / length, 1e9 / force / length, 0.0)
        ops.element("zeroLength", 2, 1, 3, "-mat", 1, "-dir", 3)
        ops.mass(2, 40 * length / force, 0.0, 0.0)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(2, 0.0, -300 / force, 0.0)
    ops.constraints("Transformation")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    assert ops.analyze(1) == 0


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("units", ["kN-m", "N-mm", "kip-in"])
def test_an_attached_model_is_pushed_as_it_is_in_kn_and_m(ops, units):
    system = UnitSystem.named(units)
    users_column(ops, system)
    found = rc_opensees.attach({}, units=units, masses="model").pushover("x", node=2, target=0.10)
    assert found.displacement == approx(np.linspace(0, 0.1, 101))
    assert found.base_shear == approx((3 * 3e4 / 27 - 300 / 3) * found.displacement)
    assert ops.nodeDisp(2, 1) * system.length == approx(0.1) and found.events == ()
    with pytest.raises(rc.InputError, match="no mass"):
        found.assess(SPECTRUM)


@pytest.mark.filterwarnings("ignore")
def test_the_rotation_of_a_users_own_hinge_belongs_to_its_member(ops):
    users_column(ops, UnitSystem(), hinge=200)
    found = rc_opensees.attach({1: COLUMN}, units="kN-m").pushover(target=0.12)
    assert found.base_shear[-1] == approx((200 - 300 * 0.12) / 3)
    state = found.assess(rc.spectra.EC8(2.5, "C")).limit_states["SD"]
    assert state.members[1].rotation == approx(state.target / 3)


@pytest.mark.filterwarnings("ignore")
def test_an_elastic_member_never_passes_with_forces_that_it_could_not_carry(ops):
    users_column(ops, UnitSystem())
    ops.mass(2, 40.0, 0.0, 0.0)
    found = rc_opensees.attach({1: COLUMN}, units="kN-m").pushover(target=0.07)
    state = found.assess(rc.spectra.EC8(1.4, "C")).governing
    assert state.target < 0.07 and (state.holds, state.cause) == (None, "section forces")


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("dimensions, units", [(2, "kip-in"), (3, "N-mm")])
def test_an_attached_fiber_column_has_the_events_of_a_built_one(ops, dimensions, units):
    built = push(
        cantilever(BEAM, load=0, dimensions=dimensions), target=0.03, rules=rc.Nominal(), **FLEXURE
    )
    ops.wipe()
    system, space = UnitSystem.named(units), dimensions == 3
    ops.model("basic", "-ndm", dimensions, "-ndf", 3 * dimensions - 3)
    for tag, height in ((1, 0.0), (2, 3 / system.length)):
        ops.node(tag, *[0.0] * (dimensions - 1), height)
    ops.fix(1, *[1] * (3 * dimensions - 3))
    rc_opensees.add_section(BEAM, tag=1, units=units)
    ops.geomTransf("Linear", 1, *[1.0, 0.0, 0.0] * space)
    ops.beamIntegration("Lobatto", 1, 1, 5)
    ops.element("forceBeamColumn", 1, 1, 2, 1, 1)
    found = rc_opensees.attach({1: BEAM}, units=units).pushover(node=2, target=0.03)
    assert found.stations[1] == approx([0, 0.1727, 0.5, 0.8273, 1], abs=1e-4)
    assert found.first("yield")[3:] == approx(built.first("yield")[3:], rel=0.04)


@pytest.mark.filterwarnings("ignore")
def test_a_users_fiber_beam_in_a_rigid_floor_is_warned_of(ops):
    rc_opensees.build(portal(), elements="fiber")
    ops.equalDOF(2, 3, 1)
    found = rc_opensees.attach({(1, 3): COLUMN, 2: BEAM}, units="kN-m").pushover(node=3, steps=10)
    assert found.displacement[-1] == approx(0.12)
    assert any("fiber beams 2 from" in text for text in found.assess(SPECTRUM).warnings)


@pytest.mark.parametrize(
    "options, message",
    [
        ({"direction": "y"}, "direction"),
        ({"direction": 1.0}, "plane model"),
        ({"node": 9}, "no node 9"),
        ({"node": 1}, "node 1 is held"),
        ({"target": 100}, "in metres"),
        ({"target": -0.1}, 'above zero. To push backwards, use "-x"'),
        ({"pattern": "modal"}, "masses"),
        ({"pattern": {2: -1}}, "more than zero"),
        ({"members": "lumpd"}, 'Did you mean "lumped"'),
        ({"rules": rc.ACI318()}, "stress-strain curves"),
        ({"eccentricity": 0.05}, "no torsion"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(rc.InputError, match=message):
        push(cantilever(), **options)


def test_a_frame_too_weak_for_gravity_says_so_and_stays_usable():
    model = rc_opensees.build(portal(load=600))
    with pytest.raises(rc.AnalysisError, match="gravity"):
        model.pushover()
    assert model.response_spectrum(x=SPECTRUM).periods[0] > 0
