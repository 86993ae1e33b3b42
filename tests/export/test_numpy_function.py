"""What `NumpyFunction` takes as array-like."""

import pytest
from numpy.testing import assert_allclose

from pyform_reduce import InputError, Job, reduce

POINT = {"m": [1.0, 3.0], "s": -5.0}


def test_the_masters_may_be_plain_lists_like_the_point():
    job = Job({"bubble": "q.q*prop(q,m^2)*prop(q+p,m^2)"}, products={"p.p": "s"})  # A0 + m^2 B0
    function = reduce(job, cache=False, workers=1).to_numpy()
    a0, b0 = [0, [1, 9], [2, 5]], [0, 1, [7, -1]]
    assert_allclose(function.amplitudes(POINT, [a0, b0])[0], [[0, 0], [2, 18], [9, -4]])
    with pytest.raises(InputError, match="higher pole"):
        function.amplitudes(POINT, [a0, [[0, 1], 1, 1]])
