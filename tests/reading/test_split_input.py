"""The parts of indices and vectors in 4 and d-4 dimensions, and sigma_, as the reader takes them."""

import pytest
from reading.expansion import read

from pyform_reduce import Job
from pyform_reduce.core.tree import Gamma, Index, SplitMetric
from pyform_reduce.errors import InputError
from pyform_reduce.reading.amplitude import terms
from pyform_reduce.reading.job.sources import sources
from pyform_reduce.reading.job.state import declarations_of


def split(text, **fields):
    return read(text, gamma5="bmhv", **fields)


def test_a_hatted_matrix_is_a_matrix_times_the_hatted_metric():
    job = Job({"a": "g_(1,hat_(mu))"}, gamma5="bmhv")
    (term,) = terms(next(sources(job)), declarations_of(job))
    link = term.factors[0].slot
    assert term.factors == (Gamma(1, link), SplitMetric("hat", link, Index("mu")))


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("sigma_(2,mu,q-p)", "i_/2*(g_(2,mu,q-p)-g_(2,q-p,mu))"),
        ("g_(1,hat_(p))+p(hat_(mu))*g_(1,mu)+g_(1,bar_(hat_(q)))+hat_(q).bar_(q)", "0"),
        ("g_(1,bar_(p))*bar_(q).k1*k2(bar_(mu))", "g_(1,p)*q.k1*k2(mu)"),
        ("hat_(q+p).hat_(hat_(q))", "hat_(q)^2"),
        ("hat_(q,mu)*bar_(nu,al)", "d_(hat_(q),hat_(mu))*d_(bar_(nu),bar_(al))"),
        ("hat_(q)(mu)", "q(hat_(mu))"),
        ("g_(1,hat_(q)+bar_(q)-p)", "g_(1,q-p)"),
        ("g_(1,q-hat_(q))*(2*hat_(q)).q", "g_(1,bar_(q))*hat_(2*q).q"),
        ("e_(bar_(mu),bar_(q),k1,k2)+e_(hat_(mu),q,k1,p)", "e_(mu,q,k1,k2)"),
        ("GA[mu].GS[q + p].GAE[nu].GSE[q]", "g_(1,bar_(mu),bar_(q+p),hat_(nu),hat_(q))"),
        ("FV[q, mu] FVE[q, nu] SP[q] SPE[q, q + p]", "bar_(q)(mu)*hat_(q)(nu)*bar_(q)^2*hat_(q)^2"),
        ("MT[mu, nu] MTE[al, be]", "d_(bar_(mu),nu)*d_(al,hat_(be))"),
        ("LC[mu, nu][q, p]", "i_*e_(mu,nu,q,p)"),
        ("DiracGamma[Momentum[q, -4 + D], D - 4].DiracGamma[LorentzIndex[mu]]", "g_(1,hat_(q),bar_(mu))"),
        (
            "Pair[LorentzIndex[mu], Momentum[q, D]] Pair[Momentum[q] + Momentum[p], Momentum[k1]]",
            "bar_(q)(mu)*(q+p).k1",
        ),
        ("MetricTensor[mu, nu, Dimension -> D - 4]", "d_(hat_(mu),hat_(nu))"),
        ("ChangeDimension[GS[q], D]", "g_(1,q)"),
    ],
)
def test_two_ways_to_write_one_thing(text, same):
    assert split(text) == split(same)


def test_d_dimensional_vectors_keep_both_parts():
    assert split("hat_(p).k1", d_dimensional=True) == split("SPE[p, k1]", d_dimensional=True) != {}
    assert split("SP[p, k1]", d_dimensional=True) != split("p.k1", d_dimensional=True)


def test_a_mass_may_stand_beside_a_matrix_with_an_open_index():
    assert split("g6_(1)*(g_(1,mu)+m)") == split("g6_(1)*g_(1,mu)") | split("m*g6_(1)")


def test_promote_reaches_only_the_four_dimensional_heads():
    assert split("GS[q].GSE[q]", promote=True) == split("g_(1,q,hat_(q))")


def test_inference_sees_through_the_parts():
    job = Job({"a": "hat_(k)(s1)*q(bar_(s2))*g_(1,hat_(q+l1),bar_(nu))*hat_(p).q"}, gamma5="bmhv")
    assert (job.vectors, job.indices) == (("k", "l1", "p"), ("nu", "s1", "s2"))


@pytest.mark.parametrize(
    "text", ["g_(1,hat_(mu))", "bar_(q).p", "GAE[mu]", "SPE[q]", "GS[q]", "Pair[Momentum[q, D - 4], Momentum[q, D]]"]
)
def test_other_schemes_refuse_the_parts(text):
    with pytest.raises(InputError, match=r'amplitude a, column \d+: .*gamma5 = "bmhv"'):
        read(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("prop(hat_(q),0)", "takes a whole momentum"),
        ("PD[Momentum[q], m]", "takes a whole momentum"),
        ("FAD[q, Dimension -> 4]", "four-dimensional"),
        ("1/(bar_(q)^2-m^2)", "a denominator holds whole"),
        ("g_(1,hat_(mu)+p)", "a part of an index is used as a vector"),
        ("hat_(mu)", "used as a scalar"),
        ("hat_(q)", "used as a scalar"),
        ("g_(1,hat_(mu),mu,bar_(mu))", "mu stands three times"),
        ("F(x,hat_(mu))", "hat_ stands inside the unknown function"),
        ("F[x, LorentzIndex[mu]]", "cannot carry the four-dimensional part"),
        ("(g_(1,mu)+m)*q(mu)", "some lack mu, which is summed"),
        ("x*(g_(1,mu)+g_(1,nu))", "different open indices"),
        ("x*(q(mu)+m)", "different open indices"),
        ("sigma_(1,mu)", "wrong number of arguments"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=rf"amplitude a, column \d+: .*{cause}"):
        split(text)
