"""One section under one set of rules, prepared for the compiled searches.

This is the batched form of `Capacity`, for checks of whole structures: it does not check its
arguments, and answers with tables of exits (see `searches`).
"""

import math
from functools import cached_property, lru_cache

import numpy as np

from rc_plugin.arrays import Floats
from rc_plugin.capacity import searches
from rc_plugin.capacity.body import (
    CAP,
    CAP_STEEL,
    DENTED,
    FORCE,
    Body,
    force_scaling,
    level_body,
    make_body,
    ultimate_grid,
    with_dent,
    with_seeds,
)
from rc_plugin.capacity.demands import Demands, as_demands, as_rays
from rc_plugin.capacity.peaks import with_peaks
from rc_plugin.capacity.results import AXIAL_CAP, NO_LIMIT, RequiredSteel, UltimateState
from rc_plugin.capacity.rules import Reduction, Rules
from rc_plugin.capacity.searches import CAPPED, FACTOR, FORCES, OUTSIDE, STRAIN
from rc_plugin.capacity.steel_limits import SteelLimits
from rc_plugin.capacity.threads import in_parts
from rc_plugin.compiled import Matrix
from rc_plugin.errors import AnalysisError, CapacityExceededError
from rc_plugin.sections.limits import StrainLimits
from rc_plugin.sections.secant_solve import gross_stiffness
from rc_plugin.sections.section import Section
from rc_plugin.sections.strain_solve import solve_strain
from rc_plugin.seismic.envelopes import Envelope

# The search for steel goes far past any code's maximum, to say by how much that is missed.
_MOST_STEEL_RATIO = 0.5
# Smaller batches end before a thread has started.
_RAYS_PER_THREAD, _ENVELOPES_PER_THREAD = 1000, 50
# Of a step: where a ray that starts outside is looked for inside.
_SHARES = np.geomspace(0.02, 1, 24).tolist()


