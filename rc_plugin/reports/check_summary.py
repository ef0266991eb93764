"""The summary of a member check."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from rc_plugin.capacity.shear import has_profile
from rc_plugin.checks.findings import Finding
from rc_plugin.checks.scope import COMBINATIONS, GRAVITY_COMBINATION
from rc_plugin.checks.torsion import has_torsion
from rc_plugin.materials.grades import STEEL_DENSITY
from rc_plugin.reports.ductility_summary import (
    drawn_ductility,
    ductility_assumptions,
    ductility_data,
    ductility_tables,
)
from rc_plugin.reports.exports import described_rules
from rc_plugin.reports.in_words import rules_sentence, spectrum_sentences
from rc_plugin.reports.summary import Summary
from rc_plugin.reports.verdict import brief_of, verdict
from rc_plugin.sizing.check import Check
from rc_plugin.sizing.proposal import Proposal
from rc_plugin.sizing.steel import SteelDemand, greatest_demand, steel_warnings
from rc_plugin.tables import checks as check_tables
from rc_plugin.tables.checks import by_shear
from rc_plugin.tables.columns import SHOWN_MODES, modes_table
from rc_plugin.tables.findings import by_ratio
from rc_plugin.tables.proposals import proposal_table
from rc_plugin.tables.storeys import storeys_table
from rc_plugin.tables.table import Table, factor_text, quantity
from rc_plugin.unit_systems import VOLUME, UnitSystem
from rc_plugin.units import g, lbf
from rc_plugin.wording import joined, listing

SHOWN_MEMBERS = 10
_SHOWN_SHEARS, _SHOWN_STOREYS = 3, 24
_MEMBER_KEYS = ("name", "section", "factor", "at", "limit", "steel_provided", "steel_required")
RATIO_KEYS = ("name", "section", "worst_check", "demand", "resistance", "unit", "ratio")
SHEAR_KEYS = ("name", "section", "shear_factor", "shear_resistance", "shear_limit")
_STOREY_KEYS = (
    "storey",
    "axis",
    "drift",
    "greatest_drift",
    "drift_factor",
    "shear",
    "theta",
    "amplification",
)
_PROPOSAL_KEYS = ("section", "kind", "bars", "hoops", "steel_required", "steel_proposed", "factor")


def summarise_check(check: Check, title: str, units: UnitSystem) -> Summary:
    name = ", ".join(action.name for action in check.response.actions)
    proposal = check.proposal if check.steel.members else None
    return summarise_situations({name: check}, proposal, title, units)


def summarise_situations(
    checks: Mapping[str, Check], proposal: Proposal | None, title: str, units: UnitSystem
) -> Summary:
    """Checks of one structure by design situation, of which a seismic one comes first."""
    every = list(checks.values())
    first, response = every[0], every[0].response
    steel = greatest_demand(response.structure, [check.steel for check in every])
    members, braces = check_tables.members_table(checks, steel), check_tables.braces_table(checks)
    storeys = storeys_table(first.storeys)
    groups = proposal_table(proposal) if proposal else Table("", (), ())
    all_groups = Table("Member groups", groups.columns, groups.rows)
    named = [(first.members[tag].name, required) for tag, required in steel.members.items()]
    warnings = [warning for check in every for warning in check.warnings]
    findings = [finding for check in every for finding in check.findings]
    shown = [table for table in _shown(checks, members, braces, storeys, groups) if table.rows]
    details = [storeys, braces, all_groups, *ductility_tables(first.ductility, whole=True)]
    options = {key: value for key, value in vars(first.options).items() if key != "ductility"}
    last_line, not_checked = _verdict(checks, findings), _not_checked(every)
    return Summary(
        title=title,
        passed=all(finding.holds for finding in findings),
        verdict=last_line,
        brief=brief_of(last_line, not_checked, list(_headlines(checks, steel, units))),
        findings=findings,
        tables=[*shown, *ductility_tables(first.ductility)],
        full_table=lambda: members,
        data=lambda: {
            **_outcome(checks),
            "rules": described_rules(first.rules),
            "options": options,
            "periods": response.periods,
            "mass_ratios": response.mass_ratios,
            "steel": {key: getattr(steel, key) for key in ("volume", "box_volume", "saving")},
            "members": members.records(),
            "braces": braces.records(),
            "storeys": storeys.records(),
            "proposal": proposal and _proposal_data(proposal, groups),
            **ductility_data(first.ductility),
        },
        units=units,
        remarks=[*_remarks(checks, steel, units), *_proposal_remarks(proposal, units)],
        assumptions=[*_assumptions(every), *ductility_assumptions(first.ductility)],
        warnings=[*dict.fromkeys(warnings), *steel_warnings(named, given=False)],
        not_checked=not_checked,
        results=[
            *every,
            *filter(None, (first.storeys, proposal)),
            *drawn_ductility(first.ductility),
        ],
        clauses=list(_clauses(first)),
        details=[table for table in details if table.rows],
    )


def _shown(
    checks: Mapping[str, Check], members: Table, braces: Table, storeys: Table, groups: Table
) -> Iterator[Table]:
    every = list(checks.values())
    case = ["case"] if len(every) > 1 or every[0].worst_member.case else []
    worst = members.records()[:SHOWN_MEMBERS]
    least = ["least_factor"] if any(row["least_factor"] != row["factor"] for row in worst) else []
    yield modes_table(every[0].response, SHOWN_MODES)
    yield by_ratio(members).view("Worst members", RATIO_KEYS, SHOWN_MEMBERS)
    yield members.view(
        "Least safety factors and the steel needed",
        [*_MEMBER_KEYS[:2], *least, *_MEMBER_KEYS[2:], *case],
        SHOWN_MEMBERS,
    )
    yield by_shear(members).view("Least safety factors in shear", SHEAR_KEYS, _SHOWN_SHEARS)
    yield braces.view("Worst steel braces", braces.keys[1:], SHOWN_MEMBERS)
    yield storeys.view("Storeys, with design drifts over the height", _STOREY_KEYS, _SHOWN_STOREYS)
    if groups.rows:
        yield groups.view(groups.title, _PROPOSAL_KEYS)


def _outcome(checks: Mapping[str, Check]) -> dict[str, Any]:
    worst, factors = min(checks.values(), key=lambda check: check.factor), dict[str, float]()
    for check in checks.values():
        factors |= {kind: min(f, factors.get(kind, f)) for kind, f in check.factors.items()}
    return {
        "factor": worst.factor,
        "factors": factors,
        "governing": getattr(worst.governing, "tag", None),
        "governing_name": worst.governing.name,
        "limit": worst.governing.limit,
        "situations": {name: check.factor for name, check in checks.items()},
    }


def _verdict(checks: Mapping[str, Check], findings: Sequence[Finding]) -> str:
    situation, worst = min(checks.items(), key=lambda item: item[1].factor)
    case = situation if len(checks) > 1 else ""
    return verdict(findings, len(worst.anatomy.members), worst.governing, case=case)


def _not_checked(checks: Sequence[Check]) -> list[str]:
    """That of the first. Beside static loads, the gravity combination is the user's to give."""
    left = [o for o in checks[0].omissions if len(checks) == 1 or o.kind != GRAVITY_COMBINATION]
    left += [o for check in checks[1:] for o in check.omissions if o.kind == COMBINATIONS]
    return list(dict.fromkeys(omission.reason for omission in left))


