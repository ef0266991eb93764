"""The summary of a shakedown analysis."""

from collections.abc import Mapping
from typing import Any

from rc_plugin.capacity.rules import Rules
from rc_plugin.checks.factors import GRAVITY
from rc_plugin.inelastic.shakedown.results import NOT_FOUND, Shakedown
from rc_plugin.reports.exports import described_rules
from rc_plugin.reports.in_words import rules_sentence, spectrum_sentences
from rc_plugin.reports.summary import Summary
from rc_plugin.tables.shakedown import (
    factors_table,
    force_columns,
    forces_table,
    sections_table,
    stages_table,
)
from rc_plugin.tables.table import Cell, Table, factor_text
from rc_plugin.unit_systems import UnitSystem
from rc_plugin.wording import listing

_SHOWN = 10
_CLAUSES = ("Melan's static theorem of shakedown, with plastic and brittle members",)


def summarise_shakedown(results: Mapping[str, Shakedown], title: str, units: UnitSystem) -> Summary:
    """The least factor of the design situations governs, and is the one shown in full."""
    situation, worst = min(results.items(), key=lambda pair: pair[1].factor)
    governing = sections_table("Governing sections", worst.governing)
    hinges = sections_table("Sections that yield", worst.hinges)
    forces, factors = forces_table(worst), factors_table(results)
    names = listing(list(dict.fromkeys(section.name for section in worst.governing)), 4)
    tables = [
        factors,
        governing.view(governing.title, governing.keys[1:], _SHOWN),
    ]
    factor = f"{factor_text(worst.factor)}, limited by {_words(worst.mode)} in {names}"
    if worst.mode == NOT_FOUND:
        factor = f"at least {factor_text(worst.factor)}, and its bounds did not meet"
    return Summary(
        title=title,
        passed=worst.passed,
        verdict=f"{'PASS' if worst.passed else 'FAIL'}: the shakedown factor is {factor}.",
        tables=tables + ([stages_table(worst)] if len(worst.stages) > 1 else []),
        full_table=lambda: forces,
        data=lambda: {
            **_figures(worst),
            "situation": situation,
            "scale": worst.scale,
            "rules": described_rules(worst.rules),
            "situations": {name: _figures(result) for name, result in results.items()},
            "governing": governing.records(),
            "hinges": hinges.records(),
            "stages": [vars(stage) for stage in worst.stages],
            "brittle_members": worst.brittle_members,
            "elastic_members": worst.elastic_members,
            "forces": forces.records(),
        },
        units=units,
        remarks=[_reserve(worst)],
        assumptions=[
            rules_sentence(worst.rules),
            *worst.assumptions,
            *spectrum_sentences(worst.response),
            *(f"Variable action: {action.name}." for action in worst.response.actions),
        ],
        warnings=list(dict.fromkeys(w for result in results.values() for w in result.warnings)),
        not_checked=worst.not_checked,
        results=list(results.values()),
        clauses=_CLAUSES,
        details=[hinges] if worst.hinges else [],
    )


def summarise_gravity_failure(cause: str, rules: Rules, title: str, units: UnitSystem) -> Summary:
    figures: dict[str, Cell] = {"factor": 0.0, "elastic_factor": 0.0, "upper_bound": 0.0}
    return Summary(
        title=title,
        passed=False,
        verdict=f"FAIL: {cause}",
        tables=[],
        full_table=lambda: Table("Forces", force_columns(), []),
        data=lambda: figures | {"mode": GRAVITY, "rules": described_rules(rules)},
        units=units,
        assumptions=[rules_sentence(rules)],
        clauses=_CLAUSES,
    )


def _figures(result: Shakedown) -> dict[str, Any]:
    return {
        key: getattr(result, key) for key in ("factor", "elastic_factor", "upper_bound", "mode")
    }


def _words(mode: str) -> str:
    return {"brittle": "brittle failure", "redistribution limit": "the cap on redistribution"}.get(
        mode, mode
    )


def _reserve(result: Shakedown) -> str:
    first, members = result.elastic_factor, len({hinge.tag for hinge in result.hinges})
    if result.mode == NOT_FOUND:
        return f"The true factor may be as high as {result.upper_bound:.4g}."
    if result.factor <= first:
        return "There is no reserve beyond the elastic factor."
    gain = f"{result.factor / first - 1:.1%} above the elastic factor" if first else "all reserve"
    return f"The shakedown factor is {gain}. Members that yield to reach it: {members}."
