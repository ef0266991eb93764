"""What every analysis of a model needs from it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from rc_opensees.engine import quietly
from rc_opensees.reading.structure import Labels, read_structure
from rc_plugin.frames.frame import Frame


class InDomain(ABC):
    """A structure under gravity in OpenSees's one domain."""

    frame: Frame | None = None  # the definition of a model that we built
    _labels: Labels

    @abstractmethod
    def _activate(self, ops: Any) -> Labels:
        """Make sure that the domain holds this model in its gravity state."""

    @contextmanager
    def _read_once(self) -> Iterator[None]:
        """For several analyses in a row, between which nobody touches the domain."""
        with quietly() as ops:
            labels = self._activate(ops)
            self._labels = replace(labels, structure=read_structure(ops, labels))
        try:
            yield
        finally:
            self._labels = labels
