"""Tables as other programs export them, against the same forces written out in our own terms."""

import itertools
import json
import runpy

import numpy as np
import openpyxl
import pytest
from pytest import approx

import rc_plugin as rc
from rc_plugin.capacity.eccentricity import member_solver
from rc_plugin.checks.ratios import bending_ratios
from support.command import EXAMPLES, run_command, written
from support.frames import COLUMN, MATERIALS

# Uneven about both axes, so that every sign matters.
ELL = rc.Section.ell(
    0.7, 0.6, web_width=0.3, flange_thickness=0.2, top="5Ø20", bottom="2Ø16", hoops="Ø8@200",
    **MATERIALS,
)  # fmt: skip
BEAM = rc.Section.rectangle(0.3, 0.55, top="4Ø20", bottom="2Ø14", hoops="Ø8@150", **MATERIALS)
ETABS = "Story,Column,Unique Name,Output Case,Case Type,Step Type,Station,P,V2,V3,T,M2,M3,Element"
UNITS = ",,,,,,m,kN,kN,kN,kN-m,kN-m,kN-m,"
NAMES = ("N", "My", "Mz", "Vy", "Vz")


def etabs(folder, *rows):
    lines = ["TABLE:  Element Forces - Columns", ETABS, UNITS, *rows]
    return written(folder, "\n".join(lines), "forces.csv")


def by_hand(points, section=ELL, **options):
    rows = [{"member": 1, **dict(zip(NAMES, point, strict=True))} for point in points]
    return rc.check_forces(rows, section, **options)


def said(check, words):
    return any(words in line for line in check.warnings)


@pytest.mark.parametrize(
    ("program", "text", "name"),
    [
        (None, f"{ETABS}\nRoof,C1,7,U,Combination,,0,-600,60,-10,0,-20,-90,7-1", "Roof C1"),
        (
            None,
            "TABLE:  Pier Forces\nStory;Pier;Output Case;Location;P;V2;V3;T;M2;M3\n"
            ";;;;daN;daN;daN;daN-m;daN-m;daN-m\n1;P2;U;Top;-60000;6000;-1000;0;-2000;-9000,0",
            "1 P2",
        ),
        (
            None,
            "Frame\tStation\tOutputCase\tCaseType\tP\tV2\tV3\tT\tM2\tM3\tFrameElem\n"
            "Text\tm\tText\tText\tKN\tKN\tKN\tKN-m\tKN-m\tKN-m\tText\n"
            "12\t0\tU\tCombination\t-600\t60\t-10\t0\t-20\t-90\t12-1",
            "12",
        ),
        (
            "midas",
            "Elem,Load,Part,Axial (kN),Shear-y (kN),Shear-z (kN),Moment-y (kN*m),Moment-z (kN*m)\n"
            "4,cLCB1,I[2],-600,-10,60,-90,20",
            "4",
        ),
        (
            "SCIA",
            "Member,Member Rib,Result for,Load case,Load combination,Section at [m],"
            "N [kN],Vy [kN],Vz [kN],My [kNm],Mz [kNm]\n"
            ",R1,Load combination,,U,0,-600,-10,-60,-90,20",
            "R1",
        ),
    ],
)
def test_each_program_in_our_signs(tmp_path, program, text, name):
    check = rc.check_forces(written(tmp_path, text, "f.csv"), ELL, program=program)
    assert check.rows.forces[0] == approx([-600, 90, 20, 10, 60]) and list(check.members) == [name]
    assert "My = -M" in check.mapping[0] and check.program in check.mapping[0]
    assert said(check, "not confirmed") == bool(program)


def test_csi_signs_keep_equilibrium():
    # CSI's V2 = -dM3/dx and V3 = -dM2/dx must become our Vz = dMy/dx and Vy = -dMz/dx.
    table = {"Frame": [1, 1], "Station": [0, 2], "OutputCase": "UU", "P": [-9, -9]}
    table |= {"V2": [5, 5], "M3": [10, 0], "V3": [2, 2], "M2": [4, 0]}
    first, last = rc.check_forces(table, ELL).rows.forces
    assert (first[4], first[3]) == ((last[1] - first[1]) / 2, -(last[2] - first[2]) / 2)


