"""The lines of one diagram, in the paper's conventions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import Any

import sympy

from ..algebra.explicit import NO_MASTER, coefficients_of
from ..algebra.graph import ONE, ZERO, Graph
from ..algebra.minors import Minors
from ..algebra.vector import Vector
from ..api.result import Result
from ..batch.assembly import Assembly, header_of
from ..core.options import Options
from ..errors import InputError
from ..formlink.session import FormSession
from ..reading.fault import reporting_faults
from ..reading.job import fields
from ..reduction.context import Context
from ..reduction.integrals.family import Family
from ..reduction.integrals.sector import Matrices
from ..reduction.integrals.solver import Integrals
from ..reduction.integrals.steps import FIRST_VECTOR, Integral, steps
from ..reduction.kinematics import Kinematics
from ..reduction.writing import piece_of
from ..results import view
from .lines import read_lines
from .relations import apply_relation

_INTEGRAL = sympy.Function("J")
_LARGEST = 100  # of a power or a shift


class Diagram:
    """The lines c_j = (q - p_j)^2 - m_j^2 of a one-loop diagram, numbered from 1.

    Conventions and equation numbers are those of J. Fleischer, F. Jegerlehner and O. V. Tarasov, "Algebraic reduction
    of one-loop Feynman graph amplitudes", Nucl. Phys. B566 (2000) 423, hep-ph/9907327.

    Parameters
    ----------
    momenta
        The p_j, which do not hold q.
    masses
        The squared masses m_j^2.
    vectors, substitutions, products, d_dimensional
        As for a `Job`.

    Raises
    ------
    InputError
        If the numbers of momenta and masses differ, or one of them or the kinematics is not understood.

    Examples
    --------
    >>> bubble = Diagram(["p", 0], ["m1", "m2"], products={"p.p": "s"})
    >>> bubble.tensor(["mu"])
    -J(d + 2, 2, 1)*p(mu)
    """

    def __init__(
        self,
        momenta: Sequence[object],
        masses: Sequence[object],
        *,
        vectors: Iterable[object] | None = None,
        substitutions: Mapping[Any, object] | None = None,
        products: Mapping[Any, object] | None = None,
        d_dimensional: bool = False,
    ) -> None:
        keys = {
            "vectors": vectors,
            "substitutions": substitutions,
            "products": products,
            "d_dimensional": d_dimensional,
        }
        propagators, declarations, self._names = read_lines(momenta, masses, keys)
        self._kinematics = Kinematics.of(declarations)
        self._offsets = [line.momentum.without("q") for line in propagators]  # -p_j
        self._family = Family.of(
            [offset - self._offsets[0] for offset in self._offsets], [p.mass for p in propagators], self._kinematics
        )

    def cayley_matrix(self, modified: bool = False) -> sympy.Matrix:
        """The Cayley matrix Y_ij = m_i^2 + m_j^2 - (p_i - p_j)^2.

        Parameters
        ----------
        modified
            Whether to add row and column 0, which are (0, 1, ..., 1), as in eq. (19).

        Returns
        -------
        sympy.Matrix
            Y, or the modified Cayley matrix.

        Examples
        --------
        >>> bubble = Diagram(["p", 0], ["a", "b"], products={"p.p": "s"})
        >>> bubble.cayley_matrix().tolist()
        [[2*a, a + b - s], [a + b - s, 2*b]]
        """
        graph, entries = self._bordered()
        rows = entries if modified else [row[1:] for row in entries[1:]]
        return sympy.Matrix([_expressions(graph, row) for row in rows])

    def minor(self, rows: Sequence[int] = (), columns: Sequence[int] = ()) -> sympy.Expr:
        """The signed minor (rows; columns) of the modified Cayley matrix.

        `minor()` is the determinant () of eq. (19), and `minor([0], [0])` is the determinant of Y.

        Parameters
        ----------
        rows, columns
            Those that are left out, numbered from 0.

        Returns
        -------
        sympy.Expr
            The determinant of the rest, times (-1)^(sum of rows and columns) and the signs of the permutations that
            sort `rows` and `columns`. A repeated label gives 0.

        Raises
        ------
        InputError
            If the numbers of rows and columns differ, or the matrix has no such row or column.

        Examples
        --------
        >>> bubble = Diagram(["p", 0], ["a", "b"], products={"p.p": "s"})
        >>> bubble.minor([0], [1])
        a - b - s
        """
        graph, entries = self._bordered()
        labels = range(len(entries))
        if len(rows) != len(columns) or not all(label in labels for label in (*rows, *columns)):
            raise InputError(f"a minor needs equally many rows and columns, numbered from 0 to {labels[-1]}")
        if len(set(rows)) < len(rows) or len(set(columns)) < len(columns):
            return sympy.Integer(0)
        swaps = sum(a > b for deleted in (rows, columns) for a, b in combinations(deleted, 2))
        kept = (tuple(label for label in labels if label not in deleted) for deleted in (rows, columns))
        (value,) = _expressions(graph, [Minors(graph, lambda i, j: entries[i][j]).minor(*kept)])
        return (-1) ** (sum(rows) + sum(columns) + swaps) * value

    def gram_determinant(self) -> sympy.Expr:
        """The Gram determinant G of eq. (16).

        Returns
        -------
        sympy.Expr
            G, which is 2 ().

        Examples
        --------
        >>> bubble = Diagram(["p", 0], ["a", "b"], products={"p.p": "s"})
        >>> bubble.gram_determinant()
        -4*s
        """
        return 2 * self.minor()

    def integral(self, powers: Sequence[int] | None = None, shift: int = 0) -> sympy.Expr:
        """A scalar integral with these lines, as a symbol.

        Parameters
        ----------
        powers
            The power nu_j of each line, 1 by default.
        shift
            The integral is in d + 2 shift dimensions.

        Returns
        -------
        sympy.Expr
            J(dimension, nu_1, ..., nu_n).

        Raises
        ------
        InputError
            Unless the shift and one power for each line are integers from -100 to 100.

        Examples
        --------
        >>> bubble = Diagram(["p", 0], ["a", "b"], products={"p.p": "s"})
        >>> bubble.integral([2, 1], shift=1)
        J(d + 2, 2, 1)
        """
        return _symbol_of(self._integral(powers, shift))

    def tensor(self, indices: Sequence[object], powers: Sequence[int] | None = None, shift: int = 0) -> sympy.Expr:
        """The integral with the numerator q(mu) q(nu) ..., as the operator T of eq. (12) gives it.

        Parameters
        ----------
        indices
            The names of the indices, all different.
        powers, shift
            As for `integral`.

        Returns
        -------
        sympy.Expr
            Momenta and metric tensors `d_`, times scalar integrals in higher dimensions.

        Raises
        ------
        InputError
            If an index is no name or stands twice, or as for `integral`.

        Examples
        --------
        >>> bubble = Diagram(["p", 0], ["a", "b"], products={"p.p": "s"})
        >>> bubble.tensor(["mu", "nu"])
        -J(d + 2, 1, 1)*d_(mu, nu)/2 + 2*J(d + 4, 3, 1)*p(mu)*p(nu)
        """
        with reporting_faults("indices"):
            names = fields.names_of(indices)
        symbols = dict(enumerate(map(sympy.Symbol, names), FIRST_VECTOR))
        # T is simplest if the momentum of one line is zero. Take the last such line, as the paper has p_n = 0.
        origin = next((j for j in reversed(range(len(self._offsets))) if not self._offsets[j]), 0)

        def factor(name: str, arguments: tuple[int, ...]) -> Any:
            """An entry of FORM's answer: a metric tensor of two indices, or a component of a line's momentum."""
            if arguments[0] in symbols:
                return sympy.Function("d_")(*(symbols[label] for label in sorted(arguments)))
            offset = self._offsets[arguments[0] - 1]
            momentum = offset - self._offsets[origin] if name == "Leg" else offset
            return _component(momentum, symbols[arguments[-1]])

        # Each step takes one index off every integral that still has some.
        total = {self._integral(powers, shift)._replace(probes=tuple(symbols)): sympy.Integer(1)}
        with FormSession() as session:
            while tensors := [integral for integral in total if integral.probes]:
                weights = [total.pop(integral) for integral in tensors]
                found = steps([(integral, f"UseT({origin + 1})") for integral in tensors], session)
                for weight, step in zip(weights, found, strict=True):
                    for part, coefficient in step:
                        assert part
                        for number, entries in coefficient:
                            term = sympy.Rational(number) * sympy.prod(factor(*entry) for entry in entries)
                            total[part] = total.get(part, 0) + weight * term
        return sympy.Add(*(sympy.expand(weight) * _symbol_of(integral) for integral, weight in total.items()))

    def apply(
        self, relation: str, powers: Sequence[int] | None = None, shift: int = 0, *, line: int | None = None
    ) -> sympy.Expr:
        """What one relation of the paper gives for `integral(powers, shift)`.

        Parameters
        ----------
        relation
            Its label in the LaTeX source of the paper, such as "six" for eq. (28), "eight" for eq. (30) or "nine" for
            eq. (31). The manual lists them all.
        powers, shift
            As for `integral`.
        line
            The line whose power is lowered, by default the first with a power above 1.

        Returns
        -------
        sympy.Expr
            A linear combination of scalar integrals J.

        Raises
        ------
        InputError
            If the label is unknown, or the relation does not hold for these lines and powers.

        Examples
        --------
        >>> bubble = Diagram(["p", 0], ["a", "b"], products={"p.p": "s"})
        >>> bubble.apply("eight", powers=[2, 1], shift=1)
        (a - b - s)*J(d, 1, 1)/(2*s) + J(d, 0, 1)/(2*s) - J(d, 1, 0)/(2*s)
        """
        with FormSession() as session:
            context = Context(self._kinematics, Options(), session)
            found = apply_relation(
                relation, self._integral(powers, shift), line, Integrals(self._family, context), context
            )
        weights = _expressions(context.graph, list(found.values()))
        return sympy.Add(*(weight * _symbol_of(part) for part, weight in zip(found, weights, strict=True)))

    def reduce(self, powers: Sequence[int] | None = None, shift: int = 0) -> Result:
        """`integral(powers, shift)` in terms of master integrals, exactly in d.

        Parameters
        ----------
        powers, shift
            As for `integral`.

        Returns
        -------
        Result
            With the one amplitude "integral".

        Raises
        ------
        InputError
            As for `integral`.

        Examples
        --------
        >>> bubble = Diagram(["p", 0], ["a", "b"], products={"p.p": "s"})
        >>> bubble.reduce(shift=1).masters
        (A0(a), A0(b), B0(s, a, b))
        """
        integral = self._integral(powers, shift)
        with FormSession() as session:
            context = Context(self._kinematics, Options(), session)
            root = Integrals(self._family, context).scalar(integral)
        assembly = Assembly(self._names, summed=False)
        assembly.add("integral", piece_of(context, context.graph, {"1": root}, self._family.variables))
        return Result(assembly.layers(header_of(self._kinematics.declarations, "exact", ())))

    def _bordered(self) -> tuple[Graph, list[list[int]]]:
        """The entries of the modified Cayley matrix, as nodes of a new graph."""
        graph = Graph()
        y = Matrices(self._family, graph).y
        first_row = [ZERO] + [ONE for _ in y]
        return graph, [first_row] + [[ONE, *row] for row in y]

    def _integral(self, powers: Sequence[int] | None, shift: int) -> Integral:
        count = len(self._offsets)
        numbers = [shift, *([1] * count if powers is None else powers)]
        if len(numbers) != count + 1 or not all(n in range(-_LARGEST, _LARGEST + 1) for n in numbers):
            raise InputError(f"the shift and the {count} powers must be integers from {-_LARGEST} to {_LARGEST}")
        return Integral(int(shift), tuple(map(int, numbers[1:])), ())


def _symbol_of(integral: Integral) -> Any:
    return _INTEGRAL(sympy.Symbol("d") + 2 * integral.shift, *integral.powers)


def _component(vector: Vector, index: Any) -> Any:
    return sum(view.expression(str(value)) * sympy.Function(name)(index) for name, value in vector.components)


def _expressions(graph: Graph, nodes: Sequence[int]) -> list[Any]:
    coefficients = coefficients_of(graph, nodes, None)
    assert coefficients is not None  # there is no limit on their size
    return [view.expression(found.get(NO_MASTER, "0")) for found in coefficients]
