"""Pieces joined into one result, with each master and each definition once.

This runs in the parent while the workers reduce, so it only cuts expressions at their references and never parses.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count

from ..algebra.generic import PRIME, with_masters
from ..algebra.rational import Rational
from ..core.declarations import Declarations
from ..core.model import Determinant, Header, Layers, Master, keyed_by_structure
from ..core.piece import DEFINITION_MARK, MASTER_MARK, Piece, split_at_references
from ..core.stages import Stage
from ..core.structure import Structure
from ..reading.loop_free import warn_of_dropped_terms
from ..support.spool import Spool

_REMEMBERED = 1 << 20  # labels


class _SpooledAmplitudes:
    """The spool holds structures as plain text, which pickles faster, and they get their type on the way out."""

    def __init__(self, spool: Spool[tuple[str, Mapping[str, str]]]) -> None:
        self._spool = spool

    def __iter__(self) -> Iterator[tuple[str, Mapping[Structure, str]]]:
        for name, entries in self._spool:
            yield name, keyed_by_structure(entries)


class Assembly:
    """Builds a result from pieces, one at a time. The result depends only on them and their order."""

    def __init__(self, names: Collection[str], summed: bool) -> None:
        """No label will be one of `names`."""
        self._master_prefix, self._prefix = _free_prefix("M", names), _free_prefix("x", names)
        self._masters: dict[Master, str] = {}
        self._definitions: Spool[tuple[str, str]] = Spool()
        self._numbers = count(1)
        # Labels by fingerprint. Forgetting the older ones keeps memory flat, and at worst repeats a definition.
        self._labels: dict[int, str] = {}
        self._older_labels: dict[int, str] = {}
        self._amplitudes: Spool[tuple[str, Mapping[str, str]]] = Spool()
        self._summed = summed
        self._names: list[str] = []
        self._totals: dict[str, int] = {}  # of a sum: each structure's fingerprint
        self._summands: dict[str, Counter[str]] = {}  # and its terms
        self._determinants: dict[Determinant, None] = {}
        self._warnings: dict[str, None] = {}
        self._expanded: dict[Master, None] = {}
        self._with_dropped_terms: list[str] = []
        self.scales: frozenset[str] = frozenset()

    def add(self, name: str, piece: Piece, others: Sequence[str] = ()) -> None:
        """Takes in the next amplitude. In a sum, the piece may hold `others` too."""
        names = [name, *others]
        self._names += names
        self._with_dropped_terms += [names[place] for place in piece.dropped]
        self._determinants.update(dict.fromkeys(piece.determinants))
        self._warnings.update(dict.fromkeys(piece.warnings))
        self._expanded.update(dict.fromkeys(piece.expanded))
        self.scales |= piece.scales
        if len(self._labels) > _REMEMBERED:
            self._labels, self._older_labels = {}, self._labels
        if self._summed:
            self._add_summand(piece)
            return
        texts = self._adopt(piece, [text for _, _, text in piece.structures], piece.definitions)
        structures = [structure for structure, _, _ in piece.structures]
        self._amplitudes.extend([(name, dict(zip(structures, texts, strict=True)))])

    def _add_summand(self, piece: Piece) -> None:
        """Each coefficient becomes a definition, so that only labels stay in memory."""
        coefficients = [(with_masters(fingerprint), text) for _, fingerprint, text in piece.structures]
        definitions = [*piece.definitions, *coefficients]
        references = [f"{DEFINITION_MARK}{number}" for number in range(len(piece.definitions), len(definitions))]
        labels = self._adopt(piece, references, definitions)
        for (structure, fingerprint, _), label in zip(piece.structures, labels, strict=True):
            self._totals[structure] = (self._totals.get(structure, 0) + fingerprint) % PRIME
            self._summands.setdefault(structure, Counter())[label] += 1

    def layers(self, header: Header, order: Sequence[str] | None = None) -> Layers:
        """The result. Warns of the amplitudes in which a term with no loop was taken for zero.

        `order` is that of the amplitudes in the job, if they came in another.
        """
        if order is not None:
            present, dropped = set(self._names), set(self._with_dropped_terms)
            self._names = [name for name in order if name in present]
            self._with_dropped_terms = [name for name in order if name in dropped]
        warn_of_dropped_terms(self._with_dropped_terms)
        header = replace(header, determinants=tuple(self._determinants), warnings=tuple(self._warnings))
        header = replace(header, expanded=tuple(self._expanded))
        masters = {label: master for master, label in self._masters.items()}
        if not self._summed:
            return Layers(header, masters, self._definitions, _SpooledAmplitudes(self._amplitudes))
        return self._sum(header, masters)

    def _sum(self, header: Header, masters: dict[str, Master]) -> Layers:
        """A structure whose fingerprints add up to zero has cancelled. It goes, with all that it alone used."""
        total = {
            Structure(structure): "+".join(
                label if times == 1 else f"{times}*{label}" for label, times in labels.items()
            )
            for structure, labels in self._summands.items()
            if self._totals[structure]
        }
        definitions = self._definitions
        if len(total) < len(self._summands):
            used = self._used_by(total.values())
            masters, definitions = {label: master for label, master in masters.items() if label in used}, Spool()
            for block in self._definitions.blocks():
                definitions.extend([definition for definition in block if definition[0] in used])
        header = replace(header, summed=tuple(self._names), determinants=header.determinants if total else ())
        return Layers(header, masters, definitions, (("sum", total),))

    def _adopt(self, piece: Piece, texts: list[str], definitions: Iterable[tuple[int, str]]) -> list[str]:
        """The texts in the result's labels. The masters and definitions that they need, and that are new, are added."""
        roots = [split_at_references(text) for text in texts]
        needed = {reference for parts in roots for reference in parts[1::2]}
        known, older = self._labels, self._older_labels
        labels: dict[str, str] = {}
        new = []
        # From the last definition to the first: which are needed, and which of those the result has already.
        for number, (fingerprint, text) in reversed(list(enumerate(definitions))):
            if (reference := f"{DEFINITION_MARK}{number}") in needed:
                if label := known.get(fingerprint) or older.get(fingerprint):
                    labels[reference] = known[fingerprint] = label
                else:
                    parts = split_at_references(text)
                    needed.update(parts[1::2])
                    new.append((reference, fingerprint, parts))
        for number, master in enumerate(piece.masters):
            if (reference := f"{MASTER_MARK}{number}") in needed:
                labels[reference] = self._masters.setdefault(master, f"{self._master_prefix}{len(self._masters) + 1}")

        def with_labels(parts: list[str]) -> str:
            parts[1::2] = map(labels.__getitem__, parts[1::2])
            return "".join(parts)

        # From the first to the last: the new ones get labels.
        added = []
        for reference, fingerprint, parts in reversed(new):
            if fingerprint not in known:
                if (
                    len(parts) == 3 and parts[0] == parts[2] == "" and parts[1][0] == DEFINITION_MARK
                ):  # only another's name
                    known[fingerprint] = labels[parts[1]]
                else:
                    known[fingerprint] = f"{self._prefix}{next(self._numbers)}"
                    added.append((known[fingerprint], with_labels(parts)))
            labels[reference] = known[fingerprint]
        self._definitions.extend(added)
        return [with_labels(parts) for parts in roots]

    def _used_by(self, texts: Iterable[str]) -> set[str]:
        """The labels that the texts depend on, directly or through definitions."""
        labels_in = re.compile(rf"\b(?:{self._prefix}|{self._master_prefix})\d+\b").findall
        used = {label for text in texts for label in labels_in(text)}
        for block in self._definitions.blocks(backwards=True):
            for label, text in reversed(block):
                if label in used:
                    used.update(labels_in(text))
        return used


