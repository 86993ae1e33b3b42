"""The public view of a result. SymPy and the writers are imported only when a method needs them."""

from __future__ import annotations

from collections.abc import Mapping
from io import StringIO
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..core.model import Layers
from ..core.stages import Stage
from ..core.structure import SCALAR, Structure
from ..errors import Error, InputError

if TYPE_CHECKING:
    from sympy import Expr

    from ..codegen.arrays import NumpyFunction

_LISTED = 8  # names in a message


class Result:
    """Amplitudes as linear combinations of master integrals. Immutable. `reduce` and `Result.load` make one.

    Where a method takes an `amplitude`, it can be left out if there is only one. In SymPy, `k1.k2` is a symbol of that
    name, and `d = 4 - 2*ep`.
    """

    def __init__(self, layers: Layers) -> None:
        self._layers = layers

    @staticmethod
    def load(path: str | PathLike[str]) -> Result:
        """Reads what `save` or `--format json` wrote. The file is checked, and is never run."""
        from ..results.loading import load

        return Result(load(path))

    def save(self, path: str | PathLike[str], format: str = "json", *, prefix: str | None = None) -> None:
        """Writes one of the formats of `--format`. An existing file is replaced only by a complete one."""
        from ..support.atomic import replacing
        from .formats import write

        with replacing(Path(path)) as stream:
            write(self._layers, format, stream, prefix)

    def export(self, format: str, *, prefix: str | None = None) -> str:
        """The text of one of the formats of `--format`. `prefix` starts the public names in C and Fortran."""
        from .formats import write

        stream = StringIO()
        write(self._layers, format, stream, prefix)
        return stream.getvalue()

    @property
    def stage(self) -> Stage:
        """One of "exact", "limit", "uv" and "pv"."""
        return self._layers.header.stage

    @property
    def amplitudes(self) -> tuple[str, ...]:
        """The names of the amplitudes."""
        return tuple(name for name, _ in self._layers.amplitudes)

    @property
    def masters(self) -> tuple[Expr, ...]:
        """The integrals, such as `B0(s, m**2, m**2)`."""
        from ..results.view import masters

        return tuple(masters(self._layers).values())

    @property
    def determinants(self) -> tuple[tuple[str, Expr], ...]:
        """What the reduction divided by: "gram", "cayley" or "minor", each with the integral that it belongs to."""
        from ..results.view import master, masters

        known = masters(self._layers)
        return tuple((entry.kind, master(entry.integral, known)) for entry in self._layers.header.determinants)

    @property
    def definitions(self) -> tuple[tuple[Expr, Expr], ...]:
        """The layers, as `sympy.cse` gives them: each symbol with its value in terms of earlier ones."""
        from ..results.view import expression, masters

        known = masters(self._layers)
        return tuple((expression(label), expression(text, known)) for label, text in self._layers.definitions)

    def structures(self, amplitude: str | None = None) -> tuple[str, ...]:
        """The tensor and Dirac structures, such as "d_(mu,nu)". It is "1" for a scalar, and zero has none."""
        return tuple(map(str, self._entries(amplitude)))

    def to_sympy(self, amplitude: str | None = None, *, layered: bool = False) -> Expr:
        """The amplitude. With `layered`, the symbols of `definitions` stay in it.

        Otherwise each layer is a shared subexpression, and nothing is multiplied out. With many scales that is quick
        to build, but far too long to print.
        """
        from ..results.view import labelled, masters, whole

        entries = self._entries(amplitude)
        return labelled(self._layers, entries, masters(self._layers)) if layered else whole(self._layers, entries)

    def coefficient(
        self, master: Expr | int | None = None, *, structure: str | None = None, amplitude: str | None = None
    ) -> Expr:
        """What multiplies one of `masters`, one of `structures`, or both. The master 1 picks the term without any."""
        from ..results.view import coefficient, whole

        entries = self._entries(amplitude)
        if structure is not None:
            key = Structure(str(structure).replace(" ", ""))
            if key not in entries:
                raise InputError(f"the amplitude has no structure {key}, but {_listing(entries)}")
            entries = {SCALAR: entries[key]}
        if master is None:
            return whole(self._layers, entries)
        labels = [label for label, known in zip(self._layers.masters, self.masters, strict=True) if known == master]
        if not labels and master != 1:
            raise InputError(f"{master!r} is not one of `masters`, which are {_listing(self._layers.masters.values())}")
        return coefficient(self._layers, entries, labels)

    def simplify(self) -> Result:
        """The result without layers: each master has one factored rational function, and what cancels is gone.

        Raises Error if there are too many scales for that.
        """
        from ..transforms.explicit import made_explicit

        layers = made_explicit(self._layers)
        if layers is None:
            raise Error("the explicit coefficients would be too large: `substitute` numbers for some scales first")
        return Result(layers)

    def substitute(self, point: Mapping[Any, Any]) -> Result:
        """The result with exact numbers for some or all of its symbols and products, as in {"m": 80.4, "k1.k2": "1/3"}.

        A call goes by its spelling, as in {"MN[1]": 2}. Layers stay as long as a symbol or a product is left.
        Raises SingularPointError where a denominator vanishes.
        """
        from ..core.layer_text import DIMENSIONS, variables
        from ..reading.points.point import read_point
        from ..transforms.explicit import made_explicit
        from ..transforms.substitution import substituted

        given = read_point(point)
        if given.vectors:
            raise InputError("`substitute` takes symbols and products; `evaluate` also takes four-vectors")
        layers = substituted(self._layers, given)
        stays_layered = layers.has_definitions and not DIMENSIONS.issuperset(variables(layers))
        return Result(layers if stays_layered else made_explicit(layers) or layers)

    def to_numpy(self) -> NumpyFunction:
        """The masters' coefficients as a function of arrays of points."""
        from ..codegen.arrays import NumpyFunction

        return NumpyFunction(self._layers)

    def __str__(self) -> str:
        return self.export("text").removesuffix("\n")

    def __repr__(self) -> str:
        return f"<Result of {_listing(self.amplitudes)}: {self.stage}, {len(self._layers.masters)} masters>"

    def _repr_latex_(self) -> str | None:
        from ..export.latex import notebook

        return notebook(self._layers)

    def _entries(self, amplitude: str | None) -> Mapping[Structure, str]:
        names = self.amplitudes
        if amplitude not in names and (amplitude is not None or len(names) != 1):
            problem = "name one amplitude" if amplitude is None else f"there is no amplitude {amplitude!r}"
            raise InputError(f"{problem}: the result has {_listing(names)}")
        return next(entries for name, entries in self._layers.amplitudes if amplitude in (name, None))


def _listing(items: Any) -> str:
    names = [str(item) for item in items]
    return ", ".join(names[:_LISTED]) + f" and {len(names) - _LISTED} more" * (len(names) > _LISTED) or "none"


def layers_of(result: Result) -> Layers:
    """The plain data behind a result, for the other stages."""
    return result._layers
