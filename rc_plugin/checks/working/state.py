"""A section at one strain plane, as the terms of its forces, their balance and their moment.

Each force is a size, and compression or tension by its name. A short formula, such as As × fyd,
is shown only where it gives what the integrator found; elsewhere the mean stress is.
"""

import math
import operator
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, reduce

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.capacity.solver import CapacitySolver
from rc_plugin.checks.working.resultants import (
    BARS,
    CONCRETE,
    TENDONS,
    Resultant,
    resultants,
    stretching,
)
from rc_plugin.codes.aci318_frames import PROBABLE_YIELD
from rc_plugin.terms import Term, given, greatest, least, root
from rc_plugin.unit_systems import AREA, FORCE, LENGTH, STRESS
from rc_plugin.wording import counted

_AGREES = 1e-5  # how near the working must come to what the search found
_SQUARE = 3e-3  # a moment at right angles of this share adds less than that to the resultant
_UNIFORM = 1e-7  # a curvature, in 1/m, below which there is no neutral axis
_NEAR_AXIS = 0.03  # of x: four digits of two depths do not give a smaller difference
_SAME = 1e-6
_LETTERS = {CONCRETE: "c", BARS: "s", TENDONS: "p"}


def agree(term: Term, value: float, tolerance: float = _AGREES) -> bool:
    return math.isclose(float(term), value, rel_tol=tolerance)


def _total(added: Sequence[Term], taken: Sequence[Term] = ()) -> Term:
    first = reduce(operator.add, added) if added else 0 - taken[0]
    return reduce(operator.sub, taken if added else taken[1:], first)


