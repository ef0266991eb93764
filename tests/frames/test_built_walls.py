"""Walls and cores in built frames."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import rc_opensees
import rc_plugin as rc
from rc_plugin.frames.anatomy.anatomy import anatomy_of
from rc_plugin.frames.layout import lay_out, member_rigidities
from rc_plugin.inelastic.pushover.chords import wall_above
from rc_plugin.plots.frames import wall_faces
from rc_plugin.sections.shear_stiffness import shear_rigidities
from rc_plugin.units import g
from support.frames import BEAM, COLUMN, SPECTRUM, resultant_of, small_building


def wall(length, thickness=0.25, **options):
    bars = {"cover": 0.03, "vertical": "Ø12@200", "horizontal": "Ø10@150"}
    return rc.Section.wall(length, thickness, concrete="C30/37", steel="B500B", **bars, **options)


PLANE, SHORT, CORE = wall(4.0), wall(2.4), wall(4.25, form="C", width=4.25)
MODULUS = PLANE.concrete.modulus
PAIR = [rc.PlacedWall(SHORT, (1.2, 0)), rc.PlacedWall(SHORT, (4.8, 0))]


def block(walls, **options):
    plan = {"bays_x": [6, 4, 5], "bays_y": [5, 4], "storeys": [3.5, 3], "setbacks": None}
    return small_building(**plan | options, walls=walls)


def by_name(frame):
    return {member.name: member for member in frame.members.values()}


def cantilever(dimensions):
    rest = (0,) * (dimensions - 1)
    push = rc.LoadCase([rc.NodeLoad(2, (10, *rest))], factor=0)
    member = rc.Member(1, 2, PLANE, kind="wall")
    nodes = {1: (*rest, 0), 2: (*rest, 4)}
    return rc.Frame(nodes, {1: member}, supports={1: "fixed"}, masses={2: 50}, cases={"push": push})


BENDING, SHEAR = 4**3 / (3 * MODULUS * 0.25 * 4**3 / 12), 4 / (MODULUS / 2.4 * 5 / 6)


@pytest.mark.parametrize("dimensions", [2, 3])
def test_a_squat_wall_sways_as_timoshenko_says(dimensions):
    response = rc_opensees.build(cantilever(dimensions)).response_spectrum(x=SPECTRUM, modes=2)
    period = response.periods[response.modes.mass_ratios[:, 0].argmax()]
    assert period == approx(2 * math.pi * math.sqrt(50 * (BENDING + SHEAR) / 0.5), rel=1e-4)


@pytest.mark.parametrize("dimensions", [2, 3])
def test_the_nonlinear_models_add_the_same_shear_strain(dimensions):
    def flexibilities(kind):
        frame = cantilever(dimensions)
        weight = rc.LoadCase([rc.NodeLoad(2, [*[0] * (dimensions - 1), -2000])], mass_factor=0)
        members = {1: replace(frame.members[1], kind=kind)}
        frame = replace(frame, members=members, cases={**frame.cases, "weight": weight})
        model = rc_opensees.build(frame, elements="fiber")
        modes = model.response_spectrum(x=SPECTRUM, modes=2).modes
        found = [(modes.periods[modes.mass_ratios[:, 0].argmax()] / 2 / math.pi) ** 2 / 50]
        for members in ("fiber", "lumped"):
            # A push gives shear strain to a column too, unless it is turned off.
            options = {"members": members, "p_delta": False, "shear_deformation": kind == "wall"}
            push = model.pushover(target=1e-4, steps=10, **options)
            found.append(push.displacement[-1] / push.base_shear[-1])
        history = rc.secant_analysis(frame, "push", factors=[1.0], geometry="linear")
        return np.array([*found, history.displacement(2, "x")[-1] / 10])

    pushed = SHEAR / 2.4 / 0.2  # the cracked web of a push has G = 0.2 E
    expected = [SHEAR / 0.5, pushed, pushed, SHEAR / 0.5]
    assert flexibilities("wall") - flexibilities("column") == approx(expected, rel=0.02)


def test_the_shear_area_of_a_flanged_wall_is_near_its_webs():
    along_y, along_z = np.array(shear_rigidities(wall(12, 0.2, form="box", width=12), 1.0))
    assert along_y == approx(along_z) == approx(MODULUS / 2.4 * 2 * 11.8 * 0.2, rel=0.02)


def test_a_wall_replaces_what_it_covers_and_holds_what_meets_it():
    frame = block([rc.PlacedWall(PLANE, (8, 0), name="south")])
    members = by_name(frame)
    assert by_name(block([])).keys() - members.keys() == {
        f"{name[0]}{storey}{name[1:]}"
        for storey in (1, 2)
        for name in ("C x2y1", "C x3y1", "B x2y1-x3y1")
    }
    head = members["south storey 1"].end
    assert frame.nodes[head] == (8, 0, 3.5) and head in frame.diaphragms[0].nodes
    assert (members["B1 x1y1-x2y1"].end, members["B1 x1y1-x2y1"].end_offset) == (head, (-2, 0, 0))
    assert frame.ends(members["B1 x3y1-x3y2"])[0] == approx([10, 0.125, 3.5])
    on_wall = [load for load in frame.cases["live"].loads if getattr(load, "node", 0) == head]
    assert -sum(load.forces[2] for load in on_wall) == approx(2 * (4 + 2 * 0.125**2))


def test_a_wall_in_mid_span_cuts_its_beam_in_two():
    frame = block([rc.PlacedWall(SHORT, (3, 0))])
    first, second = (frame.ends(by_name(frame)[f"B1 x1y1-x2y1 {part}"]) for part in "ab")
    assert [*first[:, 0], *second[:, 0]] == approx([0, 1.8, 4.2, 6])


@pytest.mark.parametrize("seed", range(12))
def test_a_wall_anywhere_leaves_the_floor_load_and_its_centre_as_they_were(seed):
    random = np.random.default_rng(seed)
    places = [(3, 2.5), (8, 7), (0, 1.2), (6, 5), (12.5, 2.5), (3, 5)]
    section = [SHORT, CORE, SHORT, PLANE, wall(2, form="L", width=2), SHORT][seed % 6]
    angle = math.pi / 2 if seed % 6 in (1, 2) else random.uniform(0, 6) * (seed > 5)
    frame = block([rc.PlacedWall(section, places[seed % 6], angle=angle)], facade=4)
    weight, *centre = resultant_of(frame, "live")
    assert weight == approx(2 * 2 * 135, rel=1e-4) and centre == approx([7.5, 4.5], abs=0.03)
    structure = lay_out(frame)
    own = sum(
        25 * member.section.area * np.linalg.norm(np.diff(frame.ends(member), axis=0))
        for member in frame.members.values()
    )
    dead, *at = resultant_of(frame, "dead")
    assert dead == approx(own + 2 * (5 * 135 + 4 * 48), rel=1e-4)
    masses = structure.masses[:, 0]
    assert masses.sum() * g == approx(dead + 0.3 * weight)
    expected = (dead * np.array(at) + 0.3 * weight * np.array(centre)) / (dead + 0.3 * weight)
    assert masses @ structure.coordinates[:, :2] / masses.sum() == approx(expected, abs=0.03)


def test_a_wall_within_a_bay_takes_slab_load_from_the_beams():
    frame = block([rc.PlacedWall(PLANE, (3, 2.5))], storeys=[3])
    taken = -sum(
        load.forces[2] for load in frame.cases["live"].loads if isinstance(load, rc.NodeLoad)
    )
    x, y = np.mgrid[0.01:6:0.02, 0.01:5:0.02]
    to_wall = np.hypot((abs(x - 3) - 2).clip(0), (abs(y - 2.5) - 0.125).clip(0))
    assert taken == approx(2 * 30 * np.mean(to_wall < np.min([x, 6 - x, y, 5 - y], 0)), rel=0.02)


def test_the_arms_act_as_stiff_members_would():
    frame = block([rc.PlacedWall(PLANE, 8)], bays_y=[], storeys=[3.5])
    nodes = {1: (0, 0), 2: (0, 3.5), 3: (6, 3.5), 4: (8, 3.5), 5: (10, 3.5), 6: (15, 3.5)}
    nodes |= {7: (15, 0), 8: (8, 0)}
    arm = rc.Stiffness(axial=1e11, bending_y=1e11)
    members = [(1, 2, COLUMN), (7, 6, COLUMN), (2, 3, BEAM), (5, 6, BEAM)]
    members = [rc.Member(*row) for row in members] + [rc.Member(8, 4, PLANE, kind="wall")]
    members += [rc.Member(3, 4, stiffness=arm), rc.Member(4, 5, stiffness=arm)]
    by_hand = rc.Frame(
        nodes,
        dict(enumerate(members, start=1)),
        supports=dict.fromkeys((1, 7, 8), "fixed"),
        diaphragms=[rc.Diaphragm([2, 4, 6])],
    )

    def pushed(frame, node):
        push = {"push": rc.LoadCase([rc.NodeLoad(node, (100, 0))])}
        model = rc_opensees.build(replace(frame, cases={}))
        response = model.load_combinations({"push": {"push": 1}}, cases=push)
        return response.displacement(node)[0], rc.wall_shares(response)["x"]

    (sway, share), (expected, same) = pushed(frame, 5), pushed(by_hand, 2)
    assert sway == approx(expected, rel=1e-3) and share.shear == approx(same.shear, rel=1e-3)
    assert (share.base_shear, share.overturning_moment) == approx((100, 350))


def test_shares_follow_the_stiffness_of_cantilevers_under_a_rigid_floor():
    nodes = {1: (0, 0), 2: (0, 4), 3: (9, 0), 4: (9, 4)}
    big = rc.Section.rectangle(2, 2, top="4Ø20", concrete="C30/37", steel="B500B", cover=0.04)
    members = {1: rc.Member(1, 2, PLANE, kind="wall"), 2: rc.Member(4, 3, big)}
    supports, floors = {1: "fixed", 3: "fixed"}, [rc.Diaphragm([2, 4])]
    frame = rc.Frame(nodes, members, supports=supports, diaphragms=floors, masses={2: 90})
    share = rc.wall_shares(rc_opensees.build(frame).response_spectrum(x=SPECTRUM))["x"]
    expected = BENDING / (2 * BENDING + SHEAR)  # the column has the wall's inertia
    assert (share.shear, share.overturning) == approx((expected, expected), rel=1e-4)


def test_coupled_walls_alone_take_everything():
    walls = [rc.PlacedWall(SHORT, x) for x in (1.2, 4.8)]
    frame = block(walls, bays_x=[6], bays_y=[], storeys=[3] * 5)
    response = rc_opensees.build(frame).response_spectrum(x=SPECTRUM)
    share = rc.wall_shares(response)["x"]
    assert (share.shear, share.overturning) == approx((1, 1), rel=1e-6)
    foot = next(tag for tag, m in frame.members.items() if m.name == "W1 storey 1")
    axial = response.envelope(foot, 0).peaks[0]
    assert share.coupling == approx(axial * 3.6 / share.overturning_moment, rel=1e-3)


def test_only_beams_in_the_plane_of_both_walls_couple_them():
    across = rc.PlacedWall(SHORT, (6, 5))
    structure = lay_out(block([*PAIR, across]))
    anatomy = anatomy_of(structure)
    found = [anatomy.members[beam.member].elements[0] for beam in anatomy.coupling_beams]
    assert [structure.name(structure.element_tags[e]) for e in found] == [
        "B1 x1y1-x2y1",
        "B2 x1y1-x2y1",
    ]
    assert anatomy.clear_lengths[anatomy.coupling_beams[0].member] == approx(1.2)


def test_a_core_stands_where_it_is_placed_and_is_checked_with_a_caution():
    frame = block([*PAIR, rc.PlacedWall(CORE, (8, 7), name="core")])
    response = rc_opensees.build(frame).response_spectrum(x=SPECTRUM, y=SPECTRUM)
    corners = wall_faces(response.structure)[-16:].reshape(-1, 3)
    assert [*corners.min(0), *corners.max(0)] == approx([5.875, 4.875, 0, 10.125, 9.125, 6.5])
    assert any("shear centre" in text and "core" in text for text in response.warnings)
    check, walls = rc.check(response), [t for t, m in frame.members.items() if m.kind == "wall"]
    assert all(0 < check.members[tag].factor < math.inf for tag in walls)
    assert len(anatomy_of(response.structure).storeys) == 2
    assert all(0.8 < share.shear < 1 for share in rc.wall_shares(response).values())


def test_a_lone_wall_shakes_down_at_its_resistance():
    response = rc_opensees.build(cantilever(2)).response_spectrum(x=SPECTRUM)
    assert rc.shakedown(response).factor == approx(rc.check(response).factor, rel=0.01)


def test_a_wall_runs_on_where_its_centroid_shifts():
    nodes = {1: (0, 0), 2: (0, 3), 3: (0.8, 6)}
    upper = rc.Member(2, 3, SHORT, kind="wall", start_offset=(0.8, 0))
    members = {1: rc.Member(1, 2, PLANE, kind="wall"), 2: upper}
    structure = lay_out(rc.Frame(nodes, members, supports={1: "fixed"}, masses={2: 50, 3: 50}))
    anatomy = anatomy_of(structure)
    assert anatomy.wall_stacks == ((0, 1),)
    assert [wall_above(structure, member) for member in anatomy.members] == approx([6, 3])


def test_a_wall_may_end_thin_out_or_start_above_the_ground():
    low = block([rc.PlacedWall(PLANE, (8, 0), storeys=[1])])
    assert by_name(low)["C2 x2y1"].start_offset == (-2, 0, 0)
    raised = block([rc.PlacedWall(PLANE, (8, 0), storeys=[2])])
    assert by_name(raised)["C1 x3y1"].end == by_name(raised)["W1 storey 2"].start
    stepped = block([rc.PlacedWall([wall(4.0, 0.3), PLANE], (8, 0))])
    first, second = list(member_rigidities(stepped).values())[-2:]
    assert first.shear_z / second.shear_z == approx(1.2)
    setback = block([rc.PlacedWall(SHORT, (12.5, 0))], setbacks={2: [2, 2]})
    assert "W1 storey 2" not in by_name(setback)
    for frame in (low, raised, stepped, setback):
        assert resultant_of(frame, "dead")[0] > 0  # and it is no mechanism


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: block([rc.PlacedWall(PLANE, (8000, 0))]), r"walls\[1\].at: lies outside"),
        (lambda: block([rc.PlacedWall(PLANE, 8)]), r"walls\[1\].at"),
        (lambda: rc.PlacedWall(PLANE, (8, 0), angle=90), "radians"),
        (lambda: rc.PlacedWall(PLANE, (8, 0), storeys=[1, 3]), "every storey"),
        (lambda: rc.PlacedWall("W", (8, 0)), "must be a Section"),
        (lambda: block([rc.PlacedWall(PLANE, (8, 0), storeys=[2, 3])]), "storeys"),
        (lambda: block([PAIR[0], rc.PlacedWall(SHORT, (3, 0))]), "touches wall 1"),
        (lambda: block([rc.PlacedWall(wall(3.5), (8, 0))]), "touches column C1 x2y1"),
        (lambda: block([rc.PlacedWall(SHORT, (3, 2))], diaphragms=False), "meets no beam"),
    ],
)
def test_misplaced_walls_are_refused_by_name(make, message):
    with pytest.raises(rc.InputError, match=message):
        make()
