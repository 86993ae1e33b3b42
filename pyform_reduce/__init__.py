"""One-loop amplitudes reduced to scalar integrals, through FORM.

The names below are the whole public interface. Each is imported when it is first used, so that the command starts fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import Error, FormError, InputError, InputWarning, SchemeWarning, SingularPointError
from .version import __version__

if TYPE_CHECKING:
    from .api.checking import check
    from .api.evaluation import evaluate
    from .api.reduction import IncompleteError, reduce
    from .api.result import Result
    from .api.scan import Scan, scan
    from .numerics.laurent import Laurent
    from .reading.job.job import Job
    from .results.functions import A0, B0, C0, D0, E0

_MODULES = {
    "Job": "reading.job.job",
    "reduce": "api.reduction",
    "IncompleteError": "api.reduction",
    "Laurent": "numerics.laurent",
    "Scan": "api.scan",
    "Result": "api.result",
    "check": "api.checking",
    "evaluate": "api.evaluation",
    "scan": "api.scan",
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
