"""From a frame and a standard to sizes, bars and hoops that pass."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from functools import cache
from itertools import count
from typing import Any

from rc_plugin.arrays import ReadOnlyDict
from rc_plugin.checks.bending import BENDING_KIND
from rc_plugin.checks.findings import MEMBER
from rc_plugin.checks.shear import SHEAR
from rc_plugin.errors import InputError
from rc_plugin.frames.frame import Frame
from rc_plugin.frames.layout import lay_out, member_kinds
from rc_plugin.frames.structure import BEAM, COLUMN
from rc_plugin.frames.unsized import is_unsized
from rc_plugin.progress import Progress, silent
from rc_plugin.sections.bars import is_us_size
from rc_plugin.sections.section import Section
from rc_plugin.sizing.building import reasons
from rc_plugin.sizing.building.attempts import Attempt, Brief, Sizes, attempt, settle, upright
from rc_plugin.sizing.building.groups import Group, Limits, find_groups, owners_of, stacked
from rc_plugin.sizing.building.merging import with_fewer_sections
from rc_plugin.sizing.building.options import DesignOptions
from rc_plugin.sizing.building.result import BuildingDesign
from rc_plugin.sizing.building.search import Search
from rc_plugin.sizing.building.sizes import stepped, without_growing
from rc_plugin.sizing.quantities import Quantities, quantities
from rc_plugin.standards.analysis import Analysis, analyse
from rc_plugin.standards.roles import Wishes
from rc_plugin.standards.skeleton import Skeleton
from rc_plugin.standards.standard import Standard
from rc_plugin.standards.verification import FAIL, Verification, examine, require_model_and_standard

# From the designed sections by element tag: the frame that has them, and its verification.
Judge = Callable[[Mapping[int, Section]], tuple[Frame | None, Verification]]
_MOST_VERIFICATIONS = 5


def design(
    model: Any,
    standard: Standard,
    *,
    dead: Collection[Any] | None = None,
    live: Collection[Any] | None = None,
    exclude: Collection[int | str] = (),
    secondary: Collection[int | str] = (),
    slab_thickness: float | None = None,
    slab_bars: str | None = None,
    progress: Progress = silent,
    **options: Any,
) -> BuildingDesign:
    """Choose the sizes, bars and hoops that pass `verify` at the least cost that can be found.

    The sections of a frame are a start; an attached model keeps its sizes. The named options are
    those of `verify`, and the others are the keys of [design], such as `column_sides=(0.3, 0.8)`,
    `bars=["Ø16", "Ø20"]`, `steel_price=1500` and `fixed=["C1"]`.
    """
    require_model_and_standard(model, standard)
    wishes = Wishes(exclude, secondary, slab_thickness, slab_bars)
    return Designer(model, standard, options, wishes, (dead, live), progress).run()


class Designer:
    """`is_us` makes the defaults American where the model has no bars to tell by."""

    def __init__(
        self,
        model: Any,
        standard: Standard,
        given: dict[str, Any],
        wishes: Wishes,
        loads: tuple[Any, Any],
        progress: Progress,
        *,
        is_us: bool | None = None,
        follows: Mapping[int, int] | None = None,
    ) -> None:
        self.standard, self.wishes, self.loads, self.progress = standard, wishes, loads, progress
        self.frame: Frame | None = model if isinstance(model, Frame) else model.frame
        if self.frame is None:
            progress("Analysing the model")
            self.attached = analyse(model, standard, wishes, *loads, silent)
            sections = list(self.attached.skeleton.structure.sections.values())
        else:
            sections = [m.section for m in self.frame.members.values() if m.section]
        if bar := next((bar for section in sections for bar in section.bars), None):
            is_us = is_us_size(bar.diameter)
        is_us = standard.code == "ASCE7" if is_us is None else is_us
        self.options = DesignOptions.of(given, is_us=is_us)
        self.unsized = set[int]()
        if self.frame is None:
            skeleton = self.attached.skeleton
            limits = Limits(keep_size=skeleton.structure.sections.keys())
        else:
            self.unsized = {t for t, m in self.frame.members.items() if is_unsized(m.section)}
            self.frame = _with_stand_ins(self.frame, self.options)
            structure = lay_out(self.frame)
            skeleton = Skeleton(structure, wishes.roles(structure, self.frame))
            stiff = [tag for tag, member in self.frame.members.items() if member.stiffness]
            limits = Limits(stiff, follows or {})
        groups = find_groups(skeleton, standard.rules, self.options, limits)
        pairs = list(stacked(skeleton, groups))
        self.brief = Brief(standard, self.options, groups, pairs, self.analysis_with)
        free = {tag for group in self.brief.free for tag in group.turns}
        self.kept_names = {s.name for t, s in skeleton.structure.sections.items() if t not in free}
        if not free:
            raise InputError("no member is left whose concrete section could be designed.")

    def run(self, judge: Judge | None = None, taken: Collection[str] = ()) -> BuildingDesign:
        """`taken` are names that no new section may have."""
        brief, progress = self.brief, self.progress
        taken = {*taken, *self.kept_names}
        search = Search(brief, progress)
        final = search.run(self._start())
        for_the_box = None
        if not final.failures:
            final = self._polished(final)
            if boxed := self._on_the_box(final):
                if boxed.merit < final.merit:  # the box holds the envelope, so this passes too
                    final = self._polished(boxed)
                for_the_box = max(boxed.cost - final.cost, 0.0)
            final = with_fewer_sections(brief, final)
        for done in range(1, _MOST_VERIFICATIONS + 1):
            progress("Verifying the design")
            by_group = _named(brief, final, taken)
            sections = {t: s for g in brief.free for t, s in g.placed(by_group[g]).items()}
            frame, result = (judge or self._judge(final))(sections)
            if (
                final.failures
                or done == _MOST_VERIFICATIONS
                or not _widen_margins(brief, final, result)
            ):
                break
            tried = final.choices
            final = settle(brief, result._analysis, tried, final.constraints, 0)
            if final.failures:
                search = Search(brief, progress)
                search.follow(search.attempt(final.sizes, final), 2, until_it_holds=True)
                final = search.best
            if final.choices == tried:
                break
        structure = result.response.structure
        amounts = quantities(structure, result._building.first.critical_lengths)
        cost = _priced(amounts, self.options)
        return BuildingDesign(
            frame=frame,
            sections=ReadOnlyDict({**structure.sections, **sections}),
            verification=result,
            quantities=amounts,
            cost=cost,
            box_cost=None if for_the_box is None or result.status == FAIL else cost + for_the_box,
            groups=reasons.described(brief, final, by_group, result),
            blocked=tuple(reasons.blocking(brief, final, result)),
            options=self.options,
            assumptions=tuple(self._assumptions()),
        )

    def analysis_with(self, sections: Mapping[int, Section]) -> Analysis:
        if self.frame is None:
            return self.attached
        frame = _with_sections(self.frame, sections)
        return analyse(frame, self.standard, self.wishes, *self.loads, silent)

    def _judge(self, final: Attempt) -> Judge:
        """Bars change no force, so the last analysis is that of the designed frame."""

        def judge(sections: Mapping[int, Section]) -> tuple[Frame | None, Verification]:
            result = examine(final.analysis.with_sections(sections), self.standard)
            return self.frame and _with_sections(self.frame, sections), result

        return judge

    def _start(self) -> Sizes:
        sizes, top = {}, max(group.storeys[-1] for group in self.brief.groups)
        for group in self.brief.free:
            assert group.family is not None
            size = group.family.given_size
            if not self.unsized.isdisjoint(group.turns):
                depth = group.family.least_height * self.options.span_to_depth / 11
                side = 0.36 + 0.025 * (top - group.storeys[0])
                size = (depth / 2, depth) if group.kind == BEAM else (side, side)
            sizes[group] = stepped(group, size, (0, 0))
        return without_growing(self.brief, sizes, by_shrinking=False)

    def _polished(self, rough: Attempt) -> Attempt:
        """Bars that were added while others still changed may now be more than is needed."""
        again = attempt(self.brief, rough.sizes, rough)
        return min(rough, again, key=lambda own: own.merit)

    def _on_the_box(self, final: Attempt) -> Attempt | None:
        """From the same sizes, which grow only where they must."""
        search = Search(self.brief, self.progress, boxed=True)
        search.follow(search.attempt(final.sizes, final), 2, until_it_holds=True)
        return None if search.best.failures else search.best

    def _assumptions(self) -> Iterator[str]:
        options = self.options
        yield (
            f"The cost is {options.concrete_price:g} for each m³ of concrete and "
            f"{options.steel_price:g} for each tonne of steel, over the members' lengths, without "
            "slabs, laps, anchorage and hooks. It is the least that was found, not a proven least."
        )
        yield (
            "The bars at a beam's supports reach a quarter of its clear span from each face, and "
            "need their anchorage and the shift of the moment diagram beyond that."
        )
        if self.unsized:
            concrete, steel = options.materials
            yield f"Members without a section are of {concrete.name} and {steel.name}."


def _with_stand_ins(frame: Frame, options: DesignOptions) -> Frame:
    """Unsized members get a real section, so that the frame's anatomy can be read."""
    concrete, steel = options.materials

    @cache
    def stand_in(kind: str) -> Section:
        size = (0.4, 0.4) if kind == COLUMN else (0.3, 0.5)
        bars = {"top": "3Ø20", "bottom": "3Ø20", "hoops": "Ø10@100"}
        return Section.rectangle(*size, concrete=concrete, steel=steel, cover=0.03, **bars)  # type: ignore[arg-type]

    pairs = zip(frame.members.items(), member_kinds(frame), strict=True)
    return _with_sections(frame, {t: stand_in(k) for (t, m), k in pairs if is_unsized(m.section)})


