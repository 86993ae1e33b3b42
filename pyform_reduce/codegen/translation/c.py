"""Kernels as C99.

Every name ends in `_d` for double precision and `_q` for double-double, so that one file can hold both. A kernel `c0`
is `k_c0_d`, and all is static. The types are `real_d`, `complex_d` with the fields `re` and `im`, and a struct for each
record, such as `MasterValue_d`. A `real_q` has the fields `hi` and `lo`. The arithmetic is in `arithmetic.h.j2`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from importlib.resources import files
from typing import Any, assert_never

from flint import arb, ctx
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

_SUFFIXES = {"double": "d", "double-double": "q"}
_OPERATORS = {"add": "+", "sub": "-", "mul": "*", "quotient": "/", "remainder": "%", "and": "&&", "or": "||"}
_OPERATORS |= {"eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
_OVERLOADED = {*_OPERATORS, "div", "neg", "square", "abs", "min", "max"}  # their names say the types of the operands
_LETTERS: dict[KernelType | None, str] = {INT: "i", FLOAT: "r", COMPLEX: "c"}
_TABLE_STEPS = 32  # of the logarithms and arctangents to which double-double arguments are reduced


def kernels_in_c(entries: Iterable[Any], *precisions: Precision) -> str:
    """The arithmetic of both precisions, and at the given ones the functions `entries` with all that they use."""
    library = KernelLibrary(entries)
    lines = [line for precision in precisions for line in _CPrinter(_SUFFIXES[precision]).library(library)]
    return "\n".join([arithmetic_in_c(), *lines, ""])


def arithmetic_in_c() -> str:
    """Real and complex numbers in double and double-double precision."""
    with ctx.workprec(200):
        steps = [arb(step) / _TABLE_STEPS for step in range(2 * _TABLE_STEPS)]
        values = {
            "pi": _split(arb.pi()),
            "log_2": _split(arb(2).log()),
            "logarithms": [_split(x.log()) for x in steps[3 * _TABLE_STEPS // 4 : 3 * _TABLE_STEPS // 2 + 1]],
            "arctangents": [_split(x.atan()) for x in steps[: _TABLE_STEPS + 1]],
            "odd_inverses": [_split(arb(1) / n) for n in range(1, 10, 2)],
        }
    text = files(__package__).joinpath("arithmetic.h.j2").read_text(encoding="utf-8")
    template: Template = Template(text, undefined=StrictUndefined, trim_blocks=True)
    return template.render(steps=_TABLE_STEPS, **values)


def double_double_literal(value: Fraction) -> str:
    """The initialiser {hi, lo} of a `real_q`."""
    high = float(value)
    return f"{{{high!r}, {float(value - Fraction(high))!r}}}"


def _split(value: arb) -> str:
    mantissa, exponent = value.mid().man_exp()
    return double_double_literal(int(mantissa) * Fraction(2) ** int(exponent))


class _CPrinter:
    def __init__(self, suffix: str) -> None:
        self._suffix = suffix

    def library(self, library: KernelLibrary) -> Iterator[str]:
        for record in library.records.values():
            fields = " ".join(f"{self._type(kind)} {field_name(record, name)};" for name, kind in record.fields)
            yield f"typedef struct {{ {fields} }} {self._type(record)};"
        for table in library.tables.values():
            yield f"static {self._type(table.type.element)} {self._value(table)}[] = {{"
            yield from (f"    {self._initialiser(value)}," for value in table.values)
            yield "};"
        for kernel in library.kernels.values():
            yield from self._kernel(kernel)

    def _kernel(self, kernel: Kernel) -> Iterator[str]:
        parameters = ", ".join(map(self._declaration, kernel.parameters)) or "void"
        yield ""
        if kernel.summary:
            yield f"/* {kernel.summary.replace('*/', '* /').replace('/*', '/ *')} */"
        yield f"static {self._type(kernel.result)} k_{kernel.name}_{self._suffix}({parameters}) {{"
        yield from (f"    {self._declaration(variable)};" for variable in kernel.variables)
        yield from self._block(kernel.body)
        yield "}"

    def _block(self, steps: Steps) -> Iterator[str]:
        return (f"    {line}" for line in self._steps(steps))

    def _steps(self, steps: Steps) -> Iterator[str]:
        for step in steps:
            match step:
                case Store(target, value):
                    yield f"{self._value(target)} = {self._value(value)};"
                case Branch(condition, then, otherwise):
                    yield f"if ({self._value(condition)}) {{"
                    yield from self._block(then)
                    if otherwise:
                        yield "} else {"
                        yield from self._block(otherwise)
                    yield "}"
                case WhileLoop(condition, body):
                    yield f"while ({self._value(condition)}) {{"
                    yield from self._block(body)
                    yield "}"
                case CountedLoop(NamedValue(name=counter), start, stop, stride, body):
                    goes_on = f"{counter} {'<' if stride > 0 else '>'} {self._value(stop)}"
                    yield f"for ({counter} = {self._value(start)}; {goes_on}; {counter} += {stride}) {{"
                    yield from self._block(body)
                    yield "}"
                case Jump(kind, returned):
                    yield f"{kind};" if returned is None else f"return {self._value(returned)};"
                case KernelCall():
                    yield f"{self._value(step)};"
                case _:
                    assert_never(step)

    def _value(self, value: TypedValue) -> str:
        match value:
            case ExactValue():
                is_struct = value.type == COMPLEX or (value.type == FLOAT and self._suffix == "q")
                return (
                    f"({self._type(value.type)}){self._initialiser(value)}" if is_struct else self._initialiser(value)
                )
            case NamedValue():
                return value.name
            case ConstantTable():
                return f"t_{value.name}_{self._suffix}"
            case ListElement():
                return f"{self._value(value.whole)}[{self._value(value.index)}]"
            case RecordField():
                return f"{self._value(value.whole)}.{field_name(value.whole.type, value.name)}"
            case NewRecord():
                return f"({self._type(value.type)}){{{', '.join(map(self._value, value.fields))}}}"
            case KernelCall():
                return f"k_{value.name}_{self._suffix}({', '.join(map(self._value, value.operands))})"
            case BuiltIn():
                return self._built_in(value)
            case _:
                assert_never(value)

    def _built_in(self, value: BuiltIn) -> str:
        name, operands = value.name, [self._value(operand) for operand in value.operands]
        is_native = all(operand.type in (BOOL, INT) for operand in value.operands)
        if name in _OPERATORS and is_native:
            return f"({operands[0]} {_OPERATORS[name]} {operands[1]})"
        if name == "choose":
            return "({} ? {} : {})".format(*operands)
        if name == "not":
            return f"!{operands[0]}"
        if name == "to_int":
            return operands[0]
        if name in _OVERLOADED:
            name += "_" + "".join(_LETTERS[operand.type] for operand in value.operands)
        return f"{name}_{self._suffix}({', '.join(operands)})"

    def _initialiser(self, value: ExactValue) -> str:
        if value.type in (BOOL, INT):
            return str(value.real)
        parts = [value.real, value.imag] if value.type == COMPLEX else [value.real]
        texts = [repr(float(part)) if self._suffix == "d" else double_double_literal(part) for part in parts]
        return f"{{{', '.join(texts)}}}" if value.type == COMPLEX else texts[0]

    def _declaration(self, variable: NamedValue) -> str:
        if isinstance(variable.type, ListType):
            return f"{self._type(variable.type.element)} {variable.name}[{variable.type.length or ''}]"
        return f"{self._type(variable.type)} {variable.name}"

    def _type(self, kind: KernelType | None) -> str:
        if isinstance(kind, RecordType):
            return f"{kind.name}_{self._suffix}"
        plain: dict[KernelType | None, str] = {None: "void", BOOL: "int", INT: "int"}
        return plain.get(kind) or f"{'real' if kind == FLOAT else 'complex'}_{self._suffix}"
