"""The tables of pushovers, for the command and for notebooks."""

from collections.abc import Sequence

from rc_plugin.inelastic.pushover.assessment import Assessment, Assessments, LimitState, severity
from rc_plugin.inelastic.pushover.events import Event
from rc_plugin.inelastic.pushover.findings import INFILL
from rc_plugin.inelastic.pushover.joints import JOINT_SHEAR
from rc_plugin.inelastic.pushover.result import Pushover
from rc_plugin.tables.columns import AT, FACTOR, MEMBER, TAG
from rc_plugin.tables.dispatch import tabulate
from rc_plugin.tables.findings import kinds_table
from rc_plugin.tables.table import UTILISATION_STYLE, Cell, Column, Table
from rc_plugin.unit_systems import CURVATURE, FORCE, LENGTH, TIME
from rc_plugin.units import g

_PUSH = Column("push", "Push")
_TARGET = Column("target", "Target", LENGTH, ".3g")
_HOLDS = {True: "yes", False: "no", None: "unknown"}


def cause_of(run: Assessment, state: LimitState) -> str:
    if state.member is None:
        return state.cause
    name = run.pushover.structure.name(state.member)
    if state.cause == INFILL:
        return f"the failure of {name}"
    return f"{state.cause} {'above' if state.cause == JOINT_SHEAR else 'in'} member {name}"


def runs_table(found: Assessments) -> Table:
    period = "T*" if found.runs[0].n2 else "Te"
    columns = [
        _PUSH,
        Column("peak_shear", "Peak", FORCE),
        Column("overstrength", "αu/α1", style=".2f"),
        Column("period", period, TIME, ".2f"),
        _TARGET,
        Column("end", "End", LENGTH, ".3g"),
        Column("ending", "Ends at"),
        FACTOR,
    ]
    rows = [
        [
            push.label,
            push.peak_shear,
            push.overstrength,
            run.idealised.period,
            run.target,
            float(push.displacement[-1]),
            push.ending,
            run.factor,
        ]
        for run in found.runs
        for push in [run.pushover]
    ]
    return Table("Pushes, with their overstrength and target", columns, rows)


def limit_states_table(found: Assessments) -> Table:
    columns = [
        Column("state", "State"),
        _PUSH,
        _TARGET,
        Column("capacity", "Reached", LENGTH, ".3g"),
        Column("ground_acceleration", "ag/g", style=".3f"),
        FACTOR,
        Column("holds", "Holds"),
        Column("cause", "By"),
    ]
    rows: list[list[Cell]] = []
    for name in found.runs[0].limit_states:
        run, state = min(
            ((run, run.limit_states[name]) for run in found.runs), key=lambda p: severity(p[1])
        )
        rows.append(
            [
                name if state.required else f"({name})",
                run.pushover.label,
                state.target,
                state.capacity,
                state.ground_acceleration / g,
                state.factor,
                _HOLDS[state.holds],
                cause_of(run, state),
            ]
        )
    return Table("Limit states; those in brackets are not required", columns, rows)


def events_table(events: Sequence[Event], title: str) -> Table:
    columns = [
        Column("kind", "Event"),
        MEMBER,
        AT,
        Column("step", "Step"),
        Column("displacement", "Displacement", LENGTH, ".3g"),
        Column("base_shear", "Base shear", FORCE),
    ]
    return Table(title, columns, [[getattr(e, column.key) for column in columns] for e in events])


def members_table(run: Assessment, name: str, *, at_capacity: bool = False) -> Table:
    """At the target, or where the state is reached. The member that governs comes first."""
    columns = [
        _PUSH,
        Column("state", "State"),
        Column("displacement", "Displacement", LENGTH, ".3g"),
        TAG,
        MEMBER,
        Column("rotation", "Rotation", style=".4f"),
        Column("rotation_ratio", "Rot. ratio", style=UTILISATION_STYLE),
        Column("shear", "Shear", FORCE),
        Column("shear_ratio", "Shear ratio", style=UTILISATION_STYLE),
        Column("curvature", "Curvature", CURVATURE),
        Column("curvature_ratio", "Curv. ratio", style=UTILISATION_STYLE),
        Column("force_ratio", "Force ratio", style=".2f"),
    ]
    state = run.limit_states[name]
    own, at = state.members, state.checked_at
    if at_capacity:
        own, at = state.members_at_capacity, state.capacity
    members = sorted(own.values(), key=lambda m: (m.tag != state.member, -m.ratio))
    rows = [[run.pushover.label, name, at, *member] for member in members]
    return Table(f"Members at {name}", columns, rows)


def storeys_table(run: Assessment, name: str) -> Table:
    columns = [
        Column("number", "Storey"),
        Column("top", "Level", LENGTH),
        Column("drift", "Mean drift", style=".2%"),
        Column("greatest_drift", "Greatest", style=".2%"),
        Column("hinged", "Column ends yielded", style=".0%"),
        Column("soft", "Soft"),
    ]
    storeys = run.limit_states[name].storeys[::-1]
    rows = [[getattr(storey, column.key) for column in columns] for storey in storeys]
    return Table(f"Storeys at {name}, {run.pushover.label}", columns, rows)


@tabulate.register
def _pushover(push: Pushover) -> list[Table]:
    return [events_table(push.events, f"Push {push.label}. {push.reason}")]


@tabulate.register
def _assessment(run: Assessment) -> list[Table]:
    alone, name = Assessments((run,)), run.governing.name
    return [
        runs_table(alone),
        limit_states_table(alone),
        kinds_table(run.findings),
        members_table(run, name),
        storeys_table(run, name),
    ]
