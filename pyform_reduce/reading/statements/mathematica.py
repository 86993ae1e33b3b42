"""The amplitudes and the kinematics of a Mathematica file.

Each amplitude has the value that it would have after `Get`. An assignment whose value is used elsewhere in the file is
a definition, and the others are amplitudes. So a file is first outlined, and then read. Only its definitions are kept.
"""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import replace
from threading import Lock
from typing import NamedTuple

from cachetools import LRUCache, cached

from ...core.source import Source
from ...errors import InputError, InputWarning
from ..fault import Fault, brief, reporting_faults
from .blocks import first_visible, stem
from .lists import is_list, items
from .mathematica_commands import is_skipped, refuse_command
from .mathematica_definitions import Definitions, Mentions, check_target, has_patterns, head_of, is_parameter_like
from .mathematica_kinematics import PRODUCT_HEADS, FileKinematics
from .mathematica_syntax import SYMBOL, MathematicaStatement, as_call, head_of_call, statements

_LARGE = 2**20  # bytes from which a file is streamed
_OUTLINES = 4096  # files whose outline is remembered, since a job goes through its files several times
_GROWTH, _WRITTEN_OUT = 16, 2**22  # definitions may grow to that many times the file, plus that many characters
_CLEARING = ("Clear", "ClearAll", "Remove")
_CLEARING_PRODUCTS = ("FCClearScalarProducts", "ClearScalarProducts")
_COMMANDS = (*_CLEARING, *_CLEARING_PRODUCTS, "SetMandelstam", "Quit", "Exit")
_NAME = re.compile(rf"\s*+({SYMBOL})\s*+")
_CONSTANT = re.compile(r'(?:[-+*/^.,`0-9\s(){}\[\]]++|(?:I|Pi|E|N|Sqrt|Log|Exp|True|False|None)\b|"[^"]*+")*+')
_RULES = re.compile(r"[\s{]*+[^][{}>]{1,200}?(?:\[[^][]*+\]\s*+)?[-:]>")
_ZERO = re.compile(r"[0\s{},]++")
_LEFT_OUT = (
    "and is left out as a constant; give a parameter under [substitutions] or --at, "
    "and write a constant amplitude without a name"
)
_KEPT = "so it is an amplitude, without a loop; if it is a parameter, move it to [substitutions]"


class _File(NamedTuple):
    """A file that can be gone through several times."""

    path: str
    size: int
    kept: tuple[MathematicaStatement, ...] | None  # all the statements of a small file
    version: int  # changes with the contents

    def statements(self) -> Iterable[MathematicaStatement]:
        return statements(self.path) if self.kept is None else self.kept

    def place(self, statement: MathematicaStatement) -> str:
        return f"{self.path}, line {statement.first_line}"

    def definitions(self, used: set[int]) -> Definitions:
        return Definitions(_GROWTH * self.size + _WRITTEN_OUT, used)


class _Outline(NamedTuple):
    """What has to be known of the whole file before its first amplitude can be read."""

    defined: frozenset[str]  # names that are assigned to, and also stand in some expression
    used: frozenset[int]  # numbers of the statements that are definitions
    products: list[tuple[str, str]]
    bare: int  # expressions without a name


def mathematica_products(path: str) -> list[tuple[str, str]]:
    """The scalar products that the file sets, as keys and values of `[products]`."""
    return list(_opened(path)[1].products)


