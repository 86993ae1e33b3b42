"""Results as C, Fortran and NumPy code.

1. `inputs` finds the names that the code is given.
2. `network` reads the layers as a network that is linear in the masters, with `series` in ep as its weights.
3. `sweeps` carries series through that network. Their arithmetic is not done but recorded, in a `program`.
4. `plan` runs these steps, and gives each output its place in an array.
5. `statements` writes the program as assignments, and `languages` puts those into the templates. `libraries` adds the
   calls of LoopTools or COLLIER, and `arrays` runs the NumPy code.
"""
