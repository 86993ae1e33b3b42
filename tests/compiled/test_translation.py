"""Kernels in C and Fortran, against mpmath and against the same kernels in Python."""

import shutil
import subprocess
from fractions import Fraction
from typing import NamedTuple

import mpmath
import pytest

from pyform_reduce.codegen.kernels.intrinsics import (
    DIGITS,
    EPSILON,
    NAN,
    PI,
    angle,
    complex_log,
    complex_sqrt,
    is_finite,
    nearest_integer,
    real_log,
    real_log1p,
    real_sqrt,
    size,
)
from pyform_reduce.codegen.translation.c import kernels_in_c
from pyform_reduce.codegen.translation.fortran import kernels_in_fortran
from pyform_reduce.codegen.translation.tree import OutsideSubset

THIRDS = (Fraction(1, 3), Fraction(2, 3), 1)
ROUNDED = 1 / 3


class Pair(NamedTuple):
    long: complex
    count: int


def doubled(values: list[complex], count: int) -> None:
    for i in range(count):
        values[i] *= 2


def pair(z: complex) -> Pair:
    return Pair(z.conjugate(), 3) if z.real > 0 else Pair(-z, 2)


def control_flow(z: complex) -> complex:
    values = [z, 1, 2j]
    doubled(values, 2)
    a, A = pair(z)
    total = 0j
    for k in range(2, -1, -1):
        if k == 1 and not z.imag > 0:
            continue
        total += values[k] * THIRDS[k]
    n = 0
    while True:
        n += 1
        if 3 < n <= 7 or n % 5 == 0:
            break
    a, total = total, a
    flags = [False] * 2
    flags[1] = is_finite(complex(NAN, 0))
    return a - total * pair(z).count + n // 3 + A + k + flags[1] + nearest_integer(-2.6) + min(1, size(z), 7)


def function(which: int, z: complex) -> complex:
    if which == 0:
        return complex_log(z)
    if which == 1:
        return complex_sqrt(z)
    if which == 2:
        return complex(real_log1p(abs(z.real)), angle(z.real, z.imag))
    if which == 3:
        return (0.1 + 1 / 3 * z**3) / (z - PI * 1j) + 2 / z
    if which == 4:
        return real_log(abs(z)) + 1j * real_sqrt(abs(z.real))
    if which == 5:
        return complex(DIGITS, EPSILON)
    return control_flow(z)


EXACT = [
    mpmath.log,
    mpmath.sqrt,
    lambda z: mpmath.mpc(mpmath.log1p(abs(z.real)), mpmath.atan2(z.real, z.imag)),
    lambda z: (mpmath.mpf("0.1") + z**3 / 3) / (z - mpmath.pi * 1j) + 2 / z,
    lambda z: mpmath.log(abs(z)) + 1j * mpmath.sqrt(abs(z.real)),
]
POINTS = [complex(x, y) for x in (-7.3, -0.9, 1e-20, 0.013, 0.4, 1.3, 3e70) for y in (-2.1, -1e-9, 0, 0.37, 5e12)]
C_MAIN = """
#include <stdio.h>
int main(void) {
    int which; double x, y;
    while (scanf("%d %lf %lf", &which, &x, &y) == 3) {
        complex_d d = k_function_d(which, (complex_d){x, y});
        complex_q q = k_function_q(which, (complex_q){{x, 0}, {y, 0}});
        printf("%.40e %.40e %.40e+%.40e %.40e+%.40e\\n", d.re, d.im, q.re.hi, q.re.lo, q.im.hi, q.im.lo);
    }
}
"""
FORTRAN_MAIN = """
program main
  use low, only: low_function => k_function, low_kind => wp
  use high, only: high_function => k_function, high_kind => wp
  integer :: which, status
  real(low_kind) :: x, y
  do
    read(*, *, iostat=status) which, x, y
    if (status /= 0) exit
    print '(4es50.38e3)', low_function(which, cmplx(x, y, low_kind)), high_function(which, cmplx(x, y, high_kind))
  end do
end program
"""


def c_source():
    return kernels_in_c([function], "double", "double-double") + C_MAIN


def fortran_source():
    low, high = kernels_in_fortran([function], "double", "low"), kernels_in_fortran([function], "double-double", "high")
    return low + high + FORTRAN_MAIN


@pytest.mark.parametrize(
    ("command", "source"),
    [
        (["gcc", "-std=c99", "-O1", "main.c"], c_source),
        (["gcc", "-O2", "-march=native", "main.c"], c_source),
        (["gfortran", "-std=f2008", "main.f90"], fortran_source),
    ],
    ids=["c", "c-native", "fortran"],
)
def test_both_precisions_have_their_digits(command, source, tmp_path):
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is missing")
    (tmp_path / command[-1]).write_text(source())
    subprocess.run([*command, "-o", "main", "-lm"], cwd=tmp_path, check=True)
    cases = [(which, z) for which in range(7) for z in POINTS]
    given = "".join(f"{which} {z.real!r} {z.imag!r}\n" for which, z in cases)
    printed = subprocess.run([tmp_path / "main"], input=given, capture_output=True, text=True, check=True).stdout
    with mpmath.workdps(60):
        for (which, z), line in zip(cases, printed.splitlines(), strict=True):
            parts = [sum(map(mpmath.mpf, word.lower().replace("e+", "e").split("+"))) for word in line.split()]
            low, high = mpmath.mpc(*parts[:2]), mpmath.mpc(*parts[2:])
            assert abs(low - function(which, z)) <= 1e-14 * abs(low), (which, z)
            if which < len(EXACT):
                assert abs(high - EXACT[which](mpmath.mpc(z))) <= 1e-30 * abs(high), (which, z)
            if which == 5:
                assert high.real == 32


def narrows(z: complex) -> float:
    x = 0.0
    x = z
    return x


def loses_digits(x: float) -> float:
    return x * ROUNDED


def counts_from_the_end(x: float) -> float:
    values = [x, x]
    return values[-1]


def recurs(n: int) -> int:
    return recurs(n - 1) if n else 0


@pytest.mark.parametrize(
    ("kernel", "cause"),
    [(narrows, "cannot become"), (loses_digits, "rounded"), (counts_from_the_end, "from 0"), (recurs, "itself")],
)
def test_what_would_mean_something_else_is_refused(kernel, cause):
    with pytest.raises(OutsideSubset, match=cause):
        kernels_in_c([kernel], "double")
