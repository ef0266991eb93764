"""The tables of reliability analyses."""

from rc_plugin.reliability.first_order import FirstOrder
from rc_plugin.reliability.sections import Reliability
from rc_plugin.tables.dispatch import tabulate
from rc_plugin.tables.table import Column, Table


@tabulate.register
def _design_point(result: FirstOrder) -> list[Table]:
    columns = [
        Column("name", "Variable"),
        Column("value", "Design point"),
        Column("alpha", "Sensitivity α", style=".3f"),
    ]
    return [
        Table(
            f"FORM: β = {result.beta:.3f}, failure probability {result.probability:.3g}",
            columns,
            [
                [name, at, result.sensitivities.get(name)]
                for name, at in result.design_point.items()
            ],
        )
    ]


@tabulate.register
def _modes(result: Reliability) -> list[Table]:
    tables = [table for mode in result.modes for table in _design_point(mode)]
    if simulated := result.simulation:
        columns = [
            Column("beta", "β", style=".3f"),
            Column("probability", "Probability", style=".3g"),
            Column("low", "From", style=".3g"),
            Column("high", "To", style=".3g"),
        ]
        title = f"Simulation of {simulated.samples} samples, {simulated.confidence:.0%} interval"
        row = [simulated.beta, simulated.probability, *simulated.interval]
        tables.append(Table(title, columns, [row]))
    return tables
