"""The lines behind the strengths of capacity design, against hand calculations and as printed."""

import math
import pickle
from dataclasses import replace
from functools import cache

import pytest
from pytest import approx

import rc_plugin as rc
from rc_plugin.checks.findings import by_place
from rc_plugin.checks.working import strength
from rc_plugin.reports.sheets.book import sheets_of, worst_of_groups
from rc_plugin.reports.sheets.lines import Writer
from rc_plugin.reports.verification_summary import summarise_verification
from rc_plugin.standards import strengths
from rc_plugin.unit_systems import UnitSystem
from support.buildings import ASCE, EC8, STANDARDS, beam, building, column, findings, worst
from support.command import EXAMPLES
from support.sheets import repeat, repeat_printed

BAR_16, BAR_20 = math.pi * 0.008**2, math.pi * 0.01**2
SLAB = {"bays_y": [4], "slab_thickness": 0.15, "slab_bars": "Ø8@200"}
CAPACITY = ("strong column", "capacity shear", "joint")


@cache
def verified(name):
    return rc.verify(building(**SLAB), STANDARDS[name])


def apart(finding, symbol):
    """The values in the calculation of one symbol, with that symbol's own."""
    (step,) = (own for own in finding.steps if own.symbol == symbol)
    return {own.symbol: own.value for own in step.apart} | {symbol: step.value}


def printed(own, rules):
    return [
        (line.style, *line.cells) for line in Writer(UnitSystem(), rules.symbols).lines(own, "")
    ]


def test_a_probable_moment_is_the_hand_calculation():
    """Bars at 1.25 fy and the block of 0.85 f′c over β1 x. The other layer stays elastic, and lies
    outside the block, so the balance is a quadratic in x."""
    finding = worst(rc.verify(building(), ASCE), "capacity shear", name="B")
    area, block = 4 * BAR_16, 0.85 * 30e3 * 0.35
    beta = 0.85 - 0.05 * (30 / 0.006894757 - 4000) / 1000
    pull, spring = area * 1.25 * 420e3, area * 200e6 * 0.003
    a, b, c = block * beta, spring - pull, -spring * 0.06
    x = (-b + math.sqrt(b**2 - 4 * a * c)) / (2 * a)
    moment = pull * (0.49 - beta * x / 2) + spring * (0.06 - x) / x * (0.06 - beta * x / 2)
    by_hand = {"x": x, "Fc": a * x, "dc": beta * x / 2, "Fs1": pull, "Mpr,1": moment}
    found = apart(finding, "Mpr,1")
    assert {symbol: found[symbol] for symbol in by_hand} == approx(by_hand, rel=2e-3)
    rows = {cells[1]: cells[2:] for cells in printed([finding], ASCE.rules)}
    assert rows["Fs1"][0] == "As1 × 1.25 × fy" and "yielded" in rows["Fs1"][3]


def test_a_column_at_a_joint_is_the_hand_calculation():
    """Two layers that both yield, so the concrete has the axial force and what they displace."""
    frame = building(columns=column(sides=None, axis_distance=0.05), dead=150)
    finding = max(findings(rc.verify(frame, EC8), "strong column"), key=lambda f: f.resistance)
    found, area, fcd, fyd = apart(finding, "MRc,below"), 4 * BAR_20, 20e3, 420e3 / 1.15
    concrete = area * fcd - found["NEd"]
    x = concrete / (17 / 21 * fcd * 0.55)
    moment = concrete * (0.275 - 99 / 238 * x) + area * (2 * fyd - fcd) * 0.225
    assert (found["x"], found["Fc"]) == approx((x, concrete), rel=1e-5)
    assert found["MRc,below"] == approx(moment, rel=1e-3)
    assert found["MRc,below"] == approx(found.get("ki", 1) * moment, rel=1e-4)
    assert found["MRc,below"] == finding.terms["MRc,below"]


