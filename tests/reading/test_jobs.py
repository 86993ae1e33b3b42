"""Job files as people type and save them, jobs built in Python, and one-liners."""

import argparse
import doctest
import io
import pickle
from decimal import Decimal
from fractions import Fraction

import pytest
import sympy
from reading.expansion import BUBBLE, expanded, job_of, read

from pyform_reduce.algebra.rational import Rational
from pyform_reduce.algebra.vector import Vector
from pyform_reduce.cli.job_arguments import add_job_arguments, job_from
from pyform_reduce.errors import InputError
from pyform_reduce.reading.job import job as job_module
from pyform_reduce.reading.job.job import Job
from pyform_reduce.reading.job.sources import sources
from pyform_reduce.reading.job.state import at_point, declarations_of
from pyform_reduce.reading.job.survey import survey

CLEAN = """vectors = ["k1", "k2"]
indices = ["μ"]
[products]
"k1.k1" = "0"
"k2.k2" = "-1/4"
"k1.k2" = "s/2+1/8"
[amplitudes]
a = "q(μ)*prop(q,m^2)*prop(q-k1,m^2)*prop(q+k2,0)"
"""


@pytest.fixture
def load(tmp_path):
    def loaded(content):
        path = tmp_path / "my jobs [1]" / "a job.toml"
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return Job.load(path)

    return loaded


def meaning(job):
    return declarations_of(job), expanded(job)


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ('"k1.k1" = "0"', "k1.k1 = 0"),
        ('"k1.k1" = "0"', '"k1^2" = 0.0'),
        ('"k1.k1" = "0"', "k1^2 = 0"),
        ('"k1.k1" = "0"', "k1**2 = 0  # a photon"),
        ('"k1.k1" = "0"', '"SPD[k1]" = 0'),
        ('"-1/4"', "-0.25"),
        ('"-1/4"', "-2_5e-2"),
        ('"-1/4"', "\u22120.25"),
        ('"-1/4"', "\u201c\u22121/4\u201d"),
        ('"k1.k2"', '"k2.k1"'),
        ('"k1.k2" = "s/2+1/8"', '"(k1+k2)^2" = "s"'),
        ('"k1.k2" = "s/2+1/8"', '(k1 + k2)^2\u00a0=\u00a0"s"'),
        ('"k1.k2" = "s/2+1/8"', '"2*k1.k2" = "s-k2.k2"'),
        ('["k1", "k2"]', '["q", "k1", "k2"]'),
        ('["k1", "k2"]', '"k1,...,k2"'),
        ('["μ"]', "'\\[Mu]'"),
        ('["μ"]', '["\\[Mu]"]'),
        ('"q(μ)*prop(q,m^2)*prop(q-k1,m^2)*prop(q+k2,0)"', '"""\nq(μ)*prop(q,m**2)\n*prop(q-k1,m²)*prop(q+k2,0);\n"""'),
    ],
)
def test_typed_jobs_equal_the_clean_one(load, clean, typed):
    assert clean in CLEAN
    assert meaning(load(CLEAN.replace(clean, typed))) == meaning(load(CLEAN))


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_encodings_and_line_ends(load, encoding, line_end):
    assert load(CLEAN.replace("\n", line_end).encode(encoding)) == load(CLEAN)


def test_a_comment_may_be_in_any_code_page(load):
    assert load("# für Müller\n".encode("latin-1") + CLEAN.encode()) == load(CLEAN)


def test_a_job_cannot_be_changed_behind_its_solved_products(load):
    with pytest.raises(TypeError):
        load(CLEAN).products["k1.k1"] = "m^2"


def test_standard_input(load, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(CLEAN.encode("utf-16"))))
    assert Job.load("-") == load(CLEAN)