def mathematica_sources(path: str) -> Iterator[Source]:
    """The amplitudes of the file, with its definitions written out. Warns of each assignment that it leaves out."""
    file, outline = _opened(path)
    final = _final_definitions(file, outline.defined, set())
    count = bare_count = 0
    for number, statement in _evaluated(file, outline.defined, file.definitions(set())):
        if number in outline.used:
            continue
        if not _is_expression(statement):
            if any(map(has_patterns, statement.targets)) and not is_parameter_like(statement.text):
                cause = f"{brief(statement.targets[0])} is never called in the file, and is no amplitude by itself"
                warnings.warn(f"{file.place(statement)}: {cause}", InputWarning, stacklevel=2)
            continue
        text = final.evaluated(statement.text)  # the outline has met any fault in it
        if statement.targets and not _is_amplitude(file, statement, text):
            continue
        name = statement.targets[0] if statement.targets else stem(path)
        whole = Source(" ".join(name.split()), text, path, statement.line, mathematica=True)
        if statement.targets:
            yield from items(whole) if is_list(text) else [whole]
        elif is_list(text):
            for item in items(whole, first=bare_count + 1):
                bare_count += 1
                yield item
        else:
            bare_count += 1
            yield whole if outline.bare == 1 else replace(whole, name=f"{whole.name}{bare_count}")
        count += 1
    if not count and not outline.products:
        raise InputError(f"{path}: no amplitude is in this file")


def _opened(path: str) -> tuple[_File, _Outline]:
    status = os.stat(path) if os.path.isfile(path) else None
    if status and status.st_size >= _LARGE:
        file = _File(path, status.st_size, None, version=status.st_ctime_ns)
    else:  # a small file can be written twice within one tick of the clock
        kept = tuple(statements(path))
        file = _File(path, status.st_size if status else 0, kept, version=hash(kept))
    return file, _outline(file)


@cached(LRUCache(_OUTLINES), key=lambda file: (file.path, file.size, file.version), lock=Lock())
def _outline(file: _File) -> _Outline:
    """Checks every statement. A file of plain amplitudes is gone through once."""
    assigned: set[str] = set()
    mentions, bare, has_kinematics = Mentions(), 0, False
    for statement in _checked(file):
        mentions.add(statement.text)
        for target in statement.targets:
            head = head_of(target)
            if head in PRODUCT_HEADS:
                has_kinematics = True
            else:
                assigned.add(head)
            if "[" in target:
                mentions.add(target.partition("[")[2])
        if not statement.targets:
            command = _command(statement)
            if command == "SetMandelstam":
                has_kinematics = True
            elif not command:
                bare += 1
    defined = mentions.among(assigned)
    if not defined and not has_kinematics:
        return _Outline(defined, frozenset(), [], bare)

    used: set[int] = set()
    kinematics, bare = FileKinematics(), 0
    final = _final_definitions(file, defined, used)
    for _, statement in _evaluated(file, defined, file.definitions(used)):
        with reporting_faults(file.place(statement)):
            _note_kinematics(statement, final, kinematics)
            if _is_expression(statement):
                kinematics.note_expression()
                final.evaluated(statement.text)  # for the definitions that come after their use
                if not statement.targets:
                    bare += 1
    return _Outline(defined, frozenset(used), list(kinematics.products.items()), bare)


def _checked(file: _File) -> Iterator[MathematicaStatement]:
    """The statements that matter. Raises InputError for those that cannot be honoured."""
    is_open = False  # the statement before is an expression that ended without a semicolon
    has_quit = False
    first = None  # a first statement without a name, which may be a call of any function if no other follows
    for number, statement in enumerate(file.statements()):
        if first:
            with reporting_faults(file.place(first)):
                refuse_command(first, is_alone=False)
            first = None
        with reporting_faults(file.place(statement)):
            if has_quit:
                raise Fault("Mathematica never gets here, past Quit or Exit; remove that, or what follows it")
            if is_skipped(statement):
                is_open = False
                continue
            is_continuation = is_open and not statement.targets
            if is_continuation and statement.text.startswith(("+", "-"), first_visible(statement.text)):
                raise Fault(
                    "this line starts with a sign, but to Mathematica the expression before it has ended; move the "
                    "sign to the end of that line to add them, or end that line with ; to keep them apart"
                )
            for target in statement.targets:
                if head_of(target) not in PRODUCT_HEADS:
                    check_target(target)
            command = _command(statement)
            if not command:
                refuse_command(statement, is_alone=number == 0)
                if number == 0 and not statement.targets:
                    first = statement
            if not statement.text or statement.text.isspace():
                raise Fault(f"the value of {brief(statement.targets[-1])} is missing; is the file cut short?")
        is_open = not statement.is_closed and not command
        has_quit = command in ("Quit", "Exit")
        yield statement


