"""The slab beside each beam, as far as it adds to the beam's strength."""

from collections.abc import Mapping

import numpy as np

from rc_plugin.frames.frame import Frame
from rc_plugin.frames.parts import Flange
from rc_plugin.frames.structure import BEAM, Structure

__all__ = ["Flange", "flanges_between_beams", "flanges_of"]

_LEVEL = 0.05  # the sine of the greatest slope of a beam in a floor
_NEAR = 0.05  # m: a beam that lies this near to a line is on it


def flanges_of(frame: Frame) -> Mapping[int, Flange]:
    """By the tag of each beam that carries a slab of known thickness."""
    return {tag: flange for tag, flange in (frame.flanges or {}).items() if tag in frame.members}


def flanges_between_beams(structure: Structure, slab: Flange) -> Mapping[int, Flange]:
    """For every level beam of a model without panels: half the way to the next beam on each side
    that has one, and in a plane model without end."""
    beams = np.flatnonzero(structure.of_kind(BEAM) & (structure.slopes < _LEVEL))
    tags, points = structure.element_tags.tolist(), structure.coordinates[structure.ends]
    if structure.dimensions == 2:
        return {tags[beam]: slab._replace(reaches=(np.inf, np.inf)) for beam in beams.tolist()}
    found, up = {}, np.eye(3)[structure.vertical]
    # By level and not by storey: a landing's beam does not bound the slab of the floor above it.
    levels = points[beams].mean(axis=1) @ up
    steps = np.flatnonzero(np.diff(np.sort(levels)) > _NEAR) + 1
    for floor in np.split(beams[levels.argsort(kind="stable")], steps):
        for beam in floor.tolist():
            way, others = structure.axes[beam, 0], points[floor] - points[beam].mean(axis=0)
            along, aside = others @ way, (others @ np.cross(up, way)).mean(axis=1)
            beside = aside[(along.min(axis=1) <= _NEAR) & (along.max(axis=1) >= -_NEAR)]
            sides = (way_out[way_out > _NEAR] for way_out in (beside, -beside))
            reaches = tuple(float(side.min()) / 2 for side in sides if len(side))
            found[tags[beam]] = slab._replace(reaches=reaches)
    return found
