"""Time a point, the share of points rescued, and claimed against true digits, for `Result.compile`.

Run `python benchmarks/compiled.py [speed] [digits] [--plot FILE]`. Times are CPU time, summed over all threads.
"""

import argparse
import sys
import time
import warnings
from pathlib import Path

import numpy

from pyform_reduce import InputWarning, Job, reduce
from pyform_reduce.api.compiled import table_of

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from nasty_points import FAMILIES, KINDS, draw, evaluated, photons, result_of, true_error

POINTS = 10000
SQUARED_MASSES = (29756, 6460, 8315, 15650, 22500, 3600)
EVALUATED = {"bubble": 20, "triangle": 10, "box": 4, "pentagon": 1, "light by light": 2, "infrared box": 8}  # of a kind
MU2 = 1e4


def scattering(legs, rng):
    """The momenta of a process 2 -> legs - 2 at about 1 TeV, all incoming but the last, which is left out."""
    space = rng.normal(0, 200, (legs - 2, POINTS, 3))
    space[-1] = -space[:-1].sum(axis=0)
    masses = numpy.array([125, 172.5, 50, 30][: legs - 2])[:, None]
    final = numpy.concatenate([numpy.sqrt((space**2).sum(axis=2) + masses**2)[..., None], space], axis=2)
    half = final[..., 0].sum(axis=0) / 2
    beams = [numpy.stack([half, 0 * half, 0 * half, sign * numpy.sqrt(half**2 - 85**2)], axis=1) for sign in (1, -1)]
    return {f"k{i}": momentum for i, momentum in enumerate([*beams, *-final[:-1]], 1)}


def speed_cases():
    rng = numpy.random.default_rng(1)
    for name, legs, rank in (("box", 4, 4), ("pentagon", 5, 5), ("hexagon", 6, 3)):
        lines = "*".join(f"prop(q{''.join(f'+k{j + 1}' for j in range(i))},m{i})" for i in range(legs))
        point = {f"m{i}": mass for i, mass in enumerate(SQUARED_MASSES[:legs])}
        point |= {**scattering(legs, rng), "w": rng.uniform(-2, 2, (POINTS, 4))}
        yield f"{name}, rank {rank}", reduce(Job({"a": f"q.w^{rank}*{lines}"}), limit=True), point
    s, cosine = rng.uniform(400, 1000, (POINTS, 1)) ** 2, rng.uniform(-1, 1, (POINTS, 1))
    helicities = numpy.array(list(numpy.ndindex(2, 2, 2, 2))).T * 2 - 1
    for name, chosen in (("one helicity", helicities[:, :1]), ("16 helicities", helicities)):
        yield f"light by light, {name}", result_of("light by light"), {"m": 172.5, **photons(s, cosine, chosen)}


def timed(action, *arguments, **options):
    start = time.process_time()
    return action(*arguments, **options), time.process_time() - start


def speed():
    result_of("bubble").compile()  # builds the library if the cache lacks it
    print(f"{'':32}{'prepare':>9}{'a point':>11}{'double-double':>15}{'evaluate':>10}{'least digits':>14}")
    for name, result, point in speed_cases():
        function, to_compile = timed(result.compile)
        first = {key: value[:1] if numpy.ndim(value) > 1 else value for key, value in point.items()}
        _, to_assemble = timed(function, first, passes=1)
        found, seconds = timed(function, point, mu2=MU2)
        shares = [(found.passes == number).mean() for number in (2, 3)]
        print(
            f"{name:32}{to_compile + to_assemble:7.2f} s{seconds / POINTS * 1e6:8.0f} us"
            f"{shares[0]:15.2%}{shares[1]:10.2%}{found.digits.min():14}"
        )


def against_evaluate():
    """The claimed and the true digits of each of the two compiled passes."""
    pairs = {"double": [], "double-double": []}
    for family in FAMILIES:
        function = result_of(family).compile()
        for kind in KINDS:
            arrays = draw(family, kind, EVALUATED[family], seed=1)
            passes = [function(arrays, mu2=MU2, passes=1), function(arrays, mu2=MU2, passes=2, digits=15)]
            for index in range(EVALUATED[family]):
                right = evaluated(result_of(family), arrays, index, MU2)
                for found, name in zip(passes, pairs, strict=True):
                    error = numpy.nan_to_num(true_error(found, index, right), nan=1)
                    pairs[name].append((found.digits[index], -numpy.log10(numpy.clip(error, 1e-17, 1))))
    return {name: numpy.array(found).T for name, found in pairs.items()}


def against_double_double():
    """The true error in double precision over the estimated one, and the excess of claimed digits."""
    ratios, excess = [], []
    for family in FAMILIES:
        function = result_of(family).compile()
        for kind in KINDS:
            arrays = draw(family, kind, POINTS // 4, seed=2)
            plain, wide = function(arrays, mu2=MU2, passes=1), function(arrays, mu2=MU2, passes=2, digits=15)
            is_judged = (plain.digits > 0) & (wide.digits >= numpy.minimum(plain.digits + 2, 15))
            mine, right = table_of(plain).values[is_judged], table_of(wide).values[is_judged]
            miss = abs(mine - right).max(axis=-1)
            ratios.append((miss / table_of(plain).errors[is_judged]).max(axis=-1))
            excess.append((miss / abs(right).max(axis=-1)).max(axis=-1) * 10.0 ** plain.digits[is_judged])
    return numpy.concatenate(ratios), numpy.concatenate(excess)


def digits(plot):
    pairs = against_evaluate()
    for name, (claimed, true) in pairs.items():
        print(f"{name} against evaluate: {(claimed > true).sum()} of {len(true)} points claim too much")
    ratios, excess = against_double_double()
    print(f"double against double-double: {(excess > 1).sum()} of {len(excess)} points claim too much")
    print(f"true over estimated error: median {numpy.median(ratios):.3f}, largest {ratios.max():.2f}")
    if plot:
        draw_plot(pairs, ratios, plot)


def draw_plot(pairs, ratios, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.8), layout="constrained")
    left, right = figure.subplots(1, 2)
    left.fill_between([0, 16], [0, 16], color="0.9", label="claims too much")
    for (name, (claimed, true)), shift in zip(pairs.items(), (-0.15, 0.15), strict=True):
        left.plot(claimed + shift, true, ".", markersize=4, alpha=0.6, label=name)
    left.set(xlabel="claimed digits", ylabel="true digits", xlim=(-0.5, 16), ylim=(-0.4, 17.5), xticks=range(0, 16, 3))
    left.set(title=f"{len(true)} points against evaluate", yticks=range(0, 18, 3))
    left.legend(loc="lower right")
    right.axvspan(1, 10, color="0.9")
    right.hist(ratios.clip(1e-4), numpy.logspace(-4, 1, 61), log=True)
    right.set(xscale="log", xlim=(1e-4, 10), xlabel="true error / estimated error", ylabel="points")
    right.set(title=f"{len(ratios):,} points against double-double")
    figure.savefig(path, dpi=100)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["speed", "digits"], metavar="speed|digits")
    parser.add_argument("--plot", type=Path, metavar="FILE")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", InputWarning)  # of rounded components
    if "speed" in arguments.parts:
        speed()
    if "digits" in arguments.parts:
        digits(arguments.plot)


if __name__ == "__main__":
    main()
