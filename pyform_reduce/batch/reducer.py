"""One amplitude after another through the reduction, in this process."""

from __future__ import annotations

import os
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ..errors import Error, InputError
from ..formlink.session import FormSession, FormTimeout
from ..support.steps import logged_step

if TYPE_CHECKING:
    from ..core.declarations import Declarations
    from ..core.options import Options
    from ..core.source import Source
    from ..transforms.total import Total


@dataclass(frozen=True)
class RunSetup:
    """What all amplitudes of a run have in common."""

    declarations: Declarations
    options: Options
    form: str | None  # the binary, or None for the default
    timeout: float | None  # seconds for one amplitude
    threads: int = 1  # of TFORM


@dataclass(frozen=True)
class Failure:
    """Why a task has no result. It stands for an exception, which might not survive the way between processes."""

    reason: str
    bad_input: bool = False  # this stops the whole run

    @staticmethod
    def timed_out(seconds: float | None) -> Failure:
        """The failure of a task that ran into its time limit."""
        return Failure(f"stopped at the time limit of {seconds:g} s")

    @staticmethod
    def of(error: BaseException) -> Failure:
        """An exception in words for the user. One that is not ours counts as an internal error."""
        if isinstance(error, Error):
            return Failure(str(error), bad_input=isinstance(error, InputError))
        if isinstance(error, MemoryError):
            return Failure("out of memory")
        if os.environ.get("PYFORM_REDUCE_DEBUG"):
            import traceback

            return Failure("".join(traceback.format_exception(error)))
        return Failure(f"internal error, {type(error).__name__}: {error}. PYFORM_REDUCE_DEBUG=1 shows where")


Outcome = bytes | Failure
"""A reduced amplitude or the coefficients of a sum, as the cache keeps them, or why there are none."""


class Reducer:
    """Reduces amplitudes with one FORM, which starts in the background at once and runs until `close`."""

    def __init__(self, setup: RunSetup) -> None:
        self._setup = setup
        self._session = FormSession(setup.form, setup.threads).__enter__()

    def reduce(self, *sources: Source) -> Outcome:
        """The reduced amplitude, or the sum of several. If the form of its coefficients is open, it comes in both."""
        from ..reduction.pipeline import reduce_sum
        from .forms import both_forms

        setup, options = self._setup, self._setup.options
        has_choice = options.coefficients == "auto" and not options.summed
        if has_choice:
            options = replace(options, coefficients="layered")
        try:
            piece = reduce_sum(self._each_with_deadline(sources), setup.declarations, options, self._session)
            if not has_choice:
                return piece.to_bytes()
            with logged_step("try explicit coefficients"):
                return both_forms(piece)
        except FormTimeout:
            return Failure.timed_out(setup.timeout)
        except Exception as error:
            return Failure.of(error)

    def _each_with_deadline(self, sources: Iterable[Source]) -> Iterator[Source]:
        timeout = self._setup.timeout
        for source in sources:
            self._session.deadline = None if timeout is None else time.monotonic() + timeout
            yield source

    def close(self) -> None:
        """Ends FORM and removes its files."""
        self._session.close()


def multiply_out(total: Total) -> Outcome:
    """The explicit coefficients of a sum. This needs no FORM."""
    try:
        return total.coefficients()
    except Exception as error:
        return Failure.of(error)
