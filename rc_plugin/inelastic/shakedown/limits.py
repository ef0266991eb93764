"""What limits the forces in each member, and which members may carry residual forces."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import count

import numpy as np

from rc_plugin.arrays import Flags, Floats, Integers
from rc_plugin.capacity.buckling import brace_resistance
from rc_plugin.capacity.eccentricity import member_solver
from rc_plugin.capacity.shear import shear_capacity
from rc_plugin.checks.braces import steel_braces
from rc_plugin.checks.shear import SHEARING
from rc_plugin.checks.stations import batches
from rc_plugin.errors import InputError
from rc_plugin.frames.anatomy.anatomy import anatomy_of
from rc_plugin.frames.anatomy.zones import stretches
from rc_plugin.frames.response import Response
from rc_plugin.frames.states import BENDING
from rc_plugin.frames.structure import BRACE, Structure
from rc_plugin.inelastic.shakedown.bodies import Body, Shear, Strut, Surface, plastic_moments_body
from rc_plugin.inelastic.shakedown.idealised import idealised_body
from rc_plugin.inelastic.shakedown.options import Options, member_name
from rc_plugin.sections.section import Section

FLEXURE, AXIAL_FORCE, SHEAR, CAP = "bending", "axial force", "shear", "redistribution limit"


@dataclass(frozen=True, eq=False)
class Limit:
    """A body that holds three section forces all along some members."""

    name: str
    body: Body
    elements: Integers  # sorted
    bounds: Floats  # the fractions of each between which it holds
    relieved: bool  # whether residual forces add to the elastic ones
    weights: Floats | None = None  # on the forces, before they meet the body

    @property
    def forces(self) -> tuple[int, ...]:
        return SHEARING if self.name == SHEAR else BENDING

    @property
    def ductile(self) -> bool:
        return self.relieved and self.name != SHEAR


@dataclass(frozen=True, eq=False)
class Strengths:
    """The limits of a structure, and what they make of each element."""

    limits: tuple[Limit, ...]
    brittle: Flags
    interacting: Flags  # its strength in bending depends on its axial force
    bends: Flags  # it has a limit in bending
    limited: Flags  # it has any limit
    sheared: Flags  # it has a limit in shear
    brittle_axial: Flags  # it takes no residual axial force


def find_strengths(response: Response, options: Options) -> Strengths:
    structure, groups = response.structure, defaultdict[tuple, dict](dict)
    brittle = _brittle(structure, options)
    for name, body, element, bounds in _bodies(structure, options):
        key = name, body, not brittle[element], structure.kinds[element] == BRACE
        # Both ends of an element may have one body, and a limit has each element once.
        turn = next(turn for turn in count() if element not in groups[key, turn])
        groups[key, turn][element] = bounds
    limits = []
    for ((name, body, relieved, is_brace), _), members in groups.items():
        for elements in batches(response, np.array(sorted(members), dtype=np.int64)):
            within = np.array([members[element] for element in elements.tolist()])
            limits.append(Limit(name, body, elements, within, relieved))
            if options.redistribution is not None and limits[-1].ductile:
                left = 1 - options.redistribution
                weights = np.array([left if is_brace or name == AXIAL_FORCE else 1.0, left, left])
                limits.append(Limit(CAP, body, elements, within, False, weights))

    def having(*names: str) -> Flags:
        flags = np.zeros(len(brittle), dtype=bool)
        for limit in limits:
            flags[limit.elements] |= limit.name in names
        return flags

    limited, interacting = having(FLEXURE, AXIAL_FORCE), having(FLEXURE)
    interacting[list(options.plastic_moments)] = False
    # A brace that is marked as plastic has no other way to yield.
    axial = options.brittle_axial & structure.bends
    return Strengths(
        tuple(limits), brittle, interacting, having(FLEXURE), limited, having(SHEAR), axial
    )


def present_members(structure: Structure) -> Flags:
    """All elements but the springs and the fuses that have dropped out."""
    return structure.carried.any(axis=1) & ~structure.is_spring


def require_strengths(structure: Structure, options: Options) -> None:
    """Refuse roles that cannot be played."""
    with_section = map(structure.element_index, structure.sections)
    strong = {*with_section, *options.plastic_moments, *options.axial_limits}
    if not strong:
        raise InputError("no member has a section or plastic moments, so nothing limits the load.")
    if bare := options.fuses - strong:
        name = member_name(structure, min(bare))
        raise InputError(f"{name} has no section, plastic_moments or axial_limits.", "fuses")
    if both := options.plastic & (options.brittle | options.fuses):
        name = member_name(structure, min(both))
        raise InputError(f"{name} is also marked as brittle or as a fuse.", "plastic")


def _brittle(structure: Structure, options: Options) -> Flags:
    """Braces and plain concrete, unless marked as plastic, and all that is marked as brittle."""
    brittle = structure.of_kind(BRACE)
    brittle[steel_braces(structure)] = True
    for section, elements, *_ in stretches(structure):
        brittle[elements] |= not section.bars and section.concrete_area > 0.999999 * section.area
    brittle[list(options.plastic_moments)] = False
    brittle[list(options.plastic)] = False
    brittle[list(options.brittle | options.fuses)] = True
    return brittle


def _bodies(
    structure: Structure, options: Options
) -> Iterator[tuple[str, Body, int, Sequence[float]]]:
    """Every body of every member that is still there; equal ones are one object."""
    of_moments, of_forces = cache(plastic_moments_body), cache(Strut)
    of_section = cache(partial(_section_bodies, options, structure.dimensions))
    axial_limits = _buckling_limits(structure, options) | dict(options.axial_limits)
    present = present_members(structure)
    for element in np.flatnonzero(present).tolist():
        if element in axial_limits:
            yield AXIAL_FORCE, of_forces(*axial_limits[element]), element, (0.0, 1.0)
        if element in options.plastic_moments:
            yield FLEXURE, of_moments(*options.plastic_moments[element]), element, (0.0, 1.0)
    for name in (FLEXURE, SHEAR):
        for section, elements, bounds, _ in stretches(structure, hoops=name == SHEAR):
            for element, within in zip(elements.tolist(), bounds.tolist(), strict=True):
                is_brace = structure.kinds[element] == BRACE
                is_given = element in options.plastic_moments or (
                    is_brace and element in axial_limits
                )
                if present[element] and not (is_brace if name == SHEAR else is_given):
                    body = of_section(section, is_brace)[name == SHEAR]
                    yield from [(name, body, element, within)] if body else ()


def _section_bodies(
    options: Options, dimensions: int, section: Section, is_brace: bool
) -> tuple[Body, Body | None]:
    surface = Surface(member_solver(section, options.rules, dimensions))
    shear = shear_capacity(section, options.rules, cot_theta=options.resistances.cot_theta)
    bending = idealised_body(surface, dimensions) if options.idealised and not is_brace else surface
    return bending, Shear(shear) if shear else None


def _buckling_limits(structure: Structure, options: Options) -> dict[int, tuple[float, float]]:
    braces, given = steel_braces(structure), options.resistances
    if not len(braces):
        return {}
    resistance = cache(partial(brace_resistance, curve=given.buckling_curve))
    lengths = given.buckling_length * anatomy_of(structure).unbraced_lengths(braces)
    return {
        element: resistance(
            structure.sections[structure.element_tags[element]], options.rules, length
        )[:2]
        for element, length in zip(braces.tolist(), lengths.tolist(), strict=True)
    }