class CapacitySolver:
    def __init__(self, section: Section, rules: Rules) -> None:
        self.section, self.rules = section, rules
        self.stressed = rules.stressed(section)
        self.limits = StrainLimits(self.stressed)
        self.reduction = rules.reduction
        if section.concrete is None:  # φ falls only where concrete crushes
            self.reduction = Reduction(rules.reduction.tension, rules.reduction.tension)
        self._is_prestressed = any(bar.prestrain for bar in section.bars)

    @cached_property
    def bare_body(self) -> Body:
        return with_peaks(make_body(self.stressed, self.limits, self.reduction), self.stressed)

    @cached_property
    def body(self) -> Body:
        body, inner = with_seeds(self.bare_body), level_body(self.bare_body)
        if inner is None:
            return body
        if self._is_prestressed:
            # A core serves only while the origin, from which φ scales it, is inside.
            exits = _search(inner, as_rays(np.zeros(3), np.ones(3)), 0.0)
            inner = inner if exits[0, FACTOR] > 0 else None
        return with_dent(body, inner, self.stressed)

    @cached_property
    def steel_limits(self) -> SteelLimits:
        return SteelLimits(self.section, self.rules)

    def grid(self, angles: int, depths: int, scale: float = 1.0) -> tuple[Floats, Floats]:
        """Forces and strains over the surface, with the axial cap applied."""
        bare = self.bare_body
        strains, forces = ultimate_grid(bare, scale, angles, np.arange(depths) / (depths - 1))
        cap = (bare.constants[CAP] + scale * bare.constants[CAP_STEEL]) / bare.constants[FORCE]
        if math.isfinite(cap):
            # Towards the pole, so that a point cut off by the cap stays within the rest.
            pole = (forces[0] + forces[depths - 1]) / 2
            beyond = forces[:, 0] < cap
            shares = (cap - pole[0]) / (forces[beyond, :1] - pole[0])
            forces[beyond] = pole + shares * (forces[beyond] - pole)
        return forces, strains

    def ray_exits(self, starts: Floats, directions: Floats, scale: float = 1.0) -> Floats:
        """Exits of rays; one start serves all directions."""
        return _search(self.body, as_rays(starts, directions), scale, least=_RAYS_PER_THREAD)

    def growing_exits(self, starts: Floats, steps: Floats, scale: float = 1.0) -> Floats:
        """Like `ray_exits`, for forces that are grown from a start without moment.

        Prestress may leave such a start outside, though the forces one step on are carried.
        """
        exits = self.ray_exits(starts, steps, scale)
        if self.holds_zero(scale):
            return exits
        starts, steps = np.broadcast_arrays(starts, np.atleast_2d(steps))
        rows = (exits[:, FACTOR] == OUTSIDE) & ~starts[:, 1:].any(axis=1) & steps.any(axis=1)
        if rows.any():
            exits[rows] = self._far_exits(starts[rows], steps[rows], scale)
        return exits

    def _far_exits(self, starts: Floats, steps: Floats, scale: float) -> Floats:
        """Where each ray leaves again; for forces that it has not yet brought inside, the share
        of their way from the pole that is."""
        pole = self.grid(1, 2, scale)[0].mean(axis=0)
        exits = self.ray_exits(pole, starts + steps - pole, scale)
        for share in _SHARES:
            again = self.ray_exits(starts + share * steps, steps, scale)
            passed = again[:, FACTOR] >= 0
            again[:, FACTOR] += share
            exits[passed] = again[passed]
        return exits

    def holds_zero(self, scale: float = 1.0) -> bool:
        return not self._is_prestressed or self.contains(np.zeros(3), scale)

    def envelope_exits(
        self, envelopes: Envelope, ceilings: Floats | float = math.inf, scale: float = 1.0
    ) -> Floats:
        """Exits of a batch of envelopes. A factor above its ceiling is only an upper bound."""
        exits = self._batch_exits(envelopes, scale, ceilings)
        if not self.holds_zero(scale):
            centres, quadrics, offsets = as_demands(envelopes)
            # Plain points and load combinations grow from zero, which none of them stands for.
            for index in np.flatnonzero(~centres.any(axis=1) & ~quadrics.any(axis=(1, 2))):
                each = self.growing_exits(np.zeros(3), offsets[index], scale)
                exits[index] = each[each[:, FACTOR].argmin()]
        if self._hardens and not self.body.constants[DENTED]:
            # Hardening dents the surface where the steel alone carries a net tension.
            again = exits[:, FORCES][:, 0] > 0.25 * scale * self._tensile_strength
            if again.any():
                constants = self.body.constants.copy()
                constants[DENTED] = True
                batch = envelopes[again] if envelopes.centre.ndim > 1 else envelopes
                heights = np.broadcast_to(ceilings, again.shape)[again]
                dented = self.body._replace(constants=constants)
                exits[again] = _search(dented, as_demands(batch), scale, heights)
        return exits

    def _batch_exits(self, envelopes: Envelope, scale: float, ceilings: Floats | float) -> Floats:
        """Most envelopes of beams are lines, for which two rays do."""
        if envelopes.centre.ndim != 2:
            return _search(self.body, as_demands(envelopes), scale, ceilings)
        is_line, lines = envelopes.lines(force_scaling(self.bare_body))
        exits = np.empty((len(is_line), searches.COLUMNS))
        heights = np.broadcast_to(ceilings, len(exits))
        for rows, own in ((is_line, lines), (~is_line, envelopes)):
            if rows.any():
                exits[rows] = _search(self.body, as_demands(own[rows]), scale, heights[rows])
        return exits

    @cached_property
    def _hardens(self) -> bool:
        return any(law.hardens for _, law in (*self.stressed.regions, *self.stressed.bars))

    @cached_property
    def _tensile_strength(self) -> float:
        return float(self.grid(1, 2)[0][0, 0])

    def contains(self, forces: Floats, scale: float = 1.0) -> bool:
        return bool(self.ray_exits(forces, np.eye(3)[0], scale)[0, FACTOR] >= 0)

    def state(self, exit_row: Floats, envelope: Envelope | None = None) -> UltimateState:
        """One row of a table of exits, whose start was inside, with its limit named."""
        factor, forces, strain = float(exit_row[FACTOR]), exit_row[FORCES], exit_row[STRAIN]
        if exit_row[CAPPED] or math.isinf(factor):
            name = AXIAL_CAP if exit_row[CAPPED] else NO_LIMIT
            return UltimateState(
                factor,
                forces,
                self.strain(forces),
                name,
                (0.0, 0.0),
                self.rules,
                self.section,
                envelope,
            )
        _, name, location = self.limits.reached(strain)
        return UltimateState(
            factor, forces, strain, name, location, self.rules, self.section, envelope
        )

    def limit_names(self, exits: Floats) -> list[str]:
        """The limit that governs each row of a table of exits."""
        return [
            AXIAL_CAP if row[CAPPED] else self.limits.reached(row[STRAIN]).name for row in exits
        ]

    def utilisations(self, forces: Floats) -> Floats:
        """Rows of forces over the capacity in their direction from zero."""
        return 1 / np.maximum(self.growing_exits(np.zeros(3), forces)[:, FACTOR], 1e-12)

    def required_steel(self, envelopes: Envelope, member: str) -> tuple[RequiredSteel, int]:
        """The least steel that holds a whole batch, infinite if none does, and which governs."""
        limits = self.steel_limits
        scale = least = limits.minimum_scale(envelopes, member)
        most = limits.scale_for_ratio(_MOST_STEEL_RATIO)
        forces, worst = envelopes.centre.reshape(-1, 3)[0], 0
        # More steel can harm, through φ or an uneven layout, so repeat until all hold at once.
        for _ in range(20):
            exits = _search(self.body, as_demands(envelopes), scale, most, design=True)
            before, scale = scale, float(exits[-1, FACTOR])
            governing = int(exits[:, FACTOR].argmax())
            if scale > before or scale == least:
                forces, worst = exits[governing, FORCES], governing
            if governing == 0 or math.isinf(scale):
                if self.body.constants[DENTED] and envelopes.quadrics.any():
                    scale = self._clear_of_dents(envelopes, scale, most)
                return self.steel_at(scale, least, forces, member), worst
        raise AnalysisError("The search for the least steel did not settle.")

    def _clear_of_dents(self, envelopes: Envelope, scale: float, most: float) -> float:
        """A dent can pierce the inside of a flat envelope whose whole rim holds."""

        def holds(trial: float) -> bool:
            return bool(self.envelope_exits(envelopes, 1.0, trial)[:, FACTOR].min() >= 1 - 2e-4)

        low = high = scale
        while high <= most and not holds(high):
            low, high = high, 1.1 * high
        while most >= high > low * (1 + 2e-4):
            middle = (low + high) / 2
            low, high = (low, middle) if holds(middle) else (middle, high)
        return high if high <= most else math.inf

    def maximum_scale(self, member: str) -> float:
        """The most steel that the rules allow in a "beam" or a "column"."""
        return self._beam_maximum if member == "beam" else self.steel_limits.maximum_scale

    @cached_property
    def _beam_maximum(self) -> float:
        """Where φ varies, a beam must also stay tension-controlled (ACI 318-19, 9.3.3.1)."""
        limits, reduction = self.steel_limits, self.reduction
        if reduction.compression == reduction.tension or not limits.reinforced_faces:
            return limits.beam_maximum_scale
        moments = np.outer(limits.reinforced_faces, [0.0, 1.0, 0.0])
        low, high = 0.0, limits.beam_maximum_scale
        scale = high
        while high - low > 1e-5 * limits.beam_maximum_scale:
            planes = self.ray_exits(np.zeros(3), moments, scale)[:, STRAIN].copy()
            least = searches.reduction_factors(self.bare_body, planes).min()
            low, high = (scale, high) if least > reduction.tension - 1e-9 else (low, scale)
            scale = (low + high) / 2
        return low

    def steel_at(
        self, scale: float, least: float, forces: Floats, member: str = "column"
    ) -> RequiredSteel:
        limits = self.steel_limits
        return RequiredSteel(
            scale=scale,
            area=limits.area(scale),
            ratio=limits.area(scale) / self.section.concrete_area,
            omega=limits.omega(scale),
            minimum_scale=least,
            maximum_scale=self.maximum_scale(member),
            forces=forces,
            rules=self.rules,
            existing_area=self.section.existing_area,
        )

    def strain(self, forces: Floats) -> Floats:
        """The strain plane of design forces within the capacity (method 2)."""
        reduction = self.reduction
        if math.isfinite(reduction.cap_ratio) and not self.contains(forces):
            raise _beyond(forces)
        strain = self._strain_with_reduction(forces, reduction.compression, reduction.tension)
        if strain is not None:
            return strain
        if not self.contains(forces):
            raise _beyond(forces)
        # On the surface a plateau has many solutions, and only the ultimate one keeps the limits.
        pole = self.grid(1, 2)[0].mean(axis=0)
        exit_row = self.ray_exits(pole, forces - pole)[0]
        if exit_row[FACTOR] < 1 + 1e-6 and not exit_row[CAPPED]:
            return exit_row[STRAIN]
        raise AnalysisError(f"No strain plane was found for {described(forces)}.")

    def _strain_with_reduction(self, forces: Floats, low: float, high: float) -> Floats | None:
        """φ depends on the strain that is sought: bisect for the φ that its own strain gives."""
        phi, short, past = low, None, None
        for attempt in range(60):
            strain = self._nominal_strain(forces / phi)
            if low == high:
                return strain
            found = math.inf
            if strain is not None:
                found = searches.reduction_factors(self.bare_body, strain[None])[0]
            if abs(found - phi) < 1e-9:
                return strain
            if found > phi:
                low, past = phi, strain
            else:
                high, short = phi, strain
            phi = high if attempt == 0 else (low + high) / 2
        if short is None:
            return None
        if past is None:
            past = self.ray_exits(np.zeros(3), forces)[0, STRAIN]
        return self._along_plateau(forces, short, past, high)

    def _along_plateau(
        self, forces: Floats, short: Floats, past: Floats, phi: float
    ) -> Floats | None:
        """Where all steel yields, one nominal force has many planes: take the one that gives φ.

        It lies between a plane that is `short` of that φ and one that is `past` it.
        """
        low, high = 0.0, 1.0
        for _ in range(60):
            share = (low + high) / 2
            strain = short + share * (past - short)
            found = searches.reduction_factors(self.bare_body, strain[None])[0]
            low, high = (share, high) if found < phi else (low, share)
        miss = force_scaling(self.bare_body) @ (
            found * self.stressed.integrate(strain)[0][0] - forces
        )
        return strain if np.linalg.norm(miss) < 1e-6 else None

    def _nominal_strain(self, forces: Floats) -> Floats | None:
        n, my, mz = forces.tolist()
        plane, iterations = solve_strain(
            self.stressed.packed, self._elastic, (n, my, mz), (0.0, 0.0, 0.0), 1.0
        )
        strain = np.array(plane)
        return strain if iterations >= 0 and self.limits.reached(strain).usage <= 1 + 1e-7 else None

    @cached_property
    def _elastic(self) -> Matrix:
        first, second, third = map(tuple, gross_stiffness(self.stressed).tolist())
        return first, second, third


