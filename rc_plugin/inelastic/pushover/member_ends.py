"""Chord rotation and cyclic shear at the ends of members, at every step of a push."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from rc_plugin.arrays import Flags, Floats, Integers
from rc_plugin.checks.findings import Finding, Place, compare
from rc_plugin.ductility.members import is_reinforced_concrete
from rc_plugin.frames.push import AS_GIVEN, Push
from rc_plugin.frames.states import MY, MZ, VY, VZ, N
from rc_plugin.inelastic.pushover.capacities import Criteria, Face, Load, face_of, has_shear_steel
from rc_plugin.inelastic.pushover.chords import chord_rotations, ends_of, surveyed
from rc_plugin.inelastic.pushover.usage import Usage, at_steps
from rc_plugin.sections.section import Section
from rc_plugin.terms import Term, given
from rc_plugin.unit_systems import FORCE, NUMBER

ROTATION, SHEAR, END = "chord rotation", "shear", "member end"
PINNED = 0.01  # of its member's greatest moment, below which an end counts as free to turn
_YIELD = "yield"
_NONE = 1e-9  # stands for a capacity of zero


class Group(NamedTuple):
    """The ends that have one section. Arrays are (steps, ends, axes)."""

    section: Section
    stands: bool
    rows: Integers  # among the structure's ends
    held: Flags  # by end: whether it has a chord rotation
    positive: Flags  # the sign of the moment
    load: Load

    def checked(self, kind: str) -> Flags:
        """By end: whether it is checked in shear, or in rotation."""
        if kind == SHEAR:
            return np.full(len(self.rows), has_shear_steel(self.section))
        return self.held


class EndUsages(NamedTuple):
    """The chord rotation over θy and over each state's limit, and the shear over VR."""

    yielding: Usage
    rotations: Mapping[str, Usage]
    shear: Usage
    groups: tuple[Group, ...]  # with the ductilities that go with this θy


def end_loads(push: Push) -> tuple[Group, ...]:
    """What acts on the ends, and how their sections yield: all that no standard has a say in."""
    structure, ends = push.structure, ends_of(push.structure)
    axes = structure.dimensions - 1
    forces = push.section_forces(ends.elements, ends.at)
    signed, shears = forces[..., [MY, MZ][:axes]], np.abs(forces[..., [VZ, VY][:axes]])
    moments, lengths = np.abs(signed), ends.lengths[:, None]
    greatest = np.zeros(ends.members.max(initial=0) + 1)
    np.maximum.at(greatest, ends.members, moments.max(axis=(0, 2)))
    bends = ends.outer[:, None] & (moments.max(axis=0) > PINNED * greatest[ends.members, None])
    turns = chord_rotations(structure, push.states.displacements, built=push.members != AS_GIVEN)
    # M/V says little where the moment is small, so it is never taken below half the length.
    spans = np.clip(moments / np.maximum(shears, 1e-9), lengths / 2, 100 * lengths)
    first, last = ends.tips.T
    squat = np.where(moments[:, first] >= moments[:, last], spans[:, first], spans[:, last])
    compression = np.repeat(-forces[..., N, None], axes, axis=2)
    known = (
        compression,
        np.broadcast_to(compression[0], compression.shape),
        np.maximum.accumulate(compression),
        shears,
        np.abs(turns[..., :axes]) * bends,
        np.minimum(spans, ends.reaches[:, None]),
        spans,
        squat,
    )
    groups = []
    for section, every in surveyed(structure, ends.elements, ends.at):
        for stands in (False, True) if is_reinforced_concrete(section) else ():
            if not len(rows := every[structure.stands[ends.elements[every]] == stands]):
                continue
            own = [values[:, rows] for values in known]
            load = Load(*own, *np.zeros((6, *own[0].shape)))
            group = Group(
                section, stands, rows, bends[rows].any(axis=1), signed[:, rows] >= 0, load
            )
            for face, on, part in _faces(push, group):
                at_yield = load.curvature, load.moment, load.compressed, load.plastic_moment
                for array, values in zip(at_yield, face.yielding(-part.compression), strict=True):
                    array[on] = values
            _add_wall_above(group, moments[:, rows], lengths[rows])
            groups.append(group)
    return tuple(groups)


def _add_wall_above(group: Group, moments: Floats, lengths: Floats) -> None:
    """A wall's chord runs on to its point of zero moment, beyond the storey whose chord is known.

    The rest of it bends elastically, and that adds to the rotation.
    """
    load = group.load
    arm = load.span / 3 - lengths / 2 + lengths**2 / (6 * load.span)
    curvature = load.curvature * np.minimum(moments / np.maximum(load.moment, 1e-9), 1)
    load.rotation[...] += np.where(load.span > lengths, arm * curvature, 0.0)


