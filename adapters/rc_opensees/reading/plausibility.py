"""Signs that a user's model, its stated units and its sections do not belong together."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np

from rc_opensees.reading.fibers import Fibers, element_fibers
from rc_opensees.reading.gravity import Balance
from rc_plugin.arrays import Flags, Floats, Integers
from rc_plugin.frames.structure import AXIAL, BEAM, COLUMN, Structure
from rc_plugin.sections.stiffness import elastic_stiffness
from rc_plugin.unit_systems import UnitSystem
from rc_plugin.units import g
from rc_plugin.wording import tag_ranges

# These limits only choose whether to warn. Each leaves room for what people model on purpose.
# From a test specimen to a very tall building, in m. Millimetres taken for metres lie far outside.
_MODEL_SIZES = 0.5, 400.0
_LONGEST_ELEMENT = 100.0  # m: a viaduct is larger than any building, but its elements are not
# In g. Load factors and the bays that a frame only sways mostly stay within this; a weight that
# was given as a mass is 9.8 times off.
_WEIGHT_OVER_MASS = 0.2, 4.0
# An element's rigidity over its gross section's: from half the least usual cracked factor to a
# beam with its slab. A mix-up of kN and kip, which are 4.4 times apart, still shows.
_OVER_GROSS = 0.15, 4.0
_BARS_ALONE = 0.1  # of that least: gravity may crack a fiber beam down to little but its bars
# Cracking softens bending alone, and a large area often stands for "rigid". So without the axial
# stiffness to confirm it, bending must lie this many times further out.
_SOFTER, _STIFFER = 5.0, 10.0
# The factors that codes and habit put on a gross inertia. Nobody hits one of them by chance.
_USUAL_CRACKED = np.array([1.0, 0.8, 0.75, 0.7, 0.6, 0.5, 0.4, 0.35, 0.3])
_STIFFEST = 1.15  # over the gross inertia, which bars alone may explain
_OBLONG = 1.15  # a section whose inertias differ less than this may lie either way
_TOKEN_AREA = 3.0  # times the section's EA: no modulus of concrete differs so much from another
_ECCENTRIC = 0.03  # of the section's size: uneven bars move the fibers' centroid by less
_NEARLY_LEVEL = 0.005  # m: a node this near to a floor was meant to be in it
_NEARER_UPRIGHT = 0.5**0.5  # the cosine of 45°
_UPRIGHT = "With attach(upright=True), the top of each beam's section is taken as up."


def model_doubts(
    ops: Any, structure: Structure, balance: Balance, units: UnitSystem
) -> Iterator[str]:
    has_section = np.isin(structure.element_tags, list(structure.sections))
    members = np.flatnonzero(has_section & structure.of_kind(BEAM, COLUMN))
    gross_of = cache(elastic_stiffness)
    rigidities = [gross_of(structure.sections[t]) for t in structure.element_tags[members].tolist()]
    gross = np.array([(r.axial, r.bending_y, r.bending_z) for r in rigidities]).reshape(-1, 3)
    own = _rigidities(structure, members)
    fibers = list(element_fibers(ops, structure.element_tags[members].tolist(), units))
    cracked = np.array([bool(found) for found in fibers], dtype=bool) & ~structure.stands[members]
    signs = [*_size_signs(structure), *_stiffness_signs(structure, own / gross, cracked)]
    weight, mass = -balance.resultant[structure.vertical], structure.masses[:, :3].sum(axis=0).max()
    if _mass_is_odd(structure, weight, mass):
        pair = f"a mass of {mass:.4g} t would go with gravity loads of {weight:.4g} kN"
        if signs:
            signs.append(pair)
        else:
            yield _mass_doubt(pair, g * mass / weight)
    if signs:
        yield f'The units look wrong for "{units}": {"; ".join(signs)}.'
    yield from _section_doubts(structure, members, fibers, own, gross, in_scale=not signs)
    yield from _dropped_from_floors(structure)


def _rigidities(structure: Structure, members: Integers) -> Floats:
    """EA, EIy and EIz that the elements' stiffness implies; zero where both ends are released."""
    stiffness, lengths = structure.stiffness[members], structure.lengths[members]
    columns = [stiffness[:, AXIAL, AXIAL]]
    for first in (3, 1):
        start, end, mutual = (
            stiffness[:, first + i, first + j] for i, j in ((0, 0), (1, 1), (0, 1))
        )
        # Equal and opposite end rotations bend a member evenly, and strain it in no shear.
        columns.append(np.where(start * end > 0, (start + end - 2 * mutual) / 4, (start + end) / 3))
    return np.column_stack(columns) * lengths[:, None]


