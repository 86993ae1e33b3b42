"""Measures speed, size and memory against the targets. Every run has a cold cache.

python benchmarks/run.py                  every row but the long ones
python benchmarks/run.py --all            every row
python benchmarks/run.py workers masters  these rows
"""

import argparse
import compileall
import importlib
import json
import re
import statistics
import sys
import tempfile
import tomllib
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from pathlib import Path

import baseline
import direct
import generated_jobs
from measure import JOBS, Usage, measure
from point import Point

import pyform_reduce

WORKERS = 2
MB = 1e6
_WHOLE = ("--sum", "--limit")
_COMMAND = [sys.executable, "-c", "import sys; from pyform_reduce.cli import main; sys.exit(main())"]


class Bench:
    """Each method below `report` is a row, or several."""

    def __init__(self, folder: Path, repeats: int) -> None:
        self.folder, self.repeats, self.output, self.missed = folder, repeats, folder / "result.json", 0

    def ours(self, job: Path, *options: str, workers: int = WORKERS) -> Usage:
        with tempfile.TemporaryDirectory(dir=self.folder) as cache:
            common = ["--workers", workers, "--cache", cache, "--format", "json", "--output", self.output]
            return measure([*_COMMAND, "reduce", job, *options, *common], self.folder)

    def medians(self, *runs: Callable[[], Usage]) -> list[Usage]:
        """The runs take turns, so that a slow moment of the machine hits them alike."""
        rounds = [[run() for run in runs] for _ in range(self.repeats)]
        return [statistics.median_low(usages) for usages in zip(*rounds, strict=True)]

    def report(self, what: str, figure: str, target: str, met: bool, usage: Usage, note: str = "") -> None:
        self.missed += not met
        memory = f"{usage.memory / MB:.0f} MB" if usage.seconds > 1 else "-"  # too few samples below that
        cells = what, figure, target, "met" if met else "MISSED", f"{usage.seconds:.2f} s", memory, note
        print(f"| {' | '.join(cells)} |", flush=True)

    def ratio(self, what: str, ours: Usage, other: Usage, name: str, limit: float) -> None:
        ratio, note = ours.seconds / other.seconds, f"{name} {other.seconds:.2f} s, output {self.megabytes():.2f} MB"
        self.report(what, f"{ratio:.2f} x {name}", f"{limit:g} x", ratio <= limit, ours, note)

    def megabytes(self) -> float:
        return self.output.stat().st_size / MB

    def result(self) -> dict:
        return json.loads(self.output.read_text())

    def against_baseline(self, name: str, limit: float, every: int = 1) -> None:
        text = (JOBS / f"{name}.toml").read_text()
        sample = list(tomllib.loads(text)["amplitudes"].items())[::every]
        job = self.folder / "sample.toml"
        job.write_text("".join([*text.partition("[amplitudes]\n")[:2], *(f'{n} = "{a}"\n' for n, a in sample)]))
        plain, ours = self.medians(lambda: baseline.run(job, self.folder, WORKERS), lambda: self.ours(job))
        self.ratio(f"{name}, {len(sample)} amplitudes", ours, plain, "baseline", limit)

    def process(self, name: str, limit: float, most_megabytes: float | None = None) -> None:
        job = JOBS / "processes" / f"{name}.toml"
        plain, ours = self.medians(partial(baseline.run, job, self.folder, WORKERS), partial(self.ours, job, *_WHOLE))
        self.ratio(f"{name} --sum --limit", ours, plain, "baseline", limit)
        if most_megabytes is not None:
            size = self.megabytes()
            self.report(
                f"{name} --sum --limit",
                f"{size:.2f} MB of JSON",
                f"{most_megabytes:g} MB",
                size <= most_megabytes,
                ours,
            )

    def large_process(self, job: Path, what: str) -> None:
        """These have no baseline, and are held only to the memory of a laptop."""
        usage = self.ours(job, *_WHOLE)
        figure, note = f"{usage.memory / MB:.0f} MB of memory", f"output {self.megabytes():.1f} MB"
        self.report(f"{what} --sum --limit", figure, "4000 MB", usage.memory <= 4000 * MB, usage, note)

    def five_gluons(self) -> None:
        """As `generate` writes it, and then with the products of the polarisations left in the coefficients."""
        job, text = self.folder / "gg_ggg.toml", pyform_reduce.Process("g g > g g g", exclude=["t"]).to_toml()
        job.write_text(text)
        self.large_process(job, "g g > g g g")
        job.write_text(re.sub(r"(?m)^polarisations = .*$", "", text))
        self.large_process(job, "g g > g g g without `polarisations`")

    def size(self, name: str, limit: float) -> None:
        usage = self.ours(JOBS / f"{name}.toml")
        self.report(name, f"{self.megabytes():.2f} MB of JSON", f"{limit:g} MB", self.megabytes() <= limit, usage)

    def start_up(self) -> None:
        sympy = partial(measure, [sys.executable, "-c", "import sympy"], self.folder)
        other, ours = self.medians(sympy, partial(self.ours, JOBS / "higgs_two_photons.toml"))
        self.ratio("higgs_two_photons", ours, other, "import sympy", 3)

    def against_direct(self) -> None:
        reduction = partial(self.ours, direct.JOB, "--sum", "--limit", "--coefficients", "explicit")
        other, ours = self.medians(partial(direct.run, self.folder, WORKERS), reduction)
        if not direct.agrees(self.folder, self.result()):
            raise RuntimeError("the direct workflow and pyform-reduce give different results")
        self.ratio("four_photons --sum --limit", ours, other, "direct FORM", 0.5)

    def workers(self, every: int) -> None:
        job, outputs = JOBS / "six_photons.toml", set()
        names = list(tomllib.loads(job.read_text())["amplitudes"])[::every]

        def run(workers: int) -> Usage:
            usage = self.ours(job, "--only", ",".join(names), workers=workers)
            outputs.add(self.output.read_bytes())
            return usage

        one, two = self.medians(partial(run, 1), partial(run, 2))
        if len(outputs) > 1:
            raise RuntimeError("the output depends on the number of workers")
        gain, what = one.seconds / two.seconds, f"two workers, {len(names)} of six_photons"
        self.report(what, f"{gain:.2f} x as fast", "1.7 x", gain >= 1.7, two, f"one worker {one.seconds:.2f} s")

    def amplitudes(self) -> None:
        jobs = [generated_jobs.many_amplitudes(self.folder, count) for count in (200, 2000)]
        few, many = self.medians(*(partial(self.ours, job) for job in jobs))
        ratio, note = many.seconds / few.seconds, f"200 take {few.seconds:.2f} s and {few.memory / MB:.0f} MB"
        self.report("2,000 amplitudes", f"{ratio:.1f} x the time of 200", "11 x", ratio <= 11, many, note)

    def large_amplitude(self) -> None:
        large, collected = generated_jobs.large_amplitude(self.folder, 100_000_000)
        point = Point(a=Fraction(1), b=Fraction(1), c=Fraction(1))
        self.ours(collected)
        expected, usage = point.total(self.result()), self.ours(large)
        right, note = 0 != expected == point.total(self.result()), f"output {self.megabytes():.1f} MB"
        self.report("one amplitude of 100 MB", "right" if right else "wrong", "right", right, usage, note)

    def all_six_photons(self) -> None:
        usage = self.ours(JOBS / "six_photons.toml")
        figure, note = f"{usage.memory / MB:.0f} MB of memory", f"output {self.megabytes():.0f} MB (aim: 200 MB)"
        self.report("six_photons, 120 amplitudes", figure, "2000 MB", usage.memory <= 2000 * MB, usage, note)


