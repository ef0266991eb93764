"""A quick look at bending and shear, on the few forces that bound all those of a group.

The full checks search every member, which takes too long to repeat for each try. They have the
last word, and a margin makes up for anything that this look misses.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import product

import numpy as np

from rc_plugin.arrays import Flags, Floats, Integers
from rc_plugin.capacity.eccentricity import member_solver
from rc_plugin.capacity.shear import shear_capacity
from rc_plugin.checks.bending import BENDING_KIND
from rc_plugin.checks.findings import SEISMIC, Finding
from rc_plugin.checks.ratios import bending_ratios
from rc_plugin.checks.shear import SHEAR, SHEARING, shear_findings
from rc_plugin.frames.states import BENDING
from rc_plugin.frames.structure import BEAM
from rc_plugin.sections.section import END_SHARE, Section
from rc_plugin.seismic.envelopes import Envelope
from rc_plugin.sizing.building.choosing import Lengths
from rc_plugin.sizing.building.constraints import MOST_RATIO, STRENGTH, Constraint
from rc_plugin.sizing.building.families import Trial, View
from rc_plugin.sizing.building.groups import Group
from rc_plugin.standards.building import Building

_ALONG_A_BEAM = np.array([0.125, 0.375, 0.4375, 0.5, 0.5625, 0.625, 0.875])
_HAIR = 1e-6
_BETWEEN_DIRECTIONS = 1.003  # for the bulge of an envelope between those that are looked in
Margins = Mapping[tuple[Group, str], float]
_Points = Mapping[tuple[Group, bool], list[tuple[str, Floats]]]


@cache
def _directions(angles: int, slopes: tuple[float, ...]) -> Floats:
    """In (N times the depth, My, Mz). A slope is that of the interaction diagram."""
    turns = np.linspace(0, 2 * np.pi, angles, endpoint=False)
    rows = [(slope, np.cos(turn), np.sin(turn)) for slope, turn in product(slopes, turns)]
    return np.round([*rows, (1, 0, 0), (-1, 0, 0)], 12)


@dataclass(frozen=True, eq=False)
class Forces:
    """By group and zone, upright: rows of (N, My, Mz) in each situation, and of (N, Vy, Vz)."""

    bending: _Points
    shear: _Points
    lengths: Mapping[Group, Lengths]

    @classmethod
    def of(cls, building: Building, groups: Sequence[Group], *, boxed: bool) -> "Forces":
        """`boxed` takes every force of the earthquake at its peak at once."""
        anatomy, critical = building.skeleton.anatomy, building.first.critical_lengths
        assert critical is not None
        clear = anatomy.clear_lengths
        of_bars, of_hoops = END_SHARE * clear, critical.copy()
        for group in (own for own in groups if own.family is None):
            of_bars[group.members] = group.given.end_share * clear[group.members]
            if group.given.hoops and group.given.hoops.end_length:
                of_hoops[group.members] = group.given.hoops.end_length
        bending = _bounding(building, groups, of_bars, is_bending=True, boxed=boxed)
        shear = _bounding(building, groups, of_hoops, is_bending=False, boxed=boxed)
        ends = [anatomy.lengths - np.maximum(clear - 2 * own, 0) for own in (of_bars, of_hoops)]
        lengths = {
            group: Lengths(*(float(own[group.members].sum()) for own in (anatomy.lengths, *ends)))
            for group in groups
        }
        for group in (own for own in groups if own.family and not own.family.has_close_ends):
            lengths[group] = lengths[group]._replace(close_hoops=lengths[group].whole / 2)
        return cls(bending, shear, lengths)

    def in_bending(
        self, building: Building, group: Group, section: Section, margins: Margins
    ) -> Iterator[Constraint]:
        """Rough constraints with their true ratios, yet to be calibrated."""
        margin = _BETWEEN_DIRECTIONS * margins.get((group, BENDING_KIND), 1.0)
        for zone in (False, True):
            if not (parts := self.bending.get((group, zone))):
                continue
            dimensions = building.skeleton.structure.dimensions
            solver = member_solver(section.zone(span_bars=zone), building.rules, dimensions)
            points = np.vstack([own for _, own in parts])
            names = [name for name, own in parts for _ in own]
            of_moment, of_axial = np.minimum(margin * bending_ratios(solver, points), MOST_RATIO)
            faces = np.where(points[:, 1] > 0, 1, -1) * (group.kind == BEAM)
            view, worst = View(span_bars=zone), np.argsort(-of_moment, kind="stable")
            if group.kind == BEAM:
                rows = [row for face in (1, -1) for row in worst[faces[worst] == face][:1]]
            else:  # another size may be weakest about the other axis, or under another force
                about_y = np.abs(points[worst, 1]) >= np.abs(points[worst, 2])
                pressed = points[worst, 0] < np.median(points[:, 0])
                sorts = 2 * about_y + pressed
                rows = worst[np.unique(sorts, return_index=True)[1]].tolist()
            for row in rows:
                rough = partial(_bending, *points[row].tolist())
                name, face = f"{BENDING_KIND} ({names[row]})", int(faces[row])
                yield Constraint(name, view, rough, STRENGTH, float(of_moment[row]), face=face)
            if of_axial[row := int(of_axial.argmax())] > 0.3:
                rough = partial(_axial, float(points[row, 0]))
                name = f"axial force ({names[row]})"
                yield Constraint(name, view, rough, STRENGTH, float(of_axial[row]))

    def in_shear(
        self, building: Building, group: Group, section: Section, margins: Margins
    ) -> Iterator[Finding]:
        """One finding for each zone of hoops."""
        element = building.skeleton.anatomy.members[group.members[0]].elements[0]
        for zone in (False, True):
            own = section.zone(span_bars=zone, middle_hoops=zone)
            parts, capacity = self.shear.get((group, zone)), shear_capacity(own, building.rules)
            if parts and capacity:
                points = np.vstack([own for _, own in parts])
                points[:, 1:] *= margins.get((group, SHEAR), 1.0)
                row = int(capacity.utilisations(points).max(axis=1).argmax())
                yield from shear_findings(
                    capacity,
                    [building.skeleton.places[element]],
                    points[[row]],
                    np.ones(1),
                    clause=building.rules.shear.clause,
                    situation=[name for name, own in parts for _ in own][row],
                )


def _bending(axial: float, about_y: float, about_z: float, trial: Trial) -> Floats:
    return np.asarray(trial.bending_usage(axial, about_y, about_z))


def _axial(axial: float, trial: Trial) -> Floats:
    return np.asarray(trial.axial_usage(axial))


def _bounding(
    building: Building, groups: Sequence[Group], reach: Floats, *, is_bending: bool, boxed: bool
) -> _Points:
    """`reach`, by member, is that of the zones at its ends."""
    anatomy, found = building.skeleton.anatomy, defaultdict(list)
    owners = np.full(len(reach), -1)
    for number, group in enumerate(groups):
        owners[group.members] = number
    elements, at, zones = _stations(building, owners >= 0, reach, spans=is_bending)
    own = owners[anatomy.member_of[elements]]
    for subject in building.situations:
        envelopes = building.upright(subject, elements, at, BENDING if is_bending else SHEARING)
        if boxed and subject.situation == SEISMIC:
            envelopes = envelopes.box()
        for number, group in enumerate(groups):
            ways = _ways(building, group, is_bending=is_bending)
            is_one = is_bending and group.kind != BEAM and group.given.span_bars is None
            for zone in (False,) if is_one else (False, True):
                if len(rows := np.flatnonzero((own == number) & (is_one | zones[int(zone)]))):
                    found[group, zone].append((subject.situation, _hull(envelopes[rows], ways)))
    return found


def _ways(building: Building, group: Group, *, is_bending: bool) -> Floats:
    """In which a group's envelopes are looked at: more of them for a column in bending."""
    is_plane = building.skeleton.structure.dimensions == 2
    ways = _directions(2 if is_plane else 8, (-0.3, 0.0, 0.3))
    if not is_bending:
        return ways[:, [0, 2, 1]] * [0.5, 1, 1]
    if group.kind != BEAM:
        ways = _directions(2 if is_plane else 24, (-1.2, -0.5, -0.2, 0.0, 0.15, 0.3, 0.45))
    section = building.skeleton.end_sections[2 * group.members[0]]
    assert section is not None
    return ways / [1, section.height, section.width]


