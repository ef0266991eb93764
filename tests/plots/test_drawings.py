import io
import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib import pyplot
from matplotlib.colors import to_rgb

import rc_opensees
import rc_plugin as rc
from rc_plugin.plots import frames, meshes
from rc_plugin.units import MPa, g, inch, kip, ksi
from support.drawn import blank, by_label, points_of, texts_of
from support.frames import BEAM, COLUMN, SPECTRUM, small_building

CAPACITY = rc.Capacity(COLUMN)
ENVELOPE = rc.Ellipsoid([-900, 40, 10], [[25e4, 2e4, 5e3], [2e4, 22e3, 3e3], [5e3, 3e3, 6e3]])


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


@pytest.fixture
def check():
    return rc.check(rc_opensees.build(small_building()).response_spectrum(x=SPECTRUM, y=SPECTRUM))


def test_a_law_runs_to_its_limit_in_the_units_asked_for():
    ax = rc.Law.parabola_rectangle(4 * ksi).plot(units="kip-in")
    strain, stress = points_of(ax.lines[0]).T
    rising = np.minimum(-strain / 2, 1)
    assert (strain.min(), strain.max(), ax.get_ylabel()) == (-3.5, 0, "Stress [ksi]")
    assert stress == pytest.approx(-4 * (1 - (1 - rising) ** 2))


def test_the_neutral_axis_and_the_bar_stresses_follow_the_strain_plane():
    e0, ky, kz = plane = (0.0005, 0.004, -0.002)
    ax = COLUMN.plot(blank(), strain=plane, units="N-mm")
    y, z = points_of(by_label(ax, "neutral axis")).T / 1000
    assert e0 + ky * z - kz * y == pytest.approx([0, 0], abs=1e-12)
    expected = [200_000 * (e0 + ky * bar.z - kz * bar.y) for bar in COLUMN.bars]
    assert sorted(map(float, texts_of(ax))) == pytest.approx(sorted(expected), abs=0.51)
    peak = 20 * (1 - (1 - 0.0009 / 0.002) ** 2)
    assert ax.figure.axes[1].get_ylim()[0] == pytest.approx(-peak)


@pytest.mark.parametrize("plane", [(0, 0, 0), (-0.003, 0, 0), (0.001, 0, 0), (-0.002, 0.001, 0)])
def test_a_section_strained_all_one_way_has_no_neutral_axis(plane):
    ax = COLUMN.plot(blank(), strain=plane)
    ax.figure.savefig(io.BytesIO(), format="svg")
    assert "neutral axis" not in [line.get_label() for line in ax.lines]


def test_sagging_stretches_the_bottom_bars():
    ax = BEAM.plot(blank(), forces=(0, -80, 0))
    assert all((float(text.get_text()) > 0) == (text.xy[1] < 0) for text in ax.texts)


def test_an_interaction_curve_has_compression_upwards_and_the_envelope_to_its_peaks():
    ax = CAPACITY.interaction_curve().plot(blank(), envelope=ENVELOPE, units="kip-in")
    squash = 20 * MPa * (0.2 - COLUMN.steel_area) + 400 * MPa * COLUMN.steel_area
    assert points_of(ax.lines[0])[:, 1].min() == pytest.approx(-squash / kip, rel=1e-3)
    assert ax.yaxis_inverted()
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("My [kip·in]", "N [kip]")
    furthest = by_label(ax, "envelope").get_xy().max(axis=0) * [kip * inch, kip]
    assert furthest == pytest.approx([40 + 22e3**0.5, -900 + 500], rel=1e-3)


def test_a_contour_is_drawn_with_my_across():
    my, mz = points_of(CAPACITY.contour(-900).plot(blank()).lines[0]).max(axis=0)
    for drawn, way in ((my, (0, 1, 0)), (mz, (0, 0, 1))):
        assert drawn == pytest.approx(CAPACITY.load_factor((-900, 0, 0), way).factor)


@pytest.mark.parametrize("angle", [0, math.pi / 2])
def test_a_design_chart_is_without_dimensions(angle):
    ax = CAPACITY.design_chart([0, 0.5], angle=angle).plot(blank())
    plain, reinforced = (points_of(line) for line in ax.lines)
    assert plain[:, 0].max() == pytest.approx(0.1216, rel=0.01)  # α / 8β of the parabola-rectangle
    assert reinforced[:, 1].max() == pytest.approx(0.5, rel=1e-3)
    assert texts_of(ax) == ["0", "0.5"]


def test_the_surface_shows_where_the_grown_envelope_touches():
    state = CAPACITY.safety_factor(ENVELOPE)
    ax = state.plot(units="N-mm")
    my, mz, n = points_of(by_label(ax, "touches"))[0] / [1e6, 1e6, 1e3]
    offset = np.array([n, my, mz]) - ENVELOPE.centre
    assert offset @ np.linalg.solve(ENVELOPE.matrix, offset) == pytest.approx(state.factor**2, 1e-4)
    assert ax.get_zlim()[0] > ax.get_zlim()[1]
    assert "concrete crushing" in state.plot(blank()).get_title()


