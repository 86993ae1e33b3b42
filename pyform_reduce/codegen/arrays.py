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
    """A result as a function of arrays of points, in double precision.

    `Result.to_numpy` makes one. Each amplitude is a sum of structures times rows, and each row is a sum of
    coefficients times masters, with d = 4 - 2 ep. Calling the function gives those coefficients. `arguments` gives what
    an integral library needs for the masters, and `amplitudes` puts their values in.

    All three return plain NumPy arrays, whose last axes have the shape of the points. They are complex if a given
    value is, or if the result holds `i_` or a function such as `sqrt`. Where a denominator vanishes, NumPy warns and
    gives inf or nan.

    Attributes
    ----------
    inputs : tuple of str
        The symbols and products that a point must give.
    masters : tuple of str
        The master integrals, in the order that the arrays have them.
    row : mapping of (str, str) to int
        The row of each pair of an amplitude and a structure. Equal expressions share a row.
    depth : int
        The order of the highest pole in a coefficient, usually 0. Every series in ep has `depth + 3` entries.

    Examples
    --------
    Cancelling q.q against the first propagator leaves A0 + m^2 B0.

    >>> from pyform_reduce import Job, reduce
    >>> job = Job({"bubble": "q.q*prop(q,m^2)*prop(q+p,m^2)"}, products={"p.p": "s"})
    >>> function = reduce(job).to_numpy()
    >>> function.inputs, function.masters, function.depth
    (('m', 's'), ('A0(m^2)', 'B0(s,m^2,m^2)'), 0)
    >>> point = {"m": [1.0, 3.0], "s": -5.0}
    >>> row = function.row["bubble", "1"]
    >>> function(point)[row, 1, 0].tolist()  # the coefficient of B0 at ep^0, at both points
    [1.0, 9.0]
    >>> function.arguments(point)[1, :, 1].tolist()  # the arguments of B0 at the second point
    [-5.0, 9.0, 9.0]

    The poles of A0 and B0 are m^2/ep and 1/ep, so that of the bubble is 2 m^2/ep. Finite parts are left out here.

    >>> masters = [[0, [1.0, 9.0], 0], [0, 1, 0]]
    >>> function.amplitudes(point, masters)[row, 1].tolist()
    [2.0, 18.0]
    """

    inputs: tuple[str, ...]
    masters: tuple[str, ...]
    row: Mapping[tuple[str, str], int]
    depth: int

    def __init__(self, layers: Layers) -> None:
        if find_spec("numpy") is None:
            raise Error("NumPy is missing: install pyform-reduce[numpy]")
        planned = plan(layers)
        self.inputs = planned.inputs
        self.masters = tuple(map(str, planned.masters))
        self.depth = planned.depth
        self.row = MappingProxyType({(name, structure): row for name, structure, row in planned.entries})
        self._plain_names = {spelling: name for name, spelling in planned.spellings.items()}
        # The user's names enter as values only: the code that is run holds none of them.
        self._module: dict[str, Any] = {"INPUTS": self.inputs, "MASTERS": self.masters, "InputError": InputError}
        exec(compile(numpy_functions(planned), "<pyform-reduce>", "exec"), self._module)

    def __call__(self, point: Mapping[str, ArrayLike]) -> NDArray[Any]:
        """The coefficient of each master in each row, as a series in ep.

        Parameters
        ----------
        point : mapping of str to array_like
            A number or an array, real or complex, for each name in `inputs`. The arrays are broadcast together.

        Returns
        -------
        numpy.ndarray
            `[row, master, n, ...]` multiplies ep^(n-depth). After the masters comes the number 1, for the terms that
            have none. Orders beyond that of a master's pole cannot reach ep^0 and are left zero.

        Raises
        ------
        InputError
            If the point lacks an input.
        """
        return self._run("coefficients", point)

    def arguments(self, point: Mapping[str, ArrayLike]) -> NDArray[Any]:
        """The arguments of each master, in the order of LoopTools and COLLIER.

        Parameters
        ----------
        point : mapping of str to array_like
            A number or an array, real or complex, for each name in `inputs`. The arrays are broadcast together.

        Returns
        -------
        numpy.ndarray
            `[master, argument, ...]`: the invariants, then the squared masses, then zeros up to the longest list.

        Raises
        ------
        InputError
            If the point lacks an input.
        """
        return self._run("arguments", point)

    def amplitudes(self, point: Mapping[str, ArrayLike], masters: Sequence[Sequence[ArrayLike]]) -> NDArray[Any]:
        """The rows as series in ep, from values of the masters. This is faster than going through the coefficients.

        Parameters
        ----------
        point : mapping of str to array_like
            A number or an array, real or complex, for each name in `inputs`. The arrays are broadcast together.
        masters : sequence of sequences of array_like
            `masters[master][n]` multiplies ep^(n-2), for the `depth + 3` orders from ep^-2 to ep^depth.

        Returns
        -------
        numpy.ndarray
            `[row, n, ...]` multiplies ep^(n-2-depth), so the last order is the finite part.

        Raises
        ------
        InputError
            If the point lacks an input, if a master or an order is missing, or if a master has a higher pole than it
            has for general arguments, as when a mass is set to zero.
        """
        import numpy

        arrays = [[numpy.asarray(order) for order in series] for series in masters]
        return self._run("amplitudes", point, arrays)

    def _plain_name(self, key: str) -> str:
        """The name in `inputs` of a call, such as MN_1 for `MN(1)` and `MN[1]`. Any other key stays as it is."""
        spelling = str(key).replace("[", "(").replace("]", ")").replace(" ", "")
        return self._plain_names.get(spelling, key)

    def _run(self, function: str, point: Mapping[str, ArrayLike], *masters: object) -> NDArray[Any]:
        if self._plain_names:
            point = {self._plain_name(key): value for key, value in point.items()}
        values: NDArray[Any] = self._module[function](point, *masters)
        return values
