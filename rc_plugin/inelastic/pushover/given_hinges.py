"""A user's own hinges, shear springs and struts along a push, judged by their backbones.

The first limit state is a hinge's yield, the last its loss of a fifth of its strength, and the
second three quarters of that rotation, as in EN 1998-3, A.3.2.3.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from rc_plugin.codes.ec8_3 import SIGNIFICANT_DAMAGE_SHARE
from rc_plugin.frames.anatomy.anatomy import anatomy_of
from rc_plugin.frames.backbones import HINGE, SHEAR_SPRING, STRUT, Backbone
from rc_plugin.frames.push import Push
from rc_plugin.inelastic.pushover.events import CAPPING, HINGE_FAILURE, SHEAR_FAILURE
from rc_plugin.inelastic.pushover.strains import YIELD
from rc_plugin.inelastic.pushover.struts import STRUT_FAILURE
from rc_plugin.inelastic.pushover.usage import Usage, at_steps
from rc_plugin.wording import tag_ranges

HINGE_ROTATION = "hinge rotation"
_EVENTS = {
    YIELD: (HINGE, "yielding"),
    CAPPING: (HINGE, "capping"),
    HINGE_FAILURE: (HINGE, "ultimate"),
    SHEAR_FAILURE: (SHEAR_SPRING, "capping"),
    STRUT_FAILURE: (STRUT, "capping"),
}
# The point of a hinge's backbone and the share of it, from the first limit state to the last.
_LIMITS = ("yielding", 1.0), ("ultimate", SIGNIFICANT_DAMAGE_SHARE), ("ultimate", 1.0)


class HingeState(NamedTuple):
    """A hinge's worst rotation so far, and its backbone in that sense; None for what it lacks."""

    spring: int
    member: int  # the spring's own tag, if it is a joint's
    at: float
    rotation: float
    yield_rotation: float | None
    capping_rotation: float | None
    ultimate_rotation: float | None
    yield_moment: float | None


class _Criterion(NamedTuple):
    role: str
    point: str
    share: float = 1.0


def backbone_usage(push: Push, role: str, point: str, share: float = 1.0) -> Usage:
    """The deformation of each backbone with a role, over a share of one of its points."""
    own, moved = _having(push, role), push.states.displacements
    demands = np.zeros((len(moved), len(own)))
    ratios = demands.copy()
    for at, backbone in enumerate(own):
        deformations = backbone.deformations(moved)
        demands[:, at] = np.abs(deformations)
        ratios[:, at] = demands[:, at] / (share * backbone.limits(deformations, point))
    elements = np.array([backbone.element for backbone in own], dtype=np.int64)
    return Usage(elements, np.array([backbone.at for backbone in own]), demands, ratios)


def with_given_events(push: Push, usages: Mapping[str, Usage]) -> dict[str, Usage]:
    """Usages by the kind of their event, joined by those of the backbones."""
    steps, joined = len(push.states), dict(usages)
    for kind, point in _EVENTS.items():
        known = [usages[kind]] if kind in usages else []
        joined[kind] = Usage.joined([*known, backbone_usage(push, *point)], steps)
    return joined


def backbone_criteria(push: Push, order: int) -> dict[str, _Criterion]:
    """Those of the limit state with this number from zero, by the cause that each would give."""
    criteria = {
        HINGE_ROTATION: _Criterion(HINGE, *_LIMITS[order]),
        SHEAR_SPRING: _Criterion(SHEAR_SPRING, "capping"),
    }
    if not order:
        criteria[STRUT] = _Criterion(STRUT, "capping")
    return {cause: own for cause, own in criteria.items() if _having(push, own.role)}


def hinge_states(push: Push, position: float) -> tuple[HingeState, ...]:
    """Each hinge where it has come furthest beyond its yield, up to a step with its fraction."""
    hinges, tags = _having(push, HINGE), push.structure.element_tags.tolist()
    if not hinges:
        return ()
    positions = backbone_usage(push, HINGE, "yielding").worst_positions(position)
    turned = np.column_stack([hinge.deformations(push.states.displacements) for hinge in hinges])
    states = []
    for hinge, rotation in zip(hinges, at_steps(turned, positions).tolist(), strict=True):
        branch = hinge.positive if rotation > 0 else hinge.negative
        points = [value if np.isfinite(value) else None for value in branch[:4]]
        states.append(
            HingeState._make([hinge.tag, tags[hinge.element], hinge.at, abs(rotation), *points])
        )
    return tuple(states)


def covered_elements(push: Push) -> set[int]:
    """Those of the members that a hinge, or their own backbone as a strut, speaks for."""
    anatomy = anatomy_of(push.structure)
    served = [own.element for own in push.backbones if own.role != SHEAR_SPRING]
    members = {member for member in anatomy.member_of[served].tolist() if member >= 0}
    return {element for member in members for element in anatomy.members[member].elements}


def endless_hinges(push: Push, order: int, hinges: Sequence[HingeState]) -> list[int]:
    """The members without a section whose hinges have yielded, and can never reach this state."""
    return [
        hinge.member
        for hinge in (hinges if order else ())
        if hinge.ultimate_rotation is None
        and hinge.rotation > (hinge.yield_rotation or np.inf)
        and hinge.member not in push.structure.sections
    ]


def given_warnings(push: Push, hinges: Mapping[str, Sequence[HingeState]]) -> Iterator[str]:
    """`hinges` are those at each required limit state that a hinge's failure would set."""
    for name, own in hinges.items():
        if endless := endless_hinges(push, 1, own):
            yield (
                f"The hinges of {tag_ranges(endless)} have yielded at {name}, and their backbones "
                "never fall, so nothing tells when they fail. Give them a capping point, or give "
                "their members a section."
            )
    if struts := [backbone.tag for backbone in _having(push, STRUT)]:
        yield (
            f"Element {tag_ranges(struts, most=12)} is taken as the strut of an infill, whose "
            "failure sets only the first limit state. If it is a brace, give it its section."
        )


def _having(push: Push, role: str) -> list[Backbone]:
    return [backbone for backbone in push.backbones if backbone.role == role]
