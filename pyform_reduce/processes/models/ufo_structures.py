"""The Lorentz and colour structures of a UFO model.

UFO counts the particles of a vertex from 1, and they flow out of it, as do their momenta. Here they count from 0 and
flow in, so each is the antiparticle of UFO's, and `P` changes its sign.
"""

from __future__ import annotations

import ast
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import count

from ...reading.fault import brief
from .coupling import IMAGINARY, ONE, Coupling
from .expressions import UnsupportedError, literal, parsed, plain_name
from .records import FERMION, VECTOR, Particle, VertexStructure, VertexTensor

_Term = tuple[Coupling, tuple[VertexTensor, ...]]
_MAX_TERMS = 20_000
_MATRICES = {"Identity": 2, "Gamma5": 2, "ProjM": 2, "ProjP": 2, "Gamma": 3, "PSlash": 3}  # with their arities
_CAUSES = {
    "C": "charge conjugation (fermion-flow violation)",
    "Sigma": "the matrix Sigma, which programs normalise differently; write it with Gamma",
    **dict.fromkeys(["K6", "K6Bar", "T6"], "a colour sextet"),
    **dict.fromkeys(["Epsilon", "EpsilonBar"], "the epsilon tensor of colour"),
}


def lorentz_terms(text: str, particles: Sequence[Particle]) -> list[tuple[VertexStructure, Coupling]]:
    """A Lorentz structure as a sum of ours."""
    terms = []
    for number, tensors in _multiplied_out(parsed(text)):
        lorentz, matrices = [], []
        spare = count(min((n for tensor in tensors for n in tensor.indices if n < 0), default=0) - 1, -1)
        for head, indices in tensors:
            if head == "PSlash" and len(indices) == 3:
                index = next(spare)
                matrices.append(VertexTensor("Gamma", (index, *indices[1:])))
                head, indices = "P", (index, indices[0])
            if _MATRICES.get(head) == len(indices):
                matrices.append(VertexTensor(head, indices))
            elif (head, len(indices)) == ("Metric", 2):
                lorentz.append(VertexTensor("metric", tuple(sorted(indices))))
            elif (head, len(indices)) == ("P", 2) and 0 <= indices[1] < len(particles):
                lorentz.append(VertexTensor("momentum", indices))
                number = -number
            elif (head, len(indices)) == ("Epsilon", 4):
                lorentz.append(VertexTensor("epsilon", indices))
                number *= -IMAGINARY  # Epsilon^{0123} = -1 as in MadGraph, and e_^{0123} = -i
            else:
                raise UnsupportedError(_CAUSES.get(head, f"the form factor or unknown tensor {head}"))
        used = [n for head, indices in lorentz for n in (indices[:1] if head == "momentum" else indices)]
        used += [indices[0] for head, indices in matrices if head == "Gamma"]
        _check_indices(used, [n for n, particle in enumerate(particles) if particle.spin == VECTOR], text)
        for factor, gammas, gamma5 in _dirac_chain(matrices, particles):
            terms.append((VertexStructure((), tuple(sorted(lorentz)), gammas, gamma5), number * factor))
    return terms


def _dirac_chain(
    matrices: Sequence[VertexTensor], particles: Sequence[Particle]
) -> list[tuple[Fraction, tuple[int, ...], bool]]:
    """The product from the barred fermion to the other, with gamma5 anticommuted to the right."""
    fermions = sorted((particle.pdg, n) for n, particle in enumerate(particles) if particle.spin == FERMION)
    chain: list[tuple[Fraction, tuple[int, ...], bool]] = [(Fraction(1), (), False)]
    if not fermions and not matrices:
        return chain
    if len(fermions) > 2:
        raise UnsupportedError("four fermions")
    by_row = {matrix.indices[-2]: matrix for matrix in matrices}
    if len(fermions) != 2 or not fermions[0][0] < 0 < fermions[1][0] or len(by_row) != len(matrices):
        raise UnsupportedError("fermion-flow violation")
    position = fermions[0][1]
    while position in by_row:
        head, indices = by_row.pop(position)
        position = indices[-1]
        if head == "Gamma":
            chain = [(-x if gamma5 else x, (*gammas, indices[0]), gamma5) for x, gammas, gamma5 in chain]
        elif head == "Gamma5":
            chain = [(x, gammas, not gamma5) for x, gammas, gamma5 in chain]
        elif head != "Identity":
            sign = 1 if head == "ProjP" else -1
            halves = [(x / 2, gammas, gamma5) for x, gammas, gamma5 in chain]
            chain = halves + [(sign * x, gammas, not gamma5) for x, gammas, gamma5 in halves]
            if len(chain) > _MAX_TERMS:
                raise UnsupportedError(f"a structure with more than {_MAX_TERMS} terms")
    if by_row or position != fermions[1][1]:
        raise UnsupportedError("fermion-flow violation")
    return chain