@pytest.mark.parametrize(("way", "units"), [((60, 0), "kN-m"), ((0, 50), "N-mm"), ((9, 9), "N-m")])
def test_the_numbers_on_the_axes_of_a_surface_keep_apart(way, units):
    ax = rc.Capacity(COLUMN).plot(envelope=[[-50, *way]], units=units)
    ax.figure.canvas.draw()
    boxes = [
        tick.label1.get_window_extent().padded(2)
        for axis in (ax.xaxis, ax.yaxis, ax.zaxis)
        for at, tick in zip(axis.get_ticklocs(), axis.majorTicks, strict=False)
        if min(axis.get_view_interval()) <= at <= max(axis.get_view_interval())
    ]
    assert len(boxes) >= 9 and all(box.overlaps(ax.figure.bbox) for box in boxes)
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_the_bands_that_hold_grow_darker_from_one_that_shows_on_white():
    colours = np.array([to_rgb(band.colour) for band in frames.BANDS[:-1]])
    light = ((colours + 0.055) / 1.055) ** 2.4 @ [0.2126, 0.7152, 0.0722] + 0.05  # as in WCAG
    assert 1.05 / light[0] >= 3 and (np.diff(light) < 0).all()


def test_a_centre_outside_the_surface_is_drawn_and_not_refused():
    ax = CAPACITY.plot(envelope=ENVELOPE.about([-9000, 0, 0]))
    assert ax.get_title() == "Safety factor 0.00"
    assert min(ax.get_zlim()) < -9400


def test_the_surface_needs_3d_axes():
    with pytest.raises(rc.InputError, match="projection"):
        CAPACITY.plot(blank())


@given(st.integers(0, 10_000), st.integers(0, 3))
def test_a_mesh_spans_an_envelope_however_thin(seed, rank):
    random = np.random.default_rng(seed)
    axes = random.normal(size=(3, rank)) * 10 ** random.uniform(0, 3, size=rank)
    envelope = rc.Ellipsoid(random.normal(size=3) * 100, axes @ axes.T)
    directions = random.normal(size=(20, 3))
    offsets = meshes.envelope_mesh(envelope).reshape(-1, 3) - envelope.centre
    reach, exact = (offsets @ directions.T).max(axis=0), np.linalg.norm(directions @ axes, axis=1)
    assert np.all((0.97 * exact - 1e-9 <= reach) & (reach <= 1.001 * exact + 1e-9))


def test_modes_are_marked_on_the_spectrum(check):
    periods = check.response.periods
    for ax, label in ((check.response.plot(), "along y"), (SPECTRUM.plot(modes=periods), "modes")):
        marks = np.array(by_label(ax, label).get_offsets())
        assert marks == pytest.approx(np.column_stack([periods, SPECTRUM(periods) / g]))


def test_a_table_of_a_spectrum_is_drawn_only_where_it_is_given():
    line = rc.spectra.Table([0.1, 0.333, 2], [g, 2 * g, g]).plot(blank()).lines[0]
    assert points_of(line).min(axis=0) == pytest.approx([0.1, 1])
    assert points_of(line).max(axis=0) == pytest.approx([2, 2])


def test_every_member_is_drawn_in_the_band_of_its_utilisation():
    strong = rc.spectra.EC8(ag=0.6 * g, ground="C", q=3)
    check = rc.check(rc_opensees.build(small_building()).response_spectrum(x=strong, y=strong))
    ax = check.plot()
    ax.figure.canvas.draw()
    failing = sum(factor < 1 for factor in check.member_factors.values())
    assert 0 < failing == len(by_label(ax, "over 1").get_segments())
    assert sum(len(lines.get_segments()) for lines in ax.collections) == len(check.members)


def test_the_bands_part_at_a_factor_of_one():
    assert [frames.band_of(f) for f in (math.inf, 2, 1.2, 1, 0.9999, 0)] == [0, 0, 2, 3, 4, 4]


def test_a_member_is_found_by_tag_or_name(check):
    member = check.members[3]
    for key in (3, member.name):
        section, surface = check.plot(member=key)
        assert section.get_title().startswith(member.name)
        assert points_of(by_label(surface, "touches"))[0] == pytest.approx(member.forces[[1, 2, 0]])
    assert member.plot(blank()).get_title() == section.get_title()
    with pytest.raises(rc.InputError, match="member: C9 x1y1 was not checked"):
        check.plot(member="C9 x1y1")


def test_the_envelope_never_needs_more_steel_than_the_box(check):
    box, true = np.array(by_label(check.steel.plot(blank()), "members").get_offsets()).T
    assert len(box) == len(check.members)
    assert np.all(true <= box * (1 + 1e-6))
    required = CAPACITY.required_steel(ENVELOPE)
    widths = [bar.get_width() for bar in required.plot(blank()).patches]
    assert widths == pytest.approx([8 * math.pi * 100, 400, required.area * 1e6, 8000])


def test_a_name_is_never_read_as_a_formula():
    ax = COLUMN.named(r"$\nonsense{$").plot(blank())
    CAPACITY.contour(0).plot(ax, label="_first $x^$")
    ax.figure.savefig(io.BytesIO(), format="png")
    assert "_first" in ax.get_legend().get_texts()[0].get_text()
