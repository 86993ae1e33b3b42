"""Reduced amplitudes on disk, one file each, named by all that determines them."""

from __future__ import annotations

import errno
import hashlib
import os
import time
import zlib
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from ..errors import Error, InputError
from ..formlink.binary import library_folder
from ..support.atomic import DRAFT_SUFFIX, draft_for
from ..version import __version__

_ABANDONED_SECONDS = 24 * 3600


@cache
def code_version() -> str:
    """The package's version, and a digest of all its files and of the FORM library, wherever they are installed."""
    package, library = Path(__file__).resolve().parent.parent, library_folder()
    digest = hashlib.sha256()
    try:
        for root in (package, library):
            for name, content in _files(str(root), skipped=str(library)):
                digest.update(os.fsencode(name) + b"\0" + hashlib.sha256(content).digest())
    except OSError as error:
        raise Error(
            f"cannot read {error.filename}, a part of pyform-reduce: {error.strerror}. Install it again"
        ) from None
    return f"{__version__}-{digest.hexdigest()[:16]}"


def _files(folder: str, skipped: str) -> Iterator[tuple[str, bytes]]:
    """The relative name and content of each file below a folder, in order, but for hidden and compiled ones."""
    for entry in sorted(os.scandir(folder), key=lambda entry: entry.name):
        if entry.name.startswith(".") or entry.name == "__pycache__" or entry.path == skipped:
            continue
        if entry.is_dir():
            yield from ((f"{entry.name}/{name}", content) for name, content in _files(entry.path, skipped))
        else:
            with open(entry, "rb") as file:
                yield entry.name, file.read()


def default_folder() -> Path:
    """$PYFORM_REDUCE_CACHE, or else our folder among the user's caches."""
    chosen = os.environ.get("PYFORM_REDUCE_CACHE")
    if chosen:
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "pyform-reduce")


class Cache:
    """A folder of entries, each a checksum and compressed data.

    Any number of runs can share one, with no lock: an entry appears whole, and all writers write the same.
    `context` is what determines an entry besides the version of the code and the amplitude's own key.
    """

    def __init__(self, folder: Path, context: str) -> None:
        self._root, self._context = folder, context
        self._folder = folder / code_version()
        self._drafts = self._folder / "drafts"
        try:
            self._drafts.mkdir(parents=True, exist_ok=True)
            if not os.access(self._drafts, os.W_OK):
                raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        except (FileExistsError, FileNotFoundError, NotADirectoryError, PermissionError) as error:
            raise InputError(self._cannot_write(error)) from None
        except OSError as error:
            raise Error(self._cannot_write(error)) from None
        self._remove_abandoned_drafts()

    def get(self, key: str) -> bytes | None:
        """The data of an entry, or None if it is missing or damaged."""
        path = self._path(key)
        try:
            checksum, _, packed = path.read_bytes().partition(b"\n")
        except OSError:
            return None
        return zlib.decompress(packed) if checksum == _checksum(path, packed) else None

    def put(self, key: str, data: bytes) -> None:
        """Keeps an entry. If the cache is deleted meanwhile, the entry is lost and the run goes on."""
        path, packed = self._path(key), zlib.compress(data, 1)
        try:
            for folder in (self._drafts, path.parent):  # the cache may be deleted at any time
                folder.mkdir(parents=True, exist_ok=True)
            with draft_for(path, self._drafts) as draft:
                draft.write_bytes(_checksum(path, packed) + b"\n" + packed)
        except FileNotFoundError:
            pass
        except OSError as error:
            raise Error(self._cannot_write(error)) from None

    def _remove_abandoned_drafts(self) -> None:
        """Those of killed runs. A recent one may belong to a run that is still writing it."""
        for draft in self._drafts.glob(f"*{DRAFT_SUFFIX}"):
            with suppress(OSError):
                if time.time() - draft.stat().st_mtime > _ABANDONED_SECONDS:
                    draft.unlink()

    def _path(self, key: str) -> Path:
        name = hashlib.sha256(f"{self._context}\n{key}".encode(errors="surrogateescape")).hexdigest()
        return self._folder / name[:2] / name

    def _cannot_write(self, error: OSError) -> str:
        return (
            f"cannot write to the cache {self._root}: {error.strerror}. Its entries are intact. "
            "--cache names another folder, and --no-cache does without"
        )


def _checksum(path: Path, packed: bytes) -> bytes:
    """Covers the name too, so that a whole entry in the wrong place is not believed."""
    return hashlib.sha256(path.name.encode() + packed).hexdigest().encode()
