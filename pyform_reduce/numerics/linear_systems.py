"""Exact linear algebra with complex rational entries, through flint's real matrices."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq, fmpq_mat

from .exact import Complex

_Matrix = Sequence[Sequence[Complex]]


def is_singular(rows: _Matrix) -> bool:
    """Whether the determinant of a square matrix is zero."""
    return not fmpq_mat(_real_form(rows)).det()


def one_solution(rows: _Matrix, right: Sequence[int]) -> list[Complex] | None:
    """An x with rows.x = right, or None if there is none. Unknowns that the system leaves free are zero."""
    width = len(rows[0])
    system = _real_form(rows)
    sides = [*right, *[0] * (len(system) - len(right))]  # the imaginary parts, if the system has rows for them
    echelon, rank = fmpq_mat([[*row, side] for row, side in zip(system, sides, strict=True)]).rref()
    solution = [fmpq(0)] * (2 * width)  # the real parts, then the imaginary ones
    for row in echelon.tolist()[:rank]:
        pivot = next(k for k, entry in enumerate(row) if entry)
        if pivot == len(row) - 1:  # 0 = 1
            return None
        solution[pivot] = row[-1]
    return list(zip(solution[:width], solution[width:], strict=True))


def _real_form(rows: _Matrix) -> list[list[fmpq]]:
    """A real matrix as it is, and A + iB as ((A, -B), (B, A))."""
    real = [[a for a, _ in row] for row in rows]
    if not any(b for row in rows for _, b in row):
        return real
    imag = [[b for _, b in row] for row in rows]
    upper = [[*a_row, *(-b for b in b_row)] for a_row, b_row in zip(real, imag, strict=True)]
    lower = [[*b_row, *a_row] for a_row, b_row in zip(real, imag, strict=True)]
    return upper + lower
