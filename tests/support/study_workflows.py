"""A quick workflow for studies, whose project's title says how it is to behave."""

import os
import time
from types import SimpleNamespace

from rc_plugin.errors import AnalysisError, InputError


def obey(project, progress):
    order = project.title
    with (project.path.parent / "ran.log").open("a") as log:
        log.write(f"{order}\n")
    os.write(1, b"a solver's chatter\n")
    if order.startswith("exit"):
        os._exit(int(order.split()[1]))
    if order == "hang" and not (project.path.parent / "awake").exists():
        time.sleep(60)
    errors = {"input": InputError("is odd.", "key"), "stall": AnalysisError("Stalled.")}
    if order in errors:
        raise errors[order]
    data = {
        "factor": float("inf") if order == "unbounded" else len(order) / (order != "fault"),
        "threads": os.environ["OPENBLAS_NUM_THREADS"] + os.environ["NUMBA_NUM_THREADS"],
    }
    notes = {"warnings": [], "assumptions": [order], "clauses": [], "not_checked": ["torsion."]}
    return SimpleNamespace(
        data=lambda: data, complete=True, passed=order != "weak", verdict="FAIL: weak.", **notes
    )


def fatal_second_push(job, progress):
    from rc_plugin.workflows.pushover import _pushed

    if job.number == 2:
        os._exit(0)
    return _pushed(job, progress)
