"""Kernels as a Fortran 2008 module.

In place of double-double it has the kind with 33 digits. A kernel `c0` is `k_c0`, a record is `t_MasterValue`, and
`wp` is the kind of the numbers. The intrinsics are in `module.f90.j2`.
"""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator
from decimal import Context, Decimal
from fractions import Fraction
from importlib.resources import files
from typing import Any, assert_never

from jinja2 import StrictUndefined, Template

from .library import KernelLibrary
from .names import field_name
from .tree import (
    Branch,
    BuiltIn,
    ConstantTable,
    CountedLoop,
    ExactValue,
    Jump,
    Kernel,
    KernelCall,
    KernelType,
    ListElement,
    ListType,
    NamedValue,
    NewRecord,
    Precision,
    RecordField,
    RecordType,
    Steps,
    Store,
    TypedValue,
    WhileLoop,
)
from .typing_rules import BOOL, COMPLEX, FLOAT, INT

_PRIMITIVES = {BOOL: "logical", INT: "integer", FLOAT: "real(wp)", COMPLEX: "complex(wp)"}
_OPERATORS = {"add": "+", "sub": "-", "mul": "*", "div": "/", "quotient": "/", "and": ".and.", "or": ".or."}
_OPERATORS |= {"eq": "==", "ne": "/=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
_SPELLINGS = {
    **{name: f"({{0}} {operator} {{1}})" for name, operator in _OPERATORS.items()},
    "neg": "(-{0})",
    "not": "(.not. {0})",
    "square": "({0}**2)",
    "remainder": "mod({0}, {1})",
    "choose": "merge({1}, {2}, {0})",
    "abs": "abs({0})",
    "to_int": "merge(1, 0, {0})",
    "to_float": "real({0}, wp)",
    "to_complex": "cmplx({0}, 0, wp)",
    "make_complex": "cmplx({0}, {1}, wp)",
    "real_part": "real({0}, wp)",
    "imag_part": "aimag({0})",
    "conjugate": "conjg({0})",
}
_JUMPS = {"break": "exit", "continue": "cycle", "return": "return"}
_WIDTH = 120


def kernels_in_fortran(entries: Iterable[Any], precision: Precision, module: str) -> str:
    """A module of that name, with the functions `entries` and all that they use."""
    library = KernelLibrary(entries)
    declarations = [line for record in library.records.values() for line in _record(record)]
    declarations += [line for table in library.tables.values() for line in _table(table)]
    procedures = [line for record in library.records.values() for line in _field_functions(record)]
    procedures += [line for kernel in library.kernels.values() for line in _kernel(kernel)]
    text = files(__package__).joinpath("module.f90.j2").read_text(encoding="utf-8")
    template: Template = Template(text, undefined=StrictUndefined, keep_trailing_newline=True)
    return template.render(
        module=module,
        is_double=precision == "double",
        declarations="\n".join(_continued(declarations)),
        procedures="\n".join(_continued(procedures)),
    )


def _continued(lines: Iterable[str]) -> Iterator[str]:
    """The lines, indented once and broken at blanks."""
    for line in lines:
        if line.lstrip().startswith("!"):
            yield from textwrap.wrap(line, _WIDTH, initial_indent="  ", subsequent_indent="  ! ")
        else:
            parts = textwrap.wrap(f"  {line}", _WIDTH, subsequent_indent=" " * 8, break_long_words=False)
            yield " &\n".join(parts)


def _record(record: RecordType) -> Iterator[str]:
    yield f"type :: t_{record.name}"
    yield from (f"  {_type(kind)} :: {field_name(record, name)}" for name, kind in record.fields)
    yield "end type"


def _field_functions(record: RecordType) -> Iterator[str]:
    """Fortran takes a field only of a variable, so that of a function's result goes through one of these."""
    for place, (name, kind) in enumerate(record.fields):
        yield f"{_type(kind)} function t_{record.name}_field{place}(whole) result(outcome)"
        yield f"  {_type(record)}, intent(in) :: whole"
        yield f"  outcome = whole%{field_name(record, name)}"
        yield "end function"


def _table(table: ConstantTable) -> Iterator[str]:
    values = ", ".join(map(_value, table.values))
    yield f"{_type(table.type.element)}, parameter :: t_{table.name}(0:{len(table.values) - 1}) = [{values}]"


def _kernel(kernel: Kernel) -> Iterator[str]:
    head = f"k_{kernel.name}({', '.join(parameter.name for parameter in kernel.parameters)})"
    yield ""
    if kernel.summary:
        yield f"! {kernel.summary}"
    yield f"subroutine {head}" if kernel.result is None else f"{_type(kernel.result)} function {head} result(outcome)"
    yield from (f"  {_declaration(parameter, ', value')}" for parameter in kernel.parameters)
    yield from (f"  {_declaration(variable, '')}" for variable in kernel.variables)
    yield from _block(kernel.body)
    yield "end subroutine" if kernel.result is None else "end function"


def _declaration(variable: NamedValue, passing: str) -> str:
    if not isinstance(variable.type, ListType):
        return f"{_type(variable.type)}{passing} :: {variable.name}"
    last = "*" if variable.type.length is None else variable.type.length - 1
    return f"{_type(variable.type.element)} :: {variable.name}(0:{last})"


def _type(kind: KernelType) -> str:
    assert not isinstance(kind, ListType)
    return f"type(t_{kind.name})" if isinstance(kind, RecordType) else _PRIMITIVES[kind]


def _block(steps: Steps) -> Iterator[str]:
    return (f"  {line}" for line in _steps(steps))


def _steps(steps: Steps) -> Iterator[str]:
    for step in steps:
        match step:
            case Store(target, value):
                yield f"{_value(target)} = {_value(value)}"
            case Branch(condition, then, otherwise):
                yield f"if ({_value(condition)}) then"
                yield from _block(then)
                if otherwise:
                    yield "else"
                    yield from _block(otherwise)
                yield "end if"
            case WhileLoop(condition, body):
                yield f"do while ({_value(condition)})"
                yield from _block(body)
                yield "end do"
            case CountedLoop(counter, start, stop, stride, body):
                yield f"do {counter.name} = {_value(start)}, {_value(stop)} {'-' if stride > 0 else '+'} 1, {stride}"
                yield from _block(body)
                yield "end do"
            case Jump(kind, returned):
                if returned is not None:
                    yield f"outcome = {_value(returned)}"
                yield _JUMPS[kind]
            case KernelCall():
                yield f"call {_value(step)}"
            case _:
                assert_never(step)


def _value(value: TypedValue) -> str:
    match value:
        case ExactValue():
            return _literal(value)
        case NamedValue():
            return value.name
        case ConstantTable():
            return f"t_{value.name}"
        case ListElement():
            return f"{_value(value.whole)}({_value(value.index)})"
        case RecordField():
            return _field(value)
        case NewRecord():
            return f"t_{value.type.name}({', '.join(map(_value, value.fields))})"
        case KernelCall():
            return f"k_{value.name}({', '.join(map(_value, value.operands))})"
        case BuiltIn():
            operands = [_value(operand) for operand in value.operands]
            if value.name in _SPELLINGS:
                return _SPELLINGS[value.name].format(*operands)
            if value.name in ("min", "max") and value.type == INT:
                return f"{value.name}({', '.join(operands)})"
            return f"t_in_{value.name}({', '.join(operands)})"
        case _:
            assert_never(value)


def _field(field: RecordField) -> str:
    record = field.whole.type
    assert isinstance(record, RecordType)
    if _is_variable(field.whole):
        return f"{_value(field.whole)}%{field_name(record, field.name)}"
    place = [name for name, _ in record.fields].index(field.name)
    return f"t_{record.name}_field{place}({_value(field.whole)})"


def _is_variable(value: TypedValue) -> bool:
    return isinstance(value, NamedValue | ListElement) or (isinstance(value, RecordField) and _is_variable(value.whole))


def _literal(value: ExactValue) -> str:
    if value.type == BOOL:
        return ".true." if value.real else ".false."
    if value.type == COMPLEX:
        return f"({real_literal(value.real)}, {real_literal(value.imag)})"
    text = str(value.real) if value.type == INT else real_literal(value.real)
    return f"({text})" if value.real < 0 else text


def real_literal(value: Fraction) -> str:
    """A number of the kind `wp`, with enough digits for both precisions."""
    return f"{Context(prec=36).divide(Decimal(value.numerator), Decimal(value.denominator)):e}_wp"
