"""Seeded random jobs with colour, BMHV, a basis or polarisations. Each function gives the keys of a Job."""

LINES = ["prop(q,m^2)", "prop(q+p,0)", "prop(q-k,m^2)", "prop(q+p+r,M)"]
KINEMATICS = {"vectors": ["p", "k", "r", "w"], "products": {"p.p": "m^2", "k.k": "0"}}


def loop(random, most=3):
    lines = LINES[: random.randint(1, most)]
    return "*".join([*lines, *random.sample(lines, random.choice([0, 0, 1]))])


def colour_factor(random, gluons, quark_lines, has_open_matrices=False):
    """A random network with these open indices."""
    slots = [*(f"a{k}" for k in range(gluons)), *2 * [f"c{k}" for k in range(random.randint(0, 4))]]
    random.shuffle(slots)
    factors, chains = [], [[] for _ in range(quark_lines + random.randint(0, 2))]
    while slots:
        head = random.choice(["f_", "f_", "dsym_", "dA_", "T_", "T_", "T_", "T_"])
        count = 2 if head == "dA_" else 3
        if head != "T_" and len(set(slots[:count])) == count:
            factors.append(f"{head}({','.join(slots[:count])})")
            del slots[:count]
        elif has_open_matrices and random.random() < 0.6:
            factors.append(f"T_({slots.pop()})")
        else:
            chains = chains or [[]]
            random.choice(chains).append(slots.pop())
    right_ends = random.sample(range(quark_lines), quark_lines)
    for n, chain in enumerate(chains):
        if n >= quark_lines and len(chain) == 1:  # its trace would be zero
            chain += [f"b{n}", f"e{n}"]
            factors.append(f"{random.choice(['f_', 'dsym_'])}(b{n},e{n},h{n})")
            chain[0], slot = f"x{n}", chain[0]
            factors.append(f"f_(x{n},h{n},{slot})")
        ends = [f"i{n}", *(f"l{n}x{k}" for k in range(len(chain))), f"j{right_ends[n]}" if n < quark_lines else f"i{n}"]
        factors += [f"T_({a},{ends[k]},{ends[k + 1]})" for k, a in enumerate(chain)]
        factors.append(f"dF_({ends[-2]},{ends[-1]})")
    return "*".join(factors) or "1"


def colour_job(random):
    """Two colour factors with the same open indices, over different numerators."""
    has_open_matrices = random.random() < 0.25
    quark_lines = 0 if has_open_matrices else random.choice([0, 0, 1, 1, 2])
    gluons = random.choice([0, 2, 3, 4]) if not quark_lines else random.randint(0, 4 - quark_lines)
    first, second = (colour_factor(random, gluons, quark_lines, has_open_matrices) for _ in range(2))
    text = f"({first}*q(mu)+x*{second}*p(mu))*{loop(random, 2)}"
    return {"amplitudes": {"a": text}, "indices": ["mu"], "colour": random.choice(["N", "N", "N", 2, 3]), **KINEMATICS}


def bmhv_job(random):
    """One or two spin lines, traced or open, with gamma5, spinors, e_, and hatted and barred slots."""
    d_dimensional = random.random() < 0.3

    def part(slot):
        if slot in ("p", "k", "r") and not d_dimensional:
            return slot
        return random.choice([slot, slot, slot, slot, slot, f"hat_({slot})", f"bar_({slot})"])

    def matrix(line, slot):
        """With a mass beside each vector, few traces and integrals vanish."""
        written = f"g_({line},{part(slot)})"
        return f"({written}+m*gi_({line}))" if slot in vectors else written

    lines = range(1, random.choice([1, 1, 2]) + 1)
    traces = [line for line in lines if random.random() < 0.4]
    summed = ["al", "be"][: random.randint(0, 2)]
    vectors = random.choices(["q", "q", "q+p", "q-k", "p", "k", "r"], k=random.randint(2, 4))
    slots = [*summed, *summed, *["mu", "nu"][: random.randint(0, 2)], *vectors]
    random.shuffle(slots)
    factors = []
    for head, count in (("e_", 4), ("d_", 2)):
        if len(slots) >= count and random.random() < 0.25:
            factors.append(f"{head}({','.join(part(slots.pop()) for _ in range(count))})")
    if random.random() < 0.15:
        factors.append("d_(hat_(q),hat_(q))")
    chains = {line: [f"gi_({line})"] for line in lines}
    for slot in slots:
        line = random.choice(lines)
        chains[line].append(matrix(line, slot))
    for head in random.choices(["g5_(#)", "g6_(#)", "g7_(#)", "(v*gi_(#)+g5_(#))"], k=random.randint(0, 3)):
        line = random.choice(lines)
        chains[line].insert(random.randint(0, len(chains[line])), head.replace("#", str(line)))
    for line, chain in chains.items():
        left, right = (None if line in traces else random.choice([None, None, "u", "v"]) for _ in range(2))
        if left:
            factors.append(f"{left}bar_({line},{random.choice(['p,m', 'k,0'])})")
        factors += chain
        if right:
            factors.append(f"{right}_({line},{random.choice(['p,m', 'k,0', '-p,m'])})")
    return {
        "amplitudes": {"a": "*".join([*factors, loop(random)])},
        "indices": ["mu", "nu", *summed],
        "traces": traces,
        "gamma5": "bmhv",
        "d_dimensional": d_dimensional,
        **KINEMATICS,
    }


