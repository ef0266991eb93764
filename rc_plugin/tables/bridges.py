"""The tables of a bridge design, for the command and for notebooks."""

from typing import cast

from rc_plugin.bridges.criteria import CODE_RULE, ENVELOPE
from rc_plugin.bridges.pier import DIRECTIONS
from rc_plugin.bridges.results import BridgeDesign
from rc_plugin.tables.columns import LIMIT
from rc_plugin.tables.dispatch import tabulate
from rc_plugin.tables.table import FACTOR_STYLE, Cell, Column, Table
from rc_plugin.unit_systems import AREA, CURVATURE, FORCE, LENGTH, MASS, MOMENT, TIME, VOLUME

_PIER, _DIRECTION = Column("pier", "Pier"), Column("direction", "Direction")


def _ratio(key: str, title: str) -> Column:
    return Column(key, title, style=FACTOR_STYLE)


def _beta(key: str, title: str) -> Column:
    return Column(key, title, style=".2f")


@tabulate.register
def _tables(design: BridgeDesign) -> list[Table]:
    return [steel_table(design), displacement_table(design), reliability_table(design)]


def moments_table(design: BridgeDesign) -> Table:
    columns = [
        _PIER,
        _DIRECTION,
        Column("substructure", "Acts as"),
        Column("r", "R", style=".2f"),
        Column("slenderness", "kL/r", style=".1f"),
        Column("magnifier", "δ", style=".3f"),
        Column("dead_load", "Dead load", FORCE, ".0f"),
        Column("moment", "Mu", MOMENT, ".0f"),
    ]
    rows: list[list[Cell]] = []
    for pier in design.piers:
        forces = pier.demand.forces[design.criteria.demand]
        moments = (abs(forces.centre) + forces.peaks).max(axis=0).tolist()[1:]
        for way, bending, moment in zip(DIRECTIONS, pier.demand.bending, moments, strict=True):
            rows.append(
                [
                    pier.number,
                    way,
                    bending.substructure,
                    bending.r,
                    bending.slenderness,
                    bending.magnifier,
                    pier.demand.dead_load,
                    moment,
                ]
            )
    return Table("Design moments of a column", columns, rows)


def steel_table(design: BridgeDesign) -> Table:
    columns = [
        _PIER,
        Column("demand", "Demand"),
        Column("steel_required", "As needed", AREA),
        Column("governed_by", "Set by"),
        Column("bars", "Bars"),
        Column("steel_ratio", "Ratio", style=".2%"),
        _ratio("moment_ratio_weak", "C/D weak"),
        _ratio("moment_ratio_strong", "C/D strong"),
        Column("steel_provided", "As", AREA),
        Column("effective_area", "Effective area", AREA),
        Column("phi", "φ", style=".3f"),
        _beta("beta_moment_weak", "β weak"),
        _beta("beta_moment_strong", "β strong"),
    ]
    rows: list[list[Cell]] = [
        [
            pier.number,
            rule,
            f.required_area,
            f.governed_by,
            f.bars,
            f.steel_ratio,
            f.weak.ratio,
            f.strong.ratio,
            f.area,
            f.effective_area,
            f.rules.phi,
            f.weak.beta,
            f.strong.beta,
        ]
        for pier in design.piers
        for rule, f in pier.designs.items()
    ]
    return Table("Longitudinal steel of a column", columns, rows)


def hoops_table(design: BridgeDesign) -> Table:
    columns = [
        _PIER,
        Column("ratio", "Ratio", style=".2%"),
        Column("required_ratio", "Needed", style=".2%"),
        Column("spacing", "Spacing", LENGTH),
        Column("most_spacing", "At most", LENGTH),
        Column("length", "Over", LENGTH),
        Column("joint_ratio", "Joint needs", style=".2%"),
    ]
    rows: list[list[Cell]] = [
        [pier.number, *pier.hoops[:5], pier.displacement["strong"].joint_hoop_ratio]
        for pier in design.piers
    ]
    return Table("Hoops at each end of a column, by volume", columns, rows)


def limit_states_table(design: BridgeDesign) -> Table:
    columns = [
        _PIER,
        _DIRECTION,
        Column("limit_state", "Limit state"),
        Column("plastic_curvature", "φp", CURVATURE),
        Column("note", "Note"),
    ]
    rows: list[list[Cell]] = [
        [pier.number, way, *state]
        for pier in design.piers
        for way, capacity in pier.displacement.items()
        for state in capacity.limit_states
    ]
    return Table("Plastic curvature at each limit state", columns, rows)


def least_limit_states_table(design: BridgeDesign) -> Table:
    """Side by side, for the pier with the least margin in each direction."""
    piers = {way: design.least_displacement(way) for way in DIRECTIONS}
    columns = [Column("limit_state", "Limit state")]
    columns += [Column(way, f"Pier {p.number} {way}", CURVATURE) for way, p in piers.items()]
    states = zip(*(p.displacement[way].limit_states for way, p in piers.items()), strict=True)
    rows: list[list[Cell]] = [
        [weak.name, weak.curvature, strong.curvature, "; ".join(notes)]
        for weak, strong in states
        for notes in [dict.fromkeys(state.note for state in (weak, strong) if state.note)]
    ]
    return Table("Plastic curvature (FHWA)", [*columns, Column("note", "Note")], rows)


