"""Sheets, as a checker reads them on the page and in the terminal."""

import json
import re
from dataclasses import replace

import pytest

import rc_opensees
import rc_plugin as rc
from rc_plugin.checks.findings import MEMBER, Place, compare
from rc_plugin.reports.one_screen import one_screen
from rc_plugin.reports.sheets.lines import Writer
from rc_plugin.reports.verification_summary import summarise_verification
from rc_plugin.terms import given
from rc_plugin.unit_systems import FORCE, LENGTH, UnitSystem
from rc_plugin.units import g
from support.command import EXAMPLES, run_command, written
from support.frames import small_building
from support.pages import Page
from support.sheets import repeat_printed

US = (EXAMPLES / "us_office.toml").read_text(encoding="utf-8")
US = US.replace("[24, 24, 24]", "[24]").replace("[22, 22, 22]", "[22]")
US = US.replace("[14, 12, 12, 12]", "[14, 12]").replace('"50 psf", "50 psf", ', "")
WEAK = US.replace("3#4@5/10", "2#4@9/12")


def printed_sheets(page):
    texts, lines = page.data["texts"], page.data["lines"]
    return {
        item["name"]: [[texts[text] for text in lines[line]] for line in item["lines"]]
        for item in page.data["items"]
    }


def screen_of(folder, text, *flags):
    done = run_command("check", written(folder, text), *flags)
    return done.exit_code, done.stdout.splitlines()


@pytest.mark.parametrize(
    ("standard", "units"),
    [
        (rc.Eurocode8(ag=0.25 * g, ground="C", ductility="H"), "kN-m"),
        (rc.TBDY(ss=0.737 * g, s1=0.195 * g, site="ZC", system="A11"), "N-mm"),
    ],
)
def test_every_line_of_every_sheet_repeats_from_its_printed_numbers(tmp_path, standard, units):
    result = rc.verify(small_building(storeys=[3.5, 3], setbacks={}), standard)
    rc.write_report(result, tmp_path / "report.html", units=units)
    page = Page((tmp_path / "report.html").read_text(encoding="utf-8"))
    sheets = printed_sheets(page)
    assert sum(map(repeat_printed, sheets.values())) == len(result.findings)
    assert len(sheets) == len({finding.place[:2] for finding in result.findings})
    assert {name.split()[0] for name in sheets} >= {"B1", "C2", "joint", "storey"}
    assert "could not be drawn" not in page.text


def test_a_us_report_repeats_in_us_units_and_prints_in_the_order_of_reading(tmp_path):
    outputs = "--report", tmp_path / "r.html", "--json", tmp_path / "r.json"
    assert screen_of(tmp_path, WEAK, *outputs)[0] == 1
    page = Page((tmp_path / "r.html").read_text(encoding="utf-8"))
    found = json.loads((tmp_path / "r.json").read_text(encoding="utf-8"))
    sheets = printed_sheets(page)
    assert sum(map(repeat_printed, sheets.values())) == len(found["findings"])
    everything = " ".join([page.text, *page.data["texts"]])
    assert not re.findall(r"\d\s(?:kN|mm|MPa|kPa|m|t)\b", everything)
    assert not re.findall(r"\w\(\w+=", page.text)  # no Python

    parts = "FAIL", "each kind of check", "Warnings", "Not checked", "each group", "[standard]"
    assert sorted(parts, key=page.text.index) == list(parts)
    kinds = {row[0]: row[1] for row in page.tables[0][1:]}
    for kind in {finding["kind"] for finding in found["findings"]}:
        worst = max(own["ratio"] for own in found["findings"] if own["kind"] == kind)
        assert float(kinds[kind]) == pytest.approx(worst, abs=0.0101)
    tables = [table for table in page.tables if table[1:] and table[0][0] == "Symbol"]
    assert {table[-1][0] for table in tables} <= {f"Sheet of {name}" for name in sheets}
    on_paper = [table[1:-1] for table in tables]
    on_screen = [[line[1:] for line in lines] for lines in sheets.values()]
    assert 4 <= len(on_paper) < 8 and all(sheet in on_screen for sheet in on_paper)
    spacing = next(row for row in on_paper[0] if row[0] == "critical hoop spacing")
    assert spacing[3] == "9\xa0in > 5.25\xa0in"  # 6 db of a No. 7 bar


def test_a_small_difference_gets_the_digits_that_it_needs():
    wide, narrow = given("a", 1.23456789, LENGTH), given("b", 1.23450001, LENGTH)
    load, limit = given("V", 100.004, FORCE), given("R", 100.0, FORCE)
    place, about = [Place(MEMBER, 0, 1, "B")], {"clause": "1.1", "situation": "gravity"}
    findings = compare("gap", place, (wide - narrow).named("e"), wide, **about)
    findings += compare("shear", place, load, limit, **about)
    lines = list(Writer(UnitSystem(), {}).lines(findings, "B"))
    assert lines[2].cells[3:5] == ("100.004\xa0kN > 100\xa0kN", "1.01")
    assert lines[5].cells[2:4] == ("1234.5679\xa0mm − 1234.5\xa0mm", "0.06788\xa0mm")