def test_columns_win_and_may_turn_the_section(tmp_path):
    path = etabs(tmp_path, "Roof,C1,7,U,Combination,,0,-600,60,10,0,20,90,7")
    columns = {"My": "M2", "member": ["Unique Name", "Story"]}
    check = rc.check_forces(path, ELL, columns=columns)
    assert np.abs(check.rows.forces[0]).tolist() == [600, 20, 90, 60, 10]
    assert check.rows.forces[0, 1] == 20 and list(check.members) == ["7 Roof"]


@pytest.mark.parametrize("rules", [rc.EC2(), rc.ACI318()])
def test_bounds_are_checked_at_all_their_corners(rules):
    random = np.random.default_rng(3)
    for _ in range(10):
        pair = random.normal(size=(2, 5)) * [400, 80, 40, 30, 60] - [500, 0, 0, 0, 0]
        bounds = {"Max": pair.max(axis=0), "Min": pair.min(axis=0)}
        rows = [
            {"member": 1, "case": "E", "step": step, **dict(zip(NAMES, forces, strict=True))}
            for step, forces in bounds.items()
        ]
        check = rc.check_forces(rows, ELL, rules=rules)
        corners = by_hand(itertools.product(*pair.T), rules=rules)
        assert check.row_factors == approx([min(corners.row_factors)] * 2, rel=1e-3)
        assert check.shear["1"].factor == approx(corners.shear["1"].factor)
    assert said(rc.check_forces(rows[:1], ELL), "without the other")


@pytest.mark.parametrize("rules", [rc.EC2(), rc.ACI318()])
def test_a_finding_is_the_worst_of_all_rows(rules):
    random = np.random.default_rng(5)
    members = np.sort(random.integers(0, 40, 900))
    forces = random.normal(size=(900, 3)) * [500, 120, 60] - [900, 0, 0]
    forces[members % 4 == 0] *= [0, 1, 0]
    forces[members % 4 == 1] *= [3, 0.1, 0.1]
    table = {"member": members, **dict(zip(NAMES, forces.T, strict=False))}
    ratios = bending_ratios(member_solver(ELL, rules, 3), forces).max(axis=0)
    found = {f.name: f.ratio for f in rc.check_forces(table, ELL, rules=rules).findings}
    assert found == approx({str(m): ratios[members == m].max() for m in members}, rel=1e-3)


CASES = (
    "Roof,C1,7,Dead,LinStatic,,0,-400,5,0,0,10,30,7",
    "Roof,C1,7,Live,LinStatic,,0,-100,3,0,0,5,20,7",
    "Roof,C1,7,EX,LinRespSpec,Max,0,150,40,5,0,8,70,7",
    "Roof,C1,7,Modal,LinModEigen,Mode,0,9e4,0,0,0,0,0,7",
)


def test_combinations_are_built_from_cases_and_peaks(tmp_path):
    path, gravity = etabs(tmp_path, *CASES), np.array([-430, -36, -11.5, 0, 5.9])
    bare = rc.check_forces(path, ELL)
    assert said(bare, "each alone: Dead, Live, EX") and bare.row_factors[3] is None
    combinations = {"G": {"dead": 1, "Live": 0.3}, "E": {"Dead": 1, "Live": 0.3, "EX": -1.2}}
    check = rc.check_forces(path, ELL, combinations=combinations, gravity="G")
    peaks = 1.2 * np.array([150, 70, 8, 5, 40])
    assert check.rows.forces[4:] == approx(np.array([gravity, gravity + peaks, gravity - peaks]))
    box = rc.Ellipsoid(gravity[:3], np.diag(peaks[:3] ** 2)).box()
    assert check.members["Roof C1"].factor == approx(
        rc.Capacity(ELL).safety_factor(box).factor, 1e-3
    )
    assert check.row_factors[:4] == (None,) * 4 and not said(check, "each alone")
    assert said(rc.check_forces(path, ELL, combinations={"G": {"Dead": 1}}), "no combination: Live")
    for wrong, message in (
        ({"U": {"Snow": 1}}, "not known"),
        ({"Dead": {"Dead": 1}}, "another case"),
        ({"U": {"Modal": 1}}, "mode shapes"),
        ({"U": 1.35}, "must give the factors"),
    ):
        with pytest.raises(rc.InputError, match=message):
            rc.check_forces(path, ELL, combinations=wrong)


