"""The text that `reduce` prints, read back: notes after #, layers `M1 = ...` and `x1 = ...`, then `name = ...`.

An amplitude runs to the next line that holds a =, which no expression does.
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from ...core.source import Source
from ...errors import InputError, InputWarning
from ..fault import Fault, brief, reporting_faults
from ..text.decoding import replace_look_alikes
from ..text.names import names_in
from .blocks import Pieces, first_visible, first_words, whole_lines
from .layers import PrintedLayers, heed_note
from .mathematica_syntax import refuse_several_expressions

_LABEL = r"\b(?:M+|x+)[0-9]+\b"  # the letter is repeated if the user has such names
_NOTE = re.compile(r"^[ \t]*+#(?: .*)?$", re.MULTILINE)
_HEAD = re.compile(r"[ \t]*+(?![-+)] )([^\s=][^=*;\n]*?)[ \t]*+=")
_KINEMATICS = re.compile(r"(?:SPD?|ScalarProduct|Pair)\[.*|([^\W\d]\w*+)\.\1")
_INTEGRAND = re.compile(r"prop\(|\[")
_NAMED_MOMENTUM = re.compile(r"# In spinors, (\S+) stands for (\S+)\.")
_SPINOR = re.compile(r"(?<!\w)([uv](?:bar)?_\([0-9]+,\s*)([^,]+)(?=,)")
_MARK = re.compile("[=#]")
_FORM_KEYWORD = re.compile(r"^(?:L|G|Local|Global)\s+(?=\S)", re.MULTILINE)
_VECTOR_Q = re.compile(r"q(?<![\w.]q)(?:\.|\()|[.,(]q\b")


def is_printed(path: str) -> bool:
    """Whether a file starts as our text does, with a note or an unindented head, and has none of FORM's semicolons."""
    has_started = False
    for block in whole_lines(path):
        body = _NOTE.sub("", block) if "#" in block else block
        start = first_visible(body)
        if not has_started and start < len(body):
            head = _HEAD.match(body, body.rfind("\n", 0, start) + 1)
            if not head or head.start() < start or body.startswith("*", start) or _FORM_KEYWORD.match(body, start):
                return False
            has_started = True
        if ";" in body:
            return False
    return has_started


def printed_sources(path: str) -> Iterator[Source]:
    """The amplitudes of a file for which `is_printed` holds, with their layers written out."""
    return _sources(lambda: whole_lines(path), path)


def pasted_sources(text: str) -> list[Source]:
    """The amplitudes of a printed result, or none if the text does not start with a `name =` head."""
    if "=" not in text:
        return []
    text = replace_look_alikes(text).replace("\r\n", "\n").replace("\0", "?")
    if not _HEAD.match(_NOTE.sub("", text).lstrip()):
        return []
    return list(_sources(lambda: [text], ""))


def _sources(blocks: Callable[[], Iterable[str]], path: str) -> Iterator[Source]:
    """`blocks` gives the text anew at each call: it is gone through once to count the layers, and once to read it."""
    layers, count = PrintedLayers(_LABEL), _count_layers(_entries(blocks(), path, is_quiet=True))
    heads: set[str] = set()  # the amplitudes so far
    mentioned: set[str] = set()  # the names in them
    for position, entry in enumerate(_entries(blocks(), path, is_quiet=False)):
        place = f"{entry.place}, line {entry.line}"
        if position < count:
            layers.define(entry.name, entry.text, place)
            continue
        text = layers.written_out(entry.text, place)
        is_result = not _INTEGRAND.search(text)
        with reporting_faults(place):
            if entry.name in heads:
                raise Fault("that name is already taken")
            if _KINEMATICS.fullmatch(entry.name):
                raise Fault("a product of vectors is no amplitude; give it with --product or under [products]")
            refuse_several_expressions(text)
            names = set() if is_result else names_in(text)  # in a result, a symbol may share an amplitude's name
            if shared := (names & heads) | (mentioned & {entry.name}):
                raise Fault(f"{brief(min(shared))} is an amplitude here, and also used as a symbol; write it out")
        heads.add(entry.name)
        mentioned |= names
        if is_result and _VECTOR_Q.search(text):
            cause = "q stands in it, and is taken for the loop momentum unless --loop or `loop` names another"
            warnings.warn(f"{entry.place}: {cause}", InputWarning, stacklevel=2)
        yield Source(entry.name, text, path, entry.line, is_result=is_result)