def _search(
    body: Body,
    demands: Demands,
    scale: float,
    ceilings: Floats | float = math.inf,
    *,
    design: bool = False,
    least: int = _ENVELOPES_PER_THREAD,
) -> Floats:
    each = np.full(len(demands.centres), ceilings, dtype=np.float64)

    def search(part: slice) -> Floats:
        some = Demands(demands.centres[part], demands.quadrics[part], demands.offsets[part])
        exits = np.empty((len(some.centres), searches.COLUMNS))
        searches.envelope_exits(body, scale, some, each[part], design, searches.workspace(), exits)
        return exits

    # In a design each envelope starts from the steel of those before it.
    return _converged(in_parts(search, len(each), len(each) + 1 if design else least))


@lru_cache(maxsize=512)
def solver_for(section: Section, rules: Rules) -> CapacitySolver:
    """Equal sections under equal rules share one solver."""
    return CapacitySolver(section, rules)


def described(forces: Floats) -> str:
    n, my, mz = np.round(forces, 6) + 0.0
    return f"N = {n:.5g} kN, My = {my:.5g} kNm, Mz = {mz:.5g} kNm"


def _beyond(forces: Floats) -> CapacityExceededError:
    return CapacityExceededError(f"{described(forces)} is beyond the section's capacity.", "forces")


def _converged(exits: Floats) -> Floats:
    if math.isnan(exits[:, FACTOR].min(initial=0.0)):
        forces = exits[np.isnan(exits[:, FACTOR])][0, FORCES]
        raise AnalysisError(f"The search on the capacity surface failed near {described(forces)}.")
    return exits
