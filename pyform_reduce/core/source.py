"""One amplitude as it was written."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, field

_BLOCK = 2**20


@dataclass(frozen=True)
class Source:
    name: str
    text: str = field(repr=False)
    file: str = ""  # for messages
    line: int | None = None  # on which the text starts, in a file of statements
    mathematica: bool | None = None  # whether it is in Mathematica's notation; None where its brackets tell
    is_result: bool = False  # whether it is a result that was printed, and so declares no names

    @property
    def key(self) -> str:
        """A digest of all that affects the meaning, apart from the declarations."""
        digest = hashlib.sha256(str(self.mathematica).encode())
        for start in range(0, len(self.text), _BLOCK):
            digest.update(self.text[start : start + _BLOCK].encode(errors="surrogatepass"))
        return digest.hexdigest()

    @property
    def place(self) -> str:
        return f"{self.file}: " * bool(self.file) + f"amplitude {self.name}"
