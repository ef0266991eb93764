"""A model in OpenSees, and the analyses that hand back plain responses."""

from typing import Any

from rc_opensees.engine import quietly
from rc_opensees.reading.mode_checks import rounding_notes
from rc_opensees.reading.present_state import read_state
from rc_opensees.reading.structure import read_structure
from rc_opensees.running.eigen import find_modes, restore_modes
from rc_opensees.running.history import History
from rc_opensees.running.load_cases import LoadCaseAnalyses
from rc_opensees.running.missing_mass import find_missing_mass
from rc_opensees.running.pictures import Pictures
from rc_opensees.running.pushover import Pushing
from rc_plugin.errors import InputError, positive, whole
from rc_plugin.frames.response import Response, spectrum_response
from rc_plugin.seismic.combination import Excitation
from rc_plugin.seismic.spectra import Spectrum


class Model(Pushing, LoadCaseAnalyses, Pictures):
    """A structure under gravity. `build` and `attach` make one."""

    def response_spectrum(
        self,
        *,
        x: Spectrum | None = None,
        y: Spectrum | None = None,
        z: Spectrum | None = None,
        modes: int | None = None,
        missing_mass: bool | None = None,
        damping: float = 0.05,
        combination: str = "CQC",
        components: str = "SRSS",
    ) -> Response:
        """The response to spectra along the global axes, about the gravity state.

        With `modes=None`, modes are taken until they move 90% of the mass along each excited
        axis. `missing_mass` adds the response of the rest, by default only then. `combination` is
        "CQC", "SRSS", or "CQC3" for the x and y spectra at the worst angle in plan. `components`
        is "SRSS", or for comparison "100/30" or "box".
        """
        excitation = Excitation(
            x=x, y=y, z=z, damping=damping, combination=combination, components=components
        )
        count = None if modes is None else whole(modes, 1, 100_000, "modes")
        with quietly() as ops:
            labels = self._activate(ops)
            structure = read_structure(ops, labels)
            if structure.dimensions == 2 and (z or excitation.combination == "CQC3"):
                raise InputError("a plane model has only x and, vertically, y: no z and no CQC3.")
            if structure.y_up and excitation.combination == "CQC3":
                raise InputError("CQC3 turns its spectra about z, and this model's vertical is y.")
            gravity = read_state(ops, structure, labels.units)
            stored = labels.stored_modes
            found = find_modes(ops, structure, labels.units, count, excitation.axes, stored)
            is_corrected = count is None if missing_mass is None else missing_mass
            axes = excitation.axes if is_corrected else ""
            missing = find_missing_mass(ops, structure, labels, found, axes)
            restore_modes(ops, structure, labels.units, stored)
            notes = labels.warnings + labels.notes + self._spectrum_notes(ops)
            notes += rounding_notes(structure, found)
        if meshed := labels.meshed:
            structure = meshed.structure
            gravity = meshed.gravity(gravity)
            found = meshed.modes(found)
        return spectrum_response(structure, gravity, found, excitation, notes, missing)

    def time_history(self, *, memory: float = 128.0) -> History:
        """A collector for the steps of the user's own analysis, from the gravity state on.

        It keeps at most `memory` megabytes of steps, and beyond that those that reach furthest.
        """
        room = 1e6 * positive(memory, "memory")
        with quietly() as ops:
            labels = self._activate(ops)
            structure = read_structure(ops, labels)
            gravity = read_state(ops, structure, labels.units)
            notes = labels.warnings + labels.notes
            return History(
                ops,
                structure,
                gravity,
                labels.units,
                warnings=notes,
                memory=room,
                meshed=labels.meshed,
            )

    def _spectrum_notes(self, ops: Any) -> tuple[str, ...]:
        """What a linear analysis of vibration assumes about this model."""
        return ()
