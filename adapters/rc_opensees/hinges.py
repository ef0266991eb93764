"""A plastic hinge as a zeroLength element in the user's own model."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rc_opensees.engine import quietly
from rc_opensees.tags import free_tags, model_dimensions, user_tag
from rc_opensees.writing.script import Script
from rc_plugin.arrays import Floats, checked_array
from rc_plugin.ductility.hinges import PlasticHinge
from rc_plugin.errors import InputError
from rc_plugin.unit_systems import LINE_LOAD, MOMENT, UnitSystem

_STIFFER = 100  # than the member, before yield: adds 1% to the yield rotation
_RIGID = 1000  # times the member's stiffness, for what does not hinge
_RESIDUAL = 0.2  # of the ultimate moment, which is left after failure


def add_hinge(
    hinge: PlasticHinge,
    *,
    tag: int,
    nodes: Sequence[int],
    x_axis: ArrayLike,
    y_axis: ArrayLike | None = None,
    units: str,
) -> None:
    """Join two nodes at one place with a hinge, which is element `tag`.

    `x_axis` and, in 3D, `y_axis` are the member's local axes; `nodes` are in the order in which
    `x_axis` meets them. The element is nearly rigid until it yields, so the member needs its
    cracked stiffness, `hinge.stiffness`. In 3D one spring bends in the hinge's direction and an
    independent one at right angles to it. Each has the properties of both its senses.
    """
    if not isinstance(hinge, PlasticHinge):
        raise InputError(f"must come from plastic_hinge(), not be {type(hinge).__name__}.", "hinge")
    system, script = UnitSystem.named(units), Script()
    with quietly() as ops:
        plane = model_dimensions(ops) == 2
        tag, ends = _free_element(ops, tag), _coincident(ops, nodes, plane, system)
        script.draw_tags_from("uniaxialMaterial", free_tags(ops, "uniaxialMaterial"))
        along, across = _plane_axes(x_axis, y_axis) if plane else _space_axes(x_axis, y_axis, hinge)
        springs = _rigid_springs(script, hinge, system, plane)
        if plane:
            springs[6] = _bending_spring(script, _sagging(hinge), system)
        else:
            springs[5] = _bending_spring(script, hinge, system)
            springs[6] = _bending_spring(script, hinge.turned(math.pi / 2), system)
        script.add_spring(tag, ends, springs, along, across)
        script.run(ops)


def _bending_spring(script: Script, hinge: PlasticHinge, units: UnitSystem) -> int:
    """Peak-oriented, without pinching or damage; `hinge` is its positive sense."""
    senses = hinge, hinge.turned(math.pi)
    stiffness = _STIFFER * 3 * max(sense.stiffness for sense in senses) / hinge.shear_span
    positive, negative = (_backbone(s, stiffness) / [units.size(MOMENT), 1] for s in senses)
    points = np.vstack([positive, -negative]).ravel()
    return script.define("uniaxialMaterial", "Hysteretic", *points, 1.0, 1.0, 0.0, 0.0, 0.0)


def _backbone(hinge: PlasticHinge, stiffness: float) -> Floats:
    """Rows of moment and rotation at yield, at failure and after it."""
    first, last = hinge.yield_moment, hinge.ultimate_moment
    start = first / stiffness
    # The member's own bending follows the moment, and the spring makes up the chord rotation.
    plastic = max(hinge.ultimate_rotation - hinge.yield_rotation * last / first, start)
    end = max(last / stiffness, start) + plastic
    # A steeper fall than the member can unload along would snap back.
    fall = max(plastic / 2, 2 * hinge.yield_rotation * last / first)
    return np.array([[first, start], [last, end], [_RESIDUAL * last, end + fall]])


def _rigid_springs(
    script: Script, hinge: PlasticHinge, units: UnitSystem, plane: bool
) -> dict[int, int]:
    regions = hinge.curve.bending.section.regions
    gross = np.sum([region.material.modulus * region.moments for region in regions], axis=0)
    axial, *bending = _RIGID * gross.diagonal() / hinge.shear_span
    slide = script.define("uniaxialMaterial", "Elastic", axial / units.size(LINE_LOAD))
    if plane:
        return {1: slide, 2: slide}
    twist = script.define("uniaxialMaterial", "Elastic", sum(bending) / units.size(MOMENT))
    return {1: slide, 2: slide, 3: slide, 4: twist}


def _sagging(hinge: PlasticHinge) -> PlasticHinge:
    """A positive rotation in a plane model stretches the bottom of the section."""
    if abs(math.sin(hinge.angle)) > 1e-9:
        raise InputError("a plane model bends only at the angles 0 and π.", "hinge.angle")
    return hinge.turned(math.pi) if math.cos(hinge.angle) > 0 else hinge


def _plane_axes(x_axis: ArrayLike, y_axis: ArrayLike | None) -> tuple[Floats, Floats]:
    if y_axis is not None:
        raise InputError("does not apply to a plane model.", "y_axis")
    along = _unit(np.append(checked_array(x_axis, (2,), "x_axis"), 0.0), "x_axis")
    return along, np.cross([0.0, 0.0, 1.0], along)


def _space_axes(
    x_axis: ArrayLike, y_axis: ArrayLike | None, hinge: PlasticHinge
) -> tuple[Floats, Floats]:
    """The member's axis, and the axis about which the hinge turns."""
    if y_axis is None:
        raise InputError("is missing: a 3D model needs the member's local y axis.", "y_axis")
    along = _unit(checked_array(x_axis, (3,), "x_axis"), "x_axis")
    z = _unit(np.cross(along, checked_array(y_axis, (3,), "y_axis")), "y_axis")
    return along, math.cos(hinge.angle) * np.cross(z, along) + math.sin(hinge.angle) * z


def _unit(vector: Floats, place: str) -> Floats:
    length = float(np.linalg.norm(vector))
    if length < 1e-9:
        raise InputError("must not be zero, and the two axes must not be parallel.", place)
    return vector / length


def _free_element(ops: Any, tag: int) -> int:
    number = user_tag(tag, "tag")
    if number in ops.getEleTags():
        raise InputError(f"the model already has an element {number}.", "tag")
    return number


def _coincident(ops: Any, nodes: Sequence[int], plane: bool, units: UnitSystem) -> list[int]:
    ends = [user_tag(node, "nodes") for node in checked_array(nodes, (2,), "nodes")]
    known = ops.getNodeTags()
    for node in ends:
        if node not in known:
            raise InputError(f"the model has no node {node}.", "nodes")
        if ops.getNDF(node)[0] != (3 if plane else 6):
            raise InputError(f"node {node} has no rotations.", "nodes")
    if ends[0] == ends[1] or math.dist(*map(ops.nodeCoord, ends)) * units.length > 1e-6:
        raise InputError("must be two different nodes at the same place.", "nodes")
    return ends
