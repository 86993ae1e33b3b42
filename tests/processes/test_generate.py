"""Processes as a user names them: choices, errors, the job file and the sheet."""

import itertools
from fractions import Fraction
from xml.etree import ElementTree

import pytest

from pyform_reduce import InputError, Job, Process
from pyform_reduce.cli import main
from pyform_reduce.processes.drawing.layout import lay_out


def orders(process, loops):
    amplitudes = process._amplitudes()
    return {d.orders for group in (amplitudes.loops if loops else amplitudes.trees).values() for d in group}


def test_the_default_is_the_highest_power_of_the_strong_coupling():
    assert orders(Process("u u~ > d d~"), loops=False) == {(("QCD", 2),)}
    assert orders(Process("u u~ > d d~"), loops=True) == {(("QCD", 4),)}
    assert orders(Process("u u~ > H g"), loops=True) == {(("QCD", 3), ("QED", 1))}
    assert orders(Process("u u~ > H a"), loops=True) == {(("QED", 4),)}, "a gluon cannot turn into H a"


def test_orders_and_corrections():
    assert orders(Process("u u~ > d d~", orders={"QCD": 0}), loops=False) == {(("QED", 2),)}
    assert len(orders(Process("u u~ > d d~", orders={"QCD": [0, 2]}), loops=False)) == 2
    assert orders(Process("Z > u u~", corrections="electroweak"), loops=True) == {(("QED", 3),)}
    assert orders(Process("Z > u u~", corrections="all"), loops=True) == {(("QED", 3),), (("QCD", 2), ("QED", 1))}


def test_a_boson_takes_its_ghosts_and_goldstone_bosons_along():
    assert list(Process("h > A a", exclude=["w-"]).job().amplitudes) == ["triangle1_t"]
    assert Process("H > a a", in_loop=["W+"]).job().amplitudes == Process("H > a a", exclude="t").job().amplitudes


def test_a_mass_that_is_zero_is_gone_with_its_yukawa_coupling():
    assert list(Process("g g > H", parameters={"mb": 4.8, "MT": 0}).job().amplitudes) == ["triangle1_b"]
    assert Process("e- e+ > b b~").tree().products["p3^2"] == "0"


def test_the_point_has_the_symbols_of_the_job():
    point = Process("H > Z a", parameters={"MW": 80, "MZ": "100"}).point({"alpha": "1/137.036"}, digits=20)
    assert point.keys() == {"MZ", "MW", "MH", "MT", "e", "sw"}
    assert point["sw"] == Fraction(3, 5)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("g g > t tbar", {}, "no particle tbar; did you mean t~"),
        ("g g > gamma H", {}, "did you mean a"),
        ("p p > H", {}, "name one particle"),
        ("g g H", {}, 'one ">"'),
        ("g g > H [QCD]", {}, "only particles"),
        ("g g g > H", {}, "one or two incoming"),
        ("ghG ghG~ > g g", {}, "ghost"),
        ("u u~ > e- ve~", {}, "electric charge is not conserved: 0 comes in, and -1 goes out"),
        ("g a > H", {}, "colour is not conserved"),
        ("e- > W-", {}, "fermions is odd"),
        ("mu- > e- a", {}, "conserves electron number"),
        ("b > s a", {}, "conserves the number of quarks of the second generation"),
        ("g g > a*", {}, "Furry"),
        ("H > b b~", {}, "give MB a value"),
        ("g g > H", {"exclude": ["t"]}, "do not join these particles"),
        ("e- e+ > mu- mu+", {}, 'no QCD loop; ask for the corrections "electroweak"'),
        ("g g > H", {"orders": {"QCD": 4}}, "only with QCD=2 QED=1"),
        ("g g > H", {"orders": {"qcd": 2}}, "did you mean QCD"),
        ("g g > H", {"orders": {"QCD": 1.5}}, "whole number"),
        ("g g > H", {"in_loop": ["W+"]}, "in_loop"),
        ("g g > H", {"exclude": ["h"]}, "H is a leg"),
        ("g g > H", {"exclude": ["G0"]}, "only with its gauge boson"),
        ("g g > H", {"exclude": ["top"]}, "exclude: .* did you mean t"),
        ("g g > H", {"corrections": "ew"}, "corrections must be"),
        ("g g > H", {"model": "mssm"}, "no folder mssm"),
        ("g g > H", {"model": "."}, "no UFO model"),
        ("g g > H", {"parameters": {"alphas": 0.1}}, "did you mean alpha_s"),
        ("g g > H", {"parameters": {"sw": 0.5}}, "follows from others"),
        ("g g > H", {"parameters": {"MT": float("nan")}}, "must be a real number"),
        ("g g > H", {"parameters": {"MT": 1, "mt": 2}}, "given twice"),
        ("g g > H", {"parameters": {"MW": 0}}, "MW cannot be 0"),
        ("g g > H", {"parameters": {"MW": 100}}, "sw = .* must be real"),
    ],
)
def test_bad_input_names_its_cause(text, options, message):
    with pytest.raises(InputError, match=message):
        Process(text, **options).point()


