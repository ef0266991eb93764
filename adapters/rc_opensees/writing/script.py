"""A list of OpenSees commands, to run or to write out."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from rc_plugin.arrays import Floats

_PLAIN = frozenset((int, float, str))


class Script:
    """Commands with plain Python arguments, since OpenSees refuses numpy's numbers."""

    def __init__(self) -> None:
        self.commands: list[tuple[str, tuple[Any, ...]]] = []
        self._tags: defaultdict[str, Iterator[int]] = defaultdict(lambda: itertools.count(1))
        self._defined: dict[tuple[Any, ...], int] = {}

    def add(self, command: str, *arguments: Any) -> None:
        if not _PLAIN.issuperset(map(type, arguments)):
            arguments = tuple(a.item() if isinstance(a, np.generic) else a for a in arguments)
        self.commands.append((command, arguments))

    def add_spring(
        self, tag: int, nodes: Sequence[int], materials: Mapping[int, int], x: Floats, y: Floats
    ) -> None:
        """A zeroLength element with these axes. `materials` go by direction, counted from one."""
        acting = "-mat", *materials.values(), "-dir", *materials
        self.add("element", "zeroLength", tag, *nodes, *acting, "-orient", *x, *y)

    def draw_tags_from(self, command: str, tags: Iterator[int]) -> None:
        self._tags[command] = tags

    def new_tag(self, command: str) -> int:
        return next(self._tags[command])

    def define(self, command: str, kind: str, *arguments: Any) -> int:
        """The tag of a material, transformation or the like, which is defined only once."""
        key = (command, kind, *arguments)
        if key not in self._defined:
            self._defined[key] = self.new_tag(command)
            self.add(command, kind, self._defined[key], *arguments)
        return self._defined[key]

    def run(self, ops: Any) -> None:
        for command, arguments in self.commands:
            getattr(ops, command)(*arguments)
