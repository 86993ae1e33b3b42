"""The Cayley matrix, against matrices written out from LoopTools' order of arguments."""

from pyform_reduce.core.cayley import cayley_of_arguments, masses_and_distances


def test_a_tadpole_has_twice_its_squared_mass():
    assert cayley_of_arguments(1, [7], 0) == [[14]]


def test_a_triangle():
    # C0(p1^2, p2^2, (p1+p2)^2, m1^2, m2^2, m3^2)
    assert cayley_of_arguments(3, [1, 2, 3, 10, 200, 3000], 0) == [
        [20, 209, 3007],
        [209, 400, 3198],
        [3007, 3198, 6000],
    ]


def test_the_invariants_of_a_box_lie_between_opposite_lines():
    # D0(p1^2, p2^2, p3^2, p4^2, (p1+p2)^2, (p2+p3)^2, m1^2, m2^2, m3^2, m4^2)
    masses, distances = masses_and_distances(4, [1, 2, 3, 4, 12, 23, 5, 6, 7, 8], 0)
    assert masses == (5, 6, 7, 8)
    assert distances == ((0, 1, 12, 4), (1, 0, 2, 23), (12, 2, 0, 3), (4, 23, 3, 0))