def colour_terms(text: str, particles: Sequence[Particle]) -> list[_Term]:
    """A colour structure as a sum of ours."""
    colours = dict(enumerate(particle.colour for particle in particles))
    terms = []
    for number, tensors in _multiplied_out(parsed(text)):
        ours = []
        for head, indices in tensors:
            if head == "Identity" and len(indices) == 2:
                is_adjoint = 8 in map(colours.get, indices)
                in_order = sorted(indices, key=lambda n: colours.get(n, 0))
                tensor = VertexTensor("dA" if is_adjoint else "dF", tuple(in_order))
            elif head in ("T", "f", "d") and len(indices) == 3:
                tensor = VertexTensor("dsym" if head == "d" else head, indices)
            else:
                raise UnsupportedError(_CAUSES.get(head, f"the colour tensor {head}"))
            expected = {"T": (8, -3, 3), "dF": (-3, 3)}.get(tensor.head, (8, 8, 8))
            if any(n >= 0 and colours.get(n) != colour for n, colour in zip(tensor.indices, expected, strict=False)):
                raise UnsupportedError(f"the colour structure {brief(text)}, which does not fit its particles")
            ours.append(tensor)
        _check_indices([n for x in ours for n in x.indices], [n for n in colours if colours[n] != 1], text)
        terms.append((number, tuple(sorted(ours))))
    return terms


def _check_indices(used: Sequence[int], slots: Sequence[int], text: str) -> None:
    counts = Counter(used)
    if sorted(n for n in used if n >= 0) != list(slots) or any(n < 0 and counts[n] != 2 for n in counts):
        raise UnsupportedError(f"the structure {brief(text)}, whose indices do not fit its particles")


def _multiplied_out(node: ast.expr) -> list[_Term]:
    """A polynomial in tensors, whose positive indices now count from 0."""
    summands = []
    while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):  # sums can be too long to recurse
        summands.append(_times(_multiplied_out(node.right), [(ONE if isinstance(node.op, ast.Add) else -ONE, ())]))
        node = node.left
    return [term for terms in (_product(node), *reversed(summands)) for term in terms]


def _product(node: ast.expr) -> list[_Term]:
    if (number := literal(node)) is not None:
        return [(Coupling.of(number), ())]
    match node:
        case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
            return _times(_multiplied_out(operand), [(-ONE if isinstance(sign, ast.USub) else ONE, ())])
        case ast.BinOp(left, ast.Mult(), right):
            return _times(_multiplied_out(left), _multiplied_out(right))
        case ast.BinOp(left, ast.Div(), right) if divisor := literal(right):
            return _times(_multiplied_out(left), [(ONE / divisor, ())])
        case ast.BinOp(left, ast.Pow(), right) if literal(right) == 2:
            return _times(_multiplied_out(left), _multiplied_out(left))
        case ast.Call(function, arguments, []) if (head := plain_name(function)) and arguments:
            numbers = [x for x in map(literal, arguments) if x is not None]
            if head == "complex" and len(numbers) == len(arguments) == 2:
                return [(IMAGINARY * numbers[1] + numbers[0], ())]
            if len(numbers) == len(arguments) and all(x and x.denominator == 1 for x in numbers):
                return [(ONE, (VertexTensor(head, tuple(int(x - 1 if x > 0 else x) for x in numbers)),))]
    raise UnsupportedError(f"the form factor {brief(ast.unparse(node))}")


def _times(first: Sequence[_Term], second: Sequence[_Term]) -> list[_Term]:
    if len(first) * len(second) > _MAX_TERMS:
        raise UnsupportedError(f"a structure with more than {_MAX_TERMS} terms")
    return [(x * y, a + b) for x, a in first for y, b in second]