def _with_sections(frame: Frame, sections: Mapping[int, Section]) -> Frame:
    changed = {tag: replace(frame.members[tag], section=own) for tag, own in sections.items()}
    return replace(frame, members={**frame.members, **changed})


def _named(brief: Brief, final: Attempt, taken: Collection[str]) -> dict[Group, Section]:
    """Upright, as "C1", "W1" and "B1" from the bottom up; equal ones share a name."""
    used, names = {name.casefold() for name in taken}, dict[tuple, str]()
    found = {}
    for group in brief.groups:
        found[group] = section = upright(group, final.choices)
        if group.family:
            if (group.kind, section) not in names:
                each = (f"{group.kind[0].upper()}{number}" for number in count(1))
                names[group.kind, section] = next(n for n in each if n.casefold() not in used)
                used.add(names[group.kind, section].casefold())
            found[group] = section.named(names[group.kind, section])
    return found


def _widen_margins(brief: Brief, final: Attempt, result: Verification) -> bool:
    """For what the full checks find beyond the quick ones. Says whether anything fails."""
    owners = owners_of(brief.free)
    missed: dict[tuple[Group, str], float] = {}
    for finding in (own for own in result.findings if not own.holds):
        group = owners.get(finding.place.number) if finding.place.noun == MEMBER else None
        if group and finding.kind in (BENDING_KIND, SHEAR):
            missed[group, finding.kind] = max(missed.get((group, finding.kind), 1.0), finding.ratio)
    for key, ratio in missed.items():
        seen = min(max(final.strengths.get(key, 1.0), 0.1), 1.0)
        brief.margins[key] = brief.margins.get(key, 1.0) * 1.003 * min(ratio, 10.0) / seen
    return not all(finding.holds for finding in result.findings)


def _priced(amounts: Quantities, options: DesignOptions) -> float:
    steel = amounts.bars + amounts.hoops + amounts.profiles
    return options.concrete_price * amounts.concrete + options.steel_price * steel
