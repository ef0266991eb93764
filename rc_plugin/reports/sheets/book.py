"""Which sheets there are, what heads each, and which of them a reader asks for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from rc_plugin.capacity.rules import Rules
from rc_plugin.checks.findings import (
    JOINT,
    MEMBER,
    Finding,
    Omission,
    Place,
    by_kind,
    by_place,
    governing,
    worst,
)
from rc_plugin.errors import InputError, folded, suggestion
from rc_plugin.frames.anatomy.anatomy import anatomy_of
from rc_plugin.frames.structure import Structure
from rc_plugin.reports.sheets.lines import Line, Writer
from rc_plugin.reports.summary import Summary
from rc_plugin.sections.bars import counted, size_name
from rc_plugin.sections.section import Section, written_bars
from rc_plugin.sections.wall_layout import wall_layout
from rc_plugin.sizing import bar_choices
from rc_plugin.tables.columns import section_name
from rc_plugin.tables.sections import bars_text, hoops_text, materials_text
from rc_plugin.tables.table import UTILISATION_STYLE, format_cell
from rc_plugin.terms import Step
from rc_plugin.unit_systems import LENGTH, STRESS
from rc_plugin.wording import listing, tag_ranges

_STRENGTHS = ("fcd", "fyd", "fywd")
_MOST_SECTIONS = 4


@dataclass(frozen=True, eq=False)
class Sheet:
    """All the findings of one member, joint, wall or storey."""

    findings: Sequence[Finding]
    structure: Structure | None
    writer: Writer
    omissions: Sequence[Omission] = ()  # of the whole result, each about some elements

    @cached_property
    def governing(self) -> Finding:
        return governing(self.findings)

    @cached_property
    def name(self) -> str:
        """Without a direction or an end that only some of its findings have."""
        top = self.governing
        if self.structure and self.is_member and self.noun != MEMBER and top.tag in self.tags:
            return self.structure.name(top.tag)
        return top.name.removesuffix(f" {top.rule}") if top.tag is None else top.name

    @property
    def noun(self) -> str:
        return self.governing.place.noun

    @cached_property
    def tags(self) -> tuple[int, ...]:
        """Of its elements, or of those that a joint or a storey has."""
        return tuple(dict.fromkeys(tag for own in self.findings for tag in own.place.elements))

    @property
    def is_member(self) -> bool:
        return any(finding.place.is_member for finding in self.findings)

    @property
    def kind(self) -> str:
        if self.structure and self.tags and self.is_member:
            return self.structure.kinds[self.structure.element_index(self.tags[0])]
        return self.noun

    @property
    def outcome(self) -> str:
        top = self.governing
        ratio = format_cell(top.ratio, UTILISATION_STYLE)
        return f"{'holds' if top.holds else 'FAILS'}: ratio {ratio} in {top.label}"

    @cached_property
    def sections(self) -> list[Section]:
        """As they were given, which the zones in the findings are not."""
        found = [finding.section for finding in self.findings]
        if self.structure and self.tags and (self.is_member or self.noun == JOINT):
            found = [self.structure.sections.get(tag) for tag in self.tags]
        distinct = {(own.name, own.regions, own.bars): own for own in found[::-1] if own}
        return [*distinct.values()][::-1][:_MOST_SECTIONS]

    @property
    def lines(self) -> list[Line]:
        return list(self.writer.lines(self.findings, self.name))

    @property
    def facts(self) -> list[tuple[str, str]]:
        return [(name, text) for name, text in self._facts() if text]

    def _facts(self) -> Iterator[tuple[str, str]]:
        structure, amount = self.structure, self.writer.amount
        if structure and self.tags and self.is_member:
            length = sum(structure.lengths[structure.element_index(tag)] for tag in self.tags)
            tags = f"element{'s' if self.tags[1:] else ''} {tag_ranges(self.tags, 6)}"
            yield self.kind.capitalize(), f"{tags}, {amount(float(length), LENGTH)} long"
        elif structure:
            yield "Members", listing([structure.name(tag) for tag in self.tags])
        for section in self.sections:
            size = " × ".join(amount(own, LENGTH) for own in (section.width, section.height))
            hoops = None if section.legs else hoops_text(section.hoops)
            parts = size, materials_text(section), _bars(section), hoops and f"hoops {hoops}"
            yield "Section", f"{section_name(section)}: {'; '.join(filter(None, parts))}"
            yield from self._legs(section)
        strengths = {
            self.writer.stated(Step(symbol, terms[symbol], STRESS)): None
            for terms in (finding.terms for finding in self.findings)
            for symbol in _STRENGTHS
            if symbol in terms
        }
        yield "Design strengths", "; ".join(strengths)
        top = governing([own for own in self.findings if own.case] or self.findings)
        yield "Governing combination", f"{top.case or top.situation}, in {top.label}"
        for omission in self.omissions if self.is_member else ():
            if not set(self.tags).isdisjoint(omission.tags):
                yield "Not checked", omission.reason

    def _legs(self, section: Section) -> Iterator[tuple[str, str]]:
        layout, amount = wall_layout(section) if section.legs else None, self.writer.amount
        for number, leg in enumerate(layout.legs if layout else (), start=1):
            parts = [f"{amount(leg.length, LENGTH)} × {amount(leg.thickness, LENGTH)}"]
            parts += [
                f"{way} {own.curtains}{size_name(own.diameter)}@{amount(own.spacing, LENGTH)}"
                for way, own in (("vertical", leg.vertical), ("horizontal", leg.horizontal))
                if own
            ]
            for end in filter(None, leg.boundaries):
                bars, hoops = counted(bar.diameter for bar in end.bars), hoops_text(end.hoops)
                parts.append(
                    f"end {bars} over {amount(end.length, LENGTH)}, hoops {hoops or 'none'}"
                )
            yield f"Leg {number}", "; ".join(dict.fromkeys(parts))


def sheets_of(summary: Summary) -> list[Sheet]:
    """The worst first."""
    rules = next(_held(summary.results, Rules, "rules", "standard.rules"), None)
    paths = "response.structure", "pushover.structure"
    structure = next(_held(summary.results, Structure, *paths), None)
    writer = Writer(summary.units, rules.symbols if rules else {})
    places: dict[tuple, list[Finding]] = {}
    for own in by_place(summary.findings):
        places.setdefault(_whole(own[0].place, structure), []).extend(own)
    left = (own for each in _held(summary.results, tuple, "omissions", "gaps") for own in each)
    omissions = [own for own in dict.fromkeys(left) if isinstance(own, Omission) and own.tags]
    sheets = [Sheet(own, structure, writer, omissions) for own in places.values()]
    return sorted(sheets, key=lambda sheet: (sheet.governing.holds, -sheet.governing.ratio))


def worst_of_groups(sheets: Sequence[Sheet]) -> list[Sheet]:
    """Members of one kind and section are a group, and so are all joints and all storeys. The
    worst place is added in any kind of check that fails, or that none of those has."""
    groups: dict[tuple, Sheet] = {}
    for sheet in sheets:
        sections = [(own.name, own) for own in sheet.sections] if sheet.is_member else []
        groups.setdefault((sheet.kind, *sections), sheet)
    failing = by_kind(own for sheet in sheets for own in sheet.findings if not own.holds)
    tops = {id(worst(own)) for own in failing.values()}
    tops |= {id(sheet.governing) for sheet in groups.values()}
    shown = {(sheet.kind, own.kind) for sheet in groups.values() for own in sheet.findings}
    unseen: dict[tuple[str, str], list[Finding]] = {}
    for sheet in sheets:
        for kind, own in by_kind(sheet.findings).items():
            if (key := (sheet.kind, kind)) not in shown:
                unseen.setdefault(key, []).extend(own)
    tops |= {id(worst(own)) for own in unseen.values()}
    return [sheet for sheet in sheets if not tops.isdisjoint(map(id, sheet.findings))]


def find(sheets: Sequence[Sheet], wanted: str) -> Sheet:
    """By name before by tag, whatever the letter case and the spaces."""
    if not sheets:
        raise InputError("this result has no sheets.", "--explain")
    names: dict[str, Sheet] = {sheet.name: sheet for sheet in reversed(sheets)}
    tags: dict[str, Sheet] = {}
    for sheet in sheets:
        own = [finding.name for finding in sheet.findings]
        if sheet.is_member:
            own += [sheet.structure.name(tag) for tag in sheet.tags] if sheet.structure else []
            tags |= {str(tag): sheet for tag in sheet.tags or [sheet.governing.tag]}
        elif sheet.governing.tag is not None:
            own.append(f"{sheet.noun} {sheet.governing.tag}")
        for name in own:
            names.setdefault(name, sheet)
    if wanted in names:
        return names[wanted]
    alike = {folded(name): sheet for name, sheet in (tags | names).items()}
    if found := alike.get(folded(wanted)):
        return found
    structure = sheets[0].structure
    elements = structure.element_tags.tolist() if structure else []
    if structure and any(wanted in (str(tag), structure.name(tag)) for tag in elements):
        raise InputError(f'"{wanted}" was not checked, so it has no sheet.', "--explain")
    hint = suggestion(wanted, names)
    if wanted.isdigit() and tags:
        hint = f"The members' tags are {tag_ranges(map(int, tags), 6)}."
    raise InputError(f'there is no member, joint or storey "{wanted}". {hint}', "--explain")


@lru_cache(maxsize=256)
def _bars(section: Section) -> str:
    """Face by face where they were written so."""
    if section.is_designable and not section.legs and written_bars(section.zone()) is not None:
        return bar_choices.bars_notation(bar_choices.bar_keys(section, section))
    return bars_text(section)


def _whole(place: Place, structure: Structure | None) -> tuple[str, int]:
    """A part of a member, such as one of its ends, is on the sheet of that member."""
    if structure and place.is_member and place.noun != MEMBER and len(place.elements) == 1:
        element = structure.element_index(place.elements[0])
        return MEMBER, int(anatomy_of(structure).member_of[element])
    return place.noun, place.number


def _held(results: Sequence[Any], kind: type, *paths: str) -> Iterator[Any]:
    for result in results:
        for path in paths:
            found = result
            for name in path.split("."):
                found = getattr(found, name, None)
            if isinstance(found, kind):
                yield found
