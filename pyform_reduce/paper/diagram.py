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
from ..core import tree
from ..core.options import Options
from ..errors import InputError
from ..formlink.session import FormSession
from ..reading.amplitude import terms
from ..reading.job import fields
from ..reading.job.job import Job, declarations_of, sources, survey
from ..reduction.context import Context
from ..reduction.integrals.family import Family
from ..reduction.integrals.sector import Matrices
from ..reduction.integrals.solver import Integrals
from ..reduction.integrals.steps import FIRST_VECTOR, Integral, steps
from ..reduction.kinematics import Kinematics
from ..reduction.writing import piece_of
from ..results import view
from .relations import applied

_INTEGRAL = sympy.Function("J")
_LARGEST = 100  # of a power or a shift


class Diagram:
    """Lines c_j = (q - p_j)^2 - m_j^2, numbered from 1. `masses` are squared; the keywords are those of a `Job`.

    >>> bubble = Diagram(["p", 0], ["m1", "m2"], products={"p.p": "s"})
    >>> bubble.cayley_matrix()
    Matrix([
    [       2*m1, m1 + m2 - s],
    [m1 + m2 - s,        2*m2]])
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
        if not momenta or len(momenta) != len(masses):
            raise InputError(f"a diagram needs one mass for each momentum, not {len(masses)} for {len(momenta)}")
        texts = [(fields.text_of(p), fields.text_of(m)) for p, m in zip(momenta, masses, strict=True)]
        lines = {f"line{j}": f"prop(q,{m})" if p == "0" else f"prop(q-({p}),{m})" for j, (p, m) in enumerate(texts, 1)}
        job = Job(lines, vectors=vectors, substitutions=substitutions, products=products, d_dimensional=d_dimensional)
        self._names, self._kinematics = survey(job).names, Kinematics.of(declarations_of(job))
        propagators = []
        for source in sources(job):
            match list(terms(source, self._kinematics.declarations)):
                case [tree.Propagator() as line] | [tree.Product([tree.Propagator() as line])] if (
                    line.momentum.coefficient("q") == 1
                ):
                    propagators.append(line)
                case _:
                    raise InputError(f"{source.name} is not a loop-free momentum with a squared mass")
        self._offsets = [line.momentum.without("q") for line in propagators]  # -p_j
        self._family = Family.of(
            [offset - self._offsets[0] for offset in self._offsets], [p.mass for p in propagators], self._kinematics
        )

    def cayley_matrix(self, modified: bool = False) -> sympy.Matrix:
        """Y_ij = m_i^2 + m_j^2 - (p_i - p_j)^2, or that bordered by row and column 0 (eq. MCD)."""
        graph, entries = self._bordered()
        rows = entries if modified else [row[1:] for row in entries[1:]]
        return sympy.Matrix([_expressions(graph, row) for row in rows])

    def minor(self, rows: Sequence[int] = (), columns: Sequence[int] = ()) -> sympy.Expr:
        """The signed minor (rows; columns) of the modified Cayley matrix: `minor()` is (), `minor([0], [0])` Delta."""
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
        """G of eq. Gn, which is 2 ()."""
        return 2 * self.minor()

    def integral(self, powers: Sequence[int] | None = None, shift: int = 0) -> sympy.Expr:
        """The scalar integral in d + 2 shift dimensions, as J(dimension, nu_1, ..., nu_n). Powers are 1 by default."""
        return _symbol_of(self._integral(powers, shift))

    def tensor(self, indices: Sequence[object], powers: Sequence[int] | None = None, shift: int = 0) -> sympy.Expr:
        """The integral with the numerator q(mu) q(nu) ..., as the operator T gives it (eq. Ttensor)."""
        names = fields.names_of(indices)
        labels = dict(enumerate(map(sympy.Symbol, names), FIRST_VECTOR))
        origin = next((j for j in reversed(range(len(self._offsets))) if not self._offsets[j]), 0)

        def factor(name: str, arguments: tuple[int, ...]) -> Any:
            index = labels[arguments[-1]]
            if arguments[0] in labels:
                return sympy.Function("d_")(*(labels[label] for label in sorted(arguments)))
            offset = self._offsets[arguments[0] - 1]
            return _component(offset - self._offsets[origin] if name == "Leg" else offset, index)

        total = {self._integral(powers, shift)._replace(probes=tuple(labels)): sympy.Integer(1)}
        with FormSession() as session:
            while tensors := [integral for integral in total if integral.probes]:
                found = steps([(integral, f"UseT({origin + 1})") for integral in tensors], session)
                for weight, step in zip([total.pop(integral) for integral in tensors], found, strict=True):
                    for part, coefficient in step:
                        assert part
                        parts = (sympy.Rational(n) * sympy.prod(factor(*e) for e in es) for n, es in coefficient)
                        total[part] = total.get(part, 0) + weight * sum(parts)
        return sympy.Add(*(sympy.expand(weight) * _symbol_of(integral) for integral, weight in total.items()))

    def apply(
        self, relation: str, powers: Sequence[int] | None = None, shift: int = 0, *, line: int | None = None
    ) -> sympy.Expr:
        """What one relation, named by its label in the paper, gives for `integral(powers, shift)`.

        `line` is the one whose power is lowered, by default the first with a power above 1.
        """
        with FormSession() as session:
            context = Context(self._kinematics, Options(), session)
            found = applied(relation, self._integral(powers, shift), line, Integrals(self._family, context), context)
        weights = _expressions(context.graph, list(found.values()))
        return sympy.Add(*(weight * _symbol_of(part) for part, weight in zip(found, weights, strict=True)))

    def reduce(self, powers: Sequence[int] | None = None, shift: int = 0) -> Result:
        """`integral(powers, shift)` in terms of masters, exactly in d, as the amplitude "integral"."""
        integral = self._integral(powers, shift)
        with FormSession() as session:
            context = Context(self._kinematics, Options(), session)
            root = Integrals(self._family, context).values([integral])[integral].get(0, ZERO)
        assembly = Assembly(self._names, summed=False)
        assembly.add("integral", piece_of(context, context.graph, {"1": root}, self._family.variables))
        return Result(assembly.layers(header_of(self._kinematics.declarations, "exact", ())))

    def _bordered(self) -> tuple[Graph, list[list[int]]]:
        graph = Graph()
        y = Matrices(self._family, graph).y
        return graph, [[ZERO, *[ONE] * len(y)], *([ONE, *row] for row in y)]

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
    return [view.expression(found.get(NO_MASTER, "0")) for found in coefficients_of(graph, nodes, None) or []]
