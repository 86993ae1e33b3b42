"""Pieces written by hand, and the results that they must give."""

import pickle

from pyform_reduce.algebra.graph import PRIME
from pyform_reduce.batch import assembly
from pyform_reduce.batch.assembly import Assembly
from pyform_reduce.core.model import Header, Master
from pyform_reduce.core.piece import Piece
from pyform_reduce.support import spool

A, B, C = (Master("A0", (mass,)) for mass in "abc")
FIRST = Piece((A, B), ((10, "s*@0"), (11, "#0+@1")), (("1", 12, "2*#1"), ("p(mu)", 10, "#0")), frozenset("s"))
# Its third definition equals the second of FIRST, by way of one that FIRST does not have.
SECOND = Piece((B, C, A), ((20, "@0/s"), (21, "t*@1"), (11, "s*(@2+#0)")), (("1", 22, "#2-#1"),), frozenset("t"))
MINUS_FIRST = Piece((B, A), (), (("1", PRIME - 12, "-2*s*@1-2*@0"), ("p(mu)", PRIME - 10, "-s*@1")), frozenset())


def joined(*pieces, names=(), summed=False):
    joint = Assembly(names, summed)
    for number, piece in enumerate(pieces):
        joint.add(f"a{number}", piece)
    layers = joint.layers(Header())
    return dict(layers.masters), list(layers.definitions), dict(layers.amplitudes)


def test_masters_and_definitions_appear_once():
    assert joined(FIRST, SECOND) == (
        {"M1": A, "M2": B, "M3": C},
        [("x1", "s*M1"), ("x2", "x1+M2"), ("x3", "t*M3")],
        {"a0": {"1": "2*x2", "p(mu)": "x1"}, "a1": {"1": "x2-x3"}},
    )


def test_references_with_several_digits():
    chain = tuple((n + 1, f"#{n - 1}+{n}" if n else "@0") for n in range(12))
    _, definitions, amplitudes = joined(Piece((A,), chain, (("1", 99, "#11*#1"),), frozenset()))
    assert definitions[-1] == ("x12", "x11+11") and amplitudes == {"a0": {"1": "x12*x2"}}


def test_labels_avoid_the_users_names():
    masters, definitions, _ = joined(FIRST, names={"x1", "xx70", "M2", "x", "MM"})
    assert list(masters) == ["MM1", "MM2"] and definitions[0] == ("xxx1", "s*MM1")


def test_a_sum_counts_equal_terms():
    _, definitions, amplitudes = joined(FIRST, SECOND, FIRST, summed=True)
    assert definitions == [("x1", "s*M1"), ("x2", "x1+M2"), ("x3", "2*x2"), ("x4", "t*M3"), ("x5", "x2-x4")]
    assert amplitudes == {"sum": {"1": "2*x3+x5", "p(mu)": "2*x1"}}


def test_what_cancels_in_a_sum_is_dropped():
    assert joined(FIRST, MINUS_FIRST, summed=True) == ({}, [], {"sum": {}})
    other = Piece((C,), ((30, "u*@0"),), (("k(mu)", 31, "3*#0"),), frozenset())
    assert joined(FIRST, other, MINUS_FIRST, summed=True) == (
        {"M3": C},
        [("x4", "u*M3"), ("x5", "3*x4")],
        {"sum": {"k(mu)": "x5"}},
    )


def test_forgotten_definitions_are_repeated(monkeypatch):
    monkeypatch.setattr(assembly, "_REMEMBERED", 0)
    other = Piece((C,), ((30, "u*@0"),), (("1", 30, "#0"),), frozenset())
    _, definitions, amplitudes = joined(FIRST, other, FIRST)
    assert definitions[3:] == [("x4", "s*M1"), ("x5", "x4+M2")] and amplitudes["a2"]["1"] == "2*x5"


def test_a_spool_moves_to_disk_unnoticed(monkeypatch):
    monkeypatch.setattr(spool, "_MEMORY_BYTES", 100)
    numbers = spool.Spool()
    for start in range(0, 1000, 10):
        numbers.extend(list(range(start, start + 10)))
    assert list(zip(numbers, numbers, strict=True)) == [(n, n) for n in range(1000)]
    assert pickle.loads(pickle.dumps(numbers)) == list(range(1000))
