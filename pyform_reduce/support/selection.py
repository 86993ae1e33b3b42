"""The keyword `only` of the public functions, which picks amplitudes by name."""

from collections.abc import Iterable


def selected_names(only: str | Iterable[str] | None) -> list[str] | None:
    """One name or several, as a list. None stands for all amplitudes."""
    if only is None:
        return None
    if isinstance(only, str):
        return [only]
    return list(only)
