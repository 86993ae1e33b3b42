"""The time of `pyform-reduce formula` as a whole command, with an empty cache.

A self-energy or a vertex is to take under 2 s, and light-by-light scattering to order 1/m^4 under 20 s.
"""

import argparse
import resource
import statistics
import sys
import tempfile
from pathlib import Path

from measure import JOBS, measure

COMMAND = [sys.executable, "-c", "import sys; from pyform_reduce.cli import main; sys.exit(main())"]
EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
CASES = {  # the arguments, and the target in seconds
    "vacuum polarisation": ([EXAMPLES / "vacuum_polarisation.toml"], 2),
    "electron self-energy, R_xi gauge": ([EXAMPLES / "electron_self_energy.toml"], 2),
    "Higgs self-energy, R_xi gauge": ([EXAMPLES / "higgs_self_energy.m", "--sum"], 2),
    "Delta rho": ([EXAMPLES / "delta_rho.toml", "--sum"], 2),
    "massive QED vertex, poles apart": ([EXAMPLES / "electron_form_factors.toml", "--separate-poles"], 2),
    "H -> gamma gamma, W loop": ([EXAMPLES / "higgs_w_loop.toml", "--sum"], 2),
    "the same through 1/m^4": ([EXAMPLES / "higgs_w_loop.toml", "--sum", "--series", "1/m:4"], 2),
    "light-by-light through 1/m^4": ([EXAMPLES / "light_by_light.toml", "--sum", "--series", "1/m:4"], 20),
}
REFUSED = [JOBS / "pentagon_rank3.toml"]


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(arguments: list[object], *, is_refused: bool = False) -> tuple[float, float]:
    """Wall time and CPU time of one command."""
    command = [*COMMAND, "formula", *arguments, "--no-cache"]
    if is_refused:
        command = ["sh", "-c", '"$@"; test $? = 2', "sh", *command]
    with tempfile.TemporaryDirectory() as folder:
        before = cpu_seconds()
        return measure(command, Path(folder)).seconds, cpu_seconds() - before


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeat", type=int, default=3, help="runs of each case, of which the median counts")
    repeat = parser.parse_args().repeat
    print("| case | wall | CPU | target |\n| --- | --- | --- | --- |")
    rows = [(name, arguments, f"{target} s", False) for name, (arguments, target) in CASES.items()]
    for name, arguments, target, is_refused in [*rows, ("a general pentagon, refused", REFUSED, "", True)]:
        runs = [timed(arguments, is_refused=is_refused) for _ in range(repeat)]
        wall, cpu = map(statistics.median, zip(*runs, strict=True))
        print(f"| {name} | {wall:.1f} s | {cpu:.1f} s | {target} |", flush=True)


if __name__ == "__main__":
    main()
