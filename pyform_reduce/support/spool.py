"""A long sequence that moves to a temporary file as it grows."""

from __future__ import annotations

import os
import pickle
import tempfile
import weakref
from collections.abc import Iterator
from typing import Any, Generic, TypeVar

from ..errors import Error

T = TypeVar("T")

_MEMORY_BYTES = 16 << 20


class Spool(Generic[T]):
    """Can be iterated many times, also at once. The file has no name, so nothing can leave it behind."""

    def __init__(self) -> None:
        self._blocks: list[bytes | tuple[int, int]] = []  # a pickle, or its size and offset in the file
        self._in_memory = self._on_disk = 0
        self._descriptor: int | None = None

    def extend(self, items: list[T]) -> None:
        if not items:
            return
        block = pickle.dumps(items)
        if self._in_memory + len(block) <= _MEMORY_BYTES:
            self._in_memory += len(block)
            self._blocks.append(block)
            return
        try:
            if self._descriptor is None:
                with tempfile.TemporaryFile() as file:
                    self._descriptor = os.dup(file.fileno())
                weakref.finalize(self, os.close, self._descriptor)
            with open(self._descriptor, "wb", closefd=False) as stream:
                stream.write(block)
        except OSError as error:
            raise Error(f"cannot write a temporary file: {error.strerror}. $TMPDIR can name another folder") from None
        self._blocks.append((len(block), self._on_disk))
        self._on_disk += len(block)

    def blocks(self, backwards: bool = False) -> Iterator[list[T]]:
        """The lists that were added."""
        for block in reversed(self._blocks) if backwards else self._blocks:
            if isinstance(block, tuple):
                assert self._descriptor is not None
                block = os.pread(self._descriptor, *block)
            yield pickle.loads(block)

    def __iter__(self) -> Iterator[T]:
        for block in self.blocks():
            yield from block

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)
