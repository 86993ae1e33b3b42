"""Many amplitudes, reduced side by side and joined into one result. Internal.

`groups` makes the tasks. `schedule` takes each from the `cache`, gives it to a `reducer` in this process, or has
`dispatch` send it to one of the `workers`, which run `worker_main` here or on a `cluster`. The command forks its first
ones as `spares`. `forms` chooses how coefficients are written, `assembly` joins the amplitudes, and `sums` multiplies
out their sum.
"""
