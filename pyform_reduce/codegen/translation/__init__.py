"""The kernels of `codegen/kernels/` in C and Fortran, at two precisions.

1. `library` follows the calls from the given functions, and reads each with `statements` and `expressions`.
   What they leave is the typed tree of `tree`. Anything outside the kernels' subset is refused with its line.
2. `c` and `fortran` print that tree. The arithmetic of each precision is in the templates beside them.
"""
