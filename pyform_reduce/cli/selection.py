"""The option --only."""

from argparse import ArgumentParser, Namespace

from ..errors import InputError


def add_only_argument(parser: ArgumentParser) -> None:
    """Adds --only, which takes names with commas between them and may be repeated."""
    parser.add_argument("--only", action="append", metavar="A,B", help="these amplitudes only")


def only_from(arguments: Namespace) -> list[str] | None:
    """The names given to --only, or None for all amplitudes."""
    if arguments.only is None:
        return None
    words = ",".join(arguments.only).split(",")
    names = [word.strip() for word in words if word.strip()]
    if not names:
        raise InputError("--only names no amplitude")
    return names
