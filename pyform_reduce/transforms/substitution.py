"""A result with numbers for some of its symbols and products."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import replace

from ..algebra.expression import NAME, evaluate
from ..algebra.generic import Residue, generic_value
from ..algebra.rational import Rational
from ..core.layer_text import DIMENSIONS, PI, rename, variables
from ..core.model import Layers, Master
from ..core.poles import generic_regions
from ..core.structure import PassedFunction, Structure
from ..errors import InputError, SingularPointError
from ..reading.points.formula import operands
from ..reading.points.irrational import Irrational, constants_in, is_number
from ..reading.points.point import Point, reversed_product
from ..results.calls import structures_of
from ..results.spellings import Spellings
from ..results.vanishing import vanishing_factor
from .conditions import Relations, rational
from .denominators import vanishing_denominator

_ADVICE = "reduce the job with these values in it, or `evaluate` the job"


def substituted(layers: Layers, point: Point) -> Layers:
    """An irrational constant, such as sqrt(2), gets a plain name and an entry in the header's calls."""
    relations = Relations(layers.header)
    try:
        return _substituted(layers, _matched(layers, relations, point), relations.spellings)
    except (InputError, SingularPointError) as error:
        error.args = (relations.spellings.shown(str(error)),)
        raise


def _substituted(layers: Layers, values: Mapping[str, Rational], spellings: Spellings) -> Layers:
    _check_denominators(layers, values)
    constants = _named_constants(layers, values, spellings)

    def written(number: Rational) -> str:
        return str(number.substitute({key: Rational.variable(name) for key, name in constants.items()}))

    texts = {name: _bracketed(written(value)) for name, value in values.items()}

    def inserted(text: str) -> str:
        return rename(text, lambda name: texts.get(name, name))

    def simplified(text: str) -> str:
        try:
            return written(rational(text).substitute(values))
        except ZeroDivisionError:
            raise SingularPointError(f"a denominator in {text} vanishes at this point") from None

    def in_function(text: str) -> str:
        """Here a constant keeps its spelling, and a call without a plain name may stand."""
        for name, value in values.items():
            if "(" in name:
                text = re.sub(rf"(?<!\w){re.escape(name)}", _bracketed(str(value)), text)
        return rename(text, lambda name: _bracketed(str(values[name])) if name in values else name)

    def moved(master: Master) -> Master:
        there = Master(master.name, tuple(map(simplified, master.arguments)))
        if (
            layers.header.stage == "limit"
            and master.name[0] > "A"
            and generic_regions(there) != generic_regions(master)
        ):
            raise SingularPointError(
                f"{master} has an infrared pole at this point that the limit d -> 4 did not allow for: {_ADVICE}"
            )
        return there

    header = layers.header
    products = {key: simplified(text) for key, text in header.products.items()}
    symbols = {name: simplified(text) for name, text in header.symbols.items()}
    symbols |= {
        name: written(value) for name, value in values.items() if name.isidentifier() and name not in spellings.computed
    }
    calls = {
        name: in_function(text) if name in spellings.computed else text
        for name, text in header.calls.items()
        if name not in spellings.computed or name not in values
    }
    header = replace(
        header,
        symbols=symbols,
        calls=calls | {name: key for key, name in constants.items()},
        products=products | {name: written(value) for name, value in values.items() if "." in name},
        substitutions={key: inserted(text) for key, text in header.substitutions.items()},
        determinants=tuple(dict.fromkeys(replace(d, integral=moved(d.integral)) for d in header.determinants)),
        expanded=tuple(dict.fromkeys(map(moved, header.expanded))),
    )
    labels: dict[Master, str] = {}
    for label, master in layers.masters.items():
        there = moved(master)
        texts[label] = "0" if set(there.arguments) == {"0"} else labels.setdefault(there, label)
    return Layers(
        header,
        {label: master for master, label in labels.items()},
        tuple((label, inserted(text)) for label, text in layers.definitions),
        tuple(
            (name, _merged(structures, spellings, texts, inserted, in_function))
            for name, structures in layers.amplitudes
        ),
    )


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


def _merged(
    structures: Mapping[Structure, str],
    spellings: Spellings,
    texts: Mapping[str, str],
    inserted: Callable[[str], str],
    in_function: Callable[[str], str],
) -> dict[Structure, str]:
    """Spinors and functions get the numbers too, and a call with a value leaves. Structures can so become equal."""
    merged: dict[Structure, str] = {}
    for structure, text in structures.items():
        names = {factor: spellings.name_of(syntax) for factor, syntax in spellings.functions(structure).items()}
        kept, text = [], inserted(text)
        for factor in structure.calls:
            if names.get(factor) in texts:
                text = f"{texts[names[factor]]}*({text})"
            else:
                insert = in_function if factor in names else inserted
                kept.append(PassedFunction(factor.name, tuple(map(insert, factor.arguments))))
        key = Structure.of(kept)
        merged[key] = f"{merged[key]}+({text})" if key in merged else text
    return merged


def _matched(layers: Layers, relations: Relations, point: Point) -> dict[str, Rational]:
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
    for name in given:
        if "." in name:
            values |= dict.fromkeys(sorted({name, reversed_product(name)} & known), given[name])
        elif name in header.symbols and not is_number(rational(header.symbols[name]).substitute(values)):
            raise InputError(f"{name} is not free in this result: the job makes it {header.symbols[name]}")
    for name, syntax in spellings.computed.items():
        if name in free and name not in values:
            relations.require_finite(syntax, values)
    return {name: value for name, value in values.items() if "." not in name or name in known}


def _names(layers: Layers, spellings: Spellings) -> set[str]:
    """The symbols, products and calls in the header and in the structures."""
    header = layers.header
    known = {*header.symbols, *header.calls}
    known.update(NAME.findall(" ".join([*header.products.values(), *header.symbols.values()])))
    calls = list(spellings.computed.values())
    for structure in structures_of(layers):
        for factor in structure.calls:
            known.update(NAME.findall(",".join(factor.arguments)))
        calls += spellings.functions(structure).values()
    known.update(spellings.name_of(part) for syntax in calls for part in (syntax, *operands(syntax)))
    return known - {*header.vectors, *header.indices, *header.substitutions, PI}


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
