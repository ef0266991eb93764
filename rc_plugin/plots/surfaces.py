"""The capacity surface, and the envelope that grows until it touches. Compression is upwards."""

import math
from typing import Any, NamedTuple

import numpy as np
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d.art3d import Line3DCollection, Poly3DCollection
from numpy.typing import ArrayLike

from rc_plugin.arrays import Floats
from rc_plugin.capacity.capacity import Capacity
from rc_plugin.capacity.results import RequiredSteel, Surface, Surfaces, UltimateState
from rc_plugin.capacity.rules import Rules
from rc_plugin.errors import CapacityExceededError
from rc_plugin.plots import meshes, style
from rc_plugin.plots.dispatch import Canvas, canvas, draw, plot
from rc_plugin.sections.section import Section
from rc_plugin.seismic.envelopes import Envelope, as_envelope
from rc_plugin.tables.table import factor_text
from rc_plugin.unit_systems import AREA, FORCE, MOMENT, UnitSystem

SPACE = Canvas(projection="3d", size=(6.4, 5.6))
_SPACE_OR_GIVEN = SPACE._replace(projection=("3d",))
_AZIMUTHS = np.array([-62.0, -45.0, -28.0, -118.0, -135.0, -152.0])


class Contact(NamedTuple):
    """An envelope, the factor by which it can grow, and the forces at which it then touches."""

    envelope: Envelope
    factor: float
    forces: Floats

    @property
    def touches(self) -> bool:
        return 0 < self.factor < math.inf

    def strain(self, section: Section, rules: Rules) -> Floats | None:
        """The strain plane at the touching point."""
        centre = self.envelope.centre
        if not self.touches or np.array_equal(self.forces, centre):
            return None
        return Capacity(section, rules).load_factor(centre, self.forces - centre).strain


@draw.register
@canvas(SPACE)
def _surface(surface: Surface, ax: Any, *, units: UnitSystem) -> Any:
    _shell(ax, surface, units)
    return _finish(ax, "Capacity surface")


