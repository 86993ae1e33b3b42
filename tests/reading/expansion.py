"""Amplitudes multiplied out by brute force, so that two ways to write one can be compared without FORM."""

from itertools import product

from pyform_reduce.algebra.rational import ONE, ZERO, Rational
from pyform_reduce.core import tree
from pyform_reduce.reading.amplitude import terms
from pyform_reduce.reading.job.job import Job
from pyform_reduce.reading.job.sources import sources
from pyform_reduce.reading.job.state import declarations_of

DECLARED = {"vectors": ["k1", "k2", "p"], "indices": ["mu", "nu", "al", "be"]}
BUBBLE = "prop(q,m^2)*prop(q+p,0)"


def job_of(text, **fields):
    return Job({"a": text}, **{**DECLARED, **fields})


def expanded(job):
    """For each amplitude, the coefficient of each monomial."""
    declarations = declarations_of(job)
    return {s.name: _collected(tree.Sum(tuple(terms(s, declarations))), declarations) for s in sources(job)}


def read(text, **fields):
    return expanded(job_of(text, **fields))["a"]


def _collected(node, declarations):
    totals = {}
    for coefficient, atoms in _monomials(node, declarations):
        lines, commuting, functions, powers = {}, [], [], {}
        for kind, key, word in atoms:
            if kind == "line":
                lines[key] = lines.get(key, ()) + word
            elif kind == "propagator":
                powers[key] = powers.get(key, 0) + word
            else:
                (functions if kind == "function" else commuting).append(key)
        traced = sorted(word for line, word in lines.items() if declarations.is_traced(line))
        chains = sorted((line, word) for line, word in lines.items() if not declarations.is_traced(line))
        key = repr((sorted(commuting), functions, sorted(item for item in powers.items() if item[1]), traced, chains))
        totals[key] = totals.get(key, ZERO) + coefficient
    return {key: value for key, value in totals.items() if value}


def _parts(slot):
    return [(f"^{slot.name}", ONE)] if isinstance(slot, tree.Index) else slot.components


def _monomials(node, declarations):
    match node:
        case tree.Scalar(value):
            return [(value, ())]
        case tree.Sum(parts):
            return [monomial for part in parts for monomial in _monomials(part, declarations)]
        case tree.Power(base, exponent):
            return _monomials(tree.Product((base,) * exponent), declarations)
        case tree.Product(factors):
            result = [(ONE, ())]
            for factor in factors:
                result = [(a * b, x + y) for (a, x), (b, y) in product(result, _monomials(factor, declarations))]
            return result
        case tree.Dot(left, right):
            return [
                (x * y * declarations.products[a, b], ())
                if (a, b) in declarations.products
                else (x * y, (("tensor", ".".join(sorted((a, b))), None),))
                for (a, x), (b, y) in product(_parts(left), _parts(right))
            ]
        case tree.Epsilon(slots):
            return [
                (a[1] * b[1] * c[1] * d[1], (("tensor", f"e({a[0]},{b[0]},{c[0]},{d[0]})", None),))
                for a, b, c, d in product(*map(_parts, slots))
            ]
        case tree.Gamma(line, slot):
            return [(value, (("line", line, (name,)),)) for name, value in _parts(slot)]
        case tree.Chirality(line, unit, five):
            return [(Rational.of(unit), (("line", line, ()),)), (Rational.of(five), (("line", line, ("5",)),))]
        case tree.Spinor(line, kind, momentum, mass):
            return [(ONE, (("line", line, (f"{kind}({momentum},{mass})",)),))]
        case tree.Propagator(momentum, mass, power):
            return [(ONE, (("propagator", f"{momentum},{mass}", power),))]
        case tree.Function(pieces, slots):
            text = pieces[0] + "".join(f"^{slot.name}{piece}" for slot, piece in zip(slots, pieces[1:], strict=True))
            return [(ONE, (("function", text, None),))]
    return [(ONE, (("tensor", repr(node), None),))]
