"""The sixteen divergent boxes of Ellis and Zanderighi, arXiv:0712.1851, in the notation of terms.py.

In boxes 1 to 13, lines 0 and 1 are collinear. In 14 to 16, line 0 is soft between the massive lines 1 and 3. Above
each formula stand the arguments of D0. The paper's s12 and s23 are s02 and s13 here, and its ratios
gamma/(gamma - 1) in boxes 11 to 13 are (m3/m2) x23 and (m3/m2)/x23, which hold for complex masses and at s23 = 0 too.
"""

from __future__ import annotations

from .terms import (
    PI2,
    POLE,
    InfraredFormula,
    LogSum,
    TermSum,
    li2,
    ln,
    m1,
    m2,
    m3,
    power,
    x12,
    x13,
    x23,
    y02,
    y03,
    y12,
    y13,
    y23,
)

_ST = y02 + y13
_CROSS_RATIO = y12 + y03 - y02 - y13


def _over_determinant(numerator: TermSum) -> InfraredFormula:
    """Divides by Y02 Y13 - Y12 Y03."""
    return InfraredFormula(numerator, over=_ST, gap=_CROSS_RATIO)


def _over_root(numerator: TermSum) -> InfraredFormula:
    """Divides by Y02 m1 m3 (1/x13 - x13)."""
    return InfraredFormula(numerator, over=y02 + m1 + m3 - x13, gap=2 * x13)


def _both_roots(logarithm: LogSum, threshold: LogSum) -> TermSum:
    """Li2(1 - z x) + Li2(1 - z/x)."""
    return li2(logarithm + threshold) + li2(logarithm - threshold)


def box_1() -> InfraredFormula:
    """D0(0, 0, 0, 0, s02, s13, 0, 0, 0, 0)."""
    return InfraredFormula(2 * POLE**2 * (power(y02) + power(y13)) - ln(y02 - y13) ** 2 - PI2, over=_ST)


def box_2() -> InfraredFormula:
    """D0(0, 0, 0, s03, s02, s13, 0, 0, 0, 0)."""
    numerator = (
        2 * POLE**2 * (power(y02) + power(y13) - power(y03))
        - 2 * (li2(y03 - y02) + li2(y03 - y13))
        - ln(y02 - y13) ** 2
        - PI2 / 3
    )
    return InfraredFormula(numerator, over=_ST)


def box_3() -> InfraredFormula:
    """D0(0, s12, 0, s03, s02, s13, 0, 0, 0, 0)."""
    return _over_determinant(
        2 * POLE**2 * (power(y02) + power(y13) - power(y12) - power(y03))
        - 2 * (li2(y12 - y02) + li2(y12 - y13) + li2(y03 - y02) + li2(y03 - y13))
        + 2 * li2(_CROSS_RATIO)
        - ln(y02 - y13) ** 2
    )


def box_4() -> InfraredFormula:
    """D0(0, 0, s23, s03, s02, s13, 0, 0, 0, 0)."""
    numerator = (
        2 * POLE**2 * (power(y02) + power(y13) - power(y23) - power(y03))
        + POLE**2 * power(y23 + y03 - y02)
        - 2 * (li2(y23 - y13) + li2(y03 - y13))
        - ln(y02 - y13) ** 2
    )
    return InfraredFormula(numerator, over=_ST)


def box_5() -> InfraredFormula:
    """D0(0, s12, s23, s03, s02, s13, 0, 0, 0, 0)."""
    return _over_determinant(
        2 * POLE**2 * (power(y02) + power(y13) - power(y12) - power(y23) - power(y03))
        + POLE**2 * (power(y12 + y23 - y13) + power(y23 + y03 - y02))
        - 2 * (li2(y12 - y02) + li2(y03 - y13))
        + 2 * li2(_CROSS_RATIO)
        - ln(y02 - y13) ** 2
    )


def box_6() -> InfraredFormula:
    """D0(0, 0, m3^2, m3^2, s02, s13, 0, 0, 0, m3^2)."""
    s, t = ln(y02 - 2 * m3), ln(y13 - 2 * m3)
    return InfraredFormula(power(2 * m3) * (2 * POLE**2 - POLE * (2 * t + s) + 2 * s * t - PI2 / 2), over=_ST)


def box_7() -> InfraredFormula:
    """D0(0, 0, m3^2, s03, s02, s13, 0, 0, 0, m3^2)."""
    s, t, p = ln(y02 - 2 * m3), ln(y13 - 2 * m3), ln(y03 - 2 * m3)
    bracket = 3 * POLE**2 / 2 - POLE * (2 * t + s - p) - 2 * li2(y03 - y13) + 2 * s * t - p**2 - 5 * PI2 / 12
    return InfraredFormula(power(2 * m3) * bracket, over=_ST)


