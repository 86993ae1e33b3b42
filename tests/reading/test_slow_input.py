import warnings

import pytest

from pyform_reduce import InputWarning, Job, reduce
from pyform_reduce.reading.job.sources import sources
from pyform_reduce.reading.job.state import declarations_of
from pyform_reduce.reading.slow_input import SlowInput


def legs(count, mass="m"):
    return "*".join([f"prop(q,{mass})", *(f"prop(q+p{n},{mass})" for n in range(1, count))])


def matrices(count, line=1):
    return "*".join(f"(g_({line},p{n})+m)" for n in range(count))


def indexed(count):
    return "*".join(f"q(i{n})" for n in range(count))


def warnings_about(text, **keys):
    job = Job({"a": text}, vectors=[f"p{n}" for n in range(16)], **keys)
    with warnings.catch_warnings(record=True, action="always") as caught:
        SlowInput(declarations_of(job)).warn_about(next(sources(job)))
    return [str(warning.message) for warning in caught]


@pytest.mark.parametrize(
    ("text", "keys", "cause"),
    [
        (f"prop(q,m)+2*(prop(q,M)+{legs(13)})", {}, "13 different loop propagators"),
        (f"{matrices(16)}*{legs(1)}", {"traces": [1]}, "16 different gamma matrices"),
        (f"{indexed(8)}*{legs(6)}", {}, "14 legs and indexed loop momenta"),
    ],
)
def test_the_cause_is_named(text, keys, cause):
    (message,) = warnings_about(text, **keys)
    assert cause in message and "amplitude a" in message


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (f"2*({legs(12)}+{legs(12, 'M')})", {}),
        (f"{matrices(16)}*{legs(1)}", {}),
        (f"{matrices(8)}*{matrices(8, 2)}*{legs(1)}", {"traces": [1, 2]}),
        (f"{indexed(6)}*{legs(6)}", {}),
    ],
)
def test_quick_input_gets_none(text, keys):
    assert not warnings_about(text, **keys)


def test_the_caller_is_warned_before_the_work():
    with warnings.catch_warnings(action="error"), pytest.raises(InputWarning, match="16 different loop"):
        reduce(Job({"a": legs(16)}), timeout=30, cache=False)
