"""ACI 318's dent, where it pierces a flat side of a sum of envelopes."""

import numpy as np
import pytest

import rc_plugin as rc
from support.random_sections import random_section
from support.summed_envelopes import least_by_chance, random_sum

# Of 20,000, those on which a search from the extreme points alone is 3% to 21% too high.
HARD = [(10840, 7), (10860, 2), (10909, 4), (11050, 3), (11313, 0), (11548, 6)]


@pytest.mark.parametrize(("seed", "number"), [*HARD, *[(seed, 0) for seed in range(6)]])
def test_no_random_ray_finds_a_lower_factor(seed, number):
    rng = np.random.default_rng(seed)
    capacity = rc.Capacity(random_section(rng), rc.ACI318())
    envelope = [random_sum(rng, capacity) for _ in range(number + 1)][-1]
    state = capacity.safety_factor(envelope)
    assert state.factor < 1.002 * least_by_chance(rng, capacity, envelope)

    # Nor is the factor too low: its forces lie in the envelope, grown by it.
    normals = rng.normal(size=(2000, 3)) / envelope.peaks.clip(1e-9)
    reached = normals @ (state.forces - envelope.centre)
    assert (reached <= state.factor * envelope.reach(normals) * (1 + 1e-6) + 1e-6).all()
