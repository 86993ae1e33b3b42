"""A model from a folder in the Universal FeynRules Output format (Degrande et al., arXiv:1108.2040).

A fault of the format is refused at once. What is well formed but not supported is marked, and refused only when a
diagram holds it.
"""

from __future__ import annotations

import ast
import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from ...errors import InputError
from .cards import CardAddress, read_card, read_restriction
from .coupling import ONE, Coupling
from .expressions import ModelFunction, UnsupportedError, parsed, vanishes
from .model import PhysicsModel
from .parameters import ModelParameter, ParameterTable, symbol_for
from .records import (
    FERMION,
    GHOST,
    SCALAR,
    VECTOR,
    Orders,
    Particle,
    Vertex,
    VertexStructure,
    added_orders,
    collected_terms,
)
from .ufo_couplings import CouplingReader
from .ufo_files import UfoDeclaration, UfoReference, read_declarations
from .ufo_inputs import input_addresses, warn_of_unused
from .ufo_structures import colour_terms, lorentz_terms

_FILES = {
    "Particle": "particles.py",
    "Parameter": "parameters.py",
    "Coupling": "couplings.py",
    "Lorentz": "lorentz.py",
    "Vertex": "vertices.py",
}
_STRONG_COUPLING = "G"
_PARAMETER_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_ORDER_NAME = re.compile(r"[A-Za-z0-9_]+")
_PARTICLE_NAME = re.compile(r"[A-Za-z0-9_+~'^.-]+")


def read_ufo(folder: Path, restriction: Path | None = None, card: Path | None = None) -> PhysicsModel:
    """The model in the folder. Its inputs take their defaults from the card, the restriction or parameters.py."""
    if missing := [name for name in _FILES.values() if not (folder / name).is_file()]:
        raise InputError(f"{folder} is no UFO model: it has no {', '.join(missing)}")
    declared = {kind: read_declarations(folder / name, kind) for kind, name in _FILES.items()}
    parameters = {declaration.variable: _parameter(declaration) for declaration in declared["Parameter"]}
    cards: dict[Path, dict[CardAddress, Fraction]] = {}
    if restriction:
        cards[restriction] = read_restriction(restriction)
    if card:
        cards[card] = read_card(card)
    addresses = input_addresses(declared["Parameter"])
    for values in cards.values():
        for address in values.keys() & addresses.keys():
            variable = addresses[address]
            parameters[variable] = ModelParameter(parameters[variable].name, values[address])
    suffix = restriction.stem.replace("restrict_", "-", 1) if restriction else ""
    model = _model(folder, folder.resolve().name + suffix, declared, parameters)
    if cards:  # the earlier of two cards repeats masses that follow from its own inputs
        path, values = cards.popitem()
        warn_of_unused(path, {address: x for address, x in values.items() if address not in addresses}, model)
    return model


def _model(
    folder: Path, title: str, declared: dict[str, list[UfoDeclaration]], parameters: dict[str, ModelParameter]
) -> PhysicsModel:
    entries = {symbol_for(parameter.name): parameter for parameter in parameters.values()}
    if len(entries) != len(parameters):
        raise InputError(f"{folder / 'parameters.py'}: two parameters have the same name")
    particles = _particles(declared["Particle"], parameters, _yukawa_masses(declared["Parameter"]))
    masses = {symbol for particle in particles.values() for symbol in (particle.mass, particle.width) if symbol}
    reader = CouplingReader(entries, masses | ({_STRONG_COUPLING} & entries.keys()))
    vertices = _VertexReader(declared, particles, reader).vertices()
    states = {state.name: state for particle in particles.values() for state in (particle, particle.anti())}
    dropped = _of_other_gauges(states.values())
    return PhysicsModel(
        title,
        {name: state for name, state in states.items() if name not in dropped},
        ParameterTable(entries, _functions(folder / "function_library.py")),
        tuple(vertex for vertex in vertices if dropped.isdisjoint(vertex.particles)),
        strong_coupling=_STRONG_COUPLING if _STRONG_COUPLING in entries else None,
    )


