"""Which FORM binary runs, and where the FORM library is."""

from __future__ import annotations

import os
import re
import shlex
import shutil
import subprocess
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from ..errors import FormError

OLDEST = (5, 0)
_ANSWER_SECONDS = 60
_BANNER = re.compile(r"^(T?FORM) (\d+)\.(\d+)\S*.*", re.MULTILINE)


@dataclass(frozen=True)
class Binary:
    """A FORM that starts and is recent enough."""

    command: tuple[str, ...]
    version: str  # as FORM states it, such as "TFORM 5.0.2 (Sep 16 2026, v5.0.2)"

    @property
    def threaded(self) -> bool:
        """Whether it is TFORM, which takes a number of threads."""
        return self.version.startswith("TFORM")


def library_folder() -> Path:
    """The folder of pyform.h: inside the package when installed from a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parent.parent
    installed = package / "form_library"
    return installed if installed.is_dir() else package.parent / "form"


def find_form(choice: str | None = None) -> Binary:
    """The FORM named by `choice`, else by $FORM, else the one of the package form-bin."""
    choice = choice or os.environ.get("FORM", "").strip()
    return _examine(_resolve(choice) if choice else _bundled())


def _bundled() -> tuple[str, ...]:
    try:
        from form_bin import form_command
    except ImportError:
        raise FormError("FORM is missing: install the package form-bin, or name a binary in $FORM") from None
    # The other words name shared folders for temporary files; a session has its own.
    return (form_command[0],)


def _resolve(choice: str) -> tuple[str, ...]:
    """A choice is a path, which may hold spaces, or a command line such as `tform -w4`."""
    try:
        program, *arguments = [choice] if os.path.exists(choice) else shlex.split(choice)
    except ValueError:
        program, arguments = choice, []
    path = shutil.which(os.path.expanduser(program))
    if path is None:
        raise FormError(f"the FORM binary {choice!r} is missing or not executable (it was named by --form or $FORM)")
    return (os.path.abspath(path), *arguments)


@cache
def _examine(command: tuple[str, ...]) -> Binary:
    """Asks the binary for its version, and refuses what is not FORM or is too old."""
    try:
        answer = subprocess.run(
            [*command, "-v"], stdin=subprocess.DEVNULL, capture_output=True, timeout=_ANSWER_SECONDS, check=False
        )
    except OSError as error:
        raise FormError(f"the FORM binary {command[0]!r} cannot be started: {error.strerror}") from None
    except subprocess.TimeoutExpired:
        raise FormError(f"{command[0]!r} is not FORM: it does not answer to -v") from None
    banner = _BANNER.search(answer.stdout.decode(errors="replace"))
    if banner is None:
        complaint = answer.stderr.decode(errors="replace").strip().partition("\n")[0]
        raise FormError(f"{command[0]!r} is not a working FORM: -v shows no version. {complaint}".strip())
    version = banner[0].strip()
    if (int(banner[2]), int(banner[3])) < OLDEST:
        raise FormError(
            f"{command[0]!r} is {version}, but FORM {OLDEST[0]}.{OLDEST[1]} or later is needed: older ones can give "
            "wrong results with no error. Without --form and $FORM, the FORM that came with this package is used"
        )
    return Binary(command, version)
