"""A project file with designed sections in it, and all else as its writer left it."""

import math
import os
import re
from collections.abc import Mapping, MutableMapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import AoT, InlineTable

from rc_plugin.errors import folded
from rc_plugin.files.grid_sections import grid_keys
from rc_plugin.files.project import Project
from rc_plugin.files.schema.table import listed, plain_key
from rc_plugin.files.section_keys import section_keys
from rc_plugin.files.toml_text import texts_in, toml_source
from rc_plugin.frames.cuts import wall_name
from rc_plugin.frames.unsized import is_unsized
from rc_plugin.sections.section import Section

_OUR_COMMENT = "# chosen by rc-plugin design"
_TEXT_OR_COMMENT = re.compile(r'"(?:[^"\\\n]|\\.)*"|\'[^\'\n]*\'|(#.*)')
_WIDEST_LINE = 80


@dataclass(frozen=True, eq=False)
class DesignedFile:
    """`folder` is where it will stand. `materials` are keys for the sections that had none."""

    project: Project
    folder: Path
    materials: Mapping[str, str]

    @cached_property
    def source(self) -> str:
        return toml_source(self.project.path)

    @cached_property
    def lasting(self) -> set[str]:
        """The sections that stay whatever the design: they have comments, or other uses."""
        document = tomlkit.parse(self.source)
        tables, data = _get(document, "sections") or {}, document.unwrap()
        models = [own for key, own in data.items() if plain_key(key) in ("grid", "frame")]
        others = {
            k: own for k, own in data.items() if plain_key(k) not in ("grid", "frame", "design")
        }
        placed, named = ({folded(text) for text in texts_in(own)} for own in (models, others))
        return {
            name
            for name, table in tables.items()
            if folded(name) in named or folded(name) not in placed or _has_comments(name, table)
        }

    def text(self, sections: Mapping[int, Section]) -> str:
        """With these sections, by element tag."""
        document, frame = tomlkit.parse(self.source), self.project.frame
        self._move_paths(document)
        tables = _get(document, "sections") or {}
        before = {tag: m.section.name for tag, m in frame.members.items() if m.section}
        names, new = dict(before), dict[str, dict[str, Any]]()
        for tag, section in sections.items():
            degrees = round(math.degrees(section.turn)) % 360
            names[tag] = name = section.name + (f"-{degrees}" if degrees else "")
            if name not in new:
                is_open = is_unsized(frame.members[tag].section)
                old = self.materials if is_open else tables[before[tag]].unwrap()
                new[name] = section_keys(section, {plain_key(key): own for key, own in old.items()})
        if (grid := _get(document, "grid")) is not None:
            self._assign_grid(grid, names, {before[t] for t in before.keys() - sections.keys()})
        else:
            _assign_members(_get(document, "frame"), {tag: names[tag] for tag in sections})
        model = grid if grid is not None else _get(document, "frame")
        self._assign_walls(model, names)
        _rename_kept_sizes(document, {(before[tag], names[tag]) for tag in sections})
        used = {folded(text) for text in texts_in(model.unwrap())} - set(map(folded, new))
        idle = [name for name in tables if name not in self.lasting and folded(name) not in used]
        for name in idle:
            del _get(document, "sections")[name]
        if key := _key(document, "encoding"):  # the new file is in UTF-8
            del document[key]
        return _with_sections(document, new)

    def _assign_grid(self, grid: Any, names: Mapping[int, str], kept: set[str]) -> None:
        keys = grid_keys(self.project.frame, names, len(_get(grid, "storeys")))
        for key in ("columns", "beams"):
            _set(grid, key, keys[key] if len(set(keys[key])) > 1 else keys[key][0])
        for part in _get(grid, "cantilevers") or ():
            if (own := _key(part, "beams")) and folded(part[own]) not in map(folded, kept):
                del part[own]
        changes = _get(grid, "changes")
        for index, change in reversed(list(enumerate(changes or ()))):
            for own in filter(None, [_key(change, "columns"), _key(change, "beams")]):
                del change[own]
            if all(plain_key(key).endswith(("storeys", "_lines", "_bays")) for key in change):
                del changes[index]
        if isinstance(changes, AoT) and len(changes):
            for change in keys["changes"]:
                changes.append(change)
        elif changes is not None and not isinstance(changes, AoT):
            changes.extend(map(_inline, keys["changes"]))
            changes.multiline(True)
        else:
            if changes is not None:
                del grid[_key(grid, "changes")]
            if keys["changes"]:
                grid["changes"] = _inline(keys["changes"])

    def _assign_walls(self, model: Any, names: Mapping[int, str]) -> None:
        """The members of placed walls come in their order, each from the bottom up."""
        stacks: list[list[str]] = []
        head = None
        for tag, member in self.project.frame.members.items():
            if member.kind == "wall" and wall_name(member.name) != member.name:
                stacks += [[]] * (member.start != head)
                stacks[-1].append(names[tag])
                head = member.end
        walls = _get(model, "walls") or ()
        for wall, stack in zip(walls, stacks[len(stacks) - len(walls) :], strict=True):
            is_counted = _key(wall, "storeys") or len(listed(_get(wall, "section"))) == 1
            _set(wall, "section", stack[0] if is_counted and len(set(stack)) == 1 else stack)

    def _move_paths(self, table: Any) -> None:
        """Files are named from the project's own folder."""
        home = self.project.path.resolve().parent
        if isinstance(table, list):
            for own in table:
                self._move_paths(own)
        elif isinstance(table, Mapping) and home != self.folder.resolve():
            for key, own in list(table.items()):
                if plain_key(key) == "file" and isinstance(own, str):
                    path = home / own.replace("\\", "/")
                    is_near = path.anchor == self.folder.resolve().anchor
                    moved = Path(os.path.relpath(path, self.folder.resolve())) if is_near else path
                    _set(table, "file", moved.as_posix())
                else:
                    self._move_paths(own)


