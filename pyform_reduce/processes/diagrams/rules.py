"""The Feynman rules: a diagram as a term of M, where i M is the product of its vertices and propagators.

The propagators are i/(p^2 - m^2) for scalars and ghosts, i (pslash + m)/(p^2 - m^2) for fermions, and
-i g_{mu nu}/(p^2 - m^2) for vector bosons. One with a mass and no Goldstone boson has g_{mu nu} - p_mu p_nu/m^2.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, count, product
from typing import NamedTuple

from ..models.coupling import IMAGINARY, ONE, Coupling
from ..models.model import PhysicsModel
from ..models.records import FERMION, GHOST, VECTOR, VertexStructure, VertexTensor
from .diagram import ExternalLeg, FeynmanDiagram, VertexEnd
from .factors import ColourTensor, Scaled, colour_product, contraction, product_of, sum_of
from .legs import Momentum, momentum_of, momentum_text
from .traces import TraceStep, closed_trace, joined_matrices, slashed


class WrittenDiagram(NamedTuple):
    """A diagram is its text times the sum of its terms. Diagrams with the same text can share an amplitude."""

    numerator: str
    denominator: str
    terms: list[tuple[Scaled, str]]  # a coupling with its colour, and the trace of a closed fermion loop


def loop_line(legs: Sequence[ExternalLeg]) -> int:
    """The number of the spin line of a closed loop. The open lines have those below it."""
    return sum(leg.particle.spin == FERMION for leg in legs) // 2 + 1


class DiagramWriter:
    """Writes one diagram. A mass insertion replaces that line's propagator S by m dS/dm."""

    def __init__(
        self,
        diagram: FeynmanDiagram,
        legs: Sequence[ExternalLeg],
        model: PhysicsModel,
        squares: Mapping[str, Coupling],
        mass_insertion: int | None = None,
    ) -> None:
        self._diagram, self._legs, self._model, self._squares = diagram, legs, model, squares
        self._mass_insertion = mass_insertion
        self._ring = range(len(diagram.loop) if diagram.has_fermion_loop else 0)  # the vertices in a trace
        self._fresh = {"mu": count(1), "b": count(1), "j": count(1)}
        self._summed: dict[tuple[str, int, int], str] = {}
        self._lorentz: dict[VertexEnd, str] = {}
        self._colour: dict[int, str] = {}
        # The loop's lines are named last, so that the other names do not depend on its flavour.
        for n, line in sorted(enumerate(diagram.lines), key=lambda item: item[1].is_in_loop):
            leg = legs[min(line.legs) - 1] if line.tail is None else None
            if line.particle.spin == VECTOR:
                index = str(leg.polarisation) if leg else self._index("mu")
                has_two_indices = not leg and model.is_in_unitary_gauge(line.particle)
                self._lorentz[VertexEnd(n, True)] = index
                self._lorentz[VertexEnd(n, False)] = self._index("mu") if has_two_indices else index
            if line.particle.colour != 1:
                kind = "b" if line.particle.colour == 8 else "j"
                self._colour[n] = str(leg.colour_index) if leg else self._index(kind)

    def written(self) -> WrittenDiagram:
        """The diagram with its sign and symmetry factor."""
        diagram = self._diagram
        is_anticommuting = bool(diagram.loop) and all(particle.spin == GHOST for particle in diagram.loop)
        loop_sign = -1 if is_anticommuting or diagram.has_fermion_loop else 1
        factors = [Scaled(-IMAGINARY * diagram.symmetry_factor * loop_sign)]
        colour: list[ColourTensor] = []
        for n, vertex in enumerate(diagram.vertices):
            if n not in self._ring:
                if len({structure.colour for structure, _ in vertex.terms}) == 1:
                    colour += self._colour_tensors(n, vertex.terms[0][0].colour)
                if not self._fermion_ends(n):
                    factors.append(self._vertex(n, line=0))
        factors += self._open_lines()
        internal = [n for n, line in enumerate(diagram.lines) if line.tail is not None]
        numerator = product_of(factors + [self._boson_numerator(n) for n in internal])
        ring = list(range(len(diagram.loop)))
        ring = ring[-1:] + ring[:-1]  # the last line carries q alone, and is written first
        denominators = [self._denominator(n) for n in [*ring, *(n for n in internal if n not in ring)]]
        terms = []
        for coupling, loop_colour, trace in self._closed_loop():
            factor = product_of([Scaled(numerator.coupling * coupling), colour_product(colour + loop_colour)])
            terms.append((factor, trace))
        return WrittenDiagram(numerator.text, "*".join(denominators), terms)

    def _index(self, kind: str) -> str:
        return f"{kind}{next(self._fresh[kind])}"

    def _summed_index(self, kind: str, vertex: int, number: int) -> str:
        if (kind, vertex, number) not in self._summed:
            self._summed[kind, vertex, number] = self._index(kind)
        return self._summed[kind, vertex, number]

    def _momentum(self, end: VertexEnd) -> Momentum:
        """What flows into the vertex at this end."""
        line = self._diagram.lines[end.line]
        return tuple(c if end.flows_in else -c for c in momentum_of(self._legs, line.legs, line.is_in_loop))

    def _momentum_text(self, end: VertexEnd) -> str:
        return momentum_text(self._legs, self._momentum(end))

    def _denominator(self, n: int) -> str:
        line = self._diagram.lines[n]
        mass, width = line.particle.mass, line.particle.width
        square = f"{mass}^2" if mass else "0"
        momentum = self._momentum_text(VertexEnd(n, True))
        if momentum.startswith("-"):
            momentum = self._momentum_text(VertexEnd(n, False))
        if momentum == "0":
            return f"(-1/{square})"
        if width and not line.is_in_loop and n != self._diagram.mixing_line:
            square += f"-i_*{mass}*{width}"
        return f"prop({momentum},{square})" + ("^2" if n == self._mass_insertion else "")

    def _boson_numerator(self, n: int) -> Scaled:
        """The factor i of any propagator, and the tensor of a vector boson."""
        particle = self._diagram.lines[n].particle
        if not self._model.is_in_unitary_gauge(particle):
            return Scaled(-IMAGINARY if particle.spin == VECTOR else IMAGINARY)
        mu, nu = self._lorentz[VertexEnd(n, True)], self._lorentz[VertexEnd(n, False)]
        p = self._momentum_text(VertexEnd(n, True))
        return Scaled(-IMAGINARY, f"(d_({mu},{nu})-{contraction(p, mu)}*{contraction(p, nu)}/{particle.mass}^2)")

    def _lorentz_index(self, vertex: int, index: int) -> str:
        if index < 0:
            return self._summed_index("mu", vertex, index)
        return self._lorentz[self._diagram.ends[vertex][index]]

    def _colour_tensors(self, vertex: int, tensors: Sequence[VertexTensor]) -> list[ColourTensor]:
        named = []
        for head, indices in tensors:
            kinds = {"T": "bjj", "dF": "jj"}.get(head, "bbb")
            names = [
                self._colour[self._diagram.ends[vertex][n].line] if n >= 0 else self._summed_index(kind, vertex, n)
                for n, kind in zip(indices, kinds, strict=False)
            ]
            named.append((head, tuple(names)))
        return named

    def _tensor(self, vertex: int, tensor: VertexTensor) -> Scaled:
        if tensor.head == "momentum":
            index, slot = tensor.indices
            return self._component(vertex, index, self._momentum(self._diagram.ends[vertex][slot]))
        names = [self._lorentz_index(vertex, index) for index in tensor.indices]
        return Scaled(ONE, contraction(*names) if tensor.head == "metric" else f"e_({','.join(names)})")

    def _component(self, vertex: int, index: int, momentum: Momentum) -> Scaled:
        text = momentum_text(self._legs, momentum)
        if text == "0":
            return Scaled(Coupling.of(0))
        if text.startswith("-"):
            return product_of([Scaled(-ONE), self._component(vertex, index, tuple(-c for c in momentum))])
        return Scaled(ONE, contraction(text, self._lorentz_index(vertex, index)))

    def _vertex(self, n: int, line: int) -> Scaled:
        """A vertex outside a trace. It holds its colour only if its terms differ in that."""
        by_colour = defaultdict(list)
        for structure, coupling in self._diagram.vertices[n].terms:
            by_colour[structure.colour].append((structure, coupling))
        parts = []
        for colour, terms in by_colour.items():
            tensors = self._colour_tensors(n, colour) if len(by_colour) > 1 else []
            lorentz = sum_of(self._lorentz_terms(n, terms, line), self._squares)
            parts.append(product_of([colour_product(tensors), lorentz]))
        return sum_of(parts, self._squares)

    def _lorentz_terms(self, n: int, terms: Sequence[tuple[VertexStructure, Coupling]], line: int) -> Iterator[Scaled]:
        """The terms, with those that differ only in a momentum or in gamma5 joined: (q+p).e1, and v + a gamma5."""
        # The sum of the momenta, by the rest of the structure, their Lorentz index, and the coupling up to its sign.
        vectors: dict[tuple[VertexStructure, int, Coupling], Momentum] = {}
        chiralities: dict[VertexStructure, list[Scaled]] = defaultdict(list)
        for structure, coupling in terms:
            momenta = [tensor for tensor in structure.lorentz if tensor.head == "momentum"]
            if len(momenta) == 1 and not line:
                index, slot = momenta[0].indices
                _, leading_number = coupling.terms[0]
                sign = 1 if leading_number > 0 else -1
                rest = structure._replace(lorentz=tuple(x for x in structure.lorentz if x != momenta[0]))
                key = (rest, index, coupling if sign > 0 else -coupling)
                so_far = vectors.get(key, momentum_of(self._legs, ()))
                added = zip(so_far, self._momentum(self._diagram.ends[n][slot]), strict=True)
                vectors[key] = tuple(old + sign * new for old, new in added)
            else:
                matrix = f"g5_({line})" if structure.gamma5 else ""
                chiralities[structure._replace(gamma5=False)].append(Scaled(coupling, matrix))
        for (rest, index, coupling), vector in vectors.items():
            component = self._component(n, index, vector)
            yield product_of([Scaled(coupling), component, *(self._tensor(n, x) for x in rest.lorentz)])
        for structure, parts in chiralities.items():
            gammas = ",".join(self._lorentz_index(n, index) for index in structure.gammas)
            matrices = [Scaled(ONE, f"g_({line},{gammas})" if gammas else ""), sum_of(parts, self._squares)]
            yield product_of([*(self._tensor(n, tensor) for tensor in structure.lorentz), *matrices])

    def _fermion_ends(self, vertex: int) -> list[VertexEnd]:
        """Nothing, or the end at which the fermion leaves the vertex and the end at which it arrives."""
        particles = [self._model.particles[name] for name in self._diagram.vertices[vertex].particles]
        slots = sorted((particle.pdg, slot) for slot, particle in enumerate(particles) if particle.spin == FERMION)
        return [self._diagram.ends[vertex][slot] for _, slot in slots]

    def _open_lines(self) -> list[Scaled]:
        """The open lines, read against their arrows and sorted by their first legs, and the parity of their last."""
        lines = self._diagram.lines
        starts = [x for x in lines if x.tail is None and x.particle.spin == FERMION and x.particle.pdg < 0]
        factors, order = [], []
        for number, start in enumerate(sorted(starts, key=lambda x: min(x.legs)), start=1):
            chain = [self._spinor(min(start.legs), number)]
            vertex: int | None = start.head
            while vertex is not None:
                chain.append(self._vertex(vertex, number))
                end = self._fermion_ends(vertex)[1]
                line = lines[end.line]
                vertex = line.tail if end.flows_in else line.head
                if vertex is not None:
                    mass = line.particle.mass
                    numerator = Scaled(ONE, slashed(number, self._momentum_text(end), f"+{mass}" if mass else ""))
                    chain.append(numerator)
                    if end.line == self._mass_insertion:
                        chain += [Scaled(Coupling.of(str(mass))), numerator]
            chain.append(self._spinor(min(line.legs), number))
            order.append(min(line.legs))
            texts = joined_matrices([factor.text for factor in chain], number)
            factors.append(Scaled(product_of(chain).coupling, "*".join(texts)))
        inversions = sum(first > second for first, second in combinations(order, 2))
        return [*factors, Scaled(Coupling.of((-1) ** inversions))]

    def _spinor(self, number: int, line: int) -> Scaled:
        leg = self._legs[number - 1]
        return Scaled(ONE, f"{leg.spinor}({line},{leg.momentum},{leg.particle.mass or 0})" if leg.spinor else "")

    def _closed_loop(self) -> Iterator[tuple[Coupling, list[ColourTensor], str]]:
        """For each choice of terms of the vertices in the trace: the coupling, the colour, and the trace."""
        if not self._ring:
            yield ONE, [], ""
            return
        size, first = len(self._ring), min(self._ring, key=self._gamma5_priority)
        is_reversed = self._diagram.loop[0].pdg < 0
        order = [(first + (n if is_reversed else -n)) % size for n in range(size)]  # against the arrow
        spare = [self._index("mu") for _ in range(4)]
        for terms in product(*(self._diagram.vertices[n].terms for n in order)):
            if size < 3 and _is_odd_self_energy([structure for structure, _ in terms]):
                continue
            factors, colour, steps = [], [], []
            for n, (structure, coupling) in zip(order, terms, strict=True):
                factors += [Scaled(coupling), *(self._tensor(n, tensor) for tensor in structure.lorentz)]
                colour += self._colour_tensors(n, structure.colour)
                line = self._fermion_ends(n)[1].line
                gammas = tuple(self._lorentz_index(n, index) for index in structure.gammas)
                momentum, mass = self._momentum_text(VertexEnd(line, True)), self._diagram.lines[line].particle.mass
                steps.append(TraceStep(gammas, structure.gamma5, momentum, mass))
            whole = product_of([*factors, closed_trace(steps, is_reversed, loop_line(self._legs), spare)])
            yield whole.coupling, colour, whole.text

    def _gamma5_priority(self, vertex: int) -> tuple[bool, bool, int]:
        """gamma5 goes to a massive vector boson, else to a scalar, and among several to the one with the lowest leg.

        This does not depend on the loop's flavour, so the anomalies of the flavours cancel where the model's do.
        """
        attached = [line for line in self._diagram.lines if line.head == vertex and not line.is_in_loop]
        vectors = [line.particle for line in attached if line.particle.spin == VECTOR]
        lowest_leg = min(min(line.legs) for line in attached)
        return not any(vector.mass for vector in vectors), bool(vectors), lowest_leg  # the least goes first


def _is_odd_self_energy(structures: Sequence[VertexStructure]) -> bool:
    """With one gamma5 and plain vertices, a bubble has too few vectors for the epsilon tensor."""
    is_plain = all(len(structure.gammas) < 2 and not structure.lorentz for structure in structures)
    return is_plain and sum(structure.gamma5 for structure in structures) % 2 == 1
