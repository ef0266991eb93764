"""A frame as OpenSees commands for a pushover: members that yield and fail, with P-Delta."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import compress
from typing import Any, ClassVar

import numpy as np

from rc_opensees.writing.failing_materials import (
    LEAST_HARDENING,
    backbone,
    failing_material,
    hinge_material,
    strut_material,
)
from rc_opensees.writing.fiber_sections import write_fiber_section
from rc_opensees.writing.frames import FrameWriter
from rc_opensees.writing.hinge_points import Points, member_points
from rc_opensees.writing.lean_fibers import lean_fibers
from rc_opensees.writing.script import Script
from rc_plugin.arrays import Floats
from rc_plugin.capacity.rules import Rules
from rc_plugin.ductility.failure import failing_section
from rc_plugin.ductility.members import Modelling, as_lapped, web_rigidities
from rc_plugin.errors import located
from rc_plugin.frames.anatomy.anatomy import anatomy_of
from rc_plugin.frames.frame import Frame
from rc_plugin.frames.push import Strut
from rc_plugin.frames.structure import BRACE, Structure
from rc_plugin.inelastic.pushover.chords import surveyed
from rc_plugin.inelastic.pushover.surface import axial_limits
from rc_plugin.sections.section import Section
from rc_plugin.sections.stiffness import Stiffness
from rc_plugin.unit_systems import UnitSystem

# A member gives up early: left to subdivide a wild trial step, it can take minutes over it.
_ITERATION = ("-iter", 20, 1e-6, "-subdivide", 2, 4.0)
_RIGID = 1e8  # times the axial rigidity of a member


class HingeWriter(FrameWriter, ABC):
    """Force-based members whose end sections each stand for the length of a plastic hinge.

    `axial_forces` are those of gravity, by element.
    """

    rules: Rules
    lengthens: ClassVar[bool]  # whether its hinges lengthen a member as they turn

    def __init__(
        self,
        frame: Frame,
        structure: Structure,
        rules: Rules,
        *,
        p_delta: bool,
        modelling: Modelling,
        axial_forces: Floats,
        struts: Sequence[Strut],
    ) -> None:
        super().__init__(frame, structure, rules)
        self._p_delta, self._modelling, self._axial_forces = p_delta, modelling, axial_forces
        self._struts = {strut.tag: strut for strut in struts}
        loaded = set(self.gravity.spans.loaded_across.tolist())
        self._points: dict[int, Points] = {}
        for member in anatomy_of(structure).members:
            if member.kind != BRACE:
                self._points |= member_points(
                    structure, member, rules, modelling, axial_forces, loaded
                )
        self._meshed: dict[tuple[Any, ...], int] = {}

    @abstractmethod
    def hinge_section(self, element: int, section: Section, rigidity: Stiffness, at: float) -> int:
        """The tag of the section at a fraction of a member's length."""

    def write_member(self, element: int, tag: int, nodes: list[int]) -> None:
        member = self.frame.members[tag]
        if member.section is None:
            super().write_member(element, tag, nodes)
            return
        integration = self.fiber_integration(element, member.section, self.rigidities[tag])
        nodes = self.connect(element, member, nodes, slides=False)
        transformation = self.transformation(element)
        self.script.add(
            "element", "forceBeamColumn", tag, *nodes, transformation, integration, *_ITERATION
        )

    def struts_apart(self) -> Script:
        """Takes the struts out of the script. Masonry is laid once the frame carries its load."""
        late, commands = Script(), self.script.commands
        is_late = [name == "element" and own[1] in self._struts for name, own in commands]
        late.commands = list(compress(commands, is_late))
        self.script.commands = list(compress(commands, np.logical_not(is_late)))
        return late

    def transformation(self, element: int, kind: str = "Linear") -> int:
        return super().transformation(element, "PDelta" if self._p_delta else kind)

    def fiber_integration(self, element: int, section: Section, rigidity: Stiffness) -> int:
        points = self._points[element]
        spots, weights = [*points.spots], [*points.weights / self.structure.lengths[element]]
        tags = [0] * len(spots)
        for own, rows in surveyed(self.structure, np.full(len(spots), element), np.array(spots)):
            for row in rows.tolist():
                tags[row] = self.hinge_section(
                    element, as_lapped(own, self.rules), rigidity, spots[row]
                )
        if series := self._series_section(element, section, rigidity):
            tags, spots, weights = [*tags, series], [*spots, 0.5], [*weights, 1.0]
        return self.script.define(
            "beamIntegration", "UserDefined", len(tags), *tags, *spots, *weights
        )

    def _series_section(self, element: int, section: Section, rigidity: Stiffness) -> int | None:
        """One more section, after the last: it has the member's shear strain, and lets a beam in a
        rigid floor lengthen. As springs, these would add a node to each member."""
        shear = web_rigidities(section) if self._modelling.shear_deformation else (math.inf,) * 2
        slides = self.lengthens and element in self.sliding
        if math.isinf(min(shear)) and not slides:
            return None
        rigid = _RIGID * rigidity.axial
        y, z = (min(value, rigid) for value in shear)
        axial = rigidity.axial / _RIGID if slides else rigid
        return self.elastic_section(
            Stiffness(
                axial=axial, bending_y=rigid, bending_z=rigid, torsion=rigid, shear_y=y, shear_z=z
            )
        )

    def brace_material(self, tag: int) -> int:
        """Level at the brace's resistance in tension, and in compression or buckling."""
        section, axial = self.frame.members[tag].section, self.rigidities[tag].axial
        length = self.structure.lengths[self.structure.element_index(tag)]
        if tag in self._struts:
            return strut_material(self.script, self._struts[tag], length)
        if section is None:
            return super().brace_material(tag)
        least, most = axial_limits(section, self.rules, length)
        plastic = self.script.define(
            "uniaxialMaterial", "ElasticPP", axial, max(most / axial, 1e-9), least / axial
        )
        rest = self.script.define("uniaxialMaterial", "Elastic", LEAST_HARDENING * axial)
        return self.script.define("uniaxialMaterial", "Parallel", plastic, rest)