def _command(statement: MathematicaStatement) -> str:
    """The head of a command that is carried out, or the empty text."""
    if statement.targets or not statement.text.startswith(_COMMANDS, first_visible(statement.text)):
        return ""
    head = head_of_call(statement.text) or statement.text.strip()
    return head if head in _COMMANDS else ""


def _is_expression(statement: MathematicaStatement) -> bool:
    """Whether it is an amplitude, unless its value is used."""
    for target in statement.targets:
        if head_of(target) in PRODUCT_HEADS or has_patterns(target):
            return False
    return not _command(statement)


def _evaluated(
    file: _File, defined: frozenset[str], current: Definitions
) -> Iterator[tuple[int, MathematicaStatement]]:
    """Each statement with its number, evaluated with the definitions before it. `current` follows the file."""
    integrand_lines: dict[int, int] = {}  # by statement, for each value that is no mere parameter
    for number, statement in enumerate(file.statements()):
        if is_skipped(statement):
            continue
        if not defined and statement.targets:
            yield number, statement
            continue
        with reporting_faults(file.place(statement)):
            name = None if statement.targets else _NAME.fullmatch(statement.text)
            if name and current.has_value(name[1]):
                continue  # it only shows the value
            if _command(statement) in _CLEARING:
                call = as_call(statement.text)
                current.clear(call.arguments if call else [])
                continue
            text = statement.text if statement.is_delayed else current.evaluated(statement.text)
            targets = list(statement.targets)
            for position, target in enumerate(targets):
                if head_of(target) in PRODUCT_HEADS:
                    targets[position] = current.evaluated(target)
                elif head_of(target) in defined or has_patterns(target):
                    old = current.assign(target, text, number)
                    if old and old.statement in integrand_lines and old.statement not in current.used:
                        raise Fault(
                            f"{brief(target)} is assigned again, "
                            f"and its value of line {integrand_lines[old.statement]} was "
                            "never used; give each amplitude its own name"
                        )
                    if old:
                        current.used.add(old.statement)  # it is no amplitude either
                    if not is_parameter_like(text):
                        integrand_lines[number] = statement.first_line
        yield number, statement._replace(text=text, targets=tuple(targets))


def _final_definitions(file: _File, defined: frozenset[str], used: set[int]) -> Definitions:
    """The values at the end of the file. They apply to what came before them, as `m = 2` does after `amp = m x`."""
    definitions = file.definitions(used)
    if defined:
        for _ in _evaluated(file, defined, definitions):
            pass
    return definitions


def _note_kinematics(statement: MathematicaStatement, final: Definitions, kinematics: FileKinematics) -> None:
    """Carries out a statement that sets or clears scalar products."""
    command, line = _command(statement), statement.first_line
    if command in _CLEARING_PRODUCTS:
        call = as_call(statement.text)
        if call and call.arguments:
            raise Fault(f"{command} is read only without arguments")
        kinematics.clear(line)
    elif command == "SetMandelstam":
        call = as_call(final.evaluated(statement.text))
        kinematics.set_mandelstam(call.arguments if call else [], line)
    for target in statement.targets:
        if head_of(target) in PRODUCT_HEADS:
            kinematics.assign(final.evaluated(target), final.evaluated(statement.text), line)


def _is_amplitude(file: _File, statement: MathematicaStatement, text: str) -> bool:
    """Of an assignment that nothing uses. Warns where it could as well be a parameter, which a sum must not hold."""
    if _ZERO.fullmatch(text):
        return True
    is_constant = bool(_CONSTANT.fullmatch(text) or (">" in text and _RULES.match(text)))
    if is_constant or is_parameter_like(text):
        start = f"{file.place(statement)}: {brief(statement.targets[0])} is never used in the file"
        warnings.warn(f"{start}, {_LEFT_OUT if is_constant else _KEPT}", InputWarning, stacklevel=2)
    return not is_constant
