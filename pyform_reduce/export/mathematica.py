"""A result as a Mathematica file for FeynCalc, Package-X or LoopTools. `Get` returns it and assigns nothing."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Iterator
from typing import ClassVar, NoReturn

from ..algebra.arguments import line_count
from ..algebra.rational import IMAGINARY_UNIT
from ..core.layer_text import PI, outer_calls
from ..core.model import Layers, Master
from ..core.structure import (
    COLOUR_HEADS,
    Component,
    EpsilonTensor,
    LineEnd,
    Metric,
    PassedFunction,
    SpinLine,
    Structure,
    is_colour_matrix,
    slot_part,
)
from ..errors import InputError
from ..results.calls import STRING_HEADS, elementary, structures_of
from .mathematica_names import Symbols, is_scalar, string
from .notation import Notation, WrittenTerm
from .notes import commented, notes

_WITHOUT_INTEGRAL = (
    "A pole in a term without an integral is an MS-bar pole: it goes with integrals whose own poles come without "
    "EulerGamma and Log[4 Pi]."
)
_CASIMIRS = {"CA": "CA", "CF": "CF", "TF": "Tf"}  # as FeynCalc names them
_WITH_LAYERS = 'To write the layers out: Fold[ReplaceAll, result["amplitudes"], Reverse[result["definitions"]]]'


class MathematicaNotation(Notation):
    """What the three packages share: Mathematica's syntax, and the layout of the file."""

    remarks: ClassVar[tuple[str, ...]]
    bmhv_remark: ClassVar[str] = ""
    dimension: ClassVar[str] = "D"
    ep: ClassVar[str] = "Epsilon"
    dilogarithm: ClassVar[str | None] = "Li2"  # the package's own head, if it has one

    def __init__(self, layers: Layers, reserved: Iterable[str] = ()) -> None:
        """No name of the result gets one of the `reserved` symbols."""
        super().__init__(layers.header)
        self.layers = layers
        self._names = {IMAGINARY_UNIT: "I", PI: "Pi", "d": self.dimension, "ep": self.ep}
        if layers.header.casimirs:
            self._names |= _CASIMIRS
        self._symbols = Symbols(layers, [*self._names.values(), *reserved])
        structures = structures_of(layers)
        factors = (factor for structure in structures for factor in structure.factors(self.vectors))
        self.several_lines = len({factor.line for factor in factors if isinstance(factor, SpinLine)}) > 1

    @abstractmethod
    def master(self, master: Master) -> str:
        """The package's function for an integral."""

    @abstractmethod
    def dot(self, left: str, right: str) -> str:
        """The scalar product of two vectors, whose names are already written."""

    def join_lines(self, lines: list[str]) -> list[str]:
        """The factors that the spin lines of one structure become."""
        return lines

    def name(self, name: str) -> str:
        if name not in self._names:
            left, dot, right = name.partition(".")
            if dot:
                self._names[name] = self.dot(self.name(left), self.name(right))
            elif name in self.layers.header.calls:
                self._names[name] = self.function(PassedFunction.read(self.layers.header.calls[name]))
            else:
                self._names[name] = self._symbols.symbol(name)
        return self._names[name]

    def name_in_argument(self, name: str) -> str:
        """There, `d` is a label such as a colour index."""
        return name if name == "d" or name in self._symbols.built_in_arguments else self.name(name)

    def product(self, term: WrittenTerm) -> str:
        return "/".join(["*".join(_powers(term.above)) or "1", *_powers(term.below)])

    def function(self, factor: PassedFunction) -> str:
        head, texts = factor.name, [text for text in factor.arguments if text]
        if head in STRING_HEADS and texts and texts[0].isidentifier():
            return _call(head, [string(texts[0]), *map(self._option_or_argument, texts[1:])])
        arguments = [*map(self._option_or_argument, texts)]
        if head == "List":
            return f"{{{', '.join(arguments)}}}"
        known = elementary(head, texts)
        if known == "li2" and head != self.dilogarithm:
            return _call("PolyLog", ["2", *arguments])
        return _call(known.title() if known else self._symbols.head(factor), arguments)

    def colour(self, factor: PassedFunction) -> str:
        """FeynCalc's heads, which are inert in the other packages."""
        indices = [self._symbols.symbol(index) for index in factor.arguments]
        match factor.name:
            case "T_" if is_colour_matrix(factor):
                return _call("SUNT", indices)
            case "T_":
                return _call("SUNTF", [f"{{{', '.join(indices[:-2])}}}", *indices[-2:]])
            case "tr_":
                return _call("SUNTrace", [" . ".join(_call("SUNT", [index]) for index in indices)])
            case "dA_":
                return _call("SUNDelta", (_call("SUNIndex", [index]) for index in indices))
            case "dF_":
                return _call("SUNFDelta", (_call("SUNFIndex", [index]) for index in indices))
        return _call("SUNF" if factor.name == "f_" else "SUND", indices)

    def _commutes(self, factor: PassedFunction) -> bool:
        if self.header.colour and factor.name in COLOUR_HEADS:
            return not is_colour_matrix(factor)
        return is_scalar(factor, self.header)

    def algebra_remarks(self) -> Iterator[str]:
        """What a reader has to know of colour and of the scheme."""
        if self.header.colour:
            group = self.expression(self.header.colour)
            yield f"Colour is SU({group}), in FeynCalc's heads. FeynCalc's own number of colours is SUNN."
        if self.header.gamma5 == "bmhv" and self.bmhv_remark:
            yield self.bmhv_remark

    def _option_or_argument(self, text: str) -> str:
        """A rule is an arrow where it is a whole argument. Elsewhere it stays `Rule[a, b]`, which needs no brackets."""
        match list(outer_calls(text)):
            case [(place, PassedFunction("Rule", (left, right)))] if text[place] == text:
                return f"{self.argument(left)} -> {self.argument(right)}"
        return self.argument(text)

    def structure(self, structure: Structure) -> str:
        """Functions that may be matrices are joined by Dot, which keeps their order."""
        scalars, matrices, tensors, lines = [], [], [], []
        for factor, written in self.factors(structure):
            if isinstance(factor, SpinLine):
                lines.append(written)
            elif not isinstance(factor, PassedFunction):
                tensors.append(written)
            elif self._commutes(factor):
                scalars.append(written)
            else:
                matrices.append(written)
        return "*".join(filter(None, [*scalars, " . ".join(matrices), *tensors, *self.join_lines(lines)]))

    def file(self) -> Iterator[str]:
        """A comment, and an association with the keys "definitions" and "amplitudes"."""
        layers = self.layers
        masters = {label: self.master(master) for label, master in layers.masters.items()}
        layered = layers.has_definitions
        remarks = [
            "Written by pyform-reduce.",
            *self.remarks,
            _WITHOUT_INTEGRAL,
            *self.algebra_remarks(),
            *notes(layers.header),
        ]
        if doubtful := self._symbols.doubtful:
            remarks.append(f"In functions, these names have Mathematica's meaning: {', '.join(sorted(doubtful))}.")
        if layered:
            remarks.append(_WITH_LAYERS)
        yield opening_comment(remarks)
        yield '<|\n"definitions" -> {'
        if layered:
            yield from _listed(f"{self.name(label)} -> {text}" for label, text in masters.items())
            if masters:
                yield ","
            yield from _listed(f"{self.name(label)} -> {self.expression(text)}" for label, text in layers.definitions)
        else:
            self._names |= masters
        yield '},\n"amplitudes" -> <|'
        yield from _listed(
            f"{string(name)} -> {self._amplitude(entries.items())}" for name, entries in layers.amplitudes
        )
        yield "|>\n|>\n"

    def _amplitude(self, entries: Iterable[tuple[Structure, str]]) -> str:
        parts = ("*".join(filter(None, [self.structure(s), f"({self.expression(text)})"])) for s, text in entries)
        return " +\n    ".join(parts) or "0"


