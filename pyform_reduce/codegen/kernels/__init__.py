"""A0 to D0 for compiled code, in a subset of Python that `codegen/translation/` turns into C and Fortran.

A kernel also runs as it stands, in double precision. Translated, `float` and `complex` mean the working precision:
double, or about 32 digits. The subset:

- Functions at the top of a module, with every parameter and the result annotated. No recursion, default or keyword.
  Names are unique across these modules, whatever their case. Imports have the form `from .module import name`.
- Types: `int`, `bool`, `float`, `complex`; records, which are `NamedTuple` classes of these and of other records;
  and lists of any of them, made by `[a, b, c]` or `[a] * 4`. A list has a fixed length, is passed by reference, is
  indexed from 0 upwards, and is never returned or copied.
- A variable keeps the type of its annotation or first value. An `int` widens to a `float`, and that to a `complex`.
- Statements: assignment, also to a list's element, `+=` and the like, `a, b = b, a` and `a, b = record`; `if`;
  `while`; `for` over a `range` with a constant step; `break`, `continue`, `return`; the call of a function.
- Expressions: `+ - * /`; `**` with a literal integer; `//` and `%` of integers that are not negative; comparisons;
  `and`, `or`, `not`; `a if c else b`; `.real`, `.imag`, `.conjugate()`; `complex(a, b)`, `float(n)`, `abs`, `min`,
  `max`; and what `intrinsics` has. Fortran may evaluate both sides of `and`, `or` and a conditional expression.
- A literal is exact as written: `0.1` and `1 / 3` are right to the working precision.
- A constant of a module is a number, or a tuple of numbers that can be indexed. It may be computed by any Python, and
  a `Fraction` in it becomes a `float` that is right to the working precision.
"""
