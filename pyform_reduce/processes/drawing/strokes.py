"""Lines, arrows and labels as SVG elements. Points are complex numbers with the imaginary axis upwards."""

from __future__ import annotations

import cmath
import math
import re
from collections.abc import Callable
from html import escape
from typing import NamedTuple

from ..models.records import FERMION, GHOST, VECTOR, Particle

_POINTS_PER_PERIOD = 12
_LETTERS = {
    "a": "γ",
    "mu": "μ",
    "ta": "τ",
    "ve": "ν_e",
    "vm": "ν_μ",
    "vt": "ν_τ",
    "G0": "G^0",
    "ghG": "c_g",
    "ghA": "c_γ",
}
_LETTERS |= {"ghZ": "c_Z", "ghWp": "c_+", "ghWm": "c_−"}


class Curve(NamedTuple):
    """A path from 0 to 1. Curls and labels go to its left."""

    point: Callable[[float], complex]
    direction: Callable[[float], complex]
    length: float


def segment(start: complex, end: complex) -> Curve:
    """A straight path."""
    length = abs(end - start) or 1.0
    return Curve(lambda t: start + t * (end - start), lambda _: (end - start) / length, length)


def arc(centre: complex, start: complex, angle: float) -> Curve:
    """A path around the centre, anticlockwise for a positive angle."""
    spoke = start - centre
    tangent = math.copysign(1, angle) * 1j * spoke / abs(spoke)
    return Curve(
        lambda t: centre + spoke * cmath.rect(1, angle * t),
        lambda t: tangent * cmath.rect(1, angle * t),
        abs(angle * spoke),
    )


def stroke(particle: Particle, curve: Curve, side: int) -> str:
    """The line of a particle that flows along the curve. Curls go to its left for `side` 1, and to its right for -1."""
    is_gluon = particle.spin == VECTOR and particle.colour == 8
    if particle.spin == VECTOR:
        points = _curls(curve, side) if is_gluon else _waves(curve)
    else:
        steps = 1 if curve.direction(0) == curve.direction(0.3) else 32
        points = [curve.point(n / steps) for n in range(steps + 1)]
    style = {VECTOR: "", FERMION: "", GHOST: ' class="ghost"'}.get(particle.spin, ' class="scalar"')
    line = f'<polyline{style} points="{" ".join(map(_coordinates, points))}"/>'
    if particle.is_self_conjugate:
        return line
    size = 4.6 if particle.spin == FERMION else 4.0
    tip = size * curve.direction(0.5) * math.copysign(1, particle.pdg)
    corners = [curve.point(0.5) + tip * corner for corner in (1.1, -0.8 + 0.75j, -0.8 - 0.75j)]
    return f'{line}<polygon points="{" ".join(map(_coordinates, corners))}"/>'


def _waves(curve: Curve) -> list[complex]:
    periods = max(2, round(curve.length / 10))
    times = [n / (periods * _POINTS_PER_PERIOD) for n in range(periods * _POINTS_PER_PERIOD + 1)]
    return [curve.point(t) + 2.6j * math.sin(math.tau * periods * t) * curve.direction(t) for t in times]


def _curls(curve: Curve, side: int) -> list[complex]:
    """A prolate cycloid that starts and ends on the curve, half a turn from the top of a curl."""
    turns = max(2, round(curve.length / 8 - 1)) + 0.5
    reach = min(3.4 / curve.length, 0.12)
    steps = round(turns * _POINTS_PER_PERIOD)
    points = []
    for n in range(steps + 1):
        phase = math.tau * turns * n / steps
        t = (1 - 2 * reach) * n / steps + reach * (1 - math.cos(phase))
        points.append(curve.point(t) + 3.6j * side * math.sin(phase) * curve.direction(t))
    return points


def dot(point: complex) -> str:
    """A vertex."""
    return f'<circle cx="{point.real:.1f}" cy="{-point.imag:.1f}" r="2"/>'


def label(point: complex, markup: str, anchor: str = "middle") -> str:
    """A text whose line is centred on the point."""
    alignment = f' style="text-anchor:{anchor}"' if anchor != "middle" else ""
    return f'<text x="{point.real:.1f}" y="{4 - point.imag:.1f}"{alignment}>{markup}</text>'


def particle_markup(name: str, with_charge: bool = True) -> str:
    """A particle's name as it is printed, with Greek letters, a bar and a raised charge."""
    parts = re.fullmatch(r"(.+?)([+-]*)(~?)", name)
    assert parts is not None
    letter, *scripts = re.split(r"([_^])", _LETTERS[parts[1]]) if parts[1] in _LETTERS else [parts[1]]
    if parts[2] and with_charge:
        scripts = ["^", parts[2].replace("-", "−")]
    markup = f'<tspan text-decoration="overline">{escape(letter)}</tspan>' if parts[3] else escape(letter)
    if scripts:
        shift = 3 if scripts[0] == "_" else -4
        markup += f'<tspan dy="{shift}" font-size="9">{scripts[1]}</tspan><tspan dy="{-shift}">\u200a</tspan>'
    return markup


def _coordinates(point: complex) -> str:
    return f"{point.real:.1f},{-point.imag:.1f}"
