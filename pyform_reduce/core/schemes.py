"""How gamma5 is continued to d dimensions. Each scheme is named here, and has its algebra in `form/gamma5.h`."""

from typing import Literal, get_args

Scheme = Literal["anticommuting", "larin"]
SCHEMES: tuple[Scheme, ...] = get_args(Scheme)
DEFAULT_SCHEME: Scheme = "anticommuting"
