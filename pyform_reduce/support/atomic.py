"""Files that appear whole or not at all."""

from __future__ import annotations

import errno
import mmap
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from ..errors import Error, InputError

DRAFT_SUFFIX = ".part"

# The path of the latest draft, in memory that a fork shares, so that `cli/supervisor.py` can clear up after a kill.
_latest_draft = mmap.mmap(-1, 8192)


def remove_latest_draft() -> None:
    """Removes the draft that this process or a fork of it began last. Its writer must have ended."""
    path = _latest_draft[:].partition(b"\0")[0]
    if path.endswith(DRAFT_SUFFIX.encode()):
        with suppress(OSError):
            os.unlink(path)


@contextmanager
def draft_for(path: Path, folder: Path) -> Iterator[Path]:
    """A fresh name in `folder`. The file written there replaces `path` if the block ends well, else it is removed."""
    draft = folder / f".pyform-reduce-{os.urandom(8).hex()}{DRAFT_SUFFIX}"
    _latest_draft[:] = os.fsencode(draft).ljust(len(_latest_draft), b"\0")[: len(_latest_draft)]
    try:
        yield draft
        os.replace(draft, path)
    except BaseException:
        with suppress(OSError):
            draft.unlink()
        raise


def check_writable(path: Path) -> None:
    """Refuses a file that cannot be written, so that no long run is spent on it."""
    folder = os.path.dirname(os.path.realpath(path))
    if os.path.isdir(path):
        raise InputError(f"cannot write {path}: it is a folder")
    is_device = _is_device(path)
    if not is_device and not os.path.isdir(folder):
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    is_file_protected = os.path.exists(path) and not os.access(path, os.W_OK)
    is_folder_protected = not is_device and not os.access(folder, os.W_OK)
    if is_file_protected or is_folder_protected:
        raise InputError(f"cannot write {path}: {os.strerror(errno.EACCES)}")


@contextmanager
def open_replacement(path: Path) -> Iterator[TextIO]:
    """A text stream whose content replaces the file once it is complete. Devices and pipes are written directly."""
    check_writable(path)
    try:
        if _is_device(path):
            with path.open("a", encoding="utf-8") as stream:
                yield stream
            return
        target = Path(os.path.realpath(path))
        with draft_for(target, target.parent) as draft, draft.open("x", encoding="utf-8") as stream:
            with suppress(OSError):
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
    except BrokenPipeError:
        raise
    except OSError as error:
        raise Error(f"cannot write {path}: {error.strerror or error}") from None


def _is_device(path: Path) -> bool:
    """Whether it is no regular file. /dev/stdout counts even where it leads to one, which the shell has open."""
    is_open_stream = str(path) in ("/dev/stdout", "/dev/stderr") or str(path.parent) == "/dev/fd"
    return is_open_stream or (os.path.exists(path) and not os.path.isfile(path))