ROWS: dict[str, Callable[[Bench], None]] = {
    "higgs_four_photons": lambda bench: bench.against_baseline("higgs_four_photons", 1),
    "six_photons": lambda bench: bench.against_baseline("six_photons", 0.1, every=30),
    "gg_gg": lambda bench: bench.process("gg_gg", 1),
    "ud_Wgg": lambda bench: bench.process("ud_Wgg", 5),
    "gg_ttg": lambda bench: bench.process("gg_ttg", 1, most_megabytes=4),
    "ee_ZHH": lambda bench: bench.large_process(JOBS / "processes" / "ee_ZHH.toml", "ee_ZHH"),
    "hexagon_rank6": lambda bench: bench.size("hexagon_rank6", 15),
    "pentagon_rank5": lambda bench: bench.size("pentagon_rank5", 1),
    "hexagon_rank3": lambda bench: bench.size("hexagon_rank3", 1),
    "higgs_two_photons": Bench.start_up,
    "four_photons": Bench.against_direct,
    "workers": lambda bench: bench.workers(every=5),
    "amplitudes": Bench.amplitudes,
    "large_amplitude": Bench.large_amplitude,
    "all_six_photons": Bench.all_six_photons,
    "all_workers": lambda bench: bench.workers(every=1),
    "gg_ggg": Bench.five_gluons,
}
LONG = ("large_amplitude", "all_six_photons", "all_workers", "gg_ggg")
SCRIPTS = ("masters", "generated_code")  # they print tables of their own


def main() -> int:
    known = [*ROWS, *SCRIPTS]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=", ".join(known))
    parser.add_argument("--all", action="store_true", help=f"also {', '.join(LONG)}")
    parser.add_argument("--repeats", type=int, default=3, help="a ratio compares the medians of so many runs")
    arguments = parser.parse_args()
    if unknown := [row for row in arguments.rows if row not in known]:
        parser.error(f"no row is named {unknown[0]}: choose from {', '.join(known)}")
    if arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    chosen = arguments.rows or [row for row in known if arguments.all or row not in LONG]
    compileall.compile_dir(pyform_reduce.__path__[0], quiet=2)  # as pip does when it installs
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), arguments.repeats)
        if rows := [ROWS[row] for row in chosen if row in ROWS]:
            print("| job | measured | must reach | | time | peak memory | |\n" + "| --- " * 7 + "|")
        for row in rows:
            row(bench)
    for script in (row for row in chosen if row in SCRIPTS):
        print(flush=True)
        importlib.import_module(script).main()
    return int(bench.missed > 0)


if __name__ == "__main__":
    sys.exit(main())
