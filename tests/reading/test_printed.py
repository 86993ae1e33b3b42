"""What we print is read back to the same value."""

import pytest
from reading.expansion import DECLARED, expanded, read

from pyform_reduce import Job
from pyform_reduce.errors import InputError, InputWarning
from pyform_reduce.reading import files
from pyform_reduce.reading.statements import pasted_sources

LAYERED = """# In the limit d -> 4, with d = 4 - 2*ep: terms of order ep are dropped.
M1 = A0(m^2)
M2 = B0(s,0,m^2)

x1 = m^2-s
x2 = 1/x1^2+x10

x3 =
  + g_(1,p) * (x2*M1-x1*M2)
  + gi_(1) * (1)

self energy = -x1
"""


@pytest.fixture
def amplitudes(tmp_path):
    def of(text):
        (tmp_path / "f.txt").write_text(text)
        return expanded(Job(files=[tmp_path / "f.txt"], **DECLARED))

    return of


@pytest.mark.parametrize("block", [7, 2**20])
def test_layers_are_definitions(amplitudes, monkeypatch, block):
    monkeypatch.setattr(files, "_BLOCK", block)
    assert amplitudes(LAYERED) == {
        "x3": read("g_(1,p)*((1/(m^2-s)^2+x10)*A0(m^2)-(m^2-s)*B0(s,0,m^2))+gi_(1)"),
        "self energy": read("s-m^2"),
    }


def test_amplitudes_may_be_named_like_layers_or_helicities(amplitudes):
    text = "M1 = A0(m^2)\n\nx1 = 2*m\n\n+-+- =\n  - m\n  + s\n"
    assert amplitudes(text) == {"M1": read("A0(m^2)"), "x1": read("2*m"), "+-+-": read("s-m")}


def test_a_text_file_may_hold_forms_statements(amplitudes):
    assert amplitudes("a = m;\nb =\n s;") == {"a": read("m"), "b": read("s")}


@pytest.mark.parametrize(
    ("text", "is_amplitudes"),
    [
        (LAYERED, True),
        ('vectors = ["p"]\n[amplitudes]\na = "1"', False),
        ('files = ["a.m"]', False),
        ('{"a": 1}', False),
    ],
)
def test_a_text_file_may_hold_a_job(tmp_path, text, is_amplitudes):
    (tmp_path / "f.txt").write_text(text)
    assert files.holds_amplitudes(str(tmp_path / "f.txt")) == is_amplitudes


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("# INCOMPLETE. These amplitudes failed and are missing: b\na = m\n", "line 1: this result is INCOMPLETE"),
        ("# The coefficient of the UV pole 1/ep, with d = 4 - 2*ep.\na = m\n", "not the amplitude"),
        ("a = q.p\n", "taken for the loop momentum"),
    ],
)
def test_warnings(amplitudes, text, cause):
    with pytest.warns(InputWarning, match=cause):
        amplitudes(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x1 = m\n" + "".join(f"x{n + 1} = x{n}*x{n}+1\n" for n in range(1, 60)) + "\na = x60", "--format json"),
        ("x1 = m\n" + "".join(f"x{n + 1} = x{n}+1\n" for n in range(1, 5000)) + "\na = x5000", "--format json"),
        ("a = m\n# b =\n  + s\n", "line 3: expected `name =` before '+ s'"),
        ("a =\n  + m\n  + s b = 2\n", "line 3: expected `name = expression`"),
        ("a = m b = s", "unexpected|missing"),
        ("a = prop(q,m^2)\nm = 2\n", "m is an amplitude here"),
        ("p.p = s\na = prop(q+p,0)\n", "a product of vectors is no amplitude"),
        ("a =\n  + g_(1,p) * (\n      + m\n", "never closed"),
    ],
    ids=range(8),
)
def test_refusals(amplitudes, text, cause):
    with pytest.raises(InputError) as caught:
        amplitudes(text)
    assert any(part in str(caught.value) for part in cause.split("|"))


def test_a_spinor_gets_back_the_momentum_that_its_name_stands_for():
    note = "# In spinors, p4 stands for {}.\n{} =\n  + ubar_(1,p4,m)*u_(1,p,m)\n"
    first, second = pasted_sources(note.format("p-k", "a") + note.format("k", "b"))
    assert (first.text.strip(), second.text.strip()) == ("+ ubar_(1,p-k,m)*u_(1,p,m)", "+ ubar_(1,k,m)*u_(1,p,m)")


def test_a_result_on_a_basis_is_refused(amplitudes):
    with pytest.raises(InputError, match="line 1: this result is on a basis"):
        amplitudes("# On a basis, in which\n#   F stands for p(mu)\na =\n  + F * (m)\n")


def test_pasted_text():
    assert pasted_sources("B0[1, 1, 1, BReduce -> False]") == pasted_sources("m*prop(q,0)") == []
    (source,) = pasted_sources("  sum =\n    - 4*m^2*A0(m^2)\n    - 8*m^2/s")
    assert (source.name, read(source.text)) == ("sum", read("-4*m^2*A0(m^2)-8*m^2/s"))
    assert [source.name for source in pasted_sources(LAYERED)] == ["x3", "self energy"]
