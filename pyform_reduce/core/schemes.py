"""How gamma5 is continued to d dimensions. Each scheme is named here, and has its algebra in `form/gamma5.h`."""

from typing import Literal, NamedTuple, get_args

Scheme = Literal["anticommuting", "larin", "bmhv"]
SCHEMES: tuple[Scheme, ...] = get_args(Scheme)
DEFAULT_SCHEME: Scheme = "anticommuting"


class SchemeRules(NamedTuple):
    """What has to be known about a scheme before FORM sees a numerator."""

    has_axial_vertices: bool = False  # in a trace, g(mu) gamma5 is more than the product of its two matrices
    open_line_warning: str = ""  # for gamma5 on an open `{line}`, if the scheme applies to traces only
    splits_dimensions: bool = False  # gamma5 and e_ are four-dimensional, so structures have hatted parts


SCHEME_RULES: dict[Scheme, SchemeRules] = {
    "anticommuting": SchemeRules(),
    "bmhv": SchemeRules(splits_dimensions=True),
    "larin": SchemeRules(
        has_axial_vertices=True,
        open_line_warning=(
            "gamma5 on open spin line {line} is taken to anticommute: Larin's scheme applies to traces only"
        ),
    ),
}
