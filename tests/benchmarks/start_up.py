"""What a new process pays: imports, the first compilation, and the example building."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import rc_plugin
from benchmarks.timing import Ratio

BUILDING = Path(__file__).parents[2] / "examples" / "building.toml"
RELEASED = Path(__file__).parents[1] / "released" / "0.1.0" / "projects" / "building.toml"
CHECK = ["-m", "rc_plugin", "check", str(BUILDING)]


def child_seconds(arguments, repeats=3, *, wall=False, python=sys.executable, **options):
    """CPU time of a child process, or wall time if asked for or where CPU time is not reported."""
    times = []
    for _ in range(repeats):
        before, start = os.times(), time.perf_counter()
        subprocess.run([python, *arguments], check=True, capture_output=True, **options)
        elapsed, spent = time.perf_counter() - start, sum(os.times()[2:4]) - sum(before[2:4])
        times.append(elapsed if wall or not spent else spent)
    return statistics.median(times)


def cold_and_warm():
    """In a copy where nothing can be written beside the source, even by an administrator."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "rc_plugin"
        source = Path(rc_plugin.__file__).parent
        shutil.copytree(source, copy, ignore=shutil.ignore_patterns("__pycache__"))
        for package in copy.glob("**/"):
            (package / "__pycache__").touch()
        places = {"XDG_CACHE_HOME": folder, "PYTHONPATH": folder}
        options = {"cwd": folder, "env": os.environ | places, "wall": True}
        return child_seconds(CHECK, 1, **options), child_seconds(CHECK, 1, **options)


def ratios():
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    yield Ratio(
        "import rc_plugin / 0.5 s", child_seconds(["-c", "import rc_plugin"]), 0.5, at_most=1
    )
    yield Ratio(
        "rc-plugin --help / 0.5 s", child_seconds(["-m", "rc_plugin", "--help"]), 0.5, at_most=1
    )
    cold, warm = cold_and_warm()
    yield Ratio("first compilation, read-only install, wall / 20 s", cold - warm, 20, at_most=1)
    yield Ratio("check of the example building / 3 s", child_seconds(CHECK, 5), 3, at_most=1)


def beside_release():
    """RC_PLUGIN_RELEASE names the Python of an environment in which release 0.1.0 is installed."""
    if not (release := os.environ.get("RC_PLUGIN_RELEASE")):
        return
    runs = {
        "release": (release, RELEASED),
        "the example": (sys.executable, BUILDING),
        "the release's example": (sys.executable, RELEASED),
    }
    cold, warm = {name: [] for name in runs}, {name: [] for name in runs}
    # In turn, since the machine's speed drifts by more than the differences.
    for _ in range(5):
        with tempfile.TemporaryDirectory() as folder:
            for times in (cold, *[warm] * 3):
                for number, (name, run) in enumerate(runs.items()):
                    times[name].append(_check_seconds(*run, Path(folder) / str(number)))
    later = {name: statistics.median(warm[name]) for name in runs}
    compiling = {name: statistics.median(cold[name]) - later[name] for name in runs}
    for name in list(runs)[1:]:
        for work, seconds in (("compiling for", compiling), ("check of", later)):
            yield Ratio(
                f"{work} {name}: now / release", seconds[name], seconds["release"], at_most=1
            )


def _check_seconds(python, project, cache):
    unwanted = {"PYTHONDONTWRITEBYTECODE", "PYTHONPATH" * (python != sys.executable)}
    own = {name: value for name, value in os.environ.items() if name not in unwanted}
    own |= {"NUMBA_CACHE_DIR": str(cache), "NUMBA_NUM_THREADS": "1"}
    return child_seconds([*CHECK[:-1], str(project)], 1, python=python, cwd=cache.parent, env=own)
