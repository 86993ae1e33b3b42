"""Declarations and modules in FORM's files. Where FORM can run the file, it gives the expected value."""

import re
import subprocess

import pytest
from form_bin import form_command
from reading.expansion import DECLARED, expanded, read

from pyform_reduce.errors import InputError, InputWarning
from pyform_reduce.reading.job.job import Job
from pyform_reduce.reading.statements import file_kinds

pytestmark = pytest.mark.filterwarnings("error::pyform_reduce.errors.InputWarning")


@pytest.fixture
def amplitudes(tmp_path):
    def of(text):
        (tmp_path / "f.frm").write_text(text)
        return expanded(Job(files=[tmp_path / "f.frm"], **DECLARED))

    return of


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("Symbols m,n,n1;\nDimension n;\nLocal a = (n-4)*n1*prop(q,m^2);\n.end\n", "(d-4)*n1*prop(q,m^2)"),
        ("S D;\ndim D;\nL a = 1/(D-4);", "1/(d-4)"),
        ("Dimension n:[n-4];\nL a = n/[n-4]^2;", "d/(d-4)^2"),
        ("Indices mu=n, nu=n, c=NA;\nL a = n*NA*T(c)*T(c)*p(mu);", "d*NA*T(c)*T(c)*p(mu)"),
        ("Dimension 3;\nIndices i,j;\nDimension n;\nIndices mu;\nL a = n*T(i,j)*p(mu);", "d*T(i,j)*p(mu)"),
        ("S n, x(:2), z#c; CF f(symmetric); UnitTrace 4;\nL a = n*z;", "n*z"),
        ("S [m_t], [α], [MN(1)];\nL a = [m_t]^2*[α]*[MN(1)];", "m_t^2*α*MN(1)"),
        ("V p1,...,p4; Auto S x;\nG a = m;\n.store\n.global\nPrint +s a;\n.END\n* the end\n", "m"),
        ("#procedure more(x)\nLocal b = `x';\n#endprocedure\nL a = m;", "m"),
        ("    Print;\n    .end\n\n   a =\n      m;\n", "m"),
    ],
)
def test_values(amplitudes, text, value):
    assert amplitudes(text) == {"a": read(value)}


def test_the_expressions_are_those_that_form_ends_with(amplitudes, tmp_path):
    text = (
        "#-\nOff statistics;\nS m,n,n4; Dimension n:n4; I mu;\nL a = m; * off; L b = 3;\nL c = m*n;\n"
        ".sort; L e = 2;\nL f = 1; .sort\nPrint;\n.end\nL g = 1;\n"
    )
    with pytest.warns(InputWarning) as caught:
        ours = amplitudes(text)
    assert {"follows .sort", "stops at .end"} == {re.search(r"follows \S+|stops at .end", str(w))[0] for w in caught}
    log = subprocess.run([*form_command, "-q", "f.frm"], cwd=tmp_path, capture_output=True, text=True, check=True)
    theirs = dict(re.findall(r"(\w+) =\s+(.*);", log.stdout))
    assert ours == {name: read(value.replace("n", "d")) for name, value in theirs.items()}
    assert list(ours) == ["a", "c", "f"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Dimension 4;\nL a = m;", "the default index is declared with dimension 4"),
        ("Index mu=4;\nL a = p(mu);", "the index mu is declared with dimension 4"),
        ("Index al=n;\nL a = n*g_(1,al);", "add `Dimension n;`"),
        ("Symbols x(:2);\nL a = x^3;", r"x\(:2\) is not applied"),
        ("Symbols x#=3;\nL a = x^3;", "x#=3 is not applied"),
        ("AutoDeclare CF f(antisymmetric);\nL a = f1(x,x);", r"f1\(antisymmetric\) is not applied"),
        ("* INCOMPLETE. These amplitudes failed\nL a = m;", "INCOMPLETE"),
    ],
)
def test_warnings(amplitudes, text, cause):
    with pytest.warns(InputWarning, match=cause):
        assert list(amplitudes(text)) == ["a"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Dimension 3;\nL a = m;", "has dimension 3"),
        ("Dimension n; Indices al=NA, be=NA;\nL a = d_(al,be)*d_(al,be);", "the index al has dimension NA"),
        ("Dimension n; Dimension NA;", "both n and NA"),
        ("L a = n;\n.sort\nDimension n;", "line 3: n cannot be the dimension here"),
        ("S d; Dimension n;\nL a = n*d;", "give this file's d another name"),
        ("S [f(a)+g(b)];\nL a = 2*[f(a)+g(b)];", "square brackets are not read"),
        ("UnitTrace 2;", "multiply each trace by 2/4"),
        ("Symbols m\nLocal a = m;\nLocal b = m;", "is a semicolon missing?"),
        ("Print +s\nLocal a = m;\nLocal b = m;", "expected `Local name = expression;`"),
        ("Local a = m;\n.store\nLocal b = m;", "line 2: .store drops the local expression a"),
        ("Local a = m;\n.clear\n", ".clear starts a new program"),
        ("Local a = m;\n.sort\nDrop a;", "found 'Drop a'"),
        ("#procedure p\nid m = 0;\n#endprocedure\nLocal a = m;\n#call p\n.end", "line 5: FORM's preprocessor"),
        ("#procedure p\nLocal a = m;", "has no #endprocedure"),
        ("FAD[{q, m}]\nFAD[q + p]\n", "end the file's name in .m"),
    ],
)
def test_refusals(amplitudes, text, cause):
    with pytest.raises(InputError, match=r"f\.frm") as caught:
        amplitudes(text)
    assert cause in str(caught.value).splitlines()[0]


def test_the_kinds_of_declared_names(tmp_path):
    (tmp_path / "f.frm").write_text("Auto V k; Auto S kappa; S mu; I m1,...,m3; CF T;\nL a = 1;")
    kinds = map(file_kinds(str(tmp_path / "f.frm")), ["k7", "kappa1", "mu", "m2", "T", "x"])
    assert list(kinds) == ["vector", "symbol", "symbol", "index", "function", None]
