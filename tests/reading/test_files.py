"""Amplitude files: FORM's own output, Mathematica's, and long ones that have to stream."""

import subprocess
import sys

import pytest
from form_bin import form_command
from reading.expansion import BUBBLE, DECLARED, expanded, read

from pyform_reduce.errors import InputError
from pyform_reduce.reading import amplitude, files
from pyform_reduce.reading.job.job import Job
from pyform_reduce.reading.job.sources import sources


@pytest.fixture
def job_with(tmp_path):
    def job(text, name="some diagrams.frm", **fields):
        (tmp_path / name).write_text(text)
        return Job(files=[tmp_path / name], **DECLARED, **fields)

    return job


LONG_NUMBER = "3^400"
EXPRESSION = f"""T(a,b)*({LONG_NUMBER}*q.k1^2*m^-2 - 2/3*i_*(q.k2+m)^3/(s-m^2))*Den(q+k1,m)^2*Den(-q,0)
    *g_(1,mu)*(g_(1,q)+m*gi_(1))*g_(1,nu)*g7_(2)*g_(2,k1)*k2(nu)"""


@pytest.mark.parametrize(
    "output",
    [
        "Print;",
        "Print +s;",
        "Print +ss;",
        "Bracket Den, T;\nPrint;",
        "Format 40;\nFormat nospaces;\nPrint;",
        '.sort\n#write <out.frm> "Local F = %E;" F',
        '.sort\nFormat 50;\n#write <out.frm> "* written by FORM\\nF = %e" F',
    ],
)
def test_what_form_prints_and_writes(tmp_path, job_with, output):
    program = f"#-\nS m,s,a,b;\nV q,k1,k2;\nI mu,nu;\nCF T,Den;\nLocal F = {EXPRESSION};\n{output}\n.end\n"
    (tmp_path / "make.frm").write_text(program)
    log = subprocess.run([*form_command, "make.frm"], cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    text = (tmp_path / "out.frm").read_text() if "#write" in output else log
    assert "\\\n" in text
    clean = EXPRESSION.replace("g_(1,nu)", "g_(1,k2)").replace("*k2(nu)", "")
    clean = clean.replace("Den(q+k1,m)", "prop(q+k1,m^2)").replace("Den(", "prop(")
    assert expanded(job_with(text, propagators={"Den": "mass"})) == {"F": read(clean)}


def test_statements_comments_and_declarations(job_with):
    text = f"""* diagrams; made by hand
Symbols m;
AutoDeclare Vector k;
Local d1 = {BUBBLE}
*  + this(one) is switched off
     * 2;
L [d+2] = q(N1_?)*k1(N1_?); g d3=m;
.sort
Print +s;
.end
"""
    assert expanded(job_with(text)) == {"d1": read(f"2*{BUBBLE}"), "[d+2]": read("q(N1_?)*k1(N1_?)"), "d3": read("m")}


def test_one_bare_expression_is_named_after_its_file(job_with):
    assert expanded(job_with(f"s*{BUBBLE}\n", "self energy.txt")) == {"self energy": read(f"s*{BUBBLE}")}


def test_a_file_from_mathematica(job_with):
    text = "(* saved; by (* nested *) FeynCalc *)\namp[1] = m*FAD[{q, m},\n  q + p];\namp[2] = 2\n*FAD[q]\n"
    assert expanded(job_with(text, "amps.m")) == {"amp[1]": read(f"m*{BUBBLE}"), "amp[2]": read("2*prop(q,0)")}


def test_a_file_of_amplitudes_stands_for_a_job(tmp_path):
    (tmp_path / "a [1].frm").write_text(f"Local a = q(mu)*{BUBBLE};")
    assert expanded(Job.load(tmp_path / "a [1].frm")) == {"a": read(f"q(mu)*{BUBBLE}")}


def test_a_list_of_amplitudes_from_mathematica(job_with):
    job = job_with("{FAD[{q, m}, q + p],\n -2*FAD[q]}\n", "amps.m")
    assert expanded(job) == {"amps1": read(BUBBLE), "amps2": read("-2*prop(q,0)")}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Local a = m;\n\nLocal b = m\n  + q.k7;", "amplitude b, line 4, column 7: k7 is an undeclared"),
        ("Local a = m;\nLocal b = q.k7;", "amplitude b, line 2, column 13: k7 is an undeclared"),
        ("Local a = m;\nLocal b = m + 2", "line 2: amplitude b has no closing semicolon"),
        ("Local a = m\nLocal b = m;", "an operator such as * is missing before Local"),
        ("Local a = m;\nLocal a = s;", "that name is already taken"),
        ("Local a = m;\nid m = 0;", "line 2: expected `Local name = expression;`, found 'id m = 0'"),
        ("Local a = m;\nmultiply 2;", "other statements of FORM are not run"),
        ("Local a = m;\n+ s;", "other statements of FORM are not run"),
        ("Local a = m;\nLocal b = 2*a*prop(q,m);", "it names the amplitude a"),
        ("#include other.h\nLocal a = m;", "line 1: FORM's preprocessor text is not read"),
        ("Local a = m\n#system touch x\n;", "line 2, column 1: unexpected #"),
        ("Local a = m\n*prop(q,m)\n;", "line 2: FORM takes a line that starts with * for a comment"),
        ("* nothing\n", "no amplitude is in this file"),
    ],
)
def test_bad_files(job_with, text, cause):
    with pytest.raises(InputError, match=r"some diagrams\.frm") as caught:
        expanded(job_with(text))
    assert cause in str(caught.value)


