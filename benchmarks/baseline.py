"""The baseline: plain FORM expands and traces a job's numerators, and reduces nothing."""

import re
import tomllib
from pathlib import Path

from measure import Usage, measure

from pyform_reduce.formlink.binary import find_form

_VECTOR = re.compile(r"[a-z]\w*")
_SLASHED_SUM = re.compile(r"g_\((?P<line>\d+),(?P<sum>[^(),]*[-+][^(),]*)\)")
_COMPONENT_OF_SUM = re.compile(r"\((?P<sum>[^()]*)\)(?P<index>\(\w+\))")
_SPINOR = re.compile(r"\b([uv](?:bar)?)_\(")


def form_command(threads: int) -> list[str]:
    """The same binary as ours, with FORM's own buffer sizes."""
    return [*find_form().command, f"-w{threads}", "-q"]


def plain_text(amplitude: str) -> str:
    """FORM has no spinors, and takes a sum of vectors neither in g_ nor before an index, as in (p+k)(mu)."""

    def over_vectors(vectors: str, before: str, after: str) -> str:
        return "(" + _VECTOR.sub(lambda vector: before + vector[0] + after, vectors) + ")"

    text = _SLASHED_SUM.sub(lambda slash: over_vectors(slash["sum"], f"g_({slash['line']},", ")"), amplitude)
    text = _COMPONENT_OF_SUM.sub(lambda component: over_vectors(component["sum"], "", component["index"]), text)
    return _SPINOR.sub(r"\1(", text)


def program(job: dict) -> str:
    """Products of sums, such as (p1+p2)^2, are left out: plain FORM cannot solve for them."""
    vectors, indices = [job.get("loop", "q"), *job["vectors"]], job.get("indices", [])
    amplitudes = {name: plain_text(text) for name, text in job["amplitudes"].items()}
    products = {key: value for key, value in job.get("products", {}).items() if "(" not in key}
    rules = job.get("substitutions", {}) | products
    texts = " ".join([*amplitudes.values(), *rules.values()])
    names = {word for word in re.findall(r"\w+", texts) if word[0].isalpha() and word[-1] != "_"}
    names -= {"d", *vectors, *indices}
    functions = names & set(re.findall(r"(\w+)\(", texts))
    lines = ["Off statistics", "Symbol d", "Dimension d"]
    kinds = {"CFunction": sorted(functions), "Symbol": sorted(names - functions), "Vector": vectors, "Index": indices}
    for kind, declared in kinds.items():
        lines += [f"{kind} {name}" for name in declared]
    lines += [f"Local {name} = {text}" for name, text in amplitudes.items()]
    lines += [f"tracen {line}" for line in job.get("traces", [])]
    lines += [f"id {left} = {right}" for left, right in rules.items()]
    return "".join(f"{line};\n" for line in lines) + ".end\n"


def run(job: Path, folder: Path, threads: int) -> Usage:
    (folder / "baseline.frm").write_text(program(tomllib.loads(job.read_text())))
    return measure([*form_command(threads), "baseline.frm"], folder)
