import base64
import csv
import hashlib
import json
import math
import runpy
import shutil
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import rc_opensees
import rc_plugin as rc
from rc_plugin.checks.options import DuctilityOptions
from rc_plugin.reports.check_summary import summarise_check
from rc_plugin.reports.explorer import explorer_of
from rc_plugin.reports.explorer_data import page_data
from rc_plugin.reports.exports import as_csv
from rc_plugin.reports.page_tables import laid_out
from rc_plugin.reports.report import as_html
from rc_plugin.reports.sheets.book import sheets_of
from rc_plugin.reports.summary import Summary
from rc_plugin.tables.table import Column, Table
from rc_plugin.unit_systems import AREA, UnitSystem
from rc_plugin.units import inch, kip
from support.command import EXAMPLES, ROOT, run_command, written
from support.frames import BEAM, COLUMN, SPECTRUM, awkward_frame, small_building
from support.pages import Page

SANTOS = (EXAMPLES / "santos_section.toml").read_text(encoding="utf-8")
NAMES = ["<script>", "=1+1", '</script><img src=x onerror="alert(1)">', "{{ 7 * 7 }} $x^$ <!--"]
HEADINGS = ["Warnings", "Not checked", "each group", "Inputs", "Assumptions", "Results", "Versions"]


def report_of(command, project, *flags):
    path = project.with_name("report.html")
    status = run_command(command, project, "--report", path, *flags).exit_code
    page = Page(path.read_text(encoding="utf-8"))
    assert "could not be drawn" not in page.text
    return status, page


def places(page):
    """The rows from which a sheet is chosen."""
    return next(table[1:] for table in page.tables if table[0][0] == "Place")


def unpacked(mesh):
    counts = np.frombuffer(base64.b64decode(mesh["counts"]), f"<u{mesh['bytes']}")
    return mesh["low"] + counts.reshape(-1, 3) * np.array(mesh["step"])


def checked(frame, **spectra):
    return rc.check(rc_opensees.build(frame).response_spectrum(**spectra))


def test_a_section_report_opens_with_the_verdict_and_holds_its_own_inputs(tmp_path):
    project = written(tmp_path, SANTOS)
    status, page = report_of("section", project)
    opening = page.text[: page.text.index("Warnings")]
    assert status == 1
    assert "FAIL" in opening
    assert page.tables[0][1][:3:2] == ["bending", "earthquake"]
    body = page.text[page.text.index("The worst of each kind") :]
    assert sorted(HEADINGS, key=body.index) == HEADINGS
    assert hashlib.sha256(project.read_bytes()).hexdigest() in body
    for expected in ('top = "4Ø16"', "EN 1992-1-1, 3.1.7(1)", "openseespy", "rc-plugin section"):
        assert expected in body


def test_a_report_refers_to_nothing_outside_itself(tmp_path):
    _, page = report_of("section", written(tmp_path, SANTOS))
    addresses = [value for name, value in page.attributes if name in ("src", "href")]
    assert any(address.startswith("data:image/") for address in addresses)
    assert all(address.startswith(("data:", "#")) for address in addresses)
    assert any(str(value).startswith("default-src 'none'") for _, value in page.attributes)
    assert len(page.scripts["plotly"]) > 1e6


def test_names_stay_text_in_the_page_and_in_csv(tmp_path):
    head = SANTOS[: SANTOS.index("[[demands]]")].replace("Santos's", "</title><script>")
    demands = [f"[[demands]]\nname = '{name}'\nforces = [-100, 20, 5]\n" for name in NAMES]
    project = written(tmp_path, head + "".join(demands))
    _, page = report_of("section", project, "--csv", tmp_path / "out.csv")
    assert page.tags.count("script") == 4
    assert not any(name.startswith("on") for name, _ in page.attributes)
    assert [row[0] for row in places(page)] == NAMES
    assert [item["name"] for item in page.data["items"]] == NAMES
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as stream:
        assert [row["name"] for row in csv.DictReader(stream)][:2] == ["<script>", "'=1+1"]