def _size_signs(structure: Structure) -> Iterator[str]:
    size = float(np.ptp(structure.coordinates, axis=0).max())
    longest = structure.lengths.max(initial=0.0)
    if 0 < size < _MODEL_SIZES[0] or (size > _MODEL_SIZES[1] and longest > _LONGEST_ELEMENT):
        yield f"the model would be {size:.4g} m across"


def _mass_is_odd(structure: Structure, weight: float, mass: float) -> bool:
    least, most = _WEIGHT_OVER_MASS
    is_light = weight > most * g * mass and not structure.foreign
    return weight > 0 and mass > 0 and (weight < least * g * mass or is_light)


def _mass_doubt(pair: str, ratio: float) -> str:
    """A frame's mass need not be that of its loads, so this alone says nothing of the units."""
    if ratio < 1:
        return (
            f"The mass weighs only {100 * ratio:.3g}% of the loads: {pair}. If some is missing, "
            "or the unit of length is another, the seismic forces are too small."
        )
    return (
        f"The mass weighs {ratio:.3g} times the loads: {pair}. That is right if the frame sways "
        "bays that it does not carry, though P-Delta and θ then lack their weight. Otherwise see "
        "if loads are missing, weights were given as masses, or the unit of length is another."
    )


def _stiffness_signs(structure: Structure, ratios: Floats, cracked: Flags) -> Iterator[str]:
    # Geometric means, which do not depend on the way that a section is turned.
    bending = (
        ratios[:, 1] if structure.dimensions == 2 else np.sqrt(abs(ratios[:, 1:].prod(axis=1)))
    )
    if (known := bending > 0).any():
        bending, axial = bending[known], ratios[known, 0]
        least, most = _OVER_GROSS
        least *= _BARS_ALONE if cracked[known].all() else 1.0
        soft = bending.max() < (least if axial.max() < least else least / _SOFTER)
        stiff = bending.min() > (most if axial.min() > most else most * _STIFFER)
        if soft or stiff:
            yield f"the elements would be {np.median(bending):.3g} times as stiff as their sections"


def _section_doubts(
    structure: Structure,
    members: Integers,
    found: list[list[Fibers]],
    own: Floats,
    gross: Floats,
    *,
    in_scale: bool,
) -> Iterator[str]:
    """Unless the model is `in_scale` with its sections, only proportions can be compared."""
    tags, own = structure.element_tags[members], own.copy()
    eccentric, by_fibers = [], np.zeros(len(tags), dtype=bool)
    for at, fibers in enumerate(found):
        if fibers:
            # Cracking under gravity hides the proportions that the fibers themselves show.
            own[at], by_fibers[at] = fibers[0].moments, True
            if fibers[0].eccentricity > _ECCENTRIC * fibers[0].size:
                eccentric.append(tags[at])
    plane = structure.dimensions == 2
    if plane:
        turned = _turned_in_plane(own, gross, by_fibers, in_scale=in_scale)
    else:
        turned = _turned_in_space(own, gross, by_fibers)
    on_side: Flags = np.zeros(len(tags), dtype=bool) if plane else _lie_on_side(structure, members)
    if turned.any():
        advice = f" {_UPRIGHT}" if (turned & on_side).any() else ""
        yield (
            f"The stiffness of element {tag_ranges(tags[turned])} suggests that its section is "
            "turned 90° against it. A section's height lies along the element's local "
            f"{'y' if plane else 'z'}.{advice}"
        )
    if sideways := _lopsided(structure, members[on_side & ~turned & ~by_fibers]):
        yield (
            f"The local y axis of element {tag_ranges(sideways)} is vertical, so its section is "
            f"checked with the top bars at one side. {_UPRIGHT}"
        )
    if eccentric:
        yield (
            f"The fibers of element {tag_ranges(eccentric)} are not centred on its axis, but its "
            "moments are checked as if about the section's centroid. Leave out -noCentroid."
        )
    if inverted := _lopsided(structure, _hanging(structure, members[~by_fibers])):
        yield (
            f"The local {'y' if plane else 'z'} axis of element {tag_ranges(inverted)} points "
            f"down, so its section is checked with the top bars at the bottom. {_UPRIGHT}"
        )


