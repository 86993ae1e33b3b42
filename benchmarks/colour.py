"""The processor time of all colour factors of n gluons at one loop, FORM's included.

python benchmarks/colour.py GLUONS N
"""

import sys
from collections.abc import Iterator
from itertools import combinations, count, permutations

import psutil

from pyform_reduce import Job
from pyform_reduce.core.options import Options
from pyform_reduce.formlink.session import FormSession
from pyform_reduce.reading.job.state import declarations_of
from pyform_reduce.reduction import drivers
from pyform_reduce.reduction.colour.structures import colour_reduced
from pyform_reduce.reduction.context import Context
from pyform_reduce.reduction.kinematics import Kinematics


def forests(gluons: int) -> set[frozenset[str]]:
    """All ways to join the gluons into two or more trees. A tree is named after its branches: LaXbR joins a and b."""
    found = latest = {frozenset(f"a{number}" for number in range(gluons))}
    for _ in range(gluons - 2):
        latest = {trees - {a, b} | {f"L{a}X{b}R"} for trees in latest for a, b in combinations(sorted(trees), 2)}
        found = found | latest
    return found


def vertices(tree: str) -> list[str]:
    """The f of each vertex of a tree, whose lines have the names of the trees that end in them."""
    if not tree.startswith("L"):
        return []
    middle = next(k for k in count() if tree[k] == "X" and tree[:k].count("L") - tree[:k].count("R") == 1)
    left, right = tree[1:middle], tree[middle + 1 : -1]
    return [f"f_({tree},{left},{right})", *vertices(left), *vertices(right)]


def colour_factors(gluons: int) -> Iterator[str]:
    """Each forest in each order on a loop of gluons or ghosts, and of quarks. Four-gluon vertices add no others."""
    for forest in forests(gluons):
        first, *others = sorted(forest)
        outside = [vertex for tree in forest for vertex in vertices(tree)]
        for order in permutations(others):
            ring = list(enumerate([first, *order]))
            yield "*".join(outside + [f"f_({tree},r{k},r{(k + 1) % len(ring)})" for k, tree in ring])
            yield "*".join(outside + [f"T_({tree},i{k},i{(k + 1) % len(ring)})" for k, tree in ring])


def processor_seconds() -> float:
    process = psutil.Process()
    return sum(sum(each.cpu_times()[:2]) for each in [process, *process.children(recursive=True)])


def main(gluons: int, n: str) -> None:
    factors = list(colour_factors(gluons))
    job = Job({"unused": "prop(q,1)"}, colour=int(n) if n.isdigit() else n)
    with FormSession() as session:
        session.run(drivers.render("colour.frm.j2", products=["1"], adjoint=[], fundamental=[]))  # FORM has started
        context = Context(Kinematics.of(declarations_of(job)), Options(), session)
        start = processor_seconds()
        reduced = colour_reduced(factors, context)
        seconds = processor_seconds() - start
    structures = {structure for terms in reduced.values() for structure, _ in terms}
    print(f"{len(factors)} factors on {len(structures)} structures in {seconds:.2f} s")


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2])
