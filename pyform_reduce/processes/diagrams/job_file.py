"""The amplitudes of a process as a job file that a reader can follow, and the values of its symbols."""

from __future__ import annotations

import json
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ..models.model import PhysicsModel
from .causes import orders_text
from .diagram import ExternalLeg
from .legs import process_text
from .writing import NamedAmplitude, WrittenAmplitudes, job_keys, loop_flavours

_WIDTH = 116


def summary(written: WrittenAmplitudes, legs: Sequence[ExternalLeg], model: PhysicsModel) -> str:
    """The process, and the number and order of its diagrams, in one line."""
    diagrams = [diagram for amplitude in written.amplitudes for diagram in amplitude.diagrams]
    kind = "one-loop diagram" if diagrams[0].loop else "tree diagram"
    counted = f"{len(diagrams)} {kind}{'s' if len(diagrams) > 1 else ''}"
    if len(written.amplitudes) < len(diagrams):
        counted += f" in {len(written.amplitudes)} amplitude{'s' if len(written.amplitudes) > 1 else ''}"
    name = re.sub(r"[^\w.+-]", "_", model.name)
    return f"{process_text(legs)} in {name}: {counted}, {orders_text(diagram.orders for diagram in diagrams)}"


def model_symbols(keys: Mapping[str, Any], model: PhysicsModel) -> list[str]:
    """The symbols of the model that a job with these keys leaves in its results."""
    texts = [text for table in ("amplitudes", "products", "substitutions") for text in keys.get(table, {}).values()]
    words = {word for text in texts for word in re.findall(r"\w+", text)} - keys.get("substitutions", {}).keys()
    return [symbol for symbol in model.parameters.entries if symbol in words]


def job_file(written: WrittenAmplitudes, legs: Sequence[ExternalLeg], model: PhysicsModel) -> str:
    """The text of the file."""
    keys = job_keys(written, legs)
    lines = [f"# {line}".rstrip() for line in _header(written, legs, model, model_symbols(keys, model))]
    lines += [f"{key} = {json.dumps(value)}" for key, value in keys.items() if not isinstance(value, dict)]
    for table in ("substitutions", "products"):
        if table in keys:
            lines += ["", f"[{table}]"]
            lines += [f'{key if key.isalnum() else json.dumps(key)} = "{value}"' for key, value in keys[table].items()]
    lines += ["", "[amplitudes]"]
    for amplitude in written.amplitudes:
        lines += [f"# {_description(amplitude)}", _entry(amplitude), ""]
    return "\n".join(lines)


def _header(
    written: WrittenAmplitudes, legs: Sequence[ExternalLeg], model: PhysicsModel, symbols: Sequence[str]
) -> Iterator[str]:
    yield summary(written, legs, model)
    yield "The amplitudes add up to M, where i M is the sum of the diagrams. Nothing is renormalised."
    yield ""
    for leg in legs:
        names = [f"momentum {leg.momentum}" + (", off shell" if leg.is_off_shell else "")]
        if leg.polarisation:
            names.append(f"polarisation {leg.polarisation}" + ("" if leg.is_incoming else " (the complex conjugate)"))
        if leg.colour_index:
            names.append(f"colour {leg.colour_index}")
        yield f"{'incoming' if leg.is_incoming else 'outgoing'} {leg.particle.name}: {', '.join(names)}"
    parameters = {symbol: model.parameters.entries[symbol] for symbol in symbols}
    formulas = {symbol: p.formula if p.is_derived else p.name for symbol, p in parameters.items()}
    if meanings := [f"{symbol} = {formula}" for symbol, formula in formulas.items() if formula != symbol]:
        yield ""
        yield from meanings


def _description(amplitude: NamedAmplitude) -> str:
    diagram, count = amplitude.diagrams[0], len(amplitude.diagrams)
    parts = []
    if count > 1:
        parts.append(f"{count} diagrams with a loop of {', '.join(loop_flavours(amplitude.diagrams))}")
    elif diagram.loop:
        parts.append(f"loop: {' '.join(particle.name for particle in diagram.loop)}")
    if diagram.propagators:
        names = [p.name if p.pdg > 0 else p.antiname for p in diagram.propagators]
        parts.append(f"propagators: {' '.join(names)}")
    if diagram.symmetry_factor != 1:
        parts.append(f"symmetry factor {diagram.symmetry_factor}")
    if diagram.mixing_line is not None:
        parts.append("mixing on an external leg")
    return "; ".join(parts) or "one vertex"


def _entry(amplitude: NamedAmplitude) -> str:
    """One line if that is short, else lines that break before the factors and terms of the outermost brackets."""
    line = f'{amplitude.name} = "{amplitude.text}"'
    if len(line) <= _WIDTH:
        return line
    rows = [""]
    for piece in _pieces(amplitude.text, 0):
        if rows[-1] and len(rows[-1]) + len(piece) > _WIDTH:
            rows.append("")
        rows[-1] += piece
    return f'{amplitude.name} = """\n' + textwrap.indent("\n".join(rows), "  ") + '"""'


def _pieces(text: str, level: int) -> Iterator[str]:
    """The text cut before each sign at this depth of brackets, and deeper only where a piece is too long."""
    start = depth = 0
    for n, character in enumerate(text + "*"):
        if n == len(text) or (character in "*+-" and depth <= level and n > start and text[n - 1] != "("):
            piece, start = text[start:n], n
            yield from _pieces(piece, level + 1) if len(piece) > _WIDTH and level < 3 else [piece]
        depth += (character == "(") - (character == ")")
