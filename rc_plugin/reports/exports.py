"""A summary as JSON and as CSV."""

import csv
import dataclasses
import io
import json
import math
import re
from collections.abc import Iterator, Mapping
from importlib.metadata import version
from typing import Any

import numpy as np
from pydantic_core import to_json

from rc_plugin.reports.summary import Summary
from rc_plugin.tables.findings import finding_records
from rc_plugin.tables.table import Cell, Table
from rc_plugin.unit_systems import UnitSystem

RESULT_FORMAT = 1
_CHUNK = 1000  # rows


def as_json(summary: Summary, command: str) -> str:
    """Strict JSON in kN, m and s. An unbounded value is null."""
    document = {
        "format": RESULT_FORMAT,
        "version": version("rc-plugin"),
        "command": command,
        "title": summary.title,
        "units": "kN-m",
        "passed": summary.passed,
        "complete": summary.complete,
        "verdict": summary.verdict,
        **summary.data(),
        **({"findings": finding_records(summary.findings)} if summary.findings else {}),
        "assumptions": summary.assumptions,
        "warnings": summary.warnings,
        "not_checked": summary.not_checked,
    }
    parts = ["{"]
    for key, value in document.items():
        parts += [",\n " if parts[1:] else "\n ", json.dumps(key), ": "]
        if isinstance(value, Table):
            parts += _records(value)
        else:
            parts.append(json.dumps(_plain(value), indent=1, allow_nan=False).replace("\n", "\n "))
    return "".join([*parts, "\n}\n"])


def _records(table: Table) -> Iterator[str]:
    """A long table of plain cells, a record to a line. The json module takes five times as long."""
    keys = table.keys
    yield "["
    for start in range(0, len(table.rows), _CHUNK):
        records = [dict(zip(keys, row, strict=True)) for row in table.rows[start : start + _CHUNK]]
        text = to_json(records, inf_nan_mode="null").decode()[1:-1]
        if not text.isascii():
            text = re.sub(r"[^\0-\x7f]+", lambda letters: json.dumps(letters[0])[1:-1], text)
        opening = f'{{"{keys[0]}":'
        yield (",\n  " if start else "\n  ") + text.replace(f"}},{opening}", f"}},\n  {opening}")
    yield "\n ]"


def as_csv(table: Table, units: UnitSystem) -> str:
    """One header row, with each unit in brackets after its key."""
    names, rows = table.converted(units)
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    pairs = zip(table.columns, names, strict=True)
    writer.writerow(
        _inert(f"{column.key} [{unit}]" if unit else column.key) for column, unit in pairs
    )
    writer.writerows(map(_inert, map(_without_noise, row, names)) for row in rows)
    return stream.getvalue()


def described_rules(rules: Any) -> dict[str, Any]:
    return {"name": type(rules).__name__, **dataclasses.asdict(rules)}


def _inert(cell: Cell) -> Cell:
    """A spreadsheet would run text that begins like a formula."""
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{cell}"
    return float(cell) if isinstance(cell, float) else cell


def _without_noise(cell: Cell, unit: str) -> Cell:
    """Twelve digits drop what a change of units leaves. A factor has no unit, and stays exact."""
    return float(f"{cell:.12g}") if unit and isinstance(cell, float) else cell


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and math.isinf(value) else value