def test_a_hogging_beam_has_the_bars_of_its_slab():
    finding = worst(verified("EC8"), "strong column")
    found = apart(finding, "MRb,hog")
    assert found["As,slab"] > 0
    assert found["Fs1"] == approx((4 * BAR_16 + found["As,slab"]) * 420e3 / 1.15)


@pytest.mark.parametrize("name", STANDARDS)
def test_no_strength_is_bare_and_every_line_repeats(name):
    result, worked = verified(name), 0
    for own in by_place(f for f in result.findings if f.kind in CAPACITY)[::3]:
        assert repeat_printed(printed(own, result.standard.rules)) == len(own)
        for finding in own:
            repeat(finding)
            moments = [s for s in finding.steps if s.symbol.lstrip("Σ")[0] == "M" and s.value]
            assert all(step.inputs or step.apart for step in moments), finding
            worked += sum(bool(step.apart) for step in moments)
    assert worked > 20


def test_a_wall_shows_its_base_strength_and_its_neutral_axis():
    project = rc.read_project(EXAMPLES / "core.toml")
    result = rc.verify(project.frame, project.standard)
    own = [f for f in findings(result, "confinement") if f.name.startswith(("Core", "W1"))]
    assert {step.symbol for f in own for step in f.steps if step.apart} == {"MRd,0", "x"}
    for sheet in by_place(own):
        assert repeat_printed(printed(sheet, result.standard.rules)) == len(sheet)
    for finding in own:
        repeat(finding)
    sheets = worst_of_groups(sheets_of(summarise_verification(result, "", UnitSystem())))
    assert "confinement" in {f.kind for s in sheets if s.kind == "wall" for f in s.findings}


def test_confinement_and_the_behaviour_factor_are_the_hand_calculation():
    """Twelve held bars, 430 mm between the corners; a frame of several storeys and bays."""
    finding = worst(rc.verify(building(), EC8), "confinement", rule="")
    found, core = {step.symbol: step.value for step in finding.steps}, 0.43 + 0.02 + 0.012
    by_hand = {"αn": 1 - 12 * (0.43 / 3) ** 2 / (6 * core**2), "αs": (1 - 0.045 / core) ** 2}
    by_hand |= {"α": by_hand["αn"] * by_hand["αs"], "q0,tab": 3, "αu/α1": 1.3, "q0": 3.9}
    assert {symbol: found[symbol] for symbol in by_hand} == approx(by_hand)


def test_only_a_sheet_works_a_strength_out(monkeypatch):
    def refuse(*_, **__):
        raise AssertionError("worked out")

    strengths._beam_steps.cache_clear()
    monkeypatch.setattr(strength, "strength_steps", refuse)
    result = rc.verify(building(), ASCE)
    assert all(
        own.terms for own in pickle.loads(pickle.dumps(result.findings)) if own.kind in CAPACITY
    )
    with pytest.raises(AssertionError, match="worked out"):
        _ = worst(result, "strong column").steps


def test_us_bars_have_their_nominal_diameters():
    """No. 3 hoops are the least allowed, and 4.5 in. is six diameters of a No. 6 bar."""
    result = rc.verify(building(beams=beam(top="4#6", bottom="4#6", hoops="#3@4.5")), ASCE)
    for rule in ("least hoop", "critical hoop spacing"):
        assert worst(result, "detailing", rule, "B").ratio == 1


@pytest.mark.parametrize("name", ["EC8", "ASCE"])
def test_a_skew_beam_counts_as_far_as_it_lies_along_the_sway(name):
    frame = building(**SLAB)
    nodes = {tag: (x + 0.4 * y, y, z) for tag, (x, y, z) in frame.nodes.items()}
    result = rc.verify(replace(frame, nodes=nodes), STANDARDS[name])
    own = [f for f in result.findings if f.kind in CAPACITY]
    cosines = [step.value for f in own for step in f.steps if step.symbol.startswith("cos,")]
    assert 0.4 / math.hypot(1, 0.4) == approx(min(cosines))
    for sheet in by_place(own)[::3]:
        assert repeat_printed(printed(sheet, result.standard.rules)) == len(sheet)
