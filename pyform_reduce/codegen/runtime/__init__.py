"""Results at arrays of points, in compiled code that is the same for all results.

1. `algebra` records the way from inputs and masters to the rows, once for a result.
2. `kinematics` records the way from what a caller gives to those inputs and to the masters' arguments, with the help
   of `relations`. `guards` adds tests for the points that the result does not hold at.
3. `assembly` turns both programs into `instructions`. `machine` runs them, and `passes` does so at all `points`.
4. `library` builds what it runs them with: the translated kernels, and the interpreter in `c/`.

The error of a point is estimated by stochastic arithmetic, after J. Vignes, Math. Comput. Simul. 35 (1993) 233:

- Every number is carried in four lanes. Lane 0 is the plain computation. In the other three, the result of each
  operation is multiplied by 1 + 2^-44 r, where r is pseudo-random in (-1, 1). That is 64 times a generous rounding
  error. So are inputs and constants that are not exact doubles. In double-double the noise is 2^-51 of this.
- A master is computed once. The noisy lanes get its value plus 128 r times its error. That error is the kernel's own,
  and for rounded arguments also what `c/masters.h` derives from the minors of its Cayley matrix.
- The error of a series is the largest distance of a noisy lane from lane 0, divided by 64.
- This is linear in the noise unless the noise is as large as a divisor. Such a division gives nan.

The kinematics is always done in double-double, so that products of four-vectors lose nothing.
"""
