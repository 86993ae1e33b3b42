import sys
from types import SimpleNamespace

import pytest

from pyform_reduce import Job, reduce
from pyform_reduce.cli import main
from pyform_reduce.support import progress


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0)
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=lambda: clock.now))
    return clock


def test_a_log_gets_plain_lines_and_an_estimate_without_the_cached(clock, capsys):
    with progress.Progress(10, "amplitudes") as meter:
        meter.advance(4, free=True)
        clock.now = 30
        meter.advance()
        clock.now = 60
        meter.advance(0)
    assert capsys.readouterr().err == (
        "5 of 10 amplitudes, 30.0 s, about 2 min 30 s left\n5 of 10 amplitudes, 1 min 0 s, about 5 min 0 s left\n"
    )


def test_a_standstill_is_logged_ever_more_rarely(clock, capsys):
    meter = progress.Progress(1, "amplitudes")
    meter.activity = "reducing a"
    for second in range(3600):
        clock.now = second
        meter.advance(0)
    lines = capsys.readouterr().err.splitlines()
    assert lines[:2] == ["0 of 1 amplitudes, 5.0 s, reducing a", "0 of 1 amplitudes, 10.0 s, reducing a"]
    assert 60 < len(lines) < 100


@pytest.mark.parametrize("options", [{"workers": 1}, {"timeout": 60}, {"sum": True, "coefficients": "explicit"}])
def test_the_clock_goes_on_within_one_step(options, monkeypatch, capsys):
    for name in ("_LINE_SECONDS", "_BEAT_SECONDS"):
        monkeypatch.setattr(progress, name, 0.001)
    reduce(Job({"long": "q.e^8*prop(q,m^2)*prop(q+p,M^2)"}), cache=False, progress=True, **options)
    assert (", multiplying out the sum\n" if "sum" in options else ", reducing long\n") in capsys.readouterr().err


def test_check_shows_progress_while_it_reduces(monkeypatch, capsys):
    for name in ("_LINE_SECONDS", "_BEAT_SECONDS"):
        monkeypatch.setattr(progress, name, 0.001)
    assert main(["check", "-e", "q.e^8*prop(q,m^2)*prop(q+p,M^2)"]) == 0
    output, messages = capsys.readouterr()
    assert output == "1 of 1 amplitude right\n" and ", reducing amplitude\n" in messages


def test_a_terminal_gets_a_bar_that_is_wiped(clock, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "100")
    with progress.Progress(4, "points") as meter:
        clock.now = 3600
        meter.advance()
    *_, drawn, wiped, rest = capsys.readouterr().err.split("\r")
    assert drawn == f"|{'█' * 3}{' ' * 9}| 1 of 4 points, 1 h 0 min, about 3 h 0 min left"
    assert (wiped, rest) == (" " * len(drawn), "")
