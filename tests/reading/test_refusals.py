"""Bad input is refused with its place and its cause, and input past a limit before any work is done."""

import subprocess
import sys

import pytest
from reading.expansion import BUBBLE, read

from pyform_reduce.errors import InputError

CAUSES = [
    ("prop(q+k7,m)", "k7 is an undeclared vector"),
    ("q.x", "x is an undeclared vector, or a symbol used as one"),
    ("m(mu)", "m is an undeclared vector, or a symbol used as one"),
    ("q(rho)", "rho is an undeclared index"),
    ("g_(1,muu)", "did you mean mu?"),
    ("k1*m", "the vector k1 is used as a scalar"),
    ("q*k1", "the vector q is used as a scalar"),
    ("prop(q,k1)", "the vector k1 is used as a scalar"),
    ("mu^2", "the index mu is used as a scalar"),
    ("q(mu)*q(mu)*k1(mu)", "the index mu stands three times"),
    ("q(mu)*q(mu)*k1(mu)*k2(mu)", "the index mu stands three times"),
    ("(q(mu)*k1(mu)+m)*p(mu)", "the index mu stands three times"),
    ("q(N1_?)", "stands only once"),
    ("q(mu)^3", "the index mu stands three times"),
    ("(q(mu)+k1(nu))*m", "different open indices: mu in one, nu in another"),
    ("q(mu)+m", "different open indices: mu in one, none in another"),
    ("(m+prop(q,m)", "this ( is never closed"),
    ("m)", "this ) closes nothing"),
    ("(m]", "unbalanced brackets"),
    ("m*", "missing"),
    ("m*/2", "missing"),
    ("/2", "missing"),
    ("m+", "missing"),
    ("()", "missing"),
    (" ;", "it is empty"),
    ("2 m", "an operator such as * is missing before m"),
    ("2(m+1)", "an operator such as * is missing"),
    ("1,5", "the decimal mark is a point"),
    ("m;m", "a semicolon ends the expression"),
    ("2·3", "write * for a product"),
    ("½", "cannot be part of a name"),
    ("m^2^3", "needs brackets"),
    ("m^(1/3)", "an exponent must be an integer"),
    ("m^n", "an exponent must be an integer"),
    ("1/(m-m)", "division by zero"),
    ("prop(k1,k1.k1)", "is on shell"),
    ("prop(q,q.q)", "the loop momentum stands in a mass"),
    ("prop(q,d)", "cannot depend on the dimension"),
    ("prop(q)", "write prop(momentum,squared mass)"),
    ("prop(i_*q,m)", "the sign of i0"),
    ("1/(q.q^2-m^2)", "the loop momentum stands in a denominator"),
    ("1/(1+prop(q,m))", "a denominator that is no propagator"),
    ("1/(2*q.p+x)", "linear propagators are not supported"),
    ("prop(q.p,0)", "linear propagators are not supported"),
    ("prop(q,m)*prop(q+l,m)*prop(l,0)", "a second loop momentum is not supported"),
    ("B0(s,0,0)*prop(q,m)", "only one loop"),
    ("A0(m)^2", "only one loop"),
    ("B2(s,m,m)", "B2 is no Passarino-Veltman function"),
    ("C01(s,s,s,m,m,m)", "zeros come in pairs"),
    ("C0(s,m,m)", "C0 takes 6 arguments"),
    ("#system touch x", "preprocessor"),
    ("m*`x'", "preprocessor"),
    ("$x", "$-variables"),
    ("[s-m]", "square brackets"),
    ("sum_(j,1,3,j)", "FORM's function sum_ is not supported"),
    ("(D-d)", "D would stand beside d"),
    ("Den(q,m)", "name it under [propagators]"),
    ("f(g_(1,k1))", "g_ stands inside the unknown function f"),
    ("f(k1(mu),x)", "mu stands inside the unknown function f"),
    ("f(x^y)", "powers with a small integer exponent"),
    ("Gamma(ep)", "depends on the dimension"),
    ("1/g_(1,p)", "only scalars and propagators can divide"),
    ("g_(mu)", "the number of the spin line"),
    ("u_(1,p,m)*u_(2,p,0)", "the spinor is off shell"),
    ("u_(1,q,0)", "the loop momentum stands in a spinor"),
    ("u_(1,k2,0)*g_(1,q)", "a spinor stands inside"),
    ("ubar_(7,k2,0)", "spin line that is traced"),
]

