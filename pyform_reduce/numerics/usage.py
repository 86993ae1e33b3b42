"""Which names a result needs from a point, and which names of a point it has no use for."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property

from ..algebra.expression import NAME
from ..algebra.rational import Rational
from ..core.layer_text import CONSTANTS, DIMENSIONS, variables
from ..core.model import Layers
from ..core.structure import WORD, Structure
from ..errors import InputError
from ..reading.fault import did_you_mean
from ..reading.job.job import Job
from ..reading.job.survey import survey
from ..reading.points.formula import is_elementary, operands
from ..reading.points.point import Point
from ..results.calls import structures_of
from ..transforms.casimirs import CASIMIRS
from ..transforms.conditions import warn
from ..transforms.relations import Relations, product, read_rational
from .kinematics import PointKinematics

SCALE = "mu2"
_LIKE_SCALE = re.compile(r"(mu|μ|scalemu)_?r?_?(2|sq)?", re.IGNORECASE)


class Usage:
    """Tells how a result uses a name, for warnings and advice.

    It sees the whole result, of which only some amplitudes may be evaluated, and its job if there is one.
    """

    def __init__(self, layers: Layers, relations: Relations, job: Job | None) -> None:
        self._layers, self._relations, self._job = layers, relations, job

    @cached_property
    def _scalars(self) -> set[str]:
        """The symbols and calls whose values the numbers of the result depend on, or are checked against."""
        header = self._layers.header
        texts = [*header.products.values(), *header.symbols, *header.symbols.values(), *header.substitutions.values()]
        names = {*variables(self._layers), *NAME.findall(" ".join(texts)), *header.calls}
        if header.casimirs:
            names |= {*CASIMIRS, *NAME.findall(header.colour)}
        spellings = self._relations.spellings
        names |= {spellings.name_of(part) for syntax in spellings.computed.values() for part in operands(syntax)}
        return names - {*header.vectors, *header.substitutions}

    @cached_property
    def _structures(self) -> list[Structure]:
        return structures_of(self._layers)

    @cached_property
    def _in_structures(self) -> set[str]:
        """The names in the arguments of spinors and functions."""
        arguments = (factor.arguments for structure in self._structures for factor in structure.calls)
        names = {name for texts in arguments for text in texts for name in WORD.findall(text)}
        return names - {*self._layers.header.indices, *self._layers.header.vectors}

    def _calls(self, elementary: bool) -> set[str]:
        """The calls in structures, and with `elementary` also what roots and logarithms there are functions of."""
        spellings = self._relations.spellings
        calls = [syntax for structure in self._structures for syntax in spellings.functions(structure).values()]
        inner = [part for syntax in calls if elementary and is_elementary(syntax) for part in operands(syntax)]
        return {spellings.name_of(syntax) for syntax in (*calls, *inner)}

    @cached_property
    def in_job(self) -> set[str]:
        """The names in the job's text that can be symbols. Some may have cancelled in the result."""
        if not self._job:
            return set()
        return set(survey(self._job).names) - {self._job.loop, *self._job.vectors, *self._job.indices}

    def has_symbol(self, name: str) -> bool:
        """Whether the name occurs anywhere in the result or in its job."""
        return name in self._scalars or name in self._in_structures or name in self.in_job

    def warn_of_unused(self, point: Point, elementary: bool, in_scale: Collection[str]) -> None:
        """Warns of each value of the point that has no effect. `in_scale` are the names that the option mu2 uses.

        A file may serve many jobs, so there only a name that seems meant for the scale or the dimension counts.
        """
        for key in (*point.values, *point.vectors):
            is_special = key in ("D", "Epsilon", "pi_") or _LIKE_SCALE.fullmatch(key)
            if key not in {*point.auxiliary, *in_scale} and (is_special or key not in point.shared):
                cause = self._why_unused(self._relations.spellings.plain(key), key in point.vectors, elementary)
                if cause:
                    warn(f"the value of {key} is not used: {self._relations.spellings.shown(cause)}")

    def _why_unused(self, name: str, is_vector: bool, elementary: bool) -> str | None:
        """The cause for a warning, or None if the name is used or has merely cancelled."""
        header = self._layers.header
        if is_vector or "." in name:
            vectors = [*header.vectors, *header.substitutions]
            unknown = [vector for vector in name.split(".") if vector not in vectors]
            return f"the result has no vector {unknown[0]}{did_you_mean(unknown[0], vectors)}" if unknown else None
        if name == "pi_":
            return "it is the number 3.14159..."
        if name == SCALE and not self.has_symbol(SCALE):
            return None
        if name in self._scalars or name in self._calls(elementary):
            return None
        if name in header.basis:
            return "it names a structure, whose coefficient is given"
        if name in NAME.findall(header.colour):
            return None  # it has cancelled
        if name in ("D", "Epsilon") and name not in self._in_structures:
            return "the dimension is d = 4 - 2 ep, and the result is a series in ep"
        if name in self._in_structures:
            return "it stands only inside a spinor or a function, which stays a structure"
        head = name.partition("(")[0]
        if head in self.in_job and not any(known.startswith(f"{head}(") for known in self._known_calls()):
            return None  # it has cancelled
        if _LIKE_SCALE.fullmatch(name):
            return f"the squared scale is called {SCALE}"
        return f"the result does not depend on it{did_you_mean(name, {*self._scalars, *self._known_calls()})}"

    def advice_on_scanning(self, key: str) -> str:
        """The end of the message that the result does not depend on it."""
        name, spellings = self._relations.spellings.plain(key), self._relations.spellings
        if name in self._layers.header.symbols:
            return spellings.shown(f": the job replaces it by {self._layers.header.symbols[name]}")
        if name in self._in_structures:
            return ", except inside a spinor or a function, which a scan keeps as a structure"
        if "." in name:
            cause = self._why_unused(name, is_vector=False, elementary=False)
            return f": {cause}" if cause else ""
        if self.has_symbol(name) or name == SCALE:
            return ""
        return did_you_mean(key, {*map(spellings.shown, self._scalars), *self._known_calls(), SCALE})

    def _known_calls(self) -> set[str]:
        return {*self._calls(elementary=False), *map(self._relations.spellings.shown, self._layers.header.calls)}


