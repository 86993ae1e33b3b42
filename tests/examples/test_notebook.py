"""The notebook runs in a real kernel, and shows formulas, a plot and the diagrams."""

from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOK = Path(__file__).parents[2] / "examples" / "higgs_to_photons.ipynb"


@pytest.mark.slow
def test_the_notebook(tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [output.data for cell in notebook.cells for output in cell.get("outputs", ()) if "data" in output]
    assert sum("text/latex" in data for data in shown) >= 4
    assert {"image/png", "image/svg+xml"} <= {kind for data in shown for kind in data}
    assert 8.5 < float(shown[-1]["text/plain"]) < 9.5  # the width is about 9 keV
