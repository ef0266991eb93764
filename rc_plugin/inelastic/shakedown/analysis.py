"""The shakedown analysis of a structure, stage by stage where it has fuses."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from rc_plugin.capacity.rules import EC2, Rules, checked_rules
from rc_plugin.checks.factors import GRAVITY
from rc_plugin.checks.options import CheckOptions
from rc_plugin.checks.torsion import with_accidental_torsion
from rc_plugin.errors import (
    CapacityExceededError,
    InputError,
    MechanismError,
    between,
    choice,
    require_type,
)
from rc_plugin.frames.response import Response
from rc_plugin.frames.stability import require_stable
from rc_plugin.inelastic.shakedown.fuses import require_repeatable, without
from rc_plugin.inelastic.shakedown.limits import require_strengths
from rc_plugin.inelastic.shakedown.options import (
    SCALES,
    Members,
    Options,
    axial_limits_by_member,
    plastic_moments_by_member,
    select,
)
from rc_plugin.inelastic.shakedown.results import (
    MECHANISM,
    CriticalSection,
    Shakedown,
    Stage,
)
from rc_plugin.inelastic.shakedown.stage import StageAnalysis
from rc_plugin.progress import Progress, silent
from rc_plugin.wording import listing


def shakedown(
    response: Response,
    *,
    rules: Rules | None = None,
    scale: str = "variable",
    plastic_moments: Mapping[Any, float | Sequence[float]] | None = None,
    axial_limits: Mapping[Any, float | Sequence[float]] | None = None,
    idealised: bool = False,
    brittle: Members = (),
    brittle_axial: bool = False,
    plastic: Members = (),
    fuses: Members = (),
    redistribution: float | None = None,
    tolerance: float = 0.005,
    accidental_torsion: bool | float = False,
    cot_theta: float = CheckOptions.cot_theta,
    buckling_length: float = CheckOptions.buckling_length,
    buckling_curve: str = CheckOptions.buckling_curve,
    progress: Progress = silent,
) -> Shakedown:
    """The greatest factor on the loads at which yielding comes to an end. Default rules: EC2().

    The factor scales the variable actions, or with `scale="all"` gravity too. Members are named
    by tag, name, section name or kind. `plastic_moments` gives them one moment or (sagging,
    hogging[, lateral]) in place of their section's surface, and `axial_limits` one force or
    (tension, compression). `idealised` takes each section's equal-area plastic moments instead.

    Braces are brittle unless listed in `plastic`, and other members plastic unless in `brittle`.
    With `brittle_axial`, no beam or column takes a residual axial force. `fuses` are brittle and
    drop out when they fail. `redistribution` is the greatest share of its elastic moment that a
    section may shed. The bounds meet within `tolerance`, or else a warning says how far they
    stayed apart. The remaining options are those of `check`.
    """
    require_type(response, Response, "response")
    structure = response.structure
    options = Options(
        rules=checked_rules(rules, EC2()),
        scale=choice(scale, SCALES, "scale"),
        idealised=bool(idealised),
        brittle_axial=bool(brittle_axial),
        redistribution=None
        if redistribution is None
        else between(redistribution, 0, 1, "redistribution"),
        tolerance=between(tolerance, 0.001, 0.2, "tolerance"),
        resistances=CheckOptions(
            cot_theta=cot_theta, buckling_length=buckling_length, buckling_curve=buckling_curve
        ),
        plastic_moments=plastic_moments_by_member(structure, plastic_moments),
        axial_limits=axial_limits_by_member(structure, axial_limits),
        brittle=select(structure, brittle, "brittle"),
        plastic=select(structure, plastic, "plastic"),
        fuses=select(structure, fuses, "fuses"),
    )
    require_strengths(structure, options)
    if not structure.foreign:
        require_stable(structure)
    if accidental_torsion:
        response = with_accidental_torsion(response, accidental_torsion)
    if options.fuses:
        return _in_stages(response, options, progress)
    result = StageAnalysis(response, options, progress).solve()
    return replace(result, stages=(_stage(result, (), ()),))


def _in_stages(whole: Response, options: Options, progress: Progress) -> Shakedown:
    """Drop the fuses that fail until something else governs. The strongest stage counts."""
    require_repeatable(whole)
    structure, results, stages, notes = whole.structure, [], list[Stage](), []
    fuses, dropped = set(structure.element_tags[list(options.fuses)].tolist()), tuple[int, ...]()
    while True:
        gone = listing([structure.name(tag) for tag in dropped])
        try:
            elements = [structure.element_index(tag) for tag in dropped]
            response = without(whole, elements) if dropped else whole
            analysis = StageAnalysis(response, options, progress)
            if failing := _fuses_among(analysis.broken_by_gravity(), fuses):
                periods = tuple(response.periods.tolist())
                stages.append(Stage(dropped, 0.0, 0.0, 0.0, GRAVITY, failing, periods))
            else:
                results.append(analysis.solve())
                failing = _fuses_among(results[-1].governing, fuses)
                stages.append(_stage(results[-1], dropped, failing))
        except InputError as error:
            cause = f"without {gone}, {error.cause}" if dropped else error.cause
            if not results or not isinstance(error, MechanismError | CapacityExceededError):
                raise type(error)(cause, error.place) from None
            mode = MECHANISM if isinstance(error, MechanismError) else GRAVITY
            stages.append(Stage(dropped, 0.0, 0.0, 0.0, mode, (), ()))
            notes.append(cause[0].upper() + cause[1:])
            break
        if not failing:
            break
        dropped += failing
    best = max(results, key=lambda result: result.factor)
    if lost := next(stage.dropped for stage in stages if stage.factor == best.factor):
        notes.append(
            f"The factor is reached only after {listing([structure.name(t) for t in lost])} have "
            "failed. The shock of their failure is not considered."
        )
    return replace(
        best,
        elastic_factor=stages[0].elastic_factor,
        upper_bound=max(stage.upper_bound for stage in stages),
        stages=tuple(stages),
        warnings=(*best.warnings, *notes),
    )


def _fuses_among(sections: Sequence[CriticalSection], fuses: set[int]) -> tuple[int, ...]:
    """The fuses that fail, unless something else fails with them."""
    tags = {section.tag for section in sections}
    return tuple(sorted(tags)) if tags <= fuses else ()


def _stage(result: Shakedown, dropped: tuple[int, ...], failing: tuple[int, ...]) -> Stage:
    factors = result.factor, result.elastic_factor, result.upper_bound
    return Stage(dropped, *factors, result.mode, failing, tuple(result.response.periods.tolist()))