def require(needed: Collection[str], kinematics: PointKinematics, point: Point) -> None:
    """Raises InputError if a value is missing, and SingularPointError if that is because a function is infinite."""
    spellings = kinematics.relations.spellings
    lacking = (root for name in needed for root in _lacking(name, kinematics.relations, kinematics.values))
    missing = [spellings.shown(name) for name in dict.fromkeys(lacking)]
    if not missing:
        return
    message = f"no value is given for {', '.join(missing)}"
    for key in point.vectors:
        if spellings.shown(spellings.plain(key)) in missing:
            raise InputError(f"{message}; {key} is a symbol, and takes one number, not four")
    for key in (*point.values, *point.vectors):
        if spellings.plain(key) not in {*needed, *kinematics.vectors} and (hint := did_you_mean(key, missing)):
            raise InputError(f"{message}; {key} is not used{hint}")
    raise InputError(message)


def _lacking(name: str, relations: Relations, values: Mapping[str, Rational]) -> Iterator[str]:
    """The name if it has no value; for a root or a logarithm, what its argument lacks."""
    if name in values or name in DIMENSIONS or name in CONSTANTS:
        return
    if name not in relations.spellings.computed:
        yield name
        return
    syntax, header = relations.spellings.computed[name], relations.header
    relations.require_finite(syntax, values)
    inner: list[str] = []
    for operand in map(relations.spellings.name_of, operands(syntax)):
        expression = product(header, *operand.split(".")) if operand.count(".") == 1 else None
        if operand in header.symbols:
            expression = read_rational(header.symbols[operand])
        inner += [operand] if expression is None else sorted(expression.variables)
    lacking: list[str] = []
    for part in inner:
        if part not in ("Pi", "EulerGamma"):
            lacking += _lacking(part, relations, values)
    yield from lacking or [name]
