"""The choices of a pier's design, and the statistics of its reliability."""

from dataclasses import dataclass
from typing import NamedTuple

from rc_plugin.arrays import assign
from rc_plugin.bridges.pier import WEAK, Pier
from rc_plugin.codes import aashto
from rc_plugin.errors import between, choice
from rc_plugin.reliability.margins import failure_probability, reliability_index

CODE_RULE, ENVELOPE = DEMANDS = ("100/30", "envelope")
HELD, FREE = HEADS = ("held", "free")
_WALL_BENT = "wall-like multiple columns"
_RANGES = {
    "r_weak": (1, 8),
    "r_strong": (1, 8),
    "effective_length_factor": (0.5, 4),
    "moment_bias": (0.3, 3),
    "displacement_bias": (0.3, 3),
    "capacity_cov": (0.001, 1),
    "demand_cov": (0, 3),
    "phi": (0.3, 1),
}


class Margin(NamedTuple):
    """Capacity over demand, with its reliability index and probability of failure."""

    ratio: float
    beta: float
    failure_probability: float


@dataclass(frozen=True, kw_only=True)
class Criteria:
    """The defaults follow Toker's thesis, except where `docs/methods-bridges.md` says why not."""

    code: str = aashto.LRFD
    importance: str = "other"
    substructure: str | None = None
    r_weak: float | None = None
    r_strong: float | None = None
    phi: float | None = None
    demand: str = CODE_RULE
    head: str = "both"
    reduced_area: bool = True
    effective_length_factor: float = 2.0
    neutral_axis: str = "section"
    hinge_arm: str = "mid-hinge"
    moment_bias: float = 1.3
    displacement_bias: float = 1.0
    capacity_cov: float | None = None
    demand_cov: float = 0.491
    distribution: str = "normal"

    def __post_init__(self) -> None:
        words = {
            "code": aashto.MAXIMUM_COLUMN_RATIOS,
            "importance": aashto.IMPORTANCES,
            "demand": DEMANDS,
            "head": ("both", *HEADS),
            "neutral_axis": ("section", "formula"),
            "hinge_arm": ("mid-hinge", "full-hinge"),
            "distribution": ("normal", "lognormal"),
        }
        if self.substructure is not None:
            words["substructure"] = aashto.RESPONSE_MODIFICATION
        assign(self, **{key: choice(getattr(self, key), words[key], key) for key in words})
        for name, (least, most) in _RANGES.items():
            if getattr(self, name) is not None:
                assign(self, **{name: between(getattr(self, name), least, most, name)})

    @property
    def heads(self) -> tuple[str, ...]:
        """The models to design for: with the piers' heads held by the bearings, or free."""
        return (self.head,) if self.head in HEADS else HEADS

    def response_modification(self, pier: Pier, height: float, direction: str) -> tuple[float, str]:
        """R, and the kind of substructure that it is for."""
        if (given := self.r_weak if direction == WEAK else self.r_strong) is not None:
            return given, "given"
        kind = self._substructure(pier, height, direction)
        # Toker takes a row of wall-like columns halfway between a wall and a bent.
        kinds = (aashto.WALL, aashto.BENT) if kind == _WALL_BENT else (kind,)
        factors = [aashto.response_modification(k, self.importance, self.code) for k in kinds]
        return sum(factors) / len(factors), kind

    def margin(self, ratio: float, bias: float, pier: Pier) -> Margin:
        beta = reliability_index(
            capacity=bias * max(ratio, 1e-9),
            demand=1.0,
            capacity_cov=self.capacity_cov_of(pier),
            demand_cov=self.demand_cov,
            distribution=self.distribution,
        )
        return Margin(float(ratio), beta, failure_probability(beta))

    def capacity_cov_of(self, pier: Pier) -> float:
        """By default that of Toker's Table 3.3, for a single column or for a bent."""
        return self.capacity_cov or (0.08 if pier.columns == 1 else 0.125)

    def _substructure(self, pier: Pier, height: float, direction: str) -> str:
        if self.substructure and (direction != WEAK or self.substructure != aashto.WALL):
            return self.substructure
        is_wall = height < aashto.WALL_ASPECT * pier.dimension(direction)
        if direction == WEAK or pier.columns == 1:  # a cantilever, with one hinge
            return aashto.WALL if is_wall else aashto.SINGLE_COLUMN
        return _WALL_BENT if is_wall else aashto.BENT
