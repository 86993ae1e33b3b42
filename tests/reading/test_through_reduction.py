"""Forms whose trees differ from their clean forms, compared after the reduction."""

from pathlib import Path

import pytest
from reading.expansion import BUBBLE, job_of

from pyform_reduce import Job, reduce
from pyform_reduce.api.result import layers_of

EXAMPLES = Path(__file__).parents[2] / "examples"


def reduced(job):
    layers = layers_of(reduce(job, coefficients="explicit", workers=1, cache=None))
    [(_, structures)] = layers.amplitudes
    assert structures
    return dict(layers.masters), dict(structures)


@pytest.mark.parametrize(
    ("typed", "clean"),
    [
        (f"(q(mu)*k1(mu))^2*{BUBBLE}", f"q.k1^2*{BUBBLE}"),
        (f"((q(mu)*k1(mu)+m)^2+q(mu)^2)^2*{BUBBLE}", f"((q.k1+m)^2+q.q)^2*{BUBBLE}"),
        (f"(q(mu)*k1(mu))*(q(mu)*k2(mu))*{BUBBLE}", f"q.k1*q.k2*{BUBBLE}"),
        (f"d_(mu,mu)^2*{BUBBLE}", f"d^2*{BUBBLE}"),
        (f"(g_(1,mu,q,mu))^2*{BUBBLE}", f"(2-d)^2*q.q*gi_(1)*{BUBBLE}"),
        (f"q(N1_?)*g_(1,N1_?)*{BUBBLE}+m*{BUBBLE}", f"(g_(1,q)+m*gi_(1))*{BUBBLE}"),
        ("(DiracTrace[GSD[q, k1]]^2 + DiracTrace[m] + x) FAD[{q, m}, q + p]", f"(16*q.k1^2+4*m+x)*{BUBBLE}"),
        # FeynCalc's reference page of DiracTrace gives this trace as -4 I Eps.
        ("DiracTrace[GAD[mu, nu].GSD[k1, q].GA[5]] FAD[{q, m}, q + p]", "-4 I LCD[mu, nu][k1, q] FAD[{q, m}, q + p]"),
        ("p(mu)*B1(p.p,m^2,0)", f"q(mu)*{BUBBLE}"),
    ],
)
@pytest.mark.slow
def test_same_result(typed, clean):
    assert reduced(job_of(typed)) == reduced(job_of(clean))


@pytest.mark.parametrize(
    ("example", "text"),
    [
        (
            "vacuum_polarisation",
            """[products]
            "SPD[p, p]" = "s"
            [amplitudes]
            Pi = '-DiracTrace[GAD[mu].(GSD[q] + m).GAD[nu].(GSD[q + p] + m)] FAD[{q, m}, {q + p, m}]'""",
        ),
        (
            "vacuum_polarisation",
            """[products]
            p.p = "s"
            [amplitudes]
            Pi = '''-(DiracTrace[DiracGamma[LorentzIndex[mu, D], D] . (m + DiracGamma[Momentum[q, D], D]) .
                DiracGamma[LorentzIndex[nu, D], D] . (m + DiracGamma[Momentum[p + q, D], D])]*FeynAmpDenominator[
                PropagatorDenominator[Momentum[q, D], m],
                PropagatorDenominator[Momentum[p, D] + Momentum[q, D], m]])'''""",
        ),
        (
            "g_minus_2",
            """loop = "k"
            [products]
            "SPD[p1]" = "m^2"
            "SPD[p2]" = "m^2"
            "SPD[p2 - p1]" = 0
            [amplitudes]
            vertex = '''SpinorUBarD[p2, m].GAD[\\[Nu]].(GSD[k + p2] + m).GAD[mu].(GSD[k + p1] + m).GAD[\\[Nu]].
                SpinorUD[p1, m] SFAD[k, {k + p1, m^2}, {k + p2, m^2}]'''""",
        ),
    ],
    ids=["external", "internal", "spinors"],
)
def test_the_examples_in_feyncalc_notation(tmp_path, example, text):
    (tmp_path / "job.toml").write_text(text)
    assert reduced(Job.load(tmp_path / "job.toml")) == reduced(Job.load(EXAMPLES / f"{example}.toml"))
