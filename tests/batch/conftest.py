import io

import pytest
from faults import assert_nothing_left

from pyform_reduce.api.formats import write
from pyform_reduce.api.reduction import reduce
from pyform_reduce.api.result import layers_of
from pyform_reduce.reading.job.job import Job


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """FORM's temporary folder. Every test must leave it empty, with no process in it."""
    folder = tmp_path / "scratch"
    folder.mkdir()
    monkeypatch.setenv("FORMTMP", str(folder))
    monkeypatch.setenv("PYFORM_REDUCE_CACHE", str(tmp_path / "default-cache"))
    yield folder
    assert_nothing_left(folder)


@pytest.fixture(scope="session")
def job_file(tmp_path_factory):
    """Twelve triangles in a file. They share bubbles, and are long enough to be given to workers at once."""
    folder = tmp_path_factory.mktemp("job")
    (folder / "diagrams.frm").write_text(
        "".join(
            f"Local t{n} = ({n}*q(mu)*k2(nu) + q.q*k1(mu)*k2(nu) + q.k1*k1(mu)*k1(nu))"
            f"*prop(q,m0)*prop(q+k1,m1)*prop(q+k2,m{n});\n"
            for n in range(1, 13)
        )
    )
    (folder / "job.toml").write_text('vectors = ["k1", "k2"]\nindices = ["mu", "nu"]\nfiles = ["*.frm"]\n')
    return folder / "job.toml"


@pytest.fixture(scope="session")
def job(job_file):
    return Job.load(job_file)


@pytest.fixture(scope="session")
def as_json():
    def as_json(result):
        stream = io.StringIO()
        write(layers_of(result), "json", stream)
        return stream.getvalue()

    return as_json


@pytest.fixture(scope="session")
def undisturbed(job, as_json):
    """The result of one process with no cache. test_run.py has it verified."""
    return as_json(reduce(job, workers=1, cache=False))
