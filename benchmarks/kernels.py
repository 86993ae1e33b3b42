"""CPU time of the compiled A0 to D0 in both precisions, and how well they know their own error.

Run `python benchmarks/kernels.py [POINTS]`; it needs gcc. The points are those that the tests draw, without the
IR-divergent ones. Times are the best of three runs. The true error of double precision is taken from double-double.
"""

import sys
import tempfile
import time
import timeit
from pathlib import Path

import numpy

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from master_draws import KINDS, compiled_kernels, finite_draws, generic, physical


def microseconds(kernels, points, precision):
    runs = timeit.repeat(lambda: kernels(points, precision), timer=time.process_time, number=1, repeat=3)
    return min(runs) / len(points) * 1e6


def main():
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 10000
    cases = [(1, generic), (2, physical), *((lines, kind) for lines in (3, 4) for kind in KINDS)]
    with tempfile.TemporaryDirectory() as folder:
        kernels = compiled_kernels(Path(folder), ("-O2", "-march=native", "-fno-math-errno"))
        print(f"{'':12}{'double':>10}{'d-double':>10}{'true/claimed error':>22}{'under 8 digits':>16}")
        print(f"{'':12}{'us':>10}{'us':>10}{'median':>11}{'largest':>11}")
        for lines, kind in cases:
            points = numpy.array(finite_draws(kind, lines, count), complex)
            (value, _, error), (right, rest, _) = kernels(points, "d"), kernels(points, "q")
            ratio = (abs(value - right - rest) / numpy.where(error > 0, error, numpy.nan))[numpy.isfinite(value)]
            poor = 1 - (error <= 1e-8 * abs(value)).mean()
            times = "".join(f"{microseconds(kernels, points, precision):10.2f}" for precision in "dq")
            name = f"{'ABCD'[lines - 1]}0 {kind.__name__}"
            print(f"{name:12}{times}{numpy.nanmedian(ratio):11.2f}{numpy.nanmax(ratio):11.1f}{poor:16.2%}")


if __name__ == "__main__":
    main()
