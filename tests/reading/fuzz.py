"""What must hold for any input: it is read, or refused with an InputError.

`test_properties.py` runs these with seeded Hypothesis. To fuzz them guided by coverage, install atheris and run
`python tests/reading/fuzz.py TARGET -max_total_time=600 -timeout=10`.
"""

import sys
import tempfile
from contextlib import suppress
from pathlib import Path

WORDS = """q k1 k2 p mu nu m x d ep i_ 0 1 2 5 7 1e-3 .5 + - * / ^ ** . , ( ) ; prop( g_(1, g_(2, g5_(1) gi_(1)
d_( e_( q( 5_
ubar_(1, u_(1, f( N1_? B0( A0( B1( [ ] { } -> D I FAD[ SFAD[ FVD[ SPD[ MTD[ GAD[ GSD[ GA[ DiracTrace[
SpinorUBar[ SpinorU[ Spinor[ Pair[ Momentum[ LorentzIndex[ DiracGamma[ FeynAmpDenominator[ PD[
StandardPropagatorDenominator[ LCD[ Eps[ PaVe[ SMP[ "e" DiracSigma[ Complex[ = Local \\ \\[Mu] (* *)
# ² −""".split()  # noqa: SIM905


def amplitude(data):
    from pyform_reduce.reading.job.job import Job

    text = data.decode(errors="replace")
    declared = {"vectors": ["k1", "k2", "p"], "indices": ["mu", "nu"]}
    for fields in (declared, {}):
        _read(lambda fields=fields: Job({"a": text}, traces=[2], products={"k1.k1": 0}, **fields))


def job(data):
    from pyform_reduce.reading.job.job import Job

    # A job can name any file of the machine, and a fuzzer should not go and read those.
    _with_file(data, "job.toml", lambda path: _read(lambda: Job.load(path) if b"files" not in data else Job()))


def statements(data):
    from pyform_reduce.reading.job.job import Job

    for name in ("a.frm", "a.m"):
        _with_file(data, name, lambda path: _read(lambda: Job(files=[path], vectors=["k1", "p"], indices=["mu"])))


def point(data):
    from pyform_reduce.reading.points.point import read_point

    _with_file(data, "point", read_point)


def _with_file(data, name, use):
    from pyform_reduce.errors import InputError

    with tempfile.TemporaryDirectory() as folder, suppress(InputError):
        Path(folder, name).write_bytes(data)
        use(Path(folder, name))


def _read(build):
    from pyform_reduce.errors import InputError
    from pyform_reduce.reading.amplitude import terms
    from pyform_reduce.reading.job.sources import sources
    from pyform_reduce.reading.job.state import declarations_of
    from pyform_reduce.reading.job.survey import survey

    with suppress(InputError):
        built = build()
        survey(built)
        for source in sources(built):
            hash(tuple(terms(source, declarations_of(built))))


TARGETS = {target.__name__: target for target in (amplitude, job, statements, point)}

if __name__ == "__main__":
    import importlib
    import pkgutil

    import atheris

    with atheris.instrument_imports(include=["pyform_reduce.reading"]):
        reading = importlib.import_module("pyform_reduce.reading")
        for module in pkgutil.walk_packages(reading.__path__, "pyform_reduce.reading."):
            importlib.import_module(module.name)
    with tempfile.NamedTemporaryFile("w") as words:
        words.writelines('"' + "".join(f"\\x{byte:02x}" for byte in word.encode()) + '"\n' for word in WORDS)
        words.flush()
        atheris.Setup([sys.argv[0], f"-dict={words.name}", *sys.argv[2:]], TARGETS[sys.argv[1]])
        atheris.Fuzz()