def test_the_report_of_a_building_agrees_with_its_json(tmp_path):
    project = written(
        tmp_path, (ROOT / "tests/released/0.1.0/projects/building.toml").read_text(encoding="utf-8")
    )
    _, page = report_of("check", project, "--json", tmp_path / "out.json")
    found = json.loads((tmp_path / "out.json").read_text(encoding="utf-8"))
    items = {item["name"]: item for item in page.data["items"]}
    assert page.text.index(found["verdict"]) < 100
    assert len(page.data["shapes"]) == len({member["section"] for member in found["members"]})
    for member in found["members"]:
        assert items[member["name"]]["growth"] == pytest.approx(member["factor"], rel=1e-5)
    for note in (*found["warnings"], *found["not_checked"], *found["assumptions"]):
        assert note in page.text


def test_the_envelope_that_is_drawn_touches_the_surface_that_is_drawn():
    check = checked(awkward_frame(), x=SPECTRUM, y=SPECTRUM)
    units = UnitSystem.named("kip-in")
    data = page_data(explorer_of(summarise_check(check, "", units)), units)
    drawn = [item for item in data["items"] if item.get("growth")]
    assert len(drawn) == 7
    for item in drawn:
        member = next(m for m in check.members.values() if m.name == item["name"])
        capacity, sizes = rc.Capacity(member.section), np.array([kip, kip * inch, kip * inch])
        centre = item["centre"] * sizes
        offsets = unpacked(item["envelope"])[::3] * sizes - centre
        ways = offsets[np.abs(offsets).max(axis=1) > 0.1 * np.abs(offsets).max()]
        least = min(capacity.load_factor(centre, way).factor for way in ways)
        assert least == pytest.approx(item["growth"], rel=0.05)
        assert capacity.forces(item["strain"]) == pytest.approx(item["touch"] * sizes, abs=0.1)
        surface = unpacked(data["surfaces"][item["shape"]])[::97] * sizes
        factors = [capacity.load_factor((0, 0, 0), point).factor for point in surface]
        assert factors == pytest.approx([1] * len(surface), abs=2e-3)


def test_python_writes_the_report_of_a_plane_frame_in_other_units(tmp_path):
    nodes = {1: (0, 0), 2: (0, 3), 3: (6, 3), 4: (6, 0)}
    members = {1: rc.Member(1, 2, COLUMN), 2: rc.Member(2, 3, BEAM), 3: rc.Member(4, 3, COLUMN)}
    cases = {"dead": rc.LoadCase([rc.MemberLoad(2, 150)])}
    check = checked(
        rc.Frame(nodes, members, supports={1: "fixed", 4: "fixed"}, cases=cases), x=SPECTRUM
    )
    rc.write_report(check, tmp_path / "portal.html", title="Portal", units="kip-ft")
    page = Page((tmp_path / "portal.html").read_text(encoding="utf-8"))
    frame = page.data["frame"]
    assert (frame["dimensions"], frame["nodes"][2]) == (2, [19.685, 9.8425, 0])
    name, _, kind, ratio, demand, resistance, unit = places(page)[0]
    assert (name, kind, unit) == ("2", "bending", "kip·ft")
    assert 1 < float(ratio) == approx(float(demand) / float(resistance), abs=0.01)
    assert "kip·ft" in page.text
    assert "kN·m" not in page.text
    assert "could not be drawn" not in page.text


def test_a_pushover_colours_its_members_by_demand_over_capacity(tmp_path):
    frame = small_building(bays_x=[5], bays_y=[], storeys=[3], setbacks={}, dead=40)
    run = rc_opensees.build(frame).pushover("x", steps=30).assess(rc.spectra.EC8(3, "C"))
    rc.write_report(run, tmp_path / "push.html")
    page = Page((tmp_path / "push.html").read_text(encoding="utf-8"))
    ratios = {member.name: member.ratio for member in run.governing.members.values()}
    shown = {row[0]: float(row[3]) for row in places(page) if row[1] != "-"}
    assert shown == pytest.approx(ratios, abs=0.01)
    assert "θum" in page.text
    assert "could not be drawn" not in page.text


