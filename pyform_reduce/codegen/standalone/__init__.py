"""C and Fortran files that need no library: the kernels of the masters, a result's instructions, and an interpreter.

The instructions are those of `codegen/runtime/`, and so is the estimate of the error. The C file holds that runtime
itself, and gives its numbers. The Fortran file has an interpreter of its own, in `templates/interpreter.f90.jinja`.
"""
