"""A frame as OpenSees commands, in kN and m."""

import itertools
from dataclasses import replace

import numpy as np

from rc_opensees.writing.fiber_sections import write_fiber_section
from rc_opensees.writing.quadrature import exact_rule, loads_by_element
from rc_opensees.writing.script import Script
from rc_plugin.arrays import Floats
from rc_plugin.capacity.rules import Rules
from rc_plugin.errors import InputError
from rc_plugin.frames.anatomy.zones import section_at
from rc_plugin.frames.floor_thrust import sliding_beams
from rc_plugin.frames.frame import Frame
from rc_plugin.frames.layout import member_rigidities
from rc_plugin.frames.loading import Loading, combine_cases, gravity_factors
from rc_plugin.frames.parts import Member
from rc_plugin.frames.structure import BRACE, SPRING, WALL, Structure
from rc_plugin.sections.section import Section
from rc_plugin.sections.stiffness import Stiffness
from rc_plugin.sections.stressed import StressedSection
from rc_plugin.unit_systems import UnitSystem

# A connector is this many times as stiff as its member in the directions that it holds.
_RIGID = 1e5
# A pin is a section with these shares of its member's length and of its bending rigidity.
_PIN_LENGTH, _PIN_RIGIDITY = 1e-12, 1e-40
_ITERATION = ("-iter", 50, 1e-12)
_LOBATTO = (0.0, 0.5 - (3 / 28) ** 0.5, 0.5, 0.5 + (3 / 28) ** 0.5, 1.0)


