"""One amplitude as it was written, or as the tree that a program built."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, field

from .tree import Node

_BLOCK = 2**20


@dataclass(frozen=True)
class Source:
    """An amplitude before it is read. It is small to pickle, and is what a worker is sent."""

    name: str
    text: str = field(repr=False)
    file: str = ""  # for messages
    line: int | None = None  # on which the text starts, in a file of statements
    mathematica: bool | None = None  # whether it is in Mathematica's notation; None where its brackets tell
    is_result: bool = False  # whether it is a result that was printed, and so declares no names
    tree: Node | None = field(default=None, repr=False)  # stands in for the text, which is then empty

    @property
    def key(self) -> str:
        """A digest of all that affects the meaning, apart from the declarations."""
        if self.tree is not None:
            return hashlib.sha256(f"tree {self.tree!r}".encode()).hexdigest()
        digest = hashlib.sha256(str(self.mathematica).encode())
        for start in range(0, len(self.text), _BLOCK):
            digest.update(self.text[start : start + _BLOCK].encode(errors="surrogatepass"))
        return digest.hexdigest()

    @property
    def place(self) -> str:
        """The start of a message about it."""
        return f"{self.file}: amplitude {self.name}" if self.file else f"amplitude {self.name}"
