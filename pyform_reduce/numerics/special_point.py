"""A job with the values of a point in it, to be reduced where its general result has a vanishing denominator."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import count

from ..algebra.rational import Rational
from ..reading.job.job import Job
from ..reading.job.state import at_point, declarations_of
from ..reading.points.irrational import constants_in, named_constant, radicand


def job_at(job: Job, values: Mapping[str, Rational], taken: Collection[str]) -> tuple[Job, dict[str, Rational]]:
    """The job with the values put in, and the values of the new symbols that stand for irrational constants in it.

    No new symbol has a name from `taken`. Square roots are declared as such, so that the reduction knows their
    squares.
    """
    numbered_names = (f"constant{number}" for number in count())
    fresh_names = (name for name in numbered_names if name not in taken)
    symbols = {"pi_": Rational.variable("pi_")}
    roots: dict[str, str] = {}
    head = "sqrt" if "sqrt_" in taken else "sqrt_"  # the job's own roots stay what they were

    def with_symbols(number: Rational) -> Rational:
        """The number with a symbol for each constant. New ones are noted in `symbols`, and in `roots`."""
        for constant in constants_in(number):
            if constant not in symbols:
                name = next(fresh_names)
                symbols[constant] = Rational.variable(name)
                square = radicand(constant)
                if square is not None:
                    roots[name] = f"{head}({with_symbols(square)})"
        return Rational(number.ring, number.numerator, number.denominator).substitute(symbols)

    values = {name: with_symbols(value) for name, value in values.items()}
    if roots:
        job = replace(job, substitutions={**job.substitutions, **roots})
        declared = declarations_of(job).abbreviations
        as_declared = {name: value for name, value in declared.items() if name in roots and isinstance(value, Rational)}
        values = {name: value.substitute(as_declared) for name, value in values.items()}
    constants = {str(symbol): named_constant(constant) for constant, symbol in symbols.items() if constant != "pi_"}
    return at_point(job, values), constants