def test_a_passing_building_takes_one_screen(tmp_path):
    status, lines = screen_of(tmp_path, US)
    assert status == 0 and lines[-1].startswith("PASS")
    assert len(lines) <= 24 and max(map(len, lines)) <= 80
    assert any(re.fullmatch(r"capacity shear +0\.\d\d +[BC]\d x.*", line) for line in lines)
    assert "Assumed: ASCE 7" in "\n".join(screen_of(tmp_path, US, "--details")[1])


def test_the_screen_keeps_what_fails_the_warnings_and_the_gaps(tmp_path):
    text = WEAK.replace('hoops = "4#5@4/6"', "").replace("live =", "# live =")
    status, lines = screen_of(tmp_path, text, "--json", tmp_path / "r.json")
    found, screen = json.loads((tmp_path / "r.json").read_text("utf-8")), " ".join(lines).split()
    assert status == 1 and lines[-1].startswith("FAIL") and max(map(len, lines)) <= 80
    assert found["warnings"] and found["not_checked"][1:] and len(lines) <= 24
    for words in (*found["warnings"], *found["not_checked"][:-1], "(critical hoop spacing) 1.71"):
        assert words in " ".join(screen)
    column = " ".join(screen_of(tmp_path, text, "--explain", "C1 x1y1")[1])
    assert "Not checked: " in column and "hoops" in column


def test_a_building_that_fails_every_way_takes_one_screen(tmp_path):
    text = (EXAMPLES / "core.toml").read_text(encoding="utf-8")
    for old, new in (
        ("0.2 g", "0.9 g"), ('"M"', '"H"'), ("C30/37", "C16/20"), ('"500 mm"', '"300 mm"'),
        ("4Ø10@100/200", "2Ø6@250"), ("Ø10@125/200", "Ø6@300"), ("3.0, 3.0, 3.0, 3.0]", "]"),
    ):  # fmt: skip
        text = text.replace(old, new)
    status, lines = screen_of(tmp_path, text, "--json", tmp_path / "r.json")
    found, screen = json.loads((tmp_path / "r.json").read_text("utf-8")), " ".join(lines).split()
    failing = {own["kind"] for own in found["findings"] if own["ratio"] is None or own["ratio"] > 1}
    assert status == 1 and len(lines) <= 24 and max(map(len, lines)) <= 80 and len(failing) >= 7
    for kind in failing:
        assert any(re.fullmatch(rf"{kind} +[\d.inf]+ .* [1-9]\d* of \d+", line) for line in lines)
    assert found["warnings"] and all(words in " ".join(screen) for words in found["warnings"])


def test_a_pass_runs_over_rather_than_lose_a_warning_or_its_scope(tmp_path):
    project = rc.read_project(written(tmp_path, US))
    result = rc.verify(project.frame, project.standard)
    summary = summarise_verification(result, "Shed", UnitSystem())
    warnings = [f"Doubt {number}." for number in range(25)]
    lines = one_screen(replace(summary, warnings=warnings), summary.brief)
    screen = " ".join(" ".join(line.text for line in lines).split())
    assert result.passed and all(words in screen for words in (*warnings, *result.not_checked))


@pytest.mark.parametrize(
    ("wanted", "opening"),
    [("c1X1y1", "C1 x1y1 holds"), ("1", "C1 x1y1 holds"), ("storey 2", "storey 2 holds"),
     ("joint 5", "joint 5 over C1 x1y1")],
)  # fmt: skip
def test_a_sheet_is_explained_by_name_or_tag(tmp_path, wanted, opening):
    status, lines = screen_of(tmp_path, US, "--explain", wanted)
    assert status == 0 and lines[0].startswith(opening) and max(map(len, lines)) <= 80
    assert any(re.search(r"ratio \d\.\d\d, holds \[A[CS]", line) for line in lines)


def test_a_near_miss_gets_a_suggestion_and_loses_no_file(tmp_path):
    flags = "--explain", "D1dd", "--csv", tmp_path / "out.csv"
    done = run_command("check", EXAMPLES / "braced_frame.toml", *flags)
    assert done.exit_code == 2 and 'Did you mean "D1d"?' in done.output
    assert (tmp_path / "out.csv").is_file()


def test_concrete_governs_only_where_no_steel_has_yielded():
    def limit(bottom):
        beam = rc.Section.rectangle(
            0.25, 0.4, concrete="C20/25", steel="B500B", axis_distance=0.05, bottom=bottom
        )
        members, cases = {1: rc.Member(1, 2, beam)}, {"dead": rc.LoadCase([rc.MemberLoad(1, 5)])}
        frame = rc.Frame(
            {1: (0, 0), 2: (4, 0)}, members, supports={1: "pinned", 2: "pinned"}, cases=cases
        )
        response = rc_opensees.build(frame).load_combinations({"all": {"dead": 2}})
        return rc.check(response).members[1].limit

    # Balanced: 0.81 × 13.3 MPa × 250 mm × 0.617 × 350 mm / 435 MPa = 1,340 mm².
    assert (limit("4Ø20"), limit("3Ø25")) == ("steel yields", "concrete crushing")
