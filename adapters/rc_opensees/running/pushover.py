"""The pushover of a model."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any

from rc_opensees.engine import quietly
from rc_opensees.reading.assumptions import mass_notes
from rc_opensees.reading.structure import Labels, read_structure
from rc_opensees.running.analysis import require_steps
from rc_opensees.running.domain import InDomain
from rc_opensees.running.free_floors import FREED, TIES, floors_freed
from rc_opensees.running.push_plans import Plan, Request, plan_as_given, plan_nonlinear
from rc_opensees.running.push_recording import Recorder
from rc_opensees.running.push_running import Course, Curve, run_push
from rc_plugin.arrays import Floats
from rc_plugin.capacity.rules import Nominal, Rules
from rc_plugin.ductility.members import FLEXURE_ALONE, Modelling
from rc_plugin.errors import InputError, between, choice, whole
from rc_plugin.frames import lateral
from rc_plugin.frames.infills import LEFT_OUT
from rc_plugin.frames.push import AS_GIVEN, FIBER, MEMBER_MODELS
from rc_plugin.inelastic.pushover.result import Pushover
from rc_plugin.progress import Progress, silent

DEFAULT_RULES = Nominal(concrete_law="mander", hardening=True)


class Pushing(InDomain):
    _rules: Rules | None = None  # of a frame that was built with fiber members

    def pushover(
        self,
        direction: str | float = "x",
        *,
        node: int | None = None,
        target: float | None = None,
        pattern: str | Mapping[int, float] | None = None,
        members: str | None = None,
        rules: Rules | None = None,
        p_delta: bool | None = None,
        eccentricity: float = 0.0,
        steps: int | None = 100,
        strength_loss: float = 0.2,
        bar_slip: bool | None = None,
        shear_deformation: bool | None = None,
        regularised: bool | None = None,
        cycling_limit: bool | None = None,
        ties: str = FREED,
        until: Callable[[Pushover], bool] | None = None,
        progress: Progress = silent,
    ) -> Pushover:
        """Push `node` to the displacement `target` (m), or until `strength_loss` is reached.

        `direction` is "x", "-x", "y", "-y" or an angle in plan. `pattern` is "modal", "uniform",
        "triangular" or {node: force}. A built frame gets "fiber" or "lumped" `members` with
        P-Delta, bar slip, shear deformation, regularised hinges and a limit for cycling, and is
        left as it was. An attached model is pushed as it is, and stays pushed; only its floor
        `ties` are "freed" for fiber beams to lengthen, unless "kept". `until` is given the push
        after each step, and ends it by returning True.
        """
        modelling = {
            "bar_slip": bar_slip,
            "shear_deformation": shear_deformation,
            "regularised": regularised,
            "cycling_limit": cycling_limit,
        }
        said = {key: value for key, value in modelling.items() if value is not None}
        request = Request(
            direction=direction,
            node=node,
            target=target,
            pattern=pattern,
            members=self._member_model(members, p_delta=p_delta, **said),
            rules=_checked_rules(rules or (None if self._rules == Nominal() else self._rules)),
            p_delta=p_delta is not False,
            eccentricity=between(eccentricity, -0.5, 0.5, "eccentricity"),
            steps=None if steps is None else whole(steps, 1, 10_000, "steps"),
            strength_loss=between(strength_loss, 0.01, 1.0, "strength_loss"),
            modelling=Modelling(**said) if self.frame else FLEXURE_ALONE,
            ties=choice(ties, TIES, "ties"),
            until=until,
        )
        first = self._push(request, progress)
        if first.complete or self.frame is None:
            return first
        # A built frame can start afresh, and other steps seldom meet the same hard point.
        second = self._push(request._replace(steps=2 * (request.steps or 50) + 1), progress)
        return second if second.complete else first

    def _push(self, request: Request, progress: Progress) -> Pushover:
        with quietly() as ops:
            labels = self._before_push(ops)
            with self._pushable(ops, labels, request) as plan:
                pushed, course, units = plan.structure, plan.course, labels.units
                forces, warnings = plan.forces.forces, labels.warnings
                loads = lateral.nodal_loads(pushed, course.direction, forces, request.eccentricity)
                recorder = Recorder(ops, pushed, units, trusted=request.members != AS_GIVEN)
                result, until = partial(_result, request, plan, recorder, warnings), request.until
                is_decided = None if until is None else lambda curve: until(result(curve))
                curve = run_push(ops, pushed, units, course, loads, recorder, progress, is_decided)
                return result(curve)

    def _member_model(self, members: str | None, **others: bool | None) -> str:
        if self.frame is not None:
            return choice(members or FIBER, MEMBER_MODELS, "members")
        for name, value in {"members": members, **others}.items():
            if value is not None:
                raise InputError("is for built frames: an attached model is pushed as it is.", name)
        return AS_GIVEN

    def _before_push(self, ops: Any) -> Labels:
        """Activate the model that gives the modes."""
        return self._activate(ops)

    @contextmanager
    def _pushable(self, ops: Any, labels: Labels, request: Request) -> Iterator[Plan]:
        """The structure to push, under gravity. A built frame is afterwards put back."""
        structure = read_structure(ops, labels)
        if self.frame is None:
            require_steps(structure)
            plan = plan_as_given(ops, structure, labels, request)
            with floors_freed(ops, structure, labels.units, request.ties) as notes:
                yield plan._replace(notes=mass_notes(structure) + notes)
            return
        try:
            yield plan_nonlinear(ops, self.frame, structure, request)
        finally:
            ops.wipe()
        self._activate(ops)


def _result(
    request: Request, plan: Plan, recorder: Recorder, warnings: tuple[str, ...], curve: Curve
) -> Pushover:
    structure, course, states = plan.structure, plan.course, recorder.states
    shape = plan.forces.shape
    return Pushover(
        **curve._asdict(),
        direction=lateral.push_direction(structure, request.direction)[0],
        pattern=plan.forces.name,
        node=int(structure.node_tags[course.control]),
        members=request.members,
        p_delta=bool(structure.p_delta) if request.members == AS_GIVEN else request.p_delta,
        rules=request.rules,
        modelling=request.modelling,
        strength_loss=course.strength_loss,
        eccentricity=request.eccentricity,
        structure=structure,
        vector=course.direction,
        shape=_first_shape(states.displacements, course) if shape is None else shape,
        states=states,
        stations=recorder.stations,
        strains=recorder.strains,
        displacement_based=recorder.displacement_based,
        struts=course.struts,
        infills=plan.infills,
        backbones=plan.backbones,
        warnings=(*(text for text in warnings if text != LEFT_OUT), *plan.notes),
    )


def _checked_rules(rules: Rules | None) -> Rules:
    if rules is None:
        return DEFAULT_RULES
    has_curves = isinstance(rules, Rules) and rules.with_eurocode_curve() == rules
    if not has_curves or rules.reduction.compression != 1:
        raise InputError(
            "a pushover needs whole stress-strain curves, with no stress block and no factor on "
            "the resistance. Use Nominal(), Expected() or EC2().",
            "rules",
        )
    return rules


def _first_shape(displacements: Floats, course: Course) -> Floats:
    """Forces that do not follow the masses take the shape of their own first step."""
    moved = (displacements[:2][-1] - displacements[0])[:, :3] @ course.direction
    return moved / (moved[course.control] or 1.0)
