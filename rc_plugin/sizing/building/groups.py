"""The members that share one section."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from rc_plugin.arrays import Integers
from rc_plugin.capacity.bar_fit import bar_fit
from rc_plugin.capacity.rules import Rules
from rc_plugin.errors import InputError, suggestion
from rc_plugin.frames.anatomy.zones import upright_section
from rc_plugin.frames.structure import BEAM, BRACE, COLUMN, WALL
from rc_plugin.sections.section import Section, written_bars
from rc_plugin.seismic.combination import AXES
from rc_plugin.sizing.building.beams import Beams
from rc_plugin.sizing.building.columns import AsPlaced, Circles, Columns
from rc_plugin.sizing.building.families import Family
from rc_plugin.sizing.building.options import DesignOptions
from rc_plugin.sizing.building.walls import Walls
from rc_plugin.standards.roles import tags_of
from rc_plugin.standards.skeleton import Skeleton
from rc_plugin.units import mm
from rc_plugin.wording import tag_ranges

_KINDS = (COLUMN, WALL, BEAM)
_MOST_TIERS, _USUAL_COVER = 3, 30 * mm
_ONE_LINE = 0.06  # m


@dataclass(frozen=True, eq=False, repr=False)
class Group:
    """Without a `family` it keeps its section. `members` are numbers in the anatomy."""

    label: str
    kind: str
    given: Section  # upright
    family: Family | None
    members: Integers
    turns: Mapping[int, int]  # by element tag: the quarter turns that stand it upright
    storeys: tuple[int, ...]

    def placed(self, upright: Section) -> dict[int, Section]:
        """By element tag."""
        turned = {turns: upright.turned(turns * math.pi / 2) for turns in set(self.turns.values())}
        return {tag: turned[turns] for tag, turns in self.turns.items()}


class Limits(NamedTuple):
    """What the model itself rules out, by element tag."""

    keep_size: Collection[int] = ()
    follows: Mapping[int, int] = {}  # a beam that must have the section of another


def find_groups(
    skeleton: Skeleton, rules: Rules, options: DesignOptions, limits: Limits
) -> list[Group]:
    """Every beam, column and wall that has one section, from the bottom up."""
    structure, anatomy = skeleton.structure, skeleton.anatomy
    tags, turns = structure.element_tags.tolist(), anatomy.quarter_turns.tolist()
    fixed = _named(skeleton, options.fixed, "fixed") | skeleton.roles.excluded
    keep_size = _named(skeleton, options.keep_sizes, "keep_sizes") | set(limits.keep_size)
    storeys, places = _storeys(skeleton), _Places(skeleton, options, limits)
    tier = options.storeys_per_group or max(math.ceil(storeys.max() / _MOST_TIERS), 2)
    found: dict[tuple, list[tuple[int, Section]]] = defaultdict(list)
    for number, member in enumerate(anatomy.members):
        own = [tags[element] for element in member.elements]
        if member.kind == BRACE or not all(tag in structure.sections for tag in own):
            continue
        every = [upright_section(structure.sections[tags[e]], turns[e]) for e in member.elements]
        given = every[0]
        is_uniform = all(abs(other.moments - given.moments).max() < 1e-9 for other in every)
        family = _family_of(given, member.kind) if is_uniform else None
        if family is None or not fixed.isdisjoint(own):
            if len(set(every)) == 1 and not skeleton.is_excluded[number]:
                found[member.kind, 0, given.label, None, False, given].append((number, given))
            continue
        is_sized = keep_size.isdisjoint(own) and family is not AsPlaced
        is_sized &= family is not Beams or _is_rectangle(given)
        alike: tuple = given.concrete, given.steel, given.details, given.hoops and given.hoops.steel
        if not is_sized or family is Walls:
            alike += (given.moments.round(9).tobytes(), given.bars if family is AsPlaced else ())
        if member.kind != BEAM:
            alike += (np.abs(structure.axes[member.elements[0], 2]).round(1).tobytes(),)
        level = (storeys[number] - 1) // tier
        found[member.kind, level, places.of(number), family, is_sized, alike].append(
            (number, given)
        )
    groups = []
    for key in sorted(found, key=lambda key: (_KINDS.index(key[0]), *key[1:3])):
        kind, _, place, family, is_sized, _ = key
        members, given = np.array([number for number, _ in found[key]]), found[key][0][1]
        own_storeys = tuple(np.unique(storeys[members]).tolist())
        label = f"{kind}s of section {place}"
        if family:
            where = f"storey{'s' * (len(own_storeys) > 1)} {tag_ranges(own_storeys)}"
            label = f"{place.format(f'{kind}s')}, {where}"
            cover = _cover({own for _, own in found[key]}, kind, rules, options)
            spans = anatomy.lengths[members] * np.where(skeleton.is_cantilever[members], 2, 1)
            leads = ~np.isin(members, list(places.leaders))  # the others rest on cantilevers
            least = float(spans.max(initial=0.0, where=leads)) / options.span_to_depth
            family = family(given, kind, rules, options, cover, is_sized, least)
        elements = [e for own in members.tolist() for e in anatomy.members[own].elements]
        own_turns = {tags[element]: turns[element] for element in elements}
        groups.append(Group(label, kind, given, family, members, own_turns, own_storeys))
    return groups


def owners_of(groups: Iterable[Group]) -> dict[int, Group]:
    """By member."""
    return {member: group for group in groups for member in group.members.tolist()}


def stacked(skeleton: Skeleton, groups: list[Group]) -> Iterator[tuple[Group, Group, bool]]:
    """Each group of columns or walls with one that stands on it, and whether that is turned."""
    owners, axes, seen = (
        owners_of(groups),
        skeleton.structure.axes[skeleton.end_elements[0], 2],
        set(),
    )
    for below, above in skeleton.columns_at.tolist():
        lower, upper = owners.get(below // 2), owners.get(above // 2)
        if lower and upper and lower is not upper and lower.kind == upper.kind:
            pair = lower, upper, bool(abs(axes[below] @ axes[above]) < 0.7)
            if pair not in seen:
                seen.add(pair)
                yield pair


def _family_of(given: Section, kind: str) -> Any:
    is_concrete = given.concrete is not None and given.concrete_area > given.area - 1e-9
    is_faced = (
        not given.turn and written_bars(given) and given.layout and "top" in given.layout.keys
    )
    if is_concrete and (given.legs or (kind == WALL and _is_rectangle(given))):
        return Walls
    if is_concrete and len(given.regions) == 1 and all(bar.is_free for bar in given.bars):
        if kind == BEAM and (_is_rectangle(given) or is_faced):
            return Beams
        if kind == COLUMN and (_is_rectangle(given) or given.shape == "circle"):
            return Circles if given.shape == "circle" else Columns
    return AsPlaced if given.is_designable else None


def _is_rectangle(section: Section) -> bool:
    return section.area > 0.9999 * section.width * section.height


def _cover(given: set[Section], kind: str, rules: Rules, options: DesignOptions) -> float:
    """As asked for; or else as the given sections have it, and no less than the rules allow."""
    if options.cover:
        return options.cover
    found = [bar_fit(own, rules, kind).cover.found - 0.01 * (not own.hoops) for own in given]
    step = 0.003175 if options.is_us else 5 * mm
    usual = max((own for own in found if own < 0.1), default=_USUAL_COVER)
    least = rules.least_cover(options.bars[-1], options.hoops[0], kind)
    return round(step * max(round(usual / step), math.ceil(least / step - 1e-6)), 9)


def _named(skeleton: Skeleton, given: Any, place: str) -> set[int]:
    """Tags, from the names of sections and from members as `verify` takes them."""
    sections, found = skeleton.structure.sections, set[int]()
    if isinstance(given, bool):
        return set(sections) if given else found
    for key in [given] if np.isscalar(given) else given:
        own = {
            t for t, s in sections.items() if s.name and s.name.casefold() == str(key).casefold()
        }
        try:
            found |= own or tags_of(skeleton.structure, key, place)
        except InputError:
            hint = suggestion(
                key, {section.name: 0 for section in sections.values() if section.name}
            )
            raise InputError(f"no member and no section in use is {key!r}. {hint}", place) from None
    return found


def _storeys(skeleton: Skeleton) -> Integers:
    """By member; a beam counts to the storey under it."""
    anatomy = skeleton.anatomy
    levels = skeleton.structure.levels[anatomy.hubs.centres[skeleton.hubs]].reshape(-1, 2).min(1)
    below = anatomy.storey_indices(levels)
    return np.maximum(below + (skeleton.kinds != BEAM), 1)


class _Places:
    """Where in plan a member stands, as a phrase with a gap for its kind."""

    def __init__(self, skeleton: Skeleton, options: DesignOptions, limits: Limits) -> None:
        self.skeleton, self.options = skeleton, options
        structure = skeleton.structure
        self.is_plane, self.storeys = structure.dimensions == 2, _storeys(skeleton)
        self.points = structure.end_points[skeleton.end_elements] * (1 - skeleton.up)
        self.is_beam = skeleton.kinds.repeat(2) == BEAM
        self.beams_at = np.bincount(
            skeleton.hubs[self.is_beam], minlength=len(skeleton.anatomy.hubs)
        )
        owners = dict(
            zip(structure.element_tags.tolist(), skeleton.anatomy.member_of.tolist(), strict=True)
        )
        self.leaders = {owners[tag]: owners[other] for tag, other in limits.follows.items()}
        self._lines: dict[tuple, str] = {}

    def of(self, member: int) -> str:
        kind = self.skeleton.kinds[member]
        if kind == BEAM:
            return self._of_beam(self.leaders.get(member, member))
        if self.options.group_columns == "line":
            spot = self.points[2 * member, self.skeleton.structure.level_axes]
            return f"{{}} at {', '.join(f'{at:.4g}' for at in spot.round(2) + 0.0)} m"
        if kind == WALL:
            way = self.skeleton.structure.axes[self.skeleton.end_elements[0][2 * member], 2]
            return "{}" if self.is_plane else f"{{}} along {AXES[np.abs(way).argmax()]}"
        if self.options.group_columns == "storey":
            return "{}"
        beams = self.beams_at[self.skeleton.hubs[2 * member + 1]] + 2 * self.is_plane
        return "inner {}" if beams > 3 else "edge {}" if beams == 3 else "corner {}"

    def _of_beam(self, member: int) -> str:
        """The same for every beam of one line."""
        skeleton, grouping = self.skeleton, self.options.group_beams
        if grouping == "storey" or self.is_plane:
            return "{}"
        way = skeleton.level_outward[2 * member]
        axis = int(np.abs(way).argmax())
        along = f"{{}} along {AXES[axis]}"
        across = np.cross(skeleton.up, way * np.sign(way[axis]))
        offset = float(self.points[2 * member] @ across)
        line = round(offset / _ONE_LINE + 0.013)  # off the round numbers that people build to
        if grouping == "direction":
            return along
        if grouping == "line":
            return self._lines.setdefault((axis, line), f"{along} at {abs(offset):.4g} m")
        key = self.storeys[member], *across.round(2), line
        if key not in self._lines:
            floor = self.is_beam & (self.storeys.repeat(2) == self.storeys[member])
            offsets = self.points @ across - offset
            parallel = np.abs(skeleton.level_outward @ way) > 0.999
            in_line = floor & parallel & (np.abs(offsets) < _ONE_LINE)
            framed = offsets[floor & skeleton.is_framed]
            is_inner = len(framed) and min(-framed.min(), framed.max()) > 0.5
            resists = skeleton.resists.repeat(2)[in_line].any()
            self._lines[key] = ("inner" if is_inner else "edge") if resists else "carried"
        return f"{self._lines[key]} {along}"
