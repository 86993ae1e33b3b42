"""The one place where bytes become text: UTF-8, or UTF-16 or UTF-32 as Windows saves them, with any line ends."""

from __future__ import annotations

import codecs
import glob
import io
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import nullcontext

from ..algebra.rational import variable_order
from ..errors import InputError
from . import limits
from .fault import reporting_faults

STANDARD_INPUT = "-"
MATHEMATICA_SUFFIXES = (".m", ".wl", ".wls")
FORM_SUFFIXES = (".frm", ".h")
AMPLITUDE_SUFFIXES = (*FORM_SUFFIXES, *MATHEMATICA_SUFFIXES, ".txt")
_BLOCK = 2**20
_STRAY = re.compile("[\udc80-\udcff]")  # what the decoder makes of a byte that is not UTF-8
_COMMENT_MARK = re.compile(r"^\*|#|\(\*")  # FORM's, TOML's and Mathematica's
_JOB_OR_JSON = re.compile(
    r"""\A\s*+\{\s*+"|^[ \t]*+(?:\[amplitudes\]|amplitudes\.|(?:files|amplitudes) *= *[\["'{])""", re.M
)
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def holds_amplitudes(path: str) -> bool:
    """Whether a file is one of amplitudes. A `.txt` file may also hold a job or a stored result."""
    if not path.lower().endswith(".txt"):
        return path.lower().endswith(AMPLITUDE_SUFFIXES)
    return not _JOB_OR_JSON.search(next(text_blocks(path)))


def read_text(path: str | os.PathLike[str], limit: int | None = None) -> str:
    """A whole file, or standard input for `-`. `limit` is the most characters that it may hold."""
    blocks, size = [], 0
    for block in text_blocks(path):
        blocks.append(block)
        size += len(block)
        if limit:
            with reporting_faults(display_name(path)):
                limits.require(size, limit, "characters in the file")
    return "".join(blocks)


def text_blocks(path: str | os.PathLike[str]) -> Iterator[str]:
    """The text in blocks of about a megabyte, with `\\n` as the only line end."""
    line = 1
    try:
        with nullcontext(sys.stdin.buffer) if path == STANDARD_INPUT else open(path, "rb") as stream:
            data = stream.read(_BLOCK)
            decoder = io.IncrementalNewlineDecoder(_decoder(data), translate=True)
            while True:
                block = decoder.decode(data, final=not data)
                if "\0" in block:
                    raise InputError(f"{display_name(path)}: this is not a text file")
                yield block if block.isascii() else _without_stray_bytes(block, display_name(path), line)
                if not data:
                    return
                line += block.count("\n")
                data = stream.read(_BLOCK)
    except UnicodeDecodeError as error:
        raise InputError(
            f"{display_name(path)}: this is damaged {error.encoding.upper()} text; save it as UTF-8"
        ) from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {display_name(path)}: {getattr(error, 'strerror', None) or error}") from None


def matching_files(patterns: Iterable[str], prefix: str) -> list[str]:
    """The files of each pattern in natural order (d2 before d10), each once. `prefix` starts a message."""
    paths: dict[str, None] = {}
    for pattern in patterns:
        matches = [pattern] if os.path.isfile(pattern) else filter(os.path.isfile, glob.glob(pattern, recursive=True))
        found = sorted(map(os.path.normpath, matches), key=variable_order)
        if not found:
            raise InputError(f"{prefix}files: no file matches {pattern}")
        paths |= dict.fromkeys(found)
    return list(paths)


def display_name(path: str | os.PathLike[str]) -> str:
    """What a message calls this file."""
    return "standard input" if path == STANDARD_INPUT else os.fspath(path)


def _without_stray_bytes(block: str, file: str, line: int) -> str:
    """A comment may be in any code page. Elsewhere a byte that is not UTF-8 could stand for several letters."""
    if not _STRAY.search(block):
        return block
    for number, text in enumerate(block.split("\n"), line):
        stray = _STRAY.search(text)
        if stray and not _COMMENT_MARK.search(text[: stray.start()]):
            byte = ord(stray[0]) & 0xFF
            raise InputError(f"{file}, line {number}: byte 0x{byte:02x} is not UTF-8 text; save the file as UTF-8")
    return _STRAY.sub("\N{REPLACEMENT CHARACTER}", block)


def _decoder(start: bytes) -> codecs.IncrementalDecoder:
    encoding = _encoding(start)
    return codecs.getincrementaldecoder(encoding)("surrogateescape" if encoding == "utf-8-sig" else "strict")


def _encoding(start: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    if len(start) >= 2 and start[:2].count(0) == 1:  # UTF-16 without a mark, as it starts with an ASCII character
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return "utf-8-sig"