def _assign_members(frame: Any, names: Mapping[int, str]) -> None:
    members = _get(frame, "members")
    for key, member in members.items():
        if name := names.get(int(key)):
            if isinstance(member, list):
                member[2] = name
            else:
                _set(member, "section", name)


def _rename_kept_sizes(document: Any, renamed: set[tuple[str, str]]) -> None:
    """So that a design of the new file keeps the same sizes."""
    table = _get(document, "design") or {}
    if isinstance(given := _get(table, "keep_sizes"), list | str):
        found: list[Any] = []
        for own in listed(given):
            found += sorted(new for old, new in renamed if folded(old) == folded(own)) or [own]
        _set(table, "keep_sizes", list(dict.fromkeys(found)))


def _with_sections(document: Any, new: Mapping[str, Mapping[str, Any]]) -> str:
    ordered = sorted(new, key=lambda name: ("CWB".find(name[0]), len(name), name))
    if isinstance(tables := _get(document, "sections"), InlineTable):
        tables.update({name: _inline(new[name]) for name in ordered})
        return tomlkit.dumps(document)
    parts = [tomlkit.dumps(document).rstrip("\n")]
    for name in ordered:
        lines = [f"{key} = {_inline(value).as_string()}" for key, value in new[name].items()]
        header = f"[{_key(document, 'sections') or 'sections'}.{name}]  {_OUR_COMMENT}"
        parts.append("\n".join([header, *lines]))
    return "\n\n".join(parts) + "\n"


def _inline(value: Any, *, is_inner: bool = False) -> Any:
    if isinstance(value, dict):
        pairs = (
            f"{tomlkit.key(k)} = {_inline(v, is_inner=True).as_string()}" for k, v in value.items()
        )
        return tomlkit.value(f"{{ {', '.join(pairs)} }}")
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(_inline(own, is_inner=True) for own in value)
        return array.multiline(not is_inner and len(array.as_string()) > _WIDEST_LINE)
    return tomlkit.item(value)


def _has_comments(name: str, table: Any) -> bool:
    found = _TEXT_OR_COMMENT.findall(tomlkit.dumps({name: table}))
    found.append(getattr(getattr(table, "trivia", None), "comment", ""))
    return any(own and own.strip() != _OUR_COMMENT for own in found)


def _key(table: Mapping[str, Any], name: str) -> str:
    return next((key for key in table if plain_key(key) == name), "")


def _get(table: Mapping[str, Any], name: str) -> Any:
    return table.get(_key(table, name))


def _set(table: Any, name: str, value: Any) -> None:
    assert isinstance(table, MutableMapping)
    table[_key(table, name) or name] = value
