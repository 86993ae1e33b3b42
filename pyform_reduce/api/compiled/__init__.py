"""`Result.compile`: the `function`, its `values`, and the `rescue` of points by `evaluate`."""

from .function import CompiledFunction
from .values import CompiledValues, table_of

__all__ = ["CompiledFunction", "CompiledValues", "table_of"]
