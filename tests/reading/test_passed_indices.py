"""A function that passes through keeps only the name of an index, so nothing else about the index may matter."""

import pytest
from reading.expansion import read

from pyform_reduce.errors import InputError


@pytest.mark.parametrize("dimension", ["D - 4", "3", "n", "D, q"])
def test_an_index_of_another_dimension_is_refused(dimension):
    with pytest.raises(InputError, match="the only dimensions are D and 4"):
        read(f"f[LorentzIndex[mu, {dimension}]] FVD[k1, mu]")


@pytest.mark.parametrize("index", ["LorentzIndex[mu]", "LorentzIndex[mu, 4]", "LorentzIndex[mu, D]"])
def test_an_index_in_four_or_d_dimensions_is_the_bare_index(index):
    assert read(f"f[{index}] FVD[k1, mu]") == read("f[mu] FVD[k1, mu]")
