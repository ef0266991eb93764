"""The cases of a study: each a whole project, known by a digest of all its input."""

import hashlib
import itertools
import json
import math
import re
import tomllib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from rc_plugin.errors import InputError, between, choice, located
from rc_plugin.files.project import Project, project_from
from rc_plugin.files.quantities import is_unit
from rc_plugin.files.schema.study import StudyTable
from rc_plugin.files.tables import read_texts
from rc_plugin.files.toml_text import read_toml, texts_in
from rc_plugin.studies.changes import Change, changed, flattened
from rc_plugin.studies.worker import Job

# What each command runs. A worker imports only the one that it needs.
WORKFLOWS = {
    "bridge": "rc_plugin.workflows.bridge:design_project",
    "check": "rc_plugin.workflows.check:check_project",
    "section": "rc_plugin.workflows.section:check_sections",
    "shakedown": "rc_plugin.workflows.shakedown:shake_project",
    "pushover": "rc_plugin.workflows.pushover:pushover_project",
}
MOST_CASES = 200_000
NAME = "name"
_WITH_UNIT = re.compile(r"(.+?)\s*[\[(]([^\d\[(][^\[(]*)[\])]")

_Row = tuple[str | None, list[Change]]


@dataclass(frozen=True)
class Case:
    """`inputs` holds what is varied, as the table shows it."""

    name: str | None
    inputs: dict[str, Any]
    job: Job
    digest: str


@dataclass(frozen=True)
class Plan:
    command: str
    cases: tuple[Case, ...]
    swept: tuple[str, ...]
    sources: tuple[Path, ...]  # the files that define the study


def plan_study(project: Project) -> Plan:
    study = project.document.study
    if study is None:
        raise InputError("is missing: say what to vary in a [study] table.", "study")
    path = (study.base or project.path).resolve()
    with located("study"):
        with located("base"), located(path.name, ": "):
            base = {key: table for key, table in read_toml(path).items() if key != "study"}
        _refuse_unused_tables(project, study)
        with located("set"):
            for key, value in flattened(study.set):
                base = changed(base, key, Change.of(key, value).value)
        command = choice(study.command or _usual_command(base), WORKFLOWS, "command")
        timeout = None if study.timeout is None else between(study.timeout, 0.01, 1e6, "timeout")
        rows, sweeps = _rows(study), _sweeps(study)
        if (count := len(rows) * math.prod(map(len, sweeps.values()))) > MOST_CASES:
            raise InputError(f"has {count} cases, and {MOST_CASES} is the most.")
        cases, digest_of, release = [], cache(_file_digest), version("rc-plugin")
        for (name, own), *swept in itertools.product(rows, *sweeps.values()):
            changes = [*own, *swept]
            job = Job(WORKFLOWS[command], _applied(base, changes), str(path), release, timeout)
            files = [digest_of(path.parent, text) for text in texts_in(job.data)]
            # Not sorted: the order of a file's tables can matter.
            content = json.dumps([command, release, job.data, files], default=str)
            digest = hashlib.sha256(content.encode()).hexdigest()[:24]
            cases.append(Case(name, {c.key: c.shown for c in changes}, job, digest))
    _require_a_valid_case(cases, path)
    sources = (project.path.resolve(), path, *([study.table.resolve()] if study.table else []))
    return Plan(command, tuple(cases), tuple(sweeps), sources)


def _usual_command(data: dict[str, Any]) -> str:
    if "bridge" in data:
        return "bridge"
    return "check" if "grid" in data or "frame" in data or "demands" not in data else "section"


def _refuse_unused_tables(project: Project, study: StudyTable) -> None:
    unused = project.document.given("format", "title", "units", "study")
    if study.base and unused:
        raise InputError(
            f"is given, so this file's [{next(iter(unused))}] would be ignored. Put such keys in "
            "[study.set].",
            "base",
        )


def _applied(data: dict[str, Any], changes: list[Change]) -> dict[str, Any]:
    keys = [change.key for change in changes]
    # A whole table first, so that it does not wipe out a key that is varied inside it.
    for change in sorted(changes, key=lambda change: len(change.key)):
        if keys.count(change.key) > 1:
            raise InputError(f'"{change.key}" is varied twice, as by the cases and by the sweep.')
        data = changed(data, change.key, change.value)
    return data


def _sweeps(study: StudyTable) -> dict[str, list[Change]]:
    sweeps = {}
    for key, values in flattened(study.sweep):
        if not isinstance(values, list) or not values:
            raise InputError("must be a list of one or more values.", f"sweep.{key}")
        sweeps[key] = [Change.of(key, value) for value in values]
    return sweeps


def _rows(study: StudyTable) -> list[_Row]:
    rows: list[_Row] = []
    for case in study.cases:
        changes = [Change.of(key, value) for key, value in flattened(case) if key != NAME]
        rows.append((str(case[NAME]) if NAME in case else None, changes))
    if study.table:
        with located("table", ": "):
            rows += _table_rows(study.table, study.encoding)
    if not rows and not study.sweep:
        raise InputError("varies nothing. Give it a sweep, a table or cases.")
    return rows or [(None, [])]


def _table_rows(path: Path, encoding: str | None) -> Iterator[_Row]:
    """Headers are paths, with a unit in brackets or in the next row. Empty cells are skipped."""
    columns = read_texts(path, encoding=encoding)
    headers, rows = list(columns), list(zip(*columns.values(), strict=True))
    below = [cell.strip("[]() -") for cell in rows[0]]
    if len(rows) > 1 and any(below) and all(map(is_unit, filter(None, below))):
        pairs = zip(headers, below, strict=True)
        headers = [f"{h} [{u}]" if u and not _WITH_UNIT.fullmatch(h) else h for h, u in pairs]
        del rows[0]
    for cells in rows:
        name, changes = None, []
        for header, cell in zip(headers, cells, strict=True):
            with_unit = _WITH_UNIT.fullmatch(header)
            key, unit = with_unit.groups() if with_unit else (header, "")
            if key.casefold() == NAME:
                name = cell or None
            elif cell:
                changes.append(Change.of(key, _with_unit(_value(cell), unit)))
        yield name, changes


def _value(cell: str) -> Any:
    """A number, truth value, list or table as TOML writes it; anything else is text."""
    if cell.casefold() in ("true", "false"):
        return cell.casefold() == "true"
    try:
        return tomllib.loads(f"value = {cell}")["value"]
    except (tomllib.TOMLDecodeError, RecursionError):
        return cell


def _with_unit(value: Any, unit: str) -> Any:
    if isinstance(value, list):
        return [_with_unit(item, unit) for item in value]
    return f"{value} {unit}" if unit and isinstance(value, int | float) else value


def _file_digest(folder: Path, text: str) -> str:
    """Any text that names a file is taken to be an input, such as a drawing or a table."""
    with suppress(OSError, ValueError):
        if (path := folder / text.replace("\\", "/")).is_file():
            with path.open("rb") as stream:
                return hashlib.file_digest(stream, "sha256").hexdigest()
    return ""


def _require_a_valid_case(cases: list[Case], path: Path) -> None:
    """A mistyped key spoils every case: say so at once. Single bad cases are only recorded."""
    problems = []
    for case in cases:
        try:
            project_from(case.job.data, path)
        except InputError as error:
            problems.append(error)
        else:
            return
    raise InputError(f"no case can be read. In the first, {problems[0]}", "study")
