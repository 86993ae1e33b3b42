"""The benchmarks still run. Whether a time meets its target is not tested."""

import subprocess
import sys
from pathlib import Path

import pytest

RUN = Path(__file__).parents[2] / "benchmarks" / "run.py"


@pytest.mark.slow
@pytest.mark.parametrize("row", ["hexagon_rank3", "higgs_two_photons", "higgs_four_photons", "four_photons", "gg_gg"])
def test_a_row_is_printed(row):
    """The row four_photons is printed only if the direct FORM workflow gives our result."""
    done = subprocess.run([sys.executable, RUN, "--repeats", "1", row], capture_output=True, text=True, check=False)
    assert not done.stderr and done.stdout.splitlines()[-1].startswith(f"| {row}")
