"""A scan gives the same digits, errors and warnings with compiled code as without."""

import pytest

from pyform_reduce import Job, scan
from pyform_reduce.api import scan_compiled
from pyform_reduce.numerics.layers import Evaluator

VERTEX = Job({"a": "i_*q(mu)*q(nu)*g(1)*prop(q,m^2)*prop(q+k,m^2)*prop(q+p,m^2)"}, products={"k.k": "0", "p.p": "s"})
CASES = {
    "bubble": (Job({"a": "B0(s,m^2,m^2) - B0(0,1,1)"}), {"s": "-2:6:9"}, {"m": 1}, {}),
    "singular": (Job({"a": "B0(s,1,2)/(s-1)", "b": "0*B0(s,1,2)"}), {"s": "0:2:7"}, {}, {"digits": 6, "order": -1}),
    "scale": (Job({"a": "B0(7.3,m,sqrt(x))"}), {"mu2": "1:9:4:log"}, {"m": "1-0.1j", "x": 2}, {"digits": 20}),
    "tiny imaginary part": (Job({"a": "B0(1,1,1) + x*B0(1,0,0)"}), {"x": "1:1e-60:7:log"}, {}, {}),
    "structures": (VERTEX, {"s": "1:9:5"}, {"m": 1.1, "k.p": 0.3, "g(1)": "1/3"}, {}),
    "heavy": (VERTEX, {"m": "1:1e4:5:log"}, {"s": 1, "k.p": 0.3}, {}),
    "infrared": (Job({"a": "C0(0,s,t,0,0,m^2)"}), {"s": "2:9:4"}, "t=-2,m=1", {}),
    "new poles": (Job({"a": "C0(0,0,s,m,m,m)"}), {"m": "2,1,0,3"}, "s=-2", {}),
}
SETTLED = {
    "bubble": 5,
    "singular": 5,
    "scale": 3,
    "tiny imaginary part": 6,
    "structures": 4,
    "heavy": 1,
    "infrared": 3,
    "new poles": 2,
}


@pytest.mark.parametrize(
    "case", ["bubble", *(pytest.param(name, marks=pytest.mark.slow) for name in CASES if name != "bubble")]
)
def test_compiled_code_changes_no_digit(case, monkeypatch):
    job, over, at, options = CASES[case]
    series, points = Evaluator.series, set()
    monkeypatch.setattr(Evaluator, "series", lambda self, *rest: points.add(self) or series(self, *rest))
    scans, evaluated = [], []
    for seconds in (1e9, 0):
        monkeypatch.setattr(scan_compiled, "_LOAD_SECONDS", seconds)
        monkeypatch.setattr(scan_compiled, "_BUILD_SECONDS", seconds)
        points.clear()
        scans.append(scan(job, over, at, **options))
        evaluated.append(len(points))
    assert scans[0] == scans[1]
    assert list(map(str, scans[0].values)) == list(map(str, scans[1].values))
    assert evaluated[0] - evaluated[1] >= SETTLED[case]
