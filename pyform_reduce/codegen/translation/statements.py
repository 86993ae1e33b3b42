"""The body of a Python function as typed steps."""

from __future__ import annotations

import ast
from collections.abc import Generator, Iterator, Sequence
from fractions import Fraction
from types import FunctionType
from typing import TYPE_CHECKING

from .expressions import ExpressionReader, binary
from .names import NameScope
from .tree import (
    Branch,
    BuiltIn,
    CountedLoop,
    ExactValue,
    Jump,
    Kernel,
    KernelCall,
    KernelStep,
    KernelType,
    ListElement,
    ListType,
    NamedValue,
    OutsideSubset,
    RecordField,
    RecordType,
    Steps,
    Store,
    TypedValue,
    WhileLoop,
)
from .typing_rules import INT, common_type, converted, truth

if TYPE_CHECKING:
    from .library import KernelLibrary


class BodyReader:
    """Reads one function. What Python does implicitly, as in `a, b = b, a`, gets variables of its own."""

    def __init__(self, library: KernelLibrary, function: FunctionType, source: str) -> None:
        self._expressions = ExpressionReader(library, function, source)
        self._function = function
        self._scope = NameScope()
        self._declared: list[NamedValue] = []
        self._result: KernelType | None = None

    def kernel(self, name: str, definition: ast.FunctionDef) -> Kernel:
        """The function under the given name."""
        for argument in definition.args.args:
            if argument.annotation is None or definition.args.defaults:
                raise OutsideSubset(f"{definition.name}: each parameter needs a type, and none may have a default")
            self._variable(argument.arg, self._expressions.annotated_type(argument.annotation))
        parameters, self._declared = tuple(self._declared), []
        if definition.returns is not None and not isinstance(definition.returns, ast.Constant):
            self._result = self._expressions.annotated_type(definition.returns)
        body = self._steps(definition.body)
        summary = " ".join((ast.get_docstring(definition) or "").partition("\n\n")[0].split())
        return Kernel(name, summary, parameters, self._result, tuple(self._declared), body)

    def _steps(self, statements: Sequence[ast.stmt]) -> Steps:
        steps: list[KernelStep] = []
        for statement in statements:
            try:
                steps += self._statement(statement)
            except OutsideSubset as error:
                line = self._function.__code__.co_firstlineno + statement.lineno - 1
                error.add_note(f"in {self._function.__module__}.{self._function.__name__}, line {line}")
                raise
        return tuple(steps)

    def _statement(self, node: ast.stmt) -> Iterator[KernelStep]:
        value_of = self._expressions.value
        match node:
            case ast.Expr(value=ast.Constant(value=str())) | ast.Pass():
                pass
            case ast.Expr(value=call) if isinstance(value := value_of(call), KernelCall):
                yield value if value.type is None else Store(self._temporary("unused", value.type), value)
            case ast.Assign(targets=[target], value=source):
                yield from self._assignment(target, source, None)
            case ast.Assign(targets=[first, *others], value=source):
                for target, origin in [(first, source), *((other, first) for other in others)]:
                    yield from self._assignment(target, origin, None)
            case ast.AnnAssign(target=ast.Name(id=name), annotation=annotation, value=None):
                self._variable(name, self._expressions.annotated_type(annotation))
            case ast.AnnAssign(target=target, annotation=annotation, value=ast.expr() as source):
                yield from self._assignment(target, source, self._expressions.annotated_type(annotation))
            case ast.AugAssign(target=target, op=operator, value=source):
                yield self._store(target, binary(operator, value_of(target), value_of(source)))
            case ast.If(test=test, body=body, orelse=orelse):
                yield Branch(truth(value_of(test)), self._steps(body), self._steps(orelse))
            case ast.While(test=test, body=body, orelse=[]):
                yield WhileLoop(truth(value_of(test)), self._steps(body))
            case ast.For(target=ast.Name(), iter=ast.Call(func=ast.Name(id="range"), args=bounds), orelse=[]):
                yield from self._counted_loop(node, [converted(value_of(bound), INT) for bound in bounds])
            case ast.Break():
                yield Jump("break")
            case ast.Continue():
                yield Jump("continue")
            case ast.Return(value=None):
                yield Jump("return")
            case ast.Return(value=ast.expr() as source) if self._result is not None:
                yield _branched(None, converted(value_of(source), self._result))
            case _:
                raise OutsideSubset(f"cannot translate {ast.unparse(node).splitlines()[0]}")

    def _assignment(self, target: ast.expr, source: ast.expr, annotated: KernelType | None) -> Iterator[KernelStep]:
        match target, source:
            case ast.Tuple(elts=targets), _:
                parts = yield from self._parts(source)
                if len(parts) != len(targets):
                    raise OutsideSubset(f"{len(parts)} values for {len(targets)} targets")
                for part_target, part in zip(targets, parts, strict=True):
                    if ast.unparse(part_target) != "_":
                        yield self._store(part_target, part)
            case ast.Name(id=name), ast.List(elts=items):
                values = [self._expressions.value(item) for item in items]
                whole = self._list(name, annotated, values, len(values))
                for index, value in enumerate(values):
                    yield _store_element(whole, ExactValue(INT, Fraction(index)), value)
            case ast.Name(id=name), ast.BinOp(left=ast.List(elts=[item]), op=ast.Mult(), right=count):
                value, length = self._expressions.value(item), self._expressions.value(count)
                if not isinstance(length, ExactValue):
                    raise OutsideSubset("a list needs a fixed length")
                whole, counter = self._list(name, annotated, [value], int(length.real)), self._temporary("place", INT)
                fill = _store_element(whole, counter, value)
                yield CountedLoop(counter, ExactValue(INT, Fraction(0)), length, 1, (fill,))
            case _:
                value = self._expressions.value(source)
                yield self._store(target, value if annotated is None else converted(value, annotated))

    def _parts(self, source: ast.expr) -> Generator[KernelStep, None, list[TypedValue]]:
        """The values that a tuple or a record unpacks to, all computed before any is stored."""
        parts: list[TypedValue] = []
        if isinstance(source, ast.Tuple):
            for value in map(self._expressions.value, source.elts):
                parts.append(self._temporary("part", common_type([value])))
                yield _branched(parts[-1], value)
            return parts
        value = self._expressions.value(source)
        if not isinstance(value.type, RecordType):
            raise OutsideSubset("only a tuple or a record can be unpacked")
        whole = self._temporary("whole", value.type)
        yield _branched(whole, value)
        return [RecordField(kind, whole, name) for name, kind in value.type.fields]

    def _store(self, target: ast.expr, value: TypedValue) -> KernelStep:
        kind = common_type([value])
        if isinstance(kind, ListType) or not isinstance(target, ast.Name | ast.Subscript):
            raise OutsideSubset("a list is never copied, and a record never changed")
        place = self._variable(target.id, kind) if isinstance(target, ast.Name) else self._expressions.value(target)
        return _branched(place, converted(value, common_type([place])))

    def _list(self, name: str, annotated: KernelType | None, values: list[TypedValue], length: int) -> NamedValue:
        element = annotated.element if isinstance(annotated, ListType) else common_type(values)
        whole = self._variable(name, ListType(element, length))
        if not isinstance(whole.type, ListType) or whole.type.length != length:
            raise OutsideSubset(f"{name} changes its length")
        if any(f"name={whole.name!r}" in repr(value) for value in values):
            raise OutsideSubset(f"{name} is made from its own elements")
        return whole

    def _counted_loop(self, node: ast.For, bounds: list[TypedValue]) -> Iterator[KernelStep]:
        if len(bounds) == 1:
            bounds = [ExactValue(INT, Fraction(0)), *bounds]
        start, stop, step = [*bounds, ExactValue(INT, Fraction(1))][:3]
        if not isinstance(step, ExactValue):
            raise OutsideSubset("a range needs a constant step")
        if not isinstance(stop, ExactValue):
            fixed_stop = self._temporary("stop", INT)
            yield Store(fixed_stop, stop)
            stop = fixed_stop
        counter = self._temporary("counter", INT)
        first = self._store(node.target, counter)
        yield CountedLoop(counter, start, stop, int(step.real), (first, *self._steps(node.body)))

    def _variable(self, name: str, kind: KernelType) -> NamedValue:
        """The variable of that name. It is declared with the type `kind` if it is new."""
        known = self._expressions.variables
        if name not in known:
            known[name] = self._temporary(name, kind)
        return known[name]

    def _temporary(self, wish: str, kind: KernelType) -> NamedValue:
        self._declared.append(NamedValue(kind, self._scope.new(wish)))
        return self._declared[-1]


def _store_element(whole: NamedValue, index: TypedValue, value: TypedValue) -> KernelStep:
    assert isinstance(whole.type, ListType)
    return _branched(ListElement(whole.type.element, whole, index), converted(value, whole.type.element))


def _branched(target: TypedValue | None, value: TypedValue) -> KernelStep:
    """Stores a value, or returns it if there is no target. A choice becomes a branch: Fortran's merge is not lazy."""
    if isinstance(value, BuiltIn) and value.name == "choose":
        condition, then, otherwise = value.operands
        return Branch(condition, (_branched(target, then),), (_branched(target, otherwise),))
    return Jump("return", value) if target is None else Store(target, value)
