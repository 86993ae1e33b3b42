"""A long sequence that moves to a temporary file as it grows."""

from __future__ import annotations

import os
import pickle
import tempfile
import weakref
from collections.abc import Iterator
from typing import Any, Generic, NamedTuple, TypeVar

from ..errors import Error

T = TypeVar("T")

_MEMORY_BYTES = 16 << 20


class _PlaceInFile(NamedTuple):
    size: int
    offset: int


class Spool(Generic[T]):
    """A sequence that is added to in blocks, and can be iterated many times, also at once.

    Its file has no name, so nothing can leave it behind.
    """

    def __init__(self) -> None:
        self._blocks: list[bytes | _PlaceInFile] = []  # each is a pickled list
        self._bytes_in_memory = self._bytes_on_disk = 0
        self._descriptor: int | None = None

    def extend(self, items: list[T]) -> None:
        """Adds the items as one block."""
        if not items:
            return
        block = pickle.dumps(items)
        if self._bytes_in_memory + len(block) <= _MEMORY_BYTES:
            self._bytes_in_memory += len(block)
            self._blocks.append(block)
        else:
            self._blocks.append(self._write(block))

    def _write(self, block: bytes) -> _PlaceInFile:
        try:
            if self._descriptor is None:
                with tempfile.TemporaryFile() as file:
                    self._descriptor = os.dup(file.fileno())
                weakref.finalize(self, os.close, self._descriptor)
            with open(self._descriptor, "wb", closefd=False) as stream:
                stream.write(block)
        except OSError as error:
            raise Error(f"cannot write a temporary file: {error.strerror}. $TMPDIR can name another folder") from None
        place = _PlaceInFile(len(block), self._bytes_on_disk)
        self._bytes_on_disk += len(block)
        return place

    def blocks(self, backwards: bool = False) -> Iterator[list[T]]:
        """The lists that were added."""
        for block in reversed(self._blocks) if backwards else self._blocks:
            if isinstance(block, _PlaceInFile):
                assert self._descriptor is not None
                block = os.pread(self._descriptor, block.size, block.offset)
            yield pickle.loads(block)

    def __iter__(self) -> Iterator[T]:
        for block in self.blocks():
            yield from block

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickles as a plain list, since the file cannot go along."""
        return list, (list(self),)