def test_patterns_are_relative_to_the_job_and_in_natural_order(tmp_path):
    folder = tmp_path / "run [1]"
    (folder / "diagrams").mkdir(parents=True)
    for number in (10, 2, 1):
        (folder / "diagrams" / f"d{number}.frm").write_text(f"Local d{number} = {number};")
    (folder / "job.toml").write_text('files = ["diagrams/*.frm", "diagrams/d2.frm"]\n[amplitudes]\ninline = 1')
    assert [source.name for source in sources(Job.load(folder / "job.toml"))] == ["inline", "d1", "d2", "d10"]


def test_amplitudes_are_read_one_at_a_time(job_with):
    stream = sources(job_with("Local a = m;\n#bad;"))
    assert next(stream).name == "a"
    with pytest.raises(InputError):
        next(stream)


@pytest.mark.parametrize("size", [4, 7, 16])
def test_the_edges_of_blocks_do_not_matter(job_with, monkeypatch, size):
    text = "* a; comment\nLocal a = μ*q.k1\n* more; of it\n - 12\\\n  34;Local b = m*m*m*m*m*m+m*m*m*m*m*m*m;\n"
    monkeypatch.setattr(files, "_BLOCK", size)
    assert expanded(job_with(text)) == {"a": read("μ*q.k1-1234"), "b": read("m^6+m^7")}


def test_a_long_bracket_comes_in_parts_that_add_up(monkeypatch):
    inner = "+".join(f"{n}*g_(1,q)*x^{n}-m^{n}" for n in range(1, 40))
    text = f"-g_(1,mu)*(s*({inner})-t)/(2*s)*g_(1,k1)*{BUBBLE}+k1(mu)*gi_(1)"
    whole = read(text, traces=[1])
    monkeypatch.setattr(amplitude, "_LONG", 50)
    monkeypatch.setattr(amplitude, "_PART", 3)
    assert read(text, traces=[1]) == whole
    with pytest.raises(InputError, match="with and without matrices of the traced line"):
        read(f"{BUBBLE}*({inner}+a+b+c+e+f+g)", traces=[1])


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")
@pytest.mark.parametrize("shape", ["{}", "prop(q-k2,0)*({})/(16*pi_^2)"])
def test_a_hundred_megabytes_are_read_within_a_gigabyte(tmp_path, shape):
    count = 1_700_000
    body = "".join(
        f"\n  + {n % 997 + 1}/7*q.k1^2*k1.k2*m^{n % 9}*x{n % 50}*prop(q,m^2)*prop(q + k1,m^2)" for n in range(count)
    )
    (tmp_path / "big.frm").write_text(f"Local big = {shape.format(body)};")
    assert len(body) > 10**8
    program = """if True:
        import resource
        resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))
        from pyform_reduce.core import tree
        from pyform_reduce.reading import amplitude
        from pyform_reduce.reading.job import job, sources, state
        big = job.Job(files=["big.frm"], vectors=["k1", "k2"], indices=[])
        stream = amplitude.terms(next(sources.sources(big)), state.declarations_of(big))
        print(sum(max(len(f.terms) if isinstance(f, tree.Sum) else 1 for f in term.factors) for term in stream))
    """
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True, timeout=900)
    assert (done.stdout, done.stderr) == (f"{count}\n", "")
