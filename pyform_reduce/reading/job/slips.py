"""Input that can be read, but is more likely a slip than meant: it is warned of, or refused where nothing else fits."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from ...core.declarations import Declarations
from ...core.source import Source
from ...errors import InputError
from ..notations.choice import PROPAGATORS
from ..text.names import GREEK, names_in, plain_name
from ..text.preparation import is_mathematica

_REGULATORS = frozenset({"eps", "Eps", "epsilon", "Epsilon", "ε", "ϵ"})
_NUMBER_OR_PRODUCT = re.compile(r"(?<![\w.])(?:[2-9]|[1-9][0-9]{1,3})d[-+][0-9]{1,3}(?![\w.])")
_TYPED_DENOMINATOR = re.compile(r"/\s*+\(++\s*+([kl]|ell|q[0-9])(?:\s*+[-+][^()]{1,60}\))?\s*+(?:\^|\*\*)\s*+2")
_FOUR_PI = re.compile(r"\bPi\)?\^\(?-?4(?![0-9.]|\s*[-+]\s*D)")
_FEYNCALC_MATRIX = re.compile(r"\b(?:G[AS][DE]?|Dirac(?:Gamma|Matrix|Slash|Sigma))\s*\[")


class Slips:
    """Is shown each amplitude of a job in turn. `tables` is the text of its products and of what it substitutes."""

    def __init__(self, declarations: Declarations, substituted: Iterable[str], tables: str, prefix: str) -> None:
        self._declarations, self._prefix = declarations, prefix
        self._vectors = {declarations.loop, *declarations.vectors, *declarations.substitutions}
        self._declared = {*self._vectors, *declarations.indices, *declarations.abbreviations}
        self._substituted = list(substituted)
        self._names = names_in(tables)  # in the whole job
        self._wanted_names = set(self._names)  # without the amplitudes that were not asked for
        self._unused_traces = set(declarations.traces)
        self._has_typed_propagators = False  # such as 1/(l^2-m^2), where l is not the loop momentum
        self._has_seen_prefactor = False
        self._found: list[str] = []

    def look_at(self, place: str, text: str, names: set[str], is_wanted: bool) -> None:
        """Notes the names and spin lines of an amplitude, and judges its new symbols. `text` is prepared."""
        self._names |= names
        self._unused_traces -= {line for line in self._unused_traces if _has_spin_line(text, line)}
        if is_wanted:
            for name in filter(self._is_suspect, sorted(names - self._wanted_names - self._declared)):
                if not re.search(rf"\b{name}\s*[(\[]", text):
                    self._judge_symbol(place, name)
            self._wanted_names |= names
            if self._declarations.loop not in names and (typed := _TYPED_DENOMINATOR.search(text)):
                self._has_typed_propagators |= typed[1] not in self._declared

    def look_at_prefactor(self, place: str, text: str) -> None:
        """For a job that leaves the measure open. FeynArts' default prefactor holds 1/(2 pi)^4, and so means d^4q."""
        if self._declarations.measure == "loop" and not self._has_seen_prefactor and "Pi" in text:
            self._has_seen_prefactor = bool(_FOUR_PI.search(text)) and not names_in(text).isdisjoint(PROPAGATORS)
            if self._has_seen_prefactor:
                self._found.append(
                    f"{place}: Pi^4 looks like a part of the measure d^4q/(2 Pi)^4, but integrals are taken with "
                    'd^Dq/(I Pi^(D/2)); set measure = "plain" for FeynCalc\'s d^Dq, or measure = "loop" to keep this'
                )

    def look_at_numbers(self, source: Source) -> None:
        """Nobody types 1d for d, but 2d-4 may be a product with its star left out."""
        if "d-" not in source.text and "d+" not in source.text:
            return
        product = _NUMBER_OR_PRODUCT.search(source.text)
        if product and not (source.mathematica or is_mathematica(source.text)):
            self._found.append(
                f"{source.place}: {product[0]} is read as Fortran's number {product[0].replace('d', 'e')}; write that "
                f"if it is meant, and {product[0].replace('d', '*d')} if d is the dimension"
            )

    def warnings(self) -> Iterator[str]:
        """All that was found, once every amplitude has been shown."""
        yield from self._found
        declarations, prefix = self._declarations, self._prefix
        has_propagators = not self._wanted_names.isdisjoint({*PROPAGATORS, *declarations.propagators})
        has_propagators |= self._has_typed_propagators
        if has_propagators and declarations.loop not in self._wanted_names and not declarations.loop_free:
            yield (
                f"{prefix}no amplitude holds the loop momentum {declarations.loop}, so all propagators are those of "
                'trees; `loop` names another, and loop_free = "keep" says that trees are meant'
            )
        for line in sorted(self._unused_traces):
            yield f"{prefix}spin line {line} is to be traced, but no amplitude has a matrix on it; check `traces`"
        for key in self._substituted:
            name = plain_name(key) if "(" in key else key
            if name not in self._names and name not in declarations.calls:
                yield f"{prefix}the substitution for {key} has no effect, because nothing in the job holds {key}"

    def _is_suspect(self, name: str) -> bool:
        """Whether a symbol looks like the regulator, or like a component such as p_mu."""
        head, _, tail = name.partition("_")
        is_indexed = tail in self._declarations.indices or bool(GREEK.fullmatch(tail))
        return name in _REGULATORS or (is_indexed and (head in self._vectors or head == "gamma"))

    def _judge_symbol(self, place: str, name: str) -> None:
        if name in _REGULATORS:
            self._found.append(
                f"{place}: {name} is an ordinary symbol here, not the regulator; write ep for d = 4 - 2*ep, or put "
                f'{name} = "ep" under [substitutions]; if it is something else, another name avoids this warning'
            )
            return
        head, _, index = name.partition("_")
        meant = f"g_(1,{index})" if head not in self._vectors else f"{head}({index})"
        if index in self._declarations.indices and head in self._vectors:
            raise InputError(f"{place}: {name} would be a symbol; write {meant} for the component, or rename it")
        self._found.append(f"{place}: {name} is read as a symbol; write {meant} if {index} is a Lorentz index")


def _has_spin_line(text: str, line: int) -> bool:
    if line == 1 and is_mathematica(text) and _FEYNCALC_MATRIX.search(text):
        return True
    return re.search(rf"(?:g[i567]?|sigma)_\s*\(\s*0*{line}\s*[,)]", text) is not None
