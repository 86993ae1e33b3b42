"""One-loop amplitudes reduced to scalar integrals, through FORM.

The names below are the whole public interface. Each is imported when it is first used, so that the command starts fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import Error, FormError, InputError, InputWarning, SchemeWarning, SingularPointError
from .version import __version__

if TYPE_CHECKING:
    from .api.checking import check
    from .api.compiled import CompiledFunction, CompiledValues
    from .api.evaluation import evaluate
    from .api.formulas import Formula, formula
    from .api.reduction import IncompleteError, reduce
    from .api.result import Result
    from .api.scan import Scan, scan
    from .checking.verify import Report
    from .codegen.arrays import NumpyFunction
    from .core.stages import Stage
    from .formulas.functions import Dilog, Ln, LogX, RootX
    from .numerics.laurent import Laurent, Values
    from .processes.helicities.helicities import Helicities
    from .processes.helicities.values import HelicityValues
    from .processes.process import Process
    from .processes.squares.squared import Squared
    from .reading.job.job import Job
    from .results.functions import A0, B0, C0, D0, E0

_MODULES = {
    "Job": "reading.job.job",
    "reduce": "api.reduction",
    "IncompleteError": "api.reduction",
    "Result": "api.result",
    "Stage": "core.stages",
    "NumpyFunction": "codegen.arrays",
    **dict.fromkeys(["A0", "B0", "C0", "D0", "E0"], "results.functions"),
    "check": "api.checking",
    "Report": "checking.verify",
    "evaluate": "api.evaluation",
    "Values": "numerics.laurent",
    "Laurent": "numerics.laurent",
    "scan": "api.scan",
    "Scan": "api.scan",
    "formula": "api.formulas",
    "Formula": "api.formulas",
    **dict.fromkeys(["Ln", "Dilog", "LogX", "RootX"], "formulas.functions"),
    "CompiledFunction": "api.compiled",
    "CompiledValues": "api.compiled",
    "Helicities": "processes.helicities.helicities",
    "HelicityValues": "processes.helicities.values",
    "Process": "processes.process",
    "Squared": "processes.squares.squared",
}
__all__ = [
    "A0",
    "B0",
    "C0",
    "D0",
    "E0",
    "CompiledFunction",
    "CompiledValues",
    "Dilog",
    "Error",
    "FormError",
    "Formula",
    "Helicities",
    "HelicityValues",
    "IncompleteError",
    "InputError",
    "InputWarning",
    "Job",
    "Laurent",
    "Ln",
    "LogX",
    "NumpyFunction",
    "Process",
    "Report",
    "Result",
    "RootX",
    "Scan",
    "SchemeWarning",
    "SingularPointError",
    "Squared",
    "Stage",
    "Values",
    "__version__",
    "check",
    "evaluate",
    "formula",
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
