"""How a project's frame is modelled."""

from rc_plugin.errors import InputError, choice
from rc_plugin.files.quantities import Number
from rc_plugin.files.schema.table import Table


class AnalysisTable(Table):
    """`stiffness` is "constant", the share `cracked` of the gross one, or "secant"."""

    elements: str = "elastic"
    cracked: Number = 0.5
    stiffness: str = "constant"

    @property
    def element_kind(self) -> str:
        return choice(self.elements, ("elastic", "fiber"), "analysis.elements")

    @property
    def is_secant(self) -> bool:
        place = "analysis.stiffness"
        is_secant = choice(self.stiffness, ("constant", "secant"), place) == "secant"
        if is_secant and self.element_kind == "fiber":
            raise InputError('"secant" is for elastic elements; fibers have their own.', place)
        return is_secant
