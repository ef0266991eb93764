"""The general form of a frame in a project file."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator

from rc_plugin.errors import InputError, located
from rc_plugin.files.quantities import (
    Angle,
    Force,
    Length,
    Number,
    Rigidity,
    Stress,
    Unread,
    read_quantity,
)
from rc_plugin.files.schema.existing import InfillTable
from rc_plugin.files.schema.table import OneOrMore, Table, look_up, made_each
from rc_plugin.frames.frame import Frame
from rc_plugin.frames.panels import Panel
from rc_plugin.frames.parts import Diaphragm, LoadCase, Member, MemberLoad, NodeLoad, Spring
from rc_plugin.frames.walls import PlacedWall
from rc_plugin.sections.section import Section
from rc_plugin.sections.stiffness import Stiffness
from rc_plugin.unit_systems import (
    FORCE,
    LINE_LOAD,
    MASS,
    MOMENT,
    ROTARY_MASS,
    Dimension,
    UnitSystem,
)

_Item = TypeVar("_Item")


class StiffnessTable(Table):
    axial: Force
    bending_y: Rigidity | None = None
    bending_z: Rigidity | None = None
    torsion: Rigidity | None = None
    shear_y: Force | None = None
    shear_z: Force | None = None


class MemberTable(Table):
    nodes: tuple[int, int]
    section: str | None = None
    kind: str | None = None
    name: str = ""
    z_axis: list[Number] | None = None
    releases: OneOrMore[str] = []
    start_offset: list[Length] | None = None
    end_offset: list[Length] | None = None
    stiffness: StiffnessTable | None = None
    cracked: Number | None = None

    def make(self, sections: Mapping[str, Section]) -> Member:
        section = self.section and look_up(self.section, sections, "section", "section")
        with located("stiffness"):
            stiffness = Stiffness(**self.stiffness.given()) if self.stiffness else None
        options = self.given("nodes", "section", "stiffness")
        return Member(*self.nodes, section or None, stiffness=stiffness, **options)


def _member_table(value: Any) -> Any:
    """[start, end, section] stands for the whole table."""
    if isinstance(value, list) and len(value) == 3:
        return {"nodes": value[:2], "section": value[2]}
    return value


class SpringTable(Table):
    node: int
    stiffness: dict[str, Unread]
    to: int | None = None
    angle: Angle = 0.0

    def make(self, units: UnitSystem) -> Spring:
        with located("stiffness"):
            stiffness = {
                dof: read_quantity(
                    value, MOMENT if dof.lower().startswith("r") else LINE_LOAD, units
                )
                for dof, value in self.stiffness.items()
            }
        return Spring(self.node, stiffness, to=self.to, angle=self.angle)


class DiaphragmTable(Table):
    nodes: list[int]
    master: int | None = None


class LoadTable(Table):
    """`forces` on `nodes`, or `load` on `members`: per length, or a force with `at`."""

    nodes: OneOrMore[int] = []
    forces: OneOrMore[Unread] | None = None
    members: OneOrMore[int] = []
    load: OneOrMore[Unread] | None = None
    at: Number | None = None
    profile: list[tuple[Number, Number]] | None = None

    def make(self, units: UnitSystem, dimensions: int) -> list[NodeLoad] | list[MemberLoad]:
        if self.nodes and self.forces and self.given().keys() == {"nodes", "forces"}:
            forces = _by_dof(self.forces, FORCE, MOMENT, units, dimensions)
            return [NodeLoad(node, forces if forces[1:] else forces[0]) for node in self.nodes]
        if self.members and self.load and self.given("at", "profile").keys() == {"members", "load"}:
            load = [
                read_quantity(v, LINE_LOAD if self.at is None else FORCE, units) for v in self.load
            ]
            return [
                MemberLoad(
                    tag, load[0] if len(load) == 1 else load, at=self.at, profile=self.profile
                )
                for tag in self.members
            ]
        raise InputError("needs either nodes and forces, or members and load.")


class CaseTable(Table):
    loads: list[LoadTable] = []
    self_weight: bool = False
    factor: Number = 1.0
    mass_factor: Number | None = None
    kind: str | None = None

    def make(self, units: UnitSystem, dimensions: int) -> LoadCase:
        groups = made_each(self.loads, "loads", lambda load: load.make(units, dimensions))
        return LoadCase([load for group in groups for load in group], **self.given("loads"))


class PanelTable(Table):
    corners: list[int | list[Length]]
    loads: dict[str, Stress] = {}
    thickness: Length | None = None
    bars: str | None = None


class PlacedWallTable(Table):
    section: OneOrMore[str]
    at: OneOrMore[Length]
    angle: Angle = 0.0
    storeys: OneOrMore[int] | None = None
    name: str = ""
    cracked: Number | None = None

    def make(self, sections: Mapping[str, Section]) -> PlacedWall:
        own = [look_up(name, sections, "section", "section") for name in self.section]
        return PlacedWall(own, **self.given("section"))


class FrameTable(Table):
    """The keys are the arguments of `Frame`."""

    nodes: dict[int, list[Length]]
    members: dict[
        int,
        Annotated[MemberTable, BeforeValidator(_member_table, json_schema_input_type=list | dict)],
    ]
    supports: dict[int, OneOrMore[str]] = {}
    springs: list[SpringTable] = []
    diaphragms: list[DiaphragmTable] = []
    masses: dict[int, OneOrMore[Unread]] = {}
    cases: dict[str, CaseTable] = {}
    infills: list[InfillTable] = []
    panels: list[PanelTable] = []
    walls: list[PlacedWallTable] = []

    def make(self, sections: Mapping[str, Section], units: UnitSystem, cracked: float) -> Frame:
        size = len(next(iter(self.nodes.values()), ()))

        def mass(values: list[Any]) -> float | list[float]:
            masses = _by_dof(values, MASS, ROTARY_MASS, units, size)
            return masses[0] if len(masses) == 1 else masses

        def support(words: list[str]) -> str | list[str]:
            return words[0] if len(words) == 1 and len(words[0].strip()) > 2 else words

        return Frame(
            self.nodes,
            _by_key(self.members, "members", lambda member: member.make(sections)),
            supports=_by_key(self.supports, "supports", support),
            springs=made_each(self.springs, "springs", lambda spring: spring.make(units)),
            diaphragms=made_each(self.diaphragms, "diaphragms", lambda d: Diaphragm(**d.given())),
            masses=_by_key(self.masses, "masses", mass),
            cases=_by_key(self.cases, "cases", lambda case: case.make(units, size)),
            cracked=cracked,
            infills=made_each(self.infills, "infills", InfillTable.make),
            panels=made_each(self.panels, "panels", lambda panel: Panel(**panel.given())),
            walls=made_each(self.walls, "walls", lambda wall: wall.make(sections)),
        )


def _by_dof(
    values: list[Any], moving: Dimension, turning: Dimension, units: UnitSystem, dimensions: int
) -> list[float]:
    return [
        read_quantity(value, moving if dof < dimensions else turning, units)
        for dof, value in enumerate(values)
    ]


def _by_key(
    tables: Mapping[Any, _Item], place: str, make: Callable[[_Item], Any]
) -> dict[Any, Any]:
    made = {}
    for key, table in tables.items():
        with located(f"{place}.{key}"):
            made[key] = make(table)
    return made
