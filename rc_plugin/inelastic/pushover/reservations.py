"""Where an assessment may be unsafe: what nobody has said, and where its formulas are worst."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from rc_plugin.codes import ec8_3
from rc_plugin.ductility.members import axial_ratio, is_reinforced_concrete, lap_share
from rc_plugin.frames.push import AS_GIVEN, Push
from rc_plugin.frames.structure import AXIAL, WALL
from rc_plugin.inelastic.pushover.capacities import Criteria
from rc_plugin.inelastic.pushover.coefficients import Coefficients, is_unstable
from rc_plugin.inelastic.pushover.eurocode import Eurocode
from rc_plugin.inelastic.pushover.limit_states import LimitState
from rc_plugin.inelastic.pushover.target import N2
from rc_plugin.inelastic.pushover.usage import Usage
from rc_plugin.sections.section import Section
from rc_plugin.sections.webs import is_round
from rc_plugin.units import MPa
from rc_plugin.wording import listing, tag_ranges

_MILD_STEEL = 300 * MPa  # bars up to this strength were seldom ribbed
# Beyond these, near collapse is most often unsafe in column tests.
_HIGH_AXIAL_RATIO, _STRONG_HOOPS = 0.5, 700 * MPa


def labels_of(push: Push, test: Callable[[Section], object]) -> str:
    """The concrete sections that pass a test, by name; empty if none does."""
    sections = {(section, section.label) for section in push.structure.sections.values()}
    return listing(
        sorted({label for own, label in sections if is_reinforced_concrete(own) and test(own)})
    )


def uncovered_walls(push: Push, criteria: Criteria) -> list[int]:
    """The tags of walls under a standard whose tables for them are not here."""
    if isinstance(criteria, Eurocode):
        return []
    structure, walls = push.structure, []
    for tag, section in structure.sections.items():
        element, (b, h) = structure.element_index(tag), sorted((section.width, section.height))
        is_oblong = structure.stands[element] and h >= ec8_3.WALL_ASPECT * b
        if structure.kinds[element] == WALL or section.legs or is_oblong:
            walls.append(tag)
    return walls


def reservations(
    push: Push, criteria: Criteria, states: Sequence[tuple[LimitState, N2 | Coefficients]]
) -> Iterator[str]:
    yield from _of_details(push, criteria)
    if isinstance(criteria, Eurocode):
        yield from _of_eurocode(push, max(state.checked_at for state, _ in states))
    else:
        yield from _of_asce(push, criteria)
    for state, system in states:
        if isinstance(system, Coefficients) and is_unstable(push, system, state.scale):
            yield (
                f"At {state.name} the strength ratio may pass μmax (7-32), beyond which ASCE 41 "
                "asks for a dynamic analysis."
            )


def sheared_by_infills(push: Push, shear: Usage, reach: float) -> list[str]:
    """A strut runs from joint to joint, but real masonry bears on the ends of the columns, which
    must take its level force (EN 1998-1, 5.9(4))."""
    structure, steps = push.structure, int(np.searchsorted(push.displacement, reach)) + 1
    ratios, tags = shear.ratios[:steps], set()
    with np.errstate(divide="ignore", invalid="ignore"):
        resistances = np.where(ratios > 0, shear.demands[:steps] / ratios, np.inf).min(axis=0)
    nodes = structure.ends[shear.elements, shear.at.astype(np.int64)]
    for strut in push.infills:
        element = structure.element_index(strut.tag)
        level = np.linalg.norm(structure.axes[element, 0, structure.level_axes])
        force = -push.states.basic_forces[:steps, element, AXIAL].min() * level
        foot, head = structure.ends[element]
        touched = ((nodes == foot) & (shear.at == 0)) | ((nodes == head) & (shear.at == 1))
        weak = touched & structure.stands[shear.elements] & (resistances < force)
        tags |= set(structure.element_tags[shear.elements[weak]].tolist())
    text = (
        "Infills push on the ends of the columns {} with more than their shear resistance. The "
        "verdict leaves that out: check those ends, or part them from the masonry."
    )
    return [text.format(listing([structure.name(tag) for tag in sorted(tags)]))] if tags else []


def _of_details(push: Push, criteria: Criteria) -> Iterator[str]:
    def is_mild(section: Section) -> bool:
        return bool(section.steel and section.steel.yield_strength <= _MILD_STEEL)

    if mild := labels_of(push, lambda s: s.details.smooth_bars is None and is_mild(s)):
        yield (
            f"The bars of {mild} are taken as ribbed, but steel as mild as theirs usually came as "
            "smooth bars, which slip more and fail sooner. Say which with smooth_bars."
        )
    if not (criteria.knowledge.seismic_detailing or push.struts or push.members == AS_GIVEN):
        yield (
            "The frame is bare. Masonry infills can make a soft storey or break columns in shear: "
            "if the building has them, give its infills."
        )
    if short := labels_of(push, lambda s: lap_share(s, push.rules) < 1):
        model = " Your model's strength is not reduced for it." if push.members == AS_GIVEN else ""
        yield f"The laps of {short} are too short for their bars to yield.{model}"
    if hookless := labels_of(
        push, lambda s: s.details.smooth_bars and lap_share(s, push.rules) < 1
    ):
        yield f"No test covers smooth bars lapped by under 15 diameters, as in {hookless}."


def _of_eurocode(push: Push, reach: float) -> Iterator[str]:
    structure = push.structure
    if labels_of(push, lambda section: is_round(section.outline)):
        yield "The rotations of EN 1998-3 are for rectangles, and serve here for circles."
    least = push.states.basic_forces[push.displacement <= reach][..., AXIAL].min(axis=0)
    squeezed = [
        tag
        for tag, section in structure.sections.items()
        for element in [structure.element_index(tag)]
        if structure.bends[element]
        and is_reinforced_concrete(section)
        and axial_ratio(section, push.rules, least[element]) > _HIGH_AXIAL_RATIO
    ]
    unsafe = "In tests of such columns, near collapse is unsafe more often than elsewhere."
    if squeezed:
        members = tag_ranges(squeezed)
        yield f"The axial ratio passes {_HIGH_AXIAL_RATIO} in members {members}. {unsafe}"
    if strong := labels_of(
        push, lambda s: s.hoops and s.hoops.material.yield_strength > _STRONG_HOOPS
    ):
        yield f"The hoops of {strong} are stronger than {_STRONG_HOOPS / MPa:g} MPa. {unsafe}"


def _of_asce(push: Push, criteria: Criteria) -> Iterator[str]:
    if walls := uncovered_walls(push, criteria):
        yield (
            f"The walls {tag_ranges(walls)} are judged as columns, not by the tables of ASCE 41 "
            'for walls, so no limit state can be said to hold. code = "EC8" covers walls.'
        )
    if wrapped := labels_of(push, lambda section: section.details.wrap):
        yield f"ASCE 41 has no criteria for wraps, so those of {wrapped} count only in the curve."
