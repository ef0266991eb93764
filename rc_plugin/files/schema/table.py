"""What all tables of a project file share."""

import inspect
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationInfo,
    model_validator,
)

from rc_plugin.errors import InputError, folded, located, suggestion

_Item = TypeVar("_Item")
_Made = TypeVar("_Made")


class Table(BaseModel):
    """A table that refuses unknown keys, with a suggestion."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _with_known_keys(cls, data: Any) -> Any:
        return spelt_as(data, cls.model_fields) if isinstance(data, dict) else data

    def given(self, *without: str) -> dict[str, Any]:
        """The keys that the file sets, with their values."""
        return {key: value for key, value in self if key in self.model_fields_set - set(without)}


def spelt_as(data: Mapping[str, Any], known: Collection[str]) -> dict[str, Any]:
    """A table under its known keys, which it may write in other letter case or with hyphens."""
    by_folded = {name.casefold(): name for name in known}
    renamed: dict[str, Any] = {}
    for key, value in data.items():
        name = key if key in known else by_folded.get(plain_key(key))
        if name is None:
            raise InputError(f"unknown key. {suggestion(key, known)}", key)
        if name in renamed:
            raise InputError("is given twice.", key)
        renamed[name] = value
    return renamed


def plain_key(key: str) -> str:
    """As the schema spells it."""
    return re.sub(r"[-\s]+", "_", key.strip()).casefold()


def call_with(make: Callable[..., _Made], options: Mapping[str, Any], what: str) -> _Made:
    """Call a constructor with a table's keys, naming any that it lacks or does not take."""
    parameters = inspect.signature(make).parameters
    for key in options:
        if key not in parameters:
            raise InputError(f"does not apply to {what}, which takes {', '.join(parameters)}.", key)
    for name, parameter in parameters.items():
        if parameter.default is parameter.empty and name not in options:
            raise InputError(f"is missing: {what} needs it.", name)
    return make(**options)


def made(table: Any, place: str) -> Any:
    """What an inner table describes, if it is given."""
    with located(place):
        return None if table is None else table.make()


def made_each(tables: Iterable[_Item], place: str, make: Callable[[_Item], Any]) -> list[Any]:
    made = []
    for index, table in enumerate(tables):
        with located(f"{place}[{index + 1}]"):
            made.append(make(table))
    return made


def look_up(name: str, known: Mapping[str, _Made], what: str, place: str) -> _Made:
    """A thing that the file defines, by its name in any letter case and spacing."""
    if name in known:
        return known[name]
    alike = [key for key in known if folded(key) == folded(name)]
    if len(alike) != 1:
        raise InputError(f'there is no {what} "{name}". {suggestion(name, known)}', place)
    return known[alike[0]]


def listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


class _SingleAllowed:
    """Tells editors what `listed` accepts."""

    @classmethod
    def __get_pydantic_json_schema__(cls, core: Any, handler: Any) -> dict[str, Any]:
        several = handler(core)
        return {"anyOf": [several, several.get("items", {})]}


def _beside_project(path: Path, info: ValidationInfo) -> Path:
    # A project written on Windows must open elsewhere too.
    return (info.context or {}).get("folder", Path()) / str(path).replace("\\", "/")


# A list, of which a single entry may be written without brackets.
OneOrMore = Annotated[list[_Made], BeforeValidator(listed), _SingleAllowed]
# A file named relative to the project file.
ProjectPath = Annotated[Path, AfterValidator(_beside_project)]
