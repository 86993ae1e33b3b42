"""Seeded points for each infrared formula, and their values from `evaluate`."""

import random
from fractions import Fraction

from pyform_reduce import Job, evaluate
from pyform_reduce.algebra.arguments import invariant_pairs
from pyform_reduce.formulas.infrared.terms import ENTRIES


def scale(rng, decades):
    """A positive number that is exact in double precision, as are sums of a few."""
    return rng.randint(64, 1023) / 256 * 2.0 ** rng.randint(-decades * 3, decades * 3)


def draw(pattern, rng, kind="real", decades=1):
    """The name and arguments of an integral with these zeros, with random signs and order of its lines.

    The kinds: "real", "complex" and "tachyonic" masses, "between" thresholds, and "small" whole numbers, which meet
    thresholds, equal arguments and vanishing determinants.
    """
    count = 3 if "-" in pattern else 4
    kinds = dict(zip(ENTRIES, pattern, strict=True))
    masses = []
    for i in range(count):
        mass = rng.choice([1, 1, 4, 9]) if kind == "small" else scale(rng, decades)
        is_on_shell = any(i in entry and character == "0" for entry, character in kinds.items())
        if kind == "complex" and not is_on_shell:
            mass *= complex(1, -rng.choice([0, 1 / 1024, 1 / 32, 1, 4]))
        if kind == "tachyonic":
            mass *= rng.choice([1, -1])
        masses.append(0 if kinds[i, i] == "0" else mass)
    invariants = {}
    for (i, j), character in kinds.items():
        if i == j or character == "-":
            continue
        total = masses[i] + masses[j]
        if character == "0":
            value = total
        elif kind == "small":
            value = rng.choice([0, total - rng.choice([-4, -2, -1, 1, 1, 2, 2, 4])])
            value = value - 1 if character == "+" and value == total else value
        elif kind == "between" and character == "x":
            value = total + round(rng.uniform(-1, 2) * abs(masses[i] * masses[j]) ** 0.5 * 2**20) / 2**20
        else:
            value = total.real + rng.choice([1, -1]) * scale(rng, decades) * 1.03125
        invariants[i, j] = invariants[j, i] = value.real
    lines = rng.sample(range(count), count)
    arguments = [invariants[lines[i], lines[j]] for i, j in invariant_pairs(count)] + [masses[i] for i in lines]
    return "CD"[count - 3] + "0", arguments


def seeded_points(pattern, count):
    """So many points of each generic kind, and as many with scales ten decades apart."""
    rng = random.Random(f"{pattern} {count}")
    kinds = [("real", 1), ("complex", 1), ("tachyonic", 1), ("between", 1), ("real", 5)]
    return [draw(pattern, rng, kind, decades) for kind, decades in kinds for _ in range(count)]


def near_special(pattern, rng):
    """As "small", but with the invariants that are free moved by a little."""
    name, arguments = draw(pattern, rng, "small")
    count = len(arguments) - (3 if name == "C0" else 4)
    masses = arguments[count:]
    for k, (i, j) in enumerate(invariant_pairs(len(masses))):
        if masses[i] * masses[j] or arguments[k] != masses[i] + masses[j]:
            arguments[k] += rng.choice([0, 1, -1]) * rng.random() * 2.0 ** -rng.randint(8, 48)
    return name, arguments


def exact(number):
    """As text for a job."""
    return f"({Fraction(number.real)})+({Fraction(number.imag)})*i_"


def reference(name, arguments, mu2, digits=18):
    """The series from `evaluate`."""
    job = Job({"a": f"{name}({','.join(map(exact, arguments))})"})
    return evaluate(job, {}, mu2=mu2, digits=digits)["a"]["1"]
