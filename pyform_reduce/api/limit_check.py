"""`check` for a result in the limit d -> 4, which has lost the dependence on d that the exact check needs.

The job is reduced exactly, and so are the few functions that relate the masters of the two results. The exact check
verifies each of these reductions. `checking/limit/` then compares the Laurent series. The limit's code is never run.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from random import Random

from ..algebra.arguments import line_count
from ..algebra.expression import evaluate
from ..algebra.rational import Rational
from ..checking.claims import basis_elements
from ..checking.factors import most_lines
from ..checking.limit.comparison import LimitComparison
from ..checking.limit.masters import Reduced
from ..checking.verify import Report, _parts, verify
from ..core.declarations import Declarations
from ..core.model import Header, Layers, Master
from ..core.tree import Coefficient
from ..errors import InputError, SchemeWarning
from ..reading.job.basis import basis_job
from ..reading.job.job import Job
from ..reading.job.sources import sources
from ..reading.job.state import declarations_of
from ..reading.job.trees import job_of_trees
from ..reading.loop_free import Amplitude
from .reduction import reduce
from .result import layers_of

_NOTHING = Layers(Header(), {}, (), ())


def verify_limit(job: Job, layers: Layers, asked: Sequence[str], seed: int) -> Report:
    """Checks the amplitudes `asked` of a job against a result in the limit."""
    parts = _parts(layers, [source.name for source in sources(job)], frozenset(asked))
    if layers.header.identities and job.d_dimensional:
        raise InputError(
            "the result cannot be checked: it has the identities of four dimensions, but d_dimensional is set"
        )
    basis_elements(job, layers.header)  # refuses a result on another basis
    wrong = dict(parts)
    # A result does not say whether it is minimal. Either set of masters proves what it finds right.
    for minimal in (False, True):
        if wrong:
            differing = _comparison(job, layers, wrong, _VerifiedReductions(minimal, seed)).wrong(Random(seed))
            wrong = {name: names for name, names in wrong.items() if name in differing}
    covered = {name for names in parts.values() for name in names}
    return Report(
        right=tuple(name for name in parts if name not in wrong),
        wrong=tuple(wrong),
        missing=tuple(name for name in asked if name not in covered),
    )


class _VerifiedReductions:
    """Exact results that have passed the exact check."""

    def __init__(self, minimal: bool, seed: int) -> None:
        self._minimal, self._seed = minimal, seed

    def of_job(self, job: Job, names: Sequence[str]) -> Layers:
        """These amplitudes without the job's basis."""
        if job.basis:
            job = replace(job, basis={})
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", SchemeWarning)  # the result under test has its own
            layers = layers_of(reduce(job, only=names, minimal=self._minimal, coefficients="layered"))
        report = verify(job, layers, names, self._seed, True)
        if not report:
            raise InputError(
                f"the result cannot be checked: the exact reduction of {', '.join(report.wrong)}, which it would be "
                "compared with, fails the check. Run `check` on the job alone"
            )
        return layers

    def of_functions(self, masters: Iterable[Master], metrics: int, declarations: Declarations) -> Reduced:
        """The function of each master, with so many more pairs 00 among its indices."""
        named = {f"function{number}": master for number, master in enumerate(dict.fromkeys(masters))}
        if not named:
            return Reduced(_NOTHING, {})
        trees = {name: _function(master, metrics) for name, master in named.items()}
        return Reduced(self.of_job(job_of_trees(trees, declarations), list(trees)), named)


def _comparison(
    job: Job, claimed: Layers, parts: Mapping[str, Sequence[str]], reductions: _VerifiedReductions
) -> LimitComparison:
    declarations = declarations_of(job)
    names = [name for names in parts.values() for name in names]
    exact = reductions.of_job(job, names)
    basis = reductions.of_job(basis_job(job), list(job.basis)) if job.basis else _NOTHING
    masters = reductions.of_functions([*claimed.masters.values(), *exact.masters.values()], 0, declarations)
    pentagons = reductions.of_functions(_with_lines(5, masters.layers), 1, declarations)
    boxes = reductions.of_functions(_with_lines(4, masters.layers, pentagons.layers), 1, declarations)
    with_five_lines = {
        source.name
        for source in sources(job, names)
        if any(most_lines(term, lambda _: 1) >= 5 for term in Amplitude(source, declarations).loop_terms())
    }
    return LimitComparison(declarations, claimed, parts, exact, basis, masters, boxes, pentagons, with_five_lines)


def _with_lines(count: int, *results: Layers) -> list[Master]:
    """The masters with so many lines. Boxes count only with a massless line, without which they are finite."""
    masters = [master for layers in results for master in layers.masters.values() if line_count(master.name) == count]
    return [master for master in masters if count > 4 or "0" in master.arguments[-count:]]


def _function(master: Master, metrics: int) -> Coefficient:
    digits = [int(digit) for digit in master.name[1:]]
    raised = tuple(sorted(digit for digit in digits if digit))
    arguments = tuple(evaluate(text, Rational.variable, Rational.of) for text in master.arguments)
    return Coefficient(line_count(master.name), digits.count(0) // 2 + metrics, raised, arguments)
