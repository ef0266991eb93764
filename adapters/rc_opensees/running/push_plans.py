"""Making a model ready to push: its control node, its target, its forces and its members."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from rc_opensees.reading.backbones import read_backbones
from rc_opensees.reading.present_state import read_state
from rc_opensees.reading.structure import Labels
from rc_opensees.running.eigen import find_modes
from rc_opensees.running.push_running import Course
from rc_opensees.running.stepping import apply_gravity
from rc_opensees.writing.frames import FrameWriter
from rc_opensees.writing.nonlinear import FiberWriter, LumpedWriter
from rc_plugin.capacity.rules import Rules
from rc_plugin.ductility.members import Modelling
from rc_plugin.errors import InputError, finite, positive
from rc_plugin.frames import lateral
from rc_plugin.frames.backbones import STRUT, Backbone
from rc_plugin.frames.frame import Frame
from rc_plugin.frames.layout import lay_out
from rc_plugin.frames.push import LUMPED, Strut
from rc_plugin.frames.states import N
from rc_plugin.frames.structure import Structure
from rc_plugin.inelastic.pushover.cycling import CyclingLimit
from rc_plugin.inelastic.pushover.result import Pushover
from rc_plugin.inelastic.pushover.struts import with_struts
from rc_plugin.seismic.combination import AXES
from rc_plugin.unit_systems import UnitSystem

DEFAULT_DRIFT, MOST_DRIFT = 0.04, 0.5


class Request(NamedTuple):
    direction: str | float
    node: int | None
    target: float | None
    pattern: str | Mapping[int, float] | None
    members: str
    rules: Rules
    p_delta: bool
    eccentricity: float
    steps: int | None
    strength_loss: float
    modelling: Modelling
    ties: str
    until: Callable[[Pushover], bool] | None


class Plan(NamedTuple):
    structure: Structure
    course: Course
    forces: lateral.Pattern
    infills: tuple[Strut, ...] = ()
    backbones: tuple[Backbone, ...] = ()
    notes: tuple[str, ...] = ()


def _planned(ops: Any, structure: Structure, units: UnitSystem, request: Request) -> Plan:
    """For the model that is in the domain."""
    vector = lateral.push_direction(structure, request.direction)[1]
    control = lateral.control_node(structure, vector, request.node)
    target = _checked_target(structure, control, request.target)
    course = Course(control, vector, target, request.steps, request.strength_loss)
    return Plan(structure, course, _pattern(ops, structure, units, course, request.pattern))


def plan_as_given(ops: Any, structure: Structure, labels: Labels, request: Request) -> Plan:
    """Masses that nobody asked for serve the target, and leave the default push as it was."""
    shaping = structure
    if labels.lacks_mass and request.pattern is None:
        shaping = replace(structure, masses=0 * structure.masses)
    _, course, forces, *_ = _planned(ops, shaping, labels.units, request)
    backbones = read_backbones(ops, structure, labels.units)
    struts = tuple(dict.fromkeys(own.element for own in backbones if own.role == STRUT))
    return Plan(structure, course._replace(struts=struts), forces, backbones=backbones)


def plan_nonlinear(ops: Any, bare: Frame, elastic: Structure, request: Request) -> Plan:
    """Replace the frame's elastic model, which is in the domain."""
    strutted, state = with_struts(bare), read_state(ops, elastic, UnitSystem())
    frame, structure = strutted.frame, lay_out(strutted.frame)
    members = np.array([elastic.element_index(tag) for tag in bare.members])
    middles = np.full(len(members), 0.5)
    axial_forces = state.section_forces(elastic.lengths, members, middles)[:, 0, N]
    if strutted.struts:  # the modes are those of the infilled frame
        modal = FrameWriter(frame, structure)
        modal.write_model()
        ops.wipe()
        modal.script.run(ops)
        elastic = structure
    _, course, forces, *_ = _planned(ops, elastic, UnitSystem(), request)
    writer = (LumpedWriter if request.members == LUMPED else FiberWriter)(
        frame,
        structure,
        request.rules,
        p_delta=request.p_delta,
        modelling=request.modelling,
        axial_forces=axial_forces,
        struts=strutted.struts,
    )
    writer.write_model()
    writer.write_loads(writer.gravity, 1)
    masonry = writer.struts_apart()
    ops.wipe()
    writer.script.run(ops)
    apply_gravity(ops, structure)
    masonry.run(ops)
    # The nodes of the two models come in different orders.
    order = [elastic.node_index(tag) for tag in structure.node_tags.tolist()]
    course = course._replace(
        control=order.index(course.control),
        struts=tuple(structure.element_index(strut.tag) for strut in strutted.struts),
        cycling=CyclingLimit(structure, request.rules) if request.modelling.cycling_limit else None,
    )
    shape = None if forces.shape is None else forces.shape[order]
    forces = forces._replace(forces=forces.forces[order], shape=shape)
    return Plan(structure, course, forces, strutted.struts, notes=strutted.warnings)


def _checked_target(structure: Structure, control: int, target: float | None) -> float:
    height = float(lateral.heights(structure)[control])
    size = float(np.ptp(structure.coordinates, axis=0).max())
    if target is None:
        if not height:
            raise InputError("is needed, since the control node is at the base.", "target")
        return DEFAULT_DRIFT * height
    if finite(target, "target") < 0:
        raise InputError('must be above zero. To push backwards, use "-x" or "-y".', "target")
    if positive(target, "target") > MOST_DRIFT * size > 0:
        raise InputError(
            f"{target:g} m is too far for a structure of {size:.4g} m. The target is in metres, "
            "whatever the model's units.",
            "target",
        )
    return float(target)


def _pattern(
    ops: Any, structure: Structure, units: UnitSystem, course: Course, pattern: Any
) -> lateral.Pattern:
    modes, direction = None, course.direction
    if lateral.pattern_name(structure, direction, pattern) == lateral.MODAL:
        axes = "".join(AXES[axis] for axis in np.flatnonzero(direction))
        modes = find_modes(ops, structure, units, None, axes)
    return lateral.lateral_pattern(structure, direction, course.control, pattern, modes)
