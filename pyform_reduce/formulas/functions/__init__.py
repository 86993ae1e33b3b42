"""The four named functions of closed forms. They carry the i0, so that a formula holds on every side of every cut.

named.py    the SymPy functions: simplification, derivative, LaTeX, and the rewrite to `log` and `polylog`
values.py   their numbers, for `evalf` and `lambdify`
"""

from .named import Dilog, Ln, LogX, RootX, exponential, kallen

__all__ = ["Dilog", "Ln", "LogX", "RootX", "exponential", "kallen"]
