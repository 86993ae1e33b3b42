"""A model, and what is left of it once particles are excluded and parameters vanish."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from ...errors import InputError
from ...reading.fault import brief, did_you_mean
from .coupling import ZERO, Coupling
from .parameters import ParameterTable, ParameterValues
from .records import GHOST, VECTOR, Particle, Vertex, collected_terms

_OTHER_NAMES = {"gamma": "a", "photon": "a", "gluon": "g", "higgs": "h", "top": "t", "tau-": "ta-", "tau+": "ta+"}


@dataclass(frozen=True, eq=False)
class PhysicsModel:
    """Particles, parameters and vertices."""

    name: str
    particles: Mapping[str, Particle]  # with the antiparticles
    parameters: ParameterTable
    vertices: tuple[Vertex, ...]
    strong_coupling: str | None = None  # the symbol of g_s
    # What gauge cancellations need: symbols that equal something simpler, and symbols whose squares do.
    equalities: Mapping[str, Coupling] = field(default_factory=dict)
    squares: Mapping[str, Coupling] = field(default_factory=dict)
    # In a restricted model: the vertices that vanished with the zeros that they hold, and the model that it came from.
    vanished: Mapping[tuple[str, ...], frozenset[str]] = field(default_factory=dict)
    whole: PhysicsModel | None = None

    def values(self, parameters: Mapping[Any, Any] | None = None, digits: int = 30) -> ParameterValues:
        """The value of every symbol. Inputs are exact, and the others have this many digits."""
        return ParameterValues(self.parameters, parameters, digits)

    def particle(self, word: str) -> Particle:
        """The particle that a user names, in either letter case. `~` after any name gives the antiparticle."""
        if word in self.particles:
            return self.particles[word]
        alike = [particle for name, particle in self.particles.items() if name.lower() == word.lower()]
        if len(alike) == 1:
            return alike[0]
        if alike:
            raise InputError(f"{word} could be {' or '.join(particle.name for particle in alike)}")
        if word.endswith("~") and word[:-1].lower() in map(str.lower, self.particles):
            return self.particle(word[:-1]).anti()
        physical = [name for name, particle in self.particles.items() if particle.is_physical]
        guess = _OTHER_NAMES.get(word.lower()) or word.lower().replace("bar", "~")
        if word.lower() in ("p", "j", "l+", "l-"):
            hint = "; name one particle, since labels for several are not read"
        else:
            hint = did_you_mean(guess, physical) or f"; its particles are {' '.join(physical)}"
        raise InputError(f"the model {self.name} has no particle {brief(word)}{hint}")

    @cached_property
    def _interacting(self) -> frozenset[str]:
        """A boson keeps its gauge even if its Goldstone boson loses all its vertices, so the whole model decides."""
        return frozenset(name for vertex in (self.whole or self).vertices for name in vertex.particles)

    def companions(self, boson: Particle) -> list[Particle]:
        """The ghosts and Goldstone bosons of a vector boson, as far as they have vertices."""
        if boson.spin != VECTOR:
            return []
        family = [other for other in self.particles.values() if other.gauge_family == boson.gauge_family]
        return [other for other in family if not other.is_physical and other.name in self._interacting]

    def is_in_unitary_gauge(self, particle: Particle) -> bool:
        """Whether it is a massive vector boson with no Goldstone boson."""
        return particle.spin == VECTOR and particle.name in self._unitary

    @cached_property
    def _unitary(self) -> frozenset[str]:
        bosons = [p for p in self.particles.values() if p.spin == VECTOR and p.mass]
        return frozenset(p.name for p in bosons if not any(other.is_goldstone for other in self.companions(p)))

    def lacks_ghosts(self, particle: Particle) -> bool:
        """Whether it is a gluon or a massive boson in Feynman gauge, and has no ghost."""
        if particle.spin != VECTOR or self.is_in_unitary_gauge(particle):
            return False
        needs_ghosts = particle.mass is not None or particle.colour != 1
        return needs_ghosts and not any(other.spin == GHOST for other in self.companions(particle))

    def restricted(self, excluded: Iterable[Particle], zeros: frozenset[str]) -> PhysicsModel:
        """The model without these particles, their antiparticles, ghosts and Goldstone bosons, and with these zeros."""
        gone = [other for particle in excluded for other in (particle, *self.companions(particle))]
        gone += [ghost for name in self._unitary for ghost in self.companions(self.particles[name])]
        names = {name for particle in gone for name in (particle.name, particle.antiname)}
        particles = {name: _with_zeros(p, zeros) for name, p in self.particles.items() if name not in names}
        values = dict.fromkeys(zeros, ZERO)
        vertices, vanished = [], {}
        for vertex in self.vertices:
            if names.isdisjoint(vertex.particles):
                if (remainder := _substituted(vertex, values)).terms:
                    vertices.append(remainder)
                else:
                    vanished[tuple(sorted(vertex.particles))] = zeros & vertex.symbols
        return replace(self, particles=particles, vertices=tuple(vertices), vanished=vanished, whole=self)


def _with_zeros(particle: Particle, zeros: frozenset[str]) -> Particle:
    if particle.mass in zeros:
        if particle.is_goldstone:
            raise InputError(f"{particle.mass} cannot be 0, since it is the mass of a broken gauge symmetry")
        return replace(particle, mass=None, width=None)
    return replace(particle, width=None) if particle.width in zeros else particle


def _substituted(vertex: Vertex, values: Mapping[str, Coupling]) -> Vertex:
    try:
        terms = [(structure, coupling.substituted(values)) for structure, coupling in vertex.terms]
    except ZeroDivisionError:
        zeros = sorted(vertex.symbols & values.keys())
        return replace(vertex, unsupported=f"a coupling that is infinite for {' = '.join(zeros)} = 0")
    return replace(vertex, terms=collected_terms(terms))
