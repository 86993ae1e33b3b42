"""From a job or a stored result to what a formula is made of: scalar masters, at the values that are given."""

from __future__ import annotations

import warnings
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from ..algebra.arguments import line_count
from ..algebra.expression import NAME
from ..algebra.generic import hashed_residue
from ..algebra.rational import Rational
from ..core.layer_text import CONSTANTS, rename, variables
from ..core.model import Layers, Master
from ..core.structure import SCALAR
from ..core.tree import Coefficient
from ..errors import InputError, InputWarning, SchemeWarning, SingularPointError
from ..numerics.landau import LandauSearch
from ..numerics.special_point import job_at
from ..reading.job.job import Job
from ..reading.job.trees import job_of_trees
from ..reading.points.irrational import is_number
from ..reading.points.point import Point
from ..transforms.relations import Relations, read_rational
from ..transforms.selection import select_amplitudes
from ..transforms.substitution import substitute_point
from .result import Result, layers_of

_GENERIC_RANGE = 10**12  # of the positive numbers that stand for symbols


class FormulaSource:
    """A job or a result with the user's choices. `reduction` holds further options of `reduce`."""

    def __init__(
        self, source: Job | Result, only: Sequence[str] | None, summed: bool, reduction: Mapping[str, Any]
    ) -> None:
        if not isinstance(source, Job | Result):
            raise InputError(f"expected a Job or a Result, not {type(source).__name__}; Job.load reads a job file")
        self._source, self._only, self._summed, self._reduction = source, only, summed, reduction

    def layers(self, point: Point, *, with_poles: bool) -> tuple[Layers, Layers | None]:
        """The result at the point, and if asked for its UV poles. A job is reduced again at a special point."""
        if isinstance(self._source, Result):
            return _at(self._stored(self._source, with_poles), point), None
        job = self._source
        layers = general = self._reduced(job, limit=True)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", SchemeWarning)  # the first reduction has given them
            warnings.simplefilter("ignore", InputWarning)
            try:
                layers = _at(general, point)
            except SingularPointError as error:
                job, point, layers = self._reduced_at(job, general, point, str(error).partition(": reduce")[0])
            poles = _at_known(self._reduced(job, uv=True), point) if with_poles else None
        self._warn_of_pinches(self._source, general, layers)
        return layers, poles

    def for_series(self, layers: Layers) -> Layers:
        """Without the masters whose Gram or Cayley determinant vanishes, which a series cannot start from."""
        from ..formulas.series import is_degenerate

        labels = [label for label, master in layers.masters.items() if is_degenerate(master)]
        return self._reduced_further(layers, labels, minimal=True) if labels else layers

    def _warn_of_pinches(self, job: Job, general: Layers, layers: Layers) -> None:
        """Dimensional regularisation drops such a singularity, so the result does not show it."""
        header = layers.header
        names = {*variables(general), *NAME.findall(" ".join(general.header.products.values()))} - CONSTANTS
        generic = {name: Rational.of(1 + hashed_residue(name) % _GENERIC_RANGE) for name in names}
        given = {name: read_rational(text) for name, text in {**header.symbols, **header.products}.items()}
        try:
            LandauSearch(job, self._only).refuse_singular(generic | {k: v for k, v in given.items() if is_number(v)})
        except SingularPointError as error:
            text = f"{error}; the formula has the value of dimensional regularisation, which drops that"
            warnings.warn(text, InputWarning, stacklevel=5)

    def _stored(self, result: Result, with_poles: bool) -> Layers:
        if with_poles:
            raise InputError(
                "a stored result cannot tell UV from IR poles, since it has lost its scaleless integrals: give the job"
            )
        if self._reduction.get("casimirs"):
            raise InputError("a stored result has its colour factors already: give casimirs to `reduce`")
        layers = layers_of(result)
        for warning in layers.header.warnings:  # whoever takes the formula may not have seen the reduction
            warnings.warn(warning, SchemeWarning, stacklevel=5)
        layers = select_amplitudes(layers, self._only, self._summed)
        if layers.header.stage != "pv":
            return layers
        return self._reduced_further(replace(layers, header=replace(layers.header, stage="exact")), layers.masters)

    def _reduced_at(self, job: Job, general: Layers, point: Point, cause: str) -> tuple[Job, Point, Layers]:
        """The job with the values in it, what is still to be put into its results, and its limit."""
        relations, header = Relations(general.header), general.header
        given = relations.spellings.renamed(point.values)
        values = relations.completed(given) | {name: value for name, value in given.items() if "." in name}
        values = {name: value for name, value in values.items() if name not in {*header.symbols, *header.products}}
        try:
            moved, constants = job_at(job, values, {*variables(general), *header.calls, *header.symbols, *values})
            layers = self._reduced(moved, limit=True)
        except InputError as error:
            raise SingularPointError(f"{cause}, and the job itself is singular there: {error}") from None
        rest = Point({**point.values, **constants}, {})
        return moved, rest, _at_known(layers, rest)

    def _reduced_further(self, layers: Layers, labels: Collection[str], *, minimal: bool = False) -> Layers:
        """These masters or Passarino-Veltman coefficients are reduced exactly in d, and become definitions."""
        from ..formulas.symbols import rational_of
        from .reduction import reduce

        taken = {*variables(layers), *layers.masters, *dict(layers.definitions), *layers.header.calls}
        fresh = (name for number in count() if (name := f"scalar{number}") not in taken)
        stand_ins = {name: next(fresh) for name in variables(layers) if "." in name}  # that job has no vectors
        calls = {}
        for label in labels:
            master = layers.masters[label]
            digits = master.name[1:]
            raised = tuple(sorted(int(digit) for digit in digits if digit != "0"))
            arguments = tuple(rational_of(_renamed(text, stand_ins)) for text in master.arguments)
            calls[label] = Coefficient(line_count(master.name), digits.count("0") // 2, raised, arguments)
        if not calls:
            return layers
        inner = layers_of(reduce(job_of_trees(calls), coefficients="layered", minimal=minimal, **self._reduction))
        names = {label: next(fresh) for label in (*inner.masters, *dict(inner.definitions))}
        names |= {stand_in: product for product, stand_in in stand_ins.items()}
        definitions = [(names[label], _renamed(text, names)) for label, text in inner.definitions]
        definitions += [(label, _renamed(entries.get(SCALAR, "0"), names)) for label, entries in inner.amplitudes]
        masters = {label: master for label, master in layers.masters.items() if label not in labels}
        masters |= {
            names[label]: Master(master.name, tuple(_renamed(text, names) for text in master.arguments))
            for label, master in inner.masters.items()
        }
        return Layers(layers.header, masters, (*definitions, *layers.definitions), layers.amplitudes)

    def _reduced(self, job: Job, **stage: Any) -> Layers:
        from .reduction import reduce  # a stored result needs no reduction

        return layers_of(reduce(job, only=self._only, sum=self._summed, **stage, **self._reduction))


def _renamed(text: str, names: Mapping[str, str]) -> str:
    return rename(text, lambda name: names.get(name, name))


def _at(layers: Layers, point: Point) -> Layers:
    """A point file may serve many jobs, so its values need not all be used."""
    if not point.values:
        return layers
    return substitute_point(layers, replace(point, auxiliary=point.auxiliary | point.shared))


def _at_known(layers: Layers, point: Point) -> Layers:
    """With those values that the result still has a use for."""
    fixed = {*layers.header.products, *(".".join(key.split(".")[::-1]) for key in layers.header.products)}
    values = {name: value for name, value in point.values.items() if name not in fixed}
    return _at(layers, Point(values, {}, shared=frozenset(values)))