def test_a_shakedown_has_its_pictures_and_its_factor(tmp_path):
    frame = small_building(bays_x=[5], bays_y=[], storeys=[3], setbacks={}, dead=40)
    found = rc.shakedown(rc_opensees.build(frame).response_spectrum(x=SPECTRUM))
    rc.write_report(found, tmp_path / "shakedown.html")
    page = Page((tmp_path / "shakedown.html").read_text(encoding="utf-8"))
    assert f"{found.factor:.2f}" in page.text[:150]
    assert page.tags.count("img") >= 2


def test_a_frame_has_no_report_before_it_is_checked(tmp_path):
    with pytest.raises(rc.InputError, match="result: must be"):
        rc.write_report(small_building(), tmp_path / "frame.html")


def test_an_unfinished_analysis_says_so_first_and_needs_no_plotting_library():
    table = Table("Steps", [Column("step", "Step")], [[1]])
    summary = Summary(
        title="T", passed=True, verdict="V", tables=[], full_table=lambda: table, data=dict
    )
    html = as_html(replace(summary, complete=False))
    assert Page(html).text.startswith("T T The analysis did not finish.")
    assert len(html) < 20_000


def test_csv_is_free_of_the_noise_of_converting_units():
    table = Table("Steel", [Column("area", "Area", AREA)], [[0.025708], [math.inf], [None]])
    assert as_csv(table, UnitSystem()).split("\n")[:3] == ["area [mm2]", "25708.0", "inf"]


def test_a_table_too_wide_for_paper_is_printed_in_parts():
    columns = [Column(f"c{index}", f"Column{index}") for index in range(50)]
    parts = laid_out(Table("Cases", columns, [list(range(50))]), UnitSystem())
    assert len(parts) > 1
    assert {part.heads[0].title for part in parts} == {"Column0"}
    assert [int(cell.text) for part in parts for cell in part.rows[0][1:]] == list(range(1, 50))


@pytest.mark.parametrize(("flag", "name"), [("--report", "forces.toml"), ("--csv", "forces.csv")])
def test_an_output_never_replaces_an_input(tmp_path, flag, name):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    assert run_command("check", tmp_path / "forces.toml", flag, tmp_path / name).exit_code == 2
    assert (tmp_path / name).read_bytes() == (EXAMPLES / name).read_bytes()


def test_a_table_of_forces_is_explored_without_a_frame(tmp_path):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    _, page = report_of("check", tmp_path / "forces.toml")
    explorer = page.data
    assert explorer["frame"] is None
    assert all(item["points"] for item in explorer["items"])
    assert hashlib.sha256((EXAMPLES / "forces.csv").read_bytes()).hexdigest() in page.text


def test_a_member_that_fails_only_in_ductility_is_shown_as_failing():
    check = checked(small_building(), x=SPECTRUM)
    demanding = replace(check.options, ductility=DuctilityOptions(required=60))
    top = sheets_of(summarise_check(replace(check, options=demanding), "", UnitSystem()))[0]
    ductility = rc.check_ductility(check.response, required=60)
    assert check.passed
    assert (top.governing.factor, top.governing.limit) == (
        approx(ductility.factor),
        ductility.governing.limit,
    )
    assert ductility.factor < 1


def test_the_picture_of_the_readme_shows_an_envelope_that_holds_where_its_box_fails(
    tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    found = runpy.run_path(str(EXAMPLES / "envelope_picture.py"))
    assert found["boxed"].factor < 1 < found["state"].factor
    assert (tmp_path / "envelope.png").read_bytes().startswith(b"\x89PNG")
