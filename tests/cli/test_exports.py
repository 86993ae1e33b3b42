"""The names that the package offers."""

import inspect
import subprocess
import sys
from typing import get_args

import pyform_reduce
from pyform_reduce import Job, NumpyFunction, Report, Stage, check, reduce


def test_what_is_returned_has_a_public_type():
    job = Job({"a": "prop(q,m^2)"})
    result = reduce(job, cache=False)
    assert isinstance(check(job, result), Report) and isinstance(result.to_numpy(), NumpyFunction)
    assert result.stage in get_args(Stage)
    assert all(hasattr(pyform_reduce, name) for name in pyform_reduce.__all__)


def test_each_stage_but_the_default_is_a_keyword_of_reduce():
    assert set(get_args(Stage)) - set(inspect.signature(reduce).parameters) == {"exact"}


def test_the_command_imports_late():
    code = "import sys, pyform_reduce.cli.reduce; print({'sympy', 'numpy', 'tqdm', 'logging'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
