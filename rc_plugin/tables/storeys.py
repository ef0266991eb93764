"""The table of storeys."""

from rc_plugin.checks.storeys import StoreyChecks
from rc_plugin.tables.dispatch import tabulate
from rc_plugin.tables.table import FACTOR_STYLE, Column, Table
from rc_plugin.unit_systems import FORCE, LENGTH


@tabulate.register
def _table(storeys: StoreyChecks) -> list[Table]:
    return [storeys_table(storeys)]


def storeys_table(storeys: StoreyChecks) -> Table:
    columns = [
        Column("storey", "Storey"),
        Column("axis", "Along"),
        Column("level", "Level", LENGTH),
        Column("height", "Height", LENGTH),
        Column("q", "q"),
        Column("drift", "Drift", style=".2%"),
        Column("greatest_drift", "Greatest", style=".2%"),
        Column("allowed_drift", "Allowed", style=".2%"),
        Column("drift_factor", "Factor", style=FACTOR_STYLE),
        Column("gravity_load", "Gravity", FORCE, ".0f"),
        Column("shear", "Shear", FORCE, ".0f"),
        Column("theta", "Theta", style=".3f"),
        Column("amplification", "Amplified", style=".2f"),
        Column("second_order_factor", "Second order", style=FACTOR_STYLE),
    ]
    rows = [[getattr(storey, column.key) for column in columns] for storey in storeys]
    return Table("Storeys", columns, rows)