def _count_layers(entries: Iterator[Source]) -> int:
    """Layers are the entries M1, M2, ..., x1, x2, ... at the start, if what follows uses one of the x.

    An amplitude may have such a name too, but it has a blank line before it.
    """
    run: list[Source] = []
    for entry in entries:
        follows_blank = bool(run) and bool(re.search(r"\n\s*\n\s*\Z", run[-1].text))
        follows_definition = bool(run) and run[-1].name.startswith("x")
        starts_definitions = entry.name.startswith("x") and not follows_definition
        if not re.fullmatch(_LABEL, entry.name) or (follows_blank and not starts_definitions):
            break
        run.append(entry)
    else:
        return 0
    labels = {other.name for other in run if other.name.startswith("x")}
    if len(labels) > 1 or (len(run) > 2 and labels):
        return len(run)
    rest = chain([entry], entries)
    is_used = labels and any(not labels.isdisjoint(re.findall(_LABEL, other.text)) for other in rest)
    return len(run) if is_used else 0


def _entries(blocks: Iterable[str], path: str, is_quiet: bool) -> Iterator[Source]:
    """Each head with its text, in which the head and the notes have become blank."""
    pieces, name, line = Pieces(path), "", 1
    is_cut_off = False  # a head was commented out, so the text after it belongs to no amplitude
    noted: dict[str, str] = {}  # the momenta that the notes so far give for the names in spinors
    momenta: dict[str, str] = {}  # those that hold for the current entry
    for stretch, special in _stretches(blocks):
        if (not name or is_cut_off) and stretch.strip():
            at = line + stretch.count("\n", 0, first_visible(stretch))
            raise InputError(f"{_place(path, at)}: expected `name =` before {first_words(stretch)!r}")
        pieces.add(stretch)
        line += stretch.count("\n")
        if _NOTE.match(special):
            if name and " =" in special:
                is_cut_off = True
            if named := _NAMED_MOMENTUM.fullmatch(special.strip()):
                noted = {**noted, named[1]: named[2]}
            if not is_quiet:
                heed_note(special, _place(path, line))
        elif special:
            head = _HEAD.match(special)
            if not head or not head[1].isprintable():
                raise InputError(
                    f"{_place(path, line)}: expected `name = expression`, found {brief(special.strip())!r}"
                )
            start, text = pieces.take()
            if name:
                yield Source(name, _with_momenta(text, momenta), path, start)
            momenta = noted
            name, is_cut_off = _FORM_KEYWORD.sub("", head[1]), False
            pieces.add(" " * head.end() + special[head.end() :])
    if name:
        start, text = pieces.take()
        yield Source(name, _with_momenta(text, momenta), path, start)


def _with_momenta(text: str, momenta: dict[str, str]) -> str:
    """The text with each spinor's momentum in place of the name that the job had for it."""
    return _SPINOR.sub(lambda spinor: spinor[1] + momenta.get(spinor[2], spinor[2]), text) if momenta else text


def _stretches(blocks: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Ordinary text, each with the line after it that holds a = or a #, if there is one, without its line end."""
    for block in blocks:
        done = 0
        while mark := _MARK.search(block, done):
            start, end = block.rfind("\n", done, mark.start()) + 1, block.find("\n", mark.start())
            end = len(block) if end < 0 else end
            yield block[done:start], block[start:end]
            done = end
        yield block[done:], ""


def _place(path: str, line: int) -> str:
    return f"{path}, line {line}" if path else f"line {line}"
