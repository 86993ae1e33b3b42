"""Seeded points at which double precision loses digits. benchmarks/compiled.py draws them too."""

from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy

from pyform_reduce import Job, evaluate, reduce

KINDS = (
    "ordinary",
    "small Gram",
    "threshold",
    "pseudo-threshold",
    "heavy",
    "light",
    "massless up to rounding",
    "complex masses",
)
TENSORS = {"bubble": (2, 4), "triangle": (3, 3), "box": (4, 3), "pentagon": (5, 3)}  # lines and rank
FAMILIES = (*TENSORS, "light by light", "infrared box")


@cache
def result_of(family):
    if family == "light by light":
        return reduce(Job.load(Path(__file__).parents[1] / "examples" / "light_by_light.toml"), sum=True, limit=True)
    if family == "infrared box":  # of g g -> t t~, with three gluons in the loop
        products = {
            "k1.k1": "0",
            "k2.k2": "0",
            "p.p": "m^2",
            "k1.k2": "s/2",
            "k1.p": "(m^2-t)/2",
            "k2.p": "(s+t-m^2)/2",
        }
        text = "q.w^3*prop(q,0)*prop(q+k1,0)*prop(q+k1+k2,0)*prop(q+p,m^2)"
        return reduce(Job({"a": text}, products=products), limit=True)
    lines, rank = TENSORS[family]
    text = "*".join(f"prop(q{''.join(f'+k{j + 1}' for j in range(i))},m{i}^2)" for i in range(lines))
    return reduce(Job({"a": f"q.w^{rank}*{text}"}), limit=True)


def draw(family, kind, count, seed):
    """Arrays of `count` points."""
    rng = numpy.random.default_rng([seed, FAMILIES.index(family), KINDS.index(kind)])
    small = 10 ** rng.uniform(-17 if "threshold" in kind else -9, -1, count) * rng.choice([-1, 1], count)
    if family in TENSORS:
        return _tensor_points(rng, TENSORS[family][0], kind, small)
    s, m = rng.uniform(400, 1000, count) ** 2, rng.uniform(50, 199, count)
    fraction = rng.uniform(0.05, 0.95, count)
    if kind == "threshold":
        s = 4 * m**2 * (1 + small)
    elif kind == "small Gram":
        fraction = numpy.where(small > 0, small, 1 + small)
    elif kind == "heavy":
        m = m / abs(small) ** 0.4
    elif kind == "light":
        m = m * abs(small) ** 0.7
    if family == "light by light":
        m = m * numpy.sqrt(1 - 1j * abs(small)) if kind == "complex masses" else m
        return {"m": m, **photons(s, 1 - 2 * fraction, rng.choice([-1, 1], (4, count)))}
    t = m**2 - s / 2 * (1 + numpy.sqrt(abs(1 - 4 * m**2 / s)) * (2 * fraction - 1))
    if kind == "pseudo-threshold":
        t = m**2 * (1 + small)
    products = {name: rng.normal(0, 100, count) for name in ("k1.w", "k2.w", "p.w")}
    return {"s": s, "t": t, "m": m, "w.w": -1.0 + 0 * s, **products}


def photons(s, cosine, helicities):
    """Three of four incoming momenta, and circular polarisations. All arguments are broadcast together."""

    def vector(*components):
        return numpy.stack(numpy.broadcast_arrays(*components), axis=-1)

    energy, sine = numpy.sqrt(s) / 2, numpy.sqrt(1 - cosine**2)
    found = {"k1": vector(energy, 0, 0, energy), "k2": vector(energy, 0, 0, -energy)}
    found["k3"] = -vector(energy, energy * sine, 0, energy * cosine)
    for leg, helicity in enumerate(helicities, 1):
        x, z = (1, 0) if leg < 3 else (cosine, -sine)
        found[f"e{leg}"] = vector(0, x, 1j * helicity, z) / 2**0.5
    return found


def _tensor_points(rng, lines, kind, small):
    """Two momenta come in and the others go out."""
    count = len(small)
    space = rng.normal(0, 200, (lines - 1, count, 3))
    legs = 0 if kind == "massless up to rounding" else rng.uniform(0, 150, (lines - 1, count))
    momenta = numpy.concatenate([numpy.sqrt((space**2).sum(axis=2) + legs**2)[..., None], space], axis=2)
    momenta[2:] *= -1
    masses = rng.uniform(10, 200, (lines, count))
    if kind == "small Gram" and lines == 2:
        momenta[0, :, 0] = numpy.sqrt((space[0] ** 2).sum(axis=1)) * (1 + small)
    elif kind == "small Gram":
        mixed = (rng.normal(0, 1, (lines - 2, count, 1)) * momenta[:-1]).sum(axis=0)
        momenta[-1] = mixed + abs(small[:, None]) ** 0.5 * momenta[-1]
    elif "threshold" in kind:
        other = min(2, lines - 1)
        total = momenta[:other].sum(axis=0)
        energy = numpy.sqrt(total[:, 0] ** 2 - (total[:, 1:] ** 2).sum(axis=1))
        masses[0] = energy * rng.uniform(0.1, 0.9, count)
        masses[other] = energy * (1 + small) + (masses[0] if kind == "pseudo-threshold" else -masses[0])
    elif kind == "heavy":
        masses = numpy.where(rng.random(count) < 0.5, masses[0], masses) / abs(small) ** 0.4
    elif kind == "light":
        masses = masses * numpy.where(rng.random((lines, count)) < 0.6, abs(small), 1)
    elif kind == "massless up to rounding":
        masses = numpy.where(rng.random(count) < 0.5, masses[0], masses)
    elif kind == "complex masses":
        masses = masses * numpy.sqrt(1 - 1j * abs(small) * rng.random((lines, count)))
    vectors = {f"k{i + 1}": momentum for i, momentum in enumerate(momenta)}
    return {**vectors, "w": rng.normal(0, 1, (count, 4)), **{f"m{i}": mass for i, mass in enumerate(masses)}}


def exact(value):
    """A double, or a vector of them, as `evaluate` must be given it to see the same number."""
    if numpy.ndim(value):
        return [exact(component) for component in value]
    value = complex(value)
    return f"{Fraction(value.real)}+({Fraction(value.imag)})*i_"


def true_error(found, index, right):
    """The largest error of an order, relative to the largest order of its series. `right` is from `evaluate`."""
    worst = 0.0
    for name, structures in right.items():
        assert list(found[name]) == list(structures)
        for structure, series in structures.items():
            mine = found[name][structure]
            miss = numpy.max([abs(mine[order][index] - value) for order, value in series.items()])
            if miss:
                worst = numpy.max([worst, miss / max(*map(abs, series.values()), 1e-300)])
    return worst


def evaluated(result, arrays, index, mu2):
    return evaluate(result, {name: exact(array[index]) for name, array in arrays.items()}, mu2=exact(mu2), digits=18)
