"""The table of proposed bars."""

from rc_plugin.sizing.proposal import Proposal
from rc_plugin.tables.columns import FACTOR, KIND, SECTION
from rc_plugin.tables.dispatch import tabulate
from rc_plugin.tables.table import Cell, Column, Table
from rc_plugin.unit_systems import AREA


@tabulate.register
def _table(proposal: Proposal) -> list[Table]:
    return [proposal_table(proposal)]


def proposal_table(proposal: Proposal) -> Table:
    columns = [
        SECTION,
        KIND,
        Column("count", "Count"),
        Column("bars", "Bars"),
        Column("hoops", "Hoops"),
        Column("steel_provided", "As given", AREA),
        Column("steel_required", "As needed", AREA),
        Column("steel_proposed", "As proposed", AREA),
        FACTOR,
        Column("fault", "Fault"),
    ]
    rows: list[list[Cell]] = [
        [
            group.name,
            group.kind,
            len(group.tags),
            group.bars,
            group.hoops,
            group.given.steel_area,
            group.required_area,
            group.section.steel_area,
            group.factor,
            group.fault,
        ]
        for group in proposal.groups
    ]
    return Table("Proposed bars, and their factor in a new check", columns, rows)
