"""Seeded arguments of C0 and D0, their values by the flow that `evaluate` uses, and the kernels as a C library."""

import ctypes
import itertools
import math
import random
import subprocess

import numpy
from flint import ctx, fmpq

from pyform_reduce.codegen.kernels.masters import a0, b0, c0, d0
from pyform_reduce.codegen.translation.c import kernels_in_c
from pyform_reduce.numerics.integrals.masters import scalar_integrals
from pyform_reduce.numerics.integrals.sector import FlowSectors, cayley_at_point, infrared_regions_at

PAIRS = {1: [], 2: [(0, 1)], 3: [(0, 1), (1, 2), (0, 2)], 4: [(0, 1), (1, 2), (2, 3), (0, 3), (0, 2), (1, 3)]}
LINES = {1: 1, 3: 2, 6: 3, 10: 4}
KERNELS = {1: a0, 2: b0, 3: c0, 4: d0}
MASSES = [0, 0, 0.000511, 4.75, 80.379, 91.1876, 125.0, 172.5, 172.5]
WIDTHS = {80.379: 2.085, 91.1876: 2.4952, 125.0: 0.004, 172.5: 1.4}


def generic(rng, lines):
    """Any signs, and real masses."""
    scale = rng.choice([1, 3, 10, 30])
    low = rng.choice([-1, -1, -0.2, 0])
    return [scale * rng.uniform(low, 1) for _ in PAIRS[lines]] + [rng.uniform(0.05, 2) for _ in range(lines)]


def widths(rng, lines):
    """Some or all masses are complex, and their widths range from huge to tiny."""
    point, width = generic(rng, lines), rng.choice([1, 0.1, 1e-3, 1e-7])
    share = rng.choice([0.4, 1])
    for i in range(-lines, 0):
        point[i] -= 1j * width * rng.random() * (rng.random() < share)
    return point


def zeros(rng, lines):
    """Massless lines, equal masses, and legs that are light-like, on shell or equal."""
    point = rng.choice([generic, generic, widths])(rng, lines)
    for i in range(-lines, 0):
        point[i] = rng.choice([0, point[i], point[i], point[-1]])
    for n, (i, j) in enumerate(PAIRS[lines]):
        point[n] = rng.choice([0, point[n], point[n], point[0], point[rng.choice([i, j]) - lines].real])
    return point


def integers(rng, lines):
    """Thresholds and vanishing determinants of every kind."""
    masses = rng.choice([[0, 1, 1, 4, 9], [0, 1], [1, 4], [0, 1, 1 - 1j, 2 - 1j]])
    invariants = rng.choice([[-3, -1, 0, 0, 1, 2, 4, 9, 16], [-1, 0, 0, 1, 4]])
    return [rng.choice(invariants) for _ in PAIRS[lines]] + [rng.choice(masses) for _ in range(lines)]


def rounded(rng, lines):
    """The special points, missed by a little."""
    point, miss = rng.choice([zeros, integers])(rng, lines), 10 ** rng.uniform(-16, -3)
    return [x + miss * rng.uniform(-1, 1) * (rng.random() < 0.5) for x in point[:-lines]] + point[-lines:]


def scales(rng, lines):
    """Arguments that differ by many orders of magnitude."""
    span = rng.choice([3, 6, 12])
    point = rng.choice([generic, widths, zeros])(rng, lines)
    return [x * 10 ** rng.uniform(-span, 0) if rng.random() < 0.5 else x for x in point]


def narrow(rng, lines):
    """Widths down to and below the rounding of the masses, and some negative squared masses."""
    point, width = rng.choice([generic, generic, zeros, integers])(rng, lines), 10 ** rng.uniform(-34, -8)
    for i in range(-lines, 0):
        mass = point[i].real * rng.choice([1] * 9 + [-1])
        point[i] = mass - 1j * abs(mass) * rng.choice([0, width, width * rng.random(), 10 ** rng.uniform(-20, 0)])
    return point


def flat(rng, lines):
    """Momenta that nearly lie in a plane or on a line. Often all propagators are nearly on shell together."""
    metric, miss = numpy.array([1, rng.choice([1, -1, -1])]), 10 ** rng.uniform(-14, -2)
    momenta = numpy.array([[rng.gauss(0, 1), rng.gauss(0, 0.7) * (lines > 3)] for _ in range(lines)])
    masses = [p @ (metric * p) for p in momenta] if rng.random() < 0.6 else generic(rng, lines)[-lines:]
    invariants = [(momenta[i] - momenta[j]) ** 2 @ metric + miss * rng.uniform(-1, 1) for i, j in PAIRS[lines]]
    width = rng.choice([0, 0, 10 ** rng.uniform(-12, -1)])
    return [float(s) for s in invariants] + [abs(float(m)) - 1j * width * rng.random() for m in masses]


