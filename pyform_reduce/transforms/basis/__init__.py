"""A result written on the job's own structures: form factors.

`factors.py` tells the part of a structure that a basis can span from the factors that stay beside a name.
`elimination.py` inverts the basis, `projection.py` applies that to a result, and `point.py` to one at a singular point.
`truncation.py` restores the limit d -> 4 where the basis depends on d.
"""
