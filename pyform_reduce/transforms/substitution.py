"""A result with numbers for some of its symbols and products."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

from ..algebra.arguments import line_count
from ..algebra.expression import NAME, evaluate
from ..algebra.generic import Residue, generic_value
from ..algebra.rational import Rational
from ..core.layer_text import DIMENSIONS, PI, rename, variables
from ..core.model import Header, Layers, Master
from ..core.poles import generic_regions
from ..core.stages import STAGES
from ..core.structure import COLOUR_HEADS, NamedStructure, PassedFunction, Structure, WrittenFactor
from ..errors import InputError, SingularPointError
from ..reading.points.formula import operands
from ..reading.points.irrational import Irrational, constants_in, is_number
from ..reading.points.point import Point, reversed_product
from ..results.calls import structures_of
from ..results.shown import product_name
from ..results.spellings import Spellings
from ..results.vanishing import vanishing_factor
from .casimirs import CASIMIRS, with_casimirs
from .denominators import vanishing_denominator
from .relations import Relations, read_rational

_ADVICE = "reduce the job with these values in it, or `evaluate` the job"


def substitute_point(layers: Layers, point: Point) -> Layers:
    """The result with the point's values in it. Raises SingularPointError where it does not hold.

    An irrational constant, such as sqrt(2), gets a plain name and an entry in the header's calls.
    """
    relations = Relations(layers.header)
    try:
        values = _values_for(layers, relations, point)
        _check_denominators(layers, values)
        return _Substitution(layers, values, relations.spellings).result()
    except (InputError, SingularPointError) as error:
        error.args = (relations.spellings.shown(str(error)),)
        raise


class _Substitution:
    """Puts values into each part of one result."""

    def __init__(self, layers: Layers, values: Mapping[str, Rational], spellings: Spellings) -> None:
        self._layers, self._values, self._spellings = layers, values, spellings
        self._constants = _named_constants(layers, values, spellings)
        self._replacements = {name: _bracketed(self._number_text(value)) for name, value in values.items()}

    def result(self) -> Layers:
        """Masters that become equal share a label, and those without a scale leave."""
        layers, header = self._layers, self._header()
        labels: dict[Master, str] = {}
        for label, master in layers.masters.items():
            there = self._master(master)
            # With all arguments zero an integral has no scale, and vanishes in dimensional regularisation.
            is_scaleless = set(there.arguments) == {"0"}
            self._replacements[label] = "0" if is_scaleless else labels.setdefault(there, label)
        return Layers(
            header,
            {label: master for master, label in labels.items()},
            tuple((label, self._insert(text)) for label, text in layers.definitions),
            tuple((name, self._amplitude(entries)) for name, entries in layers.amplitudes),
        )

    def _header(self) -> Header:
        """It records the values, and forgets the calls that have become numbers."""
        header, computed = self._layers.header, self._spellings.computed
        products = {key: self._simplify(text) for key, text in header.products.items()}
        symbols = {name: self._simplify(text) for name, text in header.symbols.items()}
        for name, value in self._values.items():
            if "." in name:
                products[name] = self._number_text(value)
            elif name.isidentifier() and name not in computed:
                symbols[name] = self._number_text(value)
        calls = {}
        for name, text in header.calls.items():
            if name not in computed:
                calls[name] = text
            elif name not in self._values:
                calls[name] = self._insert_in_function(text)
        determinants = (replace(entry, integral=self._master(entry.integral)) for entry in header.determinants)
        return replace(
            header,
            symbols=symbols,
            calls=calls | {name: spelling for spelling, name in self._constants.items()},
            products=products,
            colour=header.colour and self._simplify(header.colour),
            spinor_momenta={self._insert(key): self._insert(name) for key, name in header.spinor_momenta.items()},
            substitutions={key: self._insert(text) for key, text in header.substitutions.items()},
            determinants=tuple(dict.fromkeys(determinants)),
            expanded=tuple(dict.fromkeys(map(self._master, header.expanded))),
        )

    def _master(self, master: Master) -> Master:
        """The limit has dropped terms of order ep, which a new infrared pole would make finite: that is refused."""
        there = Master(master.name, tuple(map(self._simplify, master.arguments)))
        is_expanded = STAGES[self._layers.header.stage].is_expanded
        if is_expanded and line_count(master.name) > 1 and generic_regions(there) != generic_regions(master):
            raise SingularPointError(
                f"{master} has an infrared pole at this point that the limit d -> 4 did not allow for: {_ADVICE}"
            )
        return there

    def _amplitude(self, entries: Mapping[Structure, str]) -> dict[Structure, str]:
        """Spinors and functions get the numbers too, and calls and products with values leave. Structures can merge."""
        merged: dict[Structure, str] = {}
        for structure, expression in entries.items():
            functions = self._spellings.functions(structure)
            names = {factor: self._spellings.name_of(syntax) for factor, syntax in functions.items()}
            kept: list[WrittenFactor] = []
            text = self._insert(expression)
            for factor in structure.calls:
                if isinstance(factor, NamedStructure) or self._is_colour(factor):
                    kept.append(factor)
                elif (product := product_name(self._layers.header, factor)) in self._replacements:
                    text = f"{self._replacements[product]}*({text})"
                elif names.get(factor) in self._replacements:
                    text = f"{self._replacements[names[factor]]}*({text})"
                else:
                    insert = self._insert_in_function if factor in names else self._insert
                    kept.append(PassedFunction(factor.name, tuple(map(insert, factor.arguments))))
            key = Structure.of(kept)
            merged[key] = f"{merged[key]}+({text})" if key in merged else text
        return merged

    def _is_colour(self, factor: PassedFunction) -> bool:
        """A colour index may share its name with a symbol, and takes no number."""
        return bool(self._layers.header.colour) and factor.name in COLOUR_HEADS

    def _number_text(self, number: Rational) -> str:
        """With its irrational constants under their plain names."""
        return str(number.substitute({key: Rational.variable(name) for key, name in self._constants.items()}))

    def _insert(self, text: str) -> str:
        """The text with values in place of names. Nothing is worked out."""
        replacements = self._replacements
        return rename(text, lambda name: replacements.get(name, name))

    def _insert_in_function(self, text: str) -> str:
        """Here a constant keeps its spelling, and a call without a plain name may stand."""
        values = self._values
        for name, value in values.items():
            if "(" in name:
                text = re.sub(rf"(?<!\w){re.escape(name)}", _bracketed(str(value)), text)
        return rename(text, lambda name: _bracketed(str(values[name])) if name in values else name)

    def _simplify(self, text: str) -> str:
        """A mass or a product with the values in it, as one fraction."""
        try:
            return self._number_text(read_rational(text).substitute(self._values))
        except ZeroDivisionError:
            raise SingularPointError(f"a denominator in {text} vanishes at this point") from None


def _bracketed(text: str) -> str:
    return text if text.isdigit() else f"({text})"


def _named_constants(layers: Layers, values: Mapping[str, Rational], spellings: Spellings) -> dict[str, str]:
    """A plain name for each constant in the values, such as sqrt_2 for sqrt(2)."""
    keys = sorted({key for value in values.values() for key in constants_in(value) if "(" in key})
    if not keys:
        return {}
    header = layers.header
    taken = {*variables(layers), *header.calls, *header.symbols, *header.vectors, *header.indices}
    names = {}
    for key in keys:
        name = spellings.plain(key)
        if name not in header.calls:
            name = "_".join(re.findall(r"[^\W_]+", key))[:40].rstrip("_")
            while name in taken:
                name += "x"
            taken.add(name)
        names[key] = name
    return names


def _values_for(layers: Layers, relations: Relations, point: Point) -> dict[str, Rational]:
    """The values and those that follow from them, under the names that the result has for them."""
    header, spellings = layers.header, relations.spellings
    free = [name for name in variables(layers) if name not in DIMENSIONS]
    known = _names(layers, spellings) | set(free)
    auxiliary = set(map(spellings.plain, point.auxiliary))
    given = {}
    for name, value in spellings.renamed(point.values).items():
        orders = {name, reversed_product(name)}
        if fixed := orders & header.products.keys():
            raise InputError(f"{name} is not free in this result: the job makes it {header.products[fixed.pop()]}")
        if orders & known:
            given[name] = value
        elif name not in auxiliary:
            raise InputError(f"the result does not depend on {name}, but on {', '.join(free) or 'no variable'}")
    values = relations.completed(given)
    if not given.keys().isdisjoint({*CASIMIRS, *NAME.findall(header.colour)}):
        values = with_casimirs(header, values)
    for name in given:
        if "." in name:
            values |= dict.fromkeys(sorted({name, reversed_product(name)} & known), given[name])
        elif name in header.symbols and not is_number(read_rational(header.symbols[name]).substitute(values)):
            raise InputError(f"{name} is not free in this result: the job makes it {header.symbols[name]}")
    for name, syntax in spellings.computed.items():
        if name in free and name not in values:
            relations.require_finite(syntax, values)
    return {name: value for name, value in values.items() if "." not in name or name in known}


def _names(layers: Layers, spellings: Spellings) -> set[str]:
    """The symbols, products and calls in the header and in the structures."""
    header = layers.header
    known = {*header.symbols, *header.calls}
    known.update(NAME.findall(" ".join([*header.products.values(), *header.symbols.values(), header.colour])))
    if header.casimirs:
        known.update(CASIMIRS)
    calls = list(spellings.computed.values())
    for structure in structures_of(layers):
        for factor in structure.calls:
            if product := product_name(header, factor):
                known.add(product)
            elif not (header.colour and factor.name in COLOUR_HEADS):
                known.update(NAME.findall(",".join(factor.arguments)))
        calls += spellings.functions(structure).values()
    known.update(spellings.name_of(part) for syntax in calls for part in (syntax, *operands(syntax)))
    return known - {*header.vectors, *header.indices, *header.substitutions, PI, "hat_", "bar_"}


def _check_denominators(layers: Layers, values: Mapping[str, Rational]) -> None:
    """With generic values for all else, so that a denominator that vanishes for any of them is found."""
    if any(isinstance(value, Irrational) for value in values.values()):
        if factor := vanishing_denominator(layers, values):
            raise SingularPointError(f"the denominator {factor} vanishes at this point: {_ADVICE}")
        return
    known: dict[str, Residue] = {}

    def variable(name: str) -> Residue:
        if name not in known:
            known[name] = value_of(str(values[name])) if name in values else Residue(generic_value(name))
        return known[name]

    def value_of(text: str) -> Residue:
        try:
            return evaluate(text, variable, Residue)
        except ZeroDivisionError:
            factor = vanishing_factor(text, variable, Residue, dict(layers.definitions))
            raise SingularPointError(f"the denominator {factor} vanishes at this point: {_ADVICE}") from None

    for label, text in layers.definitions:
        known[label] = value_of(text)
    for _, structures in layers.amplitudes:
        for text in structures.values():
            value_of(text)