def _stations(
    building: Building, chosen: Flags, reach: Floats, *, spans: bool
) -> tuple[Integers, Floats, Flags]:
    """Elements and fractions, and whether each is within `reach` of a face and whether beyond."""
    anatomy = building.skeleton.anatomy
    elements = np.flatnonzero(anatomy.by_element(chosen))
    members = anatomy.member_of[elements]
    first, clear = anatomy.faces[members, :1], anatomy.clear_lengths[members, None]
    near = np.minimum(reach[members, None], clear / 2)
    cuts = [0 * first, anatomy.lengths[members, None], first + near, first + clear - near]
    if spans:
        cuts.append(
            (first + clear * _ALONG_A_BEAM) * (building.skeleton.kinds[members, None] == BEAM)
        )
    start, end = anatomy.positions[elements].T[..., None]
    at = np.clip((np.hstack(cuts) - start) / (end - start), 0, 1)
    kept = np.unique(elements[:, None] + 1j * at.round(9), return_index=True)[1]
    rows, at = kept // at.shape[1], at.ravel()[kept]
    along = start[rows, 0] + at * (end - start)[rows, 0] - first[rows, 0]
    beyond = np.minimum(along, clear[rows, 0] - along) - reach[members[rows]]
    return elements[rows], at, np.array([beyond < _HAIR, beyond > -_HAIR])


def _hull(envelopes: Envelope, ways: Floats) -> Floats:
    """The points of a batch that reach furthest in each direction."""
    furthest = (envelopes.centre @ ways.T + envelopes.reach(ways)).argmax(axis=0)
    points = envelopes[furthest].extreme(ways)
    return np.unique(points.round(3), axis=0)
