"""Everything a job says apart from its amplitudes, in solved form."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

from ..algebra.rational import ZERO, Rational
from ..algebra.vector import Vector
from .schemes import DEFAULT_SCHEME, Scheme
from .structure import COLOUR_HEADS as COLOUR_HEADS  # the functions that are colour objects under `colour`


@dataclass(frozen=True)
class Declarations:
    """What all amplitudes of a job share. Its `repr` is the same for equal jobs, so it can be part of a cache key."""

    # Vectors and their kinematics.
    loop: str
    vectors: tuple[str, ...]  # the independent external ones, in the order of declaration
    substitutions: Mapping[str, Vector]  # each other declared vector, in terms of the independent ones
    products: Mapping[tuple[str, str], Rational]  # every ordered pair of `vectors`; a free one is the variable `a.b`

    # Lorentz and Dirac algebra.
    indices: tuple[str, ...]
    traces: frozenset[int]  # the spin lines that the job traces; see `is_traced`
    gamma5: Scheme = DEFAULT_SCHEME
    d_dimensional: bool = False  # the external vectors are d-dimensional, not four-dimensional

    _: KW_ONLY

    # Colour. Without it, colour factors pass through as any other function does.
    colour: Rational | None = None  # the N of SU(N): a symbol or an integer
    colour_names: Mapping[str, str] = field(default_factory=dict)  # the user's heads, and ours for each

    # What the integral over the loop momentum means.
    measure: Literal["loop", "plain", "physical"] = "loop"  # d^dq/(i pi^(d/2)), d^dq or d^dq/(2 pi)^d
    loop_free: Literal["keep", "zero"] | None = None  # a term with no loop beside others; None is zero, with a warning

    # Calls and roots that the job uses as symbols, vectors or indices have plain names, so that they can cancel.
    calls: Mapping[str, str] = field(default_factory=dict)  # their spellings: "MN_1": "MN(1)", "sqrt_xi": "sqrt(xi)"
    roots: Mapping[str, Rational] = field(default_factory=dict)  # "sqrt_xi": its square, a polynomial

    # The other functions pass through into structures.
    commuting: tuple[str, ...] = ()  # the heads of those whose order means nothing
    functions: tuple[str, ...] = ()  # if any commute: each call without its indices, in the order of first use

    # The notation of the input.
    mathematica: tuple[str, ...] = ()  # the capitalised symbols that stood in Mathematica's notation
    promote: bool = False  # FeynCalc's four-dimensional heads are read as d-dimensional

    # The rest concerns only the reader: a tree has all of it applied.
    abbreviations: Mapping[str, Rational | Vector] = field(default_factory=dict)  # symbols, and shifted loop momenta
    propagators: Mapping[str, bool] = field(default_factory=dict)  # the user's functions: is the mass squared?
    colour_indices: Mapping[str, str] = field(default_factory=dict)  # each with its representation, or "" for both
    named: tuple[str, ...] = ()  # the heads whose calls are replaced by plain names
    root_values: Mapping[str, Rational] = field(default_factory=dict)  # by the spelling of each root that is a scalar
    has_dimensional_factors: bool = False  # some power has a symbol in its exponent, as (2 pi)^-d has

    def is_traced(self, line: int) -> bool:
        """Negative lines are those that the reader opens for an explicit trace, such as FeynCalc's DiracTrace."""
        return line < 0 or line in self.traces

    def dot(self, a: Vector, b: Vector) -> Rational:
        """The product of two loop-free vectors."""
        return sum((x * y * self.products[u, v] for u, x in a.components for v, y in b.components), ZERO)