def test_each_storey_and_each_side_of_a_node_has_its_own_gravity(tmp_path):
    rows = [
        f"{storey},C1,7,{case},Combination,,{at},{axial},{shear * size},0,0,0,10,7"
        for storey, axial in (("Roof", -100), ("First", -900))
        for case, size in (("G", 1), ("U", 2))
        for at, shear in ((0, 1), (1.5, 30), (1.5, -50), (3, 1))
    ]
    path = etabs(tmp_path, *rows)
    check = rc.check_forces(path, ELL, gravity="G")
    alone = {"member": "AA", "case": "GU", "N": [-100] * 2, "My": [-10] * 2, "Vz": [-50, -100]}
    assert check.row_shear_factors[6] == approx(rc.check_forces(alone, ELL, gravity="G").factor)
    with pytest.raises(rc.InputError, match='C1 has several rows for "G" at 0'):
        rc.check_forces(path, COLUMN, gravity="G", columns={"member": "Column"})


def test_turned_signs_and_end_forces_are_warned_of():
    at = np.linspace(0, 6, 5)
    for ends in ((0, 0), (80, 120), (-150, 200)):
        moments = np.interp(at, [0, 6], ends) - 15 * at * (6 - at)
        table = {"member": "BBBBB", "case": "UUUUU", "station": at, "N": 0 * at, "My": moments}
        assert not said(rc.check_forces(table, BEAM), "hog")
        assert said(rc.check_forces(table, BEAM, columns={"My": "-My"}), "hog at midspan")
    table = {"member": "CC", "case": "UU", "station": "ij", "N": [800, -790], "My": [9, 5]}
    assert said(rc.check_forces(table, COLUMN), "end forces")
    assert not said(rc.check_forces(table | {"N": [-800, -790]}, COLUMN), "end forces")


def test_patterns_are_for_labels_and_idle_ones_are_named(tmp_path):
    rows = [f"Cover,{label},{n},U,Combination,,0,-9,0,0,0,0,5,1" for n, label in enumerate("CBWX")]
    sections = {"C*": COLUMN, "Cover B*": BEAM, 2: ELL, "P*": ELL}
    check = rc.check_forces(etabs(tmp_path, *rows, "Total,,,,,,,-36,,,,,,"), sections)
    assert list(check.sections.values()) == [COLUMN, BEAM, ELL] and check.left_out == ("Cover X",)
    assert said(check, 'fits "P*"')


def test_bars_count_by_station_and_hoops_at_their_wider_spacing():
    def beam(top, bottom, hoops):
        return rc.Section.rectangle(0.3, 0.55, top=top, bottom=bottom, hoops=hoops, **MATERIALS)

    ends, span = beam("4Ø20", "2Ø14", "Ø8@200"), beam("2Ø14", "4Ø20", "Ø8@200")
    varying = beam("4Ø20", "2Ø14", "Ø8@100/200").with_span(beam("2Ø14", "4Ø20", None))
    table = {"member": "BBBB", "station": [0, 1.5, 3, 6], "N": [0] * 4}
    table |= {"My": [150, -40, -120, 100], "Vz": [-90, -40, 0, 80]}
    check, at_ends, in_span = (rc.check_forces(table, own) for own in (varying, ends, span))
    both = np.minimum(at_ends.row_factors, in_span.row_factors)
    right = [at_ends.row_factors[0], both[1], in_span.row_factors[2], at_ends.row_factors[3]]
    assert check.row_factors == approx(right) and check.members["B"].factor == approx(min(right))
    assert check.row_shear_factors[0] == approx(at_ends.row_shear_factors[0])
    for finding in check.findings:
        assert finding.terms.items() <= {(s.symbol, s.value) for s in finding.steps}
    assert check.findings[0].ratio == approx(1 / min(right), rel=1e-3)
    unplaced = rc.check_forces(table | {"station": "abcd"}, varying)
    assert unplaced.row_factors == approx(both) and said(unplaced, "both sets")


