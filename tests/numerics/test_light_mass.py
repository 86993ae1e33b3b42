"""A light mass lengthens the flow of its own integrals only. The work is counted, not timed."""

from pyform_reduce import Job, evaluate
from pyform_reduce.numerics.integrals.flow import Flow


def test_amplitudes_together_take_no_more_terms_than_apart(monkeypatch):
    terms, step = [], Flow.step

    def counted(flow):
        terms.append(len(flow.sectors) * flow.term_count(flow.level))
        return step(flow)

    monkeypatch.setattr(Flow, "step", counted)
    amplitudes = {f"heavy{n}": f"C0(3,5,70,{n},11,13)" for n in range(1, 9)}
    amplitudes["light"] = "C0(10^-12,10^-12,70,10^-12,0,10^-12)"
    apart = {name: evaluate(Job({name: text}))[name] for name, text in amplitudes.items()}
    terms_apart = sum(terms)
    terms.clear()
    assert evaluate(Job(amplitudes)) == apart
    assert sum(terms) < 1.5 * terms_apart
