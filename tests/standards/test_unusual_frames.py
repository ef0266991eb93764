"""Frames unlike the usual grid, each against statics or against the same frame in other words."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import rc_opensees
import rc_plugin as rc
from rc_opensees.engine import quietly
from rc_plugin.standards.hinge_shear import HingedColumns
from support import styles
from support.buildings import (
    ASCE,
    COMMON,
    EC8,
    EC8_HIGH,
    TBDY,
    beam,
    building,
    column,
    failing,
    findings,
    worst,
)
from support.command import run_command, written
from support.sheets import repeat

UNEVEN = beam(top="5Ø18", bottom="3Ø16").with_span(beam(top="3Ø16", bottom="4Ø18"))


def ratios(result):
    return {(f.kind, f.rule, f.situation, f.name): f.ratio for f in result.findings}


def each_member(frame, change):
    return replace(frame, members={tag: change(own) for tag, own in frame.members.items()})


def changed(frame, start, /, **changes):
    return each_member(frame, lambda m: replace(m, **changes) if m.name.startswith(start) else m)


def test_members_may_be_drawn_backwards_and_upside_down():
    post = column(0.45, 0.65)
    frame = building(bays_x=[5], bays_y=[4], beams=UNEVEN, columns=post)
    other = changed(frame, "B", section=UNEVEN.turned(np.pi), z_axis=(0, 0, -1))
    other = changed(other, "C", section=post.turned(np.pi / 2), z_axis=(0, 1, 0))
    other = each_member(other, lambda own: replace(own, start=own.end, end=own.start))
    first, second = (ratios(rc.verify(own, EC8_HIGH)) for own in (frame, other))
    assert second == approx(first, rel=3e-3, abs=1e-3)


def test_a_soft_spring_is_a_pin_as_a_release_is():
    frame = building(bays_x=[5], storeys=[4], diaphragms=False)
    sprung = replace(
        frame,
        members={**frame.members, 3: replace(frame.members[3], start=13, end=14)},
        nodes={**frame.nodes, 13: frame.nodes[3], 14: frame.nodes[4]},
        springs=[rc.Spring(n, {"x": 1e9, "y": 1e9, "rz": 1.0}, to=n + 10) for n in (3, 4)],
    )
    released = rc.verify(changed(frame, "B", releases=("start", "end")), EC8)
    result = rc.verify(sprung, EC8)
    assert result.parameters["q along x"] == released.parameters["q along x"] == 1.5
    for own in (result, released):
        shear = worst(own, "capacity shear")
        assert shear.demand == approx(1.1 * shear.terms["MRc,1"] / (4 - 0.275))


def test_a_column_that_is_pinned_one_way_has_no_strength_that_way():
    frame = changed(building(bays_x=[5], bays_y=[5]), "C2 x1y1", releases="start_y")
    result = rc.verify(frame, EC8)
    x, y = (worst(result, "strong column", f"along {a}", "C1 x1y1").terms for a in "xy")
    assert x["MRc,above"] == 0 and y["MRc,above"] > 0.8 * y["MRc,below"]


def test_a_landing_shortens_a_column_in_its_own_plane_alone():
    frame = building(bays_x=[5], bays_y=[5], storeys=[3.2], columns=column(0.4, 0.7))
    nodes, members = dict(frame.nodes), dict(frame.members)
    for tag in (tag for tag, own in frame.members.items() if own.name in ("C1 x1y1", "C1 x1y2")):
        own, middle = members[tag], 100 + len(nodes) - len(frame.nodes)
        nodes[middle] = (*nodes[own.start][:2], 1.6)
        members[tag], members[middle] = replace(own, end=middle), replace(own, start=middle)
    members[200] = rc.Member(100, 101, beam(0.25, 0.3))
    result = rc.verify(replace(frame, nodes=nodes, members=members), EC8)
    hinged = HingedColumns.of(result._building)
    own = np.array([hinged.pieces.places[row].name == "C1 x1y1" for row in hinged.rows])
    lengths, along_x = hinged.clear_length.value, np.abs(hinged.directions[:, 0]) > 0.5
    assert lengths[own & along_x] == approx(3.2 - 0.275)
    assert lengths[own & ~along_x].max() == approx(1.6 - 0.15)
    for finding in findings(result, "capacity shear"):
        repeat(finding)


def test_the_ridge_of_a_roof_keeps_its_moment():
    rafters = {3: rc.Member(3, 5, beam(), name="left"), 4: rc.Member(5, 4, beam())}
    frame = rc.Frame(
        nodes={1: (0, 0), 2: (8, 0), 3: (0, 4), 4: (8, 4), 5: (4, 4.4)},
        members={1: rc.Member(1, 3, column()), 2: rc.Member(2, 4, column()), **rafters},
        supports={1: "fixed", 2: "fixed"},
        cases={"dead": rc.LoadCase([rc.MemberLoad(3, 20), rc.MemberLoad(4, 20)])},
    )
    result = rc.verify(frame, EC8)
    shear = worst(result, "capacity shear", name="left")
    assert shear.terms["MRb,2"] == approx(-result.response.envelope(3, 1).extreme([0, -1, 0])[1])
    assert shear.demand > worst(result, "shear", name="left").demand


def test_a_column_on_a_beam_does_not_lessen_its_hinges():
    frame = building(beams=beam(0.4, 0.9, top="6Ø25", bottom="6Ø25"))
    frame = replace(
        changed(frame, "C2 x2", section=column(0.35, 0.35)),
        nodes={tag: point for tag, point in frame.nodes.items() if tag != 2},
        members={tag: own for tag, own in frame.members.items() if tag != 2},
        supports={1: "fixed", 3: "fixed"},
    )
    terms = worst(rc.verify(frame, EC8), "capacity shear", name="B1 x1").terms
    assert terms["M2,d"] == terms["MRb,2"]


def test_a_second_layer_of_a_shallow_beam_is_top_steel():
    flat = beam(0.5, 0.35)
    layer = [replace(bar, z=bar.z - 0.045) for bar in flat.bars if bar.z > 0]
    result = rc.verify(building(beams=replace(flat, bars=(*flat.bars, *layer))), EC8)
    assert worst(result, "ductility", "greatest top steel").terms["As,top"] == approx(
        8 * np.pi * 0.008**2
    )


def test_heavy_bottom_steel_is_not_ductile_unless_a_slab_is_compressed():
    frame, broken = building(beams=beam(top="3Ø25", bottom="5Ø25")), "greatest bottom steel"
    bare, slab = (rc.verify(frame, EC8, slab_thickness=own) for own in (None, 0.15))
    assert worst(bare, "ductility", broken).demand == approx(5 * 490.9e-6 / 0.35 / 0.49, rel=1e-3)
    assert ("ductility", broken) in failing(bare) - failing(slab)


def test_an_edge_beam_is_as_strong_as_a_tee_of_its_width():
    sizes = {"web_width": 0.3, "flange_thickness": 0.15, "hoops": "Ø10@90"}
    bars = {"top": "4Ø16", "bottom": "3Ø25", **COMMON}
    sagging = [
        worst(
            rc.verify(building(bays_x=[5], beams=shape(0.9, 0.55, **sizes, **bars)), EC8),
            "strong column",
        ).terms["MRb,sag"]
        for shape in (rc.Section.ell, rc.Section.tee)
    ]
    assert sagging[0] == approx(sagging[1], rel=0.005)


def test_a_joint_is_checked_while_one_of_its_columns_is_primary():
    assert findings(rc.verify(building(), EC8, secondary="C2 x2"), "strong column", name="C1 x2")
    assert not findings(rc.verify(building(), EC8, exclude="C? x2"), "strong column", name="C1 x2")


@pytest.mark.parametrize(("sides", "holds"), [("2Ø22", True), ("1Ø12", False)])
def test_a_joint_of_class_h_needs_vertical_bars(sides, holds):
    result = rc.verify(building(columns=column(sides=sides)), EC8_HIGH)
    bars, hoops = (worst(result, "joint", f"{rule} along x") for rule in ("vertical bars", "hoops"))
    assert bars.demand == approx(2 / 3 * hoops.demand / (420e3 / 1.15))  # as hjc = hjw
    assert bars.holds == holds


@pytest.mark.parametrize("standard", [EC8, ASCE, TBDY], ids=["EC8", "ASCE", "TBDY"])
def test_a_building_on_a_basement_is_the_same_building(standard):
    frame = building(storeys=[3.2] * 3, bays_x=[5], diaphragms=False)
    held = replace(frame, supports={**frame.supports, 3: "fixed", 4: "fixed"})
    plain = rc.verify(building(bays_x=[5], diaphragms=False), standard)
    result = rc.verify(held, standard)
    assert dict(result.parameters) == approx(dict(plain.parameters), rel=1e-3)
    assert worst(result, "confinement", "", "C2 x1").ratio == approx(
        worst(plain, "confinement", "", "C1 x1").ratio, rel=1e-3
    )


def test_the_walls_of_a_basement_do_not_make_a_wall_system():
    frame = building(storeys=[3.2] * 3, columns=column(0.4, 0.4))
    wall = rc.Section.wall(4.0, 0.3, **COMMON, vertical="Ø12@200", horizontal="Ø10@150")
    result = rc.verify(changed(frame, "C1 x2", section=wall, kind="wall"), EC8)
    assert result.parameters["q along x"] == approx(3.9)
    assert findings(result, "strong column", name="C2") and findings(
        result, "confinement", "", "C2"
    )


@pytest.mark.parametrize("standard", [ASCE, TBDY], ids=["ASCE", "TBDY"])
def test_a_cantilever_column_is_no_moment_frame(standard):
    stick = rc.Frame(
        nodes={1: (0, 0), 2: (0, 4)},
        members={1: rc.Member(1, 2, column())},
        supports={1: "fixed"},
        cases={"dead": rc.LoadCase([rc.NodeLoad(2, 200)])},
    )
    result = rc.verify(stick, standard)
    assert result.status == "incomplete" and "no primary beam" in result.not_checked[0]


def test_braces_are_of_no_ductile_system():
    frame = building()
    frame = replace(frame, members={**frame.members, 99: rc.Member(1, 5, column(), kind="brace")})
    assert "braces take" in rc.verify(frame, EC8).not_checked[0]
    assert not rc.verify(frame, replace(EC8, ductility="L")).gaps
    assert "excluded members take" in " ".join(rc.verify(frame, EC8, exclude=99).warnings)


def test_a_long_column_is_a_wall():
    blade = column(0.3, 1.4, top="3Ø20", bottom="3Ø20", sides="7Ø20", hoops="9Ø12@80")
    assert "are walls" in rc.verify(building(columns=blade), EC8).not_checked[0]


def test_a_weak_storey_is_named():
    result = rc.verify(building(columns=[column(0.45, 0.45), column()]), TBDY)
    assert "storey 1 is weak (B1), with 67%" in result.not_checked[0]


@pytest.mark.parametrize(("factor", "words"), [(9.81, "factor of 9.81"), (0.5, "of the mass")])
def test_a_dead_load_at_another_factor_is_not_lost(factor, words):
    frame = building(bays_x=[5], storeys=[3], dead=2)
    cases = {**frame.cases, "dead": replace(frame.cases["dead"], factor=factor)}
    assert words in rc.verify(replace(frame, cases=cases), EC8).not_checked[0]


def test_a_beam_of_unknown_strength_is_named_at_its_columns():
    frame = changed(
        building(), "B1 x1", section=None, stiffness=rc.Stiffness(axial=6e6, bending_y=8e4)
    )
    warnings = rc.verify(frame, EC8, exclude="B1 x1*").warnings
    assert any("unknown strength meet C1 x1" in warning for warning in warnings)


@pytest.fixture
def ops():
    with quietly() as engine:
        engine.wipe()
    yield engine
    engine.wipe()


def test_hinge_springs_are_checked_through_their_members(ops):
    sections = styles.sections_of(styles.frame("lumped hinges", mass=0.0))
    ops.timeSeries("Linear", 2)
    ops.pattern("Plain", 2, 2)
    ops.eleLoad("-ele", *list(sections)[-1], "-type", "-beamUniform", -1.0)
    with pytest.warns(UserWarning, match="never applied"):
        model = rc_opensees.attach(sections, units="kN-m")
    result = rc.verify(model, EC8, dead=1, live=2)
    assert len(result.not_checked) == 1
    said = " ".join(result.warnings)
    assert "masses are those of the gravity loads" in said and "never applied" not in said


@pytest.mark.parametrize("standard", [EC8, TBDY], ids=["EC8", "TBDY"])
def test_a_post_on_the_roof_is_no_storey(standard):
    frame, post = building(), rc.Member(7, 20, column(0.3, 0.3))
    topped = replace(
        frame, nodes={**frame.nodes, 20: (0, 7.4)}, members={**frame.members, 60: post}
    )
    first, second = (dict(rc.verify(own, standard).parameters) for own in (frame, topped))
    assert second == approx(first, rel=0.01)


def test_a_tie_between_fixed_supports_forms_no_hinge():
    frame, tie = building(), rc.Member(1, 2, beam(hoops="Ø10@250"))
    assert rc.verify(replace(frame, members={**frame.members, 50: tie}), EC8).status == "pass"


def test_a_long_cantilever_needs_the_vertical_earthquake_where_that_is_strong():
    frame, arm = building(storeys=[3]), rc.Member(6, 20, beam(), name="arm")
    frame = replace(frame, nodes={**frame.nodes, 20: (15.5, 3)}, members={**frame.members, 60: arm})
    strong = replace(EC8, ag=0.3 * rc.units.g)
    assert "vertical earthquake on arm" in rc.verify(frame, strong).not_checked[0]
    assert not rc.verify(frame, EC8).gaps and not rc.verify(frame, strong, exclude="arm").gaps


def test_arguments_are_taken_as_users_write_them():
    result = rc.verify(building(), EC8, exclude=[range(1, 3), [3]], secondary=None)
    assert result.not_checked[0] == "Excluded members: 1 to 3."
    assert replace(EC8, corner_periods=np.array([0.1, 0.5, 2])).corner_periods == (0.1, 0.5, 2)
    for wrong in ({"regular_in_plan": "no"}, {"drift_reduction": 0}):
        with pytest.raises(rc.InputError, match=next(iter(wrong))):
            replace(EC8, **wrong)


def test_a_shakedown_says_that_its_spectrum_is_reduced_by_r(tmp_path):
    text = """
        format = 1
        standard = { code = "TBDY", ss = "1 g", s1 = "0.3 g", site = "ZC" }
        materials = { concrete = "C30/37", steel = "B500C" }
        sections.S = { width = 0.4, height = 0.5, cover = 0.03, top = "4Ø20", bottom = "4Ø20" }
        grid = { bays_x = [5], storeys = [3], columns = "S", beams = "S", dead = 20 }
    """
    done = run_command("shakedown", written(tmp_path, text))
    assert "reduced by R = 8" in " ".join(done.output.split())


def test_a_spiral_has_a_pitch_of_its_own():
    ring = rc.Section.circle(0.6, bars="10Ø22", hoops="Ø12@100", **COMMON)
    spiral = replace(ring, hoops=replace(ring.hoops, spiral=True))
    result = rc.verify(building(bays_x=[5], storeys=[3], columns=spiral), ASCE)
    assert worst(result, "detailing", "pitch of a spiral").ratio == approx(88 / 76.2)