def header_of(declarations: Declarations, stage: Stage, failed: tuple[str, ...]) -> Header:
    """What a result keeps of its job's declarations. `Assembly.layers` adds what the reduction found."""
    vectors = declarations.vectors
    products = {f"{a}.{b}": str(declarations.products[a, b]) for at, a in enumerate(vectors) for b in vectors[at:]}
    return Header(
        stage=stage,
        failed=failed,
        vectors=vectors,
        indices=declarations.indices,
        substitutions={name: str(vector) for name, vector in declarations.substitutions.items()},
        products={key: value for key, value in products.items() if not _is_free(key, value)},
        gamma5=declarations.gamma5,
        d_dimensional=declarations.d_dimensional,
        symbols={name: str(v) for name, v in declarations.abbreviations.items() if isinstance(v, Rational)},
        calls=declarations.calls,
        commuting=declarations.commuting,
        mathematica=declarations.mathematica,
        colour="" if declarations.colour is None else str(declarations.colour),
    )


def _is_free(product: str, value: str) -> bool:
    """Whether the value of `a.b` is just `a.b` or `b.a`."""
    left, right = product.split(".")
    return value in (product, f"{right}.{left}")


def _free_prefix(letter: str, names: Collection[str]) -> str:
    """The letter, repeated until no name consists of that and digits."""
    taken = {name.rstrip("0123456789") for name in names if name[-1:].isdigit()}
    return next(letter * length for length in count(1) if letter * length not in taken)
