"""A job file's TOML as the arguments of `Job`."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

from ...errors import InputError
from ..fault import brief, did_you_mean
from ..files import MATHEMATICA_SUFFIXES
from ..text.characters import is_mathematica, plain

_VALUES = (
    "loop",
    "vectors",
    "indices",
    "traces",
    "files",
    "gamma5",
    "d_dimensional",
    "loop_free",
    "measure",
    "promote",
)
_MEASURES = [("measure", name) for name in ("loop", "plain", "physical")]
_TABLES = ("amplitudes", "substitutions", "products", "propagators")
_SYNONYMS = {"momenta": "vectors", "kinematics": "products", "diagrams": "amplitudes", "include": "files"}
_BARE_KEY = re.compile(r"^([ \t]*+)([\w(][^\n=\"'#]*+)=", re.MULTILINE)
_STRING = re.compile(r'("""(?:[^"\\]++|\\.|"(?!""))*"""|\'\'\'.*?\'\'\')', re.DOTALL)


def job_fields(text: str, file: str) -> dict[str, Any]:
    fields = _toml_table(text, file)
    for key in fields:
        if key not in _VALUES + _TABLES:
            hint = f"; did you mean {_SYNONYMS[key]}?" if key in _SYNONYMS else did_you_mean(key, _VALUES + _TABLES)
            raise InputError(
                f"{file}: unknown key {brief(key)}{hint or '; the keys are ' + ', '.join(_VALUES + _TABLES)}"
            )
    for table in _TABLES:
        if isinstance(fields.get(table), dict):
            entries = list(_dotted_items(fields[table]))
            fields[table] = dict(entries)
            if len(fields[table]) < len(entries):
                raise InputError(f"{file}: a key stands twice under [{table}], once with quotes and once without")
            for key, value in entries:
                if key in _VALUES and (
                    isinstance(value, list | bool)
                    or key in ("loop", "gamma5", "loop_free")
                    or (key, value) in _MEASURES
                ):
                    raise InputError(f"{file}: {key} stands under [{table}]; move it above the first [table]")
    return fields if "vectors" not in fields or _uses_feyncalc(fields) else {"indices": (), **fields}


def _uses_feyncalc(fields: Mapping[str, Any]) -> bool:
    """Its heads tell vectors from indices. In FORM's notation, a job that lists its vectors lists its indices too."""
    amplitudes, files = fields.get("amplitudes"), fields.get("files")
    texts = amplitudes.values() if isinstance(amplitudes, dict) else ()
    return any(is_mathematica(str(text)) for text in texts) or any(
        str(path).lower().endswith(MATHEMATICA_SUFFIXES) for path in (files if isinstance(files, list) else [files])
    )


def _toml_table(text: str, file: str) -> dict[str, Any]:
    """TOML with exact decimals, and with what people paste and type into it: look-alike signs, and keys such as k^2."""
    try:
        try:
            return tomllib.loads(text, parse_float=_decimal)
        except tomllib.TOMLDecodeError:
            parts = _STRING.split(plain(text))
            parts[::2] = [_BARE_KEY.sub(lambda key: f'{key[1]}"{key[2].strip()}"=', part) for part in parts[::2]]
            return tomllib.loads(re.sub(r"\\\\|\\(?=\[[A-Z])", r"\\\\", "".join(parts)), parse_float=_decimal)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{file}: {_explained(str(error), text)}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{file}: a list is nested too deeply, or a number is too long to go without quotes") from None


def _dotted_items(table: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """TOML reads the unquoted key `k1.k2` as a table k1 with a key k2."""
    for key, value in table.items():
        if isinstance(value, dict) and value:
            yield from ((f"{key}.{inner}", item) for inner, item in value.items())
        else:
            yield key, value


def _decimal(text: str) -> Any:
    return float(text) if text.lstrip("+-") in ("inf", "nan") else text.replace("_", "")


def _explained(error: str, text: str) -> str:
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
