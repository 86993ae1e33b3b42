"""Colour objects as the reader takes them. Group theory is that of Peskin and Schroeder, appendix A.3."""

import pytest
from reading.expansion import read

from pyform_reduce import Job, reduce
from pyform_reduce.errors import InputError

CF = "(N^2-1)/(2*N)"


def coloured(text, **fields):
    return read(text, **{"colour": "N", **fields})


@pytest.mark.parametrize(
    ("feyncalc", "form"),
    [
        ("SUNTF[{a, b}, i, j] SUNTF[c, j, k] SUNTF[{}, k, l]", "T_(a,b,i,j)*T_(c,j,k)*dF_(k,l)"),
        ("SUNTF[{SUNIndex[d]}, SUNFIndex[i], SUNFIndex[j]]", "T_(d,i,j)"),
        (
            "SUNF[a, b, c, Explicit -> False] SUND[a, b, d] SD[c, e] SDF[i, j]",
            "f_(a,b,c)*dsym_(a,b,d)*dA_(c,e)*dF_(i,j)",
        ),
        ("SUNT[a, b].GAD[mu].SUNT[c]", "T_(a)*T_(b)*T_(c)*g_(1,mu)"),
        ("SUNT[Index[Gluon, 5], Index[Colour, 1], Col2]", "T_(Glu5,Col1,Col2)"),
        ("SUNTrace[SUNT[a].(x SUNT[b].SUNT[c] - SUNT[c, b])]", "x*tr_(a,b,c)-tr_(a,c,b)"),
        ("SUNTrace[x + SUNT[a, a]] + SUNTrace[y]", "N*x+tr_(a,a)+N*y"),
        ("Complex[SUNN + CA x + CF y + Tf z, 0]", f"N+N*x+{CF}*y+z/2"),
        ("IndexDelta[i, j] IndexDelta[j, k] SUNTF[a, k, l]", "dF_(i,j)*dF_(j,k)*T_(a,k,l)"),
        ("IndexDelta[Glu1, Glu2] IndexDelta[Gen1, Gen2]", "dA_(Glu1,Glu2)*IndexDelta(Gen1,Gen2)"),
        ("SumOver[Col1, 3] SumOver[Index[Gluon, 2], 8] SumOver[k, SUNN]", "N^2*(N^2-1)"),
        ("SumOver[Col1, 3, External] SumOver[Gen1, 3] SDF[Col1, j]", "SumOver(Gen1,3)*dF_(Col1,j)"),
        ("SumOver[i, 3] (x SDF[i, i] + y)", "x*dF_(i,i)+N*y"),
        ("SUNTrace[SumOver[a, 8] (SUNT[a].SUNT[a] + 1)]", "tr_(a,a)+N*(N^2-1)"),
    ],
)
def test_feyncalc_means_the_same_as_form(feyncalc, form):
    assert coloured(feyncalc) == coloured(form)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("(T_(a,i,j)*T_(a,j,i))^3", "((N^2-1)/2)^3"),
        ("(1+f_(a,b,d)*f_(a,b,d))^2*(dA_(a,a)+1)", "(1+N*(N^2-1))^2*N^2"),
        ("SUNF[a, b, c, d] SUNF[a, b, c, d]", "N^2*(N^2-1)"),
        ("SUNF[a, b, c, d]", "f_(a,b,x)*f_(c,d,x)"),
        ("(SumOver[a, 8] SUNTrace[SUNT[a, a]])^2", "((N^2-1)/2)^2"),
        ("SUNT[a].SUNT[b].SUNT[a]", "(CF-CA/2)*T_(b)"),
        ("SUNTrace[SUNT[a]] + SUNTrace[SUNT[a, b, b]]", "0"),
        ("Gen(a,i,k)*Gen(a,k,j)", f"{CF}*dF_(i,j)"),
    ],
)
def test_values(text, value):
    job = Job({"a": text, "b": f"-({value})"}, colour="N", colour_names={"Gen": "T_"})
    assert reduce(job, sum=True).to_sympy() == 0


def test_a_substitution_for_the_number_of_colours_reaches_the_algebra():
    job = Job({"a": "dA_(a,a)+CF+N-37/3"}, colour="N", substitutions={"N": 3})
    assert reduce(job, sum=True).to_sympy() == 0


def test_colour_indices_are_not_inferred_as_lorentz_indices():
    job = Job({"a": "T(al)*T_(be)*q(mu)*prop(q+p,0)"}, colour=3, colour_names={"T": "T_"})
    assert (job.vectors, job.indices) == (("p",), ("mu",))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("T_(a,i,j)*T_(a,j,k)*T_(a,k,l)", "a stands three times"),
        ("(1+dA_(a,a))*T_(a,i,j)", "a stands three times"),
        ("T_(a,i,j)*f_(i,b,c)", "i stands in both representations"),
        ("dA_(a,b)+dF_(a,b)", "a stands in both representations"),
        ("SUNDelta[SUNFIndex[i], j]", "i stands in both representations"),
        ("T_(mu,i,j)", "mu is both a colour index and a Lorentz index"),
        ("f_(a,b,p)", "p is both a colour index and a vector"),
        ("T_(1,i,j)", "the number 1 stands as a colour index"),
        ("SUNT[ExplicitSUNIndex[3]]", "the number 3 stands as a colour index"),
        ("T_(a+b,i,j)", "a colour index is a name"),
        ("T_(a,i)", "wrong number of colour indices"),
        ("T_(a,i,j)+dF_(i,j)", "different open colour indices: a, i, j in one, i, j in another"),
        ("x*(dF_(i,j)+1)", "different open colour indices"),
        ("1/dF_(i,i)", "only scalars and propagators can divide"),
        ("F(T_(a,i,j))", "T_ stands inside the unknown function F"),
        ("Conjugate[SUNTF[a, i, j]]", "SUNTF stands inside the function Conjugate"),
        ("F(a,x)*dA_(a,a)", "a third time in an unknown function"),
        ("SUNT[a] SUNT[a]", "colour matrices are multiplied with"),
        ("SpinorUBarD[k1].SUNT[a].SpinorUD[k2].SpinorUBarD[k2].SUNT[a].SpinorUD[k1]", "two quark lines"),
        ("SUNTrace[SUNT[a].X[b]]", "the unknown function X stands in SUNTrace"),
        ("SumOver[i, 3] SDF[i, j]", "stands only once"),
        ("SumOver[Col1, 3] F[Col1]", "Col1 of an unknown function"),
        ("SumOver[Col1, 2]", "a sum over colours runs to"),
    ],
)
def test_refusals_have_a_place_and_a_cause(text, cause):
    with pytest.raises(InputError, match=rf"amplitude a, column \d+: .*{cause}"):
        coloured(text)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({}, 'T_ is a colour object.*set colour = "N"'),
        ({"colour_names": {"T": "T_"}}, "needs the group"),
        ({"colour": "p"}, "p is both the number of colours and a vector"),
        ({"colour": "N", "substitutions": {"N": 1}}, "a symbol or an integer from 2"),
        ({"colour": "N", "colour_names": {"p": "T_"}}, "p is both a vector or a substitution and a colour function"),
    ],
)
def test_bad_keys(fields, cause):
    with pytest.raises(InputError, match=cause):
        read("T_(a,i,j)", **fields)


def test_without_the_key_feyncalcs_heads_pass_through():
    assert read("CF SUNF[a, a, a] SumOver[Col1, 3]") == read("CF*SUNF(a,a,a)*SumOver(Col1,3)")
