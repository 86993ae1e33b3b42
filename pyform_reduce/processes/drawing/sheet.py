"""All amplitudes of a job on one sheet, each under its name."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Sequence
from html import escape

from ..diagrams.diagram import DiagramLine, ExternalLeg, FeynmanDiagram
from ..diagrams.writing import NamedAmplitude, loop_flavours
from ..models.records import VECTOR, Particle
from .layout import DiagramLayout, frame_corner, lay_out
from .strokes import Curve, arc, dot, label, particle_markup, segment, stroke

FIRST_LINE = '<svg xmlns="http://www.w3.org/2000/svg" class="pyform-reduce"'
_HEADER = 44
_LENS_ANGLE = 0.9  # between its arcs and its chord
_STYLE = """
polyline{fill:none;stroke:#000;stroke-width:1.15;stroke-linejoin:round}
.scalar{stroke-dasharray:5 3}
.ghost{stroke-dasharray:0.1 3.6;stroke-width:1.8;stroke-linecap:round}
text{font:italic 13px serif;text-anchor:middle}
.momentum{font-size:10px;fill:#777}
.name{font:11px sans-serif;fill:#246}
.note{font:10px sans-serif;fill:#777}
.title{font:16px sans-serif;text-anchor:start}
"""


def sheet(title: str, amplitudes: Sequence[NamedAmplitude], legs: Sequence[ExternalLeg]) -> str:
    """The SVG document."""
    columns = min(len(amplitudes), max(4, min(8, math.isqrt(len(amplitudes)))))
    corner = frame_corner(legs)
    cell_width, cell_height = round(2 * corner.real + 116), round(2 * corner.imag + 96)
    width, height = max(columns, 2) * cell_width, _HEADER + math.ceil(len(amplitudes) / columns) * cell_height
    parts = [
        f'{FIRST_LINE} width="{width}" height="{height}" viewBox="0 0 {width} {height}">',
        f"<title>{escape(title)}</title><style>{_STYLE}</style>",
        f'<rect width="{width}" height="{height}" fill="#fff"/>',
        f'<text class="title" x="16" y="28">{escape(title)}</text>',
    ]
    for n, amplitude in enumerate(amplitudes):
        x, y = (n % columns + 0.5) * cell_width, _HEADER + (n // columns + 0.5) * cell_height - 18
        elements = "\n".join(_cell(amplitude, legs))
        parts.append(f'<g id="{amplitude.name}" transform="translate({x:.0f},{y:.0f})">\n{elements}\n</g>')
    return "\n".join([*parts, "</svg>\n"])


def _cell(amplitude: NamedAmplitude, legs: Sequence[ExternalLeg]) -> Iterator[str]:
    diagram = amplitude.diagrams[0]
    layout = lay_out(diagram, legs)
    flavours = loop_flavours(amplitude.diagrams)
    is_mixed = flavours != loop_flavours([diagram])
    curves = [_curve(line, diagram, layout) for line in diagram.lines]
    obstacles = [curve.point(n / 8) for curve in curves for n in range(9)]
    has_one_label = len(diagram.loop) > 1 and (is_mixed or len(set(diagram.loop)) == 1)
    for line, curve in zip(diagram.lines, curves, strict=True):
        middle, left = curve.point(0.5), 1j * curve.direction(0.5)
        outwards = 1 if ((middle - layout.centre) * left.conjugate()).real >= 0 else -1
        yield stroke(line.particle, curve, outwards)
        if line.tail is None:
            yield _leg_label(legs[min(line.legs) - 1], layout, frame_corner(legs))
        elif not (line.is_in_loop and has_one_label):
            offset = (13 if line.particle.spin == VECTOR else 11) * left
            places = [middle + outwards * offset, middle - outwards * offset]
            if not line.is_in_loop:
                places.sort(key=lambda place: -min(abs(place - point) for point in obstacles) - 0.05 * place.imag)
            yield label(places[0], "f" if line.is_in_loop and is_mixed else _flowing(line.particle))
    if has_one_label:
        yield label(layout.centre, "f" if is_mixed else _flowing(diagram.loop[0]))
    yield from map(dot, layout.vertices)
    caption = round(frame_corner(legs).imag) + 38
    yield f'<text class="name" y="{caption}">{amplitude.name}</text>'
    if len(amplitude.diagrams) > 1:
        note = f"{len(amplitude.diagrams)} diagrams" + (f", f = {' '.join(flavours)}" if is_mixed else "")
        yield f'<text class="note" y="{caption + 13}">{escape(note)}</text>'


def _curve(line: DiagramLine, diagram: FeynmanDiagram, layout: DiagramLayout) -> Curve:
    start = layout.legs[min(line.legs)] if line.tail is None else layout.vertices[line.tail]
    if line.is_in_loop and _is_lens(diagram, layout):
        half_chord = layout.centre - start
        return arc(layout.centre - 1j * half_chord / math.tan(_LENS_ANGLE), start, -2 * _LENS_ANGLE)
    if line.is_in_loop and len(diagram.loop) < 3:
        return arc(layout.centre, start, -math.tau / len(diagram.loop))
    return segment(start, layout.vertices[line.head])


def _is_lens(diagram: FeynmanDiagram, layout: DiagramLayout) -> bool:
    """A bubble is drawn flat if a line would graze it as a circle."""
    if len(diagram.loop) != 2:
        return False
    for line in diagram.lines:
        if not line.is_in_loop and line.head < 2:
            vertex = layout.vertices[line.head]
            away = layout.legs[min(line.legs)] if line.tail is None else layout.vertices[line.tail]
            if abs(cmath.phase((away - vertex) / (vertex - layout.centre))) > _LENS_ANGLE * 1.3:
                return True
    return False


def _flowing(particle: Particle) -> str:
    """The label of an internal line: the particle, not the antiparticle, since that follows the arrow."""
    return particle_markup(particle.name if particle.pdg > 0 else particle.antiname, with_charge=False)


def _leg_label(leg: ExternalLeg, layout: DiagramLayout, corner: complex) -> str:
    end = layout.legs[leg.number]
    markup = f'{particle_markup(leg.particle.name)}<tspan class="momentum" dx="4">{leg.momentum}</tspan>'
    if abs(end.imag) > corner.imag:
        return label(end + math.copysign(9, end.imag) * 1j, markup)
    return label(end + math.copysign(5, end.real), markup, "start" if end.real > 0 else "end")
