"""The summary of a bridge design."""

import dataclasses

from rc_plugin.bridges.columns import column_section
from rc_plugin.bridges.criteria import CODE_RULE, ENVELOPE
from rc_plugin.bridges.parts import Bearing
from rc_plugin.bridges.pier import DIRECTIONS, STRONG
from rc_plugin.bridges.results import BridgeDesign
from rc_plugin.codes import aashto
from rc_plugin.reports.in_words import spectrum_along
from rc_plugin.reports.summary import Summary
from rc_plugin.tables import bridges as tables
from rc_plugin.tables.columns import modes_table
from rc_plugin.tables.table import Cell, Column, Table, factor_text, quantity
from rc_plugin.unit_systems import LENGTH, LINE_LOAD, STRESS, UnitSystem

_NOT_CHECKED = (
    "cap beams, bearings, seat widths, abutments and foundations.",
    "hoops between the end regions, the P-Δ limit, traffic, wind and vertical shaking.",
)
_CLAUSES = {
    aashto.STANDARD: (
        "AASHTO 2002, Division I-A, 3.7 and 3.9: response modification and 100/30",
        "AASHTO 2002, Division I-A, 7.6.2: resistance factor, steel limits and confinement",
        "AASHTO 2002, 8.16.5.2: slenderness and moment magnification",
    ),
    aashto.LRFD: (
        "AASHTO LRFD 2010, 3.10.7 and 3.10.8: response modification and 100/30",
        "AASHTO LRFD 2010, 5.10.11.4: resistance factor, steel limits and confinement",
        "AASHTO LRFD 2010, 4.5.3.2.2 and 5.7.4.3: slenderness and moment magnification",
    ),
}


def summarise_bridge(design: BridgeDesign, title: str, units: UnitSystem) -> Summary:
    moments, steel = tables.moments_table(design), tables.steel_table(design)
    hoops, states = tables.hoops_table(design), tables.limit_states_table(design)
    displacement, pushovers = tables.displacement_table(design), tables.pushover_table(design)
    reliability, response = tables.reliability_table(design), design.response
    shown = [
        moments,
        steel.view(steel.title, steel.keys[:8]),
        hoops,
        tables.least_limit_states_table(design),
        displacement.view(displacement.title, displacement.keys[:9]),
        *([pushovers] if design.pushovers else []),
        reliability,
        Table("Quantities", tables.QUANTITIES, [design.quantities]),
    ]
    return Summary(
        title=title,
        passed=design.passed,
        verdict=_verdict(design),
        tables=shown,
        full_table=lambda: _joined(moments, steel, displacement, reliability),
        data=lambda: {
            **tables.overview(design, column_section(design.bridge).area),
            "rules": dataclasses.asdict(design.criteria),
            "periods": response.periods,
            "mass_ratios": response.mass_ratios,
            "moments": moments.records(),
            "steel": steel.records(),
            "hoops": hoops.records(),
            "limit_states": states.records(),
            "displacements": displacement.records(),
            "pushovers": pushovers.records(),
            "reliability": reliability.records(),
            "failures": design.failures,
        },
        units=units,
        remarks=[*_remarks(design), *design.failures],
        assumptions=_assumptions(design, units),
        warnings=design.warnings,
        not_checked=_NOT_CHECKED,
        results=[design],
        details=[modes_table(response), states],
        clauses=[
            *_CLAUSES[design.criteria.code],
            "AASHTO 2002, 8.18.1.2: least steel on a reduced effective area",
            "FHWA Seismic Retrofitting Manual, Part 1 (2006): plastic curvature of hinges",
        ],
    )