def hatted_integral_job(random):
    """Hatted and barred q of high rank, over up to five lines, some with dependent momenta."""
    lines = random.sample([*LINES, "prop(q+w,M)", "prop(q+2*p,M)", "prop(q,M)"], random.randint(1, 5))
    once = ["d_(hat_(q),mu)*q(al)", "d_(bar_(q),nu)", "e_(q,p,k,be)", "F(x,la)*d_(hat_(q),la)*q(ta)"]
    once += ["G(x,ro)*d_(ro,bar_(q))"]
    often = ["d_(hat_(q),hat_(q))", "d_(bar_(q),bar_(q))", "d_(hat_(q),r)", "d_(bar_(q),w)", "q.k", "q.q"]
    factors = [*random.sample(once, random.randint(0, 2)), *random.choices(often, k=random.randint(1, 2))]
    d_dimensional = len(lines) < 4 and random.random() < 0.4
    if not d_dimensional:
        factors = [factor.replace("hat_(q),r", "hat_(q),q") for factor in factors]
    return {
        "amplitudes": {"a": "*".join([*factors, *lines])},
        "indices": ["mu", "nu", "al", "be", "la", "ro", "ta"],
        "gamma5": "bmhv",
        "d_dimensional": d_dimensional,
        **KINEMATICS,
    }


def basis_job(random):
    """A vertex between spinors or a tensor of rank two, on a part of a basis."""
    keys = {"vectors": ["p", "k"], "indices": ["mu", "nu", "al"], "products": {"p.p": "m^2", "k.k": "M^2"}}
    if random.random() < 0.3:
        elements = ["d_(mu,nu)-p(mu)*p(nu)/m^2", "p(mu)*p(nu)", "p(mu)*k(nu)+k(mu)*p(nu)", "k(mu)*(k(nu)-3*p(nu))"]
        numerator = random.choice(["q(mu)*q(nu)", "(q(mu)+k(mu))*(2*q(nu)+p(nu))*q.k"])
    else:
        left, right = f"{random.choice('uv')}bar_(1,k,M)", f"{random.choice('uv')}_(1,p,m)"
        vertices = ["g_(1,mu)", "i_*sigma_(1,mu,k-p)/(m+M)", "(k(mu)-p(mu))*gi_(1)"]
        chiralities = random.choice([["gi_", "g5_"], ["g6_", "g7_"]])
        elements = [f"{left}*{vertex}*{head}(1)*{right}" for vertex in vertices for head in chiralities]
        middle = ["g_(1,mu)", "(g_(1,q+p)+m)", "g_(1,q-k)", random.choice(["gi_(1)", "g5_(1)", "g7_(1)"])]
        numerator = "*".join([left, "g_(1,al)", *random.sample(middle, 4), "g_(1,al)", right])
        keys["gamma5"] = random.choice(["anticommuting", "anticommuting", "bmhv"])
    if random.random() < 0.3:
        keys["colour"], numerator = "N", f"{colour_factor(random, 1, 1)}*{numerator}"
    chosen = random.sample(elements, random.randint(1, len(elements)))
    basis = {f"F{n}": element for n, element in enumerate(chosen, 1)}
    return {"amplitudes": {"a": f"{numerator}*{loop(random)}"}, "basis": basis, **keys}


def polarised_job(random):
    """Two polarisation vectors in a trace, an open line or products."""
    slots = ["r", "w", *random.choices(["q", "q+p", "q-k", "k"], k=random.choice([2, 4]))]
    random.shuffle(slots)
    if random.random() < 0.3:
        numerator = "*".join(f"({a}).({b})" for a, b in zip(slots[::2], slots[1::2], strict=True))
    else:
        numerator = f"g_(1,{','.join(slots)})*{random.choice(['gi_', 'g7_'])}(1)"
    conditions = random.choice([{}, {"r.p": "0", "w.k": "0"}, {"r.r": "-1", "r.w": "x"}])
    return {
        "amplitudes": {"a": f"{numerator}*{loop(random)}"},
        "vectors": KINEMATICS["vectors"],
        "products": {**KINEMATICS["products"], **conditions},
        "traces": [1] if "g_" in numerator and random.random() < 0.6 else [],
        "gamma5": random.choice(["anticommuting", "bmhv"]),
        "polarisations": ["r", "w"],
    }


def options(random, keys):
    """A stage, and other options of `reduce` that the job allows."""
    chosen = random.choice([{}, {}, {"coefficients": "layered"}, {"minimal": True}, {"uv": True}, {"pv": True}])
    return {**chosen, "casimirs": True} if keys.get("colour") == "N" and random.random() < 0.4 else chosen