def _parameter(declaration: UfoDeclaration) -> ModelParameter:
    name, value = declaration.field("name", str), declaration.field("value", Fraction | str | ast.expr)
    if not _PARAMETER_NAME.fullmatch(name):
        raise declaration.fault("its name must have only letters, digits and underscores")
    is_real = declaration.field("type", str) != "complex"
    if isinstance(value, Fraction) and declaration.field("nature", str) == "external":
        return ModelParameter(name, value)
    try:
        return ModelParameter(name, value if isinstance(value, ast.expr) else parsed(str(value)), is_real)
    except UnsupportedError as error:
        raise declaration.fault(f"its value is {error}") from None


def _yukawa_masses(declarations: Sequence[UfoDeclaration]) -> dict[Fraction, str]:
    """FeynRules gives each fermion a second mass for its couplings, in the block YUKAWA."""
    return {
        declaration.fields["lhacode"][0]: symbol_for(declaration.fields["name"])
        for declaration in declarations
        if str(declaration.fields.get("lhablock")).upper() == "YUKAWA"
        and [type(code) for code in declaration.field("lhacode", tuple)] == [Fraction]
    }


def _functions(path: Path) -> dict[str, ModelFunction]:
    functions = {}
    for declaration in read_declarations(path, "Function", strict=False) if path.is_file() else []:
        arguments = declaration.field("arguments", tuple | str)
        names = (arguments,) if isinstance(arguments, str) else tuple(map(str, arguments))
        functions[declaration.field("name", str)] = ModelFunction(names, declaration.field("expression", str))
    return functions


def _particles(
    declarations: Sequence[UfoDeclaration], parameters: dict[str, ModelParameter], yukawas: dict[Fraction, str]
) -> dict[str, Particle]:
    """The particles by their variables."""
    particles: dict[str, Particle] = {}
    for declaration in declarations:
        if "anti" in declaration.fields:
            particle = declaration.lookup(declaration.fields["anti"], particles, "particle").anti()
        else:
            particle = _particle(declaration, parameters, yukawas)
        if any(other.name == particle.name and other != particle for other in particles.values()):
            raise declaration.fault(f"another particle has the name {particle.name}")
        particles[declaration.variable] = particle

    # A Goldstone boson is known by the mass and charges of its gauge boson, even if the model does not mark it.
    bosons = {particle.gauge_family for particle in particles.values() if particle.spin == VECTOR}
    for variable, particle in particles.items():
        if particle.spin == SCALAR and particle.mass and particle.gauge_family in bosons:
            particles[variable] = replace(particle, is_goldstone=True)
    return particles


def _of_other_gauges(particles: Collection[Particle]) -> set[str]:
    """The ghosts and Goldstone bosons with masses of their own. Without them their bosons are in unitary gauge."""
    bosons = {particle.gauge_family for particle in particles if particle.spin == VECTOR}
    strays = [particle for particle in particles if not particle.is_physical and particle.gauge_family not in bosons]
    return {name for particle in strays for name in (particle.name, particle.antiname)}


def _particle(
    declaration: UfoDeclaration, parameters: dict[str, ModelParameter], yukawas: dict[Fraction, str]
) -> Particle:
    def symbol(key: str) -> str | None:
        parameter = declaration.lookup(declaration.field(key, UfoReference), parameters, "parameter")
        is_zero = isinstance(parameter.definition, ast.expr) and vanishes(parameter.definition, lambda _: False)
        return None if is_zero else symbol_for(parameter.name)

    fields = declaration.fields
    name, antiname = declaration.field("name", str), declaration.field("antiname", str)
    if not _PARTICLE_NAME.fullmatch(name) or not _PARTICLE_NAME.fullmatch(antiname):
        raise declaration.fault("its names must have only letters, digits and the signs _+-~'^.")
    pdg, spin, colour = (int(declaration.field(key, Fraction)) for key in ("pdg_code", "spin", "color"))
    if pdg == 0:
        raise declaration.fault("its pdg_code must not be 0")
    causes = {
        f"has spin {Fraction(spin - 1, 2)}": spin not in (GHOST, SCALAR, FERMION, VECTOR),
        "is a Majorana fermion": spin == FERMION and name == antiname,
        "is a colour sextet": abs(colour) == 6,
        f"has the colour {colour}": abs(colour) not in (1, 3, 8),
        "has a propagator of its own": fields.get("propagator") is not None,
        "does not propagate": fields.get("propagating", True) is not True,
    }
    mass = symbol("mass")
    return Particle(
        name,
        antiname,
        pdg,
        spin,
        colour if abs(colour) in (3, 6) else abs(colour),
        declaration.field("charge", Fraction).limit_denominator(1000),
        mass,
        symbol("width") if mass else None,
        is_goldstone=any(fields.get(key) is True for key in ("goldstone", "goldstoneboson")),
        yukawa_mass=yukawas.get(Fraction(abs(pdg))),
        unsupported=next((cause for cause, holds in causes.items() if holds), ""),
    )


