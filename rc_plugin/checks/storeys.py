"""How each storey sways: its drift, its shear, and the second-order index θ."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.checks.directions import sway_angle
from rc_plugin.checks.factors import Row
from rc_plugin.checks.findings import STOREY, Place
from rc_plugin.checks.storey_forces import inertia_forces
from rc_plugin.checks.subject import Subject
from rc_plugin.checks.torsion import TorsionRule, shaken_axes
from rc_plugin.codes import ec8
from rc_plugin.display import Displayable
from rc_plugin.frames.anatomy.anatomy import anatomy_of
from rc_plugin.frames.anatomy.plan import turned_axes
from rc_plugin.frames.anatomy.storeys import Storey
from rc_plugin.frames.response import Response
from rc_plugin.frames.states import VY, VZ, N, States
from rc_plugin.frames.structure import Structure
from rc_plugin.seismic.combination import AXES, ModalRule
from rc_plugin.seismic.spectra import EC8, unscaled
from rc_plugin.units import g

DRIFT, THETA, AMPLIFIED = "storey drift", "θ above 0.3", "second-order effects"


@dataclass(frozen=True, eq=False)
class StoreyCheck(Displayable):
    """One storey along one axis. Drifts are design drifts, q times the elastic, over the height.

    `second_order_factor` is the least factor of the storey's members once θ has amplified
    their seismic forces, or 0.3 / θ where θ passes 0.3. It is infinite where θ is negligible.
    """

    storey: int
    axis: str
    level: float  # of its top
    height: float
    q: float
    drift: float  # the mean of the columns that stand on the floor below
    greatest_drift: float  # of any one column
    allowed_drift: float
    gravity_load: float
    shear: float
    theta: float
    amplification: float
    second_order_factor: float = math.inf

    @property
    def name(self) -> str:
        return f"storey {self.storey} along {self.axis}"

    @property
    def drift_factor(self) -> float:
        return self.allowed_drift / self.drift if self.drift else math.inf

    @property
    def factor(self) -> float:
        return min(self.drift_factor, self.second_order_factor)

    @property
    def limit(self) -> str:
        if self.drift_factor <= self.second_order_factor:
            return DRIFT
        return THETA if self.theta > ec8.GREATEST_THETA else AMPLIFIED


class StoreyChecks(tuple[StoreyCheck, ...], Displayable):
    """All storeys from the bottom up, each along every shaken axis."""

    def amplifications(self, structure: Structure) -> Floats:
        """The multiplier on each element's seismic forces; a floor takes that of both storeys."""
        factors = np.ones(len(structure.element_tags))
        for storey in self:
            own = anatomy_of(structure).storeys[storey.storey - 1].elements
            factors[own] = np.maximum(factors[own], storey.amplification)
        return factors


class Sway(NamedTuple):
    """The peaks of one storey along each global axis, as the analysis gives them."""

    drift: Floats  # over the height
    greatest_drift: Floats
    shear: Floats
    gravity_load: Floats
    analysed_load: float  # the part of that whose second-order effect the analysis includes


def behaviour_factors(response: Response, q: float | None) -> dict[int, float]:
    """For each shaken axis that has one, q as given or that of its EC8 design spectrum."""
    spectra = response.excitation.spectra if response.excitation else {}
    level = {axis: unscaled(spectra.get(AXES[axis])) for axis in response.structure.level_axes}
    own: dict[int, float] = {}
    for axis, spectrum in level.items():
        if isinstance(spectrum, EC8) and spectrum.q:
            own[axis] = spectrum.q
    if own and response.excitation and response.excitation.combination == "CQC3":
        own = dict.fromkeys(level, max(own.values()))
    return {axis: q or own[axis] for axis in shaken_axes(response) if q or axis in own}


