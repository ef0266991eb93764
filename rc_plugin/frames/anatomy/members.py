"""Members as an engineer counts them: from joint to joint, however many elements model each."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rc_plugin.arrays import Flags, Integers
from rc_plugin.frames.anatomy.hubs import IN_LINE, Hubs
from rc_plugin.frames.anatomy.storeys import find_storeys
from rc_plugin.frames.structure import BEAM, BRACE, WALL, Structure


class Run(NamedTuple):
    """Elements in one line, each with the side (0 for its start) at which the line enters it."""

    elements: tuple[int, ...]
    entries: tuple[int, ...]

    @property
    def tips(self) -> tuple[tuple[int, int], tuple[int, int]]:
        """The element and its side at each end."""
        return (self.elements[0], self.entries[0]), (self.elements[-1], 1 - self.entries[-1])


class End(NamedTuple):
    element: int
    side: int
    hub: int
    node: int  # behind the member's own springs, where it meets the joint
    springs: tuple[int, ...] = ()  # tags, of those in series with this end alone


class Member(NamedTuple):
    """A column runs upwards. Stubs at its ends belong to the joints, and are not among these."""

    kind: str
    elements: tuple[int, ...]
    entries: tuple[int, ...]
    ends: tuple[End, End]
    springs: tuple[int, ...]  # tags, of those at its ends and between its elements


def straight_runs(
    structure: Structure, elements: Integers, places: Integers, passable: Flags
) -> Iterator[Run]:
    """`places` has a number for each node. A line goes on only through the `passable` ones."""
    ends, axes = places[structure.ends].tolist(), structure.axes[:, 0].tolist()
    is_open, meeting, taken = passable.tolist(), defaultdict(list), set[int]()
    for element in elements.tolist():
        for side, place in enumerate(ends[element]):
            if is_open[place]:
                meeting[place].append((element, side))

    def onwards(element: int, side: int) -> list[tuple[int, int]]:
        """The further elements beyond one side, each with the side that comes first."""
        found: list[tuple[int, int]] = []
        while True:
            (x, y, z), sense = axes[element], 2 * side - 1
            for other, entry in meeting.get(ends[element][side], ()):
                a, b, c = axes[other]
                is_straight = sense * (1 - 2 * entry) * (a * x + b * y + c * z) > IN_LINE
                if is_straight and other not in taken:
                    break
            else:
                return found
            taken.add(other)
            found.append((other, entry))
            element, side = other, 1 - entry

    for element in elements.tolist():
        if element not in taken:
            taken.add(element)
            before = [(other, 1 - entry) for other, entry in onwards(element, 0)[::-1]]
            yield Run(*zip(*before, (element, 0), *onwards(element, 1), strict=True))


def find_members(structure: Structure, hubs: Hubs) -> tuple[Member, ...]:
    """A beam runs on past other beams, as far as a column or a support. A column ends wherever
    anything else meets or holds it, and a wall also at each floor."""
    places, lines = hubs.of_node, ~structure.is_spring & ~hubs.stubs

    def met(elements: Flags) -> Integers:
        return np.bincount(places[structure.ends[elements]].ravel(), minlength=len(hubs))

    alone = (met(lines) == 2) & ~hubs.walled & (hubs.rigid_floor < 0) & (hubs.slab < 0)
    passable = {
        BEAM: (met(structure.stands & lines) == 0) & ~hubs.propped & ~hubs.walled,
        BRACE: alone & ~hubs.supported & ~hubs.propped,
    }
    kinds, rises = np.array(structure.kinds), structure.axes[:, 0, structure.vertical].tolist()
    runs = []
    # A meshed wall runs on past the other walls and the columns with which it shares nodes.
    unheld = (met(lines & ~structure.stands) == 0) & (hubs.rigid_floor < 0) & (hubs.slab < 0)
    meshed = [np.array(bands) for bands in structure.meshes.walls] if structure.meshes else []
    groups = [(WALL, bands, unheld & ~hubs.supported) for bands in meshed]
    plain = lines & ~np.isin(np.arange(len(kinds)), np.concatenate([[], *meshed]))
    for kind in dict.fromkeys(kinds[plain].tolist()):
        through = passable.get(kind, alone & ~hubs.supported)
        groups.append((kind, np.flatnonzero(plain & (kinds == kind)), through))
    floors = np.zeros(len(hubs), dtype=bool)
    for storey in find_storeys(structure, hubs) if WALL in structure.kinds else ():
        floors[places[storey.heads]] = True
    for kind, own, through in groups:
        for run in straight_runs(structure, own, places, through & ~(floors & (kind == WALL))):
            falls = rises[run.elements[0]] * (1 - 2 * run.entries[0]) < 0
            if falls and kind not in passable:
                run = Run(run.elements[::-1], tuple(1 - entry for entry in run.entries[::-1]))
            runs.append((kind, run))
    runs.sort(key=lambda pair: min(pair[1].elements))
    return tuple(_with_springs(structure, hubs, runs))


def find_wall_stacks(members: Sequence[Member]) -> Iterator[tuple[int, ...]]:
    """Whole walls: the indices of the members that stand on one another, from the bottom up."""
    walls = {index: member.ends for index, member in enumerate(members) if member.kind == WALL}
    feet = {foot.hub: index for index, (foot, _) in walls.items()}
    above = {index: feet[head.hub] for index, (_, head) in walls.items() if head.hub in feet}
    for lowest in sorted(walls.keys() - above.values()):
        stack = [lowest]
        while stack[-1] in above:
            stack.append(above[stack[-1]])
        yield tuple(stack)


def _with_springs(
    structure: Structure, hubs: Hubs, runs: list[tuple[str, Run]]
) -> Iterator[Member]:
    """A spring is a member's own if no other member reaches its joint through it."""
    nodes, places, inwards = structure.ends.tolist(), hubs.of_node.tolist(), _ways_in(hubs)

    def way(node: int) -> list[tuple[int, int, tuple[int, ...]]]:
        found = []
        while node in inwards:
            found.append((node, *inwards[node]))
            node = inwards[node][0]
        return found

    users = Counter(
        step[0]
        for _, run in (runs if inwards else ())
        for start in {node for element in run.elements for node in nodes[element]}
        for step in way(start)
    )

    def end(element: int, side: int) -> End:
        node, springs = nodes[element][side], tuple[int, ...]()
        hub = places[node]
        for outer, inner, tags in way(node):
            if users[outer] == 1 and tags:
                node, springs = inner, (*springs, *tags)
        return End(element, side, hub, node, springs)

    for kind, run in runs:
        first, last = (end(*tip) for tip in run.tips)
        every = (end(e, side).springs for e in run.elements for side in (0, 1) if inwards)
        springs = tuple(dict.fromkeys(tag for tags in every for tag in tags))
        yield Member(kind, run.elements, run.entries, (first, last), springs)


def _ways_in(hubs: Hubs) -> dict[int, tuple[int, tuple[int, ...]]]:
    """For each node beside the centre of its hub, the next one inwards and the springs between."""
    joined: dict[int, dict[int, tuple[int, ...]]] = defaultdict(dict)
    for first, second, spring in hubs.links:
        tags = (*joined[first].get(second, ()), *([] if spring is None else [spring]))
        joined[first][second] = joined[second][first] = tags
    found, reached = {}, [node for node in hubs.centres.tolist() if node in joined]
    seen = set(reached)
    for node in reached:
        for other in sorted(joined[node].keys() - seen):
            found[other] = node, joined[node][other]
            seen.add(other)
            reached.append(other)
    return found
