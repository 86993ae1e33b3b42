"""The CPU time and memory of single large terms, for the table of docs/performance.md."""

import subprocess
import sys
import time
from contextlib import suppress

import psutil

MOST_SECONDS = 40
COMMAND = [sys.executable, "-c", "import sys; from pyform_reduce.cli import main; sys.exit(main())", "reduce"]
OPTIONS = ["--no-cache", "--workers", "1", "--coefficients", "layered", "--format", "json"]


def legs(count: int) -> str:
    return "*".join(["prop(q,m0)", *(f"prop(q+p{n},m{n})" for n in range(1, count))])


def indexed(rank: int) -> str:
    return "*".join(f"q(i{n})" for n in range(rank))


def trace(matrices: int, different: int) -> list[str]:
    product = "*".join(f"g_(1,p{n % different})" for n in range(matrices))
    return [f"{product}*prop(q,m)", "--trace", "1", "--vectors", ",".join(f"p{n}" for n in range(different))]


CASES = {
    **{f"{count} legs": [legs(count)] for count in (10, 12, 13, 14)},
    "16 legs, collinear": ["*".join(f"prop(q+{n}*p,m{n})" for n in range(16))],
    **{f"{count} legs, q.e^{rank}": [f"q.e^{rank}*{legs(count)}"] for count, rank in ((12, 4), (6, 32))},
    **{f"{n} legs, {rank} indices": [f"{indexed(rank)}*{legs(n)}"] for n, rank in ((6, 6), (4, 8), (2, 10), (2, 12))},
    **{
        f"trace of {n}, {different} different": trace(n, different)
        for n, different in ((12, 12), (14, 14), (16, 16), (24, 6))
    },
}


def cost(arguments: list[str]) -> str:
    """Sampled over all processes, because FORM is killed and so leaves no account of its time."""
    run = psutil.Popen([*COMMAND, *OPTIONS, "-e", *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    seconds: dict[int, float] = {}
    memory = 0
    while run.poll() is None:
        with suppress(psutil.Error):
            family = [run, *run.children(recursive=True)]
            seconds |= {process.pid: sum(process.cpu_times()[:2]) for process in family}
            memory = max(memory, sum(process.memory_info().rss for process in family))
        if sum(seconds.values()) > MOST_SECONDS:
            run.terminate()
        time.sleep(0.2)
    return f"{sum(seconds.values()):.1f} s, {memory >> 20} MB, exit status {run.returncode}"


if __name__ == "__main__":
    for name in sys.argv[1:] or CASES:
        print(f"{name}: {cost(CASES[name])}", flush=True)
