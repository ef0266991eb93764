"""Seeded sums of envelopes, and their least factor by a random search with single rays."""

import numpy as np

import rc_plugin as rc
from rc_plugin.capacity.solver import solver_for
from support.random_sections import random_ellipsoid


def random_sum(rng, capacity):
    """An ellipsoid plus segments, as of torsion, a second ellipsoid or load combinations."""
    total = random_ellipsoid(rng, capacity)
    peaks, zero = np.maximum(total.peaks, 1e-3 * total.peaks.max()), np.zeros(3)
    ranks, has_points = [((1,), 0), ((1, 1), 0), ((3,), 0), ((1,), 1), ((), 1)][rng.integers(5)]
    for rank in ranks:
        axes = rng.normal(size=(3, rank)) * peaks[:, None] * rng.uniform(0.05, 0.6)
        total = total + rc.Ellipsoid(zero, axes @ axes.T)
    if has_points:
        points = rng.normal(size=(rng.integers(1, 5), 3)) * peaks * rng.uniform(0.1, 0.6)
        total = total + rc.PointSet(np.vstack([zero, points]))
    return total


def least_by_chance(rng, capacity, envelope, leads=4, trials=30):
    """Every trial lies between extreme points, so this is an upper bound that sees flat sides."""
    matrices, points = envelope.quadrics[:, 0], envelope.offsets
    spread = matrices.sum(axis=0) + points.T @ points / len(points)
    sizes = np.sqrt(spread.diagonal()).clip(1e-9)
    squares, axes = np.linalg.eigh(spread / np.outer(sizes, sizes))
    rounding = (axes / np.sqrt(squares.clip(1e-8))).T / sizes
    solver = solver_for(capacity.section, capacity.rules)

    def extremes(ways):
        normals = ways @ rounding
        pulls = np.einsum("tij,kj->kti", matrices, normals)
        reach = np.einsum("kti,ki->kt", pulls, normals)
        noise = 1e-11 * np.einsum("tii,ki->kt", matrices, normals**2)
        reach = np.sqrt(np.where(reach > noise, reach, np.inf))
        return (pulls / reach[..., None]).sum(axis=1) + points[(normals @ points.T).argmax(axis=1)]

    def moved(ways, offsets, turns, shares):
        ways = ways + turns * rng.normal(size=ways.shape)
        ways /= np.linalg.norm(ways, axis=1, keepdims=True)
        offsets = offsets + shares * (extremes(ways) - offsets)
        return ways, offsets, solver.ray_exits(envelope.centre, offsets)[:, 0]

    ways = rng.normal(size=(1500, 3))
    shares = rng.uniform(-0.4, 1, (len(ways), 1)).clip(0)
    ways, offsets, factors = moved(ways, extremes(ways), 0.25, shares)
    kept, rounded = [], offsets @ rounding.T
    for index in np.argsort(factors)[:150]:
        if all(np.linalg.norm(rounded[index] - rounded[other]) > 0.25 for other in kept):
            kept.append(index)
    least = factors.min()
    ways, offsets, factors = ways[kept[:leads]], offsets[kept[:leads]], factors[kept[:leads]]
    for turn in 0.25 * 0.72 ** np.arange(14):
        shape = len(ways) * trials, 1
        turns, shares = turn * rng.lognormal(size=shape), rng.random(shape) ** 3
        tried = moved(ways.repeat(trials, axis=0), offsets.repeat(trials, axis=0), turns, shares)
        best = tried[2].reshape(-1, trials).argmin(axis=1) + trials * np.arange(len(ways))
        better = tried[2][best] < factors
        for known, new in zip((ways, offsets, factors), tried, strict=True):
            known[better] = new[best][better]
    return min(least, factors.min())
