"""Safety factors of sums of envelopes under ACI 318, against a random search."""

import sys
from pathlib import Path

sys.path[0] = str(Path(__file__).parents[1])

import numpy as np

import rc_plugin as rc
from support.random_sections import random_section
from support.summed_envelopes import least_by_chance, random_sum

errors = []
for seed in range(5000, 5200):
    rng = np.random.default_rng(seed)
    capacity = rc.Capacity(random_section(rng), rc.ACI318())
    for envelope in [random_sum(rng, capacity) for _ in range(10)]:
        expected = least_by_chance(rng, capacity, envelope)
        errors.append(capacity.safety_factor(envelope).factor / expected - 1)
beyond = sum(error > 0.002 for error in errors)
print(f"at most {max(errors):+.2%}, {beyond} of {len(errors)} more than 0.2% above")
