"""One-loop amplitudes reduced to scalar integrals, through FORM.

The names below are the whole public interface. Each is imported when it is first used, so that the command starts fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import Error, FormError, InputError, InputWarning, SchemeWarning, SingularPointError
from .version import __version__

if TYPE_CHECKING:
    from .batch.run import IncompleteError, reduce
    from .checking.verify import check
    from .numerics.evaluation import evaluate
    from .numerics.laurent import Laurent
    from .numerics.scan import Scan, scan
    from .reading.job import Job
    from .results.functions import A0, B0, C0, D0, E0
    from .results.result import Result

_MODULES = {
    "Job": "reading.job",
    "reduce": "batch.run",
    "IncompleteError": "batch.run",
    "Laurent": "numerics.laurent",
    "Scan": "numerics.scan",
    "Result": "results.result",
    "check": "checking.verify",
    "evaluate": "numerics.evaluation",
    "scan": "numerics.scan",
    **dict.fromkeys(["A0", "B0", "C0", "D0", "E0"], "results.functions"),
}
__all__ = [
    "A0",
    "B0",
    "C0",
    "D0",
    "E0",
    "Error",
    "FormError",
    "IncompleteError",
    "InputError",
    "InputWarning",
    "Job",
    "Laurent",
    "Result",
    "Scan",
    "SchemeWarning",
    "SingularPointError",
    "__version__",
    "check",
    "evaluate",
    "reduce",
    "scan",
]

if not TYPE_CHECKING:

    def __getattr__(name):
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{_MODULES[name]}", __name__), name)

    def __dir__():
        return __all__
