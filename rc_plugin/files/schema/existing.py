"""The infills of an existing building, and the wraps that repair its members."""

from rc_plugin.files.quantities import Length, Stress
from rc_plugin.files.schema.table import OneOrMore, Table
from rc_plugin.frames.infills import Infill
from rc_plugin.sections.details import Wrap


class WrapTable(Table):
    """A closed wrap of FRP. `thickness` is that of all its plies."""

    thickness: Length
    modulus: Stress
    strength: Stress
    corner_radius: Length | None = None
    fibre: str | None = None

    def make(self) -> Wrap:
        return Wrap(**self.given())


class InfillTable(Table):
    """Masonry in the bays of a grid, or in any other frame between four `nodes`."""

    thickness: Length
    shear_strength: Stress
    modulus: Stress
    window: Length | None = None
    door: Length | None = None
    along: str | None = None
    bays: OneOrMore[int] | None = None
    lines: OneOrMore[int] | None = None
    storeys: OneOrMore[int] | None = None
    nodes: list[int] | None = None
    name: str | None = None

    def make(self) -> Infill:
        return Infill(**self.given())
