"""What the package asks of a finite-element solver, and how it finds one."""

from contextlib import AbstractContextManager
from importlib.metadata import entry_points
from typing import Any, NamedTuple, Protocol

from rc_plugin.errors import AnalysisError
from rc_plugin.frames.frame import Frame
from rc_plugin.frames.load_domains import Case
from rc_plugin.frames.response import Response
from rc_plugin.frames.states import States
from rc_plugin.frames.static import StaticSolver


class StaticCases(NamedTuple):
    """A model's load cases, to be solved outside its solver."""

    solver: StaticSolver
    gravity: States
    cases: dict[str, Case]
    warnings: list[str]


class SolverModel(Protocol):
    """A frame in a solver, under gravity. `rc_opensees.Model` documents the options."""

    def response_spectrum(self, **options: Any) -> Response: ...

    def load_combinations(self, combinations: Any, **options: Any) -> Response: ...

    def varying_loads(self, bounds: Any, **options: Any) -> Response: ...

    def static_cases(self) -> StaticCases: ...

    def _read_once(self) -> AbstractContextManager[None]: ...

    def pushover(self, *arguments: Any, **options: Any) -> Any: ...


class Solver(Protocol):
    def build(self, frame: Frame, **options: Any) -> SolverModel: ...

    def silence_exit(self) -> None:
        """Keep the solver from printing when this process ends."""


def load_solver(name: str = "opensees") -> Solver:
    """A solver registered under the entry point `rc_plugin.solvers`."""
    for entry in entry_points(group="rc_plugin.solvers", name=name):
        return entry.load()
    raise AnalysisError(f'The solver "{name}" is not registered. Install rc-plugin with pip.')
