"""A project file, read and turned into the objects that it describes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from pydantic import ValidationError

from rc_plugin.capacity.rules import Rules
from rc_plugin.errors import InputError, between, located
from rc_plugin.files.schema.analysis import AnalysisTable
from rc_plugin.files.schema.document import FORMAT, Document
from rc_plugin.files.schema.materials import MaterialsTable, RulesTable
from rc_plugin.files.schema.table import spelt_as
from rc_plugin.files.toml_text import read_toml
from rc_plugin.frames.frame import Frame
from rc_plugin.sections.section import Section
from rc_plugin.unit_systems import UnitSystem

if TYPE_CHECKING:
    from rc_plugin.standards.standard import Standard

_PLAIN_CAUSES = {
    "missing": "is missing.",
    "model_type": "must be a table of keys and values.",
    "dict_type": "must be a table of keys and values.",
    "list_type": "must be a list in square brackets.",
    "tuple_type": "must be a list in square brackets.",
    "string_type": "must be text in quotes.",
    "int_parsing": "must be a whole number.",
}


@dataclass(frozen=True, eq=False)
class Project:
    """Each part is made and checked on first use, and an error names its place in the file."""

    path: Path
    document: Document
    units: UnitSystem
    other_sections: Mapping[str, Section] = field(default_factory=dict)  # in place of the file's

    def with_sections(self, sections: Mapping[int, Section]) -> "Project":
        """With these sections in place of those that have their names."""
        return replace(self, other_sections={own.name: own for own in sections.values()})

    @property
    def title(self) -> str:
        return self.document.title or self.path.name

    @cached_property
    def sections(self) -> Mapping[str, Section]:
        materials, made = self.document.materials or MaterialsTable(), dict[str, Section]()
        for name, table in materials:
            with located(f"materials.{name}"):
                _ = table and table.make()
        for name, section in self.document.sections.items():
            with located(f"sections.{name}"):
                made[name] = section.make(materials, made).named(name)
        made |= self.other_sections
        return {name: self.rules.with_moduli(section) for name, section in made.items()}

    @cached_property
    def standard(self) -> "Standard | None":
        with located("standard"):
            return self.document.standard.make() if self.document.standard else None

    @cached_property
    def rules(self) -> Rules:
        if self.standard:
            return self.standard.rules
        seismic = self.document.seismic
        with located("rules"):
            table = self.document.rules or RulesTable()
            return table.make(ductile=seismic is not None and seismic.is_ductile)

    @property
    def analysis(self) -> AnalysisTable:
        return self.document.analysis or AnalysisTable()

    @cached_property
    def frame(self) -> Frame:
        grid, general, sections = self.document.grid, self.document.frame, self.sections
        table = grid or general
        if table is None or (grid and general):
            raise InputError("needs exactly one of the tables [grid] and [frame].")
        cracked = between(self.analysis.cracked, 0.01, 1, "analysis.cracked")
        with located("grid" if grid else "frame"):
            return table.make(sections, self.units, cracked)

    @cached_property
    def build_options(self) -> dict[str, Any]:
        """The arguments of the solver's `build`."""
        return {"elements": self.analysis.element_kind}

    @cached_property
    def spectrum_options(self) -> dict[str, Any]:
        """The arguments of `response_spectrum`."""
        frame = self.frame
        if self.standard:  # for a pushover, which takes the site's elastic spectrum
            return dict.fromkeys("xy"[: frame.dimensions - 1], self.standard.spectrum)
        if self.document.seismic is None:
            raise InputError("is missing: the analysis needs a spectrum.", "seismic")
        weighed = [case for case in frame.cases.values() if case.loads or case.self_weight]
        if not weighed and not np.any(list(frame.masses.values())):
            raise InputError("the frame has no mass. Give masses or a load case.", "frame.masses")
        with located("seismic"):
            return self.document.seismic.options(frame.dimensions)


def read_project(path: str | Path) -> Project:
    """Read a TOML project file."""
    with located(str(path), ": "):
        return project_from(read_toml(Path(path)), Path(path))


def project_from(data: dict[str, Any], path: Path) -> Project:
    """A project from parsed TOML; `path` is where the files that it names are looked for."""
    # A newer format may have keys that this version does not know, so it is looked at first.
    version = next((value for key, value in data.items() if key.casefold() == "format"), None)
    if version is None:
        raise InputError(f"is missing. Begin the file with format = {FORMAT}.", "format")
    if version != FORMAT or isinstance(version, bool):
        raise InputError(f"{version!r} is not known: this version reads {FORMAT}.", "format")
    data = spelt_as(data, Document.model_fields)
    for table in ("seismic", "rules") if "standard" in data else ():
        if table in data:
            cause = "cannot stand beside [standard], which sets the spectrum and the rules."
            raise InputError(f"{cause} Remove one of the two.", table)
    units = UnitSystem.named(data.get("units", "kN-m"))
    try:
        document = Document.model_validate(data, context={"units": units, "folder": path.parent})
    except ValidationError as error:
        raise _first_problem(error, data) from None
    return Project(path, document, units)


def _first_problem(error: ValidationError, data: Any) -> InputError:
    problem = error.errors()[0]
    place = ""
    for step in problem["loc"]:
        # Short forms add steps that the file does not have.
        if isinstance(step, int) and isinstance(data, list):
            place, data = f"{place}[{step + 1}]", data[step] if step < len(data) else None
        elif isinstance(step, str) and isinstance(data, dict) and step != "[key]":
            alike = (value for key, value in data.items() if key.casefold() == step.casefold())
            place, data = f"{place}.{step}", data.get(step, next(alike, None))
    inner = problem.get("ctx", {}).get("error")
    if isinstance(inner, InputError):
        return InputError(inner.cause, f"{place}.{inner.place}".strip("."))
    message = problem["msg"].replace("Input should", "must").replace("Tuple should", "must")
    return InputError(_PLAIN_CAUSES.get(problem["type"], f"{message}."), place.strip("."))
