"""What a command has found, in one form that the screen, JSON, CSV and the report all show."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from rc_plugin.checks.findings import Finding
from rc_plugin.tables.table import Table
from rc_plugin.unit_systems import UnitSystem


class Brief(NamedTuple):
    """What one screen says beside the findings and the warnings."""

    outcome: str  # its last line
    closing: Sequence[str] = ()  # the rest of the verdict, which comes before that
    remarks: Sequence[str] = ()
    gaps: Sequence[str] = ()  # what was not checked and must be read in full
    scope: Sequence[str] = ()  # the rest that was not checked, in a few words each
    tables: Sequence[Table] = ()
    qualifies: bool = True  # whether a pass must be read with `remarks` and `closing`


@dataclass(frozen=True, kw_only=True)
class Summary:
    """`tables` go to the screen and `full_table` to CSV. `data` goes to JSON, in kN, m and s.

    Those two are made only for a file that is asked for.
    """

    title: str
    passed: bool
    verdict: str
    tables: Sequence[Table]
    full_table: Callable[[], Table]
    data: Callable[[], Mapping[str, Any]]
    units: UnitSystem = field(default_factory=UnitSystem)
    findings: Sequence[Finding] = ()  # every output shows these, whatever their kinds
    remarks: Sequence[str] = ()
    assumptions: Sequence[str] = ()
    warnings: Sequence[str] = ()
    not_checked: Sequence[str] = ()
    results: Sequence[Any] = ()  # the result objects, which a report draws
    complete: bool = True  # False when the analysis stopped early and the rest is still shown
    clauses: Sequence[str] = ()  # of the standards, beside those that the results' rules bring
    details: Sequence[Table] = ()  # further results, which only the report shows
    brief: Brief | None = None  # without one, the screen has everything
    reports_full_table: bool = True  # False where the sheets hold all that it does
    inputs: Sequence[Table] = ()  # for the report, beside the sections and the project file
