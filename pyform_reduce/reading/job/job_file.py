"""A job file's TOML as the arguments of `Job`."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

from ...errors import InputError
from ..fault import brief, did_you_mean
from ..files import MATHEMATICA_SUFFIXES
from ..text.decoding import replace_look_alikes
from ..text.preparation import is_mathematica
from .keys import KEYS

_VALUES = {key.name: key for key in KEYS if not key.is_table}
_TABLES = [key.name for key in KEYS if key.is_table]
_SYNONYMS = {synonym: key.name for key in KEYS for synonym in key.synonyms}
_BARE_KEY = re.compile(r"^([ \t]*+)([\w(][^\n=\"'#]*+)=", re.MULTILINE)
_STRING = re.compile(r'("""(?:[^"\\]++|\\.|"(?!""))*"""|\'\'\'.*?\'\'\')', re.DOTALL)


def job_fields(text: str, file: str) -> dict[str, Any]:
    """The arguments of `Job`. Raises InputError for bad TOML, and for a key that is unknown or in the wrong place."""
    fields = _toml_table(text, file)
    for key in fields:
        _check_known(key, file)
    for table in _TABLES:
        if isinstance(fields.get(table), dict):
            fields[table] = _flat_table(fields[table], table, file)
    if "vectors" in fields and not _uses_feyncalc(fields):
        fields.setdefault("indices", ())
    return fields


def _check_known(key: str, file: str) -> None:
    known = [*_VALUES, *_TABLES]
    if key not in known:
        hint = f"; did you mean {_SYNONYMS[key]}?" if key in _SYNONYMS else did_you_mean(key, known)
        raise InputError(f"{file}: unknown key {brief(key)}{hint or '; the keys are ' + ', '.join(known)}")


def _flat_table(table: Mapping[str, Any], name: str, file: str) -> dict[str, Any]:
    entries = list(_dotted_items(table))
    flat = dict(entries)
    if len(flat) < len(entries):
        raise InputError(f"{file}: a key stands twice under [{name}], once with quotes and once without")
    for key, value in entries:
        if key in _VALUES and _VALUES[key].is_stray(value):
            raise InputError(f"{file}: {key} stands under [{name}]; move it above the first [table]")
    return flat


def _uses_feyncalc(fields: Mapping[str, Any]) -> bool:
    """Its heads tell vectors from indices. In FORM's notation, a job that lists its vectors lists its indices too."""
    amplitudes, files = fields.get("amplitudes"), fields.get("files")
    texts = amplitudes.values() if isinstance(amplitudes, dict) else ()
    paths = files if isinstance(files, list) else [files]
    has_mathematica_file = any(str(path).lower().endswith(MATHEMATICA_SUFFIXES) for path in paths)
    return has_mathematica_file or any(is_mathematica(str(text)) for text in texts)


def _toml_table(text: str, file: str) -> dict[str, Any]:
    """TOML with exact decimals, and with what people paste and type into it: look-alike signs, and keys such as k^2."""
    try:
        try:
            return tomllib.loads(text, parse_float=_decimal)
        except tomllib.TOMLDecodeError:
            return tomllib.loads(_repaired(text), parse_float=_decimal)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{file}: {_explained(str(error), text)}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{file}: a list is nested too deeply, or a number is too long to go without quotes") from None


def _repaired(text: str) -> str:
    """With plain signs, quotes around every key, and the backslash of Mathematica's named letters doubled."""
    parts = _STRING.split(
        replace_look_alikes(text)
    )  # every second part is a string of several lines, and stays as it is
    parts[::2] = [_BARE_KEY.sub(lambda key: f'{key[1]}"{key[2].strip()}"=', part) for part in parts[::2]]
    return re.sub(r"\\\\|\\(?=\[[A-Z])", r"\\\\", "".join(parts))


def _dotted_items(table: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """TOML reads the unquoted key `k1.k2` as a table k1 with a key k2."""
    for key, value in table.items():
        if isinstance(value, dict) and value:
            yield from ((f"{key}.{inner}", item) for inner, item in value.items())
        else:
            yield key, value


def _decimal(text: str) -> Any:
    """A decimal stays text, so that it is read exactly."""
    return float(text) if text.lstrip("+-") in ("inf", "nan") else text.replace("_", "")


def _explained(error: str, text: str) -> str:
    """TOML's error with its line, and with advice for the usual causes."""
    lines = text.rstrip("\n").split("\n")
    error = error.replace("end of document)", f"line {len(lines)}, column {len(lines[-1]) + 1})")
    place = re.search(r" \(at line ([0-9]+), column ([0-9]+)\)", error)
    if not place:
        return f"not valid TOML: {error}"
    line = lines[min(int(place[1]), len(lines)) - 1].strip()
    cause = error[: place.start()]
    if cause.startswith(("Invalid value", "Expected newline")):
        cause += '; expressions and names go in quotes, as "m^2"'
    elif cause.startswith("Illegal character '\\n'"):
        cause = 'the closing quote is missing; text over several lines goes between """ and """'
    elif cause.startswith("Cannot overwrite"):
        cause = "this key is given twice"
    elif cause.startswith("Unescaped"):
        cause += "; write paths with /, or between single quotes"
    return f"line {place[1]}, column {place[2]}: not valid TOML: {cause}\n    {brief(line)}"
