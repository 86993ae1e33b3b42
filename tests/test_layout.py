"""What keeps the source readable. `lint-imports` checks the order of imports."""

import ast
import doctest
import inspect
from collections import Counter
from pathlib import Path

import pytest

import pyform_reduce
from pyform_reduce import paper

PACKAGE = Path(pyform_reduce.__file__).parent
MODULES = {path: ast.parse(path.read_text(encoding="utf-8")) for path in PACKAGE.rglob("*.py")}
PUBLIC = {
    f"{module.__name__}.{name}": value
    for module in (pyform_reduce, paper)
    for name in module.__all__
    if (inspect.isfunction(value := getattr(module, name)) or inspect.isclass(value))
    and (value.__module__ or "").startswith("pyform_reduce")
}


def definitions(kinds):
    for path, module in MODULES.items():
        yield from ((path, node) for node in module.body if isinstance(node, kinds) and not node.name.startswith("_"))


def test_no_folder_has_over_16_modules():
    counts = Counter(path.parent for path in MODULES if path.name != "__init__.py")
    assert {folder: count for folder, count in counts.items() if count > 16} == {}


def test_no_class_name_means_two_things():
    counts = Counter(node.name for _, node in definitions(ast.ClassDef))
    assert [name for name, count in counts.items() if count > 1] == []


def test_every_public_function_and_class_says_what_it_does():
    silent = definitions(ast.ClassDef | ast.FunctionDef)
    assert [f"{path.name}: {node.name}" for path, node in silent if not ast.get_docstring(node)] == []


@pytest.mark.parametrize("name", PUBLIC)
def test_the_interface_is_in_the_reference_and_its_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert f"::: {name}\n" in (Path(__file__).parents[1] / "docs" / "reference.md").read_text()
    examples = doctest.DocTestFinder().find(PUBLIC[name], globs={**vars(inspect.getmodule(PUBLIC[name]))})
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    outcomes = [runner.run(example) for example in examples]
    assert not any(outcome.failed for outcome in outcomes)
    is_error = inspect.isclass(PUBLIC[name]) and issubclass(PUBLIC[name], Exception)
    assert is_error or any(outcome.attempted for outcome in outcomes)
