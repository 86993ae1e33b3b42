"""How large input may be. Each limit is checked before the work that it guards against."""

from .fault import Fault

LEGS = 16  # different loop propagators in a term
RANK = 32  # loop momenta in the numerator of a term
POWERS = 64  # sum of the powers of the loop propagators in a term
GAMMAS = 48  # gamma matrices on one spin line
TENSORS = 500  # factors of a term that are not scalars
FACTORS = 100_000  # of a term as it is written
EXPONENT = 1000  # the absolute value of one
DEGREE = 2000  # of a polynomial that has to be multiplied out
DIGITS = 10_000  # of one number
NESTING = 100  # brackets within brackets
EXPANSION = 10**15  # terms of a product once its brackets are multiplied out
POLYNOMIAL = 200_000  # terms of a power, mass, divisor or other part that has to be multiplied out
SYMBOLS = 500  # in such a part
VECTORS = 64  # of a job
PARSED = 2 * 2**20  # characters of one factor, unless it is a plain bracket
CHARACTERS = 256 * 2**20  # of one amplitude, job file or point file

# Beyond these a term takes over ten seconds or so, and `slow_input.py` warns. docs/performance.md has the figures.
QUICK_LEGS = 12
QUICK_TRACE = 14  # different matrices in one trace
QUICK_TENSOR = 13  # legs plus loop momenta with an index


def require(amount: int, limit: int, what: str, position: int | None = None) -> None:
    """Raise a Fault if the amount is over the limit. `what` is a plural noun, such as "nested brackets"."""
    if amount > limit:
        raise Fault(f"too many {what}: the limit is {limit:,}", position)
