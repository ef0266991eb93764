"""The least steel that the rules allow, as a multiplier on a section's bars."""

from collections.abc import Callable, Sequence

import numpy as np
import shapely

from rc_plugin.arrays import Floats
from rc_plugin.capacity.rules import Rules
from rc_plugin.errors import InputError
from rc_plugin.materials.grades import Concrete, Steel
from rc_plugin.sections.bars import Bar
from rc_plugin.sections.section import Section
from rc_plugin.seismic.envelopes import Envelope

MEMBER_KINDS = ("column", "beam", "wall")
_LEAST_SCALE = 1e-6  # a section without any steel has no surface in tension


def steel_kind(kind: str) -> str:
    """Whose steel limits a kind of member follows."""
    return kind if kind in MEMBER_KINDS else "column"


class SteelLimits:
    """What the steel rules say about one section that has bars in concrete."""

    def __init__(self, section: Section, rules: Rules) -> None:
        if not section.is_designable or section.concrete is None or section.steel is None:
            raise InputError("has no bars to scale: give a layout of bars in concrete.", "section")
        self._section, self._rules = section, rules
        self._concrete: Concrete = section.concrete
        self._steel: Steel = section.steel
        self.fcd, self._fyd = rules.design_strengths(self._concrete, self._steel)
        # Each amount is a pair: that of the existing bars, and that which the multiplier scales.
        self._areas = _split(section.bars, lambda bar: bar.area)
        self._omegas = _split(
            section.bars,
            lambda bar: bar.area * rules.design_strengths(self._concrete, bar.material)[1],
        ) / (section.concrete_area * self.fcd)
        self.maximum_scale = self.scale_for_ratio(rules.maximum_steel_ratio)
        ratios = {side: self._face_ratios(side) for side in (1, -1)}
        least = rules.minimum_beam_ratio(self._concrete, self._steel)
        self._face_scales = np.array([_scale(least, r) if r[1] else 0.0 for r in ratios.values()])
        most = [_scale(rules.maximum_beam_ratio, r) for r in ratios.values() if r[1]]
        self.beam_maximum_scale = min([self.maximum_scale, *most])
        # The top (1) and the bottom (-1), where bars alone carry their tension.
        is_plain = not any(bar.prestrain for bar in section.bars) and all(
            isinstance(region.material, Concrete) for region in section.regions
        )
        self.reinforced_faces = [side for side, ratio in ratios.items() if ratio[1] and is_plain]

    def area(self, scale: float) -> float:
        return float(self._areas @ (1, scale))

    def omega(self, scale: float) -> float:
        """As fyd / (Ac fcd)."""
        return float(self._omegas @ (1, scale))

    def scale_for_ratio(self, ratio: float) -> float:
        return _scale(ratio * self._section.concrete_area, self._areas)

    def scale_for_omega(self, omega: float) -> float:
        return _scale(omega, self._omegas)

    def minimum_scale(self, demand: Envelope, member: str) -> float:
        """A beam's rule is on each face that the demand stretches; any other on all bars."""
        directions = np.array([[-1.0, 0, 0], [0, 1, 0], [0, -1, 0]])
        extremes = (demand.centre @ directions.T + demand.reach(directions)).reshape(-1, 3)
        return self.minimum_scale_at(extremes.max(axis=0), member)

    def minimum_scale_at(self, extremes: Floats, member: str) -> float:
        """The same from the greatest compression, hogging moment and sagging moment."""
        section = self._section
        if member == "wall":
            return max(self.scale_for_ratio(self._rules.minimum_wall_ratio), _LEAST_SCALE)
        if member == "column":
            area = self._rules.minimum_column_steel(extremes[0], self._fyd, section.concrete_area)
            return max(_scale(area, self._areas), _LEAST_SCALE)
        stretched = extremes[1:] > 1e-6 * np.abs(extremes[1:]).max()
        scales = self._face_scales[stretched] if stretched.any() else self._face_scales.min()
        return max(float(np.max(scales)), _LEAST_SCALE)

    def _face_ratios(self, side: int) -> Floats:
        """The bars of the top (1) or the bottom (-1), over bt d.

        A section of any shape may come here, so these are all on that side of the centroid, and bt
        is the mean width there (EN 1992-1-1, 9.2.1.1).
        """
        section = self._section
        bars = [bar for bar in section.bars if side * bar.z > 1e-9 and not bar.prestrain]
        if not bars:
            return np.zeros(2)
        left, low, right, high = section.outline.bounds
        face, opposite = (high, low) if side > 0 else (low, high)
        area = sum(bar.area for bar in bars)
        depth = abs(sum(bar.area * bar.z for bar in bars) / area - opposite)
        width = section.outline.intersection(shapely.box(left, 0, right, face)).area / abs(face)
        return _split(bars, lambda bar: bar.area) / (width * depth)


def _split(bars: Sequence[Bar], amount: Callable[[Bar], float]) -> Floats:
    plain = [bar for bar in bars if not bar.prestrain]
    return np.array([sum(amount(b) for b in plain if b.existing == old) for old in (True, False)])


def _scale(wanted: float, amounts: Floats) -> float:
    return float((wanted - amounts[0]) / amounts[1])
