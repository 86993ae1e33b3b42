"""A0 to D0, with the arguments in LoopTools' order. Masses are squared, and have no positive imaginary part."""

from __future__ import annotations

from .edges import LinePair, line_pair, quadratic_edge
from .finite import finite_box
from .infrared import infrared_c0, infrared_d0, is_infrared_c0, is_infrared_d0
from .intrinsics import EPSILON, is_finite, size
from .logarithms import dilog_slope, log_below
from .records import MasterValue, no_value

_TWO_TO_30 = 2**30


def a0(m0: complex, mu2: float) -> MasterValue:
    """m0 (1/ep + 1 - log(m0/mu2))."""
    if m0 == 0:
        return MasterValue(0, 0, 0, 0)
    log = log_below(m0 / mu2)
    return MasterValue(0, m0, m0 * (1 - log), EPSILON * size(m0) * (1 + size(log)))


def b0(s01: float, m0: complex, m1: complex, mu2: float) -> MasterValue:
    """1/ep + 2 - log(m0/mu2) + Sum rho log(rho)/(1 - rho), over the factors 1 + rho x of `edges`."""
    if size(m0) < size(m1):
        m0, m1 = m1, m0
    if m0 == 0:
        if s01 == 0:
            return MasterValue(0, 0, 0, 0)
        log = log_below(-s01 / mu2)
        return MasterValue(0, 1, 2 - log, EPSILON * (2 + size(log)))
    unit = _unit(abs(s01) + size(m0))
    edge = quadratic_edge(unit * m0, line_pair(unit * s01, unit * m0, unit * m1), unit * m1)
    log = log_below(m0 / mu2)
    large = dilog_slope(edge.large.value, edge.large.log) if edge.brackets > 0 else 0j
    small = dilog_slope(edge.small.value, edge.small.log) if edge.brackets > 1 else 0j
    error = EPSILON * (2 + size(log) + size(large) + size(small))
    if edge.large.value.real < 0:
        error += 2 * edge.spread
    return MasterValue(0, 1, 2 - log + large + small, error)


def _unit(scale: float) -> float:
    """A power of two that brings the scale near enough to 1 for its fifth power to be a double."""
    unit = 1.0
    while 0 < scale * unit < 1e-20 and unit < 1e280:
        unit *= _TWO_TO_30
    while scale * unit > 1e20 and unit > 1e-280:
        unit /= _TWO_TO_30
    return unit


def _set_pair(pairs: list[LinePair], i: int, j: int, s: float, masses: list[complex]) -> None:
    pairs[4 * i + j] = line_pair(s, masses[i], masses[j])
    pairs[4 * j + i] = pairs[4 * i + j]


def _finite_master(masses: list[complex], pairs: list[LinePair], factor: float) -> MasterValue:
    value, error = finite_box(masses, pairs)
    if not is_finite(factor * (value + error)):
        return no_value()
    return MasterValue(0, 0, factor * value, abs(factor) * error)


def c0(s01: float, s12: float, s02: float, m0: complex, m1: complex, m2: complex, mu2: float) -> MasterValue:
    """The triangle. If finite, it is -k times a box whose fourth line is massless, and has the same k to all others."""
    if is_infrared_c0(s01, s12, s02, m0, m1, m2):
        return infrared_c0(s01, s12, s02, m0, m1, m2, mu2)
    k = max(max(abs(s01), abs(s12)), abs(s02)) + size(m0) + size(m1) + size(m2)
    unit = _unit(k)
    k *= unit
    masses = [0j, unit * m0, unit * m1, unit * m2]
    pairs = [LinePair(k, k * k, k * k)] * 16
    _set_pair(pairs, 1, 2, unit * s01, masses)
    _set_pair(pairs, 2, 3, unit * s12, masses)
    _set_pair(pairs, 1, 3, unit * s02, masses)
    return _finite_master(masses, pairs, -k * unit)


def d0(
    s01: float,
    s12: float,
    s23: float,
    s03: float,
    s02: float,
    s13: float,
    m0: complex,
    m1: complex,
    m2: complex,
    m3: complex,
    mu2: float,
) -> MasterValue:
    """The box."""
    if is_infrared_d0(s01, s12, s23, s03, s02, s13, m0, m1, m2, m3):
        return infrared_d0(s01, s12, s23, s03, s02, s13, m0, m1, m2, m3, mu2)
    invariants = abs(s01) + abs(s12) + abs(s23) + abs(s03) + abs(s02) + abs(s13)
    unit = _unit(invariants + size(m0) + size(m1) + size(m2) + size(m3))
    masses = [unit * m0, unit * m1, unit * m2, unit * m3]
    pairs = [LinePair(0, 0, 0)] * 16
    _set_pair(pairs, 0, 1, unit * s01, masses)
    _set_pair(pairs, 1, 2, unit * s12, masses)
    _set_pair(pairs, 2, 3, unit * s23, masses)
    _set_pair(pairs, 0, 3, unit * s03, masses)
    _set_pair(pairs, 0, 2, unit * s02, masses)
    _set_pair(pairs, 1, 3, unit * s13, masses)
    return _finite_master(masses, pairs, unit * unit)
