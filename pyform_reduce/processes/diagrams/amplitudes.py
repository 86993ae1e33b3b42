"""The diagrams that are chosen for a process, and their jobs."""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from ...errors import InputError, SchemeWarning
from ...reading.job.job import Job
from ...support.steps import logged_step
from ..models.model import PhysicsModel
from ..models.records import FERMION, Particle, added_orders, collected_terms
from .anomalies import anomalous_bosons
from .causes import broken_law, missing_mass, orders_text, refuse_unsupported
from .diagram import ExternalLeg, FeynmanDiagram
from .generation import DiagramGenerator, weak_order
from .legs import invariants_of, process_text
from .writing import WrittenAmplitudes, job_keys, write_amplitudes

Corrections = Literal["qcd", "electroweak", "all"]


@dataclass(frozen=True)
class DiagramChoice:
    """Which diagrams are wanted. `Process` says what each field means."""

    orders: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    corrections: Corrections = "qcd"
    in_loop: frozenset[str] = frozenset()
    tadpoles: bool = False
    merge: bool = True


class ProcessAmplitudes:
    """The trees and loops of a process in a model whose vanishing parameters are settled. Each is made when needed."""

    def __init__(self, model: PhysicsModel, legs: Sequence[ExternalLeg], choice: DiagramChoice) -> None:
        self.model, self.choice, self.corrections = model, choice, choice.corrections
        self.legs = tuple(replace(leg, particle=model.particles[leg.particle.name]) for leg in legs)
        self.text = process_text(self.legs)
        self.invariants = invariants_of(self.legs)
        if law := broken_law(self.legs, model):
            raise InputError(f"{self.text} has no diagram: {law}")
        self._generator = DiagramGenerator(model, self.legs)

    @property
    def trees(self) -> dict[str, tuple[FeynmanDiagram, ...]]:
        """The diagram of each amplitude of `tree_job`."""
        return {amplitude.name: amplitude.diagrams for amplitude in self.written_trees.amplitudes}

    @property
    def loops(self) -> dict[str, tuple[FeynmanDiagram, ...]]:
        """The diagrams of each amplitude of `loop_job`. It raises InputError if there is neither a tree nor a loop."""
        return {amplitude.name: amplitude.diagrams for amplitude in self.written_loops.amplitudes}

    @property
    def is_filtered(self) -> bool:
        """Whether the loops are not all those of one order, or a tree is left out in favour of loops."""
        powers = {diagram.order("QCD") for diagram in self._chosen_trees}
        skips_the_trees = bool(self._all_trees) and not self._chosen_trees
        return bool(self.choice.in_loop) or len(powers) > 1 or skips_the_trees

    def tree_job(self) -> Job:
        """The trees. It raises InputError if there are none."""
        return Job(**job_keys(self.required(loops=False), self.legs))

    def loop_job(self) -> Job:
        """The loops. It raises InputError if there are none."""
        return Job(**job_keys(self.required(loops=True), self.legs))

    def mass_shift_job(self, quark: Particle) -> Job | None:
        """m d/dm of the trees' propagators and couplings, at fixed spinors and momenta. None if that is zero."""
        quark = self.model.particles[quark.name]
        if quark.mass is None:
            return None
        symbols = {quark.mass, quark.yukawa_mass or quark.mass}
        diagrams: list[FeynmanDiagram] = []
        insertions: list[int | None] = []
        for tree in self._chosen_trees:
            for n, line in enumerate(tree.lines):
                if line.tail is not None and line.particle.name in (quark.name, quark.antiname):
                    diagrams.append(tree)  # the derivative acts on this propagator
                    insertions.append(n)
            for n, vertex in enumerate(tree.vertices):
                terms = collected_terms((structure, coupling.scaling(symbols)) for structure, coupling in vertex.terms)
                if terms:  # it acts on this Yukawa coupling
                    vertices = (*tree.vertices[:n], replace(vertex, terms=terms), *tree.vertices[n + 1 :])
                    diagrams.append(replace(tree, vertices=vertices))
                    insertions.append(None)
        written = write_amplitudes(diagrams, self.legs, self.model, mass_insertions=insertions)
        return Job(**job_keys(written, self.legs)) if written.amplitudes else None

    def required(self, loops: bool) -> WrittenAmplitudes:
        """The loops or the trees, or an InputError that says why there are none."""
        written = self.written_loops if loops else self.written_trees
        if written.amplitudes:
            return written
        if not loops and self._all_trees:
            found = orders_text(tree.orders for tree in self._all_trees)
            raise InputError(f"{self.text} has no tree of these orders, only with {found}")
        if not loops:
            raise InputError(f"{self.text} has no tree" + (", only loops" if self.loops else ""))
        if self.choice.in_loop:
            raise InputError(f"{self.text} has no loop of this order with the particles of in_loop")
        if self.corrections == "qcd":
            raise InputError(f'{self.text} has a tree but no QCD loop; ask for the corrections "electroweak"')
        raise InputError(f"{self.text} has a tree but no loop")

    @cached_property
    def _all_trees(self) -> list[FeynmanDiagram]:
        return self._generator.trees()

    @cached_property
    def _chosen_trees(self) -> list[FeynmanDiagram]:
        return next(iter(self._by_strong_order(self._all_trees)), [])

    @cached_property
    def written_trees(self) -> WrittenAmplitudes:
        """The amplitudes of the trees."""
        with logged_step("generate the trees"):
            return self._written(self._chosen_trees)

    @cached_property
    def written_loops(self) -> WrittenAmplitudes:
        """The amplitudes of the corrections to the trees or, with no tree, of the leading loops."""
        with logged_step("generate the loops"):
            if self._chosen_trees:
                return self._written(self._with_loop_particles(self._corrections()))
            if not self.choice.orders and (mass := missing_mass(self.legs, self.model)):
                raise InputError(
                    f"{self.text} has no diagram, since its vertex vanishes with {mass} = 0: give {mass} a value"
                )
            loops = list(self._generator.loops(tadpoles=self.choice.tadpoles))
            chosen = self._with_loop_particles(loops)
            for diagrams in self._by_strong_order(chosen):
                if (written := self._written(diagrams)).amplitudes:
                    return written
        raise InputError(f"{self.text} has no diagram{self._why_no_loop(loops, chosen)}")

    def _why_no_loop(self, loops: Sequence[FeynmanDiagram], chosen: Sequence[FeynmanDiagram]) -> str:
        if not loops and not self._all_trees:
            return " with up to one loop: the vertices that are left in the model do not join these particles"
        if loops and not chosen:
            return " with the particles of in_loop"
        if self._by_strong_order(chosen):
            return " that does not vanish: its fermion loops cancel, between their directions (Furry) or flavours"
        return f" of these orders, only with {orders_text(d.orders for d in self._all_trees or chosen)}"

    def _corrections(self) -> list[FeynmanDiagram]:
        """A QCD loop has the orders of a tree and two more powers of g_s. An electroweak one has no more of them."""
        qcd_orders = {added_orders([tree.orders, (("QCD", 2),)]) for tree in self._chosen_trees}
        tree_powers = {tree.order("QCD") for tree in self._chosen_trees}
        wants_qcd, wants_electroweak = self.corrections != "electroweak", self.corrections != "qcd"
        max_weak_order = math.inf if wants_electroweak else max(map(weak_order, qcd_orders))
        return [
            loop
            for loop in self._generator.loops(max_weak_order, self.choice.tadpoles)
            if (wants_qcd and loop.orders in qcd_orders) or (wants_electroweak and loop.order("QCD") in tree_powers)
        ]

    def _with_loop_particles(self, loops: Sequence[FeynmanDiagram]) -> list[FeynmanDiagram]:
        wanted = self.choice.in_loop
        return [loop for loop in loops if not wanted or any(particle.name in wanted for particle in loop.loop)]

    def _by_strong_order(self, diagrams: Sequence[FeynmanDiagram]) -> list[list[FeynmanDiagram]]:
        """The diagrams that have the user's orders, in groups by falling power of g_s unless the user gave that."""
        orders = self.choice.orders
        fitting = [d for d in diagrams if all(d.order(name) in powers for name, powers in orders.items())]
        if "QCD" in orders:
            return [fitting] if fitting else []
        powers = sorted({diagram.order("QCD") for diagram in fitting}, reverse=True)
        return [[diagram for diagram in fitting if diagram.order("QCD") == power] for power in powers]

    def _written(self, diagrams: Sequence[FeynmanDiagram]) -> WrittenAmplitudes:
        refuse_unsupported(diagrams, self.legs, self.model)
        self._warn_of_an_anomaly(diagrams)
        return write_amplitudes(diagrams, self.legs, self.model, self.choice.merge)

    def _warn_of_an_anomaly(self, diagrams: Sequence[FeynmanDiagram]) -> None:
        """The whole model is taken as it is, since its anomalies may cancel only in numbers, as with a CKM matrix."""
        whole = self.model.whole or self.model
        excluded = [particle for name, particle in whole.particles.items() if name not in self.model.particles]
        lacks_fermions = self.choice.in_loop or any(particle.spin == FERMION for particle in excluded)
        if lacks_fermions and (bosons := anomalous_bosons(diagrams)):
            names = " ".join(sorted(boson.name for boson in bosons))
            warnings.warn(
                f"{self.text}: the fermions that exclude and in_loop leave do not cancel the anomaly of {names}, so the"
                " loops can depend on the gauge and on the scheme for gamma5; keep or remove whole generations",
                SchemeWarning,
                stacklevel=1,
            )
