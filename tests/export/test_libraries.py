"""The Fortran that calls LoopTools or COLLIER, linked with stand-ins that have their interfaces and conventions.

A stand-in's integral is w * (mu2 + single/ep + double/ep^2), where w tells its arguments and their order.
"""

from dataclasses import replace
from math import pi

import pytest
from export.compiled import FORTRAN, build
from numpy.testing import assert_allclose
from results.samples import B0, COUNTERTERM, SOFT, TREE

from pyform_reduce.api.result import Result
from pyform_reduce.core.model import Header, Layers, Master
from pyform_reduce.errors import InputError

LOOPTOOLS = """
module state
  real(8) :: mudim = 1, lambda = 1, delta = 7, uvdiv = 0, minmass = 3, zeroeps = 1d-22
contains
  subroutine put(res, p, single, double)
    complex(8) :: res(3), p(:)
    if (lambda /= 0 .or. delta /= 0 .or. uvdiv /= 1 .or. minmass /= 0) error stop "not dimensional regularisation"
    if (zeroeps > 1d-59) error stop "small masses would be taken for zero"
    res = sum([(n * p(n), n = 1, size(p))]) * [mudim, real(single, 8), real(double, 8)]
  end subroutine
end module
subroutine BputC(res, p, m1, m2)
  use state
  complex(8) :: res(33), p, m1, m2
  call put(res(1:3), [p, m1, m2], 1., 0.)
end
subroutine Bputnocache(res, p, m1, m2)
  complex(8) :: res(33)
  real(8) :: p, m1, m2
  call BputC(res, dcmplx(p), dcmplx(m1), dcmplx(m2))
end
subroutine C0nocache(res, p1, p2, p3, m1, m2, m3)
  use state
  complex(8) :: res(3)
  real(8) :: p1, p2, p3, m1, m2, m3
  call put(res, dcmplx([p1, p2, p3, m1, m2, m3]), 2., 3.)
end
subroutine Cput(res, p1, p2, p3, m1, m2, m3)
  complex(8) :: res(66)
  real(8) :: p1, p2, p3, m1, m2, m3
  call CputC(res, dcmplx(p1), dcmplx(p2), dcmplx(p3), dcmplx(m1), dcmplx(m2), dcmplx(m3))
end
subroutine CputC(res, p1, p2, p3, m1, m2, m3)
  use state
  complex(8) :: res(66), p1, p2, p3, m1, m2, m3
  res = 0
  call put(res(25:27), [p1, p2, p3, m1, m2, m3], 1., 0.)  ! cc002 in looptools.h
end
function getepsi()
  integer getepsi
  getepsi = 0
end
subroutine show()
  use state
  print '(i1, *(es27.17e3))', 0, cmplx([mudim, lambda, delta, uvdiv, minmass])
end
""" + "".join(
    f"subroutine set{name}(x)\n use state\n real(8) x\n {name} = x\nend\n"
    f"function get{name}()\n use state\n real(8) get{name}\n get{name} = {name}\nend\n"
    for name in ("mudim", "lambda", "delta", "uvdiv", "minmass", "zeroeps")
)
COLLIER = """
module collier
  real(8) :: MuUV2 = 1, MuIR2 = 1, DeltaUV = 7, ir1 = 0, ir2 = 3
  integer :: flag = -7, accuracy = -2
contains
  complex(8) function integral(p, uv, single, double)
    complex(8) :: p(:)
    if (MuUV2 /= MuIR2) error stop "two scales"
    integral = sum([(n * p(n), n = 1, size(p))]) * (MuUV2 + uv * DeltaUV + single * ir1 + double * ir2)
  end function
  subroutine B0_cll(res, p, m1, m2)
    complex(8) :: res, p, m1, m2
    res = integral([p, m1, m2], 1., 0., 0.)
    if (p == 99) flag = -10
    if (p == 98) accuracy = -2
  end subroutine
  subroutine C0_cll(res, p1, p2, p3, m1, m2, m3)
    complex(8) :: res, p1, p2, p3, m1, m2, m3
    res = integral([p1, p2, p3, m1, m2, m3], 0., 2., 3.)
  end subroutine
  subroutine C_cll(c, uv, p1, p2, p3, m1, m2, m3, rank)
    integer :: rank
    complex(8) :: c(0:rank/2, 0:rank, 0:rank), uv(0:rank/2, 0:rank, 0:rank), p1, p2, p3, m1, m2, m3
    c = 0
    c(1, 0, 1) = integral([p1, p2, p3, m1, m2, m3], 1., 0., 0.)
  end subroutine
  subroutine InitErrFlag_cll()
    flag = 0
  end subroutine
  subroutine InitAccFlag_cll()
    accuracy = 0
  end subroutine
  subroutine GetErrFlag_cll(a)
    integer a
    a = flag
  end subroutine
  subroutine GetAccFlag_cll(a)
    integer a
    a = accuracy
  end subroutine
  subroutine SetDeltaIR_cll(a, b)
    real(8) a, b
    ir1 = a; ir2 = b
  end subroutine
  subroutine GetDeltaIR_cll(a, b)
    real(8) a, b
    a = ir1; b = ir2
  end subroutine
{}
end module
subroutine show()
  use collier
  print '(i1, *(es27.17e3))', 0, cmplx([MuUV2, MuIR2, DeltaUV, ir1, ir2])
end
""".format(
    "".join(
        f"subroutine Set{name}_cll(x)\n real(8) x\n {name} = x\nend subroutine\n"
        f"subroutine Get{name}_cll(x)\n real(8) x\n x = {name}\nend subroutine\n"
        for name in ("MuUV2", "MuIR2", "DeltaUV")
    )
)
MAIN = """
program main
  use pyform_module
  complex(8) :: x(pyform_inputs), a(-2:0, pyform_rows)
  integer :: status
  read (*, '(*(f30.0))') x
  call pyform_evaluate(x, 5d0, a, status)
  print '(i1, *(es27.17e3))', status, a
  call show()
end program
"""
LAYERS = Layers(
    Header(),
    {"M1": B0, "M2": SOFT, "M3": Master("C002", ("1", "2", "s", "3", "4", "m^2"))},
    (),
    (("bubble", {"1": "(d-3)*M1"}), ("soft", {"1": "(1+ep^2)*M2"}), ("tensor", {"1": "M3"})),
)


