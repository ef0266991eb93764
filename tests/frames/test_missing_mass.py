"""The default modes with their correction, against closed forms and against all the modes."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

import rc_opensees
import rc_plugin as rc
from rc_plugin.checks.storey_forces import inertia_forces
from support.frames import BEAM, COLUMN

POST, ELASTIC = 9001, rc.spectra.EC8(ag=2.0, ground="C")


def with_post(mass, height, storeys=6, **grid):
    """A frame, and beside it a massless cantilever that carries one mass."""
    frame = rc.grid_frame(
        **{"bays_x": [6] * 5, "dead": 30} | grid,
        storeys=[3.2] * storeys,
        columns=COLUMN,
        beams=BEAM,
    )
    foot = (-4, 0, 0)[: frame.dimensions - 1]
    stiffness = rc.Stiffness(axial=5e6, bending_y=5e4, bending_z=5e4, torsion=5e4)
    return rc_opensees.build(
        replace(
            frame,
            nodes={**frame.nodes, POST: (*foot, 0), POST + 1: (*foot, height)},
            supports={**frame.supports, POST: "fixed"},
            members={**frame.members, POST: rc.Member(POST, POST + 1, stiffness=stiffness)},
            masses={POST + 1: mass},
        )
    )


def end_moments(response):
    count = len(response.structure.kinds)
    return response.envelopes(np.arange(count).repeat(2), np.tile([0.0, 1.0], count)).peaks[:, 1]


@pytest.mark.parametrize(("mass", "height"), [(14, 2.2), (0.1, 1.5), (0.01, 4), (30, 0.3)])
def test_a_stiff_part_gets_the_force_of_its_own_period(mass, height):
    period = 2 * np.pi * (mass * height**3 / (3 * 5e4)) ** 0.5
    response = with_post(mass, height).response_spectrum(x=ELASTIC)
    by_hand = mass * ELASTIC(period) * height
    assert 0.98 * by_hand < response.envelope(POST).peaks[1] < 1.2 * by_hand
    assert response.periods.min() > period and not response.warnings


def test_given_modes_are_corrected_on_request_and_otherwise_warn():
    model = with_post(14, 2.2)
    plain, corrected = (
        model.response_spectrum(x=ELASTIC, modes=2, missing_mass=on) for on in (None, True)
    )
    assert plain.envelope(POST).peaks[1] < 1e-6 and f"nodes {POST + 1}" in plain.warnings[0]
    assert corrected.envelope(POST).peaks[1] == pytest.approx(14 * 2.0 * 1.15 * 2.5 * 2.2, rel=0.05)
    assert corrected.periods == pytest.approx(plain.periods)
    assert corrected.mass_ratios == pytest.approx(plain.mass_ratios)


@pytest.mark.parametrize("options", [{}, {"combination": "CQC3"}, {"components": "100/30"}])
def test_forces_and_base_shear_are_those_of_all_the_modes(options):
    model = with_post(20, 0.8, storeys=8, bays_x=[6], bays_y=[5], dead=8)
    shaking = {"x": ELASTIC, "y": replace(ELASTIC, ag=1.2), **options}
    default, every = (model.response_spectrum(**shaking, modes=n) for n in (None, 99))
    assert len(default.periods) < 12 and min(every.mass_ratios[a] for a in "xy") > 0.9999
    right = end_moments(every)
    assert end_moments(default) == pytest.approx(right, rel=0.02, abs=1e-3 * right.max())
    nodes = np.ones(len(every.structure.node_tags), dtype=bool)
    stored = pickle.loads(pickle.dumps(default))
    assert inertia_forces(stored, nodes)[:2] == pytest.approx(
        inertia_forces(every, nodes)[:2], 0.01
    )


def test_a_spectrum_that_stops_at_the_modes_still_serves():
    model, level = with_post(14, 2.2), 3.0
    table = rc.spectra.Table([0.3, 4.0], [level, level])
    for spectrum in (table, lambda period: table(period)):
        moment = model.response_spectrum(x=spectrum).envelope(POST).peaks[1]
        assert moment == pytest.approx(14 * level * 2.2, rel=1e-3)
