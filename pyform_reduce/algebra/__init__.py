"""Exact arithmetic that every stage may use. Internal.

- `rational`, `vector`: the small expressions of a job, always multiplied out.
- `graph`, `minors`, `series`: the large expressions of a reduction, never multiplied out. `generic` tells them apart.
- `explicit`, `factored`, `work`: a graph multiplied out after all, within a budget.
- `expression` is the one reader of expression text, and `spelling` the one writer. `parsing` and `printing` apply
  them to the graph.
- `arguments`, `infrared`: facts about one-loop functions that the reduction, the check and the numerics share.
"""