def test_a_decimal_in_toml_keeps_all_its_digits(load):
    job = load(CLEAN.replace('"-1/4"', "0.1000000000000000000000001"))
    assert declarations_of(job).products["k2", "k2"] == Rational.of(Fraction(10**24 + 1, 10**25))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN.replace("vectors", "vector"), "unknown key vector; did you mean vectors?"),
        (CLEAN.replace("[products]", "[Products]"), "did you mean products?"),
        (CLEAN.replace('"s/2+1/8"', "s/2"), "line 6, column 11: not valid TOML: Invalid value; expressions"),
        (CLEAN + "traces = [1]", "traces stands under [amplitudes]"),
        (CLEAN + 'a = "1"', "this key is given twice"),
        (CLEAN + "b = true", "amplitude b: expected an expression"),
        (CLEAN + 'b = "2*a"', "it names the amplitude a"),
        (CLEAN + 'b = "q.k3"', "amplitude b, column 3: k3 is an undeclared vector"),
        (CLEAN.replace('"0"', "nan"), "not a finite number"),
        (CLEAN.replace('"k1.k1" = "0"', '"k1.k1" = 0\nk1.k1 = 1'), "a key stands twice"),
        (CLEAN.replace('"k1.k1"', '"k1.k3"'), "product k1.k3, column 4: k3 is an undeclared vector"),
        (CLEAN.replace('"k1.k1"', '"q.k1"'), "the loop momentum stands in a product condition"),
        (CLEAN.replace('"k1.k1"', '"m"'), "goes under [substitutions]"),
        (CLEAN.replace('"k1.k1"', '"k2.k1"'), "product k1.k2: contradictory products"),
        (CLEAN.replace('"k1.k1"', '"k1.k1^2"'), "not linear"),
        (CLEAN.replace('"μ"', '"k1"'), "k1 is both a vector or a substitution and an index"),
        (CLEAN.replace('"μ"', '"d"'), "the name d is reserved"),
        (CLEAN.replace('"μ"', '"a;b"'), "is not a name"),
        ('loop = ["q1", "q2"]\n' + CLEAN, "only one loop"),
        ('gamma5 = "larn"\n' + CLEAN, "did you mean larin?"),
        ('traces = "all"\n' + CLEAN, "numbers of spin lines"),
        ('files = ["none/*.frm"]\n' + CLEAN, "no file matches"),
        (CLEAN + '[substitutions]\nk1 = "k2"\nk2 = "-k1"', "go round in a circle"),
        (CLEAN + '[substitutions]\nq = "k1"', "q is both the loop momentum and"),
        (CLEAN + '[propagators]\nDen = "yes"', 'expected "mass" or "mass^2"'),
        ("", "the job has no amplitude"),
        (CLEAN.encode("cp1253"), "line 2: byte 0xec is not UTF-8 text"),
        (b"PK\3\4\0\0", "not a text file"),
        ("a = " + "[" * 100_000, "nested too deeply"),
    ],
    ids=lambda text: str(text)[-30:],
)
def test_bad_jobs_name_the_file_and_the_cause(load, content, cause):
    with pytest.raises(InputError, match=r"a job\.toml") as caught:
        expanded(load(content))
    assert cause in str(caught.value)


def test_a_missing_or_oversized_file(load, tmp_path, monkeypatch):
    with pytest.raises(InputError, match=r"cannot read .*none\.toml: No such file"):
        Job.load(tmp_path / "none.toml")
    monkeypatch.setattr("pyform_reduce.reading.limits.CHARACTERS", 100)
    with pytest.raises(InputError, match="too many characters in the file"):
        load(CLEAN)


