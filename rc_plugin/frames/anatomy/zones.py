"""Which section stands where, in members whose bars or hoops change along them."""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rc_plugin.arrays import Floats, Integers, frozen
from rc_plugin.frames.anatomy.anatomy import Anatomy, anatomy_of
from rc_plugin.frames.structure import Structure
from rc_plugin.sections.section import Section

_SLIVER = 1e-6  # of an element's length
# By quarter turns: what takes (N, My, Mz), or (N, Vy, Vz), into the axes of the upright section.
_QUARTER = np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]])
TO_UPRIGHT = frozen(np.array([np.linalg.matrix_power(_QUARTER, turns) for turns in range(4)]))


class Stretch(NamedTuple):
    """Elements, or one part of each, that have one section under one name."""

    section: Section
    elements: Integers  # sorted, each once
    bounds: Floats  # (elements, 2): fractions of their lengths
    quarter_turns: int = 0  # that make the z of a beam point up

    def bounds_of(self, elements: Integers) -> Floats:
        return self.bounds[np.searchsorted(self.elements, elements)]

    def only(self, elements: Integers) -> "Stretch":
        return self._replace(elements=elements, bounds=self.bounds_of(elements))

    @property
    def upright(self) -> Section:
        """The section with its top towards z."""
        return upright_section(self.section, self.quarter_turns)

    @property
    def to_upright(self) -> Floats:
        return TO_UPRIGHT[self.quarter_turns]


def upright_section(section: Section, quarter_turns: int) -> Section:
    return _turned(section, section.name, quarter_turns) if quarter_turns else section


def stretches(
    structure: Structure, *, hoops: bool = False, critical_lengths: Floats | None = None
) -> list[Stretch]:
    """All that has a section, parted where its bars change, and with `hoops` where those do.

    Close hoops that give no length of their own cover the `critical_lengths`, by member.
    """
    anatomy, groups = anatomy_of(structure), defaultdict(list)
    turns, tags = anatomy.quarter_turns.tolist(), structure.element_tags.tolist()
    for element, tag in enumerate(tags):
        if (section := structure.sections.get(tag)) is None:
            continue
        if not section.varies:
            groups[section, section.name, turns[element], 0].append((element, 0.0, 1.0))
            continue
        zones = _zones(anatomy, element, section, hoops, critical_lengths)
        for order, (own, low, high) in enumerate(zones):
            groups[own, own.name, turns[element], order].append((element, low, high))
    return [
        Stretch(section, np.array([row[0] for row in rows]), np.array(rows)[:, 1:], turn)
        for (section, _, turn, _), rows in groups.items()
    ]


def section_at(structure: Structure, element: int, at: float) -> Section | None:
    """The section at a fraction of an element's length."""
    section = structure.section_of(element)
    if section is None or not section.varies:
        return section
    zones = _zones(anatomy_of(structure), element, section, True, None)
    return next((own for own, _, high in zones if at <= high), zones[-1][0])


def by_section(
    structure: Structure, elements: Integers, at: Floats | None = None
) -> Iterator[tuple[Section, Integers]]:
    """Each section, and the positions of the stations that have it; without `at`, as given."""
    groups: dict[tuple[Section, str], list[int]] = defaultdict(list)
    for position, tag in enumerate(structure.element_tags[elements].tolist()):
        section = structure.sections.get(tag)
        if section is not None and section.varies and at is not None:
            section = section_at(structure, int(elements[position]), float(at[position]))
        if section is not None:
            groups[section, section.name].append(position)
    return ((section, np.array(positions)) for (section, _), positions in groups.items())


def _zones(
    anatomy: Anatomy, element: int, section: Section, hoops: bool, critical_lengths: Floats | None
) -> list[tuple[Section, float, float]]:
    member = anatomy.member_of[element]
    (first, last), length = anatomy.faces[member].tolist(), float(anatomy.lengths[member])
    of_bars = of_hoops = math.inf
    if section.span_bars is not None:
        of_bars = section.end_share * (length - first - last)
    if hoops and section.hoops and section.hoops.middle_spacing:
        usual = _depth(anatomy, element, section)
        usual = usual if critical_lengths is None else float(critical_lengths[member])
        of_hoops = section.hoops.end_length or usual
    start, end = anatomy.positions[element].tolist()
    reaches = [reach for reach in (of_bars, of_hoops) if 2 * reach < length - first - last]
    cuts = {(x - start) / (end - start) for r in reaches for x in (first + r, length - last - r)}
    zones = []
    for low, high in pairwise([0.0, *sorted(x for x in cuts if _SLIVER < x < 1 - _SLIVER), 1.0]):
        x = start + (low + high) / 2 * (end - start)
        inside = min(x - first, length - last - x)
        own = _zone(section, section.name, inside > of_bars, inside > of_hoops)
        zones.append((own, low, high))
    return zones


def _depth(anatomy: Anatomy, element: int, section: Section) -> float:
    if anatomy.structure.stands[element]:
        return max(section.width, section.height)
    return section.width if anatomy.quarter_turns[element] % 2 else section.height


# Sections are equal whatever their names, so the name is part of these keys.
@lru_cache(maxsize=1024)
def _zone(section: Section, _name: str, span_bars: bool, middle_hoops: bool) -> Section:
    return section.zone(span_bars=span_bars, middle_hoops=middle_hoops)


@lru_cache(maxsize=1024)
def _turned(section: Section, _name: str, quarter_turns: int) -> Section:
    return section.turned(-quarter_turns * math.pi / 2)
