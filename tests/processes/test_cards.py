"""Restriction cards and parameter cards of UFO models."""

import shutil
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path

import pytest

from pyform_reduce import InputError, InputWarning, Process
from pyform_reduce.cli import main

CHARGED_SCALAR = Path(__file__).parents[2] / "examples" / "models" / "charged_scalar"
INPUTS = """
x = Parameter('x', 'external', 'real', 2, '', 'Extra', [1, 2])
w = Parameter('w', 'external', 'real', 3, '', 'DECAY', [98])
MY = Parameter('MY', 'internal', 'real', 'x/3', '')
"""
SCALAR = "Y = Particle(98, 'Y', 'Y', 1, 1, Param.MY, Param.w, '', '', 0)"


@pytest.fixture
def folder(tmp_path):
    folder = shutil.copytree(CHARGED_SCALAR, tmp_path / "my-model")
    for name, text in [("parameters.py", INPUTS), ("particles.py", SCALAR)]:
        (folder / name).write_text(f"{(folder / name).read_text()}\n{text}\n")
    (folder / "restrict_default.dat").write_text(
        "Block extra Q= 1.0e+02 # scale\n 1 2 5.0D-1\nDECAY 98 7\n 1.0 2 22 22\n"
    )
    (folder / "restrict_unit.dat").write_text("BLOCK EXTRA\n 1 2 9.999999e-1\nDECAY 98 0.000001e-99\n")
    return folder


def inputs(model, **keywords):
    process = Process("H > a a", model, **keywords)
    values = process._model.values(process._parameters())
    return values["x"], values["w"]


def test_a_restriction_is_chosen_as_in_madgraph(folder):
    assert inputs(folder) == (Fraction(1, 2), 7)
    assert inputs(f"{folder}-unit") == (1, 0)
    assert inputs(f"{folder}-full") == (2, 3)
    assert " in my-model-default: " in Process("H > a a", folder).to_toml().partition("\n")[0]
    with pytest.raises(InputError, match=r"no restriction units; it has default, unit, full"):
        inputs(f"{folder}-units")


@pytest.mark.filterwarnings("error")
def test_a_card_goes_before_the_restriction_and_parameters_before_both(folder, tmp_path):
    card = tmp_path / "param_card.dat"
    card.write_text("BLOCK EXTRA\n 1 2 4\nBLOCK MASS\n 98 1.333333\n 22 0\nBLOCK QNUMBERS 98\n 1 0\n")
    assert inputs(folder, card=card) == (4, 7)
    assert inputs(folder, card=card, parameters={"x": 9}) == (9, 7)


def test_entries_with_no_effect_are_named(folder, tmp_path):
    card = tmp_path / "param_card.dat"
    card.write_text("BLOCK EXTRA\n 2 1 4\nBLOCK MASS\n 98 1.3\n")
    with pytest.warns(InputWarning, match="no effect: EXTRA 2 1, MASS 98$"):
        assert inputs(folder, card=card) == (Fraction(1, 2), 7)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("DECAY 98 Auto", "line 1: DECAY 98 must be a number, not Auto"),
        ("BLOCK EXTRA\n 1 2 scan:[1,2]", "line 2: EXTRA 1 2 must be a number"),
        ("BLOCK EXTRA\n 1 2 3\n 1 2 4", "line 3: EXTRA 1 2 is given twice"),
        ("BLOCK EXTRA\n 1.5 2 3", "line 2: expected whole numbers"),
        ("DECAY 98 1\nDECAY 25", "line 2: expected `BLOCK name`"),
        ("x = 3", "line 1: expected `BLOCK name`"),
        ("# nothing", "no parameter card"),
    ],
)
def test_a_bad_card_is_refused_with_its_place(folder, text, cause):
    (folder / "restrict_default.dat").write_text(text)
    with pytest.raises(InputError, match=cause):
        inputs(folder)


def test_the_command_takes_a_card_only_for_a_ufo_model(folder, capsys):
    card = str(folder / "restrict_unit.dat")
    assert main(["generate", "H > a a", "--card", card]) == 2
    assert "needs a UFO model" in capsys.readouterr().err
    assert main(["generate", "H > a a", "--model", str(folder), "--card", f"{card}.missing"]) == 2
    assert "restrict_unit.dat.missing" in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.skipif(find_spec("ufo_sm") is None, reason="ufo-sm is not installed")
def test_madgraphs_standard_model_has_the_inputs_of_its_cards():
    folder = find_spec("ufo_sm").submodule_search_locations[0]
    assert Process("g g > H", folder).point()["MT"] == 173
    assert [len(Process("g g > H", folder + name).job().amplitudes) for name in ("-no_b_mass", "", "-full")] == [
        1,
        2,
        3,
    ]
    assert Process("u s~ > W+", f"{folder}-ckm").tree().amplitudes
    with pytest.raises(InputError, match="has no"):
        Process("u s~ > W+", folder).tree()
