"""A rigid floor lets a cracking beam lengthen, however the beam is modelled and analysed."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import rc_opensees
import rc_plugin as rc
from rc_plugin.frames.floor_thrust import sliding_beams
from rc_plugin.frames.layout import lay_out
from support.frames import SPECTRUM
from support.pushovers import BEAM, portal

WHOLE = portal(diaphragms=[rc.Diaphragm([2, 3])])
HELD = {"x": 1e9, "y": 1e9, "rz": 1e9}


def changed(point, members, **others):
    return replace(
        WHOLE, nodes={**WHOLE.nodes, 5: point}, members=WHOLE.members | members, **others
    )


def on_a_spring(stiffness):
    return changed((6, 3), {2: rc.Member(2, 5, BEAM)}, springs=[rc.Spring(5, stiffness, to=3)])


STUB = rc.Member(5, 3, stiffness=rc.Stiffness(axial=1e9, bending_y=1e7))
FRAMES = {
    "halves": changed((3, 3), {2: rc.Member(2, 5, BEAM), 4: rc.Member(3, 5, BEAM)}),
    "stub": changed((5.8, 3), {2: rc.Member(2, 5, BEAM), 4: STUB}),
    "spring": on_a_spring(HELD),
}


def by_secants(frame):
    return rc.secant_analysis(frame, "push", factors=100, steps=4).section(2).forces[:, 0]


def by_fibers(frame):
    response = rc_opensees.build(frame, elements="fiber").response_spectrum(x=SPECTRUM)
    return response.envelope(2).centre[0]


def by_a_push(frame):
    push = rc_opensees.build(frame).pushover("x", node=2, target=0.03, pattern={2: 1}, steps=10)
    return push.states.basic_forces[:, push.structure.element_index(2), 0]


@pytest.mark.parametrize("axial_forces", [by_secants, by_fibers, by_a_push])
@pytest.mark.parametrize("name", FRAMES)
def test_the_beam_has_no_false_compression(name, axial_forces):
    assert np.abs(axial_forces(FRAMES[name])).max() == approx(0, abs=1e-3)


def test_a_beam_that_slides_on_its_spring_is_not_freed_twice():
    assert sliding_beams(lay_out(on_a_spring(HELD))) == [1]
    assert sliding_beams(lay_out(on_a_spring({"y": 1e9, "rz": 1e9}))) == []


def test_a_beam_under_an_isolated_floor_keeps_its_axial_force():
    isolators = [rc.Spring(node + 3, HELD | {"x": 1e3}, to=node) for node in (2, 3)]
    nodes, floor = {**WHOLE.nodes, 5: (0, 3), 6: (6, 3)}, rc.Diaphragm([5, 6])
    frame = replace(WHOLE, nodes=nodes, springs=isolators, diaphragms=[floor])
    assert sliding_beams(lay_out(frame)) == []