class FiberWriter(HingeWriter):
    """Confined fiber sections, whose concrete crushes and whose bars buckle and break."""

    lengthens = True

    def hinge_section(self, element: int, section: Section, rigidity: Stiffness, at: float) -> int:
        mesh = self._mesh(element, section, is_end=at in (0, 1))
        torsion = None if self.plane else rigidity.torsion
        # Hinges of nearly one length share their sections.
        hinge = float(f"{self._points[element].hinge:.2g}") if self._modelling.regularised else None
        key = section, bool(self.upside_down[element]), mesh, torsion, hinge
        if key not in self._meshed:
            self._meshed[key] = self.script.new_tag("section")
            write_fiber_section(
                self.script,
                lean_fibers(failing_section(section, self.rules, hinge), *mesh, plane=self.plane),
                tag=self._meshed[key],
                torsion=torsion,
                units=UnitSystem(),
                upside_down=key[1],
                material=failing_material,
            )
        return self._meshed[key]

    def _mesh(self, element: int, section: Section, *, is_end: bool) -> tuple[int, int]:
        if self.plane:
            return 1, 24
        if element in self.sliding and abs(self.structure.axes[element, 2, 2]) > 0.99:
            return 1, 12 if is_end else 8  # the floor keeps it from bending sideways
        cells, ratio = 8 if is_end else 5, math.sqrt(section.width / section.height)
        if len(section.legs) > 1:  # the thin legs of a wall need cells along each
            return 5 * cells // 2, 5 * cells // 2
        return max(round(cells * ratio), 4), max(round(cells / ratio), 4)


class LumpedWriter(HingeWriter):
    """The bilinear moment-curvature law about each axis, at the member's gravity axial force."""

    lengthens = False

    def hinge_section(self, element: int, section: Section, rigidity: Stiffness, at: float) -> int:
        # My hogs at angle 0, and in a plane frame OpenSees's Mz is minus or plus My.
        plane = {"Mz": 0.0 if self.upside_down[element] else math.pi}
        angles = plane if self.plane else {"Mz": math.pi / 2, "My": 0.0}
        define = self.script.define
        parts = [define("uniaxialMaterial", "Elastic", rigidity.axial), "P"]
        for name, angle in angles.items():
            with located(f"members.{self.structure.element_tags[element]}"):
                axial = float(self._axial_forces[element])
                corners = backbone(section, self.rules, axial, angle, fails=at in (0, 1))
            parts += [hinge_material(self.script, corners), name]
        if not self.plane:
            parts += [define("uniaxialMaterial", "Elastic", rigidity.torsion), "T"]
        return define("section", "Aggregator", *parts)
