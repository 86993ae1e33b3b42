"""The external particles of a result: its spinors, and the vectors or indices that are polarisations."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ...algebra.rational import ONE, ZERO, Rational
from ...core.model import Header
from ...core.structure import LineEnd, SpinLine, Structure
from ...errors import InputError
from ...reading.fault import did_you_mean
from ...transforms.relations import read_rational, stored_product
from .linear import LinearSpan, Weights, product_weights, vector_weights


@dataclass(frozen=True)
class ExternalFermion:
    """A spinor. `kind` is `u_`, `v_`, `ubar_` or `vbar_`."""

    label: str
    kind: str
    momentum: Weights[str]
    mass: Rational


@dataclass(frozen=True)
class ExternalVector:
    """A vector boson. `label` is its polarisation vector or its open index, which is orthogonal to `reference`."""

    label: str
    momentum: Weights[str]
    squared_mass: Rational
    is_incoming: bool
    reference: Weights[str] | None


External = ExternalFermion | ExternalVector


def fermion_of(end: LineEnd, header: Header) -> ExternalFermion:
    """The particle at the end of a spin line. Its label has the job's name for the momentum, as in `u(p4)`."""
    momentum = vector_weights(header, end.momentum)
    if momentum is None:
        raise InputError(f"the momentum {end.momentum} of a spinor is no sum of the result's vectors")
    label = f"{end.kind.removesuffix('_')}({header.spinor_momenta.get(end.momentum, end.momentum)})"
    return ExternalFermion(label, end.kind, momentum, read_rational(end.mass))


def fermions_in(structures: Iterable[Structure], header: Header) -> list[ExternalFermion]:
    """All spinors of the structures, in the order in which they first stand there."""
    lines = (f for structure in structures for f in structure.factors(header.vectors) if isinstance(f, SpinLine))
    ends = dict.fromkeys(end for line in lines for end in (line.left, line.right) if end)
    return [fermion_of(end, header) for end in ends]


def vector_bosons(header: Header, incoming: Mapping[str, str], outgoing: Mapping[str, str]) -> list[ExternalVector]:
    """The bosons, from the momentum of each polarisation. Raises InputError if the job's products do not fit them."""
    if both := incoming.keys() & outgoing.keys():
        raise InputError(f"{min(both)} is both incoming and outgoing: give each particle its own polarisation vector")
    bosons, labels = [], [*incoming, *outgoing]
    for label, text in {**incoming, **outgoing}.items():
        if label not in (*header.vectors, *header.indices):
            hint = did_you_mean(label, [*header.vectors, *header.indices])
            raise InputError(f"the polarisation {label} is neither an independent vector nor an index of the job{hint}")
        momentum = vector_weights(header, text)
        if momentum is None or momentum.keys() & set(labels):
            raise InputError(f"the momentum of {label} is {text!r}, which is no sum of the job's momenta")
        products = product_weights(header, momentum, momentum)
        square = sum((weight * stored_product(header, a, b) for (a, b), weight in products.items()), ZERO)
        reference = _reference(header, label, momentum, labels)
        bosons.append(ExternalVector(label, momentum, square, label in incoming, reference))
    return bosons


def _reference(header: Header, label: str, momentum: Weights[str], polarisations: list[str]) -> Weights[str] | None:
    """The n of a gauge condition e.n = 0 among the job's products, if there is one beside e.k = 0."""
    reference = None
    span = LinearSpan([("momentum", momentum)])
    for key, text in header.products.items():
        left, right = key.split(".")
        if label not in (left, right) or left == right:  # an amplitude is linear in e, so it has no e.e
            continue
        normal = _normal(header, label, Rational.variable(key) - read_rational(text))
        if normal is None or normal.keys() & set(polarisations):
            raise InputError(f"the job sets {key} = {text}, which does not hold for every helicity: leave it free")
        if span.add(key, normal) is None:
            if reference is not None:
                raise InputError(f"the job makes {label} orthogonal to three independent momenta; a gauge allows two")
            reference = normal
    return reference


def _normal(header: Header, label: str, condition: Rational) -> Weights[str] | None:
    """The n for which the condition is e.n, or None if it has another form."""
    vectors = {f"{label}.{name}": name for name in header.vectors} | {
        f"{name}.{label}": name for name in header.vectors
    }
    held = {key: ZERO for key in vectors if key in condition.variables}
    weights = {key: condition.substitute(held | {key: ONE}) for key in held}
    is_linear = condition == sum((weight * Rational.variable(key) for key, weight in weights.items()), ZERO)
    return {vectors[key]: weight for key, weight in weights.items()} if is_linear else None