@pytest.mark.parametrize(
    "text",
    [
        "member,Output,N,My\n,Case,tf,tf-m\nC1,A,-10,2\nC1,B,-20,1",
        "member,Load,N [tf],My [tf-m]\n,case,,\nC1,A,-10,2\nC1,B,-20,1",
        "member,case,N,My\n-,-,tonf,Tonf-m\nC1,A,-10,2\nC1,B,-20,1",
        "member,case,N [tf],My [tfm]\n-,-,-,-\nC1,A,(10.0),2\n,B,(20),1\nTotal,,-30,",
        "Member,Load,Forces [tonf],,Moments [tonf-m]\nNo.,case,N,Vz,My\nC1,A,-10,0,2\n,B,-20,0,1",
        "member,case,N,My\n,,tf,tf-m\nC1,A,-10,2\nmember,case,N,My\n,,tf,tf-m\nC1,B,-20,1",
        "member,case,N [tf],My [tf-m]\nC1,A,-10,2\ncase,member,My [tf-m],N [tf]\nB,C1,1,-20",
    ],
)
def test_forms_of_a_table(tmp_path, text):
    rows = rc.check_forces(written(tmp_path, text, "f.csv"), COLUMN).rows
    assert (rows.members, rows.cases) == (("C1", "C1"), ("A", "B"))
    assert rows.forces[:, :2] == approx(9.80665 * np.array([[-10, 2], [-20, 1]]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Bar,FX,MY\n1,2,3", "It has: Bar, FX, MY. Name its program .* columns"),
        ("member,N,My\n,ton,ton-m\nC1,1,2", '"ton" is not a known unit'),
        ("member,N_k,My\nC1,1,2", "a column for N"),
        ("member,N,My\nC1,1,2\nC2,,", "line 3, column N: is empty"),
        ("member,N,My\nC1,,\nC2,1,2", "line 2, column N: is empty"),
    ],
)
def test_doubtful_tables_are_refused(tmp_path, text, message):
    with pytest.raises(rc.InputError, match=message):
        rc.check_forces(written(tmp_path, text, "f.csv"), COLUMN)


def test_a_data_frame_keeps_its_units_row_and_its_blanks():
    nan = float("nan")
    table = {"member": [nan, 1.0, nan], "N": ["k", -10, -20], "My": ["k-ft", 0, 0]}
    rows = rc.check_forces(table, COLUMN).rows
    tons = rc.check_forces(table | {"N": ["Ton", -10, -20]}, COLUMN, units="tf-m")
    assert tons.rows.forces[0, 0] == approx(-98.0665)
    assert rows.members == ("1", "1") and rows.forces[:, 0] == approx([-44.482, -88.964], 1e-4)


def test_a_workbook_is_read_whole_from_a_project(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Program", "Version"])
    for kind, label in (("Column", "C1"), ("Beam", "Tra\u0308ger"), ("Brace", "D1")):
        page = book.create_sheet(f"{kind}s")
        page.append(ETABS.replace("Column", kind).split(","))
        page.append(["Roof", label, 1, "Dead", "LinStatic", None, 0, -9, 0, 0, 0, 0, -30, 1])
    book.save(tmp_path / "f.xlsx")
    project = """format = 1
        materials = { concrete = "C30/37", steel = "B500B" }
        sections.S = { width = 0.4, height = 0.4, axis_distance = 0.05, top = "3Ø20" }
        [checks.forces]
        file = "f.xlsx"
        program = "etabs"
        sections = { "C*" = "S", "Träger" = "S" }
        combinations = { ULS = { Dead = 1.35 } }
    """
    done = run_command("check", written(tmp_path, project), "--json", tmp_path / "out.json")
    result = json.loads((tmp_path / "out.json").read_text())
    assert done.exit_code == 0 and "1 member without a section was left out" in result["verdict"]
    assert (
        result["left_out"] == ["Roof D1"] and "No forces were found in Sheet." in result["mapping"]
    )
    assert [row["My"] for row in result["rows"]] == approx([30, 30, 30, 40.5, 40.5])
    assert len(rc.check_forces(tmp_path / "f.xlsx", BEAM, sheet=["beams", "Braces"]).members) == 2
    with pytest.raises(rc.InputError, match="Sheet: has no header"):
        rc.check_forces(tmp_path / "f.xlsx", BEAM, sheet=["Beams", "Sheet"])


def test_the_example_workbook():
    check = runpy.run_path(str(EXAMPLES / "etabs_workbook.py"))["check"]
    assert len(check.members) == 10 and check.passed and check.program == "ETABS"
    rows = check.rows
    keys = zip(rows.members, rows.cases, rows.stations, strict=True)
    moments = dict(zip(keys, rows.forces[:, 1], strict=True))
    first, middle, last = (moments["Story1 B1", "ULS", at] for at in ("0.25", "3", "5.75"))
    assert (first + last) / 2 - middle == approx((1.35 * 24 + 1.5 * 9) * 5.5**2 / 8, rel=1e-4)
