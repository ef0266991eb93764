"""Infills as pairs of struts, and the share of the base shear that struts carry."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.codes.laboratory import infill_backbone
from rc_plugin.errors import InputError
from rc_plugin.frames.anatomy.anatomy import anatomy_of
from rc_plugin.frames.anatomy.joints import extents
from rc_plugin.frames.frame import Frame
from rc_plugin.frames.infills import Infill
from rc_plugin.frames.layout import lay_out
from rc_plugin.frames.parts import Member
from rc_plugin.frames.push import Push, Strut
from rc_plugin.frames.states import States
from rc_plugin.frames.structure import AXIAL, BRACE, Structure
from rc_plugin.inelastic.pushover.usage import Usage
from rc_plugin.sections.stiffness import Stiffness
from rc_plugin.wording import listing

STRUT_FAILURE = "strut failure"
_SHED = 0.005  # of its greatest force, which a strut that is failing loses in a step


class Strutted(NamedTuple):
    """A frame with an elastic brace for each strut."""

    frame: Frame
    struts: tuple[Strut, ...]
    warnings: tuple[str, ...]


def with_struts(frame: Frame) -> Strutted:
    """Only the compressed diagonal of a panel works, so in a mode each has half the stiffness."""
    if not frame.infills:
        return Strutted(frame, (), ())
    structure, members, struts, left_out = lay_out(frame), dict(frame.members), [], []
    for infill in frame.infills:
        assert infill.nodes
        a, b, c, d = infill.nodes
        bay, storey, length, height = _sizes(structure, infill)
        backbone = infill_backbone(
            length=length,
            height=height,
            thickness=infill.thickness,
            strength=infill.shear_strength,
            modulus=infill.modulus,
            window=infill.window,
            door=infill.door,
        )
        if backbone is None:
            left_out.append(infill.name)
            continue
        diagonal = float(np.hypot(bay, storey))
        cos = bay / diagonal
        shortenings = tuple(sway * cos for sway in backbone.sways)
        forces = tuple(force / cos for force in backbone.forces)
        stiffness = Stiffness(axial=forces[0] / shortenings[0] * diagonal / 2)
        for start, end in ((a, c), (b, d)):
            tag = max(members) + 1
            members[tag] = Member(start, end, kind=BRACE, stiffness=stiffness, name=infill.name)
            struts.append(Strut(tag, shortenings, forces, cos * height))
    note = f"Openings of over two thirds of their length leave no strut in {listing(left_out)}."
    strutted = replace(frame, members=members, infills=())
    return Strutted(strutted, tuple(struts), (note,) if left_out else ())


def shortenings(structure: Structure, moved: Floats, elements: Sequence[int]) -> Floats:
    """(steps, struts), under the displacements (steps, nodes, 6) since gravity."""
    start, end = structure.ends[list(elements)].T
    apart = moved[:, end, :3] - moved[:, start, :3]
    return -np.einsum("sej,ej->se", apart, structure.axes[list(elements), 0])


class StrutWatch:
    """Follows struts along a push, to tell their failure from the frame's."""

    def __init__(
        self, structure: Structure, elements: Sequence[int], loads: Floats, gravity: States
    ) -> None:
        self._structure, self._elements, self._loads = structure, list(elements), loads
        self._gravity = gravity
        self._forces, self._shorter, self._most = np.zeros((3, len(elements)))

    def after_step(self, state: States) -> tuple[float, bool]:
        """Their share of the base shear, by the work that they do on the present shape, and
        whether one is failing."""
        moved = state.displacements - self._gravity.displacements
        forces = (self._gravity.basic_forces - state.basic_forces)[0, self._elements, AXIAL]
        shorter = shortenings(self._structure, moved, self._elements)[0]
        is_failing = (shorter > self._shorter) & (forces < self._forces - _SHED * self._most)
        self._forces, self._shorter, self._most = forces, shorter, np.maximum(self._most, forces)
        work = float((self._loads * moved[0]).sum())
        share = float(forces @ shorter) / work if work > 0 else 0.0
        return share, bool((is_failing & (forces > 0)).any())


def infill_usage(push: Push) -> Usage:
    """The drift of each diagonal of an infill, over that at its peak."""
    elements = [push.structure.element_index(strut.tag) for strut in push.infills]
    moved = push.states.displacements - push.states.displacements[0]
    shorter = np.maximum(shortenings(push.structure, moved, elements), 0.0)
    drifts = shorter / [strut.per_drift for strut in push.infills]
    ratios = shorter / [strut.shortenings[1] for strut in push.infills]
    return Usage(np.array(elements, dtype=np.int64), np.full(len(elements), 0.5), drifts, ratios)


def strength_kept(push: Push) -> float | None:
    """The share of the peak that is left once struts have failed; None if that causes no fall."""
    if not push.struts:
        return None
    moved = push.states.displacements - push.states.displacements[0]
    forces = -push.states.basic_forces[:, list(push.struts), AXIAL]
    shorter = np.diff(shortenings(push.structure, moved, push.struts), axis=0) > 0
    shedding = np.diff(forces, axis=0) < -_SHED * np.maximum(forces.max(axis=0), 0)
    failing = np.flatnonzero((shorter & shedding & (forces[:-1] > 0)).any(axis=1))
    peak, last = int(push.base_shear.argmax()), failing.max(initial=-1) + 1
    kept = float(push.base_shear[peak : last + 1].min(initial=push.peak_shear)) / push.peak_shear
    return kept if kept < 0.95 else None


def _sizes(structure: Structure, infill: Infill) -> tuple[float, float, float, float]:
    """The bay and the storey, and the length and the height between the faces of the frame."""
    assert infill.nodes
    nodes = [structure.node_index(tag) for tag in infill.nodes]
    a, b, _, d = structure.coordinates[nodes]
    bay, storey = float(np.linalg.norm(b - a)), float(np.linalg.norm(d - a))
    along, up = (b - a) / bay, (d - a) / storey
    anatomy = anatomy_of(structure)
    hubs = anatomy.hubs.of_node[nodes].tolist()
    between = {frozenset(end.hub for end in m.ends): m.elements[0] for m in anatomy.members}

    def taken(first: int, second: int, inwards: Floats) -> float:
        element = between.get(frozenset((hubs[first], hubs[second])))
        if element is None:
            return 0.0
        return float(extents(structure, np.array([element]), inwards[None])[0])

    length = bay - taken(0, 3, along) - taken(1, 2, -along)
    height = storey - taken(0, 1, up) - taken(2, 3, -up)
    if min(length, height) <= 0:
        raise InputError("the members round it leave no room for masonry.", infill.name)
    return bay, storey, length, height
