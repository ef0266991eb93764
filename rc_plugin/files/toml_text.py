"""TOML text, with the slips that people make in it named."""

import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rc_plugin.errors import InputError
from rc_plugin.files.text import read_text

# An open quote runs to the end of its line or file, so that nothing is scanned twice.
_QUOTED_OR_COMMENT = re.compile(
    r'"""(?:[^\\]|\\.)*?(?:"{3,5}|\\?\Z)|"(?:[^"\\\n]|\\[^\n])*"?'
    r"|'''.*?(?:'{3,5}|\Z)|'[^'\n]*'?|#[^\n]*",
    re.DOTALL,
)
_MOST_KEY_PARTS = 32
_WHOLE_NUMBER_LIST = re.compile(r"\[[-+\d,\s]*\]")
_SLIPS = (
    (r"[“”„‘’]", 'Use straight quotes (") instead of typographic ones.'),
    (r"=\s*[-+]?\d+,\d", 'Write a bare number with a decimal point, or quote it as "0,4 m".'),
    (r"\d\s*;", "Separate the entries of a list with commas."),
    (r"=\s*[\d.]+\s*[^\d\s.,\]}]", 'Put a value with a unit in quotes, as in "400 mm".'),
    (r'"[^"]*\\', "Write a path with / between its folders."),
)


def toml_source(path: Path) -> str:
    # Text pasted from a document brings no-break spaces, which TOML refuses between tokens.
    return read_text(path).replace("\u00a0", " ")


def read_toml(path: Path) -> dict[str, Any]:
    text = toml_source(path)
    _refuse_endless_keys(text)
    try:
        data = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"is not valid TOML: {error}.{_hint(text, str(error))}") from None
    except (RecursionError, ValueError):
        raise InputError("is nested too deeply, or holds an endless number.") from None
    _refuse_decimal_commas(text)
    return data


def texts_in(data: Any) -> Iterator[str]:
    """Every text among the values of parsed TOML, however deep."""
    if isinstance(data, str):
        yield data
    elif isinstance(data, dict | list):
        for item in data.values() if isinstance(data, dict) else data:
            yield from texts_in(item)


def _refuse_endless_keys(text: str) -> None:
    """The parser's memory grows with the square of the parts of a dotted key."""
    for number, line in enumerate(_without_text(text).split("\n"), start=1):
        if any(piece.count(".") >= _MOST_KEY_PARTS for piece in re.split(r"[=,\[\]{}]", line)):
            cause = f"has a dotted key of more than {_MOST_KEY_PARTS} parts, which no table has."
            raise InputError(cause, f"line {number}")


def _without_text(text: str) -> str:
    return _QUOTED_OR_COMMENT.sub(lambda found: '""' + "\n" * found[0].count("\n"), text)


def _hint(text: str, message: str) -> str:
    where = re.search(r"line (\d+)", message)
    line = text.split("\n")[int(where[1]) - 1 if where else -1]
    return next((f" {advice}" for slip, advice in _SLIPS if re.search(slip, line)), "")


def _refuse_decimal_commas(text: str) -> None:
    """TOML reads [4,5, 6,5] as four numbers, where its writer meant two."""
    bare = _without_text(text)
    for found in _WHOLE_NUMBER_LIST.finditer(bare):
        tight, loose = re.search(r"\d,\d", found[0]), re.search(r"\d, +[-+]?\d", found[0])
        if tight and loose and not re.search(r",\d+,\d", found[0]):
            line = bare.count("\n", 0, found.start()) + 1
            raise InputError(
                f"{' '.join(found[0].split())} may hold decimal commas. Write decimal points, "
                "or a space after every comma.",
                f"line {line}",
            )
