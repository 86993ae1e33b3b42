"""Random points satisfy the products of their job."""

from pathlib import Path
from random import Random

import pytest
from flint import nmod_mat

from pyform_reduce.checking.kinematics import random_point
from pyform_reduce.reading.job.job import Job
from pyform_reduce.reading.job.state import declarations_of

JOBS = Path(__file__).parents[2] / "benchmarks" / "jobs"
FIVE = [f"k{j}" for j in range(1, 6)]
ORTHONORMAL = {f"{a}.{b}": int(a == b) for a in FIVE for b in FIVE if a <= b}


def rank_at_a_random_point(job, axes):
    declarations = declarations_of(job)
    point = random_point(declarations, Random(1), 16, axes)
    if point is None:
        return None
    for (a, b), value in declarations.products.items():
        assert point.dot(point.vectors[a], point.vectors[b]) == point.scalar(value)
    rows = [[*vector, *[0] * (axes - len(vector))] for vector in point.vectors.values()]
    return nmod_mat(rows, point.prime).rank()


@pytest.mark.parametrize(("axes", "rank"), [(4, 4), (26, 11)])
def test_six_photons_on_their_shells(axes, rank):
    assert rank_at_a_random_point(Job.load(JOBS / "six_photons.toml"), axes) == rank


@pytest.mark.parametrize(
    ("products", "rank"),
    [
        ({"k1.k1": "0", "k2.k2": "0", "k1.k2": "0"}, 2),  # light-like and orthogonal, yet not parallel
        ({"k1.k1": "m^2", "k2.k2": "m^2", "k1.k2": "m^2"}, 2),
        ({"k1.k1": "2", "k2.k2": "3", "k1.k2": "5"}, 2),
        ({"k1.k1": "s*t", "k2.k2": "1/s", "k1.k2": "t+i_"}, 2),
    ],
)
def test_vectors_stay_independent_where_they_can(products, rank):
    assert rank_at_a_random_point(Job(vectors=FIVE[:2], products=products), 4) == rank


def test_a_symbol_takes_the_value_that_four_dimensions_force():
    assert rank_at_a_random_point(Job(vectors=FIVE, products={**ORTHONORMAL, "k1.k1": "s", "k1.k2": "t"}), 4) == 4


def test_five_orthonormal_vectors_need_five_dimensions():
    job = Job(vectors=FIVE, products=ORTHONORMAL)
    assert (rank_at_a_random_point(job, 4), rank_at_a_random_point(job, 14)) == (None, 5)
