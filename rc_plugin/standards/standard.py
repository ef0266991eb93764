"""What every standard supplies."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from rc_plugin.arrays import Floats
from rc_plugin.capacity.rules import Rules
from rc_plugin.checks.findings import Finding, Omission
from rc_plugin.frames.modes import MASS_TARGET
from rc_plugin.seismic.combination import AXES
from rc_plugin.seismic.spectra import Spectrum
from rc_plugin.standards.building import Building, Shaking
from rc_plugin.standards.loads import Combination
from rc_plugin.standards.member_rows import Ends
from rc_plugin.standards.storey_rows import Storeys
from rc_plugin.standards.survey import Survey
from rc_plugin.standards.wall_design import WallDesign
from rc_plugin.standards.wall_forces import WallForces
from rc_plugin.terms import Term
from rc_plugin.unit_systems import ACCELERATION

# An omission that a check returns keeps the building from passing.
Check = Callable[[Building], Iterable[Finding | Omission]]
COUPLING_BEAM = "coupling beam"  # a kind of member for `cracked` alone
# For a field that a project file writes with a unit of acceleration.
SITE_VALUE = {"dimension": ACCELERATION}


@dataclass(frozen=True, kw_only=True)
class Standard(ABC):
    """A standard for one site and one structural system. Its fields are a file's keys."""

    code: ClassVar[str]
    title: ClassVar[str]
    symbols: ClassVar[dict[str, str]] = {}  # its own, for those of the Eurocodes
    mass_share: ClassVar[float] = MASS_TARGET  # that the modes must move

    @property
    @abstractmethod
    def rules(self) -> Rules: ...

    @property
    @abstractmethod
    def spectrum(self) -> Spectrum:
        """The elastic spectrum of the site."""

    @abstractmethod
    def cracked(self, kind: str) -> float:
        """The share of its gross bending stiffness that a kind of member keeps."""

    @property
    @abstractmethod
    def gravity_combinations(self) -> Sequence[Combination]: ...

    @property
    @abstractmethod
    def seismic_combinations(self) -> Sequence[Combination]:
        """Of gravity beside the earthquake."""

    @property
    @abstractmethod
    def standing_loads(self) -> Combination:
        """Those whose sway makes the second-order effects."""

    @property
    @abstractmethod
    def live_in_mass(self) -> float | None:
        """The share of live load in the mass; None for each case's own."""

    @abstractmethod
    def shaking(self, survey: Survey) -> Shaking: ...

    @abstractmethod
    def amplifications(self, storeys: Storeys) -> Floats:
        """For each row, the multiplier on the earthquake's effects for second order."""

    @abstractmethod
    def critical_lengths(self, ends: Ends) -> Term:
        """From the face of the joint, for ends of members of any kind."""

    @abstractmethod
    def overhangs(self, beams: Ends) -> Term:
        """How far a slab acts beyond each side of the web."""

    @abstractmethod
    def wall_design(self, forces: WallForces) -> WallDesign: ...

    def walls(self, building: Building) -> Iterable[Finding | Omission]:
        """The check of primary walls."""
        forces = WallForces.of(building)
        return self.wall_design(forces).findings() if forces.stacks else ()

    @property
    @abstractmethod
    def checks(self) -> Sequence[Check]:
        """All that it asks beyond strength under the combinations."""

    @property
    @abstractmethod
    def owed(self) -> Mapping[str, Sequence[str]]:
        """By kind of primary member: the kinds of finding that each must have for a pass."""


def along(axis: int, values: Mapping[str, float]) -> dict[str, float]:
    """Under keys such as "q along x"."""
    return {f"{name} along {AXES[axis]}": value for name, value in values.items()}
