"""A job's substitutions and products, solved.

Substitutions are written out in each other first. Then each product a.b of the vectors that remain is an unknown, and
each condition eliminates one: those of the job, then e.k = 0 for transverse e, then p.p = m^2 for spinors.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from ...algebra.rational import ZERO, Rational
from ...algebra.vector import Vector
from ...core.declarations import Declarations
from ...errors import InputError
from ..fault import Fault, brief, reporting_faults
from ..meaning import scalars
from ..meaning.leaves import require_kinematic
from ..meaning.meaning import Meaning
from ..meaning.roots import root, without_squared_roots
from ..notations.choice import meaning_of, parse_prepared
from ..text.preparation import is_mathematica
from ..text.spelling import is_root, spelling, with_names
from ..text.syntax import Syntax


class ProductCondition(NamedTuple):
    """An entry of `[products]`, or one that a file of amplitudes sets."""

    key: str
    value: str
    prefix: str  # starts each message about it


class MassShell(NamedTuple):
    """A spinor implies p.p = m^2. The mass is not squared, and None is zero."""

    momentum: Syntax
    mass: Syntax | None
    mathematica: bool


class Transverse(NamedTuple):
    """`Transversality -> True` implies polarisation.momentum = 0."""

    polarisation: Syntax
    momentum: Syntax


class Root(NamedTuple):
    """A square root that the job uses as a scalar."""

    radicand: Syntax
    mathematica: bool


@dataclass(frozen=True)
class Implied:
    """What the amplitudes add to the kinematics. A fault in one of these is reported where its amplitude is read."""

    shells: list[MassShell] = field(default_factory=list)
    transverse: list[Transverse] = field(default_factory=list)
    roots: dict[str, Root] = field(default_factory=dict)  # those that are scalars, by their spelling


def solve_kinematics(
    declared: Declarations,
    substitutions: Mapping[str, str],
    conditions: Sequence[ProductCondition],
    implied: Implied,
    prefix: str,
) -> Declarations:
    """The declarations with their substitutions and products. Raises InputError if those contradict each other.

    `declared` has every vector and no products yet. `prefix` starts each message.
    """
    vectors = tuple(name for name in declared.vectors if name not in substitutions)
    pairs = {f"{a}.{b}": (a, b) for position, a in enumerate(vectors) for b in vectors[position:]}
    free = {pair: Rational.variable(name) for name, pair in pairs.items()}
    free |= {(b, a): value for (a, b), value in free.items()}
    unsolved = replace(declared, vectors=vectors, products=free)
    unsolved = _with_substitutions(unsolved, substitutions, implied.roots, declared.vectors, prefix)
    equations = _Equations(unsolved, list(pairs))
    for condition in conditions:
        equations.add_condition(condition)
    for vector in implied.transverse:
        with reporting_faults(f"{prefix}Transversality -> True for {vector.polarisation.text}"):
            equations.add_transversality(vector)
    for shell in implied.shells:
        with suppress(Fault):  # the spinor is refused as off shell where it stands
            equations.add_mass_shell(shell)
    with reporting_faults(f"{prefix}substitutions and products"):
        declarations = _with_substituted_colours(with_values(unsolved, equations.solution))
    external: dict[str, Vector] = {}
    others: dict[str, Rational | Vector] = {}  # symbols, and vectors that hold the loop momentum
    for name, value in declarations.abbreviations.items():
        if isinstance(value, Vector) and not value.coefficient(declared.loop):
            external[name] = value
        else:
            others[name] = value
    return replace(declarations, substitutions=external, abbreviations=others)


def with_values(declarations: Declarations, values: Mapping[str, Rational]) -> Declarations:
    """The declarations with these values put in for symbols and free products, wherever those stand in them."""
    squares = {name: _inserted(square, values) for name, square in declarations.roots.items() if name not in values}

    def scalar(value: Rational) -> Rational:
        return without_squared_roots(_inserted(value, values), squares)

    def vector(value: Vector) -> Vector:
        return Vector.of((name, scalar(part)) for name, part in value.components)

    colours = None if declarations.colour is None else scalar(declarations.colour)
    if colours is not None and not colours:
        raise Fault(f"the number of colours {declarations.colour} cannot be 0")
    return replace(
        declarations,
        colour=colours,
        products={pair: scalar(value) for pair, value in declarations.products.items()},
        substitutions={name: vector(value) for name, value in declarations.substitutions.items()},
        abbreviations={
            name: vector(value) if isinstance(value, Vector) else scalar(value)
            for name, value in declarations.abbreviations.items()
        },
        roots=squares,
        root_values={text: scalar(value) for text, value in declarations.root_values.items()},
    )


def _with_substituted_colours(declarations: Declarations) -> Declarations:
    """Where the job replaces the N of SU(N), the algebra and CA and CF take that value too."""
    name = str(declarations.colour)
    if declarations.colour is None or name not in declarations.abbreviations:
        return declarations
    value = declarations.abbreviations[name]
    is_valid = str(value).isidentifier() or (str(value).isdigit() and int(str(value)) >= 2)
    if isinstance(value, Vector) or not is_valid or str(value) in ("d", "i_", "pi_"):
        raise Fault(f"the number of colours {name} can be replaced only by a symbol or an integer from 2")
    return with_values(declarations, {name: value})


def _with_substitutions(
    declarations: Declarations,
    substitutions: Mapping[str, str],
    roots: Mapping[str, Root],
    vectors: tuple[str, ...],
    prefix: str,
) -> Declarations:
    """With the value of each substitution and of each root, in terms of names that are not replaced themselves."""
    written = {text: (radicand, mathematica) for text, (radicand, mathematica) in roots.items()}
    for name, text in substitutions.items():
        with reporting_faults(f"{prefix}substitution {name}", text):
            written[name] = with_names(parse_prepared(text), declarations.named), is_mathematica(text)
    needs = {key: [name for name in _mentioned(syntax) if name in written] for key, (syntax, _) in written.items()}
    try:
        order = list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        raise InputError(f"{prefix}the substitutions go round in a circle: {' -> '.join(error.args[1])}") from None
    values: dict[str, Rational | Vector] = {}
    root_values: dict[str, Rational] = {}
    squares: dict[str, Rational] = {}
    for key in order:
        syntax, mathematica = written[key]
        needed = {name: values[name] for name in needs[key] if name in values}
        known = replace(declarations, abbreviations=needed, root_values=root_values, roots=squares)
        meaning = meaning_of(known, mathematica)
        if key in roots:
            with suppress(Fault):
                root_values[key] = root(require_kinematic(meaning.rational(syntax, "the argument of a root")), squares)
            continue
        with reporting_faults(f"{prefix}substitution {key}", substitutions[key]):
            value = meaning.value(syntax)
            is_vector = key in vectors or isinstance(value, Vector)
            values[key] = meaning.vector(syntax, value) if is_vector else meaning.rational(syntax, "a symbol", value)
    values = {name: values[name] for name in sorted(values)}
    return replace(declarations, abbreviations=values, root_values=root_values, roots=squares)


def _mentioned(syntax: Syntax) -> Iterator[str]:
    """The names in it, and the spellings of its roots."""
    for part in syntax.walk():
        if part.kind in ("name", "string", "call"):
            yield part.text
        if is_root(part):
            with suppress(Fault):
                yield spelling(part)


class _Equations:
    """Each equation eliminates a product of its left side if it can, else of its right: the last one declared."""

    def __init__(self, declarations: Declarations, products: list[str]) -> None:
        self.solution: dict[str, Rational] = {}
        self._declarations = declarations
        self._meanings: dict[bool, Meaning] = {}  # by whether the notation is Mathematica's
        self._order = {name: position for position, name in enumerate(products)}

    def add_condition(self, condition: ProductCondition) -> None:
        """Raises InputError if it contradicts the earlier ones, or fixes no product."""
        key, place = condition.key, f"{condition.prefix}product {brief(condition.key)}"
        left, right = self._side(key, place), self._side(condition.value, f"{place}, value")
        with reporting_faults(place):
            holds_product = any("." in name for name in left.variables)
            looks_like_product = any(mark in key for mark in ".^[")  # the substitutions may have made it a number
            if not holds_product and not looks_like_product:
                raise Fault("the key holds no product of vectors; the value of a symbol goes under [substitutions]")
            self._add(left, right)

    def add_transversality(self, vector: Transverse) -> None:
        """Raises Fault if the job gives this product another value."""
        meaning = self._meaning(True)
        try:
            product = self._product(meaning, vector.polarisation, vector.momentum)
        except Fault:
            return  # the job has no such momentum, so the product never arises
        self._add(product, ZERO)

    def add_mass_shell(self, shell: MassShell) -> None:
        """Raises Fault if the job gives the square of the momentum another value."""
        meaning = self._meaning(shell.mathematica)
        mass = meaning.rational(shell.mass, "a mass") if shell.mass else ZERO
        self._add(self._product(meaning, shell.momentum, shell.momentum), require_kinematic(scalars.power(mass, 2)))

    def _meaning(self, mathematica: bool) -> Meaning:
        if mathematica not in self._meanings:
            self._meanings[mathematica] = meaning_of(self._declarations, mathematica)
        return self._meanings[mathematica]

    def _side(self, text: str, place: str) -> Rational:
        with reporting_faults(place, text):
            meaning = self._meaning(is_mathematica(text))
            return require_kinematic(meaning.rational(meaning.parse(text), "a product condition"))

    @staticmethod
    def _product(meaning: Meaning, left: Syntax, right: Syntax) -> Rational:
        return meaning.rational(left, "a product", meaning.leaves.dot(meaning.vector(left), meaning.vector(right)))

    def _add(self, left: Rational, right: Rational) -> None:
        """Solves left = right for one product, and puts that into the solution so far."""
        known = _inserted(left, self.solution)
        difference = without_squared_roots(known - _inserted(right, self.solution), self._declarations.roots)
        if not difference:
            return
        candidates = sorted(
            difference.variables & self._order.keys(),
            key=lambda name: (name in left.variables, name in known.variables, self._order[name]),
        )
        if not candidates:
            advice = "; replace a dependent symbol under [substitutions]" if len(difference.variables) > 1 else ""
            raise Fault(
                f"contradictory products: the substitutions and the products before it make it {brief(known)}, "
                f"not {brief(known - difference)}{advice}"
            )
        name, value = _isolated(difference, candidates[::-1])
        self.solution = {other: _inserted(old, {name: value}) for other, old in self.solution.items()}
        self.solution[name] = value


def _isolated(difference: Rational, candidates: list[str]) -> tuple[str, Rational]:
    """The first of the products for which `difference = 0` has exactly one solution, and that solution."""
    ring, numerator = difference.ring, difference.numerator
    for name in candidates:
        position = ring.names.index(name)
        if numerator.degrees()[position] == 1:
            slope = numerator.derivative(position)
            rest = numerator - slope * ring.gens[name]
            if Rational(ring, rest.gcd(slope)).variables.isdisjoint(candidates):  # a.b*a.c = 0 has two solutions
                return name, Rational(ring, -rest, slope)
    raise Fault("the condition is not linear in any product, so it does not fix one")


def _inserted(value: Rational, solution: Mapping[str, Rational]) -> Rational:
    try:
        return value.substitute(solution)
    except ZeroDivisionError:
        raise Fault("division by zero: the products make a denominator vanish") from None