def check_storeys(subject: Subject) -> StoreyChecks:
    """Without the factors of the members under second-order effects."""
    factors, checks = behaviour_factors(subject.response, subject.options.q), []
    if not factors:
        return StoreyChecks()
    found = sways(subject.response, sway_angle(subject.response))
    for storey, sway in zip(subject.anatomy.storeys, found, strict=True):
        for axis, q in factors.items():
            drift, shear = q * float(sway.drift[axis]), float(sway.shear[axis])
            load = float(sway.gravity_load[axis])
            theta = load * drift / shear if shear > 1e-9 * load else 0.0
            # An elastic P-Delta analysis knows only the drift before q.
            share = float(np.clip(sway.analysed_load / load, 0, 1)) / q if theta else 0.0
            check = StoreyCheck(
                storey=storey.number,
                axis=AXES[axis],
                level=storey.level,
                height=storey.height,
                q=q,
                drift=drift,
                greatest_drift=q * float(sway.greatest_drift[axis]),
                allowed_drift=subject.options.allowed_drift,
                gravity_load=load,
                shear=shear,
                theta=theta,
                amplification=ec8.second_order_amplification(theta, share),
            )
            checks.append(check)
    return StoreyChecks(checks)


def amplifications(subject: Subject) -> Floats:
    """By element: the multiplier on the variable actions for second-order effects."""
    if subject.amplified_by is not None:
        return subject.amplified_by
    return subject.once(check_storeys).amplifications(subject.structure)


def amplified_factors(subject: Subject, *tables: Mapping[int, Row]) -> Floats:
    """By element: its least safety factor in these tables, with second-order effects."""
    factors = np.full(len(subject.structure.kinds), math.inf)
    for table in tables:
        elements = [subject.structure.element_index(tag) for tag in table]
        factors[elements] = np.minimum(factors[elements], [row.factor for row in table.values()])
    return factors / subject.once(amplifications)


def storey_place(structure: Structure, number: int, axis: str) -> Place:
    anatomy = anatomy_of(structure)
    owners = np.unique(anatomy.member_of[anatomy.storeys[number - 1].head_elements])
    elements = [element for own in owners.tolist() for element in anatomy.members[own].elements]
    tags = tuple(structure.element_tags[elements].tolist())
    return Place(STOREY, number, None, f"storey {number} along {axis}", None, tags)


def sways(response: Response, angle: float = 0.0) -> list[Sway]:
    """Of every storey, under the earthquake alone, along axes turned in plan by `angle`."""
    seismic = [a for a in response.actions if isinstance(a.rule, ModalRule | TorsionRule)]
    response = replace(response, actions=tuple(seismic))
    axes = turned_axes(response.structure, angle)
    return [_sway(response, storey, axes) for storey in anatomy_of(response.structure).storeys]


def drift_ratios(storey: Storey, states: States) -> Floats:
    """(columns, states, 3): the drift of each column over its height."""
    moves = states.displacements[:, storey.heads, :3] - states.displacements[:, storey.feet, :3]
    return (moves / storey.heights[:, None]).swapaxes(0, 1)


def _sway(response: Response, storey: Storey, axes: Floats) -> Sway:
    structure = response.structure
    parts = [storey.main & (storey.parts == part) for part in np.unique(storey.parts[storey.main])]

    def ratios(states: States) -> Floats:
        each = drift_ratios(storey, states) @ axes.T
        return np.concatenate([[each[part].mean(axis=0) for part in parts], each])

    drifts, above = response.variable(ratios).peaks, storey.above(structure)
    carried = _vertical_forces(response, storey)
    # Walls and leaning frames carry gravity that no member shows, but their mass is there.
    loads = np.maximum(carried.sum(), g * structure.masses[above, :3].sum(axis=0))
    return Sway(
        drift=drifts[: len(parts)].max(axis=0),
        greatest_drift=drifts[len(parts) :].max(axis=0),
        shear=inertia_forces(response, above, axes),
        gravity_load=loads,
        analysed_load=float(carried[list(structure.p_delta)].sum()),
    )


def _vertical_forces(response: Response, storey: Storey) -> Floats:
    """The gravity load that each element hands down through a storey."""
    structure, level = response.structure, storey.cut
    elements, forces = storey.crossing(structure), np.zeros(len(structure.kinds))
    start, end = structure.end_points[elements, :, structure.vertical].T
    at = np.clip((level - start) / np.where(end == start, 1.0, end - start), 0, 1)
    there = response.gravity.section_forces(structure.lengths, elements, at)
    upwards = structure.axes[elements, :, structure.vertical]
    forces[elements] = -np.sign(upwards[:, 0]) * (there[:, 0, [N, VY, VZ]] * upwards).sum(axis=1)
    return forces