def test_mandelstam_variables_follow_from_momentum_conservation():
    s, t = Rational.variable("s"), Rational.variable("t")
    products = {f"k{n}^2": 0 for n in range(1, 5)} | {"(k1+k2)^2": "s", "(k2+k3)^2": "t"}
    fields = {"vectors": "k1,...,k4", "substitutions": {"k4": "-k1-k2-k3"}}
    declarations = declarations_of(Job(products=products, **fields))
    assert declarations.vectors == ("k1", "k2", "k3")
    assert declarations.products["k3", "k1"] == -(s + t) / 2
    with pytest.raises(InputError, match="make it -s-t, not u; replace a dependent symbol"):
        Job(products=products | {"(k1+k3)^2": "u"}, **fields)
    fields["substitutions"]["u"] = "-s-t"
    assert declarations_of(Job(products=products | {"(k1+k3)^2": "u"}, **fields)).products == declarations.products


def test_a_condition_eliminates_the_product_in_its_key():
    assert read("k1.k2", products={"k1.k2": "p.p-k2.p"}) == read("p.p-k2.p")
    assert read("k1.k2", products={"k1.k2": "p.p", "p.p": "s"}) == read("s")


def test_substitutions_of_vectors_symbols_and_shifted_loop_momenta():
    substitutions = {"p": "P-k1", "P": "x*k2", "x": "1/2", "l": "q+p", "s": "(k1+k2)^2", "D": "d"}
    typed = read("D*s*prop(l,0)", substitutions=substitutions, products={"k1.k1": 0})
    assert typed == read("d*(2*k1.k2+k2.k2)*prop(q-k1+k2/2,0)")
    assert declarations_of(job_of("1", substitutions={"p": 0})).substitutions == {"p": Vector()}


def test_numbers_and_sympy_expressions_in_python():
    m, q, p, mu = sympy.symbols("m q p mu")
    prop, g = sympy.Function("prop"), sympy.Function("g_", commutative=False)
    built = sympy.I * sympy.Symbol("I") * g(1, q) * g(1, mu) * prop(q, m**2) * prop(q + p, 0) / (m - 0.25) / 3
    products = {sympy.Symbol("k1.k2"): Fraction(1, 3), p**2: 0.1, "k1.k1": 1 - 2j, "k2.k2": Decimal("2.5")}
    clean = {"k1.k2": "1/3", "p.p": "1/10", "k1.k1": "1-2*i_", "k2.k2": "5/2"}
    assert meaning(job_of(built, products=products)) == meaning(
        job_of(f"i_*I*g_(1,q,mu)*{BUBBLE}/(3*m-3/4)", products=clean)
    )
    with pytest.raises(InputError, match="commutative=False"):
        job_of(sympy.Function("g_")(1, q) * sympy.Function("g_")(1, mu))
    with pytest.raises(InputError, match="no meaning in an amplitude"):
        job_of(sympy.Integral(m, m))


def test_the_example_in_the_docstring():
    assert doctest.testmod(job_module) == (0, 4)


def test_picking_and_surveying_amplitudes():
    job = Job({"first": "x1*g7_(1)", "second": BUBBLE, "third": "0"}, vectors=["p"], products={"p.p": "M1"})
    assert [source.name for source in sources(job, ["third", "first"])] == ["first", "third"]
    assert survey(job).names >= {"x1", "M1", "m", "p", "q"}
    assert (survey(job).chiral, survey(job, ["second"]).chiral, survey(job, ["second"]).size) == (
        True,
        False,
        len(BUBBLE),
    )
    with pytest.raises(InputError, match="no amplitude is named secnd; did you mean second"):
        survey(job, ["secnd"])


def test_a_job_whose_loop_momentum_has_another_name_gets_a_warning():
    with pytest.warns(UserWarning, match="no amplitude holds the loop momentum q"):
        survey(job_of("prop(k1,m)*prop(k1+p,m)"))


def test_a_job_at_a_point():
    job = job_of("k1.k2*p.p*prop(q+x*p,m^2)", products={"p.p": "s"})
    values = {name: Rational.of(value) for name, value in {"s": 3, "m": 2, "x": 0, "k1.k2": 5}.items()}
    assert expanded(at_point(job, values))["a"] == read("15*prop(q,4)")
    with pytest.raises(InputError, match="division by zero"):
        at_point(job_of("p.p*prop(q,1)", products={"p.p": "1/x"}), values)