def _joined(moments: Table, steel: Table, *others: Table) -> Table:
    """One row for each pier and direction, with the steel of both designs."""
    columns: dict[str, Column] = {c.key: c for t in (moments, *others) for c in t.columns}
    rows: list[dict[str, Cell]] = [
        {key: cell for part in parts for key, cell in part.items()}
        for parts in zip(*(table.records() for table in (moments, *others)), strict=True)
    ]
    for index, rule in enumerate((CODE_RULE, ENVELOPE)):
        kept = [c for c in steel.columns if c.key in ("steel_required", "bars", "steel_ratio")]
        for column in kept:
            key = f"{column.key}_{rule.replace('/', '_')}"
            columns[key] = column._replace(key=key, title=f"{column.title}, {rule}")
            for at, row in enumerate(rows):
                row[key] = steel.records()[at // 2 * 2 + index][column.key]
    return Table("Piers", list(columns.values()), [[row[key] for key in columns] for row in rows])


def _verdict(design: BridgeDesign) -> str:
    weakest = min(design.piers, key=lambda pier: round(pier.flexure.ratio, 6))
    ratio, number = min(
        (round(pier.displacement[way].margin.ratio, 6), pier.number)
        for pier in design.piers
        for way in DIRECTIONS
    )
    count = len(design.failures)
    outcome = f"FAIL: {count} check{' fails' if count == 1 else 's fail'}"
    return (
        f"{outcome if count else 'PASS: every check holds'}. Capacity over demand is at least "
        f"{factor_text(weakest.flexure.ratio)} in moment (pier {weakest.number}) and "
        f"{factor_text(ratio)} in displacement (pier {number})."
    )


def _remarks(design: BridgeDesign) -> list[str]:
    by_code, by_envelope = design.steel_mass(CODE_RULE), design.steel_mass(ENVELOPE)
    lines = [
        *(
            f"With the piers' heads {head}, the longest period is {found.periods[0]:.3f} s. "
            f"{len(found.periods)} modes move {found.mass_ratios['x']:.1%} of the mass along the "
            f"bridge and {found.mass_ratios['y']:.1%} across it."
            for head, found in design.responses.items()
        ),
        f"Column bars: {by_code:.2f} t for 100/30, {by_envelope:.2f} t for the true envelope "
        f"({by_envelope / by_code - 1:+.1%}). The {design.criteria.demand} design is adopted.",
    ]
    joint = max(pier.displacement[STRONG].joint_hoop_ratio for pier in design.piers)
    if joint and design.bridge.pier.joint_hoop_ratio is None:
        lines.append(
            f"The joints with the cap need {joint:.2%} of hoops by volume, which the results "
            "assume. With fewer, give joint_hoop_ratio."
        )
    return lines


def _pads(bearing: Bearing, units: UnitSystem) -> str:
    sizes = bearing.length, bearing.width, bearing.rubber_thickness
    text = "Pads of {} by {} with {} of rubber".format(*(quantity(s, LENGTH, units) for s in sizes))
    if bearing.designed:
        return f"{text}, designed for dead load, traffic and the deck's movement, not for shaking."
    if bearing == Bearing():
        return f"{text} are assumed. Stiffer ones load the piers more: give them, or design them."
    return f"{text}."


def _assumptions(design: BridgeDesign, units: UnitSystem) -> list[str]:
    bridge, criteria, pier = design.bridge, design.criteria, design.bridge.pier
    concrete, steel = bridge.materials
    stiffnesses = ", ".join(quantity(k, LINE_LOAD, units) for k in bridge.bearing.stiffnesses)
    depth = quantity(bridge.deck.depth_for(max(bridge.spans)), LENGTH, units)
    return [
        f'Rules: {criteria.code}, importance "{criteria.importance}". R divides moments only.',
        f"Spectrum along and across the bridge: {spectrum_along(design.response, 'x')}.",
        f"Piers of {concrete.name} with E = {quantity(concrete.modulus, STRESS, units)}, and "
        f"{steel.name}. Columns have {pier.cracked:g} of their gross inertia and a fixed base.",
        f"Deck: {bridge.deck.girder_count(bridge.deck_width)} girders {depth} deep, "
        f"{quantity(bridge.deck_section.weight, LINE_LOAD, units)} in all.",
        f"Each bearing, along the bridge, across it and vertically: {stiffnesses}.",
        _pads(bridge.bearing, units),
        f"Each pier is designed for its head {' and '.join(criteria.heads)}: the bearings keep it "
        "from turning until a row of them lifts off.",
        f"Reliability: {criteria.distribution} margins; capacity times {criteria.moment_bias:g} in "
        f"moment and {criteria.displacement_bias:g} in displacement, with a coefficient of "
        f"variation of {criteria.capacity_cov_of(pier):g}; {criteria.demand_cov:g} for the demand.",
        "Displacement demands are elastic, and are not magnified for short periods.",
    ]
