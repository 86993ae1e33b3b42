"""The keys of a job, each declared once: how its value is read, and its option on the command line.

`Job`, the job file and the commands all go by KEYS. A new key takes an entry here, and a typed parameter and attribute
of `Job`. If it bears on amplitudes, `state.resolve_job` hands it on to the declarations.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, Literal

from ...core.schemes import DEFAULT_SCHEME, SCHEMES
from ...errors import InputError
from ..fault import brief, reporting_faults
from ..files import AMPLITUDE_SUFFIXES
from . import fields

_MEASURES = ("loop", "plain", "physical")


@dataclass(frozen=True)
class KeyOption:
    """How a key is given beside `-e` or a file of amplitudes."""

    flag: str
    help: str
    metavar: str | None = None
    action: Literal["store", "store_true", "append"] = "store"
    type: Callable[[str], object] | None = None
    example: str = ""  # of an entry of a table


@dataclass(frozen=True)
class JobKey:
    """One key. In a table, `read` takes each value and `read_name` each name; both raise Fault."""

    name: str
    read: Callable[[Any], Any]
    option: KeyOption | None = None
    read_name: Callable[[Any], str] | None = None
    synonyms: tuple[str, ...] = ()  # what people write instead, for the message about an unknown key
    # TOML puts a key that follows a [table] into that table. Is an entry with this name and value such a stray key?
    is_stray: Callable[[object], bool] = lambda value: isinstance(value, list | bool)

    @property
    def is_table(self) -> bool:
        """Whether a job file has it as `[name]`."""
        return self.read_name is not None


def _always(value: object) -> bool:
    return True


KEYS = (
    JobKey("amplitudes", fields.text_of, read_name=fields.amplitude_name, synonyms=("diagrams",)),
    JobKey("loop", fields.loop_of, KeyOption("--loop", "the loop momentum (default: q)", "NAME"), is_stray=_always),
    JobKey(
        "vectors",
        fields.optional_names_of,
        KeyOption("--vectors", "the other vectors (default: inferred)", "A,B"),
        synonyms=("momenta",),
    ),
    JobKey(
        "indices", fields.optional_names_of, KeyOption("--indices", "the Lorentz indices (default: inferred)", "A,B")
    ),
    JobKey(
        "traces",
        fields.lines_of,
        KeyOption("--trace", "a spin line to trace; repeatable", "LINE", "append", int),
        is_stray=lambda value: isinstance(value, list | bool) or str(value).strip().isdigit(),
    ),
    JobKey(
        "substitutions",
        fields.expression_of,
        KeyOption(
            "--substitution",
            "what replaces a symbol or vector; repeatable",
            "NAME=VALUE",
            "append",
            example="k3=-k1-k2",
        ),
        read_name=fields.substitution_key,
    ),
    JobKey(
        "products",
        fields.expression_of,
        KeyOption("--product", "a product of vectors; repeatable", "A.B=VALUE", "append", example="p.p=s"),
        read_name=fields.expression_of,
        synonyms=("kinematics",),
    ),
    JobKey(
        "propagators",
        lambda value: fields.choice_of(value, "mass", "mass^2"),
        KeyOption(
            "--propagator",
            "your propagator, with mass or mass^2; repeatable",
            "NAME=MASS",
            "append",
            example="Den=mass",
        ),
        read_name=fields.function_name,
    ),
    JobKey(
        "files",
        lambda value: fields.patterns_of(value, ""),
        synonyms=("include",),
        is_stray=lambda value: isinstance(value, list | bool) or str(value).lower().endswith(AMPLITUDE_SUFFIXES),
    ),
    JobKey(
        "gamma5",
        lambda value: fields.choice_of(value, *SCHEMES),
        KeyOption("--gamma5", f"{', '.join(SCHEMES)} (default: {DEFAULT_SCHEME})", "SCHEME"),
        is_stray=_always,
    ),
    JobKey(
        "d_dimensional",
        fields.flag_of,
        KeyOption("--d-dimensional", "the vectors are d-dimensional", action="store_true"),
    ),
    JobKey(
        "loop_free",
        lambda value: fields.optional_choice_of(value, "keep", "zero"),
        KeyOption("--loop-free", "what a term with no loop is, beside terms with one", "keep|zero"),
        is_stray=_always,
    ),
    JobKey(
        "measure",
        lambda value: fields.optional_choice_of(value, *_MEASURES),
        KeyOption("--measure", "loop: d^dq/(i pi^(d/2)) (default); plain: d^dq; physical: d^dq/(2 pi)^d", "M"),
        is_stray=lambda value: isinstance(value, list | bool) or str(value).strip().lower() in _MEASURES,
    ),
    JobKey(
        "promote",
        fields.flag_of,
        KeyOption("--promote", "read FeynCalc's four-dimensional heads as d-dimensional", action="store_true"),
    ),
    JobKey(
        "colour",
        fields.colour_of,
        KeyOption("--colour", "do the algebra of SU(N), for a symbol or an integer", "N"),
        synonyms=("color",),
        is_stray=lambda value: isinstance(value, list | bool | int) or value in ("N", "Nc", "NC", "SUNN"),
    ),
    JobKey(
        "colour_names",
        fields.colour_head,
        KeyOption("--colour-name", "your name for a colour tensor; repeatable", "NAME=HEAD", "append", example="T=T_"),
        read_name=fields.name_of,
        synonyms=("color_names",),
    ),
    JobKey(
        "polarisations",
        fields.names_of,
        KeyOption("--polarisations", "the vectors whose products become structures", "A,B"),
        synonyms=("polarizations",),
    ),
    JobKey(
        "basis",
        fields.text_of,
        KeyOption(
            "--basis", "a structure to write the result on; repeatable", "NAME=TEXT", "append", example="G=d_(mu,nu)"
        ),
        read_name=fields.name_of,
    ),
)


def read_keys(given: Mapping[str, object], prefix: str) -> dict[str, Any]:
    """The value of every key in its one form. Raises InputError, with `prefix` at the start of the message."""
    values = {}
    for key in KEYS:
        with reporting_faults(prefix + key.name):
            if key.read_name is None:
                values[key.name] = key.read(given[key.name])
            else:
                values[key.name] = _read_table(key, key.read_name, fields.table_of(given[key.name]), prefix)
    return values


def _read_table(
    key: JobKey, read_name: Callable[[Any], str], entries: Mapping[Any, Any], prefix: str
) -> Mapping[str, Any]:
    table = {}
    for written, value in entries.items():
        name = read_name(written)
        with reporting_faults(f"{prefix}{key.name.removesuffix('s')} {brief(written)}"):
            table[name] = key.read(value)
    if len(table) < len(entries):
        raise InputError(f"{prefix}{key.name}: two keys are the same once they are written plainly")
    return MappingProxyType(table)
