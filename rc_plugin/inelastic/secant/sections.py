"""All the sections of a structure, as rows that answer a step of strain together."""

from collections.abc import Sequence

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.compiled import kernel, row
from rc_plugin.errors import InputError
from rc_plugin.frames.states import MZ
from rc_plugin.materials.grades import Concrete
from rc_plugin.references import lent
from rc_plugin.sections.fiber_loop import integrate_fibers, pack_fibers
from rc_plugin.sections.limits import Limits, StrainLimits, limit_usage
from rc_plugin.sections.secant import ROUGH, secant_stiffnesses
from rc_plugin.sections.secant_solve import TRACE, gross_stiffness
from rc_plugin.sections.stressed import StressedSection

_PLANE_MESH, _SPACE_MESH = (1, 60), (20, 20)


class Sections:
    """Each row is a section with laws, or the three rigidities of an elastic one.

    With `memory` the laws are cyclic and run on fibers. Without it they unload along their own
    curves, and are integrated exactly.
    """

    def __init__(
        self, rows: Sequence[StressedSection | Floats], *, memory: bool, plane: bool
    ) -> None:
        self._plane = plane
        stressed = {i: s for i, s in enumerate(rows) if isinstance(s, StressedSection)}
        equal: dict[int, list[int]] = {}
        for index, section in stressed.items():
            equal.setdefault(id(section), []).append(index)
        self._groups = [(stressed[same[0]], np.array(same)) for same in equal.values()]
        self.limits: dict[int, StrainLimits] = {}
        self.elastic = np.array(
            [np.eye(3) if isinstance(s, StressedSection) else np.diag(s) for s in rows]
        )
        for section, same in self._groups:
            _require_stiffness(section)
            self.limits |= dict.fromkeys(same.tolist(), StrainLimits(section))
            self.elastic[same] = gross_stiffness(section)
        if plane:
            self.elastic[:, MZ, :MZ] = self.elastic[:, :MZ, MZ] = 0
        self._nonlinear = np.array(list(stressed), dtype=np.int64)
        mesh = _PLANE_MESH if plane else _SPACE_MESH
        self._fibers = pack_fibers(list(stressed.values()), mesh) if memory and stressed else None

    def respond(self, start: Floats, end: Floats, *, secant: bool) -> tuple[Floats, Floats]:
        """Forces at the end of a step, and the step-secant or the tangent stiffness."""
        forces, stiffness = np.einsum("sij,sj->si", self.elastic, end), self.elastic.copy()
        if self._fibers:
            rows = self._nonlinear
            forces[rows], stiffness[rows] = integrate_fibers(
                self._fibers, start[rows], end[rows], secant, False
            )
        else:
            for section, rows in self._groups:
                forces[rows], stiffness[rows] = section.integrate(end[rows])
                if secant:
                    stiffness[rows] = secant_stiffnesses(
                        section.packed, start[rows], end[rows], False, ROUGH
                    )
        if self._plane:  # the members are held in their plane
            forces[:, MZ] = 0
            stiffness[:, MZ], stiffness[:, :, MZ] = self.elastic[:, MZ], self.elastic[:, :, MZ]
        stiffness[self._nonlinear] += TRACE * self.elastic[self._nonlinear]
        return forces, stiffness

    def remember(self, start: Floats, end: Floats) -> None:
        """Make the end of a step the start of the next."""
        if self._fibers:
            rows = self._nonlinear
            integrate_fibers(self._fibers, start[rows], end[rows], False, True)

    def usage(self, strains: Floats) -> Floats:
        """The greatest share of a limit strain that each row uses."""
        usage = np.zeros(len(strains))
        for _, rows in self._groups:
            usage[rows] = _usages(self.limits[rows[0]].packed, strains[rows])
        return usage


def _require_stiffness(section: StressedSection) -> None:
    for region, law in section.regions:
        if isinstance(region.material, Concrete) and not law.tangent(0.0) > 0:
            raise InputError(
                "a rectangular stress block gives strength and no stiffness. Use Nominal() or "
                "EC2() with a curved law, or give the concrete a law of its own.",
                "rules",
            )


@kernel
def _usages(limits: Limits, strains: Floats) -> Floats:
    usage = np.empty(len(strains))
    for index in range(len(strains)):
        usage[index] = limit_usage(lent(limits), row(strains, index))[0]
    return usage