class FrameWriter:
    """Writes elastic members, or with `rules` force-based fiber members under those rules."""

    def __init__(self, frame: Frame, structure: Structure, rules: Rules | None = None) -> None:
        self.frame, self.structure, self.rules = frame, structure, rules
        self.plane = structure.dimensions == 2
        self.rigidities = member_rigidities(frame)
        self.script = Script()
        self.script.draw_tags_from("node", itertools.count(int(structure.node_tags.max()) + 1))
        self.script.draw_tags_from(
            "element", itertools.count(int(structure.element_tags.max()) + 1)
        )
        # Plane members whose section's z is opposite to OpenSees's local y.
        self.upside_down = (structure.axes[:, 1, 2] > 0) & self.plane & ~structure.is_spring
        self.gravity = combine_cases(frame, structure, gravity_factors(frame))
        spans = self.gravity.spans
        self._loads = loads_by_element(spans)
        self._unevenly_loaded = set(spans.elements[~spans.is_uniform].tolist())
        is_force = spans.spans[:, 0] == spans.spans[:, 1]
        self._partly_loaded = set(spans.elements[~spans.is_uniform & ~is_force].tolist())
        self.sliding = set(sliding_beams(structure) if rules else ())
        self._fiber_sections: dict[tuple[Section, bool], int] = {}

    def write_model(self) -> None:
        structure, script, size = self.structure, self.script, self.structure.dimensions
        dofs, tags = structure.dofs, structure.node_tags.tolist()
        script.add("model", "basic", "-ndm", size, "-ndf", len(dofs))
        for node, tag in enumerate(tags):
            script.add("node", tag, *structure.coordinates[node, :size].tolist())
            if structure.fixed[node, dofs].any():
                script.add("fix", tag, *structure.fixed[node, dofs].astype(int).tolist())
            if structure.masses[node].any():
                script.add("mass", tag, *structure.masses[node, dofs].tolist())
        for tie in structure.ties:
            if self.plane:
                script.add("equalDOF", tags[tie.master], tags[tie.slave], 1)
            else:
                script.add("rigidDiaphragm", 3, tags[tie.master], tags[tie.slave])
        for element, tag in enumerate(structure.element_tags.tolist()):
            nodes = structure.node_tags[structure.ends[element]].tolist()
            if structure.kinds[element] == SPRING:
                stiffness = structure.stiffness[element].diagonal()
                self.write_spring(tag, nodes, stiffness, structure.axes[element])
            elif structure.kinds[element] == BRACE:
                script.add("element", "Truss", tag, *nodes, 1.0, self.brace_material(tag))
            else:
                self.write_member(element, tag, nodes)

    def write_loads(self, loading: Loading, pattern: int) -> None:
        structure, script = self.structure, self.script
        script.add("pattern", "Plain", pattern, script.define("timeSeries", "Linear"))
        for node in np.flatnonzero(loading.nodal.any(axis=1)):
            script.add("load", structure.node_tags[node], *loading.nodal[node, structure.dofs])
        spans = loading.spans
        x, y, z = spans.intensities.transpose(2, 0, 1)
        z = np.where(self.upside_down[spans.elements, None], -z, z)
        for element, (start, end), (first, second), is_uniform in zip(
            spans.elements.tolist(),
            spans.spans.tolist(),
            np.stack([z, x] if self.plane else [y, z, x], axis=2).tolist(),
            spans.is_uniform.tolist(),
            strict=True,
        ):
            if start == end:
                load = ["-beamPoint", *first[:-1], start, first[-1]]
            else:
                load = ["-beamUniform", *first, *([] if is_uniform else [start, end, *second])]
            script.add("eleLoad", "-ele", int(structure.element_tags[element]), "-type", *load)

    def brace_material(self, tag: int) -> int:
        return self.script.define("uniaxialMaterial", "Elastic", self.rigidities[tag].axial)

    def write_member(self, element: int, tag: int, nodes: list[int]) -> None:
        member, rigidity = self.frame.members[tag], self.rigidities[tag]
        transformation = self.transformation(element)
        if self.rules and member.section:
            integration = self.fiber_integration(element, member.section, rigidity)
            nodes = self.connect(element, member, nodes, slides=element in self.sliding)
        elif rigidity.shear_y or rigidity.shear_z or self._misreads_loads(element, member):
            # A force-based element, since ElasticTimoshenkoBeam tells no basic stiffness.
            integration = self._elastic_integration(element, member, rigidity)
        else:
            self._write_elastic(tag, nodes, member, rigidity, transformation)
            return
        self.script.add(
            "element", "forceBeamColumn", tag, *nodes, transformation, integration, *_ITERATION
        )

    def transformation(self, element: int, kind: str = "Linear") -> int:
        structure = self.structure
        offsets = structure.offsets[element, :, : structure.dimensions].ravel().tolist()
        z_axis = [] if self.plane else structure.axes[element, 2].tolist()
        joints = ("-jntOffset", *offsets) if any(offsets) else ()
        return self.script.define("geomTransf", kind, *z_axis, *joints)

    def stressed(self, section: Section) -> StressedSection:
        assert self.rules is not None
        return self.rules.stressed(section)

    def fiber_section(self, element: int, section: Section, rigidity: Stiffness) -> int:
        key = section, bool(self.upside_down[element])
        if key not in self._fiber_sections:
            self._fiber_sections[key] = self.script.new_tag("section")
            write_fiber_section(
                self.script,
                self.stressed(section),
                tag=self._fiber_sections[key],
                torsion=None if self.plane else rigidity.torsion,
                units=UnitSystem(),
                upside_down=key[1],
            )
        return self.with_shear(element, self._fiber_sections[key], rigidity)

    def with_shear(self, element: int, section: int, rigidity: Stiffness) -> int:
        """Fibers have no shear strain, so a wall's section gets an elastic one."""
        if parts := self.shear_parts(element, rigidity):
            return self.script.define("section", "Aggregator", *parts, "-section", section)
        return section

    def shear_parts(self, element: int, rigidity: Stiffness) -> list[int | str]:
        """The materials and their forces, for a section's `Aggregator`."""
        shears = {"Vy": rigidity.shear_y, "Vz": rigidity.shear_z}
        parts: list[int | str] = []
        for name, shear in ({"Vy": rigidity.shear_z} if self.plane else shears).items():
            if shear and self.structure.kinds[element] == WALL:
                parts += [self.script.define("uniaxialMaterial", "Elastic", shear), name]
        return parts

    def fiber_integration(self, element: int, section: Section, rigidity: Stiffness) -> int:
        if section.span_bars is None:
            tag = self.fiber_section(element, section, rigidity)
            return self.script.define("beamIntegration", "Lobatto", tag, len(_LOBATTO))
        sections = [section_at(self.structure, element, at) or section for at in _LOBATTO]
        tags = [self.fiber_section(element, own, rigidity) for own in sections]
        return self.script.define("beamIntegration", "FixedLocation", len(tags), *tags, *_LOBATTO)

    def elastic_section(self, rigidity: Stiffness) -> int:
        """With unit moduli, so that the areas and inertias are the rigidities."""
        axial, values = rigidity.axial, [rigidity.bending_y]
        if not self.plane:
            values = [rigidity.bending_z, rigidity.bending_y, 1.0, rigidity.torsion]
        if rigidity.shear_y or rigidity.shear_z:
            y, z = (
                (shear or 1e6 * axial) / axial for shear in (rigidity.shear_y, rigidity.shear_z)
            )
            values += [1.0, z] if self.plane else [y, z]
        return self.script.define("section", "Elastic", 1.0, axial, *values)

    def write_spring(self, tag: int, nodes: list[int], stiffness: Floats, axes: Floats) -> None:
        materials = {
            direction: self.script.define("uniaxialMaterial", "Elastic", stiffness[dof])
            for direction, dof in enumerate(self.structure.dofs, start=1)
            if stiffness[dof]
        }
        self.script.add_spring(tag, nodes, materials, axes[0], axes[1])

    def connect(self, element: int, member: Member, nodes: list[int], *, slides: bool) -> list[int]:
        """Put a connector at each end that has a release, which force-based elements lack.

        A beam in a rigid floor `slides` at one end: cracking lengthens a fiber beam, and a floor
        that held it would give it a false compression and a false strength.
        """
        structure, nodes = self.structure, list(nodes)
        length = structure.lengths[element]
        rigidity = self.rigidities[int(structure.element_tags[element])]
        bending = max(rigidity.bending_y or 0.0, rigidity.bending_z or 0.0) / length
        for at, end in enumerate(("start", "end")):
            free = [
                dof
                for dof, axis in ([(5, "y")] if self.plane else [(4, "y"), (5, "z")])
                if member.released(end, axis)
            ]
            if free and structure.offsets[element, at].any():
                raise InputError(
                    "a fiber member cannot have a release and an offset at the same end. Put a "
                    "node at the hinge.",
                    f"members.{structure.element_tags[element]}",
                )
            free += [0] if slides and at else []
            if free:
                stiffness = _RIGID * np.repeat(
                    [12 * bending / length**2 + rigidity.axial / length / 100, bending], 3
                )
                stiffness[free] = 0
                x = structure.axes[element, 0]
                axes = np.array([x, [-x[1], x[0], 0.0]]) if self.plane else structure.axes[element]
                inner = self.script.new_tag("node")
                point = structure.coordinates[structure.ends[element, at], : structure.dimensions]
                self.script.add("node", inner, *point)
                self.write_spring(
                    self.script.new_tag("element"), [nodes[at], inner], stiffness, axes
                )
                nodes[at] = inner
        return nodes

    def _misreads_loads(self, element: int, member: Member) -> bool:
        """elasticBeamColumn takes a partial load as if it had no releases. In 3D it does the same
        with a point load, and takes a trapezoid as uniform at its first intensity."""
        if self.plane:
            return bool(member.releases) and element in self._partly_loaded
        has_hinged_force = bool(member.releases) and element in self._unevenly_loaded
        return has_hinged_force or element in self._partly_loaded

    def _elastic_integration(self, element: int, member: Member, rigidity: Stiffness) -> int:
        """Exact under the member's loads, with a pin at each end that has a release."""
        spots, weights = exact_rule(
            self._loads.get(element, b""), self.structure.lengths[element], member
        )
        section = self.elastic_section(rigidity)
        points = [(section, *row) for row in zip(spots, weights, strict=True)]
        for at, end in enumerate(("start", "end")):
            pinned = {
                name: _PIN_RIGIDITY * getattr(rigidity, name)
                for axis, name in [("y", "bending_y"), ("z", "bending_z")][: 2 - self.plane]
                if member.released(end, axis)
            }
            if pinned:
                pin = self.elastic_section(replace(rigidity, **pinned))
                points.insert(at * len(points), (pin, float(at), _PIN_LENGTH))
        columns = itertools.chain(*zip(*points, strict=True))
        return self.script.define("beamIntegration", "UserDefined", len(points), *columns)

    def _write_elastic(
        self, tag: int, nodes: list[int], member: Member, rigidity: Stiffness, transformation: int
    ) -> None:
        y, z = (member.released("start", axis) + 2 * member.released("end", axis) for axis in "yz")
        values = [rigidity.axial, 1.0, rigidity.bending_y]
        releases: list[str | int] = ["-release", y] if y else []
        if not self.plane:
            turning = rigidity.torsion, rigidity.bending_y, rigidity.bending_z
            values = [rigidity.axial, 1.0, 1.0, *turning]
            releases = ["-releasey", y, "-releasez", z] if y or z else []
        self.script.add(
            "element", "elasticBeamColumn", tag, *nodes, *values, transformation, *releases
        )


def write_static_analysis(script: Script, steps: int, system: str) -> None:
    script.add("constraints", "Transformation")
    script.add("numberer", "RCM")
    script.add("system", system)
    script.add("test", "NormDispIncr", 1e-10, 50)
    script.add("algorithm", "Newton")
    script.add("integrator", "LoadControl", 1.0 / steps)
    script.add("analysis", "Static")
