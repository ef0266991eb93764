"""The analyses that a standard asks for, on a built frame or an attached model."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.checks.storeys import Sway, sways
from rc_plugin.errors import InputError
from rc_plugin.frames.anatomy.plan import plan_angle
from rc_plugin.frames.frame import Frame
from rc_plugin.frames.load_domains import Case
from rc_plugin.frames.loading import lumped_loads
from rc_plugin.frames.response import Action, Response
from rc_plugin.frames.solver import SolverModel
from rc_plugin.frames.states import States
from rc_plugin.frames.turning import Turned, can_turn
from rc_plugin.progress import Progress
from rc_plugin.sections.section import Section
from rc_plugin.seismic.combination import AXES
from rc_plugin.standards.building import Shaking
from rc_plugin.standards.loads import DEAD, LIVE, USUAL_LIVE_SHARE, Loads, kind_of, named_kinds
from rc_plugin.standards.modelling import (
    built_for,
    excess_stiffness,
    own_stiffness,
    stiffness_assumption,
)
from rc_plugin.standards.roles import Wishes
from rc_plugin.standards.skeleton import Skeleton
from rc_plugin.standards.standard import Standard
from rc_plugin.standards.survey import Survey
from rc_plugin.standards.unusual import buried_storeys
from rc_plugin.units import g
from rc_plugin.wording import joined

_MASS_TOLERANCE, _MOST_MODES = 0.05, 200
_GREATEST_FACTOR = 1.75  # on a load: beyond that of any combination
_UNAPPLIED = "was never applied"  # in the model's warnings; the combinations apply those loads


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """All that stays as it is when only bars and hoops change."""

    skeleton: Skeleton
    shaking: Shaking
    sways: Sequence[Sway]
    seismic_gravity: Mapping[str, States]  # by the name of each combination
    gravity: Response | None
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    gaps: tuple[str, ...]

    def with_sections(self, sections: Mapping[Any, Section]) -> "Analysis":
        structure = self.skeleton.structure.with_sections(sections)
        return replace(self, skeleton=replace(self.skeleton, structure=structure))


def analyse(
    model: Any, standard: Standard, wishes: Wishes, dead: Any, live: Any, progress: Progress
) -> Analysis:
    """`model` is a frame, or a model that was built or attached."""
    frame = model if isinstance(model, Frame) else model.frame
    kinds: dict[str, str] = {}
    assumptions, warnings = list[str](), list[str]()
    if frame is not None:
        kinds = {name: kind for name, case in frame.cases.items() if (kind := kind_of(name, case))}
        kinds |= named_kinds(frame.cases, dead, live)
        progress("Building the model and applying gravity")
        model = built_for(standard, model, frame, kinds)
        assumptions.append(stiffness_assumption(frame, standard))
        warnings += own_stiffness(frame, standard)
    progress("Finding the modes")
    with model._read_once():
        solver, gravity, cases, notes = model.static_cases()
        modal = _modes(model, standard, solver.structure.level_axes)
    notes = list(dict.fromkeys((*notes, *modal.warnings)))
    if frame is None:
        kinds = named_kinds(cases, dead, live)
        assumptions.append("Stiffness and mass are those of the attached model.")
        warnings += excess_stiffness(modal.structure, standard)
    lasting = {name: _lasting_share(frame, name, cases[name]) for name in kinds}

    progress("Combining the loads")
    gaps = list(_unknown_loads(cases, kinds, is_attached=frame is None))
    seismic, combined = {"gravity as modelled + E": gravity}, None
    if DEAD in kinds.values():
        loads = Loads.solved(solver, gravity, cases, kinds, lasting)
        seismic = {own.name: loads.under(own) for own in standard.seismic_combinations}
        modal = replace(modal, gravity=loads.under(standard.standing_loads))
        action: Action = loads.action(standard.gravity_combinations)
        combined = Response(modal.structure, gravity, (action,))
        assumptions += _load_assumptions(standard, kinds, lasting)
        warnings += _load_warnings(cases, kinds)
        # The standard has set the share of a built frame's live load, or its user has.
        weighed = {name: kind for name, kind in kinds.items() if frame is None or kind == DEAD}
        gaps += [
            *_scaled_loads(cases, kinds),
            *_missing_mass(modal, standard, cases, weighed, lasting),
        ]
        notes = [note for note in notes if _UNAPPLIED not in note]
    pushed: Any = solver
    if angle := plan_angle(modal.structure):
        askew = f"The building lies {math.degrees(angle):.1f}° from the global axes."
        if can_turn(modal.structure):
            pushed = Turned(solver, angle)
            modal = pushed.response(modal)
            combined = combined and pushed.response(combined, modal.structure)
            seismic = {name: pushed.states(own) for name, own in seismic.items()}
            assumptions.append(f"{askew} The directions of these results are its own.")
        else:
            warnings.append(f"{askew} Drift and θ along those may be less than along its own.")
    skeleton = Skeleton(modal.structure, wishes.roles(modal.structure, frame))
    survey = Survey(modal, skeleton, pushed, tuple(notes))
    if buried := buried_storeys(survey):
        skeleton = replace(skeleton, buried=buried)
        survey = replace(survey, skeleton=skeleton)
        assumptions.append(
            f"Up to floor {buried} the building barely sways, and is taken as a rigid basement. "
            "Its height, system, regularity and base hinges count from there."
        )
    shaking = standard.shaking(survey)
    return Analysis(
        skeleton=skeleton,
        shaking=shaking,
        sways=sways(shaking.drifts),
        seismic_gravity=seismic,
        gravity=combined,
        assumptions=(*shaking.assumptions, *assumptions),
        warnings=(*shaking.forces.warnings, *shaking.warnings, *warnings),
        gaps=(*gaps, *shaking.gaps, *_short_of_mass(modal, standard)),
    )


def _modes(model: SolverModel, standard: Standard, axes: list[int]) -> Response:
    """Enough for the standard's share of the mass along each level axis, if there are so many."""
    spectra = {AXES[axis]: standard.spectrum for axis in axes}
    modal, count = model.response_spectrum(**spectra), 0
    while count < len(modal.periods) < _MOST_MODES and _short_axes(modal, standard):
        count = len(modal.periods)
        modal = model.response_spectrum(**spectra, modes=2 * count + 2, missing_mass=True)
    assert modal.modes is not None
    if not modal.modes.free_mass[axes].any():
        raise InputError("the model has no mass that can sway. Give it masses.")
    return modal


