"""Whether a point meets what the reduction took for granted."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from math import prod

from flint import acb_mat

from ..core.model import Header, Master
from ..core.poles import generic_regions
from ..core.stages import STAGES
from ..errors import SingularPointError
from .exact import ball
from .integrals.sector import CayleyMatrix, infrared_regions_at

_ROUNDING = 1e-9  # of the largest value that a Gram determinant with such rows could have


def check_validity(header: Header, integrals: Mapping[Master, CayleyMatrix]) -> None:
    """Refuses a point with an infrared pole that the limit did not expect, and warns of momenta in five dimensions.

    `integrals` are those that the result names, with their Cayley matrices at the point.
    """
    for master, y in integrals.items():
        if STAGES[header.stage].is_expanded and _gains_infrared_pole(master, y):
            raise SingularPointError(
                f"{master} has an infrared pole at this point that the limit d -> 4 did not allow for, so the stored "
                "result does not hold here; evaluate the job, or a result that is exact in d"
            )
    if not header.d_dimensional and not all(map(_is_four_dimensional, integrals.values())):
        warnings.warn(
            "these products are not those of four-dimensional momenta, which the reduction of six or more lines "
            "assumes; give 4-vectors, or set d_dimensional in the job",
            stacklevel=1,
        )


def _gains_infrared_pole(master: Master, y: CayleyMatrix) -> bool:
    """The limit has dropped terms of order ep in front of integrals that had no such pole to multiply them."""
    regions = infrared_regions_at(y)
    return bool(regions) and regions != generic_regions(master)


def _is_four_dimensional(y: CayleyMatrix) -> bool:
    """Whether det 2 (p_i - p_0).(p_j - p_0) of the first six lines is zero, up to the rounding of typed numbers."""
    if len(y) < 6:
        return True
    gram = [[ball(y[i][0]) + ball(y[0][j]) - ball(y[i][j]) - ball(y[0][0]) for j in range(1, 6)] for i in range(1, 6)]
    natural_size = prod(max(abs(entry).mid() for entry in row) for row in gram)
    is_certainly_larger = abs(acb_mat(gram).det()) > _ROUNDING * natural_size
    return not is_certainly_larger