def one_liner(*words):
    parser = argparse.ArgumentParser()
    add_job_arguments(parser)
    return job_from(parser.parse_args(words))


@pytest.mark.parametrize(
    ("text", "vectors", "indices"),
    [
        ("q(mu)*prop(q,m^2)*prop(q+p,0)", "p", "mu"),
        ("q(a)*e1(a)*q.e2*prop(2*q-(k1+k2)/2,m)", "e1 e2 k1 k2", "a"),
        ("g_(1,mu,q+p,p)*T(a)*log(x)*prop(q,0)", "p", "mu"),
        ("d_(nu,α)*log(mu)*mu*x*prop(q+x*p,0)", "p", "nu α"),
        ("q(p)*prop(q+p,0)*prop(p,mz2)", "p", ""),
        ("FVD[q, a] GAD[b].GSD[e1] FAD[{q + 2 k, m}]", "e1 k", "a b"),
        ("Pair[LorentzIndex[a, D], Momentum[e, D]] FeynAmpDenominator[PD[Momentum[q - p, D], m]]", "e p", "a"),
        ("SpinorUBar[k].GAD[a].SpinorU[p, m] SFAD[{{q + r, 0}, m^2}]", "k p r", "a"),
    ],
)
def test_a_one_liner_infers_its_names(text, vectors, indices):
    job = one_liner("-e", text)
    assert (job.vectors, job.indices) == (tuple(vectors.split()), tuple(indices.split()))


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["-e", "g_(1,e1)*prop(q,m)"], "e1 could be a vector or an index"),
        (["-e", "prop(q+x*p,m)"], "one of p, x is a vector"),
        (["-e", "prop(k,m)*prop(k+p,m)"], "no propagator holds the loop momentum q"),
        (["-e", "prop(q,m)*prop(l,m)*prop(q+l+p,0)"], "l looks like a second loop momentum"),
        (["-e", "FAD[q1, q2, q1 + q2]", "--loop", "q1"], "q2 looks like a second loop momentum"),
        (["-e", "prop(q+p,m"], "column 5: unbalanced brackets"),
        (["-e", "prop(q+p,m)", "--product", "p.p"], "as in --product p.p=s"),
        (["job.toml", "--trace", "1"], "--trace goes with -e"),
        ([], "either a job file or -e"),
    ],
)
def test_an_ambiguous_one_liner_is_refused(words, cause):
    with pytest.raises(InputError, match=cause):
        one_liner(*words)


def test_the_options_of_a_one_liner():
    text = "g_(1,e,k)*prop(k,m)*prop(k+p,m)"
    job = one_liner("-e", text, "--loop", "k", "--vectors", "p,e", "--trace", "1", "--product", "p.p=s")
    clean = Job({"amplitude": text}, loop="k", vectors=["p", "e"], indices=[], traces=[1], products={"p.p": "s"})
    assert job == clean


@pytest.mark.parametrize("line", ["traces = 1", 'traces = "1"', 'files = "more.m"', 'measure = "Plain"'])
def test_a_key_with_a_single_value_is_no_amplitude(load, line):
    with pytest.raises(InputError, match=r"stands under \[amplitudes\]; move it above"):
        load(CLEAN + line)


def test_the_values_of_a_point_survive_pickling_and_a_change_of_the_files(tmp_path):
    path = tmp_path / "a.frm"
    path.write_text("Local a = prop(q,0)*prop(q+p,0);")
    job = at_point(Job(files=[path], products={"p.p": "s"}), {"s": Rational.of(3)})
    assert declarations_of(pickle.loads(pickle.dumps(job))).products["p", "p"] == 3
    path.write_text("Local a = 2*prop(q,0)*prop(q+p,0);")
    assert declarations_of(job).products["p", "p"] == 3
