"""Reading the sections that yield, and the mode of failure, from the programmes' multipliers."""

from collections.abc import Sequence

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.frames.response import Response
from rc_plugin.frames.structure import BRACE, Structure
from rc_plugin.inelastic.shakedown.cuts import Cuts
from rc_plugin.inelastic.shakedown.demands import Exits
from rc_plugin.inelastic.shakedown.limits import AXIAL_FORCE, CAP, Limit
from rc_plugin.inelastic.shakedown.programme import Bound
from rc_plugin.inelastic.shakedown.results import (
    ALTERNATING,
    BRITTLE,
    COLLAPSE,
    INCREMENTAL,
    CriticalSection,
)

_TRACE = 1e-3  # of the greatest flow; less is the solver's noise
_SAME_PLACE = 0.13  # stations this close within a span are one hinge


def flowing_sections(
    structure: Structure, limits: Sequence[Limit], cuts: Cuts, flows: Floats
) -> tuple[CriticalSection, ...]:
    """The sections whose cuts have a multiplier, the largest first."""
    rows = np.flatnonzero(flows > _TRACE * flows.max(initial=0.0))
    rows = rows[np.argsort(-flows[rows], kind="stable")]
    crushes = np.zeros(len(flows), dtype=bool)
    for index in np.unique(cuts.limits[rows]):
        own = rows[cuts.limits[rows] == index]
        crushes[own] = limits[index].body.compression_controlled(cuts.points[own])
    places: dict[tuple[int, int], list[int]] = {}
    for row in rows.tolist():
        known = places.setdefault((cuts.limits[row], cuts.elements[row]), [])
        near = [other for other in known if abs(cuts.at[other] - cuts.at[row]) < _SAME_PLACE]
        if not near:
            known.append(row)
        elif crushes[row] and not crushes[near[0]]:
            known[known.index(near[0])] = row
    kept = {row for known in places.values() for row in known}
    sections = []
    for row in filter(kept.__contains__, rows.tolist()):
        limit, station = limits[cuts.limits[row]], (cuts.elements[row], cuts.at[row])
        sections.append(_section(structure, limit, *station, cuts.points[row], crushes[row]))
    return tuple(sections)


def sections_up_to(
    structure: Structure, exits: Sequence[Exits], factor: float
) -> tuple[CriticalSection, ...]:
    """The sections that reach their limit by this factor, the first one first."""
    found = [
        (float(part.factors[row]), part, row)
        for part in exits
        for row in np.flatnonzero(part.factors <= factor)
    ]
    sections = []
    for least, (limit, at, _, forces), row in sorted(found, key=lambda entry: entry[0]):
        crushes = least >= 0 and limit.body.compression_controlled(forces[row, None])[0]
        station = limit.elements[row], at[row]
        sections.append(_section(structure, limit, *station, forces[row], crushes))
    return tuple(sections)


def mode_of_failure(
    response: Response,
    limits: Sequence[Limit],
    mechanism: Bound | None,
    governing: Sequence[CriticalSection],
) -> str:
    if any(not section.ductile and section.limit != CAP for section in governing):
        return BRITTLE
    if mechanism is None:
        return CAP
    if not _varies(response):
        return COLLAPSE
    return ALTERNATING if _net_share(response.structure, limits, mechanism) < 0.1 else INCREMENTAL


def _net_share(structure: Structure, limits: Sequence[Limit], mechanism: Bound) -> float:
    """The plastic deformation that a cycle leaves behind, as a share of all that occurs in it.

    Rotations count, and in braces elongations: a reinforced hinge lengthens whichever way it turns.
    """
    cuts, flows = mechanism.cuts, mechanism.flows
    axial = np.array([limit.name == AXIAL_FORCE for limit in limits])[cuts.limits]
    axial |= structure.of_kind(BRACE)[cuts.elements]
    work = flows[:, None] * cuts.normals * np.abs(cuts.points)
    # Nor is there any rotation to speak of in a member that is crushed or torn.
    axial |= np.abs(work[:, 0]) > 10 * np.abs(work[:, 1:]).sum(axis=1)
    strains = flows[:, None] * cuts.normals * np.where(axial[:, None], [1, 0, 0], [0, 1, 1])
    strains[axial] /= structure.lengths[cuts.elements[axial], None]
    station = np.unique(cuts.elements + 1j * cuts.at.round(1), return_inverse=True)[1]
    net = np.zeros((station.max() + 1, 3))
    np.add.at(net, station, strains)
    return float(np.linalg.norm(net, axis=1).sum() / np.linalg.norm(strains, axis=1).sum())


def _varies(response: Response) -> bool:
    sample = response.envelopes(np.flatnonzero(~response.structure.is_spring)[:1], np.zeros(1))
    return sample.quadrics.shape[1] > 0 or sample.offsets.shape[1] > 1


def _section(
    structure: Structure, limit: Limit, element: int, at: float, forces: Floats, crushes: bool
) -> CriticalSection:
    tag, place = int(structure.element_tags[element]), round(float(at), 6)
    name = structure.name(tag)
    return CriticalSection(
        tag, name, place, limit.name, forces.copy(), limit.ductile, bool(crushes)
    )
