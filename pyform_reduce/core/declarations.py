"""Everything a job says apart from its amplitudes, in solved form."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from ..algebra.rational import ZERO, Rational
from ..algebra.vector import Vector
from .schemes import DEFAULT_SCHEME, Scheme


@dataclass(frozen=True)
class Declarations:
    """Picklable. Its `repr` is the same for equal jobs, so it can be part of a cache key."""

    loop: str
    vectors: tuple[str, ...]  # the independent ones, in the order of declaration
    substitutions: Mapping[str, Vector]  # each other declared vector, in terms of the independent ones
    products: Mapping[tuple[str, str], Rational]  # every ordered pair of `vectors`; a free one is the variable `a.b`
    indices: tuple[str, ...]
    traces: frozenset[int]
    gamma5: Scheme = DEFAULT_SCHEME
    d_dimensional: bool = False  # the external vectors are d-dimensional, not four-dimensional
    # Calls and roots that the job uses as symbols, vectors or indices have plain names.
    calls: Mapping[str, str] = field(default_factory=dict, kw_only=True)  # "MN_1": "MN(1)", "sqrt_xi": "sqrt(xi)"
    roots: Mapping[str, Rational] = field(default_factory=dict, kw_only=True)  # "sqrt_xi": its square, a polynomial
    # The functions that pass through into structures.
    functions: tuple[str, ...] = field(default=(), kw_only=True)  # their names, in the order of first use
    commuting: tuple[str, ...] = field(default=(), kw_only=True)  # those of them whose order means nothing
    mathematica: tuple[str, ...] = field(default=(), kw_only=True)  # capitalised symbols in Mathematica's notation
    loop_free: Literal["keep", "zero"] | None = field(default=None, kw_only=True)
    measure: Literal["loop", "plain", "physical"] = field(default="loop", kw_only=True)
    promote: bool = field(default=False, kw_only=True)  # FeynCalc's four-dimensional heads are read as d-dimensional
    # The rest concerns only the reader: amplitudes come out of it with these applied.
    abbreviations: Mapping[str, Rational | Vector] = field(default_factory=dict)  # symbols, and shifted loop momenta
    propagators: Mapping[str, bool] = field(default_factory=dict)  # the user's functions: is the mass squared?
    named: tuple[str, ...] = ()  # the functions whose calls are replaced by plain names
    root_values: Mapping[str, Rational] = field(default_factory=dict)  # by the spelling of each root that is a scalar
    has_dimensional_factors: bool = False  # such as (2 pi)^-d

    def is_traced(self, line: int) -> bool:
        """Negative lines are those that the reader opens for an explicit trace, such as FeynCalc's DiracTrace."""
        return line < 0 or line in self.traces

    def dot(self, a: Vector, b: Vector) -> Rational:
        """The product of two loop-free vectors."""
        return sum((x * y * self.products[u, v] for u, x in a.components for v, y in b.components), ZERO)