def physical(rng, lines):
    """A sub-diagram of a decay or of a scattering into two to four particles, with the Standard Model's masses."""
    few = rng.sample(MASSES, 3)
    masses = [rng.choice(few) for _ in range(rng.choice([2, 2, 3, 4]))]
    is_decay, momentum = len(masses) > 2 and rng.random() < 0.3, rng.choice([20, 100, 500])
    final = [[rng.gauss(0, momentum) for _ in range(3)] for _ in masses[1:]]
    final.append([-sum(p[i] for p in final) for i in range(3)])
    legs = [(numpy.array([-math.hypot(*p, m), *p]), m * m) for p, m in zip(final, masses, strict=True)]
    energy = -sum(p[0] for p, _ in legs)
    if is_decay:
        legs.append((numpy.array([energy, 0, 0, 0]), energy**2))
    else:
        legs += [(numpy.array([1, 0, 0, sign]) * energy / 2, 0) for sign in (1, -1)]
    rng.shuffle(legs)
    cuts = sorted(rng.sample(range(len(legs)), lines))

    def invariant(i, j):
        between = min(legs[cuts[i] : cuts[j]], legs[cuts[j] :] + legs[: cuts[i]], key=len)
        p = sum(p for p, _ in between)
        return between[0][1] if len(between) == 1 else float(p[0] ** 2 - p[1:] @ p[1:])

    has_width = rng.random() < 0.3
    inner = [rng.choice(few) for _ in range(lines)]
    return [invariant(i, j) for i, j in PAIRS[lines]] + [m * m - 1j * m * WIDTHS.get(m, 0) * has_width for m in inner]


KINDS = [generic, widths, zeros, integers, rounded, scales, narrow, flat, physical]


def _cayley(point):
    exact = [(fmpq(*z.real.as_integer_ratio()), fmpq(*z.imag.as_integer_ratio())) for z in map(complex, point)]
    return cayley_at_point(LINES[len(point)], exact)


def finite_draws(kind, lines, count, seed=0):
    """Points of this kind where the integral is neither soft nor collinear."""
    rng = random.Random(f"{kind.__name__} {lines} {seed}")
    points = (kind(rng, lines) for _ in itertools.count())
    finite = (p for p in points if lines < 3 or all(p[-lines:]) or not infrared_regions_at(_cayley(p)))
    return list(itertools.islice(finite, count))


def is_singular(point):
    """Whether the point lies on a Landau singularity where the integral is infinite."""
    return FlowSectors().of(_cayley(point)).is_pinched


def flow_value(point, bits=120):
    """The order ep^0 at mu2 = 1 as the nearest complex number and the rest, or None at a singular point."""
    sector = FlowSectors().of(_cayley(point))
    if sector.is_scaleless:
        return 0j, 0j
    for aim in (bits, 2 * bits, 4 * bits):
        series = scalar_integrals([sector], fmpq(1), 0, aim).get(sector)
        if series is None:
            return None
        if series[0].rel_accuracy_bits() >= bits - 5:
            break
    with ctx.workprec(2 * bits):
        return complex(series[0]), complex(series[0] - complex(series[0]))


def call(point, mu2=1.0):
    """The kernel in Python."""
    lines = LINES[len(point)]
    return KERNELS[lines](*map(float, point[:-lines]), *map(complex, point[-lines:]), mu2)


_LOOP = """
#define R(i) to_float_P(x[2 * (i)])
#define C(i) make_complex_P(R(i), to_float_P(x[2 * (i) + 1]))
void run_P(int width, int count, const double *x, double *out) {
    for (real_P one = to_float_P(1); count--; x += 2 * width, out += 6) {
        MasterValue_P v = width == 1 ? k_a0_P(C(0), one) : width == 3 ? k_b0_P(R(0), C(1), C(2), one)
            : width == 6 ? k_c0_P(R(0), R(1), R(2), C(3), C(4), C(5), one)
            : k_d0_P(R(0), R(1), R(2), R(3), R(4), R(5), C(6), C(7), C(8), C(9), one);
        real_P *parts = (real_P *)&v;
        for (int i = 0; i < 2; i++) {
            out[i] = to_double_P(parts[4 + i]);
            out[2 + i] = to_double_P(sub_rr_P(parts[4 + i], to_float_P(out[i])));
        }
        out[4] = to_double_P(parts[6]);
    }
}
#undef R
#undef C
"""


def compiled_kernels(folder, flags=("-O1",)):
    """A function of points and the precision "d" or "q". It returns the order ep^0 in two parts, and the error."""
    loops = _LOOP.replace("_P", "_d") + _LOOP.replace("_P", "_q")
    (folder / "kernels.c").write_text(kernels_in_c(KERNELS.values(), "double", "double-double") + loops)
    command = ["gcc", *flags, "-fno-strict-aliasing", "-shared", "-fPIC", "kernels.c", "-o", "kernels.so", "-lm"]
    subprocess.run(command, cwd=folder, check=True)
    return loaded_kernels(folder)


def loaded_kernels(folder):
    """The same from a folder where they have been compiled."""
    library = ctypes.CDLL(str(folder / "kernels.so"))

    def run(points, precision):
        given, out = numpy.ascontiguousarray(points, complex), numpy.zeros((len(points), 3), complex)
        library[f"run_{precision}"](given.shape[1], len(given), given.ctypes, out.ctypes)
        return out[:, 0], out[:, 1], out[:, 2].real

    return run