class _VertexReader:
    """Joins each vertex with its particles, structures and couplings."""

    def __init__(
        self, declared: dict[str, list[UfoDeclaration]], particles: dict[str, Particle], reader: CouplingReader
    ) -> None:
        self._declarations, self._particles, self._reader = declared["Vertex"], particles, reader
        self._couplings = {declaration.variable: declaration for declaration in declared["Coupling"]}
        self._lorentz = {declaration.variable: declaration for declaration in declared["Lorentz"]}

    def vertices(self) -> tuple[Vertex, ...]:
        return tuple(vertex for declaration in self._declarations for vertex in self._by_orders(declaration))

    def _by_orders(self, vertex: UfoDeclaration) -> Iterator[Vertex]:
        """One of our vertices for each set of coupling orders, and one for each term that is not supported."""
        particles = [vertex.lookup(x, self._particles, "particle").anti() for x in vertex.field("particles", tuple)]
        if len(particles) < 3:
            raise vertex.fault("a vertex with fewer than three particles is not supported")
        if sum(particle.charge for particle in particles):
            raise vertex.fault("it does not conserve electric charge")
        names = tuple(particle.name for particle in particles)
        colours, structures = (
            dict(enumerate(vertex.field("color", tuple))),
            dict(enumerate(vertex.field("lorentz", tuple))),
        )
        terms: dict[Orders, list[tuple[VertexStructure, Coupling]]] = defaultdict(list)
        for key, reference in vertex.field("couplings", dict).items():
            if not (isinstance(key, tuple) and len(key) == 2 and key[0] in colours and key[1] in structures):
                raise vertex.fault("each key of its couplings must number a colour and a Lorentz structure")
            coupling = vertex.lookup(reference, self._couplings, "coupling")
            lorentz = vertex.lookup(structures[key[1]], self._lorentz, "Lorentz structure")
            orders, value = _orders(coupling), ONE
            try:
                value = self._reader.read(parsed(coupling.field("value", str)))
                terms[orders] += _terms(str(colours[key[0]]), lorentz, value, particles)
            except UnsupportedError as error:
                yield Vertex(names, ((VertexStructure(), value),), orders, str(error))
            except RecursionError:
                yield Vertex(names, ((VertexStructure(), value),), orders, "an expression that is nested too deeply")
        yield from (Vertex(names, collected_terms(found), orders) for orders, found in terms.items())


def _orders(coupling: UfoDeclaration) -> Orders:
    orders = coupling.field("order", dict)
    if not all(_ORDER_NAME.fullmatch(str(x)) and isinstance(n, Fraction) and n == int(n) for x, n in orders.items()):
        raise coupling.fault("its order must map names to whole numbers")
    return added_orders([tuple((str(name), int(power)) for name, power in orders.items())])


def _terms(
    colour: str, lorentz: UfoDeclaration, value: Coupling, particles: Sequence[Particle]
) -> list[tuple[VertexStructure, Coupling]]:
    if lorentz.fields.get("formfactors"):
        raise UnsupportedError("a form factor")
    if sum(particle.spin == GHOST for particle in particles) > 2:
        raise UnsupportedError("four ghosts")
    return [
        (structure._replace(colour=tensors), value * x * y)
        for structure, x in lorentz_terms(lorentz.field("structure", str), particles)
        for y, tensors in colour_terms(colour, particles)
    ]