def box_8() -> InfraredFormula:
    """D0(0, 0, s23, s03, s02, s13, 0, 0, 0, m3^2)."""
    numerator = (
        POLE**2
        - POLE * ln(y02 + 2 * y13 - y23 - y03)
        - 2 * (li2(y23 - y13) + li2(y03 - y13))
        - li2(y23 + y03 - y02 - 2 * m3)
        - PI2 / 6
        + (ln(y02) ** 2 - ln(y02 - 2 * m3) ** 2) / 2
        + 2 * ln(y02) * ln(y13 - 2 * m3)
        - ln(y23) * ln(y23 - 2 * m3)
        - ln(y03) * ln(y03 - 2 * m3)
    )
    return InfraredFormula(numerator, over=_ST)


def box_9() -> InfraredFormula:
    """D0(0, s12, s23, m3^2, s02, s13, 0, 0, 0, m3^2)."""
    ratio = ln(y02 + y13 - y12 - m3)
    numerator = POLE**2 / 2 - POLE * ratio + ratio**2 + li2(y23 + y13 - y12 - 2 * m3) + 2 * li2(y02 - y12) + PI2 / 12
    return InfraredFormula(numerator, over=_ST)


def box_10() -> InfraredFormula:
    """D0(0, s12, s23, s03, s02, s13, 0, 0, 0, m3^2)."""
    return _over_determinant(
        ln(_CROSS_RATIO) * (POLE + 2 * ln(m3 - y13))
        + li2(y23 + y13 - y12 - 2 * m3)
        - li2(y23 + y03 - y02 - 2 * m3)
        + 2 * (li2(y13 - y03) - li2(y12 - y02) + li2(_CROSS_RATIO))
    )


def box_11() -> InfraredFormula:
    """D0(0, m2^2, s23, m3^2, s02, s13, 0, 0, m2^2, m3^2)."""
    s, t = ln(y02 - m2), ln(y13 - m3)
    return InfraredFormula(POLE**2 - POLE * (s + t) + 2 * s * t - PI2 / 2 - ln(x23) ** 2, over=_ST)


def box_12() -> InfraredFormula:
    """D0(0, m2^2, s23, s03, s02, s13, 0, 0, m2^2, m3^2)."""
    numerator = (
        POLE**2 / 2
        - POLE * ln(y02 + y13 - y03 - m2)
        + 2 * ln(y02 - m2) * ln(y13 - m2)
        - ln(y03 - m2) ** 2
        + 2 * ln(y03 - y02) * ln(m3 - m2)
        - ln(m3 - m2) ** 2
        - ln(x23) ** 2
        - 2 * li2(y03 - y13)
        - _both_roots(y03 - y02 + m2 - m3, x23)
        - PI2 / 12
    )
    return InfraredFormula(numerator, over=_ST)


def box_13() -> InfraredFormula:
    """D0(0, s12, s23, s03, s02, s13, 0, 0, m2^2, m3^2)."""
    return _over_determinant(
        POLE * ln(_CROSS_RATIO)
        + 2 * ln(y02) * ln(y13)
        - ln(y12) ** 2
        - ln(y03) ** 2
        + ln(y12 - y13) * ln(2 * m2)
        + ln(y03 - y02) * ln(2 * m3)
        - ln(m3 - m2) ** 2
        - ln(x23) ** 2
        - 2 * (li2(y12 - y02) + li2(y03 - y13) - li2(_CROSS_RATIO))
        - _both_roots(y12 - y13 + m3 - m2, x23)
        - _both_roots(y03 - y02 + m2 - m3, x23)
    )


def box_14() -> InfraredFormula:
    """D0(m1^2, m1^2, m3^2, m3^2, s02, s13, 0, m1^2, 0, m3^2), after Beenakker and Denner, as are the next three."""
    return _over_root(2 * ln(x13) * (POLE - ln(y02)))


def box_15() -> InfraredFormula:
    """D0(m1^2, s12, s23, m3^2, s02, s13, 0, m1^2, 0, m3^2)."""
    ratio = y23 - y12 + m1 - m3
    return _over_root(
        ln(x13) * (POLE + ln(x13) / 2 + ln(y12 + y23 - 2 * y02 - m1 - m3))
        - ln(ratio) ** 2 / 2
        + li2(2 * x13)
        - _both_roots(x13, ratio)
    )


def box_15_on_shell() -> InfraredFormula:
    """D0(m1^2, s12, m3^2, m3^2, s02, s13, 0, m1^2, 0, m3^2): the limit of box 15 in which log Y23 cancels."""
    return _over_root(ln(x13) * (POLE + ln(x13) + 2 * ln(y12 - y02 - m1)) + li2(2 * x13))


def box_16() -> InfraredFormula:
    """D0(m1^2, s12, s23, m3^2, s02, s13, 0, m1^2, m2^2, m3^2)."""
    return _over_root(
        ln(x13) * (POLE + 2 * ln(m2 - y02))
        - ln(x12) ** 2
        - ln(x23) ** 2
        + li2(2 * x13)
        - _both_roots(x13, x12 + x23)
        - _both_roots(x13, x12 - x23)
    )
