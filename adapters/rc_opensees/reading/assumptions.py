"""What is assumed in place of a user's model as it stands, and the sentences that say so."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from rc_opensees.reading.elements import spring_direction
from rc_opensees.reading.fibers import element_fibers
from rc_opensees.reading.gravity import Balance
from rc_opensees.reading.materials import first_loading, is_elastic
from rc_opensees.reading.printout import Printout
from rc_plugin.arrays import Flags, Floats, Integers
from rc_plugin.errors import InputError
from rc_plugin.frames.floor_thrust import floor_thrust
from rc_plugin.frames.loading import Loading, lumped_loads
from rc_plugin.frames.states import States
from rc_plugin.frames.structure import AXIAL, BEAM, BRACE, Structure
from rc_plugin.unit_systems import UnitSystem
from rc_plugin.units import g
from rc_plugin.wording import tag_ranges

MASSES = FROM_MODEL, FROM_LOADS = "model", "loads"
_TOKEN = 1e-5  # of the loads' mass: less only keeps a solver going
_ISOLATORS = ("Bearing", "Slider", "FP", "Pendulum", "Rubber", "HDR", "Isolator", "ElastomericX")
_LINK_TRAVEL = 0.3  # m, within which a link's curve must stay straight
_STRUT_STRAIN = 0.005


def with_masses(
    structure: Structure, state: States, balance: Balance, source: str | None
) -> Structure:
    """With the masses of its gravity loads, if that is asked for or it has none of its own."""
    masses = np.zeros(structure.masses.shape)
    masses[:, : structure.dimensions] = _weights(structure, state, balance)[:, None] / g
    if source is None:
        moving = (structure.masses * structure.moves)[:, :3].sum(axis=0).max()
        # Shells and solids may have a mass that they do not tell.
        may_hide = any(len(p.nodes) > 2 and "Joint" not in p.kind for p in structure.foreign)
        is_bare = not (may_hide or structure.massive) and moving < _TOKEN * masses[:, 0].sum()
        source = FROM_LOADS if is_bare else FROM_MODEL
    if source == FROM_MODEL:
        return structure
    if structure.massive:
        tags = tag_ranges(structure.element_tags[list(structure.massive)], most=8)
        raise InputError(
            f"element {tags} has a mass of its own, which cannot be replaced.", "masses"
        )
    if not masses.any():
        raise InputError("no downward load has been applied. Run gravity first.", "masses")
    return replace(structure, masses=masses, masses_from_loads=True)


def mass_notes(structure: Structure) -> tuple[str, ...]:
    if not structure.masses_from_loads:
        return ()
    return (
        f"The masses are those of the gravity loads, {structure.masses[:, 0].sum():.4g} t in all, "
        "so those must be the seismic weight: unfactored, and with all that this frame sways.",
    )


def without_thrust(
    ops: Any, structure: Structure, state: States, units: UnitSystem
) -> tuple[Structure, list[str]]:
    """A structure whose fiber beams are relieved of the false compression of its floors."""
    thrust = floor_thrust(structure, fiber_beams(ops, structure, units))
    tags, notes = structure.element_tags, []
    if thrust.relief is not None:
        most = np.abs(thrust.relief @ state.basic_forces[0, :, AXIAL]).max()
        notes.append(
            f"A rigid floor keeps the fiber beams {tag_ranges(tags[thrust.held], 12)} from "
            f"lengthening. Their false compression, up to {most:.4g} kN under gravity, was removed "
            "from all forces. It still keeps them from cracking in the model, which shortens the "
            "periods and shifts force between members."
        )
    return replace(structure, thrust=thrust.relief), [*notes, *_eccentric(tags[thrust.eccentric])]


def eccentric_notes(ops: Any, structure: Structure, units: UnitSystem) -> tuple[str, ...]:
    thrust = floor_thrust(structure, fiber_beams(ops, structure, units))
    return _eccentric(structure.element_tags[thrust.eccentric])


def _eccentric(tags: Integers) -> tuple[str, ...]:
    note = (
        f"A rigid floor holds the fiber beams {tag_ranges(tags, most=12)} off their axis. Their "
        "compression is partly false and could not be removed, so their strength is overstated. "
        "Put them at the level of the floor, or let one end of each slide."
    )
    return (note,) if len(tags) else ()


def fiber_beams(ops: Any, structure: Structure, units: UnitSystem) -> Flags:
    beams = np.flatnonzero(structure.of_kind(BEAM))
    flags = np.zeros(len(structure.kinds), dtype=bool)
    found = element_fibers(ops, structure.element_tags[beams].tolist(), units)
    flags[beams] = [bool(fibers) for fibers in found]
    return flags


def link_notes(
    ops: Any, structure: Structure, printout: Printout, units: UnitSystem
) -> tuple[str, ...]:
    """A spectrum is linear. Rotational hinges are left to the behaviour factor."""
    tags = [p.tag for p in structure.foreign if any(word in p.kind for word in _ISOLATORS)]
    bent: dict[tuple[int, float], bool] = {}
    for tag, material, reach in _sliding_materials(structure, printout, units):
        if (material, reach) not in bent:
            bent[material, reach] = not is_elastic(ops, material) and _bends(ops, material, reach)
        tags += [tag] * bent[material, reach]
    if not tags:
        return ()
    return (
        f"The isolators, struts or links {tag_ranges(tags, most=12)} are not linear, and enter the "
        "spectrum with their present stiffness. If they yield, periods and displacements are too "
        "small and forces take other paths. Give them their effective stiffness, or run a pushover "
        "or a time history.",
    )


def _sliding_materials(
    structure: Structure, printout: Printout, units: UnitSystem
) -> Iterator[tuple[int, int, float]]:
    """The element, a material that its translation strains, and how far that may go."""
    braces = set(structure.element_tags[structure.of_kind(BRACE)].tolist())
    for tag, entry in printout.elements.items():
        if tag in braces and tag not in structure.sections and {"A", "material"} <= entry.keys():
            yield tag, int(entry["material"]), _STRUT_STRAIN
        elif entry.get("type") in ("ZeroLength", "TwoNodeLink"):
            for material, name in zip(entry["materials"], entry["dof"], strict=True):
                if spring_direction(name, structure.dimensions) < 3:
                    yield tag, int(material), _LINK_TRAVEL / units.length


def _bends(ops: Any, material: int, reach: float) -> bool:
    strains = reach * np.geomspace(1e-5, 1, 12)
    secants = np.array([first_loading(ops, material, s) / s for s in (strains, -strains)])
    return bool(np.ptp(secants) > 0.05 * np.abs(secants).max())


def _weights(structure: Structure, state: States, balance: Balance) -> Floats:
    """The downward load at each node, with that along members shared between their ends."""
    weights = -lumped_loads(structure, Loading(balance.loads, state.loads))[:, structure.vertical]
    return np.where(weights > 1e-9, weights, 0.0)