class FeynCalcNotation(MathematicaNotation):
    """FeynCalc's heads."""

    remarks = (
        "For FeynCalc, with D = 4 - 2 Epsilon. A0, B0, ... are FeynCalc's, with the measure d^Dq/(I Pi^2). The factor "
        'of the job\'s measure is in the coefficients already: 1 for "loop", the default, I Pi^2 for "plain" and '
        'I/(16 Pi^2) for "physical". An integral of FAD in FeynCalc has the measure "plain".',
    )
    bmhv_remark = 'The scheme is BMHV: first call FCSetDiracGammaScheme["BMHV"].'

    def _suffix(self, part: str | None, *, of_vector: bool) -> str:
        """The end of a head such as GA, GAD or GAE. Under BMHV a vector is four-dimensional unless the job says not."""
        if part:
            return "E" if part == "hat" else ""
        return "" if of_vector and self.header.gamma5 == "bmhv" and not self.header.d_dimensional else "D"

    def master(self, master: Master) -> str:
        arguments, lines = [*map(self.expression, master.arguments)], line_count(master.name)
        if master.name in ("A0", "B0", "C0", "D0"):
            return _call(master.name, arguments)
        lists = (f"{{{', '.join(part)}}}" for part in (arguments[:-lines], arguments[-lines:]))
        return _call("PaVe", [*master.name[1:], *lists])

    def dot(self, left: str, right: str) -> str:
        return _call("SP" + self._suffix(None, of_vector=True), [left, right])

    def split_product(self, left: str, right: str, part: str) -> str:
        return _call("SP" + self._suffix(part, of_vector=True), [self.name(left), self.name(right)])

    def component(self, factor: Component, part: str | None = None) -> str:
        return _call("FV" + self._suffix(part, of_vector=True), [self.name(factor.vector), self.name(factor.index)])

    def metric(self, factor: Metric, part: str | None = None) -> str:
        return _call("MT" + self._suffix(part, of_vector=False), [self.name(factor.left), self.name(factor.right)])

    def epsilon(self, factor: EpsilonTensor) -> str:
        """Under BMHV it is four-dimensional, and so vanishes on a hat."""
        dimension = [] if self.header.gamma5 == "bmhv" else ["D"]
        slots = []
        for part, name in map(slot_part, factor.slots):
            if part == "hat":
                return "0"
            slots.append(_call("Momentum" if name in self.vectors else "LorentzIndex", [self.name(name), *dimension]))
        return f"I*$LeviCivitaSign*{_call('Eps', slots)}"

    def _gamma(self, slot: str) -> str:
        part, name = slot_part(slot)
        is_vector = name in self.vectors
        return _call(("GS" if is_vector else "GA") + self._suffix(part, of_vector=is_vector), [self.name(name)])

    def spin_line(self, factor: SpinLine) -> str:
        matrices = [*map(self._gamma, factor.slots)]
        if factor.chirality:
            matrices.append(f"GA[{factor.chirality[1]}]")
        chain = " . ".join([*self._spinor(factor.left), *matrices, *self._spinor(factor.right)]) or "1"
        if self.several_lines and not (factor.left and factor.right):
            if factor.left or factor.right:
                raise InputError("for FeynCalc, each of several spin lines needs spinors at both ends or at neither")
            chain = _call("DCHN", [chain, f"left${factor.line}$line", f"right${factor.line}$line"])
        # GA[6] and GA[7] are the projectors (1 +- gamma5)/2, and FORM's g6_ and g7_ are twice those.
        return f"2*{chain}" if factor.chirality in ("g6_", "g7_") else chain

    def _spinor(self, spinor: LineEnd | None) -> list[str]:
        if spinor is None:
            return []
        head = (
            f"Spinor{spinor.kind[0].upper()}{'Bar' if 'bar' in spinor.kind else ''}{self._suffix(None, of_vector=True)}"
        )
        return [_call(head, [self.argument(spinor.momentum), self.expression(spinor.mass)])]


