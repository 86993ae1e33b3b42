"""A result stored in format 1 loads for ever, and keeps its meaning."""

from pathlib import Path

from sympy import cancel, symbols

from pyform_reduce import A0, B0, Job, Result, check

STORED = Path(__file__).with_name("format1.json")


def test_it_is_still_the_result_of_its_job():
    assert check(Job.load(STORED.with_suffix(".toml")), Result.load(STORED))


def test_it_still_has_the_textbook_vacuum_polarisation():
    result = Result.load(STORED)
    d, m, s = symbols("d m_t s")
    textbook = (4 * (d - 2) * A0(m**2) - 2 * ((d - 2) * s + 4 * m**2) * B0(s, m**2, m**2)) / (d - 1)
    assert result.amplitudes == ("photon", "lines", "scaleless")
    assert cancel(result.coefficient(structure="d_(μ,nu)", amplitude="photon") - textbook) == 0
