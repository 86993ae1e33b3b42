"""The cache saves work and never changes a result."""

import os
import re
import shutil
from pathlib import Path

import pytest
from faults import finish, start

from pyform_reduce.api.reduction import reduce
from pyform_reduce.batch import cache
from pyform_reduce.errors import Error, InputError
from pyform_reduce.reading.job.job import Job

BUBBLE = "q(mu)*q(nu)*prop(q,m^2)*prop(q+p,0)"


def entries(folder):
    return sorted(folder.glob("*/??/*"))


@pytest.fixture
def hits(capsys, as_json):
    """Reduces, and gives the result and how many amplitudes came from the cache."""

    def hits(job, **options):
        text = as_json(reduce(job, workers=1, progress=True, **options))
        found = re.search(r"(\d+) from the cache", capsys.readouterr().err)
        return text, int(found[1]) if found else 0

    return hits


def test_cold_partly_warm_and_warm(job, hits, undisturbed, tmp_path):
    hits(job, only=["t9", "t3"], cache=tmp_path)
    assert hits(job, cache=tmp_path) == (undisturbed, 2)
    assert hits(job, cache=tmp_path) == (undisturbed, 12)


def test_damaged_entries_are_recomputed_and_repaired(job, hits, undisturbed, tmp_path):
    hits(job, cache=tmp_path)
    empty, short, flipped, misplaced, whole, *_ = entries(tmp_path)
    empty.write_bytes(b"")
    short.write_bytes(short.read_bytes()[:-1])
    flipped.write_bytes(flipped.read_bytes()[:-9] + bytes(byte ^ 1 for byte in flipped.read_bytes()[-9:]))
    shutil.copy(whole, misplaced)
    assert hits(job, cache=tmp_path) == (undisturbed, 8)
    assert hits(job, cache=tmp_path) == (undisturbed, 12)


def test_whatever_changes_a_result_is_in_the_key(hits):
    assert hits(Job({"a": BUBBLE}))[1] == 0
    assert hits(Job({"renamed": BUBBLE}))[1] == 1
    changes = [{"products": {"p.p": "s"}}, {"products": {"p.p": 0}}, {"d_dimensional": True}, {"gamma5": "larin"}]
    for job in (Job({"a": f"2*{BUBBLE}"}), *(Job({"a": BUBBLE}, **change) for change in changes)):
        assert hits(job)[1] == 0
    for options in ({"limit": True}, {"uv": True}, {"pv": True}, {"minimal": True}, {"coefficients": "layered"}):
        assert hits(Job({"a": BUBBLE}), **options)[1] == 0


def test_the_version_follows_the_code_and_the_form_library(tmp_path, monkeypatch):
    package = shutil.copytree(Path(cache.__file__).parent.parent, tmp_path / "package")
    library = shutil.copytree(cache.library_folder(), tmp_path / "library")
    monkeypatch.setattr(cache, "__file__", str(package / "batch/cache.py"))
    monkeypatch.setattr(cache, "library_folder", lambda: library)
    versions = {cache.code_version.__wrapped__()}
    for path in (library / "pyform.h", package / "reduction/pipeline.py", package / "batch/forms.py"):
        path.write_text(path.read_text() + "\n")
        versions.add(cache.code_version.__wrapped__())
    (package / "new").mkdir()
    (package / "new/stage.py").touch()
    versions.add(cache.code_version.__wrapped__())
    (package / "new").rename(package / "newer")
    versions.add(cache.code_version.__wrapped__())
    assert len(versions) == 6
    shutil.rmtree(library)
    with pytest.raises(Error, match=r"cannot read .*library"):
        cache.code_version.__wrapped__()


def test_two_runs_share_a_cache(job_file, undisturbed, tmp_path):
    runs = [start("reduce", job_file, "--cache", tmp_path, "--workers", 1, "--format", "json") for _ in range(2)]
    assert [finish(run)[:2] for run in runs] == [(0, undisturbed)] * 2
    assert len(entries(tmp_path)) == 12


def test_no_cache_writes_nothing(hits):
    hits(Job({"a": BUBBLE}), cache=False)
    assert not os.path.exists(os.environ["PYFORM_REDUCE_CACHE"])


def test_an_unusable_folder_matters_only_if_it_was_asked_for(tmp_path, monkeypatch, capsys):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot write to the cache"):
        reduce(Job({"a": BUBBLE}), cache=tmp_path / "file")
    monkeypatch.setenv("PYFORM_REDUCE_CACHE", str(tmp_path / "file"))
    reduce(Job({"a": BUBBLE}), progress=True)
    assert "without a cache" in capsys.readouterr().err