def displacement_table(design: BridgeDesign) -> Table:
    columns = [
        _PIER,
        _DIRECTION,
        Column("limit_state", "Governed by"),
        Column("yield_displacement", "Yield", LENGTH, ".3f"),
        Column("ultimate_displacement", "Ultimate", LENGTH, ".3f"),
        Column("ductility", "μ", style=".1f"),
        Column("displacement", "Demand", LENGTH, ".3f"),
        _ratio("displacement_ratio", "C/D"),
        Column("deck_displacement", "Deck", LENGTH, ".3f"),
        Column("axial", "Compression", FORCE, ".0f"),
        Column("nominal_moment", "Mn", MOMENT, ".0f"),
        Column("neutral_axis", "c", LENGTH),
        Column("shear_span", "L", LENGTH),
        Column("hinge_length", "Lp", LENGTH),
        Column("yield_curvature", "φy", CURVATURE),
        Column("plastic_curvature", "φp", CURVATURE),
    ]
    rows: list[list[Cell]] = [
        [
            pier.number,
            way,
            c.governing.name,
            c.yield_displacement,
            c.ultimate_displacement,
            c.ductility,
            c.demand,
            c.margin.ratio,
            c.deck_demand,
            c.axial,
            c.moment,
            c.neutral_axis,
            c.shear_span,
            c.hinge_length,
            c.yield_curvature,
            c.governing.curvature,
        ]
        for pier in design.piers
        for way, c in pier.displacement.items()
    ]
    return Table("Displacement capacity (FHWA)", columns, rows)


def pushover_table(design: BridgeDesign) -> Table:
    columns = [
        _PIER,
        _DIRECTION,
        Column("method", "Method"),
        Column("shear", "Strength", FORCE, ".0f"),
        Column("yield_displacement", "Yield", LENGTH, ".3f"),
        Column("ultimate_displacement", "Ultimate", LENGTH, ".3f"),
        LIMIT,
    ]
    rows: list[list[Cell]] = []
    for way, pushed in design.pushovers.items():
        hand = design.piers[pushed.pier - 1].displacement[way]
        rows.append(
            [
                pushed.pier,
                way,
                "FHWA",
                hand.base_shear,
                hand.yield_displacement,
                hand.ultimate_displacement,
                hand.governing.name,
            ]
        )
        rows.append(
            [
                pushed.pier,
                way,
                "OpenSees",
                float(pushed.curve.peak_shear),
                pushed.yield_displacement,
                pushed.ultimate_displacement,
                pushed.limit,
            ]
        )
    return Table("Hand method and pushover", columns, rows)


def reliability_table(design: BridgeDesign) -> Table:
    columns = [
        _PIER,
        _DIRECTION,
        _ratio("moment_ratio", "C/D moment"),
        _beta("beta_moment", "β moment"),
        Column("pf_moment", "Pf moment", style=".2g"),
        _ratio("displacement_ratio", "C/D displ."),
        _beta("beta_displacement", "β displ."),
        Column("pf_displacement", "Pf displ.", style=".2g"),
    ]
    rows: list[list[Cell]] = [
        [pier.number, way, *getattr(pier.flexure, way), *pier.displacement[way].margin]
        for pier in design.piers
        for way in DIRECTIONS
    ]
    return Table("Reliability", columns, rows)


QUANTITIES = (
    Column("column_concrete", "Column concrete", VOLUME, ".1f"),
    Column("cap_concrete", "Cap concrete", VOLUME, ".1f"),
    Column("deck_concrete", "Deck concrete", VOLUME, ".1f"),
    Column("longitudinal_steel", "Column bars", MASS, ".2f"),
    Column("hoop_steel", "End hoops", MASS, ".2f"),
)
# One row for a whole bridge: the worst of its piers in each quantity.
OVERVIEW = (
    Column("period", "Longest period", TIME),
    Column("column_area", "Column area", AREA),
    Column("steel_area", "Steel of a column", AREA),
    Column("steel_ratio", "Steel ratio", style=".2%"),
    Column("steel_required_100_30", "Steel needed, 100/30", AREA),
    Column("steel_required_envelope", "Steel needed, envelope", AREA),
    Column("hoop_ratio", "Hoop ratio", style=".2%"),
    *QUANTITIES,
    *(
        column
        for way in DIRECTIONS
        for column in (
            Column(f"moment_{way}", f"Design moment, {way}", MOMENT, ".0f"),
            _ratio(f"moment_ratio_{way}", f"Moment C/D, {way}"),
            _beta(f"beta_moment_{way}", f"β of moment, {way}"),
            _ratio(f"displacement_ratio_{way}", f"Displacement C/D, {way}"),
            _beta(f"beta_displacement_{way}", f"β of displacement, {way}"),
            Column(f"ductility_{way}", f"Ductility, {way}"),
            Column(f"limit_state_{way}", f"Limit state, {way}"),
        )
    ),
)


def overview(design: BridgeDesign, column_area: float) -> dict[str, Cell]:
    piers, moments = design.piers, moments_table(design).records()
    values: list[Cell] = [
        max(float(response.periods[0]) for response in design.responses.values()),
        column_area,
        max(pier.flexure.area for pier in piers),
        max(pier.flexure.steel_ratio for pier in piers),
        *(max(p.designs[rule].required_area for p in piers) for rule in (CODE_RULE, ENVELOPE)),
        max(pier.hoops.ratio for pier in piers),
        *design.quantities,
    ]
    for way in DIRECTIONS:
        bending = min(getattr(pier.flexure, way) for pier in piers)
        swaying = design.least_displacement(way).displacement[way]
        values += [
            max(cast(float, row["moment"]) for row in moments if row["direction"] == way),
            *bending[:2],
            *swaying.margin[:2],
            swaying.ductility,
            swaying.governing.name,
        ]
    return {column.key: value for column, value in zip(OVERVIEW, values, strict=True)}
