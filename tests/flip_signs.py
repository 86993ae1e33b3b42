"""Flips each sign in the FORM library in turn, in a copy of the checkout, and reports those that no test notices.

python tests/flip_signs.py [FILE ...]
"""

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SECONDS = 150  # a flipped sign can keep the reduction from ending
EXACT = "tests/reduction/test_exact.py"
PROGRAM = "tests/export/test_program.py::test_plain_form_gives_the_same_result"
OPEN_LINES = [f"{EXACT}::test_open_lines", f"{EXACT}::test_equal_spin_lines_cancel"]
PROJECTORS = [f"{EXACT}::test_open_lines_with_projectors"]
SCHEME_WARNING = [f"{EXACT}::test_dependence_on_the_scheme_warns"]
TRACES = [f"{EXACT}::test_traces", f"{EXACT}::test_three_axial_vertices_in_larins_scheme"]
HATTED = ["tests/reduction/test_hatted.py"]
BMHV_PROCEDURES = (
    "pfPassMatrixBmhv pfPlaceBmhv pfTraceBmhv pfTurnOddGamma5ToEnd pfMirrorBetweenPairs pfPairsInFour "  # noqa: SIM905
    "EpsilonToMatrices pfMassPastHats UseSchouten".split()
)
# The tests that are likeliest to notice come first: those of the sign's procedure, or else those of its file.
FIRST = {
    "recurrences.h": ["tests/paper/test_diagram.py", f"{EXACT}::test_stages"],
    "PentagonToBoxes": ["tests/reduction/test_pentagons.py"],
    "gamma5.h": TRACES,
    "pfMarkReadingPoint": SCHEME_WARNING,
    "UseProjectors": PROJECTORS,
    "pfMassPastGamma5": OPEN_LINES,
    "traces.h": [f"{PROGRAM}[functions-options6]", *OPEN_LINES],
    "spinlines.h": [*OPEN_LINES, *PROJECTORS],
    "CollectRatios": [f"{PROGRAM}[benchmarks/jobs/higgs_two_photons.toml-options0]"],
    "colour.h": ["tests/reduction/test_colour.py"],
    "fourdim.h": [
        "tests/results/test_identities.py::test_the_dirac_equation_reaches_into_an_epsilon",
        "tests/results/test_identities.py::test_random_structures_keep_their_value",
    ],
    "hatted.h": HATTED,
    **dict.fromkeys(BMHV_PROCEDURES, HATTED),
    "whole.h": [f"{PROGRAM}[functions-options6]", f"{PROGRAM}[awkward-options5]"],
}


def signs(text):
    """The positions of + and - outside comments."""
    for line in re.finditer(r"^ [^\n]*", text, re.MULTILINE):
        yield from (line.start() + sign.start() for sign in re.finditer(r"[-+]", line[0]))


def likeliest_tests(name, text, place):
    """For the sign at this place in the text of the file with this name."""
    procedure = re.findall(r"^#procedure (\w+)", text[:place], re.MULTILINE)[-1]
    return FIRST.get(procedure) or FIRST.get(name, [EXACT])


def tests_pass(folder, tests):
    command = [sys.executable, "-m", "pytest", "-x", "-q", "-p", "no:cacheprovider", *tests]
    environment = {**os.environ, "PYTHONPATH": str(folder)}
    with subprocess.Popen(
        command, cwd=folder, env=environment, stdout=subprocess.DEVNULL, start_new_session=True
    ) as run:
        try:
            return run.wait(SECONDS) == 0
        except subprocess.TimeoutExpired:
            os.killpg(run.pid, signal.SIGKILL)
            return False


def main(names):
    count, unnoticed = 0, 0
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary, "checkout")
        shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*"))
        if not tests_pass(folder, [EXACT]):
            sys.exit("the tests fail as they are")
        for path in sorted((folder / "form").glob("*.h")):
            text = path.read_text()
            for place in signs(text) if path.name in names or not names else ():
                flipped = "-" if text[place] == "+" else "+"
                path.write_text(text[:place] + flipped + text[place + 1 :])
                count += 1
                groups = likeliest_tests(path.name, text, place), ["tests/reduction", "tests/paper"]
                if all(tests_pass(folder, tests) for tests in groups):
                    unnoticed += 1
                    print(f"unnoticed: {path.name}, line {text.count(chr(10), 0, place) + 1}", flush=True)
            path.write_text(text)
    print(f"{count - unnoticed} of {count} flipped signs were noticed")
    return bool(unnoticed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
