"""One case of a study, which never runs in the process that manages the study."""

import importlib
import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from rc_plugin.errors import AnalysisError, InputError
from rc_plugin.progress import Progress, silent
from rc_plugin.workflows.workers import Worker, WorkerDiedError

STATUSES = ("passed", "failed", "bad input", "unfinished", "crashed")
PASSED, FAILED, BAD_INPUT, UNFINISHED, CRASHED = STATUSES
NOTES = ("assumptions", "clauses", "not_checked")
# Beyond these, the eigenvalue solver's answer depends on what it solved before.
_DIGITS, _NOISE = 6, 1e-14


class Job(NamedTuple):
    workflow: str  # "module:function"
    data: dict[str, Any]
    path: str  # of the project, beside which its other files are
    version: str
    timeout: float | None


class Outcome(NamedTuple):
    """Results are in kN, m and s. `notes` has the summary's sentences of each kind in NOTES."""

    status: str
    message: str
    results: Mapping[str, Any] = {}
    notes: Mapping[str, list[str]] = {}


def run_case(worker: Worker, job: Job) -> Outcome:
    worker.start()
    if job.version != worker.version:
        raise AnalysisError(f"A worker has rc-plugin {worker.version}, not {job.version}.")
    try:
        outcome = worker.call(_outcome, job, timeout=job.timeout)
    except WorkerDiedError as death:
        if death.is_late:
            return Outcome(UNFINISHED, f"Stopped after the timeout of {job.timeout:g} s.")
        return Outcome(CRASHED, f"The case killed its worker, which {death}")
    if outcome.status in (CRASHED, UNFINISHED):
        worker.close()  # what the case left behind must not spoil the next
    return outcome


def _outcome(job: Job, _: Progress) -> Outcome:
    from rc_plugin.files.project import project_from

    module, name = job.workflow.split(":")
    try:
        workflow = getattr(importlib.import_module(module), name)
        summary = workflow(project_from(job.data, Path(job.path)), silent)
        data = summary.data()
        results = dict(_scalars(data)) | {"warnings": " ".join(summary.warnings)}
    except InputError as error:
        return Outcome(BAD_INPUT, str(error))
    except AnalysisError as error:
        return Outcome(UNFINISHED, str(error))
    except Exception as error:
        return Outcome(CRASHED, f"A fault in rc-plugin: {type(error).__name__}: {error}")
    status = UNFINISHED if not summary.complete else PASSED if summary.passed else FAILED
    reasons = " ".join(data.get("failures", ())) or summary.verdict
    notes = {kind: list(getattr(summary, kind)) for kind in NOTES}
    return Outcome(status, "" if status == PASSED else reasons, results, notes)


def _scalars(data: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The single values among a command's results, and the longest period."""
    for key, value in data.items():
        if key == "periods" and len(value):
            key, value = "period", value[0]
        if getattr(value, "shape", None) == ():
            value = value.item()
        if isinstance(value, Mapping) and key != "rules":
            yield from _scalars(value, f"{prefix}{key}_")
        elif isinstance(value, float):
            rounded = 0.0 if abs(value) < _NOISE else float(f"{value:.{_DIGITS}g}")
            yield f"{prefix}{key}", None if math.isnan(value) else rounded
        elif isinstance(value, str | int):
            yield f"{prefix}{key}", value