def _turned_in_space(own: Floats, gross: Floats, by_fibers: Flags) -> Flags:
    """The element is stiffer about the section's weak axis, and no cracked factor explains it."""
    known = (own[:, 1:] > 0).all(axis=1, keepdims=True)
    bending = np.where(known, own[:, 1:], 1.0)
    found, expected = (np.log(rows[:, 0] / rows[:, 1]) for rows in (bending, gross[:, 1:]))
    # A turn makes `found` minus `expected`. Half the way there counts, as each axis may be cracked.
    is_oblong = np.abs(expected) > np.log(_OBLONG)
    swapped = is_oblong & (found / np.where(expected, expected, 1) < -0.5)
    # An EA within a factor of two shows the user's modulus; any other is a token.
    axial = own[:, :1] / gross[:, :1]
    moduli = np.where((axial > 0.5) & (axial < 2), axial, 1.0)
    drawn, turned = bending / moduli / gross[:, 1:], bending / moduli / gross[:, :0:-1]
    # As drawn, the weak axis may be uncracked, or made rigid to stand for the slab.
    one_cracked = np.isclose(drawn.max(axis=1), 1, rtol=0.01) & _is_usual(drawn.min(axis=1))
    evenly = np.isclose(turned[:, 0], turned[:, 1], rtol=0.05) & ~one_cracked
    too_stiff = (drawn.max(axis=1) > _STIFFEST) & (turned.max(axis=1) < 2 * _STIFFEST)
    return swapped & (by_fibers | evenly | too_stiff)


def _is_usual(factors: Floats) -> Flags:
    return np.asarray(np.isclose(factors[:, None], _USUAL_CRACKED, rtol=0.005).any(axis=1))


def _turned_in_plane(own: Floats, gross: Floats, by_fibers: Flags, *, in_scale: bool) -> Flags:
    """With one inertia to go by, a cracked factor has to be told from a turn."""
    oblong = np.abs(np.log(gross[:, 1] / gross[:, 2])) > np.log(_OBLONG)
    moduli = np.where(own[:, 0] > 0, own[:, 0], np.inf) / gross[:, 0]
    # Under the modulus that the axial stiffness implies: the factor as drawn, and if turned.
    drawn, turned = (own[:, 1:2] / moduli[:, None] / gross[:, 1:]).T
    # The tolerances are those of inertias that were typed to three digits.
    exact = (_is_usual(turned) & ~_is_usual(drawn)) | np.isclose(turned, 1, rtol=0.002)
    # Turned, it lies between fully cracked and gross. As drawn, it lies well outside that.
    fits = (turned > 0.3) & (turned < 1.1) & ((drawn > 1.1) | (drawn < 0.2))
    # With a token area, only the section's own modulus is left to go by. Turned, it is gross
    # but for another code's modulus; as drawn, it is outside 0.33 to 1.17, where cracking puts it.
    drawn_alone, turned_alone = (own[:, 1:2] / gross[:, 1:]).T
    token = (
        (moduli > _TOKEN_AREA)
        & (np.abs(turned_alone - 1) < 0.15)
        & (np.abs(drawn_alone - 0.75) > 0.42)
    )
    nearer = np.abs(turned - 1) < np.abs(drawn - 1)
    return oblong & (np.where(by_fibers, nearer, exact | fits | token) if in_scale else exact)


def _hanging(structure: Structure, members: Integers) -> Integers:
    return members[structure.axes[members, 2, structure.vertical] < -_NEARER_UPRIGHT]


def _lie_on_side(structure: Structure, members: Integers) -> Flags:
    """The beams whose local y is vertical."""
    return np.abs(structure.axes[members, 1, structure.vertical]) > _NEARER_UPRIGHT


def _lopsided(structure: Structure, members: Integers) -> list[int]:
    """The tags of those whose section has a top unlike its bottom, and has not been turned."""

    @cache
    def is_lopsided(section: Any) -> bool:
        bars = sum(bar.area * bar.z for bar in section.bars)
        middle = section.outline.bounds[1] + section.height / 2
        # Any real difference counts, in the bars or in the outline; the limit is for rounding.
        is_uneven = max(abs(bars) / section.area, abs(middle) / 100) > 1e-5 * section.height
        return bool(is_uneven and not section.turn)

    tags = structure.element_tags[members].tolist()
    return [tag for tag in tags if is_lopsided(structure.sections[tag])]


def _dropped_from_floors(structure: Structure) -> Iterator[str]:
    """`rigidDiaphragm` leaves out a node that is not at exactly the level of its master."""
    floors = [tie for tie in structure.ties if tie.rigid and len(tie.dofs) == 3]
    if structure.dimensions == 2 or not floors:
        return
    heights = structure.levels
    levels = np.unique(heights[[tie.master for tie in floors]])
    gaps = np.abs(heights - levels[np.searchsorted((levels[1:] + levels[:-1]) / 2, heights)])
    gaps[[tie.slave for tie in structure.ties]] = 0
    if len(dropped := structure.node_tags[(gaps > 0) & (gaps < _NEARLY_LEVEL)]):
        yield (
            f"Node {tag_ranges(dropped)} is almost at the level of a rigid diaphragm and is not "
            "in it. OpenSees leaves out nodes whose level differs from the master's at all."
        )
