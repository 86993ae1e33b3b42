"""The errors and warnings that a caller can meet."""


class Error(Exception):
    """Base of all errors of pyform-reduce. The command exits with status 1 unless a subclass says otherwise."""


class InputError(Error):
    """A job, amplitude, point, option or stored result cannot be used. The command exits with status 2."""


class FormError(Error):
    """FORM is missing, was killed, ran out of time or stopped with an error."""


class SingularPointError(Error):
    """A denominator or an integral is singular at the given point."""


class SchemeWarning(UserWarning):
    """A result depends on how gamma5 or the epsilon tensor is continued to d dimensions."""


class InputWarning(UserWarning):
    """Input was read in one of several possible ways, or a part of it has no effect."""
