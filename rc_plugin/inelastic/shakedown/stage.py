"""The shakedown of one structure, from its elastic factor to its mode of failure."""

import math
from collections.abc import Sequence
from dataclasses import replace

from rc_plugin.arrays import Floats
from rc_plugin.errors import CapacityExceededError, InputError
from rc_plugin.frames.response import Response
from rc_plugin.inelastic.shakedown import failure, remarks
from rc_plugin.inelastic.shakedown.demands import Demand, Exits, first_exits, self_stress
from rc_plugin.inelastic.shakedown.limits import CAP, SHEAR, Limit, find_strengths, present_members
from rc_plugin.inelastic.shakedown.options import Options
from rc_plugin.inelastic.shakedown.programme import Shaken
from rc_plugin.inelastic.shakedown.residuals import Residuals
from rc_plugin.inelastic.shakedown.results import NOT_FOUND, CriticalSection, Shakedown
from rc_plugin.inelastic.shakedown.search import Bounds, Search
from rc_plugin.progress import Progress
from rc_plugin.wording import listing

# An anchor too near a surface slows the search: it should carry this much more than gravity.
_GRAVITY_RESERVE = 1.05


class StageAnalysis:
    def __init__(self, response: Response, options: Options, progress: Progress) -> None:
        self.response, self.options, self._progress = response, options, progress
        self._strengths = find_strengths(response, options)
        self._relieved = [limit for limit in self._strengths.limits if limit.relieved]
        self._residuals = Residuals(response.structure, self._strengths)
        self._demand = Demand(response, options.scale)
        self._gravity_hinges: Shaken | None = None
        progress("Finding the elastic factor")
        self._elastic = [first_exits(self._demand, limit) for limit in self._strengths.limits]
        self._fixed = [exits for exits in self._elastic if not exits.limit.relieved]
        # Shear that is reached before anything yields has no residual force to relieve it.
        first_yield = _least([exits for exits in self._elastic if exits.limit.ductile])
        self._fixed += [
            exits
            for exits in self._elastic
            if exits.limit.relieved and not exits.limit.ductile and 0 <= exits.least < first_yield
        ]

    def broken_by_gravity(self) -> tuple[CriticalSection, ...]:
        """The sections that fail before any variable load, and that nothing can relieve."""
        return failure.sections_up_to(self.response.structure, self._fixed, -1e-300)

    def solve(self) -> Shakedown:
        if broken := self.broken_by_gravity():
            raise _gravity_error(broken)
        elastic = max(_least([e for e in self._elastic if e.limit.name != CAP]), 0.0)
        if math.isinf(elastic):
            raise InputError(
                "the factor is unbounded: the variable actions put no force on any member that "
                "has a strength."
            )
        anchor = self._gravity_anchor()
        if isinstance(anchor, Bounds):
            return self._result(anchor, elastic)
        demand, reached = replace(self._demand, anchor=anchor), elastic
        if anchor is not None:
            reached = max(_least(_exits(demand.towards(1.0, anchor), self._relieved)), 0.0)
        ceiling = max(_least(self._fixed), elastic)
        search = Search(demand, self._relieved, self._residuals, reached, ceiling)
        bounds = search.close(self.options.tolerance, self._progress)
        if math.isinf(bounds.lower):
            raise InputError(
                f"the factor is unbounded: beyond {elastic:.4g}, all further load can pass to "
                "members or forces that have no limit. Give the members without a section a "
                "section, plastic_moments or axial_limits."
            )
        if bounds.lower < elastic:
            bounds = bounds._replace(lower=elastic, residual=0 * bounds.residual, shaken=None)
        return self._result(bounds, elastic)

    def _gravity_anchor(self) -> Floats | Bounds | None:
        """Residual forces with which gravity lies well inside; None if it needs none.

        Where the search for them fails, the answer is the bounds of the whole analysis.
        """
        outside = _least(self._elastic) < 0
        if self.options.scale == "all":
            if outside:
                raise InputError("a prestressed section fails without load.", "scale")
            return None
        gravity = Demand(self.response, "gravity")
        reached = _least(_exits(gravity, self._relieved, _GRAVITY_RESERVE))
        if not outside and not 0 < reached < _GRAVITY_RESERVE:
            return None
        search = Search(gravity, self._relieved, self._residuals, max(reached, 0.0), 1.25)
        bounds = search.close(self.options.tolerance, self._progress)
        if bounds.failure and bounds.lower < 1 <= bounds.upper:
            cause = f"{bounds.failure} It is not even known whether gravity is carried."
            return Bounds(0.0, math.inf, math.inf, 0 * bounds.residual, None, None, (), cause)
        if bounds.lower < 1:
            raise _gravity_error(self._governing(bounds), bounds.upper)
        self._gravity_hinges = bounds.shaken
        return bounds.residual / bounds.lower

    def _governing(self, bounds: Bounds) -> tuple[CriticalSection, ...]:
        structure, mechanism = self.response.structure, bounds.mechanism
        if mechanism is None:
            ending = bounds.sheared or (self._elastic if bounds.failure else self._fixed)
            first = _least(ending)
            first += abs(first) * self.options.tolerance / 5
            return failure.sections_up_to(structure, ending, first)
        return failure.flowing_sections(structure, self._relieved, mechanism.cuts, mechanism.flows)

    def _result(self, bounds: Bounds, elastic: float) -> Shakedown:
        response, options, structure = self.response, self.options, self.response.structure
        governing, shaken = self._governing(bounds), bounds.shaken
        if shaken is None and bounds.residual.any():
            shaken = self._gravity_hinges
        yielding: tuple[CriticalSection, ...] = ()
        if shaken is not None:
            flowing = shaken.cuts, shaken.flows
            yielding = failure.flowing_sections(structure, self._relieved, *flowing)
        dented = bounds.hull_upper > bounds.lower * (1 + options.tolerance) and not bounds.failure
        mode = failure.mode_of_failure(response, self._relieved, bounds.mechanism, governing)
        hull_bound = bounds.hull_upper if dented else None
        present, tags = present_members(structure), structure.element_tags
        result = Shakedown(
            factor=float(bounds.lower),
            elastic_factor=elastic,
            upper_bound=float(max(bounds.upper if dented else bounds.hull_upper, bounds.lower)),
            mode=NOT_FOUND if bounds.failure else mode,
            governing=governing,
            hinges=tuple(section for section in yielding if section.ductile),
            residual=self_stress(bounds.residual),
            response=response,
            scale=options.scale,
            rules=options.rules,
            brittle_members=tuple(tags[present & self._strengths.brittle].tolist()),
            elastic_members=tuple(tags[present & ~self._strengths.limited].tolist()),
        )
        return replace(
            result,
            assumptions=(*result.assumptions, *remarks.assumptions(result, options)),
            warnings=(*response.warnings, *remarks.cautions(result, hull_bound, bounds.failure)),
            not_checked=tuple(remarks.omissions(result, self._strengths)),
        )


def _exits(demand: Demand, limits: Sequence[Limit], ceiling: float = math.inf) -> list[Exits]:
    return [first_exits(demand, limit, ceiling) for limit in limits]


def _least(exits: Sequence[Exits]) -> float:
    return min((part.least for part in exits), default=math.inf)


def _gravity_error(
    sections: Sequence[CriticalSection], share: float | None = None
) -> CapacityExceededError:
    names = listing(list(dict.fromkeys(section.name for section in sections)))
    if share is not None:
        cause = f"even with redistribution, {names} can take only {min(share, 0.999):.1%} of it"
        cause += " in shear" if all(section.limit == SHEAR for section in sections) else ""
    elif all(section.limit == CAP for section in sections):
        cause = f"{names} would need more redistribution than is allowed"
    else:
        cause = f"it breaks the brittle {names}"
    return CapacityExceededError(f"gravity cannot be carried: {cause}.")
