"""Checks of members and of single sections."""

from typing import Any, NamedTuple

import numpy as np

from rc_plugin.checks.bending import MemberCheck
from rc_plugin.checks.single_section import SectionCheck
from rc_plugin.checks.subject import Subject
from rc_plugin.errors import InputError, suggestion
from rc_plugin.plots import frames, style
from rc_plugin.plots.dispatch import Canvas, View, canvas, draw, plot, views
from rc_plugin.plots.surfaces import Contact, draw_contact
from rc_plugin.seismic.envelopes import PointSet
from rc_plugin.sizing.check import Check
from rc_plugin.sizing.steel import SteelDemand
from rc_plugin.tables.checks import member_verdicts
from rc_plugin.tables.columns import section_name
from rc_plugin.tables.table import factor_text
from rc_plugin.unit_systems import AREA, UnitSystem

PAIR = Canvas(projection=(None, "3d"), columns=2, size=(10.5, 5.2))


class Touching(NamedTuple):
    """A check in bending with its envelope."""

    row: MemberCheck | SectionCheck
    contact: Contact


def member_contact(check: Subject, member: MemberCheck) -> Contact:
    return Contact(check.response.envelope(member.tag, member.at), member.factor, member.forces)


def _check_canvas(check: Check, member: int | str | None = None) -> Canvas:
    return frames.frame_canvas(check.response.structure) if member is None else PAIR


@draw.register
@canvas(_check_canvas)
def _check(check: Check, ax: Any, *, units: UnitSystem, member: int | str | None = None) -> Any:
    if member is not None:
        found = _find(check, member)
        return _pair(ax, found, member_contact(check, found), units)
    structure, verdicts = check.response.structure, member_verdicts(check)
    factors = {verdict.tag: verdict.factor for verdict in verdicts}
    size, worst = frames.draw_utilisation(ax, structure, factors, units), verdicts[0]
    middle = structure.end_points[structure.element_index(worst.tag)].mean(axis=0) / size
    label = style.literal(f"worst: {worst.name}")
    ax.plot(*middle[: 3 if ax.name == "3d" else 2], label=label, **style.WORST)
    style.legend_below(ax, title="Utilisation")
    return style.titled(ax, f"Least factor of a member {factor_text(worst.factor)}: {worst.limit}")


@draw.register
@canvas(PAIR)
def _touching(found: Touching, ax: Any, *, units: UnitSystem) -> Any:
    return _pair(ax, *found, units)


@draw.register
@canvas(PAIR)
def _section_check(check: SectionCheck, ax: Any, *, units: UnitSystem) -> Any:
    return _pair(ax, check, Contact(check.envelope, check.factor, check.forces), units)


@draw.register
def _member_check(member: MemberCheck, ax: Any, *, units: UnitSystem) -> Any:
    contact = Contact(PointSet(member.forces), member.factor, member.forces)
    return _stresses(ax, member, contact, units)


@draw.register
def _steel(steel: SteelDemand, ax: Any, *, units: UnitSystem) -> Any:
    size = style.label_axis(ax, "x", "Steel for the box of peaks", AREA, units)
    style.label_axis(ax, "y", "Steel for the true envelope", AREA, units)
    pairs = [(steel.box_members[tag].area, true.area) for tag, true in steel.members.items()]
    areas = np.reshape(pairs, (-1, 2)) / size
    ax.scatter(*areas[np.isfinite(areas).all(axis=1)].T, 14, style.CAPACITY, label="members")
    ax.update_datalim([(0, 0)])
    ax.autoscale_view()
    ax.axline((0, 0), slope=1, color=style.GREY, linestyle="--", label="no saving")
    ax.set(xlim=0, ylim=0)
    return style.finish(ax, f"The envelope saves {steel.saving:.1%} of the steel")


@views.register
def _check_views(check: Check) -> list[View]:
    worst = check.worst_member
    caption = f"{worst.name}, the worst member in bending, at {worst.at:.2f} of its length."
    if check.amplifications[check.response.structure.element_index(worst.tag)] > 1:
        caption += " This factor is before the allowance for P-Δ."
    return [View(check), View(check, caption, {"member": worst.tag})]


def _find(check: Check, member: int | str) -> MemberCheck:
    by_name = {row.name: row for row in check.members.values()}
    found = by_name.get(member) if isinstance(member, str) else check.members.get(member)
    if found is None:
        hint = suggestion(member, by_name if isinstance(member, str) else check.members)
        raise InputError(f"{member} was not checked in bending. {hint}", "member")
    return found


def _pair(ax: Any, row: MemberCheck | SectionCheck, contact: Contact, units: UnitSystem) -> Any:
    """Plane axes get the stresses at failure, and 3D ones the envelope in the surface."""
    for each in np.ravel(ax):
        if each.name == "3d":
            draw_contact(each, row.section, row.rules, contact, units)
        else:
            _stresses(each, row, contact, units)
    return ax


def _stresses(ax: Any, row: MemberCheck | SectionCheck, contact: Contact, units: UnitSystem) -> Any:
    strain = contact.strain(row.section, row.rules)
    plot(row.section, ax, units=units, strain=strain, rules=row.rules)
    return style.titled(ax, f"{row.name} ({section_name(row.section)}): {row.limit}")