def test_a_point_cannot_bring_back_a_mass():
    with pytest.raises(InputError, match="the job is for MB = 0"):
        Process("g g > H").point({"MB": 4.8})


@pytest.mark.parametrize(("text", "tree"), [("g g > Z Z", False), ("g g > g g", True), ("t > t", False)])
def test_the_file_is_the_job(tmp_path, text, tree):
    process = Process(text)
    (tmp_path / "job.toml").write_text(process.to_toml(tree=tree))
    loaded, job = Job.load(tmp_path / "job.toml"), process.tree() if tree else process.job()
    assert {name: "".join(text.split()) for name, text in loaded.amplitudes.items()} == job.amplitudes
    for key in ("vectors", "indices", "traces", "products", "substitutions", "colour", "measure", "polarisations"):
        assert getattr(loaded, key) == getattr(job, key)


def test_the_command_writes_job_sheet_and_point(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["generate", "g g > H H", "-o", "job.toml", "--point", "point.txt", "--set", "MB=4.8"]) == 0
    groups = ElementTree.parse("job.svg").getroot().findall("{*}g")
    assert [group.get("id") for group in groups] == list(Job.load("job.toml").amplitudes)
    assert "MB = 4.8\n" in (tmp_path / "point.txt").read_text()
    assert "16 one-loop diagrams in 8 amplitudes" in capsys.readouterr().err

    (tmp_path / "job.svg").write_text("<svg>a drawing of mine</svg>")
    assert main(["generate", "g g > H", "-o", "job.toml"]) == 0
    assert "mine" in (tmp_path / "job.svg").read_text()
    assert "another picture" in capsys.readouterr().err

    earlier = (tmp_path / "job.toml").read_text()
    for bad in (["g g > W+"], ["g g > H", "--order", "QCD"], ["g g > H", "--sheet", "x.pdf"], ["g g > H", "--tree"]):
        assert main(["generate", *bad, "-o", "job.toml"]) == 2
    assert (tmp_path / "job.toml").read_text() == earlier


def cross(a, b, c, d):
    def side(start, end, point):
        return ((point - start) * (end - start).conjugate()).imag

    return side(a, b, c) * side(a, b, d) < -1e-6 and side(c, d, a) * side(c, d, b) < -1e-6


@pytest.mark.parametrize(
    ("text", "loops"),
    [("g g > t t~", True), ("H > u u~ e- e+", False), pytest.param("u u~ > g g g", True, marks=pytest.mark.slow)],
)
def test_no_lines_cross_and_none_is_too_short_to_see(text, loops):
    amplitudes = Process(text)._amplitudes()
    for name, (diagram, *_) in (amplitudes.loops if loops else amplitudes.trees).items():
        layout = lay_out(diagram, amplitudes.legs)
        segments = [
            (
                layout.legs[min(line.legs)] if line.tail is None else layout.vertices[line.tail],
                layout.vertices[line.head],
            )
            for line in diagram.lines
        ]
        assert min(abs(start - end) for start, end in segments) > 15, name
        assert not any(cross(*first, *second) for first, second in itertools.combinations(segments, 2)), name