def _remarks(checks: Mapping[str, Check], steel: SteelDemand, units: UnitSystem) -> Iterator[str]:
    first = next(iter(checks.values()))
    response = first.response
    if response.modes:
        masses = ", ".join(
            f"{share:.1%} along {axis}"
            for axis, share in response.mass_ratios.items()
            if axis in (response.spectra or {})
        )
        modes = (
            "1 mode moves" if len(response.periods) == 1 else f"{len(response.periods)} modes move"
        )
        yield f"{modes} this share of the mass: {masses}."
    yield "Least factors: " + _named_factors(_outcome(checks)["factors"]) + "."
    if len(checks) > 1:
        yield "By situation: " + _named_factors({n: c.factor for n, c in checks.items()}) + "."
    if first.storeys:
        swaying = max(first.storeys, key=lambda storey: storey.theta)
        amplified = any(storey.amplification > 1 for storey in first.storeys)
        effect = "amplify the seismic forces" if amplified else "need no allowance"
        yield f"Theta reaches {swaying.theta:.3f} in {swaying.name}: second-order effects {effect}."
    if steel.members:
        true, box = (_mass(v * STEEL_DENSITY, units) for v in (steel.volume, steel.box_volume))
        yield (
            f"Longitudinal steel needed: {true} for the true envelope, {box} for the box of "
            f"peaks. The envelope saves {steel.saving:.1%}."
        )
    yield from collapses(first.members, first.shear, first.braces)


