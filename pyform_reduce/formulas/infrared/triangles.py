"""The six divergent triangles of Ellis and Zanderighi, arXiv:0712.1851, in the notation of terms.py.

Lines 0 and 1 are the collinear pair, or line 0 is the soft one. Above each formula stand the arguments of C0.
"""

from __future__ import annotations

from .terms import PI2, POLE, InfraredFormula, li2, ln, m1, m2, power, x12, y02, y12


def triangle_1() -> InfraredFormula:
    """C0(0, 0, s02, 0, 0, 0)."""
    return InfraredFormula(-(POLE**2) * power(y02), over=y02)


def triangle_2() -> InfraredFormula:
    """C0(0, s12, s02, 0, 0, 0)."""
    return InfraredFormula(POLE * ln(y02 - y12) + (ln(y12) ** 2 - ln(y02) ** 2) / 2, over=y02, gap=y12 - y02)


def triangle_3() -> InfraredFormula:
    """C0(0, s12, s02, 0, 0, m2^2)."""
    first, second = y12 - 2 * m2, y02 - 2 * m2
    numerator = power(2 * m2) * POLE * ln(y02 - y12) + li2(first) - li2(second) + ln(first) ** 2 - ln(second) ** 2
    return InfraredFormula(numerator, over=y02, gap=y12 - y02)


def triangle_4() -> InfraredFormula:
    """C0(0, m2^2, s02, 0, 0, m2^2)."""
    ratio = 2 * m2 - y02
    bracket = POLE**2 / 2 + POLE * ln(ratio) + PI2 / 12 + ln(ratio) ** 2 / 2 - li2(ratio)
    return InfraredFormula(-power(2 * m2) * bracket, over=y02)


def triangle_5() -> InfraredFormula:
    """C0(0, m2^2, m2^2, 0, 0, m2^2)."""
    return InfraredFormula(power(2 * m2) * (-POLE / 2 + 1), over=2 * m2)


def triangle_6() -> InfraredFormula:
    """C0(m1^2, s12, m2^2, 0, m1^2, m2^2), after Beenakker and Denner, Nucl. Phys. B338 (1990) 349."""
    numerator = (
        ln(x12) * (-POLE + ln(m1 + m2) - ln(x12) / 2)
        + ln(m1 - m2) ** 2 / 2
        - li2(2 * x12)
        + li2(x12 + m1 - m2)
        + li2(x12 - m1 + m2)
    )
    return InfraredFormula(numerator, over=m1 + m2 - x12, gap=2 * x12)
