"""Jobs that are built from trees, and the one table of a job's keys."""

import dataclasses
import inspect
import pickle
import re

import pytest

from pyform_reduce import InputError, Job, reduce
from pyform_reduce.algebra.rational import Rational
from pyform_reduce.algebra.vector import Vector
from pyform_reduce.core import tree
from pyform_reduce.reading.amplitude import terms
from pyform_reduce.reading.job.keys import KEYS
from pyform_reduce.reading.job.sources import sources
from pyform_reduce.reading.job.state import declarations_of
from pyform_reduce.reading.job.survey import survey
from pyform_reduce.reading.job.trees import job_of_trees, terms_of_tree

TEXTS = Job(
    {
        "tensor": "c*q(mu)*(q.p+x)^2*prop(q,m^2)^2*prop(q+p,0)*f(y)",
        "chain": "g_(1,q)*g6_(1)*u_(1,p,M)*prop(q,m^2)*prop(q-k,0)",
        "epsilon": "e_(q,p,k,mu)*prop(q,0)*prop(q+k,0)",
        "function": "B001(s,m^2,0)+z",
    },
    products={"p.p": "M^2", "k.k": "t"},
)
S = Rational.variable("s")
TADPOLE = tree.Coefficient(1, 0, (), (S,))


def as_trees(job):
    declarations = declarations_of(job)
    trees = {source.name: tree.Sum(tuple(terms(source, declarations))) for source in sources(job)}
    return job_of_trees(trees, declarations)


def test_the_keys_are_the_parameters_and_the_attributes_of_a_job():
    names = [key.name for key in KEYS]
    assert list(inspect.signature(Job).parameters) == names
    assert [field.name for field in dataclasses.fields(Job) if field.init] == names
    assert all(f"\n{name}\n" in inspect.getdoc(Job) for name in names)


def test_the_survey_finds_what_the_trees_hold():
    found = survey(as_trees(TEXTS), ["tensor", "chain"])
    assert found.amplitudes == ("tensor", "chain")
    assert found.names == {"q", "p", "k", "mu", "M", "t", "c", "x", "m", "f", "y"}
    assert found.chiral
    assert not survey(as_trees(TEXTS), ["tensor"]).chiral


def test_terms_are_counted():
    job = as_trees(TEXTS)
    counted = [terms_of_tree(source, declarations_of(job))[0] for source in sources(job)]
    expected = [(3, 3, False), (1, 2, False), (1, 2, False), (0, 0, True)]
    assert [(term.rank, term.powers, term.has_coefficient) for term in counted] == expected


def test_keys_for_the_cache_tell_trees_apart_and_survive_pickling():
    job = as_trees(TEXTS)
    copy = pickle.loads(pickle.dumps(job))
    keys = [source.key for source in sources(job)]
    assert len(set(keys)) == 4
    assert [source.key for source in sources(copy)] == keys
    assert declarations_of(copy) == declarations_of(TEXTS)
    assert copy == job != job_of_trees({"tensor": TADPOLE}, declarations_of(job))


@pytest.mark.parametrize(
    ("node", "cause"),
    [
        (tree.Product((TADPOLE, TADPOLE)), "two-loop"),
        (tree.Propagator(Vector.named("l"), S, 1), "l is neither the loop momentum nor"),
        (tree.Gamma(1, tree.Index("mu")), "the index mu is not declared"),
    ],
)
def test_a_bad_tree_is_refused(node, cause):
    job = job_of_trees({"bad": node})
    with pytest.raises(InputError, match=f"amplitude bad: .*{cause}"):
        survey(job)
        terms_of_tree(next(sources(job)), declarations_of(job))


def test_trees_reduce_as_their_texts_do_in_workers_and_from_the_cache(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("pyform_reduce.batch.schedule._SMALL_CHARACTERS", 0)
    expected = reduce(TEXTS, workers=1, cache=False)
    first = reduce(as_trees(TEXTS), workers=2, cache=tmp_path)
    capsys.readouterr()
    second = reduce(as_trees(TEXTS), workers=1, cache=tmp_path, progress=True)
    assert str(first) == str(second) == str(expected)
    assert "B0(" in str(first)
    assert re.search("4 (from the )?cache", capsys.readouterr().err)