class PackageXNotation(MathematicaNotation):
    """Package-X's heads."""

    remarks = (
        "For Package-X, with Dim = 4 - 2 Eps and masses that are not squared. The amplitudes are normalised as "
        "LoopIntegrate's output is, and are ready for LoopRefine.",
    )
    dimension, ep, dilogarithm = "Dim", "Eps", None

    def master(self, master: Master) -> str:
        """PVC[r, n1, n2, ...] is the coefficient with r pairs of the index 0, n1 indices 1 and n2 indices 2."""
        lines, indices = line_count(master.name), master.name[1:]
        if lines > 4:
            raise InputError(f"Package-X cannot evaluate {master.name}. Reduce with --limit, which leaves A0 to D0")
        counts = [indices.count("0") // 2, *(indices.count(str(line)) for line in range(1, lines))]
        invariants, masses = map(self.expression, master.arguments[:-lines]), map(self._root, master.arguments[-lines:])
        return _call(f"PV{master.name[0]}", [*map(str, counts), *invariants, *masses])

    def _root(self, squared_mass: str) -> str:
        match self.terms(squared_mass):
            case [WrittenTerm(False, ((mass, 2),), ())]:
                return mass
        return squared_mass if squared_mass in ("0", "1") else f"Sqrt[{self.expression(squared_mass)}]"

    def dot(self, left: str, right: str) -> str:
        return _call("LDot", [left, right])

    def split_product(self, left: str, right: str, part: str) -> str:
        _refuse_for_package_x(f"{part}_({left})")

    def component(self, factor: Component, part: str | None = None) -> str:
        if part:
            _refuse_for_package_x(f"{part}_({factor.vector})")
        return _call("LTensor", [self.name(factor.vector), self.name(factor.index)])

    def metric(self, factor: Metric, part: str | None = None) -> str:
        if part:
            _refuse_for_package_x(f"{part}_({factor.left})")
        return _call("LTensor", ["MetricG", self.name(factor.left), self.name(factor.right)])

    def epsilon(self, factor: EpsilonTensor) -> str:
        """As its definition, which holds for either sign of LeviCivitaE."""
        return f"({_call('Spur', ['DiracG5', *map(self._gamma, factor.slots)])}/4)"

    def _gamma(self, slot: str) -> str:
        if slot_part(slot)[0]:
            _refuse_for_package_x(slot)
        return _call("LDot" if slot in self.vectors else "LTensor", ["DiracG", self.name(slot)])

    def spin_line(self, factor: SpinLine) -> str:
        if factor.chirality and self.header.gamma5 == "bmhv":
            _refuse_for_package_x("gamma5 on an open line")
        chirality = {None: [], "g5_": ["DiracG5"], "g6_": ["2*DiracPR"], "g7_": ["2*DiracPL"]}[factor.chirality]
        matrix = _call("DiracMatrix", [*map(self._gamma, factor.slots), *chirality])
        if factor.left and factor.right:
            return _call("FermionLine", [self._spinor(factor.left), self._spinor(factor.right), matrix])
        if factor.left or factor.right or self.several_lines:
            raise InputError("for Package-X, spin lines need spinors at both ends, unless there is one line with none")
        return matrix

    def _spinor(self, spinor: LineEnd) -> str:
        sign = 1 if spinor.kind[0] == "u" else -1
        return f"{{{sign}, {self.argument(spinor.momentum)}, {self.expression(spinor.mass)}}}"

    def join_lines(self, lines: list[str]) -> list[str]:
        return [_call("FermionLineProduct", lines)] if len(lines) > 1 else lines


class LoopToolsNotation(MathematicaNotation):
    """LoopTools' integrals, with inert heads for the structures."""

    remarks = (
        "For LoopTools, whose normalisation the amplitudes share, with D = 4 - 2 Epsilon. Its functions return one "
        "order in Epsilon, so setting D to 4 or Epsilon to 0 in a coefficient loses finite terms. Pair, "
        "MetricTensor, LeviCivita (FORM's e_) and SpinLine are inert.",
    )
    bmhv_remark = "The scheme is BMHV: OverBar is the part in four dimensions, and OverHat that in the other D - 4."
    _RANKS: ClassVar = {"A": 2, "B": 3, "C": 4, "D": 5, "E": 4}  # the highest that LoopTools has

    def master(self, master: Master) -> str:
        letter, indices = master.name[0], master.name[1:]
        if len(indices) > self._RANKS.get(letter, 0):
            raise InputError(f"LoopTools does not have {master.name}. Reduce with --limit, which leaves A0 to D0")
        arguments = [*map(self.expression, master.arguments)]
        if indices == "0":
            return _call(master.name, arguments)
        return _call(f"{letter}0i", [letter.lower() * 2 + indices, *arguments])

    def dot(self, left: str, right: str) -> str:
        return _call("Pair", [left, right])

    def _part(self, part: str | None, name: str) -> str:
        return _call(f"Over{part.title()}", [self.name(name)]) if part else self.name(name)

    def _slot(self, slot: str) -> str:
        return self._part(*slot_part(slot))

    def split_product(self, left: str, right: str, part: str) -> str:
        return self.dot(self._part(part, left), self._part(part, right))

    def component(self, factor: Component, part: str | None = None) -> str:
        return _call(self._part(part, factor.vector), [self.name(factor.index)])

    def metric(self, factor: Metric, part: str | None = None) -> str:
        return _call("MetricTensor", [self._part(part, factor.left), self._part(part, factor.right)])

    def epsilon(self, factor: EpsilonTensor) -> str:
        return _call("LeviCivita", map(self._slot, factor.slots))

    def spin_line(self, factor: SpinLine) -> str:
        left, right = self._spinor(factor.left), self._spinor(factor.right)
        chirality = [factor.chirality[1]] if factor.chirality else []
        return _call("SpinLine", [str(factor.line), *left, *map(self._slot, factor.slots), *chirality, *right])

    def _spinor(self, spinor: LineEnd | None) -> list[str]:
        if spinor is None:
            return []
        kind = string(spinor.kind.removesuffix("_"))
        return [_call("Spinor", [kind, self.argument(spinor.momentum), self.expression(spinor.mass)])]


def feyncalc(layers: Layers) -> Iterator[str]:
    """The format "feyncalc", in pieces."""
    return FeynCalcNotation(layers).file()


def package_x(layers: Layers) -> Iterator[str]:
    """The format "package-x", in pieces. Raises InputError for integrals beyond boxes."""
    return PackageXNotation(layers).file()


def looptools(layers: Layers) -> Iterator[str]:
    """The format "looptools", in pieces. Raises InputError for a function that LoopTools lacks."""
    return LoopToolsNotation(layers).file()


def opening_comment(remarks: Iterable[str]) -> str:
    """A comment that no remark can close."""
    comment = commented(remarks, " ", "\\").replace("(*", "( *").replace("*)", "* )")
    return f"(*\n{comment}*)\n"


def _refuse_for_package_x(what: str) -> NoReturn:
    raise InputError(
        f"Package-X does not have the BMHV scheme, and the result holds {what}: use --format feyncalc or looptools"
    )


def _powers(factors: Iterable[tuple[str, int]]) -> list[str]:
    return [text if power == 1 else f"{text}^{power}" for text, power in factors]


def _call(head: str, arguments: Iterable[str]) -> str:
    return f"{head}[{', '.join(arguments)}]"


def _listed(entries: Iterable[str]) -> Iterator[str]:
    for count, entry in enumerate(entries):
        yield f"{',' if count else ''}\n  {entry}"