def _short_axes(modal: Response, standard: Standard) -> list[str]:
    assert modal.modes is not None
    axes = [AXES[axis] for axis in modal.structure.level_axes if modal.modes.free_mass[axis] > 0]
    return [axis for axis in axes if modal.mass_ratios[axis] < standard.mass_share]


def _short_of_mass(modal: Response, standard: Standard) -> Iterator[str]:
    for axis in _short_axes(modal, standard):
        yield (
            f"The earthquake on {standard.mass_share:.0%} of the mass along {axis}: "
            f"{len(modal.periods)} modes move only {modal.mass_ratios[axis]:.0%}."
        )


def _lasting_share(frame: Frame | None, name: str, case: Case) -> float:
    if frame is not None:
        return frame.cases[name].factor
    return case.in_gravity if 0 < case.in_gravity < 1 else USUAL_LIVE_SHARE


def _unknown_loads(
    cases: Mapping[str, Case], kinds: Mapping[str, str], *, is_attached: bool
) -> Iterator[str]:
    how = "Give dead=[pattern tags] and live=[pattern tags]."
    how = how if is_attached else 'Give each case its kind, "dead" or "live".'
    if DEAD not in kinds.values():
        yield f"The load combinations, since the dead and live loads are unknown. {how}"
    elif acting := [name for name, case in cases.items() if case.in_gravity and name not in kinds]:
        yield f"The factors on loads {joined(acting)}, which are neither dead nor live. {how}"


def _scaled_loads(cases: Mapping[str, Case], kinds: Mapping[str, str]) -> Iterator[str]:
    for name in (name for name in kinds if cases[name].in_gravity > _GREATEST_FACTOR):
        yield (
            f"The whole of load {name}: it stands at a factor of {cases[name].in_gravity:g}, and "
            "the combinations take it as it is written. Write its true values."
        )


def _load_assumptions(
    standard: Standard, kinds: Mapping[str, str], lasting: Mapping[str, float]
) -> Iterator[str]:
    dead, live = ([name for name in kinds if kinds[name] == kind] for kind in (DEAD, LIVE))
    shares = [f"{name} (lasting share {lasting[name]:g})" for name in live]
    yield f"Dead loads: {joined(dead)}. Live loads: {joined(shares) or 'none'}."
    for situation, combinations in (
        ("Gravity, with live load by spans", standard.gravity_combinations),
        ("Earthquake", standard.seismic_combinations),
    ):
        yield f"{situation}: {'; '.join(own.name for own in combinations)}."


def _load_warnings(cases: Mapping[str, Case], kinds: Mapping[str, str]) -> Iterator[str]:
    live = [cases[name].loading for name, kind in kinds.items() if kind == LIVE]
    if not any(own.nodal.any() or own.spans.intensities.any() for own in live):
        yield "The model has no live load."
    elif not any(len(own.spans.elements) for own in live):
        yield "The live load acts at nodes alone, so it bends no span and is not patterned."
    for name in (name for name, kind in kinds.items() if kind == DEAD):
        if 1 < (factor := cases[name].in_gravity) <= _GREATEST_FACTOR:
            yield f"The standard's factors on dead load {name} replace its own {factor:g}."
    if idle := [name for name, case in cases.items() if not case.in_gravity and name not in kinds]:
        yield f"These loads are neither dead nor live, and are in no combination: {joined(idle)}."


def _missing_mass(
    modal: Response,
    standard: Standard,
    cases: Mapping[str, Case],
    kinds: Mapping[str, str],
    lasting: Mapping[str, float],
) -> Iterator[str]:
    """A model may have a mass of its own, which must then be the standard's at least."""
    structure, weights = modal.structure, np.zeros(len(modal.structure.node_tags))
    for name, kind in kinds.items():
        live = lasting[name] if standard.live_in_mass is None else standard.live_in_mass
        nodal: Floats = lumped_loads(structure, cases[name].loading)[:, structure.vertical]
        weights -= nodal * (1.0 if kind == DEAD else live)
    assert modal.modes is not None
    for axis in structure.level_axes:
        needed, found = weights @ structure.moves[:, axis] / g, modal.modes.free_mass[axis]
        if found < (1 - _MASS_TOLERANCE) * needed:
            yield (
                f"The earthquake on the whole mass: along {AXES[axis]} the model has only "
                f"{found / needed:.0%} of the mass that its loads make. Give it that mass."
            )