def end_usages(push: Push, groups: tuple[Group, ...], criteria: Criteria) -> EndUsages:
    """Bending about two axes adds as a vector of ratios."""
    ends, steps, ductile = ends_of(push.structure), len(push.states), []
    parts: dict[str, list[Usage]] = {name: [] for name in (_YIELD, SHEAR, *criteria.states)}
    for plain in groups:
        yielding = np.ones(plain.positive.shape)
        for face, on, load in _faces(push, plain):
            yielding[on] = np.maximum(criteria.yield_rotation(face, load).value, _NONE)
        ductility = np.linalg.norm(plain.load.rotation / yielding, axis=2, keepdims=True)
        ductility = np.broadcast_to(ductility, yielding.shape)
        load = plain.load._replace(
            ductility=ductility, most_ductility=np.maximum.accumulate(ductility)
        )
        ductile.append(group := plain._replace(load=load))
        found = _ratios(push, group, criteria)
        found[_YIELD] = load.rotation, load.rotation / yielding
        for name, arrays in found.items():
            sizes = (np.linalg.norm(values, axis=2) for values in arrays)
            usage = Usage(ends.elements[group.rows], ends.at[group.rows], *sizes)
            parts[name].append(usage.where(group.checked(name)))
    joined = {name: Usage.joined(own, steps) for name, own in parts.items()}
    rotations = {name: joined[name] for name in criteria.states}
    return EndUsages(joined[_YIELD], rotations, joined[SHEAR], tuple(ductile))


def end_findings(
    push: Push, ends: EndUsages, criteria: Criteria, state: str, position: float
) -> list[Finding]:
    """Each end at its worst, up to a step with its fraction, and about its more critical axis."""
    findings = []
    for kind, usage in ((ROTATION, ends.rotations[state]), (SHEAR, ends.shear)):
        positions = iter(usage.worst_positions(position).tolist())
        for whole in ends.groups:
            if not (kept := np.flatnonzero(whole.checked(kind))).size:
                continue
            group = _picked(whole, kept, np.array([next(positions) for _ in kept]))
            findings += _compared(push, group, criteria, state, kind)
    return findings


def _sides(criteria: Criteria, face: Face, load: Load, kind: str) -> dict[str, list[Term]]:
    """For shear, or for the rotation in each state: the demand, the capacity, and any context."""
    if kind == SHEAR:
        return {SHEAR: [given("V", load.shear, FORCE, "shear force"), criteria.shear(face, load)]}
    yielding, rotation = criteria.yield_rotation(face, load), criteria.rotation(load)
    limits = criteria.rotation_limits(face, load, yielding)
    return {name: [rotation, own, yielding] for name, own in limits.items()}


def _ratios(push: Push, group: Group, criteria: Criteria) -> dict[str, tuple[Floats, Floats]]:
    """The demands, and their ratios to the capacities."""
    shape = group.positive.shape
    found = {name: (np.zeros(shape), np.zeros(shape)) for name in (SHEAR, *criteria.states)}
    for face, on, load in _faces(push, group):
        sides = _sides(criteria, face, load, SHEAR) | _sides(criteria, face, load, ROTATION)
        for name, (demand, capacity, *_) in sides.items():
            found[name][0][on] = demand.value
            found[name][1][on] = demand.value / np.maximum(capacity.value, _NONE)
    return found


def _faces(push: Push, group: Group) -> Iterator[tuple[Face, Flags, Load]]:
    for axis in range(group.positive.shape[2]):
        for sign in (1, -1):
            on = np.zeros(group.positive.shape, dtype=bool)
            on[..., axis] = group.positive[..., axis] == (sign > 0)
            if on.any():
                face = face_of(group.section, push.rules, axis, sign, group.stands)
                yield face, on, Load._make(values[on] for values in group.load)


def _picked(group: Group, kept: Integers, positions: Floats) -> Group:
    """Some ends, each at a step of its own, as one step."""
    later = np.ceil(positions).astype(np.int64)
    positive = group.positive[later, kept]
    # Between two signs of the moment there is nothing to interpolate.
    is_steady = group.positive[positions.astype(np.int64), kept] == positive
    load = Load._make(
        np.where(is_steady, at_steps(values[:, kept], positions), values[later, kept])[None]
        for values in group.load
    )
    return group._replace(rows=group.rows[kept], positive=positive[None], load=load)


def _compared(push: Push, group: Group, criteria: Criteria, state: str, kind: str) -> list[Finding]:
    name, findings = state if kind == ROTATION else SHEAR, []
    faces = [
        (on, _sides(criteria, face, load, kind)[name]) for face, on, load in _faces(push, group)
    ]
    ratios: Floats = np.zeros(group.positive.shape)
    for on, (demand, capacity, *_) in faces:
        ratios[on] = demand.value / np.maximum(capacity.value, _NONE)
    is_main = ratios.argmax(axis=2)[..., None] == np.arange(ratios.shape[2])
    together = np.linalg.norm(ratios, axis=2) / np.maximum(ratios.max(axis=2), 1e-300)
    for on, (demand, capacity, *context) in faces:
        rows = np.asarray(on.any(axis=2))
        if ratios.shape[2] > 1:
            meaning = "adds the ratio about the other axis, as a vector"
            demand = given("kb", np.maximum(together[rows], 1), NUMBER, meaning) * demand
        findings += compare(
            kind,
            [_place(push, row) for row in group.rows[rows[0]].tolist()],
            demand,
            capacity,
            clause=criteria.clauses[kind],
            situation=state,
            applies=is_main[on],
            cases=[push.label] * int(rows.sum()),
            context=context,
        )
    return findings


def _place(push: Push, row: int) -> Place:
    structure, ends = push.structure, ends_of(push.structure)
    element, side = int(ends.elements[row]), int(ends.at[row])
    tag, words = int(structure.element_tags[element]), ("start", "end")
    if structure.stands[element]:
        rises = structure.axes[element, 0, structure.vertical] > 0
        words = ("foot", "head") if rises else ("head", "foot")
    name = f"{structure.name(tag)}, {words[side]}"
    return Place(END, row, tag, name, structure.sections.get(tag), (tag,))
