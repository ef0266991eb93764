"""A structure coloured by the ratios of its findings."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from rc_plugin.checks.bending import BENDING_KIND, check_bending
from rc_plugin.checks.findings import JOINT, Finding, by_place, governing
from rc_plugin.checks.subject import Subject
from rc_plugin.errors import InputError, suggestion
from rc_plugin.frames.structure import Structure
from rc_plugin.plots import frames, style
from rc_plugin.plots.checks import PAIR, Touching, member_contact
from rc_plugin.plots.dispatch import Canvas, View, canvas, draw, views
from rc_plugin.standards.verification import Verification
from rc_plugin.tables.table import UTILISATION_STYLE, format_cell
from rc_plugin.unit_systems import UnitSystem


class Ratios(NamedTuple):
    structure: Structure
    findings: Sequence[Finding]


def reserve(finding: Finding) -> float:
    """One over its ratio, and under 1 whenever it fails."""
    inverse = 1 / finding.ratio if finding.ratio else math.inf
    return inverse if finding.holds else min(inverse, 0.99)


def touching(subjects: Sequence[Subject], findings: Sequence[Finding]) -> Touching | None:
    """The envelope behind the worst in bending of one member's findings."""
    bent = [finding for finding in findings if finding.kind == BENDING_KIND]
    for finding in sorted(bent, key=lambda finding: -finding.ratio):
        own = [subject for subject in subjects if subject.situation in ("", finding.situation)]
        own = [subject for subject in own if subject.situation] or own
        rows = [(row, s) for s in own if (row := s.once(check_bending).get(finding.tag or 0))]
        if rows:
            row, subject = min(rows, key=lambda pair: pair[0].factor)
            return Touching(row, member_contact(subject, row))
    return None


@draw.register
@canvas(lambda found: frames.frame_canvas(found.structure))
def _ratios(found: Ratios, ax: Any, *, units: UnitSystem) -> Any:
    structure, count = found.structure, 3 if ax.name == "3d" else 2
    tops = sorted(map(governing, by_place(found.findings)), key=reserve, reverse=True)
    members = [top for top in tops if top.place.is_member]
    factors = {tag: reserve(top) for top in members for tag in top.place.elements}
    size = frames.draw_utilisation(ax, structure, factors, units)
    if nodes := [top.tag or 0 for top in tops if top.place.noun == JOINT and not top.holds]:
        spots = structure.coordinates[np.isin(structure.node_tags, nodes), :count] / size
        ax.plot(*spots.T, "o", color=frames.BANDS[-1].colour, markersize=5, label="joint fails")
    # Chosen as the title's finding is, so that the two agree among equal ratios.
    worst = governing([own for own in found.findings if own.place.is_member]) if members else None
    if worst and (tags := worst.place.elements):
        ends = structure.end_points[[structure.element_index(tag) for tag in tags]]
        label = style.literal(f"worst member: {worst.name}")
        ax.plot(*ends.mean(axis=(0, 1))[:count] / size, label=label, **style.WORST)
    style.legend_below(ax, title="Demand over resistance")
    top = governing(found.findings)
    ratio = format_cell(top.ratio, UTILISATION_STYLE)
    return style.titled(ax, f"Worst ratio {ratio}: {top.kind} in {top.name}")


def _canvas(result: Verification, member: int | str | None = None) -> Canvas:
    return frames.frame_canvas(result.response.structure) if member is None else PAIR


@draw.register
@canvas(_canvas)
def _verification(
    result: Verification, ax: Any, *, units: UnitSystem, member: int | str | None = None
) -> Any:
    structure = result.response.structure
    if member is None:
        return draw(Ratios(structure, result.findings), ax, units=units)
    tags = {structure.name(tag): tag for tag in structure.sections}
    tag = tags.get(member) if isinstance(member, str) else member
    own = [finding for finding in result.findings if tag in finding.place.elements]
    if not (found := touching(result._building.situations, own)):
        hint = suggestion(member, tags if isinstance(member, str) else tags.values())
        raise InputError(f"{member} was not checked in bending. {hint}", "member")
    return draw(found, ax, units=units)


@views.register
def _views(result: Verification) -> list[View]:
    """Beside its frame and its members, which a report draws from any findings."""
    return [view for wall in result.walls.values() for view in views(wall)]
