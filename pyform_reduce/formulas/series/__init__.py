"""Series of a result in small and large scales, with all terms that are not analytic.

Each small symbol is multiplied by a power of a positive t. Every function then obeys a first-order differential
equation in t, whose sources are simpler functions, and which gives its series in t and log t by recursion. One constant
is left open, and that is the function's leading behaviour. In the order of reading:

    requests.py     what the user asks for
    truncated.py    series in t and log t, and the solution of the differential equation
    signs.py        what is known to be positive
    atoms.py        the kinds of function that coefficients hold
    masters.py      the masters in terms of them
    factors.py      the user's elementary functions in terms of them
    elementary.py   the series of those
    bubbles.py      the series of logarithms, roots and the two-line function
    boxes.py        the series of triangles and boxes
    regions.py      which Feynman parameters matter as t -> 0, and whether the limit is a Landau singularity
    coulomb.py      the one such singularity that is expanded: a soft line at a threshold
    leading.py      the leading behaviour of triangles and boxes in closed form
    finite.py       that of a limit with one region
    expansion.py    the series of an expression
    amplitudes.py   the series of a result
"""

from .amplitudes import by_order, expanded
from .masters import is_degenerate
from .requests import SeriesRequest, check_requests, read_requests

__all__ = ["SeriesRequest", "by_order", "check_requests", "expanded", "is_degenerate", "read_requests"]
