"""What the user says of single members: left out, secondary, or carrying a slab."""

from collections.abc import Iterable, Iterator, Mapping
from fnmatch import fnmatchcase
from typing import Any, NamedTuple

from rc_plugin.errors import InputError, suggestion
from rc_plugin.frames.flanges import Flange, flanges_between_beams, flanges_of
from rc_plugin.frames.frame import Frame
from rc_plugin.frames.panels import slab_bars, slab_thickness
from rc_plugin.frames.structure import Structure


class Roles(NamedTuple):
    """By element tag, each of which stands for its whole member."""

    excluded: frozenset[int]
    secondary: frozenset[int]
    flanges: Mapping[int, Flange]


class Wishes(NamedTuple):
    """The same as `verify` takes it."""

    exclude: Any = ()
    secondary: Any = ()
    slab_thickness: Any = None
    slab_bars: Any = None

    def roles(self, structure: Structure, frame: Frame | None) -> Roles:
        excluded = tags_of(structure, self.exclude, "exclude")
        secondary = tags_of(structure, self.secondary, "secondary")
        flanges = flanges_of(frame) if frame else {}
        thickness = slab_thickness(self.slab_thickness, "slab_thickness")
        bars = slab_bars(self.slab_bars, thickness, "slab_bars")
        if thickness:
            slab = Flange(thickness, bars, (), assumed=self.slab_bars is None)
            flanges = {**flanges_between_beams(structure, slab), **flanges}
        return Roles(excluded, secondary - excluded, flanges)


def tags_of(structure: Structure, given: Any, place: str) -> frozenset[int]:
    """From tags, names, and patterns of names such as "B3 *"."""
    known = {*structure.element_tags.tolist(), *(part.tag for part in structure.foreign)}
    found = set()
    for key in _flat(given):
        if isinstance(key, str):
            own = {
                tag
                for tag, name in structure.names.items()
                if key == name or fnmatchcase(name, key)
            }
            hint = suggestion(key, structure.names.values())
        else:
            own, hint = known & {key}, ""
        if not own:
            raise InputError(f"there is no member {key!r}. {hint}".strip(), place)
        found |= own
    return frozenset(found)


def _flat(given: Any) -> Iterator[Any]:
    """As `attach` takes tags: alone, or in ranges and lists."""
    if isinstance(given, Iterable) and not isinstance(given, str):
        yield from (key for own in given for key in _flat(own))
    elif given is not None:
        yield given