@pytest.mark.parametrize(
    ("library", "source", "shift"),
    [("looptools", LOOPTOOLS, 0), ("collier", COLLIER, pi**2 / 6)],
    ids=["LoopTools", "COLLIER"],
)
def test_poles_normalisation_and_settings(tmp_path, library, source, shift):
    files = {"library.f90": source, "result.f90": Result(LAYERS).export(f"fortran-{library}"), "main.f90": MAIN}
    run = build(tmp_path, [*FORTRAN, "-std=gnu"], files)
    for m in (2, 2 - 1j):
        (status, rows), (_, settings) = run(m, 10)
        bubble, soft, tensor = 10 + 5 * m**2, 30, 67 + 6 * m**2
        assert status == 0
        wanted = [0, bubble, 3 * bubble, 3 * soft, 2 * soft, (5 + 3 + 3 * shift) * soft, 0, tensor, 5 * tensor]
        assert_allclose(rows, wanted, rtol=1e-13)
        assert list(settings) == [1, 1, 7, 0, 3]
    assert run(2, 10j)[0][0] == 3
    assert run(2, 99)[0][0] == run(2, 98)[0][0] == (4 if library == "collier" else 0)


@pytest.mark.parametrize(("library", "source"), [("looptools", LOOPTOOLS), ("collier", COLLIER)], ids=["LT", "COLLIER"])
@pytest.mark.parametrize(
    ("layers", "point", "wanted"),
    [(COUNTERTERM, (2, 10), [3, 30 + 10, 3 * 30 + 1j * pi]), (TREE, (10,), [0, 0, 15j * pi + 1])],
    ids=["counterterm", "tree"],
)
def test_terms_with_no_master_are_kept(tmp_path, library, source, layers, point, wanted):
    files = {"library.f90": source, "result.f90": Result(layers).export(f"fortran-{library}"), "main.f90": MAIN}
    status, rows = build(tmp_path, [*FORTRAN, "-std=gnu"], files)(*point)[0]
    assert status == 0
    assert_allclose(rows, wanted, rtol=1e-13)


@pytest.mark.parametrize("format", ["fortran-looptools", "fortran-collier"])
def test_what_a_library_cannot_give_is_refused(format):
    with pytest.raises(InputError, match=r"beyond ep\^0.*--limit"):
        Result(replace(LAYERS, amplitudes=(("a", {"1": "M1/(d-4)"}),))).export(format)
    for master in (Master("F0", ("s",) * 21), Master("E12", ("s",) * 15)):
        with pytest.raises(InputError, match=f"{master.name}.* cannot be taken"):
            Result(replace(LAYERS, masters=LAYERS.masters | {"M4": master})).export(format)


def test_looptools_is_not_asked_for_an_infrared_pentagon():
    pentagon = Master("E0", (*"00000abcde", *"00000"))
    with pytest.raises(InputError, match="cannot be taken from LoopTools"):
        Result(replace(LAYERS, masters=LAYERS.masters | {"M4": pentagon})).export("fortran-looptools")


@pytest.mark.parametrize(("library", "source"), [("looptools", LOOPTOOLS), ("collier", COLLIER)], ids=["LT", "COLLIER"])
def test_lost_digits_get_a_status(tmp_path, library, source):
    """The stand-in's bubble is 5 (s + 5 m^2) at ep^0, and a fifth of that at 1/ep."""
    layers = Layers(Header(), {"M1": B0}, (), (("a", {"1": "M1-(5+1/ep)*(s+5*m^2)+m"}),))
    files = {"library.f90": source, "result.f90": Result(layers).export(f"fortran-{library}"), "main.f90": MAIN}
    run = build(tmp_path, [*FORTRAN, "-std=gnu"], files)
    assert [run(1.1, s)[0][0] for s in (3.3, 3.3e9, 3.3e17)] == [0, 5, 5]


def test_looptools_is_not_asked_for_a_triangle_that_it_gets_wrong(tmp_path):
    layers = Layers(Header(), {"M1": Master("C0", ("4", "6", "s", "m", "m", "m"))}, (), (("a", {"1": "ep^2*M1+m"}),))
    files = {"library.f90": LOOPTOOLS, "result.f90": Result(layers).export("fortran-looptools"), "main.f90": MAIN}
    run = build(tmp_path, [*FORTRAN, "-std=gnu"], files)
    assert run(1, 5)[0][0] == 4
    assert 4 not in (run(1, 25)[0][0], run(1, -5)[0][0])


def test_coefficients_of_one_integral_share_a_call():
    masters = {f"M{n}": Master(name, tuple("abcxyz")) for n, name in enumerate(["C0", "C1", "C002", "C12"], 1)}
    text = Result(Layers(Header(stage="pv"), masters, (), (("a", {"1": "M1+M2+M3+M4"}),))).export("fortran-collier")
    assert (text.count("call C_cll("), text.count("call C0_cll(")) == (1, 0)
