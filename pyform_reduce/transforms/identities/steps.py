"""The steps of `--identities`, and the warning for evanescent structures that multiply a pole."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from random import Random

from ...algebra.graph import ONE, Graph, NodeId, Term
from ...core.model import Layers
from ...core.structure import Structure
from ...errors import InputError
from ...formlink.session import FormSession
from ...support.steps import logged_step
from ..restructure import AmplitudeNodes, read_into, written_from
from .chisholm import Image, chisholm_images
from .coefficients import coefficients_at
from .divergence import Divergence
from .field import ModularPoint, primes
from .gram import FourVectors, NoFourVectors
from .parts import StructureTensors
from .schouten import StructureRelations
from .vanishing import ZeroTest

_NAMED = 3  # structures in a warning
_NO_POINT = (
    "the Gram constraint was not applied, because no four-vectors with these products were found at which the result "
    "is finite: what vanishes only through it does not print as 0"
)


def with_identities(layers: Layers, session: FormSession) -> Layers:
    """The result with the identities of four dimensions applied, in layers.

    1. FORM leaves at most two matrices on each line, and at most one e_ (`chisholm.py`).
    2. A structure goes if it is a combination of simpler ones without denominators (`schouten.py`).
    3. What still vanishes for all four-vectors with the job's products is dropped (`vanishing.py`).
    """
    header = layers.header
    if header.stage != "limit":
        raise InputError("identities hold only in four dimensions: ask for the limit too")
    if header.d_dimensional:
        raise InputError("identities need four-dimensional vectors: remove d_dimensional from the job")
    work = _Rewriting(layers)
    warnings = list(header.warnings)
    kinematics = FourVectors(header)
    relations = StructureRelations(header, kinematics)

    with logged_step("Chisholm's identity"):
        images = chisholm_images(work.structures, header, session)
        work.apply(images, [old for old, image in images.items() if _needs_four_dimensions(old, image, header.vectors)])
    with logged_step("Schouten's identity"):
        images = relations.for_any_vectors(work.structures)
        work.apply(images, images)
    try:
        with logged_step("the Gram constraint"):
            images = relations.for_these_products(work.structures)
            work.apply(images, images)
            test = ZeroTest(work.graph, work.amplitudes, header.vectors, kinematics)
            work.amplitudes = test.simplified()
            work.dropped += test.cancellations
            point = next(kinematics.confirming())
    except (NoFourVectors, ZeroDivisionError):
        warnings.append(_NO_POINT)
        point = ModularPoint(primes()[0], Random(0))

    if divergent := work.evanescent_with_poles(point):
        warnings.append(_evanescent_warning(divergent))
    header = replace(header, identities=True, warnings=tuple(warnings))
    return written_from(work.graph, work.amplitudes, replace(layers, header=header))


def _needs_four_dimensions(structure: Structure, image: Image, vectors: tuple[str, ...]) -> bool:
    """False where FORM has only anticommuted, renamed summed indices or left out `bar_`."""
    parts = StructureTensors.of(structure, vectors)
    if parts.has_hat or any(count > 2 for count in parts.matrices):
        return True
    if not parts.has_epsilon:
        return False
    shapes = [(new.has_epsilon, new.matrices, new.vectors) for new in (StructureTensors.of(s, vectors) for s in image)]
    return shapes != [(True, parts.matrices, parts.vectors)]


class _Rewriting:
    """A result in a graph, and the terms that the identities have replaced so far."""

    def __init__(self, layers: Layers) -> None:
        self._layers = layers
        self.graph = Graph()
        self.amplitudes: AmplitudeNodes = read_into(self.graph, layers)
        self.dropped: list[tuple[Structure, NodeId]] = []

    @property
    def structures(self) -> list[Structure]:
        """Those of all amplitudes, each once."""
        return sorted({structure for _, nodes in self.amplitudes for structure in nodes})

    def apply(self, images: dict[Structure, Image], four_dimensional: Iterable[Structure]) -> None:
        """Replaces structures by their images, of which those named hold only in four dimensions."""
        if not images:
            return
        # The weights come first in a new graph, so that no sum in which the masters cancel stands for one of them.
        graph, noted = Graph(), set(four_dimensional)
        weights = {old: {new: graph.rational(value) for new, value in image.items()} for old, image in images.items()}
        self._move_to(graph)
        amplitudes = []
        for name, nodes in self.amplitudes:
            self.dropped += [(old, node) for old, node in nodes.items() if old in noted]
            terms: dict[Structure, list[Term]] = {}
            for old, node in nodes.items():
                for new, weight in weights.get(old, {old: ONE}).items():
                    terms.setdefault(new, []).append((weight, node))
            amplitudes.append((name, {new: total for new in sorted(terms) if (total := graph.add(terms[new]))}))
        self.amplitudes = amplitudes

    def _move_to(self, graph: Graph) -> None:
        roots = [node for _, nodes in self.amplitudes for node in nodes.values()] + [node for _, node in self.dropped]
        moved = dict(zip(roots, self.graph.replaced(roots, {}, graph), strict=True))
        self.amplitudes = [(name, {old: moved[node] for old, node in nodes.items()}) for name, nodes in self.amplitudes]
        self.dropped = [(old, moved[node]) for old, node in self.dropped]
        self.graph = graph

    def evanescent_with_poles(self, point: ModularPoint) -> list[Structure]:
        """The replaced structures that differ from their images in d dimensions, and had a divergent coefficient."""
        vectors = self._layers.header.vectors
        terms = [term for term in self.dropped if StructureTensors.of(term[0], vectors).leaves_four_dimensions]
        coefficients = coefficients_at(self.graph, (node for _, node in terms), point)
        divergence = Divergence(self.graph, self._layers.masters, point)
        return list(dict.fromkeys(structure for structure, node in terms if divergence.has_pole(coefficients[node])))


def _evanescent_warning(structures: list[Structure]) -> str:
    named = ", ".join(structures[:_NAMED])
    if len(structures) > _NAMED:
        named += f" and {len(structures) - _NAMED} more"
    return (
        f"an evanescent structure that multiplies a pole was dropped, in {named}. The finite part depends on that "
        "convention: each structure is replaced by its value in four dimensions, with no term of order ep"
    )
