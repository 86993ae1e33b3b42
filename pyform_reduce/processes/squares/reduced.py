"""The jobs of a process, reduced and joined into sets of amplitudes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import Any

from ...algebra.rational import Rational
from ...api.evaluation import DEFAULT_SCALE, Evaluation
from ...api.result import Result
from ...batch.assembly import header_of
from ...core.model import Header, Layers
from ...reading.job.job import Job
from ...reading.job.state import declarations_of
from ...support.steps import logged_step
from ..diagrams.amplitudes import ProcessAmplitudes
from ..diagrams.diagram import ExternalLeg
from ..helicities.amplitudes import AmplitudeSet, ReducedPart
from ..helicities.externals import External, ExternalFermion, vector_bosons
from ..helicities.linear import vector_weights
from ..models.records import VECTOR

TREE, LOOP, ULTRAVIOLET = "tree", "loop", "ultraviolet"
"""The names of the parts. The mass counterterm of a quark has the name `shift_name(mass)`."""

_FEW_TREES = 20  # they are reduced sooner than workers start


def shift_name(mass: str) -> str:
    """The part that is m dM0/dm."""
    return f"shift of {mass}"


def is_gauge_boson(leg: ExternalLeg) -> bool:
    """Whether it is a massless vector boson."""
    return leg.particle.spin == VECTOR and leg.particle.mass is None


def gauge_conditions(legs: Sequence[ExternalLeg]) -> dict[str, str]:
    """e.p = 0 for each gauge boson and a neighbour, which removes many terms. Its two helicities stay the same."""
    conditions = {}
    for leg in filter(is_gauge_boson, legs):
        others = [other for other in legs if other is not leg]
        partner = min(others, key=lambda other: (other.is_incoming != leg.is_incoming, other.particle.mass is not None))
        conditions[f"{leg.polarisation}.{partner.momentum}"] = "0"
    return conditions


class ReducedProcess:
    """Reduces each job of a process when it is first needed. `options` are further keywords of `reduce`."""

    def __init__(self, process: ProcessAmplitudes, is_gauge_fixed: bool, options: Mapping[str, Any]) -> None:
        self._process, self.options = process, options
        self._conditions = gauge_conditions(process.legs) if is_gauge_fixed else {}
        self._parts: dict[str, ReducedPart] = {}
        self._sets: dict[tuple[str, ...], AmplitudeSet] = {}

    @cached_property
    def mass_shifts(self) -> dict[str, Job]:
        """The job of m dM0/dm for each mass of a quark that the trees depend on."""
        quarks = {p.mass: p for p in self._process.model.particles.values() if p.is_quark and p.mass}
        jobs = {mass: self._process.mass_shift_job(quark) for mass, quark in quarks.items()}
        return {mass: job for mass, job in jobs.items() if job is not None}

    @cached_property
    def kinematics(self) -> AmplitudeSet:
        """A set with no amplitude, by which a point can be tested before anything is reduced."""
        job = self._job(TREE if self._process.trees else LOOP)
        header = header_of(declarations_of(job), "limit", ())
        nothing = Result(Layers(header, {}, (), ()))
        return AmplitudeSet({"": _part(nothing, {})}, self._particles(header))

    def amplitudes(self, names: Sequence[str]) -> AmplitudeSet:
        """The set of these parts."""
        if tuple(names) not in self._sets:
            for name in names:
                if name not in self._parts:
                    stage = "uv" if name == ULTRAVIOLET else "limit"
                    options = {**self.options, stage: True, "coefficients": "layered"}
                    if name not in (LOOP, ULTRAVIOLET) and len(self._process.trees) < _FEW_TREES:
                        options |= {"progress": False, "workers": 1}
                    with logged_step(f"reduce the {name}"):
                        self._parts[name] = _part(self._job(name), options)
            parts = {name: self._parts[name] for name in names}
            self._sets[tuple(names)] = AmplitudeSet(parts, self.kinematics.particles)
        return self._sets[tuple(names)]

    def _job(self, name: str) -> Job:
        if name == TREE:
            job = self._process.tree_job()
        elif name in (LOOP, ULTRAVIOLET):
            job = self._process.loop_job()
        else:
            job = {shift_name(mass): job for mass, job in self.mass_shifts.items()}[name]
        loop_free = job.loop_free if name in (LOOP, ULTRAVIOLET) else "keep"
        return replace(job, products={**job.products, **self._conditions}, loop_free=loop_free)

    def _particles(self, header: Header) -> list[External]:
        """Those legs that have a spin, in their order."""
        legs = self._process.legs
        incoming = {leg.polarisation: leg.momentum for leg in legs if leg.polarisation and leg.is_incoming}
        outgoing = {leg.polarisation: leg.momentum for leg in legs if leg.polarisation and not leg.is_incoming}
        bosons = {boson.label: boson for boson in vector_bosons(header, incoming, outgoing)}
        particles: list[External] = []
        for leg in legs:
            if leg.polarisation:
                particles.append(bosons[leg.polarisation])
            elif leg.spinor:
                mass = Rational.variable(leg.particle.mass) if leg.particle.mass else Rational.of(0)
                momentum = vector_weights(header, leg.momentum)
                assert momentum is not None
                particles.append(ExternalFermion(leg.momentum, leg.spinor, momentum, mass))
        return particles


def _part(source: Job | Result, options: Mapping[str, Any]) -> ReducedPart:
    summed = isinstance(source, Job)
    evaluation = Evaluation(source, mu2=DEFAULT_SCALE, digits=1, order=0, only=None, summed=summed, reduction=options)
    return ReducedPart(evaluation, cache(lambda: Result(evaluation.layers).compile()))
