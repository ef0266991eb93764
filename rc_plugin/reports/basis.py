"""The sections, materials, model and clauses behind results, for the report."""

from collections.abc import Iterable, Sequence
from typing import Any

from rc_plugin.capacity.rules import Rules
from rc_plugin.checks.force_table import ForceCheck
from rc_plugin.frames.response import Response
from rc_plugin.materials.grades import Concrete
from rc_plugin.sections.section import Section
from rc_plugin.seismic import spectra
from rc_plugin.tables.columns import mass_column
from rc_plugin.tables.sections import sections_table
from rc_plugin.tables.table import Cell, Column, Table, fitting_unit
from rc_plugin.unit_systems import LENGTH, STRESS, UnitSystem

_OF_SPECTRA: dict[type, str] = {
    spectra.TBDY2018: "TBDY 2018, 2.3.4: elastic spectrum",
    spectra.AASHTO2002: "AASHTO Standard Specifications (2002), Division I-A, 3.6: spectrum",
    spectra.AASHTOLRFD: "AASHTO LRFD, 3.10.4: design spectrum",
}


def responses_of(results: Iterable[Any]) -> list[Response]:
    held = (getattr(result, "response", result) for result in results)
    return list({id(one): one for one in held if isinstance(one, Response)}.values())


def input_tables(
    results: Sequence[Any], defined: Iterable[Section], units: UnitSystem
) -> list[Table]:
    """The sections that the results used; failing those, the ones that the project defines."""
    responses = responses_of(results)
    used = [section for one in responses for section in one.structure.sections.values()]
    used += [r.section for r in results if isinstance(getattr(r, "section", None), Section)]
    used += [s for r in results if isinstance(r, ForceCheck) for s in r.sections.values()]
    sections = list({(section.name, section): section for section in used or defined}.values())
    tables = [_sections(sections, units), _materials(sections)] if sections else []
    return [*tables, *(_model(response, units) for response in responses[:1])]


def clauses_of(results: Sequence[Any]) -> list[str]:
    """The clauses that come with the results' rules, spectra and combinations."""
    found: list[str] = []
    for rules in (getattr(result, "rules", None) for result in results):
        found += rules.clauses if isinstance(rules, Rules) else ()
    for rules in (result.rules for result in results if _has_steel(result)):
        found += [f"{clause}: limits on longitudinal steel" for clause in rules.steel_clauses]
    for excitation in (response.excitation for response in responses_of(results)):
        for spectrum in excitation.spectra.values() if excitation else ():
            found += _spectrum(spectra.unscaled(spectrum))
    return list(dict.fromkeys(found))


def _has_steel(result: Any) -> bool:
    """Asks without working the steel out, which a check does on first use."""
    has = "steel" in dir(result) and not isinstance(result, Section)
    return has and isinstance(getattr(result, "rules", None), Rules)


def _spectrum(spectrum: spectra.Spectrum | None) -> list[str]:
    if not isinstance(spectrum, spectra.EC8):
        return [text for kind, text in _OF_SPECTRA.items() if isinstance(spectrum, kind)]
    elastic = "3.2.2.3: vertical" if spectrum.vertical else "3.2.2.2: horizontal"
    shape = f"{elastic} elastic" if spectrum.q is None else "3.2.2.5: design"
    return [
        f"EN 1998-1, {shape} spectrum",
        "EN 1998-1, 4.3.3.3 and 4.3.3.5: modal analysis, and combination of modes and components",
    ]


def _sections(sections: Sequence[Section], units: UnitSystem) -> Table:
    """With sizes in millimetres or inches."""
    table, (unit, size) = sections_table(sections), fitting_unit(0.0, LENGTH, units)
    sizes = [at for at, column in enumerate(table.columns) if column.dimension == LENGTH]
    columns = [
        Column(column.key, f"{column.title}, {unit}") if at in sizes else column
        for at, column in enumerate(table.columns)
    ]
    rows = [
        [
            cell / size if at in sizes and isinstance(cell, float) else cell
            for at, cell in enumerate(row)
        ]
        for row in table.rows
    ]
    return Table(table.title, columns, rows)


def _materials(sections: Sequence[Section]) -> Table:
    columns = [
        Column("name", "Material"),
        Column("strength", "Strength", STRESS),
        Column("modulus", "Modulus", STRESS),
        Column("law", "Own law"),
    ]
    materials = [region.material for section in sections for region in section.regions]
    materials += [bar.material for section in sections for bar in section.bars]
    materials += [section.hoops.material for section in sections if section.hoops]
    rows: list[list[Cell]] = [
        [
            m.name,
            m.strength if isinstance(m, Concrete) else m.yield_strength,
            m.modulus,
            m.law.name if m.law else None,
        ]
        for m in dict.fromkeys(materials)
    ]
    return Table("Materials, as given", columns, rows)


def _model(response: Response, units: UnitSystem) -> Table:
    structure = response.structure
    columns = [
        Column("dimensions", "Dimensions"),
        Column("nodes", "Nodes"),
        Column("elements", "Elements"),
        Column("sections", "With a section"),
        Column("ties", "Tied nodes"),
    ]
    row: list[Cell] = [
        structure.dimensions,
        len(structure.node_tags),
        len(structure.element_tags),
        len(structure.sections),
        len(structure.ties),
    ]
    masses = response.modes.free_mass[: structure.dimensions].tolist() if response.modes else []
    for axis, mass in zip("xyz", masses, strict=False):
        column, scale = mass_column(f"mass_{axis}", f"along {axis}", units)
        columns, row = [*columns, column], [*row, scale * mass]
    return Table("Model", columns, [row])