def _headlines(checks: Mapping[str, Check], steel: SteelDemand, units: UnitSystem) -> Iterator[str]:
    first = next(iter(checks.values()))
    if steel.members:
        needed = _mass(steel.volume * STEEL_DENSITY, units)
        yield f"The bars need {needed}; the true envelope saves {steel.saving:.1%} over its box."
    yield from collapses(first.members, first.shear, first.braces)


def _mass(tonnes: float, units: UnitSystem) -> str:
    return f"{tonnes * g / lbf:,.0f} lb" if units.is_us else f"{tonnes:.2f} t"


def collapses(*tables: Mapping[Any, Any]) -> Iterator[str]:
    rows = (row for table in tables for row in table.values())
    if collapsed := list(dict.fromkeys(row.name for row in rows if row.fails_under_gravity)):
        yield f"Failing under gravity alone: {listing(collapsed)}."


def _named_factors(factors: Mapping[str, float]) -> str:
    finite = {name: factor for name, factor in factors.items() if factor < float("inf")} or factors
    return ", ".join(f"{name} {factor_text(factor)}" for name, factor in finite.items())


def _proposal_remarks(proposal: Proposal | None, units: UnitSystem) -> Iterator[str]:
    if proposal is None:
        return
    new, old = proposal.quantities, proposal.given_quantities
    profiles = f", {_mass(new.profiles, units)} of profiles" if new.profiles else ""
    size = UnitSystem("kN", "ft" if units.is_us else "m")
    yield (
        f"With the proposed bars: {quantity(new.concrete, VOLUME, size)} of concrete, "
        f"{_mass(new.bars, units)} of bars, {_mass(new.hoops, units)} of hoops{profiles} "
        f"(as given: {_mass(old.bars, units)} and {_mass(old.hoops, units)})."
    )
    for group in proposal.groups:
        if group.fault or group.factor < 1:
            fault = group.fault or "no bars were confirmed"
            yield f"For the {group.kind}s of {group.name}, {fault}."
    factors = (pair for check in proposal.checks for pair in check.factors.items())
    if failing := {kind: factor for kind, factor in factors if factor < 1}:
        yield f"The proposal is not confirmed: with it, {joined(list(failing))} would still fail."


def _proposal_data(proposal: Proposal, groups: Table) -> dict[str, Any]:
    records = zip(groups.records(), proposal.groups, strict=True)
    ductility = proposal.checks[0].ductility
    return {
        "confirmed": proposal.confirmed,
        "analysed_again": proposal.analysed_again,
        "factor": proposal.check.factor,
        **({"ductility_factor": ductility.factor} if ductility and ductility.members else {}),
        "groups": [record | {"tags": group.tags} for record, group in records],
        "quantities": proposal.quantities._asdict(),
        "given_quantities": proposal.given_quantities._asdict(),
    }


def _assumptions(checks: Sequence[Check]) -> Iterator[str]:
    first, options = checks[0], checks[0].options
    yield rules_sentence(first.rules)
    yield from spectrum_sentences(first.response)
    for check in checks:
        yield from (f"Variable action: {action.name}." for action in check.response.actions)
    if first.shear and first.rules.shear.has_strut_angle:
        yield f"Shear: the best strut angle with cot θ from 1 to {options.cot_theta:g}."
    if first.storeys and options.drift_limit:
        yield (
            f"Drift: {options.drift_reduction:g} times the design drift may reach "
            f"{options.drift_limit:g} of the storey's height."
        )
    sections = set(first.structure.sections.values())
    if any(s.hoops and s.hoops.middle_spacing and not s.hoops.end_length for s in sections):
        yield "Close hoops run for one depth of the section from the face of each joint."
    if first.braces:
        curve = f", on curve {options.buckling_curve}" * first.rules.profiles.has_buckling_curves
        yield f"Braces buckle over {options.buckling_length:g} times their length{curve}."


def _clauses(check: Check) -> Iterator[str]:
    """Those that no finding carries."""
    sections = {check.members[tag].section for tag in check.shear}
    if any(section.concrete and has_profile(section) for section in sections):
        yield "EN 1994-1-1, 6.7.3.2: shear in composite members"
    if has_torsion(check.response):
        yield "EN 1998-1, 4.3.3.3.3: accidental torsion"
