"""Our own modes, which count those that OpenSees must find."""

import numpy as np
import pytest
from pytest import approx

import rc_opensees
from rc_plugin.frames.vibration import lowest_modes
from support.frames import SPECTRUM

STOREYS, STIFFNESS, MASS, HEIGHT = 12, 5e4, 20.0, 3.0


@pytest.mark.filterwarnings("ignore:Gravity was never applied")
@pytest.mark.parametrize("count", [1, 4, STOREYS])
def test_a_uniform_shear_building(ops, count):
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    inertia = STIFFNESS * HEIGHT**3 / 12 / 3e7
    for floor in range(STOREYS + 1):
        ops.node(floor, 0.0, HEIGHT * floor)
        ops.fix(floor, int(not floor), 1, 1)
        if floor:
            ops.mass(floor, MASS, 0.0, 0.0)
            ops.element("elasticBeamColumn", floor, floor - 1, floor, 0.2, 3e7, inertia, 1)
    structure = rc_opensees.attach({}, units="kN-m").response_spectrum(x=SPECTRUM).structure

    values, shapes = lowest_modes(structure, count)
    angles = (2 * np.arange(count) + 1) * np.pi / (2 * STOREYS + 1)
    assert values == approx(4 * STIFFNESS / MASS * np.sin(angles / 2) ** 2, rel=1e-9)
    expected = np.sin(np.outer(angles, np.arange(STOREYS + 1)))
    assert shapes[..., 0] / shapes[:, 1:2, 0] == approx(expected / expected[:, 1:2], abs=1e-7)