class State:
    """Depths are from the most compressed edge, square to the neutral axis. `is_brief` leaves out
    the formulas of the forces, and `is_about_y` any moment about z, which a floor takes."""

    def __init__(
        self,
        solver: CapacitySolver,
        plane: Floats,
        *,
        is_brief: bool = False,
        is_about_y: bool = False,
    ) -> None:
        self.is_brief, self.is_about_y = is_brief, is_about_y
        self.solver, self.plane, self.parts = solver, plane, resultants(solver, plane)
        self.way, self.curvature = stretching(plane)
        corners = np.vstack([region.outline for region in solver.section.regions])
        self.top = float(-(corners @ self.way).min())
        at_edge = corners[corners @ self.way + self.top < _SAME]
        self.width = float(np.ptp(at_edge @ [-self.way[1], self.way[0]]))
        edge = plane[0] - self.curvature * self.top
        self.edge = given("εc", edge, meaning="strain of the compressed edge")
        depth = max(-edge, 0) / max(self.curvature, 1e-9)
        self.x = given("x", depth, LENGTH, "depth to the neutral axis")
        self.marks = _marks(self.parts)
        self.is_pulled = [bool(part.forces[0] > 0) for part in self.parts]

    @property
    def slope(self) -> Term:
        angle = 90 - (90 + math.degrees(math.atan2(self.way[0], self.way[1]))) % 180
        meaning = "degrees from y towards z, of the neutral axis"
        return given("θn", angle if abs(angle) > 0.05 else 0.0, meaning=meaning)

    @property
    def layout(self) -> list[Term]:
        """The slope of a neutral axis that is not along y, and each force with its place."""
        places = [self.depths] if self.is_in_plane else self.coordinates
        each = zip(self.forces, *places, strict=True)
        return [self.slope] * bool(self.slope.value) + [term for terms in each for term in terms]

    @cached_property
    def depths(self) -> list[Term]:
        depths = [self.top + float(part.spot @ self.way) for part in self.parts]
        return self._lengths("d", depths, "depth from the compressed edge to each force")

    @cached_property
    def coordinates(self) -> list[list[Term]]:
        y, z = np.transpose([part.spot for part in self.parts])
        return [
            self._lengths("y", y, ""),
            self._lengths("z", z, "y and z of each force, from the centroid"),
        ]

    @cached_property
    def is_in_plane(self) -> bool:
        """Whether the moment is about the neutral axis, so that depths alone give it."""
        my, mz = np.sum([part.forces[1:] for part in self.parts], axis=0)
        if self.is_about_y:
            return bool(abs(self.way[0]) < _SAME)
        return abs(my * self.way[0] + mz * self.way[1]) <= _SQUARE * math.hypot(my, mz)

    @cached_property
    def forces(self) -> list[Term]:
        found = []
        for at, (part, mark) in enumerate(zip(self.parts, self.marks, strict=True)):
            if self.is_brief:
                meaning = "concrete" * (part.kind == CONCRETE)
                found.append(given(f"F{mark}", abs(part.forces[0]), FORCE, meaning))
                continue
            force = self._concrete(part) if part.kind == CONCRETE else self._steel(at)
            found.append(force.named(f"F{mark}", _described(part)))
        return found

    def axial(self, sign: float) -> Term:
        """The net tension, or the net compression."""
        pulls, pushes = self._split(self.forces)
        return _total(pulls, pushes) if sign > 0 else _total(pushes, pulls)

    def balance(self, axial: float) -> list[Term]:
        """As two sums, since a difference that comes to nothing cannot be repeated."""
        pulls, pushes = self._split(self.forces)
        load = abs(given("NEd", axial, FORCE, "axial force, tension positive"))
        if abs(axial) > _SAME * max(map(float, self.forces)):
            (pushes if axial > 0 else pulls).append(load / self.phi if self.phi else load)
        if not (pulls and pushes):
            return [load, load + max(self.forces, key=float)]
        return [
            _total(pushes).named("ΣC", "all that pushes"),
            _total(pulls).named("ΣT", "all that pulls is the same, so the forces give NEd"),
        ]

    @cached_property
    def moment(self) -> Term:
        """Its size, about the centroid."""
        if self.is_in_plane:
            centroid = given("dg", self.top, LENGTH, "depth to the centroid")
            rows = zip(self.forces, self.depths, self.is_pulled, strict=True)
            return _total([f * (d - centroid if pulls else centroid - d) for f, d, pulls in rows])
        (y_pulls, y_pushes), (z_pulls, z_pushes) = (
            self._split(list(map(operator.mul, self.forces, arms))) for arms in self.coordinates
        )
        my = _total(z_pulls, z_pushes).named("My,R", "of these forces about y")
        if self.is_about_y:
            return abs(my)
        mz = _total(y_pushes, y_pulls).named("Mz,R", "and about z")
        lesser, greater = sorted(map(abs, (my, mz)), key=float)
        return greater if lesser.value <= _SQUARE * greater.value else root(my**2 + mz**2)

    @cached_property
    def phi(self) -> Term | None:
        low, high, transition, _ = self.solver.reduction
        steel = self.solver.bare_body.tension_steel
        is_squashed = self.plane[0] < 0 and self.curvature < _UNIFORM
        if low == high or is_squashed or not len(steel):
            return None if low == 1 else given("φ", low, meaning="factor on the resistance")
        strains = self.plane[0] + self.plane[1] * steel[:, 1] - self.plane[2] * steel[:, 0]
        at = int((strains - steel[:, 2]).argmax())
        strain = given("εt", strains[at], meaning="net tensile strain")
        beyond = strain - given("εty", steel[at, 2], meaning="at yield")
        rising = low + (high - low) * beyond / transition
        return least(greatest(rising, low), high).named("φ", "strength reduction factor")

    def reduced(self, nominal: Term) -> Term:
        return self.phi * nominal if self.phi else nominal

    def _split(self, terms: Sequence[Term]) -> tuple[list[Term], list[Term]]:
        """One for each part: those of the parts that pull, and those of the parts that push."""
        pairs = list(zip(terms, self.is_pulled, strict=True))
        return [own for own, pulls in pairs if pulls], [own for own, pulls in pairs if not pulls]

    def _lengths(self, letter: str, values: Iterable[float], meaning: str) -> list[Term]:
        """One for each part. The first has the meaning of all."""
        return [
            given(letter + mark, value, LENGTH, meaning * (mark == self.marks[0]))
            for mark, value in zip(self.marks, values, strict=True)
        ]

    def _strength(self, which: int) -> Term:
        """fcd or fyd."""
        section = self.solver.section
        assert section.concrete and section.steel
        value = self.solver.rules.design_strengths(section.concrete, section.steel)[which]
        return given(("fcd", "fyd")[which], value, STRESS, "design strength")

    def _concrete(self, part: Resultant) -> Term:
        area = given("Acc", part.area, AREA, "compressed area")
        force = abs(float(part.forces[0]))
        if self.solver.section.steel is None or part.forces[0] > 0 or part.area <= 0:
            return given("Fc,net", force, FORCE, "by its law")
        strength = self._strength(0)
        share = force / float(strength * area)
        stress = given("αc", share, meaning="mean stress of the compressed concrete, over fcd")
        width = given("bc", self.width, LENGTH, "compressed width")
        if agree(width * self.x, part.area, _SAME):
            return stress * strength * width * self.x
        return stress * strength * area

    def _steel(self, at: int) -> Term:
        part, mark, sign = self.parts[at], self.marks[at], 1 if self.is_pulled[at] else -1
        area = given(f"A{mark}", part.area, AREA)
        mean = sign * (part.forces[0] - part.displaced) / part.area
        stress = given(
            f"σ{mark}", mean, STRESS, "mean stress" + ", with prestress" * (part.kind == TENDONS)
        )
        if part.kind == BARS and self.solver.section.concrete:
            stress = next((s for s in self._stresses(at) if agree(s, mean, _SAME)), stress)
        if part.displaced:
            hole = given(f"σc,{mark}", part.displaced / part.area, STRESS, "of concrete displaced")
            stress = stress + hole if sign > 0 else stress - hole
        return area * stress

    def _stresses(self, at: int) -> Iterator[Term]:
        """The size of the stress in bars that yield, or in one layer of them."""
        yield self._strength(1)
        yield PROBABLE_YIELD * self._strength(1)
        modulus = given("Es", self.parts[at].modulus, STRESS)
        if self.curvature < _UNIFORM:
            yield modulus * abs(self.edge)
        elif self.x.value:
            depth = self.depths[at]
            beyond = depth - self.x if self.is_pulled[at] else self.x - depth
            if beyond.value > _NEAR_AXIS * self.x.value:
                yield modulus * abs(self.edge) * beyond / self.x


def _marks(parts: Sequence[Resultant]) -> list[str]:
    """Such as c, s1, s2 and a1."""
    letters = [_LETTERS.get(part.kind, "a") for part in parts]
    return [
        own + str(letters[: at + 1].count(own)) * (own != "c") for at, own in enumerate(letters)
    ]


def _described(part: Resultant) -> str:
    sense = "in tension" if part.forces[0] > 0 else "in compression"
    if part.kind == BARS:
        return f"{counted(part.number, 'bar')} {sense}, {'yielded' if part.yields else 'elastic'}"
    return f"{counted(part.number, 'tendon') if part.kind == TENDONS else part.kind} {sense}"
