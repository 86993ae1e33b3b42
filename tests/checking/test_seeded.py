"""The reduction against the exact check, on seeded random jobs with colour, BMHV, a basis or polarisations."""

from random import Random

import pytest
from checking import seeded

from pyform_reduce import Job, check, reduce

pytestmark = pytest.mark.filterwarnings("ignore::pyform_reduce.SchemeWarning", "ignore:no element of the basis")

QUICK = (0, 2, 4)
SLOW = [seed for seed in range(100) if seed not in QUICK]


@pytest.mark.parametrize("seed", [*QUICK, *(pytest.param(seed, marks=pytest.mark.slow) for seed in SLOW)])
@pytest.mark.parametrize(
    "kind", [seeded.colour_job, seeded.bmhv_job, seeded.hatted_integral_job, seeded.basis_job, seeded.polarised_job]
)
def test_a_random_job_passes_the_check(kind, seed):
    random = Random(seed)
    keys = kind(random)
    job = Job(**keys)
    assert check(job, reduce(job, workers=1, cache=False, **seeded.options(random, keys))), keys
