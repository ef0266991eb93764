"""Whether the system that is named is the building's, and the frames' part in a dual one."""

from collections.abc import Iterator, Mapping

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.checks.storey_forces import shear_share
from rc_plugin.codes import asce7
from rc_plugin.frames.structure import BEAM, COLUMN
from rc_plugin.seismic.combination import AXES
from rc_plugin.standards import regularity
from rc_plugin.standards.bracing import Bracing
from rc_plugin.units import ft

_MOST_GROWTH = 25.0  # frames that take under 1% are none


def gaps(name: str, bracing: Bracing, category: str) -> Iterator[str]:
    yield from bracing.gaps()
    survey, other = bracing.survey, ", as system_y if the other direction differs."
    if name == asce7.SPECIAL_FRAME:
        if not bracing.has_slight_walls:
            choices = f'"{asce7.DUAL}", "{asce7.BUILDING_FRAME}" or "{asce7.BEARING_WALLS}"'
            yield bracing.misfit(name, f"Name {choices}{other}")
        else:
            yield from bracing.lack_of_frames(name)
    elif not bracing.walls:
        yield bracing.misfit(name, f'Name "{asce7.SPECIAL_FRAME}"{other}')
    elif name == asce7.DUAL:
        if not regularity.most_bays(survey, bracing.axis) or _growth(bracing).max() > _MOST_GROWTH:
            yield bracing.misfit(
                name, f'Name "{asce7.BEARING_WALLS}"{other}', "a storey has no frames to speak of"
            )
    elif bracing.share.shear < 0.5:
        yield bracing.misfit(name, f'Name "{asce7.DUAL}"{other}')
    elif name == asce7.BUILDING_FRAME and (weight := bracing.gravity_share) > 0.5:
        reason = f"walls bear {weight:.0%} of its weight"
        yield bracing.misfit(name, f'Name "{asce7.BEARING_WALLS}".', reason)
    is_limited = name in (asce7.BEARING_WALLS, asce7.BUILDING_FRAME)
    if is_limited and survey.height > (most := asce7.WALL_HEIGHTS.get(category, np.inf)) * ft:
        yield (
            f'The conditions of ASCE 7, 12.2.5.4 for "{name}" over {most:g} ft in category '
            f'{category}. A "{asce7.DUAL}" system has no such limit.'
        )


def frame_factors(dual: Mapping[int, Bracing]) -> Floats | float:
    """By element: what brings the frames of each storey to a quarter of its shear (12.2.5.1)."""
    factors: Floats | float = 1.0
    for axis, bracing in dual.items():
        skeleton, storeys = bracing.survey.skeleton, bracing.survey.storeys
        beams = skeleton.primary(BEAM) & (np.abs(skeleton.level_outward[::2, axis]) > 0.5)
        frames = skeleton.anatomy.by_element(
            beams & ~skeleton.is_coupling | skeleton.primary(COLUMN)
        )
        for storey, growth in zip(storeys, _growth(bracing), strict=True):
            own = frames & storey.elements
            factors = np.maximum(factors, np.where(own, min(growth, _MOST_GROWTH), 1.0))
    return factors


def assumptions(dual: Mapping[int, Bracing]) -> Iterator[str]:
    for axis, bracing in dual.items():
        if (growth := float(_growth(bracing).max(initial=1.0))) > 1:
            yield (
                f"Along {AXES[axis]} the frames' seismic forces grow by up to "
                f"{min(growth, _MOST_GROWTH):.3g}, so that they resist 25% of each storey's shear."
            )


def _growth(bracing: Bracing) -> Floats:
    """By storey."""
    survey, skeleton = bracing.survey, bracing.survey.skeleton
    columns = skeleton.anatomy.by_element(skeleton.resists & (skeleton.kinds == COLUMN))
    shares = [shear_share(survey.modal, own, columns)[bracing.axis] for own in survey.storeys]
    shares[: skeleton.buried] = [1.0] * skeleton.buried
    return np.maximum(asce7.FRAME_SHARE / np.clip(shares, 1e-9, None), 1.0)