@draw.register
@canvas(SPACE)
def _surfaces(family: Surfaces, ax: Any, *, units: UnitSystem) -> Any:
    """Each is cut open along My, so that those inside it show."""
    to_axes, points = _space(ax, units), []
    pairs = sorted(zip(family.omegas, family.surfaces, strict=True), key=lambda pair: -pair[0])
    for index, (omega, surface) in enumerate(pairs):
        colour = style.CYCLE[index % len(style.CYCLE)]
        mesh = (surface.points @ to_axes).reshape(surface.angles, surface.depths, 3)
        half = mesh[: surface.angles // 2 + 1]
        faces = np.stack([half[:-1, :-1], half[1:, :-1], half[1:, 1:], half[:-1, 1:]], axis=2)
        look = {"facecolor": (colour, 0.07), "linewidth": 0}
        ax.add_collection3d(Poly3DCollection(faces.reshape(-1, 4, 3), **look))
        wires = [
            *half[:: max(len(half) // 6, 1)],
            *half.swapaxes(0, 1)[:: max(surface.depths // 8, 1)],
        ]
        ax.add_collection3d(Line3DCollection(wires, color=colour, linewidth=0.4, alpha=0.45))
        rim = np.vstack([half[0], half[-1, ::-1]])
        ax.plot(*rim.T, color=colour, linewidth=1.6, label=f"ω = {omega:g}")
        points.append(mesh.reshape(-1, 3))
    ax.auto_scale_xyz(*np.vstack(points).T, had_data=False)
    return _finish(ax, "Capacity surfaces, by ω = As fyd / (Ac fcd)")


@draw.register
@canvas(SPACE)
def _capacity(
    capacity: Capacity, ax: Any, *, units: UnitSystem, envelope: Envelope | ArrayLike | None = None
) -> Any:
    if envelope is None:
        return _surface(capacity.surface(), ax, units=units)
    demand = as_envelope(envelope)
    try:
        state = capacity.safety_factor(demand)
        contact = Contact(demand, state.factor, state.forces)
    except CapacityExceededError:
        contact = Contact(demand, 0.0, demand.centre)
    return draw_contact(ax, capacity.section, capacity.rules, contact, units)


@draw.register
@canvas(lambda state, **_: Canvas() if state.envelope is None else _SPACE_OR_GIVEN)
def _state(state: UltimateState, ax: Any, *, units: UnitSystem) -> Any:
    """On 3D axes the envelope touching the surface; on plane ones the stresses there."""
    if ax.name == "3d" and state.envelope is not None:
        contact = Contact(state.envelope, state.factor, state.forces)
        return draw_contact(ax, state.section, state.rules, contact, units)
    plot(state.section, ax, units=units, strain=state.strain, rules=state.rules)
    return style.titled(ax, f"Factor {factor_text(state.factor)}: {state.limit}")


@draw.register
def _required(steel: RequiredSteel, ax: Any, *, units: UnitSystem) -> Any:
    size = style.label_axis(ax, "x", "Steel", AREA, units)
    given = (steel.area - steel.existing_area) / steel.scale
    scales = {"given": 1.0, "minimum": steel.minimum_scale, "required": steel.scale}
    areas = (np.array([*scales.values(), steel.maximum_scale]) * given + steel.existing_area) / size
    colours = [style.CAPACITY, style.GREY, style.DEMAND, style.GREY]
    ax.bar_label(ax.barh([*scales, "maximum"], areas, color=colours), fmt="%.4g", padding=3)
    ax.yaxis.set_inverted(True)
    ax.margins(x=0.12)
    return style.finish(ax, "Longitudinal steel")


def draw_contact(
    ax: Any, section: Section, rules: Rules, contact: Contact, units: UnitSystem
) -> Any:
    """The surface, the envelope as it is, and its outline when scaled by the safety factor."""
    to_axes = _shell(ax, Capacity(section, rules).surface(48, 41), units)
    mesh, centre = meshes.envelope_mesh(contact.envelope), contact.envelope.centre
    look = {"facecolor": (style.DEMAND, 0.3), "edgecolor": (style.DEMAND, 0.45), "linewidth": 0.4}
    ax.add_collection3d(Poly3DCollection(meshes.quads(mesh @ to_axes), label="envelope", **look))
    # Many a beam's envelope is a mere line, which has no faces to show.
    edges = meshes.wires(mesh @ to_axes, 4, 2)
    ax.add_collection3d(Line3DCollection(edges, color=style.DEMAND, linewidth=1.1, zorder=4))
    ax.auto_scale_xyz(*(mesh @ to_axes).reshape(-1, 3).T, had_data=True)
    ax.scatter(*(meshes.given_points(contact.envelope) @ to_axes).T, s=8, color=style.DEMAND)
    ax.plot(*(centre @ to_axes), "+", color=style.INK, zorder=5, label="centre")
    if contact.touches:
        grown = (centre + contact.factor * (mesh - centre)) @ to_axes
        name = f"envelope × {factor_text(contact.factor)}"
        look = {"color": style.INK, "linewidth": 0.5, "alpha": 0.6, "linestyle": "--"}
        ax.add_collection3d(Line3DCollection(meshes.wires(grown, 4, 6), label=name, **look))
        ax.plot(*(contact.forces @ to_axes), label="touches here", **style.WORST)
        # Seen from the side, the touching point lies on the outline of the surface.
        heading = math.degrees(math.atan2(contact.forces[2], contact.forces[1]))
        ax.view_init(14, _AZIMUTHS[np.abs(np.cos(np.radians(_AZIMUTHS - heading))).argmin()])
    return _finish(ax, f"Safety factor {factor_text(contact.factor)}")


def _space(ax: Any, units: UnitSystem) -> Floats:
    """Label the axes, and return the matrix from rows of forces to them."""
    moment = style.label_axis(ax, "x", "My", MOMENT, units)
    style.label_axis(ax, "y", "Mz", MOMENT, units)
    force = style.label_axis(ax, "z", "N", FORCE, units)
    ax.computed_zorder = False
    ax.view_init(14, _AZIMUTHS[0])
    return np.eye(3)[:, [1, 2, 0]] / [moment, moment, force]


def _shell(ax: Any, surface: Surface, units: UnitSystem) -> Floats:
    to_axes = _space(ax, units)
    mesh = (surface.points @ to_axes).reshape(surface.angles, surface.depths, 3)
    faces = Poly3DCollection(meshes.quads(mesh), facecolor=(style.SKY, 0.1), linewidth=0)
    ax.add_collection3d(faces)
    look = {"color": style.CAPACITY, "linewidth": 0.6, "alpha": 0.55, "label": "capacity"}
    ax.add_collection3d(Line3DCollection(meshes.wires(mesh, 16, 12), **look))
    ax.auto_scale_xyz(*mesh.reshape(-1, 3).T, had_data=False)
    return to_axes


def _inner_ticks(low: float, high: float) -> Floats:
    """Three or so, clear of the corner at which the labels of both moments would meet."""
    margin = 0.14 * (high - low)
    low, high = low + margin, high - margin
    steps = np.array([1, 1.5, 2, 2.5, 3, 4, 5, 6, 8])
    reach = max(min(-low, high), 0.35 * (high - low))
    steps *= 10.0 ** math.floor(math.log10(reach))
    step = steps[steps <= reach].max(initial=steps[0])
    return step * np.arange(math.ceil(low / step), math.floor(high / step) + 1)


def _tick_text(value: float, _: int) -> str:
    """With its own exponent, since a common one would be written over the axis's name."""
    return f"{value:.5g}".replace("e+0", "e").replace("e+", "e").replace("-", "−")


def _finish(ax: Any, title: str) -> Any:
    ax.set(xlim=ax.xy_dataLim.intervalx, ylim=ax.xy_dataLim.intervaly)
    ax.set_zlim(*ax.zz_dataLim.intervalx[::-1])
    ax.set_box_aspect((1, 1, 1.1), zoom=0.88)
    ax.set(xticks=_inner_ticks(*ax.get_xlim()), yticks=_inner_ticks(*ax.get_ylim()))
    ax.zaxis.set_major_locator(MaxNLocator(4))
    style.quiet_space(ax)
    for axis, pad, beyond in ((ax.xaxis, 4, 12), (ax.yaxis, 4, 12), (ax.zaxis, 11, 18)):
        axis.set_major_formatter(_tick_text)
        axis.set_tick_params(pad=pad)
        axis.labelpad = beyond
    style.legend_below(ax)
    return style.titled(ax, title)
