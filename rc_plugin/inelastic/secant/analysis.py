"""Step-by-step secant analysis of a frame, under load or displacement control."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from rc_plugin.arrays import Floats, ReadOnlyDict, checked_array
from rc_plugin.capacity.rules import Nominal, Rules, checked_rules
from rc_plugin.capacity.tension_stiffening import stiffened
from rc_plugin.errors import InputError, choice, finite, require_type, whole
from rc_plugin.frames.anatomy.zones import section_at
from rc_plugin.frames.frame import Frame
from rc_plugin.frames.layout import lay_out
from rc_plugin.frames.loading import gravity_factors
from rc_plugin.frames.parts import DOFS, LoadCase, MemberLoad, NodeLoad
from rc_plugin.inelastic.secant.history import History, LimitPassed
from rc_plugin.inelastic.secant.limit_watch import Crossing, LimitWatch
from rc_plugin.inelastic.secant.marching import apply_loads, march
from rc_plugin.inelastic.secant.model import GEOMETRIES, SECOND_ORDER, Model
from rc_plugin.inelastic.secant.pieces import Piece, cut_at_loads
from rc_plugin.inelastic.secant.stepping import (
    NO_CONVERGENCE,
    Control,
    EquilibriumError,
    Step,
    Stepper,
)
from rc_plugin.sections.stressed import StressedSection

VaryingLoads = str | Mapping[str, float] | Sequence[NodeLoad | MemberLoad]
Places = Mapping[int, tuple[int, float]]  # by a section's row, its member and fraction
_GRAVITY_STEPS, _MOST_STEPS = 10, 100_000


def secant_analysis(
    frame: Frame,
    loads: VaryingLoads,
    *,
    factors: ArrayLike | None = None,
    displacements: ArrayLike | None = None,
    node: int | None = None,
    dof: str = "x",
    steps: int = 20,
    geometry: str = SECOND_ORDER,
    memory: bool = True,
    points: int = 7,
    rules: Rules | None = None,
    tension_stiffening: bool = False,
) -> History:
    """Apply gravity, then take `loads` through a path of `factors` or of `displacements`.

    `loads` is the name of a case, factors by name, or a list of loads; the frame's other cases
    are its gravity. Displacements are those of `node` and `dof`, from the gravity state. The
    path runs straight from each value to the next, and its greatest value takes `steps` steps.
    `geometry` is "second-order", "p-delta" or "linear". With `memory` the laws are cyclic;
    without it they may have `tension_stiffening`.
    A path that passes a limit strain goes on, with a warning; `limit.factor` says where.
    """
    require_type(frame, Frame, "frame")
    rules = stiffened(checked_rules(rules, Nominal()), tension_stiffening)
    if tension_stiffening and memory:
        raise InputError("has no cyclic law. Give memory=False with it.", "tension_stiffening")
    targets = _targets(factors, displacements, node, whole(steps, 1, _MOST_STEPS, "steps"))
    loaded, varying = _with_loads(frame, loads)
    model, pieces = _model(loaded, rules, geometry, memory, whole(points, 3, 10, "points"))
    growing = model.loads(varying)
    if not (growing.nodal.any() or growing.sections.any()):
        raise InputError("are zero, or go straight into the supports.", "loads")
    watched = None
    if node is not None:
        if node not in frame.nodes:
            raise InputError(f"there is no node {node}.", "node")
        watched = node, choice(dof, [DOFS[index] for index in frame.dofs], "dof")
    control = _control(model, *watched) if watched and displacements is not None else Control()

    gravity = model.loads({n: f for n, f in gravity_factors(loaded).items() if n not in varying})
    stepper = Stepper(model, model.loads({}), gravity)
    watch = LimitWatch(stepper)
    cycles, problem = apply_loads(stepper, _GRAVITY_STEPS, watch)
    if problem:
        raise _stopped_by_gravity(problem, stepper.state.factor, watch.crossing)
    stepper.hold(growing)
    places = _places(model, pieces)
    limit = _limit(watch.crossing, 0, places)

    done = [stepper.last._replace(cycles=cycles, stiffness=np.zeros(0))]
    origin, moves = control.value(stepper.state), np.diff(targets, prepend=0.0)
    for target, onwards in zip(targets, np.r_[False, moves[1:] * moves[:-1] > 0], strict=True):
        cycles, problem = march(
            stepper, control, origin + target, onwards=bool(onwards), watch=watch
        )
        limit = limit or _limit(watch.crossing, len(done), places)
        if cycles:
            done.append(stepper.last._replace(cycles=cycles, stiffness=np.zeros(0)))
        if problem:
            break
    history = _history(model, places, done, watched, limit, rules)
    if problem:
        raise _stopped(problem, history, control)
    for warning in history.warnings:
        warnings.warn(warning, stacklevel=2)
    return history


def _targets(
    factors: ArrayLike | None, displacements: ArrayLike | None, node: int | None, steps: int
) -> Floats:
    if factors is not None and displacements is not None:
        raise InputError("give either factors or displacements.")
    if displacements is not None and node is None:
        raise InputError("is needed to control displacements.", "node")
    place, given = (
        ("factors", factors) if displacements is None else ("displacements", displacements)
    )
    listed = [1.0] if given is None else [given] if np.isscalar(given) else given
    path = np.r_[0.0, checked_array(listed, (None,), place)]  # type: ignore[arg-type]
    if not path.any():
        raise InputError("need a value other than zero.", place)
    counts = np.ceil(np.abs(np.diff(path)) / np.abs(path).max() * steps * (1 - 1e-12)).astype(int)
    if counts.sum() > _MOST_STEPS:
        raise InputError(f"make more than {_MOST_STEPS} steps along this path.", "steps")
    legs = zip(path[:-1], path[1:], counts, strict=True)
    return np.concatenate([np.linspace(start, end, count + 1)[1:] for start, end, count in legs])


def _with_loads(frame: Frame, loads: VaryingLoads) -> tuple[Frame, dict[str, float]]:
    """The frame with the varying loads among its cases, and their factors."""
    if isinstance(loads, str):
        loads = {loads: 1.0}
    if isinstance(loads, Mapping):
        return frame, {
            name if name in frame.cases else choice(name, frame.cases, "loads"): finite(f, "loads")
            for name, f in loads.items()
        }
    if not isinstance(loads, list | tuple):
        raise InputError(
            "must be the name of a case, factors by name, or a list of loads.", "loads"
        )
    name = "varying"
    while name in frame.cases:
        name += "'"
    case = LoadCase(loads, factor=0.0)
    return replace(frame, cases={**frame.cases, name: case}), {name: 1.0}


def _model(
    frame: Frame, rules: Rules, geometry: str, memory: bool, points: int
) -> tuple[Model, dict[int, list[Piece]]]:
    cut, pieces = cut_at_loads(frame)
    with_laws = cache(rules.stressed)

    whole = cache(lambda: lay_out(frame))
    owners = {piece.tag: (tag, piece) for tag, own in pieces.items() for piece in own}

    def stressed(tag: int, at: float) -> StressedSection | None:
        section, (member, piece) = cut.members[tag].section, owners[tag]
        if section and section.varies:
            place = piece.start + at * (piece.end - piece.start)
            section = section_at(whole(), whole().element_index(member), place)
        return with_laws(section) if section else None

    model = Model(
        cut,
        stressed,
        points=points,
        geometry=choice(geometry, GEOMETRIES, "geometry"),
        memory=memory,
    )
    return model, pieces


def _control(model: Model, node: int, dof: str) -> Control:
    structure = model.structure
    weights = structure.constraints[[6 * structure.node_index(node) + DOFS.index(dof)]].toarray()[0]
    if not weights.any():
        raise InputError(f"node {node} is held in {dof}, so it cannot be moved.", "node")
    return Control(weights)


def _places(model: Model, pieces: Mapping[int, list[Piece]]) -> Places:
    structure, at = model.structure, model.stations.at.tolist()
    return {
        structure.element_index(piece.tag) * len(at) + index: (
            tag,
            round(piece.start + share * (piece.end - piece.start), 12),
        )
        for tag, own in pieces.items()
        for piece in own
        for index, share in enumerate(at)
    }


def _limit(crossing: Crossing | None, step: int, places: Places) -> LimitPassed | None:
    if crossing is None:
        return None
    return LimitPassed(step, *places[crossing.row], crossing.name, crossing.factor if step else 0.0)


def _history(
    model: Model,
    places: Places,
    steps: Sequence[Step],
    watched: tuple[int, str] | None,
    limit: LimitPassed | None,
    rules: Rules,
) -> History:
    structure, count, stations = model.structure, len(steps), dict[int, dict[float, int]]()
    for row, (tag, place) in places.items():
        stations.setdefault(tag, {})[place] = row
    strains = np.reshape([step.state.strains for step in steps], (count, -1, 3))
    usage = np.array([model.sections.usage(planes) for planes in strains])
    moves = structure.constraints @ np.array([step.state.displacements for step in steps]).T
    return History(
        structure,
        np.array([step.state.factor for step in steps]),
        moves.T.reshape(count, -1, 6),
        np.reshape([step.section_forces for step in steps], (count, -1, 3)),
        strains,
        usage,
        np.array([step.cycles for step in steps], dtype=np.int64),
        ReadOnlyDict({tag: ReadOnlyDict(own) for tag, own in stations.items()}),
        watched,
        limit,
        model.geometry,
        len(model.stations.at),
        rules,
    )


def _stopped_by_gravity(problem: str, share: float, crossing: Crossing | None) -> EquilibriumError:
    message = f"{problem} beyond {share:.2%} of gravity, at a load factor of 0."
    if crossing:
        message += f" A limit ({crossing.name}) is passed already at {crossing.factor:.2%}."
    return EquilibriumError(message, 0.0, problem != NO_CONVERGENCE)


def _stopped(problem: str, history: History, control: Control) -> EquilibriumError:
    factor = float(history.factors[-1])
    sentences = [f"{problem}. The last good load factor is {factor:.6g}."]
    if history.control and control.displacements is not None:
        moves = history.displacement(*history.control)
        sentences.append(f"Node {history.control[0]} had moved by {moves[-1] - moves[0]:.4g}.")
        if len(moves) == 1:
            sentences.append(f"Check that the loads move it in {history.control[1]}.")
    elif problem == NO_CONVERGENCE:
        sentences.append("If that is the peak load, control a displacement to pass it.")
    message = " ".join([*sentences, *history.warnings])
    return EquilibriumError(message, factor, problem != NO_CONVERGENCE, history)
