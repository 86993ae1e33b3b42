"""A result as a NumPy callable."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from ..core.model import Layers
from ..errors import Error, InputError
from .languages import numpy_functions
from .plan import plan

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


class NumpyFunction:
    """The masters' coefficients over arrays of points, in double precision. `Result.to_numpy` makes one.

    A point maps each of `inputs` to a number or an array, and the arrays' common shape ends every shape below. Where
    a denominator vanishes, NumPy warns and gives inf or nan.
    """

    inputs: tuple[str, ...]
    masters: tuple[str, ...]
    row: Mapping[tuple[str, str], int]  # of each amplitude and structure
    depth: int  # the order of the highest pole in a coefficient

    def __init__(self, layers: Layers) -> None:
        if find_spec("numpy") is None:
            raise Error("NumPy is missing: install pyform-reduce[numpy]")
        planned = plan(layers)
        self.inputs, self.masters, self.depth = planned.inputs, tuple(map(str, planned.masters)), planned.depth
        self.row = MappingProxyType({(name, structure): row for name, structure, row in planned.entries})
        self._plain_names = {spelling: name for name, spelling in planned.spellings.items()}
        self._module: dict[str, Any] = {"INPUTS": self.inputs, "MASTERS": self.masters, "InputError": InputError}
        exec(compile(numpy_functions(planned), "<pyform-reduce>", "exec"), self._module)

    def __call__(self, point: Mapping[str, ArrayLike]) -> NDArray[Any]:
        """[row, master, n, ...] multiplies ep^(n-depth). The last master is the number 1.

        Orders beyond that of a master's pole cannot reach ep^0 and are left zero.
        """
        return self._run("coefficients", point)

    def arguments(self, point: Mapping[str, ArrayLike]) -> NDArray[Any]:
        """[master, argument, ...], in the order of LoopTools."""
        return self._run("arguments", point)

    def amplitudes(self, point: Mapping[str, ArrayLike], masters: Sequence[Sequence[ArrayLike]]) -> NDArray[Any]:
        """[row, n, ...] multiplies ep^(n-2-depth), given masters[master][n], which multiplies ep^(n-2)."""
        return self._run("amplitudes", point, masters)

    def _plain_name(self, key: str) -> str:
        """MN_1 for `MN(1)` and `MN[1]`."""
        spelling = str(key).replace("[", "(").replace("]", ")").replace(" ", "")
        return self._plain_names.get(spelling, key)

    def _run(self, function: str, point: Mapping[str, ArrayLike], *masters: object) -> NDArray[Any]:
        if self._plain_names:
            point = {self._plain_name(key): value for key, value in point.items()}
        values: NDArray[Any] = self._module[function](point, *masters)
        return values
