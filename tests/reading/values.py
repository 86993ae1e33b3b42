"""The Laurent series of a job at a point, and those of A0 and B0 from their definitions."""

import pytest
from mpmath import log, quad

from pyform_reduce import Job, evaluate


def series(text, at=(), structure="1", **keys):
    found = evaluate(Job({"a": text}, **keys), at)["a"][structure]
    return {order: complex(found[order]) for order in found if found[order]}


def a0(mass2, factor=1):
    return pytest.approx({-1: factor * mass2, 0: complex(factor * mass2 * (1 - log(mass2)))}, rel=1e-12)


def b0(s, first, second, factor=1):
    """Below threshold."""
    finite = -quad(lambda x: log(x * first + (1 - x) * second - x * (1 - x) * s), [0, 1])
    return pytest.approx({-1: factor, 0: complex(factor * finite)}, rel=1e-12)
