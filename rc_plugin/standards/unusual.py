"""What a building may have that the rules for a plain frame do not foresee."""

from collections.abc import Iterator

import numpy as np

from rc_plugin.arrays import Flags, Floats
from rc_plugin.checks.findings import Omission
from rc_plugin.frames.structure import BEAM, WALL
from rc_plugin.standards import regularity
from rc_plugin.standards.member_rows import Ends
from rc_plugin.standards.survey import Survey
from rc_plugin.wording import listing

_RIGID = 0.05  # a storey's drift, over the least of those above it
_LONG_SPAN, _LONG_CANTILEVER = 20.0, 5.0  # m


def buried_storeys(survey: Survey) -> int:
    """How many of the lowest make a rigid basement, on which the building stands."""
    count = len(survey.storeys)
    if count < 2:
        return 0
    drifts = np.array([regularity.storey_drifts(survey, axis)[0] for axis in survey.axes])
    is_still = np.all([survey.floor_masses(axis) == 0 for axis in survey.axes], axis=0)
    return max(
        (
            number
            for number in range(1, count)
            if 2 * number <= count or is_still[:number].all()
            if (drifts[:, :number].max(axis=1) < _RIGID * drifts[:, number:].min(axis=1)).all()
        ),
        default=0,
    )


def area_ratios(survey: Survey, axis: int) -> Floats:
    """By storey: the area of its columns, and of its walls along an axis, over that of the next.
    It is 1 in a basement and at the top."""
    structure, areas = survey.structure, []
    for storey in survey.storeys:
        own = storey.crossing(structure)
        areas.append(sum(_area(survey, element, axis) for element in own.tolist()))
    ratios = np.append(np.array(areas[:-1]) / np.maximum(areas[1:], 1e-9), 1.0)
    is_known = not (structure.unchecked and survey.skeleton.anatomy.hubs.walled.any())
    ratios[: survey.skeleton.buried] = 1.0
    return np.where(is_known & (ratios > 0), ratios, 1.0)


def shaken_upright(survey: Survey) -> list[str]:
    """The names of the beams that a vertical earthquake matters to (EN 1998-1, 4.3.3.5.2)."""
    skeleton, planted = survey.skeleton, set(regularity.planted_columns(survey))
    names = [skeleton.places[element].name for element in skeleton.end_elements[0][::2]]
    feet = skeleton.hubs[::2][[name in planted for name in names]]
    bears, lengths = np.isin(skeleton.hubs, feet).reshape(-1, 2).any(axis=1), skeleton.heights
    is_long = np.where(skeleton.is_cantilever, lengths > _LONG_CANTILEVER, lengths >= _LONG_SPAN)
    chosen = (bears | is_long) & (skeleton.kinds == BEAM) & ~skeleton.is_excluded
    return [names[member] for member in np.flatnonzero(chosen & skeleton.is_concrete)]


def walls_in_disguise(columns: Ends, is_wall: Flags, clause: str) -> Iterator[Omission]:
    """Columns so long in plan that the standard calls them walls."""
    if places := [columns.places[row] for row in np.flatnonzero(is_wall).tolist()]:
        names = listing(list(dict.fromkeys(place.name for place in places)), 3)
        yield Omission(
            "walls",
            f"The rules for walls in {names}: by {clause} these columns are walls. Give them a "
            'wall\'s section and kind="wall".',
            tuple(dict.fromkeys(tag for place in places for tag in place.elements)),
        )


def _area(survey: Survey, element: int, axis: int) -> float:
    structure = survey.structure
    section = structure.section_of(element)
    if section is None or not structure.stands[element]:
        return 0.0
    along_y, along_z = np.abs(structure.axes[element, 1:, axis])
    along, across = (section.width, section.height)[:: 1 if along_y > along_z else -1]
    return 0.0 if structure.kinds[element] == WALL and across > 4 * along else section.area
