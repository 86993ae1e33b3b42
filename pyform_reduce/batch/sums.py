"""The sum of a job's amplitudes, multiplied out from layers to explicit coefficients."""

from __future__ import annotations

from ..core.model import Layers
from ..reduction.choice import is_hopeless
from .cache import Cache
from .forms import Forms
from .reducer import Failure, RunSetup, multiply_out


def explicit_sum(
    layers: Layers, scales: frozenset[str], forms: Forms, setup: RunSetup, cache: Cache | None
) -> Layers | Failure:
    """The sum with explicit coefficients, unless they are left to "auto" and layers are the better form."""
    allowance = None  # no bound on the work
    if setup.options.coefficients == "auto":
        characters = _characters(layers)
        allowance = forms.allowance_of_sum(characters, scales)
        if allowance is None or is_hopeless(characters, (text for _, text in layers.definitions)):
            return layers
    from ..transforms.total import Total, with_coefficients

    total = Total.of(layers, allowance)
    cached = None if cache is None else cache.get(total.key)
    if cached is not None:
        return with_coefficients(layers, cached)
    if allowance is not None and setup.timeout is None:  # bounded, and in steps short enough for Ctrl-C
        outcome = multiply_out(total)
    else:
        from .dispatch import multiply_out_in_worker

        outcome = multiply_out_in_worker(total, setup.timeout)
    if isinstance(outcome, Failure):
        return Failure(f"while it was multiplied out, {outcome.reason}. Layered coefficients need no such step")
    if cache is not None:
        cache.put(total.key, outcome)
    return with_coefficients(layers, outcome)


def _characters(layers: Layers) -> int:
    """The length of a sum's definitions and expressions."""
    [(_, structures)] = layers.amplitudes
    return sum(len(text) for _, text in layers.definitions) + sum(map(len, structures.values()))
