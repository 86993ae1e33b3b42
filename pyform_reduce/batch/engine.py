"""One amplitude after another through the reduction, in this process."""

from __future__ import annotations

import os
import time
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ..errors import Error, InputError
from ..formlink.session import FormSession, FormTimeout

if TYPE_CHECKING:
    from ..core.declarations import Declarations
    from ..core.options import Options
    from ..core.source import Source
    from ..transforms.total import Total


@dataclass(frozen=True)
class Setup:
    """What all amplitudes of a run have in common."""

    declarations: Declarations
    options: Options
    form: str | None
    threads: int
    timeout: float | None


@dataclass(frozen=True)
class Failure:
    reason: str
    bad_input: bool = False

    @staticmethod
    def timed_out(seconds: float | None) -> Failure:
        return Failure(f"stopped at the time limit of {seconds:g} s")

    @staticmethod
    def of(error: BaseException) -> Failure:
        if isinstance(error, Error):
            return Failure(str(error), isinstance(error, InputError))
        if isinstance(error, MemoryError):
            return Failure("out of memory")
        if os.environ.get("PYFORM_REDUCE_DEBUG"):
            import traceback

            return Failure("".join(traceback.format_exception(error)))
        return Failure(f"internal error, {type(error).__name__}: {error}. PYFORM_REDUCE_DEBUG=1 shows where")


Outcome = bytes | Failure
"""What `Forms.chosen` reads, or the coefficients of a sum, or why there are none."""


class Engine:
    """FORM starts in the background at once, and runs until `close`."""

    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self._session = FormSession(setup.form, setup.threads).__enter__()

    def reduce(self, source: Source) -> Outcome:
        from ..reduction.pipeline import reduce_amplitude
        from .forms import both_forms

        session, setup, options = self._session, self._setup, self._setup.options
        session.deadline = None if setup.timeout is None else time.monotonic() + setup.timeout
        try:
            if options.coefficients != "auto" or options.summed:
                return reduce_amplitude(source, setup.declarations, options, session).to_bytes()
            layered = replace(options, coefficients="layered")
            return both_forms(reduce_amplitude(source, setup.declarations, layered, session))
        except FormTimeout:
            return Failure.timed_out(setup.timeout)
        except Exception as error:
            return Failure.of(error)

    def close(self) -> None:
        self._session.close()


def multiplied_out(total: Total) -> Outcome:
    try:
        return total.coefficients()
    except Exception as error:
        return Failure.of(error)
