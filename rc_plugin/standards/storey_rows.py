"""Storeys as rules speak of them: a row for each storey along each axis."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rc_plugin.arrays import Floats, Integers
from rc_plugin.checks.findings import SEISMIC, Finding, compare
from rc_plugin.checks.storeys import Sway, storey_place
from rc_plugin.frames.anatomy.anatomy import anatomy_of
from rc_plugin.seismic.combination import AXES
from rc_plugin.standards.building import Building, Shaking
from rc_plugin.terms import Term, given, where
from rc_plugin.unit_systems import FORCE, LENGTH, Dimension


@dataclass(frozen=True, eq=False, repr=False)
class Storeys:
    """Drifts and shears are those of the analysis, before any factor on displacements."""

    shaking: Shaking
    sways: Sequence[Sway]

    @classmethod
    def of(cls, building: Building) -> "Storeys":
        return cls(building.shaking, building.sways)

    @cached_property
    def numbers(self) -> Integers:
        return np.arange(1, len(self.sways) + 1).repeat(len(self.shaking.base_shears))

    @cached_property
    def axes(self) -> Integers:
        return np.tile(list(self.shaking.base_shears), len(self.sways)).astype(np.int64)

    @cached_property
    def height(self) -> Term:
        storeys = anatomy_of(self.shaking.forces.structure).storeys
        heights = [storeys[number - 1].height for number in self.numbers]
        return given("h", heights, LENGTH, "height of the storey")

    @property
    def drift(self) -> Term:
        return self._term("de", "drift", LENGTH, "mean drift in the analysis", self.height.value)

    @property
    def greatest_drift(self) -> Term:
        meaning = "greatest drift of a column in the analysis"
        return self._term("de,max", "greatest_drift", LENGTH, meaning, self.height.value)

    @property
    def load(self) -> Term:
        return self._term("P", "gravity_load", FORCE, "gravity load on the storey")

    @property
    def shear(self) -> Term:
        return self._term("V", "shear", FORCE, "storey shear")

    def index(self, drift: Term) -> Term:
        """The second-order index for a drift."""
        is_shaken = self.shear.value > 1e-9 * self.load.value
        theta = where(is_shaken, self.load * drift / (self.shear * self.height), 0)
        return theta.named("θ", "second-order index")

    @property
    def analysed_share(self) -> Floats:
        """Of the load, whose sway the analysis has included."""
        analysed = np.array([self.sways[number - 1].analysed_load for number in self.numbers])
        return np.clip(analysed / self.load.value.clip(1e-12), 0, 1)

    def by_axis(self, symbol: str, meaning: str = "") -> Term:
        """A value that the standard has set for each axis."""
        return given(symbol, self.shaking.along(symbol)[self.axes], meaning=meaning)

    def limit(self, kind: str, clause: str, demand: Term, resistance: Term) -> list[Finding]:
        structure, pairs = self.shaking.forces.structure, zip(self.numbers, self.axes, strict=True)
        places = [storey_place(structure, int(number), AXES[axis]) for number, axis in pairs]
        return [
            finding
            for axis in self.shaking.base_shears
            for finding in compare(
                kind,
                places,
                demand,
                resistance,
                rule=f"along {AXES[axis]}",
                clause=clause,
                situation=SEISMIC,
                applies=self.axes == axis,
            )
        ]

    def _term(
        self,
        symbol: str,
        name: str,
        dimension: Dimension,
        meaning: str,
        scale: Floats | float = 1.0,
    ) -> Term:
        pairs = zip(self.numbers, self.axes, strict=True)
        values = np.array([getattr(self.sways[number - 1], name)[axis] for number, axis in pairs])
        return given(symbol, values * scale, dimension, meaning)
