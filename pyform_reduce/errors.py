"""The errors and warnings that a caller can meet."""


class Error(Exception):
    """Base of all errors of pyform-reduce. The command exits with status 1 unless a subclass says otherwise.

    It is raised itself where the input is not at fault, as for a full disk or a missing optional package.

    Examples
    --------
    >>> from pyform_reduce import Error, Job
    >>> try:
    ...     Job.load("absent.toml")
    ... except Error as error:
    ...     print(type(error).__name__)
    InputError
    """


class InputError(Error):
    """A job, amplitude, point, option or stored result cannot be used. The command exits with status 2.

    The first line of the message has the place and the cause.

    Examples
    --------
    >>> from pyform_reduce import Job, reduce
    >>> reduce(Job({"a": "prop(q,m^2)"}), workers=0)
    Traceback (most recent call last):
    pyform_reduce.errors.InputError: workers must be a positive whole number, not 0
    """


class FormError(Error):
    """FORM is missing, was killed, ran out of time or stopped with an error.

    If that happens within one amplitude, `reduce` goes on with the others and ends with an `IncompleteError`.

    Examples
    --------
    >>> from pyform_reduce import FormError, Job, reduce
    >>> try:
    ...     reduce(Job({"a": "prop(q,m^2)"}), form="./absent")
    ... except FormError as error:
    ...     print("./absent" in str(error))
    True
    """


class SingularPointError(Error):
    """A denominator or an integral is singular at the given point.

    Examples
    --------
    >>> from pyform_reduce import Job, SingularPointError, reduce
    >>> result = reduce(Job({"a": "prop(q,m^2)/s"}))
    >>> try:
    ...     result.substitute({"s": 0})
    ... except SingularPointError as error:
    ...     print(str(error).partition(":")[0])
    the denominator s vanishes at this point
    """


class SchemeWarning(UserWarning):
    """A result depends on how gamma5 or the epsilon tensor is continued to d dimensions.

    Examples
    --------
    Once the scheme is a deliberate choice, the warning can be silenced.

    >>> import warnings
    >>> from pyform_reduce import Job, SchemeWarning, reduce
    >>> job = Job({"a": "e_(q,mu,nu,p)*e_(q,mu,nu,p)*prop(q,m^2)"}, vectors=["p"])
    >>> with warnings.catch_warnings(action="ignore", category=SchemeWarning):
    ...     result = reduce(job)
    """


class InputWarning(UserWarning):
    """Input was read in one of several possible ways, or a part of it has no effect.

    Examples
    --------
    A script that runs unattended can make it an error.

    >>> import warnings
    >>> from pyform_reduce import InputWarning, Job, reduce
    >>> with warnings.catch_warnings(action="error", category=InputWarning):
    ...     reduce(Job({"a": "prop(q,m^2)"}), uv=True, minimal=True)
    Traceback (most recent call last):
    pyform_reduce.errors.InputWarning: minimal has no effect with uv, which gives no masters
    """
