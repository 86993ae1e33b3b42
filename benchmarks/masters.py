"""How long 16 digits of a scalar integral take, against the time of `python -c "import sympy"`.

Run `python benchmarks/masters.py`. Each figure is the best of several runs. A call of `evaluate` on a stored result
keeps nothing from earlier calls.
"""

import json
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from pyform_reduce.api.evaluation import evaluate
from pyform_reduce.api.result import Result

# Above threshold, with all scales distinct. The box is a 2 -> 2 scattering.
GENERIC_BOX = ("D0", "1.1 2.3 3.7 5.3 41.9 -13.7 1.3 2.9 3.1 4.3")
CASES = [
    ("B0", ("B0", "41.9 1.3 3.1"), 16),
    ("C0", ("C0", "1.1 2.3 41.9 1.3 2.9 3.1"), 16),
    ("D0", GENERIC_BOX, 16),
    ("D0, complex masses", ("D0", "1.1 2.3 3.7 5.3 41.9 -13.7 1.3-0.1j 2.9-0.2j 3.1-0.3j 4.3-0.4j"), 16),
    ("D0, massless", ("D0", "0 0 0 0 41.9 -13.7 0 0 0 0"), 16),
    ("E0", ("E0", "1.1 2.3 3.7 5.3 0.7 97.1 -13.7 31.9 29.3 -17.9 1.3 2.9 3.1 4.3 4.7"), 16),
    ("D0", GENERIC_BOX, 50),
    ("D0", GENERIC_BOX, 200),
]


def best(action, runs=5):
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def python(*arguments):
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)


def stored(path, name, arguments):
    """Writes a result that is just this integral of symbols, and returns the point that gives them their values."""
    point = {f"a{k}": value for k, value in enumerate(arguments.split())}
    master = {"name": name, "arguments": list(point)}
    path.write_text(
        json.dumps({"format": 1, "masters": {"M1": master}, "definitions": [], "amplitudes": {name: {"1": "M1"}}})
    )
    return point


def main():
    baseline = best(partial(python, "-c", "import sympy"))
    print(f"{'import sympy':34}{baseline * 1000:8.0f} ms")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "result.json"
        rows = []
        for title, integral, digits in CASES:
            point = stored(path, *integral)
            rows.append((f"{title}, {digits} digits", best(partial(evaluate, Result.load(path), point, digits=digits))))
        at = ",".join(map("=".join, stored(path, *GENERIC_BOX).items()))
        command = "from pyform_reduce.cli import main; raise SystemExit(main())"
        rows.append(
            ("D0, 16 digits, whole command", best(partial(python, "-c", command, "evaluate", path, "--at", at)))
        )
    for title, seconds in rows:
        print(f"{title:34}{seconds * 1000:8.0f} ms{seconds / baseline:8.2f} x")


if __name__ == "__main__":
    main()