LIMITS = [
    ("q.q^1000000", "the exponent is too large"),
    ("q.q^17", "rank"),
    ("((q.q^10)^10)^10", "rank"),
    ("prop(q,m)^-17", "rank"),
    ("prop(q,m)^65", "powers of loop propagators"),
    ("*".join(f"prop(q,m{n})" for n in range(17)), "(legs)"),
    ("g_(1,q+p)^24*g_(1,p)^25", "gamma matrices"),
    ("(" * 100_000, "nested brackets"),
    ("(" * 101 + "m" + ")" * 101, "nested brackets"),
    ("f(" * 101 + "m" + ")" * 101, "nested brackets"),
    ("1e999999999", "digits"),
    ("9" * 10_001, "digits"),
    ("(9^1000)^1000", "digits"),
    ("(m^1000)^1000", "symbols in one term"),
    ("(a+b+c+e+f+g+h)^100", "multiplied out"),
    ("(f(a)+f(b)+f(c)+f(e))^1000", "multiplied out"),
    ("1/(" + "*".join(f"(a{n}+b{n})" for n in range(40)) + ")", "multiplied out"),
    ("*".join(f"(f(a{n})+b{n})" for n in range(60)), "multiplied out"),
    ("prop(q+" + "".join(f"(a{n}+b{n})*(" for n in range(40)) + "k1" + ")" * 40 + ",m)", "multiplied out"),
    ("((f(x)^400)^400)^400", "not scalars"),
    ("((k1(mu)*k1(mu))^200)^200", "not scalars"),
    ("m*" * 100_001 + "m", "factors in one term"),
]


@pytest.mark.parametrize(("text", "cause"), CAUSES + LIMITS, ids=lambda text: text[:30])
def test_the_cause_is_named(text, cause):
    with pytest.raises(InputError, match=r"^amplitude a\b") as caught:
        read(text, traces=[7], products={"k2.k2": 0})
    assert cause in str(caught.value)
    assert len(str(caught.value)) < 500


@pytest.mark.parametrize(
    "text",
    [
        "q.q^16",
        "prop(q,m)^64",
        "*".join(f"prop(q,m{n})*prop(-q,m{n})" for n in range(16)),
        "(" * 100 + "m" + ")" * 100,
        "1-2/(" * 100 + "m" + ")^1" * 100,
        "m^1000",
    ],
    ids=lambda text: text[:30],
)
def test_input_at_a_limit_is_read(text):
    assert len(read(text)) == 1


def test_the_place_is_shown():
    with pytest.raises(InputError) as caught:
        read(f"{BUBBLE}\n  + m*prop(q+k7,m)")
    first, text, mark = str(caught.value).split("\n")
    assert first.startswith("amplitude a, line 2, column 14: k7 is")
    assert text[mark.index("^") :] == "k7,m)"


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")
def test_every_limit_is_met_within_a_gigabyte():
    program = """if True:
        import resource, sys
        resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
        from pyform_reduce.errors import InputError
        from pyform_reduce.reading.amplitude import terms
        from pyform_reduce.reading.job.job import Job
        from pyform_reduce.reading.job.sources import sources
        from pyform_reduce.reading.job.state import declarations_of
        for text in sys.stdin:
            try:
                job = Job({"a": text}, vectors=["p", "k1"], indices=["mu"])
                list(terms(next(sources(job)), declarations_of(job)))
            except InputError as error:
                print("the limit is" in str(error))
    """
    texts = "\n".join(text for text, _ in LIMITS)
    done = subprocess.run([sys.executable, "-c", program], input=texts, capture_output=True, text=True, timeout=120)
    assert (done.stdout.split(), done.stderr) == (["True"] * len(LIMITS), "")
