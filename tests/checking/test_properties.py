"""The reduction against the exact check, and its invariances, on drawn jobs.

The draws are the same in every run. The slow variants draw many more.
"""

import re
from dataclasses import replace

import pytest
from checking.drawn import dirac_jobs, integrals
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from sympy import Symbol

from pyform_reduce import Job, check, reduce

pytestmark = pytest.mark.filterwarnings("ignore::pyform_reduce.SchemeWarning")


def with_draws(quick, slow):
    """`quick` has the default run's draws for one line, two lines and so on. The slow run goes up to eight."""
    slow_runs = [pytest.param(lines, slow, marks=pytest.mark.slow) for lines in range(1, 9)]
    return pytest.mark.parametrize(("lines", "draws"), [*enumerate(quick, 1), *slow_runs])


def holds(claim, draws):
    """Runs `claim(draw)`. Hypothesis starts with the simplest example, which comes on top of the draws.

    A failure is not shrunk, since that takes many minutes.
    """

    @settings(
        max_examples=draws + 1,
        phases=[Phase.generate],
        derandomize=True,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(st.data())
    def run(data):
        claim(data.draw)

    run()


def reduced(job, **options):
    return reduce(job, workers=1, cache=False, **options)


@with_draws([2, 4, 4, 3, 2, 1, 1, 1], 30)
def test_degenerate_kinematics_pass_the_check(lines, draws):
    def claim(draw):
        integral = draw(integrals(lines, rank=3 if lines < 7 else 2))
        job = integral.job({"a": integral.text()}, d_dimensional=lines < 8 and draw(st.integers(0, 3)) == 3)
        options = draw(
            st.sampled_from([{}, {"minimal": True}, {"coefficients": "layered"}, {"uv": True}, {"pv": True}])
        )
        assert check(job, reduced(job, **options))

    holds(claim, draws)


@with_draws([1, 2, 2, 2, 1, 1], 12)
def test_routing_and_order_never_change_the_result(lines, draws):
    def claim(draw):
        integral = draw(integrals(lines, rank=2))
        shift = draw(st.sampled_from(integral.vectors))
        variants = {
            "shifted": integral.text(f"q-{shift}"),
            "reflected": integral.text("-q"),
            "reordered": integral.text(order=draw(st.permutations(range(lines)))),
        }
        differences = {name: f"{integral.text()}-{text}" for name, text in variants.items()}
        result = reduced(integral.job(differences))
        assert {name: result.structures(name) for name in variants} == dict.fromkeys(variants, ())
        original, other = (
            reduced(integral.job({"a": text})).export("json")
            for text in (integral.text(), variants[draw(st.sampled_from(list(variants)))])
        )
        assert original == other

    holds(claim, draws)


@with_draws([1, 2, 2, 1], 12)
def test_renaming_a_vector_changes_only_its_name(lines, draws):
    def claim(draw):
        integral = draw(integrals(lines, rank=2))
        old, new = draw(st.sampled_from(integral.vectors)), draw(st.sampled_from(["K", "z"]))

        def renamed(text):
            return re.sub(rf"\b{old}\b", new, text)

        products = {renamed(key): value for key, value in integral.products.items()}
        other = replace(integral, vectors=tuple(map(renamed, integral.vectors)), products=products)
        first, second = (
            reduced(integral.job({"a": integral.text()})),
            reduced(other.job({"a": renamed(integral.text())})),
        )
        names = {symbol: Symbol(renamed(symbol.name)) for master in first.masters for symbol in master.free_symbols}
        assert {renamed(structure) for structure in first.structures()} == set(second.structures())
        assert {master.xreplace(names) for master in first.masters} == set(second.masters)

    holds(claim, draws)


@pytest.mark.parametrize("draws", [15, pytest.param(300, marks=pytest.mark.slow)])
def test_dirac_algebra_passes_the_check(draws):
    def claim(draw):
        job = Job(**draw(dirac_jobs()))
        assert check(job, reduced(job))

    holds(claim, draws)
