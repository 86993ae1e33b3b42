"""Hypothesis strategies for jobs: integrals at degenerate kinematics, and Dirac algebra."""

from dataclasses import dataclass
from itertools import combinations_with_replacement

from hypothesis import strategies as st

from pyform_reduce.reading.job.job import Job


@dataclass(frozen=True)
class Integral:
    """Its texts hold `{q}` for the loop momentum."""

    vectors: tuple
    products: dict
    numerator: tuple
    propagators: tuple

    def text(self, q="q", order=None):
        propagators = self.propagators if order is None else [self.propagators[j] for j in order]
        return "*".join([*self.numerator, *propagators]).format(q=f"({q})")

    def job(self, amplitudes, **keys):
        return Job(amplitudes, vectors=[*self.vectors, "e"], indices=["mu", "nu"], products=self.products, **keys)


@st.composite
def integer_products(draw, names):
    """Those of four-vectors with components 0 and +-1, which are often light-like, parallel or zero."""
    vectors = {name: draw(st.tuples(*[st.sampled_from([0, 1, -1])] * 4)) for name in names}
    return {
        f"{a}.{b}": sum(sign * x * y for sign, x, y in zip((1, -1, -1, -1), vectors[a], vectors[b], strict=True))
        for a, b in combinations_with_replacement(names, 2)
    }


@st.composite
def symbolic_products(draw, names):
    """On-shell legs, thresholds and forward limits among the first three vectors. The other products stay free."""
    values = st.sampled_from([None, "0", "0", "a", "s", "-a", "4*a"])
    pairs = [(a, b) for a, b in combinations_with_replacement(names, 2) if a == b or b in names[:3]]
    return {f"{a}.{b}": value for a, b in pairs if (value := draw(values))}


@st.composite
def integrals(draw, lines, rank=3):
    numeric = draw(st.booleans())
    names = tuple(f"k{j}" for j in range(1, draw(st.integers(max(1, lines - 3), max(1, lines - 1))) + 1))
    vector = st.sampled_from(names)
    # Beyond one step per vector, the offsets repeat or are linearly dependent.
    steps = [f"+{name}" for name in names]
    steps += [draw(st.sampled_from(["+0*", "-", "+2*", "+1/2*"])) + draw(vector) for _ in range(lines - 1 - len(names))]
    steps = draw(st.permutations(steps))
    masses = st.sampled_from(["0", "0", "1", "2", "4"] if numeric else ["0", "0", "a", "a", "b"])
    raised = draw(st.lists(st.integers(0, lines - 1), max_size=2))
    propagators = [f"prop({{q}}{''.join(steps[:j])},{draw(masses)})^{1 + raised.count(j)}" for j in range(lines)]
    factors = ["{q}(mu)", "{q}(nu)", "{q}.{q}", "{q}.e", f"{{q}}.{draw(vector)}", f"prop({{q}}+{draw(vector)},a)^-1"]
    numerator = draw(st.lists(st.sampled_from(factors), max_size=rank, unique=True))
    products = draw(integer_products(names) if numeric else symbolic_products(names))
    return Integral(names, products, tuple(numerator), tuple(propagators))


@st.composite
def dirac_jobs(draw):
    """One or two spin lines, traced or open, with gamma5, spinors, an e_ and indices summed between them all."""
    lines = range(1, draw(st.integers(1, 2)) + 1)
    traces = [line for line in lines if draw(st.booleans())]
    summed = ["al", "be", "la"][: draw(st.integers(0, 3))]
    vectors = draw(st.lists(st.sampled_from(["q", "q+p", "q-k", "p", "k", "e", "f"]), min_size=1, max_size=5))
    slots = draw(st.permutations([*summed, *summed, *["mu", "nu"][: draw(st.integers(0, 2))], *vectors]))
    factors = []
    if len(slots) > 4 and draw(st.integers(0, 3)) == 0:
        factors, slots = [f"e_({','.join(slots[:4])})"], slots[4:]
    chains = {line: [f"gi_({line})"] for line in lines}
    for slot in slots:
        line = draw(st.sampled_from(lines))
        massive = slot in vectors and draw(st.booleans())
        chains[line].append(f"(g_({line},{slot})+m*gi_({line}))" if massive else f"g_({line},{slot})")
    for head in draw(st.lists(st.sampled_from(["g5_", "g6_", "g7_"]), max_size=2 - len(factors))):
        line = draw(st.sampled_from(lines))
        chains[line].insert(draw(st.integers(0, len(chains[line]))), f"{head}({line})")
    for line, chain in chains.items():
        ends = st.sampled_from([None] if line in traces else [None, "u", "v"])
        momentum = st.sampled_from(["p,m", "k,0", "-p,m"])
        factors += [f"{end}bar_({line},{draw(momentum)})" for end in [draw(ends)] if end]
        factors += chain
        factors += [f"{end}_({line},{draw(momentum)})" for end in [draw(ends)] if end]
    loop = ["prop(q,m^2)", "prop(q+p,0)", "prop(q-k,m^2)"][: draw(st.integers(1, 3))]
    return {
        "amplitudes": {"a": "*".join([*factors, *loop])},
        "vectors": ["p", "k", "e", "f"],
        "indices": ["mu", "nu", *summed],
        "traces": traces,
        "products": {"p.p": "m^2", "k.k": "0"},
        "gamma5": draw(st.sampled_from(["anticommuting", "larin"])),
    }
